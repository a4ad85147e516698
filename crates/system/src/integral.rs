//! The integral of a formula over a running solution, without allocating.

use crate::equations::inputs;
use crate::laws::{EPSILON, Laws, Solver};
use crate::mesh::Mesh;
use crate::modal::evaluator::{Coarse, Evaluator};
use imex_formula::{Expression, Program};

/// A formula in the unknowns, x, y, t and ε. It may hold derivatives only on Fourier modes.
pub struct Integral {
    rule: Rule,
    values: Vec<f64>,
}

enum Rule {
    /// The quadrature of the cells.
    Cells { density: Program, x: Vec<f64>, weights: Vec<f64> },
    /// The mean mode, which is exact up to cubic terms. `spectra` serves a state that holds values.
    Modes { density: Box<Evaluator>, volume: f64, spectra: Option<(Coarse, Vec<f64>)> },
}

impl Integral {
    /// For the states of a [`Discrete`](crate::Discrete) with these laws and this mesh.
    pub fn new(density: &Expression, laws: &Laws, mesh: &Mesh, epsilon: f64) -> Self {
        match mesh {
            Mesh::Cells(mesh) => {
                let (nodes, weights) = mesh.nodes();
                let (x, density) = (mesh.points_at(&nodes), Program::new([&laws.numbered(density, epsilon)]));
                let weights = weights.iter().map(|weight| weight * mesh.cells.width() / 2.0).collect();
                Self { values: vec![0.0; x.len()], rule: Rule::Cells { density, x, weights } }
            }
            Mesh::Modes(lattice) => {
                let density = Box::new(Evaluator::new(&[density.at(&[(EPSILON, epsilon)])], &laws.names, lattice));
                let (length, holds_values) = (2 * lattice.count(), laws.solver() == Solver::AtPoints);
                let spectra = holds_values.then(|| (Coarse::new(lattice), vec![0.0; laws.names.len() * length]));
                Self { values: vec![0.0; length], rule: Rule::Modes { density, volume: lattice.volume(), spectra } }
            }
        }
    }

    /// The integral at one time.
    pub fn of(&mut self, t: f64, state: &[f64]) -> f64 {
        match &mut self.rule {
            Rule::Cells { density, x, weights } => {
                density.evaluate(x.len(), inputs(state, x, t), &mut self.values);
                self.values.iter().zip(weights.iter().cycle()).map(|(value, weight)| value * weight).sum()
            }
            Rule::Modes { density, volume, spectra } => {
                let spectra = spectra.as_mut().map_or(state, |(coarse, spectra)| {
                    coarse.write_spectra(state, spectra);
                    spectra
                });
                density.evaluate(t, spectra, &mut self.values);
                *volume * self.values[0]
            }
        }
    }
}
