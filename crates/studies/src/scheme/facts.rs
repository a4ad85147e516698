//! A scheme's analysis and coefficients as text and JSON.

use super::entry::Entry;
use super::uniform_words::{Computed, RELAXATIONS};
use imex_input::text::{short, significant};
use imex_schemes::{GeneralLinear, Method, Quad, Scheme, Tableau};
use serde_json::{Value, json};

/// The facts that only a pair has, and those that need its explicit or its implicit half.
const OF_PAIR: [&str; 1] = ["globally_stiffly_accurate"];
const OF_HALF: [&[&str]; 2] = [
    &["explicit_order", "explicit_stage_order", "imaginary_interval"],
    &[
        "implicit_order",
        "stage_order",
        "weak_stage_order",
        "a_stable",
        "type",
        "stiffly_accurate",
        "damping_at_infinity",
        "defined_at_epsilon_zero",
    ],
];

pub(crate) fn family(scheme: &Scheme) -> &'static str {
    match scheme.method() {
        Method::RungeKutta { .. } => "runge-kutta",
        Method::Multistep { .. } => "multistep",
        _ => "general-linear",
    }
}

pub(crate) fn coefficients(scheme: &Scheme) -> Value {
    let list = |entries: &[Quad]| entries.iter().map(|entry| entry.0).collect::<Vec<_>>();
    let matrix = |rows: &[Vec<Quad>]| Vec::from_iter(rows.iter().map(|row| list(row)));
    let tableau = |half: &Tableau| json!({"a": matrix(&half.a), "b": list(&half.b), "c": list(&half.nodes())});
    match scheme.method() {
        Method::RungeKutta { explicit, implicit } => {
            json!({"explicit": tableau(explicit), "implicit": tableau(implicit)})
        }
        Method::Multistep { alpha, explicit, implicit } => {
            json!({"alpha": list(alpha), "explicit": list(explicit), "implicit": list(implicit)})
        }
        Method::GeneralLinear(GeneralLinear { c, u, v, explicit, implicit, .. }) => {
            let [explicit, implicit] =
                [explicit, implicit].map(|half| json!({"a": matrix(&half.a), "b": matrix(&half.b)}));
            json!({"c": list(c), "u": matrix(u), "v": matrix(v), "explicit": explicit, "implicit": implicit})
        }
        _ => Value::Null,
    }
}

/// What does not apply to a family is null, and so is an unbounded damping.
pub(crate) fn json(entry: &Entry) -> Value {
    let computed = Computed::of(&entry.scheme);
    let mut facts = without_losses(entry, &computed);
    facts["order_losses"] = computed.losses_json();
    facts
}

/// The same without what takes longest to compute.
pub(crate) fn without_losses(entry @ Entry { scheme, source, note, .. }: &Entry, computed: &Computed) -> Value {
    let analysis = scheme.analyse();
    let carried = if let Method::GeneralLinear(general) = scheme.method() { Some(general.v.len()) } else { None };
    let mut facts = json!({
        "name": scheme.name(),
        "family": family(scheme),
        "order": analysis.order,
        "order_is_lower_bound": scheme.first_missed_condition().is_none(),
        "claimed_order": entry.claims_order.then(|| scheme.order()),
        "embedded_order": entry.embedded.as_ref().map(|embedded| embedded.order),
        "uniform_order": computed.json(),
        "uniform_order_is_lower_bound": computed.is_lower_bound(),
        "uniform_order_note": computed.remark(),
        "explicit_order": analysis.explicit_order,
        "implicit_order": analysis.implicit_order,
        "stage_order": analysis.stage_orders.map(|[_, implicit]| implicit),
        "explicit_stage_order": analysis.stage_orders.map(|[explicit, _]| explicit),
        "weak_stage_order": scheme.weak_stage_order(),
        "error_constant": scheme.error_constant().map(|constant| significant(constant, 10)),
        "stages": scheme.stages(),
        "steps": carried.unwrap_or(scheme.steps()),
        "carried_values": carried,
        "solution_from": scheme.output(),
        "startup_steps": carried.map(|_| scheme.steps() - 1),
        "type": analysis.tableau_type.map(|kind| format!("{kind:?}")),
        "stiffly_accurate": analysis.stiffly_accurate,
        "globally_stiffly_accurate": analysis.globally_stiffly_accurate,
        "damping_at_infinity": significant(analysis.damping_at_infinity, 10),
        "a_stable": scheme.is_a_stable(),
        "imaginary_interval": significant(scheme.imaginary_interval(), 6),
        "zero_stable": analysis.zero_stable,
        "strongly_zero_stable": analysis.strongly_zero_stable,
        "defined_at_epsilon_zero": !scheme.divides_by_epsilon(),
        "largest_residual": scheme.defect(),
        "source": source,
        "note": note,
        "warnings": entry.warnings(),
        "assumptions": entry.assumptions,
        "coefficients": coefficients(scheme),
    });
    if let Some(part) = scheme.method().lacks() {
        for key in OF_PAIR.iter().chain(OF_HALF[part as usize]) {
            facts[key] = Value::Null;
        }
        facts["coefficients"][part.name()] = Value::Null;
    }
    facts
}

