//! The wave speed with which a custom model splits its flux, held against the waves of the running solution.

use crate::interface::outcome::Warning;
use crate::interface::request::Attempt;
use imex_input::text::short;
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
    /// That of the fastest wave beyond the ends.
    outside: f64,
}

impl<'a> Watch<'a> {
    pub(super) fn new(equations: &Equations, speed: Speed, x: &'a [f64], interval: Interval) -> Self {
        Self { waves: SpeedWatch::new(equations, x.len(), NOTICEABLE * speed.value), speed, x, interval, outside: 0.0 }
    }

    /// Counts a wave that the solution does not show.
    pub(super) fn include(&mut self, speed: f64) {
        self.outside = speed;
    }

    pub(super) fn observe(&mut self, y: &[f64], step: usize) {
        if step.is_multiple_of(STRIDE) || step == self.interval.steps {
            self.waves.observe(y, self.x, self.interval.time(step));
        }
    }

    pub(super) fn verdict(self) -> Attempt<Option<Warning>> {
        let (Speed { value, is_given }, fastest) = (self.speed, self.waves.fastest().max(self.outside));
        if fastest <= NOTICEABLE * value || !fastest.is_finite() {
            return Ok(None);
        }
        let text = format!(
            "the waves reach the speed {}, but the flux is split with {}, {}; give `speed: {}`",
            short(fastest),
            short(value),
            if is_given { "as `speed` says" } else { "taken from the data" },
            short(1.05 * fastest)
        );
        if !is_given && fastest > GRAVE * value {
            return Err(Failure::Failed(text));
        }
        Ok(Some(Warning::new(format!("speed {value}"), fastest, text)))
    }
}
