//! Kinetic equations fₜ + v·∇f = ν(G[f] − f)/ε with the BGK, ES-BGK or Shakhov equilibrium G, in one to three
//! space dimensions: WENO5 finite volumes in x and a tensor grid of midpoints in v.
//!
//! The grid has as many velocity axes as space has. Further velocity dimensions ξ are integrated out (Chu, 1965),
//! leaving g = ∫f dξ and h = ∫|ξ|²f dξ. The implicit solve takes the moments first and then f, with no iteration.

mod cell_data;
mod closure;
mod conserve;
mod fast;
mod fluid;
mod gas;
mod initial;
mod kinetic;
mod mesh;
mod plain;
pub mod reference;
mod velocity;

pub use fluid::Fluid;
pub use gas::{Boundary, Collision, Flow, Gas};
pub use kinetic::Kinetic;
