//! The one pass that a stage makes over the state.
//!
//! It goes through a slab in tiles of up to four cells along each axis. For each, it solves the tile one band ahead, adds the
//! transport along each axis to the registers, and takes the moments for the next stage while the rows are in the cache.

use super::moments::Moments;
use super::planes::{BAND, Place, Planes, row_stride};
use super::slab::Slab;
use super::solve::{Collisions, Solver};
use super::transport::{Axis, Face, Rows, Segment};
use super::updates::{Recipe, Updates};
use crate::boltzmann::Gain;
use crate::mesh::Mesh;
use crate::shares::side_by_side;
use imex_schemes::simd::{array, dispatch};
use imex_schemes::{Buffer, Outline};
use std::ops::Range;

/// What one thread works in.
pub(super) struct Scratch {
    planes: Range<usize>,
    ring: Buffer,
    /// For each axis, the faces behind the tiles that come next.
    faces: Vec<Buffer>,
    /// F in a tile, and g in one of its lines.
    rates: Buffer,
    relaxed: Buffer,
    pub(super) collisions: Collisions,
}

/// The lines of cells along an axis that the sweep of a slab with this many planes has begun and not finished, at most.
fn open_lines(counts: &[usize], planes: usize, axis: usize) -> usize {
    let along = |(other, &count): (usize, &usize)| match other {
        _ if other == axis => 1,
        _ if other > axis => count,
        0 => planes.min(BAND),
        _ => count.min(BAND),
    };
    counts.iter().enumerate().map(along).product()
}

/// The most cells in a tile of such a slab.
fn tile_cells(counts: &[usize], planes: usize) -> usize {
    counts[1..].iter().chain([&planes]).map(|&count| count.min(BAND)).product()
}

impl Scratch {
    /// The rows that it holds for a slab, with those of the slab's edges.
    pub(super) fn rows(counts: &[usize], slab: &Range<usize>) -> f64 {
        let plane = counts[1..].iter().map(|&count| count as f64).product::<f64>();
        let faces: usize = (1..counts.len()).map(|axis| open_lines(counts, slab.len(), axis)).sum();
        let planes = slab.len() - Planes::interior(slab).len() + Planes::ring(slab) + 1;
        planes as f64 * plane + (faces + tile_cells(counts, slab.len()) + BAND + 1) as f64
    }

    pub(super) fn new(counts: &[usize], planes: &Planes, slab: &Range<usize>, row: usize, gain: Option<&Gain>) -> Self {
        Self {
            planes: slab.clone(),
            ring: Buffer::zeros(Planes::ring(slab) * planes.cells * row_stride(row)),
            faces: (0..counts.len()).map(|axis| Buffer::zeros(open_lines(counts, slab.len(), axis) * row)).collect(),
            rates: Buffer::zeros(tile_cells(counts, slab.len()) * row),
            relaxed: Buffer::zeros(BAND.min(counts[counts.len() - 1]) * row),
            collisions: Collisions::new(row, gain),
        }
    }
}

/// The sweep of a box with `D` axes.
pub(super) struct Sweep<'a, const D: usize> {
    pub(super) solver: &'a Solver<'a>,
    pub(super) mesh: &'a Mesh,
    pub(super) axes: &'a [Axis],
    pub(super) planes: &'a Planes,
    /// z in the planes at the ends of the slabs.
    pub(super) edges: &'a [f64],
    /// The increment of a stage that has none.
    pub(super) zeros: &'a [f64],
    pub(super) recipe: &'a Recipe<'a>,
    /// The next stage, if its moments are to be taken.
    pub(super) next: Option<Outline>,
}

/// The indices along each axis. An axis that the box lacks has the index 0.
type Tile = [Range<usize>; 3];

