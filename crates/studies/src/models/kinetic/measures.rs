//! What the kinetic model measures besides errors: conservation, positivity, and the distance to its limits.

use super::data::{Data, OF_DISTRIBUTION, VELOCITIES, in_phase_space, in_space};
use super::system::{KineticModel, OF_KNUDSEN, summed};
use crate::interface::level::{Level, Resolution};
use crate::interface::model::not_measurable;
use crate::interface::outcome::Outcome;
use crate::interface::quantity::{Quantity, Target};
use crate::interface::request::{Attempt, Request};
use crate::interface::variables::{AXES, X};
use imex_bgk::reference::{Riemann, navier_stokes, navier_stokes_from};
use imex_bgk::{Boundary, Flow, Kinetic};
use imex_formula::{Expression, Formula, Vocabulary};
use imex_input::Refusal;
use imex_orders::norm::Norm;
use imex_schemes::{Buffer, Failure};

const OFFERED: &str =
    "conservation, positivity, and the distance to euler, navier-stokes, riemann, free-transport, reduced or exact";

pub(super) fn check(model: &KineticModel, quantity: &Quantity) -> Refusal<()> {
    let (on_a_line, periodic) = (model.gas.domain.len() == 1, model.gas.boundary == Boundary::Periodic);
    let (possible, need) = match quantity {
        Quantity::Distance(Target::Riemann | Target::Reduced) if model.data.single_flow().is_none() => {
            (false, "data that is one Maxwellian, given by its `density`, `velocity` and `temperature`")
        }
        Quantity::Distance(Target::Exact) => (model.exact.is_some(), "the solution as `exact: {f: ...}`"),
        Quantity::Positivity | Quantity::Distance(Target::FreeTransport) => return Ok(()),
        Quantity::Conservation => (periodic, "periodic boundaries"),
        Quantity::Distance(Target::Euler | Target::NavierStokes) => (on_a_line && periodic, "a periodic line"),
        Quantity::Distance(Target::Riemann) => (
            !periodic && riemann(model).is_some(),
            "a line with `boundary: outflow`, and two constant states that leave no vacuum",
        ),
        Quantity::Distance(Target::Reduced) => {
            (reduced(model).is_some(), "a box whose data varies and moves along one axis only")
        }
        _ => return Err(not_measurable(OFFERED)),
    };
    if possible { Ok(()) } else { Err(format!("this quantity needs {need}; change the problem, or measure another")) }
}

fn riemann(model: &KineticModel) -> Option<Riemann> {
    Riemann::new(&model.gas, model.data.single_flow()?)
}

/// The conserved moments at the time `end` of Navier-Stokes-Fourier at this ε, or of Euler, from those of the data.
fn fluid_limit(model: &KineticModel, request: &Request, viscous: bool) -> Attempt<Vec<Vec<f64>>> {
    let (gas, epsilon) = (&model.gas, viscous.then_some(request.epsilon));
    let (cells, end) = (request.level.resolution.cells()[0], request.level.interval.end);
    if let Some(flow) = model.data.single_flow() {
        return Ok(navier_stokes(gas, flow, epsilon, cells, end)?.conserved);
    }
    let moments = |x: &[f64]| {
        let (points, mut moments) = (Vec::from_iter(x.iter().map(|&x| [x, 0.0, 0.0])), Vec::new());
        gas.samples(&model.data.formula(gas), &points, request.epsilon, |_, sample| moments.push(sample.conserved));
        moments.iter_mut().for_each(|conserved| conserved[gas.velocity_axes() + 1] /= 2.0);
        moments
    };
    Ok(navier_stokes_from(gas, &moments, epsilon, cells, end)?.conserved)
}

/// The state after a time `t` without collisions: f(0, x − vt, v).
fn free_flight(model: &KineticModel, solver: &Kinetic, t: f64) -> Buffer {
    let Data::Formula(f) = &model.data else { return summed(model.data.flows(), |flow| solver.free_flight(flow, t)) };
    let inside = match model.gas.boundary {
        Boundary::Periodic => "x - (high - low)*floor((x - low)/(high - low))",
        _ => "min(max(x, low), high)",
    };
    let inside = Vocabulary::new(&[X, "low", "high"]).parse(inside).expect("the formula is valid");
    let origin = |(axis, &[low, high]): (usize, &[f64; 2])| {
        let flown =
            Expression::variable(AXES[axis]) - &(Expression::number(t) * &Expression::variable(VELOCITIES[axis]));
        inside.at(&[("low", low), ("high", high)]).substitute(&[(X, &flown)])
    };
    let origins = Vec::from_iter(model.gas.domain.iter().enumerate().map(origin));
    let flown = in_phase_space(f).substitute(&Vec::from_iter(AXES.into_iter().zip(&origins)));
    solver.tabulated(&flown.in_order(&OF_DISTRIBUTION), 0.0)
}

/// The axis along which the data varies and moves, and the same problem on that line alone.
fn reduced(model: &KineticModel) -> Option<(usize, KineticModel)> {
    let (gas, flow) = (&model.gas, model.data.single_flow()?);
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
    let mut on_line = Flow::new(along(&flow.density), vec![along(&flow.velocity[axis])], along(&flow.temperature));
    on_line.chapman_enskog = flow.chapman_enskog;
    (line.data, line.exact) = (Data::Maxwellians(vec![on_line]), None);
    Some((axis, line))
}

pub(super) fn measure(model: &KineticModel, request: &Request, quantity: &Quantity, norm: Norm) -> Attempt<Outcome> {
    let (mut solver, cells, end) =
        (model.solver(request), request.level.resolution.cells(), request.level.interval.end);
    let Quantity::Distance(target) = quantity else {
        return watch(model, request, solver, *quantity == Quantity::Conservation);
    };
    let solution = model.integrate(request, &mut solver, None)?;
    let rounding = KineticModel::rounding(request, &solver, &solution);
    let impossible = || Failure::Failed(not_measurable(OFFERED));
    let limit = match target {
        Target::FreeTransport | Target::Exact => {
            let theirs = match target {
                Target::Exact => model.exact_state(&solver, end)?.ok_or_else(impossible)?,
                _ => free_flight(model, &solver, end),
            };
            let [ours, theirs] = [&solution.y, &theirs].map(|f| model.snapshot(&solver, cells, f));
            return Outcome::distance(&ours, &theirs, norm, rounding);
        }
        Target::Euler | Target::NavierStokes => fluid_limit(model, request, *target == Target::NavierStokes)?,
        Target::Riemann => riemann(model).ok_or_else(impossible)?.averages(cells[0], end).conserved,
        _ => {
            let (axis, line) = reduced(model).ok_or_else(impossible)?;
            let mut on_line = Kinetic::new(&line.gas, &cells[axis..=axis], request.epsilon);
            let level = Level { resolution: Resolution::of_cells(&cells[axis..=axis]), ..request.level };
            let f = line.integrate(&Request { level, ..request.clone() }, &mut on_line, None)?.y;
            let (moments, stride, d) =
                (on_line.fluid(&f).conserved, cells[axis + 1..].iter().product::<usize>(), cells.len());
            let spread = |field: usize| {
                let sources = [(0, 0), (1 + axis, 1), (d + 1, moments.len() - 1)];
                let source = sources.into_iter().find_map(|(place, source)| (place == field).then_some(source));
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
    let initial = totals(&model.initial_state(&onlooker)?);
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
