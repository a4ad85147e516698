//! Fourier solvers and exact solutions on a periodic interval.
//!
//! The linear relaxation system uₜ + vₓ = 0, vₜ + uₓ = σ(bu − v)/ε is solved in the variables of Hu and Shu (2019),
//! ũ = √(1 − b²) u and w = v − bu, in which its energy is the plain L² norm.
//!
//! ```
//! use imex_formula::{Formula, Scope};
//! use imex_schemes::{Integration, Interval, Scheme, Startup};
//! use imex_spectral::{Basis, ConstantSystem};
//!
//! let [u, w] = ["sin(2*pi*x)", "0"].map(|text| Formula::parse(text, &Scope::new(&["x"])).unwrap());
//! let mut system = ConstantSystem::<f64>::new(Basis::new([0.0, 1.0], 4), 0.6, 1e-3, [&u, &w]).boxed();
//! let (initial, bdf3) = (system.initial(), Scheme::bdf(3).unwrap());
//! let mut exact = initial.clone();
//! system.exact(2.0, &mut exact)?;
//!
//! let integration = Integration::new(&bdf3, Interval::new(1.0, 2.0, 800), &Startup::Exact);
//! let end = integration.run(&mut *system, initial, None)?;
//! assert!(end.y.iter().zip(exact.iter()).all(|(ours, exact)| (ours - exact).abs() < 1e-6));
//! # Ok::<(), imex_schemes::Failure>(())
//! ```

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
