//! Scheme files: reading one, and writing the coefficients of a scheme as one.

use super::entry::{Embedded, Entry};
use super::tableau::{self, Half, Kind};
use imex_input::Result;
use imex_input::encoding::read_text;
use imex_input::published::{Constants, Rounded, fewest_digits, without_latex_braces};
use imex_input::section::Section;
use imex_input::yaml::{MAX_BYTES, Node};
use imex_schemes::{Method, Quad, Scheme};
use serde_json::Value;
use std::path::Path;

pub(crate) use super::tableau::EMBEDDED;

const REMARKS: [&str; 3] = ["name", "source", "note"];
const KEYS: [&str; 8] = ["name", "order", "source", "note", "parameters", "alpha", "explicit", "implicit"];
/// The value of a coefficient, and its rounding.
const PARTS: [fn(&Rounded) -> Quad; 2] = [|entry| entry.value, |entry| entry.rounding.into()];

pub(super) fn open(path: &Path) -> Result<Entry> {
    let (text, file) = (read_text(path, MAX_BYTES)?, path.display().to_string());
    let node =
        Node::parse(&text, &file).or_else(|fault| Node::parse(&without_latex_braces(&text), &file).or(Err(fault)))?;
    read(&node, &path.file_stem().unwrap_or_default().to_string_lossy())
}

/// The keys of a scheme, with any constants that stand beside them.
struct Keys<'a> {
    section: Section<'a>,
    constants: Constants,
    few_digits: Option<usize>,
    is_runge_kutta: bool,
}

impl<'a> Keys<'a> {
    fn read(node: &'a Node) -> Result<Self> {
        let is_one_of = |keys: &[&str], value: &Node| {
            keys.iter().any(|key| node.peek(key).is_some_and(|own| std::ptr::eq(own, value)))
        };
        let numeric =
            || node.entries().into_iter().flatten().map(|(_, value)| value).filter(|value| !is_one_of(&REMARKS, value));
        let (few_digits, is_used) = (fewest_digits(numeric()), Constants::names_in(numeric()));
        let is_runge_kutta = node.peek("explicit").is_some_and(Node::is_map);
        // Any other key is a constant if a formula uses it, and else a typing mistake. A tableau has no `alpha` of its own.
        let own_keys = Vec::from_iter(KEYS.into_iter().filter(|&key| key != "alpha" || !is_runge_kutta));
        let (mut keys, mut constants) = (own_keys.clone(), Constants::new(few_digits));
        for (key, value) in node.entries()? {
            if is_one_of(&["parameters"], value) {
                value.entries()?.iter().try_for_each(|(key, value)| constants.define(key, value))?;
            } else if !is_one_of(&own_keys, value) && is_used(key.text()?) {
                constants.define(key, value)?;
                keys.push(key.text()?);
            }
        }
        Ok(Self { section: node.section(&keys)?, constants, few_digits, is_runge_kutta })
    }

    fn halves(&self, assumptions: &mut Vec<String>) -> Result<[Half; 2]> {
        let half = |key: &str, kind: Kind| Half::read(self.section.require(key)?, kind, &self.constants);
        let (explicit, mut implicit) = (half("explicit", Kind::Explicit)?, half("implicit", Kind::Implicit)?);
        for (name, _) in
            [("explicit", &explicit), ("implicit", &implicit)].iter().filter(|(_, half)| half.repeats_last_row)
        {
            assumptions.push(format!("the {name} `b` is not given, and is taken to be the last row of `a`"));
        }
        if implicit.stages() + 1 == explicit.stages() {
            assumptions.push("the implicit half is one stage smaller, and gets a first row and column of zeros".into());
            implicit = implicit.padded();
        }
        Ok([explicit, implicit])
    }

    /// The values, and their rounding.
    fn multistep(&self) -> Result<[Method; 2]> {
        let list = |key: &str| tableau::list(self.section.require(key)?, &self.constants);
        let lists = [list("explicit")?, list("implicit")?, list("alpha")?];
        Ok(PARTS.map(|part| {
            let [explicit, implicit, alpha] = lists.each_ref().map(|list| list.iter().map(part).collect());
            Method::Multistep { alpha, explicit, implicit }
        }))
    }
}

