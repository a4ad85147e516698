//! Why a command could not do its job.
//!
//! In this project an *error* is a number: the distance between two solutions. What Rust calls an error is a *fault*.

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

/// A value, or the fault that ends the command.
pub type Result<T> = std::result::Result<T, Fault>;
/// A value, or why there is none and what to do instead. The caller knows the place, and adds it.
pub type Refusal<T> = std::result::Result<T, String>;

impl Fault {
    #[doc(hidden)]
    pub fn writing(path: &Path, cause: impl Into<std::io::Error>) -> Self {
        let cause = cause.into();
        let cure = cure_for_writing(&cause);
        Self::Environment(format!("{}: cannot be written: {cause}; {cure}, then run the command again", path.display()))
    }
}

/// What the user can do about a file or a folder that could not be written.
#[doc(hidden)]
pub fn cure_for_writing(cause: &std::io::Error) -> &'static str {
    use std::io::ErrorKind::*;
    match cause.kind() {
        StorageFull | QuotaExceeded => "free some space or choose another folder",
        FileTooLarge => "raise `ulimit -f`, or choose a disk that takes larger files",
        PermissionDenied => "get leave to write there, or choose another folder",
        ReadOnlyFilesystem => "choose a folder on a disk that can be written",
        NotADirectory | AlreadyExists | IsADirectory => "move what is in the way, or choose another path",
        _ => "check the path, or choose another folder",
    }
}

/// "did you mean …?", or the list to choose from.
pub fn suggestion(name: &str, known: &[&str]) -> String {
    match imex_formula::closest_name(name, known.iter().copied()) {
        Some(closest) => format!("did you mean `{closest}`?"),
        None => format!("use one of {}", known.join(", ")),
    }
}
