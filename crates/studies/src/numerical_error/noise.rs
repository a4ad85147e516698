//! Measuring the round-off that a floor cannot foresee.
//!
//! Equations may amplify round-off, or pass it from a large field to a small one, and a constant increment is rounded
//! the same way at every step. So where small errors stop falling regularly, the run is repeated with a few more
//! steps. That changes every rounding, while the true error moves smoothly: y(N) − 2y(N + 2) + y(N + 4) is noise.

use super::row::Entry;
use crate::interface::outcome::{Bearing, Warning};
use crate::plan::run::Run;
use crate::run::archive::{Archive, Pending};
use crate::solution::snapshot::Snapshot;
use imex_orders::fit::local_order;
use imex_orders::row::{Row, Status};

/// An error over this share of the solution is never taken for round-off.
const CEILING: f64 = 1e-6;
/// An error is usable if it is this many times the noise.
const MARGIN: f64 = 10.0;
/// Noise that is this many times smaller than an error may still move a local order by 0.05, which a probe has to know.
const MARGIN_OF_PROBE: f64 = 30.0;
/// Local orders that agree this well are free of noise.
const REGULAR: f64 = 0.1;
/// With fewer steps, two more change the true error too much.
const FEWEST_STEPS: usize = 64;
/// The most runs that one row adds.
const MOST_REPEATS: usize = 7;

/// The rows of one case at one ε, coarsest first, with those that are noise marked as round-off.
pub(crate) fn rows_of<'a>(curve: &[Entry<'a>], archive: &Archive) -> Pending<'a, Vec<Row>> {
    let (case, mut rows) = (curve[0].run.case, curve.iter().map(|entry| entry.row.clone()).collect::<Vec<_>>());
    if !case.may_be_noisy() || rows.iter().any(|row| row.status.is_broken()) {
        return Ok(rows);
    }
    let mut usable: Vec<&Entry> = curve.iter().filter(|entry| entry.row.status == Status::Ok).collect();
    // Noise grows as √steps, so what one level shows tells of the coarser ones too.
    let mut floor_per_root: f64 = 0.0;
    while let Some(&finest) = usable.last().filter(|_| usable.len() > 1) {
        let root = (noisier_run(finest).level.interval.steps as f64).sqrt();
        let floor = match floor_per_root * root {
            floor if finest.row.value.is_some_and(|error| error <= floor) => Some(floor),
            _ if ends_regularly(&usable) => None,
            _ => measured_floor(finest, MARGIN, archive)?,
        };
        let Some(floor) = floor else { break };
        let row = &mut rows[finest.run.level.index];
        (row.status, row.floor, floor_per_root) = (Status::Roundoff, Some(floor), floor / root);
        usable.pop();
    }
    Ok(rows)
}

/// The same entry, with the floor that its noise sets if that matters.
pub(crate) fn measured<'a>(mut entry: Entry<'a>, archive: &Archive) -> Pending<'a, Entry<'a>> {
    entry.row.floor = measured_floor(&entry, MARGIN_OF_PROBE, archive)?.or(entry.row.floor);
    Ok(entry)
}

fn ends_regularly(usable: &[&Entry]) -> bool {
    let orders: Vec<f64> =
        usable.windows(2).rev().take(3).map(|pair| local_order(&pair[0].row, &pair[1].row)).collect();
    orders.len() > 1 && orders[0] > 0.5 && orders.windows(2).all(|pair| (pair[0] - pair[1]).abs() < REGULAR)
}

/// Of the two runs in a row, the one with more steps.
fn noisier_run<'a>(entry: &Entry<'a>) -> Run<'a> {
    entry.finer.unwrap_or(entry.run)
}

/// The floor that the measured noise sets, unless the row's error is over `margin` times that noise.
fn measured_floor<'a>(entry: &Entry<'a>, margin: f64, archive: &Archive) -> Pending<'a, Option<f64>> {
    let (run, error) = (noisier_run(entry), entry.row.value.unwrap_or(0.0));
    if error > CEILING * entry.size || run.level.interval.steps < FEWEST_STEPS {
        return Ok(None);
    }
    let distance = |a: &Snapshot, b: &Snapshot| {
        let aligned = run.case.model.aligned(a, b);
        let [a, b] = aligned.as_ref().map_or([a, b], <[_; 2]>::each_ref);
        a.difference(b).map_or(f64::INFINITY, |fields| run.case.total(&fields, run.case.norm))
    };
    let (mut solutions, mut noise): (Vec<Snapshot>, f64) = (Vec::new(), 0.0);
    for repeat in 0..=MOST_REPEATS {
        // An even number of extra steps keeps the sign of a mode that alternates.
        let longer = run.at(run.level.with_steps(run.level.interval.steps + 2 * repeat));
        if repeat > 0 && !archive.affords(&longer, longer.cost())? {
            let text =
                "the budget is spent, so it is not known whether the finest errors are round-off; raise `budget`";
            archive.note(&run, [Warning::new("round-off", 0.0, text.into()).with(Bearing::Caution)]);
            return Ok(None);
        }
        let Some(solution) = archive.outcome(&longer)?.solution else { return Ok(None) };
        solutions.push(solution);
        let (at_most, samples) = match &solutions[..] {
            [first, second] => (distance(first, second), 1),
            [.., first, second, third] => {
                let model = &run.case.model;
                let aligned = model.aligned(first, second).zip(model.aligned(second, third));
                let [first, second, third] = aligned
                    .as_ref()
                    .map_or([first, second, third], |([first, second], [_, third])| [first, second, third]);
                noise = noise.max(0.5 * distance(first, &extrapolated(second, third)));
                (noise, repeat - 1)
            }
            _ => continue,
        };
        // About once in a hundred, this many samples all fall short of the noise by this factor.
        if error > margin * at_most * 100f64.powf(1.0 / samples as f64) {
            return Ok(None);
        }
        if samples >= 3 && error <= margin * noise {
            // Far more than the error is no noise: the solver has not taken the steps that it was asked for.
            return Ok((noise < CEILING * entry.size).then_some(MARGIN * noise));
        }
    }
    Ok(None)
}

/// 2·near − far
fn extrapolated(near: &Snapshot, far: &Snapshot) -> Snapshot {
    let mut result = near.clone();
    for (field, far) in result.fields.iter_mut().zip(&far.fields) {
        let pairs = field.values.iter_mut().zip(&far.values).chain(field.low.iter_mut().zip(&far.low));
        pairs.for_each(|(value, far)| *value += *value - far);
    }
    result
}
