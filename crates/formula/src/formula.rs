//! The formula type and its algebra.

use crate::tape::{Binary, Node, Tape, Unary, select};
use qd::Quad;
use std::ops::{Add, Div, Mul, Sub};

/// A real function of numbered variables.
///
/// Formulas that are equal compute the same values, so a hash identifies one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Formula {
    pub(crate) nodes: Vec<Node>,
}

impl Formula {
    pub(crate) fn build(root: impl FnOnce(&mut Tape) -> usize) -> Self {
        let mut tape = Tape::default();
        let root = root(&mut tape);
        Self { nodes: tape.extract(root) }
    }

    /// A constant.
    pub fn number(value: f64) -> Self {
        Self::build(|tape| tape.number(value))
    }

    /// A constant in double-double.
    #[doc(hidden)]
    pub fn extended(value: Quad) -> Self {
        Self::build(|tape| tape.extended(value))
    }

    /// The variable with this index.
    pub fn variable(index: usize) -> Self {
        Self::build(|tape| tape.variable(index))
    }

    /// The value, if it depends on no variable.
    pub fn constant(&self) -> Option<f64> {
        self.extended_constant().map(|value| value.0)
    }

    /// The constant value in double-double. It keeps about 31 digits.
    pub fn extended_constant(&self) -> Option<Quad> {
        self.nodes.last().and_then(|node| node.number())
    }

    /// Whether the variable with this index appears.
    pub fn depends_on(&self, index: usize) -> bool {
        self.nodes.contains(&Node::Variable(index))
    }

    /// Whether the formula is free of branches and kinks in the variables with an index below `count`.
    pub fn is_smooth_in(&self, count: usize) -> bool {
        let mut varies: Vec<bool> = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            varies.push(match *node {
                Node::Number(_) => false,
                Node::Variable(index) => index < count,
                Node::Unary(Unary::Abs | Unary::Sign | Unary::Floor, a) | Node::Select(a, ..) if varies[a] => {
                    return false;
                }
                Node::Binary(Binary::Less | Binary::LessOrEqual, a, b) if varies[a] || varies[b] => return false,
                Node::Unary(_, a) => varies[a],
                Node::Binary(_, a, b) | Node::Select(_, a, b) => varies[a] || varies[b],
            });
        }
        true
    }

    /// About how many additions an evaluation costs.
    pub(crate) fn cost(&self) -> f64 {
        let of_node = |node: &Node| match node {
            Node::Number(_) => 0.0,
            Node::Binary(Binary::Power, ..) => 80.0,
            Node::Binary(Binary::Divide, ..) | Node::Unary(Unary::Sqrt | Unary::Abs | Unary::Sign, _) => 5.0,
            Node::Unary(Unary::Negate | Unary::Along(_), _) | Node::Variable(_) | Node::Binary(..) => 1.0,
            Node::Select(..) => 3.0,
            Node::Unary(..) => 40.0,
        };
        self.nodes.iter().map(of_node).sum()
    }

    /// The value at one point; a variable beyond `variables` reads as NaN.
    ///
    /// This is the plain twin of [`Program`](crate::Program), which is much faster over many points.
    pub fn value(&self, variables: &[f64]) -> f64 {
        let mut values: Vec<f64> = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            values.push(match *node {
                Node::Number([high, _]) => f64::from_bits(high),
                Node::Variable(index) => variables.get(index).copied().unwrap_or(f64::NAN),
                Node::Unary(function, a) => function.apply(values[a]),
                Node::Binary(operator, a, b) => operator.apply(values[a], values[b]),
                Node::Select(c, a, b) => select(values[c], values[a], values[b]),
            });
        }
        values[self.nodes.len() - 1]
    }

    /// The formula with a new index for each variable. One that gets none reads as NaN.
    #[doc(hidden)]
    pub fn renumbered(&self, new_index: impl Fn(usize) -> Option<usize>) -> Self {
        let variable = |tape: &mut Tape, index: usize| match new_index(index) {
            Some(index) => tape.variable(index),
            None => tape.number(f64::NAN),
        };
        Self::build(|tape| tape.import_with(&self.nodes, variable)[self.nodes.len() - 1])
    }

    /// The composition: variable i becomes `replacements[i]`. Variables beyond the list stay.
    pub fn substitute(&self, replacements: &[Self]) -> Self {
        Self::build(|tape| {
            let places = tape.import_with(&self.nodes, |tape, index| match replacements.get(index) {
                Some(replacement) => tape.import(&replacement.nodes),
                None => tape.variable(index),
            });
            places[self.nodes.len() - 1]
        })
    }
}

macro_rules! arithmetic {
    ($($name:ident $method:ident $operator:ident),*) => {$(
        impl $name<&Formula> for &Formula {
            type Output = Formula;

            fn $method(self, other: &Formula) -> Formula {
                Formula::build(|tape| {
                    let (a, b) = (tape.import(&self.nodes), tape.import(&other.nodes));
                    tape.binary(Binary::$operator, a, b)
                })
            }
        }

        impl $name<&Formula> for Formula {
            type Output = Formula;

            fn $method(self, other: &Formula) -> Formula {
                (&self).$method(other)
            }
        }
    )*};
}

arithmetic!(Add add Add, Sub sub Subtract, Mul mul Multiply, Div div Divide);
