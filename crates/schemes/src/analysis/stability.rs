//! Linear stability: of a scalar test equation, and of the linear relaxation system.

use super::polynomial::{eigenvalues, largest_modulus};
use crate::{Method, Scheme};
use faer::Mat;
use num_complex::Complex64;
use qd::Quad;

/// The spectral radius of a step on y′ = (λ + μ) y, with `explicit` = λΔt and `implicit` = μΔt.
pub fn amplification(scheme: &Scheme, explicit: Complex64, implicit: Complex64) -> f64 {
    spectral_radius(scheme, &Mat::from_fn(1, 1, |_, _| explicit), &[implicit])
}

/// The same for a system with a diagonal implicit part.
fn spectral_radius(scheme: &Scheme, f: &Mat<Complex64>, q: &[Complex64]) -> f64 {
    let n = q.len();
    let identity = |i: usize, j: usize| Complex64::from(f64::from(i == j));
    let step = match scheme.method() {
        Method::RungeKutta { explicit, implicit } => {
            let mut stages: Vec<Mat<Complex64>> = Vec::new();
            let known = |stages: &[Mat<Complex64>], by_f: &[Quad], by_q: &[Quad], i: usize, j: usize| {
                let terms = stages.iter().enumerate().map(|(s, y)| {
                    (0..n).map(|m| f[(i, m)] * y[(m, j)]).sum::<Complex64>() * by_f[s].0 + q[i] * y[(i, j)] * by_q[s].0
                });
                identity(i, j) + terms.sum::<Complex64>()
            };
            for (s, (by_f, by_q)) in explicit.a.iter().zip(&implicit.a).enumerate() {
                stages.push(Mat::from_fn(n, n, |i, j| known(&stages, by_f, by_q, i, j) / (1.0 - q[i] * by_q[s].0)));
            }
            Mat::from_fn(n, n, |i, j| known(&stages, &explicit.b, &implicit.b, i, j))
        }
        // The block companion matrix.
        Method::Multistep { alpha, explicit, implicit } => {
            let k = explicit.len();
            Mat::from_fn(k * n, k * n, |row, column| {
                let (i, j, level) = (row % n, column % n, column / n);
                if row / n + 1 < k {
                    return identity(row + n, column);
                }
                let past = f[(i, j)] * explicit[level].0 + identity(i, j) * (q[i] * implicit[level].0 - alpha[level].0);
                past / (1.0 - q[i] * implicit[k].0)
            })
        }
    };
    largest_modulus(&eigenvalues(&step))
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
