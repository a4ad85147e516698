//! Symbolic differentiation.

use crate::Formula;
use crate::tape::Binary::{Add, Divide, Less, LessOrEqual, Multiply, Power, Subtract};
use crate::tape::{Binary, Node, Tape, Unary};

impl Formula {
    /// The partial derivative by the variable with this index. A jump contributes nothing.
    pub fn derivative(&self, variable: usize) -> Self {
        self.slope_along(|tape, index| tape.number(f64::from(index == variable)))
    }

    /// The derivative along a path on which each variable moves at the rate that `rate` builds for its index.
    pub(crate) fn slope_along(&self, rate: impl Fn(&mut Tape, usize) -> usize) -> Self {
        Self::build(|tape| {
            let place = tape.import_with(&self.nodes, Tape::variable);
            let mut slopes: Vec<usize> = Vec::with_capacity(self.nodes.len());
            for (node, &value) in self.nodes.iter().zip(&place) {
                let slope = match *node {
                    Node::Number(_) => tape.number(0.0),
                    Node::Variable(index) => rate(tape, index),
                    Node::Unary(operator @ Unary::Along(_), a) => tape.unary(operator, slopes[a]),
                    Node::Unary(function, a) => {
                        let outer = unary_slope(tape, function, place[a], value);
                        tape.binary(Multiply, outer, slopes[a])
                    }
                    Node::Binary(operator, a, b) => {
                        binary_slope(tape, operator, [place[a], place[b]], [slopes[a], slopes[b]], value)
                    }
                    Node::Select(c, a, b) => tape.select(place[c], slopes[a], slopes[b]),
                };
                slopes.push(slope);
            }
            slopes[self.nodes.len() - 1]
        })
    }
}

/// f′(x), where `value` is f(x).
pub(crate) fn unary_slope(tape: &mut Tape, function: Unary, x: usize, value: usize) -> usize {
    let one = tape.number(1.0);
    let (x_squared, value_squared) = (tape.binary(Multiply, x, x), tape.binary(Multiply, value, value));
    match function {
        Unary::Negate => tape.number(-1.0),
        Unary::Sin => tape.unary(Unary::Cos, x),
        Unary::Cos => {
            let sine = tape.unary(Unary::Sin, x);
            tape.unary(Unary::Negate, sine)
        }
        Unary::Tan => tape.binary(Add, one, value_squared),
        Unary::Asin | Unary::Acos => {
            let sign = tape.number(if function == Unary::Asin { 1.0 } else { -1.0 });
            let square = tape.binary(Subtract, one, x_squared);
            let root = tape.unary(Unary::Sqrt, square);
            tape.binary(Divide, sign, root)
        }
        Unary::Atan => {
            let denominator = tape.binary(Add, one, x_squared);
            tape.binary(Divide, one, denominator)
        }
        Unary::Sinh => tape.unary(Unary::Cosh, x),
        Unary::Cosh => tape.unary(Unary::Sinh, x),
        Unary::Tanh => tape.binary(Subtract, one, value_squared),
        Unary::Exp => value,
        Unary::Log => tape.binary(Divide, one, x),
        Unary::Sqrt => {
            let half = tape.number(0.5);
            tape.binary(Divide, half, value)
        }
        Unary::Abs => tape.unary(Unary::Sign, x),
        Unary::Sign | Unary::Floor => tape.number(0.0),
        Unary::Along(_) => tape.number(f64::NAN),
    }
}

pub(crate) fn binary_slope(
    tape: &mut Tape,
    operator: Binary,
    [a, b]: [usize; 2],
    [da, db]: [usize; 2],
    value: usize,
) -> usize {
    match operator {
        Add | Subtract => tape.binary(operator, da, db),
        Multiply => {
            let (first, second) = (tape.binary(Multiply, da, b), tape.binary(Multiply, a, db));
            tape.binary(Add, first, second)
        }
        // (a/b)′ = (a′ − (a/b) b′)/b
        Divide => {
            let product = tape.binary(Multiply, value, db);
            let numerator = tape.binary(Subtract, da, product);
            tape.binary(Divide, numerator, b)
        }
        // (aᵇ)′ = b aᵇ⁻¹ a′ + aᵇ log(a) b′
        Power => {
            let one = tape.number(1.0);
            let lowered = tape.binary(Subtract, b, one);
            let power = tape.binary(Power, a, lowered);
            let by_base = [power, da].into_iter().fold(b, |product, factor| tape.binary(Multiply, product, factor));
            if tape.is(db, 0.0) {
                return by_base;
            }
            let log = tape.unary(Unary::Log, a);
            let by_power = [log, db].into_iter().fold(value, |product, factor| tape.binary(Multiply, product, factor));
            tape.binary(Add, by_base, by_power)
        }
        Less | LessOrEqual => tape.number(0.0),
    }
}
