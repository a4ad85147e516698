//! Building a table a column at a time, and writing it as CSV or Parquet.

use super::parquet;
use crate::frame::fault;
use crate::row::Row;
use imex_input::lists::distinct;
use imex_input::{Fault, Result};
use polars::prelude::{Column, DataFrame, DataType, PolarsResult};
use serde_json::Value;

/// A file that is yet to be written.
#[derive(Clone)]
pub struct File {
    pub name: String,
    pub bytes: Vec<u8>,
}

impl File {
    pub fn new(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self { name: name.into(), bytes: bytes.into() }
    }
}

fn reads_as_formula(text: &str) -> bool {
    text.trim_start_matches('\'').starts_with(['=', '+', '-', '@']) && text.parse::<f64>().is_err()
}

/// A spreadsheet would run such text as a formula; an apostrophe keeps it text.
fn guarded(text: &str) -> String {
    if reads_as_formula(text) { format!("'{text}") } else { text.to_owned() }
}

/// The text as it was before it was guarded.
pub fn unguarded(text: &str) -> &str {
    text.strip_prefix('\'').filter(|_| reads_as_formula(text)).unwrap_or(text)
}

/// Builds a frame with a row for each item, a column at a time.
pub(super) struct Builder<'a, I> {
    items: &'a [I],
    columns: Vec<Column>,
}

impl<'a, I> Builder<'a, I> {
    pub(super) fn new(items: &'a [I]) -> Self {
        Self { items, columns: Vec::new() }
    }

    pub(super) fn text<S: AsRef<str>>(mut self, name: &str, value: impl Fn(&'a I) -> S) -> Self {
        let cell = |item| Some(value(item).as_ref().to_owned()).filter(|text| !text.is_empty());
        self.columns.push(Column::new(name.into(), self.items.iter().map(cell).collect::<Vec<_>>()));
        self
    }

    pub(super) fn number(mut self, name: &str, value: impl Fn(&I) -> Option<f64>) -> Self {
        self.columns.push(Column::new(name.into(), self.items.iter().map(value).collect::<Vec<_>>()));
        self
    }

    pub(super) fn count(mut self, name: &str, value: impl Fn(&I) -> Option<u64>) -> Self {
        self.columns.push(Column::new(
            name.into(),
            self.items.iter().map(|item| value(item).map(|count| count as i64)).collect::<Vec<_>>(),
        ));
        self
    }

    /// The columns that say which run a row is.
    pub(super) fn run(self, row: fn(&I) -> &Row) -> Self {
        self.text("case", |item| &row(item).case)
            .text("scheme", |item| &row(item).scheme)
            .number("epsilon", |item| row(item).epsilon)
            .count("steps", |item| row(item).steps)
            .number("dt", |item| Some(row(item).true_dt()))
            .count("cells", |item| row(item).cells)
    }

    /// `name` is that of its CSV file.
    pub(super) fn named(self, name: &str) -> Table {
        Table { name: name.trim_end_matches(".csv").into(), rows: self.items.len(), columns: self.columns }
    }
}

/// A table that is yet to be stored, or handed to another program.
pub struct Table {
    pub name: String,
    rows: usize,
    columns: Vec<Column>,
}

impl Table {
    pub fn csv(&self) -> Result<File> {
        let name = format!("{}.csv", self.name);
        let columns: Vec<Vec<String>> = self.columns.iter().map(cells).collect::<PolarsResult<_>>().map_err(fault)?;
        let mut writer = csv::Writer::from_writer(Vec::new());
        let mut write = || {
            writer.write_record(self.columns.iter().map(|column| guarded(column.name())))?;
            (0..self.rows).try_for_each(|at| writer.write_record(columns.iter().map(|cells| &cells[at])))
        };
        write().map_err(|cause| Fault::writing(name.as_ref(), cause))?;
        Ok(File::new(&name, writer.into_inner().map_err(|cause| Fault::writing(name.as_ref(), cause.into_error()))?))
    }

    pub(super) fn parquet(&self) -> Result<File> {
        let bytes = DataFrame::new(self.rows, self.columns.clone()).and_then(|frame| parquet::bytes(&frame));
        Ok(File::new(format!("{}.parquet", self.name), bytes.map_err(fault)?))
    }

    /// A list for each column, with null for an empty cell.
    pub fn json(&self) -> Result<Value> {
        let list = |column: &Column| -> PolarsResult<(String, Value)> {
            let values = match column.dtype() {
                DataType::String => column.str()?.iter().collect(),
                DataType::Int64 => column.i64()?.iter().collect(),
                _ => column.f64()?.iter().collect(),
            };
            Ok((column.name().to_string(), values))
        };
        self.columns.iter().map(list).collect::<PolarsResult<_>>().map_err(fault)
    }
}

/// A column as text, with each number in the fewest digits that give it back.
fn cells(column: &Column) -> PolarsResult<Vec<String>> {
    let cells: Vec<Option<String>> = match column.dtype() {
        DataType::String => column.str()?.iter().map(|text| text.map(guarded)).collect(),
        DataType::Int64 => column.i64()?.iter().map(|count| Some(count?.to_string())).collect(),
        _ => column.f64()?.iter().map(|number| Some(zmij::Buffer::new().format(number?).to_owned())).collect(),
    };
    Ok(cells.into_iter().map(Option::unwrap_or_default).collect())
}

/// Named columns of numbers, all of one length, as CSV.
pub fn numbers_as_csv(columns: &[(&str, Vec<f64>)]) -> Result<Vec<u8>> {
    let places: Vec<usize> = (0..columns.first().map_or(0, |(_, values)| values.len())).collect();
    let table =
        columns.iter().fold(Builder::new(&places), |table, (name, values)| table.number(name, |&at| Some(values[at])));
    Ok(table.named("the solution").csv()?.bytes)
}

/// One of several solutions in a table.
pub struct Solution<'a> {
    pub case: &'a str,
    pub epsilon: Option<f64>,
    pub columns: Vec<(&'a str, Vec<f64>)>,
}

/// Solutions one below the other, as CSV. A column that one of them lacks is empty there.
pub fn solutions_as_csv(solutions: &[Solution]) -> Result<Vec<u8>> {
    let length = |solution: &Solution| solution.columns.first().map_or(0, |(_, values)| values.len());
    let places = Vec::from_iter(solutions.iter().flat_map(|own| (0..length(own)).map(move |at| (own, at))));
    let mut table = Builder::new(&places).text("case", |(own, _)| own.case).number("epsilon", |(own, _)| own.epsilon);
    for name in distinct(solutions.iter().flat_map(|own| &own.columns).map(|(name, _)| *name)) {
        table = table.number(name, |&(own, at)| Some(own.columns.iter().find(|(other, _)| *other == name)?.1[at]));
    }
    Ok(table.named("the solutions").csv()?.bytes)
}
