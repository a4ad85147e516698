//! The steps of a run.

use crate::real::{Real, whole};
use qd::Quad;

/// Equal steps from `start` to `end`. The count is an integer, so no run takes a step too many.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Interval {
    /// Where the scheme takes over. Initial data always holds at t = 0.
    pub start: f64,
    /// The final time.
    pub end: f64,
    /// The number of steps, those of the start-up included.
    pub steps: usize,
}

impl Interval {
    /// `steps` equal steps from `start` to `end`.
    pub fn new(start: f64, end: f64, steps: usize) -> Self {
        Self { start, end, steps }
    }

    /// The fewest steps of at most `longest` that cover `span`, forgiving round-off.
    pub fn steps_to_cover(span: f64, longest: f64) -> usize {
        (span / longest * (1.0 - 1e-10)).ceil() as usize
    }

    /// Δt.
    pub fn dt(&self) -> Quad {
        Quad::from(self.end).sub_accurate(self.start.into()) / whole(self.steps)
    }

    pub(crate) fn extended_time(&self, level: usize) -> Quad {
        Quad::from(self.start) + self.dt() * whole(level)
    }

    /// The time of a level, to the working precision.
    #[inline]
    pub(crate) fn time_in<T: Real>(&self, level: usize) -> T {
        if T::PRECISION < f64::EPSILON { T::from_quad(self.extended_time(level)) } else { self.time(level).into() }
    }

    /// The time of a level; level 0 is `start`.
    #[inline]
    pub fn time(&self, level: usize) -> f64 {
        self.start + (self.end - self.start) * (level as f64 / self.steps as f64)
    }
}
