//! A study as a plain list of runs, with what each costs.

pub(crate) mod limits;
pub(crate) mod run;
pub(crate) mod schedule;
