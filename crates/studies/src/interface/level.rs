//! One level of refinement: its steps in time, and its grid.

use imex_schemes::Interval;
use serde::{Deserialize, Serialize};

pub(crate) const MAX_MODES: usize = 1_000_000;
pub(crate) const MAX_STEPS: usize = 1_000_000_000;

/// The initial data holds at t = 0. The scheme under study takes over at `start`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Times {
    pub(crate) start: f64,
    pub(crate) end: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Resolution {
    /// The model has no grid that we know of.
    None,
    Modes(usize),
    /// The count along each of the first `axes` axes.
    Cells {
        counts: [usize; 3],
        axes: usize,
    },
}

impl Resolution {
    /// For one to three axes.
    pub(crate) fn of_cells(counts: &[usize]) -> Self {
        Self::Cells { counts: [0, 1, 2].map(|axis| counts.get(axis).copied().unwrap_or(0)), axes: counts.len() }
    }

    pub(crate) fn cells(&self) -> &[usize] {
        if let Self::Cells { counts, axes } = self { &counts[..*axes] } else { &[] }
    }

    pub(crate) fn modes(&self) -> Option<usize> {
        if let Self::Modes(modes) = self { Some(*modes) } else { None }
    }

    /// The grid after this many doublings.
    pub(crate) fn doubled(self, times: usize) -> Self {
        match self {
            Self::None => self,
            Self::Modes(modes) => Self::Modes(modes << times),
            Self::Cells { counts, axes } => Self::Cells { counts: counts.map(|count| count << times), axes },
        }
    }

    /// The number of grid points. It is a double because a plan is sized before it is refused.
    pub(crate) fn points(&self) -> f64 {
        self.modes().map_or(self.cells().iter().map(|&count| count as f64).product(), |modes| 2.0 * modes as f64 + 1.0)
    }
}

/// What becomes finer from one level to the next.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Refining {
    Time,
    TimeAndSpace,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Level {
    /// 0 for the coarsest.
    pub(crate) index: usize,
    pub(crate) interval: Interval,
    pub(crate) resolution: Resolution,
}

impl Level {
    pub(crate) fn coarsest(times: Times, steps: usize, resolution: Resolution) -> Self {
        Self { index: 0, interval: Interval::new(times.start, times.end, steps), resolution }
    }

    pub(crate) fn with_steps(&self, steps: usize) -> Self {
        Self { interval: Interval::new(self.interval.start, self.interval.end, steps), ..*self }
    }

    /// The level after this many halvings.
    pub(crate) fn refined(&self, halvings: usize, refining: Refining) -> Self {
        let resolution = match (self.resolution, refining) {
            (cells @ Resolution::Cells { .. }, Refining::TimeAndSpace) => cells.doubled(halvings),
            (same, _) => same,
        };
        Self { index: self.index + halvings, resolution, ..self.with_steps(self.interval.steps << halvings) }
    }
}
