//! A scheme's coefficients as LaTeX that needs no package, and fits the page of an `article`.

use imex_report::markup;
use imex_schemes::{GeneralLinear, Method, Part, Quad, Scheme, Tableau};

/// The text of an `article` is 69 digits wide at 10pt, and 66 at 11pt and 12pt. Widths here are in digits.
const PAGE_WIDTH: f64 = 65.0;
const COLUMN_GAP: f64 = 2.0;
const ROWS_PER_PAGE: usize = 24;

struct Cell {
    latex: String,
    width: f64,
}

/// A head, and the entries to the right of the rule.
type Row = (Cell, Vec<Cell>);

/// A fraction if the number is exactly a simple one, and otherwise ten decimals.
fn number(value: Quad) -> Cell {
    let numerator = |denominator: u32| {
        Some(value * Quad::from(f64::from(denominator)))
            .filter(|product| (product - Quad::from(product.0.round())).0.abs() < 1e-24)
    };
    let (sign, sign_width) = if value.0 < -1e-30 { ("-", 1.6) } else { ("", 0.0) };
    let digits = |text: &dyn ToString| text.to_string().len() as f64;
    let (latex, width) =
        match (1..100_000).find_map(|denominator| Some((numerator(denominator)?.0.round().abs(), denominator))) {
            Some((whole, 1)) => (whole.to_string(), digits(&whole)),
            Some((above, below)) => {
                (format!("\\frac{{{above}}}{{{below}}}"), 0.5 + 0.8 * digits(&above).max(digits(&below)))
            }
            None => (format!("{:.10}", value.0.abs()), digits(&value.0.abs().trunc()) + 10.6),
        };
    Cell { latex: format!("{sign}{latex}"), width: sign_width + width }
}

fn row(head: Cell, entries: &[Quad]) -> Row {
    (head, entries.iter().copied().map(number).collect())
}

fn symbol(latex: &str) -> Cell {
    Cell { latex: latex.into(), width: 2.0 }
}

/// The rows as displayed arrays. Columns that do not fit go on in another, under the same heads.
/// With `ruled`, the last row stands below a line.
fn arrays(rows: &[Row], ruled: bool) -> String {
    let widest = |cells: &mut dyn Iterator<Item = &Cell>| COLUMN_GAP + cells.map(|cell| cell.width).fold(0.0, f64::max);
    let (count, heads) = (rows[0].1.len(), widest(&mut rows.iter().map(|(head, _)| head)));
    let widths: Vec<f64> = (0..count).map(|k| widest(&mut rows.iter().filter_map(|(_, cells)| cells.get(k)))).collect();
    let fits = |columns: std::ops::Range<usize>, reserve: f64| {
        heads + reserve + widths[columns].iter().sum::<f64>() <= PAGE_WIDTH
    };
    let (mut displays, mut first) = (Vec::new(), 0);
    while first < count {
        // Dots on either side show that the table goes on.
        let before = if first > 0 { "\\cdots & " } else { "" };
        let reserve = |end: usize| 4.5 * (f64::from(first > 0) + f64::from(end < count));
        let end = (first + 1..=count).rev().find(|&end| fits(first..end, reserve(end))).unwrap_or(first + 1);
        let after = if end < count { " & \\cdots" } else { "" };
        let line = |(index, (head, cells)): (usize, &Row)| {
            let rule = if ruled && index + 1 == rows.len() { "  \\hline\n" } else { "" };
            let entries: Vec<&str> = (first..end).map(|k| cells.get(k).map_or("", |cell| &cell.latex)).collect();
            format!("{rule}  {} & {before}{}{after}", head.latex, entries.join(" & "))
        };
        let lines: Vec<String> = rows.iter().enumerate().map(line).collect();
        let columns = "c".repeat(end - first + usize::from(first > 0) + usize::from(end < count));
        displays.extend(lines.chunks(ROWS_PER_PAGE).map(|lines| {
            let body = lines.join(" \\\\\n");
            format!("\\[\n\\renewcommand{{\\arraystretch}}{{1.3}}\n\\begin{{array}}{{c|{columns}}}\n{body}\n\\end{{array}}\n\\]")
        }));
        first = end;
    }
    // A page may break between paragraphs, and not between two displays in one.
    displays.join("\n\n")
}

fn butcher(half: &Tableau) -> String {
    let stages = half.a.iter().zip(half.nodes()).map(|(entries, node)| row(number(node), entries));
    arrays(&stages.chain([row(symbol(""), &half.b)]).collect::<Vec<_>>(), true)
}

pub(crate) fn latex(scheme: &Scheme) -> String {
    let name = markup::latex(scheme.name());
    match scheme.method() {
        Method::RungeKutta { explicit, implicit } => {
            let halves = Part::BOTH.into_iter().zip([explicit, implicit]);
            let given = halves.filter(|(part, _)| scheme.method().lacks() != Some(*part));
            Vec::from_iter(given.map(|(part, half)| format!("% {name}: {}\n{}", part.name(), butcher(half))))
                .join("\n\n")
        }
        Method::Multistep { alpha, explicit, implicit } => {
            let rows = [
                row(symbol("\\alpha_i"), alpha),
                row(symbol("\\gamma_i"), explicit),
                row(symbol("\\beta_i"), implicit),
            ];
            format!("% {name}: alpha, explicit and implicit, oldest step first\n{}", arrays(&rows, false))
        }
        Method::GeneralLinear(GeneralLinear { c, u, v, explicit, implicit, .. }) => {
            let nodes = [c.clone()];
            let mut matrices = vec![("c", &nodes[..]), ("U", u), ("V", v)];
            for (part, half, [a, b]) in
                [(Part::Explicit, explicit, ["\\hat A", "\\hat B"]), (Part::Implicit, implicit, ["A", "B"])]
            {
                matrices.extend(
                    [(a, &half.a[..]), (b, &half.b)].into_iter().filter(|_| scheme.method().lacks() != Some(part)),
                );
            }
            let display = |(head, matrix): (&str, &[Vec<Quad>])| {
                let heads = [head].into_iter().chain(std::iter::repeat(""));
                arrays(&Vec::from_iter(heads.zip(matrix).map(|(head, entries)| row(symbol(head), entries))), false)
            };
            format!(
                "% {name}: a hat marks the explicit half\n{}",
                Vec::from_iter(matrices.into_iter().map(display)).join("\n\n")
            )
        }
        _ => String::new(),
    }
}
