//! A whole run: start-up, steps, and the watch for blow-up.

use super::adaptive::{Care, StartupError};
use super::startup::{Starter, Startup};
use super::stepper::{Stepper, Then};
use crate::{Buffer, Failure, Interval, Part, Problem, Real, Scheme, Work};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// The end of a run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution<T: Real = f64> {
    /// The solution at the final time.
    pub y: Buffer<T>,
    /// The work of the scheme itself.
    pub work: Work,
    /// The work of the start-up.
    pub startup_work: Work,
    /// The error of a [`Startup::Graded`] in each field; empty for the other start-ups.
    #[doc(hidden)]
    pub startup_errors: Vec<StartupError>,
}

/// Called with the solution at each level, from 0 to the last.
pub type Observer<'a, T = f64> = &'a mut dyn FnMut(&[T]);

/// The settings of one run.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Integration<'a> {
    /// The scheme.
    pub scheme: &'a Scheme,
    /// The steps.
    pub interval: Interval,
    /// The source of the first levels.
    pub startup: &'a Startup,
    /// The run is unstable once an entry of the solution is larger than this.
    pub bound: f64,
    /// How accurate a [`Startup::Graded`] is.
    #[doc(hidden)]
    pub startup_care: Care,
    /// The state is this many fields of equal length.
    #[doc(hidden)]
    pub fields: usize,
    /// Once this is set, the run ends at its next step.
    #[doc(hidden)]
    pub stop: Option<&'a AtomicBool>,
}

impl<'a> Integration<'a> {
    /// A run that counts as unstable only when it nears overflow.
    pub fn new(scheme: &'a Scheme, interval: Interval, startup: &'a Startup) -> Self {
        Self { scheme, interval, startup, bound: 1e150, startup_care: Care::USUAL, fields: 1, stop: None }
    }

    /// The same run with another `bound`.
    pub fn bounded(self, bound: f64) -> Self {
        Self { bound, ..self }
    }

    /// Integrates from `initial`, the solution at t = 0. Nothing is allocated after the first step.
    pub fn run<T: Real, P: Problem<T> + ?Sized>(
        &self,
        problem: &mut P,
        initial: Buffer<T>,
        mut observer: Option<Observer<T>>,
    ) -> Result<Solution<T>, Failure> {
        let Self { scheme, interval, .. } = self;
        let (steps, dt, size) = (interval.steps, interval.dt(), initial.len());
        if steps < scheme.steps() || !(0.0 <= interval.start && interval.start < interval.end && dt.is_finite()) {
            let message = format!("{} needs 0 ≤ start < end and at least {} steps", scheme.name(), scheme.steps());
            return Err(Failure::Failed(message));
        }
        self.check_parts(problem, 0.0, &initial)?;
        let mut reached = |level: usize, y: &[T]| {
            if self.stop.is_some_and(|stop| stop.load(Relaxed)) {
                return Err(Failure::Interrupted("the run was stopped".into()));
            }
            if level.is_multiple_of(64) || level == steps {
                self.check_bound(level, y)?;
            }
            observer.iter_mut().for_each(|observe| observe(y));
            Ok(())
        };
        let (mut work, mut startup_work) = (Work::default(), Work::default());
        let mut starter = Starter::new(self.startup, scheme, interval, self.startup_care, self.fields, initial)?;
        let start = &scheme.compiled().start;
        let startup_errors;
        let mut stepper = if start.steps == 0 {
            // A one-step scheme goes on in the arrays of its start-up.
            reached(0, starter.at(problem, 0, &mut startup_work)?)?;
            startup_errors = starter.errors(problem, scheme, &mut startup_work);
            let mut stepper = Stepper::new(scheme, starter.into_last());
            stepper.take(problem, 0, (interval.time_in(0), dt), &mut work)?;
            stepper
        } else {
            let mut stepper = Stepper::new(scheme, Buffer::zeros(size));
            for point in 0..=start.steps * start.per_step {
                let (t, value) = (starter.time(point), starter.at(problem, point, &mut startup_work)?);
                if point.is_multiple_of(start.per_step) {
                    reached(point / start.per_step, value)?;
                }
                if let Some(sample) = point.checked_sub(start.first_point()) {
                    stepper.move_to(problem, sample, value);
                    stepper.take(problem, sample, (t, dt), &mut work)?;
                }
            }
            startup_errors = starter.errors(problem, scheme, &mut startup_work);
            drop(starter);
            stepper
        };
        stepper.set_step(dt);
        let mut times = [interval.time_in(start.steps); 2];
        for level in start.steps + 1..=steps {
            times = [times[1], interval.time_in(level)];
            stepper.step(problem, times, if level < steps { Then::Another } else { Then::Stop }, &mut work)?;
            reached(level, &stepper.state.y)?;
        }
        let y = stepper.state.y;
        self.check_parts(problem, interval.end, &y)?;
        Ok(Solution { y, work, startup_work, startup_errors })
    }

    /// Fails if the problem has a part at this state that the scheme would leave out.
    fn check_parts<T: Real, P: Problem<T> + ?Sized>(&self, problem: &mut P, t: f64, y: &[T]) -> Result<(), Failure> {
        let Some(part) = self.scheme.method().lacks() else { return Ok(()) };
        let mut image = Buffer::zeros(y.len());
        let is_idle = match part {
            Part::Explicit => {
                problem.explicit(t, y, &mut image);
                image.iter().all(|&rate| rate == T::ZERO)
            }
            Part::Implicit => {
                problem.solve(t, T::from_quad(self.interval.dt()), y, &mut image)?;
                // A solve may multiply through by ε and divide again.
                image.iter().zip(y).all(|(&z, &y)| (z - y).to_f64().abs() <= 4.0 * T::PRECISION * y.to_f64().abs())
            }
        };
        let (name, part) = (self.scheme.name(), part.name());
        is_idle.then_some(()).ok_or_else(|| {
            Failure::Failed(format!("{name} has no {part} half, but the problem has an {part} part; take an IMEX pair"))
        })
    }

    fn check_bound<T: Real>(&self, level: usize, y: &[T]) -> Result<(), Failure> {
        if y.iter().fold(true, |bounded, value| bounded & (value.to_f64().abs() <= self.bound)) {
            return Ok(());
        }
        Err(Failure::Unstable(format!("the solution blew up by step {level} of {}", self.interval.steps)))
    }
}
