//! Telling the reader what the audit has found.

use super::inquiry::Inquiry;
use super::prediction::Prediction;
use super::reading::Reading;
use super::whole::End;
use crate::audited::Standing;
use crate::estimate::{Course, Estimate, Point};
use crate::relaxation::Edge;
use crate::row::{Origin, Status};
use crate::thresholds::{AGREES, JUMP, STALLED};
use imex_input::text::{short, significant};

/// Says where the order comes from, if it is not the slope of the study's errors.
pub(super) fn source(
    inquiry: &Inquiry,
    order: Estimate,
    standing: Standing,
    seen: &Reading,
    hidden: Option<&Prediction>,
) {
    let (fitted, value) = (inquiry.fitted, order.value);
    match (standing, hidden) {
        (Standing::InTime, _) if fitted > value + AGREES && !inquiry.misses_step() => inquiry.remark(format!(
            "the error in x hides that in time: refined together they give {fitted:.2}, and time alone {value:.2}"
        )),
        (Standing::InTimeAboveSpace, _) if order.is_settled() => inquiry.caution(format!(
            "the error in x falls more slowly than that in time: refined together they give {fitted:.2}, and time alone \
             {value:.2}; take more `cells`, or refine with `steps`"
        )),
        (Standing::Corrects | Standing::InTime, None) if (fitted - value).abs() > AGREES / 2.0 => {
            let gap = if inquiry.misses_step() && value < fitted { "its values of ε leave a gap, and " } else { "" };
            let place = seen.row.place();
            inquiry.remark(format!("the study's own errors have the slope {fitted:.2}, but {gap}the audit finds {value:.2} at {place}"));
        }
        _ => {}
    }
    if let Some(term) = hidden.filter(|_| order.is_settled()) {
        let slope = fitted.max(seen.order.value);
        let own = if inquiry.scope.refines_space { seen.finest() } else { Point::of(inquiry.finest) };
        let dt = significant(term.takes_over_at(own, slope), 1);
        let times = inquiry.times.as_ref();
        let parameter = times.map(|times| times.parameter_for(dt, Edge::Longest, inquiry.scope.range()));
        inquiry.remark(format!(
            "these steps show the order {slope:.2}, but near ε = {} and from {} steps on, a term of order {value:.2} takes over at \
             about Δt = {}",
            short(significant(parameter.unwrap_or(inquiry.parameter_of(term.row)), 1)),
            short(significant(inquiry.scope.duration / dt, 1)),
            short(dt)
        ));
    }
}

/// Says what remains in doubt, and what has ended the probes.
pub(super) fn doubts(inquiry: &Inquiry, order: Option<Estimate>, end: End) {
    let broken = inquiry.answers.iter().filter_map(|answer| answer.row.as_ref()).find(|row| row.status.is_broken());
    if let Some(row) = broken.filter(|row| row.origin == Origin::WholeInterval) {
        inquiry.caution(format!(
            "a run of the audit {} at {}, so the order is not checked there; add that ε to the study to see why",
            if row.status == Status::Unstable { "is unstable" } else { "has failed" },
            row.place()
        ));
    }
    let own = &inquiry.orders.uniform;
    if own.finest_local_order() < Some(STALLED) && order.is_none_or(|order| order.value < STALLED) {
        inquiry.remark(format!("if the errors have met a floor, {}", inquiry.scope.cause_of_floor));
    }
    let ending = match end {
        End::Floor(level) => format!("the errors meet a floor of about {}; {}", short(significant(level, 1)), inquiry.scope.cause_of_floor),
        End::RoundOff => "round-off ends the audit's runs; start from coarser steps".into(),
        End::Range => "the steps fall below the shortest relaxation time; extend the range of ε".into(),
        End::Budget => "the audit's budget is spent; raise `budget`".into(),
        End::Grid => "finer cells are too costly to try, or show only noise; the lower order may come from the cell averages of the data, so raise `budget`, \
                      or `start` after the initial layer".into(),
        End::Shock => "the error in x falls as slowly, as it does at a shock; judge the order on a smooth solution".into(),
        End::Breakdown => "runs of the audit break".into(),
        End::Answered => "short runs show a term of lower order, which finer steps or a finer grid would have to confirm; raise `budget`".into(),
    };
    let is_above = |bar: Option<f64>| order.zip(bar).filter(|(order, bar)| order.value > bar + JUMP);
    let computed = inquiry.info.computed_order.map(|order| order.judged as f64).filter(|_| inquiry.reaches_step());
    inquiry.caution(match (order, is_above(inquiry.nominal_order()), is_above(computed)) {
        (None, ..) if end == End::Breakdown || !inquiry.orders.uniform.is_conclusive() => return,
        (None, ..) => format!("the order rests on the study's errors alone, since {ending}"),
        (Some(order), ..) if order.course == Course::Implied => format!(
            "the data has an initial layer of size τ^{}, for a relaxation time τ, which leaves a term of order {} in any slow \
             unknown, though one too small to measure; for a higher order, prepare the data better or take a later `start`",
            order.low - 1.0,
            order.low
        ),
        (Some(order), ..) if !order.is_settled() && order.span().length() > AGREES && order.high > STALLED => {
            format!("the order has not settled: it lies between {:.1} and {:.1} where {ending}", order.low, order.high)
        }
        (_, Some((order, nominal)), _) => format!(
            "the order {:.2} is above the scheme's nominal order {nominal}, so it may hold for this problem or this range of ε \
             only; try other data too",
            order.value
        ),
        (.., Some((order, computed))) => format!(
            "the order {:.2} is above the {computed} that follows from the scheme's coefficients, and the audit has found no term of \
             that order; it may be absent from this problem only, so try other data too",
            order.value
        ),
        _ if matches!(end, End::Floor(_)) => format!("the order is that of the steps before {ending}"),
        _ => return,
    });
}
