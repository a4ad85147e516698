//! A table as cells of text, whatever its layout was.

use crate::place::{Place, Reading};
use std::fmt::{Display, Formatter};

/// Counts the empty cells too, so that memory cannot grow as rows times columns in a sparse file.
pub(crate) const MAX_CELLS: usize = 10_000_000;
const MAX_COLUMNS: usize = 20_000;

#[derive(Clone, Debug)]
pub(crate) struct Table {
    /// That of its header, or else of its first row.
    pub(crate) place: Place,
    /// How it was written, for the account.
    pub(crate) layout: String,
    /// Empty for a column that has none.
    pub(crate) names: Vec<String>,
    pub(crate) records: Vec<Record>,
    /// The lines of text above each section of rows.
    pub(crate) headings: Vec<Vec<String>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Record {
    pub(crate) place: Place,
    /// One for each name.
    pub(crate) cells: Vec<String>,
    /// Its place among the headings.
    pub(crate) section: usize,
    /// Rises at each empty line, rule or heading.
    pub(crate) block: usize,
    /// Whether it starts with the mark of a comment, and yet looks like a row.
    pub(crate) is_marked: bool,
}

impl Record {
    pub(crate) fn new(place: Place, cells: Vec<String>) -> Self {
        Self { place, cells, section: 0, block: 0, is_marked: false }
    }
}

impl Display for Record {
    fn fmt(&self, formatter: &mut Formatter) -> std::fmt::Result {
        formatter.write_str(&self.cells.join(" "))
    }
}

impl Table {
    pub(crate) fn new(place: Place, layout: impl ToString, names: Vec<String>, records: Vec<Record>) -> Self {
        Self { place, layout: layout.to_string(), names, records, headings: vec![Vec::new()] }
    }

    /// Its name in quotes, or else its number.
    pub(crate) fn title_of(&self, column: usize) -> String {
        match self.names[column].as_str() {
            "" => format!("column {}", column + 1),
            name => format!("`{name:.60}`"),
        }
    }

    /// What picks the column out on the command line.
    pub(crate) fn argument_of(&self, column: usize) -> String {
        let name = &self.names[column];
        let is_plain = name.starts_with(char::is_alphabetic) && name.chars().all(|c| c.is_alphanumeric() || c == '_');
        if is_plain { name.clone() } else { (column + 1).to_string() }
    }
}

/// The cells that the tables of one file may still take up.
pub(crate) struct Room(usize);

impl Room {
    pub(crate) fn new() -> Self {
        Self(MAX_CELLS)
    }

    pub(crate) fn take(&mut self, rows: usize, columns: usize, place: &Place) -> Reading<()> {
        if columns > MAX_COLUMNS {
            return Err(
                place.wrong(format!("the table is over the limit of {MAX_COLUMNS} columns; give a row for each run"))
            );
        }
        let too_large =
            || place.wrong(format!("the table is over the limit of {MAX_CELLS} cells, with the empty ones; split it"));
        self.0 = self.0.checked_sub(rows.saturating_mul(columns)).ok_or_else(too_large)?;
        Ok(())
    }
}
