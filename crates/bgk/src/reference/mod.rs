//! Solutions of the fluid limits on a line. They share no discretisation with the kinetic solver.

mod navier_stokes;
mod riemann;

pub use navier_stokes::navier_stokes;
pub use riemann::Riemann;

use crate::Gas;

/// ρ, ρu and the energy, from ρ, u and the pressure ρT.
fn conserved(gas: &Gas, [density, velocity, pressure]: [f64; 3]) -> [f64; 3] {
    [density, density * velocity, 0.5 * (density * velocity * velocity + gas.velocity_dimension as f64 * pressure)]
}
