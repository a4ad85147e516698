//! Balance laws typed in as formulas: Uₜ + flux(U)ₓ = source(U) + relaxation(U)/ε on a periodic interval.
//!
//! The unknowns are point values, so that the implicit solve is a small Newton iteration at each point.
//!
//! ```
//! use imex_formula::{Formula, Scope};
//! use imex_schemes::{Integration, Interval, Scheme, Startup};
//! use imex_system::{Equations, Space, System};
//!
//! // uₜ + vₓ = 0 and vₜ + uₓ = (u/2 − v)/ε. At ε = 0, u moves with the speed 1/2.
//! let terms = |texts: [&str; 2]| texts.map(|text| Formula::parse(text, &Scope::new(&["u", "v"])).unwrap()).into();
//! let equations = Equations::new(terms(["v", "u"]), terms(["0", "0"]), terms(["0", "u/2 - v"]));
//! let (domain, space) = ([0.0, std::f64::consts::TAU], Space::Modes(4));
//! let x = space.points(domain);
//! let initial = Vec::from_iter([1.0, 0.5].iter().flat_map(|height| x.iter().map(move |x| height * x.sin())));
//!
//! let mut system = System::new(&equations, (domain, space), 0.0, &initial, 1.0);
//! let bdf2 = Scheme::bdf(2).unwrap();
//! let integration = Integration::new(&bdf2, Interval::new(0.0, 1.0, 100), &Startup::Ramp);
//! let end = integration.run(&mut system, initial[..].into(), None)?;
//! assert!(x.iter().zip(end.y.iter()).all(|(x, u)| (u - (x - 0.5).sin()).abs() < 1e-4));
//! # Ok::<(), imex_schemes::Failure>(())
//! ```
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
mod ode;
mod ode_runs;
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
    ode_runs::{Ended, LANES, OdeRun},
    speeds::{SpeedWatch, wave_speeds},
};
