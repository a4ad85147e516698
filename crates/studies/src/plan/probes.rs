//! The runs behind each probe of an audit, and how far the probes of a case may go.

use super::allowance;
use super::run::{Role, Run};
use crate::definition::case::{Case, Comparison};
use crate::host::memory;
use crate::interface::level::{Level, MAX_MODES, MAX_STEPS};
use crate::interface::model::{Exact, Grid};
use imex_orders::probe::{Probe, Scope, Yardstick};
use imex_schemes::uniform::{self, Relaxation};
use imex_schemes::{FastMode, Interval, Startup};

/// Following two tracks down to a level costs about this many runs of that level: each error takes a run and one of half the step.
const RUNS_TO_REACH_LEVEL: f64 = 12.0;
/// How often the grid may be doubled, in a box of one, two or three axes.
const MORE_GRIDS: [usize; 3] = [4, 2, 1];

/// A run, and the one that it is compared with unless that is the exact solution.
pub(crate) struct Pair<'a> {
    pub(crate) run: Run<'a>,
    pub(crate) finer: Option<Run<'a>>,
}

fn level(case: &Case, index: usize, grid: usize) -> Level {
    let coarsest = case.levels[0];
    let resolution = coarsest.resolution.doubled(grid);
    Level { index, resolution, ..coarsest.with_steps(coarsest.interval.steps << index) }
}

/// A level as the study would go on to refine.
fn own_level(case: &Case, index: usize) -> Level {
    level(case, index, if case.refines_space() { index } else { 0 })
}

fn yardstick(case: &Case) -> Yardstick {
    match case.comparison {
        Comparison::Exact | Comparison::Measure(_) => Yardstick::Exact,
        Comparison::Reference(..) => Yardstick::Reference,
        Comparison::Finer if case.refines_space() => Yardstick::NextLevel,
        Comparison::Finer => Yardstick::HalfStep,
    }
}

impl<'a> Pair<'a> {
    fn new(run: Run<'a>, yardstick: Yardstick) -> Self {
        let half_step = run.with_half_step().level;
        let finer = match yardstick {
            Yardstick::Exact => None,
            Yardstick::HalfStep => Some(run.at(half_step)),
            Yardstick::NextLevel => Some(run.at(Level { resolution: half_step.resolution.doubled(1), ..half_step })),
            Yardstick::Reference => run.reference(),
        };
        Self { run, finer }
    }

    /// A run of the study, with what the study compares it with.
    pub(crate) fn listed(run: Run<'a>) -> Self {
        Self::new(run, yardstick(run.case))
    }

    pub(crate) fn of_probe(case: &'a Case, probe: Probe) -> Self {
        match probe {
            Probe::Whole { epsilon, level: index, grid, yardstick }
            | Probe::Noise { epsilon, level: index, grid, yardstick } => {
                Self::new(Run::new(case, epsilon, level(case, index, grid)), yardstick)
            }
            Probe::Row { epsilon, steps } => Self::listed(Run::new(case, epsilon, case.level_with(steps))),
            Probe::Startup { epsilon, steps } => {
                let role = Role { has_auto_startup: true, is_reference: false };
                Self::listed(Run { role, ..Run::new(case, epsilon, case.level_with(steps)) })
            }
            Probe::Reference { epsilon } => {
                let coarsest = Run::new(case, epsilon, case.levels[0]);
                let reference = coarsest.reference().unwrap_or(coarsest);
                let coarser = own_level(case, reference.level.index.saturating_sub(1));
                Self {
                    run: reference.at(coarser.with_steps(reference.level.interval.steps / 2)),
                    finer: Some(reference),
                }
            }
            Probe::Short { epsilon, level: index, grid, steps } => Self::short(case, epsilon, index, grid, steps),
        }
    }

    fn short(case: &'a Case, epsilon: f64, index: usize, grid: usize, steps: usize) -> Self {
        let whole = case.levels[0].interval;
        let duration = steps as f64 * whole.dt().0 * 0.5f64.powi(index as i32);
        // Stepping to a late start would cost far more than the run. What matters is that the layer has passed.
        let is_exact = case.traits.exact == Exact::OfDiscreteSystem;
        let start = if is_exact || case.scheme.is_none() { whole.start } else { whole.start.min(duration) };
        let interval = Interval::new(start, start + duration, steps);
        // The error of a fixed start-up is checked apart. It must not pass for a term of the scheme's.
        let role = Role { has_auto_startup: has_fixed_startup(case), is_reference: false };
        let level = Level { index, interval, resolution: case.levels[0].resolution.doubled(grid) };
        let is_error_in_time = yardstick(case) == Yardstick::Exact && (is_exact || case.traits.reports_error);
        let yardstick = if is_error_in_time { Yardstick::Exact } else { Yardstick::HalfStep };
        Self::new(Run { role, ..Run::new(case, epsilon, level) }, yardstick)
    }
}

