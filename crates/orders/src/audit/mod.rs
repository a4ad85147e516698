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
mod standing;
mod tracks;
mod weighing;
mod whole;
mod words;

use crate::audited::{Audit, FieldOrder, Standing};
use crate::estimate::Point;
use crate::fit::Orders;
use crate::probe::{Answer, Scope};
use crate::relaxation::RelaxationTimes;
use crate::results::CaseInfo;
use crate::row::Row;
use crate::thresholds::{AGREES, SCATTER, WINDOW};
pub use fields::field_orders;
pub use inquiry::{Asking, Halt, Record};
use inquiry::{Inquiry, Subject};
use reading::Levels;
use weighing::{Weighing, is_emerging};
use whole::{End, Family, Question};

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
///
/// `orders` are those of the `rows`.
pub fn examine(
    info: &CaseInfo,
    scope: &Scope,
    (rows, orders): (&[&Row], &Orders),
    answers: &[Answer],
) -> Asking<Conclusion> {
    let times = info.relaxation_times.clone();
    let is_sound = scope.levels >= WINDOW && !rows.iter().any(|row| row.status.is_broken());
    let (true, Some(fitted), Some(&finest)) = (is_sound, orders.uniform.order, orders.uniform.usable.last()) else {
        return Ok(Conclusion { times, ..Conclusion::default() });
    };
    let mut inquiry = Inquiry { info, scope, rows, orders, fitted, finest, times, answers, record: Default::default() };
    let (mut worst, mut objection) = (inquiry.parameter_of(finest), None);
    if scope.needs_scan {
        let scanned = scan::scan(&inquiry)?;
        (inquiry.times, worst, objection) = (scanned.times, scanned.worst.unwrap_or(worst), scanned.objection);
    }
    let (audit, field_orders) = conclude(&inquiry, worst)?;
    let audit = Audit { objection: premises::objection(finest, "steps").or(objection), ..audit };
    Ok(Conclusion { audit, field_orders, times: inquiry.times, record: inquiry.record.take() })
}

/// A study in space gets no probes, so its order is the slope of its own errors.
pub fn in_space(info: &CaseInfo, rows: &[&Row]) -> imex_input::Result<Conclusion> {
    let objection = Orders::fit(rows)?.uniform.usable.last().and_then(|finest| premises::objection(finest, "cells"));
    let audit = Audit { objection, ..Audit::default() };
    Ok(Conclusion { audit, field_orders: field_orders(info, rows)?, ..Conclusion::default() })
}

fn conclude<'a>(inquiry: &'a Inquiry<'a>, worst: f64) -> Asking<(Audit, Vec<FieldOrder>)> {
    let has_good_reference = premises::check(inquiry)?;
    let prediction = short::predict(inquiry, Subject::Judged, Point::of(inquiry.finest), inquiry.fitted)?;
    let (case, listed) = (Weighing { inquiry, prediction: prediction.as_ref() }, Levels::of_study(inquiry));
    let (probed, end) = match has_good_reference && case.is_confirmed_by(&listed) {
        true => (Some(listed.clone()), End::Answered),
        false => Family::new(inquiry, tracks::tracks(inquiry, worst)).follow(&case)?,
    };
    // Without probes over the whole interval, the study's own errors are all that a prediction can be held against.
    let levels = probed.or(prediction.as_ref().map(|_| listed));
    let Some((seen, levels)) = levels.and_then(|levels| Some((case.seen(&levels)?, levels))) else {
        words::doubts(inquiry, None, end);
        return Ok((Audit::default(), field_orders(inquiry.info, inquiry.rows)?));
    };
    let order = prediction.as_ref().map_or(seen.order, |term| term.weighed(inquiry, &levels, &seen));
    let (order, standing) = standing::beside_study(inquiry, order, &levels, has_good_reference);
    let end = if standing == Standing::InTimeAboveSpace && end == End::Answered { End::Shock } else { end };
    let (order, end) = case.with_doubts(order, end);

    let predicted = prediction.as_ref().filter(|term| term.order.value == order.value);
    words::source(inquiry, order, standing, &seen, predicted.filter(|_| order.value < seen.order.value - AGREES));
    words::doubts(inquiry, Some(order), end);
    let shown_by = predicted.filter(|_| levels.steady.is_none() || !is_emerging(seen.order, order));
    let points = shown_by.map_or(&seen.points, |term| &term.points).iter().map(|point| [point.dt, point.error]);
    let evidence = points.filter(|_| (order.value - inquiry.fitted).abs() > SCATTER).collect();
    Ok((Audit { order: Some(order), standing, evidence, objection: None }, fields::audited(inquiry, order, &levels)?))
}
