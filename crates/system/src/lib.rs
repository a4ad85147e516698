//! Balance laws typed in as formulas: Uₜ + flux(U)ₓ = source(U) + relaxation(U)/ε on a periodic interval.
//!
//! The unknowns are point values, so that the implicit solve is a small Newton iteration at each point.
//!
//! The hidden items serve the study files. They add derivatives in any term, boxes, boundaries, discontinuous Galerkin,
//! exact solutions and well-prepared data.

mod blocks;
mod branch;
mod cost;
mod coupling;
mod dense;
mod discrete;
mod equations;
#[doc(hidden)]
pub mod equilibrium;
mod extended;
mod galerkin;
mod integral;
#[doc(hidden)]
pub mod laws;
mod linearised;
mod mesh;
mod modal;
mod newton;
#[doc(hidden)]
pub mod nodal;
mod relaxation;
mod solver;
mod space;
mod speeds;
mod transport;

pub use equations::Equations;
pub use solver::System;
pub use space::Space;
pub use speeds::{fastest_speed, subcharacteristic_breach};
#[doc(hidden)]
pub use {
    cost::Cost,
    discrete::{Discrete, ExactValues, raise_peaks_of_spectra},
    extended::{ExtendedExact, ExtendedOde, LinearOde},
    galerkin::MAX_DEGREE,
    integral::Integral,
    linearised::{Frozen, Linearised, Runaway},
    mesh::{Boundary, CellMesh, Mesh},
    modal::evolution::Evolution,
    speeds::{SpeedWatch, wave_speeds},
};
