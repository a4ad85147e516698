//! Power series in Δt, cut off after a fixed power.

use crate::conditions::HIGHEST_BY_TREES;
use qd::Quad;
use std::ops::{Add, Mul, Sub};

/// The error of a step is needed up to one power above the order.
pub(super) const HIGHEST_POWER: usize = HIGHEST_BY_TREES + 1;

/// Entry s is the coefficient of Δt^s.
#[derive(Clone, Copy)]
pub(super) struct Series(pub(super) [f64; HIGHEST_POWER + 1]);

impl Series {
    pub(super) const ZERO: Self = Self([0.0; HIGHEST_POWER + 1]);

    pub(super) fn constant(value: f64) -> Self {
        Self(std::array::from_fn(|s| if s == 0 { value } else { 0.0 }))
    }

    pub(super) fn times_step(self) -> Self {
        Self(std::array::from_fn(|s| if s == 0 { 0.0 } else { self.0[s - 1] }))
    }

    /// The same function at `factor` times Δt.
    pub(super) fn stretched(self, factor: f64) -> Self {
        Self(std::array::from_fn(|s| self.0[s] * factor.powi(s as i32)))
    }

    /// Without its first term, and divided by Δt. The highest power is not known.
    pub(super) fn over_step(self) -> Self {
        Self(std::array::from_fn(|s| self.0.get(s + 1).copied().unwrap_or(0.0)))
    }

    /// Σ weights·series
    pub(super) fn combined(weights: &[Quad], series: impl IntoIterator<Item = Self>) -> Self {
        weights.iter().zip(series).fold(Self::ZERO, |sum, (weight, series)| sum + series * weight.0)
    }

    /// The integral from 0 to Δt.
    pub(super) fn integral(self) -> Self {
        Self(std::array::from_fn(|s| if s == 0 { 0.0 } else { self.0[s - 1] / s as f64 }))
    }
}

impl Add for Series {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(std::array::from_fn(|s| self.0[s] + other.0[s]))
    }
}

impl Sub for Series {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(std::array::from_fn(|s| self.0[s] - other.0[s]))
    }
}

impl Mul<f64> for Series {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self(self.0.map(|coefficient| coefficient * factor))
    }
}

impl Mul for Series {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self(std::array::from_fn(|s| (0..=s).map(|k| self.0[k] * other.0[s - k]).sum()))
    }
}
