//! The uniform order of each field, by the rules that give that of their sum.

use super::inquiry::{Asking, Inquiry, Subject};
use super::prediction::{agrees, weigh};
use super::reading::Levels;
use super::short;
use crate::audited::FieldOrder;
use crate::estimate::{Course, Estimate};
use crate::fit::Orders;
use crate::results::CaseInfo;
use crate::row::Row;
use crate::thresholds::{AGREES, JUMP, SCATTER};
use imex_input::Result;

/// A single field has no order of its own.
fn names<'a>(rows: &[&'a Row]) -> impl Iterator<Item = &'a String> {
    let fields = rows.first().filter(|row| row.fields.len() > 1 && !rows.iter().any(|row| row.status.is_broken()));
    fields.into_iter().flat_map(|row| &row.fields).map(|field| &field.name)
}

/// Without an audit: the slope of the largest of each field's errors.
pub fn field_orders(info: &CaseInfo, rows: &[&Row]) -> Result<Vec<FieldOrder>> {
    let mut orders = Vec::new();
    for (name, norm) in names(rows).filter_map(|name| Some((name, info.norm?))) {
        let own: Vec<Row> = rows.iter().filter_map(|row| row.of_field(name, norm)).collect();
        let curve = Orders::fit(&Vec::from_iter(&own))?.uniform;
        orders.extend(
            curve.order.filter(|_| curve.is_conclusive()).map(|order| FieldOrder { field: name.clone(), order }),
        );
    }
    Ok(orders)
}

/// A field whose order is in doubt gets none.
pub(super) fn audited<'a>(inquiry: &'a Inquiry<'a>, of_sum: Estimate, levels: &Levels<'a>) -> Asking<Vec<FieldOrder>> {
    let mut orders = Vec::new();
    for name in names(inquiry.rows).filter(|_| of_sum.is_settled()) {
        // No part of a sum of errors falls more slowly than the sum.
        let is_possible = |&order: &f64| !inquiry.scope.judges_every_field || order > of_sum.low - JUMP;
        let order = of_field(inquiry, Subject::Field(name), of_sum, levels)?.filter(is_possible);
        orders.extend(order.map(|order| FieldOrder { field: name.clone(), order }));
    }
    Ok(orders)
}

fn of_field<'a>(
    inquiry: &'a Inquiry<'a>,
    field: Subject<'a>,
    of_sum: Estimate,
    levels: &Levels<'a>,
) -> Asking<Option<f64>> {
    let Some(largest) = levels.largest(inquiry, field) else { return Ok(None) };
    // No lower term can hide in a part of a sum of nominal order, nor in one that shows the sum's order. Others get short runs.
    let is_nominal = inquiry.nominal_order().is_some_and(|nominal| of_sum.value >= nominal - AGREES);
    let follows_sum = inquiry.scope.judges_every_field && (is_nominal || agrees(of_sum, largest.order));
    let term = if follows_sum { None } else { short::predict(inquiry, field, largest.finest(), largest.order.value)? };
    let seen = levels.lowest(inquiry, field).filter(|_| term.is_none() && !follows_sum).unwrap_or(largest);
    let is_coming_down =
        seen.order.course == Course::Falling && (0.0..1.0).contains(&(seen.order.value - of_sum.value));
    let order = match &term {
        Some(term) => term.weighed(inquiry, levels, &seen),
        // The error in x may hide that in time.
        None if inquiry.scope.refines_space && levels.steady.is_none() => {
            Estimate { value: seen.order.value.min(of_sum.value), ..of_sum }
        }
        None if follows_sum && (is_coming_down || agrees(of_sum, seen.order)) => weigh(of_sum, 0.0, seen.order),
        None => seen.order,
    };
    // A field gets no probes over the whole interval of its own, so its errors need only be near what is predicted.
    let predicted = term.map(|term| term.order).filter(Estimate::is_settled).into_iter().chain([of_sum]);
    let nearest = predicted.map(|predicted| predicted.value).find(|value| (order.value - value).abs() <= AGREES);
    let limit = Some(order.low).filter(|_| order.is_settled() && order.low == order.high).or(nearest);
    Ok(limit.map(|limit| if (order.value - limit).abs() <= SCATTER / 2.0 { order.value } else { limit }))
}
