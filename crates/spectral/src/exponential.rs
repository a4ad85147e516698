//! exp(A) − I by scaling and squaring.
//!
//! A stiff A is scaled until its slow part is far below 1 ulp of the identity. Leaving the identity out keeps
//! that part's digits.

use faer::{Accum, Mat};
use imex_schemes::Real;
use imex_schemes::dense::multiply;

/// A square matrix.
pub trait Square<T: Real>: Clone {
    /// own·self + product·self·other
    fn combine(&self, own: T, product: T, other: &Self) -> Self;
}

/// exp(tA) − I, where `norm` bounds the norm of A.
#[inline(always)]
pub fn exp_minus_identity<T: Real, M: Square<T>>(a: &M, norm: f64, t: T) -> M {
    let squarings = (8.0 * norm * t.to_f64().abs()).log2().ceil().clamp(0.0, 1000.0) as i32;
    let small = a.combine(t * T::from(0.5f64.powi(squarings)), T::ZERO, a);
    let terms = if T::PRECISION < f64::EPSILON { 19 } else { 11 };
    // Horner: B(I + B/2 (I + B/3 (…)))
    let mut result = small.clone();
    for k in (2..=terms).rev() {
        result = small.combine(1.0.into(), T::from(1.0) / T::from(f64::from(k)), &result);
    }
    // (I + E)² − I = 2E + E²
    for _ in 0..squarings {
        result = result.combine(2.0.into(), 1.0.into(), &result);
    }
    result
}

impl<T: Real> Square<T> for [[T; 4]; 4] {
    #[inline(always)]
    fn combine(&self, own: T, product: T, other: &Self) -> Self {
        let mut result = *self;
        for (row, out) in self.iter().zip(&mut result) {
            for (j, out) in out.iter_mut().enumerate() {
                let sum = (1..4).fold(row[0].times(other[0][j]), |sum, k| sum.plus(row[k].times(other[k][j])));
                *out = own.times(row[j]).plus(product.times(sum));
            }
        }
        result
    }
}

impl Square<f64> for Mat<f64> {
    fn combine(&self, own: f64, product: f64, other: &Self) -> Self {
        let mut result = Mat::from_fn(self.nrows(), self.ncols(), |i, j| own * self[(i, j)]);
        multiply(result.as_mut(), Accum::Add, self.as_ref(), other.as_ref(), product);
        result
    }
}
