//! The rates of a custom model: the eigenvalues of its implicit part, for the longest wave, about a few points of a state.

use super::snapshots;
use super::system::Custom;
use crate::interface::model::Later;
use crate::solution::field::flat;
use num_complex::Complex64;
use std::f64::consts::TAU;

/// About this many values of a state are looked at, at no more than this many points.
const SAMPLED_VALUES: usize = 128;
const MOST_POINTS: usize = 16;
/// Rounding moves a double zero eigenvalue by 1e-8 of its matrix, so a rate counts from this share on.
const ABOVE_ROUNDING: f64 = 1e-7;

/// At each point they are sorted by size, and those that are only rounding are 0.
pub(super) fn rates(model: &Custom, epsilon: f64, later: Option<Later>) -> Vec<Complex64> {
    let fields = model.laws.names.len();
    let all = match later {
        Some(later) => snapshots::coordinates(&model.space.mesh(&later.resolution, model.speed.value)),
        None => model.space.probes(fields),
    };
    // An odd stride does not keep to one line of a box.
    let stride = (all[0].len() / (SAMPLED_VALUES / fields).clamp(1, MOST_POINTS)) | 1;
    let picked = |values: &[f64]| Vec::from_iter(values.iter().copied().step_by(stride));
    let coordinates = Vec::from_iter(all.iter().map(|along| picked(along)));
    let values = match later {
        Some(later) => later.solution.fields.iter().flat_map(|field| picked(&flat(&field.values))).collect(),
        None => model.start.for_rates(&coordinates, epsilon),
    };
    let longest = [0, 1].map(|axis| model.space.domain.get(axis).map_or(0.0, |span| TAU / span.length()));
    let count = coordinates[0].len();
    let at_point = |point: usize| {
        let state = Vec::from_iter(values[point..].iter().step_by(count).copied());
        let place = Vec::from_iter(coordinates.iter().map(|along| along[point]));
        let modes = model.implicit.at(&state, &place, later.map_or(0.0, |later| later.t), epsilon).modes(longest);
        let mut rates =
            Vec::from_iter(modes.into_iter().map(|(rate, size)| rate * f64::from(rate.norm() > ABOVE_ROUNDING * size)));
        rates.resize(fields, Complex64::ZERO);
        rates.sort_by(|a, b| a.norm().total_cmp(&b.norm()));
        rates
    };
    (0..count).filter(|_| values.len() == count * fields).flat_map(at_point).collect()
}
