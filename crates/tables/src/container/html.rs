//! The rows of HTML tables, with the text between them.

use imex_input::delimited::{Gap, Line};
use imex_input::encoding::with_plain_spaces;

/// No cell spans more columns or rows.
const WIDEST: usize = 1000;
const ENTITIES: [(&str, char); 18] = [
    ("amp", '&'),
    ("lt", '<'),
    ("gt", '>'),
    ("quot", '"'),
    ("apos", '\''),
    ("nbsp", ' '),
    ("thinsp", ' '),
    ("minus", '-'),
    ("ndash", '-'),
    ("mdash", '-'),
    ("times", '×'),
    ("middot", '×'),
    ("sdot", '×'),
    ("Delta", 'Δ'),
    ("epsilon", 'ε'),
    ("varepsilon", 'ε'),
    ("tau", 'τ'),
    ("infin", '∞'),
];
/// These start a new line of text.
const BLOCKS: [&str; 13] = ["p", "div", "br", "li", "pre", "caption", "summary", "h1", "h2", "h3", "h4", "h5", "h6"];

pub(super) fn is_page(text: &str) -> bool {
    let lower = text.to_ascii_lowercase();
    (lower.contains("<tr") && lower.contains("<td")) || lower.contains("<html")
}

fn unescaped(text: &str) -> String {
    let mut parts = text.split('&');
    let first = parts.next().unwrap_or_default().to_owned();
    let character = |name: &str| match name.strip_prefix('#') {
        Some(code) => {
            char::from_u32(code.strip_prefix(['x', 'X']).map_or(code.parse(), |hex| u32::from_str_radix(hex, 16)).ok()?)
        }
        None => ENTITIES.iter().find(|(known, _)| *known == name).map(|(_, sign)| *sign),
    };
    with_plain_spaces(&parts.fold(first, |text, part| {
        match part.split_once(';').and_then(|(name, rest)| Some((character(name).filter(|c| !c.is_control())?, rest))) {
            Some((sign, rest)) => text + sign.encode_utf8(&mut [0; 4]) + rest,
            None => text + "&" + part,
        }
    }))
}

/// The number in such an attribute as `colspan="2"`, or 1.
fn span(tag: &str, attribute: &str) -> usize {
    let value = tag.split_once(attribute).map(|(_, rest)| rest.trim_start_matches(['=', '"', '\'', ' ']));
    let digits = value.and_then(|value| value.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok());
    digits.unwrap_or(1).clamp(1, WIDEST)
}

/// The lines as they are gathered. HTML lets a cell and a row end with the start of the next.
#[derive(Default)]
struct Page {
    lines: Vec<Line<'static>>,
    /// The open row's line and cells.
    row: Option<(usize, Vec<String>)>,
    /// The place among them of the open cell.
    cell: Option<usize>,
    /// For each column, the rows that a cell above still covers.
    covered: Vec<usize>,
    /// The text outside the rows, and its first line.
    text: (String, usize),
    gap: Gap,
}

impl Page {
    fn write(&mut self, text: &str, number: usize) {
        match (&mut self.row, self.cell) {
            (Some((_, cells)), Some(cell)) => cells[cell] += text,
            (None, _) if self.text.0.is_empty() => self.text = (text.into(), number),
            (None, _) => self.text.0 += text,
            _ => {}
        }
    }

    fn start_cell(&mut self, tag: &str, number: usize) {
        let (_, cells) = self.row.get_or_insert((number, Vec::new()));
        while self.covered.get(cells.len()).is_some_and(|&rows| rows > 0) {
            cells.push(String::new());
        }
        let first = cells.len();
        cells.resize(first + if first < WIDEST { span(tag, "colspan") } else { 1 }, String::new());
        self.covered.resize(self.covered.len().max(cells.len()), 0);
        self.covered[first..cells.len()].fill(span(tag, "rowspan"));
        self.cell = Some(first);
    }

    fn end_row(&mut self) {
        let Some((number, cells)) = self.row.take() else { return };
        let cells = Vec::from_iter(cells.iter().map(|cell| Vec::from_iter(cell.split_whitespace()).join(" ")));
        self.covered.iter_mut().for_each(|rows| *rows = rows.saturating_sub(1));
        while self.covered.pop_if(|rows| *rows == 0).is_some() {}
        self.cell = None;
        if cells.iter().any(|cell| !cell.is_empty()) {
            self.lines.push(Line::of_cells(number, &cells, std::mem::take(&mut self.gap)));
        }
    }

    fn end_text(&mut self, lines_of: fn(&str) -> Vec<Line<'static>>) {
        let (text, first) = std::mem::take(&mut self.text);
        for line in lines_of(&text) {
            self.lines.push(Line { number: first + line.number - 1, ..line });
            self.gap = Gap::EmptyLine;
        }
    }
}

/// `lines_of` reads the text outside the tables, which may hold tables of its own.
pub(super) fn lines(text: &str, lines_of: fn(&str) -> Vec<Line<'static>>) -> Vec<Line<'static>> {
    let (lower, mut page, mut at, mut number) = (text.to_ascii_lowercase(), Page::default(), 0, 1);
    let is_tag =
        |&start: &usize| lower[start + 1..].starts_with(|c: char| c.is_ascii_alphabetic() || "/!?".contains(c));
    while at < text.len() {
        let start = lower[at..].match_indices('<').map(|(offset, _)| at + offset).find(is_tag).unwrap_or(text.len());
        page.write(&unescaped(&text[at..start]), number);
        number += text[at..start].matches('\n').count();
        let rest = &lower[start..];
        let name =
            rest.get(1..).unwrap_or_default().split(|c: char| c.is_whitespace() || c == '>').next().unwrap_or_default();
        let closer = match name {
            _ if name.starts_with("!--") => "-->".to_owned(),
            "script" | "style" | "title" | "svg" => format!("</{name}>"),
            _ => ">".to_owned(),
        };
        let tag = &rest[..rest.find(&closer).map_or(rest.len(), |end| end + closer.len())];
        match name.trim_end_matches('/') {
            "td" | "th" => {
                page.end_text(lines_of);
                page.start_cell(tag, number);
            }
            "/td" | "/th" => page.cell = None,
            "tr" | "/tr" => page.end_row(),
            "table" | "/table" => {
                page.end_row();
                (page.gap, page.covered) = (Gap::EmptyLine, Vec::new());
            }
            "sup" => page.write("^", number),
            "sub" => page.write("_", number),
            block if BLOCKS.contains(&block.trim_start_matches('/')) => match page.row {
                Some(_) => page.write(" ", number),
                None => page.end_text(lines_of),
            },
            _ => {}
        }
        (at, number) = (start + tag.len(), number + tag.matches('\n').count());
    }
    page.end_row();
    page.end_text(lines_of);
    page.lines
}
