//! A whole stage in three operations on each cell's row, with no array for the known part, F or Q:
//!
//! 1. the moments of known = y + register;
//! 2. z, once the moments of the cells within two are in;
//! 3. transport and the register updates, once z of the cells within three is in.
//!
//! In [`sweep`] each is a pass over the cells, shared among threads. For BGK on a line, [`wavefront`] runs them together.

mod gaussian;
mod maxwellians;
mod rows;
mod sweep;
mod transport;
mod wavefront;

use crate::Gas;
use crate::cell_data::{CellData, each_cell, unphysical};
use crate::mesh::Mesh;
use crate::velocity::Velocities;
use imex_schemes::{Buffer, Failure, Stage, State};
use pulp::Arch;
use sweep::{Scratch, Slab, Sweep};
use transport::Axis;
use wavefront::Wavefront;

/// Below this many values in a state, sharing a pass among threads costs more than it gains.
const PARALLEL_FROM: usize = 1 << 17;

pub(crate) struct Workspace {
    arch: Arch,
    axes: Vec<Axis>,
    wavefront: Option<Wavefront>,
    z: Buffer,
    /// The increment of a stage that has none.
    zeros: Buffer,
    /// One for each slab: a range of the first axis that one thread takes.
    scratch: Vec<Scratch>,
}

impl Workspace {
    /// `local` says that the equilibrium is the plain Maxwellian, and that the collision frequency is constant.
    pub(crate) fn new(mesh: &Mesh, velocities: &Velocities, local: bool, arch: Arch) -> Self {
        let (n, row) = (mesh.cells, velocities.row);
        let threads = if n * row >= PARALLEL_FROM { rayon::current_num_threads() } else { 1 };
        let slabs = threads.min(mesh.axes[0].count.div_ceil(2));
        let scratch = |_| Scratch {
            faces: mesh.strides[..mesh.axes.len()].iter().map(|stride| Buffer::zeros(stride * row)).collect(),
            rows: std::array::from_fn(|_| Buffer::zeros(row)),
            largest_rate: 0.0,
        };
        Self {
            arch,
            axes: mesh.axes.iter().enumerate().map(|(a, cells)| Axis::new(velocities, a, cells.width())).collect(),
            wavefront: (local && mesh.axes.len() == 1).then(|| Wavefront::new(mesh, row)).flatten(),
            z: Buffer::zeros(row * n),
            zeros: Buffer::zeros(row),
            scratch: (0..slabs).map(scratch).collect(),
        }
    }

    pub(crate) fn largest_rate(&self) -> f64 {
        self.scratch.iter().map(|scratch| scratch.largest_rate).fold(0.0, f64::max)
    }

    pub(crate) fn stage(
        &mut self,
        gas: &Gas,
        mesh: &Mesh,
        velocities: &Velocities,
        cells: &mut CellData,
        stage: &Stage<f64>,
        state: &mut State<f64>,
    ) -> Result<(), Failure> {
        let Self { arch, axes, wavefront, z, zeros, scratch } = self;
        let sweep = Sweep { stage, mesh, velocities, arch: *arch, axes, zeros };
        if let Some(wavefront) = wavefront.as_mut().filter(|_| Wavefront::suits(stage)) {
            return wavefront.run(sweep, gas, cells, state).ok_or_else(unphysical);
        }
        let mut registers = state.registers.iter_mut();
        let registers = std::array::from_fn(|_| registers.next().map(|register| &mut register[..]).unwrap_or_default());
        let slab = Slab { first: 0, y: &mut state.y, registers };
        let (row, count) = (velocities.row, velocities.weights.len());
        let relaxes = stage.solves() || stage.needs_implicit;

        let parallel = scratch.len() > 1;
        if relaxes {
            each_cell(&mut cells.moments, count, parallel, |cell, out| {
                sweep.moments(cell, &slab, out);
                Some(())
            })?;
            cells.close(gas, mesh, stage.h, parallel)?;
        }
        let known = (&cells.closure(gas, mesh, count), &cells.times[..]);
        each_cell(z, row, parallel, |cell, out| sweep.solve(cell, sweep.known(cell, &slab), known, out))?;
        sweep.finish_slabs(slab, known, z, scratch).ok_or_else(unphysical)
    }
}
