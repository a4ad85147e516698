//! The implicit solve: Newton's method on ε(z − known) − hQ(z) = 0 at every point at once.
//!
//! In this form nothing is divided by ε.

use crate::inputs;
use crate::invariants::Reduction;
use imex_formula::{Formula, Program};
use imex_schemes::Failure;
use imex_schemes::simd::vectorised;

const MAX_ITERATIONS: usize = 100;

pub(crate) struct Newton {
    reduction: Reduction,
    /// Q of the r independent unknowns, then its r × r Jacobian along the moves that keep the invariants.
    program: Program,
    values: Vec<f64>,
    /// Whether that Jacobian stays the same along those moves.
    affine: bool,
    /// The last step of each independent unknown at each point.
    steps: Vec<f64>,
    /// At each point, the residual before that step.
    residuals: Vec<f64>,
    /// The size of each independent unknown, which scales its tolerance.
    scales: Vec<f64>,
    /// The last solution. It is a far better guess than `known`, which can be of size Δt/ε.
    previous: Vec<f64>,
    /// An r × (r + 1) linear system.
    system: Vec<f64>,
    /// The largest |Q/ε| that was evaluated outside a solve, if the relaxation conserves a sum of unknowns.
    pub(crate) largest_rate: f64,
}

impl Newton {
    pub(crate) fn new(relaxation: &[Formula], initial: &[f64], x: &[f64], end: f64) -> Self {
        let reduction = Reduction::find(relaxation, initial, x, end);
        let r = reduction.independent.len();
        let mut formulas: Vec<Formula> = reduction.independent.iter().map(|&i| relaxation[i].clone()).collect();
        for &i in &reduction.independent {
            for (column, &j) in reduction.independent.iter().enumerate() {
                formulas.push(reduction.dependent.iter().fold(relaxation[i].derivative(j), |slope, (k, factors)| {
                    slope + &(relaxation[i].derivative(*k) * &Formula::number(factors[column]))
                }));
            }
        }
        let moving = || reduction.independent.iter().chain(reduction.dependent.iter().map(|(k, _)| k));
        let smooth = relaxation.iter().all(|q| q.is_smooth_in(relaxation.len()));
        Self {
            affine: smooth && formulas[r..].iter().all(|slope| moving().all(|&k| !slope.depends_on(k))),
            reduction,
            program: Program::new(&formulas),
            values: vec![0.0; formulas.len() * x.len()],
            steps: vec![0.0; r * x.len()],
            residuals: vec![0.0; x.len()],
            scales: vec![0.0; r],
            previous: initial.to_vec(),
            system: vec![0.0; r * (r + 1)],
            largest_rate: 0.0,
        }
    }

    /// Writes Q(y)/ε, with the invariants exactly conserved.
    pub(crate) fn rate(&mut self, x: &[f64], t: f64, epsilon: f64, y: &[f64], out: &mut [f64]) {
        let n = x.len();
        self.program.evaluate(n, inputs(y, x, t), &mut self.values);
        out.fill(0.0);
        for (column, (&i, q)) in self.reduction.independent.iter().zip(self.values.chunks(n)).enumerate() {
            let dependent = self.reduction.dependent.iter().map(|(k, factors)| (*k, factors[column]));
            for (k, factor) in dependent.chain([(i, 1.0)]) {
                out[k * n..].iter_mut().zip(q).for_each(|(out, q)| *out += factor * q / epsilon);
            }
        }
        if !self.reduction.dependent.is_empty() {
            self.largest_rate = self.largest_rate.max(largest(out));
        }
    }

    pub(crate) fn solve(
        &mut self,
        (x, t): (&[f64], f64),
        (epsilon, h): (f64, f64),
        known: &[f64],
        z: &mut [f64],
    ) -> Result<(), Failure> {
        let n = x.len();
        if !known.iter().fold(true, |bounded, value| bounded & (value.abs() < 1e100)) {
            return Err(Failure::Unstable(format!("the solution blew up by t = {t:.4}")));
        }
        let quickly = self.iterate_on_one_unknown((x, t), (epsilon, h), known, z);
        let solved = if quickly { Ok(()) } else { self.guess(n, known, z).iterate((x, t), (epsilon, h), known, z) };
        let solved = solved.or_else(|_| {
            // At a large enough ε the solution is `known`. Follow it from there down to the true ε.
            z.copy_from_slice(known);
            let mut path = (0..80).map(|k| epsilon + 1e6 * h * 0.5f64.powi(k)).chain([epsilon]);
            path.try_for_each(|epsilon| self.iterate((x, t), (epsilon, h), known, z))
        });
        let Err(stuck) = solved else {
            self.previous.copy_from_slice(z);
            return Ok(());
        };
        Err(Failure::Failed(format!(
            "Newton's method did not converge at x = {:.4}, t = {t:.4}; take smaller steps, and check that the \
             relaxation has a stable equilibrium there",
            x[stuck]
        )))
    }

    /// Starts z from the last solution.
    fn guess(&mut self, n: usize, known: &[f64], z: &mut [f64]) -> &mut Self {
        z.copy_from_slice(known);
        for &i in &self.reduction.independent {
            z[i * n..][..n].copy_from_slice(&self.previous[i * n..][..n]);
        }
        self.follow(n, known, z);
        self
    }

