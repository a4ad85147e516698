//! Cases ranked by their uniform order, and schemes ranked with their cases side by side.

use super::chart::{Axis, Look, Panel, Panels, Scale, point};
use super::ticks::typeset;
use imex_input::lists::distinct;
use imex_input::text::order;
use imex_orders::fit::Orders;
use imex_orders::verdict::{Judged, worded};
use std::cmp::Reverse;
use std::collections::HashSet;

const VARIANTS_PER_PAGE: usize = 4;
const NO_VALUE: &str = "–";
/// The second line of the heading over a pair of orders.
const PAIR: &str = "all / conserved";

fn is_sound(case: &Judged) -> bool {
    !case.rows.iter().any(|row| row.status.is_broken())
}

/// A case with a broken run has no uniform order to be ranked by.
fn uniform(case: &Judged) -> Option<f64> {
    case.judged_order().filter(|_| is_sound(case))
}

/// The highest order first, in units of `step`.
fn rank(case: &Judged, step: f64) -> Reverse<Option<i64>> {
    Reverse(uniform(case).map(|order| (order / step).round() as i64))
}

fn shown(value: Option<f64>) -> String {
    value.map_or(NO_VALUE.into(), |value| order(Some(value)).replace("-0.00", "0.00").replace('-', "−"))
}

fn nominal(case: &Judged) -> Option<f64> {
    case.info.nominal_order.map(|order| order as f64)
}

fn whole(order: Option<usize>) -> String {
    order.map_or(NO_VALUE.into(), |order| order.to_string())
}

fn computed(case: &Judged) -> String {
    case.info.computed_order.map_or(NO_VALUE.into(), |order| format!("{} / {}", order.judged, order.conserved))
}

fn measured(case: &Judged) -> String {
    if let Some(row) = case.rows.iter().find(|row| row.status.is_broken()) {
        return row.status.name().into();
    }
    format!("{} / {}", shown(uniform(case)), shown(case.conserved_order()))
}

/// A panel with this table beside it, without the columns that hold no value. Both leagues have the measured orders in the
/// fourth column.
fn panel_of(header: Vec<String>, rows: Vec<Vec<String>>) -> Panel {
    let is_kept = Vec::from_iter((0..header.len()).map(|k| k == 0 || rows.iter().any(|row| row[k] != NO_VALUE)));
    let kept =
        |row: Vec<String>| row.into_iter().zip(&is_kept).filter(|(_, kept)| **kept).map(|(cell, _)| cell).collect();
    let cells = [header].into_iter().chain(rows).map(kept).collect();
    let main = is_kept[..3].iter().filter(|kept| **kept).count();
    Panel::new(
        "",
        Axis::new("order", Scale::Linear).holding(vec![0.0, 1.0]),
        Axis::new("", Scale::Rows { cells, main }),
    )
}

/// A mark in each row that has a value, `shift` rows off its middle.
fn mark(panel: &mut Panel, label: &str, look: Look, shift: f64, values: impl Iterator<Item = Option<f64>>) {
    let points = values.enumerate().filter_map(|(row, value)| Some(point(value?, row as f64 + shift)));
    panel.add(label, look, points.collect());
}

