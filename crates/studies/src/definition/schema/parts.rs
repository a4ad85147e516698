//! The pieces of JSON Schema from which the rules are built.

use crate::keys::Table;
use imex_input::lists::distinct;
use serde_json::{Map, Value, json};

/// Matches these words as the reader does: in any letter case, and joined by `-`, `_` or a space.
pub(super) fn pattern(words: &[&str]) -> String {
    let letter = |c: char| match c {
        'a'..='z' => format!("[{c}{}]", c.to_ascii_uppercase()),
        '-' | '_' => "[-_ –−]".into(),
        _ => c.into(),
    };
    format!(
        "^\\s*({})\\s*$",
        words.iter().map(|word| word.chars().map(letter).collect()).collect::<Vec<String>>().join("|")
    )
}

/// An editor completes from the examples.
pub(super) fn choice(words: &[&str]) -> Value {
    json!({"type": "string", "pattern": pattern(words), "examples": words})
}

pub(super) fn names<T>(options: &[(&str, T)]) -> Value {
    choice(&options.iter().map(|(name, _)| *name).collect::<Vec<_>>())
}

pub(super) fn defined(name: &str) -> Value {
    json!({"$ref": format!("#/$defs/{name}")})
}

/// These keys, all of which must be there.
pub(super) fn has(keys: &[&str]) -> Value {
    let spelt_otherwise = |key: &str| json!({"not": {"propertyNames": {"not": {"pattern": pattern(&[key])}}}});
    match keys {
        [key] => json!({"anyOf": [{"required": [key]}, spelt_otherwise(key)]}),
        _ => json!({"allOf": keys.iter().map(|key| has(&[key])).collect::<Vec<_>>()}),
    }
}

/// A rule for the value of one key, if it is there.
pub(super) fn at(key: &str, rule: Value) -> Value {
    json!({"patternProperties": {pattern(&[key]): rule}})
}

pub(super) fn only(keys: &[&str]) -> Value {
    json!({"propertyNames": {"pattern": pattern(keys)}})
}

/// A map with no other keys than these, which also meets the `rules`.
pub(super) fn map(entries: Vec<(&str, Value)>, rules: Vec<Value>) -> Value {
    let by_pattern: Map<String, Value> = entries.iter().map(|(key, value)| (pattern(&[key]), value.clone())).collect();
    // The keys as they are documented, which an editor completes and explains.
    let hint = |value: &Value| {
        Map::from_iter(
            ["description", "examples"].iter().filter_map(|&part| Some((part.into(), value.get(part)?.clone()))),
        )
    };
    let by_name: Map<String, Value> = entries
        .iter()
        .map(|(key, value)| {
            (key.to_string(), if value.get("$ref").is_some() { value.clone() } else { hint(value).into() })
        })
        .collect();
    let mut map = json!({"type": "object", "properties": by_name, "patternProperties": by_pattern, "additionalProperties": false});
    if !rules.is_empty() {
        map["allOf"] = rules.into();
    }
    map
}

/// One shape for each of these keys.
pub(super) fn alike(keys: &[&'static str], shape: &Value) -> impl Iterator<Item = (&'static str, Value)> {
    keys.iter().map(|&key| (key, shape.clone()))
}

/// The keys of these tables, each with its shape and its meaning in every table that has it.
pub(super) fn documented(tables: &[&Table], shapes: Vec<(&str, Value)>) -> Vec<(&'static str, Value)> {
    let entry = |key: &'static str| {
        let (_, shape) = shapes.iter().find(|(name, _)| *name == key).expect("every key has a shape");
        let meanings = Vec::from_iter(tables.iter().filter_map(|table| Some((table.heading, table.description(key)?))));
        let lines = meanings.iter().map(|(heading, meaning)| match tables.len() > 2 || meanings.len() > 1 {
            true => format!("{heading}: {meaning}"),
            false => meaning.clone(),
        });
        (key, described(shape.clone(), &Vec::from_iter(lines).join("\n")))
    };
    distinct(tables.iter().flat_map(|table| table.names())).into_iter().map(entry).collect()
}

/// A map that must hold the required keys of its table by itself, since it is not merged with another.
pub(super) fn whole_map(table: &Table, shapes: Vec<(&str, Value)>) -> Value {
    map(documented(&[table], shapes), table.required().map(|key| has(&[key])).collect())
}

pub(super) fn described(mut schema: Value, description: &str) -> Value {
    schema["description"] = description.into();
    schema
}

pub(super) fn list(item: Value, most: usize) -> Value {
    json!({"type": "array", "minItems": 1, "maxItems": most, "items": item})
}

pub(super) fn one_or_many(item: Value, most: usize) -> Value {
    json!({"anyOf": [item, list(item.clone(), most)]})
}

pub(super) fn none_or_many(item: Value) -> Value {
    json!({"anyOf": [one_or_many(item, UNLIMITED), {"const": []}]})
}

pub(super) const UNLIMITED: usize = 1_000_000;

/// A whole number in a range, or a formula for one.
pub(super) fn count(least: usize, most: usize) -> Value {
    json!({"anyOf": [{"type": "integer", "minimum": least, "maximum": most}, defined("unsigned text")]})
}
