//! The implicit solve: Newton's method on ε(z − known) − hQ(z) = 0 at every point at once.
//!
//! In this form nothing is divided by ε.

use crate::inputs;
use crate::invariants::Reduction;
use imex_formula::{Formula, Program};
use imex_schemes::Failure;

const MAX_ITERATIONS: usize = 100;

pub(crate) struct Newton {
    reduction: Reduction,
    /// Q of the r independent unknowns, then its r × r Jacobian along the moves that keep the invariants.
    program: Program,
    values: Vec<f64>,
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
        Self {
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
        let mut stuck = 0;
        for from_previous in [true, false] {
            z.copy_from_slice(known);
            if from_previous {
                for &i in &self.reduction.independent {
                    z[i * n..][..n].copy_from_slice(&self.previous[i * n..][..n]);
                }
            }
            match self.iterate((x, t), (epsilon, h), known, z) {
                Ok(()) => {
                    self.previous.copy_from_slice(z);
                    return Ok(());
                }
                Err(point) => stuck = point,
            }
        }
        Err(Failure::Failed(format!(
            "Newton's method did not converge at x = {:.4}, t = {t:.4}; take smaller steps, and check that the \
             relaxation has a stable equilibrium there",
            x[stuck]
        )))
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
        self.follow(n, known, z);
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
                let step = match self.reduction.independent[..] {
                    [_] => self.step::<1>(point, (epsilon, h), known, z),
                    _ => self.step::<0>(point, (epsilon, h), known, z),
                };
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
    /// `R` is the number of independent unknowns, or 0 for any number.
    #[inline(always)]
    fn step<const R: usize>(&mut self, point: usize, (epsilon, h): (f64, f64), known: &[f64], z: &mut [f64]) -> f64 {
        let (n, r) = (self.residuals.len(), if R > 0 { R } else { self.scales.len() });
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
