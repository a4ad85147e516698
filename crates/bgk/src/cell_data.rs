//! The moments and the relaxation time of each cell, from which the implicit solve makes the equilibrium.

use crate::closure::{Closure, in_dimension};
use crate::mesh::Mesh;
use crate::velocity::Velocities;
use crate::{Collision, Gas};
use imex_formula::{Input, Program};
use imex_schemes::Failure;
use rayon::prelude::*;

/// What the implicit solve knows of each cell.
pub(crate) struct CellData {
    /// The moments of the known part, one for each of the velocity grid's weights.
    pub(crate) moments: Vec<f64>,
    /// The relaxation time τ, constant within a cell, so that the solve is exact and conservative.
    pub(crate) times: Vec<f64>,
    stress: Vec<f64>,
    heat_flux: Vec<f64>,
    frequency: Option<Frequency>,
}

/// A collision frequency that depends on the state.
struct Frequency {
    program: Program,
    knudsen: Vec<f64>,
    /// The density and the temperature of each cell.
    arguments: [Vec<f64>; 2],
}

pub(crate) fn unphysical() -> Failure {
    Failure::Unstable("the density or the temperature of a cell is no longer positive".into())
}

impl CellData {
    pub(crate) fn new(gas: &Gas, mesh: &Mesh, velocities: &Velocities, epsilon: f64) -> Self {
        let centres = (0..mesh.cells).map(|cell| mesh.point(cell, [0.0; 3]));
        let knudsen: Vec<f64> = centres.map(|[x, y, z]| gas.knudsen.value(&[x, y, z, epsilon])).collect();
        let per_cell = |entries: usize, needed: bool| vec![0.0; if needed { entries * mesh.cells } else { 0 }];
        Self {
            moments: per_cell(velocities.weights.len(), true),
            times: knudsen.iter().map(|knudsen| knudsen / gas.frequency.constant().unwrap_or(1.0)).collect(),
            stress: per_cell(6, gas.collision != Collision::Bgk),
            heat_flux: per_cell(3, matches!(gas.collision, Collision::Shakhov(_))),
            frequency: gas.frequency.constant().is_none().then(|| Frequency {
                program: Program::new([&gas.frequency]),
                knudsen,
                arguments: [per_cell(1, true), per_cell(1, true)],
            }),
        }
    }

    #[inline(always)]
    pub(crate) fn closure<'a>(&'a self, gas: &'a Gas, mesh: &'a Mesh, count: usize) -> Closure<'a> {
        Closure { gas, mesh, moments: (&self.moments, count), stress: &self.stress, heat_flux: &self.heat_flux }
    }

    /// Once all the moments are in: finds the relaxation times, then the stress, then the heat flux.
    pub(crate) fn close(&mut self, gas: &Gas, mesh: &Mesh, h: f64, parallel: bool) -> Result<(), Failure> {
        let (d, count) = (mesh.axes.len(), self.moments.len() / mesh.cells);
        if let Some(Frequency { program, knudsen, arguments }) = &mut self.frequency {
            for (cell, m) in self.moments.chunks(count).enumerate() {
                let heat = m[d + 1] / m[0] - m[1..=d].iter().map(|momentum| (momentum / m[0]).powi(2)).sum::<f64>();
                if !(m[0] > 0.0 && heat > 0.0) {
                    return Err(unphysical());
                }
                (arguments[0][cell], arguments[1][cell]) = (m[0], heat / gas.velocity_dimension as f64);
            }
            program.evaluate(mesh.cells, |index| Input::Each(&arguments[index]), &mut self.times);
            if !self.times.iter().all(|&frequency| frequency > 0.0 && frequency.is_finite()) {
                return Err(Failure::Failed("the collision frequency is not positive; correct `frequency`".into()));
            }
            self.times.iter_mut().zip(knudsen).for_each(|(time, knudsen)| *time = *knudsen / *time);
        }
        let moments = Closure { gas, mesh, moments: (&self.moments, count), stress: &[], heat_flux: &[] };
        let times = &self.times;
        each_cell(&mut self.stress, 6, parallel, |cell, out| {
            in_dimension!(d, moments.solve_stress(cell, (times[cell], h), out))
        })?;
        let stressed = Closure { stress: &self.stress, ..moments };
        each_cell(&mut self.heat_flux, 3, parallel, |cell, out| {
            in_dimension!(d, stressed.solve_heat_flux(cell, (times[cell], h), out))
        })
    }
}

/// Fills each cell's `entries` values of `field`. `fill` gives `None` for an unphysical cell.
pub(crate) fn each_cell(
    field: &mut [f64],
    entries: usize,
    parallel: bool,
    fill: impl Fn(usize, &mut [f64]) -> Option<()> + Sync,
) -> Result<(), Failure> {
    let filled = if parallel && !field.is_empty() {
        field.par_chunks_mut(entries).enumerate().try_for_each(|(cell, out)| fill(cell, out))
    } else {
        field.chunks_mut(entries).enumerate().try_for_each(|(cell, out)| fill(cell, out))
    };
    filled.ok_or_else(unphysical)
}
