//! What is recorded of a study besides its rows: its settings as they apply, the build and the machine.

use crate::definition::case::{Case, Comparison, Written};
use crate::definition::study::Study;
use crate::host::machine::Machine;
use crate::interface::level::Times;
use crate::interface::outcome::{Bearing, Warning};
use crate::scheme::facts::coefficients;
use imex_input::text::significant;
use imex_orders::results::{CaseInfo, ComputedOrder, FORMAT, Measured, Provenance, RULES};
use imex_schemes::Scheme;
use imex_schemes::uniform::{self, UniformOrder};
use serde_json::{Value, json};
use std::collections::BTreeSet;

const IN_SPACE: &str = "this is the order in space, against 1/cells";

/// That of results made now, by this program on this machine.
pub(crate) fn here(title: &str, cases: Vec<CaseInfo>) -> Provenance {
    let Machine { cpu, instruction_set } = Machine::here().clone();
    Provenance {
        format: FORMAT,
        rules: RULES,
        title: title.to_owned(),
        version: env!("CARGO_PKG_VERSION").into(),
        commit: env!("IMEX_COMMIT").into(),
        compiler: env!("IMEX_COMPILER").into(),
        cpu,
        instruction_set,
        step_name: "Δt".into(),
        cases,
        ..Provenance::default()
    }
}

/// As far as it is known before any run.
pub(crate) fn of_study(study: &Study) -> Provenance {
    let cases = || study.cases.iter().filter(|case| case.measure().is_none());
    let step_of = |case: &Case| match (case.is_in_space, case.counts_steps()) {
        (true, _) => "1/cells",
        (_, true) => "1/steps",
        _ => "Δt",
    };
    let steps = ["Δt", "1/steps", "1/cells"].into_iter().filter(|&step| cases().any(|case| step_of(case) == step));
    let step_name = Some(Vec::from_iter(steps).join(" or ")).filter(|name| !name.is_empty()).unwrap_or("Δt".into());
    Provenance {
        step_name,
        warnings: study.warnings.clone(),
        notes: study.notes(),
        file: study.file_name.clone(),
        study: study.text.clone(),
        figures: study.figures.clone(),
        plot: study.style.clone(),
        ..here(&study.title, study.cases.iter().map(of_case).collect())
    }
}

/// Adds what a run has given, and what that means for the verdict of its `case`.
pub(crate) fn add_warning(provenance: &mut Provenance, Warning { text, bearing, .. }: Warning, case: Option<&str>) {
    match (provenance.cases.iter_mut().find(|info| Some(info.name.as_str()) == case), bearing) {
        (Some(info), Bearing::Caution) => info.cautions.push(text.clone()),
        // What the data has shown already needs no second word.
        (Some(info), Bearing::Objection) if info.objection.is_some() => return,
        (Some(info), Bearing::Objection) => info.objection = Some(text.clone()),
        _ => {}
    }
    if !provenance.warnings.contains(&text) {
        provenance.warnings.push(text);
    }
}

/// Names the machines that computed the runs, if any are known, in place of this one.
pub(crate) fn credit(provenance: &mut Provenance, machines: &BTreeSet<Machine>) {
    let listed = |name: fn(&Machine) -> &str| Vec::from_iter(BTreeSet::from_iter(machines.iter().map(name))).join(", ");
    if !machines.is_empty() {
        provenance.cpu = listed(|machine| &machine.cpu);
        provenance.instruction_set = listed(|machine| &machine.instruction_set);
    }
}

fn computed_order(case: &Case, scheme: &Scheme) -> Option<ComputedOrder> {
    let UniformOrder { conserved, all, .. } = uniform::order(scheme, case.traits.relaxation?).ok()?;
    let judged = if case.judges_only_conserved() { conserved } else { all };
    let is_bound = judged == scheme.method().highest_checked_order() && scheme.first_missed_condition().is_none();
    (!is_bound).then_some(ComputedOrder { conserved, all, judged })
}

fn of_case(case: &Case) -> CaseInfo {
    let with_errors = case.scheme.as_ref().filter(|_| case.measure().is_none());
    CaseInfo {
        name: case.name.clone(),
        scheme: case.label.clone(),
        nominal_order: case.scheme.as_ref().map(Scheme::order),
        computed_order: with_errors.filter(|_| !case.ends.vary()).and_then(|scheme| computed_order(case, scheme)),
        stiffness: case.epsilons.parameter.name().map(String::from),
        relaxation_times: case.fast_modes.times.clone().filter(|_| case.measure().is_none()),
        unstable_from: with_errors.and(case.unstable_from).map(|z| significant(z, 3)),
        conserved_fields: if with_errors.is_some() { case.traits.conserved_fields.clone() } else { Vec::new() },
        norm: (!case.traits.reports_error).then_some(case.norm),
        measure: case.measure().map(|measure| Measured { label: measure.label.clone(), against: measure.against }),
        expectation: case.expectation.clone(),
        settings: case.written.as_ref().map_or(Value::Null, |written| settings(case, written)),
        counts_steps: case.counts_steps(),
        is_in_space: case.is_in_space,
        searches: case.epsilons.search,
        remarks: case
            .chooses_levels()
            .then(|| chosen_levels(case))
            .or(case.is_in_space.then(|| IN_SPACE.into()))
            .into_iter()
            .collect(),
        cautions: case.cautions.clone(),
        objection: case.traits.objection.clone(),
        ..CaseInfo::default()
    }
}

fn chosen_levels(case: &Case) -> String {
    let [first, last] = [0, case.levels.len() - 1].map(|level| case.levels[level].interval.steps);
    let cells = Vec::from_iter(case.levels[0].resolution.cells().iter().map(usize::to_string)).join("×");
    let grid = if cells.is_empty() { cells } else { format!(", on {cells} cells") };
    format!("the harness chose {first} to {last} steps{grid}")
}

fn settings(case: &Case, written: &Written) -> Value {
    let levels = case.levels.iter();
    let at_each_epsilon = |time: fn(Times) -> f64| {
        let all = Vec::from_iter(case.epsilons.values.iter().map(|&epsilon| time(case.ends.at(epsilon))));
        if case.ends.vary() { json!(all) } else { json!(all[0]) }
    };
    let or = |typed: &Option<Value>, default: &str| typed.clone().unwrap_or(default.into());
    let error = match &case.comparison {
        Comparison::Finer => "self".into(),
        Comparison::Exact => "exact".into(),
        Comparison::Reference(level, scheme) => {
            json!({"steps": level.interval.steps, "scheme": scheme.as_ref().map(Scheme::name)})
        }
        Comparison::Measure(_) => json!(written.measure),
    };
    let mut settings = json!({
        "problem": written.problem,
        "time": {"start": at_each_epsilon(|times| times.start), "end": at_each_epsilon(|times| times.end)},
        "epsilon": case.epsilons.values,
        "search": case.epsilons.search,
        "steps": Vec::from_iter(levels.clone().map(|level| level.interval.steps)),
        "cells": Vec::from_iter(levels.map(|level| level.resolution.cells()).filter(|cells| !cells.is_empty())),
        "consistency": or(&written.consistency, "0"),
        "precision": or(&written.precision, "double"),
        "startup": or(&written.startup, "auto"),
        "error": error,
        "fields": case.fields,
        "coefficients": case.scheme.as_ref().filter(|_| written.has_own_scheme).map(coefficients),
    });
    if let Some(budget) = case.budget {
        settings["budget"] = budget.into();
    }
    if !case.has_parameter() {
        settings["stiffness"] = "none".into();
    }
    settings
}
