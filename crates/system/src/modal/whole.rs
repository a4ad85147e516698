//! Newton's method on the whole grid, for an implicit part with derivatives that is nonlinear or varies in space.
//!
//! Each step solves ((1 + σ)·I − h·G′)·step = known − z + h·G(z) by GMRES, with the exact G′. The solve by modes, on
//! the mean of each coefficient, is the preconditioner. σ is 0 but where a reaction grows faster than a step. There it
//! turns the iteration into the flow of the residual, which comes to rest only at a stable root.

use super::evaluator::Evaluator;
use super::factors::Factors;
use super::frozen::Frozen;
use super::gmres::{Gmres, add_multiple};
use super::rate::InverseMass;
use super::symbol::Symbol;
use crate::laws::Laws;
use crate::relaxation::{CONVERGED, STALLED};
use imex_formula::Expression;
use imex_schemes::simd::largest;
use imex_spectral::Lattice;

const MAX_STEPS: usize = 200;
const MAX_ITERATIONS: usize = 4000;
/// Each linear solve lowers its residual by this factor.
const FORCING: f64 = 1e-5;
/// A step moves an unknown on which the coefficients depend by at most this share of its size.
const TRUSTED: f64 = 0.25;
/// After a step of this relative size, the preconditioner is made anew.
const STALE: f64 = 1e-2;

pub(super) struct Whole {
    /// G′(z)·change, in the unknowns and then their changes.
    variation: Evaluator,
    frozen: Frozen,
    pub(super) preconditioner: Factors,
    gmres: Gmres,
    /// The last solution, from which the next solve starts.
    pub(super) previous: Vec<f64>,
    /// The unknowns that have no implicit term.
    idle: Vec<usize>,
    /// The size of each unknown. GMRES works in these units.
    scales: Vec<f64>,
    step: Vec<f64>,
    residual: Vec<f64>,
    change: Vec<f64>,
    rate: Vec<f64>,
}

/// z = known + h·G(t, z)
pub(super) struct Equation<'a> {
    pub(super) t: f64,
    pub(super) h: f64,
    pub(super) known: &'a [f64],
    pub(super) implicit: &'a mut Evaluator,
    pub(super) mass: &'a mut InverseMass,
}

fn rescale(state: &mut [f64], scales: &[f64], factor: impl Fn(f64) -> f64) {
    for (field, &scale) in state.chunks_mut(state.len() / scales.len()).zip(scales) {
        let factor = factor(scale);
        field.iter_mut().for_each(|entry| *entry *= factor);
    }
}

impl Whole {
    /// `implicit` has ε put in.
    pub(super) fn new(laws: &Laws, implicit: &[Expression], mass: &Symbol, lattice: &Lattice, initial: &[f64]) -> Self {
        let changes = Vec::from_iter(laws.names.iter().map(|name| (name.clone(), format!("{name}·change"))));
        let fields = Vec::from_iter(laws.names.iter().chain(changes.iter().map(|(_, change)| change)).cloned());
        let variations = Vec::from_iter(implicit.iter().map(|term| term.variation(&changes)));
        let (frozen, n, zeros) = (Frozen::new(laws, implicit, lattice), laws.names.len(), vec![0.0; initial.len()]);
        Self {
            variation: Evaluator::new(&variations, &fields, lattice),
            preconditioner: Factors::of_solve(mass, &frozen.symbol, n, lattice, 1),
            frozen,
            gmres: Gmres::new(initial.len()),
            previous: initial.to_vec(),
            idle: (0..n).filter(|&k| laws.mass.is_none() && implicit[k].is_zero()).collect(),
            scales: vec![0.0; n],
            step: zeros.clone(),
            residual: zeros.clone(),
            change: zeros.clone(),
            rate: zeros,
        }
    }

