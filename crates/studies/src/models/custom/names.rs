//! The variables and parameters of a custom model, and the formulas that are written in them.

use crate::interface::variables::{AXES, EPSILON, Parameter, TIME};
use imex_formula::{Direction, Expression, Vocabulary};
use imex_input::Result;
use imex_input::section::Section;
use imex_input::yaml::Node;

const MAX_VARIABLES: usize = 64;
const MAX_PARAMETERS: usize = 200;
/// A derivative of a known formula is worked out, and each doubles its length or more.
pub(super) const MAX_NESTING: usize = 8;

pub(super) struct Names {
    pub(super) variables: Vec<String>,
    pub(super) vocabulary: Vocabulary,
}

/// A name that no formula could mistake for another.
fn new_name(node: &Node, taken: &mut Vec<String>) -> Result<String> {
    let name = node.text()?.to_owned();
    let is_name = Vocabulary::new(&[&name]).parse(&name).is_ok_and(|formula| formula == Expression::variable(&name));
    if !is_name || taken.contains(&name) {
        return Err(node.fault(format!(
            "`{name}` cannot be a new name; use letters, digits and `_`, and none of {}",
            taken.join(", ")
        )));
    }
    taken.push(name.clone());
    Ok(name)
}

pub(super) fn check_nesting(formula: &Expression, node: &Node) -> Result<()> {
    if formula.order_along(&Direction::ALL) <= MAX_NESTING {
        return Ok(());
    }
    Err(node.fault(format!("this is over the limit of {MAX_NESTING} derivatives in one term; write it with fewer")))
}

impl Names {
    /// For a domain with this many axes.
    pub(super) fn read(problem: &Section, axes: usize, parameter: &Parameter) -> Result<Self> {
        let nodes = problem.require("variables")?.one_or_many();
        let parameters = problem.optional("parameters", Node::entries)?.unwrap_or_default();
        if let Some(extra) = nodes.get(MAX_VARIABLES).or(parameters.get(MAX_PARAMETERS).map(|(key, _)| key)) {
            return Err(extra.fault(format!(
                "this is over the limit of {MAX_VARIABLES} variables and {MAX_PARAMETERS} parameters"
            )));
        }
        let fixed = [&AXES[..axes], &[TIME]].concat();
        let mut taken =
            Vec::from_iter(fixed.iter().copied().chain([EPSILON, "pi"]).chain(parameter.name()).map(String::from));
        let variables: Vec<String> = nodes.iter().map(|node| new_name(node, &mut taken)).collect::<Result<_>>()?;
        // In a study with no stiffness parameter, `epsilon` may be a constant.
        taken.retain(|name| name != EPSILON || *parameter != Parameter::Absent);
        let parameter_names: Vec<String> =
            parameters.iter().map(|(key, _)| new_name(key, &mut taken)).collect::<Result<_>>()?;
        let is_shadowed = |alias: &&str| parameter_names.iter().any(|name| name == alias);
        let own =
            if parameter.aliases().iter().any(is_shadowed) { &Parameter::Named(EPSILON.into()) } else { parameter };
        let mut vocabulary = own
            .vocabulary(&Vec::from_iter(variables.iter().map(String::as_str).chain(fixed)))
            .with_derivatives(&Direction::ALL[..=axes]);
        for (name, (_, value)) in parameter_names.iter().zip(parameters) {
            vocabulary.define(name, &value.formula(&vocabulary)?);
        }
        Ok(Self { variables, vocabulary })
    }

    /// The entry of each variable in a map.
    pub(super) fn entries<'a>(&self, node: &'a Node) -> Result<Vec<Option<&'a Node>>> {
        let section = node.section(&self.variables.iter().map(String::as_str).collect::<Vec<_>>())?;
        Ok(self.variables.iter().map(|name| section.get(name)).collect())
    }

    /// A formula in which only what holds an unknown is left as a derivative.
    pub(super) fn formula(&self, node: &Node) -> Result<Expression> {
        let formula = node.formula(&self.vocabulary)?;
        check_nesting(&formula, node)?;
        Ok(formula.with_known_derivatives(&self.variables))
    }

    /// A formula for each variable. A missing one is 0.
    pub(super) fn terms(&self, node: Option<&Node>) -> Result<Vec<Expression>> {
        let entries = node.map_or(Ok(vec![None; self.variables.len()]), |node| self.entries(node))?;
        entries.into_iter().map(|entry| entry.map_or(Ok(Expression::number(0.0)), |node| self.formula(node))).collect()
    }

    /// The same where one field may be written in terms of others. Of the unknowns, only the `open` ones are left in.
    pub(super) fn fields(&self, node: &Node, open: &[String]) -> Result<Vec<Expression>> {
        let mut fields = self.terms(Some(node))?;
        let given = Vec::from_iter((0..fields.len()).filter(|&k| !open.contains(&self.variables[k])));
        let mut waiting = given.clone();
        // The derivatives that each field has taken, counting those of the fields that it is made of.
        let mut depths = Vec::from_iter(fields.iter().map(|field| field.order_along(&Direction::ALL)));
        while let Some(&first) = waiting.first() {
            let reads = |k: usize, other: &usize| fields[k].depends_on(&self.variables[*other]);
            let Some(place) = waiting.iter().position(|&k| !waiting.iter().any(|other| reads(k, other))) else {
                let name = &self.variables[first];
                return Err(node.fault(format!("`{name}` is defined in terms of itself; write it in x")));
            };
            let k = waiting.remove(place);
            let parts = Vec::from_iter(given.iter().filter(|other| reads(k, other)));
            depths[k] += parts.iter().map(|&&other| depths[other]).max().unwrap_or(0);
            if depths[k] > MAX_NESTING {
                let name = &self.variables[k];
                return Err(
                    node.fault(format!("`{name}` is over the limit of {MAX_NESTING} derivatives; write it in x"))
                );
            }
            let parts = Vec::from_iter(parts.iter().map(|&&other| (self.variables[other].as_str(), &fields[other])));
            fields[k] = fields[k].substitute(&parts).with_known_derivatives(open);
        }
        Ok(fields)
    }
}
