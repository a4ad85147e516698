//! Typed values from the YAML tree. Every fault names its line.

use super::yaml::{Node, Value};
use crate::fault::{Fault, Result, suggestion};
use imex_formula::{Formula, Scope};
use imex_schemes::Quad;

pub(crate) const FLAGS: [(&str, bool); 6] =
    [("true", true), ("false", false), ("yes", true), ("no", false), ("on", true), ("off", false)];
const QUOTE_COMMAS: &str = "inside {...} or [...], put quotes around a value that holds commas";

/// Keys and choices ignore letter case, and whether words are joined by `-`, `_` or a space.
fn same_word(a: &str, b: &str) -> bool {
    let plain = |word: &str| word.trim().to_lowercase().replace(['-', ' ', '–', '−'], "_");
    plain(a) == plain(b)
}

impl Node {
    pub(crate) fn is_empty(&self) -> bool {
        matches!(&self.value, Value::Text(text) if ["", "~", "null"].contains(&text.as_str()))
    }

    pub(crate) fn is_map(&self) -> bool {
        matches!(self.value, Value::Map(_))
    }

    pub(super) fn duplicate(&self, first_line: usize, value: &Self) -> Fault {
        let cure = if value.is_empty() { QUOTE_COMMAS } else { "keep one" };
        self.fault(format!(
            "duplicate key `{}`, first given on line {first_line}; {cure}",
            self.text().unwrap_or_default()
        ))
    }

    pub(crate) fn text(&self) -> Result<&str> {
        match &self.value {
            Value::Text(text) => Ok(text),
            _ => {
                Err(self
                    .fault("a single value belongs here, not a list or a map; put quotes around text with brackets"))
            }
        }
    }

    /// Text that names something: one line, not empty.
    pub(crate) fn label(&self) -> Result<String> {
        let label = self.text()?.split_whitespace().collect::<Vec<_>>().join(" ");
        if self.is_empty() || label.is_empty() || label.chars().count() > 300 || label.contains(char::is_control) {
            return Err(self.fault("give a text of 1 to 300 printable characters"));
        }
        Ok(label)
    }

    pub(crate) fn list(&self) -> Result<&[Self]> {
        match &self.value {
            Value::List(items) if !items.is_empty() => Ok(items),
            _ => Err(self.fault(
                "a list with at least one entry belongs here; write it as [a, b] or as lines that start with `- `",
            )),
        }
    }

    pub(crate) fn one_or_many(&self) -> &[Self] {
        match &self.value {
            Value::List(items) if !items.is_empty() => items,
            _ => std::slice::from_ref(self),
        }
    }

    pub(crate) fn entries(&self) -> Result<&[(Self, Self)]> {
        match &self.value {
            Value::Map(entries) => Ok(entries),
            _ => {
                Err(self
                    .fault("keys and values belong here; write them as {key: value}, with a space after each colon"))
            }
        }
    }

    pub(crate) fn formula(&self, scope: &Scope) -> Result<Formula> {
        let text = self.text()?;
        if self.is_empty() {
            return Err(self.fault("the value is missing; give a number or a formula"));
        }
        Formula::parse(text, scope).map_err(|error| {
            let shown: String = text.chars().take(80).collect();
            match text.to_lowercase().trim_start_matches(['.', '+', '-']) {
                "nan" | "inf" | "infinity" => self.fault(format!("`{text}` is not a finite number; give one that is")),
                _ if error.message.contains("never closed") => {
                    self.fault(format!("in `{shown}`: {error}; {QUOTE_COMMAS}"))
                }
                _ => self.fault(format!("in the formula `{shown}`: {error}")),
            }
        })
    }

    pub(crate) fn extended_number(&self) -> Result<Quad> {
        let value = self.formula(&Scope::default())?.extended_constant().filter(|value| value.is_finite());
        value.ok_or_else(|| {
            self.fault(format!("`{}` is not a finite number; give one that is", self.text().unwrap_or_default()))
        })
    }

    pub(crate) fn number(&self) -> Result<f64> {
        Ok(self.extended_number()?.0)
    }

    /// A number for which `holds` is true; `rule` says what that means.
    pub(crate) fn number_that(&self, holds: impl Fn(f64) -> bool, rule: &str) -> Result<f64> {
        let value = self.number()?;
        if holds(value) { Ok(value) } else { Err(self.fault(format!("`{}` is not allowed: {rule}", self.text()?))) }
    }

