//! The order over the whole interval, at a few telling ε, with finer levels for as long as it is in doubt.
//!
//! Besides the ends of the range, ε follows diagonals: ε/Δt is held fixed while Δt halves, so that a peak near
//! ε = Δt stands still. Where the study refines the grid too, each run is compared with one on its own grid, which
//! leaves the error in time alone.

use super::inquiry::{AGREES, Asking, Inquiry};
use super::series::{STEADY, Series, defect_of_each_step, is_usable};
use super::short::Lowest;
use super::tracks::{Track, tracks};
use crate::audited::{Course, Estimate, SCATTER, whole_number};
use crate::fit::{Curve, JUMP, WINDOW, local_order};
use crate::probe::{Probe, Yardstick};
use crate::row::{Row, Status};
use imex_input::text::{short, significant};

/// Probes that differ only in their level and their track.
#[derive(Clone)]
struct Family<'a> {
    inquiry: &'a Inquiry<'a>,
    lowest: Option<Lowest>,
    tracks: Vec<Track>,
    yardstick: Yardstick,
    /// `None` for the grid of each level.
    grid: Option<usize>,
}

/// What the probes over the whole interval have shown.
pub(super) struct Refined<'a> {
    pub(super) order: Estimate,
    pub(super) rows: Vec<&'a Row>,
    /// The largest error of the finest level.
    pub(super) finest: &'a Row,
    /// If the order is that of a diagonal whose error is not yet the largest, its rows; coarsest first.
    pub(super) hidden: Vec<&'a Row>,
    /// The local order at the least ε.
    pub(super) stiff_order: Option<f64>,
}

/// `None` if too few levels are above round-off.
pub(super) fn refine<'a>(inquiry: &'a Inquiry<'a>, lowest: Option<Lowest>) -> Asking<Option<Refined<'a>>> {
    let scope = inquiry.scope;
    let yardstick = match scope.yardstick {
        _ if scope.refines_space && inquiry.can_isolate_time() => Yardstick::HalfStep,
        Yardstick::Reference if scope.refines_space => Yardstick::NextLevel,
        Yardstick::Reference => Yardstick::HalfStep,
        own => own,
    };
    let grid = (!scope.refines_space).then_some(0);
    Family { inquiry, lowest, tracks: tracks(inquiry, lowest.map(|lowest| lowest.order())), yardstick, grid }.refine()
}

impl<'a> Family<'a> {
    fn probe(&self, track: Track, level: usize) -> Probe {
        let epsilon = track.epsilon(self.inquiry, level);
        Probe::Whole { epsilon, level, grid: self.grid.unwrap_or(level), yardstick: self.yardstick }
    }

