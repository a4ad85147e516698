//! IMEX-BDF coefficients from their generating polynomials, in integer arithmetic.

use crate::{Method, Scheme};
use qd::Quad;

/// The coefficient of ζⁱ in (ζ − 1)ⁿ.
fn signed_binomial(n: usize, i: usize) -> i64 {
    let binomial = (0..i as i64).fold(1, |product, j| product * (n as i64 - j) / (j + 1));
    if (n + i).is_multiple_of(2) { binomial } else { -binomial }
}

impl Scheme {
    /// IMEX-BDF of order 1 to 6; the higher ones are not zero-stable.
    ///
    /// β = 1/Σ(1/j), α(ζ) = β Σ ζ^(q−j) (ζ − 1)ʲ/j and γ(ζ) = β (ζ^q − (ζ − 1)^q), with j from 1 to q
    /// (Hu and Shu, 2019, section 2).
    pub fn bdf(order: usize) -> Option<Self> {
        /// Every j divides this.
        const COMMON: i64 = 60;
        let q = Some(order).filter(|q| (1..=6).contains(q))?;
        let denominator: i64 = (1..=q as i64).map(|j| COMMON / j).sum();
        let ratio = |numerator: i64| Quad::from(numerator as f64) / Quad::from(denominator as f64);
        let alpha = |i: usize| ((q - i).max(1)..=q).map(|j| COMMON / j as i64 * signed_binomial(j, i + j - q)).sum();
        let method = Method::Multistep {
            alpha: (0..=q).map(|i| ratio(alpha(i))).collect(),
            explicit: (0..q).map(|i| ratio(-COMMON * signed_binomial(q, i))).collect(),
            implicit: (0..=q).map(|i| ratio(if i == q { COMMON } else { 0 })).collect(),
        };
        Self::new(&format!("BDF{q}"), q, method).ok()
    }
}
