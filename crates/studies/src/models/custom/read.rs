//! The `problem` of a custom model, checked on its initial data.

use super::names::Names;
use super::space::{ENDS, Space, read_domain};
use super::speed::Speed;
use super::start::{Start, largest_gap, sampled};
use super::system::{Custom, Known};
use super::{forms, inflow, posedness};
use crate::interface::variables::{EPSILON, TIME, X};
use crate::models::data;
use crate::models::kind::{DOUBLE_DOUBLE_RULE, Settings};
use imex_formula::{Direction, Expression};
use imex_input::section::Section;
use imex_input::text::{short, significant};
use imex_input::yaml::Node;
use imex_input::{Refusal, Result};
use imex_schemes::simd::largest;
use imex_system::laws::{Laws, Solver};
use imex_system::{Cost, Linearised, fastest_speed};

/// The exponential of a larger matrix, in double-double, costs more than the runs do.
const MOST_COUPLED_UNASKED: usize = 12;

pub(super) fn model(problem: &Section, settings: &Settings) -> Result<Custom> {
    let domain = read_domain(problem)?;
    let names = Names::read(problem, domain.len(), settings.parameter)?;
    let space = Space::read(problem, domain, &names)?;
    let laws = forms::read(problem, &names, &space)?;
    if let Some(node) = settings.double_double {
        if space.modes() != Some(0) || space.domain.len() > 1 {
            return Err(node.fault(DOUBLE_DOUBLE_RULE));
        } else if laws.solver() != Solver::AtPoints || !laws.is_balance_law() {
            return Err(node.fault(
                "`double-double` takes ODEs with one dt() in each equation and no dx(); write them so, or use `double`",
            ));
        }
    }
    let check_fields = |node: &Node, fields: &[Expression], times: &[f64]| -> Result<()> {
        for ((field, entry), name) in fields.iter().zip(names.entries(node)?).zip(&names.variables) {
            let is_closed = !field.depends_on_any(&names.variables);
            let samples =
                times.iter().flat_map(|&t| distinct_for(field, settings.epsilons).into_iter().map(move |at| (t, at)));
            for (t, epsilon) in samples.filter(|_| is_closed) {
                let (field, what) =
                    (field.at(&[(TIME, t), (EPSILON, epsilon)]), format!("at t = {t} and ε = {epsilon}, {name}"));
                data::check_finite(&field, &space.domain, &what, entry.unwrap_or(node))?;
            }
        }
        Ok(())
    };
    let exact = problem.optional("exact", |node| {
        let fields = names.fields(node, &[])?;
        check_fields(node, &fields, &[0.0, settings.end])?;
        match names.entries(node)?.iter().position(Option::is_none) {
            Some(k) => Err(node.fault(format!("`{}` is missing here; add it", names.variables[k]))),
            None => Ok(fields),
        }
    })?;
    let mut start = match (&exact, settings.consistency_node.filter(|_| settings.consistency > 0)) {
        (Some(_), Some(node)) => {
            return Err(node.fault("`exact` settles the data, so nothing can be derived; remove one of the two"));
        }
        (Some(exact), _) if problem.get("initial").is_none() => Start::of_formulas(exact.clone()),
        _ => Start::read(problem, &names, &laws, &space, settings)?,
    };
    problem.optional("initial", |node| check_fields(node, &start.formulas, &[0.0]))?;
    start.check_given_equilibrium(&laws, &space, settings);
    let given = problem.optional("speed", Node::positive)?;
    let mut model = Custom {
        exact: exact.map_or_else(|| free_solution(&laws, &space, settings), Known::Formulas),
        is_double_double: settings.double_double.is_some(),
        speed: Speed { value: given.unwrap_or(0.0), is_given: given.is_some() },
        cost: Cost::new(&laws, space.modes().map(|_| space.domain.len())),
        has_stiff_explicit_term: laws.has_stiff_explicit_term(),
        uses_parameter: settings.parameter.is_named_in(&problem.json().to_string())
            || (problem.get("relaxation").is_some() && !laws.relaxation.iter().all(Expression::is_zero)),
        implicit: Linearised::implicit(&laws),
        linearised: Linearised::new(&laws),
        objection: None,
        vocabulary: names.vocabulary,
        space,
        laws,
        start,
    };
    check(&model, problem, settings)?;
    model.objection = posedness::of_data(&model, settings.epsilons);
    // A stiff explicit wave is held by the implicit terms, so its speed says nothing of a stable step.
    if given.is_none() && !(model.has_stiff_explicit_term && model.space.modes().is_some() && !model.is_short_form()) {
        let blamed = problem.get("equations").unwrap_or(problem.place("flux"));
        model.speed.value = speed_of_data(&model, settings)
            .ok_or_else(|| blamed.fault("the flux has no finite wave speed on this data; give `speed`"))?;
    }
    Ok(model)
}

