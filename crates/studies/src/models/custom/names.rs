//! The variables and parameters of a custom model, and the formulas that are written in them.

use crate::interface::variables::{EPSILON, EPSILON_ALIASES, TIME, X};
use imex_formula::{Expression, Vocabulary};
use imex_input::Result;
use imex_input::section::Section;
use imex_input::yaml::Node;

const MAX_VARIABLES: usize = 64;
const MAX_PARAMETERS: usize = 200;

pub(super) struct Names {
    pub(super) variables: Vec<String>,
    vocabulary: Vocabulary,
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

impl Names {
    pub(super) fn read(problem: &Section) -> Result<Self> {
        let nodes = problem.require("variables")?.one_or_many();
        let parameters = problem.optional("parameters", Node::entries)?.unwrap_or_default();
        if let Some(extra) = nodes.get(MAX_VARIABLES).or(parameters.get(MAX_PARAMETERS).map(|(key, _)| key)) {
            return Err(extra.fault(format!(
                "this is over the limit of {MAX_VARIABLES} variables and {MAX_PARAMETERS} parameters"
            )));
        }
        let mut taken: Vec<String> = [X, TIME, EPSILON, "pi"].map(String::from).into();
        let variables: Vec<String> = nodes.iter().map(|node| new_name(node, &mut taken)).collect::<Result<_>>()?;
        let parameter_names: Vec<String> =
            parameters.iter().map(|(key, _)| new_name(key, &mut taken)).collect::<Result<_>>()?;
        let mut vocabulary =
            Vocabulary::new(&variables.iter().map(String::as_str).chain([X, TIME, EPSILON]).collect::<Vec<_>>());
        for alias in EPSILON_ALIASES.into_iter().filter(|alias| !taken.iter().any(|name| name == alias)) {
            vocabulary.define(alias, &Expression::variable(EPSILON));
        }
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

    /// A formula for each variable, in the unknowns, x, t and ε. A missing one is 0.
    pub(super) fn terms(&self, node: Option<&Node>) -> Result<Vec<Expression>> {
        let entries = node.map_or(Ok(vec![None; self.variables.len()]), |node| self.entries(node))?;
        entries
            .into_iter()
            .map(|entry| entry.map_or(Ok(Expression::number(0.0)), |node| node.formula(&self.vocabulary)))
            .collect()
    }

    /// The same in x, t and ε alone. One field may be written in terms of others.
    pub(super) fn fields(&self, node: &Node) -> Result<Vec<Expression>> {
        let mut fields = self.terms(Some(node))?;
        let is_open = |field: &Expression| self.variables.iter().any(|name| field.depends_on(name));
        // Each round closes at least one more field, unless some refer to each other.
        for _ in 0..fields.iter().filter(|field| is_open(field)).count() {
            let named = self.variables.iter().map(String::as_str).zip(&fields);
            let closed: Vec<(&str, &Expression)> = named.filter(|(_, field)| !is_open(field)).collect();
            fields = fields.iter().map(|field| field.substitute(&closed)).collect();
        }
        match fields.iter().position(is_open) {
            Some(k) => Err(node.fault(format!("`{}` is defined in terms of itself; write it in x", self.variables[k]))),
            None => Ok(fields),
        }
    }
}
