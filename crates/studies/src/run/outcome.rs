//! What a run leaves behind.

use crate::models::Attempt;
use crate::plan::Run;
use crate::results::{Machine, Status};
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
    /// Each field's largest entry along the run, where the final solution may not show it; or nothing.
    pub(crate) peaks: Vec<f64>,
    /// The estimated error of an `auto` start-up, in each field or in the whole state.
    pub(crate) startup_errors: Vec<StartupError>,
    pub(crate) doubts: Vec<Doubt>,
    /// `None` for an external solver.
    pub(crate) machine: Option<Machine>,
    /// The folder that an external solver ran in, as seen from the store.
    pub(crate) folder: Option<String>,
    /// Explicit evaluations and implicit solves, of the scheme and then of the start-up.
    pub(crate) work: Option<[u64; 4]>,
    /// Why the run stopped, if it did.
    pub(crate) failure: Option<(Status, String)>,
    pub(crate) seconds: f64,
}

/// The distance between a start-up and its twin with longer substeps.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct StartupError {
    pub(crate) root_mean_square: f64,
    pub(crate) largest: f64,
    /// The largest entry of the field itself.
    pub(crate) size: f64,
    /// The largest relative error of one substep.
    pub(crate) local: f64,
}

/// A warning that only a run can give. Of those on one topic, the gravest is shown.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Doubt {
    pub(crate) topic: String,
    pub(crate) gravity: f64,
    pub(crate) warning: String,
}

impl Outcome {
    /// Rounding errors add up like a random walk over the stages.
    pub(crate) fn rounding_of<T: Real>(run: &Run, solution: &Solution<T>) -> f64 {
        let stages = 1 + solution.work.explicit_evaluations + solution.startup_work.explicit_evaluations;
        8.0 * T::PRECISION * run.rounding_gain() * (stages as f64).sqrt()
    }

    /// The further rounding, relative to a solution of this size, where each step sums terms of size Δt·`rate`.
    pub(crate) fn rounding_of_rate(run: &Run, rate: f64, size: f64) -> f64 {
        let interval = run.level.interval;
        f64::EPSILON * (interval.steps as f64).sqrt() * interval.dt().0 * rate / size.max(f64::MIN_POSITIVE)
    }

    pub(crate) fn solved<T: Real>(run: &Run, snapshot: Snapshot, solution: &Solution<T>) -> Self {
        let (work, startup) = (solution.work, solution.startup_work);
        let stored = |error: &imex_schemes::adaptive::StartupError| StartupError {
            root_mean_square: error.root_mean_square,
            largest: error.largest,
            size: error.size,
            local: error.local,
        };
        Self {
            solution: Some(snapshot),
            rounding: Self::rounding_of(run, solution),
            startup_errors: solution.startup_errors.iter().map(stored).collect(),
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

/// Raises the peak of each field to its largest entry in `y`, which holds one field after another.
pub(crate) fn raise_peaks(peaks: &mut [f64], y: &[f64]) {
    let fields = y.chunks((y.len() / peaks.len()).max(1));
    peaks.iter_mut().zip(fields).for_each(|(peak, field)| *peak = peak.max(imex_schemes::simd::largest(field)));
}
