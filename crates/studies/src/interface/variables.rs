//! The names of the variables that mean the same in every formula.

use imex_formula::{Expression, Vocabulary};
pub(crate) use imex_system::laws::EPSILON;

pub(crate) const X: &str = "x";
pub(crate) const AXES: [&str; 3] = [X, "y", "z"];
pub(crate) const TIME: &str = "t";
pub(crate) const EPSILON_ALIASES: [&str; 2] = ["eps", "ε"];

/// What the parameter of a case is called. In the code, and in what is stored, it is always `epsilon`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Parameter {
    Epsilon,
    Named(String),
    /// The case has none. Its runs are made with the value 1.
    Absent,
}

impl Parameter {
    /// The user's own name for it.
    pub(crate) fn name(&self) -> Option<&str> {
        if let Self::Named(name) = self { Some(name) } else { None }
    }

    /// What a formula may call it, besides `epsilon`.
    pub(crate) fn aliases(&self) -> Vec<&str> {
        match self {
            Self::Epsilon => EPSILON_ALIASES.into(),
            Self::Named(name) => vec![name],
            Self::Absent => Vec::new(),
        }
    }

    /// These variables and the parameter, in any of its spellings.
    pub(crate) fn vocabulary(&self, variables: &[&str]) -> Vocabulary {
        let mut vocabulary = Vocabulary::new(&[variables, &[EPSILON][..usize::from(*self != Self::Absent)]].concat());
        for alias in self.aliases().into_iter().filter(|alias| !variables.contains(alias)) {
            vocabulary.define(alias, &Expression::variable(EPSILON));
        }
        vocabulary
    }

    /// Whether a text has it as a word.
    pub(crate) fn is_named_in(&self, text: &str) -> bool {
        // A number may stand before a name with no sign between them.
        let mut words = text.split(|letter: char| !letter.is_alphanumeric() && letter != '_');
        words.any(|word| self.aliases().into_iter().chain([EPSILON]).any(|name| word.contains(name)))
    }

    /// A text of ours, with the user's name in the place of ε.
    pub(crate) fn worded(&self, text: &str) -> String {
        imex_orders::results::renamed(text, self.name().unwrap_or("ε"))
    }
}
