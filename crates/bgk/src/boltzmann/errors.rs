//! How well a velocity grid and its angles suit the gain term of a distribution.

use super::gain::{Gain, Transforms};
use crate::Gas;
use imex_formula::Formula;

/// What may be too small.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Limit {
    /// The half-width of the grid.
    Width,
    /// The number of its points.
    Points,
    /// The number of angles.
    Angles,
}

/// Formulas like that of [`Kinetic::tabulated`](crate::Kinetic::tabulated), each with a point of space.
type Distributions<'a> = &'a [(Formula, [f64; 3])];

/// Q⁺ of each.
fn gains(gas: &Gas, distributions: Distributions, epsilon: f64) -> Vec<Vec<f64>> {
    let (gain, mut gains) = (Gain::new(gas), Vec::new());
    let mut transforms = Transforms::new(&gain);
    for (f, point) in distributions {
        gas.samples(f, &[*point], epsilon, |_, sample| {
            let [nothing, mut out] = [0; 2].map(|_| vec![0.0; sample.values.len()]);
            gain.excess(&sample.values, &nothing, &mut transforms, [1.0, 0.0], &mut out);
            gains.push(out);
        });
    }
    gains
}

/// The most by which Q⁺ of a distribution changes when a limit is raised, relative to its L¹ norm.
pub fn error(gas: &Gas, limit: Limit, distributions: Distributions, epsilon: f64) -> f64 {
    // A few angles show the other two errors as well as many.
    let gas = &Gas { angles: if limit == Limit::Angles { gas.angles } else { gas.angles.min(8) }, ..gas.clone() };
    let (n, mut better) = (gas.velocity_points, gas.clone());
    // Point i of the grid is point first + stride·i of the better one.
    let (first, stride) = match limit {
        Limit::Width => (n.div_ceil(4), 1),
        Limit::Points => (1, 3),
        Limit::Angles => (0, 1),
    };
    let m = 2 * first + stride * (n - 1) + 1;
    (better.velocity_points, better.max_velocity) = (m, gas.max_velocity * m as f64 / (stride * n) as f64);
    better.angles *= if limit == Limit::Angles { 2 } else { 1 };
    let compare = |(ours, theirs): (Vec<f64>, Vec<f64>)| {
        let theirs = (0..n * n).map(|place| theirs[(first + stride * (place / n)) * m + first + stride * (place % n)]);
        let distance: f64 = ours.iter().zip(theirs).map(|(ours, theirs)| (ours - theirs).abs()).sum();
        distance / ours.iter().map(|value| value.abs()).sum::<f64>()
    };
    gains(gas, distributions, epsilon)
        .into_iter()
        .zip(gains(&better, distributions, epsilon))
        .map(compare)
        .fold(0.0, f64::max)
}
