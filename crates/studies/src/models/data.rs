//! Domains and formulas in x, checked over the whole domain.

use crate::fault::Result;
use crate::input::yaml::Node;
use crate::text::short;
use imex_formula::{Formula, Input, Program};

pub(super) const AXES: [&str; 3] = ["x", "y", "z"];

pub(super) fn interval(node: &Node) -> Result<[f64; 2]> {
    let [low, high] = node.list()? else { return Err(node.fault("give the two ends of the interval, as in [0, 1]")) };
    let low = low.number()?;
    Ok([
        low,
        high.number_that(|high| (1e-100..1e100).contains(&(high - low)), "the right end must lie beyond the left one")?,
    ])
}

/// The least value of a formula in x, y and z over a box, and where; NaN counts as the least.
///
/// The box is sampled, and then ever smaller boxes around the least sample, so that a touch of zero between two
/// samples is found.
pub(super) fn least(formula: &Formula, domain: &[[f64; 2]]) -> (f64, [f64; 3]) {
    let (mut program, d) = (Program::new([formula]), domain.len());
    let (mut best, mut window) = ((f64::INFINITY, [0.0; 3]), domain.to_vec());
    let mut intervals: usize = if formula.constant().is_some() { 1 } else { [8192, 192, 32][d - 1] };
    for _ in 0..28 {
        let count = (intervals + 1).pow(d as u32);
        let along = |axis: usize| {
            let ([low, high], stride) = (window[axis], (intervals + 1).pow(axis as u32));
            let line = (0..=intervals)
                .flat_map(|k| std::iter::repeat_n(low + (high - low) * k as f64 / intervals as f64, stride));
            line.collect::<Vec<_>>().repeat(count / stride / (intervals + 1))
        };
        let (points, mut values): (Vec<Vec<f64>>, _) = ((0..d).map(along).collect(), vec![0.0; count]);
        program.evaluate(
            count,
            |axis| points.get(axis).map_or(Input::All(0.0), |values| Input::Each(values)),
            &mut values,
        );
        let k = (1..count).fold(0, |least, k| if values[k] < values[least] || values[k].is_nan() { k } else { least });
        if values[k] <= best.0 || values[k].is_nan() {
            best = (values[k], [0, 1, 2].map(|axis| points.get(axis).map_or(0.0, |along| along[k])));
        }
        if best.0.is_nan() {
            return best;
        }
        for (axis, ends) in window.iter_mut().enumerate() {
            let spacing = (ends[1] - ends[0]) / intervals as f64;
            *ends = [(best.1[axis] - spacing).max(domain[axis][0]), (best.1[axis] + spacing).min(domain[axis][1])];
        }
        intervals = 8;
    }
    best
}

pub(super) fn greatest(formula: &Formula, domain: &[[f64; 2]]) -> (f64, [f64; 3]) {
    let (value, point) = least(&(Formula::number(0.0) - formula), domain);
    (-value, point)
}

/// The greatest absolute value, and where.
pub(super) fn magnitude(formula: &Formula, domain: &[[f64; 2]]) -> (f64, [f64; 3]) {
    let (low, high) = (least(formula, domain), greatest(formula, domain));
    if high.0 >= -low.0 { high } else { (-low.0, low.1) }
}

pub(super) fn place(point: [f64; 3], d: usize) -> String {
    (0..d).map(|axis| format!("{} = {}", AXES[axis], short(point[axis]))).collect::<Vec<_>>().join(", ")
}

/// Refuses a formula that is NaN or has a pole anywhere. `what` names it, and `node` is blamed.
pub(super) fn check_finite(formula: &Formula, domain: &[[f64; 2]], what: &str, node: &Node) -> Result<()> {
    let (size, point) = magnitude(formula, domain);
    // Next to a pole the value is huge but finite, and a little further off far smaller.
    let beside = [0, 1, 2].map(|axis| {
        domain.get(axis).map_or(0.0, |[low, high]| {
            point[axis] + 1e-6 * (high - low) * if point[axis] < 0.5 * (low + high) { 1.0 } else { -1.0 }
        })
    });
    if size < 1e100 && !(size > 1e12 && size > 1e6 * formula.value(&beside).abs()) {
        return Ok(());
    }
    Err(node.fault(format!(
        "{what} is not finite at {}; give a formula that is finite on the whole domain",
        place(point, domain.len())
    )))
}

/// The same, and refuses one that reaches zero, to within rounding.
pub(super) fn check_positive(formula: &Formula, domain: &[[f64; 2]], what: &str, node: &Node) -> Result<()> {
    check_finite(formula, domain, what, node)?;
    let (value, point) = least(formula, domain);
    if value > 1e-15 * greatest(formula, domain).0.abs() {
        return Ok(());
    }
    Err(node.fault(format!(
        "{what} is {} at {}; it must be positive everywhere",
        short(value),
        place(point, domain.len())
    )))
}

/// A warning if the data jumps where the periodic interval closes.
pub(super) fn seam_warning(formula: &Formula, domain: [f64; 2], what: &str) -> Option<String> {
    let jump = (formula.value(&[domain[1]]) - formula.value(&[domain[0]])).abs();
    (jump > 1e-8 * magnitude(formula, &[domain]).0).then(|| {
        format!(
            "{what} is not periodic: it jumps by {} where the ends meet, and a jump lowers every order",
            short(jump)
        )
    })
}
