//! The waves of the states that the boundary imposes, which the speed of the splitting must cover too.

use super::system::Custom;
use crate::interface::variables::{EPSILON, TIME, X};
use imex_formula::{Direction, Expression, Formula};
use imex_schemes::simd::largest;
use imex_system::fastest_speed;

/// The intervals into which the time is cut. A run that meets a faster wave between them sees it come in.
const TIMES: usize = 256;
/// The most rounds in the search for an imposed state. A mirror takes two.
const ROUNDS: usize = 100;
/// The mean of a state and of its image has become their fixed point if it changes by under this share.
const SETTLED: f64 = 1e-12;

/// The state that the `outside` formulas leave as it is, found from the one in the first `variables`; `None` if there is none.
///
/// They may be written in the state inside, as the mirror image 2·g(t) − u is, which imposes g(t).
fn imposed(outside: &[Formula], mut variables: Vec<f64>) -> Option<Vec<f64>> {
    let count = outside.len();
    for _ in 0..ROUNDS {
        let next = |(k, formula): (usize, &Formula)| match formula.depends_on(k) {
            true => 0.5 * (variables[k] + formula.value(&variables)),
            false => formula.value(&variables),
        };
        let state = Vec::from_iter(outside.iter().enumerate().map(next));
        if state.iter().zip(&variables).all(|(new, old)| (new - old).abs() <= SETTLED * largest(&state)) {
            return Some(state);
        }
        variables[..count].copy_from_slice(&state);
    }
    None
}

/// The fastest wave that an end imposes up to this time; 0 if none does.
pub(super) fn fastest(model: &Custom, epsilon: f64, end: f64) -> f64 {
    let (laws, mut fastest) = (&model.laws, 0.0_f64);
    let Some(outside) = model.space.outside() else { return fastest };
    let order = Vec::from_iter(laws.names.iter().map(String::as_str).chain([X, TIME]));
    let working = laws.working_epsilon(epsilon);
    let waves = laws.waves(Direction::X, 1, working);
    for (state, x) in outside.iter().zip(model.space.domain[0].ends()) {
        let is_outflow = state.iter().zip(&laws.names).all(|(formula, name)| *formula == Expression::variable(name));
        let Some(inside) = model.start.values(&[vec![x]], epsilon).ok().filter(|_| !is_outflow) else { continue };
        let formulas = Vec::from_iter(state.iter().map(|formula| formula.at(&[(EPSILON, working)]).in_order(&order)));
        let varies = !model.linearised.is_uniform() && state.iter().any(|formula| formula.depends_on(TIME));
        for t in (0..=if varies { TIMES } else { 0 }).map(|k| end * k as f64 / TIMES as f64) {
            let state = imposed(&formulas, [&inside[..], &[x, t]].concat());
            fastest = fastest.max(state.and_then(|state| fastest_speed(&waves, &state, &[x], t)).unwrap_or(0.0));
        }
    }
    fastest
}
