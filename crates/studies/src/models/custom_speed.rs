//! The wave speed with which a custom model splits its flux, held against the waves of the running solution.

use super::Attempt;
use crate::run::outcome::Doubt;
use crate::text::short;
use imex_schemes::{Failure, Interval};
use imex_system::{Equations, SpeedWatch};

/// Waves this much faster than the speed get a warning: the splitting is no longer upwind.
const NOTICEABLE: f64 = 1.01;
/// This much faster than a speed that we took from the data, they fail the run.
const GRAVE: f64 = 1.25;
/// A look costs more than a step. A prime stride does not fall in step with a periodic flux.
const STRIDE: usize = 7;

#[derive(Clone, Copy, Debug)]
pub(super) struct Speed {
    pub(super) value: f64,
    /// Whether the study states it.
    pub(super) is_given: bool,
}

pub(super) struct Watch<'a> {
    waves: SpeedWatch,
    speed: Speed,
    x: &'a [f64],
    interval: Interval,
    level: usize,
}

impl<'a> Watch<'a> {
    pub(super) fn new(equations: &Equations, speed: Speed, x: &'a [f64], interval: Interval) -> Self {
        Self { waves: SpeedWatch::new(equations, x.len(), NOTICEABLE * speed.value), speed, x, interval, level: 0 }
    }

    /// Takes the solution at each level in turn.
    pub(super) fn observe(&mut self, y: &[f64]) {
        if self.level.is_multiple_of(STRIDE) || self.level == self.interval.steps {
            self.waves.observe(y, self.x, self.interval.time(self.level));
        }
        self.level += 1;
    }

    pub(super) fn verdict(self) -> Attempt<Option<Doubt>> {
        let (Speed { value, is_given }, fastest) = (self.speed, self.waves.fastest());
        if fastest <= NOTICEABLE * value || !fastest.is_finite() {
            return Ok(None);
        }
        let warning = format!(
            "the waves reach the speed {}, but the flux is split with {}, {}; give `speed: {}`",
            short(fastest),
            short(value),
            if is_given { "as `speed` says" } else { "taken from the initial data" },
            short(1.05 * fastest)
        );
        if !is_given && fastest > GRAVE * value {
            return Err(Failure::Failed(warning));
        }
        Ok(Some(Doubt { topic: format!("speed {value}"), gravity: fastest, warning }))
    }
}
