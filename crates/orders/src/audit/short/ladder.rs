//! Short runs at a fixed ε/Δt and a fixed number of steps, level by level.

use crate::audit::inquiry::{AGREES, Asking, Inquiry};
use crate::norm::{FieldNorms, Norm};
use crate::probe::Probe;
use crate::row::Row;
use imex_input::text::short;

/// From this order on, round-off comes so soon that the trace of an initial layer may never stand out.
pub(super) const HIGH_ORDER: f64 = 4.0;
/// An error is used if it is this many times its round-off floor, which is itself some ten times the noise.
const MARGIN: f64 = 3.0;
/// For a solver that reports only its error: that of a solution of about size one, in doubles.
const UNKNOWN_FLOOR: f64 = 1e-14;
/// The most halvings beyond the study's finest step.
const DEPTH: usize = 14;

/// Short runs that differ only in their level.
#[derive(Clone, Copy)]
pub(super) struct Ladder<'a> {
    pub(super) inquiry: &'a Inquiry<'a>,
    /// `None` for the error that the case judges.
    pub(super) field: Option<&'a str>,
    pub(super) takes_all_fields: bool,
    pub(super) steps: usize,
    pub(super) stiffness: f64,
    pub(super) grid: usize,
    /// No finer level is used, and no smaller error.
    pub(super) last_level: usize,
    pub(super) least_error: f64,
    /// Whether a coarser grid has shown a term of its own.
    pub(super) has_met_grid: bool,
    /// The slope in the number of steps at which the error faded in the attempt before.
    pub(super) fading_before: Option<f64>,
}

impl<'a> Ladder<'a> {
    pub(super) fn new(inquiry: &'a Inquiry<'a>, field: Option<&'a str>, steps: usize, stiffness: f64) -> Self {
        let (scope, finest) = (inquiry.scope, inquiry.finest_level());
        let in_range = |level: &usize| scope.dt(*level) / stiffness >= inquiry.epsilons.low;
        let last_level = (0..=finest + DEPTH).take_while(in_range).last().unwrap_or(0);
        let grid = if scope.refines_space { finest - 1 } else { 0 };
        Self {
            inquiry,
            field,
            takes_all_fields: false,
            steps,
            stiffness,
            grid,
            last_level,
            least_error: 0.0,
            has_met_grid: false,
            fading_before: None,
        }
    }

    /// The order that the error has if no term is hidden.
    pub(super) fn expected(&self) -> f64 {
        let Inquiry { fitted, scope, .. } = *self.inquiry;
        match self.inquiry.nominal_order() {
            Some(nominal) if scope.refines_space || fitted <= nominal + AGREES => nominal,
            Some(_) => fitted,
            None => fitted.round().max(fitted - AGREES),
        }
    }

    pub(super) fn takes_whole_error(&self) -> bool {
        self.field.is_none() && self.inquiry.scope.judges_every_field
    }

    /// Whether so few levels lie above round-off that each of them counts.
    pub(super) fn is_high_order(&self) -> bool {
        self.inquiry.nominal_order() >= Some(HIGH_ORDER)
    }

    /// The coarsest level that is stable on the grid, lies in the range of ε, and leaves room for twice the steps.
    pub(super) fn first_level(&self) -> usize {
        let (scope, highest) = (self.inquiry.scope, self.inquiry.epsilons.high);
        let longest = (scope.duration / (2 * self.steps) as f64).min(highest * self.stiffness);
        (self.grid..).find(|&level| scope.dt(level) <= longest).unwrap_or(usize::MAX)
    }

    /// The level at which the error that the study has seen would come near round-off. What is larger shows there.
    pub(super) fn deep_level(&self) -> usize {
        let finest = self.inquiry.finest;
        let share = finest.floor.zip(finest.value).map_or(1e-8, |(floor, error)| (floor / error).max(1e-14));
        let share_of_interval = self.steps as f64 * finest.dt / self.inquiry.scope.duration;
        let halvings = (share_of_interval / (10.0 * MARGIN * share)).log2() / (self.expected().max(1.0) + 1.0);
        (self.inquiry.finest_level() as f64 + halvings).max(0.0) as usize
    }

