//! IMEX Runge-Kutta and multistep schemes for y′ = F(y) + Q(y)/ε: coefficients as data, the two
//! steppers, and the analysis of a scheme.
//!
//! Implement [`Problem`], pick a [`Scheme`] and run an [`Integration`].

mod analysis;
mod bdf;
mod decay;
mod problem;
mod real;
mod scheme;
#[doc(hidden)]
pub mod simd;
mod step;

pub use analysis::multiplier::{Multiplier, multipliers};
pub use analysis::properties::{Analysis, TableauType};
pub use analysis::stability::{amplification, stable_step};
#[doc(hidden)]
pub use decay::Decay;
#[doc(hidden)]
pub use problem::InPasses;
pub use problem::{Failure, Problem};
pub use qd::Quad;
pub use real::Real;
pub use scheme::{Method, Scheme, SchemeError, Tableau};
pub use simd::Buffer;
#[doc(hidden)]
pub use step::adaptive;
pub use step::integrate::{Integration, Interval, Observer, Solution, Work};
#[doc(hidden)]
pub use step::stage::{Stage, State, Update};
pub use step::startup::Startup;
