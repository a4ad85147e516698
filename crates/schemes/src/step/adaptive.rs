//! A start-up that controls its error, and estimates what is left of it.
//!
//! Two solutions advance side by side: the rough one by whole steps, and the fine one by pairs of half steps. What a
//! step adds to their distance is its local error, which sets the next step. The distance itself bounds the error of
//! the fine one, since halving the steps at least halves an error.

use super::runge_kutta::RungeKutta;
use crate::{Buffer, Failure, Interval, Problem, Real, Work};
use qd::Quad;

/// The local error, relative to the solution, with no extra care.
const USUAL_TOLERANCE: f64 = 1e-4;
/// Beyond this many extra digits the local error is round-off, and each further one halves the longest step.
const MOST_DIGITS: u32 = 9;
/// The tolerance doubles after this many short steps, so that noise cannot hold the steps down for ever.
const PATIENCE: usize = 5000;
/// As a share of the longest step. A layer thinner than this is a jump, as it is at ε = 0.
const SHORTEST: f64 = 1e-13;

/// The distance between the two solutions in one field, at the level where it is largest.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct StartupError {
    /// Over the entries of the field.
    pub root_mean_square: f64,
    /// Its largest entry.
    pub largest: f64,
    /// The largest entry of the field itself.
    pub size: f64,
}

pub(super) struct Control {
    /// A guess at the width of the initial layer.
    pub(super) layer: f64,
    pub(super) longest: f64,
    /// The extra digits.
    pub(super) care: u32,
    pub(super) fields: usize,
}

pub(super) struct Adaptive<T> {
    stepper: RungeKutta<T>,
    rough: Buffer<T>,
    fine: Buffer<T>,
    /// The rough solution after the step on trial. The fine one is then in the stepper.
    trial: Buffer<T>,
    t: Quad,
    step: f64,
    longest: f64,
    tolerance: f64,
    short_steps: usize,
    pub(super) errors: Vec<StartupError>,
}

impl<T: Real> Adaptive<T> {
    pub(super) fn new(stepper: RungeKutta<T>, control: Control) -> Self {
        let longest = control.longest * 0.5f64.powi(control.care.saturating_sub(MOST_DIGITS) as i32);
        let initial = &stepper.state.y;
        Self {
            rough: initial.clone(),
            fine: initial.clone(),
            trial: initial.clone(),
            t: Quad::ZERO,
            step: (control.layer / 5.0).max(SHORTEST * longest).min(longest),
            longest,
            tolerance: USUAL_TOLERANCE * 0.1f64.powi(control.care.min(MOST_DIGITS) as i32),
            short_steps: 0,
            errors: vec![StartupError::default(); control.fields.max(1)],
            stepper,
        }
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
            let rest = to.sub_accurate(self.t);
            let count = Interval::steps_to_cover(rest.0, self.step).max(1);
            let step = rest / Quad::from(count as f64);
            let excess = match self.try_step(problem, step, work) {
                Err(failure) if self.step <= shortest || self.short_steps > 10 * PATIENCE => return Err(failure),
                tried => tried.unwrap_or(f64::INFINITY),
            };
            if excess <= 1.0 || self.step <= shortest {
                std::mem::swap(&mut self.rough, &mut self.trial);
                std::mem::swap(&mut self.fine, &mut self.stepper.state.y);
                self.t = if count == 1 { to } else { self.t + step };
            }
            // The local error of a third-order scheme goes with the fourth power of the step.
            self.step = (step.0 * (0.8 / excess.powf(0.25)).clamp(0.1, 5.0)).clamp(shortest, self.longest);
            if self.step < 0.5 * self.longest {
                self.short_steps += 1;
                self.tolerance *= if self.short_steps.is_multiple_of(PATIENCE) { 2.0 } else { 1.0 };
            }
        }
        self.note_errors();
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
        let (t, half) = (self.t.0, step * Quad::from(0.5));
        self.stepper.state.y.copy_from_slice(&self.rough);
        problem.resume_from(&self.rough);
        self.stepper.step(problem, t, step, work)?;
        std::mem::swap(&mut self.trial, &mut self.stepper.state.y);
        self.stepper.state.y.copy_from_slice(&self.fine);
        problem.resume_from(&self.fine);
        self.stepper.step(problem, t, half, work)?;
        self.stepper.step(problem, t + half.0, half, work)?;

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
        if bounded {
            return Ok(error / size / self.tolerance);
        }
        Err(Failure::Unstable(format!("the solution blew up in the start-up, by t = {t:.4}")))
    }

    fn note_errors(&mut self) {
        let length = (self.fine.len() / self.errors.len()).max(1);
        for ((noted, fine), rough) in
            self.errors.iter_mut().zip(self.fine.chunks(length)).zip(self.rough.chunks(length))
        {
            let distances = || fine.iter().zip(rough).map(|(&fine, &rough)| (fine - rough).to_f64().abs());
            let squares: f64 = distances().map(|distance| distance * distance).sum();
            noted.root_mean_square = noted.root_mean_square.max((squares / length as f64).sqrt());
            noted.largest = distances().fold(noted.largest, f64::max);
            noted.size = fine.iter().map(|value| value.to_f64().abs()).fold(noted.size, f64::max);
        }
    }

    pub(super) fn into_solution(self) -> Buffer<T> {
        self.fine
    }
}
