//! Checking the premises of a verdict, with further runs where the study's own leave doubt.
//!
//! A verdict claims that over the range of the parameter, as Δt → 0, the error in time is at most C·Δt^q with one C. Short runs
//! predict q. If the study's errors agree, that is all. Otherwise runs over the whole interval decide. What is expected of the
//! case plays no part, so a new expectation needs no new run.
//!
//! [`examine`] makes no run. It names the probes that it lacks, and is called again when they are there.

mod fields;
mod inquiry;
mod prediction;
mod premises;
mod reading;
mod scan;
mod short;
mod tracks;
mod whole;
mod words;

use crate::audited::{Audit, FieldOrder, Standing};
use crate::estimate::{Course, Estimate, Point};
use crate::fit::Orders;
use crate::probe::{Answer, Scope};
use crate::relaxation::RelaxationTimes;
use crate::results::CaseInfo;
use crate::row::Row;
use crate::thresholds::{AGREES, JUMP, NEAR, SCATTER, STALLED, WINDOW};
pub use fields::field_orders;
pub use inquiry::{Asking, Halt, Record};
use inquiry::{Inquiry, Subject};
use prediction::{Prediction, agrees, weigh};
use reading::{Levels, Reading};
use whole::{End, Family};

#[derive(Default)]
pub struct Conclusion {
    pub audit: Audit,
    pub field_orders: Vec<FieldOrder>,
    /// As stated, or as a scan has found them.
    pub times: Option<RelaxationTimes>,
    pub record: Record,
}

/// All that an audit was given, so that it can be replayed with no run.
#[derive(serde::Serialize, serde::Deserialize)]
pub struct Recording {
    pub info: CaseInfo,
    pub scope: Scope,
    pub rows: Vec<Row>,
    pub answers: Vec<Answer>,
}

/// Audits one case. One that has a broken run, fewer than three levels or no slope at all has its verdict already.
pub fn examine(info: &CaseInfo, scope: &Scope, rows: &[&Row], answers: &[Answer]) -> Asking<Conclusion> {
    let (orders, times) = (Orders::fit(rows)?, info.relaxation_times.clone());
    let is_sound = scope.levels >= WINDOW && !rows.iter().any(|row| row.status.is_broken());
    let (true, Some(fitted), Some(&finest)) = (is_sound, orders.uniform.order, orders.uniform.usable.last()) else {
        return Ok(Conclusion { times, ..Conclusion::default() });
    };
    let mut inquiry =
        Inquiry { info, scope, rows, orders: &orders, fitted, finest, times, answers, record: Default::default() };
    let mut worst = inquiry.parameter_of(finest);
    if scope.needs_scan {
        let scanned = scan::scan(&inquiry)?;
        (inquiry.times, worst) = (scanned.times, scanned.worst.unwrap_or(worst));
    }
    let (audit, field_orders) = conclude(&inquiry, worst)?;
    Ok(Conclusion { audit, field_orders, times: inquiry.times, record: inquiry.record.take() })
}

fn conclude<'a>(inquiry: &'a Inquiry<'a>, worst: f64) -> Asking<(Audit, Vec<FieldOrder>)> {
    let has_good_reference = premises::check(inquiry)?;
    let prediction = short::predict(inquiry, Subject::Judged, Point::of(inquiry.finest), inquiry.fitted)?;
    let (prediction, listed) = (prediction.as_ref(), Levels::of_study(inquiry));
    let (levels, mut end) = match has_good_reference && is_confirmed_by_study(inquiry, prediction, &listed) {
        true => (Some(listed), End::Answered),
        false => Family::new(inquiry, tracks::tracks(inquiry, worst))
            .follow(&|levels| is_enough(inquiry, prediction, levels))?,
    };
    let mut audit = Audit { objection: premises::objection(inquiry), ..Audit::default() };
    // Without probes over the whole interval, the study's own errors are all that a prediction can be held against.
    let levels = levels.or_else(|| prediction.map(|_| Levels::of_study(inquiry)));
    let Some((seen, levels)) = levels.and_then(|levels| Some((seen(inquiry, prediction, &levels)?, levels))) else {
        words::doubts(inquiry, None, end);
        return Ok((audit, field_orders(inquiry.info, inquiry.rows)?));
    };
    let mut order = prediction.map_or(seen.order, |term| weigh(term.order, term.share_of(seen.finest()), seen.order));
    audit.standing = match inquiry.scope.refines_space && inquiry.can_isolate_time() {
        true if is_space_slower(inquiry, order, &levels) => Standing::InTimeAboveSpace,
        true => Standing::InTime,
        false if has_good_reference && confirms(order, inquiry.fitted) => Standing::Confirms,
        false => Standing::Corrects,
    };
    match audit.standing {
        Standing::Confirms => order.value = inquiry.fitted,
        // At a shock, the error in time converges as slowly as that in x, though it may not yet be the largest.
        Standing::InTimeAboveSpace => {
            let tracks = (0..levels.rows[0].len()).filter_map(|place| levels.along(inquiry, Subject::Judged, place));
            if let Some(slow) =
                tracks.map(|track| track.order.value).reduce(f64::min).filter(|&slow| slow < order.low - 2.0 * JUMP)
            {
                order = Estimate { course: Course::Falling, ..order.holding(slow) };
            }
        }
        _ => {}
    }
    // An order that has not settled may be passing through a dip, on its way to the usual one.
    if let Some(usual) =
        inquiry.usual_order().filter(|usual| !order.is_settled() && (order.high..order.value + 1.0).contains(usual))
    {
        order = order.holding(usual);
    }
    // Only finer cells could tell a term that the study's errors hide from one that the averages of the data leave.
    let bar = inquiry.usual_order().unwrap_or(inquiry.fitted);
    if inquiry.scope.has_cells && inquiry.scope.last_grid == 0 && order.value < bar.min(inquiry.fitted) - JUMP {
        end = End::Grid;
    }
    if end == End::Grid {
        let on_finer_grid =
            prediction.map(|term| term.order).filter(|term| term.is_settled() && term.value > order.value + JUMP);
        order = on_finer_grid.unwrap_or(Estimate { course: Course::Falling, ..order.holding(bar) });
    }
    let hidden = prediction.filter(|term| term.order.value == order.value && order.value < seen.order.value - AGREES);
    words::source(inquiry, order, audit.standing, &seen, hidden);
    words::doubts(inquiry, Some(order), end);
    if (order.value - inquiry.fitted).abs() > SCATTER {
        let points = hidden.filter(|_| !is_emerging(seen.order, order)).map_or(&seen.points, |term| &term.points);
        audit.evidence = points.iter().map(|point| [point.dt, point.error]).collect();
    }
    Ok((Audit { order: Some(order), ..audit }, fields::audited(inquiry, order, &levels)?))
}

