//! Taking a formula apart into products of functions of one variable each.

use crate::Formula;
use crate::tape::{Binary, Node, Tape, Unary};
use std::ops::Range;

/// A formula with more terms counts as one that does not separate.
const MOST_TERMS: usize = 256;

/// The places of a term's factors: one for each separated variable, and then one that is free of them all.
type Term = Vec<usize>;

struct Separator {
    tape: Tape,
    /// The number of separated variables.
    count: usize,
    /// For each node so far, the separated variables that it depends on, as bits.
    depends: Vec<u64>,
    terms: Vec<Option<Vec<Term>>>,
}

impl Separator {
    /// The factor in which a node belongs, if it depends on at most one of the variables.
    fn factor_of(&self, node: usize) -> Option<usize> {
        (self.depends[node].count_ones() <= 1).then(|| (self.depends[node].trailing_zeros() as usize).min(self.count))
    }

    fn negated(&mut self, mut terms: Vec<Term>) -> Vec<Term> {
        terms.iter_mut().for_each(|term| term[self.count] = self.tape.unary(Unary::Negate, term[self.count]));
        terms
    }

    fn combined(&mut self, operator: Binary, a: &Term, b: &Term) -> Term {
        a.iter().zip(b).map(|(&a, &b)| self.tape.binary(operator, a, b)).collect()
    }

    /// exp of a sum, in which each term may depend on only one variable.
    fn exponential(&mut self, terms: &[Term]) -> Option<Term> {
        let mut exponents = vec![self.tape.number(0.0); self.count + 1];
        for term in terms {
            let mut varying = (0..self.count).filter(|&k| !self.tape.is(term[k], 1.0));
            let factor = varying.next().unwrap_or(self.count);
            if varying.next().is_some() {
                return None;
            }
            let whole = if factor == self.count {
                term[factor]
            } else {
                self.tape.binary(Binary::Multiply, term[factor], term[self.count])
            };
            exponents[factor] = self.tape.binary(Binary::Add, exponents[factor], whole);
        }
        Some(exponents.into_iter().map(|exponent| self.tape.unary(Unary::Exp, exponent)).collect())
    }

    /// The terms of a node that depends on several variables, from those of its operands. `places` are those of the nodes.
    fn split(&mut self, node: Node, places: &[usize]) -> Option<Vec<Term>> {
        let of = |operand: usize| self.terms[operand].clone();
        Some(match node {
            Node::Unary(Unary::Negate, a) => self.negated(of(a)?),
            Node::Unary(Unary::Exp, a) => vec![self.exponential(&of(a)?)?],
            Node::Binary(Binary::Add, a, b) => [of(a)?, of(b)?].concat(),
            Node::Binary(Binary::Subtract, a, b) => [of(a)?, self.negated(of(b)?)].concat(),
            Node::Binary(operator @ (Binary::Multiply | Binary::Divide), a, b) => {
                let (a, b) = (of(a)?, of(b)?);
                if a.len() * b.len() > MOST_TERMS || (operator == Binary::Divide && b.len() > 1) {
                    return None;
                }
                a.iter()
                    .flat_map(|a| b.iter().map(move |b| (a, b)))
                    .map(|(a, b)| self.combined(operator, a, b))
                    .collect()
            }
            Node::Select(condition, then, otherwise) => {
                let (factor, branches, zero) =
                    (self.factor_of(condition)?, [of(then)?, of(otherwise)?], self.tape.number(0.0));
                let mut terms = Vec::new();
                for (branch, mut term) in
                    (0..2).flat_map(|branch| branches[branch].iter().map(move |term| (branch, term.clone())))
                {
                    // A branch that is not taken may be NaN, so every factor that can be is switched off.
                    for (k, place) in term.iter_mut().enumerate() {
                        if k == factor || (factor == self.count && !self.tape.is(*place, 1.0)) {
                            let [then, otherwise] = if branch == 0 { [*place, zero] } else { [zero, *place] };
                            *place = self.tape.select(places[condition], then, otherwise);
                        }
                    }
                    terms.push(term);
                }
                terms
            }
            _ => return None,
        })
    }
}

impl Formula {
    /// The formula as a sum of terms, each a product of one factor for each of the `variables`, which is free of the others.
    /// `None` if its form does not show that.
    #[doc(hidden)]
    pub fn separated(&self, variables: Range<usize>) -> Option<Vec<Vec<Self>>> {
        let count = variables.len();
        let mut separator = Separator { tape: Tape::default(), count, depends: Vec::new(), terms: Vec::new() };
        let (places, one) = (separator.tape.import_with(&self.nodes, Tape::variable), separator.tape.number(1.0));
        for (index, &node) in self.nodes.iter().enumerate() {
            let mut depends = match node {
                Node::Variable(variable) if variables.contains(&variable) => 1 << (variable - variables.start),
                _ => 0,
            };
            node.map_operands(|operand| {
                depends |= separator.depends[operand];
                operand
            });
            separator.depends.push(depends);
            let terms = match separator.factor_of(index) {
                Some(factor) => {
                    Some(vec![(0..=count).map(|k| if k == factor { places[index] } else { one }).collect()])
                }
                None => separator.split(node, &places).filter(|terms| terms.len() <= MOST_TERMS),
            };
            separator.terms.push(terms);
        }
        let (terms, mut tape) = (separator.terms.pop()??, separator.tape);
        let factors = |mut term: Term| {
            term[0] = tape.binary(Binary::Multiply, term[count], term[0]);
            term[..count].iter().map(|&factor| Self { nodes: tape.extract(factor) }).collect()
        };
        Some(terms.into_iter().map(factors).collect())
    }
}
