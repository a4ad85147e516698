//! Outputs of a graph as a problem of least squares.

use crate::graph::{Graph, Output};
use crate::values::Values;
use imex_schemes::least_squares::{Residuals, Stop, minimise};
use imex_schemes::{Quad, Real};
use std::marker::PhantomData;

/// Double-double leaves a few times 1e-32 in each condition.
pub(crate) const TO_THIRTY_DIGITS: Stop = Stop { target: 1e-30, steps: 200, patience: (20, 0.5) };

#[derive(Clone, Copy)]
struct Term {
    output: Output,
    weight: f64,
    /// Whether it counts only while it is positive.
    is_bound: bool,
}

/// Weighted terms, with the point held in the precision `T`.
pub(crate) struct Goal<'a, T> {
    graph: &'a Graph,
    terms: Vec<Term>,
    /// The places before this one do not move.
    first_unknown: usize,
    precision: PhantomData<T>,
}

impl<'a, T: Real> Goal<'a, T> {
    pub(crate) fn new(graph: &'a Graph, first_unknown: usize) -> Self {
        Self { graph, terms: Vec::new(), first_unknown, precision: PhantomData }
    }

    pub(crate) fn zero(self, outputs: &[Output]) -> Self {
        self.with(outputs.iter().map(|&output| Term { output, weight: 1.0, is_bound: false }))
    }

    pub(crate) fn small(self, terms: &[(Output, f64)], by: f64) -> Self {
        self.with(terms.iter().map(|&(output, weight)| Term { output, weight: weight * by, is_bound: false }))
    }

    pub(crate) fn at_most_zero(self, outputs: &[Output], weight: f64) -> Self {
        self.with(outputs.iter().map(|&output| Term { output, weight, is_bound: true }))
    }

    fn with(mut self, terms: impl Iterator<Item = Term>) -> Self {
        self.terms.extend(terms);
        self
    }

    fn last(&self) -> Option<Output> {
        self.terms.iter().map(|term| term.output).max()
    }
}

impl Goal<'_, Quad> {
    /// A point near this one at which all the terms vanish. Only the values need the extra digits, and not the gradients.
    pub(crate) fn met_from(&self, point: Vec<Quad>) -> Option<Vec<Quad>> {
        let (point, left) = minimise(self, point, TO_THIRTY_DIGITS);
        (left <= TO_THIRTY_DIGITS.target).then_some(point)
    }
}

impl<T: Real> Residuals for Goal<'_, T> {
    type Point = Vec<T>;

    fn at(&self, point: &Vec<T>) -> Vec<f64> {
        let Some(values) = self.last().map(|last| Values::up_to(last, self.graph, point)) else { return Vec::new() };
        let residual = |term: &Term| match values.of(term.output) {
            value if term.is_bound && value < 0.0 => 0.0,
            value => term.weight * value,
        };
        self.terms.iter().map(residual).collect()
    }

    fn gradients(&self, point: &Vec<T>) -> Vec<Vec<f64>> {
        let point = Vec::from_iter(point.iter().map(|value| value.to_f64()));
        let Some(values) = self.last().map(|last| Values::up_to(last, self.graph, &point)) else { return Vec::new() };
        let mut adjoints = values.adjoints();
        let gradient = |term: &Term| {
            if term.is_bound && values.of(term.output) < 0.0 {
                return Vec::new();
            }
            let mut gradient = vec![0.0; point.len()];
            values.add_gradient(term.output, term.weight, &mut adjoints, &mut gradient);
            gradient.drain(..self.first_unknown);
            gradient
        };
        self.terms.iter().map(gradient).collect()
    }

    fn moved(&self, point: &Vec<T>, step: &[f64]) -> Vec<T> {
        let mut moved = point.clone();
        moved[self.first_unknown..].iter_mut().zip(step).for_each(|(value, &step)| *value = *value + step.into());
        moved
    }
}
