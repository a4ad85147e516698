//! Runs as Slurm job arrays.
//!
//! Each task is this program, told by a list in the store which runs are its own. The results come back through
//! the store, so the study, the store and the program must be on a file system that the nodes share.

mod client;
pub(crate) mod cluster;
pub(crate) mod dispatch;
mod submission;
pub(crate) mod task_list;
