//! Where z is kept.
//!
//! A slab is swept in bands of planes. The planes at its two ends are solved before any slab changes, since the neighbours
//! need them too. The others are solved one band ahead of the sweep, into a ring that stays in the cache.

use imex_schemes::simd::WIDEST;
use imex_weno::kernel::MOST_FACES;
use std::ops::Range;

/// The planes in a band, and the cells along each axis of a tile.
pub(super) const BAND: usize = MOST_FACES;
/// The transport in a cell reads this many planes to either side.
const HALO: usize = 3;
/// A band, the one ahead, and the one behind, which its faces still read.
const RING: usize = 3 * BAND;

/// The first row of a plane, among the edges or in its slab's ring.
#[derive(Clone, Copy)]
pub(super) enum Place {
    Edge(usize),
    Ring(usize),
}

pub(super) struct Planes {
    pub(super) slabs: Vec<Range<usize>>,
    pub(super) places: Vec<Place>,
    /// The planes that are edges, in the order in which they are kept.
    pub(super) edges: Vec<usize>,
    /// The cells in a plane.
    pub(super) cells: usize,
}

/// The distance between rows of z. It is never a power of two, at which the rows of a stencil would share their cache sets.
pub(super) fn row_stride(row: usize) -> usize {
    row | WIDEST
}

impl Planes {
    /// Shares `count` planes of this many `cells` among at most this many threads.
    pub(super) fn new(count: usize, cells: usize, threads: usize) -> Self {
        let slabs = Vec::from_iter(Self::slabs(count, threads));
        let (mut places, mut edges) = (Vec::with_capacity(count), Vec::new());
        for slab in &slabs {
            for plane in slab.clone() {
                if Self::interior(slab).contains(&plane) {
                    places.push(Place::Ring((plane - slab.start - BAND) % RING * cells));
                } else {
                    places.push(Place::Edge(edges.len() * cells));
                    edges.push(plane);
                }
            }
        }
        Self { slabs, places, edges, cells }
    }

    /// The planes of each slab.
    pub(super) fn slabs(count: usize, threads: usize) -> impl Iterator<Item = Range<usize>> {
        let shares = threads.min(count.div_ceil(2));
        (0..shares).map(move |k| count * k / shares..count * (k + 1) / shares)
    }

    /// The planes of a slab that go through its ring.
    pub(super) fn interior(slab: &Range<usize>) -> Range<usize> {
        slab.start + BAND..slab.end.saturating_sub(HALO)
    }

    /// The planes in a slab's ring.
    pub(super) fn ring(slab: &Range<usize>) -> usize {
        Self::interior(slab).len().min(RING)
    }
}
