//! Predicting the order from a diagonal over a very short interval.
//!
//! At a fixed ratio of step to relaxation time, the error is a power series in Δt over an interval of any length. A short one
//! costs little, so Δt can be made as small as round-off allows, where the lowest power stands out whatever its coefficient.

use super::inquiry::{Asking, Inquiry, Subject};
use super::prediction::Prediction;
use crate::estimate::{Course, Estimate, Point, telling};
use crate::probe::Probe;
use crate::relaxation::{Edge, RelaxationTimes};
use crate::roundoff;
use crate::row::Row;
use crate::thresholds::{
    AGREES, CLEAR, FAINT, HIGH_ORDER, JUMP, OF_GRID, REFUTED, SCATTER, STALLED, STIFFNESS_OF_SHORT_RUN, WINDOW,
};

/// How often the runs start again, to get near round-off, or away from noise or from the error of the grid.
const ATTEMPTS: usize = 6;
/// The most runs over one short interval. The last takes 64 times the steps of the first.
const MOST_RUNS: usize = 7;
/// The most halvings beyond the study's finest step.
const DEPTH: usize = 14;
/// For a solver that reports only its error: the share of the study's finest error that is taken for noise, until some is met.
const ASSUMED_NOISE: f64 = 1e-7;

/// Short runs that end at the same time. The first has `steps` steps at this `level`, and each further one halves them.
#[derive(Clone, Copy)]
pub(super) struct Stretch<'a> {
    inquiry: &'a Inquiry<'a>,
    times: &'a RelaxationTimes,
    subject: Subject<'a>,
    level: usize,
    steps: usize,
    grid: usize,
    /// What earlier attempts have met.
    noise: f64,
}

/// `None` if short runs cannot be made, or show nothing. They cannot outlast a wave that nothing damps.
pub(super) fn predict<'a>(
    inquiry: &'a Inquiry<'a>,
    subject: Subject<'a>,
    seen: Point,
    slope: f64,
) -> Asking<Option<Prediction<'a>>> {
    let scope = inquiry.scope;
    let times = scope.times_at_start.as_ref().or(inquiry.times.as_ref());
    let Some(times) = times.filter(|_| scope.can_stop_early && inquiry.reaches_step() && !scope.has_fast_waves) else {
        return Ok(None);
    };
    let grid = if scope.refines_space { inquiry.finest_level().saturating_sub(1) } else { 0 };

    let stretch = Stretch { inquiry, times, subject, level: 0, steps: scope.steps_of_layer, grid, noise: 0.0 };
    let expected = inquiry.nominal_order().filter(|_| scope.refines_space).unwrap_or(slope.round()).max(1.0);
    let found =
        stretch.near_round_off(seen, inquiry.nominal_order().map_or(expected, |nominal| nominal.min(expected)))?;
    let has_term = found
        .as_ref()
        .is_some_and(|found| found.order.is_settled() && Some(found.order.high + JUMP) < inquiry.nominal_order());
    if has_term || inquiry.nominal_order() < Some(HIGH_ORDER) || !scope.steps_through_layer {
        return Ok(found);
    }
    Ok(stretch.trace_of_layer()?.or(found))
}

/// The level at which the second of two short runs errs by `margin` times the noise, if the error that was `seen` has this order.
pub(super) fn level_above_noise(inquiry: &Inquiry, seen: Point, order: f64, margin: f64) -> f64 {
    let (scope, noise) = (inquiry.scope, if seen.noise > 0.0 { seen.noise } else { ASSUMED_NOISE * seen.error });
    // The error of a short run is the study's, times its share of the interval. So it falls by one more power of Δt.
    let share_of_interval = scope.steps_of_layer as f64 * seen.dt / scope.duration;
    let halvings = (share_of_interval * seen.error / (margin * order.exp2() * noise)).log2() / (order + 1.0);
    (scope.dt(0) / seen.dt).log2() + halvings.min(DEPTH as f64)
}

/// What a stretch has shown.
enum Outcome<'a> {
    Found(Prediction<'a>),
    /// Round-off or noise of this size has come too soon.
    Drowned(f64),
    OfGrid,
    Nothing,
}

impl<'a> Stretch<'a> {
    fn probe(&self, level: usize, steps: usize) -> Probe {
        let (scope, grid) = (self.inquiry.scope, self.grid);
        let epsilon = self.times.parameter_for(scope.dt(level) / STIFFNESS_OF_SHORT_RUN, Edge::Longest, scope.range());
        Probe::Short { epsilon, level, grid, steps }
    }

    /// Whether the level is stable on the grid, and its relaxation time lies in the range.
    fn allows(&self, level: usize) -> bool {
        let (scope, times) = (self.inquiry.scope, self.times.over(self.inquiry.scope.range(), &[Edge::Longest]));
        level >= self.grid
            && level <= self.inquiry.finest_level() + DEPTH + MOST_RUNS
            && times.contains(scope.dt(level) / STIFFNESS_OF_SHORT_RUN)
    }

