//! What is doubtful about a custom model before any run.

use super::space::ENDS;
use super::system::{Custom, Known};
use crate::interface::model::{OrderInSpace, PeriodicData};
use crate::interface::variables::{EPSILON, TIME, X};
use imex_formula::{Direction, Expression, Vocabulary};
use imex_input::text::short;
use imex_system::{subcharacteristic_breach, wave_speeds};
use std::f64::consts::PI;

pub(super) fn warnings(model: &Custom, least_epsilon: f64) -> Vec<String> {
    let doubts = [breach(model, least_epsilon), unfed_end(model, least_epsilon)];
    doubts.into_iter().flatten().chain(model.start.warnings.iter().cloned()).collect()
}

fn breach(model: &Custom, epsilon: f64) -> Option<String> {
    let (laws, probes) = (&model.laws, model.space.probes(model.laws.names.len()));
    if !(model.is_plain_relaxation() && laws.is_balance_law() && probes.len() == 1) {
        return None;
    }
    let state = model.start.values(&probes, epsilon).ok()?;
    let (x, speed, [low, high]) =
        subcharacteristic_breach(&laws.equations(laws.working_epsilon(epsilon)), &state, &probes[0])?;
    Some(format!(
        "the data breaks the subcharacteristic condition at x = {}: the equilibrium limit has the wave speed {}, outside \
         the system's {} to {}, so expect instability at small ε",
        short(x),
        short(speed),
        short(low),
        short(high)
    ))
}

/// About an end of Galerkin cells where a wave comes in, and nothing says what it brings.
fn unfed_end(model: &Custom, epsilon: f64) -> Option<String> {
    let (laws, outside) = (&model.laws, model.space.outside().filter(|_| model.space.degree().is_some())?);
    let waves = laws.waves(Direction::X, 1, laws.working_epsilon(epsilon));
    let is_unfed = |&end: &usize| {
        let (x, inward) = (model.space.domain[0].ends()[end], [1.0, -1.0][end]);
        let state = model.start.values(&[vec![x]], epsilon).ok();
        let speeds = state.and_then(|state| wave_speeds(&waves, &state, &[x], 0.0)).unwrap_or_default();
        outside[end].iter().zip(&laws.names).all(|(formula, name)| *formula == Expression::variable(name))
            && speeds.iter().any(|speed| inward * speed.re > 1e-9 * model.speed.value)
    };
    let ends = Vec::from_iter((0..2).filter(is_unfed).map(|end| format!("the {} end", ENDS[end])));
    (!ends.is_empty()).then(|| {
        format!(
            "a wave enters at {}, where no state is given; `outflow` continues the solution from inside, which is accurate \
             only while it is constant there, so give the state outside in `boundary`",
            ends.join(" and ")
        )
    })
}

/// Whether `exact` formulas show it: their derivatives in time stay bounded as the problem gets stiffer.
pub(super) fn is_free_of_waves(model: &Custom, is_stiff_at_least: bool) -> bool {
    let inverse = Expression::number(1.0) / &Expression::variable(EPSILON);
    let is_slow = |formula: &Expression| {
        let formula = if is_stiff_at_least { formula.clone() } else { formula.substitute(&[(EPSILON, &inverse)]) };
        let derivatives = std::iter::successors(Some(formula.clone()), |formula| Some(formula.derivative(TIME)));
        !formula.depends_on(EPSILON) || derivatives.take(5).all(|rate| model.laws.stiffness(&rate) <= Some(0.0))
    };
    matches!(&model.exact, Known::Formulas(formulas) if formulas.iter().all(is_slow))
}

pub(super) fn order_in_space(model: &Custom) -> Option<OrderInSpace> {
    match (model.space.degree(), model.space.outside()) {
        (Some(degree), _) => {
            Some(OrderInSpace { order: degree + 1, reason: "discontinuous Galerkin has only the order `degree` + 1 in Δx" })
        }
        (None, outside) => outside.map(|_| OrderInSpace {
            order: 1,
            reason: "WENO5 continues the solution as a constant, which is of low order where it is not flat at the ends",
        }),
    }
}

/// With no derivative in space, the points do not see each other, and any data will do.
pub(super) fn periodic_data(model: &Custom, epsilon: f64) -> Option<PeriodicData> {
    let (laws, space) = (&model.laws, &model.space);
    let has_flux = laws.flux.iter().any(|flux| flux.constant().is_none());
    if !has_flux && laws.mass.is_none() && !laws.rates().iter().any(Expression::has_derivatives) {
        return None;
    }
    // A derived unknown is as smooth as the data and the terms. Its mean stands in for it.
    let probes = space.probes(laws.names.len());
    let values = model.start.values(&probes, epsilon).ok()?;
    let means = values.chunks(probes[0].len()).map(|field| field.iter().sum::<f64>() / field.len() as f64);
    let means = Vec::from_iter(
        laws.names
            .iter()
            .map(String::as_str)
            .zip(means)
            .filter(|(name, _)| model.start.left_out.iter().any(|own| own == name)),
    );
    let fields = laws.names.iter().map(|name| (name.clone(), Expression::variable(name)));
    let terms = model.named_terms().into_iter().filter(|(_, _, term)| term.depends_on_any(space.axes()));
    let formulas = fields.chain(terms.map(|(_, what, term)| (what, term.clone())));
    let closed = |formula: &Expression| model.on_initial_data(formula, epsilon).at(&means).with_known_derivatives(&[]);
    let mut data =
        PeriodicData::new(space.domain.clone(), formulas.map(|(what, formula)| (what, closed(&formula))).collect());
    if let Some(highest) = space.modes().filter(|&highest| highest > 0) {
        let axes = space.lattice(highest).axes;
        data.fineness.iter_mut().zip(axes).for_each(|(fineness, axis)| *fineness = axis.modes as f64 / highest as f64);
    }
    data.fineness[0] *= space.degree().map_or(1.0, |degree| degree as f64 + 1.0);
    if space.outside().is_some() {
        // Going from end to end and back along a cosine makes smooth data periodic. In the middle it is π times as fast.
        let there_and_back =
            Vocabulary::new(&[X, "low", "length"]).parse("low + length*sin(pi*(x - low)/length)^2").ok()?;
        let path = there_and_back.at(&[("low", space.domain[0].low), ("length", space.domain[0].length())]);
        data.formulas.iter_mut().for_each(|(_, formula)| *formula = formula.substitute(&[(X, &path)]));
        data.fineness[0] *= PI;
    }
    Some(data)
}
