//! Expressions that hold `dt()`, `dx()` and `dy()`.
//!
//! Such an expression has no value at a point. It can be taken apart as it is written, with [`Expression::lifted`],
//! or multiplied out by the chain rule into a plain function of [`Jet`]s. Both work on *fields*: the variables that
//! stand for functions of x, y and t.

use crate::formula::Formula;
use crate::named::Expression;
use crate::tape::{Direction, Node, Tape, Unary};

/// A field, differentiated so many times along t, x and y. Its name is that of a variable, such as `u'xx`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Jet {
    /// The name of the field.
    pub field: String,
    /// In the order of [`Direction::ALL`].
    pub orders: [usize; 3],
}

impl Jet {
    /// The jet that a variable stands for. A plain name has no derivative.
    pub fn of(name: &str) -> Self {
        let (field, letters) = name.split_once('\'').unwrap_or((name, ""));
        Self { field: field.into(), orders: Direction::ALL.map(|along| letters.matches(along.variable()).count()) }
    }

    /// Its variable.
    pub fn name(&self) -> String {
        let letters = String::from_iter(self.directions().map(Direction::variable));
        if letters.is_empty() { self.field.clone() } else { format!("{}'{letters}", self.field) }
    }

    /// The direction of each derivative in turn.
    pub fn directions(&self) -> impl Iterator<Item = Direction> + use<> {
        Direction::ALL.into_iter().zip(self.orders).flat_map(|(along, order)| std::iter::repeat_n(along, order))
    }

    /// The same with `dx()` and its like.
    pub fn written_out(&self) -> Expression {
        self.directions().fold(Expression::variable(&self.field), |inner, along| inner.along(along))
    }
}

/// One `dx(argument)`, or its like.
#[derive(Clone, Debug)]
pub struct Derivative {
    /// The variable that stands for it.
    pub name: String,
    /// What it differentiates along.
    pub direction: Direction,
    /// It may hold derivatives itself.
    pub argument: Expression,
}

/// An expression with a new variable in place of each outermost derivative.
#[derive(Clone, Debug)]
pub struct Lifted {
    /// It has no derivatives left.
    pub outer: Expression,
    /// What the new variables stand for.
    pub derivatives: Vec<Derivative>,
}

impl Lifted {
    /// `part`, which is written in the variables of `outer`, with each derivative replaced.
    pub fn lowered(&self, part: &Expression, replacement: impl Fn(&Derivative) -> Expression) -> Expression {
        let used = Vec::from_iter(self.derivatives.iter().filter(|derivative| part.depends_on(&derivative.name)));
        let new = Vec::from_iter(used.iter().map(|derivative| replacement(derivative)));
        part.substitute(&Vec::from_iter(used.iter().map(|derivative| derivative.name.as_str()).zip(&new)))
    }
}

impl Expression {
    /// `dx(self)`, or its like.
    pub fn along(&self, direction: Direction) -> Self {
        let formula = Formula::build(|tape| {
            let argument = tape.import(&self.formula.nodes);
            tape.unary(Unary::Along(direction), argument)
        });
        Self::naming(&formula, &self.names)
    }

    /// How deeply the derivatives along these directions nest.
    pub fn order_along(&self, directions: &[Direction]) -> usize {
        let mut depths: Vec<usize> = Vec::with_capacity(self.formula.nodes.len());
        for node in &self.formula.nodes {
            let mut depth = 0;
            node.map_operands(|operand| {
                depth = depths[operand].max(depth);
                operand
            });
            let counts = matches!(node, Node::Unary(Unary::Along(along), _) if directions.contains(along));
            depths.push(depth + usize::from(counts));
        }
        depths[depths.len() - 1]
    }

    /// Whether it holds any derivative.
    pub fn has_derivatives(&self) -> bool {
        self.formula.nodes.iter().any(|node| matches!(node, Node::Unary(Unary::Along(_), _)))
    }

    /// Takes out the outermost derivatives.
    pub fn lifted(&self) -> Lifted {
        let (mut names, mut nodes, mut found) = (self.names.clone(), self.formula.nodes.clone(), Vec::new());
        for node in &mut nodes {
            if let Node::Unary(Unary::Along(direction), argument) = *node {
                *node = Node::Variable(names.len());
                names.push(format!("#{}", found.len()));
                found.push((direction, argument));
            }
        }
        let outer = Self::naming(&Formula::build(|tape| tape.import(&nodes)), &names);
        let argument = |place: usize| Formula::build(|tape| tape.import(&self.formula.nodes[..=place]));
        let outermost = names.drain(self.names.len()..).zip(found).filter(|(name, _)| outer.depends_on(name));
        let derivatives = outermost.map(|(name, (direction, place))| Derivative {
            name,
            direction,
            argument: Self::naming(&argument(place), &self.names),
        });
        Lifted { derivatives: derivatives.collect(), outer }
    }