    fn ask(&self, level: usize, steps: usize) -> Asking<Option<(Point, &'a Row)>> {
        let fits = steps as f64 * self.inquiry.scope.dt(level) <= self.inquiry.scope.duration * (1.0 + 1e-9);
        let row = if fits && self.allows(level) { self.inquiry.ask(self.probe(level, steps))? } else { None };
        Ok(row.map(|row| (self.subject.point(row, self.inquiry.info).with_noise(self.noise), row)))
    }

    /// Starts where the second run of an error of this `order` is just clear of the noise, and again wherever that was wrong.
    fn near_round_off(mut self, seen: Point, order: f64) -> Asking<Option<Prediction<'a>>> {
        let (scope, margin) = (self.inquiry.scope, 1.0 / FAINT);
        let (mut wanted, mut deepest) = (level_above_noise(self.inquiry, seen, order, 2.0 * margin), usize::MAX);
        for _ in 0..ATTEMPTS {
            let can_start = |&level: &usize| {
                self.allows(level) && self.allows(level + 1) && self.steps as f64 * scope.dt(level) <= scope.duration
            };
            let starts = Vec::from_iter((0..=deepest.min(self.inquiry.finest_level() + DEPTH)).filter(can_start));
            let is_good = |&&level: &&usize| level as f64 <= wanted && self.allows(level + WINDOW);
            let Some(&level) = starts.iter().rev().find(is_good).or(starts.first()) else { break };
            let Some((first, _)) = self.ask(level, self.steps)? else { break };
            let noise = if first.noise > 0.0 { first.noise } else { ASSUMED_NOISE * seen.error };
            let spare = (first.error / (margin * order.exp2() * noise)).log2().max(-order - 1.0) / (order + 1.0);
            // Each level is worth its runs where few lie above round-off.
            let is_shallow = spare >= if order >= HIGH_ORDER { 1.0 } else { CLEAR };
            (self.level, wanted) = (level, level as f64 + spare);
            if (spare < 0.0 && level > starts[0])
                || (is_shallow && starts.contains(&(level + 1)) && self.allows(level + 1 + WINDOW))
            {
                deepest = if spare < 0.0 { level - 1 } else { deepest };
                continue;
            }
            match self.read(order)? {
                Outcome::Found(prediction) => return Ok(Some(prediction)),
                Outcome::Nothing => break,
                Outcome::Drowned(_) if level == 0 => break,
                Outcome::Drowned(noise) => {
                    (self.noise, deepest) = (self.noise.max(noise), level - 1);
                    wanted = level as f64 + (first.error / (margin * order.exp2() * noise)).log2() / (order + 1.0);
                }
                // Both a finer grid and coarser steps leave such a term behind.
                Outcome::OfGrid => {
                    self.grid = (self.grid + 2).min(scope.last_grid);
                    wanted = level as f64 - 2.0;
                    deepest = deepest.min((level.saturating_sub(2)).max(self.grid));
                }
            }
        }
        Ok(None)
    }

    /// Halves the step until the order has settled. One local order will do if it is a whole number that is `expected` or higher.
    fn read(&self, expected: f64) -> Asking<Outcome<'a>> {
        let (inquiry, mut points, mut last) = (self.inquiry, Vec::<Point>::new(), None);
        for (level, steps) in (0..MOST_RUNS).map(|run| (self.level + run, self.steps << run)) {
            let Some((point, row)) = self.ask(level, steps)?.filter(|(point, _)| point.is_clear()) else { break };
            let local = points.last().map(|before| before.order_to(&point));
            points.push(point);
            let (Some(local), Some(mut order)) = (local, Estimate::of(&points, FAINT)) else { continue };
            inquiry.showed(self.probe(level, steps), self.subject, format!("the error falls as Δt^{local:.2}"));
            let has_stalled = local < 2.0 * STALLED && inquiry.may_be_floor(point.error);
            let starts_low = points.len() < WINDOW && Some(local + 2.0 * JUMP) < inquiry.usual_order();
            if (has_stalled || starts_low) && self.is_of_grid(point, level, steps)? == Some(true) {
                return Ok(Outcome::OfGrid);
            } else if has_stalled {
                return Ok(Outcome::Drowned(point.error));
            }
            // The steps of the start-up make no error, and their share of the interval halves.
            let leeway = FAINT + point.blur().min(FAINT) + inquiry.scope.starting_steps as f64 / steps as f64;
            // A third run would be blurred by more than it could show, so it is not made.
            let is_last = expected < HIGH_ORDER && point.blur() * local.exp2() > SCATTER;
            let leeway = if is_last { leeway.max(SCATTER) } else { leeway };
            if points.len() < WINDOW && (local - local.round()).abs() <= leeway && local.round() >= expected {
                order = Estimate { low: local.round(), high: local.round(), course: Course::Settled, ..order };
            }
            last = Some((order, level, steps, row));
            if order.is_settled() {
                break;
            }
        }
        let is_telling = points.iter().filter(|point| point.blur() <= SCATTER).count() >= WINDOW;
        let Some((order, level, steps, row)) = last.filter(|(order, ..)| order.is_settled() || is_telling) else {
            let is_out_of_reach = !self.allows(self.level + points.len()) || points.is_empty();
            return Ok(if is_out_of_reach { Outcome::Nothing } else { Outcome::Drowned(points[0].noise) });
        };
        // Over a short interval the leading term may vanish, so an order above the nominal one shows only that none is lower.
        let order = match inquiry.nominal_order().filter(|&nominal| order.low > nominal) {
            Some(nominal) => Estimate::exactly(nominal),
            None if order.low == order.high => Estimate::exactly(order.low),
            None => order,
        };
        let mut size = points[points.len() - 1];
        if Some(order.low + JUMP) < inquiry.usual_order() {
            match self.is_of_grid(size, level, steps)? {
                Some(true) => return Ok(Outcome::OfGrid),
                // The finest grid cannot be checked, and a coarser one has had such a term.
                None if self.grid == inquiry.scope.last_grid
                    && self.grid > inquiry.finest_level() * usize::from(inquiry.scope.refines_space) =>
                {
                    return Ok(Outcome::Nothing);
                }
                _ => {}
            }
        }
        if order.low < expected - AGREES
            && let Some((longer, _)) = self.ask(level, 2 * steps)?
        {
            // A term that grows with the length of the interval goes on piling up over the whole one.
            let growth = longer.error / size.error;
            inquiry.showed(
                self.probe(level, 2 * steps),
                self.subject,
                format!("twice the interval gives {growth:.2} times the error"),
            );
            size.error *=
                (inquiry.scope.duration / (steps as f64 * size.dt)).powf(growth.log2().round().clamp(0.0, 1.0));
        }
        Ok(Outcome::Found(Prediction { order, size, points, row }))
    }

    /// `None` if no finer grid can be tried.
    fn is_of_grid(&self, point: Point, level: usize, steps: usize) -> Asking<Option<bool>> {
        let finer = Self { grid: self.grid + 1, ..*self }.probe(level, steps);
        Ok(self.inquiry.on_finer_grid(point.error, finer, self.subject)?.map(|factor| factor < OF_GRID))
    }

    /// The term that an initial layer must leave, if it is too small for the short runs to have seen it.
    ///
    /// The first step of a multistep scheme straddles the layer, and so errs by its size, a power τ^m. That error fades, but
    /// not before it has fed the slow unknowns for a few steps, which leaves a term of order m + 1 (Hu and Shu, 2019,
    /// section 5.2). The layer is a whole order larger than this trace, and so can be measured where the trace cannot.
    fn trace_of_layer(self) -> Asking<Option<Prediction<'a>>> {
        let (inquiry, scope) = (self.inquiry, self.inquiry.scope);
        // Cell averages lie slightly off equilibrium, which puts a floor under the layer.
        let grid = if scope.has_cells { scope.last_grid.max(self.grid) } else { self.grid };
        let (first_step, steps) = (Self { subject: Subject::AllFields, grid, ..self }, scope.starting_steps + 1);
        let (mut points, mut rows) = (Vec::new(), Vec::new());
        for level in
            (inquiry.finest_level().min(1)..inquiry.finest_level() + DEPTH).filter(|&level| first_step.allows(level))
        {
            let Some((point, row)) = first_step.ask(level, steps)?.filter(|(point, _)| point.is_clear()) else { break };
            points.push(point);
            rows.push(row);
            let tail = roundoff::tails(&points).find(|tail| tail.start + 1 < points.len());
            if let Some(tail) = tail {
                points = tail.points_above(&points);
                break;
            }
        }
        let points = telling(&points).to_vec();
        let (Some([before, layer]), Some(nominal)) = (points.last_chunk(), inquiry.nominal_order()) else {
            return Ok(None);
        };
        let (power, row) = (before.order_to(layer), rows[points.len() - 1]);
        inquiry.showed(
            first_step.probe(scope.level_of(row), steps),
            self.subject,
            format!("the first step errs as Δt^{power:.2}"),
        );
        let order =
            Estimate { value: power.round() + 1.0, low: power.round() + 1.0, high: nominal, course: Course::Implied };
        // The slow unknowns get about the layer's size times Δt, and surely more than this share of that.
        let size = Point { error: layer.error * layer.dt / scope.duration / REFUTED, ..*layer };
        Ok((order.low < nominal).then_some(Prediction { order, size, points, row }))
    }
}
