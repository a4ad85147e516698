//! A gas on a grid: what the fast and the plain solver share.

use crate::cell_data::CellData;
use crate::fast::Workspace;
use crate::mesh::Mesh;
use crate::velocity::{self, Velocities, padding};
use crate::{Collision, Fluid, Gas};
use imex_schemes::simd::instruction_set;
use pulp::Arch;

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
        let cells = CellData::new(gas, &mesh, &velocities, epsilon);
        let local = gas.collision == Collision::Bgk && gas.frequency.constant().is_some() && !gas.conservative;
        let workspace = Workspace::new(&mesh, &velocities, local, arch);
        Self { gas: gas.clone(), epsilon, mesh, velocities, cells, workspace }
    }

    /// The centre of each cell, with 0 for the axes that the box lacks.
    pub fn centres(&self) -> Vec<[f64; 3]> {
        (0..self.mesh.cells).map(|cell| self.mesh.point(cell, [0.0; 3])).collect()
    }

    /// The largest |Q/ε| that a scheme has asked for outside a solve. Its rounding, times Δt, reaches the moments.
    pub fn largest_rate(&self) -> f64 {
        self.workspace.largest_rate()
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
