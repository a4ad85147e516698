//! A study, read from its file and validated. Nothing after this step can meet bad input.

pub(crate) mod case;
mod defects;
pub(crate) mod epsilon;
pub(crate) mod expectation;
pub(crate) mod fast_modes;
mod idle_keys;
pub(crate) mod measure;
pub(crate) mod read_case;
mod refinement;
pub(crate) mod schema;
pub(crate) mod study;
pub(crate) mod style;
pub(crate) mod times;
