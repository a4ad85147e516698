//! The lowest power of Δt in the error, from a few very small steps with ε near Δt.
//!
//! At a fixed ε/Δt the error after N steps is a sum of terms (a + b·N)·Δt^s. A term in a keeps its order s over a whole
//! interval, and one in b, which piles up, loses one. So the order is the slope in Δt less the slope in N. Few steps cost
//! little, so Δt can be made as small as round-off allows, where the lowest power stands out whatever its coefficient.
//!
//! Three things look like such a term and are none. The initial layer fades as N grows. Noise does not fall with Δt.
//! And data that the grid holds slightly off equilibrium gives a term that shrinks on a finer grid.

mod descent;
mod ladder;

use super::inquiry::{AGREES, Asking, Inquiry};
use crate::audited::{Course, Estimate, whole_number};
use crate::probe::{Probe, Yardstick};
use descent::Outcome;
pub(super) use descent::{Lowest, Term};
use ladder::{HIGH_ORDER, Ladder};

/// The steps and Δt/ε of each attempt. A later one outlasts a layer that is 16 times as long.
/// Δt/ε is no simple fraction, at which the coefficient of a term might vanish.
const ATTEMPTS: [(usize, f64); 3] = [(32, 1.3), (128, 5.2), (512, 20.8)];
/// A term in a conserved field piles up like the ordinary error, and so stands out only where its coefficient is
/// largest. If the equations relax much faster than in the time ε, that is here.
const FOR_FAST_RELAXATION: (usize, f64) = (128, 0.16);
/// The Δt/ε at which the layer is measured. The second is for equations that relax much faster than in the time ε.
const LAYER_STIFFNESSES: [f64; 2] = [1.3, 0.16];
/// A layer of size a leaves about a·Δt in the slow unknowns, and surely more than this share of that.
const LEAST_TRACE: f64 = 1e-3;

/// `None` if short runs cannot be made, or show nothing.
pub(super) fn lowest_term(inquiry: &Inquiry, field: Option<&str>) -> Asking<Option<Lowest>> {
    if !(inquiry.scope.can_stop_early && inquiry.reaches_step()) {
        return Ok(None);
    }
    let lowest = lasting_term(inquiry, field)?;
    let is_open = !matches!(lowest, Some(Lowest::Term(term)) if term.order.course == Course::Settled);
    let (steps, stiffness) = FOR_FAST_RELAXATION;
    if is_open
        && (field.is_some() || !inquiry.scope.judges_every_field)
        && let Outcome::Found(found @ Lowest::Term(term)) =
            Ladder::new(inquiry, field, steps, stiffness).descend_undisturbed()?
        && term.order.course == Course::Settled
    {
        return Ok(Some(found));
    }
    if is_open && inquiry.nominal_order() >= Some(HIGH_ORDER) && inquiry.scope.steps_through_layer {
        for stiffness in LAYER_STIFFNESSES {
            if let Some(trace) = trace_of_layer(inquiry, stiffness)? {
                let is_left = !has_left_no_trace(inquiry, &trace, stiffness)?;
                return Ok(if is_left { Some(Lowest::Term(trace)) } else { lowest });
            }
        }
    }
    Ok(lowest)
}

/// The term that an initial layer must leave, if it is too small for the short runs to have seen it.
///
/// The first step of a multistep scheme straddles the layer, and so errs by its size, a power ε^m. That error fades, but
/// not before it has fed the slow unknowns for a few steps, which leaves a term of order m + 1 (Hu and Shu, 2019,
/// section 5.2). The layer is a whole order larger than this trace, and so can be measured where the trace cannot.
fn trace_of_layer(inquiry: &Inquiry, stiffness: f64) -> Asking<Option<Term>> {
    let scope = inquiry.scope;
    let mut first_step =
        Ladder { takes_all_fields: true, ..Ladder::new(inquiry, None, scope.starting_steps + 1, stiffness) };
    let (level, slope) = loop {
        let Some((level, slope)) = size_of_layer(&first_step)? else { return Ok(None) };
        if !first_step.is_of_grid(level)? {
            break (level, slope);
        } else if first_step.grid + 1 >= scope.last_grid {
            return Ok(None);
        }
        first_step.grid = (first_step.grid + 2).min(scope.last_grid - 1);
    };
    let power = slope.round();
    if (slope - power).abs() > 2.0 * AGREES {
        return Ok(None);
    }
    let dt = scope.dt(level);
    let coefficient = first_step.error(level)?.unwrap_or(0.0) / dt.powf(power) / scope.duration;
    let order = Estimate { value: slope + 1.0, low: power + 1.0, high: first_step.expected(), course: Course::Implied };
    Ok(Some(Term { order, coefficient }))
}

/// A level and the slope there, if the first step errs by a power of Δt whose trace would lower the order.
fn size_of_layer(first_step: &Ladder) -> Asking<Option<(usize, f64)>> {
    let lowers_order = |slope: f64| slope.round() + 1.5 <= first_step.expected();
    let Some((mut level, mut slope)) = first_step.first_slope()? else { return Ok(None) };
    while whole_number(slope).is_none() || !lowers_order(slope) {
        let Some(next) = first_step.next_slope(level)? else { break };
        (level, slope) = next;
    }
    Ok(lowers_order(slope).then_some((level, slope)))
}

/// With no slow unknown there is no trace, and the error at the end of the interval then lies far below it.
fn has_left_no_trace(inquiry: &Inquiry, trace: &Term, stiffness: f64) -> Asking<bool> {
    let (scope, level) = (inquiry.scope, inquiry.finest_level());
    let epsilon = inquiry.probe_epsilon(scope.dt(level) / stiffness);
    let grid = if scope.refines_space { level } else { 0 };
    let probe = Probe::Whole { epsilon, level, grid, yardstick: Yardstick::HalfStep };
    let at_end = inquiry.ask(probe)?;
    let least = LEAST_TRACE * trace.coefficient * at_end.dt.powf(trace.order.low);
    let is_gone = at_end.value.is_some_and(|error| error.max(at_end.floor.unwrap_or(0.0)) < least);
    inquiry
        .showed(probe, format!("the initial layer {} a trace", if is_gone { "has not left" } else { "may have left" }));
    Ok(is_gone)
}

/// Takes more steps for as long as what is seen may be the layer itself.
fn lasting_term(inquiry: &Inquiry, field: Option<&str>) -> Asking<Option<Lowest>> {
    let (mut unconfirmed, mut fading): (Option<Term>, Option<f64>) = (None, None);
    for (steps, stiffness) in ATTEMPTS {
        match (Ladder { fading_before: fading, ..Ladder::new(inquiry, field, steps, stiffness) })
            .descend_undisturbed()?
        {
            Outcome::Found(lowest) => return Ok(Some(lowest)),
            Outcome::Doubtful(term) => unconfirmed = Some(term),
            Outcome::Fading(slope) => fading = Some(slope),
            _ => break,
        }
    }
    Ok(unconfirmed.map(Lowest::Term))
}
