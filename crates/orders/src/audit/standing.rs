//! How an audited order stands to the slope of the study's own errors.

use super::inquiry::{Inquiry, Subject};
use super::reading::{Levels, Reading};
use crate::audited::Standing;
use crate::estimate::Estimate;
use crate::thresholds::{AGREES, JUMP, NEAR, SCATTER};

/// The order as it is reported, and its standing.
pub(super) fn beside_study(
    inquiry: &Inquiry,
    order: Estimate,
    levels: &Levels,
    is_slope_sound: bool,
) -> (Estimate, Standing) {
    if !(inquiry.scope.refines_space && inquiry.can_isolate_time()) {
        return match is_slope_sound && confirms_slope(inquiry, order) {
            true => (Estimate { value: inquiry.fitted, ..order }, Standing::Confirms),
            false => (order, Standing::Corrects),
        };
    } else if !is_space_slower(inquiry, order, levels) {
        return (order, Standing::InTime);
    }
    // At a shock, the error in time converges as slowly as that in x, though it may not yet be the largest.
    let tracks = (0..levels.rows[0].len()).filter_map(|place| levels.along(inquiry, Subject::Judged, place));
    let finest_order = |track: Reading| track.points.last_chunk().map(|[before, last]| before.order_to(last));
    let slowest = tracks.filter_map(finest_order).reduce(f64::min).filter(|&slow| slow < order.low - 2.0 * JUMP);
    (slowest.map_or(order, |slow| order.falling_from(slow)), Standing::InTimeAboveSpace)
}

/// Where order is lost, the slope depends on how near the listed values come to the peak, so it stands only if it is close.
fn confirms_slope(inquiry: &Inquiry, order: Estimate) -> bool {
    let is_worst_inside = !inquiry.scope.range.contains(&inquiry.parameter_of(inquiry.finest));
    let may_have_peak = inquiry.reaches_step() && (is_worst_inside || inquiry.nominal_order() != Some(order.low));
    match order.low == order.high {
        true => (order.low - inquiry.fitted).abs() <= if may_have_peak { SCATTER / 2.0 } else { AGREES },
        false => (order.value - inquiry.fitted).abs() <= SCATTER && order.span().contains(inquiry.fitted),
    }
}

/// Whether the study's slope is low because its error is mostly that in x.
fn is_space_slower(inquiry: &Inquiry, order: Estimate, levels: &Levels) -> bool {
    let Some([level, _]) = inquiry.orders.uniform.window().last_chunk() else { return false };
    let in_time = levels.rows.iter().flatten().filter(|row| row.level_key() == level.level_key());
    let in_time = in_time.filter_map(|row| row.value).reduce(f64::max);
    let least = if order.is_settled() { order.low } else { order.high - SCATTER };
    inquiry.fitted < least - AGREES && in_time.is_some_and(|in_time| Some(NEAR * in_time) < level.value)
}
