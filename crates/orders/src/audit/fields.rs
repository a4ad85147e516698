//! The uniform order of each field.

use super::inquiry::{AGREES, Asking, Inquiry};
use super::short::{self, Lowest};
use super::whole::Refined;
use crate::audited::{Course, Estimate, FieldOrder};
use crate::fit::Curve;
use crate::results::CaseInfo;
use crate::row::Row;
use imex_input::Result;

/// The uniform order of each field, by the largest of its errors at each level. A single field has none of its own.
pub fn field_orders(info: &CaseInfo, rows: &[&Row]) -> Result<Vec<FieldOrder>> {
    let is_sound = !rows.iter().any(|row| row.status.is_broken());
    let Some((fields, norm)) =
        rows.first().map(|row| &row.fields).zip(info.norm).filter(|(fields, _)| is_sound && fields.len() > 1)
    else {
        return Ok(Vec::new());
    };
    let mut orders = Vec::new();
    for name in fields.iter().map(|field| &field.name) {
        let own: Vec<Row> = rows.iter().filter_map(|row| row.of_field(name, norm)).collect();
        let curve = Curve::largest_of(&Vec::from_iter(&own))?;
        let order = curve.order.filter(|_| curve.is_conclusive());
        orders.extend(order.map(|order| FieldOrder { field: name.clone(), order }));
    }
    Ok(orders)
}

/// The same, corrected by short runs. The fields get runs of their own only where their orders may differ.
/// While the order of the whole error is in doubt, none is given.
///
/// `order` and `lowest` are those of the whole error.
pub(super) fn audited(
    inquiry: &Inquiry,
    order: Option<Estimate>,
    lowest: Option<Lowest>,
    refined: Option<&Refined>,
) -> Asking<Vec<FieldOrder>> {
    if order.is_some_and(|order| order.course != Course::Settled) {
        return Ok(Vec::new());
    }
    let rows = refined.map_or(inquiry.rows, |refined| &refined.rows);
    let sound = Vec::from_iter(rows.iter().copied().filter(|row| !row.status.is_broken()));
    let mut orders = field_orders(inquiry.info, &sound)?;
    let of_waves = refined.filter(|_| inquiry.scope.has_fast_waves).map_or(&[][..], |refined| &refined.hidden);
    for along in field_orders(inquiry.info, of_waves)? {
        orders.iter_mut().filter(|own| own.field == along.field).for_each(|own| own.order = own.order.min(along.order));
    }
    let nominal = inquiry.nominal_order().unwrap_or(f64::INFINITY);
    let reaches = |bar: f64| order.is_some_and(|order| order.value >= bar - AGREES);
    // Something that happens later in the interval may have lowered the order, and short runs know nothing of that.
    let are_short_runs_telling = lowest.is_some_and(|lowest| reaches(lowest.order().min(nominal)));
    let of_sum = order.filter(|_| inquiry.scope.judges_every_field).map_or(f64::NEG_INFINITY, |order| order.value);
    for FieldOrder { field, order } in &mut orders {
        let are_alike = reaches(nominal) && inquiry.scope.judges_every_field;
        let Some(own) = (if are_alike { lowest } else { short::lowest_term(inquiry, Some(field))? }) else { continue };
        let is_bound = matches!(own, Lowest::Term(_)) || inquiry.scope.refines_space;
        if is_bound && *order > own.order() + AGREES {
            *order = own.order();
        } else if are_short_runs_telling && *order < own.order().min(nominal) - AGREES {
            *order = own.order().min(nominal);
        }
    }
    // No part of a sum of errors falls more slowly than the sum.
    orders.iter_mut().filter(|own| own.order < of_sum - AGREES).for_each(|own| own.order = of_sum);
    Ok(orders)
}
