//! A map of the YAML tree whose keys are known.

use crate::fault::{Result, suggestion};
use crate::values::same_word;
use crate::yaml::{Node, QUOTE_COMMAS};
use imex_formula::closest_name;

impl Node {
    /// The value of one key of a map, before its other keys can be checked.
    pub fn peek(&self, key: &str) -> Option<&Self> {
        let entries = self.entries().ok()?;
        entries.iter().find(|(name, _)| name.text().is_ok_and(|name| same_word(name, key))).map(|(_, value)| value)
    }

    /// This map, if it has no other keys than these.
    pub fn section<'a>(&'a self, keys: &[&str]) -> Result<Section<'a>> {
        let mut entries: Vec<(String, &Self, &Self)> = Vec::new();
        for (key, value) in self.entries()? {
            let name = key.text()?;
            let found =
                keys.iter().find(|known| **known == name).or_else(|| keys.iter().find(|known| same_word(known, name)));
            let Some(&known) = found else {
                let cure = match value.is_empty() {
                    true if name.contains(':') => "put a space after the colon".into(),
                    true if !name.starts_with(char::is_alphabetic) || name.contains(')') => QUOTE_COMMAS.into(),
                    _ if keys.contains(&"parameters") && closest_name(name, keys.iter().copied()).is_none() => {
                        format!("put a constant under `parameters`, or {}", suggestion(name, keys))
                    }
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
pub struct Section<'a> {
    pub node: &'a Node,
    entries: Vec<(String, &'a Node)>,
}

impl<'a> Section<'a> {
    pub fn get(&self, key: &str) -> Option<&'a Node> {
        self.entries.iter().find(|(name, _)| name == key).map(|(_, value)| *value)
    }

    pub fn require(&self, key: &str) -> Result<&'a Node> {
        self.get(key).ok_or_else(|| self.node.fault(format!("`{key}` is missing here; add it")))
    }

    /// Reads a key that may be absent.
    pub fn optional<T>(&self, key: &str, read: impl FnOnce(&'a Node) -> Result<T>) -> Result<Option<T>> {
        self.get(key).map(read).transpose()
    }

    /// The value of the key, or the whole map if it is absent: the place to blame.
    pub fn place(&self, key: &str) -> &'a Node {
        self.get(key).unwrap_or(self.node)
    }

    pub fn remove(&mut self, key: &str) {
        self.entries.retain(|(name, _)| name != key);
    }

    /// These entries, with those of `overrides` taking their place.
    pub fn overridden(mut self, overrides: &Self) -> Self {
        self.entries.retain(|(name, _)| overrides.get(name).is_none());
        self.entries.extend_from_slice(&overrides.entries);
        self
    }

    pub fn json(&self) -> serde_json::Value {
        self.entries.iter().map(|(name, value)| (name.as_str(), value.json())).collect()
    }
}
