//! What the coefficients of a scheme say about it.

pub(crate) mod damping;
mod factorisation;
pub(crate) mod fast_mode;
pub(crate) mod multiplier;
pub(crate) mod polish;
mod polynomial;
pub(crate) mod properties;
pub(crate) mod stability;
pub mod uniform;
