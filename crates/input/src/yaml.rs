//! YAML as a tree in which every value keeps its place and its text as typed.
//!
//! Built on the parser's events. Deserialising would round a 36-digit coefficient to a double,
//! and lose the line inside a `problem` whose keys depend on its model.

use crate::encoding::{NOT_UTF8, UNDECODED};
use crate::fault::{Fault, Result};
use granit_parser::{Event, Parser, StructureStyle};
use std::collections::HashMap;
use std::fmt::Display;
use std::sync::Arc;

pub const MAX_BYTES: u64 = 1_000_000;
const MAX_DEPTH: usize = 32;
/// Counts each value and each 100 bytes of text, once for every time that an alias repeats it.
const MAX_SIZE: usize = 200_000;
pub(crate) const QUOTE_COMMAS: &str = "inside {...} or [...], put quotes around a value that holds commas";

#[derive(Clone, Debug)]
pub(crate) enum Value {
    Text(String),
    List(Vec<Node>),
    Map(Vec<(Node, Node)>),
}

/// Where a value stands in its file.
#[derive(Clone, Debug)]
pub struct Place {
    file: Arc<str>,
    line: usize,
    column: usize,
}

impl Place {
    pub fn fault(&self, message: impl Display) -> Fault {
        Fault::Input(format!("{}, line {}, column {}: {message}", self.file, self.line, self.column))
    }
}

#[derive(Clone, Debug)]
pub struct Node {
    pub(crate) value: Value,
    pub place: Place,
}

/// A list or map that is being read.
struct Open {
    start: Node,
    anchor: usize,
    items: Vec<Node>,
    size_before: usize,
    is_in_braces: bool,
}

impl Node {
    /// A fault at this value.
    pub fn fault(&self, message: impl Display) -> Fault {
        self.place.fault(message)
    }

    /// From 1.
    pub fn line(&self) -> usize {
        self.place.line
    }

    pub fn is_empty(&self) -> bool {
        matches!(&self.value, Value::Text(text) if ["", "~", "null"].contains(&text.as_str()))
    }

    pub fn is_map(&self) -> bool {
        matches!(self.value, Value::Map(_))
    }

    pub(crate) fn duplicate(&self, first_line: usize, value: &Self) -> Fault {
        let cure = if value.is_empty() { QUOTE_COMMAS } else { "keep one" };
        self.fault(format!(
            "duplicate key `{}`, first given on line {first_line}; {cure}",
            self.text().unwrap_or_default()
        ))
    }

    pub fn text(&self) -> Result<&str> {
        self.single("one text, in quotes if it starts with `[` or `{`")
    }

    /// The text of a value that must be neither a list nor a map. `wanted` says what belongs here.
    pub fn single(&self, wanted: &str) -> Result<&str> {
        match &self.value {
            Value::Text(text) => Ok(text),
            Value::List(items) if items.is_empty() => {
                Err(self.fault(format!("this list is empty; give {wanted}, or remove the key")))
            }
            Value::List(_) => Err(self.fault(format!("a single value belongs here, not a list; give {wanted}"))),
            Value::Map(_) => Err(self.fault(format!("a single value belongs here, not a map; give {wanted}"))),
        }
    }

    pub fn one_or_many(&self) -> &[Self] {
        match &self.value {
            Value::List(items) if !items.is_empty() => items,
            _ => std::slice::from_ref(self),
        }
    }

    /// The same where `[]` has a meaning.
    pub fn none_or_many(&self) -> &[Self] {
        if let Value::List(items) = &self.value { items } else { std::slice::from_ref(self) }
    }

    pub fn entries(&self) -> Result<&[(Self, Self)]> {
        match &self.value {
            Value::Map(entries) => Ok(entries),
            _ => {
                Err(self
                    .fault("keys and values belong here; write them as {key: value}, with a space after each colon"))
            }
        }
    }

    /// The value as typed, with every scalar a string.
    pub fn json(&self) -> serde_json::Value {
        match &self.value {
            Value::Text(text) => text.as_str().into(),
            Value::List(items) => items.iter().map(Self::json).collect(),
            Value::Map(entries) => {
                entries.iter().map(|(key, value)| (key.text().unwrap_or_default(), value.json())).collect()
            }
        }
    }

    fn depth(&self) -> usize {
        match &self.value {
            Value::Text(_) => 0,
            Value::List(items) => 1 + items.iter().map(Self::depth).max().unwrap_or(0),
            Value::Map(entries) => {
                1 + entries.iter().map(|(key, value)| key.depth().max(value.depth())).max().unwrap_or(0)
            }
        }
    }

