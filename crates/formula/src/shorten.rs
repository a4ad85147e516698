//! Taking needless operations out of a tape that is to be evaluated often.
//!
//! An equation is brought to its standard form by moving terms across and multiplying by ε. That leaves chains of signs, and
//! divisions by ε that the product undoes. Only dropping those divisions changes a result, by two roundings less.

use crate::tape::{Binary, Node, Tape, Unary};

/// A value on the new tape.
#[derive(Clone, Copy)]
struct Signed {
    place: usize,
    /// Whether it is the negative of what stands there.
    is_negated: bool,
}

/// The nodes that are needed for the same values, and the new places of the `roots`.
pub(crate) fn shortened(nodes: &[Node], roots: &[usize]) -> (Vec<Node>, Vec<usize>) {
    let (mut tape, mut values) = (Tape::default(), Vec::<Signed>::new());
    let is_minus_one = |place: usize| nodes[place].number() == Some((-1.0).into());
    for &node in nodes {
        let value = match node {
            Node::Unary(Unary::Negate, a) => values[a].negated(),
            // That is how a derivative has its signs.
            Node::Binary(Binary::Multiply, a, b) if is_minus_one(a) => values[b].negated(),
            Node::Binary(Binary::Multiply, a, b) if is_minus_one(b) => values[a].negated(),
            Node::Binary(operator @ (Binary::Multiply | Binary::Divide), a, b) => Signed {
                place: product(&mut tape, operator, values[a].place, values[b].place),
                is_negated: values[a].is_negated != values[b].is_negated,
            },
            Node::Binary(Binary::Add, a, b) => sum(&mut tape, values[a], values[b]),
            Node::Binary(Binary::Subtract, a, b) => sum(&mut tape, values[a], values[b].negated()),
            _ => {
                let node = node.map_operands(|operand| values[operand].written(&mut tape));
                Signed { place: tape.push(node), is_negated: false }
            }
        };
        values.push(value);
    }
    let roots = Vec::from_iter(roots.iter().map(|&root| values[root].written(&mut tape)));
    tape.extract_all(&roots)
}

impl Signed {
    fn negated(self) -> Self {
        Self { is_negated: !self.is_negated, ..self }
    }

    fn written(self, tape: &mut Tape) -> usize {
        if self.is_negated { tape.unary(Unary::Negate, self.place) } else { self.place }
    }
}

fn product(tape: &mut Tape, operator: Binary, a: usize, b: usize) -> usize {
    let is_plain_number = |place: usize| tape.nodes[place].number().is_some_and(|number| number.0.is_normal());
    match (operator, tape.nodes[a]) {
        (Binary::Multiply, Node::Binary(Binary::Divide, above, below)) if below == b && is_plain_number(b) => above,
        _ => tape.push(Node::Binary(operator, a, b)),
    }
}

fn sum(tape: &mut Tape, a: Signed, b: Signed) -> Signed {
    let node = match (a.is_negated, b.is_negated) {
        (false, false) => Node::Binary(Binary::Add, a.place, b.place),
        (false, true) => Node::Binary(Binary::Subtract, a.place, b.place),
        (true, false) => Node::Binary(Binary::Subtract, b.place, a.place),
        // −(a + b) would give a zero the other sign.
        (true, true) => Node::Binary(Binary::Subtract, a.written(tape), b.place),
    };
    Signed { place: tape.push(node), is_negated: false }
}

#[cfg(test)]
mod tests {
    use crate::{Formula, Input, Program, Scope};

    #[test]
    fn signs_and_undone_divisions_take_no_operation() {
        for (text, operations) in [
            ("-(-(x*y)/0.3)*0.3", 1),
            ("-1*(x*(-1)*y/0.3)*0.3", 1),
            ("x - -y*x", 2),
            ("-x + y", 1),
            ("-x - y", 2),
            ("x/0.3*0.4", 2),
            ("x/y*y", 2),
            ("exp(-x)", 2),
        ] {
            let formula = Formula::parse(text, &Scope::new(&["x", "y"])).unwrap();
            let (mut program, mut value) = (Program::new([&formula]), [0.0]);
            let is_operation =
                |node: &&super::Node| node.number().is_none() && !matches!(node, super::Node::Variable(_));
            assert_eq!(program.nodes.iter().filter(is_operation).count(), operations, "{text}");
            program.evaluate(1, |index| Input::All([0.7, 1.9][index]), &mut value);
            assert!((value[0] / formula.value(&[0.7, 1.9]) - 1.0).abs() < 3e-16, "{text}");
        }
    }
}
