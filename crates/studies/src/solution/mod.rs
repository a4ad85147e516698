//! Solutions on grids, and what can be told from them alone.

pub(crate) mod content;
pub(crate) mod field;
pub(crate) mod pieces;
pub(crate) mod snapshot;
