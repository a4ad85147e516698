//! The numerical error of a run: from outcomes to the rows of a table. What goes wrong with a command is a `Fault`.
//!
//! A row may need more runs than the study lists: to tighten a start-up, to tell an instability from true growth, or to
//! measure round-off. Nothing here makes a run. It names the missing ones, and is called again when they are there.

mod instability;
pub(crate) mod noise;
pub(crate) mod row;
pub(crate) mod startup;
