//! Variable coefficients (Hu and Shu, 2019, section 4), with s = √(1 − b²):
//!
//! ```text
//! ũₜ + P[(bũ)ₓ + b²b′ũ/s² + s wₓ] = 0
//! wₜ + P[(sũ)ₓ + bb′ũ/s − b wₓ] = −P[σw]/ε
//! ```
//!
//! The projections are dense matrices. w is held in the eigenvectors of P[σ·], so that one factorisation
//! makes the implicit solve diagonal for every h and ε.

use crate::exponential::exp_minus_identity;
use crate::{Basis, Galerkin};
use faer::{Accum, Mat, MatMut, MatRef};
use imex_formula::Formula;
use imex_schemes::dense::{multiply, symmetric_eigen};
use imex_schemes::{Buffer, Decay, Failure, Problem, Stage, State};

/// The matrices, which do not depend on ε.
#[derive(Clone, Debug)]
pub struct VariableOperator {
    basis: Basis,
    b: Formula,
    explicit: Mat<f64>,
    eigenvectors: Mat<f64>,
    eigenvalues: Vec<f64>,
}

fn product(a: MatRef<f64>, b: MatRef<f64>) -> Mat<f64> {
    let mut result = Mat::zeros(a.nrows(), b.ncols());
    multiply(result.as_mut(), Accum::Replace, a, b, 1.0);
    result
}

fn apply(matrix: MatRef<f64>, x: &[f64], accumulate: Accum, out: &mut [f64]) {
    let out = MatMut::from_column_major_slice_mut(out, x.len(), 1);
    multiply(out, accumulate, matrix, MatRef::from_column_major_slice(x, x.len(), 1), 1.0);
}

impl VariableOperator {
    /// Builds and factors the matrices from formulas in x, with |b| < 1 and σ > 0.
    pub fn new(basis: Basis, b: &Formula, sigma: &Formula) -> Result<Self, Failure> {
        let (size, places, points) = (basis.size(), basis.places(), basis.quadrature_points());
        let (bs, slopes, sigmas) = (basis.values(b), basis.values(&b.derivative(0)), basis.values(sigma));
        let s = |i: usize| (1.0 - bs[i] * bs[i]).sqrt();
        let (mut explicit, mut relaxation) = (Mat::zeros(2 * size, 2 * size), Mat::zeros(places.len(), places.len()));
        for (column, &j) in places.iter().enumerate() {
            let unit: Vec<f64> = (0..size).map(|i| f64::from(i == j)).collect();
            let (phi, phi_x) = (basis.sample(&unit, points), basis.sample(&basis.differentiate(&unit), points));
            let project = |value: &dyn Fn(usize) -> f64| basis.project(&(0..points).map(value).collect::<Vec<_>>());
            let flux_u = basis.differentiate(&project(&|i| bs[i] * phi[i]));
            let flux_w = basis.differentiate(&project(&|i| s(i) * phi[i]));
            let source_u = project(&|i| (bs[i] / s(i)).powi(2) * slopes[i] * phi[i]);
            let source_w = project(&|i| bs[i] * slopes[i] / s(i) * phi[i]);
            let (u_by_w, w_by_w) = (project(&|i| s(i) * phi_x[i]), project(&|i| bs[i] * phi_x[i]));
            let relaxed = project(&|i| sigmas[i] * phi[i]);
            for (row, &i) in places.iter().enumerate() {
                explicit[(i, j)] = -(flux_u[i] + source_u[i]);
                explicit[(size + i, j)] = -(flux_w[i] + source_w[i]);
                explicit[(i, size + j)] = -u_by_w[i];
                explicit[(size + i, size + j)] = w_by_w[i];
                relaxation[(row, column)] = relaxed[i];
            }
        }
        let factored = symmetric_eigen(&relaxation);
        let factored =
            factored.map_err(|_| Failure::Failed("the relaxation matrix P[σ·] could not be factored".into()))?;
        let (mut eigenvalues, mut eigenvectors) = (vec![1.0; size], Mat::identity(size, size));
        for (column, &j) in places.iter().enumerate() {
            eigenvalues[j] = factored.S()[column];
            places.iter().enumerate().for_each(|(row, &i)| eigenvectors[(i, j)] = factored.U()[(row, column)]);
        }
        let change = Mat::from_fn(2 * size, 2 * size, |i, j| {
            if i.min(j) >= size { eigenvectors[(i - size, j - size)] } else { f64::from(i == j) }
        });
        let explicit = product(change.transpose(), product(explicit.as_ref(), change.as_ref()).as_ref());
        Ok(Self { basis, b: b.clone(), explicit, eigenvectors, eigenvalues })
    }
}

