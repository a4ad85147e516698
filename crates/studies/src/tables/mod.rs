//! The stored tables, as polars frames.

mod read;

use crate::fault::{Fault, Result};
use crate::files::File;
use crate::fit::{Curve, Orders, Trend};
use crate::results::Row;
use crate::verdict::Judged;
use polars::prelude::*;
pub(crate) use read::{Record, read, read_provenance, read_records, records};

pub(crate) const WORK: [&str; 4] =
    ["explicit_evaluations", "implicit_solves", "startup_explicit_evaluations", "startup_implicit_solves"];

#[doc(hidden)]
impl From<PolarsError> for Fault {
    fn from(cause: PolarsError) -> Self {
        Self::Environment(format!("a table could not be made: {cause}"))
    }
}

fn reads_as_formula(text: &str) -> bool {
    text.trim_start_matches('\'').starts_with(['=', '+', '-', '@']) && text.parse::<f64>().is_err()
}

/// A spreadsheet would run such text as a formula; an apostrophe keeps it text.
fn guarded(text: &str) -> String {
    if reads_as_formula(text) { format!("'{text}") } else { text.to_owned() }
}

pub(crate) fn unguarded(text: &str) -> &str {
    text.strip_prefix('\'').filter(|_| reads_as_formula(text)).unwrap_or(text)
}

/// Builds a frame with a row for each item, a column at a time.
struct Builder<'a, I>(&'a [I], Vec<Column>);

impl<'a, I> Builder<'a, I> {
    fn new(items: &'a [I]) -> Self {
        Self(items, Vec::new())
    }

    fn text<S: AsRef<str>>(mut self, name: &str, value: impl Fn(&'a I) -> S) -> Self {
        let cell = |item| Some(value(item).as_ref().to_owned()).filter(|text| !text.is_empty());
        self.1.push(Column::new(name.into(), self.0.iter().map(cell).collect::<Vec<_>>()));
        self
    }

    fn number(mut self, name: &str, value: impl Fn(&I) -> Option<f64>) -> Self {
        self.1.push(Column::new(name.into(), self.0.iter().map(value).collect::<Vec<_>>()));
        self
    }

    fn count(mut self, name: &str, value: impl Fn(&I) -> Option<u64>) -> Self {
        self.1.push(Column::new(
            name.into(),
            self.0.iter().map(|item| value(item).map(|count| count as i64)).collect::<Vec<_>>(),
        ));
        self
    }

    /// The columns that say which run a row is.
    fn run(self, row: fn(&I) -> &Row) -> Self {
        self.text("case", |item| &row(item).case)
            .text("scheme", |item| &row(item).scheme)
            .number("epsilon", |item| row(item).epsilon)
            .count("steps", |item| row(item).steps)
            .number("dt", |item| Some(row(item).dt))
            .count("cells", |item| row(item).cells)
    }

    fn frame(self) -> Result<DataFrame> {
        Ok(DataFrame::new(self.0.len(), self.1)?)
    }

    fn csv(mut self, name: &str) -> Result<File> {
        for column in &mut self.1 {
            if let Ok(texts) = column.str() {
                *column =
                    Column::new(column.name().clone(), texts.iter().map(|text| text.map(guarded)).collect::<Vec<_>>());
            }
        }
        let mut bytes = Vec::new();
        CsvWriter::new(&mut bytes).finish(&mut self.frame()?)?;
        Ok((name.to_owned(), bytes))
    }

    fn parquet(self, name: &str) -> Result<File> {
        let (mut frame, mut bytes) = (self.frame()?, Vec::new());
        // Polars would declare its strings as views, which pyarrow can neither filter nor sort.
        let types = polars_parquet::write::schema_to_metadata_key(&frame.schema().to_arrow(CompatLevel::oldest()));
        let metadata = KeyValueMetadata::from_static(vec![(types.key, types.value.unwrap_or_default())]);
        ParquetWriter::new(&mut bytes)
            .set_parallel(false)
            .with_key_value_metadata(Some(metadata))
            .finish(&mut frame)?;
        Ok((name.to_owned(), bytes))
    }
}

/// Columns of numbers as CSV.
pub(crate) fn columns_csv(columns: &[&(String, Vec<f64>)]) -> Result<Vec<u8>> {
    let places: Vec<usize> = (0..columns.first().map_or(0, |(_, values)| values.len())).collect();
    let add = |table: Builder<'_, usize>, (name, values): &&(String, Vec<f64>)| -> Vec<Column> {
        table.number(&guarded(name), |&place| Some(values[place])).1
    };
    let columns = columns.iter().flat_map(|column| add(Builder::new(&places), column)).collect();
    Ok(Builder(&places, columns).csv("")?.1)
}

