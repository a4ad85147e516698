//! The limit of the stability matrix M(z) = V + z·B·(I − zA)⁻¹·U as z → −∞, from its expansion in powers of z.
//!
//! No value at a large z will do. Rounded coefficients leave a term like 1e-15·z, which is of size one just there.

use super::stability::amplification;
use crate::Scheme;
use crate::form::lowered::Form;
use crate::matrix::{Matrix, characteristic_polynomial, largest};
use crate::spectrum::{complex, eigenvalues, largest_modulus};
use qd::Quad;

/// A coefficient of the limit that is this many times the tolerance is real, however large its terms are.
const SURELY_REAL: f64 = 50.0;
/// Where M has no limit, its eigenvalues may still have one. They are compared at these two z, between which even the
/// 24th root of z changes by over a tenth.
const VERY_STIFF: [f64; 2] = [-1e5, -1e7];

/// A coefficient, and the sum of the sizes of its terms.
#[derive(Clone, Copy)]
struct Coefficient {
    value: Quad,
    size: f64,
}

impl Coefficient {
    const ZERO: Self = Self { value: Quad::ZERO, size: 0.0 };

    fn plus(self, factor: Quad, other: Self) -> Self {
        Self { value: self.value.add_accurate(factor * other.value), size: self.size + factor.0.abs() * other.size }
    }
}

/// The amplification of the implicit half as Δt/ε → ∞, which may be infinite.
pub(crate) fn damping_at_infinity(scheme: &Scheme) -> f64 {
    let Some((limit, size)) = matrix_at_infinity(scheme) else {
        let [stiff, stiffer] = VERY_STIFF.map(|z| amplification(scheme, 0.0.into(), z.into()));
        return match stiffer / stiff {
            _ if scheme.form().carried() == 1 => f64::INFINITY,
            ..0.9 => 0.0,
            1.1.. if stiffer > 1.0 => f64::INFINITY,
            _ => stiffer,
        };
    };
    // Rounding moves a k-fold eigenvalue 0 by its k-th root, so the polynomial tells better whether all are 0.
    let allowance = limit.len() as f64 * scheme.tolerance() * size.min(SURELY_REAL);
    let is_nilpotent = largest(&characteristic_polynomial(&limit)[..limit.len()]) <= allowance;
    if is_nilpotent { 0.0 } else { largest_modulus(&eigenvalues(&complex(&limit))) }
}

/// The transpose of M(∞), and the largest sum of the sizes of an entry's terms. `None` if an entry grows by more than the scheme's
/// tolerance explains.
pub(super) fn matrix_at_infinity(scheme: &Scheme) -> Option<(Matrix, f64)> {
    let (form, tolerance) = (scheme.form(), scheme.tolerance());
    let columns = Vec::from_iter((0..form.carried()).map(|column| expansion(form, column)));
    let entries = || columns.iter().flatten();
    let is_bounded = entries().flat_map(|series| &series[1..]).all(|term| term.value.0.abs() <= tolerance * term.size);
    let limit = columns.iter().map(|column| column.iter().map(|series| series[0].value).collect()).collect();
    is_bounded.then(|| (limit, entries().map(|series| series[0].size).fold(0.0, f64::max)))
}

/// The coefficients of z⁰, z¹, … in each entry of M(z) as z → ∞.
pub(super) fn terms_at_infinity(form: &Form) -> Vec<f64> {
    (0..form.carried()).flat_map(|column| expansion(form, column)).flatten().map(|term| term.value.0).collect()
}

/// Those coefficients for the entries of one column.
fn expansion(form: &Form, column: usize) -> Vec<Vec<Coefficient>> {
    // Each stage raises the degree by at most one. Entry k of a series belongs to z^(degree − k).
    let degree = form.own_stages + 1;
    let length = 2 * degree + 2;
    // given + z Σ weights·stages
    let known = |given: Quad, weights: &[Quad], stages: &[Vec<Coefficient>]| -> Vec<Coefficient> {
        let entry = |k: usize| {
            let lower = weights.iter().zip(stages).filter_map(|(&weight, stage)| Some((weight, *stage.get(k + 1)?)));
            let start = if k == degree { Coefficient { value: given, size: given.0.abs() } } else { Coefficient::ZERO };
            lower.fold(start, |sum, (weight, term)| sum.plus(weight, term))
        };
        (0..length).map(entry).collect()
    };
    let mut stages: Vec<Vec<Coefficient>> = Vec::new();
    for (i, row) in form.a[1][..form.own_stages].iter().enumerate() {
        let mut stage = known(form.u[i][column], row, &stages);
        if row[i] != Quad::ZERO {
            // (1 − az)Y = K gives Y[k + 1] = (Y[k] − K[k])/a.
            let (reciprocal, mut next) = (row[i].recip(), Coefficient::ZERO);
            for entry in &mut stage {
                (*entry, next) = (next, Coefficient::ZERO.plus(reciprocal, next).plus(-reciprocal, *entry));
            }
        }
        stages.push(stage);
    }
    let entry = |(of_carried, weights): (&Vec<Quad>, &Vec<Quad>)| {
        known(of_carried[column], weights, &stages).into_iter().take(degree + 1).rev().collect()
    };
    form.v.iter().zip(&form.b[1]).map(entry).collect()
}
