//! Kinetic equations fₜ + v·∇f = Q(f)/ε in one to three space dimensions, by WENO5 in x and a tensor grid of midpoints in v.
//! Q is ν(G[f] − f) with the BGK, ES-BGK or Shakhov equilibrium G, or the Boltzmann operator under a BGK penalty.
//!
//! The grid has as many velocity axes as space has, or two for the Boltzmann operator. Further velocity dimensions ξ are
//! integrated out (Chu, 1965), leaving g = ∫f dξ and h = ∫|ξ|²f dξ. The implicit solve takes the moments first and then f, with
//! no iteration.
//!
//! ```
//! use imex_bgk::{Flow, Gas, Kinetic};
//! use imex_formula::{Formula, Scope};
//! use imex_schemes::{Integration, Interval, Scheme, Startup};
//!
//! // A wave of density at constant pressure, which the fluid limit only carries along.
//! let formula = |text: &str| Formula::parse(text, &Scope::new(&["x", "y", "z"])).unwrap();
//! let flow = Flow::new(formula("1 + sin(pi*x)/5"), vec![formula("1")], formula("1/(1 + sin(pi*x)/5)"));
//! let mut solver = Kinetic::new(&Gas::new(vec![[0.0, 2.0]], 10.0, 50), &[40], 1e-8);
//! let (initial, bdf2) = (solver.initial(&flow), Scheme::bdf(2).unwrap());
//! let before = solver.fluid(&initial).primitive();
//!
//! // In this time it moves by one cell.
//! let integration = Integration::new(&bdf2, Interval::new(0.0, 0.05, 40), &Startup::Ramp);
//! let end = integration.run(&mut solver, initial, None)?;
//! let density = &solver.fluid(&end.y).primitive()[0];
//! assert!(density[1..].iter().zip(&before[0]).all(|(now, before)| (now - before).abs() < 1e-4));
//! # Ok::<(), imex_schemes::Failure>(())
//! ```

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
