//! The root of a solve that the relaxation leads to, at one point.
//!
//! A stiff solve has a root near every equilibrium of Q, and Newton's method may land on any of them. The right one
//! is where the flow z′ = R(z) = ε(known − z) + h·Q(z) comes to rest, starting from the last solution: for small ε
//! that flow is the relaxation itself. It is followed by linearly implicit Euler steps, (A + I/δ)·step = R with
//! A = −R′, which turn into Newton's as δ grows.

use crate::dense::{Dense, row_norm};
use crate::relaxation::{CONVERGED, Relaxation, STALLED, Solve};
use imex_formula::Input;

const MAX_STEPS: usize = 3000;
const MAX_NEWTON_STEPS: usize = 100;
/// The error that a step may make, as a share of the path so far.
const ACCURACY: f64 = 1e-3;

/// A place on the path.
#[derive(Clone)]
struct Place {
    /// The unknowns, then x and t.
    variables: Vec<f64>,
    residual: Vec<f64>,
    matrix: Vec<f64>,
}

#[derive(Clone)]
pub(crate) struct Branch {
    here: Place,
    next: Place,
    known: Vec<f64>,
    values: Vec<f64>,
    step: Vec<f64>,
    /// How far each independent unknown has moved, back and forth.
    path: Vec<f64>,
    /// The size of each.
    scales: Vec<f64>,
    dense: Dense,
}

/// The point to solve at, with what all points share.
pub(crate) struct Task<'a> {
    pub(crate) solve: Solve,
    pub(crate) x: &'a [f64],
    pub(crate) point: usize,
    pub(crate) known: &'a [f64],
    pub(crate) previous: &'a [f64],
    /// The size of each independent unknown over all points.
    pub(crate) scales: &'a [f64],
}

impl Branch {
    pub(crate) fn new(unknowns: usize, r: usize) -> Self {
        let place = Place { variables: vec![0.0; unknowns + 2], residual: vec![0.0; r], matrix: vec![0.0; r * r] };
        Self {
            here: place.clone(),
            next: place,
            known: vec![0.0; unknowns],
            values: vec![0.0; r * (r + 1)],
            step: vec![0.0; r],
            path: vec![0.0; r],
            scales: vec![0.0; r],
            dense: Dense::new(r),
        }
    }

    /// Writes the root into its point of `z`, and gives the relative size of the last Newton step.
    /// `None` if the flow does not come to rest.
    pub(crate) fn follow(&mut self, relaxation: &mut Relaxation, task: &Task, z: &mut [f64]) -> Option<f64> {
        self.start(relaxation, task)?;
        let (solve, r) = (task.solve, self.step.len());
        let (mut delta, mut accuracy) = (ACCURACY / (row_norm(&self.here.matrix, r) + 1e-30 * solve.h), ACCURACY);
        for _ in 0..MAX_STEPS {
            if let Some(noise) = self.finish(relaxation, solve) {
                z[task.point..]
                    .iter_mut()
                    .step_by(task.x.len())
                    .zip(&self.next.variables)
                    .for_each(|(z, root)| *z = *root);
                return Some(noise);
            }
            // A longer step would turn a mode that grows into one that decays.
            let turns = !self.dense.damps(&self.here.matrix, 0.5 / delta);
            let excess = if turns { f64::INFINITY } else { self.try_step(relaxation, solve, delta, accuracy) };
            delta *= (0.9 / excess.sqrt()).clamp(0.25, 4.0);
            // A relaxation that spirals in slowly would take for ever; inexact steps damp it.
            accuracy = (1.003 * accuracy).min(0.3);
        }
        None
    }

    /// Starts from the last solution, or from `known` if Q is not defined there.
    fn start(&mut self, relaxation: &mut Relaxation, task: &Task) -> Option<()> {
        let (n, unknowns) = (task.x.len(), self.known.len());
        self.known.iter_mut().zip(task.known[task.point..].iter().step_by(n)).for_each(|(own, known)| *own = *known);
        self.scales.copy_from_slice(task.scales);
        self.path.fill(0.0);
        [task.previous, task.known].into_iter().find(|start| {
            self.next.variables[..unknowns].copy_from_slice(&self.known);
            self.next.variables[unknowns..].copy_from_slice(&[task.x[task.point], task.solve.t]);
            relaxation.independent.iter().for_each(|&i| self.next.variables[i] = start[i * n + task.point]);
            self.linearise(relaxation, task.solve)
        })?;
        std::mem::swap(&mut self.here, &mut self.next);
        Some(())
    }

