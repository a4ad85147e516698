//! The verdicts and orders as tables of text, which every format then sets in its own way.

use crate::table::Table;
use imex_input::Span;
use imex_input::text::{order, short};
use imex_orders::fit::Curve;
use imex_orders::results::{Against, CaseInfo, Measured, Provenance};
use imex_orders::row::{Row, Status};
use imex_orders::trend::Trend;
use imex_orders::verdict::{Judged, worded};
use std::collections::HashSet;

/// The start of one column's name, and the name of another.
pub(crate) const RANGE_OF: &str = "range of ";
pub(crate) const BY_FIELD: &str = "by field";

fn epsilons(case: &Judged) -> String {
    span(case.epsilons().into_iter().flat_map(Span::ends), short)
}

/// Each caution once, with the cases that have it.
pub fn cautions(cases: &[Judged]) -> Vec<String> {
    let mut seen = HashSet::new();
    let line = |caution: &String| {
        let names = cases.iter().filter(|case| case.cautions.contains(caution)).map(|case| case.info.name.as_str());
        let names: Vec<&str> = names.collect();
        let whom = if names.len() > 2 && names.len() == cases.len() { "all cases".into() } else { names.join(", ") };
        format!("caution for {whom}: {caution}")
    };
    cases.iter().flat_map(|case| &case.cautions).filter(|caution| seen.insert(*caution)).map(line).collect()
}

/// Those that are no caution too.
pub fn warnings<'a>(provenance: &'a Provenance, cases: &'a [Judged]) -> impl Iterator<Item = &'a String> {
    provenance.warnings.iter().filter(|warning| !cases.iter().any(|case| case.cautions.contains(warning)))
}

/// A table of orders, and one of measured quantities, as far as there are such cases.
pub fn tables(cases: &[Judged]) -> Vec<Table> {
    let judgement = |case: &Judged| [case.expectation(), case.verdict_name().into(), case.note.clone()];
    let fitted = cases.iter().filter_map(|case| {
        let (orders, nominal) = (case.orders()?, case.info.nominal_order.map(|order| order.to_string()));
        let worst = orders.worst();
        let is_in_time = case.order_in_time().is_some_and(|in_time| Some(in_time) == case.judged_order());
        let numbers = [
            nominal.unwrap_or_default(),
            epsilons(case),
            order(case.judged_order()),
            order(case.order_in_time().filter(|_| !is_in_time)),
            order(case.uniform_order().filter(|_| is_in_time)),
            case.info.computed_order.map(|order| order.judged.to_string()).unwrap_or_default(),
            Vec::from_iter(
                case.info.field_orders.iter().map(|own| format!("{} {}", own.field, order(Some(own.order)))),
            )
            .join(", "),
            order(worst.map(|worst| worst.order)),
            worst.and_then(|worst| worst.epsilon).map(short).unwrap_or_default(),
        ];
        Some([case.info.name.clone()].into_iter().chain(numbers).chain(judgement(case)).collect())
    });
    let measured = cases.iter().filter_map(|case| {
        let Measured { label: quantity, against } = case.info.measure.as_ref()?;
        let sloped = case.info.expectation.as_ref().is_none_or(|expectation| expectation.slope_range().is_some());
        let slopes =
            span(case.trends().iter().filter_map(|trend| trend.slope).filter(|_| sloped), |slope| order(Some(slope)));
        let facts = [
            quantity.clone(),
            case.info.stiffness.clone().filter(|_| *against == Against::Epsilon).unwrap_or(against.name().into()),
            epsilons(case),
            slopes,
            span(case.rows.iter().filter_map(|row| row.value), short),
        ];
        Some([case.info.name.clone()].into_iter().chain(facts).chain(judgement(case)).collect())
    });
    let range = worded(&format!("{RANGE_OF}ε"), cases);
    let is_in_space = cases.iter().all(|case| case.info.is_in_space || case.orders().is_none());
    let tables = [
        Table::new(
            [
                "case",
                "nominal",
                &range,
                if is_in_space { "order in space" } else { "uniform order" },
                "in time",
                "with x",
                "computed",
                BY_FIELD,
                "worst order",
                &worded("at ε", cases),
                "expected",
                "verdict",
                "note",
            ],
            fitted.collect(),
        ),
        Table::new(
            ["case", "quantity", "against", &range, "slope", "values", "expected", "verdict", "note"],
            measured.collect(),
        ),
    ];
    tables.into_iter().filter(|table| !table.rows.is_empty()).map(Table::trimmed).collect()
}

/// For each distance that is known field by field, its values with their local slopes, and the fitted slopes.
pub fn by_field(cases: &[Judged]) -> Vec<Table> {
    let table = |case: &Judged, trend: &Trend| {
        let Measured { label, against } = case.info.measure.as_ref().filter(|_| !trend.fields.is_empty())?;
        let names = trend.fields.iter().flat_map(|field| [format!("Δ{}", field.name), "slope".into()]);
        // The distance falls down the table, and each slope stands beside the later of its two rows.
        let falls = matches!(against, Against::Epsilon | Against::Dt);
        let row = |k: usize| {
            let cells = trend.fields.iter().flat_map(|field| {
                let value =
                    field.rows[k].value.map_or(field.rows[k].status.name().into(), |value| format!("{value:.3e}"));
                let slope = field.local_slopes.get(k + usize::from(falls)).copied().flatten();
                [value, slope.map(|slope| order(Some(slope))).unwrap_or_default()]
            });
            Vec::from_iter([short(trend.samples[k].x)].into_iter().chain(cells))
        };
        let count = trend.samples.len();
        let mut rows = Vec::from_iter((0..count).map(|k| row(if falls { count - 1 - k } else { k })));
        let fitted = trend
            .fields
            .iter()
            .flat_map(|field| [String::new(), field.slope.map(|slope| order(Some(slope))).unwrap_or_default()]);
        rows.extend(
            (count > 2 && trend.fields.iter().any(|field| field.slope.is_some()))
                .then(|| ["fit".into()].into_iter().chain(fitted).collect()),
        );
        let title = format!("{}, {}: {} {label}, by field", case.info.name, trend.label, case.info.norm?.symbol());
        Some(Table {
            title,
            ..Table::new([case.info.worded(against.symbol())].into_iter().chain(names), rows).trimmed()
        })
    };
    cases.iter().flat_map(|case| case.trends().iter().filter_map(move |trend| table(case, trend))).collect()
}

