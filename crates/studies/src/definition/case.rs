//! One scheme on one problem, with the study's settings and its own overrides resolved.

use super::SHARED_KEYS;
use super::epsilon::Epsilons;
use super::expectation::Expectation;
use super::measure::{Against, Measure};
use super::refinement::{self, Level, MAX_STEPS, refines_space};
use crate::catalogue;
use crate::fault::Result;
use crate::input::section::Section;
use crate::input::yaml::Node;
use crate::models::{self, Model, Settings};
use crate::plan;
use crate::snapshot::Norm;
use imex_schemes::{Scheme, Startup};
use serde_json::json;
use std::path::Path;

pub(super) const COMPARISONS: [&str; 3] = ["self", "exact", "reference"];
pub(super) const MAX_HALVINGS: usize = 10;
pub(super) const MAX_SUBSTEPS: usize = 1_000_000;

/// What a run is compared with.
#[derive(Clone, Debug)]
pub(crate) enum Comparison {
    /// The next finer run.
    Finer,
    /// The exact solution, or what an external solver reports as its error.
    Exact,
    /// One much finer run, with the case's scheme unless another is given.
    Reference(Level, Option<Scheme>),
    /// Nothing: the case measures another quantity.
    Measure(Measure),
}

pub(crate) struct Case {
    pub(crate) name: String,
    /// The scheme as typed.
    pub(crate) label: String,
    /// `None` for an external solver.
    pub(crate) scheme: Option<Scheme>,
    pub(crate) model: Box<dyn Model>,
    pub(crate) epsilons: Epsilons,
    pub(crate) levels: Vec<Level>,
    /// `None` for `auto`.
    pub(crate) startup: Option<Startup>,
    pub(crate) comparison: Comparison,
    pub(crate) norm: Norm,
    /// The fields that count towards the error; empty for all.
    pub(crate) fields: Vec<String>,
    pub(crate) expectation: Option<Expectation>,
    /// The settings as they apply, for the provenance.
    pub(crate) resolved: serde_json::Value,
}

/// The entries of a map that the study and the case may each give.
fn merged<'a>(key: &str, [top, own]: [&Section<'a>; 2], keys: &[&str]) -> Result<Option<Section<'a>>> {
    let [shared, own] = [top, own].map(|section| section.optional(key, |node| node.section(keys)));
    Ok(match (shared?, own?) {
        (Some(mut shared), Some(own)) => {
            // Each of these replaces the other.
            for (given, replaced) in [("steps", "cfl"), ("cfl", "steps"), ("modes", "levels"), ("levels", "modes")] {
                if own.get(given).is_some() {
                    shared.remove(replaced);
                }
            }
            Some(shared.overridden(&own))
        }
        (shared, own) => own.or(shared),
    })
}

impl Case {
    pub(crate) fn read(node: &Node, top: &Section, folder: &Path) -> Result<Self> {
        let own = node.section(&[&["name", "scheme"][..], &SHARED_KEYS].concat())?;
        let all = top.clone().overridden(&own);
        let missing = |key: &str| top.node.fault(format!("`{key}` is missing here; add it"));

        let problem_node = all.require("problem")?;
        let named = [&own, top].iter().find_map(|section| section.get("problem")?.peek("model"));
        let kind = models::kind(named, problem_node)?;
        let keys = [&["model"], kind.keys].concat();
        let problem = match own.get("problem").filter(|problem| problem.peek("model").is_some()) {
            Some(whole) => whole.section(&keys)?,
            None => merged("problem", [top, &own], &keys)?.ok_or_else(|| missing("problem"))?,
        };
        let external = kind.name == "external";
        let time = match merged("time", [top, &own], &["start", "end"])? {
            None if external => [0.0, 1.0],
            time => read_time(&time.ok_or_else(|| missing("time"))?)?,
        };
        let epsilons = Epsilons::read(all.require("epsilon")?)?;
        let model = (kind.read)(&problem, &Settings::read(&all, kind, (time[1], &epsilons.values), folder)?)?;

        let scheme_node = own.require("scheme")?;
        let scheme = if external { None } else { Some(catalogue::in_study(scheme_node, folder)?) };
        let label = match &scheme {
            Some(scheme) if scheme_node.is_map() => scheme.name().to_owned(),
            _ => scheme_node.label()?,
        };
        let refinement = merged("refinement", [top, &own], &refinement::KEYS)?.ok_or_else(|| missing("refinement"))?;
        let levels = refinement::read(&refinement, &*model, time)?;
        let comparison = read_comparison(&all, &*model, (&levels, refinement.get("cfl").is_some()), folder)?;
        let measured = matches!(comparison, Comparison::Measure(_));
        let mut case = Self {
            name: own.optional("name", Node::label)?.unwrap_or(label.clone()),
            label,
            scheme,
            epsilons,
            startup: all.optional("startup", |node| read_startup(node, &*model, time[0], folder))?.flatten(),
            norm: all.optional("norm", |node| node.choice(&Norm::NAMES))?.unwrap_or(Norm::L2),
            fields: all.optional("fields", |node| read_fields(node, &*model))?.unwrap_or_default(),
            expectation: all.optional("expect", |node| Expectation::read(node, measured))?,
            model,
            levels,
            comparison,
            resolved: serde_json::Value::Null,
        };
        case.check(&all, &refinement)?;
        case.resolved = json!({
            "problem": problem.json(),
            "time": {"start": time[0], "end": time[1]},
            "epsilon": case.epsilons.values,
            "search": case.epsilons.search,
            "steps": case.levels.iter().map(|level| level.interval.steps).collect::<Vec<_>>(),
            "cells": case.levels.iter().map(|level| level.resolution.cells()).filter(|cells| !cells.is_empty()).collect::<Vec<_>>(),
            "consistency": all.get("consistency").map_or("0".into(), Node::json),
            "precision": all.get("precision").map_or("double".into(), Node::json),
            "startup": all.get("startup").map_or("auto".into(), Node::json),
            "error": match &case.comparison {
                Comparison::Finer => "self".into(),
                Comparison::Exact => "exact".into(),
                Comparison::Reference(level, scheme) => json!({"steps": level.interval.steps, "scheme": scheme.as_ref().map(Scheme::name)}),
                Comparison::Measure(_) => all.place("measure").json(),
            },
            "fields": case.fields,
            "coefficients": case.scheme.as_ref().filter(|_| scheme_node.is_map()).map(crate::report::scheme::coefficients),
        });
        Ok(case)
    }

