//! Where z is kept.
//!
//! A slab is swept in bands of planes. The planes at its two ends are solved before any slab changes, since the neighbours
//! need them too. The others are solved just ahead of the sweep, a batch at a time, into a ring of buffers.

use crate::mesh::Mesh;
use imex_schemes::simd::WIDEST;
use imex_weno::kernel::MOST_FACES;
use std::ops::Range;

/// The planes in a band and in a batch, and the cells along each axis of a tile.
pub(super) const BAND: usize = MOST_FACES;
/// The transport in a cell reads this many planes to either side.
const HALO: usize = 3;
/// The batches that the sweep of a band reads: the one with its own index, and the two before.
pub(super) const BATCHES_READ: usize = 3;

/// Where a plane starts.
#[derive(Clone, Copy)]
pub(super) struct Place {
    /// 0 for the edges, and from 1 on the buffers of its slab's ring.
    pub(super) buffer: usize,
    pub(super) start: usize,
}

pub(super) struct Planes {
    /// From [`HALO`] planes before the first on, by the boundary condition.
    places: Vec<Place>,
    /// The planes that are edges, in the order in which they are kept.
    pub(super) edges: Vec<usize>,
    /// The cells in a plane.
    pub(super) cells: usize,
}

/// The distance between rows of z. It is never a power of two, at which the rows of a stencil would share their cache sets.
pub(super) fn row_stride(row: usize) -> usize {
    row | WIDEST
}

/// The planes of a slab that go through its ring.
#[inline(always)]
pub(super) fn interior(slab: &Range<usize>) -> Range<usize> {
    slab.start + HALO..slab.end.saturating_sub(HALO)
}

/// Those in one batch, which is empty if the slab has fewer.
#[inline(always)]
pub(super) fn batch(slab: &Range<usize>, index: usize) -> Range<usize> {
    let Range { start, end } = interior(slab);
    start + index * BAND..end.min(start + (index + 1) * BAND)
}

impl Planes {
    /// For these slabs, whose rings have this many `buffers`. A cell has a `row` of values.
    pub(super) fn new(mesh: &Mesh, row: usize, slabs: &[Range<usize>], buffers: usize) -> Self {
        let (cells, length) = (mesh.strides[0], mesh.strides[0] * row_stride(row));
        let (mut places, mut edges) = (Vec::new(), Vec::new());
        for slab in slabs {
            for plane in slab.clone() {
                if interior(slab).contains(&plane) {
                    let index = plane - interior(slab).start;
                    places.push(Place { buffer: 1 + index / BAND % buffers, start: index % BAND * length });
                } else {
                    places.push(Place { buffer: 0, start: edges.len() * length });
                    edges.push(plane);
                }
            }
        }
        let places =
            Vec::from_iter(mesh.around(0, 0, HALO, places.len() + 2 * HALO).iter().map(|&plane| places[plane]));
        Self { places, edges, cells }
    }

    /// The places of some planes, with those of the planes that their transport reads to either side.
    #[inline(always)]
    pub(super) fn around(&self, planes: Range<usize>) -> &[Place] {
        &self.places[planes.start..planes.end + 2 * HALO]
    }
}
