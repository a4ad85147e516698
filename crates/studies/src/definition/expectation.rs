//! The `expect` of a case.

use crate::keys;
use imex_input::Result;
use imex_input::yaml::Node;
use imex_orders::expectation::{DEFAULT_TOLERANCE, Expectation, Target};

pub(crate) fn read(node: &Node, measured: bool) -> Result<Expectation> {
    let keys = &if measured { keys::EXPECTED_MEASURE } else { keys::EXPECTED_ORDER }.names();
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
