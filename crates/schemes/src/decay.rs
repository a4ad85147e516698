//! The solve of a linear relaxation, w ↦ w·ε/(ε + h), with no drift.

use crate::Real;

/// A factor ε/(ε + h) near 1 is rounded the same way at every step, so N steps would lose N roundings where chance
/// loses √N. It is then held as 1 − h/(ε + h), whose rounding shrinks with h.
#[derive(Clone, Copy, Debug)]
pub struct Decay<T> {
    /// 1 or 0.
    whole: T,
    rest: T,
}

impl<T: Real> Decay<T> {
    /// The decay over a solve of length h > 0.
    #[inline(always)]
    pub fn new(epsilon: T, h: T) -> Self {
        if h.to_f64() < epsilon.to_f64() {
            Self { whole: 1.0.into(), rest: -h / (epsilon + h) }
        } else {
            Self { whole: T::ZERO, rest: epsilon / (epsilon + h) }
        }
    }

    /// The factor 1.
    #[inline(always)]
    pub fn none() -> Self {
        Self { whole: 1.0.into(), rest: T::ZERO }
    }

    /// What is left of `w`.
    #[inline(always)]
    pub fn of(self, w: T) -> T {
        self.whole.times(w).plus(self.rest.times(w))
    }
}
