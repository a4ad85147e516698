//! Telling the reader what the audit has found.

use super::inquiry::{AGREES, Inquiry};
use super::short::{Lowest, Term};
use super::whole::Refined;
use crate::audited::{Course, Estimate, Standing};
use imex_input::text::{short, significant};

/// Says where the order comes from, if it is not the slope of the study's errors, and whether it is still in doubt.
pub(super) fn explain(
    inquiry: &Inquiry,
    order: Estimate,
    standing: Standing,
    lowest: Option<Lowest>,
    refined: Option<&Refined>,
) {
    let (fitted, value) = (inquiry.fitted, order.value);
    let seen = refined.map_or(fitted, |refined| refined.order.value);
    let finest = refined.map_or(inquiry.finest, |refined| refined.finest);
    let hidden = match (lowest, refined.and_then(|refined| refined.hidden.last())) {
        (Some(Lowest::Term(term)), _) if seen > value + AGREES => Some((term, seen)),
        (_, Some(row)) => Some((Term { order, coefficient: row.value.unwrap_or(0.0) / row.dt.powf(value) }, fitted)),
        _ => None,
    };
    if standing == Standing::InTime && fitted > value + AGREES && !inquiry.misses_step() {
        inquiry.remark(format!(
            "the error in x hides that in time: refined together they give {fitted:.2}, and time alone {value:.2}"
        ));
    } else if standing == Standing::InTimeAboveSpace && order.course == Course::Settled {
        inquiry.caution(format!(
            "the error in x falls more slowly than that in time: refined together they give {fitted:.2}, and time \
             alone {value:.2}; take more `cells`, or refine with `steps`"
        ));
    } else if !order.confirms(fitted) && hidden.is_none() && standing != Standing::InTimeAboveSpace {
        let reason = match () {
            _ if inquiry.misses_step() && value < fitted => {
                format!("but its values of ε leave a gap near Δt, and across it the order is {value:.2}")
            }
            _ => format!("but the audit finds {value:.2} at Δt = {}", short(finest.dt)),
        };
        inquiry.remark(format!("the study's own errors have the slope {fitted:.2}, {reason}"));
    }
    if let Some((term, seen)) = hidden.filter(|(_, seen)| *seen > value && order.course != Course::Implied) {
        // coefficient·Δt^value = error·(Δt/finest Δt)^seen
        let share = term.coefficient * finest.dt.powf(value) / finest.value.unwrap_or(1.0);
        let takeover = finest.dt * share.min(1.0).powf(1.0 / (seen - value));
        let is_of_wave = inquiry.scope.has_fast_waves && refined.is_some_and(|refined| !refined.hidden.is_empty());
        let source = if is_of_wave { "from a fast wave" } else { "near ε = Δt" };
        inquiry.remark(format!(
            "these steps show the order {seen:.2}, but a term of order {value:.2} {source} takes over at about Δt = {}",
            short(significant(takeover, 1))
        ));
    }
    if order.course == Course::Implied {
        inquiry.caution(format!(
            "the data has an initial layer of size ε^{}, which leaves a term of order {} in any slow unknown, though \
             one too small to measure; for a higher order, prepare the data better or take a later `start`",
            order.low - 1.0,
            order.low
        ));
    } else if order.course != Course::Settled {
        inquiry.caution(format!(
            "the order has not settled where round-off, the range of ε or the audit's budget ends its runs: it lies \
             between {:.1} and {:.1}; add levels or smaller ε, or start from coarser steps if the errors are near \
             round-off",
            order.low, order.high
        ));
    } else if let Some(nominal) = inquiry.nominal_order().filter(|nominal| value > nominal + 2.0 * AGREES) {
        inquiry.caution(format!(
            "the order {value:.2} is above the scheme's nominal order {nominal}, so it may hold for this problem or \
             this range of ε only; try other data too"
        ));
    }
}
