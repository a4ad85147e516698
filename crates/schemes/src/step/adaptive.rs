//! A start-up that controls its error, and estimates what is left of it.
//!
//! Two solutions advance side by side: the rough one by whole steps, and the fine one by pairs of half steps. What a
//! step adds to their distance is its local error, which sets the next step. The distance itself bounds the error of
//! the fine one, since halving the steps at least halves an error.

use super::stepper::Stepper;
use crate::real::whole;
use crate::{Buffer, Failure, Interval, Problem, Real, Work};
use qd::Quad;

/// As a share of the longest step. A layer thinner than this is a jump, as it is at ε = 0.
const SHORTEST: f64 = 1e-13;

/// Why a start-up has stopped at its limit.
pub const EXHAUSTED: &str = "the start-up has taken all the work that it may";

/// How accurate a start-up is.
#[derive(Clone, Copy, Debug, PartialEq, Hash)]
pub struct Care {
    /// The local error of a step, relative to the solution, is at most 10^−digits.
    pub digits: i32,
    /// How often the longest step is halved.
    pub halvings: i32,
    /// The start-up fails as [`EXHAUSTED`] rather than take more stages than this.
    pub most_stages: u64,
}

impl Care {
    /// Enough for most runs.
    pub const USUAL: Self = Self { digits: 4, halvings: 0, most_stages: u64::MAX };

    /// Fails as [`EXHAUSTED`] if this is more work than a start-up may take.
    pub fn allows(&self, work: Work) -> Result<(), Failure> {
        if work.implicit_solves > self.most_stages { Err(Failure::Failed(EXHAUSTED.into())) } else { Ok(()) }
    }
}

/// The distance between the two solutions in one field.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct StartupError {
    /// Over the entries of the field.
    pub root_mean_square: f64,
    /// Its largest entry.
    pub largest: f64,
    /// The largest entry of the field itself.
    pub size: f64,
    /// The largest local error of any step and field, relative to the solution.
    pub local: f64,
}

/// A start-up that has come to the start.
#[derive(Clone)]
pub struct Arrival<T: Real> {
    rough: Buffer<T>,
    fine: Buffer<T>,
    t: Quad,
    step: f64,
    largest_local_error: f64,
    /// How it got there.
    pub way: Way,
}

/// What the way to an [`Arrival`] has taken and left.
#[derive(Clone, Copy, Debug, Default)]
pub struct Way {
    /// The work of its substeps.
    pub work: Work,
    /// The noise of its solves, relative to the solution. The maker of the arrival notes it.
    pub noise: f64,
}

impl<T: Real> Arrival<T> {
    /// The memory that it holds.
    pub fn bytes(&self) -> usize {
        2 * size_of_val(&self.fine[..])
    }
}

pub(super) struct Control {
    /// A guess at the width of the initial layer.
    pub(super) layer: f64,
    pub(super) longest: f64,
    pub(super) care: Care,
    pub(super) fields: usize,
}

pub(super) struct Adaptive<'a, T> {
    stepper: Stepper<'a, T>,
    rough: Buffer<T>,
    fine: Buffer<T>,
    /// The rough solution after the step on trial. The fine one is then in the stepper.
    trial: Buffer<T>,
    /// Only for a lagging unknown: a state, and what a solve makes of it and of the fine solution.
    filter: Option<[Buffer<T>; 3]>,
    t: Quad,
    step: f64,
    longest: f64,
    tolerance: f64,
    short_steps: usize,
    care: Care,
    largest_local_error: f64,
    fields: usize,
    /// The tolerance doubles after this many short steps, so that noise cannot hold the steps down for ever.
    patience: usize,
}

