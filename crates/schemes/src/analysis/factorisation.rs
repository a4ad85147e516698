//! Spectral factorisation: the real polynomials s with a given |s(ζ)|² on the unit circle.

use crate::real::dot;
use crate::spectrum::roots;
use faer::Mat;
use faer::linalg::solvers::Solve;
use num_complex::Complex64;
use qd::Quad;

/// The coefficients of ζ⁰, ζ¹, … in Re(a(ζ)·conj b(ζ)) on |ζ| = 1; those of ζ⁻ⁿ are the same.
pub(super) fn correlation(a: &[Quad], b: &[Quad]) -> Vec<Quad> {
    (0..a.len()).map(|lag| dot(&a[lag..], b).add_accurate(dot(&b[lag..], a)) * Quad::from(0.5)).collect()
}

/// Every s of full degree, up to sign, with `correlation(s, s) = target`. The first has all its roots outside
/// the circle. There is none if the target is not positive on the circle.
pub(super) fn factors(target: &[Quad]) -> Vec<Vec<Quad>> {
    let palindrome: Vec<f64> = target.iter().rev().chain(&target[1..]).map(|entry| entry.0).collect();
    let roots = roots(&palindrome);
    if target[0].0 <= 0.0 || roots.iter().any(|root| (root.norm() - 1.0).abs() < 1e-7) {
        return Vec::new();
    }
    // Roots come as r and 1/r, of which s takes either; a conjugate pair moves together.
    let choices: Vec<&Complex64> = roots.iter().filter(|root| root.norm() > 1.0 && root.im > -1e-9).collect();
    let factor = |flips: usize| {
        let mut s = vec![Complex64::ONE];
        for (bit, &&outside) in choices.iter().enumerate() {
            let root = if flips >> bit & 1 == 1 { outside.inv() } else { outside };
            for root in [root, root.conj()].into_iter().take(if outside.im > 1e-9 { 2 } else { 1 }) {
                s.insert(0, Complex64::ZERO);
                for i in 0..s.len() - 1 {
                    s[i] = s[i] - root * s[i + 1];
                }
            }
        }
        let scale = (target[0].0 / s.iter().map(|entry| entry.re * entry.re).sum::<f64>()).sqrt().copysign(s[0].re);
        polish(s.iter().map(|entry| Quad::from(entry.re * scale)).collect(), target)
    };
    (0..1 << choices.len()).map(factor).collect()
}

/// Newton's method, with the residual in double-double.
fn polish(mut s: Vec<Quad>, target: &[Quad]) -> Vec<Quad> {
    let n = s.len();
    for _ in 0..4 {
        let entry = |i: Option<usize>| i.and_then(|i| s.get(i)).map_or(0.0, |entry| entry.0);
        let jacobian = Mat::from_fn(n, n, |lag, j| entry(Some(j + lag)) + entry(j.checked_sub(lag)));
        let square = correlation(&s, &s);
        let step = jacobian.partial_piv_lu().solve(Mat::from_fn(n, 1, |i, _| target[i].sub_accurate(square[i]).0));
        s.iter_mut().enumerate().for_each(|(i, entry)| *entry += Quad::from(step[(i, 0)]));
    }
    s
}