/// The linear system with b(x) and σ(x) at one ε.
#[derive(Clone, Debug)]
pub struct VariableSystem<'a> {
    operator: &'a VariableOperator,
    epsilon: f64,
    initial: Buffer,
}

impl<'a> VariableSystem<'a> {
    /// The system from formulas in x for u and w at t = 0.
    pub fn new(operator: &'a VariableOperator, epsilon: f64, [u, w]: [&Formula; 2]) -> Self {
        let basis = operator.basis;
        let scaled = basis.values(u).into_iter().zip(basis.values(&operator.b)).map(|(u, b)| (1.0 - b * b).sqrt() * u);
        let mut initial = Buffer::zeros(2 * basis.size());
        let (first, second) = initial.split_at_mut(basis.size());
        first.copy_from_slice(&basis.project(&scaled.collect::<Vec<_>>()));
        apply(operator.eigenvectors.transpose(), &basis.project(&basis.values(w)), Accum::Replace, second);
        Self { operator, epsilon, initial }
    }
}

impl Problem for VariableSystem<'_> {
    fn explicit(&mut self, _t: f64, y: &[f64], out: &mut [f64]) {
        apply(self.operator.explicit.as_ref(), y, Accum::Replace, out);
    }

    fn solve(&mut self, _t: f64, h: f64, known: &[f64], z: &mut [f64]) -> Result<(), Failure> {
        z.copy_from_slice(known);
        for (z, sigma) in z[known.len() / 2..].iter_mut().zip(&self.operator.eigenvalues) {
            *z = Decay::new(self.epsilon, h * sigma).of(*z);
        }
        Ok(())
    }

    // Naming the default here compiles it in this crate, with this crate's optimisation.
    fn stage(&mut self, stage: &Stage<f64>, state: &mut State<f64>) -> Result<(), Failure> {
        stage.run_in_passes(self, state)
    }

    fn implicit(&mut self, _t: f64, y: &[f64], out: &mut [f64]) -> Result<(), Failure> {
        let half = y.len() / 2;
        for (i, sigma) in self.operator.eigenvalues.iter().enumerate() {
            (out[i], out[half + i]) = (0.0, -sigma * y[half + i] / self.epsilon);
        }
        Ok(())
    }

    fn exact(&mut self, t: f64, out: &mut [f64]) -> Result<(), Failure> {
        out.copy_from_slice(&self.evolve(t, &self.initial));
        Ok(())
    }
}

impl Galerkin<f64> for VariableSystem<'_> {
    fn initial(&self) -> Buffer {
        self.initial.clone()
    }

    fn evolve(&self, t: f64, y: &[f64]) -> Buffer {
        let VariableOperator { explicit, eigenvalues, .. } = self.operator;
        let half = y.len() / 2;
        // At ε = 0, w vanishes at once and only the block of ũ is left.
        let size = if self.epsilon == 0.0 && t > 0.0 { half } else { y.len() };
        let generator = Mat::from_fn(size, size, |i, j| {
            explicit[(i, j)] - if i == j && i >= half && t > 0.0 { eigenvalues[i - half] / self.epsilon } else { 0.0 }
        });
        let norm = generator.col_iter().map(|column| column.iter().map(|a| a.abs()).sum()).fold(0.0, f64::max);
        let mut result = Buffer::from(y);
        apply(exp_minus_identity(&generator, norm, t).as_ref(), &y[..size], Accum::Add, &mut result[..size]);
        result[size..].fill(0.0);
        result
    }

    fn sample(&self, y: &[f64], points: usize) -> [Vec<f64>; 2] {
        let VariableOperator { basis, b, eigenvectors, .. } = self.operator;
        let mut w = vec![0.0; basis.size()];
        apply(eigenvectors.as_ref(), &y[basis.size()..], Accum::Replace, &mut w);
        let [mut u, mut v] = [y, &w].map(|coefficients| basis.sample(coefficients, points));
        for ((u, v), x) in u.iter_mut().zip(&mut v).zip(basis.grid(points)) {
            let b = b.value(&[x]);
            *u /= (1.0 - b * b).sqrt();
            *v += b * *u;
        }
        [u, v]
    }
}
