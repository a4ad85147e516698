//! The runs that an audit may ask for, and which of them a case allows.

use crate::relaxation::RelaxationTimes;
use crate::row::{Origin, Row};
use imex_input::Span;
use serde::{Deserialize, Serialize};

/// What a run is compared with.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Yardstick {
    /// The exact solution, or what a solver reports as its error.
    Exact,
    /// A run with half the step, on the same grid.
    HalfStep,
    /// A run with half the step, on a grid that is twice as fine.
    NextLevel,
    /// The study's reference run.
    Reference,
}

/// An error that is wanted. A `level` counts halvings of the study's coarsest step, and a `grid` doublings of its
/// coarsest grid.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Probe {
    /// Over the study's whole interval.
    Whole { epsilon: f64, level: usize, grid: usize, yardstick: Yardstick },
    /// The same error, with a floor from its measured round-off.
    Noise { epsilon: f64, level: usize, grid: usize, yardstick: Yardstick },
    /// The error in time after only this many `steps`.
    Short { epsilon: f64, level: usize, grid: usize, steps: usize },
    /// A row of the study at another ε.
    Row { epsilon: f64, steps: u64 },
    /// A row of the study, with the `auto` start-up in place of its own.
    Startup { epsilon: f64, steps: u64 },
    /// The distance between the reference run and one with a halving less.
    Reference { epsilon: f64 },
}

impl Probe {
    pub fn origin(&self) -> Origin {
        match self {
            Self::Whole { .. } | Self::Noise { .. } => Origin::WholeInterval,
            Self::Short { .. } => Origin::ShortRun,
            Self::Row { .. } => Origin::StiffEnd,
            Self::Startup { .. } => Origin::Startup,
            Self::Reference { .. } => Origin::Reference,
        }
    }
}

/// A probe that has been asked for.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Answer {
    pub probe: Probe,
    /// `None` if the budget or the memory does not allow it.
    pub row: Option<Row>,
}

/// How a case is set up, and how far its probes may go.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Scope {
    /// How many levels the study has.
    pub levels: usize,
    /// The range of the parameter. A case without one has a single value, which nothing reads.
    pub range: [f64; 2],
    /// The relaxation times at t = 0, if the model or the user states them.
    pub times_at_start: Option<RelaxationTimes>,
    /// Whether nobody does, so that they have to be found from the errors.
    pub needs_scan: bool,
    /// The uniform order that the scheme has on most problems, by its coefficients.
    pub usual_order: Option<f64>,
    /// The steps after which a short run has left the initial layer behind.
    pub steps_of_layer: usize,
    /// The steps of the coarsest level, and the time that they cover.
    pub first_steps: usize,
    pub duration: f64,
    /// How many steps of a run come from the start-up.
    pub starting_steps: usize,
    /// Whether a multistep scheme starts at t = 0.
    pub steps_through_layer: bool,
    /// Whether the scheme damps the fast mode at every Δt/ε, if that is known.
    pub damps_fast_mode: Option<bool>,
    /// Whether the solution may hold fast waves that the equations do not damp.
    pub has_fast_waves: bool,
    pub yardstick: Yardstick,
    /// Whether the study refines the grid along with the step.
    pub refines_space: bool,
    /// Whether the step can be halved on a grid that stays.
    pub can_refine_time_alone: bool,
    /// Whether the solver gives a solution, and not just its error.
    pub has_solution: bool,
    pub can_stop_early: bool,
    /// Whether round-off may be larger than the floors of the rows foresee.
    pub may_be_noisy: bool,
    pub judges_every_field: bool,
    /// Whether the study starts up with a fixed number of substeps.
    pub has_fixed_startup: bool,
    /// The least order that the reference run may have, if it is made with another scheme.
    pub reference_order: Option<f64>,
    /// About the finest level that the budget allows.
    pub last_level: usize,
    /// The finest grid that may be tried.
    pub last_grid: usize,
    /// Whether the data is given by its averages over cells, which lie slightly off equilibrium.
    pub has_cells: bool,
    /// What is likely to put a floor under the errors, and what to do about it.
    pub cause_of_floor: String,
    /// The key of a study that refines its grid.
    pub grid_key: String,
}

impl Scope {
    pub(crate) fn range(&self) -> Span {
        self.range.into()
    }

    pub(crate) fn dt(&self, level: usize) -> f64 {
        self.duration / self.first_steps as f64 * 0.5f64.powi(level as i32)
    }

    pub(crate) fn level_of(&self, row: &Row) -> usize {
        (self.dt(0) / row.dt).log2().round() as usize
    }
}
