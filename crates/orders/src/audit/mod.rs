//! Checking the premises of a verdict, with further runs where the study's own leave doubt.
//!
//! A verdict claims that over the range of ε, as Δt → 0, the error in time is at most C·Δt^q with one C. Short runs find
//! the lowest power of Δt near ε = Δt. If the study's errors agree with it, that is all. Otherwise runs over the whole
//! interval decide. What is expected of the case plays no part, so a new expectation needs no new run.
//!
//! [`examine`] makes no run. It names the probes that it lacks, and is called again when they are there.

mod fields;
mod inquiry;
mod premises;
mod series;
mod short;
mod tracks;
mod whole;
mod words;

use crate::audited::{Audit, Course, Estimate, FieldOrder, SCATTER, Standing, whole_number};
use crate::coverage;
use crate::fit::{Orders, WINDOW};
use crate::probe::{Answer, Scope};
use crate::results::CaseInfo;
use crate::row::Row;
pub use fields::field_orders;
use inquiry::{AGREES, Inquiry};
pub use inquiry::{Asking, Halt, Record};
use short::Lowest;
use whole::Refined;

#[derive(Default)]
pub struct Conclusion {
    pub audit: Audit,
    pub field_orders: Vec<FieldOrder>,
    pub record: Record,
}

/// Audits one case. One that has a broken run, fewer than three levels or no slope at all has its verdict already.
pub fn examine(info: &CaseInfo, scope: &Scope, rows: &[&Row], answers: &[Answer]) -> Asking<Conclusion> {
    let orders = Orders::fit(rows)?;
    let is_sound = scope.levels >= WINDOW && !rows.iter().any(|row| row.status.is_broken());
    let (true, Some(fitted), Some(&finest), Some(epsilons)) =
        (is_sound, orders.uniform.order, orders.uniform.usable.last(), coverage::range(rows))
    else {
        return Ok(Conclusion::default());
    };
    let record = Default::default();
    let inquiry = Inquiry { info, scope, rows, orders: &orders, fitted, finest, epsilons, answers, record };
    let (audit, field_orders) = conclude(&inquiry)?;
    Ok(Conclusion { audit, field_orders, record: inquiry.record.take() })
}

fn conclude(inquiry: &Inquiry) -> Asking<(Audit, Vec<FieldOrder>)> {
    let scope = inquiry.scope;
    let has_good_reference = premises::check_reference(inquiry)?;
    premises::check_startup(inquiry)?;
    premises::check_stiff_end(inquiry)?;
    let is_in_time = scope.refines_space && inquiry.can_isolate_time();
    if scope.refines_space && !is_in_time {
        premises::check_share_of_time(inquiry)?;
    }

    let lowest = short::lowest_term(inquiry, None)?;
    let by_table =
        lowest.filter(|_| has_good_reference && !scope.has_fast_waves).and_then(|lowest| from_table(inquiry, lowest));
    let refined = if by_table.is_none() { whole::refine(inquiry, lowest)? } else { None };
    let over_interval = by_table.or(refined.as_ref().map(|refined| refined.order));
    let order = match (lowest, over_interval) {
        (Some(Lowest::Term(term)), seen) if seen.is_none_or(|seen| seen.value > term.order.value + AGREES) => {
            Some(term.order)
        }
        // Errors that are no lower than a doubtful term leave the doubt as it is.
        (Some(Lowest::Term(term)), Some(seen))
            if term.order.course != Course::Settled && seen.value > term.order.low - AGREES && by_table.is_none() =>
        {
            Some(Estimate { value: seen.value, ..term.order.holding(seen.value) })
        }
        _ => over_interval,
    };
    let standing = match order {
        None => Standing::Confirms,
        Some(order) if is_in_time && is_space_slower(inquiry, order, lowest, refined.as_ref()) => {
            Standing::InTimeAboveSpace
        }
        _ if is_in_time => Standing::InTime,
        Some(order) if !has_good_reference || !order.confirms(inquiry.fitted) => Standing::Corrects,
        _ => Standing::Confirms,
    };
    let stiff_order = refined.as_ref().and_then(|refined| refined.stiff_order);
    let order = order.map(|order| match (standing, stiff_order) {
        // A fit that the probes confirm holds as it stands.
        (Standing::Confirms, _) => order.holding(inquiry.fitted),
        // At a shock, the error in time converges as slowly as that in x, though it may not yet be the largest.
        (Standing::InTimeAboveSpace, Some(stiff)) if stiff < order.low - 0.5 => {
            Estimate { course: Course::Falling, ..order.holding(stiff) }
        }
        _ => order,
    });
    match order {
        Some(order) => words::explain(inquiry, order, standing, lowest, refined.as_ref()),
        None if inquiry.orders.uniform.is_conclusive() && !inquiry.has_broken_probe() => inquiry.caution(
            "the audit's own errors are at round-off, so the order rests on the study's errors alone; start from \
             coarser steps"
                .into(),
        ),
        None => {}
    }
    let order = order.or_else(|| above_nominal(inquiry)).or_else(|| wandering(inquiry));
    let fields = fields::audited(inquiry, order, lowest, refined.as_ref())?;
    Ok((Audit { order, standing, objection: premises::objection(inquiry) }, fields))
}

