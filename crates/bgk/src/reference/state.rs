//! The state of a gas on a line.

use crate::Gas;

/// ρ, ρu and the energy, from ρ, u and the pressure ρT.
pub(super) fn conserved(gas: &Gas, [density, velocity, pressure]: [f64; 3]) -> [f64; 3] {
    [density, density * velocity, 0.5 * (density * velocity * velocity + gas.velocity_dimension as f64 * pressure)]
}
