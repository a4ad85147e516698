//! The search for IMEX Runge-Kutta pairs that keep their order at every Δt/ε. It is part of `imex-studies`, and changes with it.
//!
//! A [`Search`] solves the conditions of a [`Shape`] from random starts, lowers the error of each solution, and gives the best
//! one embedded weights. The page `docs/theory.md` has the derivation.

mod attempt;
mod bounds;
mod check;
mod conditions;
mod embedded;
mod error_terms;
mod goal;
mod graph;
mod search;
mod shape;
mod unknowns;
mod values;

pub use search::{Found, Miss, Progress, Search};
pub use shape::{Kind, MOST_STAGES, ORDERS, Shape};
