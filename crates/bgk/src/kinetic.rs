//! A gas on a grid: what the fast and the plain solver share.

use crate::averages::average;
use crate::boltzmann::Gain;
use crate::cell_data::{CellData, OF_HEAT_FLUX, OF_STRESS};
use crate::fast::{Setting, Workspace, threads};
use crate::mesh::Mesh;
use crate::velocity::{self, Velocities};
use crate::{Collision, Fluid, Gas};
use imex_formula::Formula;
use imex_schemes::simd::{instruction_set, lanes};
use pulp::Arch;

/// A kinetic equation on a grid at one ε. A state is one row of values for each cell, the last axis fastest.
///
/// The values are cell averages. Where the relaxation time varies in space they are those at the centres, and
/// [`fluid`](Self::fluid) and [`distributions`](Self::distributions) give the averages.
///
/// Large grids use the threads of the current rayon pool. The result does not depend on their number.
pub struct Kinetic {
    pub(crate) gas: Gas,
    pub(crate) epsilon: f64,
    pub(crate) mesh: Mesh,
    pub(crate) velocities: Velocities,
    /// That of the Boltzmann operator.
    pub(crate) gain: Option<Gain>,
    pub(crate) exact: Option<Formula>,
    pub(crate) cells: CellData,
    pub(crate) workspace: Workspace,
}

impl Gas {
    /// About the number of doubles that a solver holds beside the states, with this many cells along each axis.
    #[doc(hidden)]
    pub fn working_values(&self, cells: &[usize]) -> f64 {
        let (count, axes) = (cells.iter().map(|&count| count as f64).product::<f64>(), self.velocity_axes());
        let (of_stress, of_heat_flux) = (self.collision.needs_stress(), self.collision.needs_heat_flux());
        let moments = axes + 2 + usize::from(of_stress) * axes * (axes + 1) / 2 + usize::from(of_heat_flux) * axes;
        let per_cell = (2 + usize::from(self.corrects_fluxes())) * moments
            + 5
            + usize::from(of_stress) * OF_STRESS
            + usize::from(of_heat_flux) * OF_HEAT_FLUX;
        let tables = (moments + 2 * axes + 1) * self.values_per_cell();
        let gain = if self.collision == Collision::Boltzmann {
            Gain::doubles(self, threads(self, count as usize))
        } else {
            0.0
        };
        Workspace::doubles(self, cells) + per_cell as f64 * count + tables as f64 + gain
    }
}

impl Kinetic {
    /// The gas on a grid with this many cells along each axis.
    ///
    /// # Panics
    /// For the Boltzmann operator, unless the velocity has two dimensions and space at most two.
    pub fn new(gas: &Gas, cells: &[usize], epsilon: f64) -> Self {
        Self::with_instructions(gas, cells, epsilon, instruction_set().1)
    }

    #[doc(hidden)]
    pub fn with_instructions(gas: &Gas, cells: &[usize], epsilon: f64, arch: Arch) -> Self {
        let is_boltzmann = gas.collision == Collision::Boltzmann;
        assert!(!is_boltzmann || (gas.velocity_dimension == 2 && cells.len() <= 2), "the Boltzmann operator is in 2D");
        let (mesh, velocities) = (Mesh::new(gas, cells), Velocities::new(gas).for_lanes(lanes(arch)));
        let cells = CellData::new(gas, &mesh, &velocities, epsilon, threads(gas, mesh.cells));
        let gain = is_boltzmann.then(|| Gain::new(gas));
        let workspace =
            Workspace::new(Setting { gas, mesh: &mesh, velocities: &velocities, gain: gain.as_ref() }, arch);
        Self { gas: gas.clone(), epsilon, mesh, velocities, gain, exact: None, cells, workspace }
    }

    /// The same solver with its exact solution, a formula like that of [`tabulated`](Self::tabulated), for a start-up.
    #[doc(hidden)]
    pub fn with_exact(self, exact: Option<Formula>) -> Self {
        Self { exact, ..self }
    }

    /// The centre of each cell, with 0 for the axes that the box lacks.
    pub fn centres(&self) -> Vec<[f64; 3]> {
        (0..self.mesh.cells).map(|cell| self.mesh.point(cell, [0.0; 3])).collect()
    }

    /// The largest |Q/ε| that a scheme has asked for outside a solve. Its rounding, times Δt, reaches the moments.
    pub fn largest_rate(&self) -> f64 {
        self.workspace.largest_rate()
    }

    /// One moment of each row of a state.
    fn moment(&self, f: &[f64], index: usize) -> Vec<f64> {
        f.chunks(self.velocities.row).map(|row| velocity::dot(&self.velocities.weights[index], row)).collect()
    }

    /// Makes cell averages of `parts`, which are linear in the rows of the state `f`.
    fn averaged(&self, f: &[f64], mut parts: Vec<Vec<f64>>) -> Vec<Vec<f64>> {
        if self.mesh.is_sampled_at_centres {
            let [density, energy] = [0, self.velocities.axes.len() + 1].map(|index| self.moment(f, index));
            parts.iter_mut().for_each(|values| average(&self.mesh, [&density, &energy], values));
        }
        parts
    }

    /// The conserved moments of a state.
    pub fn fluid(&self, f: &[f64]) -> Fluid {
        let last = self.velocities.axes.len() + 1;
        let mut conserved = self.averaged(f, (0..=last).map(|index| self.moment(f, index)).collect());
        conserved[last].iter_mut().for_each(|energy| *energy /= 2.0);
        Fluid { conserved, velocity_dimension: self.gas.velocity_dimension }
    }

    /// The cell averages of a state, without padding: f alone, or g and h. Each is cells × velocities, the last axis fastest.
    pub fn distributions(&self, f: &[f64]) -> Vec<Vec<f64>> {
        let Velocities { used, padded, row, .. } = self.velocities;
        let part = |start: usize| {
            let mut values = Vec::with_capacity(self.mesh.cells * used);
            f.chunks(row).for_each(|values_of_cell| values.extend_from_slice(&values_of_cell[start..start + used]));
            values
        };
        self.averaged(f, (0..row).step_by(padded).map(part).collect())
    }
}
