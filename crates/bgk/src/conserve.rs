//! Giving a row exactly the wanted moments: mass, momentum and energy, and the fluxes that a collision model reads.

use crate::velocity::{MOST_MOMENTS, Velocities, dot};

/// A moment repeats those before it if elimination leaves less than this share of its diagonal entry. With no hidden
/// dimension, the last ∫vₐ²f follows from the energy; and a grid of three points cannot tell v³ from v.
const DEPENDENT: f64 = 1e-10;

/// Adds |shape|·Σ λₖ·weightₖ to `row`, with the λ that make its first moments equal `target`.
///
/// `shape` is an equilibrium, so the correction is small wherever that is. Without one, the row is its own shape. That of
/// Shakhov has a negative tail, which could make the equations for λ singular.
pub(crate) fn match_moments(velocities: &Velocities, row: &mut [f64], shape: Option<&[f64]>, target: &[f64]) {
    let (weights, shape) = (&velocities.weights[..target.len()], shape.unwrap_or(row));
    let modes = Vec::from_iter(
        weights.iter().map(|weights| Vec::from_iter(weights.iter().zip(shape).map(|(a, b)| a * b.abs()))),
    );
    let (mut products, mut missing) = ([[0.0; MOST_MOMENTS]; MOST_MOMENTS], [0.0; MOST_MOMENTS]);
    for k in 0..target.len() {
        (k..target.len()).for_each(|l| products[k][l] = dot(&weights[k], &modes[l]));
        missing[k] = target[k] - dot(&weights[k], row);
    }
    let factors = factors(products, missing);
    for (place, value) in row.iter_mut().enumerate() {
        *value += modes.iter().zip(factors).map(|(mode, factor)| factor * mode[place]).sum::<f64>();
    }
}

/// Solves matrix·λ = `right`, with λ = 0 for each dependent equation. The matrix is symmetric and positive semidefinite, so
/// its upper half will do, without pivoting.
#[inline(always)]
pub(crate) fn factors<const N: usize>(mut matrix: [[f64; N]; N], mut right: [f64; N]) -> [f64; N] {
    let (typed, mut per_pivot) = (matrix, [0.0; N]);
    for k in 0..N {
        let pivot = matrix[k];
        per_pivot[k] = if pivot[k] > DEPENDENT * typed[k][k] { pivot[k].recip() } else { 0.0 };
        for l in k + 1..N {
            let share = pivot[l] * per_pivot[k];
            (l..N).for_each(|column| matrix[l][column] -= share * pivot[column]);
            right[l] -= share * right[k];
        }
    }
    let mut factors = [0.0; N];
    for k in (0..N).rev() {
        factors[k] = (k + 1..N).fold(right[k], |rest, l| rest - matrix[k][l] * factors[l]) * per_pivot[k];
    }
    factors
}
