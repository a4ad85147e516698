//! Reading a results folder back.

use super::{WORK, unguarded};
use crate::fault::{Fault, Result};
use crate::results::{FORMAT, Provenance, Results, Row, Status};
use polars::prelude::{CsvReadOptions, SerReader};
use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

pub(crate) fn read_provenance(folder: &Path) -> Result<Provenance> {
    let path = folder.join("provenance.json");
    let fault = |cause: String| {
        Fault::Input(format!("{}: {cause}; give a folder that `studies run` or `studies fit` wrote", path.display()))
    };
    let text = std::fs::read(&path).map_err(|cause| fault(format!("cannot be read: {cause}")))?;
    let provenance: Provenance = serde_json::from_slice(&text).map_err(|cause| fault(cause.to_string()))?;
    match provenance.format {
        FORMAT => Ok(provenance),
        0 => Err(fault("it has no `format`".into())),
        newer => Err(Fault::Input(format!(
            "{}: its format {newer} is newer than this program; upgrade `studies`",
            path.display()
        ))),
    }
}

/// The results that a folder holds.
pub(crate) fn read(folder: &Path) -> Result<Results> {
    let provenance = read_provenance(folder)?;
    let mut rows = read_rows(&folder.join("errors.csv"), "error")?;
    if provenance.cases.iter().any(|case| case.measure.is_some()) {
        rows.extend(read_rows(&folder.join("measurements.csv"), "value")?);
    }
    if let Some(row) = rows.iter().find(|row| provenance.cases.iter().all(|case| case.name != row.case)) {
        return Err(Fault::Input(format!(
            "{}: `provenance.json` has no case `{}`; for an edited table use `studies fit`",
            folder.display(),
            row.case
        )));
    }
    Ok(Results { provenance, rows })
}

/// One line of a stored table.
pub(crate) struct Record {
    table: Arc<Texts>,
    at: usize,
}

/// The cells of a table, by column.
struct Texts {
    file: String,
    columns: HashMap<String, Vec<String>>,
}

fn damaged(file: impl std::fmt::Display, cause: impl std::fmt::Display) -> Fault {
    Fault::Input(format!(
        "{file}: {cause}; run the study again into a new folder, or use `studies fit` on an edited table"
    ))
}

impl Record {
    /// Empty if there is no such column.
    pub(crate) fn text(&self, column: &str) -> &str {
        self.table.columns.get(column).map_or("", |cells| &cells[self.at])
    }

    fn wrong(&self, column: &str) -> Fault {
        match self.table.columns.contains_key(column) {
            true => {
                damaged(&self.table.file, format!("line {} has `{}` for `{column}`", self.at + 2, self.text(column)))
            }
            false => damaged(&self.table.file, format!("the column `{column}` is missing")),
        }
    }

    /// A number that is not negative, or nothing.
    pub(crate) fn number(&self, column: &str) -> Result<Option<f64>> {
        let parse = |cell: &str| cell.parse().ok().filter(|number: &f64| number.is_finite() && *number >= 0.0);
        Some(self.text(column))
            .filter(|cell| !cell.is_empty())
            .map(|cell| parse(cell).ok_or_else(|| self.wrong(column)))
            .transpose()
    }

    pub(crate) fn required(&self, column: &str) -> Result<f64> {
        self.number(column)?.ok_or_else(|| self.wrong(column))
    }
}

/// The lines of a CSV table that has a column `case`. `path` names it in messages.
pub(crate) fn records(bytes: Vec<u8>, path: &Path) -> Result<Vec<Record>> {
    let reader = CsvReadOptions::default()
        .with_infer_schema_length(Some(0))
        .into_reader_with_file_handle(std::io::Cursor::new(bytes));
    let frame = reader.finish().map_err(|cause| damaged(path.display(), cause))?;
    let texts = |column: &polars::prelude::Column| {
        let cells = column.str().ok()?.iter().map(|cell| cell.map_or("", unguarded).to_owned());
        Some((column.name().to_string(), cells.collect()))
    };
    let table = Arc::new(Texts {
        file: path.display().to_string(),
        columns: frame.columns().iter().filter_map(texts).collect(),
    });
    if !table.columns.contains_key("case") {
        return Err(damaged(path.display(), "the column `case` is missing"));
    }
    Ok((0..frame.height()).map(|at| Record { table: table.clone(), at }).collect())
}

pub(crate) fn read_records(path: &Path) -> Result<Vec<Record>> {
    records(crate::input::encoding::read_text(path, 1 << 30)?.into_bytes(), path)
}

fn read_rows(path: &Path, value: &str) -> Result<Vec<Row>> {
    let row = |record: &Record| {
        let count = |name: &str| Ok::<_, Fault>(record.number(name)?.map(|count| count as u64));
        let work: Option<Vec<u64>> =
            WORK.iter().map(|name| count(name)).collect::<Result<Vec<_>>>()?.into_iter().collect();
        let status = Status::from_name(record.text("status")).ok_or_else(|| record.wrong("status"))?;
        Ok(Row {
            case: record.text("case").into(),
            scheme: record.text("scheme").into(),
            epsilon: record.number("epsilon")?,
            steps: count("steps")?,
            dt: record.number("dt")?.filter(|&dt| dt > 0.0).ok_or_else(|| record.wrong("dt"))?,
            cells: count("cells")?,
            modes: count("modes")?,
            value: if status.is_broken() { record.number(value)? } else { Some(record.required(value)?) },
            status,
            searched: record.text("origin") == "search",
            floor: record.number("floor")?,
            work: work.and_then(|work| work.try_into().ok()),
            note: record.text("note").into(),
            ..Row::default()
        })
    };
    read_records(path)?.iter().map(row).collect()
}
