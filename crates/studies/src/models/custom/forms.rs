//! The two ways of writing a system: as `equations`, or in the short form of `flux`, `source` and `relaxation`.

use super::mass::{self, Sides};
use super::names::{Names, check_nesting};
use super::space::Space;
use super::terms::{Place, Written};
use imex_formula::{Direction, Expression};
use imex_input::Result;
use imex_input::section::Section;
use imex_input::yaml::Node;
use imex_system::laws::{EPSILON, Laws, flux_and_source};

const SHORT_KEYS: [(&str, Place); 3] =
    [("flux", Place::Flux), ("source", Place::Source), ("relaxation", Place::Relaxation)];

pub(super) fn read(problem: &Section, names: &Names, space: &Space) -> Result<Laws> {
    let Some(equations) = problem.get("equations") else { return short(problem, names, space) };
    if let Some((key, node)) = SHORT_KEYS.iter().find_map(|(key, _)| Some((key, problem.get(key)?))) {
        return Err(node.fault(format!("`{key}` is a short way to write `equations`; give one of the two")));
    }
    long(equations, names, space)
}

fn short(problem: &Section, names: &Names, space: &Space) -> Result<Laws> {
    let terms = |(key, place): (&str, Place)| -> Result<Vec<Expression>> {
        let terms = names.terms(problem.get(key))?;
        for (entry, formula) in problem.optional(key, |node| names.entries(node))?.into_iter().flatten().zip(&terms) {
            let Some(node) = entry else { continue };
            Written { node, text: node.text()?, formula: formula.clone(), names }.check(place, space)?;
        }
        Ok(terms)
    };
    let [flux, source, relaxation] = SHORT_KEYS.map(terms);
    let (mut flux, mut source, relaxation) = (flux?, source?, relaxation?);
    if space.modes() == Some(0) && flux.iter().any(|flux| flux.constant().is_none()) {
        return Err(problem
            .place("modes")
            .fault("`modes: 0` is a system of ODEs, which has no `flux`; raise it, or remove the flux"));
    }
    for (flux, source) in flux.iter_mut().zip(&mut source).filter(|(_, source)| source.has_derivatives()) {
        let (more, rest) = flux_and_source(source, Direction::X);
        (*flux, *source) = (more + flux, rest);
    }
    Ok(Laws { names: names.variables.clone(), flux, source, relaxation, mass: None, divide_by_epsilon: false })
}

/// The text on each side of the one `=` that is no part of a comparison.
fn split(text: &str) -> Option<[&str; 2]> {
    let stands_alone = |&at: &usize| !text[..at].ends_with(['<', '>', '=', '!']) && !text[at + 1..].starts_with('=');
    let [at] = Vec::from_iter(text.match_indices('=').map(|(at, _)| at).filter(stands_alone))[..] else { return None };
    Some([&text[..at], &text[at + 1..]])
}

fn sides(node: &Node, names: &Names, space: &Space) -> Result<Sides> {
    let whole = node.single("one equation, such as dt(u) + u/epsilon = -dx(u)")?;
    let Some([left, right]) = split(whole) else {
        return Err(node.fault(format!(
            "`{whole:.80}` needs exactly one `=`, with dt() and the implicit terms on its left; in a list in brackets, put an \
             equation with a comma in quotes"
        )));
    };
    let written = |text, before: usize, place| -> Result<Written> {
        // The spaces keep the character that an error names.
        let parsed = names.vocabulary.parse(&format!("{:before$}{text}", ""));
        let formula = parsed.map_err(|error| node.fault(format!("in the equation `{whole:.80}`: {error}")))?;
        check_nesting(&formula, node)?;
        let side = Written { node, text, formula: formula.with_known_derivatives(&names.variables), names };
        side.check(place, space).map(|()| side)
    };
    let before_right = (left.chars().count() + 1).min(usize::from(u16::MAX));
    let (left, right) = (written(left, 0, Place::Left)?, written(right, before_right, Place::Right)?);
    left.refuse(|formula| mass::objection(formula, &names.variables))?;
    let sides = Sides::new(&left.formula, right.formula, &names.variables);
    if sides.mass.is_zero() {
        return Err(node.fault(format!(
            "`{whole:.80}` has no dt() of an unknown; write a constraint with a term such as epsilon*dt({}) and take ε = 0, or \
             make what it defines a parameter",
            names.variables[names.variables.len() - 1]
        )));
    }
    Ok(sides)
}

fn long(node: &Node, names: &Names, space: &Space) -> Result<Laws> {
    let (nodes, variables) = (if node.is_map() { node.list()? } else { node.one_or_many() }, &names.variables);
    let mut rows: Vec<Sides> =
        nodes.iter().take(variables.len() + 1).map(|node| sides(node, names, space)).collect::<Result<_>>()?;
    if nodes.len() != variables.len() {
        let (unknowns, equations) = (variables.len(), nodes.len());
        return Err(node.fault(format!(
            "the number of `variables` is {unknowns}, and that of `equations` {equations}; give one for each"
        )));
    }
    let missing = |name: &str| {
        node.fault(format!("the equations do not say what dt({name}) is; see that each unknown has a dt() of its own"))
    };
    if let Some(name) = variables.iter().find(|name| !rows.iter().any(|row| row.mass.depends_on(name))) {
        return Err(missing(name));
    }
    let is_pointwise = !rows.iter().any(|row| row.mass.has_derivatives());
    if is_pointwise {
        mass::divide_out(&mut rows, variables).map_err(|unknown| missing(&variables[unknown]))?;
    } else if let Some(row) = rows.iter().position(|row| !row.has_constant_mass()) {
        return Err(nodes[row].fault(
            "where dt() and a derivative in space are combined, the factors of every dt() must be constant; give that \
             combination an unknown of its own, or divide this equation by its factor",
        ));
    }
    let mut laws = Laws {
        names: variables.clone(),
        flux: Vec::new(),
        source: Vec::new(),
        relaxation: Vec::new(),
        mass: (!is_pointwise).then(|| rows.iter().map(|row| row.mass.clone()).collect()),
        divide_by_epsilon: true,
    };
    for Sides { divisor, implicit, explicit, .. } in rows {
        let (flux, source) = flux_and_source(&(explicit / &divisor), Direction::X);
        laws.flux.push(flux);
        laws.source.push(source);
        laws.relaxation.push(implicit * &(Expression::variable(EPSILON) / &divisor));
    }
    if space.modes().is_none() && !laws.is_balance_law() {
        return Err(node.fault(
            "a factor before dt() depends on x or on an unknown, so this is no balance law, which cells need; take the \
             conserved quantities as the unknowns, or give `modes` for a spectral method",
        ));
    }
    Ok(laws)
}
