//! The routines of faer that several of our crates need. Being generic, they would be compiled again in each crate
//! that called them directly.

use faer::linalg::solvers::{EvdError, SelfAdjointEigen};
use faer::{Accum, Mat, MatMut, MatRef, Par, Side};
use num_complex::Complex64;

/// The eigenvalues, unless the iteration fails.
#[inline(never)]
pub fn eigenvalues(matrix: &Mat<Complex64>) -> Option<Vec<Complex64>> {
    matrix.eigenvalues().ok()
}

/// The eigenvalues and eigenvectors of a symmetric matrix, from its lower half.
#[inline(never)]
pub fn symmetric_eigen(matrix: &Mat<f64>) -> Result<SelfAdjointEigen<f64>, EvdError> {
    matrix.self_adjoint_eigen(Side::Lower)
}

/// Adds factor·a·b to `out`, or replaces it.
#[inline(never)]
pub fn multiply(out: MatMut<f64>, accumulate: Accum, a: MatRef<f64>, b: MatRef<f64>, factor: f64) {
    faer::linalg::matmul::matmul(out, accumulate, a, b, factor, Par::Seq);
}
