//! Errors that converge, and then level off far above round-off.

use crate::fit::Curve;

/// Errors are levelling off if their finest local order is under this, and has at least halved.
const LEVELLING: f64 = 0.5;
/// A floor changes a local order by about a tenth where the errors are this many times as large.
const CLEAR_OF_IT: f64 = 10.0;

/// The level at which the errors end, and their order before it.
pub(crate) struct Floor {
    pub(crate) level: f64,
    pub(crate) order: f64,
}

impl Curve<'_> {
    pub(crate) fn floor(&self) -> Option<Floor> {
        let locals = self.local_orders();
        let [before, last] = locals.last_chunk()?;
        let [previous, lowest] = [last.coarse.value?, last.fine.value?];
        // The floor can only lower a local order, so of the last two that are clear of it the higher is the better.
        let clear = locals.iter().rev().filter(|local| local.fine.value > Some(CLEAR_OF_IT * lowest));
        let order = clear.take(2).map(|local| local.order).reduce(f64::max).or(Some(before.order))?;
        let levels_off = last.order.abs() < LEVELLING.min(0.5 * order) && last.order < (0.5 * before.order).max(0.1);
        // What still falls from one level to the next does so with that order.
        let level = lowest - (previous - lowest).max(0.0) / ((last.coarse.dt / last.fine.dt).powf(order) - 1.0);
        (levels_off && order > LEVELLING).then_some(Floor { level, order })
    }
}
