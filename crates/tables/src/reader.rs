//! From a file, a text or cells to rows of errors.

use crate::account::Account;
use crate::choices::Choices;
use crate::place::{Obstacle, Place, Reading};
use crate::table::{Record, Room, Table};
use crate::{layout, meaning};
use imex_input::text::printable;
use imex_input::{Fault, Result, encoding};
use imex_orders::row::Row;
use std::path::Path;

const MAX_BYTES: u64 = 20_000_000;

pub struct ErrorTable {
    /// For each column of errors, in the order of the file.
    pub rows: Vec<Row>,
    /// What their step is called.
    pub step_name: String,
    /// Which column is which, and which rows were left out and why.
    pub account: Vec<String>,
    /// The doubts of this reading, each with what settles it.
    pub cautions: Vec<String>,
}

pub fn read_file(path: &Path, choices: &Choices) -> Result<ErrorTable> {
    let (bytes, file) = (encoding::read_bytes(path, MAX_BYTES)?, path.display().to_string());
    let fault = |cause: &str| Fault::Input(format!("{file}: {cause}"));
    if bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err(fault(
            "is a workbook in the old format, or one with a password; save it as plain .xlsx, or as CSV",
        ));
    } else if !layout::is_archive(&bytes) {
        return read_text(&encoding::decode(&bytes).map_err(fault)?, &file, choices);
    }
    let mut account = Account::default();
    let tables = layout::of_workbook(&bytes, &mut account).map_err(|cause| fault(&cause))?;
    interpret(tables, account, &file, choices)
}

/// `file` names the text in messages.
pub fn read_text(text: &str, file: &str, choices: &Choices) -> Result<ErrorTable> {
    let mut account = Account::default();
    interpret(layout::of_text(text, &mut account), account, file, choices)
}

/// From named columns of equal length, such as those of a data frame. `source` names them in messages.
pub fn read_cells(names: Vec<String>, rows: Vec<Vec<String>>, source: &str, choices: &Choices) -> Result<ErrorTable> {
    let record = |(cells, number): (Vec<String>, usize)| match cells.len() == names.len() {
        true => Ok(Record::new(Place::Row(number), cells)),
        false => Err(Place::Row(number).wrong(format!(
            "it has {} cells, and there are {} columns; fill each",
            cells.len(),
            names.len()
        ))),
    };
    let records = Room::new()
        .take(rows.len(), names.len(), &Place::Row(0))
        .and_then(|()| rows.into_iter().zip(1..).map(record).collect());
    let table = |records: Vec<Record>| {
        Vec::from_iter((!records.is_empty()).then(|| Table::new(Place::Row(0), "columns", names, records)))
    };
    interpret(records.map(table), Account::default(), source, choices)
}

fn interpret(tables: Reading<Vec<Table>>, mut account: Account, file: &str, choices: &Choices) -> Result<ErrorTable> {
    choices.check().map_err(|message| Fault::Input(format!("{file}: {message}")))?;
    let curves = tables.and_then(|tables| meaning::of_tables(tables, choices, &mut account));
    let meaning::Curves { rows, step_name } = curves
        .map_err(|Obstacle { place, message, .. }| Fault::Input(printable(&format!("{file}, {place}: {message}"))))?;
    let (account, cautions) = account.close();
    Ok(ErrorTable { rows, step_name, account, cautions })
}
