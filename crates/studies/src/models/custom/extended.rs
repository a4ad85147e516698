//! One run of a system of ODEs in double-double.

use super::system::{Custom, Known};
use super::{posedness, snapshots};
use crate::interface::outcome::{Outcome, raise_peaks};
use crate::interface::request::{Attempt, Request};
use crate::interface::variables::{EPSILON, TIME, X};
use crate::solution::snapshot::Snapshot;
use imex_formula::{Expression, ExtendedProgram};
use imex_schemes::{Buffer, Failure, Quad, Real};
use imex_system::{ExtendedOde, LinearOde, Mesh};

/// About what a stage costs, as a multiple of its cost in doubles.
pub(super) const COST: f64 = 3.0;
/// A start-up that follows its error is asked for no more than this, since each further digit nearly doubles its work.
const FLOOR_OF_STARTUP: f64 = 1e-21;

/// Formulas in x, t and ε as a function of the time.
fn in_time(formulas: &[Expression], x: f64, epsilon: f64) -> impl FnMut(Quad, &mut [Quad]) {
    let mut program =
        ExtendedProgram::new(&Vec::from_iter(formulas.iter().map(|formula| formula.in_order(&[X, TIME, EPSILON]))));
    move |t, out| program.evaluate(&|index| [x.into(), t, epsilon.into()][index], out)
}

fn snapshot(model: &Custom, mesh: &Mesh, values: &[Quad]) -> Snapshot {
    let mut snapshot =
        snapshots::of_samples(mesh, &model.laws.names, &Vec::from_iter(values.iter().map(|value| value.0)));
    snapshot.fields.iter_mut().zip(values).for_each(|(field, value)| field.low = field.values.mapv(|_| value.1));
    snapshot
}

/// Also gives the solution in doubles.
pub(super) fn run(model: &Custom, request: &Request, mesh: &Mesh) -> Attempt<(Outcome, Vec<f64>)> {
    let (laws, epsilon, interval, coordinates) =
        (&model.laws, request.epsilon, request.level.interval, mesh.coordinates());
    let mut plain = model.start.values(&coordinates, epsilon).map_err(Failure::Failed)?;
    let mut initial = Vec::from_iter(plain.iter().map(|&value| Quad::from(value)));
    if model.start.derived.is_none() {
        in_time(&model.start.formulas, coordinates[0][0], epsilon)(Quad::ZERO, &mut initial);
    }
    let linear = matches!(model.exact, Known::Modes).then(|| LinearOde::new(laws, mesh, epsilon));
    let mut formulas = if let Known::Formulas(formulas) = &model.exact {
        Some(in_time(formulas, coordinates[0][0], epsilon))
    } else {
        None
    };
    let mut exact = |t: Quad, out: &mut [Quad]| {
        match (&linear, &mut formulas) {
            (Some(linear), _) => linear.evolve(&initial, t, out),
            (_, Some(formulas)) => formulas(t, out),
            _ => return Err(Failure::Failed("there is no exact solution".into())),
        }
        let is_finite = out.iter().all(|value| value.is_finite());
        is_finite.then_some(()).ok_or_else(|| {
            Failure::Failed(format!(
                "the exact solution is not finite at t = {}; check the signs and any `exact` formulas",
                t.0
            ))
        })
    };
    let arrive = |way: &Request| {
        let mut problem = ExtendedOde::new((laws, model.has_stiff_explicit_term), mesh, epsilon, &initial, None);
        let mut arrival = way.arrive(&mut problem, Buffer::from(&initial[..]))?;
        arrival.way.noise = problem.solve_noise();
        Ok(arrival)
    };
    let arrival = request.arrival(|| model.settings(), arrive)?;
    let mut problem =
        ExtendedOde::new((laws, model.has_stiff_explicit_term), mesh, epsilon, &initial, Some(&mut exact));
    let mut peaks = vec![0.0; initial.len()];
    let mut observe = |y: &[Quad]| {
        plain.iter_mut().zip(y).for_each(|(plain, value)| *plain = value.0);
        raise_peaks(&mut peaks, &plain);
    };
    let start = (Buffer::from(&initial[..]), arrival);
    let solution = request.integrate(&mut problem, start, initial.len(), Some(&mut observe))?;
    let mut outcome = Outcome::solved(request, snapshot(model, mesh, &solution.y), &solution);
    outcome.warnings.extend(posedness::of_solution(model, &coordinates, &plain, request));
    let of_rate = Outcome::rounding_of_rate(request, problem.largest_rate(), model.size_of_relaxing(&peaks));
    outcome.rounding += of_rate * Quad::PRECISION / f64::PRECISION + problem.solve_noise().hypot(solution.shared.noise);
    outcome.rounding += 8.0 * Quad::PRECISION * interval.end / (interval.end - interval.start);
    outcome.rounding += linear.as_ref().map_or(0.0, |linear| linear.rounding(interval.end));
    if !solution.startup_errors.is_empty() {
        outcome.rounding += FLOOR_OF_STARTUP;
    }
    // Derived data is found in doubles. Its rounding is a faint layer, which lasts a step.
    if model.start.derived.is_some() && interval.start == 0.0 {
        outcome.rounding += f64::EPSILON / interval.steps as f64;
    }
    outcome.peaks = peaks;
    if request.wants_exact() {
        let mut values = initial.clone();
        exact(interval.end.into(), &mut values)?;
        outcome.exact = Some(snapshot(model, mesh, &values));
    }
    Ok((outcome, plain))
}
