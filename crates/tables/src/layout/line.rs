//! A line with its cells, and whether it is a row of numbers or a line of words.

use crate::names::is_footer;
use crate::place::Place;
use crate::typeset::without_emphasis;
use crate::value::Value;
use imex_input::delimited::{self, Delimiter, Gap};
use std::ops::Range;

/// More words than these before a lone number are a sentence, and not the label of a row.
const LONGEST_LABEL: usize = 5;

#[derive(Clone, Debug)]
pub(super) struct Cell {
    pub(super) text: String,
    /// The characters of the line that it takes up.
    pub(super) place: Range<usize>,
    pub(super) value: Value,
}

impl Cell {
    fn new(text: String, place: Range<usize>) -> Self {
        Self { value: Value::of(&text), text, place }
    }

    pub(super) fn is_text(&self) -> bool {
        self.value == Value::Text
    }

    /// The two as one cell.
    fn join(&mut self, next: &Self) {
        self.text.extend([" ", &next.text]);
        (self.place.end, self.value) = (next.place.end, Value::of(&self.text));
    }
}

/// The cells, with each one that `belongs` to the one before it joined to that.
pub(super) fn joined_where(mut cells: Vec<Cell>, belongs: impl Fn(&Cell, &Cell) -> bool) -> Vec<Cell> {
    cells.dedup_by(|next, before| belongs(before, next).then(|| before.join(next)).is_some());
    cells
}

/// The cells of a text. Between spaces, `eps = 1` and `4 × 10⁻³` are one each.
pub(super) fn cells(text: &str, delimiter: Delimiter) -> Vec<Cell> {
    let is_link = |text: &str| ["=", "×", "·", "⋅", "\\", "\\times"].contains(&text);
    let (mut cells, mut is_open): (Vec<Cell>, bool) = (Vec::new(), false);
    for delimited::Cell { text, place } in delimiter.split(text) {
        let text = if delimiter == Delimiter::Bar { without_emphasis(&text).to_owned() } else { text.into_owned() };
        let (joins, opens) =
            (is_open || is_link(&text) || text.starts_with('='), is_link(&text) || text.ends_with('='));
        let cell = Cell::new(text, place);
        match cells.last_mut().filter(|_| joins && delimiter == Delimiter::Space) {
            Some(before) => before.join(&cell),
            None => cells.push(cell),
        }
        is_open = opens;
    }
    cells
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Sort {
    Row,
    /// Words and numbers in turn, which are a row only among others of the same shape.
    Mixed,
    Words,
}

pub(super) struct Line {
    pub(super) place: Place,
    /// Without the mark of a comment.
    pub(super) text: String,
    pub(super) delimiter: Delimiter,
    pub(super) gap: Gap,
    /// Between spaces, words that follow each other closely are one cell.
    pub(super) cells: Vec<Cell>,
    /// The cells before that; empty if it changes nothing.
    pub(super) apart: Vec<Cell>,
    pub(super) is_comment: bool,
    /// Whether it starts as a heading of Markdown does, after an empty line.
    pub(super) is_title: bool,
    pub(super) sort: Sort,
}

impl Line {
    pub(super) fn new(line: &delimited::Line, place: Place) -> Self {
        let is_comment = line.is_comment() && line.delimiter != Delimiter::Given;
        let mut cells = cells(&line.text, line.delimiter);
        let are_close =
            |before: &Cell, next: &Cell| before.is_text() && next.is_text() && next.place.start <= before.place.end + 1;
        let mut apart = Vec::new();
        if line.delimiter.is_space() && cells.windows(2).any(|pair| are_close(&pair[0], &pair[1])) {
            apart.clone_from(&cells);
            cells = joined_where(cells, are_close);
        }
        // `#1` may be a name. Among spaces, a mark that stands alone would shift the cells.
        let is_remark = is_comment
            && line.delimiter.is_space()
            && line.text.trim_start().trim_start_matches(delimited::MARKS).starts_with(char::is_whitespace);
        let sort = if is_remark { Sort::Words } else { sort_of(&cells, line.delimiter) };
        let text = if is_comment { line.uncommented() } else { line.text.to_string() };
        let is_title = line.gap == Gap::EmptyLine
            && line.text.starts_with('#')
            && line.text.trim_start_matches('#').starts_with(' ');
        Self { place, text, delimiter: line.delimiter, gap: line.gap, cells, apart, is_comment, is_title, sort }
    }

    /// The number of its cells, with each word as one.
    pub(super) fn width(&self) -> usize {
        self.cells.len().max(self.apart.len())
    }

    /// Which cells are text.
    pub(super) fn has_shape_of(&self, other: &Self) -> bool {
        self.cells.iter().map(Cell::is_text).eq(other.cells.iter().map(Cell::is_text))
    }

    /// What it says, as a heading.
    pub(super) fn heading(&self) -> String {
        let text = self.text.replace(Delimiter::UNIT_SEPARATOR, " ");
        let bare = text.trim_matches(|c: char| c.is_whitespace() || ",;|:=-*\"".contains(c));
        Vec::from_iter(format!("{bare:.200}").split_whitespace()).join(" ")
    }

    /// Whether it only shows a picture, as `![](run.png)` does.
    pub(super) fn is_picture(&self) -> bool {
        self.is_comment && self.text.trim_start().starts_with('[') && self.text.contains("](")
    }

    /// Whether it is such a line as `1.0e-03 *`.
    pub(super) fn is_common_factor(&self) -> bool {
        matches!(&self.cells[..], [factor, times] if factor.text.starts_with("1.0e") && times.text == "*")
    }

    /// Whether it is the line of dots with which a printed data frame skips rows.
    pub(super) fn is_ellipsis(&self) -> bool {
        let is_dot = |c: char| ".…⋮".contains(c);
        self.text.contains(is_dot) && !self.text.contains(char::is_alphanumeric)
    }
}

fn sort_of(cells: &[Cell], delimiter: Delimiter) -> Sort {
    let numbers = cells.iter().filter(|cell| cell.value.is_number()).count();
    if numbers == 0 {
        return Sort::Words;
    } else if !delimiter.is_space() {
        return Sort::Row;
    }
    let mut inner = cells.iter().skip_while(|cell| cell.is_text()).skip_while(|cell| !cell.is_text());
    let alternates = inner.any(|cell| !cell.is_text());
    let is_garbled = |cell: &Cell| !cell.is_text() || !cell.text.starts_with(char::is_alphabetic);
    match &cells[0] {
        first if first.is_text() && is_footer(&first.text) && alternates => Sort::Words,
        first if numbers == 1 && first.text.split(' ').count() > LONGEST_LABEL => Sort::Words,
        first if first.is_text() && (alternates || numbers == 1) => Sort::Mixed,
        _ if numbers == 1 && !cells.iter().all(is_garbled) => Sort::Mixed,
        _ => Sort::Row,
    }
}
