//! Results of the first releases keep their verdicts. This gives the interval that their rules stand for.

use crate::estimate::{Course, Estimate};
use crate::fit::Curve;
use imex_input::Span;

/// They took ε for the relaxation time, but allowed that the equations relax this many times more slowly.
pub(super) const SLOWEST_RELAXATION: f64 = 10.0;

fn point(order: f64) -> Span {
    Span { low: order, high: order }
}

/// The fitted slope stood for the order, unless the local orders were far below the range or climbing into it.
pub(super) fn of_table(curve: &Curve, range: Span) -> Option<Span> {
    let (fitted, finest, change) = (curve.order?, curve.finest_local_order()?, curve.last_change()?);
    Some(match () {
        _ if range.contains(fitted) && finest < range.low - 0.4 => Span { low: finest, high: fitted },
        _ if fitted < range.low && change > 0.03 => Span { low: fitted, high: fitted.max(finest + change) },
        _ => point(fitted),
    })
}

/// Any order that a settled estimate held would do, and one that wandered gave way to a slope that passed.
pub(super) fn of_audit(estimate: &Estimate, range: Span, slope_passes: bool) -> Span {
    match estimate.course {
        Course::Settled => point(range.low.max(estimate.low).min(estimate.high)),
        Course::Unsettled if slope_passes && range.contains(estimate.value) => point(estimate.value),
        _ => estimate.span(),
    }
}
