//! What a case is expected to show.

use crate::fault::Result;
use crate::input::yaml::Node;
use crate::text::{exact, significant};
use serde::{Deserialize, Serialize};

pub(crate) const DEFAULT_TOLERANCE: f64 = 0.15;
pub(crate) const ORDER_KEYS: [&str; 5] = ["order", "at_least", "at_most", "tolerance", "every_epsilon_at_least"];
pub(crate) const MEASURE_KEYS: [&str; 6] = ["slope", "slope_at_least", "slope_at_most", "tolerance", "min", "max"];

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Expectation {
    /// The uniform order, or a measured quantity's slope, and its tolerance.
    pub(crate) slope: Option<(f64, f64)>,
    pub(crate) at_least: Option<f64>,
    pub(crate) at_most: Option<f64>,
    pub(crate) every_epsilon_at_least: Option<f64>,
    /// Bounds on every value of a measured quantity.
    pub(crate) min: Option<f64>,
    pub(crate) max: Option<f64>,
}

impl Expectation {
    pub(crate) fn read(node: &Node, measured: bool) -> Result<Self> {
        let keys: &[&str] = if measured { &MEASURE_KEYS } else { &ORDER_KEYS };
        let section = node.section(keys)?;
        let number = |key: &str| section.optional(key, Node::number);
        let tolerance = section
            .optional("tolerance", |node| node.number_that(|value| value >= 0.0, "give a tolerance of 0 or more"))?;
        let expectation = Self {
            slope: number(keys[0])?.map(|slope| (slope, tolerance.unwrap_or(DEFAULT_TOLERANCE))),
            at_least: number(keys[1])?,
            at_most: number(keys[2])?,
            every_epsilon_at_least: number("every_epsilon_at_least")?,
            min: number("min")?,
            max: number("max")?,
        };
        if tolerance.is_some() && expectation.slope.is_none() {
            return Err(section
                .place("tolerance")
                .fault(format!("`tolerance` belongs to `{}`; add that, or remove it", keys[0])));
        }
        if expectation == Self::default() {
            return Err(node.fault(format!(
                "this expects nothing, so it cannot fail; give `{}` or `{}`, or remove it",
                keys[0], keys[1]
            )));
        }
        Ok(expectation)
    }

    /// The least and the greatest slope that pass, if the slope is judged.
    pub(crate) fn slope_range(&self) -> Option<[f64; 2]> {
        let low =
            self.slope.map(|(slope, tolerance)| slope - tolerance).into_iter().chain(self.at_least).reduce(f64::max);
        let high =
            self.slope.map(|(slope, tolerance)| slope + tolerance).into_iter().chain(self.at_most).reduce(f64::min);
        low.or(high).map(|_| [low.unwrap_or(f64::NEG_INFINITY), high.unwrap_or(f64::INFINITY)])
    }

    /// In words; `slope` is what the slope is called.
    pub(crate) fn describe(&self, slope: &str) -> String {
        let shown = |value: f64| exact(significant(value, 5));
        let bound =
            |name: &str, sign: &str, value: Option<f64>| value.map(|value| format!("{name} {sign} {}", shown(value)));
        let parts = [
            self.slope.map(|(value, tolerance)| format!("{slope} {} ± {}", shown(value), shown(tolerance))),
            bound(slope, "≥", self.at_least),
            bound(slope, "≤", self.at_most),
            bound("at every ε", "≥", self.every_epsilon_at_least),
            bound("values", "≥", self.min),
            bound("values", "≤", self.max),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }
}
