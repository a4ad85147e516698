//! What the kinetic model measures besides errors: conservation, positivity, and the distance to its limits.

use super::kinetic::KineticModel;
use super::{Attempt, Refusal, not_measurable};
use crate::definition::case::Case;
use crate::definition::measure::{Quantity, Target};
use crate::plan::Run;
use crate::run::outcome::Outcome;
use crate::snapshot::{Layout, Snapshot};
use imex_bgk::reference::{Riemann, navier_stokes};
use imex_bgk::{Boundary, Kinetic};
use imex_formula::Formula;
use imex_schemes::Failure;

const OFFERED: &str =
    "conservation, positivity, and the distance to euler, navier-stokes, riemann, free-transport and reduced";

pub(super) fn check(model: &KineticModel, quantity: &Quantity, _case: &Case) -> Refusal<()> {
    let (on_a_line, periodic) = (model.gas.domain.len() == 1, model.gas.boundary == Boundary::Periodic);
    let (possible, need) = match quantity {
        Quantity::Positivity | Quantity::Distance(Target::FreeTransport) => return Ok(()),
        Quantity::Conservation => (periodic, "periodic boundaries"),
        Quantity::Distance(Target::Euler | Target::NavierStokes) => (on_a_line && periodic, "a periodic line"),
        Quantity::Distance(Target::Riemann) => (
            !periodic && Riemann::new(&model.gas, &model.flow).is_some(),
            "a line with `boundary: outflow`, and two constant states that leave no vacuum",
        ),
        Quantity::Distance(Target::Reduced) => {
            (reduced(model).is_some(), "a box whose data varies and moves along one axis only")
        }
        _ => return Err(not_measurable(OFFERED)),
    };
    if possible { Ok(()) } else { Err(format!("this quantity needs {need}; change the problem, or measure another")) }
}

/// The axis along which the data varies and moves, and the same problem on that line alone.
fn reduced(model: &KineticModel) -> Option<(usize, KineticModel)> {
    let KineticModel { gas, flow } = model;
    let (d, formulas) =
        (gas.domain.len(), [&flow.density, &flow.temperature, &gas.knudsen].into_iter().chain(&flow.velocity));
    let idle = |axis: usize| {
        flow.velocity[axis].constant() == Some(0.0) && !formulas.clone().any(|formula| formula.depends_on(axis))
    };
    let axis = (0..d).find(|&axis| d > 1 && (0..d).all(|other| other == axis || idle(other)))?;
    let (mut line, along) = (model.clone(), |formula: &Formula| formula.substitute(&[0; 3].map(Formula::variable)));
    (line.gas.domain, line.gas.knudsen) = (vec![gas.domain[axis]], along(&gas.knudsen));
    (line.flow.density, line.flow.temperature) = (along(&flow.density), along(&flow.temperature));
    line.flow.velocity = vec![along(&flow.velocity[axis])];
    Some((axis, line))
}

pub(super) fn measure(model: &KineticModel, run: &Run, quantity: &Quantity) -> Attempt<Outcome> {
    let KineticModel { gas, flow } = model;
    let (mut solver, cells, end) = (model.solver(run), run.level.resolution.cells(), run.level.interval.end);
    let Quantity::Distance(target) = quantity else {
        return watch(model, run, solver, *quantity == Quantity::Conservation);
    };
    let solution = model.integrate(run, &mut solver, None)?;
    let rounding = KineticModel::rounding(run, &solver, &solution);
    let impossible = || Failure::Failed(not_measurable(OFFERED));
    let limit = match target {
        Target::FreeTransport => {
            let [ours, free] = [&solution.y, &solver.free_flight(flow, end)].map(|f| model.snapshot(&solver, cells, f));
            return Outcome::distance(&ours, &free, run, rounding);
        }
        Target::Euler => navier_stokes(gas, flow, None, cells[0], end)?.conserved,
        Target::NavierStokes => navier_stokes(gas, flow, Some(run.epsilon), cells[0], end)?.conserved,
        Target::Riemann => Riemann::new(gas, flow).ok_or_else(impossible)?.averages(cells[0], end).conserved,
        _ => {
            let (axis, line) = reduced(model).ok_or_else(impossible)?;
            let mut on_line = Kinetic::new(&line.gas, &cells[axis..=axis], run.epsilon);
            let f = line.integrate(run, &mut on_line, None)?.y;
            let (moments, stride, d) =
                (on_line.fluid(&f).conserved, cells[axis + 1..].iter().product::<usize>(), cells.len());
            let spread = |field: usize| {
                let source = [0, 1 + axis, d + 1].iter().position(|&place| place == field);
                (0..cells.iter().product())
                    .map(|cell: usize| source.map_or(0.0, |k| moments[k][cell / stride % cells[axis]]))
                    .collect()
            };
            (0..d + 2).map(spread).collect()
        }
    };
    let snapshot = |conserved: Vec<Vec<f64>>| {
        Snapshot::new(Layout::Averages, cells, model.cell_volume(cells), (0..).zip(conserved))
    };
    Outcome::distance(&snapshot(solver.fluid(&solution.y).conserved), &snapshot(limit), run, rounding)
}

/// Over all the levels of a run: the largest relative change of mass, momentum or energy, or else the least
/// density or temperature.
fn watch(model: &KineticModel, run: &Run, mut solver: Kinetic, conservation: bool) -> Attempt<Outcome> {
    let onlooker = model.solver(run);
    let totals = |f: &[f64]| onlooker.fluid(f).conserved.iter().map(|field| field.iter().sum()).collect::<Vec<f64>>();
    let initial = totals(&onlooker.initial(&model.flow));
    let (mass, energy) = (initial[0], initial[initial.len() - 1]);
    let scale = |k: usize| if k == 0 || k + 1 == initial.len() { initial[k] } else { (mass * energy).sqrt() };
    let mut extreme = if conservation { 0.0 } else { f64::INFINITY };
    let mut observe = |f: &[f64]| {
        extreme = if conservation {
            totals(f).iter().enumerate().map(|(k, total)| (total - initial[k]).abs() / scale(k)).fold(extreme, f64::max)
        } else {
            let fields = onlooker.fluid(f).primitive();
            fields[0].iter().chain(&fields[fields.len() - 1]).copied().fold(extreme, f64::min)
        };
    };
    let solution = model.integrate(run, &mut solver, Some(&mut observe))?;
    Ok(Outcome::measured(extreme, KineticModel::rounding(run, &solver, &solution)))
}
