//! Going down the lines of a file: which are headers, headings and rows, and which rows belong together.

use super::aligned::Grid;
use super::header::Header;
use super::line::{Line, Sort};
use crate::account::Account;
use crate::names::{Kind, is_footer, words};
use crate::place::{Place, Reading};
use crate::table::{Record, Room, Table};
use imex_input::delimited::{self, Delimiter, Gap};
use std::collections::HashMap;

/// A section is known by this many lines above it, such as a scheme and an ε.
const HEADING_LINES: usize = 2;
const MAX_TABLES: usize = 1000;
const NO_ROW: &str = "as text that is no row of the table";

/// The rows under one header.
struct Stretch {
    header: Option<Header>,
    rows: Vec<Line>,
    /// For each row, its place among the headings and its block.
    positions: Vec<(usize, usize)>,
    headings: Vec<Vec<String>>,
}

/// Whether a line is a row, by its neighbours: the lines of words `above` it, the rows before those, and the `next` line.
fn is_row(line: &Line, above: &[Line], open: Option<&Stretch>, next: Option<&Line>) -> bool {
    let (last, header) =
        (open.and_then(|stretch| stretch.rows.last()), open.and_then(|stretch| stretch.header.as_ref()));
    let has_own_header = || Header::is_among(above, line);
    let fits_rows = match line.sort {
        Sort::Words => false,
        // A comment must look just like the rows, and must not stand above their header.
        _ if line.is_comment => {
            let is_alike = |other: &Line| {
                other.delimiter == line.delimiter && other.cells.len() == line.cells.len() && other.sort != Sort::Words
            };
            last.is_some_and(is_alike) || (next.is_some_and(is_alike) && has_own_header())
        }
        Sort::Row => true,
        Sort::Mixed => {
            last.is_some_and(|last| last.has_shape_of(line))
                || (next.is_some_and(|next| next.sort != Sort::Words && next.has_shape_of(line))
                    && (header.is_none() || has_own_header()))
        }
    };
    // Such as `mean 2.0 1.9` under rows that start with a number.
    let sums_up = || {
        let is_under_numbers = last.is_some_and(|last| !last.cells[0].is_text());
        line.delimiter.is_space() && is_under_numbers && line.cells[0].is_text() && is_footer(&line.cells[0].text)
    };
    fits_rows && !Header::has_numbers(line, above, header, next) && !sums_up()
}

/// Dots stand for rows only where they follow one at once.
fn say_skipped_rows(after_row: &[Line], account: &mut Account) {
    if let Some(line) = after_row.first().filter(|line| line.is_ellipsis() && line.gap < Gap::EmptyLine) {
        account.caution(format!("{} stands for rows that were not printed; print the whole table", line.place));
    }
}

impl Stretch {
    /// On a sheet, a table further down may stand in other columns.
    fn may_go_on_with(&self, line: &Line, follows_gap: bool) -> bool {
        let first = &self.rows[0];
        let leaves_first_number = || {
            let column = first.cells.iter().position(|cell| cell.value.is_number());
            let starts = |line: &Line| line.cells.iter().position(|cell| !cell.text.is_empty());
            starts(line) > column && starts(first) == column && self.rows.iter().all(|row| starts(row) == column)
        };
        let has_moved = line.delimiter == Delimiter::Given && follows_gap && leaves_first_number();
        (first.delimiter == line.delimiter || line.cells.len() == 1) && !has_moved
    }

    /// Two words are two cells after all, if the header has a name for each.
    fn part_words(&mut self) {
        let count = self.header.as_ref().map(Header::count_of_words);
        if self.rows.iter().all(|row| Some(row.width()) == count) {
            self.rows
                .iter_mut()
                .filter(|row| !row.apart.is_empty())
                .for_each(|row| row.cells = std::mem::take(&mut row.apart));
        }
    }

    /// Tabs that only line the columns up leave empty cells, of which each line has another number.
    fn close_up_tabs(&mut self) {
        let Some(names) =
            self.header.as_mut().map(Header::main_line).filter(|_| self.rows[0].delimiter == Delimiter::Tab)
        else {
            return;
        };
        let filled = Vec::from_iter(names.text.split('\t').map(str::trim).filter(|name| !name.is_empty()));
        let is_full = |row: &Line| row.cells.iter().filter(|cell| !cell.text.is_empty()).count() == filled.len();
        let width = names.text.trim_end().split('\t').count();
        let is_ragged = |row: &Line| row.text.trim_end().split('\t').count() != width;
        if self.rows.iter().all(is_full) && self.rows.iter().any(is_ragged) {
            names.text = filled.join("\t");
            self.rows.iter_mut().for_each(|row| row.cells.retain(|cell| !cell.text.is_empty()));
        }
    }
}

pub(super) struct Finder {
    tables: Vec<Table>,
    /// Rows under the same names are one table.
    by_names: HashMap<Vec<String>, usize>,
    sheet: Option<String>,
    heading: Vec<String>,
    blocks: usize,
    room: Room,
}

impl Finder {
    pub(super) fn new() -> Self {
        Self {
            tables: Vec::new(),
            by_names: HashMap::new(),
            sheet: None,
            heading: Vec::new(),
            blocks: 0,
            room: Room::new(),
        }
    }

    pub(super) fn tables(self) -> Vec<Table> {
        self.tables
    }

    pub(super) fn start_sheet(&mut self, name: &str) {
        (self.sheet, self.heading) = (Some(name.into()), Vec::new());
    }

