//! The variables and parameters of a custom model, and the formulas that are written in them.

use crate::fault::Result;
use crate::input::section::Section;
use crate::input::yaml::Node;
use imex_formula::{Formula, Scope};

const MAX_VARIABLES: usize = 64;
const MAX_PARAMETERS: usize = 200;

pub(super) struct Names {
    pub(super) variables: Vec<String>,
    /// Its variables are the unknowns, then x, t and ε.
    scope: Scope,
}

/// A name that no formula could mistake for another.
fn new_name(node: &Node, taken: &mut Vec<String>) -> Result<String> {
    let name = node.text()?.to_owned();
    let is_name = Formula::parse(&name, &Scope::new(&[&name])).is_ok_and(|formula| formula == Formula::variable(0));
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
        let mut taken: Vec<String> = ["x", "t", "epsilon", "pi"].map(String::from).into();
        let variables: Vec<String> = nodes.iter().map(|node| new_name(node, &mut taken)).collect::<Result<_>>()?;
        let parameter_names: Vec<String> =
            parameters.iter().map(|(key, _)| new_name(key, &mut taken)).collect::<Result<_>>()?;
        let mut scope =
            Scope::new(&variables.iter().map(String::as_str).chain(["x", "t", "epsilon"]).collect::<Vec<_>>());
        for alias in ["eps", "ε"].into_iter().filter(|alias| !taken.iter().any(|name| name == alias)) {
            scope.define(alias, Formula::variable(variables.len() + 2));
        }
        for (name, (_, value)) in parameter_names.iter().zip(parameters) {
            scope.define(name, value.formula(&scope)?);
        }
        Ok(Self { variables, scope })
    }

    /// The entry of each variable in a map.
    pub(super) fn entries<'a>(&self, node: &'a Node) -> Result<Vec<Option<&'a Node>>> {
        let section = node.section(&self.variables.iter().map(String::as_str).collect::<Vec<_>>())?;
        Ok(self.variables.iter().map(|name| section.get(name)).collect())
    }

    /// A formula for each variable, in the unknowns, x, t and ε. A missing one is 0.
    pub(super) fn terms(&self, node: Option<&Node>) -> Result<Vec<Formula>> {
        let entries = node.map_or(Ok(vec![None; self.variables.len()]), |node| self.entries(node))?;
        entries
            .into_iter()
            .map(|entry| entry.map_or(Ok(Formula::number(0.0)), |node| node.formula(&self.scope)))
            .collect()
    }

    /// The same in x, t and ε alone. One field may be written in terms of others.
    pub(super) fn fields(&self, node: &Node) -> Result<Vec<Formula>> {
        let (mut fields, n) = (self.terms(Some(node))?, self.variables.len());
        let is_open = |field: &Formula| (0..n).any(|k| field.depends_on(k));
        // Each round closes at least one more field, unless some refer to each other.
        for _ in 0..fields.iter().filter(|field| is_open(field)).count() {
            let closed: Vec<Formula> =
                (0..n).map(|k| if is_open(&fields[k]) { Formula::variable(k) } else { fields[k].clone() }).collect();
            fields = fields.iter().map(|field| field.substitute(&closed)).collect();
        }
        if let Some(k) = fields.iter().position(is_open) {
            return Err(node.fault(format!("`{}` is defined in terms of itself; write it in x", self.variables[k])));
        }
        let renumbered: Vec<Formula> = (0..n + 3).map(|k| Formula::variable(k.saturating_sub(n))).collect();
        Ok(fields.iter().map(|field| field.substitute(&renumbered)).collect())
    }
}
