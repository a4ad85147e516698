//! Text, and the markup that it may be in: HTML, LaTeX, reStructuredText or Markdown.

use super::{html, latex};
use imex_input::delimited::{self, Gap, Line};

/// A log that was copied from a terminal may hold such codes as ESC [ 31 m.
fn without_colours(text: &str) -> String {
    let mut parts = text.split("\u{1b}[");
    let first = parts.next().unwrap_or_default();
    let after_code = |part| {
        str::trim_start_matches(part, |c: char| c.is_ascii_digit() || c == ';').strip_prefix('m').unwrap_or(part)
    };
    [first].into_iter().chain(parts.map(after_code)).collect()
}

/// A row of numbers in brackets, as Python prints arrays and as pgfplots takes coordinates, becomes a bare row.
fn without_brackets(line: &str) -> Option<String> {
    let is_row = line.trim_start().starts_with(['[', '('])
        && line.chars().all(|c| c.is_ascii_digit() || c.is_whitespace() || "[]()eE.,+-".contains(c));
    is_row.then(|| line.replace(['[', ']', '(', ')'], " ").trim_end_matches([' ', ',']).to_owned())
}

/// In a Markdown header that has more bars than the `rule` below it, those that touch a name are a norm, as in `|error|`.
fn with_norm_bars(header: &str, rule: &str) -> Option<String> {
    let is_rule = rule.contains("--") && rule.chars().all(|c| "|-: ".contains(c));
    let count = |line: &str| line.matches('|').count() - line.matches("\\|").count();
    let signs = Vec::from_iter(header.trim_end().chars());
    let is_open = |at: Option<usize>| at.and_then(|at| signs.get(at)).is_none_or(|c| c.is_whitespace());
    let kept = |(at, &c): (usize, &char)| {
        if c == '|' && !(is_open(at.checked_sub(1)) && is_open(Some(at + 1))) { '‖' } else { c }
    };
    let mended =
        (is_rule && count(header) > count(rule)).then(|| String::from_iter(signs.iter().enumerate().map(kept)));
    mended.filter(|mended| count(mended) == count(rule))
}

/// What an option of reStructuredText's `csv-table` adds to the table: its header, or nothing.
fn csv_table_option(line: &str) -> Option<String> {
    match line.trim_start().strip_prefix(':')?.split_once(':')? {
        ("header", names) => Some(names.trim().into()),
        ("widths" | "width" | "header-rows" | "stub-columns" | "align", _) => Some(String::new()),
        _ => None,
    }
}

/// The lines of a text with no markup but Markdown's.
pub(super) fn plain(text: &str) -> Vec<Line<'static>> {
    let next = text.lines().skip(1).chain([""]);
    let mended = text.lines().zip(next).map(|(line, next)| {
        without_brackets(line)
            .or_else(|| with_norm_bars(line, next))
            .or_else(|| csv_table_option(line))
            .unwrap_or_else(|| line.to_owned())
            + "\n"
    });
    delimited::lines(&String::from_iter(mended)).map(Line::into_owned).collect()
}

/// The rows of reStructuredText's list tables, with the other lines between them. A row starts with `* -`, and each further cell
/// with `-`.
fn list_tables(text: &str) -> Vec<Line<'static>> {
    let (mut rows, mut others, mut depth) = (Vec::<(usize, Vec<String>)>::new(), String::new(), None);
    for (line, number) in text.lines().zip(1..) {
        let (bare, indent) = (line.trim().replace(":math:", ""), line.len() - line.trim_start().len());
        depth = depth.filter(|&depth| indent > depth || bare.is_empty());
        let mut other = "";
        match (bare.strip_prefix(".. list-table::"), rows.last_mut().map(|(_, cells)| cells)) {
            (Some(title), _) => (depth, other) = (Some(indent), title),
            _ if depth.is_none() => other = line,
            _ if let Some(cell) = bare.strip_prefix("* -") => rows.push((number, vec![cell.trim().into()])),
            (_, Some(cells)) if bare == "-" || bare.starts_with("- ") => cells.push(bare[1..].trim().into()),
            (_, Some(cells)) if !bare.is_empty() && !bare.starts_with(':') => {
                cells.last_mut().into_iter().for_each(|cell| *cell += &format!(" {bare}"));
            }
            _ => {}
        }
        others.extend([other, "\n"]);
    }
    let mut lines = plain(&others);
    lines.extend(rows.iter().map(|(number, cells)| Line::of_cells(*number, cells, Gap::None)));
    lines.sort_by_key(|line| line.number);
    lines
}

/// What the lines that are cut into cells have come from, and all the lines.
pub(super) fn lines(text: &str) -> (&'static str, Vec<Line<'static>>) {
    let text = &without_colours(text);
    if html::is_page(text) {
        ("an HTML table", html::lines(text, plain))
    } else if latex::is_tabular(text) {
        ("a LaTeX table", latex::lines(text))
    } else if text.contains(".. list-table::") {
        ("a list table", list_tables(text))
    } else {
        ("cells", plain(text))
    }
}
