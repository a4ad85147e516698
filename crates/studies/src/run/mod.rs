//! Making runs, here or on a cluster, and keeping their outcomes.

pub(crate) mod alone;
pub(crate) mod archive;
pub(crate) mod budget;
pub(crate) mod local;
pub(crate) mod pace;
pub(crate) mod parallel;
mod progress;
mod scratch;
pub(crate) mod slurm;
pub(crate) mod store;
pub(crate) mod worker;
