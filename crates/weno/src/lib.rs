//! WENO5 kernels, cell quadrature, and the finite-volume solver of the nonlinear relaxation system.

#[doc(hidden)]
pub mod kernel;
mod line;
#[doc(hidden)]
pub mod quadrature;
mod relaxation;

pub use line::{Line, Wind};
pub use quadrature::Cells;
pub use relaxation::RelaxationSystem;
