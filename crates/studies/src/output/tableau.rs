//! A scheme's coefficients as LaTeX that needs no package, and fits the page of an `article`.

use imex_report::markup;
use imex_schemes::{GeneralLinear, Method, Part, Quad, Scheme, Tableau};

/// The text of an `article` is 69 digits wide at 10pt, and 66 at 11pt and 12pt. Widths here are in digits.
const PAGE_WIDTH: f64 = 65.0;
const ROWS_PER_PAGE: usize = 24;
/// That of `\qquad`, between the halves of a pair.
const PAIR_GAP: f64 = 4.0;

/// How tightly a display is set.
#[derive(Clone, Copy)]
struct Setting {
    /// What stands around it, and at its start.
    around: [&'static str; 2],
    start: &'static str,
    column_gap: f64,
    page_width: f64,
}

const USUAL: Setting = Setting { around: ["", ""], start: "", column_gap: 2.0, page_width: PAGE_WIDTH };
/// It is taken only where it keeps a tableau in one piece, or a pair in one row. `\small` has 0.93 of the width.
const TIGHT: Setting = Setting {
    around: ["\\begingroup\\small\n", "\n\\endgroup"],
    start: "\\setlength{\\arraycolsep}{2.5pt}",
    column_gap: 1.1,
    page_width: PAGE_WIDTH / 0.93,
};

impl Setting {
    fn display(self, body: &str) -> String {
        let Self { around: [before, after], start, .. } = self;
        format!("{before}\\[\n\\renewcommand{{\\arraystretch}}{{1.3}}{start}\n{body}\n\\]{after}")
    }

    /// That of the heads, and of each column of entries.
    fn widths(self, rows: &[Row]) -> (f64, Vec<f64>) {
        let widest =
            |cells: &mut dyn Iterator<Item = &Cell>| self.column_gap + cells.map(|cell| cell.width).fold(0.0, f64::max);
        let columns = (0..rows[0].1.len()).map(|k| widest(&mut rows.iter().filter_map(|(_, cells)| cells.get(k))));
        (widest(&mut rows.iter().map(|(head, _)| head)), columns.collect())
    }

    /// The first in which these tables fit side by side, each in one piece.
    fn holding(tables: &[Vec<Row>]) -> Option<Self> {
        [USUAL, TIGHT].into_iter().find(|setting| {
            let widths = tables.iter().map(|rows| setting.widths(rows));
            let whole: f64 = widths.map(|(heads, columns)| heads + columns.iter().sum::<f64>() + PAIR_GAP).sum();
            whole - PAIR_GAP <= setting.page_width && tables.iter().all(|rows| rows.len() <= ROWS_PER_PAGE)
        })
    }
}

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

/// The rows as displayed arrays. With `ruled`, the last row stands below a line.
fn arrays(rows: &[Row], ruled: bool, setting: Setting) -> String {
    // A page may break between paragraphs, and not between two displays in one.
    Vec::from_iter(pieces(rows, ruled, setting).iter().map(|piece| setting.display(piece))).join("\n\n")
}

/// Columns that do not fit go on in another array, under the same heads.
fn pieces(rows: &[Row], ruled: bool, setting: Setting) -> Vec<String> {
    let (count, (heads, widths)) = (rows[0].1.len(), setting.widths(rows));
    let fits = |columns: std::ops::Range<usize>, reserve: f64| {
        heads + reserve + widths[columns].iter().sum::<f64>() <= setting.page_width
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
            format!("\\begin{{array}}{{c|{columns}}}\n{body}\n\\end{{array}}")
        }));
        first = end;
    }
    displays
}

fn butcher(half: &Tableau) -> Vec<Row> {
    let stages = half.a.iter().zip(half.nodes()).map(|(entries, node)| row(number(node), entries));
    stages.chain([row(symbol(""), &half.b)]).collect()
}

/// The halves side by side if they fit, and else one below the other in one setting.
fn pair(name: &str, parts: &[Part], halves: &[Vec<Row>]) -> String {
    if let Some(setting) = Setting::holding(halves) {
        let body = Vec::from_iter(halves.iter().flat_map(|rows| pieces(rows, true, setting))).join("\n\\qquad\n");
        let parts = Vec::from_iter(parts.iter().map(|part| part.name())).join(" and ");
        return format!("% {name}: {parts}\n{}", setting.display(&body));
    }
    let alone: Option<Vec<Setting>> = halves.chunks(1).map(Setting::holding).collect();
    let setting = alone.and_then(|settings| settings.into_iter().max_by(|a, b| a.page_width.total_cmp(&b.page_width)));
    let half = |(part, rows): (&Part, &Vec<Row>)| {
        format!("% {name}: {}\n{}", part.name(), arrays(rows, true, setting.unwrap_or(USUAL)))
    };
    Vec::from_iter(parts.iter().zip(halves).map(half)).join("\n\n")
}

pub(crate) fn latex(scheme: &Scheme) -> String {
    let name = markup::latex(scheme.name());
    match scheme.method() {
        Method::RungeKutta { explicit, implicit } => {
            let halves = Part::BOTH.into_iter().zip([explicit, implicit]);
            let given = halves.filter(|(part, _)| scheme.method().lacks() != Some(*part));
            let (parts, halves): (Vec<Part>, Vec<_>) = given.map(|(part, half)| (part, butcher(half))).unzip();
            pair(&name, &parts, &halves)
        }
        Method::Multistep { alpha, explicit, implicit } => {
            let rows = [
                row(symbol("\\alpha_i"), alpha),
                row(symbol("\\gamma_i"), explicit),
                row(symbol("\\beta_i"), implicit),
            ];
            format!("% {name}: alpha, explicit and implicit, oldest step first\n{}", arrays(&rows, false, USUAL))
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
                arrays(
                    &Vec::from_iter(heads.zip(matrix).map(|(head, entries)| row(symbol(head), entries))),
                    false,
                    USUAL,
                )
            };
            format!(
                "% {name}: a hat marks the explicit half\n{}",
                Vec::from_iter(matrices.into_iter().map(display)).join("\n\n")
            )
        }
        _ => String::new(),
    }
}
