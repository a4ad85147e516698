//! Text and tables in Markdown, LaTeX and XML. Whatever a user wrote stays text in each.

use crate::math;
use crate::summary::{BY_FIELD, RANGE_OF};
use crate::table::Table;
use imex_input::text::printable;

pub(crate) fn xml(text: &str) -> String {
    printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace('\'', "&#39;")
}

pub(crate) fn markdown(text: &str) -> String {
    let escape = |c: char| match c {
        '<' | '>' | '&' => xml(&c.to_string()),
        '\n' => " ".into(),
        _ if "\\`*_[]|$~#!@".contains(c) => format!("\\{c}"),
        _ => c.into(),
    };
    printable(text).chars().map(escape).collect()
}

pub(crate) fn markdown_table(table: &Table) -> String {
    let line = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
    let head =
        line(table.header.iter().map(|name| markdown(name)).collect()) + &line(vec!["---".into(); table.header.len()]);
    let title = if table.title.is_empty() { String::new() } else { markdown(&table.title) + "\n\n" };
    table.rows.iter().fold(title + &head, |text, row| text + &line(row.iter().map(|cell| markdown(cell)).collect()))
}

pub(crate) fn markdown_list(lines: &[String]) -> String {
    let items: String = lines.iter().map(|line| format!("- {}\n", markdown(line))).collect();
    if items.is_empty() { items } else { format!("\n{items}") }
}

pub(crate) fn markdown_page(title: &str, tables: &[Table], cautions: &[String]) -> String {
    let page =
        tables.iter().fold(format!("# {}\n", markdown(title)), |page, table| page + "\n" + &markdown_table(table));
    page + &markdown_list(cautions)
}

/// Text that pdfLaTeX sets with no package. A letter that it lacks is shown as its code point.
pub fn latex(text: &str) -> String {
    let escape = |c: char| match (c, math::command(c)) {
        (_, Some(command)) => format!("${command}$"),
        ('&' | '%' | '$' | '#' | '_' | '{' | '}', _) => format!("\\{c}"),
        ('\\', _) => "\\textbackslash{}".into(),
        ('~', _) => "\\textasciitilde{}".into(),
        ('^', _) => "\\textasciicircum{}".into(),
        // After `\\` or a rule, these would be read as its argument.
        ('[' | ']' | '*', _) => format!("{{{c}}}"),
        ('\n', _) => " ".into(),
        _ if c.is_ascii()
            || "–—‘’“”".contains(c)
            || (('À'..='ÿ').contains(&c) && !"ÐÞðþ".contains(c))
            || "ČčŁłŐőŘřŠšŽžŰűćńśźżğşı".contains(c) =>
        {
            c.into()
        }
        _ => format!("U+{:04X}", c as u32),
    };
    let raised =
        |c: &char| "⁻⁰¹²³⁴⁵⁶⁷⁸⁹".chars().zip("-0123456789".chars()).find(|(high, _)| high == c).map(|(_, plain)| plain);
    let set = |run: &[char]| match run.iter().map(raised).collect::<Option<String>>() {
        Some(power) if power.len() == 1 => format!("$^{power}$"),
        Some(power) => format!("$^{{{power}}}$"),
        None => escape(run[0]),
    };
    Vec::from_iter(printable(text).chars()).chunk_by(|a, b| raised(a).and(raised(b)).is_some()).map(set).collect()
}

/// A cell, with a number set as mathematics.
pub(crate) fn latex_cell(cell: &str) -> String {
    let number = |text: &str| {
        text.parse::<f64>().ok().filter(|value| value.is_finite())?;
        Some(match text.split_once('e') {
            Some(("1", power)) => format!("$10^{{{power}}}$"),
            Some((mantissa, power)) => format!("${mantissa}\\times10^{{{power}}}$"),
            None => format!("${text}$"),
        })
    };
    cell.split(' ').map(|word| number(word).unwrap_or_else(|| latex(word))).collect::<Vec<_>>().join(" ")
}

/// booktabs tables, to `\input`. The wordy columns are left out, since they would not fit on the page. A range of ε that
/// all rows share goes into the caption, and the cautions stand above as comments.
pub(crate) fn latex_tables(title: &str, tables: &[Table], cautions: &[String]) -> String {
    let table = |table: &Table| {
        let title = if table.title.is_empty() { title } else { &table.title };
        let ranges = table.header.iter().position(|name| name.starts_with(RANGE_OF));
        let shared = ranges.filter(|&k| table.rows.iter().all(|row| row[k] == table.rows[0][k]));
        let caption = shared.map_or(latex(title), |k| {
            let (name, range) = (latex(&table.header[k][RANGE_OF.len()..]), &table.rows[0][k]);
            format!(
                "{}, for {name} {} {}",
                latex(title),
                if range.contains(' ') { "from" } else { "$=$" },
                latex_cell(range)
            )
        });
        let is_wordy =
            |k: usize| ["note", "quantity", "expected", "against", BY_FIELD].contains(&table.header[k].as_str());
        let columns: Vec<usize> = (0..table.header.len()).filter(|&k| !is_wordy(k) && Some(k) != shared).collect();
        let line = |cell: &dyn Fn(usize) -> String| {
            format!("    {} \\\\\n", columns.iter().map(|&k| cell(k)).collect::<Vec<_>>().join(" & "))
        };
        let rows: String = table
            .rows
            .iter()
            .map(|row| line(&|k| if table.header[k] == "case" { latex(&row[k]) } else { latex_cell(&row[k]) }))
            .collect();
        format!(
            "\\begin{{table}}\n  \\centering\\small\\setlength{{\\tabcolsep}}{{3pt}}\n  \\caption{{{caption}}}\n  \\begin{{tabular}}{{{}}}\n    \\toprule\n{}    \\midrule\n{rows}    \\bottomrule\n  \\end{{tabular}}\n\\end{{table}}\n",
            "l".repeat(columns.len()),
            line(&|k| latex(&table.header[k]))
        )
    };
    let comments = cautions.iter().map(|caution| format!("% {}\n", latex(caution)));
    ["% Needs \\usepackage{booktabs}.\n".to_owned()]
        .into_iter()
        .chain(comments)
        .chain(tables.iter().map(table))
        .collect()
}
