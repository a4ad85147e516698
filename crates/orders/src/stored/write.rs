//! The columns of each stored table.

use super::read::{AUDIT, BY_FIELD, MEASURED_BY_FIELD, PROBE_WORDS, ROW_WORDS};
use super::table::{Builder, File, Table};
use crate::audited::FieldOrder;
use crate::fit::Curve;
use crate::norm::{FieldNorms, Norm};
use crate::row::{Row, Work};
use crate::trend::{FieldTrend, Trend};
use crate::verdict::Judged;
use imex_input::Result;
use imex_input::text::significant;

/// `origin` and `note` name the column that says why a row was made, and the one that says what became of it.
fn table_with<'a>(rows: &'a [&'a Row], value: &str, [origin, note]: [&str; 2]) -> Builder<'a, &'a Row> {
    let table = Builder::new(rows)
        .run(|row| row)
        .number(value, |row| row.value)
        .text("status", |row| row.status.name())
        .count("modes", |row| row.modes)
        .text(origin, |row| row.origin.name())
        .number("floor", |row| row.floor.map(|floor| significant(floor, 2)));
    let counters = Work::COUNTERS.iter().filter(|_| value == "error");
    counters
        .fold(table, |table, (name, count)| table.count(name, |row| row.work.as_ref().map(count)))
        .text(note, |row| row.short_note())
}

fn rows_table<'a>(rows: &'a [&'a Row], value: &str) -> Builder<'a, &'a Row> {
    table_with(rows, value, ROW_WORDS)
}

/// The norms of each field of these rows, if they have any.
fn by_field(rows: &[&Row], name: &str) -> Option<Table> {
    let fields: Vec<(&Row, &FieldNorms)> =
        rows.iter().flat_map(|&row| row.fields.iter().map(move |field| (row, field))).collect();
    let table = Builder::new(&fields).run(|(row, _)| row);
    let table = if name == BY_FIELD { table } else { table.count("modes", |(row, _)| row.modes) };
    let table = Norm::ALL.into_iter().fold(table.text("field", |(_, field)| &field.name), |table, norm| {
        table.number(norm.name(), |(_, field)| Some(field.norms.get(norm)))
    });
    (!fields.is_empty()).then(|| table.named(name))
}

/// The tables that hold what was computed.
pub fn data_tables(cases: &[Judged], timings: bool) -> Vec<Table> {
    let rows_of = |errors: bool| -> Vec<&Row> {
        cases
            .iter()
            .filter(|case| case.orders().is_some() == errors)
            .flat_map(|case| case.rows.iter().copied())
            .collect()
    };
    let (errors, measurements) = (rows_of(true), rows_of(false));
    let mut tables = vec![rows_table(&errors, "error").named("errors.csv")];
    if !measurements.is_empty() {
        tables.push(rows_table(&measurements, "value").named("measurements.csv"));
    }
    let probes: Vec<&Row> = cases.iter().flat_map(|case| case.probes.iter().copied()).collect();
    if cases.iter().any(|case| case.info.audit.is_some()) {
        tables.push(table_with(&probes, "error", PROBE_WORDS).named(AUDIT));
    }
    tables.extend(by_field(&errors, BY_FIELD).into_iter().chain(by_field(&measurements, MEASURED_BY_FIELD)));
    if timings {
        tables.push(
            Builder::new(&[errors, measurements].concat())
                .run(|row| row)
                .number("seconds", |row| Some(row.seconds))
                .named("timings.csv"),
        );
    }
    tables
}

/// Those tables as CSV, and the errors as Parquet too.
pub fn data_files(cases: &[Judged], timings: bool) -> Result<Vec<File>> {
    let tables = data_tables(cases, timings);
    tables.iter().map(Table::csv).chain(tables.first().map(Table::parquet)).collect()
}

