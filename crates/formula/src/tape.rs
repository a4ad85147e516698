//! Formulas as lists of nodes, operands first, with equal nodes shared.
//!
//! Every pass over a tape is a loop, so no formula can overflow the stack, and a derivative is at most a
//! constant factor longer than its formula.

use crate::elementary;
use qd::Quad;
use std::collections::HashMap;

/// What `dt()`, `dx()` and `dy()` differentiate along.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// The time.
    T,
    /// The first axis.
    X,
    /// The second axis.
    Y,
}

impl Direction {
    /// All three.
    pub const ALL: [Self; 3] = [Self::T, Self::X, Self::Y];

    /// The name of its variable.
    pub fn variable(self) -> &'static str {
        ["t", "x", "y"][self as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Unary {
    Negate,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Exp,
    Log,
    Sqrt,
    Abs,
    Sign,
    Floor,
    /// A derivative of a function on a grid. It has no value at a single point.
    Along(Direction),
}

impl Unary {
    #[inline(always)]
    pub(crate) fn apply(self, x: f64) -> f64 {
        match self {
            Self::Negate => -x,
            Self::Sin => x.sin(),
            Self::Cos => x.cos(),
            Self::Tan => x.tan(),
            Self::Asin => x.asin(),
            Self::Acos => x.acos(),
            Self::Atan => x.atan(),
            Self::Sinh => x.sinh(),
            Self::Cosh => x.cosh(),
            Self::Tanh => x.tanh(),
            Self::Exp => x.exp(),
            Self::Log => x.ln(),
            Self::Sqrt => x.sqrt(),
            Self::Abs => x.abs(),
            Self::Sign if x == 0.0 => 0.0,
            Self::Sign => x.signum(),
            Self::Floor => x.floor(),
            Self::Along(_) => f64::NAN,
        }
    }

    pub(crate) fn extended(self, x: Quad) -> Quad {
        let value = match self {
            _ if !x.is_finite() => Quad::NAN,
            Self::Negate => -x,
            Self::Sin => elementary::sin_cos(x)[0],
            Self::Cos => elementary::sin_cos(x)[1],
            Self::Tan => {
                let [sin, cos] = elementary::sin_cos(x);
                sin / cos
            }
            Self::Asin => elementary::asin(x),
            Self::Acos => elementary::acos(x),
            Self::Atan => elementary::atan(x),
            Self::Sinh => elementary::sinh(x),
            Self::Cosh => elementary::cosh(x),
            Self::Tanh => elementary::tanh(x),
            Self::Exp => elementary::exp(x),
            Self::Log => elementary::log(x),
            Self::Sqrt => x.sqrt(),
            Self::Abs => x.abs(),
            // A jump lies where it does in doubles.
            Self::Sign | Self::Floor | Self::Along(_) => self.apply(x.0).into(),
        };
        or_plain(value, || self.apply(x.0))
    }
}

/// Double-double arithmetic turns infinities into NaN. The result in doubles stands in for those.
#[inline]
fn or_plain(extended: Quad, plain: impl FnOnce() -> f64) -> Quad {
    if extended.is_finite() { extended } else { plain().into() }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Less,
    LessOrEqual,
}

impl Binary {
    #[inline(always)]
    pub(crate) fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            Self::Power => a.powf(b),
            // A comparison must not turn NaN into a plausible branch.
            Self::Less | Self::LessOrEqual if a.is_nan() || b.is_nan() => f64::NAN,
            Self::Less => f64::from(a < b),
            Self::LessOrEqual => f64::from(a <= b),
        }
    }

    #[inline]
    pub(crate) fn extended(self, a: Quad, b: Quad) -> Quad {
        let value = match self {
            Self::Add => a.add_accurate(b),
            Self::Subtract => a.sub_accurate(b),
            Self::Multiply => a * b,
            Self::Divide => a / b,
            Self::Power => elementary::power(a, b),
            Self::Less | Self::LessOrEqual => self.apply(a.0, b.0).into(),
        };
        or_plain(value, || self.apply(a.0, b.0))
    }
}

