//! Roots and eigenvalues.

use crate::dense;
use faer::Mat;
use num_complex::Complex64;
use qd::Quad;

/// The eigenvalues; infinite if the matrix is not finite or the iteration fails.
pub(super) fn eigenvalues(matrix: &Mat<Complex64>) -> Vec<Complex64> {
    let computed = match matrix.nrows() {
        _ if !matrix.is_all_finite() => None,
        0 => Some(Vec::new()),
        1 => Some(vec![matrix[(0, 0)]]),
        _ => dense::eigenvalues(matrix),
    };
    computed.unwrap_or_else(|| vec![f64::INFINITY.into()])
}

/// The non-zero roots of Σ cᵢ ζⁱ.
pub(super) fn roots(coefficients: &[f64]) -> Vec<Complex64> {
    let c = &coefficients[coefficients.iter().take_while(|&&c| c == 0.0).count()..];
    let degree = c.len().saturating_sub(1);
    eigenvalues(&Mat::from_fn(degree, degree, |i, j| {
        if i + 1 == degree { (-c[j] / c[degree]).into() } else { f64::from(j == i + 1).into() }
    }))
}

/// The same for the coefficients of a scheme.
pub(super) fn roots_of(coefficients: &[Quad]) -> Vec<Complex64> {
    roots(&Vec::from_iter(coefficients.iter().map(|entry| entry.0)))
}

/// How many roots lie on the unit circle, unless one of them is repeated.
pub(super) fn simple_roots_on_circle(roots: &[Complex64]) -> Option<usize> {
    let outer: Vec<_> = roots.iter().filter(|root| root.norm() > 1.0 - 1e-4).collect();
    outer.iter().all(|&a| outer.iter().filter(|&&b| (a - b).norm() < 1e-4).count() == 1).then_some(outer.len())
}

pub(super) fn largest_modulus(values: &[Complex64]) -> f64 {
    values.iter().map(|value| if value.is_nan() { f64::INFINITY } else { value.norm() }).fold(0.0, f64::max)
}