/// The values, and their rounding.
fn runge_kutta([explicit, implicit]: &[Half; 2]) -> [Method; 2] {
    PARTS.map(|part| Method::RungeKutta { explicit: explicit.tableau(part), implicit: implicit.tableau(part) })
}

/// A half that has no embedded weights keeps its own.
fn embedded(halves: &[Half; 2]) -> Option<Embedded> {
    let weights = halves.each_ref().map(|half| Some(half.embedded.as_ref()?.iter().map(PARTS[0]).collect()));
    let [method, rounding] = runge_kutta(&halves.each_ref().map(Half::with_embedded_weights));
    weights.iter().any(Option::is_some).then(|| Embedded { order: method.order_within(&rounding), weights })
}

pub(super) fn read(node: &Node, default_name: &str) -> Result<Entry> {
    let (keys, mut assumptions) = (Keys::read(node)?, Vec::new());
    let section = &keys.section;
    let halves = keys.is_runge_kutta.then(|| keys.halves(&mut assumptions)).transpose()?;
    let [method, rounding] = halves.as_ref().map_or_else(|| keys.multistep(), |halves| Ok(runge_kutta(halves)))?;
    let name = section.optional("name", Node::label)?.unwrap_or(default_name.into());
    let claimed = section.optional("order", |node| node.count(1, 100))?;
    let scheme = Scheme::rounded(&name, claimed, method, rounding).map_err(|error| {
        let assumed = if assumptions.is_empty() { String::new() } else { format!(" ({})", assumptions.join("; ")) };
        section.place(error.part).fault(format!("{error}{assumed}"))
    })?;
    if claimed.is_none() {
        let missed =
            scheme.first_missed_condition().map(|missed| format!(", since it misses {missed}")).unwrap_or_default();
        assumptions.push(format!("no `order` is given, and the coefficients have order {}{missed}", scheme.order()));
    }
    if keys.few_digits.is_some() && scheme.order_within_rounding() > scheme.analyse().order {
        let order = scheme.order_within_rounding();
        assumptions.push(format!(
            "up to their rounding, the coefficients also have order {order}; claim it to have it analysed"
        ));
    }
    let mut typed = section.json();
    typed["name"] = name.into();
    let remark = |key: &str| section.optional(key, |node| Ok(node.text()?.to_owned()));
    Ok(Entry {
        source: remark("source")?,
        note: remark("note")?,
        claims_order: claimed.is_some(),
        embedded: halves.as_ref().and_then(embedded),
        few_digits: keys.few_digits,
        assumptions,
        typed,
        scheme,
    })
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

/// The scheme file of an entry, to the digits of a double.
pub(crate) fn written(Entry { scheme, source, note, embedded, .. }: &Entry) -> String {
    let list = |row: &Vec<Quad>| format!("[{}]", Vec::from_iter(row.iter().map(number)).join(", "));
    let texts = REMARKS.into_iter().zip([Some(scheme.name()), source.as_deref(), note.as_deref()]);
    let mut lines = Vec::from_iter(texts.filter_map(|(key, text)| Some(format!("{key}: {}", Value::from(text?)))));
    lines.push(format!("order: {}", scheme.order()));
    match scheme.method() {
        Method::RungeKutta { explicit, implicit } => {
            for (index, (key, half)) in [("explicit", explicit), ("implicit", implicit)].into_iter().enumerate() {
                lines.push(format!("{key}:\n  a:"));
                lines.extend(half.a.iter().map(|row| format!("    - {}", list(row))));
                lines.push(format!("  b: {}", list(&half.b)));
                let weights = embedded.iter().flat_map(|embedded| &embedded.weights[index]);
                lines.extend(weights.map(|weights| format!("  {}: {}", EMBEDDED[0], list(weights))));
            }
        }
        Method::Multistep { alpha, explicit, implicit } => {
            let lists = [("alpha", alpha), ("explicit", explicit), ("implicit", implicit)];
            lines.extend(lists.map(|(key, row)| format!("{key}: {}", list(row))));
        }
        _ => {}
    }
    lines.join("\n") + "\n"
}
