//! What the coefficients of a scheme say about it.

mod accuracy;
pub(crate) mod damping;
mod factorisation;
pub(crate) mod fast_mode;
mod imaginary_axis;
pub(crate) mod multiplier;
pub(crate) mod polish;
pub(crate) mod properties;
pub(crate) mod stability;
pub mod uniform;
