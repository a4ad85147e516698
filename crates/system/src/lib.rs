//! Balance laws typed in as formulas: Uₜ + flux(U)ₓ = source(U) + relaxation(U)/ε on a periodic interval.
//!
//! The unknowns are point values, so that the implicit solve is a small Newton iteration at each point.

mod branch;
mod dense;
mod newton;
mod relaxation;
mod solver;
mod speeds;
mod transport;

pub use solver::{Space, System};
#[doc(hidden)]
pub use speeds::SpeedWatch;
pub use speeds::{fastest_speed, subcharacteristic_breach};

use imex_formula::{Formula, Input};

/// The formulas, one for each of the n unknowns. Their variables are the unknowns, then x, then t.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Equations {
    /// Differentiated in x, explicitly.
    pub flux: Vec<Formula>,
    /// Explicit.
    pub source: Vec<Formula>,
    /// Divided by ε, and implicit.
    pub relaxation: Vec<Formula>,
}

impl Equations {
    /// Equations from three lists of the same length.
    pub fn new(flux: Vec<Formula>, source: Vec<Formula>, relaxation: Vec<Formula>) -> Self {
        Self { flux, source, relaxation }
    }

    fn unknowns(&self) -> usize {
        self.flux.len()
    }
}

/// The formula variables at all points, from a state that holds one unknown after another.
fn inputs<'a>(state: &'a [f64], x: &'a [f64], t: f64) -> impl Fn(usize) -> Input<'a> {
    move |index| match state.chunks_exact(x.len()).chain([x]).nth(index) {
        Some(values) => Input::Each(values),
        None => Input::All(t),
    }
}

/// The formula variables at one point.
fn variables_at(state: &[f64], x: &[f64], point: usize, t: f64) -> Vec<f64> {
    state.iter().skip(point).step_by(x.len()).copied().chain([x[point], t]).collect()
}
