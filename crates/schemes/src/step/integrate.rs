//! A whole run: start-up, steps, and the watch for blow-up.

use super::adaptive::{Care, StartupError};
use super::multistep::Multistep;
use super::runge_kutta::RungeKutta;
use super::startup::{Starter, Startup};
use crate::{Buffer, Failure, Interval, Method, Part, Problem, Real, Scheme, Work};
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
        let startup_errors;
        let y = match scheme.method() {
            Method::RungeKutta { explicit, implicit } => {
                reached(0, starter.level(problem, 0, &mut startup_work)?)?;
                startup_errors = starter.errors(problem, scheme, &mut startup_work);
                let mut stepper = RungeKutta::new(explicit, implicit, starter.into_last());
                for level in 1..=steps {
                    let next = (level < steps).then(|| interval.time(level));
                    stepper.step_in_series(problem, (interval.time(level - 1), dt), next, &mut work)?;
                    reached(level, &stepper.state.y)?;
                }
                stepper.state.y
            }
            Method::Multistep { alpha, explicit, implicit } => {
                let mut stepper = Multistep::new([alpha, explicit, implicit], dt, size);
                for level in 0..scheme.steps() {
                    let value = starter.level(problem, level, &mut startup_work)?;
                    reached(level, value)?;
                    stepper.start(problem, (level, interval.time(level)), value, &mut work)?;
                }
                startup_errors = starter.errors(problem, scheme, &mut startup_work);
                drop(starter);
                for level in scheme.steps()..=steps {
                    stepper.step(problem, (level, interval.time(level)), level == steps, &mut work)?;
                    reached(level, &stepper.state.y)?;
                }
                stepper.state.y
            }
        };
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
