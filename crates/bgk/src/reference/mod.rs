//! Solutions of the fluid limits on a line. They share no discretisation with the kinetic solver.

mod navier_stokes;
mod riemann;

pub use navier_stokes::navier_stokes;
#[doc(hidden)]
pub use navier_stokes::navier_stokes_from;
pub use riemann::Riemann;
