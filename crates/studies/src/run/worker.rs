//! Whoever makes the runs that the pipeline asks for.

use crate::plan::run::Run;
use imex_input::Result;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Round {
    /// The runs that the study lists.
    Planned,
    /// Runs that the outcomes of earlier ones have called for.
    Further,
}

pub(crate) trait Worker {
    /// Sees to it that the archive holds these runs, which are sorted longest first.
    fn make(&self, runs: &[Run], round: Round) -> Result<()>;

    /// Whether it may start an external solver.
    fn allows_commands(&self) -> bool {
        true
    }
}