    /// The usual case, with the points as vector lanes and no safeguard. Gives up unless each step is far
    /// smaller than the last, and then [`iterate`](Self::iterate), its plain twin, takes over.
    fn iterate_on_one_unknown(
        &mut self,
        (x, t): (&[f64], f64),
        (epsilon, h): (f64, f64),
        known: &[f64],
        z: &mut [f64],
    ) -> bool {
        let ([i], n) = (&self.reduction.independent[..], x.len()) else { return false };
        let (place, mut last_step) = (i * n..(i + 1) * n, f64::INFINITY);
        self.guess(n, known, z);
        loop {
            self.program.evaluate(n, inputs(z, x, t), &mut self.values);
            let ((q, slope), steps) = (self.values.split_at(n), &mut self.steps[..n]);
            let (unknown, start) = (&mut z[place.clone()], &known[place.clone()]);
            let (step, scale) = vectorised(
                #[inline(always)]
                || {
                    for ((((z, step), q), slope), known) in
                        unknown.iter_mut().zip(&mut *steps).zip(q).zip(slope).zip(start)
                    {
                        *step = (h * q - epsilon * (*z - known)) / (epsilon - h * slope);
                        *z += *step;
                    }
                    (largest(steps), largest(unknown))
                },
            );
            self.follow(n, known, z);
            // For an affine Q one step is exact, but for rounding in proportion to the step.
            if step.is_finite() && step <= scale * if self.affine { 0.1 } else { 1e-14 } {
                return true;
            }
            if step.is_nan() || step >= 0.2 * last_step {
                return false;
            }
            last_step = step;
        }
    }

    /// Iterates until the steps are round-off. Fails with a point where they are not.
    fn iterate(
        &mut self,
        (x, t): (&[f64], f64),
        (epsilon, h): (f64, f64),
        known: &[f64],
        z: &mut [f64],
    ) -> Result<(), usize> {
        let n = x.len();
        let mut last_size = f64::INFINITY;
        self.residuals.fill(f64::INFINITY);
        self.steps.fill(0.0);
        let mut worst = 0;
        for _ in 0..MAX_ITERATIONS {
            self.program.evaluate(n, inputs(z, x, t), &mut self.values);
            // Round-off in Q comes from all the unknowns, so a small one gets a share of the largest.
            let overall = largest(z);
            for (scale, &i) in self.scales.iter_mut().zip(&self.reduction.independent) {
                *scale = largest(&z[i * n..][..n]) + 1e-3 * overall + f64::MIN_POSITIVE;
            }
            let mut size = 0.0;
            for point in 0..n {
                let step = self.step(point, (epsilon, h), known, z);
                if step > size {
                    (size, worst) = (step, point);
                }
            }
            self.follow(n, known, z);
            // Done when the step is round-off, or is small and has stopped shrinking.
            if size <= 1e-14 || (size <= 1e-10 && size >= 0.9 * last_size) {
                return Ok(());
            }
            last_size = size;
        }
        Err(worst)
    }

    /// One step at one point, or half the last step back if that made things worse. Returns its relative size.
    fn step(&mut self, point: usize, (epsilon, h): (f64, f64), known: &[f64], z: &mut [f64]) -> f64 {
        let (n, r) = (self.residuals.len(), self.scales.len());
        let (independent, system) = (&self.reduction.independent[..r], &mut self.system[..r * (r + 1)]);
        let (mut residual, mut last_step) = (0.0, 0.0);
        for (row, &i) in independent.iter().enumerate() {
            let right = h * self.values[row * n + point] - epsilon * (z[i * n + point] - known[i * n + point]);
            residual += right.abs();
            last_step += f64::from(self.steps[row * n + point].abs() > 1e-6 * self.scales[row]);
            system[row * (r + 1) + r] = right;
            for column in 0..r {
                let slope = self.values[(r + row * r + column) * n + point];
                system[row * (r + 1) + column] = f64::from(row == column) * epsilon - h * slope;
            }
        }
        if last_step > 0.0 && (residual > self.residuals[point] || residual.is_nan()) {
            for (row, &i) in independent.iter().enumerate() {
                self.steps[row * n + point] *= 0.5;
                z[i * n + point] -= self.steps[row * n + point];
            }
            return f64::INFINITY;
        }
        self.residuals[point] = residual;
        if residual != 0.0 {
            eliminate(system, r);
        }
        let mut size = 0.0;
        for (row, &i) in independent.iter().enumerate() {
            let step = system[row * (r + 1) + r];
            self.steps[row * n + point] = step;
            z[i * n + point] += step;
            size += step.abs() / self.scales[row];
        }
        if size.is_nan() { f64::INFINITY } else { size }
    }

    /// Moves the dependent unknowns in step with the independent ones.
    fn follow(&self, n: usize, known: &[f64], z: &mut [f64]) {
        for (k, factors) in &self.reduction.dependent {
            for point in 0..n {
                let moves = self.reduction.independent.iter().map(|i| z[i * n + point] - known[i * n + point]);
                z[k * n + point] = known[k * n + point] + moves.zip(factors).map(|(a, b)| a * b).sum::<f64>();
            }
        }
    }
}

#[inline(always)]
fn largest(values: &[f64]) -> f64 {
    // The bits of non-negative doubles order like the doubles, and an integer maximum vectorises.
    f64::from_bits(values.iter().map(|value| value.abs().to_bits()).fold(0, u64::max))
}

/// Gauss-Jordan with partial pivoting on r rows of r + 1; the solution is left in the last column.
#[inline(always)]
fn eliminate(system: &mut [f64], r: usize) {
    let at = |row: usize, column: usize| row * (r + 1) + column;
    for k in 0..r {
        let pivot = (k + 1..r)
            .fold(k, |best, row| if system[at(row, k)].abs() > system[at(best, k)].abs() { row } else { best });
        (k..=r).for_each(|column| system.swap(at(k, column), at(pivot, column)));
        for column in k + 1..=r {
            system[at(k, column)] /= system[at(k, k)];
            for row in (0..r).filter(|&row| row != k) {
                system[at(row, column)] -= system[at(row, k)] * system[at(k, column)];
            }
        }
    }
}
