//! Equations that are ill-posed: on their data, or on the solution that a run has reached.
//!
//! On a fixed grid they are a system of ODEs like any other, whose errors converge. So no run would show it.

use super::system::Custom;
use crate::interface::outcome::{Bearing, Warning};
use crate::interface::request::Request;
use imex_input::text::{short, significant};
use imex_system::Runaway;
use std::f64::consts::TAU;

/// About this many values of a state are looked at, at points that are spread evenly.
const SAMPLED_VALUES: usize = 256;

/// Why short waves run away about this state, which holds one unknown after another.
fn objection(model: &Custom, coordinates: &[Vec<f64>], values: &[f64], t: f64, epsilon: f64) -> Option<String> {
    let (count, epsilon) = (coordinates[0].len(), model.laws.working_epsilon(epsilon));
    let longest = Vec::from_iter(model.space.domain.iter().map(|span| TAU / span.length()));
    // An odd stride does not keep to one line of a box.
    let stride = if model.linearised.is_uniform() { count } else { (values.len() / SAMPLED_VALUES) | 1 };
    let (point, runaway) = (0..count).step_by(stride).find_map(|point| {
        let state = Vec::from_iter(values[point..].iter().step_by(count).copied());
        let place = Vec::from_iter(coordinates.iter().map(|along| along[point]));
        Some((point, model.linearised.at(&state, &place, t, epsilon).runaway(&longest)?))
    })?;
    let place = match model.linearised.is_uniform() {
        true => String::new(),
        false => format!(" at x = {} and t = {}", short(coordinates[0][point]), short(t)),
    };
    let cause = match runaway {
        Runaway::Wave { speed, growth } => {
            let speed = short(significant(if speed.abs() < 1e-6 * growth { 0.0 } else { speed }, 3));
            format!("the wave speed {speed} ± {}i is not real", short(significant(growth, 3)))
        }
        Runaway::Diffusion => "a higher derivative acts as a diffusion backwards in time".into(),
    };
    Some(format!(
        "the equations are ill-posed{place}: {cause}, so shorter waves grow ever faster, and an order on one grid says \
         nothing of them; check the signs of the derivatives, and the data"
    ))
}

/// At the least and the greatest ε.
pub(super) fn of_data(model: &Custom, epsilons: &[f64]) -> Option<String> {
    let probes = model.space.probes(model.laws.names.len());
    let at = |&epsilon: &f64| objection(model, &probes, &model.start.values(&probes, epsilon).ok()?, 0.0, epsilon);
    epsilons.last().and_then(at).or_else(|| epsilons.first().and_then(at))
}

pub(super) fn of_solution(
    model: &Custom,
    coordinates: &[Vec<f64>],
    values: &[f64],
    request: &Request,
) -> Option<Warning> {
    let interval = request.level.interval;
    let text = objection(model, coordinates, values, interval.end, request.epsilon)?;
    Some(Warning::new("posedness", interval.steps as f64, text).with(Bearing::Objection))
}
