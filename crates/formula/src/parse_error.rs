//! What the lexer and the parser report.

/// Why a text is no formula.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{message} (character {column})")]
#[non_exhaustive]
pub struct ParseError {
    /// Where the fault is, counted in characters from 1.
    pub column: usize,
    /// The fault and its cure.
    pub message: String,
}

impl ParseError {
    pub(crate) fn new(column: usize, message: impl Into<String>) -> Self {
        Self { column, message: message.into() }
    }
}
