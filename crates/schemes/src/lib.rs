//! IMEX Runge-Kutta and multistep schemes for y′ = F(y) + Q(y)/ε: coefficients as data, the two
//! steppers, and the analysis of a scheme.
//!
//! Implement [`Problem`], pick a [`Scheme`] and run an [`Integration`].

mod analysis;
mod bdf;
mod conditions;
mod decay;
#[doc(hidden)]
pub mod dense;
#[doc(hidden)]
pub mod least_squares;
mod method;
mod problem;
mod real;
mod scheme;
#[doc(hidden)]
pub mod simd;
mod stage;
mod step;

pub use analysis::multiplier::{Multiplier, multipliers};
pub use analysis::properties::{Analysis, TableauType};
pub use analysis::stability::{amplification, stable_step};
#[doc(hidden)]
pub use analysis::{fast_mode::FastMode, uniform};
#[doc(hidden)]
pub use decay::Decay;
#[doc(hidden)]
pub use method::Part;
pub use method::{Method, Tableau};
#[doc(hidden)]
pub use problem::InPasses;
pub use problem::{Failure, Problem};
pub use qd::Quad;
pub use real::Real;
#[doc(hidden)]
pub use scheme::{MAX_ORDER, MAX_STAGES};
pub use scheme::{Scheme, SchemeError};
pub use simd::Buffer;
#[doc(hidden)]
pub use stage::{Outline, Stage, State, Update};
#[doc(hidden)]
pub use step::adaptive;
pub use step::integrate::{Integration, Observer, Solution};
pub use step::interval::Interval;
pub use step::startup::Startup;
pub use step::work::Work;