    /// For each level, the row of each track.
    fn rows(&self, levels: &std::ops::RangeInclusive<usize>) -> Asking<Vec<Vec<&'a Row>>> {
        let at = |level: usize| self.tracks.iter().map(move |&track| self.probe(track, level));
        let rows = self.inquiry.ask_all(&Vec::from_iter(levels.clone().flat_map(at)))?;
        Ok(rows.chunks(self.tracks.len()).map(<[_]>::to_vec).collect())
    }

    /// The largest error of each level, up to the first whose probes break where those before it did not.
    /// A track that is broken from the start is left out.
    fn largest(rows: &[Vec<&'a Row>]) -> Asking<Option<Series<'a>>> {
        let is_broken = |row: &Row| row.status.is_broken();
        let breaks_anew =
            |level: &Vec<&Row>| level.iter().zip(&rows[0]).any(|(row, first)| is_broken(row) && !is_broken(first));
        let levels = rows.iter().take_while(|level| !breaks_anew(level));
        let sound = levels.flat_map(|level| level.iter().zip(&rows[0])).filter(|(_, first)| !is_broken(first));
        Ok(Series::new(Curve::largest_of(&Vec::from_iter(sound.map(|(&row, _)| row)))?.rows.into_iter()))
    }

    /// The order that the series should come to.
    fn target(&self) -> Option<f64> {
        match self.lowest {
            Some(Lowest::Term(term)) => Some(whole_number(term.order.value).unwrap_or(term.order.low)),
            _ => self.inquiry.nominal_order(),
        }
    }

    fn refine(&self) -> Asking<Option<Refined<'a>>> {
        let (scope, coarsest) = (self.inquiry.scope, self.grid.unwrap_or(0));
        // The finest grid costs more than all the others together, so it is used only in doubt.
        let own = self.inquiry.finest_level() - usize::from(scope.refines_space);
        let mut last = own.max(coarsest + WINDOW - 1);
        let mut first = last + 1 - WINDOW;
        loop {
            let rows = self.rows(&(first..=last))?;
            let Some(largest) = Self::largest(&rows)? else {
                if first == coarsest {
                    self.report_breakdown(&rows);
                    return Ok(None);
                }
                first -= 1;
                continue;
            };
            // Below the whole range every scheme has its nominal order, which says nothing of the loss before.
            let leaves_range = self.inquiry.reaches_step() && 1.5 * scope.dt(last + 1) < self.inquiry.epsilons.low;
            let is_last = leaves_range || last + 2 * coarsest >= scope.last_level || largest.0.len() < rows.len();
            let low_diagonal = self.low_diagonal(&rows, &largest);
            let is_suspect = low_diagonal.is_some() && !scope.has_fast_waves;
            let estimate = self.estimate(low_diagonal.as_ref().unwrap_or(&largest), is_suspect, is_last)?;
            let is_done = is_last || estimate.course == Course::Settled;
            if (is_done || last == own)
                && let Some(family) = self.without_grid_error(low_diagonal.as_ref().unwrap_or(&largest))?
            {
                return family.refine();
            }
            if is_done {
                self.report(first, &rows, &largest);
                return self.conclude(&rows, largest, low_diagonal, estimate).map(Some);
            }
            last += 1;
        }
    }

    /// Without short runs, a diagonal with a lower order than the largest error is the only sign of a hidden term.
    /// A fast wave loses its phase only over many steps, so short runs never show that.
    fn low_diagonal(&self, rows: &[Vec<&'a Row>], largest: &Series) -> Option<Series<'a>> {
        let bar = largest.order().min(self.target().unwrap_or(f64::MAX));
        let diagonals = (0..self.tracks.len()).filter(|&k| match self.tracks[k] {
            Track::Diagonal(_) => self.lowest.is_none(),
            Track::Phase { .. } => self.inquiry.scope.has_fast_waves,
            _ => false,
        });
        let series = diagonals.filter_map(|k| Series::new(rows.iter().map(|level| level[k])));
        let is_low = |series: &Series| {
            series.order()
                < bar - if series.is_falling() || self.inquiry.scope.has_fast_waves { SCATTER } else { 2.0 * AGREES }
        };
        series.filter(is_low).min_by(|a, b| a.order().total_cmp(&b.order()))
    }

    fn estimate(&self, series: &Series, is_suspect: bool, is_last: bool) -> Asking<Estimate> {
        let (order, value, changes, target) = (series.order(), series.value()?, series.changes(), self.target());
        // A term that the short runs have found needs no clean slope to stand.
        let has_term = matches!(self.lowest, Some(Lowest::Term(_)));
        if let Some(value) = series.erratic_order().filter(|&value| !(has_term && Some(value) >= target)) {
            let low = (value - JUMP).min(target.unwrap_or(value));
            // A peak far above Δt is no stiff term. While it moves between the tracks, it can cost up to an order.
            let is_moving = series.finest().epsilon > Some(4.0 * series.finest().dt)
                && series.0.iter().any(|row| row.epsilon != series.finest().epsilon);
            let resolved = target.filter(|&target| is_moving && target <= value + 1.0);
            let high = (value.max(order) + JUMP).max(resolved.unwrap_or(value));
            return Ok(Estimate { value, low, high, course: Course::Unsettled });
        }
        let change = changes[0];
        let is_steady = match target {
            None if !is_suspect => change.abs() <= 0.01 || (change.abs() <= STEADY && whole_number(order).is_some()),
            _ => false,
        } || (changes.len() > 1 && changes.iter().all(|change| change.abs() <= STEADY));
        // The next term of the error is one power higher, so the changes of the local order halve.
        let limit = if whole_number(order + change).is_some() { order + change } else { order };
        // A peak at a large ε comes to the order of the short runs only slowly.
        let creeps_up = self.lowest.is_some() && Some(order) < target && change > 0.01 && whole_number(limit).is_none();
        let arrives_at = |target: f64| {
            let is_on_its_way = (order - target).abs() <= AGREES && (order + change - target).abs() <= STEADY;
            let is_near = |order: f64| (order - target).abs() <= SCATTER;
            (is_near(order) && (is_near(value) || is_last)) || (is_on_its_way && is_last)
        };
        Ok(match (self.lowest, target) {
            (_, Some(target)) if arrives_at(target) && !is_suspect => Estimate::settled(value, target),
            (Some(Lowest::Term(_)), Some(target)) if order > target => Estimate::settled(value, order),
            // Along a diagonal, the waning damping of a solution can hold the order at any value for a while.
            _ if is_suspect && whole_number(limit).is_none() => self.unsettled(series),
            // An order above the nominal one is suspect as soon as it begins to slip.
            (_, Some(target)) if order > target + 0.5 && change < -0.004 && change <= changes[changes.len() - 1] => {
                Estimate { course: Course::Falling, ..self.unsettled(series) }
            }
            _ if is_steady && !creeps_up && !(series.is_falling() && change < changes[changes.len() - 1]) => {
                Estimate::settled(value, limit)
            }
            // Errors that have not fallen over two more levels will not begin to.
            _ if series.0.len() > WINDOW + 1 && series.local_orders()[..3].iter().all(|&order| order < 0.25) => {
                Estimate::settled(value, order)
            }
            _ => self.unsettled(series),
        })
    }

    /// The orders that a series may come to, by its last change and by the order that it should have.
    fn unsettled(&self, series: &Series) -> Estimate {
        let (order, change, target) = (series.order(), series.changes()[0], self.target());
        let beyond = order + 2.0 * change;
        // Where short runs have found nothing so low, or the fall is gaining speed, this may be a dip.
        let gains_speed = series.changes().get(1).is_some_and(|&before| change < before);
        let may_rise = !series.is_falling() || self.lowest.is_some() || gains_speed;
        let high = if may_rise { target.unwrap_or(beyond).max(order) } else { order };
        let low = if change < 0.0 { beyond.max(order - 1.0) - SCATTER } else { order };
        let course = if series.is_falling() { Course::Falling } else { Course::Unsettled };
        Estimate { value: order, low: low.min(target.unwrap_or(low)), high: high + SCATTER, course }
    }

    /// Another family, if this one has a low order because of an error that a finer grid takes away.
    fn without_grid_error(&self, series: &Series) -> Asking<Option<Self>> {
        let (inquiry, finest) = (self.inquiry, series.finest());
        let is_low = self.target().is_some_and(|target| series.order() < target - AGREES);
        let Some((grid, epsilon)) =
            self.grid.zip(finest.epsilon).filter(|(grid, _)| is_low && *grid < inquiry.scope.last_grid)
        else {
            return Ok(None);
        };
        let finer = Self { grid: Some(grid + 1), ..self.clone() };
        let probe = finer.probe(Track::Fixed(epsilon), inquiry.scope.level_of(finest));
        let Some(factor) = inquiry.ask(probe)?.value.zip(finest.value).map(|(finer, own)| finer / own) else {
            return Ok(None);
        };
        inquiry.showed(probe, format!("twice the grid gives {} times the error", short(factor)));
        Ok((factor < 1.0 / 3.0).then(|| match self.yardstick {
            Yardstick::Exact => Self { yardstick: Yardstick::HalfStep, ..self.clone() },
            _ => finer,
        }))
    }

    fn conclude(
        &self,
        rows: &[Vec<&'a Row>],
        largest: Series<'a>,
        low_diagonal: Option<Series<'a>>,
        estimate: Estimate,
    ) -> Asking<Refined<'a>> {
        let stiff_order = Series::new(rows.iter().map(|level| level[0])).map(|series| series.order());
        let (inquiry, rows) = (self.inquiry, rows.concat());
        let has_left_grid = self.grid.is_some_and(|grid| grid > 0)
            || (inquiry.scope.yardstick == Yardstick::Exact
                && self.yardstick != Yardstick::Exact
                && self.grid.is_some());
        if has_left_grid {
            inquiry.caution(format!(
                "at fine steps the errors in the tables come from the grid, since they fall when it is doubled; the \
                 order is that of the error in time without them; take more `{}`",
                inquiry.scope.grid_key
            ));
        }
        let finest = largest.finest();
        // A diagonal that ends near a whole number may be a term or not, like one that is on its way down.
        let may_be_term = |diagonal: &Series| whole_number(diagonal.order()).is_some() && diagonal.changes()[0] < JUMP;
        let estimate = match &low_diagonal {
            Some(diagonal) if estimate.course == Course::Unsettled && may_be_term(diagonal) => {
                Estimate { course: Course::Falling, ..estimate }
            }
            _ => estimate,
        };
        Ok(match low_diagonal {
            // An order that is on its way up was low because two terms cancelled, or because the solution had decayed.
            Some(diagonal) if estimate.course == Course::Unsettled => {
                if diagonal.order() + 2.0 * diagonal.changes()[0].max(0.0) < largest.order() - 0.5 {
                    inquiry.caution(format!(
                        "near ε = {} the error falls only with order {:.2} when ε and Δt fall together, so a term of \
                         lower order may take over at finer steps; add levels",
                        short(diagonal.finest().epsilon.unwrap_or(0.0)),
                        diagonal.order()
                    ));
                }
                Refined { order: self.estimate(&largest, false, true)?, rows, finest, stiff_order, hidden: Vec::new() }
            }
            Some(_) if estimate.course == Course::Falling => {
                let order = self.estimate(&largest, false, true)?;
                Refined {
                    order: Estimate { low: estimate.low, course: Course::Falling, ..order },
                    rows,
                    finest,
                    stiff_order,
                    hidden: Vec::new(),
                }
            }
            diagonal => Refined {
                order: estimate,
                rows,
                finest,
                stiff_order,
                hidden: diagonal.map(|diagonal| diagonal.0).unwrap_or_default(),
            },
        })
    }

    fn report(&self, first: usize, rows: &[Vec<&'a Row>], largest: &Series) {
        for (k, level) in rows.iter().enumerate() {
            for (place, (&track, &row)) in self.tracks.iter().zip(level).enumerate() {
                let probe = self.probe(track, first + k);
                let before =
                    k.checked_sub(1).map(|k| rows[k][place]).filter(|before| is_usable(before) && is_usable(row));
                if let Some(before) = before {
                    let along = track.in_words();
                    self.inquiry.showed(probe, format!("the local order {along} is {:.2}", local_order(before, row)));
                }
                if largest.0.iter().any(|&largest| std::ptr::eq(largest, row)) {
                    self.inquiry.showed(probe, "this is the largest error of its level".into());
                }
            }
        }
        self.report_breakdown(rows);
        let mut tracks = (0..self.tracks.len()).map(|k| Vec::from_iter(rows.iter().map(|level| level[k])));
        if largest.0.len() < rows.len()
            && let Some(defect) =
                tracks.find_map(|track| Some(defect_of_each_step(&track)? / self.inquiry.scope.duration))
        {
            self.inquiry.caution(format!(
                "the errors grow again at the finest steps, as if each step added {}; the order is that of the coarser \
                 steps; {}",
                short(significant(defect, 1)),
                self.inquiry.scope.cure_for_floor
            ));
        }
    }

    fn report_breakdown(&self, rows: &[Vec<&'a Row>]) {
        if let Some(row) = rows.iter().flatten().find(|row| row.status.is_broken()) {
            self.inquiry.caution(format!(
                "a run of the audit {} at {}, so the order is not checked there; add that ε to the study to see why",
                if row.status == Status::Unstable { "is unstable" } else { "has failed" },
                row.place()
            ));
        }
    }
}
