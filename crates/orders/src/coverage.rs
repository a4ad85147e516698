//! How the values of ε in a table lie against its steps. Order is mostly lost where ε is near Δt.

use crate::fit::{Curve, Orders};
use crate::row::{Row, Status};
use imex_input::Span;

/// An ε within this factor of Δt is near it. One value in each decade always has such an ε.
const NEAR: f64 = 3.3;
/// An ε this many times below Δt is in the stiff limit, where the error of a sound scheme has levelled off.
const STIFF: f64 = 100.0;

/// The range that a verdict speaks for.
pub(crate) fn range(rows: &[&Row]) -> Option<Span> {
    Span::around(rows.iter().filter_map(|row| row.epsilon))
}

/// Whether the range holds an ε near this step.
pub(crate) fn reaches(range: Span, dt: f64) -> bool {
    range.low <= 1.5 * dt && range.high >= dt / NEAR
}

/// The rows of one level that have an error and a positive ε, in rising order of ε.
fn at_level<'a>(rows: &[&'a Row], level: &Row) -> Vec<(f64, &'a Row)> {
    let same = rows.iter().filter(|row| row.level_key() == level.level_key() && !row.status.is_broken());
    let mut rows: Vec<_> = same.filter_map(|&row| Some((row.epsilon.filter(|&epsilon| epsilon > 0.0)?, row))).collect();
    rows.sort_by(|a, b| a.0.total_cmp(&b.0));
    rows
}

/// The finest step of the fit for which `ratio`·Δt lies in the range, but has no ε near it.
pub(crate) fn missed_step(rows: &[&Row], uniform: &Curve, ratio: f64) -> Option<f64> {
    let range = range(rows)?;
    let is_missed = |level: &&&Row| {
        let is_near = |&(epsilon, _): &(f64, &Row)| (1.0 / NEAR..=NEAR).contains(&(epsilon / (ratio * level.dt)));
        range.contains(ratio * level.dt) && !at_level(rows, level).iter().any(is_near)
    };
    uniform.window().iter().rev().find(is_missed).map(|level| level.dt)
}

/// The error at the least ε, against that at a greater one.
#[derive(Clone, Copy)]
pub(crate) struct StiffEnd {
    pub(crate) epsilons: Span,
    pub(crate) factor: f64,
}

impl StiffEnd {
    /// Whether the error grows as 1/√ε or faster, between two ε that are both stiff.
    pub(crate) fn grows(&self, dt: f64) -> bool {
        self.epsilons.high <= dt && self.factor >= (self.epsilons.high / self.epsilons.low).sqrt()
    }
}

/// The least ε of a level, against the first that is nearly a decade above it, if the error is largest there.
pub(crate) fn stiff_end(rows: &[&Row], largest: &Row) -> Option<StiffEnd> {
    let rows = at_level(rows, largest);
    let &(least, row) = rows.first().filter(|(least, row)| *least <= row.dt / STIFF && row.status == Status::Ok)?;
    let &(next, other) = rows.iter().find(|(epsilon, _)| *epsilon >= 8.0 * least)?;
    let end = StiffEnd { epsilons: Span { low: least, high: next }, factor: row.value? / other.value? };
    (row.value >= largest.value).then_some(end)
}

/// The ε with the worst order, if that is far below the uniform one.
pub(crate) fn dip(orders: &Orders) -> Option<f64> {
    orders.worst().filter(|worst| Some(worst.order + 0.6) < orders.uniform.order)?.epsilon
}

/// The order over the window at a fixed ε/Δt, from errors that are interpolated between the listed ε.
pub(crate) fn diagonal_order(rows: &[&Row], uniform: &Curve, ratio: f64) -> Option<f64> {
    let log_error = |level: &Row| {
        let (epsilon, rows) = (ratio * level.dt, at_level(rows, level));
        let pair = rows.windows(2).find(|pair| pair[0].0 <= epsilon && epsilon <= pair[1].0)?;
        let share = (epsilon / pair[0].0).ln() / (pair[1].0 / pair[0].0).ln();
        let [left, right] = [pair[0].1, pair[1].1].map(|row| row.value.filter(|_| row.status == Status::Ok));
        Some((1.0 - share) * left?.ln() + share * right?.ln())
    };
    let (coarse, fine) = (uniform.window().first()?, uniform.window().last()?);
    Some((log_error(coarse)? - log_error(fine)?) / (coarse.dt / fine.dt).ln())
}
