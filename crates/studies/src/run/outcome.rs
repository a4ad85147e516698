//! What a run leaves behind.

use crate::models::{Attempt, largest};
use crate::plan::Run;
use crate::results::Status;
use crate::snapshot::Snapshot;
use imex_schemes::{Failure, Real, Solution};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Outcome {
    pub(crate) solution: Option<Snapshot>,
    pub(crate) exact: Option<Snapshot>,
    /// A measured quantity, or the error that an external solver reports.
    pub(crate) value: Option<f64>,
    /// The round-off floor of `value`, if it is known.
    pub(crate) floor: Option<f64>,
    /// The round-off in the solution, relative to its size.
    pub(crate) rounding: f64,
    /// The largest entry along the run, where the final solution may not show it; or 0.
    pub(crate) magnitude: f64,
    /// The norm of the part of the solution that is known to come from an instability.
    pub(crate) amplified: f64,
    /// Explicit evaluations and implicit solves, of the scheme and then of the start-up.
    pub(crate) work: Option<[u64; 4]>,
    /// Why the run stopped, if it did.
    pub(crate) failure: Option<(Status, String)>,
    pub(crate) seconds: f64,
}

impl Outcome {
    /// Rounding errors add up like a random walk over the stages.
    pub(crate) fn rounding_of<T: Real>(solution: &Solution<T>) -> f64 {
        8.0 * T::PRECISION
            * ((1 + solution.work.explicit_evaluations + solution.startup_work.explicit_evaluations) as f64).sqrt()
    }

    /// The further rounding, relative to a solution of this size, where each step sums terms of size Δt·`rate`.
    pub(crate) fn rounding_of_rate(run: &Run, rate: f64, size: f64) -> f64 {
        let interval = run.level.interval;
        f64::EPSILON * (interval.steps as f64).sqrt() * interval.dt().0 * rate / size.max(f64::MIN_POSITIVE)
    }

    pub(crate) fn solved<T: Real>(snapshot: Snapshot, solution: &Solution<T>) -> Self {
        let (work, startup) = (solution.work, solution.startup_work);
        Self {
            solution: Some(snapshot),
            rounding: Self::rounding_of(solution),
            work: Some([
                work.explicit_evaluations,
                work.implicit_solves,
                startup.explicit_evaluations,
                startup.implicit_solves,
            ]),
            ..Self::default()
        }
    }

    pub(crate) fn measured(value: f64, floor: f64) -> Self {
        Self { value: Some(value), floor: Some(floor), ..Self::default() }
    }

    /// The distance between two solutions as a measured quantity.
    pub(crate) fn distance(ours: &Snapshot, theirs: &Snapshot, run: &Run, rounding: f64) -> Attempt<Self> {
        let distance = ours.distance(theirs, run.case.norm).map_err(Failure::Failed)?;
        Ok(Self::measured(distance, rounding * ours.size(run.case.norm)))
    }

    /// The outcome of an attempt, whichever way it went.
    pub(crate) fn of(attempt: Attempt<Self>) -> Self {
        let failure = match attempt {
            Ok(outcome) if outcome.value.iter().chain(&outcome.floor).all(|value| value.is_finite()) => return outcome,
            Ok(_) => (Status::Failed, "the quantity is not finite for this data".into()),
            Err(Failure::Unstable(reason)) => (Status::Unstable, reason),
            Err(failure) => (Status::Failed, failure.to_string()),
        };
        Self { failure: Some(failure), ..Self::default() }
    }
}

/// Watches a run for its largest entry, at every eighth level.
#[derive(Default)]
pub(crate) struct Magnitude {
    pub(crate) largest: f64,
    levels: usize,
}

impl Magnitude {
    pub(crate) fn observe(&mut self, y: &[f64]) {
        if self.levels < 8 || self.levels.is_multiple_of(8) {
            self.largest = self.largest.max(largest(y));
        }
        self.levels += 1;
    }
}
