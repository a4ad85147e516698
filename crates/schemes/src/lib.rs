//! IMEX Runge-Kutta, multistep and general linear methods for y′ = F(y) + Q(y)/ε: coefficients as data, the
//! stepper, and the analysis of a scheme.
//!
//! Implement [`Problem`], pick a [`Scheme`] and run an [`Integration`].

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
pub use step::integrate::{Integration, Observer, Solution};
pub use step::interval::Interval;
pub use step::startup::Startup;
pub use step::work::Work;
