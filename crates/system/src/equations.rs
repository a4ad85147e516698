//! The formulas of a system, and the values of their variables.

use crate::coupling::islands;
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

    /// The systems that these terms do not couple, each with its unknowns. The other terms are left out.
    pub(crate) fn islands(&self, with_relaxation: bool) -> Vec<(Vec<usize>, Self)> {
        let n = self.unknowns();
        let depends =
            |i: usize, j: usize| self.flux[i].depends_on(j) || (with_relaxation && self.relaxation[i].depends_on(j));
        let island = |members: Vec<usize>| {
            let own = |terms: &[Formula]| members.iter().map(|&k| renumbered(&terms[k], n, &members)).collect();
            let none = vec![Formula::number(0.0); members.len()];
            let equations =
                Self::new(own(&self.flux), none.clone(), if with_relaxation { own(&self.relaxation) } else { none });
            (members, equations)
        };
        islands(n, depends).into_iter().map(island).collect()
    }
}

/// A formula in n unknowns, x and t, for a system that has only these `members` as its unknowns.
pub(crate) fn renumbered(formula: &Formula, n: usize, members: &[usize]) -> Formula {
    let order = Vec::from_iter(members.iter().copied().chain([n, n + 1]));
    formula.renumbered(|variable| order.iter().position(|&other| other == variable))
}

/// The fields of these members, from a state on this many points.
pub(crate) fn fields_of(state: &[f64], points: usize, members: &[usize]) -> Vec<f64> {
    members.iter().flat_map(|k| &state[k * points..][..points]).copied().collect()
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
