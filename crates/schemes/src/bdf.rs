//! IMEX-BDF and the δ family, from their generating polynomials.

use crate::real::{power, sum, whole};
use crate::{Method, Scheme, SchemeError};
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

    /// The multistep scheme of Rosales, Seibold, Shirokoff and Zhou (2017). With δ = 1 it is BDF.
    ///
    /// Its implicit weights are the coefficients of c(ζ) = (ζ − 1 + δ)^q, and its explicit ones those of c(ζ) − (ζ − 1)^q.
    /// α is the Taylor polynomial of degree q of c(ζ)·ln ζ at ζ = 1.
    #[doc(hidden)]
    pub fn of_delta_family(name: &str, order: usize, delta: Quad) -> Result<Self, SchemeError> {
        let number = |value: i64| Quad::from(value as f64);
        // These two are in powers of w = ζ − 1.
        let c = Vec::from_iter((0..=order).map(|k| number(signed_binomial(order, k).abs()) * power(delta, order - k)));
        let logarithm = |k: usize| number(if k % 2 == 1 { 1 } else { -1 }) / whole(k);
        let alpha = Vec::from_iter((0..=order).map(|k| sum((0..k).map(|j| c[j] * logarithm(k - j)))));
        let in_zeta = |p: &[Quad]| {
            (0..p.len()).map(|i| sum((i..p.len()).map(|k| p[k] * number(signed_binomial(k, i))))).collect()
        };
        let implicit =
            (0..=order).map(|i| number(signed_binomial(order, i).abs()) * power(delta - Quad::ONE, order - i));
        let method =
            Method::Multistep { alpha: in_zeta(&alpha), explicit: in_zeta(&c[..order]), implicit: implicit.collect() };
        Self::new(name, order, method)
    }
}
