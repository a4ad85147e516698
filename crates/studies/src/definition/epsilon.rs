//! The relaxation times of a case.

use imex_input::Result;
use imex_input::text::significant;
use imex_input::yaml::Node;

pub(crate) const KEYS: [&str; 4] = ["from", "to", "per_decade", "search"];
pub(crate) const MAX_VALUES: usize = 10_000;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Epsilons {
    /// Distinct, in rising order.
    pub(crate) values: Vec<f64>,
    /// Whether to look between them for the largest error at each level.
    pub(crate) search: bool,
}

impl Epsilons {
    pub(crate) fn read(node: &Node) -> Result<Self> {
        if !node.is_map() {
            if let Some(extra) = node.one_or_many().get(MAX_VALUES) {
                return Err(extra.fault(format!("this is over the limit of {MAX_VALUES} values of ε; list fewer")));
            }
            let allowed = |epsilon: f64| epsilon == 0.0 || (1e-100..=1e100).contains(&epsilon);
            let rule = "epsilon must be positive, from 1e-100 to 1e100, or 0 for the limit scheme";
            let values = node.one_or_many().iter().map(|value| value.number_that(allowed, rule));
            return Ok(Self::listed(values.collect::<Result<_>>()?));
        }
        let range = node.section(&KEYS)?;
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
        Self { values, search: false }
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