#[inline(always)]
pub(crate) fn select(condition: f64, then: f64, otherwise: f64) -> f64 {
    match condition {
        0.0 => otherwise,
        _ if condition.is_nan() => f64::NAN,
        _ => then,
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    /// The bits of a double-double, so that scheme coefficients keep 31 digits.
    Number([u64; 2]),
    Variable(usize),
    Unary(Unary, usize),
    Binary(Binary, usize, usize),
    Select(usize, usize, usize),
}

impl Node {
    pub(crate) fn number(self) -> Option<Quad> {
        match self {
            Self::Number([high, low]) => Some(Quad(f64::from_bits(high), f64::from_bits(low))),
            _ => None,
        }
    }

    pub(crate) fn map_operands(self, mut map: impl FnMut(usize) -> usize) -> Self {
        match self {
            Self::Number(_) | Self::Variable(_) => self,
            Self::Unary(function, a) => Self::Unary(function, map(a)),
            Self::Binary(operator, a, b) => Self::Binary(operator, map(a), map(b)),
            Self::Select(c, a, b) => Self::Select(map(c), map(a), map(b)),
        }
    }
}

/// Builds a tape, folding constants and dropping sums with 0 and products with 1.
#[derive(Default)]
pub(crate) struct Tape {
    pub(crate) nodes: Vec<Node>,
    places: HashMap<Node, usize>,
}

impl Tape {
    pub(crate) fn push(&mut self, node: Node) -> usize {
        *self.places.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            self.nodes.len() - 1
        })
    }

    pub(crate) fn extended(&mut self, value: Quad) -> usize {
        self.push(Node::Number([value.0.to_bits(), value.1.to_bits()]))
    }

    pub(crate) fn number(&mut self, value: f64) -> usize {
        self.extended(value.into())
    }

    pub(crate) fn variable(&mut self, index: usize) -> usize {
        self.push(Node::Variable(index))
    }

    pub(crate) fn is(&self, place: usize, value: f64) -> bool {
        self.nodes[place].number() == Some(value.into())
    }

    pub(crate) fn unary(&mut self, function: Unary, a: usize) -> usize {
        match (function, self.nodes[a].number()) {
            (_, None) => self.push(Node::Unary(function, a)),
            (Unary::Along(_), Some(value)) => self.number(0.0 * value.0.abs()),
            (_, Some(value)) => self.extended(function.extended(value)),
        }
    }

    pub(crate) fn binary(&mut self, operator: Binary, a: usize, b: usize) -> usize {
        let (left, right) = (self.nodes[a].number(), self.nodes[b].number());
        if let (Binary::Power, Some(Quad(power, 0.0))) = (operator, right)
            && power.fract() == 0.0
            && power.abs() <= 64.0
        {
            return self.integer_power(a, power as i32);
        }
        if let (Some(x), Some(y)) = (left, right) {
            return self.extended(operator.extended(x, y));
        }
        match operator {
            Binary::Add if self.is(a, 0.0) => b,
            Binary::Add | Binary::Subtract if self.is(b, 0.0) => a,
            Binary::Subtract if self.is(a, 0.0) => self.unary(Unary::Negate, b),
            Binary::Multiply | Binary::Divide if self.is(a, 0.0) || self.is(b, 1.0) => a,
            Binary::Multiply if self.is(b, 0.0) || self.is(a, 1.0) => b,
            _ => self.push(Node::Binary(operator, a, b)),
        }
    }

    fn integer_power(&mut self, base: usize, power: i32) -> usize {
        let one = self.number(1.0);
        match power {
            0 => one,
            ..0 => {
                let positive = self.integer_power(base, -power);
                self.binary(Binary::Divide, one, positive)
            }
            _ => {
                let root = self.integer_power(base, power / 2);
                let square = self.binary(Binary::Multiply, root, root);
                if power % 2 == 0 { square } else { self.binary(Binary::Multiply, square, base) }
            }
        }
    }

    pub(crate) fn select(&mut self, condition: usize, then: usize, otherwise: usize) -> usize {
        match self.nodes[condition].number() {
            Some(Quad(0.0, _)) => otherwise,
            Some(value) if !value.is_nan() => then,
            _ if then == otherwise => then,
            _ => self.push(Node::Select(condition, then, otherwise)),
        }
    }

    /// Copies `nodes` in, with `variable` giving the place of each variable. Returns the place of each node.
    pub(crate) fn import_with(
        &mut self,
        nodes: &[Node],
        mut variable: impl FnMut(&mut Self, usize) -> usize,
    ) -> Vec<usize> {
        let mut places: Vec<usize> = Vec::with_capacity(nodes.len());
        for node in nodes {
            let place = match node.map_operands(|operand| places[operand]) {
                number @ Node::Number(_) => self.push(number),
                Node::Variable(index) => variable(self, index),
                Node::Unary(function, a) => self.unary(function, a),
                Node::Binary(operator, a, b) => self.binary(operator, a, b),
                Node::Select(c, a, b) => self.select(c, a, b),
            };
            places.push(place);
        }
        places
    }

    /// Copies a formula in and returns the place of its value.
    pub(crate) fn import(&mut self, nodes: &[Node]) -> usize {
        self.import_with(nodes, Self::variable)[nodes.len() - 1]
    }

    /// The nodes that `root` depends on, with `root` last.
    pub(crate) fn extract(&self, root: usize) -> Vec<Node> {
        self.extract_all(&[root]).0
    }

    /// The nodes that the `roots` depend on, and the places of the roots among those.
    pub(crate) fn extract_all(&self, roots: &[usize]) -> (Vec<Node>, Vec<usize>) {
        let count = roots.iter().max().map_or(0, |last| last + 1);
        let mut needed = vec![false; count];
        roots.iter().for_each(|&root| needed[root] = true);
        for place in (0..count).rev() {
            if needed[place] {
                self.nodes[place].map_operands(|operand| {
                    needed[operand] = true;
                    operand
                });
            }
        }
        let mut moved = vec![0; count];
        let mut kept = Vec::new();
        for place in (0..count).filter(|&place| needed[place]) {
            moved[place] = kept.len();
            kept.push(self.nodes[place].map_operands(|operand| moved[operand]));
        }
        (kept, roots.iter().map(|&root| moved[root]).collect())
    }
}
