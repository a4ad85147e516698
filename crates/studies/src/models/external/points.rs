//! How the points of two grids stand to each other, along one axis.

use crate::solution::snapshot::Points;
use imex_schemes::simd::largest;

/// Two runs that compute one grid by different formulas agree to this many roundings.
const ROUNDINGS: f64 = 16.0;

impl Points {
    /// These values in rising order, as a parallel solver may not give them. The longest has this many `digits`.
    pub(super) fn sorted(name: &str, values: &[f64], digits: usize) -> Self {
        let mut places = Vec::from_iter(0..values.len());
        places.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
        // Grids are often built in single precision, or by adding up their spacing.
        let relative = 10f64.powi(1 - digits.min(17) as i32).max(2.0 * f64::from(f32::EPSILON));
        let x = places.iter().map(|&place| values[place]).collect();
        Self { x, rounding: relative * largest(values), places, name: name.into() }
    }
}

/// Whether these are the same values but for an error, as the positions of particles are. A grid has none.
pub(super) fn has_moved(ours: &Points, theirs: &Points) -> bool {
    let rounding = ROUNDINGS * f64::EPSILON * largest(&ours.x);
    ours.x.len() == theirs.x.len() && ours.x.iter().zip(&theirs.x).any(|(a, b)| (a - b).abs() > rounding)
}

/// How far apart two points may be and still be the same one.
fn tolerance(grids: &[&Points]) -> f64 {
    let gaps = grids.iter().flat_map(|points| points.x.windows(2)).map(|pair| (pair[1] - pair[0]).abs());
    let least_gap = gaps.filter(|&gap| gap > 0.0).fold(f64::INFINITY, f64::min);
    grids.iter().map(|points| points.rounding).sum::<f64>().min(0.25 * least_gap)
}

pub(super) fn is_even(points: &Points) -> bool {
    let (x, tolerance) = (&points.x, tolerance(&[points]));
    let spacing = (x[x.len() - 1] - x[0]) / (x.len() - 1) as f64;
    x.iter().enumerate().all(|(i, point)| (point - (x[0] + i as f64 * spacing)).abs() <= tolerance)
}

/// Where each coarse point stands among the fine ones, if all do.
pub(super) fn nested(coarse: &Points, fine: &Points) -> Option<Vec<usize>> {
    let tolerance = tolerance(&[coarse, fine]);
    if coarse.x.len() == fine.x.len() {
        return coarse
            .x
            .iter()
            .zip(&fine.x)
            .all(|(a, b)| (a - b).abs() <= tolerance)
            .then(|| (0..fine.x.len()).collect());
    }
    let place = |&x: &f64| {
        let at = fine.x.partition_point(|&point| point < x - tolerance);
        let matches = |at: usize| fine.x.get(at).is_some_and(|point| (point - x).abs() <= tolerance);
        (matches(at) && !matches(at + 1)).then_some(at)
    };
    coarse.x.iter().map(place).collect()
}

/// Whether both grids are even, and the fine cells fill the coarse ones, with each x at `position` in its cell:
/// 0 is the left end, and 1 the right.
pub(super) fn cells_fit(coarse: &Points, fine: &Points, position: f64) -> bool {
    let ([n, m], tolerance) = ([coarse.x.len(), fine.x.len()], tolerance(&[coarse, fine]));
    let ends = |x: &[f64]| {
        let spacing = (x[x.len() - 1] - x[0]) / (x.len() - 1) as f64;
        [x[0] - position * spacing, x[x.len() - 1] + (1.0 - position) * spacing]
    };
    let same_ends = ends(&coarse.x).iter().zip(ends(&fine.x)).all(|(a, b)| (a - b).abs() <= tolerance);
    m.is_multiple_of(n) && is_even(coarse) && is_even(fine) && same_ends
}

/// Whether the fine points reach as far as the coarse ones, and less than a coarse gap further.
pub(super) fn covers(fine: &[f64], coarse: &[f64]) -> bool {
    let [last, end] = [fine.len() - 1, coarse.len() - 1];
    let near_left = (2.0 * coarse[0] - coarse[1]..=coarse[0] + 0.5 * (fine[1] - fine[0])).contains(&fine[0]);
    near_left
        && (coarse[end] - 0.5 * (fine[last] - fine[last - 1])..=2.0 * coarse[end] - coarse[end - 1])
            .contains(&fine[last])
}

/// Whether the fine points go on for over two coarse gaps, as the numbers of rows do.
pub(super) fn outruns(fine: &[f64], coarse: &[f64]) -> bool {
    let [.., before, last] = *coarse else { return false };
    fine[fine.len() - 1] - last > 2.0 * (last - before).max((last - coarse[0]) / coarse.len() as f64)
}

/// Whether these are two refinements of a grid. A field would differ between the two by its error.
pub(super) fn is_one_grid(coarse: &Points, fine: &Points) -> bool {
    let same_ends = [[0, 0], [coarse.x.len() - 1, fine.x.len() - 1]]
        .iter()
        .all(|&[i, j]| (coarse.x[i] - fine.x[j]).abs() <= tolerance(&[coarse, fine]));
    nested(coarse, fine).is_some() || cells_fit(coarse, fine, 0.5) || (same_ends && is_even(coarse) && is_even(fine))
}

/// The length that each point of an uneven grid stands for, over the mean spacing. Points that coincide share theirs.
pub(super) fn weights(points: &Points, fine: &Points) -> Vec<f64> {
    let groups = Vec::from_iter(points.x.chunk_by(|a, b| a == b));
    let (last, x) = (groups.len() - 1, |group: usize| groups[group][0]);
    // The trapezoidal rule. A finer grid that reaches further out shows that the interval goes on, twice as far.
    let mut lengths = Vec::from_iter((0..=last).map(|i| 0.5 * (x((i + 1).min(last)) - x(i.saturating_sub(1)))));
    lengths[0] += 2.0 * (x(0) - fine.x[0]).max(0.0);
    lengths[last] += 2.0 * (fine.x[fine.x.len() - 1] - x(last)).max(0.0);
    let spacing = (x(last) - x(0)) / (points.x.len() - 1) as f64;
    let shares = |(group, length): (&&[f64], f64)| vec![length / spacing / group.len() as f64; group.len()];
    groups.iter().zip(lengths).flat_map(shares).collect()
}
