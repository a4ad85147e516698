//! The inequalities that make a pair fit for use: stability on the imaginary axis, nodes in [0, 1] and small entries.
//!
//! Stability is sampled here, to steer the search. The pair that it finds is checked without samples.

use crate::graph::{Output, Vector};
use crate::shape::Kind;
use crate::unknowns::{DIAGONAL, Pair, factorial};
use imex_schemes::Part;
use std::ops::Range;

/// The explicit half is stable for imaginary λ·Δt up to this.
pub(crate) const IMAGINARY_INTERVAL: f64 = 1.5;
/// Every bound is moved inwards by this, since a penalty is always exceeded a little.
pub(crate) const MARGIN: f64 = 1e-4;
/// The limit of an entry, and of the factor by which a stage magnifies a stiff mode.
const LARGEST: f64 = 1.5;
/// With a smaller diagonal a stage would hardly be implicit.
const LEAST_DIAGONAL: f64 = 0.05;

/// The heights y at which |R(iy)| is sampled.
struct Samples {
    heights: Vec<f64>,
    /// |R|² − 1 vanishes as y²ᵐ at 0. It is multiplied by 1 + (scale/y)²ᵐ, so that its sign counts there too.
    scale: f64,
    /// It covers the rise of a peak between two samples.
    margin: f64,
}

/// What must be at most zero.
pub(crate) fn bounds(pair: &Pair) -> Vec<Output> {
    let (stages, recorder) = (pair.shape.stages, pair.recorder);
    let mut outputs = Vec::new();
    let mut between = |vector: Vector, entries: Range<usize>, low: f64, high: f64| {
        let ones = vector.power(0);
        for excess in [(vector * -1.0).plus(low + MARGIN, ones), vector.plus(MARGIN - high, ones)] {
            outputs.extend(entries.clone().map(|stage| excess.output(stage)));
        }
    };
    let diagonal = recorder.gather(&vec![DIAGONAL; stages]);
    between(diagonal, 0..1, LEAST_DIAGONAL, 1.0);
    between(pair.nodes, 1..stages - 1, 0.0, 1.0);
    match pair.shape.kind {
        Kind::A => between(pair.ones.under(Part::Implicit), 0..stages - 1, 0.0, 1.0),
        Kind::Ck => between(pair.stiff_limit(), 1..stages - 1, -LARGEST, LARGEST),
        Kind::Ars => {}
    }
    for (i, row) in pair.unknowns.matrices.iter().flat_map(|rows| rows.iter().enumerate()) {
        between(recorder.gather(row), 0..i, -LARGEST, LARGEST);
    }
    [outputs, of_explicit_half(pair), of_implicit_half(pair, diagonal)].concat()
}

fn of_explicit_half(pair: &Pair) -> Vec<Output> {
    let heights = (0..=24).map(|k| IMAGINARY_INTERVAL * f64::from(k) / 24.0).collect();
    let samples = Samples { heights, scale: IMAGINARY_INTERVAL, margin: MARGIN };
    growth(pair, &taylor_series(pair, Part::Explicit, pair.shape.stages), &[pair.ones], &samples)
}

/// R = P/Q with Q = (1 − γz)^poles, and P is of lower degree since R(∞) = 0.
fn of_implicit_half<'a>(pair: &Pair<'a>, diagonal: Vector<'a>) -> Vec<Output> {
    let poles = pair.shape.poles();
    let binomial = |k: usize| factorial(poles) / (factorial(k) * factorial(poles - k));
    let below = Vec::from_iter((0..=poles).map(|k| (diagonal * -1.0).power(k) * binomial(k)));
    let series = taylor_series(pair, Part::Implicit, poles - 1);
    let above = Vec::from_iter((0..poles).map(|k| (1..=k).fold(series[k], |sum, j| sum + series[k - j] * below[j])));
    // They reach 47, which is several times 1/γ.
    let heights = [0.0].into_iter().chain(std::iter::successors(Some(0.75), |y| Some(y * 1.06)).take(72)).collect();
    growth(pair, &above, &below, &Samples { heights, scale: 3.0, margin: 2e-3 })
}

/// The stability function up to this degree. It is taken to be exact up to the order, as it will be.
fn taylor_series<'a>(pair: &Pair<'a>, part: Part, degree: usize) -> Vec<Vector<'a>> {
    let chains = std::iter::successors(Some(pair.ones), |chain| Some(chain.under(part)));
    let coefficient = |(k, chain): (usize, Vector<'a>)| match k <= pair.shape.order {
        true => pair.ones * factorial(k).recip(),
        false => pair.weights[part as usize].dot(chain),
    };
    [pair.ones].into_iter().chain((1..=degree).zip(chains).map(coefficient)).collect()
}

/// |R(iy)|² − 1 at the samples, for R = above/below.
fn growth<'a>(pair: &Pair<'a>, above: &[Vector<'a>], below: &[Vector<'a>], samples: &Samples) -> Vec<Output> {
    let (zero, lowest) = (pair.recorder.constant(0.0), pair.shape.order / 2 + 1);
    // The coefficient of y²ʲ in |p(iy)|².
    let of_square = |p: &[Vector<'a>], j: usize| {
        let pairs = (0..=2 * j).filter_map(|i| Some((i, *p.get(i)?, *p.get(2 * j - i)?)));
        pairs.fold(zero, |sum, (i, a, b)| sum.plus(if (i + j).is_multiple_of(2) { 1.0 } else { -1.0 }, a * b))
    };
    let size = Vec::from_iter((0..below.len()).map(|j| of_square(below, j)));
    let excess =
        Vec::from_iter((lowest..above.len().max(below.len())).map(|j| of_square(above, j) - of_square(below, j)));
    let at = |polynomial: &[Vector<'a>], y: f64| polynomial.iter().rev().fold(zero, |sum, &term| term.plus(y * y, sum));
    let raised = |y: f64| (0..lowest).fold(1.0, |product, _| product * y * y);
    let growth_at = |&y: &f64| at(&excess, y) / at(&size, y) * (raised(y) + raised(samples.scale));
    samples.heights.iter().map(growth_at).map(|growth| growth.plus(samples.margin, pair.ones).output(0)).collect()
}
