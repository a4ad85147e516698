//! The facts of schemes as the program gives them, and scheme files made from those.

use crate::support::*;
use serde_json::Value;

pub const ARS443: &str = "\
name: typed
order: 3
explicit:
  a: [[0, 0, 0, 0, 0], [1/2, 0, 0, 0, 0], [11/18, 1/18, 0, 0, 0], [5/6, -5/6, 1/2, 0, 0], [1/4, 7/4, 3/4, -7/4, 0]]
  b: [1/4, 7/4, 3/4, -7/4, 0]
implicit:
  a: [[0, 0, 0, 0, 0], [0, 1/2, 0, 0, 0], [0, 1/6, 1/2, 0, 0], [0, -1/2, 1/2, 1/2, 0], [0, 3/2, -3/2, 1/2, 1/2]]
  b: [0, 3/2, -3/2, 1/2, 1/2]
";

pub fn listed(filters: &str) -> Vec<Value> {
    Scratch::new().studies(format!("schemes --json {filters}").trim()).exits(0).json().as_array().unwrap().clone()
}

pub fn is_designed(facts: &Value) -> bool {
    facts["source"].as_str().is_some_and(|source| source.starts_with("studies design"))
}

pub fn facts_of(name: &str) -> Value {
    Scratch::new().with(&["scheme", name, "--json"]).exits(0).json()
}

/// Analyses this text as `mine.yaml`.
pub fn analysed(file: &str) -> Ran {
    Scratch::new().write("mine.yaml", file).studies("scheme mine.yaml --json")
}

/// The file of a listed scheme, with this many significant digits.
pub fn rounded_scheme(facts: &Value, digits: usize) -> String {
    fn rounded(value: &Value, places: usize) -> String {
        match value {
            Value::Array(items) => {
                format!("[{}]", Vec::from_iter(items.iter().map(|item| rounded(item, places))).join(", "))
            }
            Value::Object(map) => {
                let entries = map.iter().map(|(key, value)| format!("{key}: {}", rounded(value, places)));
                format!("{{{}}}", Vec::from_iter(entries).join(", "))
            }
            number => format!("{:.places$e}", number.as_f64().unwrap()),
        }
    }
    format!("{{order: {}, {}", facts["order"], &rounded(&facts["coefficients"], digits - 1)[1..])
}

/// All the coefficients of a scheme, in one list.
pub fn coefficients(facts: &Value) -> Vec<f64> {
    fn numbers(value: &Value) -> Vec<f64> {
        match value {
            Value::Array(items) => items.iter().flat_map(numbers).collect(),
            Value::Object(map) => map.values().flat_map(numbers).collect(),
            number => vec![number.as_f64().unwrap()],
        }
    }
    numbers(&facts["coefficients"])
}