    pub(crate) fn positive(&self) -> Result<f64> {
        self.number_that(|value| (1e-100..=1e100).contains(&value), "give a positive number, between 1e-100 and 1e100")
    }

    pub(crate) fn count(&self, least: usize, most: usize) -> Result<usize> {
        let holds = |value: f64| value.fract() == 0.0 && (least as f64..=most as f64).contains(&value);
        Ok(self.number_that(holds, &format!("give a whole number from {least} to the limit of {most}"))? as usize)
    }

    pub(crate) fn choice<T: Clone>(&self, options: &[(&str, T)]) -> Result<T> {
        let text = self.text()?;
        let names: Vec<&str> = options.iter().map(|(name, _)| *name).collect();
        let chosen = options.iter().find(|(name, _)| same_word(name, text)).map(|(_, value)| value.clone());
        chosen.ok_or_else(|| self.fault(format!("unknown choice `{text}`; {}", suggestion(text, &names))))
    }

    pub(crate) fn flag(&self) -> Result<bool> {
        self.choice(&FLAGS)
    }

    /// The value of one key of a map, before its other keys can be checked.
    pub(crate) fn peek(&self, key: &str) -> Option<&Self> {
        let entries = self.entries().ok()?;
        entries.iter().find(|(name, _)| name.text().is_ok_and(|name| same_word(name, key))).map(|(_, value)| value)
    }

    /// This map, if it has no other keys than these.
    pub(crate) fn section<'a>(&'a self, keys: &[&str]) -> Result<Section<'a>> {
        let mut entries: Vec<(String, &Self, &Self)> = Vec::new();
        for (key, value) in self.entries()? {
            let name = key.text()?;
            let found =
                keys.iter().find(|known| **known == name).or_else(|| keys.iter().find(|known| same_word(known, name)));
            let Some(&known) = found else {
                let cure = match value.is_empty() {
                    true if name.contains(':') => "put a space after the colon".into(),
                    true if !name.starts_with(char::is_alphabetic) || name.contains(')') => QUOTE_COMMAS.into(),
                    _ => suggestion(name, keys),
                };
                return Err(key.fault(format!("unknown key `{name}`; {cure}")));
            };
            if let Some((_, first, _)) = entries.iter().find(|(before, ..)| before == known) {
                return Err(key.duplicate(first.line(), value));
            }
            if value.is_empty() {
                return Err(key.fault(format!("`{name}` has no value; give it one, or remove it")));
            }
            entries.push((known.to_owned(), key, value));
        }
        Ok(Section { node: self, entries: entries.into_iter().map(|(name, _, value)| (name, value)).collect() })
    }
}

/// A map whose keys are known.
#[derive(Clone)]
pub(crate) struct Section<'a> {
    pub(crate) node: &'a Node,
    entries: Vec<(String, &'a Node)>,
}

impl<'a> Section<'a> {
    pub(crate) fn get(&self, key: &str) -> Option<&'a Node> {
        self.entries.iter().find(|(name, _)| name == key).map(|(_, value)| *value)
    }

    pub(crate) fn require(&self, key: &str) -> Result<&'a Node> {
        self.get(key).ok_or_else(|| self.node.fault(format!("`{key}` is missing here; add it")))
    }

    /// Reads a key that may be absent.
    pub(crate) fn optional<T>(&self, key: &str, read: impl FnOnce(&'a Node) -> Result<T>) -> Result<Option<T>> {
        self.get(key).map(read).transpose()
    }

    /// The value of the key, or the whole map if it is absent: the place to blame.
    pub(crate) fn place(&self, key: &str) -> &'a Node {
        self.get(key).unwrap_or(self.node)
    }

    pub(crate) fn remove(&mut self, key: &str) {
        self.entries.retain(|(name, _)| name != key);
    }

    /// These entries, with those of `overrides` taking their place.
    pub(crate) fn overridden(mut self, overrides: &Self) -> Self {
        self.entries.retain(|(name, _)| overrides.get(name).is_none());
        self.entries.extend_from_slice(&overrides.entries);
        self
    }

    pub(crate) fn json(&self) -> serde_json::Value {
        self.entries.iter().map(|(name, value)| (name.as_str(), value.json())).collect()
    }
}
