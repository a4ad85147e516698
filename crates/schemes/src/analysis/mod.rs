//! What the coefficients of a scheme say about it.

pub(crate) mod damping;
mod factorisation;
pub(crate) mod multiplier;
mod polynomial;
pub(crate) mod properties;
pub(crate) mod stability;
