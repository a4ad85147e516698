//! How the threads share a sweep, and what they work in.
//!
//! The first axis is cut into slabs, and a team sweeps each. In a box, the members of a team each take a strip of the second
//! axis. They share the planes of z, so a large box needs no more memory for more threads.

use super::planes::{BAND, BATCHES_READ, batch, interior, row_stride};
use super::solve::Collisions;
use crate::boltzmann::Gain;
use imex_schemes::Buffer;
use std::ops::Range;

/// A team meets after each band. That is worth while if each member has at least this many values there.
const LEAST_SHARE_OF_BAND: usize = 1 << 15;
/// A member solves about this many values before it looks for more work.
const SOLVED_AT_ONCE: usize = 1 << 14;

/// The slabs and strips of a box.
pub(super) struct Division {
    pub(super) slabs: Vec<Range<usize>>,
    strips: Vec<Range<usize>>,
}

fn parts(count: usize, shares: usize) -> Vec<Range<usize>> {
    (0..shares).map(|k| count * k / shares..count * (k + 1) / shares).collect()
}

impl Division {
    /// For this many cells along each axis, a `row` of values in each, and at most this many threads.
    pub(super) fn new(counts: &[usize], row: usize, threads: usize) -> Self {
        let band = counts[1..].iter().fold(BAND * row, |values, &count| values.saturating_mul(count));
        let across = counts.get(1).copied().unwrap_or(1);
        let most = (across / BAND).min(band / LEAST_SHARE_OF_BAND).min(threads);
        let members = (1..=most).rfind(|&members| threads.is_multiple_of(members)).unwrap_or(1);
        Self { slabs: parts(counts[0], (threads / members).min(counts[0].div_ceil(2))), strips: parts(across, members) }
    }

    /// Those of a ring. Several members write the next batch while they read the others.
    pub(super) fn buffers(&self) -> usize {
        BATCHES_READ + usize::from(self.strips.len() > 1)
    }

    /// The rows that all the teams hold, with those of the slabs' edges.
    pub(super) fn rows(&self, counts: &[usize]) -> f64 {
        let plane = counts[1..].iter().map(|&count| count as f64).product::<f64>();
        let of_team = |slab: &Range<usize>| {
            let of_z = slab.len() - interior(slab).len().saturating_sub(self.buffers() * BAND);
            let of_members = self.strips.iter().map(|strip| Share::new(counts, slab, strip).rows());
            of_z as f64 * plane + of_members.sum::<f64>()
        };
        self.slabs.iter().map(of_team).sum()
    }

    pub(super) fn teams(&self, counts: &[usize], row: usize, gain: Option<&Gain>) -> Vec<Team> {
        let member = |slab: &Range<usize>, strip: &Range<usize>| {
            let share = Share::new(counts, slab, strip);
            Member {
                strip: strip.clone(),
                faces: (0..counts.len()).map(|axis| Buffer::zeros(share.open_lines(axis) * row)).collect(),
                rates: Buffer::zeros(share.tile_cells() * row),
                relaxed: Buffer::zeros(BAND * row),
                collisions: Collisions::new(row, gain),
            }
        };
        let plane = counts[1..].iter().product::<usize>() * row_stride(row);
        let team = |slab: &Range<usize>| Team {
            planes: slab.clone(),
            ring: (0..self.buffers()).map(|index| Buffer::zeros(batch(slab, index).len() * plane)).collect(),
            members: self.strips.iter().map(|strip| member(slab, strip)).collect(),
        };
        self.slabs.iter().map(team).collect()
    }
}

pub(super) struct Team {
    pub(super) planes: Range<usize>,
    pub(super) ring: Vec<Buffer>,
    pub(super) members: Vec<Member>,
}

/// What one thread works in.
pub(super) struct Member {
    /// Its indices along the second axis; on a line, only 0.
    pub(super) strip: Range<usize>,
    /// For each axis, the faces behind the tiles that come next.
    pub(super) faces: Vec<Buffer>,
    /// F in a tile, and g in one of its lines.
    pub(super) rates: Buffer,
    pub(super) relaxed: Buffer,
    pub(super) collisions: Collisions,
}

/// What no member has yet begun to solve of a batch.
pub(super) struct Unsolved<'a> {
    /// Places within a plane.
    places: Range<usize>,
    /// The room for their z in each plane, which is empty if the batch lacks that plane.
    planes: [&'a mut [f64]; BAND],
    stride: usize,
}

impl<'a> Unsolved<'a> {
    /// The planes in `room` have this many `cells`, whose rows are `stride` apart.
    pub(super) fn new(room: &'a mut [f64], cells: usize, stride: usize) -> Self {
        let (places, mut planes) = (0..if room.is_empty() { 0 } else { cells }, room.chunks_mut(cells * stride));
        Self { places, planes: std::array::from_fn(|_| planes.next().unwrap_or_default()), stride }
    }

    /// Some places from one end: the first of them, and their room in each plane.
    pub(super) fn claim(&mut self, from_start: bool) -> Option<(usize, [&'a mut [f64]; BAND])> {
        let count = SOLVED_AT_ONCE.div_ceil(BAND * self.stride).min(self.places.len());
        let (Range { start, end }, length) = (self.places.clone(), count * self.stride);
        self.places = if from_start { start + count..end } else { start..end - count };
        let cut = |room: &mut &'a mut [f64]| match from_start {
            true => room.split_off_mut(..length),
            false => room.split_off_mut(room.len().saturating_sub(length)..),
        };
        let planes = self.planes.each_mut().map(|room| cut(room).unwrap_or_default());
        (count > 0).then_some((if from_start { start } else { end - count }, planes))
    }
}

/// The cells that a member has along each axis.
struct Share(Vec<usize>);

impl Share {
    fn new(counts: &[usize], slab: &Range<usize>, strip: &Range<usize>) -> Self {
        Self([slab.len(), strip.len(), counts[counts.len() - 1]][..counts.len()].to_vec())
    }

    /// The lines of cells along an axis that its sweep has begun and not finished, at most.
    fn open_lines(&self, axis: usize) -> usize {
        let along = |(other, &count): (usize, &usize)| match other.cmp(&axis) {
            std::cmp::Ordering::Less => count.min(BAND),
            std::cmp::Ordering::Equal => 1,
            std::cmp::Ordering::Greater => count,
        };
        self.0.iter().enumerate().map(along).fold(1, usize::saturating_mul)
    }

    /// The most cells in a tile.
    fn tile_cells(&self) -> usize {
        self.0.iter().map(|&count| count.min(BAND)).product()
    }

    /// Those of a [`Member`].
    fn rows(&self) -> f64 {
        let faces: f64 = (0..self.0.len()).map(|axis| self.open_lines(axis) as f64).sum();
        faces + (self.tile_cells() + BAND + 1) as f64
    }
}