    /// Fills in `next` from its independent unknowns, and tells whether all is finite.
    fn linearise(&mut self, relaxation: &mut Relaxation, solve: Solve) -> bool {
        let (Place { variables, residual, matrix }, r) = (&mut self.next, self.step.len());
        relaxation.conserve(1, &self.known, variables);
        relaxation.program.evaluate(1, |index| Input::All(variables[index]), &mut self.values);
        for ((residual, &q), &i) in residual.iter_mut().zip(&self.values).zip(&relaxation.independent) {
            *residual = solve.residual(q, self.known[i], variables[i]);
        }
        solve.matrix(self.values[r..].iter(), r, matrix);
        // An unknown that sits exactly on an equilibrium of its own stays there, so its growth rate is of no concern.
        for (i, row) in matrix.chunks_mut(r).enumerate() {
            if residual[i] == 0.0 && (0..r).all(|j| j == i || row[j] == 0.0) {
                row[i] = row[i].abs().max(1e-30 * solve.h);
            }
        }
        residual.iter().chain(&*matrix).all(|value| value.is_finite())
    }

    /// Adds `step` to `next`.
    fn advance(&mut self, relaxation: &mut Relaxation, solve: Solve) -> bool {
        relaxation.independent.iter().zip(&self.step).for_each(|(&i, step)| self.next.variables[i] += step);
        self.linearise(relaxation, solve)
    }

    /// The size of a move, relative to the unknowns at `next`.
    fn size(&self, relaxation: &Relaxation, moves: &[f64]) -> f64 {
        let unknowns = || relaxation.independent.iter().map(|&i| self.next.variables[i].abs());
        let shared = 1e-3 * unknowns().fold(1e-280, f64::max);
        moves.iter().zip(&self.scales).zip(unknowns()).map(|((by, scale), own)| by.abs() / (scale + own + shared)).sum()
    }

    /// Takes a step of the flow if it is accurate. Gives its error over the allowed one.
    fn try_step(&mut self, relaxation: &mut Relaxation, solve: Solve, delta: f64, accuracy: f64) -> f64 {
        self.step.copy_from_slice(&self.here.residual);
        self.dense.solve(&self.here.matrix, 1.0 / delta, &mut self.step);
        self.next.variables.copy_from_slice(&self.here.variables);
        if !self.advance(relaxation, solve) {
            return f64::INFINITY;
        }
        let allowed = accuracy * (self.size(relaxation, &self.path) + self.size(relaxation, &self.step)) + CONVERGED;
        // The trapezoidal rule would differ by this.
        for ((error, new), old) in self.step.iter_mut().zip(&self.next.residual).zip(&self.here.residual) {
            *error = 0.5 * (new - old);
        }
        self.dense.solve(&self.here.matrix, 1.0 / delta, &mut self.step);
        let excess = self.size(relaxation, &self.step) / allowed;
        if excess <= 1.0 {
            for (path, &i) in self.path.iter_mut().zip(&relaxation.independent) {
                *path += (self.next.variables[i] - self.here.variables[i]).abs();
            }
            std::mem::swap(&mut self.here, &mut self.next);
        }
        if excess.is_nan() { f64::INFINITY } else { excess }
    }

    /// If a stable root is close by, leaves it in `next` by Newton's method, and gives the size of the last step.
    fn finish(&mut self, relaxation: &mut Relaxation, solve: Solve) -> Option<f64> {
        self.next.variables.copy_from_slice(&self.here.variables);
        self.next.residual.copy_from_slice(&self.here.residual);
        self.next.matrix.copy_from_slice(&self.here.matrix);
        // A solution that sits exactly on an equilibrium stays there, stable or not.
        if self.here.residual.iter().all(|&residual| residual == 0.0) {
            return Some(0.0);
        }
        let mut limit = (ACCURACY * self.size(relaxation, &self.path)).max(STALLED);
        for _ in 0..MAX_NEWTON_STEPS {
            self.step.copy_from_slice(&self.next.residual);
            self.dense.solve(&self.next.matrix, 0.0, &mut self.step);
            let size = self.size(relaxation, &self.step);
            let shrinks = size <= limit;
            if !((shrinks || size <= STALLED) && self.advance(relaxation, solve)) {
                return None;
            }
            if size <= CONVERGED || !shrinks || self.next.residual.iter().all(|&residual| residual == 0.0) {
                return self.dense.damps(&self.next.matrix, 0.0).then_some(if shrinks { 0.0 } else { size });
            }
            limit = 0.9 * size;
        }
        None
    }
}
