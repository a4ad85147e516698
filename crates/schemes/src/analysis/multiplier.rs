//! The multipliers of Hu and Shu's lemma for IMEX-BDF, computed from its two identities.
//!
//! With μ(ζ) = ζ^q − Σ ηⱼ ζʲ and p = μ − d₂γ, the first identity on |ζ| = 1 is Re(α·conj μ) = d₁|p|². Its top
//! coefficient forces d₁d₂ = 1/(2q). Completing the square gives |d₁p − α/2|² = |α|²/4 + Re(α·conj γ)/(2q), a
//! spectral factorisation with finitely many real solutions. The second identity is another: Re(ζ^q·conj μ) = |c|².

use super::factorisation::{correlation, factors};
use crate::real::whole;
use crate::{Method, Scheme};
use faer::{Mat, Side};
use qd::Quad;

/// One admissible solution of both identities.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Multiplier {
    /// η₁ to η_(q−1).
    pub eta: Vec<f64>,
    /// The positive factor of the square in the first identity.
    pub d1: f64,
    /// The factor of the explicit part in that square.
    pub d2: f64,
    /// The positive definite form of the first identity.
    pub g: Vec<Vec<f64>>,
    /// The positive semi-definite form of the second.
    pub a: Vec<Vec<f64>>,
    /// c₁ to c_q.
    pub c: Vec<f64>,
    /// The largest residual among the coefficients of each identity, before rounding to doubles.
    pub residuals: [f64; 2],
    /// The least eigenvalue of G.
    pub least_eigenvalue_g: f64,
    /// The least eigenvalue of A, which is empty for q = 1.
    pub least_eigenvalue_a: Option<f64>,
}

/// Every admissible multiplier η for the IMEX-BDF scheme of order `q`, or `None` if q is not 1 to 6.
///
/// Several pairs (A, c) may go with one η. Given is the one with the largest A, or A = 0 where η = 0.
pub fn multipliers(q: usize) -> Option<Vec<Multiplier>> {
    let Method::Multistep { alpha, explicit: mut gamma, .. } = Scheme::bdf(q)?.method().clone() else { return None };
    gamma.push(Quad::ZERO);
    let (squares, mixed) = (correlation(&alpha, &alpha), correlation(&alpha, &gamma));
    let target: Vec<Quad> = (0..q).map(|lag| squares[lag] / whole(4) + mixed[lag] / whole(2 * q)).collect();
    // The target has a double root at ζ = 1: divide by |ζ − 1|², from the top down.
    let mut deflated = vec![Quad::ZERO; q + 1];
    for lag in (1..q).rev() {
        deflated[lag - 1] = whole(2) * deflated[lag] - deflated[lag + 1] - target[lag];
    }
    let inner = if q == 1 { vec![Vec::new()] } else { factors(&deflated[..q - 1]) };
    let signs: &[f64] = if q == 1 { &[1.0] } else { &[1.0, -1.0] };
    let candidates = inner.iter().flat_map(|s| signs.iter().map(move |&sign| (s, Quad::from(sign))));
    let solutions = candidates.filter_map(|(s, sign)| {
        // d₁p = α/2 ± ζ(ζ − 1)s
        let at = |i: usize, shift: usize| i.checked_sub(shift).and_then(|i| s.get(i)).copied().unwrap_or(Quad::ZERO);
        let d1_p: Vec<Quad> = (0..=q).map(|i| alpha[i] / whole(2) + sign * (at(i, 2) - at(i, 1))).collect();
        complete(&alpha, &gamma, &d1_p)
    });
    Some(solutions.collect())
}

/// The rest of a solution, if it is admissible.
fn complete(alpha: &[Quad], gamma: &[Quad], d1_p: &[Quad]) -> Option<Multiplier> {
    let q = alpha.len() - 1;
    let d1 = Some(d1_p[q]).filter(|d1| d1.0 > 1e-12)?;
    let d2 = (d1 * whole(2 * q)).recip();
    let chop = |value: Quad| if value.0.abs() < 1e-26 { Quad::ZERO } else { value };
    let mu: Vec<Quad> = (0..=q).map(|i| chop(d1_p[i] / d1 + d2 * gamma[i])).collect();
    let p: Vec<Quad> = (0..=q).map(|i| mu[i] - d2 * gamma[i]).collect();
    let (g, first_residual) = telescope(&mu, alpha, d1, &p);

    let newest: Vec<Quad> = (1..=q).map(|i| whole(usize::from(i == q))).collect();
    let c =
        if mu[1..] == newest { newest.clone() } else { factors(&correlation(&mu[1..], &newest)).into_iter().next()? };
    let (a, second_residual) = telescope(&mu[1..], &newest, Quad::ONE, &c);

    let least_eigenvalue_g = least_eigenvalue(&g).filter(|&least| least > 0.0)?;
    let least_eigenvalue_a = least_eigenvalue(&a);
    least_eigenvalue_a.is_none_or(|least| least > -1e-14).then(|| Multiplier {
        eta: mu[1..q].iter().map(|entry| 0.0 - entry.0).collect(),
        d1: d1.0,
        d2: d2.0,
        g,
        a,
        c: c.iter().map(|entry| entry.0).collect(),
        residuals: [first_residual, second_residual],
        least_eigenvalue_g,
        least_eigenvalue_a,
    })
}

/// The form H with (left·u)(right·u) = H(u₁, …) − H(u₀, …) + weight·(square·u)², and that identity's residual.
fn telescope(left: &[Quad], right: &[Quad], weight: Quad, square: &[Quad]) -> (Vec<Vec<f64>>, f64) {
    let n = left.len();
    let mut h = vec![vec![Quad::ZERO; n]; n];
    for i in 0..n {
        for j in 0..n {
            let before = if i > 0 && j > 0 { h[i - 1][j - 1] } else { Quad::ZERO };
            h[i][j] = before - (left[i] * right[j] + left[j] * right[i]) / whole(2) + weight * (square[i] * square[j]);
        }
    }
    // The identity holds exactly when the last row, which H does not have, vanishes.
    let residual = h[n - 1].iter().map(|entry| entry.0.abs()).fold(0.0, f64::max);
    ((0..n - 1).map(|i| (0..n - 1).map(|j| h[i.max(j)][i.min(j)].0).collect()).collect(), residual)
}

fn least_eigenvalue(form: &[Vec<f64>]) -> Option<f64> {
    let matrix = Mat::from_fn(form.len(), form.len(), |i, j| form[i][j]);
    form.first()?;
    matrix.self_adjoint_eigenvalues(Side::Lower).ok()?.into_iter().reduce(f64::min)
}
