//! The limit of R(z) = 1 + z bᵀ(I − zA)⁻¹1 as z → −∞, from its expansion in powers of z.
//!
//! No value at a large z will do. Rounded coefficients leave a term like 1e-15·z, which is of size one just there.

use super::polynomial::{largest_modulus, roots};
use crate::{Method, Tableau};
use qd::Quad;

/// A coefficient is zero if it is this small beside the terms that make it up, as ten digits leave it.
const ROUNDING: f64 = 2e-9;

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
pub(crate) fn damping_at_infinity(method: &Method) -> f64 {
    match method {
        Method::RungeKutta { implicit, .. } => of_tableau(implicit),
        Method::Multistep { implicit, .. } if implicit.last() == Some(&Quad::ZERO) => f64::INFINITY,
        Method::Multistep { implicit, .. } => {
            largest_modulus(&roots(&implicit.iter().map(|entry| entry.0).collect::<Vec<_>>()))
        }
    }
}

fn of_tableau(implicit: &Tableau) -> f64 {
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
    let series = known(&implicit.b, &stages);
    match series[degree] {
        _ if !series[..degree].iter().all(|term| term.value.0.abs() <= ROUNDING * term.size) => f64::INFINITY,
        limit if limit.value.0.abs() <= ROUNDING * limit.size.min(50.0) => 0.0,
        limit => limit.value.0.abs(),
    }
}
