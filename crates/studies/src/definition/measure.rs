//! A quantity other than the error, measured over ε and the levels, to be fitted or bounded.

use crate::interface::level::Level;
use crate::interface::quantity::{Quantity, Target};
use crate::interface::variables::{EPSILON, Parameter};
use crate::keys;
use imex_formula::{Expression, Vocabulary};
use imex_input::Result;
use imex_input::yaml::Node;
use imex_orders::results::Against;

/// A longer formula would not fit beside an axis.
const LONGEST_NAMED: usize = 14;
const DT: &str = "dt";
const CELLS: &str = "cells";
const MODES: &str = "modes";

pub(super) const TARGETS: [(&str, (Target, &str)); 10] = [
    ("limit-scheme", (Target::LimitScheme, "the limit scheme")),
    ("convection", (Target::Convection, "the convection limit")),
    ("convection-diffusion", (Target::ConvectionDiffusion, "convection-diffusion")),
    ("conservation-law", (Target::ConservationLaw, "the limit conservation law")),
    ("euler", (Target::Euler, "Euler")),
    ("navier-stokes", (Target::NavierStokes, "Navier-Stokes-Fourier")),
    ("riemann", (Target::Riemann, "the Riemann solution")),
    ("free-transport", (Target::FreeTransport, "free transport")),
    ("reduced", (Target::Reduced, "the reduced 1D run")),
    ("exact", (Target::Exact, "the exact solution")),
];

pub(super) const QUANTITIES: [&str; 11] = [
    "distance",
    "norm",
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

#[derive(Clone, Debug)]
pub(crate) struct Measure {
    pub(crate) quantity: Quantity,
    pub(crate) against: Against,
    /// What the quantity is divided by: a formula in ε, Δt, cells and modes.
    pub(crate) per: Expression,
    pub(crate) label: String,
}

/// What `of` gives, with its text if that is short.
fn formula(of: &Node, vocabulary: Option<&Vocabulary>) -> Result<(Expression, Option<String>)> {
    let vocabulary = vocabulary.ok_or_else(|| {
        of.fault("only a custom model can measure a formula; write the equations as `model: custom`, or measure another quantity")
    })?;
    let name = Some(of.label()?.replace("epsilon", "ε")).filter(|name| name.chars().count() <= LONGEST_NAMED);
    Ok((of.formula(vocabulary)?, name))
}

impl Measure {
    /// What the quantity of one run is divided by.
    pub(crate) fn divisor(&self, epsilon: f64, level: &Level) -> f64 {
        let count = |count: Option<usize>| count.map_or(f64::NAN, |count| count as f64);
        let (cells, modes) = (count(level.resolution.cells().iter().max().copied()), count(level.resolution.modes()));
        self.per.value(&[(EPSILON, epsilon), (DT, level.interval.dt().0), (CELLS, cells), (MODES, modes)])
    }

    /// `end` is the final time, at which a quantity is taken unless `at` says otherwise. `vocabulary` is that of
    /// a model that can measure a formula.
    pub(crate) fn read(
        node: &Node,
        end: &Expression,
        parameter: &Parameter,
        vocabulary: Option<&Vocabulary>,
    ) -> Result<Self> {
        let section = node.section(&keys::MEASURE.names())?;
        let name = section.require("quantity")?.choice(&QUANTITIES.map(|name| (name, name)))?;
        let time = || section.get("at").map_or(Ok(end.clone()), |at| at.formula(&parameter.vocabulary(&[])));
        let (quantity, mut label, own_keys): (_, String, &[&str]) = match name {
            "distance" => {
                let (target, words) = section.require("to")?.choice(&TARGETS)?;
                (Quantity::Distance(target), format!("distance to {words}"), &["to"])
            }
            "time-derivative" => {
                let order = section.require("derivative")?.count(1, 6)?;
                (
                    Quantity::TimeDerivative { order, at: time()? },
                    format!("norm of time derivative {order}"),
                    &["derivative", "at"],
                )
            }
            "deviation" => (Quantity::Deviation { at: time()? }, "norm of w = v − bu".into(), &["at"]),
            "energy" => (Quantity::Energy, "largest Eⁿ/E⁰".into(), &[]),
            "stable-step" => (Quantity::StableStep, "largest stable Δt".into(), &[]),
            "truncation" => (Quantity::Truncation, "error of the Galerkin truncation".into(), &[]),
            "oscillation" => (Quantity::Oscillation, "spurious variation".into(), &[]),
            "conservation" if section.get("of").is_none() => {
                (Quantity::Conservation, "relative conservation defect".into(), &[])
            }
            "conservation" => {
                let (density, name) = formula(section.require("of")?, vocabulary)?;
                let total = name.map_or("integral".into(), |name| format!("total {name}"));
                (Quantity::Integral(density), format!("relative drift of the {total}"), &["of"])
            }
            "norm" => {
                let (formula, name) = formula(section.require("of")?, vocabulary)?;
                (Quantity::Norm(formula), format!("norm of {}", name.as_deref().unwrap_or("the formula")), &["of"])
            }
            "multipliers" => (Quantity::Multipliers, "admissible multipliers".into(), &[]),
            _ => (Quantity::Positivity, "least density or temperature".into(), &[]),
        };
        if let Some(key) =
            ["to", "derivative", "at", "of"].iter().find(|key| section.get(key).is_some() && !own_keys.contains(key))
        {
            return Err(section.place(key).fault(format!("`{key}` has no meaning for `{name}`; remove it")));
        }
        let per = section.optional("per", |per| {
            label = format!("{label} / ({})", per.label()?.replace("epsilon", "ε"));
            per.formula(&parameter.vocabulary(&[DT, CELLS, MODES]))
        })?;
        let against =
            section.optional("against", |against| against.choice(&Against::NAMES))?.unwrap_or(Against::Epsilon);
        Ok(Self { quantity, against, per: per.unwrap_or(Expression::number(1.0)), label })
    }
}
