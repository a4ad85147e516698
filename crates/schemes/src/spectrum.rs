//! Roots and eigenvalues.

use crate::dense;
use faer::Mat;
use num_complex::Complex64;
use qd::Quad;

/// The eigenvalues; infinite if the matrix is not finite or the iteration fails.
pub(crate) fn eigenvalues(matrix: &Mat<Complex64>) -> Vec<Complex64> {
    let computed = match matrix.nrows() {
        _ if !matrix.is_all_finite() => None,
        0 => Some(Vec::new()),
        1 => Some(vec![matrix[(0, 0)]]),
        _ => dense::eigenvalues(matrix),
    };
    computed.unwrap_or_else(|| vec![f64::INFINITY.into()])
}

/// The non-zero roots of Σ cᵢ ζⁱ.
pub(crate) fn roots(coefficients: &[f64]) -> Vec<Complex64> {
    let c = &coefficients[coefficients.iter().take_while(|&&c| c == 0.0).count()..];
    let degree = c.len().saturating_sub(1);
    eigenvalues(&Mat::from_fn(degree, degree, |i, j| {
        if i + 1 == degree { (-c[j] / c[degree]).into() } else { f64::from(j == i + 1).into() }
    }))
}

pub(crate) fn complex(matrix: &[Vec<Quad>]) -> Mat<Complex64> {
    Mat::from_fn(matrix.len(), matrix.len(), |i, j| matrix[i][j].0.into())
}

/// The eigenvalues on the unit circle or beyond it, each once. `None` if one is defective, so that the powers of the matrix grow.
pub(crate) fn outer_eigenvalues(matrix: &[Vec<Quad>]) -> Option<Vec<Complex64>> {
    /// A double eigenvalue is found only to the square root of the precision of the coefficients.
    const SAME: f64 = 1e-4;
    let size = matrix.len();
    let matrix = complex(matrix);
    let all = eigenvalues(&matrix);
    let is_simple = |&root: &Complex64| {
        // The factors of all the other eigenvalues and one of this leave nothing, unless it has a Jordan block.
        let others = || all.iter().copied().filter(|other| (other - root).norm() >= SAME);
        let times_factor = |product: Mat<Complex64>, value: Complex64| {
            Mat::from_fn(size, size, |i, j| {
                (0..size).map(|k| product[(i, k)] * matrix[(k, j)]).sum::<Complex64>() - product[(i, j)] * value
            })
        };
        let largest =
            |matrix: &Mat<Complex64>| (0..size * size).map(|k| matrix[(k / size, k % size)].norm()).fold(0.0, f64::max);
        others().count() + 1 == size || {
            let on_own_space = others().fold(Mat::identity(size, size), times_factor);
            largest(&times_factor(on_own_space.clone(), root)) <= 10.0 * SAME * largest(&on_own_space)
        }
    };
    let mut outer = Vec::<Complex64>::new();
    for &root in all.iter().filter(|root| root.norm() > 1.0 - SAME || root.is_nan()) {
        outer.extend(outer.iter().all(|other| (other - root).norm() >= SAME).then_some(root));
    }
    outer.iter().all(is_simple).then_some(outer)
}

pub(crate) fn largest_modulus(values: &[Complex64]) -> f64 {
    values.iter().map(|value| if value.is_nan() { f64::INFINITY } else { value.norm() }).fold(0.0, f64::max)
}
