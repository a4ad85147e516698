//! Fourier solvers and exact solutions on a periodic interval.
//!
//! The linear relaxation system uₜ + vₓ = 0, vₜ + uₓ = σ(bu − v)/ε is solved in the variables of Hu and Shu (2019),
//! ũ = √(1 − b²) u and w = v − bu, in which its energy is the plain L² norm.

mod basis;
mod collocation;
mod constant;
mod exponential;
mod fused;
mod galerkin;
mod lattice;
mod limit;
mod variable;

pub use basis::Basis;
#[doc(hidden)]
pub use basis::{plan, power_spectrum};
pub use collocation::Collocation;
pub use constant::ConstantSystem;
#[doc(hidden)]
pub use exponential::{Square, exp_minus_identity};
pub use galerkin::Galerkin;
#[doc(hidden)]
pub use lattice::{Lattice, Period, Transform};
pub use limit::ConvectionDiffusion;
pub use variable::{VariableOperator, VariableSystem};
