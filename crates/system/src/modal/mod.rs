//! Equations on Fourier modes. A state holds the spectrum of one unknown after another.

mod complex;
pub(crate) mod evaluator;
pub(crate) mod evolution;
mod factors;
mod frozen;
mod gmres;
pub(crate) mod problem;
mod rate;
pub(crate) mod recipe;
mod symbol;
mod whole;
