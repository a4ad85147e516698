//! Kinetic equations fₜ + v·∇f = Q(f)/ε in one to three space dimensions, by WENO5 in x and a tensor grid of midpoints in v.
//! Q is ν(G[f] − f) with the BGK, ES-BGK or Shakhov equilibrium G, or the Boltzmann operator under a BGK penalty.
//!
//! The grid has as many velocity axes as space has, or two for the Boltzmann operator. Further velocity dimensions ξ are
//! integrated out (Chu, 1965), leaving g = ∫f dξ and h = ∫|ξ|²f dξ. The implicit solve takes the moments first and then f, with
//! no iteration.

mod averages;
#[doc(hidden)]
pub mod boltzmann;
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
mod prepared;
pub mod reference;
mod shares;
mod tabulate;
mod tails;
mod velocity;

pub use fluid::Fluid;
pub use gas::{Boundary, Collision, Flow, Gas};
pub use kinetic::Kinetic;
#[doc(hidden)]
pub use tabulate::Sample;
