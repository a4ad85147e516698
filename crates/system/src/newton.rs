//! The implicit solve: Newton's method at every point at once, from the last solution.
//!
//! Its root is kept where it is plainly the continuation of that solution. Any other point goes to [`Branch`].

use crate::branch::{Branch, Task};
use crate::dense::Dense;
use crate::equations::inputs;
use crate::relaxation::{CONVERGED, Relaxation, STALLED, Solve};
use imex_formula::Formula;
use imex_schemes::Failure;
use imex_schemes::simd::{largest, vectorised};

pub(crate) const MAX_ITERATIONS: usize = 8;
/// A root continues the last solution if the equations are linear to this share on the way to it.
pub(crate) const NEARLY_LINEAR: f64 = 0.25;
/// And if it lies within this share of the unknowns' size.
pub(crate) const NEAR: f64 = 0.1;
/// Round-off in Q comes from all its arguments, so the scale of a small unknown gets this share of the largest.
pub(crate) const SHARED_SCALE: f64 = 1e-3;
/// The scale of unknowns that are all 0.
pub(crate) const LEAST_SCALE: f64 = 1e-280;
/// A Newton step that is this share of the one before has stopped shrinking.
pub(crate) const NO_PROGRESS: f64 = 0.9;
/// A solution of this size has blown up.
pub(crate) const BLOWN_UP: f64 = 1e100;

#[derive(Clone)]
pub(crate) struct Newton {
    pub(crate) relaxation: Relaxation,
    /// What the relaxation's program gave at the last iterate, and at the first.
    values: Vec<f64>,
    first_values: Vec<f64>,
    /// The last step of each independent unknown at each point, and the first.
    steps: Vec<f64>,
    first_steps: Vec<f64>,
    /// The size of each independent unknown, which scales its tolerance.
    scales: Vec<f64>,
    /// The last solution. It is a far better guess than `known`, which can be of size Δt/ε.
    previous: Vec<f64>,
    /// The linear system at one point.
    matrix: Vec<f64>,
    right: Vec<f64>,
    dense: Dense,
    branch: Branch,
    /// The largest |Q/ε| that was evaluated outside a solve, if the relaxation conserves a sum of unknowns.
    pub(crate) largest_rate: f64,
    /// The sum of the squares of the relative steps at which solves have stalled.
    pub(crate) squared_noise: f64,
}

impl Newton {
    pub(crate) fn new(formulas: &[Formula], initial: &[f64], points: usize) -> Self {
        let relaxation = Relaxation::new(formulas);
        let r = relaxation.independent.len();
        let (values, steps) = (vec![0.0; r * (r + 1) * points], vec![0.0; r * points]);
        Self {
            first_values: if relaxation.affine { Vec::new() } else { values.clone() },
            values,
            first_steps: steps.clone(),
            steps,
            relaxation,
            scales: vec![0.0; r],
            previous: initial.to_vec(),
            matrix: vec![0.0; r * r],
            right: vec![0.0; r],
            dense: Dense::new(r),
            branch: Branch::new(formulas.len(), r),
            largest_rate: 0.0,
            squared_noise: 0.0,
        }
    }

    /// Makes `y` the solution that the next solve continues.
    pub(crate) fn resume_from(&mut self, y: &[f64]) {
        self.previous.copy_from_slice(y);
    }

    /// Writes Q(y)/ε, with the conserved sums exactly conserved.
    pub(crate) fn rate(&mut self, x: &[f64], t: f64, epsilon: f64, y: &[f64], out: &mut [f64]) {
        let (n, Relaxation { independent, dependent, program, .. }) = (x.len(), &mut self.relaxation);
        program.evaluate(n, inputs(y, x, t), &mut self.values);
        out.fill(0.0);
        for (column, (&i, q)) in independent.iter().zip(self.values.chunks(n)).enumerate() {
            for (k, factor) in dependent.iter().map(|(k, factors)| (*k, factors[column])).chain([(i, 1.0)]) {
                out[k * n..].iter_mut().zip(q).for_each(|(out, q)| *out += factor * q / epsilon);
            }
        }
        if !dependent.is_empty() {
            self.largest_rate = self.largest_rate.max(largest(out));
        }
    }

    pub(crate) fn solve(&mut self, x: &[f64], solve: Solve, known: &[f64], z: &mut [f64]) -> Result<(), Failure> {
        let n = x.len();
        self.guess(n, known, z);
        if self.scales.is_empty() {
            return Ok(());
        }
        let converged = self.iterate(x, solve, known, z);
        let decays = |all: bool, slope: &f64| all & (solve.h * slope < solve.epsilon);
        if !(converged && self.is_one_affine_equation() && self.values[n..].iter().fold(true, decays)) {
            let mut noise: f64 = 0.0;
            for point in 0..n {
                let last_step = if converged { 0.0 } else { self.relative(|row| self.steps[row * n + point]) };
                let task = Task { solve, x, point, known, previous: &self.previous, scales: &self.scales };
                solve.matrix(
                    self.values[self.scales.len() * n + point..].iter().step_by(n),
                    self.right.len(),
                    &mut self.matrix,
                );
                let kept = last_step <= STALLED && self.continues(&task, z) && self.dense.damps(&self.matrix, 0.0);
                let settled = if kept { Some(last_step) } else { self.branch.follow(&mut self.relaxation, &task, z) };
                noise = noise.max(settled.ok_or_else(|| no_stable_root(x[point], solve.t))?);
            }
            self.squared_noise += noise * noise;
        }
        self.previous.copy_from_slice(z);
        Ok(())
    }

    fn is_one_affine_equation(&self) -> bool {
        self.relaxation.affine && self.scales.len() == 1
    }