impl<const D: usize> Sweep<'_, D> {
    /// Sweeps the slabs of these threads.
    pub(super) fn run(&self, mut slab: Slab, scratch: &mut [Scratch]) {
        if let [scratch] = scratch {
            return self.through(&mut slab, scratch);
        }
        let ((left, right), velocities) = (scratch.split_at_mut(scratch.len() / 2), self.solver.velocities);
        let rest = slab.split_off(right[0].planes.start * self.planes.cells, velocities.row, velocities.weights.len());
        side_by_side(|| self.run(slab, left), || self.run(rest, right));
    }

    fn through(&self, slab: &mut Slab, scratch: &mut Scratch) {
        let pieces =
            |range: Range<usize>| range.clone().step_by(BAND).map(move |start| start..range.end.min(start + BAND));
        let along = |axis: usize| pieces(0..if axis < D { self.mesh.axes[axis].count } else { 1 });
        for band in pieces(scratch.planes.clone()) {
            for second in along(1) {
                for third in along(2) {
                    self.finish(&[band.clone(), second.clone(), third], slab, scratch);
                }
            }
        }
    }

    /// Calls `visit` with the plane of each cell of a tile, and its place in that plane.
    #[inline(always)]
    fn each_cell(&self, tile: &Tile, mut visit: impl FnMut(usize, usize)) {
        for plane in tile[0].clone() {
            for second in if D > 1 { tile[1].clone() } else { 0..1 } {
                for third in if D > 2 { tile[2].clone() } else { 0..1 } {
                    visit(plane, second * self.mesh.strides[1] + third);
                }
            }
        }
    }

    #[inline(always)]
    fn z<'a>(&'a self, ring: &'a [f64], plane: usize, within: usize) -> &'a [f64] {
        let (values, first) = match self.planes.places[plane] {
            Place::Edge(first) => (self.edges, first),
            Place::Ring(first) => (ring, first),
        };
        let row = self.zeros.len();
        &values[(first + within) * row_stride(row)..][..row]
    }

    fn finish(&self, tile: &Tile, slab: &mut Slab, scratch: &mut Scratch) {
        let (solver, row, last) = (self.solver, self.zeros.len(), D - 1);
        let ahead = tile[0].start + BAND..Planes::interior(&scratch.planes).end.min(tile[0].end + BAND);
        let ahead = [ahead, tile[1].clone(), tile[2].clone()];
        let count = ahead[last].len();
        self.each_cell(
            &starts(&ahead, last),
            #[inline(always)]
            |plane, within| {
                let (Place::Ring(first) | Place::Edge(first), cell) =
                    (self.planes.places[plane], self.cell(plane, within));
                let (rows, stride) = ((cell - slab.first) * row..(cell - slab.first + count) * row, row_stride(row));
                let increments = solver.stage.source.map_or(self.zeros, |source| &slab.registers[source][rows.clone()]);
                let z = &mut scratch.ring[(first + within) * stride..][..count * stride];
                solver.solve(cell, [&slab.y[rows], increments], z, stride);
            },
        );
        for axis in 0..last + 1 {
            let mut index = 0;
            self.each_cell(
                &starts(tile, axis),
                #[inline(always)]
                |plane, within| {
                    let line = Line { axis, range: tile[axis].clone(), plane, within, index };
                    index += 1;
                    self.advance(tile, &line, slab, scratch);
                },
            );
        }
    }

    #[inline(always)]
    fn cell(&self, plane: usize, within: usize) -> usize {
        if D == 1 { plane } else { plane * self.planes.cells + within }
    }

    /// Adds the transport along a line to the tile's F. The last axis completes it, and the line's cells are then updated.
    #[inline(always)]
    fn advance(&self, tile: &Tile, line: &Line, slab: &mut Slab, scratch: &mut Scratch) {
        let (
            &Line { axis, ref range, plane, within, index },
            Scratch { planes, ring, faces, rates, relaxed, collisions },
        ) = (line, scratch);
        let (Solver { stage, places, arch, velocities, lookahead, .. }, row) = (self.solver, self.zeros.len());
        let (stride, is_last, count) = (self.mesh.strides[axis], axis + 1 == D, range.len());
        let (around, ring) = (self.mesh.around(range.start, axis, 3, count + 6), &ring[..]);
        let z: Rows = array(
            #[inline(always)]
            |k| match (axis, around[k.min(count + 5)]) {
                (0, place) => self.z(ring, place, within),
                (_, place) => self.z(ring, plane, within + place * stride - range.start * stride),
            },
        );
        // The rows of F are in the order of the tile's cells.
        let later: usize = tile[axis + 1..D].iter().map(Range::len).product();
        let rates =
            &mut rates[if is_last { index * count } else { index / later * later * count + index % later } * row..];
        let first = self.cell(plane, within) - slab.first;
        if stage.needs_explicit {
            // A line's face waits for the next tile along the axis, while those along the later axes are swept.
            let slot = match axis {
                0 => within,
                _ if is_last => index,
                _ => (plane - tile[0].start) * stride + within % stride,
            };
            let (face, adds, stride) = (&mut faces[axis][slot * row..][..row], axis > 0, later * row);
            let is_first = range.start == if axis == 0 { planes.start } else { 0 };
            let mut upcoming = [&[][..]; 4];
            let listed = if is_last { stage.updates.len().min(4) } else { 0 };
            for (upcoming, update) in upcoming[..listed].iter_mut().zip(&stage.updates) {
                *upcoming = slab.registers[update.register].get(first * row + lookahead..).unwrap_or_default();
            }
            let (axis, upcoming) = (&self.axes[axis], &upcoming[..listed]);
            if is_first {
                dispatch(*arch, Face { axis, places, z: &z, out: face });
            }
            if count == BAND {
                dispatch(*arch, Segment::<BAND> { axis, places, z: &z[1..], face, rates, stride, adds, upcoming });
            } else {
                for (k, rates) in rates.chunks_mut(stride).take(count).enumerate() {
                    dispatch(
                        *arch,
                        Segment::<1> { axis, places, z: &z[1 + k..], face, rates, stride, adds, upcoming: &[] },
                    );
                }
            }
        }
        if !is_last {
            return;
        }
        let z = &z[3..3 + count];
        if !stage.needs_explicit && !stage.updates.is_empty() {
            // The updates multiply F by 0, which would not remove what a run that blew up has left there.
            rates[..count * row].fill(0.0);
        }
        if self.solver.has_collisions() {
            for (k, (rate, relaxed)) in rates.chunks_mut(row).zip(relaxed.chunks_mut(row)).take(count).enumerate() {
                self.solver.collide(slab.first + first + k, z[k], rate, relaxed, collisions);
            }
        }
        let (recipe, weights) = (self.recipe, &velocities.weights[..]);
        Updates { recipe, places, z, rates, relaxed, slab, cell: first, moment_count: weights.len() }.apply(*arch);
        let (taken, rows) = (recipe.weights.len(), first * row..(first + count) * row);
        let Some(next) = self.next.filter(|_| taken < weights.len()) else { return };
        dispatch(
            *arch,
            Moments {
                increments: next.source.map_or(self.zeros, |source| &slab.registers[source][rows.clone()]),
                y: &slab.y[rows],
                weights,
                taken,
                places,
                out: &mut slab.moments[first * weights.len()..][..count * weights.len()],
            },
        );
    }
}

/// Some cells of a tile in a row.
struct Line {
    axis: usize,
    /// Their indices along that axis.
    range: Range<usize>,
    /// Where the first is.
    plane: usize,
    within: usize,
    /// How many lines of the tile along the axis come before it.
    index: usize,
}

/// The cells of a tile at which its lines along an axis start.
#[inline(always)]
fn starts(tile: &Tile, axis: usize) -> Tile {
    let mut starts = tile.clone();
    starts[axis].end = starts[axis].end.min(starts[axis].start + 1);
    starts
}
