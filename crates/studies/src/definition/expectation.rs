//! The `expect` of a case.

use imex_input::Result;
use imex_input::yaml::Node;
use imex_orders::expectation::{DEFAULT_TOLERANCE, Expectation, Target};

pub(crate) const ORDER_KEYS: [&str; 7] =
    ["order", "at_least", "at_most", "tolerance", "every_epsilon_at_least", "error_at_most", "unstable"];
pub(crate) const MEASURE_KEYS: [&str; 6] = ["slope", "slope_at_least", "slope_at_most", "tolerance", "min", "max"];

pub(crate) fn read(node: &Node, measured: bool) -> Result<Expectation> {
    let keys: &[&str] = if measured { &MEASURE_KEYS } else { &ORDER_KEYS };
    let section = node.section(keys)?;
    let number = |key: &str| section.optional(key, Node::number);
    let tolerance = section
        .optional("tolerance", |node| node.number_that(|value| value >= 0.0, "give a tolerance of 0 or more"))?;
    let expectation = Expectation {
        slope: number(keys[0])?.map(|value| Target { value, tolerance: tolerance.unwrap_or(DEFAULT_TOLERANCE) }),
        at_least: number(keys[1])?,
        at_most: number(keys[2])?,
        every_epsilon_at_least: number("every_epsilon_at_least")?,
        error_at_most: section.optional("error_at_most", Node::positive)?,
        unstable: section.optional("unstable", Node::flag)?.unwrap_or(false),
        min: number("min")?,
        max: number("max")?,
    };
    if tolerance.is_some() && expectation.slope.is_none() {
        return Err(section
            .place("tolerance")
            .fault(format!("`tolerance` belongs to `{}`; add that, or remove it", keys[0])));
    }
    if expectation.unstable && expectation != (Expectation { unstable: true, ..Expectation::default() }) {
        return Err(section
            .place("unstable")
            .fault("an unstable case has no order; give `unstable` alone, or remove it"));
    }
    if expectation == Expectation::default() {
        return Err(node.fault(format!(
            "this expects nothing, so it cannot fail; give `{}` or `{}`, or remove it",
            keys[0], keys[1]
        )));
    }
    Ok(expectation)
}
