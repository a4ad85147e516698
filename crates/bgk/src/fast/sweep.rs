//! The three operations of a stage, each as a pass over the cells.

use super::transport::Axis;
use super::{gaussian, rows};
use crate::closure::{Closure, in_dimension};
use crate::conserve::match_moments;
use crate::mesh::Mesh;
use crate::velocity::Velocities;
use imex_schemes::simd::array;
use imex_schemes::{Buffer, Stage};
use pulp::Arch;

/// A scheme has at most this many registers.
const MAX_REGISTERS: usize = 64;

/// The part of the state from the cell `first` on.
pub(super) struct Slab<'a> {
    pub(super) first: usize,
    pub(super) y: &'a mut [f64],
    pub(super) registers: [&'a mut [f64]; MAX_REGISTERS],
}

/// What stays fixed during a stage.
#[derive(Clone, Copy)]
pub(super) struct Sweep<'a> {
    pub(super) stage: &'a Stage<f64>,
    pub(super) mesh: &'a Mesh,
    pub(super) velocities: &'a Velocities,
    pub(super) arch: Arch,
    pub(super) axes: &'a [Axis],
    pub(super) zeros: &'a [f64],
}

/// What one thread works in.
pub(super) struct Scratch {
    /// For each axis, the faces behind the cells that come next.
    pub(super) faces: Vec<Buffer>,
    /// F, z − y, and g of the current cell.
    pub(super) rows: [Buffer; 3],
    /// The largest |Q/ε| that was evaluated outside a solve.
    pub(super) largest_rate: f64,
}

/// The moments in each cell, and the relaxation times.
type Known<'a> = (&'a Closure<'a>, &'a [f64]);

impl Sweep<'_> {
    /// The rows of y and of its increment.
    #[inline(always)]
    pub(super) fn known<'a>(&'a self, cell: usize, slab: &'a Slab) -> [&'a [f64]; 2] {
        let (start, row) = ((cell - slab.first) * self.velocities.row, self.velocities.row);
        [
            &slab.y[start..][..row],
            self.stage.source.map_or(self.zeros, |source| &slab.registers[source][start..][..row]),
        ]
    }

    #[inline(always)]
    pub(super) fn moments(&self, cell: usize, slab: &Slab, out: &mut [f64]) {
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
    pub(super) fn solve(&self, cell: usize, known: [&[f64]; 2], (closure, times): Known, z: &mut [f64]) -> Option<()> {
        let kept = self.stage.solves().then(|| times[cell] / (times[cell] + self.stage.h));
        if kept.is_some() {
            self.equilibrium(cell, closure, z)?;
        }
        self.arch.dispatch(rows::Relax { known, kept, z });
        Some(())
    }

    pub(super) fn finish_slabs(&self, mut slab: Slab, known: Known, z: &[f64], scratch: &mut [Scratch]) -> Option<()> {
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
