//! The names of the variables that mean the same in every formula.

use imex_formula::{Expression, Vocabulary};
pub(crate) use imex_system::laws::EPSILON;

pub(crate) const X: &str = "x";
pub(crate) const AXES: [&str; 3] = [X, "y", "z"];
pub(crate) const TIME: &str = "t";
pub(crate) const EPSILON_ALIASES: [&str; 2] = ["eps", "ε"];

/// These variables and ε, in any of its spellings.
pub(crate) fn with_epsilon(variables: &[&str]) -> Vocabulary {
    let mut vocabulary = Vocabulary::new(&[variables, &[EPSILON]].concat());
    EPSILON_ALIASES.into_iter().for_each(|alias| vocabulary.define(alias, &Expression::variable(EPSILON)));
    vocabulary
}
