//! What the audit of a case has found, as it is stored.

use crate::estimate::Estimate;
use serde::{Deserialize, Serialize};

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
    /// If the order is not the study's slope, the step and the error of each probe that shows it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub evidence: Vec<[f64; 2]>,
}
