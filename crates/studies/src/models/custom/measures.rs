//! What a custom model can measure: distances field by field, the norm of a formula, and the drift of an integral.

use super::residual::{self, Residual};
use super::run::{mesh, run};
use super::system::{Custom, Known};
use crate::interface::model::not_measurable;
use crate::interface::outcome::Outcome;
use crate::interface::quantity::{Quantity, Target};
use crate::interface::request::{Attempt, Goal, Request};
use imex_formula::{Direction, Expression, Vocabulary};
use imex_input::Refusal;
use imex_orders::norm::Norm;
use imex_schemes::{Failure, Startup};
use imex_system::Integral;

const OFFERED: &str = "conservation, the norm of a formula, and the distance to limit-scheme or exact";

/// The formulas whose integrals are to stay the same.
fn densities(model: &Custom, quantity: &Quantity) -> Vec<Expression> {
    match quantity {
        Quantity::Integral(density) => vec![density.with_known_derivatives(&model.laws.names)],
        _ if model.space.outside().is_some() => Vec::new(),
        _ => model.laws.conserved_integrals().into_iter().map(|name| Expression::variable(name)).collect(),
    }
}

pub(super) fn check(model: &Custom, quantity: &Quantity) -> Refusal<()> {
    let refusal = match quantity {
        Quantity::Distance(Target::LimitScheme) => return Ok(()),
        Quantity::Distance(Target::Exact) if matches!(model.exact, Known::Nothing) => {
            "this problem has no exact solution; give `exact` formulas"
        }
        Quantity::Distance(Target::Exact) => return Ok(()),
        _ if model.is_double_double => {
            "only errors and distances are measured in `double-double`; use `double` for this quantity"
        }
        Quantity::Integral(formula) | Quantity::Norm(formula) => return check_formula(model, quantity, formula),
        Quantity::Conservation if densities(model, quantity).is_empty() => {
            "no unknown of this problem is plainly conserved; say with `of` which formula to integrate"
        }
        Quantity::Conservation => return Ok(()),
        _ => return Err(not_measurable(OFFERED)),
    };
    Err(refusal.into())
}

fn check_formula(model: &Custom, quantity: &Quantity, typed: &Expression) -> Refusal<()> {
    if typed.order_along(&Direction::ALL) > super::names::MAX_NESTING {
        return Err("`of` has too many derivatives in one term; write it with fewer".into());
    }
    let (formula, is_norm) = (typed.with_known_derivatives(&model.laws.names), matches!(quantity, Quantity::Norm(_)));
    let refusal = match model.space.modes() {
        _ if formula.order_along(&[Direction::T]) > 0 => "`of` cannot hold dt(); write it in the unknowns",
        Some(0) if formula.has_derivatives() => "a system of ODEs has no derivative in space; write `of` without",
        None if is_norm && !residual::laws_of(model, &formula).is_balance_law() => {
            "on cells, `of` can hold only first derivatives with constant factors, as in v - dx(u^2); write it so, or give `modes`"
        }
        None if !is_norm && formula.has_derivatives() => {
            "a derivative in `of` needs Fourier modes; give `modes`, or write it without"
        }
        _ if !formula.depends_on_any(&model.laws.names) => {
            "`of` holds no unknown, so no run can change it; write it in the `variables`"
        }
        _ => return Ok(()),
    };
    Err(refusal.into())
}

pub(super) fn measure(model: &Custom, request: &Request, quantity: &Quantity, norm: Norm) -> Attempt<Outcome> {
    match quantity {
        Quantity::Distance(target) => distance(model, request, *target, norm),
        Quantity::Norm(formula) => {
            let finished = run(model, &Request { goal: Goal::Solution, ..request.clone() }, None)?;
            let Residual { norm, floor } = residual::of_formula(model, formula, request, &finished, norm)?;
            Ok(Outcome { warnings: finished.outcome.warnings, ..Outcome::measured(norm, floor) })
        }
        _ => drift(model, request, &densities(model, quantity)),
    }
}

fn distance(model: &Custom, request: &Request, target: Target, norm: Norm) -> Attempt<Outcome> {
    let goal = if target == Target::Exact { Goal::SolutionAndExact } else { Goal::Solution };
    let mut own = run(model, &Request { goal, ..request.clone() }, None)?.outcome;
    if target == Target::LimitScheme {
        let startup = match &request.startup {
            Startup::Graded(helper, _) => Startup::Graded(helper.clone(), 0.0),
            same => same.clone(),
        };
        let at_zero = Request { epsilon: 0.0, goal, startup, ..request.clone() };
        let limit = run(model, &at_zero, None).map_err(|failure| match failure {
            Failure::Failed(reason) => Failure::Failed(format!("in the run at ε = 0, {reason}")),
            Failure::Unstable(reason) => Failure::Unstable(format!("in the run at ε = 0, {reason}")),
            other => other,
        })?;
        own.warnings.extend(residual::missed_constraint(model, &at_zero, &limit, norm)?);
        (own.exact, own.rounding) = (limit.outcome.solution, own.rounding.max(limit.outcome.rounding));
    }
    let (ours, theirs) = own.solution.as_ref().zip(own.exact.as_ref()).expect("both solutions have been asked for");
    let fields = ours.difference(theirs).map_err(Failure::Failed)?;
    let distance = fields.iter().map(|field| field.norms.get(norm)).sum();
    Ok(Outcome { fields, warnings: own.warnings, ..Outcome::measured(distance, own.rounding * ours.size(norm)) })
}

/// An integral along a run.
struct Drift {
    of_density: Integral,
    of_magnitude: Integral,
    first: Option<f64>,
    largest_change: f64,
    largest_magnitude: f64,
}

/// The largest change of any ∫density, relative to the largest ∫|density|.
fn drift(model: &Custom, request: &Request, densities: &[Expression]) -> Attempt<Outcome> {
    let (mesh, magnitude) = (mesh(model, request), Vocabulary::new(&["a"]).parse("abs(a)").expect("this is a formula"));
    let integral = |density: &Expression| Integral::new(density, &model.laws, &mesh, request.epsilon);
    let mut drifts = Vec::from_iter(densities.iter().map(|density| Drift {
        of_density: integral(density),
        of_magnitude: integral(&magnitude.substitute(&[("a", density)])),
        first: None,
        largest_change: 0.0,
        largest_magnitude: f64::MIN_POSITIVE,
    }));
    let mut is_finite = true;
    let mut look = |t: f64, state: &[f64]| {
        for drift in &mut drifts {
            let value = drift.of_density.of(t, state);
            is_finite &= value.is_finite();
            drift.largest_change = drift.largest_change.max((value - *drift.first.get_or_insert(value)).abs());
            drift.largest_magnitude = drift.largest_magnitude.max(drift.of_magnitude.of(t, state));
        }
    };
    let outcome = run(model, &Request { goal: Goal::Solution, ..request.clone() }, Some(&mut look))?.outcome;
    let worst = drifts.iter().map(|drift| drift.largest_change / drift.largest_magnitude).fold(0.0, f64::max);
    Ok(Outcome {
        warnings: outcome.warnings,
        ..Outcome::measured(if is_finite { worst } else { f64::NAN }, outcome.rounding)
    })
}
