//! The `problem` of a custom model, checked on its initial data.

use super::names::Names;
use super::speed::Speed;
use super::system::{Custom, Terms, sampled};
use crate::interface::level::MAX_MODES;
use crate::interface::variables::{EPSILON, TIME};
use crate::models::data;
use crate::models::kind::Settings;
use imex_formula::Expression;
use imex_input::section::Section;
use imex_input::text::{short, significant};
use imex_input::yaml::Node;
use imex_input::{Refusal, Result, Span};
use imex_schemes::simd::largest;
use imex_system::fastest_speed;

pub(super) fn model(problem: &Section, settings: &Settings) -> Result<Custom> {
    let names = Names::read(problem)?;
    let terms = |key: &str| names.terms(problem.get(key));
    let terms = Terms { flux: terms("flux")?, source: terms("source")?, relaxation: terms("relaxation")? };
    let modes = problem.optional("modes", |node| node.count(0, MAX_MODES))?;
    if modes == Some(0) && terms.flux.iter().any(|flux| flux.constant().is_none()) {
        return Err(problem
            .place("modes")
            .fault("`modes: 0` is a system of ODEs, which has no `flux`; raise it, or remove the flux"));
    }
    let domain = if modes == Some(0) && problem.get("domain").is_none() {
        Span::UNIT
    } else {
        problem.require("domain")?.span()?
    };

    // Gives the fields, which must be finite at these times, and the names of those that were left out.
    let fields = |node: &Node, times: &[f64]| -> Result<(Vec<Expression>, Vec<String>)> {
        let (fields, mut omitted) = (names.fields(node)?, Vec::new());
        for ((field, entry), name) in fields.iter().zip(names.entries(node)?).zip(&names.variables) {
            for (&t, epsilon) in times
                .iter()
                .flat_map(|t| distinct_for(field, settings.epsilons).into_iter().map(move |epsilon| (t, epsilon)))
            {
                let what = format!("at t = {t} and ε = {epsilon}, {name}");
                data::check_finite(
                    &field.at(&[(TIME, t), (EPSILON, epsilon)]),
                    &[domain],
                    &what,
                    entry.unwrap_or(node),
                )?;
            }
            omitted.extend(entry.is_none().then(|| name.clone()));
        }
        Ok((fields, omitted))
    };
    let exact = match problem.optional("exact", |node| fields(node, &[0.0, settings.end]))? {
        Some((_, omitted)) if !omitted.is_empty() => {
            return Err(problem.place("exact").fault(format!("`{}` is missing here; add it", omitted[0])));
        }
        exact => exact.map(|(fields, _)| fields),
    };
    let (initial, omitted) = match &exact {
        Some(exact) if problem.get("initial").is_none() => (exact.clone(), Vec::new()),
        _ => fields(problem.require("initial")?, &[0.0])?,
    };
    let given = problem.optional("speed", Node::positive)?;
    let speed = Speed { value: given.unwrap_or(0.0), is_given: given.is_some() };
    let mut model = Custom { domain, modes, names: names.variables, terms, initial, omitted, exact, speed };
    check(&model, problem, settings)?;
    if given.is_none() {
        model.speed.value = speed_of_data(&model, settings).ok_or_else(|| {
            problem.place("flux").fault("the flux has no finite wave speed on this data; give `speed`")
        })?;
    }
    Ok(model)
}

/// The values of ε at which a formula in x, t and ε needs checking: both ends, or any one.
fn distinct_for(formula: &Expression, epsilons: &[f64]) -> Vec<f64> {
    if formula.depends_on(EPSILON) { vec![epsilons[0], epsilons[epsilons.len() - 1]] } else { vec![epsilons[0]] }
}

/// Over the initial data, at the least and the greatest ε, and at nine times if the flux depends on t.
/// Each run then checks it.
fn speed_of_data(model: &Custom, settings: &Settings) -> Option<f64> {
    let (x, epsilons) = (model.probes(), settings.epsilons);
    let times = if model.terms.flux.iter().any(|flux| flux.depends_on(TIME)) { 9 } else { 1 };
    let samples = [epsilons[0], epsilons[epsilons.len() - 1]]
        .into_iter()
        .flat_map(|epsilon| (0..times).map(move |k| (epsilon, k)));
    let mut speeds = samples.map(|(epsilon, k)| {
        fastest_speed(
            &model.equations_at(epsilon),
            &sampled(&model.initial, &x, 0.0, epsilon),
            &x,
            settings.end * f64::from(k) / 8.0,
        )
    });
    // Twelve digits hide the rounding of the eigenvalues.
    speeds.try_fold(0.0, |fastest: f64, speed| Some(fastest.max(significant(speed?, 12))))
}

fn check(model: &Custom, problem: &Section, settings: &Settings) -> Result<()> {
    if let Some(exact) = model.exact.as_ref().filter(|&exact| *exact != model.initial) {
        let varies = exact.iter().chain(&model.initial).any(|formula| formula.depends_on(EPSILON));
        for &epsilon in &settings.epsilons[..if varies { settings.epsilons.len() } else { 1 }] {
            check_start(model, exact, epsilon).map_err(|reason| problem.place("exact").fault(reason))?;
        }
    }
    let epsilon = settings.epsilons[settings.epsilons.len() - 1];
    for (key, formulas) in model.terms.by_key() {
        for (name, formula) in model.names.iter().zip(formulas) {
            let what = format!("on the initial data the {key} of {name}");
            data::check_finite(&model.on_initial_data(formula, epsilon), &[model.domain], &what, problem.place(key))?;
        }
    }
    Ok(())
}

/// Refuses an exact solution that does not start from the initial data.
fn check_start(model: &Custom, exact: &[Expression], epsilon: f64) -> Refusal<()> {
    let x = model.probes();
    let [exact, initial] = [exact, &model.initial].map(|formulas| sampled(formulas, &x, 0.0, epsilon));
    for (exact, initial) in exact.chunks(x.len()).zip(initial.chunks(x.len())) {
        let gap = exact.iter().zip(initial).map(|(exact, initial)| (exact - initial).abs()).fold(0.0, f64::max);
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
