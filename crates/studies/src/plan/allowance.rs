//! How much work a case may take beyond the runs that its study lists.

use super::run::Run;
use crate::definition::case::Case;
use crate::plan::schedule;

/// As a multiple of the case's own runs. It lets two or three tracks go about four levels beyond a short list of values.
const USUAL_BUDGET: f64 = 20.0;
/// About the nanoseconds that a built-in model may use by default, however small its own runs are.
const ALWAYS_AFFORDABLE: f64 = 2e9;

/// The cost of the runs that the case lists. It hardly depends on the parameter.
pub(crate) fn own_cost(case: &Case) -> f64 {
    schedule::at_epsilon(case, case.epsilons.values[0]).map(|run| Run::cost(&run)).sum::<f64>()
        * case.epsilons.values.len() as f64
}

pub(crate) fn of(case: &Case) -> f64 {
    match case.budget {
        Some(multiple) => multiple * own_cost(case),
        None => (USUAL_BUDGET * own_cost(case)).max(if case.traits.has_known_size { ALWAYS_AFFORDABLE } else { 0.0 }),
    }
}
