//! One side of the equations as a rate of change: its formulas, with the mass divided out.

use super::evaluator::Evaluator;
use super::factors::Factors;

pub(super) struct InverseMass {
    /// `None` for the identity.
    pub(super) factors: Option<Factors>,
    pub(super) terms: Vec<f64>,
}

impl InverseMass {
    /// Writes mass⁻¹ times the formulas, whose fields are those of one state and then of a second.
    pub(super) fn rate(&mut self, formulas: &mut Evaluator, t: f64, states: [&[f64]; 2], out: &mut [f64]) {
        match &self.factors {
            None => formulas.evaluate_on(t, states, out),
            Some(factors) => {
                formulas.evaluate_on(t, states, &mut self.terms);
                factors.apply(&self.terms, out);
            }
        }
    }
}
