//! What the audit of a case has found, as it is stored.

use imex_input::Span;
use serde::{Deserialize, Serialize};

/// How far a probe's order may be off.
pub(crate) const SCATTER: f64 = 0.1;

/// The whole number that an order stands for. The error of a smooth problem is a power series in Δt.
pub(crate) fn whole_number(order: f64) -> Option<f64> {
    Some(order.round()).filter(|whole| (whole - order).abs() <= SCATTER)
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Course {
    Settled,
    /// The finest runs show a lower order with each halving.
    Falling,
    /// They show a higher one, or wander.
    Unsettled,
    /// The order follows from the size of the initial layer, and its term is too small to be measured.
    Implied,
}

/// The uniform order as Δt → 0.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Estimate {
    /// As measured.
    pub value: f64,
    /// The orders that the runs leave possible.
    pub low: f64,
    pub high: f64,
    pub course: Course,
}

impl Estimate {
    /// An order that has been measured as `value`, and that tends to about `limit`.
    pub(crate) fn settled(value: f64, limit: f64) -> Self {
        let [low, high] = whole_number(limit).map_or([limit - SCATTER, limit + SCATTER], |whole| [whole; 2]);
        Self { value, low: low.min(value), high: high.max(value), course: Course::Settled }
    }

    /// The same, with this order possible too.
    pub(crate) fn holding(self, order: f64) -> Self {
        Self { low: self.low.min(order), high: self.high.max(order), ..self }
    }

    /// Whether a fitted order says the same.
    pub(crate) fn confirms(&self, fitted: f64) -> bool {
        let limit = whole_number(self.value).filter(|_| self.course == Course::Settled).unwrap_or(self.value);
        (self.value - fitted).abs() <= SCATTER && (limit - fitted).abs() <= 1.5 * SCATTER
    }

    pub(crate) fn span(&self) -> Span {
        Span { low: self.low, high: self.high }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FieldOrder {
    pub field: String,
    pub order: f64,
}

/// How an audited order stands to the slope of the study's own errors.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Standing {
    #[default]
    Confirms,
    Corrects,
    /// It is that of the error in time, while the study refines the grid too.
    InTime,
    /// The same, and the study's slope is lower because of the error in x.
    InTimeAboveSpace,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Audit {
    /// `None` if the probes have shown no order.
    pub order: Option<Estimate>,
    pub standing: Standing,
    /// Why no order can be believed, if that is so.
    pub objection: Option<String>,
}
