//! The cells of the box, the last axis fastest.

use crate::{Boundary, Gas};
use imex_schemes::simd::array;
use imex_weno::Cells;

#[derive(Clone, Debug)]
pub(crate) struct Mesh {
    pub(crate) axes: Vec<Cells>,
    /// The distance between neighbours along each axis.
    pub(crate) strides: [usize; 3],
    pub(crate) cells: usize,
    /// Whether a state holds the values at the centres, and not the averages.
    pub(crate) is_sampled_at_centres: bool,
    /// For each axis, the index that stands at position i − 3: the boundary condition as a table.
    wrapped: Vec<Vec<usize>>,
}

impl Mesh {
    pub(crate) fn new(gas: &Gas, counts: &[usize]) -> Self {
        let wrap = |n: usize, shifted: usize| match gas.boundary {
            Boundary::Periodic => (shifted + 3 * n - 3) % n,
            Boundary::Outflow => shifted.saturating_sub(3).min(n - 1),
        };
        Self {
            axes: gas.domain.iter().zip(counts).map(|(&domain, &count)| Cells::new(domain, count)).collect(),
            strides: std::array::from_fn(|axis| counts.iter().skip(axis + 1).product()),
            cells: counts.iter().product(),
            is_sampled_at_centres: gas.is_sampled_at_centres(),
            wrapped: counts.iter().map(|&n| (0..n + 6).map(|shifted| wrap(n, shifted)).collect()).collect(),
        }
    }

    /// The index of a cell along an axis.
    #[inline(always)]
    pub(crate) fn index(&self, cell: usize, axis: usize) -> usize {
        if self.axes.len() == 1 { cell } else { cell / self.strides[axis] % self.axes[axis].count }
    }

    /// The `count` indices in a row along an axis, from `behind` ≤ 3 before this one.
    #[inline(always)]
    pub(crate) fn around(&self, index: usize, axis: usize, behind: usize, count: usize) -> &[usize] {
        &self.wrapped[axis][index + 3 - behind..][..count]
    }

    /// The `N` cells in a row along an axis, from `behind` ≤ 3 cells before this one.
    #[inline(always)]
    pub(crate) fn line<const N: usize>(&self, cell: usize, axis: usize, behind: usize) -> [usize; N] {
        let (index, stride) = (self.index(cell, axis), self.strides[axis]);
        let wrapped = self.around(index, axis, behind, N);
        array(|k| cell - index * stride + wrapped[k] * stride)
    }

    /// The point at these offsets, in cell widths, from the centre of a cell.
    pub(crate) fn point(&self, cell: usize, offsets: [f64; 3]) -> [f64; 3] {
        std::array::from_fn(|a| self.axes.get(a).map_or(0.0, |axis| axis.point(self.index(cell, a), offsets[a])))
    }
}