fn has_fixed_startup(case: &Case) -> bool {
    let is_needed = |scheme: &imex_schemes::Scheme| scheme.steps() > 1 || case.levels[0].interval.start > 0.0;
    matches!(case.startup, Some(Startup::Substeps(..))) && case.scheme.as_ref().is_some_and(is_needed)
}

/// The uniform order that the scheme has on this class of problems, or else on nonlinear ones.
fn usual_order(case: &Case) -> Option<f64> {
    let order = uniform::order(case.scheme.as_ref()?, case.traits.relaxation.unwrap_or(Relaxation::Nonlinear))
        .ok()
        .filter(|order| !order.is_lower_bound)?;
    Some(if case.judges_only_conserved() { order.conserved } else { order.all }.min(case.scheme.as_ref()?.order())
        as f64)
}

pub(crate) fn scope(case: &Case) -> Scope {
    let (traits, interval) = (&case.traits, case.levels[0].interval);
    Scope {
        levels: case.levels.len(),
        range: case.epsilons.span().ends(),
        times_at_start: case.fast_modes.times.clone(),
        needs_scan: case.needs_scan(),
        usual_order: usual_order(case),
        steps_of_layer: case.fast_modes.steps_of_layer(case.scheme.as_ref(), case.traits.penalty),
        first_steps: interval.steps,
        duration: interval.end - interval.start,
        starting_steps: case.scheme.as_ref().map_or(0, |scheme| scheme.steps() - 1),
        steps_through_layer: interval.start == 0.0 && case.scheme.as_ref().is_some_and(|scheme| scheme.steps() > 1),
        damps_fast_mode: case.scheme.as_ref().map(|scheme| scheme.fast_mode() == FastMode::Damped),
        has_fast_waves: case.has_fast_waves,
        yardstick: yardstick(case),
        refines_space: case.refines_space(),
        can_refine_time_alone: traits.can_refine_time_alone,
        has_solution: !traits.reports_error,
        // The error that a solver reports on a grid has a part in x, which few steps do not leave behind.
        can_stop_early: traits.can_stop_early && !(traits.reports_error && case.refines_space()),
        may_be_noisy: case.may_be_noisy(),
        judges_every_field: case.fields.is_empty()
            || (!traits.fields.is_empty() && traits.fields.iter().all(|field| case.judges(field))),
        has_fixed_startup: has_fixed_startup(case),
        // Near ε = δt most schemes keep no more than order 2.
        reference_order: case.reference_scheme().map(|scheme| scheme.order().min(2) as f64),
        last_level: last_level(case),
        last_grid: last_grid(case),
        has_cells: matches!(traits.grid, Grid::Cells(_)),
        cause_of_floor: traits.cause_of_floor.into(),
        grid_key: if matches!(traits.grid, Grid::Modes(_)) { "modes" } else { "cells" }.into(),
    }
}

/// Whether a run is within the limits of this program and this machine.
pub(crate) fn fits(run: &Run) -> bool {
    run.level.interval.steps <= MAX_STEPS
        && run.level.resolution.modes() <= Some(MAX_MODES)
        && run.memory() <= memory::limit().bytes
}

fn last_level(case: &Case) -> usize {
    let allowance = allowance::of(case);
    let is_affordable = |&index: &usize| {
        let run = Run::new(case, case.epsilons.values[0], own_level(case, index));
        fits(&run) && RUNS_TO_REACH_LEVEL * run.cost() <= allowance
    };
    (1..).take_while(is_affordable).last().unwrap_or(0)
}

/// 0 where a finer grid would tell nothing, or is not ours to choose.
fn last_grid(case: &Case) -> usize {
    let axes = match case.traits.grid {
        Grid::Cells(axes) => axes,
        Grid::Modes(1..) if case.traits.exact != Exact::OfDiscreteSystem => 1,
        _ => return 0,
    };
    let own = if case.refines_space() { case.levels_with_rows().len().saturating_sub(2) } else { 0 };
    let allowance = allowance::of(case);
    let is_affordable = |&grid: &usize| {
        let steps = case.fast_modes.steps_of_layer(case.scheme.as_ref(), case.traits.penalty);
        let short = Run::new(case, case.epsilons.values[0], level(case, 0, grid).with_steps(steps));
        fits(&short) && RUNS_TO_REACH_LEVEL * short.cost() <= allowance
    };
    (own + 1..=own + MORE_GRIDS[axes - 1]).take_while(is_affordable).last().unwrap_or(0)
}
