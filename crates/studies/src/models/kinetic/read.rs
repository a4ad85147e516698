//! The `problem` of a kinetic model.

use super::system::{DENSITY, KineticModel, OF_FREQUENCY, OF_KNUDSEN, TEMPERATURE, in_space, moment_names};
use crate::interface::variables::{AXES, EPSILON, with_epsilon};
use crate::models::data;
use crate::models::kind::Settings;
use imex_bgk::{Boundary, Collision, Flow, Gas};
use imex_formula::{Expression, Vocabulary};
use imex_input::section::Section;
use imex_input::yaml::Node;
use imex_input::{Result, Span};

pub(crate) const MAX_MAXWELLIANS: usize = 16;

pub(super) fn model(problem: &Section, settings: &Settings) -> Result<KineticModel> {
    let domain_node = problem.require("domain")?;
    let domain = match domain_node.list()? {
        axes if axes[0].list().is_err() => vec![domain_node.span()?],
        axes if axes.len() <= 3 => axes.iter().map(Node::span).collect::<Result<_>>()?,
        _ => return Err(domain_node.fault("give at most three intervals")),
    };
    let (d, velocities) = (domain.len(), problem.require("velocities")?.section(&["max", "points", "dimension"])?);
    let points = velocities.require("points")?.count(3, [1_000_000, 2000, 200][d - 1])?;
    let mut gas =
        Gas::new(domain.iter().map(|span| span.ends()).collect(), velocities.require("max")?.positive()?, points);
    gas.velocity_dimension = velocities.optional("dimension", |node| node.count(d, 3))?.unwrap_or(d);
    let boundaries = [("periodic", Boundary::Periodic), ("outflow", Boundary::Outflow)];
    gas.boundary = problem.optional("boundary", |node| node.choice(&boundaries))?.unwrap_or(Boundary::Periodic);
    gas.conservative = problem.optional("conservative", Node::flag)?.unwrap_or(false);
    gas.collision = read_collision(problem, gas.velocity_dimension)?;

    let initial = problem.require("initial")?;
    let (mut flow, added) = (read_flow(&initial.one_or_many()[0], &domain)?, &initial.one_or_many()[1..]);
    if added.len() >= MAX_MAXWELLIANS || (!added.is_empty() && settings.consistency > 0) {
        return Err(
            initial.fault(format!("give at most {MAX_MAXWELLIANS} Maxwellians, and only one with `consistency: 1`"))
        );
    }
    let added_flows = added.iter().map(|node| read_flow(node, &domain)).collect::<Result<_>>()?;
    flow.chapman_enskog = settings.consistency > 0;
    if flow.chapman_enskog {
        for field in flow
            .velocity
            .iter()
            .chain([&flow.temperature])
            .flat_map(|field| AXES[..d].iter().map(|axis| in_space(field).derivative(axis)))
        {
            data::check_finite(&field, &domain, "the derivative that `consistency` needs", problem.place("initial"))?;
        }
    }
    if let Some(node) = problem.get("frequency") {
        let mut vocabulary = Vocabulary::new(&OF_FREQUENCY);
        for (alias, variable) in [("rho", DENSITY), ("ρ", DENSITY), ("T", TEMPERATURE)] {
            vocabulary.define(alias, &Expression::variable(variable));
        }
        let frequency = node.formula(&vocabulary)?;
        gas.frequency = frequency.in_order(&OF_FREQUENCY);
        let initial =
            frequency.substitute(&[(DENSITY, &in_space(&flow.density)), (TEMPERATURE, &in_space(&flow.temperature))]);
        data::check_positive(&initial, &domain, "the collision frequency", node)?;
    }
    if let Some(node) = problem.get("knudsen") {
        let knudsen = node.formula(&with_epsilon(&AXES[..d]))?;
        gas.knudsen = knudsen.in_order(&OF_KNUDSEN);
        if !knudsen.depends_on(EPSILON) {
            return Err(
                node.fault("this is the local Knudsen number, and it ignores the study's ε; use `epsilon` in it")
            );
        }
        if settings.epsilons[0] == 0.0 {
            return Err(node.fault("a Knudsen number that is a formula takes no ε = 0; take a small positive ε"));
        }
        for &epsilon in settings.epsilons {
            let local = knudsen.at(&[(EPSILON, epsilon)]);
            data::check_positive(&local, &domain, &format!("at ε = {epsilon} the Knudsen number"), node)?;
        }
    }
    let is_moment =
        |field: &Node| field.choice(&Vec::from_iter(moment_names(d).iter().map(|name| (name.as_str(), ())))).is_ok();
    Ok(KineticModel { gas, flow, added_flows, shows_moments: settings.fields.iter().any(is_moment) })
}

fn read_collision(problem: &Section, dimension: usize) -> Result<Collision> {
    let name =
        problem.optional("collision", |node| node.choice(&["bgk", "es-bgk", "shakhov"].map(|name| (name, name))))?;
    let least = (dimension as f64 - 1.0) / dimension as f64;
    let prandtl = |node: &Node| match name {
        Some("es-bgk") => {
            let rule = format!("ES-BGK's Gaussian needs a Prandtl number of {}/{dimension} or more", dimension - 1);
            node.number_that(|value| value > 0.0 && value >= least - 1e-12, &rule)
        }
        Some("shakhov") => node.positive(),
        _ => node
            .number_that(|value| value == 1.0, "BGK has the Prandtl number 1; choose `collision: es-bgk` or `shakhov`"),
    };
    let prandtl = problem.optional("prandtl", prandtl)?.unwrap_or(2.0 / 3.0);
    Ok(match name {
        Some("es-bgk") => Collision::EsBgk(prandtl),
        Some("shakhov") => Collision::Shakhov(prandtl),
        _ => Collision::Bgk,
    })
}

fn read_flow(node: &Node, domain: &[Span]) -> Result<Flow> {
    let (initial, vocabulary) =
        (node.section(&["density", "velocity", "temperature"])?, Vocabulary::new(&AXES[..domain.len()]));
    let positive = |key: &str| {
        let formula = initial.require(key)?.formula(&vocabulary)?;
        data::check_positive(&formula, domain, &format!("the {key}"), initial.place(key))
            .map(|()| formula.in_order(&AXES))
    };
    let component = |node: &Node| {
        let formula = node.formula(&vocabulary)?;
        data::check_finite(&formula, domain, "the velocity", node).map(|()| formula.in_order(&AXES))
    };
    let velocity =
        match &initial.require("velocity")?.one_or_many().iter().map(component).collect::<Result<Vec<_>>>()?[..] {
            [rest] if rest.constant() == Some(0.0) => vec![rest.clone(); domain.len()],
            components if components.len() == domain.len() => components.to_vec(),
            _ => {
                return Err(initial
                    .place("velocity")
                    .fault(format!("give one component for each of the {} axes of the domain", domain.len())));
            }
        };
    Ok(Flow::new(positive("density")?, velocity, positive("temperature")?))
}
