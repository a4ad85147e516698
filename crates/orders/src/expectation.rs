//! What a case is expected to show.

use imex_input::Span;
use imex_input::text::{exact, significant};
use serde::{Deserialize, Serialize};

pub const DEFAULT_TOLERANCE: f64 = 0.15;

/// A slope, and how far from it a fitted one may be. It is stored as a pair.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "(f64, f64)", into = "(f64, f64)")]
pub struct Target {
    pub value: f64,
    pub tolerance: f64,
}

impl From<(f64, f64)> for Target {
    fn from((value, tolerance): (f64, f64)) -> Self {
        Self { value, tolerance }
    }
}

impl From<Target> for (f64, f64) {
    fn from(target: Target) -> Self {
        (target.value, target.tolerance)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Expectation {
    /// The uniform order, or a measured quantity's slope.
    pub slope: Option<Target>,
    pub at_least: Option<f64>,
    pub at_most: Option<f64>,
    pub every_epsilon_at_least: Option<f64>,
    /// Bounds on every value of a measured quantity.
    pub min: Option<f64>,
    pub max: Option<f64>,
    /// A bound on the largest error over ε at the finest level.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error_at_most: Option<f64>,
    /// Whether some run is to be unstable, in the place of any order.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub unstable: bool,
}

impl Expectation {
    /// This order, and nothing else.
    pub fn order(value: f64, tolerance: f64) -> Self {
        Self { slope: Some(Target { value, tolerance }), ..Self::default() }
    }

    /// The slopes that pass, if the slope is judged.
    pub fn slope_range(&self) -> Option<Span> {
        let low =
            self.slope.map(|slope| slope.value - slope.tolerance).into_iter().chain(self.at_least).reduce(f64::max);
        let high =
            self.slope.map(|slope| slope.value + slope.tolerance).into_iter().chain(self.at_most).reduce(f64::min);
        low.or(high).map(|_| Span { low: low.unwrap_or(f64::NEG_INFINITY), high: high.unwrap_or(f64::INFINITY) })
    }

    /// In words; `slope` is what the slope is called.
    pub fn describe(&self, slope: &str) -> String {
        let shown = |value: f64| exact(significant(value, 5));
        let bound =
            |name: &str, sign: &str, value: Option<f64>| value.map(|value| format!("{name} {sign} {}", shown(value)));
        let parts = [
            self.slope.map(|Target { value, tolerance }| format!("{slope} {} ± {}", shown(value), shown(tolerance))),
            bound(slope, "≥", self.at_least),
            bound(slope, "≤", self.at_most),
            bound("at every ε", "≥", self.every_epsilon_at_least),
            bound("error", "≤", self.error_at_most),
            bound("values", "≥", self.min),
            bound("values", "≤", self.max),
            self.unstable.then(|| "unstable".into()),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }
}
