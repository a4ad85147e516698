//! Delimited text: its lines, their cells and their numbers. Tables of errors and the output of solvers are both read here.

mod number;
mod split;

pub use number::number;
pub use split::{Cell, Delimiter};
use std::borrow::{Borrow, Cow};

const COMMENT_MARKS: [&str; 5] = ["#", "%", "!", "//", "\"#"];
/// The characters of which the mark of a comment is made.
pub const MARKS: [char; 4] = ['#', '%', '!', '/'];
/// A name in quotes may go on over this many further lines, as in a spreadsheet's header.
const MOST_BREAKS_IN_CELL: usize = 3;

/// What stands between a line and the one before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gap {
    #[default]
    None,
    Rule,
    EmptyLine,
}

/// A line that holds something.
#[derive(Clone, Debug)]
pub struct Line<'a> {
    /// From 1.
    pub number: usize,
    pub text: Cow<'a, str>,
    /// Only numbers can show the delimiter, so a line of names has to be split with [`Line::names`].
    pub delimiter: Delimiter,
    pub gap: Gap,
}

impl Line<'_> {
    /// From cells that are apart already, as in a workbook.
    pub fn of_cells(number: usize, cells: &[impl Borrow<str>], gap: Gap) -> Self {
        let text = cells.join(Delimiter::UNIT_SEPARATOR.to_string().as_str()).into();
        Self { number, text, delimiter: Delimiter::Given, gap }
    }

    pub fn into_owned(self) -> Line<'static> {
        Line { text: self.text.into_owned().into(), ..self }
    }

    pub fn cells(&self) -> Vec<Cell<'_>> {
        self.delimiter.split(&self.text)
    }

    pub fn is_comment(&self) -> bool {
        COMMENT_MARKS.iter().any(|mark| self.text.trim_start().starts_with(mark))
    }

    /// The text with spaces in place of the mark of a comment, so that its words keep their places.
    pub fn uncommented(&self) -> String {
        let rest = self.text.trim_start_matches(|c| c == ' ' || MARKS.contains(&c));
        " ".repeat(self.text.len() - rest.len()) + rest
    }

    /// The line as the names of `count` columns. It need not be delimited as the data is, and may stand behind the mark of
    /// a comment or a label such as `columns:`.
    pub fn names(&self, count: usize) -> Option<Vec<String>> {
        let text = self.uncommented();
        let without_label = text.split_once([':', '=']).map(|(_, names)| names);
        let readings = without_label.into_iter().chain([&*text]).flat_map(|text| {
            Delimiter::ALL.into_iter().chain([Delimiter::WideSpace]).map(|delimiter| {
                let mut names =
                    Vec::from_iter(delimiter.split(text.trim_matches(' ')).into_iter().map(Cell::into_text));
                names.pop_if(|name| name.is_empty());
                names
            })
        });
        readings.into_iter().find(|names| names.len() == count)
    }
}

/// The gap that a line makes, if it holds nothing but white space, delimiters or a rule.
fn gap_of(line: &str) -> Option<Gap> {
    let is_rule = |c: char| "-=+:_~`#".contains(c) || ('\u{2500}'..='\u{257f}').contains(&c);
    let is_blank = line.chars().all(|c| c.is_whitespace() || ",;|\"".contains(c) || is_rule(c));
    is_blank.then(|| if line.contains(is_rule) { Gap::Rule } else { Gap::EmptyLine })
}

/// The length of the first line of `text`, which goes on while a quoted cell is open.
fn line_length(text: &str) -> usize {
    let mut lines = text.split_inclusive('\n');
    let first = lines.next().unwrap_or_default();
    let is_odd = |line: &str| line.contains('"') && line.matches('"').count() % 2 == 1;
    let opens_cell =
        || first.rsplit_once('"').is_some_and(|(before, _)| before.is_empty() || before.ends_with([',', ';', '\t']));
    if !is_odd(first) || !opens_cell() {
        return first.len();
    }
    let mut length = first.len();
    for line in lines.take(MOST_BREAKS_IN_CELL) {
        length += line.len();
        if is_odd(line) {
            return length;
        }
    }
    first.len()
}

/// The lines that hold something. Each has the delimiter that its numbers show, or that of the line before if that fits.
pub fn lines(mut text: &str) -> impl Iterator<Item = Line<'_>> {
    let (mut next_number, mut before) = (1, None);
    std::iter::from_fn(move || {
        let mut gap = Gap::None;
        while !text.is_empty() {
            let (line, rest) = text.split_at(line_length(text));
            let number = next_number;
            (text, next_number) = (rest, number + line.matches('\n').count());
            let line = line.strip_suffix('\n').unwrap_or(line);
            match gap_of(line) {
                Some(made) => gap = gap.max(made),
                None => {
                    let (delimiter, cells) = Delimiter::of(line, before);
                    before = Some((delimiter, cells));
                    return Some(Line { number, text: line.into(), delimiter, gap });
                }
            }
        }
        None
    })
}