impl<'a, T: Real> Adaptive<'a, T> {
    pub(super) fn new(stepper: Stepper<'a, T>, control: Control) -> Self {
        let longest = control.longest * 0.5f64.powi(control.care.halvings);
        let tolerance = 0.1f64.powi(control.care.digits);
        let initial = &stepper.state.y;
        Self {
            rough: initial.clone(),
            fine: initial.clone(),
            trial: initial.clone(),
            filter: None,
            t: Quad::ZERO,
            step: (control.layer / 5.0).max(SHORTEST * longest).min(longest),
            longest,
            tolerance,
            short_steps: 0,
            care: control.care,
            largest_local_error: 0.0,
            fields: control.fields.max(1),
            // A layer takes about tolerance^(−1/4) steps.
            patience: (20.0 * tolerance.powf(-0.25)).min(5000.0) as usize,
            stepper,
        }
    }

    pub(super) fn arrive<P: Problem<T> + ?Sized>(mut self, problem: &mut P, t: Quad) -> Result<Arrival<T>, Failure> {
        let mut work = Work::default();
        self.advance(problem, t, &mut work)?;
        let Self { rough, fine, step, largest_local_error, .. } = self;
        Ok(Arrival { rough, fine, t, step, largest_local_error, way: Way { work, noise: 0.0 } })
    }

    /// Takes up where another start-up has arrived, and tells how that one got there.
    pub(super) fn go_on_from(&mut self, arrival: Arrival<T>) -> Way {
        (self.rough, self.fine, self.t) = (arrival.rough, arrival.fine, arrival.t);
        self.step = arrival.step.min(self.longest);
        self.largest_local_error = arrival.largest_local_error;
        arrival.way
    }

    /// The solution at the time `to`.
    pub(super) fn advance<P: Problem<T> + ?Sized>(
        &mut self,
        problem: &mut P,
        to: Quad,
        work: &mut Work,
    ) -> Result<&[T], Failure> {
        let shortest = SHORTEST * self.longest;
        while self.t != to {
            self.care.allows(*work)?;
            let rest = to.sub_accurate(self.t);
            let count = Interval::steps_to_cover(rest.0, self.step).max(1);
            let step = rest / Quad::from(count as f64);
            let excess = match self.try_step(problem, step, work) {
                Err(failure) if self.step <= shortest || self.short_steps > 10 * self.patience => return Err(failure),
                tried => tried.unwrap_or(f64::INFINITY),
            };
            if excess <= 1.0 || self.step <= shortest {
                std::mem::swap(&mut self.rough, &mut self.trial);
                std::mem::swap(&mut self.fine, &mut self.stepper.state.y);
                self.largest_local_error = self.largest_local_error.max(excess.min(1.0) * self.tolerance);
                self.t = if count == 1 { to } else { self.t + step };
            }
            // The local error of a third-order scheme goes with the fourth power of the step.
            self.step = (step.0 * (0.8 / excess.powf(0.25)).clamp(0.1, 5.0)).clamp(shortest, self.longest);
            if self.step < 0.5 * self.longest {
                self.short_steps += 1;
                self.tolerance *= if self.short_steps.is_multiple_of(self.patience) { 2.0 } else { 1.0 };
            }
        }
        problem.resume_from(&self.fine);
        Ok(&self.fine)
    }

