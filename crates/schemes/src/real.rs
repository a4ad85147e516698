//! The two precisions that the steppers work in.

use qd::Quad;
use std::ops::{Add, Div, Mul, Neg, Sub};

mod sealed {
    pub trait Sealed {}
    impl Sealed for f64 {}
    impl Sealed for qd::Quad {}
}

/// `f64`, or the double-double [`Quad`].
pub trait Real:
    sealed::Sealed
    + bytemuck::Pod
    + Send
    + Sync
    + PartialEq
    + std::fmt::Debug
    + From<f64>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    /// Zero.
    const ZERO: Self;
    /// The distance from 1 to the next number.
    const PRECISION: f64;

    /// Rounds a double-double to this precision.
    fn from_quad(value: Quad) -> Self;
    /// The same number as a double-double.
    #[doc(hidden)]
    fn to_quad(self) -> Quad;
    /// Rounds to a double.
    fn to_f64(self) -> f64;
    /// The product, for inner loops: unlike that of `qd` it is inlined, and so vectorised with its caller.
    #[doc(hidden)]
    fn times(self, other: Self) -> Self;
    /// The sum, likewise.
    #[doc(hidden)]
    fn plus(self, other: Self) -> Self;
}

impl Real for f64 {
    const ZERO: Self = 0.0;
    const PRECISION: f64 = f64::EPSILON;

    #[inline(always)]
    fn from_quad(value: Quad) -> Self {
        value.0
    }

    #[inline(always)]
    fn to_quad(self) -> Quad {
        self.into()
    }

    #[inline(always)]
    fn to_f64(self) -> f64 {
        self
    }

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        self * other
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        self + other
    }
}

impl Real for Quad {
    const ZERO: Self = Quad::ZERO;
    const PRECISION: f64 = f64::EPSILON * f64::EPSILON;

    #[inline(always)]
    fn from_quad(value: Quad) -> Self {
        value
    }

    #[inline(always)]
    fn to_quad(self) -> Quad {
        self
    }

    #[inline(always)]
    fn to_f64(self) -> f64 {
        self.0
    }

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        let high = self.0 * other.0;
        let low = self.1.mul_add(other.0, self.0.mul_add(other.1, self.0.mul_add(other.0, -high)));
        let sum = high + low;
        Quad(sum, low - (sum - high))
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        // Knuth's exact error of a sum, which needs no branch.
        let high = self.0 + other.0;
        let taken = high - self.0;
        let low = ((self.0 - (high - taken)) + (other.0 - taken)) + (self.1 + other.1);
        let sum = high + low;
        Quad(sum, low - (sum - high))
    }
}

pub(crate) fn sum(terms: impl IntoIterator<Item = Quad>) -> Quad {
    terms.into_iter().fold(Quad::ZERO, Quad::add_accurate)
}

pub(crate) fn dot(a: &[Quad], b: &[Quad]) -> Quad {
    sum(a.iter().zip(b).map(|(&a, &b)| a * b))
}

pub(crate) fn power(base: Quad, exponent: usize) -> Quad {
    (0..exponent).fold(Quad::ONE, |product, _| product * base)
}

pub(crate) fn whole(number: usize) -> Quad {
    Quad::from(number as f64)
}