pub(super) fn ranking(cases: &[&Judged], rows_per_page: usize) -> Panels {
    let mut ranked: Vec<(&Judged, &Orders)> = cases.iter().filter_map(|&case| Some((case, case.orders()?))).collect();
    ranked.sort_by_key(|(case, _)| rank(case, 0.01));
    let named = |text: &str| worded(text, cases.iter().copied());
    let page = |ranked: &[(&Judged, &Orders)]| {
        let pairs = ["computed, no layer", "measured"].map(|name| format!("{name}\n{PAIR}"));
        let header =
            ["", "nominal", &pairs[0], &pairs[1], "non-\nstiff", "stiff", "worst", &named("at ε")].map(String::from);
        let row = |(case, orders): &(&Judged, &Orders)| {
            let [non_stiff, stiff] = case.orders_at_ends().map(shown);
            let worst = orders.worst();
            vec![
                case.info.name.clone(),
                whole(case.info.nominal_order),
                computed(case),
                measured(case),
                non_stiff,
                stiff,
                shown(worst.map(|worst| worst.order)),
                worst.and_then(|worst| worst.epsilon).map_or(NO_VALUE.into(), |epsilon| typeset(epsilon, 1)),
            ]
        };
        let mut panel = panel_of(header.into(), ranked.iter().map(row).collect());
        mark(&mut panel, "uniform order", Look::Bar, 0.0, ranked.iter().map(|(case, _)| uniform(case)));
        mark(&mut panel, "nominal order", Look::Stroke, 0.0, ranked.iter().map(|(case, _)| nominal(case)));
        let worst = ranked.iter().map(|(_, orders)| orders.worst().map(|worst| worst.order));
        mark(&mut panel, &named("worst order at one ε"), Look::Open(1), 0.0, worst);
        panel
    };
    let caption = "The cases ranked by uniform order. Each pair is that of all the fields that count, and of the conserved \
                   ones. The computed pair follows from the coefficients, for data with no initial layer. Non-stiff and \
                   stiff are the orders at the two ends of the range of ε.";
    Panels { caption, panels: ranked.chunks(rows_per_page).map(page).collect() }
}

/// The row and the column of a case: the two parts of a name such as `BDF4: at equilibrium`, or else its scheme and its name.
fn place<'a>(case: &Judged<'a>) -> (&'a str, &'a str) {
    case.info.name.rsplit_once(": ").unwrap_or((&case.info.scheme, &case.info.name))
}

/// A row for each scheme, and a column for each variant of the problem. The first variant ranks the rows.
pub(super) fn by_scheme(cases: &[&Judged], rows_per_page: usize) -> Panels {
    let variants = distinct(cases.iter().map(|case| place(case).1));
    let page = |variants: &[&str], rows: &[(&str, &Judged)]| {
        let case = |scheme: &str, variant: &str| cases.iter().find(|case| place(case) == (scheme, variant));
        let pairs = ["computed"].iter().chain(variants).map(|name| format!("{}\n{PAIR}", name.replace('\n', " ")));
        let row = |(scheme, first): &(&str, &Judged)| {
            let orders =
                variants.iter().map(|variant| case(scheme, variant).map_or(NO_VALUE.into(), |case| measured(case)));
            [(*scheme).into(), whole(first.info.nominal_order), computed(first)].into_iter().chain(orders).collect()
        };
        let header = ["", "nominal"].map(String::from).into_iter().chain(pairs).collect();
        let mut panel = panel_of(header, rows.iter().map(row).collect());
        for (index, variant) in variants.iter().enumerate() {
            let orders = rows.iter().map(|(scheme, _)| uniform(case(scheme, variant)?));
            // Marks at the same order must not hide each other.
            let shift = (index as f64 - variants.len() as f64 / 2.0) * 0.7 / (variants.len() as f64 - 1.0).max(1.0);
            let (look, shift) = if index == 0 { (Look::Bar, 0.0) } else { (Look::Open(index), shift) };
            mark(&mut panel, variant, look, shift, orders);
        }
        mark(&mut panel, "nominal order", Look::Stroke, 0.0, rows.iter().map(|(_, first)| nominal(first)));
        panel
    };
    let pages = |variants: &[&str]| {
        let mut shown = Vec::from_iter(cases.iter().copied().filter(|case| variants.contains(&place(case).1)));
        shown.sort_by_key(|case| (variants.iter().position(|variant| *variant == place(case).1), rank(case, 0.25)));
        let mut seen = HashSet::new();
        let rows = Vec::from_iter(shown.iter().map(|&case| (place(case).0, case)).filter(|row| seen.insert(row.0)));
        Vec::from_iter(rows.chunks(rows_per_page).map(|rows| page(variants, rows)))
    };
    let caption = "The uniform order of each scheme in each of its cases. Each pair is that of all the fields that count, \
                   and of the conserved ones. The computed pair follows from the coefficients, for data with no initial layer.";
    Panels { caption, panels: variants.chunks(VARIANTS_PER_PAGE).flat_map(pages).collect() }
}
