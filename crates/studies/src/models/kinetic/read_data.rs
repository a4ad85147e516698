//! `initial` and `exact` of a kinetic model.

use super::data::{Data, OF_DISTRIBUTION, VELOCITIES, in_space, survey_points, vocabulary};
use crate::interface::variables::{AXES, EPSILON, TIME};
use crate::models::data::{self, Position};
use crate::models::kind::Settings;
use imex_bgk::{Flow, Gas};
use imex_formula::{Expression, Formula, Vocabulary};
use imex_input::yaml::Node;
use imex_input::{Result, Span};
use imex_schemes::simd::largest;

pub(crate) const MAX_MAXWELLIANS: usize = 16;
/// A formula that does not separate is integrated over the hidden dimensions at no more velocities than this.
const MOST_EVALUATIONS: f64 = 64.0 * 64.0 * 64.0;
/// A mean flow along a hidden dimension that is under this share of the thermal speed is rounding.
const AT_REST: f64 = 1e-12;

pub(super) fn initial(node: &Node, gas: &Gas, domain: &[Span], settings: &Settings) -> Result<Data> {
    let entries = node.one_or_many();
    if let Some(f) = entries.iter().find_map(|entry| entry.peek("f")) {
        // Between braces a comma ends the formula, and what follows looks like further keys. Its own fault says so.
        f.formula(&vocabulary(gas, &[], settings.parameter))?;
        if entries.len() > 1 || entries[0].entries()?.len() > 1 {
            return Err(node.fault("`f` is the whole distribution; give it alone, and add to it with maxwellian(...)"));
        }
        if let Some(consistency) = settings.consistency_node.filter(|_| settings.consistency > 0) {
            return Err(consistency.fault(
                "`consistency` prepares a Maxwellian, and would spoil a given `f`; set it to 0, or give `density`, \
                 `velocity` and `temperature`",
            ));
        }
        return distribution(&entries[0], gas, &[], settings).map(Data::Formula);
    }
    if entries.len() > MAX_MAXWELLIANS || (entries.len() > 1 && settings.consistency > 0) {
        return Err(
            node.fault(format!("give at most {MAX_MAXWELLIANS} Maxwellians, and only one with `consistency: 1`"))
        );
    }
    let mut flows = entries.iter().map(|entry| flow(entry, gas, domain)).collect::<Result<Vec<_>>>()?;
    flows[0].chapman_enskog = settings.consistency > 0;
    for field in flows[0].velocity.iter().chain([&flows[0].temperature]).filter(|_| flows[0].chapman_enskog) {
        for derivative in AXES[..domain.len()].iter().map(|axis| in_space(field).derivative(axis)) {
            data::check_finite(&derivative, domain, "the derivative that `consistency` needs", node)?;
        }
    }
    Ok(Data::Maxwellians(flows))
}

pub(super) fn exact(node: &Node, gas: &Gas, settings: &Settings) -> Result<Formula> {
    distribution(node, gas, &[TIME], settings)
}

fn flow(node: &Node, gas: &Gas, domain: &[Span]) -> Result<Flow> {
    let (initial, vocabulary) =
        (node.section(&["density", "velocity", "temperature", "f"])?, Vocabulary::new(&AXES[..domain.len()]));
    let positive = |key: &str| {
        let formula = initial.require(key)?.formula(&vocabulary)?;
        data::check_positive(&formula, domain, &format!("the {key}"), initial.place(key))
            .map(|()| formula.in_order(&AXES))
    };
    let component = |node: &Node| {
        let formula = node.formula(&vocabulary)?;
        data::check_finite(&formula, domain, "the velocity", node).map(|()| formula.in_order(&AXES))
    };
    let mut velocity = initial.require("velocity")?.one_or_many().iter().map(component).collect::<Result<Vec<_>>>()?;
    let is_at_rest = matches!(&velocity[..], [only] if only.constant() == Some(0.0));
    if !is_at_rest && !(domain.len()..=gas.velocity_axes()).contains(&velocity.len()) {
        let across = if gas.velocity_axes() > domain.len() { ", and at most one more, across the line" } else { "" };
        let message = format!("give one component for each of the {} axes of the domain{across}", domain.len());
        return Err(initial.place("velocity").fault(message));
    }
    velocity.resize(gas.velocity_axes(), Formula::number(0.0));
    Ok(Flow::new(positive("density")?, velocity, positive("temperature")?))
}

/// The `f` of a map, which may use these `others` beside x, v and ε.
fn distribution(map: &Node, gas: &Gas, others: &[&str], settings: &Settings) -> Result<Formula> {
    let node = map.section(&["f"])?.require("f")?;
    let named = node.formula(&vocabulary(gas, others, settings.parameter))?;
    if let Some(velocity) = VELOCITIES[..gas.velocity_dimension].iter().find(|name| !named.depends_on(name)) {
        return Err(node.fault(format!(
            "f does not depend on {velocity}, so it has no finite mass; make it fall off in each of the {} velocities, as \
             maxwellian(...) does",
            gas.velocity_dimension
        )));
    }
    let f = named.in_order(&OF_DISTRIBUTION);
    if gas.velocity_dimension > gas.velocity_axes() && gas.evaluations(&f) > MOST_EVALUATIONS {
        return Err(node.fault(format!(
            "integrating this f over the velocities that the grid lacks would take too long; write it as a sum of products of \
             functions of one velocity each, such as Maxwellians, or take at most {:.0} `points`",
            MOST_EVALUATIONS.powf(1.0 / gas.velocity_dimension as f64)
        )));
    }
    let ends = [settings.epsilons[0], settings.epsilons[settings.epsilons.len() - 1]];
    for &epsilon in &ends[..if named.depends_on(EPSILON) { 2 } else { 1 }] {
        check(&named, gas, epsilon).map_err(|(point, what)| {
            node.fault(what.replace('@', &Position::new(point, gas.domain.len()).to_string()))
        })?;
    }
    Ok(f)
}

/// Gives the first point at which f is not that of a gas, and what is wrong there. That has `@` in the place of the point.
fn check(named: &Expression, gas: &Gas, epsilon: f64) -> std::result::Result<(), ([f64; 3], String)> {
    let f = named.in_order(&OF_DISTRIBUTION);
    let (points, mut scales, mut faults) = (survey_points(gas, &f), Vec::new(), Vec::new());
    gas.samples(&f, &points, epsilon, |point, sample| {
        let size = largest(&sample.values);
        scales.push(size * sample.temperature.sqrt());
        if !size.is_finite() || !sample.conserved.iter().all(|moment| moment.is_finite()) {
            faults.push((point, "f is not finite at @; give a formula that is finite at every x and v".into()));
        } else if !(sample.conserved[0] > 0.0 && sample.temperature > 0.0) {
            let cure = "give an f that is positive, and a grid of `velocities` that holds it";
            faults
                .push((point, format!("on the velocity grid, f has no positive density and temperature at @; {cure}")));
        }
    });
    for hidden in &VELOCITIES[gas.velocity_axes()..gas.velocity_dimension] {
        let (flux, mut scales) = ((Expression::variable(hidden) * named).in_order(&OF_DISTRIBUTION), scales.iter());
        gas.samples(&flux, &points, epsilon, |point, sample| {
            if scales.next().is_some_and(|scale| largest(&sample.values) > AT_REST * scale) {
                let cure = format!("make f even in {hidden}, or give `domain` that axis too");
                faults.push((
                    point,
                    format!(
                        "f has a mean flow along {hidden} at @, which is lost when {hidden} is integrated out; {cure}"
                    ),
                ));
            }
        });
    }
    faults.into_iter().next().map_or(Ok(()), Err)
}
