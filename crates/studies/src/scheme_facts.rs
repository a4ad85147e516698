//! A scheme's analysis and coefficients as text and JSON.

use crate::catalogue::{self, Entry};
use imex_input::text::{short, significant};
use imex_schemes::{Method, Quad, Scheme, Tableau};
use serde_json::{Value, json};

pub(crate) fn family(scheme: &Scheme) -> &'static str {
    if matches!(scheme.method(), Method::RungeKutta { .. }) { "runge-kutta" } else { "multistep" }
}

pub(crate) fn coefficients(scheme: &Scheme) -> Value {
    let list = |entries: &[Quad]| entries.iter().map(|entry| entry.0).collect::<Vec<_>>();
    let tableau = |half: &Tableau| json!({"a": half.a.iter().map(|row| list(row)).collect::<Vec<_>>(), "b": list(&half.b), "c": list(&half.nodes())});
    match scheme.method() {
        Method::RungeKutta { explicit, implicit } => {
            json!({"explicit": tableau(explicit), "implicit": tableau(implicit)})
        }
        Method::Multistep { alpha, explicit, implicit } => {
            json!({"alpha": list(alpha), "explicit": list(explicit), "implicit": list(implicit)})
        }
        _ => Value::Null,
    }
}

/// What does not apply to a family is null, and so is an unbounded damping.
pub(crate) fn json(Entry { scheme, source, note }: &Entry) -> Value {
    let analysis = scheme.analyse();
    json!({
        "name": scheme.name(),
        "family": family(scheme),
        "order": analysis.order,
        "claimed_order": scheme.order(),
        "explicit_order": analysis.explicit_order,
        "implicit_order": analysis.implicit_order,
        "stage_order": analysis.stage_orders.map(|[_, implicit]| implicit),
        "explicit_stage_order": analysis.stage_orders.map(|[explicit, _]| explicit),
        "stages": scheme.stages(),
        "steps": scheme.steps(),
        "type": analysis.tableau_type.map(|kind| format!("{kind:?}")),
        "stiffly_accurate": analysis.stiffly_accurate,
        "globally_stiffly_accurate": analysis.globally_stiffly_accurate,
        "damping_at_infinity": significant(analysis.damping_at_infinity, 10),
        "zero_stable": analysis.zero_stable,
        "strongly_zero_stable": analysis.strongly_zero_stable,
        "defined_at_epsilon_zero": !scheme.divides_by_epsilon(),
        "largest_residual": scheme.defect(),
        "source": source,
        "note": note,
        "warnings": catalogue::caveats(scheme),
        "coefficients": coefficients(scheme),
    })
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
    let facts = json(entry);
    let words = facts.as_object().into_iter().flatten().map(|(key, value)| (key.replace('_', " "), word(key, value)));
    words
        .filter(|(_, word)| !word.is_empty())
        .map(|(key, word)| format!("{key:27}{word}"))
        .collect::<Vec<_>>()
        .join("\n")
}
