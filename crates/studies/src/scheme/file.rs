//! Reading a scheme file.

use super::entry::{Embedded, Entry};
use super::tableau::{self, Half, PARTS};
use super::{family, general};
use imex_input::Result;
use imex_input::encoding::read_text;
use imex_input::published::{Constants, fewest_digits, without_latex_braces, without_statement_ends};
use imex_input::section::Section;
use imex_input::yaml::{MAX_BYTES, Node};
use imex_schemes::{MAX_ORDER, Method, Part, Scheme};
use std::path::Path;

pub(crate) use super::tableau::EMBEDDED;

pub(super) const REMARKS: [&str; 3] = ["name", "source", "note"];
const KEYS: [&str; 5] = ["name", "order", "source", "note", "parameters"];

pub(super) fn open(path: &Path) -> Result<Entry> {
    let (text, file) = (read_text(path, MAX_BYTES)?, path.display().to_string());
    let node = Node::parse(&text, &file).or_else(|fault| {
        let plain = without_statement_ends(&text);
        Node::parse(&plain, &file).or_else(|_| Node::parse(&without_latex_braces(&plain), &file)).or(Err(fault))
    })?;
    read(&node, &path.file_stem().unwrap_or_default().to_string_lossy())
}

/// The keys of a scheme, with any constants that stand beside them.
struct Keys<'a> {
    section: Section<'a>,
    constants: Constants,
    few_digits: Option<usize>,
    notation: Notation,
}

#[derive(Clone, Copy, PartialEq)]
enum Notation {
    RungeKutta,
    Multistep,
    GeneralLinear,
    Peer,
}

/// Whether an entry that nothing uses is one value, under a name that is no mistyped key.
fn is_idle_constant(name: &str, value: &Node, keys: &[&str]) -> bool {
    !value.is_empty() && value.text().is_ok() && imex_formula::closest_name(name, keys.iter().copied()).is_none()
}

impl<'a> Keys<'a> {
    fn read(node: &'a Node) -> Result<Self> {
        let is_one_of = |keys: &[&str], value: &Node| {
            keys.iter().any(|key| node.peek(key).is_some_and(|own| std::ptr::eq(own, value)))
        };
        let numeric =
            || node.entries().into_iter().flatten().map(|(_, value)| value).filter(|value| !is_one_of(&REMARKS, value));
        let (few_digits, is_used) = (fewest_digits(numeric()), Constants::names_in(numeric()));
        let halves = Vec::from_iter(Part::BOTH.iter().filter_map(|part| node.peek(part.name())));
        let has_alphas = node.peek("alpha").is_some_and(|alpha| alpha.cells().is_ok_and(|cells| cells.len() > 1));
        let is_bare = halves.is_empty() && node.peek("a").is_some();
        // A name that a formula uses is a constant.
        let has_any = |keys: &[&str]| {
            keys.iter().any(|key| node.peek(key).is_some() && !is_used(key) && !is_used(&key.to_uppercase()))
        };
        let (notation, more_keys) = match () {
            () if !has_alphas && !is_bare && has_any(&["u", "v"]) => (Notation::GeneralLinear, general::KEYS.to_vec()),
            () if halves.is_empty() && !is_bare && has_any(&["p", "r", "s2"]) => {
                (Notation::Peer, general::PEER_KEYS.to_vec())
            }
            () if is_bare => (Notation::RungeKutta, tableau::keys()),
            () if halves.iter().any(|half| half.is_map() || (!has_alphas && half.butcher_array().is_some())) => {
                (Notation::RungeKutta, vec![])
            }
            () => (Notation::Multistep, vec!["alpha"]),
        };
        // Any other key is a constant if a formula uses it, and else a typing mistake.
        let halves = Part::BOTH.map(Part::name).into_iter().filter(|_| notation != Notation::Peer);
        let own_keys = Vec::from_iter(KEYS.into_iter().chain(more_keys).chain(halves));
        let (mut keys, mut constants) = (own_keys.clone(), Constants::new(few_digits));
        for (key, value) in node.entries()? {
            if is_one_of(&["parameters"], value) {
                value.entries()?.iter().try_for_each(|(key, value)| constants.define(key, value))?;
            } else if !is_one_of(&own_keys, value) && is_used(key.text()?) {
                constants.define(key, value)?;
                keys.push(key.text()?);
            } else if !is_one_of(&own_keys, value) && is_idle_constant(key.text()?, value, &own_keys) {
                return Err(key.fault(format!(
                    "`{}` is no key of this scheme, and no coefficient uses it as a constant; remove it, or keep it under \
                     `parameters`",
                    key.text()?
                )));
            }
        }
        Ok(Self { section: node.section(&keys)?, constants, few_digits, notation })
    }

