//! The rows of LaTeX tables.

use crate::typeset::{command, group, plain, with_superscripts};
use crate::value::Value;
use imex_input::delimited::{Gap, Line};

const TABULARS: [&str; 7] = ["tabular", "tabular*", "tabularx", "tabu", "longtable", "array", "tblr"];
const RULES: [&str; 12] = [
    "hline",
    "toprule",
    "midrule",
    "bottomrule",
    "cline",
    "cmidrule",
    "hhline",
    "addlinespace",
    "noalign",
    "specialrule",
    "endhead",
    "endfirsthead",
];
/// No cell spans more columns.
const WIDEST: usize = 50;

fn has_environment(text: &str) -> bool {
    TABULARS.iter().any(|name| text.contains(&format!("\\begin{{{name}}}")))
}

pub(super) fn is_tabular(text: &str) -> bool {
    let is_row = |line: &&str| line.contains('&') && line.contains("\\\\");
    // A program may leave it to the reader to end the rows.
    let is_bare_row = |line: &&str| {
        line.contains(" & ") && line.split('&').filter(|cell| Value::of(cell.trim()).is_number()).count() > 1
    };
    has_environment(text) || text.lines().filter(|line| is_row(line) || is_bare_row(line)).nth(1).is_some()
}

/// The text after the argument in square brackets with which it may start.
fn after_option(text: &str) -> &str {
    if text.starts_with('[') { text.split_once(']').map_or("", |(_, rest)| rest) } else { text }
}

/// The text after the arguments with which it starts.
fn after_arguments(mut text: &str) -> &str {
    loop {
        text = match text.chars().next() {
            Some('[') => after_option(text),
            Some('(') => text.split_once(')').map_or("", |(_, rest)| rest),
            Some('{') => group(text).map_or("", |(_, rest)| rest),
            _ => return text,
        };
    }
}

/// The rows as they are gathered.
#[derive(Default)]
struct Rows {
    lines: Vec<Line<'static>>,
    cells: Vec<String>,
    cell: String,
    /// The line in which the row's first text stands.
    start: Option<usize>,
    gap: Gap,
}

impl Rows {
    fn end_cell(&mut self) {
        let typed = std::mem::take(&mut self.cell);
        let (mut text, mut span) = (typed.trim(), 1);
        for name in ["\\multicolumn", "\\multirow"] {
            let Some(rest) = text.strip_prefix(name) else { continue };
            let Some((count, rest)) = group(after_option(rest)) else { continue };
            span = if name == "\\multicolumn" { count.trim().parse().unwrap_or(1).clamp(1, WIDEST) } else { span };
            let rest = rest.strip_prefix('*').or(group(rest).map(|(_, rest)| rest)).unwrap_or(rest);
            text = group(rest).map_or(rest, |(inner, _)| inner).trim();
        }
        self.cells.push(with_superscripts(&plain(text)));
        self.cells.extend(std::iter::repeat_n(String::new(), span - 1));
    }

    fn end_row(&mut self) {
        self.end_cell();
        let (cells, start) = (std::mem::take(&mut self.cells), self.start.take());
        if let Some(number) = start.filter(|_| cells.iter().any(|cell| !cell.is_empty())) {
            self.lines.push(Line::of_cells(number, &cells, std::mem::take(&mut self.gap)));
        }
    }
}

/// The rows of all the tables, with the caption of each as a line above it.
pub(super) fn lines(text: &str) -> Vec<Line<'static>> {
    let row_end = if text.contains("\\\\") || text.contains("\\tabularnewline") { "\n" } else { " \\\\\n" };
    let without_comment = |line: &str| {
        let comment = line.match_indices('%').find(|(at, _)| !line[..*at].ends_with('\\'));
        line[..comment.map_or(line.len(), |(at, _)| at)].to_owned() + row_end
    };
    let text: String = text.lines().map(without_comment).collect();
    let (mut rows, mut rest, mut number) = (Rows::default(), text.as_str(), 1);
    // A file may hold the rows alone.
    let mut is_inside = !has_environment(&text);
    let (mut depth, mut top) = (0usize, 0);
    while let Some(c) = rest.chars().next() {
        let (name, after) = if c == '\\' { command(&rest[1..]) } else { ("", &rest[c.len_utf8()..]) };
        let environment = || group(after).map_or("", |(environment, _)| environment);
        let next = match (c, name) {
            (_, "begin" | "end") => {
                if TABULARS.contains(&environment()) {
                    rows.end_row();
                    (is_inside, rows.gap, depth) = (name == "begin", Gap::EmptyLine, 0);
                } else if name == "begin" {
                    top = rows.lines.len();
                }
                if name == "begin" { after_arguments(after) } else { group(after).map_or(after, |(_, rest)| rest) }
            }
            (_, "caption") => {
                let (caption, after) = group(after).unwrap_or(("", after));
                rows.lines.insert(top, Line::of_cells(number, &[plain(caption)], Gap::EmptyLine));
                top = rows.lines.len();
                after
            }
            _ if !is_inside => after,
            (_, name) if RULES.contains(&name) => {
                rows.gap = rows.gap.max(Gap::Rule);
                after_arguments(after)
            }
            (_, "\\" | "tabularnewline") if depth == 0 => {
                rows.end_row();
                after_option(after)
            }
            ('&', _) => {
                rows.start.get_or_insert(number);
                rows.end_cell();
                depth = 0;
                after
            }
            _ => {
                depth = (depth + usize::from(c == '{')).saturating_sub(usize::from(c == '}'));
                rows.start = rows.start.or((!c.is_whitespace()).then_some(number));
                rows.cell += &rest[..rest.len() - after.len()].replace('\n', " ");
                after
            }
        };
        number += rest[..rest.len() - next.len()].matches('\n').count();
        rest = next;
    }
    rows.end_row();
    rows.lines
}
