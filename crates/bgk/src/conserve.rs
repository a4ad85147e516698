//! Giving a row exactly the wanted mass, momentum and energy.

use crate::velocity::Velocities;

/// Adds shape·(λ₀ + λ·v + λₑ|v|²) to `row`, with the λ that make its conserved moments equal `target`.
///
/// `shape` is an equilibrium, so the correction is small wherever that is. Without one, the row is its own shape.
pub(crate) fn match_moments(velocities: &Velocities, row: &mut [f64], shape: Option<&[f64]>, target: &[f64]) {
    let weights = velocities.conserved();
    let n = weights.len();
    let mut system = [[0.0; 6]; 5];
    for (k, equation) in system[..n].iter_mut().enumerate() {
        for l in k..n {
            equation[l] = sum_of_products([&weights[k], &weights[l], shape.unwrap_or(row)]);
        }
        equation[n] = target[k] - sum_of_products([&weights[k], row]);
    }
    // The matrix is symmetric and positive definite: eliminate on its upper half, without pivoting.
    for k in 0..n {
        let pivot = system[k];
        for (l, equation) in system[..n].iter_mut().enumerate().skip(k + 1) {
            (l..=n).for_each(|column| equation[column] -= pivot[l] / pivot[k] * pivot[column]);
        }
    }
    let mut factors = [0.0; 5];
    for k in (0..n).rev() {
        factors[k] = (system[k][n] - (k + 1..n).map(|l| system[k][l] * factors[l]).sum::<f64>()) / system[k][k];
    }
    for (chunk, values) in row.as_chunks_mut::<8>().0.iter_mut().enumerate() {
        let mut polynomial = [0.0; 8];
        for (weights, factor) in weights.iter().zip(factors) {
            polynomial.iter_mut().zip(&weights[8 * chunk..][..8]).for_each(|(sum, weight)| *sum += factor * weight);
        }
        let shape = shape.map_or(*values, |shape| shape.as_chunks().0[chunk]);
        (0..8).for_each(|lane| values[lane] += shape[lane] * polynomial[lane]);
    }
}

/// Σⱼ Πₖ factors[k][j], in eight partial sums that the compiler keeps in vectors.
fn sum_of_products<const N: usize>(factors: [&[f64]; N]) -> f64 {
    let factors = factors.map(|values| values.as_chunks::<8>().0);
    let mut sums = [0.0; 8];
    for chunk in 0..factors[0].len() {
        (0..8).for_each(|lane| sums[lane] += factors.iter().map(|values| values[chunk][lane]).product::<f64>());
    }
    sums.iter().sum()
}
