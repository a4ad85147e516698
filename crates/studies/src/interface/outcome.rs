//! What a run leaves behind.

use super::request::{Attempt, Request};
use crate::solution::snapshot::Snapshot;
use imex_orders::norm::{FieldNorms, Norm};
use imex_orders::row::{Status, Work};
use imex_schemes::{Failure, Real, Solution};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Outcome {
    pub(crate) solution: Option<Snapshot>,
    pub(crate) exact: Option<Snapshot>,
    /// A measured quantity, or the error that an external solver reports.
    pub(crate) value: Option<f64>,
    /// The share of each field in a measured distance; or nothing.
    pub(crate) fields: Vec<FieldNorms>,
    /// The round-off floor of `value`, if it is known.
    pub(crate) floor: Option<f64>,
    /// The round-off in the solution, relative to its size.
    pub(crate) rounding: f64,
    /// Each field's largest entry along the run, where the final solution may not show it; or nothing.
    pub(crate) peaks: Vec<f64>,
    /// The estimated error of an `auto` start-up, in each field or in the whole state.
    pub(crate) startup_errors: Vec<StartupError>,
    pub(crate) warnings: Vec<Warning>,
    pub(crate) work: Option<Work>,
    /// The part of that which has gone into a way to the start that other runs share.
    pub(crate) shared_work: Work,
    pub(crate) breakdown: Option<Breakdown>,
    pub(crate) seconds: f64,
    /// Those of them that the start-up has taken, and the steps of the scheme.
    pub(crate) seconds_of_stepping: [f64; 2],
}

/// Why a run is unstable or failed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Breakdown {
    pub(crate) status: Status,
    pub(crate) reason: String,
}

impl Breakdown {
    pub(crate) fn failed(reason: impl Into<String>) -> Self {
        Self { status: Status::Failed, reason: reason.into() }
    }

    pub(crate) fn unstable(reason: String) -> Self {
        Self { status: Status::Unstable, reason }
    }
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
pub(crate) struct Warning {
    pub(crate) topic: String,
    pub(crate) gravity: f64,
    pub(crate) text: String,
    pub(crate) bearing: Bearing,
}

/// What a warning means for the verdict of the case whose run gave it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Bearing {
    None,
    Caution,
    /// The case cannot pass.
    Objection,
}

impl Warning {
    pub(crate) fn new(topic: impl Into<String>, gravity: f64, text: String) -> Self {
        Self { topic: topic.into(), gravity, text, bearing: Bearing::None }
    }

    pub(crate) fn with(self, bearing: Bearing) -> Self {
        Self { bearing, ..self }
    }
}

impl Outcome {
    /// Rounding errors add up like a random walk over the stages.
    pub(crate) fn rounding_of<T: Real>(request: &Request, solution: &Solution<T>) -> f64 {
        let stages = 1 + solution.work.explicit_evaluations + solution.startup_work.explicit_evaluations;
        8.0 * T::PRECISION * request.rounding_gain() * (stages as f64).sqrt()
    }

    /// The further rounding, relative to a solution of this size, where each step sums terms of size Δt·`rate`.
    pub(crate) fn rounding_of_rate(request: &Request, rate: f64, size: f64) -> f64 {
        let interval = request.level.interval;
        f64::EPSILON * (interval.steps as f64).sqrt() * interval.dt().0 * rate / size.max(f64::MIN_POSITIVE)
    }

    pub(crate) fn solved<T: Real>(request: &Request, snapshot: Snapshot, solution: &Solution<T>) -> Self {
        let (work, startup) = (solution.work, solution.startup_work);
        let stored = |error: &imex_schemes::adaptive::StartupError| StartupError {
            root_mean_square: error.root_mean_square,
            largest: error.largest,
            size: error.size,
            local: error.local,
        };
        Self {
            solution: Some(snapshot),
            rounding: Self::rounding_of(request, solution),
            seconds_of_stepping: solution.seconds,
            startup_errors: solution.startup_errors.iter().map(stored).collect(),
            work: Some(Work {
                explicit_evaluations: work.explicit_evaluations,
                implicit_solves: work.implicit_solves,
                startup_explicit_evaluations: startup.explicit_evaluations,
                startup_implicit_solves: startup.implicit_solves,
            }),
            shared_work: Work {
                startup_explicit_evaluations: solution.shared.work.explicit_evaluations,
                startup_implicit_solves: solution.shared.work.implicit_solves,
                ..Work::default()
            },
            ..Self::default()
        }
    }

    pub(crate) fn measured(value: f64, floor: f64) -> Self {
        Self { value: Some(value), floor: Some(floor), ..Self::default() }
    }

    /// The distance between two solutions as a measured quantity.
    pub(crate) fn distance(ours: &Snapshot, theirs: &Snapshot, norm: Norm, rounding: f64) -> Attempt<Self> {
        let distance = ours.distance(theirs, norm).map_err(Failure::Failed)?;
        Ok(Self::measured(distance, rounding * ours.size(norm)))
    }

    /// The outcome of an attempt, whichever way it went.
    pub(crate) fn of(attempt: Attempt<Self>) -> Self {
        let breakdown = match attempt {
            Ok(outcome) if outcome.value.iter().chain(&outcome.floor).all(|value| value.is_finite()) => return outcome,
            Ok(_) => Breakdown::failed("the quantity is not finite for this data"),
            Err(Failure::Unstable(reason)) => Breakdown::unstable(reason),
            Err(failure) => Breakdown::failed(failure.to_string()),
        };
        Self { breakdown: Some(breakdown), ..Self::default() }
    }
}

/// Raises the peak of each field to its largest entry in `y`, which holds one field after another.
pub(crate) fn raise_peaks(peaks: &mut [f64], y: &[f64]) {
    let fields = y.chunks((y.len() / peaks.len()).max(1));
    peaks.iter_mut().zip(fields).for_each(|(peak, field)| *peak = peak.max(imex_schemes::simd::largest(field)));
}
