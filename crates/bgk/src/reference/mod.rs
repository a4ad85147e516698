//! Solutions of the fluid limits on a line. They share no discretisation with the kinetic solver.

mod navier_stokes;
mod riemann;
mod state;

pub use navier_stokes::navier_stokes;
pub use riemann::Riemann;
