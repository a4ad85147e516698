//! Formulas on the final solution of a run: the one that a study measures, and the constraint of the limit ε → 0.
//!
//! Both are taken as the right side of some laws, so their derivatives are those of the run, on any mesh.

use super::run::{Finished, mesh};
use super::snapshots;
use super::system::Custom;
use crate::interface::outcome::{Bearing, Warning};
use crate::interface::request::{Attempt, Request};
use imex_formula::{Direction, Expression};
use imex_input::text::{short, significant};
use imex_orders::norm::Norm;
use imex_schemes::Problem;
use imex_schemes::simd::largest;
use imex_system::Discrete;
use imex_system::laws::{Laws, VANISHING, flux_and_source};

/// A constraint is missed if its defect is this many times what rounding can leave.
const CLEARLY: f64 = 10.0;

/// The norm of one equation's right side.
pub(super) struct Residual {
    pub(super) norm: f64,
    /// By how much the rounding in the solution can change that.
    pub(super) floor: f64,
}

fn residuals(
    model: &Custom,
    laws: &Laws,
    request: &Request,
    finished: &Finished,
    norm: Norm,
) -> Attempt<Vec<Residual>> {
    // The splitting of the flux would add a diffusion that is no part of a formula.
    let is_own = std::ptr::eq(laws, &model.laws);
    let mesh = if is_own { mesh(model, request) } else { model.space.mesh(&request.level.resolution, 0.0) };
    let rates = |values: &[f64]| -> Attempt<Vec<f64>> {
        let (mut problem, state) = Discrete::new(laws, &mesh, request.epsilon, values)?;
        let (mut explicit, mut implicit, t) = (state.clone(), state.clone(), request.level.interval.end);
        problem.explicit(t, &state, &mut explicit);
        problem.implicit(t, &state, &mut implicit)?;
        Ok(problem.values(&Vec::from_iter(explicit.iter().zip(implicit.iter()).map(|(f, q)| f + q))))
    };
    let norms = |rates: &[f64]| {
        let snapshot = snapshots::of_values(&mesh, &laws.names, rates);
        Vec::from_iter(snapshot.fields.iter().map(|field| field.norms(snapshot.volume).get(norm)))
    };
    let noise = finished.outcome.rounding * largest(&finished.values).max(largest(&finished.outcome.peaks));
    // A chirp holds every wave that the grid has.
    let shaken = |(k, value): (usize, &f64)| value + noise * (k as f64).powi(2).cos();
    let (own, other) =
        (rates(&finished.values)?, rates(&Vec::from_iter(finished.values.iter().enumerate().map(shaken)))?);
    let changes = Vec::from_iter(own.iter().zip(&other).map(|(own, other)| own - other));
    // A root of a value at 0 may have become NaN, which `max` passes over.
    Ok(norms(&own)
        .into_iter()
        .zip(norms(&changes))
        .map(|(norm, floor)| Residual { norm, floor: floor.max(0.0) })
        .collect())
}

/// The laws in which this formula is the rate of the first unknown, and all the other rates are 0.
pub(super) fn laws_of(model: &Custom, formula: &Expression) -> Laws {
    let (names, zero) = (model.laws.names.clone(), Expression::number(0.0));
    let (flux, source) = flux_and_source(&formula.with_known_derivatives(&names), Direction::X);
    let [flux, source, relaxation] =
        [flux, source, zero.clone()].map(|first| [vec![first], vec![zero.clone(); names.len() - 1]].concat());
    Laws { names, flux, source, relaxation, mass: None, divide_by_epsilon: true }
}

pub(super) fn of_formula(
    model: &Custom,
    formula: &Expression,
    request: &Request,
    finished: &Finished,
    norm: Norm,
) -> Attempt<Residual> {
    Ok(residuals(model, &laws_of(model, formula), request, finished, norm)?.swap_remove(0))
}

/// A caution if the run at ε = 0 does not end where the stiff terms vanish. It then solves other equations than the limit's.
pub(super) fn missed_constraint(
    model: &Custom,
    request: &Request,
    limit: &Finished,
    norm: Norm,
) -> Attempt<Option<Warning>> {
    let (laws, vanishing) = (&model.laws, Request { epsilon: VANISHING, ..request.clone() });
    let residuals = residuals(model, laws, &vanishing, limit, norm)?;
    let missed = |(row, (rate, residual)): (usize, (&Expression, Residual))| {
        let power = laws.stiffness(rate)? - laws.stiffness_of_mass(row);
        (power > 0.0 && residual.norm > CLEARLY * residual.floor)
            .then(|| (&laws.names[row], significant(residual.norm * VANISHING.powf(power), 2)))
    };
    let defects = Vec::from_iter(laws.rates().iter().zip(residuals).enumerate().filter_map(missed));
    let Some(gravest) = defects.iter().map(|(_, defect)| *defect).reduce(f64::max) else { return Ok(None) };
    let listed = defects.iter().map(|(name, defect)| format!("{} in the equation of {name}", short(*defect)));
    let cure = match request.scheme()?.analyse().globally_stiffly_accurate {
        true => "its stiff explicit terms lag by a step, so move them to the implicit side",
        false => "take a scheme that is globally stiffly accurate, such as ars443",
    };
    let text = format!(
        "the run at ε = 0 misses the limit's constraint: after {} steps its stiff terms leave a defect of {} ({} norm). So the \
         scheme is not asymptotic-preserving in every field, and these are distances to its own limit only; {cure}",
        request.level.interval.steps,
        Vec::from_iter(listed).join(", "),
        norm.symbol()
    );
    Ok(Some(Warning::new("constraint", gravest, text).with(Bearing::Caution)))
}
