//! Balance laws typed in as formulas: Uₜ + flux(U)ₓ = source(U) + relaxation(U)/ε on a periodic interval.
//!
//! The unknowns are point values, so that the implicit solve is a small Newton iteration at each point.

mod branch;
mod dense;
mod equations;
mod newton;
mod relaxation;
mod solver;
mod space;
mod speeds;
mod transport;

pub use equations::Equations;
pub use solver::System;
pub use space::Space;
#[doc(hidden)]
pub use speeds::SpeedWatch;
pub use speeds::{fastest_speed, subcharacteristic_breach};
