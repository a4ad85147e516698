//! The exact solution of a custom model at one ε.

use super::snapshots;
use super::start::{largest_gap, sampled};
use super::system::{Custom, Known};
use crate::interface::request::Attempt;
use crate::interface::variables::EPSILON;
use crate::solution::snapshot::Snapshot;
use imex_formula::Expression;
use imex_schemes::Failure;
use imex_schemes::simd::largest;
use imex_system::{Evolution, Mesh};

/// For a run on cells, the data must be a Fourier series to this share of its size, with at most so many modes.
const RESOLVED: f64 = 1e-13;
const MOST_MODES: usize = 2048;

enum Rule<'a> {
    Formulas(&'a [Expression]),
    Modes(Box<Evolution>),
}

pub(super) struct Solution<'a> {
    rule: Rule<'a>,
    mesh: &'a Mesh,
    epsilon: f64,
}

/// The evolution of the shortest Fourier series that meets the `initial` values at the points `x`.
fn of_series(model: &Custom, x: &[f64], initial: &[f64], epsilon: f64) -> Attempt<Evolution> {
    for modes in (2..=MOST_MODES.ilog2()).map(|power| 1 << power) {
        let lattice = model.space.lattice(modes);
        let data =
            model.start.values(&lattice.coordinates(&lattice.coarse_grid()), epsilon).map_err(Failure::Failed)?;
        let mut evolution = Evolution::new(&model.laws, &lattice, epsilon, &data);
        if largest_gap(&evolution.at_points(0.0, x)?, initial) <= RESOLVED * largest(initial) {
            evolution.rounding = RESOLVED;
            return Ok(evolution);
        }
    }
    Err(Failure::Failed(format!(
        "the exact solution is a Fourier series, and {MOST_MODES} modes do not resolve the data; give smooth periodic data \
         or `exact` formulas, or use `error: self`"
    )))
}

impl<'a> Solution<'a> {
    /// `initial` holds the values at the points of the mesh.
    pub(super) fn new(model: &'a Custom, mesh: &'a Mesh, initial: &[f64], epsilon: f64) -> Attempt<Option<Self>> {
        let rule = match (&model.exact, mesh) {
            (Known::Nothing, _) => return Ok(None),
            (Known::Formulas(formulas), _) => Rule::Formulas(formulas),
            (Known::Modes, Mesh::Modes(lattice)) => {
                Rule::Modes(Evolution::new(&model.laws, lattice, epsilon, initial).into())
            }
            (Known::Modes, _) => Rule::Modes(of_series(model, &mesh.coordinates()[0], initial, epsilon)?.into()),
        };
        Ok(Some(Self { rule, mesh, epsilon }))
    }

    /// At the points of the mesh.
    pub(super) fn values(&mut self, t: f64) -> Attempt<Vec<f64>> {
        let values = match (&mut self.rule, self.mesh) {
            (Rule::Formulas(formulas), mesh) => {
                let fixed = Vec::from_iter(formulas.iter().map(|formula| formula.at(&[(EPSILON, self.epsilon)])));
                sampled(&fixed, &mesh.coordinates(), t, self.epsilon)
            }
            (Rule::Modes(evolution), Mesh::Modes(_)) => evolution.on_grid(t)?,
            (Rule::Modes(evolution), mesh) => evolution.at_points(t, &mesh.coordinates()[0])?,
        };
        if values.iter().all(|value| value.is_finite()) {
            return Ok(values);
        }
        Err(Failure::Failed(format!("the `exact` formulas are not finite at t = {t}; correct them")))
    }

    pub(super) fn snapshot(&mut self, names: &[String], t: f64) -> Attempt<Snapshot> {
        let mesh = self.mesh;
        let samples = match (&mut self.rule, mesh) {
            (&mut Rule::Formulas(formulas), _) => {
                // This refuses formulas that are not finite.
                self.values(t)?;
                sampled(formulas, &snapshots::coordinates(mesh), t, self.epsilon)
            }
            (Rule::Modes(evolution), Mesh::Modes(_)) => {
                return Ok(snapshots::of_values(mesh, names, &evolution.on_grid(t)?));
            }
            (Rule::Modes(evolution), _) => evolution.at_points(t, &snapshots::coordinates(mesh)[0])?,
        };
        Ok(snapshots::of_samples(mesh, names, &samples))
    }

    /// Its round-off, relative to its size, after a run over this interval.
    pub(super) fn rounding(&self, start: f64, end: f64) -> f64 {
        match &self.rule {
            // Formulas in t are rounded as t is.
            Rule::Formulas(_) => 8.0 * f64::EPSILON * end / (end - start),
            Rule::Modes(evolution) => evolution.rounding,
        }
    }
}
