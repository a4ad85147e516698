//! Giving a row exactly the wanted mass, momentum and energy.

use crate::velocity::{Velocities, dot};

/// Up to five linear equations, each followed by its right-hand side.
pub(crate) type System = [[f64; 6]; 5];

/// Adds shape·(λ₀ + λ·v + λₑ|v|²) to `row`, with the λ that make its conserved moments equal `target`.
///
/// `shape` is an equilibrium, so the correction is small wherever that is. Without one, the row is its own shape.
pub(crate) fn match_moments(velocities: &Velocities, row: &mut [f64], shape: Option<&[f64]>, target: &[f64]) {
    let (weights, shape) = (velocities.conserved(), shape.unwrap_or(row));
    let modes =
        Vec::from_iter(weights.iter().map(|weights| Vec::from_iter(weights.iter().zip(shape).map(|(a, b)| a * b))));
    let (n, mut system) = (weights.len(), System::default());
    for (k, equation) in system[..n].iter_mut().enumerate() {
        (k..n).for_each(|l| equation[l] = dot(&weights[k], &modes[l]));
        equation[n] = target[k] - dot(&weights[k], row);
    }
    let factors = factors(system, n);
    for (place, value) in row.iter_mut().enumerate() {
        *value += modes.iter().zip(factors).map(|(mode, factor)| factor * mode[place]).sum::<f64>();
    }
}

/// Solves `n` equations. The matrix is symmetric and positive definite, so its upper half will do, without pivoting.
#[inline(always)]
pub(crate) fn factors(mut system: System, n: usize) -> [f64; 5] {
    for k in 0..n {
        let pivot = system[k];
        for (l, equation) in system[..n].iter_mut().enumerate().skip(k + 1) {
            (l..n + 1).for_each(|column| equation[column] -= pivot[l] / pivot[k] * pivot[column]);
        }
    }
    let mut factors = [0.0; 5];
    for k in (0..n).rev() {
        factors[k] = (system[k][n] - (k + 1..n).map(|l| system[k][l] * factors[l]).sum::<f64>()) / system[k][k];
    }
    factors
}
