//! Data that is not periodic, or that the grid does not resolve. An order may then hold for the discrete system, and say
//! nothing of the equations.

use crate::interface::level::Resolution;
use crate::interface::model::PeriodicData;
use crate::interface::variables::AXES;
use imex_formula::{Expression, Input, Program};
use imex_input::Span;
use imex_input::text::{short, significant};
use imex_spectral::Basis;

/// A jump over this share of a formula's size is no rounding.
const JUMP: f64 = 1e-8;
/// Data is unresolved if the waves that the grid holds miss it by this share of its range.
const UNRESOLVED: f64 = 1e-3;
/// A shift by this share of a coordinate changes every rounding, and a formula that any grid resolves by far under [`JUMP`].
const NUDGE: f64 = 1e-12;
/// The largest rounding on a line may be this many times the one that the shift has shown.
const NOISE_MARGIN: f64 = 10.0;
/// A grid with more modes is checked as if it had this many.
const MOST_MODES: usize = 1 << 14;
/// Where the lines along one axis of a box lie on the other two, as shares of their lengths.
const LINES: [[f64; 2]; 5] = [[0.5, 0.5], [0.137, 0.619], [0.382, 0.271], [0.691, 0.854], [0.913, 0.073]];

/// A formula's values along one axis, at equal distances from end to end.
struct Line {
    axis: usize,
    values: Vec<f64>,
    /// The size of their rounding. Where terms cancel, as on an equilibrium, that is all that is left.
    noise: f64,
}

fn lines(formula: &Expression, domain: &[Span], intervals: impl Fn(usize) -> usize) -> Vec<Line> {
    let mut program = Program::new([&formula.in_order(&AXES)]);
    let mut lines = Vec::new();
    for axis in (0..domain.len()).filter(|&axis| formula.depends_on(AXES[axis])) {
        let (span, count) = (domain[axis], intervals(axis));
        let nudge = NUDGE * span.low.abs().max(span.high.abs());
        for shares in &LINES[..if domain.len() > 1 { LINES.len() } else { 1 }] {
            let mut sample = |offset: f64| {
                let along =
                    Vec::from_iter((0..=count).map(|k| span.low + span.length() * k as f64 / count as f64 + offset));
                let input = |other: usize| match domain.get(other) {
                    _ if other == axis => Input::Each(&along),
                    Some(span) => Input::All(span.low + span.length() * shares[(other + 2 - axis) % 3 % 2]),
                    None => Input::All(0.0),
                };
                let mut values = vec![0.0; along.len()];
                program.evaluate(along.len(), input, &mut values);
                values
            };
            // No jump of a formula lies at an irrational share of an interval.
            let between = span.length() / count as f64 / std::f64::consts::PI;
            let changes = sample(between).into_iter().zip(sample(between + nudge)).take(count);
            let noise = NOISE_MARGIN * changes.map(|(here, there)| (here - there).abs()).fold(0.0, f64::max);
            lines.push(Line { axis, values: sample(0.0), noise });
        }
    }
    lines
}

fn extent(lines: &[Line]) -> Option<Span> {
    Span::around(lines.iter().flat_map(|line| line.values.iter().copied()))
}

/// The least defect of these lines that is no rounding.
fn least_defect(lines: &[Line]) -> Option<f64> {
    let size = extent(lines).map(|extent| extent.high.abs().max(extent.low.abs()))?;
    Some(lines.iter().map(|line| line.noise).fold(JUMP * size, f64::max))
}

/// About the first formula that jumps where the domain closes.
pub(super) fn seam(data: &PeriodicData) -> Option<String> {
    data.formulas.iter().find_map(|(what, formula)| {
        let lines = lines(formula, &data.domain, |_| 256);
        let jump = lines.iter().map(|line| (line.values[256] - line.values[0]).abs()).fold(0.0, f64::max);
        (jump > least_defect(&lines)?).then(|| {
            format!(
                "{what} is not periodic: it jumps by {} where the ends meet, and a jump lowers every order; give a \
                 periodic formula, or check the `domain`",
                short(jump)
            )
        })
    })
}

/// About the formula that this grid resolves worst. A cell holds half a wave.
pub(super) fn unresolved(data: &PeriodicData, resolution: &Resolution) -> Option<String> {
    let plain = |axis: usize| resolution.modes().unwrap_or_else(|| resolution.cells()[axis] / 2);
    let modes = |axis: usize| ((plain(axis) as f64 * data.fineness[axis]).round() as usize).min(MOST_MODES);
    let intervals = |axis: usize| (4 * modes(axis)).next_power_of_two().max(2048);
    let defect = |formula: &Expression| {
        let lines = lines(formula, &data.domain, intervals);
        let missed = |Line { axis, values, .. }: &Line| {
            let (basis, values) = (Basis::new(data.domain[*axis].ends(), modes(*axis)), &values[..values.len() - 1]);
            let held = basis.sample(&basis.project(values), values.len());
            values.iter().zip(held).map(|(value, held)| (value - held).abs()).fold(0.0, f64::max)
        };
        let extent = extent(&lines)?;
        let missed = lines.iter().map(missed).fold(0.0, f64::max);
        (missed > least_defect(&lines)?).then(|| (missed, missed / extent.length()))
    };
    let defects = data.formulas.iter().filter_map(|(what, formula)| Some((what, defect(formula)?)));
    let (what, (missed, share)) =
        defects.reduce(|worst, next| if next.1.1 > 1.01 * worst.1.1 { next } else { worst })?;
    let (count, key) = resolution.modes().map_or((resolution.points(), "cells"), |modes| (modes as f64, "modes"));
    (share > UNRESOLVED).then(|| {
        format!(
            "{what} is not resolved by {count} {key}: they miss it by up to {}, which is {}% of its range; take more \
             `{key}`, or smoother data",
            short(missed),
            short(significant(100.0 * share, 2))
        )
    })
}
