//! The one pass that a stage makes over the state.
//!
//! It goes through a slab in bands of four planes. It solves the planes just ahead, and then takes the band in tiles of up to
//! four cells along each axis. For each, it adds the transport to the registers, and takes the moments for the next stage while
//! the rows are in the cache.

use super::moments::Moments;
use super::planes::{BAND, BATCHES_READ, Place, Planes, batch, row_stride};
use super::slab::Slab;
use super::solve::Solver;
use super::team::{Member, Team, Unsolved};
use super::transport::{Axis, Face, Rows, Segment};
use super::updates::{Recipe, Updates};
use crate::mesh::Mesh;
use crate::shares::{locked, on_each, side_by_side};
use imex_schemes::Outline;
use imex_schemes::simd::{array, dispatch};
use std::ops::Range;
use std::sync::Mutex;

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
    /// Sweeps the slabs of these teams.
    pub(super) fn run(&self, mut slab: Slab, teams: &mut [Team]) {
        match teams {
            [team] if D == 1 || team.members.len() == 1 => self.alone(&mut slab, team),
            [team] => self.together(&mut slab, team),
            _ => {
                let (left, right) = teams.split_at_mut(teams.len() / 2);
                let rest = slab.split_off(self.cell(right[0].planes.start, 0));
                side_by_side(|| self.run(slab, left), || self.run(rest, right));
            }
        }
    }

    fn alone(&self, slab: &mut Slab, Team { planes, ring, members }: &mut Team) {
        for (index, indices) in pieces(planes.clone()).enumerate() {
            let batch = batch(planes, index);
            if !batch.is_empty() {
                let z = self.rows_of(&batch, &mut ring[index % BATCHES_READ]);
                self.solve(self.cell(batch.start, 0)..self.cell(batch.end, 0), slab, z);
            }
            let z = [self.edges, &ring[0], &ring[1], &ring[2], &[]];
            self.sweep_strip(
                &Band { is_first: index == 0, planes: indices, z },
                std::slice::from_mut(slab),
                &mut members[0],
            );
        }
    }

    /// The members that are done with their strips of a band go on to solve the next batch, which evens out their speeds.
    fn together(&self, slab: &mut Slab, Team { planes, ring, members }: &mut Team) {
        let (threads, stride, buffers) = (members.len(), row_stride(self.zeros.len()), ring.len());
        let bands = std::iter::once(planes.start..planes.start).chain(pieces(planes.clone()));
        for (index, indices) in bands.enumerate() {
            let (batch, mut z, mut room) = (batch(planes, index), [self.edges; _], &mut [][..]);
            for (k, buffer) in ring.iter_mut().enumerate() {
                if k == index % buffers { room = self.rows_of(&batch, buffer) } else { z[k + 1] = buffer }
            }
            let mut ahead = slab.lend().split_off(self.cell(indices.start, 0));
            let plane = |k: usize| indices.end.min(indices.start + k);
            let mut rest: [Slab; BAND] = std::array::from_fn(|k| ahead.take(self.cell(plane(k + 1), 0)));
            let strips = Mutex::new(members.iter_mut().filter(|_| !indices.is_empty()).map(|member| {
                let end = member.strip.end * self.mesh.strides[1];
                (std::array::from_fn::<_, BAND, _>(|k| rest[k].take(self.cell(plane(k), end))), member)
            }));
            let unsolved = Mutex::new(Unsolved::new(room, self.planes.cells, stride));
            let band = &Band { is_first: index == 1, planes: indices.clone(), z };
            on_each(0..threads, &|thread| {
                while let Some((mut slabs, member)) = locked(&strips, Iterator::next) {
                    self.sweep_strip(band, &mut slabs, member);
                }
                // A thread keeps to the side of its strip, whose rows its cache has.
                while let Some((within, rooms)) = locked(&unsolved, |rest| rest.claim(2 * thread < threads)) {
                    for (first, z) in batch.clone().map(|plane| self.cell(plane, within)).zip(rooms) {
                        self.solve(first..first + z.len() / stride, &ahead, z);
                    }
                }
            });
        }
    }

    /// The part of a buffer that a batch fills.
    #[inline(always)]
    fn rows_of<'a>(&self, batch: &Range<usize>, buffer: &'a mut [f64]) -> &'a mut [f64] {
        &mut buffer[..self.cell(batch.len(), 0) * row_stride(self.zeros.len())]
    }

    #[inline(always)]
    fn solve(&self, cells: Range<usize>, slab: &Slab, z: &mut [f64]) {
        let row = self.zeros.len();
        let rows = (cells.start - slab.first) * row..(cells.end - slab.first) * row;
        let increments = self.solver.stage.source.map_or(self.zeros, |source| &slab.registers[source][rows.clone()]);
        self.solver.solve(cells.start, [&slab.y[rows], increments], z, row_stride(row));
    }

    /// `slabs` has one for each plane of the band, or one for all.
    #[inline(always)]
    fn sweep_strip(&self, band: &Band, slabs: &mut [Slab], member: &mut Member) {
        for second in pieces(if D > 1 { member.strip.clone() } else { 0..1 }) {
            for third in pieces(0..if D > 2 { self.mesh.axes[2].count } else { 1 }) {
                self.finish(band, &[band.planes.clone(), second.clone(), third], slabs, member);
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

    /// The rows of z that the transport along a line reads.
    #[inline(always)]
    fn z<'a>(&self, band: &Band<'a>, &Line { axis, ref range, plane, within, .. }: &Line) -> Rows<'a> {
        let (row, stride, last) = (self.zeros.len(), self.mesh.strides[axis], range.len() + 5);
        let at = |Place { buffer, start }, within: usize| &band.z[buffer][start + within * row_stride(row)..][..row];
        if axis == 0 {
            let places = self.planes.around(range.clone());
            return array(
                #[inline(always)]
                |k| at(places[k.min(last)], within),
            );
        }
        let (place, around) =
            (self.planes.around(plane..plane + 1)[3], self.mesh.around(range.start, axis, 3, last + 1));
        array(
            #[inline(always)]
            |k| at(place, within + around[k.min(last)] * stride - range.start * stride),
        )
    }

    fn finish(&self, band: &Band, tile: &Tile, slabs: &mut [Slab], member: &mut Member) {
        for axis in 0..D {
            let mut index = 0;
            self.each_cell(
                &starts(tile, axis),
                #[inline(always)]
                |plane, within| {
                    let line = Line { axis, range: tile[axis].clone(), plane, within, index };
                    index += 1;
                    let slab = &mut slabs[if D > 1 && slabs.len() > 1 { plane - band.planes.start } else { 0 }];
                    self.advance(band, tile, &line, slab, member);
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
    fn advance(&self, band: &Band, tile: &Tile, line: &Line, slab: &mut Slab, member: &mut Member) {
        let (&Line { axis, ref range, plane, within, index }, Member { strip, faces, rates, relaxed, collisions }) =
            (line, member);
        let (Solver { stage, places, arch, velocities, lookahead, .. }, row) = (self.solver, self.zeros.len());
        let (stride, is_last, count) = (self.mesh.strides[axis], axis + 1 == D, range.len());
        let z = self.z(band, line);
        // The rows of F are in the order of the tile's cells.
        let later: usize = tile[axis + 1..D].iter().map(Range::len).product();
        let rates =
            &mut rates[if is_last { index * count } else { index / later * later * count + index % later } * row..];
        let first = self.cell(plane, within) - slab.first;
        if stage.needs_explicit {
            // A line's face waits for the next tile along the axis, while those along the later axes are swept.
            let slot = match axis {
                0 => within - strip.start * self.mesh.strides[1],
                _ if is_last => index,
                _ => (plane - tile[0].start) * stride + within % stride,
            };
            let (face, adds, stride) = (&mut faces[axis][slot * row..][..row], axis > 0, later * row);
            let is_first = [band.is_first, range.start == strip.start, range.start == 0][axis];
            let mut upcoming = [&[][..]; 4];
            let listed = if is_last && self.solver.prefetches { stage.updates.len().min(4) } else { 0 };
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

/// The planes that a team is at.
struct Band<'a> {
    planes: Range<usize>,
    /// Whether its slab starts with them.
    is_first: bool,
    /// The edges, and the buffers of the ring.
    z: [&'a [f64]; BATCHES_READ + 2],
}

/// A range in pieces of [`BAND`].
#[inline(always)]
fn pieces(range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    range.clone().step_by(BAND).map(move |start| start..range.end.min(start + BAND))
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