/// The solution by modes serves `equations` on modes by default, and any other linear system that asks for it.
fn free_solution(laws: &Laws, space: &Space, settings: &Settings) -> Known {
    let is_uniform = || !laws.rates().iter().any(|rate| rate.depends_on(X));
    let is_known = || laws.has_exact_modes() && space.outside().is_none() && (space.modes().is_some() || is_uniform());
    let is_cheap = || laws.island_sizes(&laws.rates()).iter().all(|&size| size <= MOST_COUPLED_UNASKED);
    let is_default = || laws.divide_by_epsilon && space.modes().is_some() && is_cheap();
    // The limit ε = 0 of an exponential cancels all the digits that double-double has over a double.
    let has_digits = settings.double_double.is_none() || settings.epsilons[0] > 0.0;
    if (settings.asks_for_exact || is_default()) && is_known() && has_digits { Known::Modes } else { Known::Nothing }
}

/// The values of ε at which a formula in x, t and ε needs checking: both ends, or any one.
fn distinct_for(formula: &Expression, epsilons: &[f64]) -> Vec<f64> {
    if formula.depends_on(EPSILON) { vec![epsilons[0], epsilons[epsilons.len() - 1]] } else { vec![epsilons[0]] }
}

/// Along any axis, over the initial data and the inflow, at the least and the greatest ε, and at nine times if the flux depends
/// on t. Each run then checks it.
fn speed_of_data(model: &Custom, settings: &Settings) -> Option<f64> {
    let (laws, epsilons, mut fastest) = (&model.laws, settings.epsilons, 0.0_f64);
    let probes = model.space.probes(laws.names.len());
    let times = if laws.flux.iter().any(|flux| flux.depends_on(TIME)) { 9 } else { 1 };
    for epsilon in [epsilons[0], epsilons[epsilons.len() - 1]] {
        let state = [model.start.values(&probes, epsilon).ok()?, probes[1..].concat()].concat();
        fastest = fastest.max(significant(inflow::fastest(model, epsilon, settings.end), 12));
        for (&axis, k) in Direction::ALL[1..=probes.len()].iter().flat_map(|axis| (0..times).map(move |k| (axis, k))) {
            let (waves, t) =
                (laws.waves(axis, probes.len(), laws.working_epsilon(epsilon)), settings.end * f64::from(k) / 8.0);
            // Twelve digits hide the rounding of the eigenvalues.
            fastest = fastest.max(significant(fastest_speed(&waves, &state, &probes[0], t)?, 12));
        }
    }
    Some(fastest)
}

fn check(model: &Custom, problem: &Section, settings: &Settings) -> Result<()> {
    if let Known::Formulas(exact) = &model.exact
        && *exact != model.start.formulas
    {
        let varies = exact.iter().chain(&model.start.formulas).any(|formula| formula.depends_on(EPSILON));
        for &epsilon in &settings.epsilons[..if varies { settings.epsilons.len() } else { 1 }] {
            check_start(model, exact, epsilon).map_err(|reason| problem.place("exact").fault(reason))?;
        }
    }
    let epsilon = settings.epsilons[settings.epsilons.len() - 1];
    for (key, what, term) in model.named_terms() {
        let (on_data, what) = (model.on_initial_data(term, epsilon), format!("on the initial data {what}"));
        if !on_data.depends_on_any(&model.start.left_out) {
            data::check_finite(&on_data, &model.space.domain, &what, problem.place(key))?;
        }
    }
    check_outside(model, settings).map_err(|reason| problem.place("boundary").fault(reason))
}

/// Refuses a state outside that is not finite at one of 65 times.
fn check_outside(model: &Custom, settings: &Settings) -> Refusal<()> {
    let ends = model.space.outside().into_iter().flatten().zip(ENDS).zip(model.space.domain[0].ends());
    for ((state, end), x) in ends {
        let given = state.iter().zip(&model.laws.names);
        for (formula, name) in given.filter(|(formula, _)| !formula.depends_on_any(&model.laws.names)) {
            let times = (0..=64).map(|k| settings.end * f64::from(k) / 64.0);
            let mut samples =
                times.flat_map(|t| distinct_for(formula, settings.epsilons).into_iter().map(move |at| (t, at)));
            let is_wrong =
                |&(t, epsilon): &(f64, f64)| !formula.value(&[(X, x), (TIME, t), (EPSILON, epsilon)]).is_finite();
            if let Some((t, epsilon)) = samples.find(is_wrong) {
                let (t, epsilon) = (short(t), short(epsilon));
                return Err(format!(
                    "{name} at the {end} end is not finite at t = {t} and ε = {epsilon}; correct its formula"
                ));
            }
        }
    }
    Ok(())
}

/// Refuses an exact solution that does not start from the initial data.
fn check_start(model: &Custom, exact: &[Expression], epsilon: f64) -> Refusal<()> {
    let probes = model.space.probes(exact.len());
    let (exact, initial) = (sampled(exact, &probes, 0.0, epsilon), model.start.values(&probes, epsilon)?);
    for (exact, initial) in exact.chunks(probes[0].len()).zip(initial.chunks(probes[0].len())) {
        let gap = largest_gap(exact, initial);
        if gap > 1e-9 * (1.0 + largest(initial)) {
            return Err(format!(
                "at t = 0 and ε = {} this is off `initial` by {}; correct one, or leave `initial` out",
                short(epsilon),
                short(gap)
            ));
        }
    }
    Ok(())
}
