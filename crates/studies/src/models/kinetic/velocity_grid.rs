//! Whether the velocity grid of a kinetic model holds its Maxwellians: those of the data, and those that a run reaches.

use super::system::{KineticModel, in_space};
use crate::interface::outcome::Warning;
use crate::models::data;
use imex_bgk::{Flow, Gas, Kinetic};
use imex_formula::Formula;
use imex_weno::Cells;

/// The defect in the moments up to which the data gets no warning.
fn harmless(gas: &Gas) -> f64 {
    if gas.conservative { 0.02 } else { 1e-11 }
}

fn warning(gas: &Gas, when: &str, defect: f64) -> String {
    let cure = if gas.conservative { "" } else { ", or set `conservative: true`" };
    format!(
        "the velocity grid is too narrow or too coarse{when}: its Maxwellian misses mass, momentum or energy by a \
         relative defect of {defect:.1e}; raise `max` or `points`{cure}"
    )
}

/// A warning if the grid does not hold the initial data.
pub(super) fn misfit(model: &KineticModel) -> Option<String> {
    let defect = model.flows().map(|flow| defect_of_data(model, flow)).fold(0.0, f64::max);
    (defect > harmless(&model.gas)).then(|| warning(&model.gas, "", defect))
}

fn defect_of_data(model: &KineticModel, flow: &Flow) -> f64 {
    let (gas, domain) = (&model.gas, model.domain());
    // The Maxwellian is hardest to integrate at the extremes of each velocity and of the temperature.
    let fields = flow.velocity.iter().chain([&flow.temperature]).map(in_space);
    let extremes = fields.flat_map(|field| [data::least(&field, &domain), data::greatest(&field, &domain)]);
    let extremes = extremes.map(|extremum| extremum.at.coordinates);
    let diagonal = (0..16)
        .map(|k| [0, 1, 2].map(|axis| gas.domain.get(axis).map_or(0.0, |&ends| Cells::new(ends, 16).point(k, 0.0))));
    gas.quadrature_defect(flow, &extremes.chain(diagonal).collect::<Vec<_>>())
}

/// A warning if the state `f` at the end of a run fits the grid far worse than the data did.
pub(super) fn outgrown(KineticModel { gas, flow, .. }: &KineticModel, solver: &Kinetic, f: &[f64]) -> Option<Warning> {
    let centres = solver.centres();
    let formulas = [&flow.density].into_iter().chain(&flow.velocity).chain([&flow.temperature]);
    let initial: Vec<Vec<f64>> =
        formulas.map(|field| centres.iter().map(|point| field.value(point)).collect()).collect();
    let defect = largest_defect(gas, &solver.fluid(f).primitive());
    let tolerated = harmless(gas).max(1e-9).max(10.0 * largest_defect(gas, &initial));
    (defect > tolerated && defect.is_finite()).then(|| Warning {
        topic: "velocity grid".into(),
        gravity: defect,
        text: warning(gas, " for the flow at the final time", defect),
    })
}

/// Over the cells where one of the fields ρ, u and T is least or greatest.
fn largest_defect(gas: &Gas, fields: &[Vec<f64>]) -> f64 {
    let extremes = fields.iter().flat_map(|field| {
        let by_value = |a: &usize, b: &usize| field[*a].total_cmp(&field[*b]);
        (0..field.len()).min_by(by_value).into_iter().chain((0..field.len()).max_by(by_value))
    });
    let defect = |cell: usize| {
        let (at, last) = (|k: usize| Formula::number(fields[k][cell]), fields.len() - 1);
        gas.quadrature_defect(&Flow::new(at(0), (1..last).map(at).collect(), at(last)), &[[0.0; 3]])
    };
    extremes.map(defect).fold(0.0, f64::max)
}
