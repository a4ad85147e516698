//! What is worse in one result than in another. What has improved, or is new, is left out.

use super::change::{Change, MovedValue};
use super::rows::{self, Match};
use crate::expectation::DEFAULT_TOLERANCE;
use crate::results::Results;
use crate::row::{Row, Status};
use crate::thresholds::CLEAR;
use crate::verdict::{self, Judged};
use imex_input::Result;
use imex_input::text::order;

/// The values that have grown, broken or gone; and the orders, verdicts and errors of single fields that are worse.
pub(super) fn changes(before: &Results, after: &Results, tolerance: f64) -> Result<(Vec<MovedValue>, Vec<Change>)> {
    let before = &under_same_name(before, after);
    let (mut values, mut others, new_cases) = (Vec::new(), Vec::new(), verdict::judge(after)?);
    for old in verdict::judge(before)? {
        others.extend(new_cases.iter().filter(|new| new.info.name == old.info.name).flat_map(|new| of_case(&old, new)));
    }
    for pair in rows::matches(before, after) {
        let info = pair.old.and_then(|old| before.provenance.cases.iter().find(|case| case.name == old.case));
        // Of a quantity other than the error, nobody has said which way is the better one.
        if info.is_some_and(|info| info.measure.is_some()) {
            values.extend(pair.moved_value(tolerance));
        } else if is_worse(&pair, tolerance) {
            values.extend(pair.as_moved());
        } else if let (Some(old), Some(new), Some(norm), false) =
            (pair.old, pair.new, info.and_then(|info| info.norm), pair.is_peak)
        {
            // A small field may get worse unseen beside a large one.
            for field in old.fields.iter().filter(|_| !old.status.is_broken()) {
                let now = new.fields.iter().find(|own| own.name == field.name).map(|own| own.norms.get(norm));
                let was = field.norms.get(norm);
                others.extend(now.filter(|&now| now > allowed(old, was, tolerance)).map(|now| Change {
                    case: old.case.clone(),
                    what: format!("{} error of field {} at {}", norm.name(), field.name, old.place()),
                    old: format!("{was:.6e}"),
                    new: format!("{now:.6e}"),
                }));
            }
        }
    }
    Ok((values, others))
}

/// Two results of one case each are held against each other, whatever their solvers are called.
fn under_same_name(before: &Results, after: &Results) -> Results {
    let mut before = before.clone();
    if let ([old], [new]) = (&mut before.provenance.cases[..], &after.provenance.cases[..]) {
        let names = before.rows.iter_mut().chain(&mut before.probes).map(|row| &mut row.case);
        names.chain([&mut old.name]).for_each(|name| name.clone_from(&new.name));
    }
    before
}

/// The most that an error of the `old` row may become. Only the old floor counts: a solver that loses digits raises its own.
fn allowed(old: &Row, error: f64, tolerance: f64) -> f64 {
    // Errors that only their course has shown to be round-off scatter by about this factor.
    let scatter = if old.status == Status::Roundoff { CLEAR * CLEAR * error.max(f64::EPSILON) } else { 0.0 };
    error * (1.0 + tolerance) + old.floor.unwrap_or(scatter)
}

fn is_worse(pair: &Match, tolerance: f64) -> bool {
    match (pair.old, pair.new) {
        (Some(old), _) if old.status.is_broken() => false,
        (_, Some(new)) if new.status.is_broken() => true,
        (Some(old), Some(new)) => new.value > old.value.map(|error| allowed(old, error, pair.tolerance(tolerance))),
        (old, _) => old.is_some(),
    }
}

fn of_case(old: &Judged, new: &Judged) -> Vec<Change> {
    let change = |what: &str, [was, now]: [String; 2]| Change {
        case: old.info.name.clone(),
        what: what.into(),
        old: was,
        new: now,
    };
    let orders = [old, new].map(|case| case.judged_order().filter(|_| case.is_sound()));
    let has_lost_order = orders[0].zip(orders[1]).is_some_and(|(was, now)| now < was - DEFAULT_TOLERANCE);
    let has_worse_verdict = old.verdict.zip(new.verdict).is_some_and(|(was, now)| now > was);
    // Errors in two norms say nothing of each other.
    let has_other_norm = old.info.norm.zip(new.info.norm).is_some_and(|(was, now)| was != now);
    let changes = [
        has_lost_order.then(|| change(old.info.order_name(), orders.map(order))),
        has_worse_verdict.then(|| change("verdict", [old, new].map(|case| case.verdict_name().into()))),
        has_other_norm
            .then(|| change("norm", [old, new].map(|case| case.info.norm.map_or("", |norm| norm.name()).into()))),
    ];
    changes.into_iter().flatten().collect()
}
