//! The coefficients of a scheme, written as a scheme file.

use super::entry::Entry;
use super::file::{EMBEDDED, REMARKS};
use imex_schemes::{GeneralLinear, Method, Part, Quad};
use serde_json::Value;

#[derive(Clone, Copy)]
pub(crate) enum Digits {
    OfDouble,
    /// Those of a double-double.
    All,
}

/// A whole number, or else 32 decimal places.
fn long_number(value: &Quad) -> String {
    const GROUP: f64 = 1e8;
    let mut rest = value.abs();
    let mut next_group = || {
        // The low part may take the number below the whole one that its high part is.
        let whole = rest.0.floor() - f64::from(rest.0.fract() == 0.0 && rest.1 < 0.0);
        rest = rest.sub_accurate(whole.into()) * Quad::from(GROUP);
        whole
    };
    let (sign, whole) = (if value.0 < 0.0 { "-" } else { "" }, next_group());
    let places = String::from_iter((0..4).map(|_| format!("{:08}", next_group())));
    if value.0 == value.0.round() && value.1 == 0.0 {
        (value.0 + 0.0).to_string()
    } else {
        format!("{sign}{whole}.{places}")
    }
}

/// A simple fraction where that is what a double holds, and else all its digits.
fn number(value: &Quad) -> String {
    let is_whole = |&below: &f64| (value.0 * below - (value.0 * below).round()).abs() <= 4e-16 * below * value.0.abs();
    match (1..=1000).map(f64::from).find(is_whole) {
        Some(below) if below > 1.0 => format!("{}/{below}", (value.0 * below).round()),
        Some(_) => format!("{}", value.0.round() + 0.0),
        None => format!("{:.17}", value.0),
    }
}

pub(crate) fn written(Entry { scheme, source, note, embedded, .. }: &Entry, digits: Digits) -> String {
    let number = match digits {
        Digits::OfDouble => number,
        Digits::All => long_number,
    };
    let list = |row: &Vec<Quad>| format!("[{}]", Vec::from_iter(row.iter().map(number)).join(", "));
    let texts = REMARKS.into_iter().zip([Some(scheme.name()), source.as_deref(), note.as_deref()]);
    let mut lines = Vec::from_iter(texts.filter_map(|(key, text)| Some(format!("{key}: {}", Value::from(text?)))));
    lines.push(format!("order: {}", scheme.order()));
    let has = |part: Part| scheme.method().lacks() != Some(part);
    match scheme.method() {
        Method::RungeKutta { explicit, implicit } => {
            for (part, half) in Part::BOTH.into_iter().zip([explicit, implicit]).filter(|(part, _)| has(*part)) {
                lines.push(format!("{}:\n  a:", part.name()));
                lines.extend(half.a.iter().map(|row| format!("    - {}", list(row))));
                lines.push(format!("  b: {}", list(&half.b)));
                let weights = embedded.iter().flat_map(|embedded| &embedded.weights[part as usize]);
                lines.extend(weights.map(|weights| format!("  {}: {}", EMBEDDED[0], list(weights))));
            }
        }
        Method::Multistep { alpha, explicit, implicit } => {
            let halves = Part::BOTH.into_iter().zip([explicit, implicit]).filter(|(part, _)| has(*part));
            let lists = [("alpha", alpha)].into_iter().chain(halves.map(|(part, row)| (part.name(), row)));
            lines.extend(lists.map(|(key, row)| format!("{key}: {}", list(row))));
        }
        Method::GeneralLinear(GeneralLinear { c, u, v, explicit, implicit, .. }) => {
            let matrix = |indent: &str, key: &str, rows: &[Vec<Quad>]| {
                format!(
                    "{indent}{key}:{}",
                    String::from_iter(rows.iter().map(|row| format!("\n{indent}  - {}", list(row))))
                )
            };
            lines.extend([format!("c: {}", list(c)), matrix("", "u", u), matrix("", "v", v)]);
            for (part, half) in Part::BOTH.into_iter().zip([explicit, implicit]).filter(|(part, _)| has(*part)) {
                lines.extend([format!("{}:", part.name()), matrix("  ", "a", &half.a), matrix("  ", "b", &half.b)]);
            }
        }
        _ => {}
    }
    lines.join("\n") + "\n"
}
