//! What the kinetic model measures besides errors: conservation, positivity, and the distance to its limits.

use super::system::{KineticModel, OF_KNUDSEN, in_space};
use crate::interface::model::not_measurable;
use crate::interface::outcome::Outcome;
use crate::interface::quantity::{Quantity, Target};
use crate::interface::request::{Attempt, Request};
use crate::interface::variables::{AXES, X};
use imex_bgk::reference::{Riemann, navier_stokes};
use imex_bgk::{Boundary, Kinetic};
use imex_formula::{Expression, Formula};
use imex_input::Refusal;
use imex_orders::norm::Norm;
use imex_schemes::Failure;

const OFFERED: &str =
    "conservation, positivity, and the distance to euler, navier-stokes, riemann, free-transport or reduced";

pub(super) fn check(model: &KineticModel, quantity: &Quantity) -> Refusal<()> {
    let (on_a_line, periodic) = (model.gas.domain.len() == 1, model.gas.boundary == Boundary::Periodic);
    let (possible, need) = match quantity {
        Quantity::Distance(_) if !model.added_flows.is_empty() => (false, "data that is one Maxwellian"),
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
    let KineticModel { gas, flow, .. } = model;
    let of_flow = [&flow.density, &flow.temperature].into_iter().chain(&flow.velocity).map(in_space);
    let (d, formulas) = (gas.domain.len(), Vec::from_iter(of_flow.chain([model.knudsen()])));
    let idle = |axis: usize| {
        flow.velocity[axis].constant() == Some(0.0) && !formulas.iter().any(|formula| formula.depends_on(AXES[axis]))
    };
    let axis = (0..d).find(|&axis| d > 1 && (0..d).all(|other| other == axis || idle(other)))?;
    let (mut line, turned) = (model.clone(), [(AXES[axis], &Expression::variable(X))]);
    let along = |formula: &Formula| in_space(formula).substitute(&turned).in_order(&AXES);
    (line.gas.domain, line.gas.knudsen) =
        (vec![gas.domain[axis]], model.knudsen().substitute(&turned).in_order(&OF_KNUDSEN));
    (line.flow.density, line.flow.temperature) = (along(&flow.density), along(&flow.temperature));
    line.flow.velocity = vec![along(&flow.velocity[axis])];
    Some((axis, line))
}

pub(super) fn measure(model: &KineticModel, request: &Request, quantity: &Quantity, norm: Norm) -> Attempt<Outcome> {
    let KineticModel { gas, flow, .. } = model;
    let (mut solver, cells, end) =
        (model.solver(request), request.level.resolution.cells(), request.level.interval.end);
    let Quantity::Distance(target) = quantity else {
        return watch(model, request, solver, *quantity == Quantity::Conservation);
    };
    let solution = model.integrate(request, &mut solver, None)?;
    let rounding = KineticModel::rounding(request, &solver, &solution);
    let impossible = || Failure::Failed(not_measurable(OFFERED));
    let limit = match target {
        Target::FreeTransport => {
            let [ours, free] = [&solution.y, &solver.free_flight(flow, end)].map(|f| model.snapshot(&solver, cells, f));
            return Outcome::distance(&ours, &free, norm, rounding);
        }
        Target::Euler => navier_stokes(gas, flow, None, cells[0], end)?.conserved,
        Target::NavierStokes => navier_stokes(gas, flow, Some(request.epsilon), cells[0], end)?.conserved,
        Target::Riemann => Riemann::new(gas, flow).ok_or_else(impossible)?.averages(cells[0], end).conserved,
        _ => {
            let (axis, line) = reduced(model).ok_or_else(impossible)?;
            let mut on_line = Kinetic::new(&line.gas, &cells[axis..=axis], request.epsilon);
            let f = line.integrate(request, &mut on_line, None)?.y;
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
    let [ours, limit] = [solver.fluid(&solution.y).conserved, limit].map(|conserved| model.moments(cells, conserved));
    Outcome::distance(&ours, &limit, norm, rounding)
}

/// Over all the steps of a run: the largest relative change of mass, momentum or energy, or else the least
/// density or temperature.
fn watch(model: &KineticModel, request: &Request, mut solver: Kinetic, conservation: bool) -> Attempt<Outcome> {
    let onlooker = model.solver(request);
    let totals = |f: &[f64]| onlooker.fluid(f).conserved.iter().map(|field| field.iter().sum()).collect::<Vec<f64>>();
    let initial = totals(&model.data(&onlooker));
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
    let solution = model.integrate(request, &mut solver, Some(&mut observe))?;
    Ok(Outcome::measured(extreme, KineticModel::rounding(request, &solver, &solution)))
}
