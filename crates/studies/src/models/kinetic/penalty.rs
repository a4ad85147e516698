//! Whether a scheme damps the modes of the penalised Boltzmann operator. Slow growth may not show in a study's runs.

use crate::interface::request::Request;
use imex_bgk::{Collision, Gas};
use imex_schemes::amplification;

/// The modes decay at rates from 1/4 to 1 times ρ/ε. This many intervals of that range are tried.
const INTERVALS: usize = 60;
/// From this Δt/ε on, a mode that decays as it should keeps far less than [`UNDAMPED`] in a step.
const STIFF: f64 = 10.0;
const UNDAMPED: f64 = 0.999;

/// For a gas of density 1 at the request's ε and step.
pub(super) fn warning(gas: &Gas, request: &Request) -> Option<String> {
    let (scheme, stiffness) = (request.scheme?, request.level.interval.dt().0 / request.epsilon);
    if gas.collision != Collision::Boltzmann || !(STIFF..f64::INFINITY).contains(&stiffness) {
        return None;
    }
    let factor = |k: usize| {
        let rate = 0.25 + 0.75 * k as f64 / INTERVALS as f64;
        amplification(scheme, (stiffness * (gas.penalty - rate)).into(), (-stiffness * gas.penalty).into())
    };
    ((0..=INTERVALS).map(factor).fold(0.0, f64::max) > UNDAMPED).then(|| {
        format!(
            "with `penalty: {}`, {} does not damp every mode of the Boltzmann operator at the least ε, so longer runs may be \
             unstable even if these are not; try another `penalty`, or with `penalty: 1` take BDF2, or `{{family: delta, \
             order: 3, delta: 1/2}}` for order 3",
            gas.penalty,
            scheme.name()
        )
    })
}
