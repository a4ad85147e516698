//! Whether the study's own errors can be believed: the reference run, the start-up, the stiff end of the range, and
//! the share of the error in x.

use super::inquiry::{Asking, Inquiry};
use crate::coverage;
use crate::probe::{Probe, Yardstick};
use crate::row::Status;
use imex_input::text::{short, significant};

/// A share of the error above this moves a fitted order by 0.07 or more.
const NOTICEABLE: f64 = 0.1;

/// Whether the reference run is accurate enough, if there is one.
///
/// With a halving less its error is 2^q times as large, so the distance between the two is 2^q − 1 times its error.
pub(super) fn check_reference(inquiry: &Inquiry) -> Asking<bool> {
    let (scope, finest) = (inquiry.scope, inquiry.finest);
    let Some(epsilon) = finest.epsilon.filter(|_| scope.yardstick == Yardstick::Reference) else { return Ok(true) };
    let probe = Probe::Reference { epsilon };
    let row = inquiry.ask(probe)?;
    let Some((distance, error)) = row.value.zip(finest.value).filter(|_| row.status == Status::Ok) else {
        return Ok(true);
    };
    let own_order = inquiry.fitted.min(inquiry.nominal_order().unwrap_or(f64::MAX)).max(1.0);
    let share = distance / (scope.reference_order.unwrap_or(own_order).exp2() - 1.0) / error;
    let words = format!("the error of the reference run is about {}% of the finest error", percent(share));
    if share > NOTICEABLE {
        inquiry.caution(format!(
            "{words}, so the errors in the tables are off by as much; give the `reference` more `halvings`, or a \
             scheme of higher order"
        ));
    }
    inquiry.showed(probe, words);
    Ok(share <= NOTICEABLE)
}

/// Repeats the finest row with a start-up that controls its error.
pub(super) fn check_startup(inquiry: &Inquiry) -> Asking<()> {
    let finest = inquiry.finest.epsilon.zip(inquiry.finest.steps);
    let Some((epsilon, steps)) = finest.filter(|_| inquiry.scope.has_fixed_startup) else { return Ok(()) };
    let probe = Probe::Startup { epsilon, steps };
    let Some((better, own)) = inquiry.ask(probe)?.value.zip(inquiry.finest.value) else { return Ok(()) };
    let share = (own - better).abs() / own;
    let words = format!("a more accurate start-up changes the finest error by {}%", percent(share));
    if share > NOTICEABLE {
        inquiry.caution(format!(
            "{words}, so the order is partly that of the start-up; give it more `substeps`, or use `startup: auto`"
        ));
    }
    inquiry.showed(probe, words);
    Ok(())
}

/// Where the error is largest at the least ε and the next is far away, adds rows a decade above the least. The verdict
/// reads from them whether the error still grows there.
pub(super) fn check_stiff_end(inquiry: &Inquiry) -> Asking<()> {
    let window = inquiry.orders.uniform.window();
    let is_open = |end: &coverage::StiffEnd| end.factor > 3.0 && end.epsilons.high > 11.0 * end.epsilons.low;
    let probes = window.iter().map(|level| {
        let end = coverage::stiff_end(inquiry.rows, level).filter(is_open)?;
        Some(Probe::Row { epsilon: significant(10.0 * end.epsilons.low, 12), steps: level.steps? })
    });
    let probes: Vec<Probe> = probes.collect::<Option<_>>().unwrap_or_default();
    for ((&probe, row), level) in probes.iter().zip(inquiry.ask_all(&probes)?).zip(window) {
        let factor = level.value.zip(row.value).map(|(at_least, here)| at_least / here);
        let words = factor.map(|factor| format!("the error at the least ε is {} times this one", short(factor)));
        inquiry.showed(probe, words.unwrap_or_default());
    }
    Ok(())
}

/// A solver that reports only its error gives none in time alone. But halving the step on the same grid shows whether
/// the error is one in time at all.
pub(super) fn check_share_of_time(inquiry: &Inquiry) -> Asking<()> {
    let (level, cure) = (inquiry.finest_level(), "refine with `steps` on a fine grid to see the order in time");
    let Some(epsilon) = inquiry.finest.epsilon.filter(|_| inquiry.scope.can_refine_time_alone) else {
        inquiry.caution(format!(
            "the error in x may hide that in time, and this command cannot refine time alone; {cure}"
        ));
        return Ok(());
    };
    let probe = Probe::Whole { epsilon, level: level + 1, grid: level, yardstick: Yardstick::Exact };
    let Some(factor) = inquiry.ask(probe)?.value.zip(inquiry.finest.value).map(|(half, own)| half / own) else {
        return Ok(());
    };
    let words = format!("half the step on the same grid gives {factor:.2} times the error");
    if factor > 0.75 {
        inquiry.caution(format!("{words}, so the order is that of the error in x; {cure}"));
    }
    inquiry.showed(probe, words);
    Ok(())
}

/// Why the errors say nothing of an order, if they are as large as the solution.
pub(super) fn objection(inquiry: &Inquiry) -> Option<String> {
    let (error, size) = (inquiry.finest.value?, inquiry.finest.size?);
    (size > 0.0 && error > size).then(|| {
        format!(
            "at {} the error is {}, which exceeds the solution's own size of {}; start from more `steps`",
            inquiry.finest.place(),
            short(error),
            short(size)
        )
    })
}

fn percent(share: f64) -> String {
    short(significant(100.0 * share, 2))
}