    /// Carries out the derivatives of all that is free of these fields.
    pub fn with_known_derivatives(&self, fields: &[String]) -> Self {
        let lifted = self.lifted();
        lifted.lowered(&lifted.outer, |Derivative { direction, argument, .. }| {
            match argument.with_known_derivatives(fields) {
                open if open.depends_on_any(fields) => open.along(*direction),
                known => known.derivative(direction.variable()),
            }
        })
    }

    /// The same function, written in jets.
    pub fn in_jets(&self, fields: &[String]) -> Self {
        let lifted = self.lifted();
        lifted.lowered(&lifted.outer, |Derivative { direction, argument, .. }| {
            argument.in_jets(fields).total_derivative(*direction, fields)
        })
    }

    /// The jets of these fields that occur in an expression that is written in jets.
    pub fn jets(&self, fields: &[String]) -> Vec<Jet> {
        self.names.iter().map(|name| Jet::of(name)).filter(|jet| fields.contains(&jet.field)).collect()
    }

    /// The derivative of an expression that is written in jets.
    pub fn total_derivative(&self, direction: Direction, fields: &[String]) -> Self {
        let next = |mut jet: Jet| {
            let name = jet.name();
            jet.orders[direction as usize] += 1;
            (name, jet.name())
        };
        let by_jets = self.variation(&Vec::from_iter(self.jets(fields).into_iter().map(next)));
        by_jets + &self.derivative(direction.variable())
    }

    /// The part that is linear in small changes, where each first variable changes by the second.
    pub fn variation(&self, changes: &[(String, String)]) -> Self {
        let names = Vec::from_iter(self.names.iter().chain(changes.iter().map(|(_, change)| change)));
        let rate = |tape: &mut Tape, index: usize| match changes.iter().position(|(name, _)| name == names[index]) {
            Some(place) => tape.variable(self.names.len() + place),
            None => tape.number(0.0),
        };
        Self::naming(&self.formula.slope_along(rate), &names)
    }

    /// Splits off each term coefficient·variable that `is_wanted`. Gives those terms, and the rest.
    ///
    /// A coefficient depends on no variable but the `constants`. The expression must have no derivatives.
    pub fn linear_terms(&self, is_wanted: impl Fn(&str) -> bool, constants: &[&str]) -> (Vec<(String, Self)>, Self) {
        let term = |name: &String| {
            let slope = self.derivative(name);
            let is_constant = slope.names.iter().all(|other| constants.contains(&other.as_str()));
            (is_constant && self.is_smooth_in(name)).then(|| (name.clone(), slope))
        };
        let terms = Vec::from_iter(self.names.iter().filter(|name| is_wanted(name)).filter_map(term));
        let rest = self.at(&Vec::from_iter(terms.iter().map(|(name, _)| (name.as_str(), 0.0))));
        (terms, rest)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::named::Vocabulary;
    use crate::written_terms;

    fn parsed(text: &str) -> Expression {
        Vocabulary::new(&["u", "v", "x", "t"]).with_derivatives(&Direction::ALL).parse(text).unwrap()
    }

    #[test]
    fn the_chain_rule_gives_the_jets() {
        let jets = parsed("dx(x*dx(u^2/2)) + dt(dx(v))").in_jets(&["u".into(), "v".into()]);
        let at = [("x", 2.0), ("u", 3.0), ("u'x", 5.0), ("u'xx", 7.0), ("v'tx", 11.0)];
        assert_eq!(jets.value(&at), 3.0 * 5.0 + 2.0 * (25.0 + 21.0) + 11.0);
    }

    #[test]
    fn only_derivatives_of_known_functions_are_carried_out() {
        let fields = ["u".to_owned()];
        let lifted = parsed("dx(dt(x^2*t)) + dx(u*dx(x^2)) + dx(3)").with_known_derivatives(&fields).lifted();
        let [derivative] = &lifted.derivatives[..] else { panic!("{lifted:?}") };
        assert_eq!(derivative.argument.value(&[("u", 3.0), ("x", 5.0)]), 30.0);
        assert_eq!(lifted.outer.value(&[("x", 5.0), (&derivative.name, 1.0)]), 11.0);
    }

    #[test]
    fn a_jump_is_no_linear_term() {
        let (terms, rest) = parsed("2*u + step(u) + t*v + x").linear_terms(|name| name != "x", &["t"]);
        assert_eq!(terms, [("v".to_owned(), parsed("t"))]);
        assert_eq!(rest.value(&[("u", 1.0), ("x", 4.0)]), 7.0);
    }

    #[test]
    fn a_sum_is_cut_into_its_written_terms() {
        assert_eq!(written_terms(" -a*-b + 1e-3*(c - d) − e^-2"), ["a*-b", "1e-3*(c - d)", "e^-2"]);
    }
}
