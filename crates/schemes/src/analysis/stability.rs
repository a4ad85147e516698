//! Linear stability: of a scalar test equation, and of the linear relaxation system.

use crate::Scheme;
use crate::form::recurrence::Recurrence;
use crate::spectrum::{eigenvalues, largest_modulus};
use faer::Mat;
use num_complex::Complex64;
use qd::Quad;

/// The spectral radius of a step on y′ = (λ + μ) y, with `explicit` = λΔt and `implicit` = μΔt.
pub fn amplification(scheme: &Scheme, explicit: Complex64, implicit: Complex64) -> f64 {
    spectral_radius(scheme, &Mat::from_fn(1, 1, |_, _| explicit), &[implicit])
}

/// The same for a system with a diagonal implicit part.
fn spectral_radius(scheme: &Scheme, f: &Mat<Complex64>, q: &[Complex64]) -> f64 {
    largest_modulus(&eigenvalues(&stability_matrix(&scheme.compiled().recurrence, f, q)))
}

/// What a step does to the carried values, each of which has an entry for each unknown.
fn stability_matrix(
    Recurrence { form, of_values, .. }: &Recurrence,
    f: &Mat<Complex64>,
    q: &[Complex64],
) -> Mat<Complex64> {
    let (n, size) = (q.len(), q.len() * form.carried());
    // Each stage as a function of the carried values, with its two rates.
    let mut stages: Vec<[Mat<Complex64>; 3]> = Vec::new();
    let sum = |stages: &[[Mat<Complex64>; 3]], of_carried: &[Quad], weights: [&[Quad]; 3], i: usize, column: usize| {
        let terms = (0..3)
            .flat_map(|k| stages.iter().zip(weights[k]).map(move |(stage, weight)| stage[k][(i, column)] * weight.0));
        terms.sum::<Complex64>() + if column % n == i { of_carried[column / n].0 } else { 0.0 }
    };
    for (j, diagonal) in form.diagonal().enumerate() {
        let known = |i: usize, column: usize| sum(&stages, &form.u[j], [&[], &form.a[0][j], &form.a[1][j]], i, column);
        let value = Mat::from_fn(n, size, |i, column| known(i, column) / (1.0 - q[i] * diagonal.0));
        let explicit = Mat::from_fn(n, size, |i, column| (0..n).map(|m| f[(i, m)] * value[(m, column)]).sum());
        let implicit = Mat::from_fn(n, size, |i, column| q[i] * value[(i, column)]);
        stages.push([value, explicit, implicit]);
    }
    Mat::from_fn(size, size, |row, column| {
        let k = row / n;
        sum(&stages, &form.v[k], [&of_values[k], &form.b[0][k], &form.b[1][k]], row % n, column)
    })
}

/// The largest Δt up to which no mode of uₜ + vₓ = 0, vₜ + uₓ = (bu − v)/ε grows tenfold in the time `span`.
///
/// The wavenumbers are `fundamental` times 1 to `modes`. The result is at most `span`.
pub fn stable_step(scheme: &Scheme, b: f64, epsilon: f64, (fundamental, modes): (f64, usize), span: f64) -> f64 {
    let stable = |mode: usize, dt: f64| {
        // In u and w = v − bu, the relaxation is diagonal.
        let flux = [[b, 1.0], [1.0 - b * b, -b]];
        let f = Mat::from_fn(2, 2, |i, j| Complex64::new(0.0, -dt * fundamental * mode as f64 * flux[i][j]));
        let q = [0.0.into(), (-dt / epsilon).max(-1e12).into()];
        spectral_radius(scheme, &f, &q).ln() * span / dt <= std::f64::consts::LN_10
    };
    // The search tries a few modes. Its result is held against all, and a mode that objects joins the few.
    let mut tried: Vec<usize> = (1..=modes).rev().step_by(modes.div_ceil(16).max(1)).collect();
    loop {
        let start = 1e-4 / (fundamental * modes as f64);
        let dt = largest_step(|dt| tried.iter().all(|&mode| stable(mode, dt)), start, span);
        match (1..=modes).rev().find(|mode| dt > 0.0 && !tried.contains(mode) && !stable(*mode, dt)) {
            Some(mode) => tried.push(mode),
            None => return dt,
        }
    }
}

/// Where `stable` first fails, by doubling from `start` and then bisecting; at most `span`.
fn largest_step(stable: impl Fn(f64) -> bool, start: f64, span: f64) -> f64 {
    let mut low = start.min(span);
    while !stable(low) {
        low /= 2.0;
        if low < 1e-12 * span {
            return 0.0;
        }
    }
    let mut factor: f64 = 2.0;
    while low < span && stable(low * factor) {
        low *= factor;
    }
    for _ in 0..14 {
        factor = factor.sqrt();
        if stable(low * factor) {
            low *= factor;
        }
    }
    low.min(span)
}
