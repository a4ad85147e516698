//! Where the Gaussians of every cell are kept between the closure, which finds them, and the sweep, which evaluates them.
//!
//! Eight cells make a group, in which each number stands beside the same number of the others.

use crate::Gas;
use crate::closure::node_count;
use imex_schemes::Buffer;
use imex_schemes::simd::WIDEST;

/// A cell starts with where its Gaussians matter, in blocks: from, around, and up to. Then comes 1 if they suit the recurrence.
pub(super) const LOW: usize = 0;
pub(super) const PEAK: usize = 1;
pub(super) const HIGH: usize = 2;
pub(super) const SUITS: usize = 3;
/// The share τ/(τ + h) of the known part that the solve keeps.
pub(super) const KEPT: usize = 4;
pub(super) const HEAD: usize = 5;

/// The index of a block, from its sum with [`ROUNDER`](imex_schemes::simd::ROUNDER).
#[inline(always)]
pub(super) fn block(number: f64) -> usize {
    number.to_bits() as u32 as usize
}

/// Then each node has the numbers of its [`Gaussian`](crate::closure::Gaussian), and the `SHRINK` of its recurrence.
pub(super) const AMPLITUDE: usize = 0;
pub(super) const HIDDEN_ENERGY: usize = 1;
pub(super) const SHRINK: usize = 2;
pub(super) const MEAN: usize = 3;

/// The place of the entry (a, b) of a symmetric tensor, as in [`PAIRS`](crate::velocity::PAIRS).
#[inline(always)]
pub(super) const fn pair(a: usize, b: usize) -> usize {
    if a <= b { b * (b + 1) / 2 + a } else { a * (a + 1) / 2 + b }
}

#[inline(always)]
pub(super) const fn precision(axes: usize, a: usize, b: usize) -> usize {
    MEAN + axes + pair(a, b)
}

#[inline(always)]
pub(super) const fn skew(axes: usize, a: usize) -> usize {
    precision(axes, 0, axes) + a
}

#[inline(always)]
pub(super) const fn per_node(axes: usize, is_skewed: bool) -> usize {
    skew(axes, if is_skewed { axes } else { 0 })
}

/// Where a cell starts, if a `group` has this many doubles.
#[inline(always)]
pub(super) fn start(cell: usize, group: usize) -> usize {
    cell / WIDEST * group + cell % WIDEST
}

pub(super) struct Terms {
    pub(super) layout: Layout,
    pub(super) values: Buffer,
}

impl Terms {
    /// From the start of a cell.
    #[inline(always)]
    pub(super) fn of(&self, cell: usize) -> &[f64] {
        &self.values[start(cell, self.layout.group())..]
    }

    #[inline(always)]
    pub(super) fn kept(&self, cell: usize) -> f64 {
        self.of(cell)[KEPT * WIDEST]
    }
}

#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub(super) nodes: usize,
    pub(super) is_skewed: bool,
    /// Whether every Gaussian is a Maxwellian.
    pub(super) is_isotropic: bool,
    per_node: usize,
}

impl Layout {
    pub(super) fn new(gas: &Gas) -> Self {
        let (axes, is_skewed) = (gas.velocity_axes(), gas.collision.needs_heat_flux());
        Self {
            nodes: if gas.is_sampled_at_centres() { 1 } else { node_count(axes) },
            is_skewed,
            is_isotropic: !gas.collision.needs_stress(),
            per_node: per_node(axes, is_skewed),
        }
    }

    /// The doubles in a group.
    #[inline(always)]
    pub(super) fn group(&self) -> usize {
        self.node(self.nodes)
    }

    /// Where a node starts, from the start of its cell.
    #[inline(always)]
    pub(super) fn node(&self, node: usize) -> usize {
        (HEAD + node * self.per_node) * WIDEST
    }
}
