//! Which of the lines above some rows are their header, and the name that it gives each column.

mod joined;
mod phrases;
mod signs;
mod spread;

use super::aligned::Grid;
use super::line::{Line, Sort, cells};
use crate::account::Account;
use crate::names::Kind;
use crate::place::{Place, Reading};
use imex_input::delimited::{Delimiter, Gap};
use signs::{has_as_many_names, is_prose, is_telling, is_units, kinds, name_cells, suffice};

/// A header is looked for this far above the first row.
const FARTHEST: usize = 100;
const MOST_LINES: usize = 4;

/// Its lines, from the top.
pub(super) struct Header {
    lines: Vec<Line>,
    /// The place of the lowest one that names several columns.
    main: usize,
}

impl Header {
    pub(super) fn place(&self) -> &Place {
        &self.lines[self.main].place
    }

    /// How many names the main line has, if single spaces part them.
    pub(super) fn count_of_words(&self) -> usize {
        phrases::usual(cells(&self.lines[self.main].text, Delimiter::Space)).len()
    }

    pub(super) fn main_line(&mut self) -> &mut Line {
        &mut self.lines[self.main]
    }

    /// Whether the line names a step and an error.
    pub(super) fn is_complete(line: &Line) -> bool {
        Delimiter::ALL.into_iter().any(|delimiter| suffice(&name_cells(line, delimiter))) && !is_prose(line)
    }

    pub(super) fn is_among(above: &[Line], row: &Line) -> bool {
        above.last().is_some_and(|line| is_telling(line, row))
    }

    /// Whether a line of numbers is a header, as that of a table with a column for each ε or step.
    /// `open` is the header of the rows before it.
    pub(super) fn has_numbers(line: &Line, above: &[Line], open: Option<&Self>, next: Option<&Line>) -> bool {
        let label = line.cells.iter().take_while(|cell| !cell.value.is_number()).filter(|cell| cell.is_text()).last();
        let is_under_names = || {
            let lines = above.iter().rev().take(MOST_LINES).chain(open.map(|header| &header.lines[header.main]));
            lines.into_iter().any(|names| suffice(&name_cells(names, line.delimiter)) && !is_prose(names))
        };
        if let Some(label) = label {
            let is_axis = |kind: Kind| kind.is_step() || matches!(kind, Kind::Epsilon | Kind::Case | Kind::Scheme);
            let is_named = || !label.text.contains(|c: char| c.is_ascii_digit()) && is_axis(Kind::of(&label.text));
            return (joined::corner(&label.text).is_some() || is_named()) && !line.is_comment && !is_under_names();
        }
        // Its first column has no name: the line starts where the next has its second cell.
        let second_starts = |next: &Line| match line.delimiter.is_space() {
            true => line.cells.len() < next.cells.len() && line.cells[0].place.start >= next.cells[0].place.end,
            false => line.cells[0].text.is_empty() && !next.cells[0].text.is_empty(),
        };
        let is_under_full_header = || {
            above.last().is_some_and(|names| {
                let names = name_cells(names, line.delimiter);
                names.iter().filter(|name| !name.text.is_empty()).count() >= next.map_or(0, |next| next.cells.len())
                    && kinds(&names).iter().any(|kind| kind.is_step())
            })
        };
        open.is_none()
            && !is_under_full_header()
            && next.is_some_and(|next| !next.cells.is_empty() && second_starts(next))
            && !is_under_names()
    }

    /// Takes the header of a row out of the lines above it. `open` is given if the row could go on from those before it, with
    /// their header if they have one.
    pub(super) fn take(above: &mut Vec<Line>, row: &Line, open: Option<Option<&Self>>) -> Option<Self> {
        let near = || (0..above.len()).rev().take(FARTHEST);
        let before = open.flatten().map(|header| &header.lines[header.main]);
        let may_be_comment = before.is_none_or(|before| before.is_comment);
        let is_header =
            |&at: &usize| is_telling(&above[at], row) || before.is_some_and(|before| before.text == above[at].text);
        let is_complete = |&at: &usize| is_header(&at) && suffice(&name_cells(&above[at], row.delimiter));
        let by_count = || near().take(1).find(|&at| open.is_none() && has_as_many_names(&above[at], row));
        let open_lines = || near().filter(|&at| !above[at].is_comment);
        let complete = open_lines().find(is_complete).or_else(|| near().filter(|_| may_be_comment).find(is_complete));
        // A title may have the words of a header too, but then the true one stands below it.
        let is_below = |&at: &usize| {
            complete.is_none_or(|complete| {
                at > complete && (above[at].sort == Sort::Row || has_as_many_names(&above[at], row))
            })
        };
        let main = (open_lines().take(MOST_LINES).find(is_header).filter(is_below).or(complete))
            .or_else(|| near().filter(|_| may_be_comment).take(MOST_LINES).find(is_header))
            .or_else(by_count)?;

        let names = name_cells(&above[main], row.delimiter);
        let is_close = |upper: &Line, lower: &Line| lower.gap < Gap::EmptyLine && upper.is_comment == lower.is_comment;
        let is_upper =
            |&at: &usize| is_close(&above[at], &above[at + 1]) && joined::stands_over(&above[at], &names, row);
        let top = (0..main).rev().take(MOST_LINES - 1).take_while(is_upper).last().unwrap_or(main);
        let is_lower = |&at: &usize| {
            is_close(&above[at - 1], &above[at])
                && (is_units(&above[at], row.delimiter) || joined::stands_under(&above[at], &names, row))
        };
        let bottom = (main + 1..above.len()).take(MOST_LINES).take_while(is_lower).last().unwrap_or(main);
        let lines = above.drain(top..=bottom).enumerate();
        let lines = lines.filter(|(at, line)| top + at <= main || !is_units(line, row.delimiter)).map(|(_, line)| line);
        Some(Self { lines: lines.collect(), main: main - top })
    }

    /// Rows may end early, but delimited names are all there.
    pub(super) fn least_width(&self, delimiter: Delimiter) -> usize {
        let main = &self.lines[self.main];
        if delimiter.is_space() || !delimiter.occurs_in(&main.text) { 0 } else { name_cells(main, delimiter).len() }
    }

    /// One for each column.
    pub(super) fn names(&self, grid: &Grid, rows: &[Line], account: &mut Account) -> Reading<Vec<String>> {
        let main = &self.lines[self.main];
        if main.text.contains(['…', '⋯']) || main.text.contains(" ... ") {
            account.caution(format!("{} stands for columns that were not printed; print the whole table", main.place));
        }
        let names = spread::of_main(main, grid, rows, self.lines.len() == 1, account)?;
        let layer = |(at, line): (usize, &Line)| match at == self.main {
            true => names.clone(),
            false => spread::of_other(line, &names, grid, rows[0].delimiter),
        };
        Ok(joined::names(self.lines.iter().enumerate().map(layer).collect(), grid))
    }
}
