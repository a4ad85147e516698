//! A study as a plain list of runs, with what each costs.

pub(crate) mod allowance;
pub(crate) mod levels;
pub(crate) mod limits;
pub(crate) mod probes;
pub(crate) mod run;
pub(crate) mod schedule;
