//! The uniform order of each field, by the rules that give that of their sum.

use super::inquiry::{Asking, Inquiry, Subject};
use super::prediction::agrees;
use super::reading::Levels;
use super::short;
use crate::audited::FieldOrder;
use crate::estimate::{Course, Estimate};
use crate::fit::Orders;
use crate::results::CaseInfo;
use crate::row::Row;
use crate::thresholds::{AGREES, JUMP};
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

/// A field whose order is in doubt gets none. The fields get short runs of their own only where their orders may differ.
pub(super) fn audited<'a>(inquiry: &'a Inquiry<'a>, of_sum: Estimate, levels: &Levels<'a>) -> Asking<Vec<FieldOrder>> {
    let is_sum_of_all = inquiry.scope.judges_every_field;
    let are_alike = is_sum_of_all && inquiry.nominal_order().is_some_and(|nominal| of_sum.value >= nominal - AGREES);
    let mut orders = Vec::new();
    for name in names(inquiry.rows).filter(|_| of_sum.is_settled()) {
        let subject = Subject::Field(name);
        let Some(largest) = levels.largest(inquiry, subject) else { continue };
        // No lower term can hide in a part of the sum that already shows the sum's order.
        let are_alike = are_alike || (is_sum_of_all && agrees(of_sum, largest.order));
        let prediction =
            if are_alike { None } else { short::predict(inquiry, subject, largest.finest(), largest.order.value)? };
        let seen = levels.lowest(inquiry, subject).filter(|_| prediction.is_none() && !are_alike).unwrap_or(largest);
        let order = match prediction {
            Some(prediction) => prediction.weighed(&seen),
            // The error in x may hide that in time.
            None if inquiry.scope.refines_space && levels.steady.is_none() => {
                Estimate { value: seen.order.value.min(of_sum.value), ..of_sum }
            }
            // Like the sum, it is on its way down to the nominal order.
            None if are_alike
                && seen.order.course == Course::Falling
                && (0.0..1.0).contains(&(seen.order.value - of_sum.value)) =>
            {
                of_sum
            }
            None => seen.order,
        };
        // No part of a sum of errors falls more slowly than the sum.
        let is_possible = !is_sum_of_all || order.value > of_sum.low - JUMP;
        let is_clear = (order.is_settled() && order.low == order.high) || (order.value - of_sum.value).abs() <= AGREES;
        orders.extend((is_possible && is_clear).then(|| FieldOrder { field: name.clone(), order: order.value }));
    }
    Ok(orders)
}