fn rows_table<'a>(rows: &'a [&'a Row], value: &str) -> Builder<'a, &'a Row> {
    let table = Builder::new(rows)
        .run(|row| row)
        .number(value, |row| row.value)
        .text("status", |row| row.status.name())
        .count("modes", |row| row.modes)
        .text("origin", |row| if row.searched { "search" } else { "grid" })
        .number("floor", |row| row.floor.map(|floor| crate::text::significant(floor, 2)));
    let counters = WORK.iter().enumerate().filter(|_| value == "error");
    counters
        .fold(table, |table, (k, name)| table.count(name, |row| Some(row.work?[k])))
        .text("note", |row| row.short_note())
}

/// The tables that hold what was computed.
pub(crate) fn data_files(cases: &[Judged], timings: bool) -> Result<Vec<File>> {
    let rows_of = |errors: bool| -> Vec<&Row> {
        cases
            .iter()
            .filter(|case| case.orders().is_some() == errors)
            .flat_map(|case| case.rows.iter().copied())
            .collect()
    };
    let (errors, measurements) = (rows_of(true), rows_of(false));
    let mut files =
        vec![rows_table(&errors, "error").csv("errors.csv")?, rows_table(&errors, "error").parquet("errors.parquet")?];
    if !measurements.is_empty() {
        files.push(rows_table(&measurements, "value").csv("measurements.csv")?);
    }
    let fields: Vec<(&Row, &(String, [f64; 3]))> =
        errors.iter().flat_map(|&row| row.fields.iter().map(move |field| (row, field))).collect();
    if !fields.is_empty() {
        let table = Builder::new(&fields).run(|(row, _)| row).text("field", |(_, (name, _))| name);
        let table = ["l1", "l2", "linf"]
            .iter()
            .enumerate()
            .fold(table, |table, (k, name)| table.number(name, |(_, (_, norms))| Some(norms[k])));
        files.push(table.csv("errors-by-field.csv")?);
    }
    if timings {
        files.push(
            Builder::new(&[errors, measurements].concat())
                .run(|row| row)
                .number("seconds", |row| Some(row.seconds))
                .csv("timings.csv")?,
        );
    }
    Ok(files)
}

/// The tables that hold what was fitted.
pub(crate) fn fit_files(cases: &[Judged]) -> Result<Vec<File>> {
    let at_end =
        |orders: &Orders, curve: Option<&Curve>| orders.order_of(curve.filter(|curve| curve.epsilon().is_some())?);
    let orders = Builder::new(cases)
        .text("case", |case| &case.info.name)
        .text("scheme", |case| &case.info.scheme)
        .number("uniform_order", |case| case.orders()?.uniform.order)
        .number("worst_order", |case| Some(case.orders()?.worst()?.0))
        .number("worst_epsilon", |case| case.orders()?.worst()?.1)
        .text("verdict", Judged::verdict_name)
        .count("nominal_order", |case| case.info.nominal_order.map(|order| order as u64))
        .number("nonstiff_order", |case| at_end(case.orders()?, case.orders()?.by_epsilon.first()))
        .number("stiff_order", |case| at_end(case.orders()?, case.orders()?.by_epsilon.last()))
        .text("expectation", Judged::expectation)
        .text("note", |case| &case.note);
    let mut files = vec![orders.csv("orders.csv")?];

    let curves: Vec<(&Judged, &Curve)> = cases
        .iter()
        .flat_map(|case| {
            case.orders().into_iter().flat_map(|orders| &orders.by_epsilon).map(move |curve| (case, curve))
        })
        .collect();
    if !curves.is_empty() {
        let table = Builder::new(&curves)
            .text("case", |(case, _)| &case.info.name)
            .text("scheme", |(case, _)| &case.info.scheme)
            .number("epsilon", |(_, curve)| curve.epsilon())
            .number("order", |(_, curve)| curve.order)
            .count("levels_used", |(_, curve)| Some(curve.window().len() as u64))
            .number("coarsest_dt", |(_, curve)| Some(curve.window().first()?.dt))
            .number("finest_dt", |(_, curve)| Some(curve.window().last()?.dt))
            .count("left_out", |(_, curve)| Some((curve.rows.len() - curve.usable.len()) as u64));
        files.push(table.csv("orders-by-epsilon.csv")?);
    }
    let trends: Vec<(&Judged, &Trend)> =
        cases.iter().flat_map(|case| case.trends().iter().map(move |trend| (case, trend))).collect();
    if !trends.is_empty() {
        let values =
            |trend: &Trend| trend.points.iter().filter_map(|(_, row)| row.value).collect::<Vec<_>>().into_iter();
        let table = Builder::new(&trends)
            .text("case", |(case, _)| &case.info.name)
            .text("quantity", |(case, _)| case.info.measure.as_ref().map_or("", |(label, _)| label))
            .text("against", |(case, _)| case.info.measure.as_ref().map_or("", |(_, against)| against.name()))
            .text("at", |(_, trend)| &trend.label)
            .number("slope", |(_, trend)| trend.slope)
            .number("least", |(_, trend)| values(trend).reduce(f64::min))
            .number("greatest", |(_, trend)| values(trend).reduce(f64::max));
        files.push(table.csv("slopes.csv")?);
    }
    Ok(files)
}
