//! Evaluation of several formulas over many points, one operation on a whole block at a time.

use crate::Formula;
use crate::shorten::shortened;
use crate::tape::{Binary, Node, Tape, Unary, select};

const BLOCK: usize = 128;
type Block = [f64; BLOCK];

/// The values of one variable.
#[derive(Clone, Copy, Debug)]
pub enum Input<'a> {
    /// A value for each point.
    Each(&'a [f64]),
    /// The same value at every point.
    All(f64),
}

/// Formulas compiled together, so that shared parts are computed once. Evaluation allocates nothing.
#[derive(Clone, Debug)]
pub struct Program {
    pub(crate) nodes: Vec<Node>,
    pub(crate) roots: Vec<usize>,
    blocks: Vec<Block>,
}

impl Program {
    /// Compiles the formulas.
    pub fn new<'a>(formulas: impl IntoIterator<Item = &'a Formula>) -> Self {
        let mut tape = Tape::default();
        let roots = Vec::from_iter(formulas.into_iter().map(|formula| tape.import(&formula.nodes)));
        let (nodes, roots) = shortened(&tape.nodes, &roots);
        let blocks = nodes.iter().map(|node| [node.number().map_or(0.0, |value| value.0); BLOCK]).collect();
        Self { nodes, roots, blocks }
    }

    /// Writes formula k at point i to `out[k * points + i]`. `input` gives each variable by its index.
    ///
    /// # Panics
    /// If `out` or an input is too short for `points`.
    pub fn evaluate<'a>(&mut self, points: usize, input: impl Fn(usize) -> Input<'a>, out: &mut [f64]) {
        for start in (0..points).step_by(BLOCK) {
            let count = BLOCK.min(points - start);
            for (node, block) in self.nodes.iter().zip(&mut self.blocks) {
                if let Node::Variable(index) = *node {
                    match input(index) {
                        Input::Each(values) => block[..count].copy_from_slice(&values[start..start + count]),
                        Input::All(value) => block[..count].fill(value),
                    }
                }
            }
            self.run_block(count);
            for (k, &root) in self.roots.iter().enumerate() {
                out[k * points + start..][..count].copy_from_slice(&self.blocks[root][..count]);
            }
        }
    }

    fn run_block(&mut self, count: usize) {
        for (place, node) in self.nodes.iter().enumerate() {
            let (before, rest) = self.blocks.split_at_mut(place);
            let out = &mut rest[0][..count];
            // The cheap operations each get a loop of their own, which the compiler vectorises.
            match *node {
                Node::Number(_) | Node::Variable(_) => {}
                Node::Unary(Unary::Negate, a) => zip(out, &before[a], &before[a], |a, _| -a),
                Node::Unary(function, a) => zip(out, &before[a], &before[a], |a, _| function.apply(a)),
                Node::Binary(Binary::Add, a, b) => zip(out, &before[a], &before[b], |a, b| a + b),
                Node::Binary(Binary::Subtract, a, b) => zip(out, &before[a], &before[b], |a, b| a - b),
                Node::Binary(Binary::Multiply, a, b) => zip(out, &before[a], &before[b], |a, b| a * b),
                Node::Binary(Binary::Divide, a, b) => zip(out, &before[a], &before[b], |a, b| a / b),
                Node::Binary(operator, a, b) => zip(out, &before[a], &before[b], |a, b| operator.apply(a, b)),
                Node::Select(c, a, b) => {
                    for (i, out) in out.iter_mut().enumerate() {
                        *out = select(before[c][i], before[a][i], before[b][i]);
                    }
                }
            }
        }
    }
}

#[inline(always)]
fn zip(out: &mut [f64], a: &Block, b: &Block, operation: impl Fn(f64, f64) -> f64) {
    for ((out, &a), &b) in out.iter_mut().zip(a).zip(b) {
        *out = operation(a, b);
    }
}
