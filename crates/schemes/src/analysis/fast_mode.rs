//! What a step does to the fast mode w′ = −w/ε, at every z = Δt/ε.

use super::damping::{damping_at_infinity, matrix_at_infinity};
use super::stability::amplification;
use crate::Scheme;
use crate::spectrum::outer_eigenvalues;

/// The decades of z that are searched, and the samples in each. Beyond them the limits z → 0 and z → ∞ rule.
const DECADES: std::ops::Range<i32> = -4..6;
const PER_DECADE: i32 = 12;
/// A limit this near to 1 is 1. A double root is found only to the square root of the precision.
const NEUTRAL: f64 = 1e-6;

/// The fate of the fast mode.
#[derive(Clone, Debug, PartialEq)]
pub enum FastMode {
    /// It shrinks at every Δt/ε, and in the limit Δt/ε → ∞.
    Damped,
    /// It stays bounded, but is not damped in that limit.
    Kept,
    /// It is not damped in that limit, and can grow there with the number of steps.
    Resonant,
    /// It grows at this Δt/ε, and at none that is much smaller.
    Amplified(f64),
    /// A solve is singular at each of these values of Δt/ε, which rise.
    Singular(Vec<f64>),
}

impl FastMode {
    /// A Δt/ε at which it grows, if there is one: the least, or that of the first singular solve.
    pub fn grows_from(&self) -> Option<f64> {
        match self {
            Self::Amplified(z) => Some(*z),
            Self::Singular(poles) => poles.first().copied(),
            Self::Damped | Self::Kept | Self::Resonant => None,
        }
    }
}

impl Scheme {
    /// Whether the fast mode is damped at every Δt/ε.
    #[doc(hidden)]
    pub fn fast_mode(&self) -> FastMode {
        self.remembered("fast mode", || self.find_fast_mode())
    }

    fn find_fast_mode(&self) -> FastMode {
        let mut poles = Vec::from_iter(self.form().diagonal().filter(|a| a.0 < 0.0).map(|a| -1.0 / a.0));
        poles.sort_by(f64::total_cmp);
        poles.dedup();
        if !poles.is_empty() {
            return FastMode::Singular(poles);
        }
        let (limit, neutral) = (damping_at_infinity(self), NEUTRAL.max(self.tolerance()));
        match first_growth(self, 0.0) {
            Some(z) => FastMode::Amplified(z),
            _ if limit > 1.0 + neutral => FastMode::Amplified(10f64.powi(DECADES.end)),
            _ if limit < 1.0 - neutral => FastMode::Damped,
            _ if matrix_at_infinity(self).is_some_and(|(limit, _)| outer_eigenvalues(&limit).is_none()) => {
                FastMode::Resonant
            }
            _ => FastMode::Kept,
        }
    }

    /// The least |λ|·Δt at which a mode w′ = λw grows, if λ lies at this angle from the negative axis.
    #[doc(hidden)]
    pub fn grows_along(&self, angle: f64) -> Option<f64> {
        if angle == 0.0 { self.fast_mode().grows_from() } else { first_growth(self, angle) }
    }
}

/// The least z at which the amplification exceeds 1 by more than rounded coefficients can explain.
pub(super) fn first_growth(scheme: &Scheme, angle: f64) -> Option<f64> {
    let tolerance = scheme.tolerance();
    let excess = |decade: f64| {
        let z = 10f64.powf(decade);
        amplification(scheme, 0.0.into(), num_complex::Complex64::from_polar(-z, angle)) - 1.0 - tolerance * (1.0 + z)
    };
    let spacing = 1.0 / f64::from(PER_DECADE);
    let decades = (DECADES.start * PER_DECADE..=DECADES.end * PER_DECADE).map(|k| f64::from(k) * spacing);
    let samples: Vec<[f64; 2]> = decades.map(|decade| [decade, excess(decade)]).collect();
    // A narrow band of growth can lie between two samples, but only at a peak.
    let unstable = |window: &[[f64; 2]]| {
        let ([before, at_before], [middle, at_middle], [after, at_after]) = (window[0], window[1], window[2]);
        let top = if at_middle > at_before.max(at_after) { peak(&excess, before, after) } else { middle };
        (excess(top) > 0.0).then_some([before, top])
    };
    let [mut stable, mut growing] = samples.windows(3).find_map(unstable)?;
    for _ in 0..30 {
        let middle = (stable + growing) / 2.0;
        *(if excess(middle) > 0.0 { &mut growing } else { &mut stable }) = middle;
    }
    Some(10f64.powf(growing))
}

/// Where a function with one peak between `low` and `high` is largest.
pub(super) fn peak(function: &impl Fn(f64) -> f64, mut low: f64, mut high: f64) -> f64 {
    for _ in 0..16 {
        let (middle, offset) = ((low + high) / 2.0, (high - low) / 100.0);
        if function(middle - offset) < function(middle + offset) {
            low = middle - offset;
        } else {
            high = middle + offset;
        }
    }
    (low + high) / 2.0
}