    /// What only shows when the settings are taken together.
    fn check(&self, all: &Section, refinement: &Section) -> Result<()> {
        self.check_limit(self.epsilons.values[0]).map_err(|reason| all.place("epsilon").fault(reason))?;
        if let Some(scheme) = self.scheme.as_ref().filter(|scheme| self.levels[0].interval.steps < scheme.steps()) {
            return Err(refinement.node.fault(format!(
                "{} needs at least {} steps, and the coarsest level has {}; start from a finer one",
                scheme.name(),
                scheme.steps(),
                self.levels[0].interval.steps
            )));
        }
        match &self.comparison {
            Comparison::Measure(measure) => {
                self.check_measure(measure).map_err(|reason| all.place("measure").fault(reason))?
            }
            _ if refinement.get("modes").is_some() => {
                return Err(refinement
                    .place("modes")
                    .fault("an order is fitted against Δt; a list of `modes` needs a `measure`"));
            }
            _ => {}
        }
        let substeps = self.runs().take(self.levels.len() + 1).map(|run| run.substeps()).fold(0.0, f64::max);
        if substeps > MAX_STEPS as f64 {
            return Err(all.get("startup").unwrap_or(all.place("time")).fault(format!(
                "the start-up would take about {} substeps, which is over the limit of {MAX_STEPS}; take an earlier \
                 `start`, fewer `substeps` or fewer `levels`",
                crate::text::short(substeps)
            )));
        }
        plan::check_memory(self).map_err(|reason| refinement.node.fault(reason))
    }

    /// Refuses ε = 0 if any of the schemes is not defined there.
    pub(crate) fn check_limit(&self, epsilon: f64) -> std::result::Result<(), String> {
        let helper = if let Some(Startup::Substeps(helper, _)) = &self.startup { Some(helper) } else { None };
        let reference = if let Comparison::Reference(_, scheme) = &self.comparison { scheme.as_ref() } else { None };
        match self
            .scheme
            .iter()
            .chain(helper)
            .chain(reference)
            .find(|scheme| epsilon == 0.0 && scheme.divides_by_epsilon())
        {
            Some(scheme) => Err(format!(
                "{} evaluates Q/ε outside its solves, so it has no limit scheme at epsilon = 0; take a small positive ε",
                scheme.name()
            )),
            None => Ok(()),
        }
    }

    fn check_measure(&self, measure: &Measure) -> std::result::Result<(), String> {
        let resolution = &self.levels[0].resolution;
        let lacks = match measure.against {
            Against::Cells => resolution.cells().is_empty(),
            Against::Modes => resolution.modes().is_none(),
            _ => false,
        };
        if lacks || self.epsilons.search || !self.fields.is_empty() {
            return Err(
                "a measure takes no `search` and no `fields`, and is fitted `against` something that the problem has"
                    .into(),
            );
        }
        if let Some(run) = self.runs().find(|run| !(run.divisor(measure) > 0.0 && run.divisor(measure).is_finite())) {
            return Err(format!("`per` is not a positive number at ε = {}; correct it", run.epsilon));
        }
        self.model.can_measure(&measure.quantity, self)
    }

