//! A gas on a grid: what the fast and the plain solver share.

use crate::closure::{Closure, in_dimension};
use crate::fast::Workspace;
use crate::mesh::Mesh;
use crate::velocity::{self, Velocities, padding};
use crate::{Collision, Gas};
use imex_formula::{Input, Program};
use imex_schemes::Failure;
use imex_schemes::simd::instruction_set;
use pulp::Arch;
use rayon::prelude::*;

/// A kinetic equation on a grid at one ε. A state is one row of values for each cell, the last axis fastest.
///
/// Large grids use the threads of the current rayon pool. The result does not depend on their number.
pub struct Kinetic {
    pub(crate) gas: Gas,
    pub(crate) epsilon: f64,
    pub(crate) mesh: Mesh,
    pub(crate) velocities: Velocities,
    pub(crate) cells: CellData,
    pub(crate) workspace: Workspace,
}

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

/// The cell averages of the conserved moments.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fluid {
    /// ρ, each component of ρu, and the energy ½∫|v|²f.
    pub conserved: Vec<Vec<f64>>,
    pub(crate) velocity_dimension: usize,
}

impl Fluid {
    /// ρ, each component of u, and T.
    pub fn primitive(&self) -> Vec<Vec<f64>> {
        let (density, last) = (&self.conserved[0], self.conserved.len() - 1);
        let mut fields = self.conserved.clone();
        for (cell, &density) in density.iter().enumerate() {
            (1..last).for_each(|k| fields[k][cell] /= density);
            let square: f64 = (1..last).map(|k| fields[k][cell].powi(2)).sum();
            fields[last][cell] = (2.0 * fields[last][cell] / density - square) / self.velocity_dimension as f64;
        }
        fields
    }
}

impl Gas {
    /// The number of doubles that a state holds for each cell.
    pub fn values_per_cell(&self) -> usize {
        padding(self).1 * if self.hidden() > 0 { 2 } else { 1 }
    }
}

impl Kinetic {
    /// The gas on a grid with this many cells along each axis.
    pub fn new(gas: &Gas, cells: &[usize], epsilon: f64) -> Self {
        Self::with_instructions(gas, cells, epsilon, instruction_set().1)
    }

    #[doc(hidden)]
    pub fn with_instructions(gas: &Gas, cells: &[usize], epsilon: f64, arch: Arch) -> Self {
        let (mesh, velocities) = (Mesh::new(gas, cells), Velocities::new(gas));
        let centres = (0..mesh.cells).map(|cell| mesh.point(cell, [0.0; 3]));
        let knudsen: Vec<f64> = centres.map(|[x, y, z]| gas.knudsen.value(&[x, y, z, epsilon])).collect();
        let per_cell = |entries: usize, needed: bool| vec![0.0; if needed { entries * mesh.cells } else { 0 }];
        let cells = CellData {
            moments: per_cell(velocities.weights.len(), true),
            times: knudsen.iter().map(|knudsen| knudsen / gas.frequency.constant().unwrap_or(1.0)).collect(),
            stress: per_cell(6, gas.collision != Collision::Bgk),
            heat_flux: per_cell(3, matches!(gas.collision, Collision::Shakhov(_))),
            frequency: gas.frequency.constant().is_none().then(|| Frequency {
                program: Program::new([&gas.frequency]),
                knudsen,
                arguments: [per_cell(1, true), per_cell(1, true)],
            }),
        };
        let local = gas.collision == Collision::Bgk && cells.frequency.is_none() && !gas.conservative;
        let workspace = Workspace::new(&mesh, &velocities, local, arch);
        Self { gas: gas.clone(), epsilon, mesh, velocities, cells, workspace }
    }

    /// The centre of each cell, with 0 for the axes that the box lacks.
    pub fn centres(&self) -> Vec<[f64; 3]> {
        (0..self.mesh.cells).map(|cell| self.mesh.point(cell, [0.0; 3])).collect()
    }

    /// The conserved moments of a state.
    pub fn fluid(&self, f: &[f64]) -> Fluid {
        let moment = |weights: &[f64]| f.chunks(self.velocities.row).map(|row| velocity::dot(weights, row)).collect();
        let mut conserved: Vec<Vec<f64>> = self.velocities.conserved().iter().map(|weights| moment(weights)).collect();
        conserved[self.mesh.axes.len() + 1].iter_mut().for_each(|energy| *energy /= 2.0);
        Fluid { conserved, velocity_dimension: self.gas.velocity_dimension }
    }

    /// A state without padding: f alone, or g and h. Each is cells × velocities, the last axis fastest.
    pub fn distributions(&self, f: &[f64]) -> Vec<Vec<f64>> {
        let Velocities { used, padded, row, .. } = self.velocities;
        let part = |start: usize| {
            let mut values = Vec::with_capacity(self.mesh.cells * used);
            f.chunks(row).for_each(|values_of_cell| values.extend_from_slice(&values_of_cell[start..start + used]));
            values
        };
        (0..row).step_by(padded).map(part).collect()
    }
}

pub(crate) fn unphysical() -> Failure {
    Failure::Unstable("the density or the temperature of a cell is no longer positive".into())
}

impl CellData {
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
