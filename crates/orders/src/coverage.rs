//! How the relaxation times of a table lie against its steps. Order is mostly lost where the two are near each other.

use crate::fit::Curve;
use crate::relaxation::{Edge, RelaxationTimes};
use crate::row::{Row, Status};
use crate::thresholds::{NEAR, STIFF};
use imex_input::Span;

/// The range of the parameter that a verdict speaks for.
pub(crate) fn range(rows: &[&Row]) -> Option<Span> {
    Span::around(rows.iter().filter_map(|row| row.epsilon))
}

/// Whether these relaxation times hold one near this step.
pub(crate) fn reaches(times: Span, dt: f64) -> bool {
    times.low <= 1.5 * dt && times.high >= dt / NEAR
}

/// The rows of one level that have an error and a relaxation time, each with that time; the stiffest first.
fn at_level<'a>(rows: &[&'a Row], level: &Row, times: &RelaxationTimes, edge: Edge) -> Vec<(f64, &'a Row)> {
    let key = level.level_key();
    let same = rows.iter().filter(|row| (row.dt == level.dt || row.level_key() == key) && !row.status.is_broken());
    let timed = same.filter_map(|&row| Some((times.at(row.epsilon.filter(|&epsilon| epsilon > 0.0)?, edge), row)));
    let mut rows = Vec::from_iter(timed);
    rows.sort_by(|a, b| a.0.total_cmp(&b.0));
    rows
}

/// The finest step of the fit for which a time of `ratio`·Δt lies in the range, but no row has one near it.
pub(crate) fn missed_step(rows: &[&Row], uniform: &Curve, times: &RelaxationTimes, ratio: f64) -> Option<f64> {
    let range = range(rows)?;
    let is_missed = |level: &Row, edge: Edge| {
        let is_near = |&(time, _): &(f64, &Row)| (1.0 / NEAR..=NEAR).contains(&(time / (ratio * level.dt)));
        times.over(range, &[edge]).contains(ratio * level.dt) && !at_level(rows, level, times, edge).iter().any(is_near)
    };
    let missed = uniform.window().iter().rev().find(|level| Edge::BOTH.into_iter().any(|edge| is_missed(level, edge)));
    missed.map(|level| level.dt)
}

/// The error at the stiff end of the range, against that at a less stiff value.
#[derive(Clone, Copy)]
pub(crate) struct StiffEnd {
    pub(crate) parameters: [f64; 2],
    pub(crate) times: Span,
    pub(crate) factor: f64,
}

impl StiffEnd {
    /// Whether the error grows as the root of the rate or faster, between two values that are both stiff.
    pub(crate) fn grows(&self, dt: f64) -> bool {
        self.times.high <= dt && self.factor >= (self.times.high / self.times.low).sqrt()
    }
}

/// The stiffest row of a level, against the first that is nearly a decade slower, if the error is largest there.
pub(crate) fn stiff_end(rows: &[&Row], largest: &Row, times: &RelaxationTimes) -> Option<StiffEnd> {
    let rows = at_level(rows, largest, times, Edge::Longest);
    let &(least, row) = rows.first().filter(|(least, row)| *least <= row.dt / STIFF && row.status == Status::Ok)?;
    let &(next, other) = rows.iter().find(|(time, _)| *time >= 8.0 * least)?;
    let (parameters, factor) = ([row.epsilon?, other.epsilon?], row.value? / other.value?);
    (row.value >= largest.value).then_some(StiffEnd { parameters, times: Span { low: least, high: next }, factor })
}

/// The order over the window at a fixed ratio of time to step, from errors that are interpolated between the rows.
pub(crate) fn diagonal_order(rows: &[&Row], uniform: &Curve, times: &RelaxationTimes, ratio: f64) -> Option<f64> {
    let log_error = |level: &Row| {
        let (time, rows) = (ratio * level.dt, at_level(rows, level, times, Edge::Shortest));
        let pair = rows.windows(2).find(|pair| pair[0].0 <= time && time <= pair[1].0)?;
        let share = (time / pair[0].0).ln() / (pair[1].0 / pair[0].0).ln();
        let [left, right] = [pair[0].1, pair[1].1].map(|row| row.value.filter(|_| row.status == Status::Ok));
        Some((1.0 - share) * left?.ln() + share * right?.ln())
    };
    let (coarse, fine) = (uniform.window().first()?, uniform.window().last()?);
    Some((log_error(coarse)? - log_error(fine)?) / (coarse.dt / fine.dt).ln())
}
