//! Fourier solvers and exact solutions on a periodic interval.
//!
//! The linear relaxation system uₜ + vₓ = 0, vₜ + uₓ = σ(bu − v)/ε is solved in the variables of Hu and Shu (2019),
//! ũ = √(1 − b²) u and w = v − bu, in which its energy is the plain L² norm.

mod basis;
mod collocation;
mod constant;
mod exponential;
mod fused;
mod limit;
mod variable;

pub use basis::Basis;
#[doc(hidden)]
pub use basis::power_spectrum;
pub use collocation::Collocation;
pub use constant::ConstantSystem;
pub use limit::ConvectionDiffusion;
pub use variable::{VariableOperator, VariableSystem};

use imex_schemes::{Buffer, Problem, Real};

/// The Galerkin form of the linear system. A state is ũ followed by w, each in an orthonormal basis.
pub trait Galerkin<T: Real>: Problem<T> {
    /// The state at t = 0.
    fn initial(&self) -> Buffer<T>;

    /// The state a time `t` after `y`, exact in time.
    fn evolve(&self, t: T, y: &[T]) -> Buffer<T>;

    /// u and v at `points` equally spaced points, more than twice the modes.
    fn sample(&self, y: &[f64], points: usize) -> [Vec<f64>; 2];
}
