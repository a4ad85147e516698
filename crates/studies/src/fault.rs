//! Why a command could not do its job.

use std::fmt::Display;
use std::path::Path;

/// Bad input, or a fault of the environment. The message names the place and the cure.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// Exit code 2.
    #[error("{0}")]
    Input(String),
    /// Exit code 3.
    #[error("{0}")]
    Environment(String),
}

pub(crate) type Result<T> = std::result::Result<T, Fault>;

impl Fault {
    pub(crate) fn writing(path: &Path, cause: impl Display) -> Self {
        Self::Environment(format!(
            "{}: cannot be written: {cause}; free some space or choose another folder, then run the command again",
            path.display()
        ))
    }
}

/// "did you mean …?", or the list to choose from.
pub(crate) fn suggestion(name: &str, known: &[&str]) -> String {
    match imex_formula::closest_name(name, known.iter().copied()) {
        Some(closest) => format!("did you mean `{closest}`?"),
        None => format!("use one of {}", known.join(", ")),
    }
}
