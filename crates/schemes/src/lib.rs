//! IMEX Runge-Kutta, multistep and general linear methods for y′ = F(y) + Q(y)/ε: coefficients as data, the
//! stepper, and the analysis of a scheme.
//!
//! Implement [`Problem`], pick a [`Scheme`] and run an [`Integration`].
//!
//! ```
//! use imex_schemes::{Failure, Integration, Interval, Problem, Scheme, Startup};
//!
//! /// y′ = cos t + (sin t − y)/ε, which is solved by sin t.
//! struct Forced {
//!     epsilon: f64,
//! }
//!
//! impl Problem for Forced {
//!     fn explicit(&mut self, t: f64, _y: &[f64], out: &mut [f64]) {
//!         out[0] = t.cos();
//!     }
//!
//!     fn solve(&mut self, t: f64, h: f64, known: &[f64], z: &mut [f64]) -> Result<(), Failure> {
//!         z[0] = (self.epsilon * known[0] + h * t.sin()) / (self.epsilon + h);
//!         Ok(())
//!     }
//! }
//!
//! let bdf2 = Scheme::bdf(2).expect("BDF2 exists");
//! let integration = Integration::new(&bdf2, Interval::new(0.0, 1.0, 100), &Startup::Ramp);
//! let solution = integration.run(&mut Forced { epsilon: 0.01 }, [0.0][..].into(), None)?;
//! assert!((solution.y[0] - 1f64.sin()).abs() < 1e-6);
//! # Ok::<(), Failure>(())
//! ```
//!
//! A scheme of your own is checked against its order conditions:
//!
//! ```
//! use imex_schemes::{Method, Quad, Scheme, Tableau, amplification};
//!
//! let row = |entries: [f64; 2]| Vec::from(entries.map(Quad::from));
//! let half = |last: [f64; 2]| Tableau::new(vec![row([0.0, 0.0]), row(last)], row(last));
//! let euler = Method::RungeKutta { explicit: half([1.0, 0.0]), implicit: half([0.0, 1.0]) };
//! assert!(Scheme::new("IMEX Euler", 2, euler.clone()).is_err());
//!
//! let euler = Scheme::new("IMEX Euler", 1, euler)?;
//! assert!(euler.analyse().globally_stiffly_accurate);
//! assert!((amplification(&euler, 0.0.into(), (-3.0).into()) - 0.25).abs() < 1e-12);
//! # Ok::<(), imex_schemes::SchemeError>(())
//! ```

mod analysis;
mod bdf;
mod conditions;
mod decay;
#[doc(hidden)]
pub mod deferred;
#[doc(hidden)]
pub mod dense;
mod form;
mod general;
#[doc(hidden)]
pub mod least_squares;
mod matrix;
mod method;
mod notation;
mod problem;
mod real;
mod rounding;
mod scheme;
mod shapes;
#[doc(hidden)]
pub mod simd;
mod spectrum;
mod stage;
mod step;

pub use analysis::multiplier::{Multiplier, multipliers};
pub use analysis::properties::{Analysis, TableauType};
pub use analysis::stability::{amplification, stable_step};
#[doc(hidden)]
pub use analysis::{fast_mode::FastMode, uniform};
#[doc(hidden)]
pub use decay::Decay;
pub use general::{GeneralHalf, GeneralLinear};
#[doc(hidden)]
pub use method::Part;
pub use method::{Method, Tableau};
#[doc(hidden)]
pub use problem::InPasses;
pub use problem::{Failure, Problem};
pub use qd::Quad;
pub use real::Real;
#[doc(hidden)]
pub use rounding::derived;
#[doc(hidden)]
pub use scheme::MAX_ORDER;
pub use scheme::Scheme;
#[doc(hidden)]
pub use shapes::MAX_STAGES;
pub use shapes::SchemeError;
pub use simd::Buffer;
#[doc(hidden)]
pub use stage::{Outline, Stage, State, Update};
#[doc(hidden)]
pub use step::adaptive;
#[doc(hidden)]
pub use step::integrate::Begun;
pub use step::integrate::{Integration, Observer, Solution};
pub use step::interval::Interval;
pub use step::startup::Startup;
pub use step::work::Work;
