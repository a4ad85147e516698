//! The limit of R(z) = 1 + z bᵀ(I − zA)⁻¹1 as z → −∞, from its expansion in powers of z.
//!
//! No value at a large z will do. Rounded coefficients leave a term like 1e-15·z, which is of size one just there.

use super::polynomial::{largest_modulus, roots_of};
use crate::{Method, Scheme, Tableau};
use qd::Quad;

/// A coefficient, and the sum of the sizes of its terms.
#[derive(Clone, Copy)]
struct Coefficient {
    value: Quad,
    size: f64,
}

impl Coefficient {
    const ZERO: Self = Self { value: Quad::ZERO, size: 0.0 };
    const ONE: Self = Self { value: Quad::ONE, size: 1.0 };

    fn plus(self, factor: Quad, other: Self) -> Self {
        Self { value: self.value.add_accurate(factor * other.value), size: self.size + factor.0.abs() * other.size }
    }
}

/// The amplification of the implicit half as Δt/ε → ∞, which may be infinite.
pub(crate) fn damping_at_infinity(scheme: &Scheme) -> f64 {
    match scheme.method() {
        Method::RungeKutta { implicit, .. } => of_tableau(implicit, scheme.tolerance()),
        Method::Multistep { implicit, .. } if implicit.last() == Some(&Quad::ZERO) => f64::INFINITY,
        Method::Multistep { implicit, .. } => largest_modulus(&roots_of(implicit)),
    }
}

/// A coefficient counts as zero if it is within `tolerance` of the size of its terms.
fn of_tableau(implicit: &Tableau, tolerance: f64) -> f64 {
    match &expansion(implicit)[..] {
        [limit, growing @ ..] if growing.iter().all(|term| term.value.0.abs() <= tolerance * term.size) => {
            Some(limit.value.0.abs()).filter(|&value| value > tolerance * limit.size.min(50.0)).unwrap_or(0.0)
        }
        _ => f64::INFINITY,
    }
}

/// The coefficients of z⁰, z¹, … in R(z) as z → ∞.
pub(super) fn terms_at_infinity(implicit: &Tableau) -> Vec<f64> {
    expansion(implicit).iter().map(|term| term.value.0).collect()
}

fn expansion(implicit: &Tableau) -> Vec<Coefficient> {
    // Each stage raises the degree by at most one. Entry k of a series belongs to z^(degree − k).
    let degree = implicit.b.len() + 1;
    let length = 2 * degree + 2;
    // 1 + z Σ weights·stages
    let known = |weights: &[Quad], stages: &[Vec<Coefficient>]| -> Vec<Coefficient> {
        let entry = |k: usize| {
            let lower = weights.iter().zip(stages).filter_map(|(&weight, stage)| Some((weight, *stage.get(k + 1)?)));
            let start = if k == degree { Coefficient::ONE } else { Coefficient::ZERO };
            lower.fold(start, |sum, (weight, term)| sum.plus(weight, term))
        };
        (0..length).map(entry).collect()
    };
    let mut stages: Vec<Vec<Coefficient>> = Vec::new();
    for (i, row) in implicit.a.iter().enumerate() {
        let mut stage = known(row, &stages);
        if row[i] != Quad::ZERO {
            // (1 − az)Y = K gives Y[k + 1] = (Y[k] − K[k])/a.
            let (reciprocal, mut next) = (row[i].recip(), Coefficient::ZERO);
            for entry in &mut stage {
                (*entry, next) = (next, Coefficient::ZERO.plus(reciprocal, next).plus(-reciprocal, *entry));
            }
        }
        stages.push(stage);
    }
    known(&implicit.b, &stages).into_iter().take(degree + 1).rev().collect()
}
