//! Whether the study's own errors can be believed: the reference run, the start-up, the stiff end of the range, and
//! the share of the error in x.

use super::inquiry::{Asking, Inquiry, Subject};
use crate::coverage;
use crate::probe::{Probe, Yardstick};
use crate::relaxation::Edge;
use crate::row::{Row, Status};
use crate::thresholds::{NEAR, OF_GRID, SCATTER};
use imex_input::text::{short, significant};

/// Makes the checks that apply, and tells whether the study's errors can be taken as they are.
pub(super) fn check(inquiry: &Inquiry) -> Asking<bool> {
    let has_good_reference = check_reference(inquiry)?;
    check_startup(inquiry)?;
    check_stiff_end(inquiry)?;
    if inquiry.scope.refines_space && !inquiry.can_isolate_time() {
        check_share_of_time(inquiry)?;
    }
    Ok(has_good_reference)
}

/// The error of a probe. A premise that the budget leaves unchecked is a caution.
fn error_of(inquiry: &Inquiry, probe: Probe, premise: &str) -> Asking<Option<f64>> {
    let rows = inquiry.ask_all(&[probe])?;
    if rows.is_none() {
        inquiry.caution(format!("the audit's budget is spent, so {premise} is not checked; raise `budget`"));
    }
    Ok(rows.and_then(|rows| rows[0].value.filter(|_| rows[0].status == Status::Ok)))
}

/// Whether the reference run is accurate enough, if there is one.
///
/// With a halving less its error is 2^q times as large, so the distance between the two is 2^q − 1 times its error.
fn check_reference(inquiry: &Inquiry) -> Asking<bool> {
    let (scope, finest) = (inquiry.scope, inquiry.finest);
    if scope.yardstick != Yardstick::Reference {
        return Ok(true);
    }
    let probe = Probe::Reference { epsilon: inquiry.parameter_of(finest) };
    let Some((distance, error)) = error_of(inquiry, probe, "the reference run")?.zip(finest.value) else {
        return Ok(true);
    };
    let own_order = inquiry.fitted.min(inquiry.nominal_order().unwrap_or(f64::MAX)).max(1.0);
    let share = distance / (scope.reference_order.unwrap_or(own_order).exp2() - 1.0) / error;
    let words = format!("the error of the reference run is about {}% of the finest error", percent(share));
    if share > SCATTER {
        inquiry.caution(format!(
            "{words}, so the errors in the tables are off by as much; give the `reference` more `halvings`, or a \
             scheme of higher order"
        ));
    }
    inquiry.showed(probe, Subject::Judged, words);
    Ok(share <= SCATTER)
}

/// Repeats the finest row with a start-up that controls its error.
fn check_startup(inquiry: &Inquiry) -> Asking<()> {
    let Some(steps) = inquiry.finest.steps.filter(|_| inquiry.scope.has_fixed_startup) else { return Ok(()) };
    let probe = Probe::Startup { epsilon: inquiry.parameter_of(inquiry.finest), steps };
    let Some((better, own)) = error_of(inquiry, probe, "the start-up")?.zip(inquiry.finest.value) else {
        return Ok(());
    };
    let share = (own - better).abs() / own;
    let words = format!("a more accurate start-up changes the finest error by {}%", percent(share));
    if share > SCATTER {
        inquiry.caution(format!(
            "{words}, so the order is partly that of the start-up; give it more `substeps`, or use `startup: auto`"
        ));
    }
    inquiry.showed(probe, Subject::Judged, words);
    Ok(())
}

/// Where the error is largest at the stiff end and the next value is far away, adds rows that are ten times less stiff. The
/// verdict reads from them whether the error still grows there.
fn check_stiff_end(inquiry: &Inquiry) -> Asking<()> {
    let Some(times) = &inquiry.times else { return Ok(()) };
    for level in inquiry.orders.uniform.window() {
        let is_open = |end: &coverage::StiffEnd| end.factor > NEAR && end.times.high > NEAR * NEAR * end.times.low;
        let Some((end, steps)) = coverage::stiff_end(inquiry.rows, level, times).filter(is_open).zip(level.steps)
        else {
            break;
        };
        let probe = Probe::Row {
            epsilon: times.parameter_for(10.0 * end.times.low, Edge::Longest, inquiry.scope.range()),
            steps,
        };
        if let Some((here, at_end)) =
            error_of(inquiry, probe, "the growth of the error at the stiff end")?.zip(level.value)
        {
            inquiry.showed(
                probe,
                Subject::Judged,
                format!("the error at the stiff end is {} times this one", short(at_end / here)),
            );
        }
    }
    Ok(())
}

/// A solver that reports only its error gives none in time alone. But halving the step on the same grid shows whether
/// the error is one in time at all.
fn check_share_of_time(inquiry: &Inquiry) -> Asking<()> {
    let (level, cure) = (inquiry.finest_level(), "refine with `steps` on a fine grid to see the order in time");
    let Some(epsilon) = Some(inquiry.parameter_of(inquiry.finest)).filter(|_| inquiry.scope.can_refine_time_alone)
    else {
        inquiry.caution(format!(
            "the error in x may hide that in time, and this command cannot refine time alone; {cure}"
        ));
        return Ok(());
    };
    let probe = Probe::Whole { epsilon, level: level + 1, grid: level, yardstick: Yardstick::Exact };
    let Some(factor) = error_of(inquiry, probe, "the share of the error in x")?
        .zip(inquiry.finest.value)
        .map(|(half, own)| half / own)
    else {
        return Ok(());
    };
    let words = format!("half the step on the same grid gives {factor:.2} times the error");
    if factor > OF_GRID {
        inquiry.caution(format!("{words}, so the order is that of the error in x; {cure}"));
    }
    inquiry.showed(probe, Subject::Judged, words);
    Ok(())
}

/// Why the errors say nothing of an order, if they are as large as the solution. `refined` is the key that sets the levels.
pub(super) fn objection(finest: &Row, refined: &str) -> Option<String> {
    let (error, size) = (finest.value?, finest.size?);
    (size > 0.0 && error > size).then(|| {
        format!(
            "at {} the error is {}, which exceeds the solution's own size of {}; start from more `{refined}`",
            finest.place(),
            short(error),
            short(size)
        )
    })
}

fn percent(share: f64) -> String {
    short(significant(100.0 * share, 2))
}