    /// The half that a single tableau lacks is all zeros.
    fn halves(&self, assumptions: &mut Vec<String>) -> Result<[Half; 2]> {
        let (section, constants) = (&self.section, &self.constants);
        let nodes = Part::BOTH.map(|part| section.get(part.name()));
        // An explicit matrix may just lack its last column, which is zero. So the implicit half tells how both are meant.
        let may_be_below = nodes[1].is_none_or(tableau::has_weights_below);
        let read =
            |part: Part| nodes[part as usize].map(|node| Half::read(node, part, may_be_below, constants)).transpose();
        let mut halves = [read(Part::Explicit)?, read(Part::Implicit)?];
        if nodes.iter().all(Option::is_none) {
            let part = tableau::part_of(section, constants)?;
            assumptions.push(format!("by its diagonal, the tableau is taken for an {} one", part.name()));
            halves[part as usize] = Some(Half::of_keys(section, part, true, constants)?);
        }
        for (part, half) in Part::BOTH.iter().zip(&halves) {
            let assumed = half.as_ref().and_then(|half| half.assumed);
            assumptions.extend(assumed.map(|assumed| format!("the {} `b` {assumed}", part.name())));
        }
        let stages = halves.iter().flatten().map(Half::stages).max().unwrap_or(0);
        let [explicit, mut implicit] = halves.map(|half| half.unwrap_or_else(|| Half::zero(stages)));
        if implicit.stages() + 1 == explicit.stages() {
            assumptions.push("the implicit half is one stage smaller, and gets a first row and column of zeros".into());
            implicit = implicit.padded();
        }
        Ok([explicit, implicit])
    }

    /// The values, and their rounding. With `reversed`, each list is read from its end.
    fn multistep(&self, reversed: bool) -> Result<[Method; 2]> {
        let (section, constants) = (&self.section, &self.constants);
        if Part::BOTH.iter().all(|part| section.get(part.name()).is_none()) {
            return Err(section.node.fault("the coefficients are missing here; add `explicit`, `implicit` or both"));
        }
        let alpha = tableau::list(section.require("alpha")?, constants)?;
        let half = |key: &str| {
            section.get(key).map_or(Ok(vec![tableau::ZERO; alpha.len()]), |node| tableau::list(node, constants))
        };
        let mut lists = [half("explicit")?, half("implicit")?, alpha];
        lists.iter_mut().filter(|_| reversed).for_each(|list| list.reverse());
        Ok(PARTS.map(|part| {
            let [explicit, implicit, alpha] = lists.each_ref().map(|list| list.iter().map(part).collect());
            Method::Multistep { alpha, explicit, implicit }
        }))
    }

    /// Whether the lists of a multistep scheme give one when they are read from their ends.
    fn is_newest_first(&self) -> bool {
        self.notation == Notation::Multistep
            && self
                .multistep(true)
                .is_ok_and(|[method, rounding]| Scheme::rounded("", Some(1), method, rounding).is_ok())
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

/// What the order rests on, unless it is claimed and checked in full.
fn about_order(scheme: &Scheme, claimed: Option<usize>) -> Option<String> {
    let checked = scheme.method().highest_checked_order();
    match claimed {
        Some(order) if order > checked && !matches!(scheme.method(), Method::Multistep { .. }) => Some(format!(
            "order {order} is claimed, and not proved: all the conditions are checked up to order {checked}, and above it only \
             those of quadrature{}",
            if matches!(scheme.method(), Method::RungeKutta { .. }) { " and of linear equations" } else { "" }
        )),
        Some(_) => None,
        None => Some(match scheme.first_missed_condition() {
            Some(missed) => {
                format!(
                    "no `order` is given, and the coefficients have order {}, since it misses {missed}",
                    scheme.order()
                )
            }
            None => format!(
                "no `order` is given, and the coefficients have at least order {checked}, the highest that is checked in \
                 full; claim a higher one with `order`"
            ),
        }),
    }
}

pub(super) fn read(node: &Node, default_name: &str) -> Result<Entry> {
    if family::is_named(node) {
        return family::read(node);
    }
    let (keys, mut assumptions) = (Keys::read(node)?, Vec::new());
    let section = &keys.section;
    let halves = (keys.notation == Notation::RungeKutta).then(|| keys.halves(&mut assumptions)).transpose()?;
    let [method, rounding] = match (keys.notation, &halves) {
        (_, Some(halves)) => runge_kutta(halves),
        (Notation::GeneralLinear, _) => general::read(section, &keys.constants)?,
        (Notation::Peer, _) => general::read_peer(section, &keys.constants, &mut assumptions)?,
        _ => keys.multistep(false)?,
    };
    let notation = std::mem::discriminant(&method);
    let name = section.optional("name", Node::label)?.unwrap_or(default_name.into());
    let claimed = section.optional("order", |node| node.count(1, MAX_ORDER))?;
    let scheme = Scheme::rounded(&name, claimed, method, rounding).map_err(|error| {
        if keys.is_newest_first() {
            return section.place("alpha").fault(
                "these lists have the newest step first; reverse `alpha`, `explicit` and `implicit`, to have the oldest step first",
            );
        }
        let assumed = if assumptions.is_empty() { String::new() } else { format!(" ({})", assumptions.join("; ")) };
        section.place(error.part).fault(format!("{error}{assumed}"))
    })?;
    if std::mem::discriminant(scheme.method()) != notation {
        let plainer = if matches!(scheme.method(), Method::RungeKutta { .. }) { "Runge-Kutta" } else { "multistep" };
        assumptions
            .push(format!("this is a {plainer} scheme in another notation, and is started and described as one"));
    }
    assumptions.extend(about_order(&scheme, claimed));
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
        namesake: None,
        typed,
        scheme,
    })
}
