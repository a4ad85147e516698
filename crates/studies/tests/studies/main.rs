//! The `studies` program and the library, as their users meet them.

mod bad_input;
mod catalogue;
mod custom;
mod external;
mod fit;
mod numerics;
mod reports;
mod shipped;
mod slurm;
mod store;
mod support;
mod verdicts;