    /// `layout` is what the lines that are cut into cells already have come from.
    pub(super) fn read<'a>(
        &mut self,
        lines: impl IntoIterator<Item = delimited::Line<'a>>,
        place: impl Fn(usize) -> Place,
        layout: &str,
        account: &mut Account,
    ) -> Reading<()> {
        let mut lines = lines.into_iter().map(|line| Line::new(&line, place(line.number))).peekable();
        let (mut open, mut above): (Option<Stretch>, Vec<Line>) = (None, Vec::new());
        while let Some(line) = lines.next() {
            // This refuses a line that is too wide before any of its names is looked up.
            self.room.take(0, line.width(), &line.place)?;
            if line.is_common_factor() {
                return Err(line
                    .place
                    .wrong("MATLAB has taken this factor out of the numbers below; print them after `format shortE`"));
            } else if !is_row(&line, &above, open.as_ref(), lines.peek()) {
                above.push(line);
                continue;
            }
            let follows_gap = above.iter().chain([&line]).any(|line| line.gap == Gap::EmptyLine);
            let goes_on = open.as_ref().is_some_and(|stretch| stretch.may_go_on_with(&line, follows_gap));
            if open.is_some() {
                say_skipped_rows(&above, account);
            }
            let own = Header::take(
                &mut above,
                &line,
                open.as_ref().filter(|_| goes_on).map(|stretch| stretch.header.as_ref()),
            );
            if (own.is_some() || !goes_on)
                && let Some(stretch) = open.take()
            {
                self.close(stretch, layout, account)?;
            }
            let has_heading = self.pass(std::mem::take(&mut above), account);
            let stretch = open.get_or_insert_with(|| Stretch {
                header: own,
                rows: Vec::new(),
                positions: Vec::new(),
                headings: Vec::new(),
            });
            if has_heading || stretch.rows.is_empty() {
                stretch.headings.push(self.sheet.iter().chain(&self.heading).cloned().collect());
            }
            self.blocks += usize::from(has_heading || stretch.rows.is_empty() || line.gap != Gap::None);
            stretch.positions.push((stretch.headings.len() - 1, self.blocks));
            // A lone number does not show the delimiter.
            let delimiter = stretch.rows.first().map_or(line.delimiter, |first| first.delimiter);
            stretch.rows.push(Line { delimiter, ..line });
        }
        if open.is_none()
            && self.sheet.is_none()
            && let Some(header) = above.iter().rfind(|line| Header::is_complete(line))
        {
            return Err(header.place.wrong("no rows follow the header; add one for each run"));
        }
        if open.is_some() {
            say_skipped_rows(&above, account);
        }
        self.pass(above, account);
        open.map_or(Ok(()), |stretch| self.close(stretch, layout, account))
    }

    /// Leaves out lines of words, and says whether they make a new heading.
    fn pass(&mut self, lines: Vec<Line>, account: &mut Account) -> bool {
        for line in &lines {
            account.leave_out(&line.place, &line.text, if line.is_comment { "as a comment" } else { NO_ROW });
        }
        let is_heading = |text: &String| {
            text.contains(char::is_alphabetic)
                && !is_footer(text)
                && words(text).first().is_some_and(|first| Kind::of(first) != Kind::Aside)
        };
        // What stands before a heading of Markdown still belongs to the section before.
        let own = &lines[lines.iter().position(|line| line.is_title).unwrap_or(0)..];
        let texts = own.iter().rev().take(10).filter(|line| !line.is_picture()).map(Line::heading);
        let mut new = Vec::from_iter(texts.filter(is_heading).take(HEADING_LINES));
        new.reverse();
        // One new line leaves the line above it standing, as a new ε does the scheme.
        self.heading.truncate(self.heading.len().saturating_sub(new.len()));
        let is_new = !new.is_empty();
        self.heading.extend(new);
        is_new
    }

    fn close(&mut self, mut stretch: Stretch, layout: &str, account: &mut Account) -> Reading<()> {
        stretch.part_words();
        stretch.close_up_tabs();
        let Stretch { header, rows, positions, headings } = stretch;
        let delimiter = rows[0].delimiter;
        let grid = Grid::of(&rows, header.as_ref().map_or(0, |header| header.least_width(delimiter)), &mut self.room)?;
        let place = header.as_ref().map_or(&rows[0].place, Header::place).clone();
        let names = header.map_or(Ok(vec![String::new(); grid.width]), |header| header.names(&grid, &rows, account))?;
        let layout =
            if delimiter == Delimiter::Given { layout.into() } else { format!("columns between {}", delimiter.name()) };
        let at = *self.by_names.entry(names.clone()).or_insert_with(|| {
            self.tables.push(Table { headings: Vec::new(), ..Table::new(place.clone(), layout, names, Vec::new()) });
            self.tables.len() - 1
        });
        if at >= MAX_TABLES {
            return Err(place.wrong(format!("the file is over the limit of {MAX_TABLES} tables; split it")));
        }
        let table = &mut self.tables[at];
        let earlier = table.headings.len();
        table.headings.extend(headings);
        let record = |((line, cells), (section, block)): ((Line, Vec<String>), (usize, usize))| Record {
            place: line.place,
            cells,
            section: earlier + section,
            block,
            is_marked: line.is_comment,
        };
        table.records.extend(rows.into_iter().zip(grid.rows).zip(positions).map(record));
        Ok(())
    }
}
