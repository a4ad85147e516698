//! WENO5 kernels, cell quadrature, and the finite-volume solver of the nonlinear relaxation system.
//!
//! ```
//! use imex_weno::{Cells, Line, Wind};
//!
//! // The values at the faces of a periodic line, from the averages over its cells.
//! let cells = Cells::new([0.0, std::f64::consts::TAU], 64);
//! let mut line = Line::new(cells.count);
//! line.cells_mut().copy_from_slice(&cells.averages(f64::sin));
//! let faces = line.faces(Wind::Rightward);
//! assert!((0..=cells.count).all(|face| (faces[face] - (face as f64 * cells.width()).sin()).abs() < 1e-5));
//! ```

#[doc(hidden)]
pub mod kernel;
mod line;
#[doc(hidden)]
pub mod quadrature;
mod relaxation;

pub use line::{Line, Wind};
pub use quadrature::Cells;
pub use relaxation::RelaxationSystem;