/// "least to greatest", or the one value.
fn span(values: impl Iterator<Item = f64>, show: impl Fn(f64) -> String) -> String {
    match Span::around(values).map(|span| (show(span.low), show(span.high))) {
        Some((low, high)) if low != high => format!("{low} to {high}"),
        ends => ends.unwrap_or_default().0,
    }
}

/// The levels of a case under its name, and the order at each ε if there are several.
pub fn details(case: &Judged) -> Vec<Table> {
    let Some(orders) = case.orders() else { return Vec::new() };
    let of_levels = Table { title: case.info.name.clone(), ..levels(&orders.uniform, case.info) };
    let of_epsilons = || Table {
        title: format!("{}, at each {}", case.info.name, case.info.symbol()),
        ..by_epsilon(&orders.by_epsilon, case.info)
    };
    [of_levels].into_iter().chain((orders.by_epsilon.len() > 1).then(of_epsilons)).collect()
}

/// The tables of orders with their notes and cautions, for a terminal.
pub fn closing(title: &str, cases: &[Judged]) -> String {
    let plain = |mut table: Table| {
        // Notes are long, and follow the table.
        table.header.pop_if(|name| *name == "note");
        table.plain()
    };
    let tables = tables(cases).into_iter().chain(by_field(cases)).map(plain);
    let notes =
        cases.iter().filter(|case| !case.note.is_empty()).map(|case| format!("{}: {}", case.info.name, case.note));
    Vec::from_iter([title.to_owned()].into_iter().chain(tables).chain(notes).chain(cautions(cases))).join("\n")
}

/// Each level of a curve, with its local order and its part in the fit.
pub fn levels(curve: &Curve, info: &CaseInfo) -> Table {
    let (locals, usable) = (curve.local_orders(), curve.usable.len());
    let row = |&row: &&Row| {
        // Its place among the usable rows, which are sorted.
        let place = Some(curve.usable.partition_point(|other| other.dt > row.dt))
            .filter(|&at| at < usable && std::ptr::eq(curve.usable[at], row));
        let part = match row.status {
            Status::Ok if place.is_some_and(|at| at + curve.window().len() >= usable) => "in the window".into(),
            Status::Ok if place.is_some() => "coarser than the window".into(),
            Status::Ok => info.worded("left out: some ε lack this level"),
            status => format!("left out: {}", status.name()),
        };
        let local = place.and_then(|at| at.checked_sub(1)).map(|before| locals[before].order);
        let error = row.value.map(|error| format!("{error:.4e}")).unwrap_or_default();
        vec![
            row.steps.or(row.cells).map(|count| count.to_string()).unwrap_or_default(),
            format!("{:.4e}", row.dt),
            error,
            row.epsilon.map(short).unwrap_or_default(),
            order(local),
            part,
        ]
    };
    let [count, step] = if info.is_in_space { ["cells", "1/cells"] } else { ["steps", "step"] };
    Table::new([count, step, "error", &info.worded("at ε"), "local order", "fit"], curve.rows.iter().map(row).collect())
        .trimmed()
}

/// The order at each ε of one case.
pub fn by_epsilon(curves: &[Curve], info: &CaseInfo) -> Table {
    let row = |curve: &Curve| {
        let locals: Vec<String> = curve.local_orders().iter().map(|local| order(Some(local.order))).collect();
        let left_out: Vec<String> = curve
            .rows
            .iter()
            .filter(|row| row.status != Status::Ok)
            .map(|row| format!("{} ({})", short(row.dt), row.status.name()))
            .collect();
        let window = span(curve.window().iter().map(|row| row.dt), short);
        vec![
            curve.epsilon().map(short).unwrap_or_default(),
            order(curve.order),
            locals.join(", "),
            window,
            left_out.join(", "),
        ]
    };
    Table::new([info.symbol(), "order", "local orders", "window", "left out"], curves.iter().map(row).collect())
        .trimmed()
}

/// The probes of one case, and what each showed.
pub(crate) fn probes(probes: &[&Row], info: &CaseInfo) -> Table {
    let row = |probe: &&Row| {
        let count = |count: Option<u64>| count.map(|count| count.to_string()).unwrap_or_default();
        let (epsilon, error) = (probe.epsilon.map(short), probe.value.map(short));
        let (grid, error) = (count(probe.cells.or(probe.modes)), error.unwrap_or(probe.status.name().into()));
        let place = [epsilon.unwrap_or_default(), count(probe.steps), short(probe.dt), grid];
        [probe.origin.name().into()].into_iter().chain(place).chain([error, probe.short_note()]).collect()
    };
    let header = vec!["probe", info.symbol(), "steps", "step", "grid", "error", "showed"];
    Table::new(header, probes.iter().map(row).collect()).trimmed()
}
