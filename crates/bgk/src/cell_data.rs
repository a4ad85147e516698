//! The moments and the relaxation time of each cell, from which the implicit solve makes the equilibrium.

use crate::Gas;
use crate::mesh::Mesh;
use crate::shares::in_shares;
use crate::velocity::Velocities;
use imex_formula::{Input, Program};
use imex_schemes::Failure;
use std::sync::Mutex;

/// The entries that each cell has for its stress, by [`PAIRS`](crate::velocity::PAIRS), and for its heat flux.
pub(crate) const OF_STRESS: usize = 6;
pub(crate) const OF_HEAT_FLUX: usize = 3;
/// The frequency is evaluated for this many cells at once.
const BATCH: usize = 128;

/// What the implicit solve knows of each cell.
pub(crate) struct CellData {
    /// The moments of the known part, one for each of the velocity grid's weights.
    pub(crate) moments: Vec<f64>,
    /// The relaxation time τ of the term that is solved for.
    pub(crate) times: Vec<f64>,
    /// That of the solution; empty unless the equilibrium depends on it.
    pub(crate) stress: Vec<f64>,
    /// Likewise.
    pub(crate) heat_flux: Vec<f64>,
    /// The moments that the equilibrium is corrected to have; empty unless they differ from those of the known part.
    pub(crate) targets: Vec<f64>,
    frequency: Option<Frequency>,
}

/// A collision frequency that depends on the state.
struct Frequency {
    /// One for each thread.
    programs: Vec<Mutex<Program>>,
    knudsen: Vec<f64>,
}

pub(crate) fn unphysical() -> Failure {
    Failure::Unstable("the density or the temperature of a cell is no longer positive".into())
}

impl CellData {
    pub(crate) fn new(gas: &Gas, mesh: &Mesh, velocities: &Velocities, epsilon: f64, threads: usize) -> Self {
        let centres = (0..mesh.cells).map(|cell| mesh.point(cell, [0.0; 3]));
        let knudsen: Vec<f64> = centres.map(|[x, y, z]| gas.knudsen.value(&[x, y, z, epsilon])).collect();
        let per_cell = |entries: usize, needed: bool| vec![0.0; if needed { entries * mesh.cells } else { 0 }];
        let frequency = gas.implicit_frequency();
        Self {
            moments: per_cell(velocities.weights.len(), true),
            times: knudsen.iter().map(|knudsen| knudsen / frequency.constant().unwrap_or(1.0)).collect(),
            stress: per_cell(OF_STRESS, gas.collision.needs_stress()),
            heat_flux: per_cell(OF_HEAT_FLUX, gas.collision.needs_heat_flux()),
            targets: per_cell(velocities.weights.len(), gas.corrects_fluxes()),
            frequency: (frequency.constant().is_none()).then(|| Frequency {
                programs: (0..threads).map(|_| Program::new([&frequency]).into()).collect(),
                knudsen,
            }),
        }
    }

    /// The number of moments that each cell has.
    pub(crate) fn moment_count(&self) -> usize {
        self.moments.len() / self.times.len()
    }

    /// What the equilibrium of a cell is corrected to have.
    pub(crate) fn moments_of_equilibrium(&self, cell: usize) -> &[f64] {
        let all = if self.targets.is_empty() { &self.moments } else { &self.targets };
        &all[cell * self.moment_count()..][..self.moment_count()]
    }

    /// Finds the relaxation times from the moments.
    pub(crate) fn find_times(&mut self, gas: &Gas) -> Result<(), Failure> {
        let (count, d) = (self.moment_count(), gas.velocity_axes());
        let Some(Frequency { programs, knudsen }) = &self.frequency else { return Ok(()) };
        let share = self.times.len().div_ceil(programs.len());
        let find = |part: usize, times: &mut [f64]| {
            let mut program = programs[part].lock().unwrap_or_else(std::sync::PoisonError::into_inner);
            for (first, times) in (part * share..).step_by(BATCH).zip(times.chunks_mut(BATCH)) {
                let mut arguments = [[0.0; BATCH]; 2];
                for (k, m) in self.moments[first * count..].chunks(count).take(times.len()).enumerate() {
                    let heat = m[0] * m[d + 1] - m[1..=d].iter().map(|momentum| momentum * momentum).sum::<f64>();
                    if !(m[0] > 0.0 && heat > 0.0 && heat.is_finite()) {
                        return Err(unphysical());
                    }
                    (arguments[0][k], arguments[1][k]) = (m[0], heat / (m[0] * m[0] * gas.velocity_dimension as f64));
                }
                program.evaluate(times.len(), |index| Input::Each(&arguments[index]), times);
                if !times.iter().all(|&frequency| frequency > 0.0 && frequency.is_finite()) {
                    return Err(Failure::Failed("the collision frequency is not positive; correct `frequency`".into()));
                }
                times.iter_mut().zip(&knudsen[first..]).for_each(|(time, knudsen)| *time = knudsen / *time);
            }
            Ok(())
        };
        in_shares(&mut self.times, share, programs.len(), &find, Result::and)
    }
}
