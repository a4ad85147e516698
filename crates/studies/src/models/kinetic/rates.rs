//! The rates at which a gas relaxes: its collision frequency over the Knudsen number.

use super::data::{Data, primitive, survey_points};
use imex_bgk::{Collision, Gas};
use num_complex::Complex64;

/// The frequency is taken at no more than this many points.
const MOST_POINTS: usize = 64;

/// Points of the domain, each with the collision frequency of the data there.
pub(super) fn frequencies(gas: &Gas, data: &Data, epsilon: f64) -> Vec<([f64; 3], f64)> {
    let f = data.formula(gas);
    let all = survey_points(gas, &f);
    let points = Vec::from_iter(all.iter().copied().step_by((all.len() / MOST_POINTS) | 1));
    let mut frequencies = Vec::new();
    gas.samples(&f, &points, epsilon, |_, sample| {
        let state = primitive(&sample);
        let is_boltzmann = gas.collision == Collision::Boltzmann;
        frequencies.push(if is_boltzmann {
            state[0]
        } else {
            gas.frequency.value(&[state[0], state[state.len() - 1]])
        });
    });
    points.into_iter().zip(frequencies).collect()
}

pub(super) fn at(gas: &Gas, frequencies: &[([f64; 3], f64)], epsilon: f64) -> Vec<Complex64> {
    // The stress and the heat flux have rates of their own.
    let factors = match gas.collision {
        Collision::EsBgk(prandtl) => [1.0, 1.0 / prandtl],
        Collision::Shakhov(prandtl) => [prandtl, 1.0],
        _ => [1.0; 2],
    };
    let rate = |&([x, y, z], frequency): &([f64; 3], f64)| frequency / gas.knudsen.value(&[x, y, z, epsilon]);
    frequencies.iter().map(rate).flat_map(|rate| factors.map(|factor| (-factor * rate).into())).collect()
}