    pub(crate) fn warnings(&self) -> Vec<String> {
        let mut warnings = self.model.warnings(self);
        warnings.extend(self.scheme.iter().flat_map(catalogue::caveats));
        warnings
    }

    /// Whether the cells are refined along with the steps.
    pub(crate) fn refines_space(&self) -> bool {
        refines_space(&self.levels)
    }
}

fn read_time(time: &Section) -> Result<[f64; 2]> {
    let start = time.optional("start", |node| {
        node.number_that(|start| start >= 0.0, "the data holds at t = 0, so start there or later")
    })?;
    let start = start.unwrap_or(0.0);
    let later = |end: f64| end > start && (1e-100..1e100).contains(&end);
    Ok([start, time.require("end")?.number_that(later, &format!("give an `end` after the start, {start}"))?])
}

fn read_startup(node: &Node, model: &dyn Model, start: f64, folder: &Path) -> Result<Option<Startup>> {
    if node.is_map() {
        let section = node.section(&["scheme", "substeps"])?;
        let scheme = catalogue::in_study(section.require("scheme")?, folder)?;
        if !matches!(scheme.method(), imex_schemes::Method::RungeKutta { .. }) {
            return Err(section.place("scheme").fault("a start-up takes a Runge-Kutta scheme, such as ars443"));
        }
        return Ok(Some(Startup::Substeps(scheme, section.require("substeps")?.count(1, MAX_SUBSTEPS)?)));
    }
    match node.choice(&[("auto", None), ("exact", Some(Startup::Exact)), ("ramp", Some(Startup::Ramp))])? {
        Some(Startup::Exact) if !model.has_exact() && model.external().is_none() => {
            Err(node.fault("this problem has no exact solution; use `auto`, or {scheme: ars443, substeps: 500}"))
        }
        Some(Startup::Ramp) if start > 0.0 => {
            Err(node.fault("a ramp begins at t = 0; set `start` to 0, or use another start-up"))
        }
        startup => Ok(startup),
    }
}

fn read_comparison(
    all: &Section,
    model: &dyn Model,
    (levels, space): (&[Level], bool),
    folder: &Path,
) -> Result<Comparison> {
    let finest = &levels[levels.len() - 1];
    let default = if model.has_exact() { "exact" } else { "self" };
    let choice = all.optional("error", |node| node.choice(&COMPARISONS.map(|name| (name, name))))?;
    if let Some(node) = all.get("measure") {
        return Ok(Comparison::Measure(Measure::read(node, finest.interval.end)?));
    }
    if let Some(node) = all.get("reference").filter(|_| choice != Some("reference")) {
        return Err(node.fault("`reference` goes with `error: reference`; add that, or remove this"));
    }
    match choice.unwrap_or(default) {
        // A solver that reports its own error leaves nothing to compare.
        _ if model.external().is_some() && model.has_exact() => Ok(Comparison::Exact),
        "exact" if model.has_exact() => Ok(Comparison::Exact),
        "exact" => Err(all.place("error").fault("this problem has no exact solution; use `self` or `reference`")),
        "self" => Ok(Comparison::Finer),
        _ => {
            let section = all.optional("reference", |node| node.section(&["halvings", "scheme"]))?;
            let get = |key: &str| section.as_ref().and_then(|section| section.get(key));
            let halvings = get("halvings").map_or(Ok(if space { 3 } else { 4 }), |node| node.count(1, MAX_HALVINGS))?;
            let scheme = match get("scheme") {
                Some(node) if model.external().is_some() => {
                    return Err(node.fault("an external solver's reference has the case's scheme; remove this"));
                }
                node => node.map(|node| catalogue::in_study(node, folder)).transpose()?,
            };
            if finest.interval.steps << halvings > MAX_STEPS {
                return Err(all.get("reference").unwrap_or(all.place("error")).fault(format!(
                    "the reference run would take {} steps, which is over the limit of {MAX_STEPS}; take fewer \
                     `halvings` or `levels`",
                    finest.interval.steps << halvings
                )));
            }
            Ok(Comparison::Reference(finest.refined(halvings, space), scheme))
        }
    }
}

fn read_fields(node: &Node, model: &dyn Model) -> Result<Vec<String>> {
    let known = model.fields();
    let options: Vec<(&str, &String)> = known.iter().map(|name| (name.as_str(), name)).collect();
    let field = |node: &Node| match node.text()? {
        name if known.is_empty() || known.iter().any(|known| known == name) => node.label(),
        _ => node.choice(&options).cloned(),
    };
    node.one_or_many().iter().map(field).collect()
}
