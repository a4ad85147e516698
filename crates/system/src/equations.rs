//! The formulas of a system, and the values of their variables.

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

    pub(crate) fn unknowns(&self) -> usize {
        self.flux.len()
    }
}

/// The formula variables at all points, from a state that holds one unknown after another.
pub(crate) fn inputs<'a>(state: &'a [f64], x: &'a [f64], t: f64) -> impl Fn(usize) -> Input<'a> {
    move |index| match state.chunks_exact(x.len()).chain([x]).nth(index) {
        Some(values) => Input::Each(values),
        None => Input::All(t),
    }
}

/// The formula variables at one point.
pub(crate) fn variables_at(state: &[f64], x: &[f64], point: usize, t: f64) -> Vec<f64> {
    state.iter().skip(point).step_by(x.len()).copied().chain([x[point], t]).collect()
}
