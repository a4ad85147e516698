//! A scheme's analysis and coefficients as text, JSON and LaTeX.

use super::markup;
use crate::catalogue::{self, Entry};
use crate::text::short;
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
        "damping_at_infinity": crate::text::significant(analysis.damping_at_infinity, 10),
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

/// A fraction if the number is exactly a simple one, and otherwise ten decimals.
fn latex_number(value: Quad) -> String {
    let numerator = |denominator: u32| {
        Some(value * Quad::from(f64::from(denominator)))
            .filter(|product| (product - Quad::from(product.0.round())).0.abs() < 1e-24)
    };
    let sign = if value.0 < -1e-30 { "-" } else { "" };
    match (1..100_000).find_map(|denominator| Some((numerator(denominator)?.0.round().abs(), denominator))) {
        Some((whole, 1)) => format!("{sign}{whole}"),
        Some((numerator, denominator)) => format!("{sign}\\frac{{{numerator}}}{{{denominator}}}"),
        None => format!("{:.10}", value.0),
    }
}

pub(crate) fn latex(scheme: &Scheme) -> String {
    let line = |head: String, entries: &[Quad]| {
        entries.iter().fold(format!("  {head}"), |line, &entry| line + " & " + &latex_number(entry))
    };
    let array = |columns: usize, body: String| {
        format!(
            "\\[\n\\renewcommand{{\\arraystretch}}{{1.3}}\n\\begin{{array}}{{c|{}}}\n{body}\n\\end{{array}}\n\\]",
            "c".repeat(columns)
        )
    };
    let butcher = |half: &Tableau| {
        let rows: String =
            half.a.iter().zip(half.nodes()).map(|(row, node)| line(latex_number(node), row) + " \\\\\n").collect();
        array(half.b.len(), format!("{rows}  \\hline\n{}", line(String::new(), &half.b)))
    };
    let name = markup::latex(scheme.name());
    match scheme.method() {
        Method::RungeKutta { explicit, implicit } => {
            format!("% {name}: explicit\n{}\n% {name}: implicit\n{}", butcher(explicit), butcher(implicit))
        }
        Method::Multistep { alpha, explicit, implicit } => {
            let rows = [
                line("\\alpha_i".into(), alpha),
                line("\\gamma_i".into(), explicit),
                line("\\beta_i".into(), implicit),
            ];
            format!(
                "% {name}: alpha, explicit and implicit, oldest level first\n{}",
                array(alpha.len(), rows.join(" \\\\\n"))
            )
        }
        _ => String::new(),
    }
}