/// One entry of [`json`] in words; empty if it does not apply.
pub(crate) fn word(key: &str, value: &Value) -> String {
    match value {
        Value::Null if key == "damping_at_infinity" => "unbounded".into(),
        Value::Bool(holds) => if *holds { "yes" } else { "no" }.into(),
        Value::Number(number) => number.as_f64().map(short).unwrap_or_default(),
        Value::String(text) => text.clone(),
        _ => String::new(),
    }
}

pub(crate) fn plain(entry: &Entry) -> String {
    let computed = Computed::of(&entry.scheme);
    let facts = without_losses(entry, &computed);
    let method = entry.scheme.method();
    let is_shown = |key: &str| {
        let is_lacking = method.lacks().is_some_and(|part| OF_HALF[part as usize].contains(&key));
        let is_repeated = key == "steps" && !facts["carried_values"].is_null();
        !key.starts_with("uniform_order") && key != "order_is_lower_bound" && !is_lacking && !is_repeated
    };
    // An order that reaches the highest which is checked in full may go beyond it.
    let bounded = |order: String, is_open: bool| match is_open && order == method.highest_checked_order().to_string() {
        true => format!("at least {order}"),
        false => order,
    };
    let is_open = facts["order_is_lower_bound"] == true;
    let worded = |(key, value): (&String, &Value)| {
        let may_be_higher = match key.as_str() {
            "order" => is_open,
            "explicit_order" | "implicit_order" if method.lacks().is_some() => is_open,
            key => ["explicit_order", "implicit_order", "embedded_order"].contains(&key),
        };
        (key.replace("a_stable", "A-stable").replace('_', " "), bounded(word(key, value), may_be_higher))
    };
    let simple = facts.as_object().into_iter().flatten().filter(|(key, _)| is_shown(key));
    let words = simple.map(worded).filter(|(_, word)| !word.is_empty());
    let uniform = RELAXATIONS.iter().zip(computed.orders.iter().flatten()).map(|((relaxation, _), order)| {
        let [all, conserved] = [order.all, order.conserved].map(|value| match order.is_lower_bound {
            true => format!("at least {value}"),
            false => bounded(value.to_string(), is_open),
        });
        (format!("uniform order, {relaxation}"), format!("{all} in all fields, {conserved} in the conserved field"))
    });
    let none = computed.orders.is_err().then(|| ("uniform order".into(), "none".into()));
    let lines = words.chain(uniform).chain(none).map(|(key, word)| format!("{key:27}{word}"));
    let explanations = computed.explanations().into_iter().map(|sentence| format!("  - {sentence}"));
    Vec::from_iter(lines.chain(explanations)).join("\n")
}
