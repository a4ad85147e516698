//! The stiffness parameter of a case, and its values.

use crate::interface::variables::{EPSILON, EPSILON_ALIASES, Parameter};
use crate::keys;
use imex_formula::{Expression, Vocabulary};
use imex_input::section::Section;
use imex_input::text::significant;
use imex_input::yaml::Node;
use imex_input::{Refusal, Result, Span};

pub(crate) const MAX_VALUES: usize = 10_000;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Epsilons {
    pub(crate) parameter: Parameter,
    /// Distinct, in rising order.
    pub(crate) values: Vec<f64>,
    /// Whether to look between them for the largest error at each level.
    pub(crate) search: bool,
}

/// Names that formulas, placeholders or the parameters of a function already have a meaning for.
const TAKEN: &str = "x y z t v vx vy vz pi e dt dx dy steps cells modes end level scheme output";

/// The node that gives a case its parameter, with its key. Either key of a case replaces both of the study's.
pub(super) fn given<'a>(sections: [&Section<'a>; 2]) -> Result<Option<(&'static str, &'a Node)>> {
    let mut found = None;
    for section in sections {
        match ["epsilon", "stiffness"].map(|key| section.get(key).map(|node| (key, node))) {
            [Some(_), Some((_, node))] => {
                return Err(node.fault("`epsilon: X` is short for `stiffness: {epsilon: X}`; give one of the two"));
            }
            [epsilon, stiffness] => found = epsilon.or(stiffness).or(found),
        }
    }
    Ok(found)
}

pub(crate) fn parameter_named(name: &str) -> Refusal<Parameter> {
    let is_name = Vocabulary::new(&[name]).parse(name).is_ok_and(|formula| formula == Expression::variable(name));
    match () {
        _ if name == EPSILON || name == EPSILON_ALIASES[1] => Ok(Parameter::Epsilon),
        _ if is_name && name.chars().count() <= 40 && !TAKEN.split(' ').any(|taken| taken == name) => {
            Ok(Parameter::Named(name.into()))
        }
        _ => Err(format!(
            "`{name:.60}` cannot name the parameter; use up to 40 letters, digits and `_`, and none of {}",
            TAKEN.replace(' ', ", ")
        )),
    }
}

impl Epsilons {
    pub(super) fn under(key: &str, node: &Node) -> Result<Self> {
        if key == EPSILON {
            return Self::read(node);
        } else if node.choice(&[("none", ())]).is_ok() {
            return Ok(Self::absent());
        }
        let entries = node.is_map().then(|| node.entries()).transpose()?.unwrap_or_default();
        let [(name, values)] = entries[..].iter().collect::<Vec<_>>()[..] else {
            return Err(node.fault("give one parameter with its values, as in {mu: {from: 1, to: 1e8}}, or `none`"));
        };
        let parameter = parameter_named(name.text()?).map_err(|reason| name.fault(reason))?;
        Ok(Self { parameter, ..Self::read(values)? })
    }

    pub(crate) fn absent() -> Self {
        Self { parameter: Parameter::Absent, ..Self::listed(vec![1.0]) }
    }

    pub(crate) fn span(&self) -> Span {
        Span { low: self.values[0], high: self.values[self.values.len() - 1] }
    }

    fn read(node: &Node) -> Result<Self> {
        if !node.is_map() {
            if let Some(extra) = node.one_or_many().get(MAX_VALUES) {
                return Err(extra.fault(format!("this is over the limit of {MAX_VALUES} values of ε; list fewer")));
            }
            let allowed = |epsilon: f64| epsilon == 0.0 || (1e-100..=1e100).contains(&epsilon);
            let rule = "epsilon must be positive, from 1e-100 to 1e100, or 0 for the limit scheme";
            let values = node.one_or_many().iter().map(|value| value.number_that(allowed, rule));
            return Ok(Self::listed(values.collect::<Result<_>>()?));
        }
        let range = node.section(&keys::RANGE.names())?;
        let end = |key: &str| {
            let rule = "the ends of an epsilon range must be positive, from 1e-100 to 1e100; only a list may hold 0";
            range.require(key)?.number_that(|epsilon| (1e-100..=1e100).contains(&epsilon), rule)
        };
        let (from, to) = (end("from")?, end("to")?);
        let per_decade = range.optional("per_decade", Node::positive)?.unwrap_or(2.0);
        let intervals = (to / from).log10().abs() * per_decade;
        if intervals > MAX_VALUES as f64 || Self::range(from, to, per_decade).values.len() > MAX_VALUES {
            return Err(range
                .place("per_decade")
                .fault(format!("this is over the limit of {MAX_VALUES} values of ε; lower `per_decade`")));
        }
        let search = range.optional("search", Node::flag)?.unwrap_or(false);
        Ok(Self { search, ..Self::range(from, to, per_decade) })
    }

    /// For a study that gives none.
    pub(crate) fn usual() -> Self {
        Self::range(1e-8, 1.0, 2.0)
    }

    pub(crate) fn listed(mut values: Vec<f64>) -> Self {
        values.iter_mut().for_each(|epsilon| *epsilon += 0.0);
        values.sort_by(f64::total_cmp);
        values.dedup();
        Self { parameter: Parameter::Epsilon, values, search: false }
    }

    /// Both ends, and between them the powers 10^(k/per_decade). Moving an end thus keeps the other values,
    /// and twelve digits make them the same on every machine.
    pub(crate) fn range(from: f64, to: f64, per_decade: f64) -> Self {
        let (low, high) = (from.min(to), from.max(to));
        let powers =
            (low.log10() * per_decade + 1e-3).ceil() as i64..=(high.log10() * per_decade - 1e-3).floor() as i64;
        Self::listed(powers.map(|k| significant(10f64.powf(k as f64 / per_decade), 12)).chain([low, high]).collect())
    }
}
