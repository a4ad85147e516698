//! The stored tables, as polars frames.

use crate::fault::{Fault, Result};
use crate::files::File;
use crate::fit::{Curve, Orders, Trend};
use crate::results::{FORMAT, Provenance, Results, Row, Status};
use crate::verdict::Judged;
use polars::prelude::*;
use std::path::Path;

const WORK: [&str; 4] =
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
fn guarded(text: &str) -> Option<String> {
    (!text.is_empty()).then(|| if reads_as_formula(text) { format!("'{text}") } else { text.to_owned() })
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
        self.1.push(Column::new(
            name.into(),
            self.0.iter().map(|item| guarded(value(item).as_ref())).collect::<Vec<_>>(),
        ));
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

    fn csv(self, name: &str) -> Result<File> {
        let mut bytes = Vec::new();
        CsvWriter::new(&mut bytes).finish(&mut self.frame()?)?;
        Ok((name.to_owned(), bytes))
    }
}

/// Columns of numbers as CSV.
pub(crate) fn columns_csv(columns: &[&(String, Vec<f64>)]) -> Result<Vec<u8>> {
    let places: Vec<usize> = (0..columns.first().map_or(0, |(_, values)| values.len())).collect();
    let add = |table: Builder<'_, usize>, (name, values): &&(String, Vec<f64>)| -> Vec<Column> {
        table.number(&guarded(name).unwrap_or_default(), |&place| Some(values[place])).1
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
    let (errors, measurements, mut parquet) = (rows_of(true), rows_of(false), Vec::new());
    ParquetWriter::new(&mut parquet).set_parallel(false).finish(&mut rows_table(&errors, "error").frame()?)?;
    let mut files = vec![rows_table(&errors, "error").csv("errors.csv")?, ("errors.parquet".into(), parquet)];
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

fn read_rows(path: &Path, value: &str) -> Result<Vec<Row>> {
    let fault = |cause: String| {
        Fault::Input(format!(
            "{}: {cause}; run the study again, or use `studies fit` on an edited table",
            path.display()
        ))
    };
    let bytes = crate::input::encoding::read_text(path, 1 << 30)?.into_bytes();
    let options = CsvReadOptions::default().with_infer_schema_length(Some(0));
    let frame = options
        .into_reader_with_file_handle(std::io::Cursor::new(bytes))
        .finish()
        .map_err(|cause| fault(cause.to_string()))?;
    let columns: std::collections::HashMap<&str, Vec<Option<&str>>> = frame
        .columns()
        .iter()
        .filter_map(|column| Some((column.name().as_str(), column.str().ok()?.iter().collect())))
        .collect();
    if let Some(missing) = ["case", "dt", value, "status"].iter().find(|name| !columns.contains_key(*name)) {
        return Err(fault(format!("the column `{missing}` is missing")));
    }
    let row = |at: usize| {
        let text = |name: &str| columns.get(name).and_then(|cells| cells[at]).map_or("", unguarded);
        let wrong = |name: &str| fault(format!("line {} has `{}` for `{name}`", at + 2, text(name)));
        let number = |name: &str| match text(name) {
            "" => Ok(None),
            cell => cell
                .parse()
                .ok()
                .filter(|number: &f64| number.is_finite() && *number >= 0.0)
                .map(Some)
                .ok_or_else(|| wrong(name)),
        };
        let count = |name: &str| Ok::<_, Fault>(number(name)?.map(|count| count as u64));
        let work: Option<Vec<u64>> =
            WORK.iter().map(|name| count(name)).collect::<Result<Vec<_>>>()?.into_iter().collect();
        let status = Status::from_name(text("status")).ok_or_else(|| wrong("status"))?;
        Ok(Row {
            case: text("case").into(),
            scheme: text("scheme").into(),
            epsilon: number("epsilon")?,
            steps: count("steps")?,
            dt: number("dt")?.filter(|&dt| dt > 0.0).ok_or_else(|| wrong("dt"))?,
            cells: count("cells")?,
            modes: count("modes")?,
            value: if status.is_broken() { number(value)? } else { Some(number(value)?.ok_or_else(|| wrong(value))?) },
            status,
            searched: text("origin") == "search",
            floor: number("floor")?,
            work: work.and_then(|work| work.try_into().ok()),
            note: text("note").into(),
            ..Row::default()
        })
    };
    (0..frame.height()).map(row).collect()
}
