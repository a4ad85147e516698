//! The grid in x.

use imex_spectral::Basis;
use imex_weno::Cells;

/// The discretisation in x.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Space {
    /// Fourier modes |k| ≤ N, on 2N + 1 points. N = 0 is a system of ordinary differential equations.
    Modes(usize),
    /// WENO5 at the centres of equal cells.
    Cells {
        /// The number of cells.
        count: usize,
        /// The fastest wave speed, with which the flux is split.
        speed: f64,
    },
}

impl Space {
    /// Where the unknowns are held.
    pub fn points(&self, domain: [f64; 2]) -> Vec<f64> {
        match *self {
            Self::Modes(modes) => Basis::new(domain, modes).grid(2 * modes + 1),
            Self::Cells { count, .. } => Cells::new(domain, count).centres(),
        }
    }
}
