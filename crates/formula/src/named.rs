//! Formulas whose variables are found by name.
//!
//! A [`Formula`] numbers its variables, which is what a solver wants. Code that builds formulas uses an
//! [`Expression`], and fixes the numbering once, with [`Expression::in_order`], when it hands one to a solver.

use crate::formula::Formula;
use crate::parse_error::ParseError;
use crate::parser::Scope;
use crate::tape::Direction;
use qd::Quad;
use std::ops::{Add, Div, Mul, Sub};

/// A real function of named variables.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Expression {
    pub(crate) formula: Formula,
    /// The name of each variable of the formula. They are sorted, and all of them occur.
    pub(crate) names: Vec<String>,
}

/// The formula with each variable, as `from` names them, renumbered to its place in `to`. One that has none is NaN.
fn renumbered(formula: &Formula, from: &[impl AsRef<str>], to: &[impl AsRef<str>]) -> Formula {
    formula.renumbered(|index| to.iter().position(|name| Some(name.as_ref()) == from.get(index).map(AsRef::as_ref)))
}

fn sorted<'a>(names: impl Iterator<Item = &'a str>) -> Vec<String> {
    std::collections::BTreeSet::from_iter(names).into_iter().map(str::to_owned).collect()
}

impl Expression {
    /// Gives these names to the variables 0, 1, … of a formula.
    pub fn naming(formula: &Formula, names: &[impl AsRef<str>]) -> Self {
        let used = names.iter().enumerate().filter(|&(index, _)| formula.depends_on(index));
        let used = sorted(used.map(|(_, name)| name.as_ref()));
        Self { formula: renumbered(formula, names, &used), names: used }
    }

    /// The formula whose variables 0, 1, … are these. Any other variable reads as NaN.
    pub fn in_order(&self, names: &[impl AsRef<str>]) -> Formula {
        renumbered(&self.formula, &self.names, names)
    }

    /// A constant.
    pub fn number(value: f64) -> Self {
        Self { formula: Formula::number(value), names: Vec::new() }
    }

    /// The variable of this name.
    pub fn variable(name: &str) -> Self {
        Self { formula: Formula::variable(0), names: vec![name.to_owned()] }
    }

    /// The value, if it depends on no variable.
    pub fn constant(&self) -> Option<f64> {
        self.formula.constant()
    }

    /// The same in double-double.
    pub fn extended_constant(&self) -> Option<Quad> {
        self.formula.extended_constant()
    }

    /// Whether this variable occurs.
    pub fn depends_on(&self, name: &str) -> bool {
        self.names.iter().any(|own| own == name)
    }

    /// Whether any of these variables occurs.
    pub fn depends_on_any(&self, names: &[impl AsRef<str>]) -> bool {
        names.iter().any(|name| self.depends_on(name.as_ref()))
    }

    /// The variables that occur.
    pub fn variables(&self) -> &[String] {
        &self.names
    }

    /// Whether it is the number 0.
    pub fn is_zero(&self) -> bool {
        self.constant() == Some(0.0)
    }

    /// About how many additions an evaluation costs.
    pub fn cost(&self) -> f64 {
        self.formula.cost()
    }

    /// Whether it is free of branches and kinks in this variable.
    pub fn is_smooth_in(&self, name: &str) -> bool {
        let others = self.names.iter().map(String::as_str).filter(|other| *other != name);
        self.in_order(&Vec::from_iter([name].into_iter().chain(others))).is_smooth_in(1)
    }

    /// Whether it is free of branches and kinks.
    pub fn is_smooth(&self) -> bool {
        self.formula.is_smooth_in(self.names.len())
    }

    /// The partial derivative.
    pub fn derivative(&self, name: &str) -> Self {
        match self.names.iter().position(|own| own == name) {
            Some(index) => Self::naming(&self.formula.derivative(index), &self.names),
            None => Self::number(0.0),
        }
    }

    /// The value at one point. A variable that is not given reads as NaN.
    pub fn value(&self, given: &[(&str, f64)]) -> f64 {
        let value = |name: &String| given.iter().find(|(other, _)| other == name).map_or(f64::NAN, |(_, value)| *value);
        self.formula.value(&self.names.iter().map(value).collect::<Vec<_>>())
    }