/// Whether the study's own errors have the predicted order, and leave no place in which a lower one could hide.
fn is_confirmed_by_study(inquiry: &Inquiry, prediction: Option<&Prediction>, listed: &Levels) -> bool {
    let Some(seen) = listed.largest(inquiry, Subject::Judged) else { return false };
    // Where nothing is stiff, the scheme's coefficients predict the order.
    let nominal = inquiry
        .nominal_order()
        .filter(|_| inquiry.times.is_none() && !inquiry.scope.needs_scan && !inquiry.scope.refines_space);
    let by_coefficients = nominal.map(Estimate::exactly);
    let Some(predicted) = prediction.map(|term| term.order).or(by_coefficients.filter(|_| seen.order.is_settled()))
    else {
        return false;
    };
    let may_hide_layer = inquiry.scope.damps_fast_mode == Some(false) && inquiry.may_hide_layer();
    let has_order = agrees(predicted, seen.order) && (seen.order.value - predicted.low).abs() <= AGREES;
    let is_complete = seen.points.len() >= WINDOW && seen.floor.is_none() && !inquiry.misses_step() && !may_hide_layer;
    has_order && is_complete && !is_above_usual(inquiry, predicted)
}

fn is_above_usual(inquiry: &Inquiry, order: Estimate) -> bool {
    inquiry.usual_order().is_some_and(|usual| order.value > usual + JUMP)
}

/// Single tracks are read where a lower order than that of the largest error is predicted, or not ruled out.
fn seen<'a>(inquiry: &Inquiry, prediction: Option<&Prediction>, levels: &Levels<'a>) -> Option<Reading<'a>> {
    let largest = levels.largest(inquiry, Subject::Judged)?;
    let at_most = largest.order.value.min(inquiry.nominal_order().unwrap_or(f64::INFINITY));
    let is_ruled_out = prediction
        .is_some_and(|term| term.order.low.min(inquiry.usual_order().unwrap_or(f64::INFINITY)) > at_most - JUMP);
    if is_ruled_out { Some(largest) } else { levels.lowest(inquiry, Subject::Judged) }
}

/// Whether errors that were `seen` have come well on their way down to a predicted order.
fn is_emerging(seen: Estimate, predicted: Estimate) -> bool {
    seen.course == Course::Falling && seen.value < predicted.value + 2.0 * JUMP
}

/// Whether a further level could not change the outcome.
fn is_enough(inquiry: &Inquiry, prediction: Option<&Prediction>, levels: &Levels) -> bool {
    let Some(seen) = seen(inquiry, prediction, levels) else { return false };
    let order = prediction.map_or(seen.order, |term| weigh(term.order, 0.0, seen.order));
    match prediction.filter(|term| term.order.course != Course::Unsettled) {
        Some(term) if agrees(term.order, seen.order) => !is_above_usual(inquiry, order),
        // The runs go to where a predicted term takes over, if the budget lets them.
        Some(term) if term.order.value < seen.order.value - AGREES => {
            let is_out_of_reach =
                term.takes_over_at(seen.finest(), seen.order.value) < inquiry.scope.dt(inquiry.scope.last_level);
            (is_out_of_reach && !is_above_usual(inquiry, order))
                || (order.is_settled() && is_emerging(seen.order, order))
        }
        // With nothing to confirm it, an order must have been steady over one more level.
        _ => {
            (order.is_settled() || order.high < STALLED)
                && seen.points.len() > WINDOW
                && !is_above_usual(inquiry, order)
        }
    }
}

/// Whether a fitted slope says the same as an order.
fn confirms(order: Estimate, fitted: f64) -> bool {
    let is_whole = order.low == order.high;
    if is_whole {
        (order.low - fitted).abs() <= AGREES
    } else {
        (order.value - fitted).abs() <= SCATTER && order.span().contains(fitted)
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
