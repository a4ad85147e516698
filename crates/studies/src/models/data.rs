//! Formulas in x, y and z, checked over the whole domain.

use crate::interface::variables::{AXES, X};
use imex_formula::{Expression, Input, Program};
use imex_input::text::short;
use imex_input::yaml::Node;
use imex_input::{Result, Span};

/// A point in a box of one to three axes.
#[derive(Clone, Copy)]
pub(super) struct Position {
    /// 0 along an axis that the box lacks.
    pub(super) coordinates: [f64; 3],
    axes: usize,
}

impl Position {
    pub(super) fn new(coordinates: [f64; 3], axes: usize) -> Self {
        Self { coordinates, axes }
    }
}

impl std::fmt::Display for Position {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let named =
            AXES.iter().zip(self.coordinates).take(self.axes).map(|(axis, at)| format!("{axis} = {}", short(at)));
        formatter.write_str(&named.collect::<Vec<_>>().join(", "))
    }
}

/// A least or a greatest value, and where it is taken.
#[derive(Clone, Copy)]
pub(super) struct Extremum {
    pub(super) value: f64,
    pub(super) at: Position,
}

/// The least value of a formula in x, y and z over a box; NaN counts as the least.
///
/// The box is sampled, and then ever smaller boxes around the least sample, so that a touch of zero between two
/// samples is found.
pub(super) fn least(formula: &Expression, domain: &[Span]) -> Extremum {
    let (mut program, d) = (Program::new([&formula.in_order(&AXES)]), domain.len());
    let mut best = Extremum { value: f64::INFINITY, at: Position { coordinates: [0.0; 3], axes: d } };
    let mut window = domain.to_vec();
    let mut intervals: usize = if formula.constant().is_some() { 1 } else { [8192, 192, 32][d - 1] };
    for _ in 0..28 {
        let count = (intervals + 1).pow(d as u32);
        let along = |axis: usize| {
            let (Span { low, high }, stride) = (window[axis], (intervals + 1).pow(axis as u32));
            let mut line = vec![0.0; (intervals + 1) * stride];
            for (k, same) in line.chunks_mut(stride).enumerate() {
                same.fill(low + (high - low) * k as f64 / intervals as f64);
            }
            line.repeat(count / line.len())
        };
        let (points, values): (Vec<Vec<f64>>, _) = ((0..d).map(along).collect(), &mut vec![0.0; count][..]);
        program.evaluate(count, |axis| points.get(axis).map_or(Input::All(0.0), |values| Input::Each(values)), values);
        let k = (1..count).fold(0, |least, k| if values[k] < values[least] || values[k].is_nan() { k } else { least });
        if values[k] <= best.value || values[k].is_nan() {
            best.value = values[k];
            best.at.coordinates = [0, 1, 2].map(|axis| points.get(axis).map_or(0.0, |along| along[k]));
        }
        if best.value.is_nan() {
            return best;
        }
        for ((span, whole), at) in window.iter_mut().zip(domain).zip(best.at.coordinates) {
            let spacing = span.length() / intervals as f64;
            *span = Span { low: (at - spacing).max(whole.low), high: (at + spacing).min(whole.high) };
        }
        intervals = 8;
    }
    best
}

pub(super) fn greatest(formula: &Expression, domain: &[Span]) -> Extremum {
    let Extremum { value, at } = least(&(Expression::number(0.0) - formula), domain);
    Extremum { value: -value, at }
}

/// The greatest absolute value.
pub(super) fn magnitude(formula: &Expression, domain: &[Span]) -> Extremum {
    let (low, high) = (least(formula, domain), greatest(formula, domain));
    if high.value >= -low.value { high } else { Extremum { value: -low.value, ..low } }
}

/// Refuses a formula that is NaN or has a pole anywhere. `what` names it, and `node` is blamed.
pub(super) fn check_finite(formula: &Expression, domain: &[Span], what: &str, node: &Node) -> Result<()> {
    let Extremum { value: size, at } = magnitude(formula, domain);
    // Next to a pole the value is huge but finite, and a little further off far smaller.
    let beside = [0, 1, 2].map(|axis| {
        domain.get(axis).map_or(0.0, |Span { low, high }| {
            at.coordinates[axis]
                + 1e-6 * (high - low) * if at.coordinates[axis] < 0.5 * (low + high) { 1.0 } else { -1.0 }
        })
    });
    if size < 1e100 && !(size > 1e12 && size > 1e6 * formula.in_order(&AXES).value(&beside).abs()) {
        return Ok(());
    }
    Err(node.fault(format!("{what} is not finite at {at}; give a formula that is finite on the whole domain")))
}

/// The same, and refuses one that reaches zero, to within rounding.
pub(super) fn check_positive(formula: &Expression, domain: &[Span], what: &str, node: &Node) -> Result<()> {
    check_finite(formula, domain, what, node)?;
    let Extremum { value, at } = least(formula, domain);
    if value > 1e-15 * greatest(formula, domain).value.abs() {
        return Ok(());
    }
    Err(node.fault(format!("{what} is {} at {at}; it must be positive everywhere", short(value))))
}

/// Whether a formula in x has the same value at both ends of the interval.
pub(super) fn is_periodic(formula: &Expression, domain: Span) -> bool {
    let jump = (formula.value(&[(X, domain.high)]) - formula.value(&[(X, domain.low)])).abs();
    jump <= 1e-8 * magnitude(formula, &[domain]).value
}

/// Enough points to integrate the square of a Fourier series exactly, and to find its largest value closely.
pub(super) fn sample_points(modes: usize) -> usize {
    (6 * modes).next_power_of_two().max(256)
}