/// Adds the columns of `orders.csv`, for the case that `of` finds in each item.
fn with_orders<'a, I>(table: Builder<'a, I>, of: impl Fn(&I) -> &Judged<'a> + Copy) -> Builder<'a, I> {
    table
        .text("case", |item| &of(item).info.name)
        .text("scheme", |item| &of(item).info.scheme)
        .number("uniform_order", |item| of(item).uniform_order())
        .number("worst_order", |item| Some(of(item).orders()?.worst()?.order))
        .number("worst_epsilon", |item| of(item).orders()?.worst()?.epsilon)
        .text("verdict", |item| of(item).verdict_name())
        .count("nominal_order", |item| of(item).info.nominal_order.map(|order| order as u64))
        .number("nonstiff_order", |item| of(item).orders_at_ends()[0])
        .number("stiff_order", |item| of(item).orders_at_ends()[1])
        .text("expectation", |item| of(item).expectation())
        .text("note", |item| &of(item).note)
        .text("cautions", |item| of(item).cautions.join(" | "))
        .number("epsilon_from", |item| Some(of(item).epsilons()?.low))
        .number("epsilon_to", |item| Some(of(item).epsilons()?.high))
        .number("fitted_order", |item| of(item).fitted_order())
        .number("order_in_time", |item| of(item).order_in_time())
        .count("computed_order", |item| of(item).info.computed_order.map(|order| order.judged as u64))
}

/// The columns of `orders.csv` for cases from several studies, behind columns that tell them apart.
pub fn labelled_orders<const N: usize>(file: &str, labels: [&str; N], cases: &[([&str; N], &Judged)]) -> Table {
    let table = (0..N).fold(Builder::new(cases), |table, k| table.text(labels[k], |(labels, _)| labels[k]));
    with_orders(table, |(_, case)| case).named(file)
}

/// The [`fit_tables`] as CSV.
pub fn fit_files(cases: &[Judged]) -> Result<Vec<File>> {
    fit_tables(cases).iter().map(Table::csv).collect()
}

/// The tables that hold what was fitted.
pub fn fit_tables(cases: &[Judged]) -> Vec<Table> {
    let orders = with_orders(Builder::new(cases), |case| case);
    let mut tables = vec![orders.named("orders.csv")];

    let fields: Vec<(&Judged, &FieldOrder)> =
        cases.iter().flat_map(|case| case.info.field_orders.iter().map(move |field| (case, field))).collect();
    if !fields.is_empty() {
        let table = Builder::new(&fields)
            .text("case", |(case, _)| &case.info.name)
            .text("scheme", |(case, _)| &case.info.scheme)
            .text("field", |(_, field)| &field.field)
            .number("uniform_order", |(_, field)| Some(field.order));
        tables.push(table.named("orders-by-field.csv"));
    }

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
            .number("coarsest_dt", |(_, curve)| Some(curve.window().first()?.true_dt()))
            .number("finest_dt", |(_, curve)| Some(curve.window().last()?.true_dt()))
            .count("left_out", |(_, curve)| Some((curve.rows.len() - curve.usable.len()) as u64));
        tables.push(table.named("orders-by-epsilon.csv"));
    }
    let trends: Vec<(&Judged, &Trend)> =
        cases.iter().flat_map(|case| case.trends().iter().map(move |trend| (case, trend))).collect();
    if !trends.is_empty() {
        let values =
            |trend: &Trend| trend.samples.iter().filter_map(|sample| sample.row.value).collect::<Vec<_>>().into_iter();
        let table = Builder::new(&trends)
            .text("case", |(case, _)| &case.info.name)
            .text("quantity", |(case, _)| case.info.measure.as_ref().map_or("", |measured| &measured.label))
            .text("against", |(case, _)| case.info.measure.as_ref().map_or("", |measured| measured.against.name()))
            .text("at", |(_, trend)| &trend.label)
            .number("slope", |(_, trend)| trend.slope)
            .number("least", |(_, trend)| values(trend).reduce(f64::min))
            .number("greatest", |(_, trend)| values(trend).reduce(f64::max));
        tables.push(table.named("slopes.csv"));
    }
    let fields: Vec<(&Judged, &Trend, &FieldTrend)> =
        trends.iter().flat_map(|&(case, trend)| trend.fields.iter().map(move |field| (case, trend, field))).collect();
    if !fields.is_empty() {
        let table = Builder::new(&fields)
            .text("case", |(case, ..)| &case.info.name)
            .text("at", |(_, trend, _)| &trend.label)
            .text("field", |(.., field)| &field.name)
            .number("slope", |(.., field)| field.slope);
        tables.push(table.named("slopes-by-field.csv"));
    }
    tables
}
