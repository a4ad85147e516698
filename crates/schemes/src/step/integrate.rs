//! A whole run: start-up, steps, and the watch for blow-up.

use super::adaptive::{Arrival, Care, StartupError, Way};
use super::startup::{Starter, Startup};
use super::stepper::{Stepper, Then};
use crate::{Buffer, Failure, Interval, Part, Problem, Real, Scheme, State, Work};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Instant;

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
    /// What its [`Arrival`] has brought along, if it had one. That work is a part of `startup_work`.
    #[doc(hidden)]
    pub shared: Way,
    /// The wall time of the start-up, and that of the scheme's own steps.
    #[doc(hidden)]
    pub seconds: [f64; 2],
}

/// A run whose start-up is done.
pub struct Begun<T: Real> {
    state: State<T>,
    work: Work,
    startup_work: Work,
    startup_errors: Vec<StartupError>,
    shared: Way,
    seconds: f64,
}

impl<T: Real> Begun<T> {
    /// Runs of one scheme on one interval, as a single run. Each entry of the first is followed by the same entry of the others.
    pub fn interleaved(runs: &[&Self]) -> Self {
        let state = State::interleaved(&Vec::from_iter(runs.iter().map(|run| &run.state)));
        let none = Work::default();
        Self {
            state,
            work: runs[0].work,
            startup_work: none,
            startup_errors: Vec::new(),
            shared: Way::default(),
            seconds: 0.0,
        }
    }

    /// Its own end, from that of the `count` [interleaved](Self::interleaved) runs among which it had this `place`.
    pub fn share_of(self, all: &Solution<T>, place: usize, count: usize) -> Solution<T> {
        let Self { state: State { mut y, .. }, startup_work, startup_errors, shared, seconds, .. } = self;
        y.iter_mut().zip(all.y[place..].iter().step_by(count)).for_each(|(own, entry)| *own = *entry);
        Solution { y, work: all.work, startup_work, startup_errors, shared, seconds: [seconds, all.seconds[1]] }
    }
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
        let mut observe = |y: &[T]| observer.iter_mut().for_each(|observe| observe(y));
        let begun = self.begin(problem, initial, None, &mut observe)?;
        self.finish(problem, begun, &mut observe)
    }

    /// The way of a [`Startup::Graded`] from t = 0 to the start, which other runs may [begin](Self::begin) from.
    #[doc(hidden)]
    pub fn arrive<T: Real, P: Problem<T> + ?Sized>(
        &self,
        problem: &mut P,
        initial: Buffer<T>,
    ) -> Result<Arrival<T>, Failure> {
        self.check_parts(problem, 0.0, &initial)?;
        self.starter(initial)?.arrive(problem)
    }

    /// The first part of a run: its start-up.
    #[doc(hidden)]
    pub fn begin<T: Real, P: Problem<T> + ?Sized>(
        &self,
        problem: &mut P,
        initial: Buffer<T>,
        arrival: Option<Arrival<T>>,
        observe: Observer<T>,
    ) -> Result<Begun<T>, Failure> {
        let Self { scheme, interval, .. } = self;
        let (steps, dt, size) = (interval.steps, interval.dt(), initial.len());
        if steps < scheme.steps() || !(0.0 <= interval.start && interval.start < interval.end && dt.is_finite()) {
            let message = format!("{} needs 0 ≤ start < end and at least {} steps", scheme.name(), scheme.steps());
            return Err(Failure::Failed(message));
        }
        self.check_parts(problem, 0.0, &initial)?;
        let (mut work, clock) = (Work::default(), Instant::now());
        let mut starter = self.starter(initial)?;
        let shared = arrival.map_or(Way::default(), |arrival| starter.go_on_from(arrival));
        let mut startup_work = shared.work;
        let start = &scheme.compiled().start;
        let startup_errors;
        let stepper = if start.steps == 0 {
            // A one-step scheme goes on in the arrays of its start-up.
            self.reach(0, starter.at(problem, 0, &mut startup_work)?, observe)?;
            startup_errors = starter.errors(problem, scheme, &mut startup_work);
            let mut stepper = Stepper::new(scheme, starter.into_last());
            stepper.take(problem, 0, (interval.time_in(0), dt), &mut work)?;
            stepper
        } else {
            let mut stepper = Stepper::new(scheme, Buffer::zeros(size));
            for point in 0..=start.steps * start.per_step {
                let (t, value) = (starter.time(point), starter.at(problem, point, &mut startup_work)?);
                if point.is_multiple_of(start.per_step) {
                    self.reach(point / start.per_step, value, observe)?;
                }
                if let Some(sample) = point.checked_sub(start.first_point()) {
                    stepper.move_to(problem, sample, value);
                    stepper.take(problem, sample, (t, dt), &mut work)?;
                }
            }
            startup_errors = starter.errors(problem, scheme, &mut startup_work);
            stepper
        };
        let seconds = clock.elapsed().as_secs_f64();
        Ok(Begun { state: stepper.state, work, startup_work, startup_errors, shared, seconds })
    }

    /// The rest of a run: the steps of the scheme itself.
    #[doc(hidden)]
    pub fn finish<T: Real, P: Problem<T> + ?Sized>(
        &self,
        problem: &mut P,
        Begun { state, mut work, startup_work, startup_errors, shared, seconds }: Begun<T>,
        observe: Observer<T>,
    ) -> Result<Solution<T>, Failure> {
        let Self { scheme, interval, .. } = self;
        let (mut stepper, done) = (Stepper::with_state(scheme, state), scheme.compiled().start.steps);
        stepper.set_step(interval.dt());
        let (mut times, clock) = ([interval.time_in(done); 2], Instant::now());
        for level in done + 1..=interval.steps {
            times = [times[1], interval.time_in(level)];
            stepper.step(problem, times, if level < interval.steps { Then::Another } else { Then::Stop }, &mut work)?;
            self.reach(level, &stepper.state.y, observe)?;
        }
        let (y, seconds) = (stepper.state.y, [seconds, clock.elapsed().as_secs_f64()]);
        self.check_parts(problem, interval.end, &y)?;
        Ok(Solution { y, work, startup_work, startup_errors, shared, seconds })
    }

    fn starter<T: Real>(&self, initial: Buffer<T>) -> Result<Starter<'_, T>, Failure> {
        Starter::new(self.startup, self.scheme, &self.interval, self.startup_care, self.fields, initial)
    }

    /// Shows the solution of a level to the observer, unless the run is to end there.
    #[inline]
    fn reach<T: Real>(&self, level: usize, y: &[T], observe: Observer<T>) -> Result<(), Failure> {
        if self.stop.is_some_and(|stop| stop.load(Relaxed)) {
            return Err(Failure::Interrupted("the run was stopped".into()));
        }
        if level.is_multiple_of(64) || level == self.interval.steps {
            self.check_bound(level, y)?;
        }
        observe(y);
        Ok(())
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