    /// The size of a move of the independent unknowns at one point.
    fn relative(&self, moved: impl Fn(usize) -> f64) -> f64 {
        self.scales.iter().enumerate().map(|(row, scale)| moved(row).abs() / scale).sum()
    }

    /// Starts z from the last solution, and takes the scales from it.
    fn guess(&mut self, n: usize, known: &[f64], z: &mut [f64]) {
        z.copy_from_slice(known);
        for &i in &self.relaxation.independent {
            z[i * n..][..n].copy_from_slice(&self.previous[i * n..][..n]);
        }
        self.relaxation.conserve(n, known, z);
        let size = |k: usize| largest(&z[k * n..][..n]);
        let overall = self.relaxation.arguments.iter().map(|&k| size(k)).fold(LEAST_SCALE, f64::max);
        for (scale, &i) in self.scales.iter_mut().zip(&self.relaxation.independent) {
            *scale = size(i) + SHARED_SCALE * overall;
        }
    }

    /// Takes Newton steps with no safeguard, and tells whether they became round-off at every point.
    fn iterate(&mut self, x: &[f64], solve: Solve, known: &[f64], z: &mut [f64]) -> bool {
        let (n, mut last_size) = (x.len(), f64::INFINITY);
        // For an affine Q one step is exact, but for rounding in proportion to the step.
        let tolerance = if self.is_one_affine_equation() { NEAR } else { CONVERGED };
        for iteration in 0..MAX_ITERATIONS {
            self.relaxation.program.evaluate(n, inputs(z, x, solve.t), &mut self.values);
            let size = match self.relaxation.independent[..] {
                [i] => self.step_one_unknown(solve, &known[i * n..][..n], &mut z[i * n..][..n]),
                _ => self.step(n, solve, known, z),
            };
            self.relaxation.conserve(n, known, z);
            if iteration == 0 && !self.relaxation.affine {
                self.first_values.copy_from_slice(&self.values);
                self.first_steps.copy_from_slice(&self.steps);
            }
            if size <= tolerance || (size <= STALLED && size >= NO_PROGRESS * last_size) {
                return size <= tolerance;
            }
            last_size = size;
        }
        false
    }

    /// The usual case, with the points as vector lanes. [`step`](Self::step) is its plain twin.
    fn step_one_unknown(&mut self, solve: Solve, known: &[f64], z: &mut [f64]) -> f64 {
        let ((q, slope), steps) = (self.values.split_at(z.len()), &mut self.steps);
        vectorised(
            #[inline(always)]
            || {
                for ((((z, step), q), slope), known) in z.iter_mut().zip(&mut *steps).zip(q).zip(slope).zip(known) {
                    *step = solve.residual(*q, *known, *z) / (solve.epsilon - solve.h * slope);
                    *z += *step;
                }
            },
        );
        largest(steps) / self.scales[0]
    }

    /// One step at every point. Gives the relative size of the largest.
    fn step(&mut self, n: usize, solve: Solve, known: &[f64], z: &mut [f64]) -> f64 {
        let (independent, r) = (&self.relaxation.independent, self.scales.len());
        for point in 0..n {
            for (row, (right, &i)) in self.right.iter_mut().zip(independent).enumerate() {
                *right = solve.residual(self.values[row * n + point], known[i * n + point], z[i * n + point]);
            }
            solve.matrix(self.values[r * n + point..].iter().step_by(n), r, &mut self.matrix);
            self.dense.solve(&self.matrix, 0.0, &mut self.right);
            for (row, (&step, &i)) in self.right.iter().zip(independent).enumerate() {
                self.steps[row * n + point] = step;
                z[i * n + point] += step;
            }
        }
        self.relative(|row| largest(&self.steps[row * n..][..n]))
    }

    /// Whether no other root can lie between the last solution and z. `matrix` must be that of the point.
    fn continues(&self, task: &Task, z: &[f64]) -> bool {
        if self.relaxation.affine {
            return true;
        }
        let (n, r, point) = (task.x.len(), self.scales.len(), task.point);
        let place = |row: usize| self.relaxation.independent[row] * n + point;
        let moved = |row: usize| z[place(row)] - self.previous[place(row)];
        let distance = self.relative(moved);
        let beyond_first_step = self.relative(|row| moved(row) - self.first_steps[row * n + point]);
        let keeps_its_slopes = |row: usize| {
            let (mut change, mut size) = (0.0, 0.0);
            for (column, scale) in self.scales.iter().enumerate() {
                let at = (r + row * r + column) * n + point;
                change += (task.solve.h * (self.values[at] - self.first_values[at])).abs() * scale;
                size += self.matrix[row * r + column].abs() * scale;
            }
            change <= NEARLY_LINEAR * size
        };
        distance <= STALLED
            || (distance <= NEAR && beyond_first_step <= NEARLY_LINEAR * distance && (0..r).all(keeps_its_slopes))
    }
}

/// A solve must not be blamed for a solution that has blown up before it.
pub(crate) fn check_bounded(known: &[f64], t: f64) -> Result<(), Failure> {
    if largest(known) < BLOWN_UP {
        Ok(())
    } else {
        Err(Failure::Unstable(format!("the solution blew up by t = {t:.4}")))
    }
}

fn no_stable_root(x: f64, t: f64) -> Failure {
    Failure::Failed(format!(
        "Newton's method did not converge to a stable equilibrium at x = {x:.4}, t = {t:.4}: the relaxation has none \
         there, or drives the solution away faster than one step can follow; check its sign, or take steps shorter \
         than that growth; if it conserves a sum of unknowns, write the terms that cancel alike"
    ))
}
