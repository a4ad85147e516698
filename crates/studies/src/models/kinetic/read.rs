//! The `problem` of a kinetic model.

use super::data::in_space;
use super::system::{DENSITY, KineticModel, NO_LIMIT, OF_FREQUENCY, OF_KNUDSEN, TEMPERATURE, moment_names};
use super::velocity_grid::{Hardest, defect_of_data};
use super::{rates, read_data};
use crate::interface::variables::{AXES, EPSILON};
use crate::keys;
use crate::models::data;
use crate::models::kind::Settings;
use imex_bgk::{Boundary, Collision, Gas};
use imex_formula::{Expression, Vocabulary};
use imex_input::Result;
use imex_input::section::Section;
use imex_input::yaml::Node;

pub(crate) const COLLISIONS: [&str; 4] = ["bgk", "es-bgk", "shakhov", "boltzmann"];
pub(crate) const MAX_ANGLES: usize = 128;
/// The Boltzmann operator keeps a table of the whole velocity grid for each angle.
const MAX_POINTS_OF_BOLTZMANN: usize = 256;

pub(super) fn model(problem: &Section, settings: &Settings) -> Result<KineticModel> {
    let domain_node = problem.require("domain")?;
    let domain = match domain_node.list()? {
        axes if axes[0].list().is_err() => vec![domain_node.span()?],
        axes if axes.len() <= 3 => axes.iter().map(Node::span).collect::<Result<_>>()?,
        _ => return Err(domain_node.fault("give at most three intervals")),
    };
    let (d, velocities) = (domain.len(), problem.require("velocities")?.section(&keys::VELOCITIES.names())?);
    let collision = problem.optional("collision", |node| node.choice(&COLLISIONS.map(|name| (name, name))))?;
    let is_boltzmann = collision == Some("boltzmann");
    let most_points = if is_boltzmann { MAX_POINTS_OF_BOLTZMANN } else { [1_000_000, 2000, 200][d - 1] };
    let points = velocities.require("points")?.count(3, most_points)?;
    let mut gas =
        Gas::new(domain.iter().map(|span| span.ends()).collect(), velocities.require("max")?.positive()?, points);
    gas.velocity_dimension = velocities.optional("dimension", |node| node.count(d, 3))?.unwrap_or(d);
    let boundaries = [("periodic", Boundary::Periodic), ("outflow", Boundary::Outflow)];
    gas.boundary = problem.optional("boundary", |node| node.choice(&boundaries))?.unwrap_or(Boundary::Periodic);
    gas.conservative = problem.optional("conservative", Node::flag)?.unwrap_or(false);
    if is_boltzmann {
        read_boltzmann(problem, &velocities, settings, &mut gas)?;
    } else if let Some(key) = ["penalty", "angles"].into_iter().find(|key| problem.get(key).is_some()) {
        return Err(problem
            .place(key)
            .fault(format!("`{key}` goes with `collision: boltzmann`; choose that, or remove this")));
    } else {
        gas.collision = read_relaxation(problem, collision, gas.velocity_dimension)?;
    }

    let data = read_data::initial(problem.require("initial")?, &gas, &domain, settings)?;
    let exact = problem.optional("exact", |node| read_data::exact(node, &gas, settings))?;
    if let Some(node) = problem.get("frequency") {
        let mut vocabulary = Vocabulary::new(&OF_FREQUENCY);
        for (alias, variable) in [("rho", DENSITY), ("ρ", DENSITY), ("T", TEMPERATURE)] {
            vocabulary.define(alias, &Expression::variable(variable));
        }
        let frequency = node.formula(&vocabulary)?;
        gas.frequency = frequency.in_order(&OF_FREQUENCY);
        let flows = match data.single_flow() {
            Some(flow) => vec![flow.clone()],
            None => Hardest::new(&gas, &data.formula(&gas), settings.epsilons[0]).flows,
        };
        for flow in flows {
            let initial = frequency
                .substitute(&[(DENSITY, &in_space(&flow.density)), (TEMPERATURE, &in_space(&flow.temperature))]);
            data::check_positive(&initial, &domain, "the collision frequency", node)?;
        }
    }
    if let Some(node) = problem.get("knudsen") {
        let knudsen = node.formula(&settings.parameter.vocabulary(&AXES[..d]))?;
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
        |field: &Node| field.choice(&Vec::from_iter(moment_names(&gas).iter().map(|name| (name.as_str(), ())))).is_ok();
    let (shows_moments, initial_defect) =
        (settings.fields.iter().any(is_moment), defect_of_data(&gas, &data, settings.epsilons[0]));
    let frequencies = rates::frequencies(&gas, &data, settings.epsilons[0]);
    Ok(KineticModel { gas, data, exact, shows_moments, initial_defect, frequencies })
}

fn read_boltzmann(problem: &Section, velocities: &Section, settings: &Settings, gas: &mut Gas) -> Result<()> {
    let refuse = |node: &Node, fault: &str| Err(node.fault(format!("the Boltzmann operator {fault}")));
    if gas.domain.len() > 2 {
        return refuse(
            problem.place("domain"),
            "is for a line or a plane; give at most two intervals, or choose `es-bgk`",
        );
    }
    if let Some(node) = velocities.get("dimension").filter(|_| gas.velocity_dimension != 2) {
        return refuse(node, "has two velocity dimensions; set `dimension: 2`, or leave it out");
    }
    if let Some(node) = problem.get("prandtl") {
        return refuse(node, "has the Prandtl number 1/2 of Maxwell molecules; remove `prandtl`");
    }
    if let Some(node) = problem.get("frequency") {
        return refuse(
            node,
            "has the frequency `density`; remove `frequency`, and set that of its BGK term with `penalty`",
        );
    }
    if let Some(node) = problem.get("conservative").filter(|_| !gas.conservative) {
        return refuse(node, "is always conservative, or its stiff limit would drift; remove this");
    }
    if settings.epsilons[0] == 0.0 {
        return Err(problem.place("collision").fault(NO_LIMIT));
    }
    (gas.collision, gas.velocity_dimension, gas.conservative) = (Collision::Boltzmann, 2, true);
    gas.penalty = problem.optional("penalty", Node::positive)?.unwrap_or(gas.penalty);
    let is_allowed = |angles: f64| angles % 2.0 == 0.0 && (4.0..=MAX_ANGLES as f64).contains(&angles);
    let rule = format!("the angles come in perpendicular pairs; give an even number from 4 to {MAX_ANGLES}");
    gas.angles = problem
        .optional("angles", |node| node.number_that(is_allowed, &rule))?
        .map_or(gas.angles, |angles| angles as usize);
    Ok(())
}

/// The equilibrium of this name.
fn read_relaxation(problem: &Section, name: Option<&str>, dimension: usize) -> Result<Collision> {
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
