//! A quantity other than the error, measured over ε and the levels, to be fitted or bounded.

use crate::fault::Result;
use crate::input::yaml::Node;
use imex_formula::{Formula, Scope};
use serde::{Deserialize, Serialize};

pub(crate) const KEYS: [&str; 6] = ["quantity", "against", "per", "to", "derivative", "at"];

/// What the solution at the final time is compared with.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Target {
    LimitScheme,
    Convection,
    ConvectionDiffusion,
    ConservationLaw,
    Euler,
    NavierStokes,
    Riemann,
    FreeTransport,
    Reduced,
}

pub(super) const TARGETS: [(&str, (Target, &str)); 9] = [
    ("limit-scheme", (Target::LimitScheme, "the limit scheme")),
    ("convection", (Target::Convection, "the convection limit")),
    ("convection-diffusion", (Target::ConvectionDiffusion, "convection-diffusion")),
    ("conservation-law", (Target::ConservationLaw, "the limit conservation law")),
    ("euler", (Target::Euler, "Euler")),
    ("navier-stokes", (Target::NavierStokes, "Navier-Stokes-Fourier")),
    ("riemann", (Target::Riemann, "the Riemann solution")),
    ("free-transport", (Target::FreeTransport, "free transport")),
    ("reduced", (Target::Reduced, "the reduced 1D run")),
];

pub(super) const QUANTITIES: [&str; 10] = [
    "distance",
    "time-derivative",
    "deviation",
    "energy",
    "stable-step",
    "truncation",
    "oscillation",
    "conservation",
    "positivity",
    "multipliers",
];

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Quantity {
    Distance(Target),
    /// The norm of this time derivative of (ũ, w), at a time that is a formula in ε.
    TimeDerivative(usize, Formula),
    /// The norm of w at such a time.
    Deviation(Formula),
    Energy,
    StableStep,
    Truncation,
    Oscillation,
    Conservation,
    Positivity,
    /// The number of admissible multipliers of an IMEX-BDF scheme.
    Multipliers,
}

/// The variable that a quantity is fitted and plotted against.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Against {
    Epsilon,
    Dt,
    Cells,
    Modes,
}

pub(super) const AGAINST: [(&str, Against); 4] =
    [("epsilon", Against::Epsilon), ("dt", Against::Dt), ("cells", Against::Cells), ("modes", Against::Modes)];

impl Against {
    pub(crate) fn name(self) -> &'static str {
        AGAINST[self as usize].0
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Measure {
    pub(crate) quantity: Quantity,
    pub(crate) against: Against,
    /// What the quantity is divided by: a formula in ε, Δt, cells and modes.
    pub(crate) per: Formula,
    pub(crate) label: String,
}

/// A scope with these variables, in which `epsilon` may also be written `eps` or `ε`.
pub(crate) fn scope_with_epsilon(variables: &[&str]) -> Scope {
    let mut scope = Scope::new(variables);
    if let Some(index) = variables.iter().position(|&name| name == "epsilon") {
        ["eps", "ε"].into_iter().for_each(|alias| scope.define(alias, Formula::variable(index)));
    }
    scope
}

impl Measure {
    /// `end` is the final time, at which a quantity is taken unless `at` says otherwise.
    pub(crate) fn read(node: &Node, end: f64) -> Result<Self> {
        let section = node.section(&KEYS)?;
        let name = section.require("quantity")?.choice(&QUANTITIES.map(|name| (name, name)))?;
        let time =
            || section.get("at").map_or(Ok(Formula::number(end)), |at| at.formula(&scope_with_epsilon(&["epsilon"])));
        let (quantity, mut label, own_keys): (_, String, &[&str]) = match name {
            "distance" => {
                let (target, words) = section.require("to")?.choice(&TARGETS)?;
                (Quantity::Distance(target), format!("distance to {words}"), &["to"])
            }
            "time-derivative" => {
                let order = section.require("derivative")?.count(1, 6)?;
                (
                    Quantity::TimeDerivative(order, time()?),
                    format!("norm of time derivative {order}"),
                    &["derivative", "at"],
                )
            }
            "deviation" => (Quantity::Deviation(time()?), "norm of w = v − bu".into(), &["at"]),
            "energy" => (Quantity::Energy, "largest Eⁿ/E⁰".into(), &[]),
            "stable-step" => (Quantity::StableStep, "largest stable Δt".into(), &[]),
            "truncation" => (Quantity::Truncation, "error of the Galerkin truncation".into(), &[]),
            "oscillation" => (Quantity::Oscillation, "spurious variation".into(), &[]),
            "conservation" => (Quantity::Conservation, "relative conservation defect".into(), &[]),
            "multipliers" => (Quantity::Multipliers, "admissible multipliers".into(), &[]),
            _ => (Quantity::Positivity, "least density or temperature".into(), &[]),
        };
        if let Some(key) = KEYS[3..].iter().find(|key| section.get(key).is_some() && !own_keys.contains(key)) {
            return Err(section.place(key).fault(format!("`{key}` has no meaning for `{name}`; remove it")));
        }
        let per = section.optional("per", |per| {
            label = format!("{label} / ({})", per.label()?.replace("epsilon", "ε"));
            per.formula(&scope_with_epsilon(&AGAINST.map(|(name, _)| name)))
        })?;
        let against = section.optional("against", |against| against.choice(&AGAINST))?.unwrap_or(Against::Epsilon);
        Ok(Self { quantity, against, per: per.unwrap_or(Formula::number(1.0)), label })
    }
}