    /// Replaces some variables, all at once. The others stay.
    pub fn substitute(&self, given: &[(&str, &Self)]) -> Self {
        let replacement = |name: &String| {
            given
                .iter()
                .find(|(other, _)| other == name)
                .map_or_else(|| Self::variable(name), |(_, new)| (*new).clone())
        };
        let replacements: Vec<Self> = self.names.iter().map(replacement).collect();
        let names = sorted(replacements.iter().flat_map(|new| &new.names).map(String::as_str));
        let formulas: Vec<Formula> = replacements.iter().map(|new| new.in_order(&names)).collect();
        Self::naming(&self.formula.substitute(&formulas), &names)
    }

    /// Replaces some variables by numbers.
    pub fn at(&self, given: &[(&str, f64)]) -> Self {
        let numbers: Vec<Self> = given.iter().map(|&(_, value)| Self::number(value)).collect();
        self.substitute(&given.iter().map(|(name, _)| *name).zip(&numbers).collect::<Vec<_>>())
    }
}

macro_rules! arithmetic {
    ($($name:ident $method:ident),*) => {$(
        impl $name<&Expression> for Expression {
            type Output = Expression;

            fn $method(self, other: &Expression) -> Expression {
                let names = sorted(self.names.iter().chain(&other.names).map(String::as_str));
                Expression::naming(&self.in_order(&names).$method(&other.in_order(&names)), &names)
            }
        }
    )*};
}

arithmetic!(Add add, Sub sub, Mul mul, Div div);

/// The names that an [`Expression`] may use when it is read, besides `pi` and `e`.
#[derive(Clone, Debug, Default)]
pub struct Vocabulary {
    variables: Vec<String>,
    scope: Scope,
}

impl Vocabulary {
    /// These variables.
    pub fn new(variables: &[&str]) -> Self {
        Self { variables: variables.iter().map(|&name| name.to_owned()).collect(), scope: Scope::new(variables) }
    }

    /// Also allows derivatives along these directions, such as `dx(u)`.
    pub fn with_derivatives(mut self, directions: &[Direction]) -> Self {
        self.scope.directions = directions.to_vec();
        self
    }

    /// Adds a name that stands for an expression in the variables.
    pub fn define(&mut self, name: &str, meaning: &Expression) {
        self.scope.define(name, meaning.in_order(&self.variables));
    }

    /// Adds a function, with its `name` in lower case. Its `body` may use the variables too.
    pub fn define_function(&mut self, name: &str, parameters: &[&str], body: &Expression) {
        let names = Vec::from_iter(parameters.iter().copied().chain(self.variables.iter().map(String::as_str)));
        self.scope.functions.push((name.to_owned(), parameters.len(), body.in_order(&names)));
    }

    /// Reads an expression.
    pub fn parse(&self, text: &str) -> Result<Expression, ParseError> {
        Ok(Expression::naming(&Formula::parse(text, &self.scope)?, &self.variables))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parsed(text: &str, variables: &[&str]) -> Expression {
        Vocabulary::new(variables).parse(text).unwrap()
    }

    #[test]
    fn the_order_in_which_variables_were_declared_does_not_matter() {
        let (first, second) = (parsed("x - 2*t", &["x", "t"]), parsed("x - 2*t", &["unused", "t", "x"]));
        assert_eq!(first, second);
        assert_eq!((first * &parsed("u/x", &["u", "x"])).value(&[("u", 8.0), ("t", 1.0), ("x", 4.0)]), 4.0);
        assert_eq!(second.in_order(&["t", "x"]).value(&[1.0, 5.0]), 3.0);
        assert_eq!(second.derivative("t").constant(), Some(-2.0));
        assert_eq!(second.derivative("unused").constant(), Some(0.0));
    }

    #[test]
    fn variables_are_replaced_all_at_once() {
        let (x, t) = (Expression::variable("x"), Expression::variable("t"));
        let swapped = parsed("x - 2*t + u", &["x", "t", "u"]).substitute(&[("x", &t), ("t", &x)]).at(&[("u", 100.0)]);
        assert!(!swapped.depends_on("u"));
        assert_eq!(swapped.value(&[("x", 1.0), ("t", 5.0)]), 103.0);
        assert!(swapped.value(&[("x", 1.0)]).is_nan());
    }
}
