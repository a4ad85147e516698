//! Evaluation of several formulas at one point, in double-double.

use crate::Formula;
use crate::tape::{Node, Tape};
use qd::Quad;

/// Formulas compiled together. Evaluation allocates nothing.
pub struct ExtendedProgram {
    nodes: Vec<Node>,
    roots: Vec<usize>,
    values: Vec<Quad>,
}

impl ExtendedProgram {
    /// Compiles the formulas.
    pub fn new<'a>(formulas: impl IntoIterator<Item = &'a Formula>) -> Self {
        let mut tape = Tape::default();
        let roots = formulas.into_iter().map(|formula| tape.import(&formula.nodes)).collect();
        Self { values: vec![Quad::ZERO; tape.nodes.len()], nodes: tape.nodes, roots }
    }

    /// Writes the value of each formula. `variable` gives each variable by its index.
    pub fn evaluate(&mut self, variable: &dyn Fn(usize) -> Quad, out: &mut [Quad]) {
        let values = &mut self.values;
        for (place, &node) in self.nodes.iter().enumerate() {
            values[place] = match node {
                Node::Number(_) => node.number().unwrap_or(Quad::NAN),
                Node::Variable(index) => variable(index),
                Node::Unary(function, a) => function.extended(values[a]),
                Node::Binary(operator, a, b) => operator.extended(values[a], values[b]),
                Node::Select(condition, ..) if values[condition].is_nan() => Quad::NAN,
                Node::Select(condition, a, b) => values[if values[condition].0 == 0.0 { b } else { a }],
            };
        }
        out.iter_mut().zip(&self.roots).for_each(|(out, &root)| *out = values[root]);
    }
}
