//! The implicit part, linearised about a state and with each coefficient replaced by its mean over the box.

use super::evaluator::{Coarse, Evaluator};
use super::symbol::{Entry, Symbol};
use crate::dense::Dense;
use crate::laws::{COORDINATES, Laws};
use imex_formula::{Expression, Input, Jet, Program};
use imex_schemes::Quad;
use imex_spectral::Lattice;

pub(super) struct Frozen {
    jets: Evaluator,
    coarse: Coarse,
    coordinates: Vec<Vec<f64>>,
    spectra: Vec<f64>,
    jet_values: Vec<f64>,
    /// The coefficients, and then the Jacobian of the reaction by rows.
    program: Program,
    values: Vec<f64>,
    /// The entries that the means belong to.
    pub(super) symbol: Symbol,
    pub(super) means: Vec<f64>,
    /// Whether any coefficient depends on this unknown.
    pub(super) is_nonlinear_in: Vec<bool>,
    /// The size of the Jacobian of the reaction: the terms that have no derivative. 0 if they are linear.
    reacting: usize,
    matrix: Vec<f64>,
    dense: Dense,
}

impl Frozen {
    /// `implicit` has ε put in.
    pub(super) fn new(laws: &Laws, implicit: &[Expression], lattice: &Lattice) -> Self {
        let names = &laws.names;
        let in_jets = Vec::from_iter(implicit.iter().map(|term| term.in_jets(names)));
        let (jets, mut entries, mut formulas) = (laws.jets_of(&in_jets), Vec::new(), Vec::new());
        for (row, term) in in_jets.iter().enumerate() {
            for jet @ Jet { orders: [_, x, y], .. } in term.jets(names) {
                let column = names.iter().position(|name| *name == jet.field).expect("a jet is that of an unknown");
                entries.push(Entry { row, column, orders: [x, y], coefficient: Quad::ZERO });
                formulas.push(term.derivative(&jet.name()));
            }
        }
        let read = laws.jets_of(&formulas);
        let reaction = |term: &Expression| {
            let lifted = term.lifted();
            lifted.lowered(&lifted.outer, |_| Expression::number(0.0))
        };
        let reactions =
            Vec::from_iter(names.iter().zip(implicit.iter().map(reaction)).filter(|(_, term)| !term.is_zero()));
        let slopes = reactions.iter().flat_map(|(_, term)| reactions.iter().map(|(name, _)| term.derivative(name)));
        let slopes = Vec::from_iter(slopes);
        let has_one_root = slopes.iter().all(|slope| reactions.iter().all(|(name, _)| !slope.depends_on(name)));
        let reacting = if has_one_root || laws.mass.is_some() { 0 } else { reactions.len() };
        formulas.extend(slopes.into_iter().take(reacting * reacting));

        let order = Vec::from_iter(jets.iter().map(Jet::name).chain(COORDINATES.map(String::from)));
        let coarse = Coarse::new(lattice);
        Self {
            jets: Evaluator::new(&Vec::from_iter(jets.iter().map(Jet::written_out)), names, lattice),
            coordinates: lattice.coordinates(&lattice.coarse_grid()),
            spectra: vec![0.0; jets.len() * coarse.length],
            jet_values: vec![0.0; jets.len() * coarse.points()],
            program: Program::new(&Vec::from_iter(formulas.iter().map(|formula| formula.in_order(&order)))),
            values: vec![0.0; formulas.len() * coarse.points()],
            means: vec![0.0; entries.len()],
            symbol: Symbol(entries),
            is_nonlinear_in: names.iter().map(|name| read.iter().any(|jet| jet.field == *name)).collect(),
            reacting,
            matrix: vec![0.0; reacting * reacting],
            dense: Dense::new(reacting),
            coarse,
        }
    }

    /// Takes the means at a state. Gives a shift σ with which (1 + σ/2)·I − h·reaction′ damps at every point; it is 0
    /// unless the reaction grows faster than a step can follow.
    pub(super) fn freeze(&mut self, t: f64, h: f64, state: &[f64]) -> f64 {
        self.jets.evaluate(t, state, &mut self.spectra);
        self.coarse.write_values(&self.spectra, &mut self.jet_values);
        let (points, r) = (self.coarse.points(), self.reacting);
        let input = |variable: usize| match variable.checked_sub(self.jet_values.len() / points) {
            None => Input::Each(&self.jet_values[variable * points..][..points]),
            Some(1) => Input::All(t),
            Some(coordinate) => Input::Each(&self.coordinates[coordinate / 2]),
        };
        self.program.evaluate(points, input, &mut self.values);
        for (mean, values) in self.means.iter_mut().zip(self.values.chunks(points)) {
            *mean = values.iter().sum::<f64>() / points as f64;
        }
        let (slopes, mut shift) = (&self.values[self.means.len() * points..], 0.0_f64);
        for point in (0..points).filter(|_| r > 0) {
            let at_point = slopes[point..].iter().step_by(points);
            self.matrix.iter_mut().zip(at_point).for_each(|(entry, slope)| *entry = -h * slope);
            while self.matrix.iter().all(|entry| entry.is_finite())
                && !self.dense.damps(&self.matrix, 1.0 + shift / 2.0)
            {
                shift = (2.0 * shift).max(1.0);
            }
        }
        shift
    }
}