    /// Reads the one document in `text`. `file` names it in messages.
    pub fn parse(text: &str, file: &str) -> Result<Self> {
        let file: Arc<str> = file.into();
        let at = |line: usize, column: usize, value: Value| Self {
            value,
            place: Place { file: file.clone(), line, column: column + 1 },
        };
        let (mut open, mut anchors) = (Vec::<Open>::new(), HashMap::<usize, (Self, usize)>::new());
        let (mut size, mut root) = (0, None);
        for event in Parser::new_from_str(text) {
            let (event, span) = event.map_err(|error| {
                at(error.marker().line(), error.marker().col(), Value::List(Vec::new())).fault(format!(
                    "not valid YAML: {}; check the brackets, indent with spaces, and quote text that holds `:`, `#` or `,`",
                    error.info()
                ))
            })?;
            let here = |value: Value| at(span.start.line(), span.start.col(), value);
            let too_large = || {
                here(Value::List(Vec::new())).fault(format!(
                "the file nests deeper than {MAX_DEPTH} levels, or expands to over {MAX_SIZE} values, which are the limits; \
                 flatten it and use fewer aliases"
            ))
            };
            let (node, anchor, size_before) = match event {
                Event::Scalar { value, .. } if value.contains(UNDECODED) => {
                    return Err(here(Value::List(vec![])).fault(NOT_UTF8));
                }
                Event::Scalar { value, anchor_id, .. } => {
                    let before = size;
                    size += value.len() / 100;
                    (here(Value::Text(value.into_owned())), anchor_id, before)
                }
                Event::Alias { anchor_id, .. } => {
                    let unfinished =
                        || here(Value::List(Vec::new())).fault("this alias is inside its own anchor; remove it");
                    let (node, its_size) = anchors.get(&anchor_id).ok_or_else(unfinished)?;
                    size += its_size;
                    if size > MAX_SIZE || open.len() + node.depth() > MAX_DEPTH {
                        return Err(too_large());
                    }
                    (node.clone(), 0, size)
                }
                Event::SequenceStart { .. } | Event::MappingStart { .. } if open.len() == MAX_DEPTH => {
                    return Err(too_large());
                }
                Event::SequenceStart { anchor_id: anchor, .. } | Event::MappingStart { anchor_id: anchor, .. } => {
                    open.push(Open {
                        start: here(Value::List(Vec::new())),
                        anchor,
                        items: Vec::new(),
                        size_before: size,
                        is_in_braces: matches!(event, Event::MappingStart { style: StructureStyle::Flow, .. }),
                    });
                    continue;
                }
                Event::SequenceEnd { .. } | Event::MappingEnd { .. } => {
                    let Some(Open { start, anchor, items, size_before, is_in_braces }) = open.pop() else { continue };
                    let value = match event {
                        Event::SequenceEnd { .. } => Value::List(items),
                        _ if is_in_braces && is_list_in_braces(&items) => {
                            Value::List(items.into_iter().step_by(2).map(as_list).collect())
                        }
                        _ => map(items)?,
                    };
                    (Self { value, ..start }, anchor, size_before)
                }
                _ => continue,
            };
            size += 1;
            if size > MAX_SIZE {
                return Err(too_large());
            }
            if anchor != 0 {
                anchors.insert(anchor, (node.clone(), size - size_before));
            }
            match open.last_mut() {
                Some(parent) => parent.items.push(node),
                None if root.is_none() => root = Some(node),
                None if node.is_empty() => {}
                None => return Err(node.fault("a second document starts here; keep one to a file")),
            }
        }
        root.ok_or_else(|| {
            at(1, 0, Value::List(Vec::new())).fault("the file is empty; `studies init linear` writes a starter")
        })
    }
}

/// Whether these keys and values are a list as C and Mathematica write it: none has a value, and none is a key that lacks only
/// the space after its colon. One name alone, as in `{output}`, stays a map.
fn is_list_in_braces(items: &[Node]) -> bool {
    let is_name = |key: &Node| key.text().is_ok_and(|text| text.starts_with(char::is_alphabetic));
    let is_entry = |pair: &[Node]| pair[1].is_empty() && !pair[0].text().is_ok_and(|text| text.contains(':'));
    items.chunks_exact(2).all(is_entry) && items.first().is_some_and(|first| items.len() > 2 || !is_name(first))
}

/// Inside such a list, `{}` and `{gamma}` are lists too.
fn as_list(node: Node) -> Node {
    match node.value {
        Value::Map(entries) if entries.iter().all(|(_, value)| value.is_empty()) => {
            Node { value: Value::List(entries.into_iter().map(|(key, _)| key).collect()), ..node }
        }
        _ => node,
    }
}

/// Pairs keys with values, and takes in the entries that `<<` merges.
fn map(items: Vec<Node>) -> Result<Value> {
    let (mut entries, mut merged, mut lines) = (Vec::new(), Vec::new(), HashMap::new());
    let mut items = items.into_iter();
    while let (Some(key), Some(value)) = (items.next(), items.next()) {
        if let Some(first) = lines.insert(key.text()?.to_owned(), key.line()) {
            return Err(key.duplicate(first, &value));
        }
        if key.text()? == "<<" {
            value
                .one_or_many()
                .iter()
                .try_for_each(|source| source.entries().map(|entries| merged.extend_from_slice(entries)))?;
        } else {
            entries.push((key, value));
        }
    }
    entries.extend(
        merged.into_iter().filter(|(key, _)| lines.insert(key.text().unwrap_or_default().to_owned(), 0).is_none()),
    );
    Ok(Value::Map(entries))
}
