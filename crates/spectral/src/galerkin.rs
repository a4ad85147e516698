//! What the solvers with constant and with variable coefficients have in common.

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
