//! What a message tells the user to do. Advice that names flags is given only once they have been tried, and have passed.

use crate::choices::Choices;
use imex_input::text::short;
use std::fmt::{Display, Formatter};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Flag {
    Step(String),
    Count(String),
    Dimension(u32),
    Ratio(f64),
    Error(String),
    Case(String),
    Epsilon(String),
    Transpose,
}

impl Display for Flag {
    fn fmt(&self, formatter: &mut Formatter) -> std::fmt::Result {
        match self {
            Self::Step(column) => write!(formatter, "--step {column}"),
            Self::Count(column) => write!(formatter, "--count {column}"),
            Self::Dimension(dimension) => write!(formatter, "--dimension {dimension}"),
            Self::Ratio(ratio) => write!(formatter, "--ratio {}", short(*ratio)),
            Self::Error(column) => write!(formatter, "--error {column}"),
            Self::Case(column) => write!(formatter, "--case {column}"),
            Self::Epsilon(column) => write!(formatter, "--epsilon {column}"),
            Self::Transpose => write!(formatter, "--transpose"),
        }
    }
}

/// As they are typed.
pub(crate) fn typed(flags: &[Flag]) -> String {
    Vec::from_iter(flags.iter().map(Flag::to_string)).join(" ")
}

impl Choices {
    /// With these flags added.
    pub(crate) fn with(&self, flags: &[Flag]) -> Self {
        let mut choices = self.clone();
        for flag in flags.iter().cloned() {
            match flag {
                Flag::Step(column) => choices.step = Some(column),
                Flag::Count(column) => choices.count = Some(column),
                Flag::Dimension(dimension) => choices.dimension = Some(dimension),
                Flag::Ratio(ratio) => choices.ratio = Some(ratio),
                Flag::Error(column) => choices.errors.push(column),
                Flag::Case(column) => choices.cases.push(column),
                Flag::Epsilon(column) => choices.epsilon = Some(column),
                Flag::Transpose => choices.transpose = true,
            }
        }
        choices
    }
}

/// Nobody would type more, and trying them takes time in proportion.
pub(crate) const MOST_FLAGS: usize = 20;

/// A sentence, and the ways forward that may follow it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Remark {
    pub(crate) text: String,
    /// Each is worded with `{}` in the place of its flags.
    advice: Vec<(&'static str, Vec<Flag>)>,
}

impl<T: Into<String>> From<T> for Remark {
    fn from(text: T) -> Self {
        Self { text: text.into(), advice: Vec::new() }
    }
}

impl Remark {
    /// With one more way forward.
    pub(crate) fn or(mut self, wording: &'static str, flags: impl Into<Vec<Flag>>) -> Self {
        self.advice.push((wording, flags.into()));
        self
    }

    /// With one for each of several sets of flags.
    pub(crate) fn or_each(self, wording: &'static str, each: impl IntoIterator<Item = Vec<Flag>>) -> Self {
        each.into_iter().fold(self, |remark, flags| remark.or(wording, flags))
    }

    pub(crate) fn after(self, words: &str) -> Self {
        Self { text: format!("{words}{}", self.text), ..self }
    }

    /// The sentence, with the advice whose flags pass.
    pub(crate) fn worded(&self, passes: &mut impl FnMut(&[Flag]) -> bool) -> String {
        let good =
            self.advice.iter().filter(|(_, flags)| flags.is_empty() || (flags.len() <= MOST_FLAGS && passes(flags)));
        match Vec::from_iter(good.map(|(wording, flags)| wording.replace("{}", &typed(flags)))) {
            advice if advice.is_empty() => self.text.clone(),
            advice => format!("{}; {}", self.text, advice.join(", or ")),
        }
    }
}