    pub(super) fn probe(&self, level: usize) -> Probe {
        let epsilon = self.inquiry.probe_epsilon(self.inquiry.scope.dt(level) / self.stiffness);
        Probe::Short { epsilon, level, grid: self.grid, steps: self.steps }
    }

    pub(super) fn value(&self, row: &Row) -> Option<f64> {
        let counts = |field: &&FieldNorms| self.takes_all_fields || Some(field.name.as_str()) == self.field;
        let own = |norm: Norm| row.fields.iter().filter(counts).map(|field| field.norms.get(norm)).sum();
        let value =
            if self.takes_all_fields || self.field.is_some() { self.inquiry.info.norm.map(own) } else { row.value };
        value.filter(|_| !row.status.is_broken())
    }

    /// The error at a level, if it is usable.
    pub(super) fn error(&self, level: usize) -> Asking<Option<f64>> {
        if level < self.first_level() || level > self.last_level {
            return Ok(None);
        }
        let row = self.inquiry.ask(self.probe(level))?;
        let least = (MARGIN * row.floor.unwrap_or(UNKNOWN_FLOOR)).max(self.least_error);
        Ok(self.value(row).filter(|&error| error > least))
    }

    pub(super) fn showed(&self, probe: Probe, words: String) {
        self.inquiry.showed(probe, self.field.map_or(words.clone(), |field| format!("in {field}, {words}")));
    }

    /// The slope between this level and the one before.
    pub(super) fn slope(&self, level: usize) -> Asking<Option<f64>> {
        let Some(fine) = self.error(level)?.filter(|_| level > 0) else { return Ok(None) };
        let Some(coarse) = self.error(level - 1)? else { return Ok(None) };
        let slope = (coarse / fine).log2();
        self.showed(self.probe(level), format!("the error falls as Δt^{slope:.2}"));
        Ok(Some(slope))
    }

    /// The factor by which twice the grid changes the error, if the grid may be doubled.
    pub(super) fn on_finer_grid(&self, level: usize) -> Asking<Option<f64>> {
        if self.grid >= self.inquiry.scope.last_grid {
            return Ok(None);
        }
        let finer = Self { grid: self.grid + 1, ..*self }.probe(level);
        let factor = self.value(self.inquiry.ask(finer)?).zip(self.error(level)?).map(|(finer, own)| finer / own);
        Ok(factor
            .inspect(|&factor| self.showed(finer, format!("twice the grid gives {} times the error", short(factor)))))
    }

    /// Whether the error is smaller on a finer grid. An error in time is not.
    pub(super) fn is_of_grid(&self, level: usize) -> Asking<bool> {
        Ok(self.on_finer_grid(level)?.is_some_and(|factor| factor < 0.8))
    }

    /// The finest level with a slope, from the one that is likely to be it upwards.
    pub(super) fn first_slope(&self) -> Asking<Option<(usize, f64)>> {
        let coarsest = self.first_level().saturating_add(1);
        for level in (coarsest..=self.deep_level().max(coarsest).min(self.last_level)).rev() {
            if let Some(slope) = self.slope(level)? {
                return Ok(Some((level, slope)));
            }
        }
        Ok(None)
    }

    /// How many more halvings the error of a level can safely take before it is round-off.
    pub(super) fn room(&self, level: usize) -> Asking<f64> {
        let (error, floor) = (self.error(level)?.unwrap_or(0.0), self.inquiry.ask(self.probe(level))?.floor);
        let least = (3.0 * MARGIN * floor.unwrap_or(UNKNOWN_FLOOR)).max(self.least_error);
        Ok((error / least).log2() / (self.expected() + 1.0))
    }

    /// The next level with a slope. Far above round-off, it passes over those that are safely usable.
    pub(super) fn next_slope(&self, level: usize) -> Asking<Option<(usize, f64)>> {
        let stride = self.room(level)?.clamp(1.0, 3.0) as usize;
        for next in [(level + stride).min(self.last_level).max(level + 1), level + 1] {
            if let Some(slope) = self.slope(next)? {
                return Ok(Some((next, slope)));
            }
        }
        Ok(None)
    }
}