/// A slope above the nominal order that no probe has confirmed may be that of the error in x, or of coarse steps.
fn above_nominal(inquiry: &Inquiry) -> Option<Estimate> {
    let (fitted, is_conclusive) = (inquiry.fitted, inquiry.orders.uniform.is_conclusive());
    let nominal = inquiry.nominal_order().filter(|nominal| is_conclusive && fitted > nominal + AGREES)?;
    Some(Estimate { value: fitted, low: nominal, high: fitted, course: Course::Falling })
}

/// If no probe has shown an order and the study's own local order jumps, its slope may stand for either side of the jump.
fn wandering(inquiry: &Inquiry) -> Option<Estimate> {
    let [before, last] = inquiry.orders.uniform.last_jump()?;
    let [low, high] = [last.min(before), last.max(before)];
    Some(Estimate { value: inquiry.fitted, low: low - SCATTER, high: high + SCATTER, course: Course::Unsettled })
}

/// Whether the study's slope is low because its error is mostly that in x.
fn is_space_slower(inquiry: &Inquiry, order: Estimate, lowest: Option<Lowest>, refined: Option<&Refined>) -> bool {
    let Some([level, _]) = inquiry.orders.uniform.window().last_chunk() else { return false };
    let in_time = refined.iter().flat_map(|refined| &refined.rows).filter(|row| row.level_key() == level.level_key());
    let in_time = in_time.filter_map(|row| row.value).reduce(f64::max);
    let least = match lowest {
        _ if order.course == Course::Settled => order.low,
        Some(Lowest::Term(term)) => term.order.low,
        _ => order.high - SCATTER,
    };
    inquiry.fitted < least - AGREES && in_time.is_some_and(|in_time| Some(3.0 * in_time) < level.value)
}

/// The order that the study's own errors show, if the short runs leave no doubt that more runs could settle.
fn from_table(inquiry: &Inquiry, lowest: Lowest) -> Option<Estimate> {
    let (fitted, finest) = (inquiry.fitted, inquiry.orders.uniform.finest_local_order()?);
    let target = match lowest {
        Lowest::Term(term) => term.order.value,
        Lowest::AsExpected(_) => inquiry.nominal_order().or(whole_number(fitted))?,
    };
    let hides_term = matches!(lowest, Lowest::Term(_)) && fitted > target && !inquiry.scope.refines_space;
    match () {
        _ if inquiry.misses_step() || !inquiry.orders.uniform.is_conclusive() => None,
        _ if inquiry.scope.damps_fast_mode == Some(false) && inquiry.may_hide_layer() => None,
        _ if finest < target - 2.0 * AGREES => None,
        // The fit then holds the error in x too, so the order in time is that of the short runs.
        _ if (fitted - target).abs() <= AGREES && inquiry.scope.refines_space => {
            Some(Estimate::settled(lowest.order().min(fitted.max(target)), target).holding(fitted))
        }
        _ if (fitted - target).abs() <= AGREES => Some(Estimate::settled(fitted, target)),
        _ => hides_term.then(|| Estimate::settled(fitted, fitted)),
    }
}