    /// Gives the relative noise that the solve has left; `None` if it has not converged.
    pub(super) fn solve(&mut self, mut equation: Equation, z: &mut [f64]) -> Option<f64> {
        let length = z.len() / self.scales.len();
        z.copy_from_slice(&self.previous);
        for &k in &self.idle {
            z[k * length..][..length].copy_from_slice(&equation.known[k * length..][..length]);
        }
        let (mut last, mut shift, mut iterations) = (f64::INFINITY, 0.0, 0);
        for _ in 0..MAX_STEPS {
            if last > STALE || shift > 0.0 {
                shift = self.frozen.freeze(equation.t, equation.h, z);
                self.preconditioner.change(&self.frozen.means);
            }
            let size = self.write_residual(&mut equation, shift, z);
            if !size.is_finite() && last.is_finite() {
                // The last step has left the domain of the formulas.
                self.step.iter_mut().for_each(|entry| *entry /= 2.0);
                add_multiple(z, -1.0, &self.step);
                last = 1.0;
                continue;
            } else if !size.is_finite() || iterations > MAX_ITERATIONS {
                return None;
            } else if size <= CONVERGED / 10.0 {
                return self.accept(z, 0.0);
            }
            let cycle = self.linear_solve(&mut equation, shift, z);
            iterations += cycle.iterations;
            let fields = self.step.chunks(length).zip(&self.frozen.is_nonlinear_in);
            let nonlinear = fields.filter(|(_, is_nonlinear)| **is_nonlinear).map(|(step, _)| largest(step));
            let (moved, share) = (largest(&self.step), (TRUSTED / nonlinear.fold(0.0, f64::max)).min(1.0));
            rescale(&mut self.step, &self.scales, |scale| share * scale);
            add_multiple(z, 1.0, &self.step);
            let has_stalled = moved <= STALLED && moved >= 0.5 * last && shift == 0.0;
            if cycle.has_converged && (moved <= CONVERGED || has_stalled) {
                return self.accept(z, if has_stalled { moved } else { 0.0 });
            }
            last = moved;
        }
        None
    }

    fn accept(&mut self, z: &[f64], noise: f64) -> Option<f64> {
        self.previous.copy_from_slice(z);
        Some(noise)
    }

    /// Writes the preconditioned residual in the units of the unknowns, and gives its largest entry.
    fn write_residual(&mut self, equation: &mut Equation, shift: f64, z: &[f64]) -> f64 {
        if self.preconditioner.choose(equation.h / (1.0 + shift)).is_err() {
            return f64::NAN;
        }
        equation.mass.rate(equation.implicit, equation.t, [z, &[]], &mut self.rate);
        for ((rate, known), z) in self.rate.iter_mut().zip(equation.known).zip(z) {
            *rate = ((known - z) + equation.h * *rate) / (1.0 + shift);
        }
        self.preconditioner.apply(&self.rate, &mut self.residual);
        // Round-off comes from all unknowns, so a small one gets a share of the largest.
        let overall = largest(z).max(largest(&self.residual)).max(1e-280);
        let fields = z.chunks(z.len() / self.scales.len());
        self.scales.iter_mut().zip(fields).for_each(|(scale, field)| *scale = largest(field) + 1e-3 * overall);
        rescale(&mut self.residual, &self.scales, f64::recip);
        largest(&self.residual)
    }

    /// Writes the Newton step, in the units of the unknowns.
    fn linear_solve(&mut self, equation: &mut Equation, shift: f64, z: &[f64]) -> super::gmres::Cycle {
        self.step.copy_from_slice(&self.residual);
        let h = equation.h / (1.0 + shift);
        self.gmres.solve(&mut self.step, FORCING, f64::EPSILON, |scaled, out| {
            self.change.copy_from_slice(scaled);
            rescale(&mut self.change, &self.scales, |scale| scale);
            equation.mass.rate(&mut self.variation, equation.t, [z, &self.change], &mut self.rate);
            add_multiple(&mut self.change, -h, &self.rate);
            self.preconditioner.apply(&self.change, out);
            rescale(out, &self.scales, f64::recip);
        })
    }
}