    /// Gives the local error over the tolerance.
    fn try_step<P: Problem<T> + ?Sized>(
        &mut self,
        problem: &mut P,
        step: Quad,
        work: &mut Work,
    ) -> Result<f64, Failure> {
        let (t, half) = (self.t, step * Quad::from(0.5));
        self.stepper.state.restart_from(&self.rough);
        problem.resume_from(&self.rough);
        self.stepper.step_alone(problem, t, step, work)?;
        std::mem::swap(&mut self.trial, &mut self.stepper.state.y);
        self.stepper.state.restart_from(&self.fine);
        problem.resume_from(&self.fine);
        self.stepper.step_alone(problem, t, half, work)?;
        self.stepper.step_alone(problem, t + half, half, work)?;

        // An entry on which the two agree, such as a large constant, does not loosen the tolerance of the others.
        let (mut error, mut size, mut bounded) = (0.0, f64::MIN_POSITIVE, true);
        let (before, after) = (self.fine.iter().zip(&*self.rough), self.stepper.state.y.iter().zip(&*self.trial));
        for ((&old_fine, &old_rough), (&fine, &rough)) in before.zip(after) {
            let added = ((fine - rough) - (old_fine - old_rough)).to_f64().abs();
            bounded &= added < 1e100 && fine.to_f64().abs() < 1e100;
            error = added.max(error);
            if added > 0.0 {
                size = size.max(fine.to_f64().abs()).max(old_fine.to_f64().abs());
            }
        }
        if bounded && problem.has_lagging_unknown() {
            error = self.filtered_error(problem, (t + step).0, self.longest, work)?.min(error);
        }
        if bounded {
            return Ok(error / size / self.tolerance);
        }
        Err(Failure::Unstable(format!("the solution blew up in the start-up, by t = {:.4}", t.0)))
    }

    /// What is left of the local error after one more solve, as in Hairer and Wanner (1996), section IV.8.
    ///
    /// The error of a lagging unknown would hold the steps down for nothing.
    fn filtered_error<P: Problem<T> + ?Sized>(
        &mut self,
        problem: &mut P,
        t: f64,
        h: f64,
        work: &mut Work,
    ) -> Result<f64, Failure> {
        let fine = &self.stepper.state.y;
        let [moved, of_moved, of_fine] = self.filter.get_or_insert_with(|| std::array::from_fn(|_| fine.clone()));
        for (k, moved) in moved.iter_mut().enumerate() {
            *moved = fine[k] + ((fine[k] - self.trial[k]) - (self.fine[k] - self.rough[k]));
        }
        problem.solve(t, h.into(), fine, of_fine)?;
        problem.solve(t, h.into(), moved, of_moved)?;
        work.implicit_solves += 2;
        Ok(of_moved.iter().zip(&**of_fine).map(|(&a, &b)| (a - b).to_f64().abs()).fold(0.0, f64::max))
    }

    /// The distance between the two solutions after `count` further steps of `dt`, which damp what the scheme would damp too.
    pub(super) fn errors<P: Problem<T> + ?Sized>(
        &mut self,
        problem: &mut P,
        count: usize,
        dt: Quad,
        work: &mut Work,
    ) -> Vec<StartupError> {
        let mut carry_on = |start: &[T], stepper: &mut Stepper<T>| {
            stepper.state.restart_from(start);
            problem.resume_from(start);
            let stepped = (0..count).all(|k| stepper.step_alone(problem, self.t + whole(k) * dt, dt, work).is_ok());
            stepped && stepper.state.y.iter().all(|value| value.to_f64().abs() < 1e100)
        };
        let mut carried = carry_on(&self.rough, &mut self.stepper);
        std::mem::swap(&mut self.trial, &mut self.stepper.state.y);
        carried &= carry_on(&self.fine, &mut self.stepper);
        problem.resume_from(&self.fine);

        let (fine, rough) = if carried { (&self.stepper.state.y, &self.trial) } else { (&self.fine, &self.rough) };
        let length = (fine.len() / self.fields).max(1);
        let error = |(fine, rough): (&[T], &[T])| {
            let distances = || fine.iter().zip(rough).map(|(&fine, &rough)| (fine - rough).to_f64().abs());
            StartupError {
                root_mean_square: (distances().map(|distance| distance * distance).sum::<f64>() / length as f64).sqrt(),
                largest: distances().fold(0.0, f64::max),
                local: self.largest_local_error,
                size: fine.iter().map(|value| value.to_f64().abs()).fold(0.0, f64::max),
            }
        };
        fine.chunks(length).zip(rough.chunks(length)).map(error).collect()
    }

    pub(super) fn into_solution(self) -> Buffer<T> {
        self.fine
    }
}
