//! A whole stage in three operations on each cell's row, with no array for the known part, F or Q:
//!
//! 1. the moments of known = y + register;
//! 2. z, once the moments of the cells within two are in;
//! 3. transport and the register updates, once z of the cells within three is in.
//!
//! Here each is a pass over the cells, shared among threads. For BGK on a line, [`wavefront`] runs them together.

mod gaussian;
mod maxwellians;
mod rows;
mod transport;
mod wavefront;

use crate::Kinetic;
use crate::closure::{Closure, in_dimension};
use crate::conserve::match_moments;
use crate::kinetic::{each_cell, unphysical};
use crate::mesh::Mesh;
use crate::velocity::Velocities;
use imex_schemes::simd::array;
use imex_schemes::{Buffer, Failure, Stage, State};
use pulp::Arch;
use transport::Axis;
use wavefront::Wavefront;

/// A scheme has at most this many registers.
const MAX_REGISTERS: usize = 64;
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

struct Scratch {
    /// For each axis, the faces behind the cells that come next.
    faces: Vec<Buffer>,
    /// F, z − y, and g of the current cell.
    rows: [Buffer; 3],
    /// The largest |Q/ε| that was evaluated outside a solve.
    largest_rate: f64,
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
}

impl Kinetic {
    /// The largest |Q/ε| that a scheme has asked for outside a solve. Its rounding, times Δt, reaches the moments.
    pub fn largest_rate(&self) -> f64 {
        self.workspace.scratch.iter().map(|scratch| scratch.largest_rate).fold(0.0, f64::max)
    }
}

/// The part of the state from the cell `first` on.
struct Slab<'a> {
    first: usize,
    y: &'a mut [f64],
    registers: [&'a mut [f64]; MAX_REGISTERS],
}

/// What stays fixed during a stage.
#[derive(Clone, Copy)]
struct Sweep<'a> {
    stage: &'a Stage<f64>,
    mesh: &'a Mesh,
    velocities: &'a Velocities,
    arch: Arch,
    axes: &'a [Axis],
    zeros: &'a [f64],
}

pub(crate) fn stage(kinetic: &mut Kinetic, stage: &Stage<f64>, state: &mut State<f64>) -> Result<(), Failure> {
    let Kinetic { gas, mesh, velocities, cells, workspace, .. } = kinetic;
    let Workspace { arch, axes, wavefront, z, zeros, scratch } = workspace;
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

/// The moments in each cell, and the relaxation times.
type Known<'a> = (&'a Closure<'a>, &'a [f64]);

impl Sweep<'_> {
    /// The rows of y and of its increment.
    #[inline(always)]
    fn known<'a>(&'a self, cell: usize, slab: &'a Slab) -> [&'a [f64]; 2] {
        let (start, row) = ((cell - slab.first) * self.velocities.row, self.velocities.row);
        [
            &slab.y[start..][..row],
            self.stage.source.map_or(self.zeros, |source| &slab.registers[source][start..][..row]),
        ]
    }

    #[inline(always)]
    fn moments(&self, cell: usize, slab: &Slab, out: &mut [f64]) {
        self.arch.dispatch(rows::Moments { known: self.known(cell, slab), weights: &self.velocities.weights, out });
    }

    #[inline(always)]
    fn equilibrium(&self, cell: usize, closure: &Closure, row: &mut [f64]) -> Option<()> {
        use gaussian::equilibrium;
        in_dimension!(self.axes.len(), equilibrium(self.arch, closure, self.velocities, cell, row))?;
        if closure.gas.conservative {
            match_moments(self.velocities, row, None, &closure.moments.0[cell * closure.moments.1..]);
        }
        Some(())
    }

    #[inline(always)]
    fn solve(&self, cell: usize, known: [&[f64]; 2], (closure, times): Known, z: &mut [f64]) -> Option<()> {
        let kept = self.stage.solves().then(|| times[cell] / (times[cell] + self.stage.h));
        if kept.is_some() {
            self.equilibrium(cell, closure, z)?;
        }
        self.arch.dispatch(rows::Relax { known, kept, z });
        Some(())
    }

    fn finish_slabs(&self, mut slab: Slab, known: Known, z: &[f64], scratch: &mut [Scratch]) -> Option<()> {
        let (row, plane) = (self.velocities.row, self.mesh.strides[0]);
        let cells = slab.y.len() / row;
        if let [scratch] = scratch {
            return (slab.first..slab.first + cells)
                .try_for_each(|cell| self.finish(cell, &mut slab, known, z, scratch));
        }
        let (total, (left_scratch, right_scratch)) = (scratch.len(), scratch.split_at_mut(scratch.len() / 2));
        let split = cells / plane * left_scratch.len() / total * plane;
        fn cut<'a>(values: &mut &'a mut [f64], at: usize) -> &'a mut [f64] {
            values.split_off_mut(at..).unwrap_or_default()
        }
        let registers = slab.registers.each_mut().map(|register| cut(register, split * row));
        let right = Slab { first: slab.first + split, y: cut(&mut slab.y, split * row), registers };
        let (left, right) = rayon::join(
            || self.finish_slabs(slab, known, z, left_scratch),
            || self.finish_slabs(right, known, z, right_scratch),
        );
        left.and(right)
    }

    /// Cells must come in order from the slab's first, since each leaves its faces to the next.
    #[inline(always)]
    fn finish(
        &self,
        cell: usize,
        slab: &mut Slab,
        (closure, times): Known,
        z: &[f64],
        scratch: &mut Scratch,
    ) -> Option<()> {
        let (stage, row) = (self.stage, self.velocities.row);
        let z_of = |cell: usize| &z[cell * row..][..row];
        let [rate, change, g] = &mut scratch.rows;
        if stage.needs_implicit {
            // Round-off in the moments of Q would be divided by ε; take it out.
            self.equilibrium(cell, closure, change)?;
            g.iter_mut()
                .zip(change.iter().zip(z_of(cell)))
                .for_each(|(g, (equilibrium, z))| *g = (equilibrium - z) / times[cell]);
            match_moments(self.velocities, g, Some(change), &[0.0; 5]);
            scratch.largest_rate = g.iter().fold(scratch.largest_rate, |largest, rate| rate.abs().max(largest));
        }
        for (a, (axis, faces)) in self.axes.iter().zip(&mut scratch.faces).enumerate().filter(|_| stage.needs_explicit)
        {
            let stride = self.mesh.strides[a];
            let faces = &mut faces[if stride == 1 { 0 } else { cell % stride * row }..][..row];
            if self.mesh.index(cell, a) == 0 || cell < slab.first + stride {
                let line: [usize; 6] = self.mesh.line(cell, a, 3);
                axis.face(self.arch, array(|k| z_of(line[k])), faces);
            }
            let line: [usize; 6] = self.mesh.line(cell, a, 2);
            axis.advance(self.arch, array(|k| z_of(line[k])), faces, (rate, a == 0));
        }
        let start = (cell - slab.first) * row;
        let (y, registers) = (&mut slab.y[start..][..row], &mut slab.registers[..]);
        self.arch.dispatch(rows::Updates {
            stage,
            z: z_of(cell),
            y,
            registers,
            start,
            zeros: self.zeros,
            rows: &mut scratch.rows,
        });
        Some(())
    }
}
