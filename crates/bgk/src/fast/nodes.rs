//! The fluid state at the nodes of a few cells, which are the lanes of a vector.
//!
//! This and [`closure`](super::closure) are [`crate::closure`] without its branches. There are `V` axes of velocity. A cell has
//! `N` = 3ⱽ nodes, which depend on `M` = 5ⱽ cells; or, if the state holds the centres, `N` = `M` = 1.

use crate::closure::{LEAST_SHARE, node_count, weight};
use crate::mesh::Mesh;
use imex_schemes::simd::{Lanes, WIDEST, array};
use imex_weno::quadrature::{quartic_offsets, smooth_shares};
use pulp::Simd;
use std::ops::Range;

/// The cells in a [`Stretch`]: eight groups, and two cells to either side.
const STRETCH: usize = 8 * WIDEST + 4;

/// The cells of the lanes, and those around them.
pub(super) struct Stencil<S: Simd, const V: usize, const N: usize, const M: usize> {
    simd: S,
    /// The last axis is fastest.
    cells: [[usize; WIDEST]; M],
    /// In their place, on a line and away from its ends: the first of the consecutive cells.
    run: Option<usize>,
}

/// On a line: the conserved moments of some cells in a row, each moment in an array of its own.
///
/// Vectors load from these at once. They would wait for values that had only just been gathered one by one.
pub(super) struct Stretch {
    cells: Range<usize>,
    moments: [[f64; STRETCH]; 3],
}

impl Stretch {
    pub(super) const EMPTY: Self = Self { cells: 0..0, moments: [[0.0; STRETCH]; 3] };

    /// Moves on, unless it holds the `wanted` cells. Each cell has `count` of the `moments`.
    #[inline(always)]
    fn cover(&mut self, wanted: Range<usize>, moments: &[f64], count: usize) {
        if wanted.end > self.cells.end {
            self.cells = wanted.start..wanted.start + STRETCH;
            for (k, cell) in (0..STRETCH).zip(moments[wanted.start * count..].chunks_exact(count)) {
                self.moments.iter_mut().zip(&cell[..3]).for_each(|(line, &moment)| line[k] = moment);
            }
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Node<S: Simd, const V: usize> {
    /// The density times the weight of the node.
    pub(super) mass: Lanes<S>,
    /// 1/ρ.
    pub(super) volume: Lanes<S>,
    pub(super) velocity: [Lanes<S>; V],
    pub(super) temperature: Lanes<S>,
}

/// ρ, ρu and ∫|v|²f.
#[derive(Clone, Copy)]
struct Conserved<S: Simd, const V: usize> {
    density: Lanes<S>,
    momentum: [Lanes<S>; V],
    energy: Lanes<S>,
}

impl<S: Simd, const V: usize> Conserved<S, V> {
    /// ρ∫|v|²f − |ρu|², which is ρ² times the velocity dimension times T.
    #[inline(always)]
    fn heat(&self) -> Lanes<S> {
        let mut heat = self.density * self.energy;
        for momentum in self.momentum {
            heat = heat - momentum * momentum;
        }
        heat
    }

    /// These plus a share of the offsets.
    #[inline(always)]
    fn moved(mut self, share: Lanes<S>, offsets: &Self) -> Self {
        self.density = share.mul_add(offsets.density, self.density);
        self.energy = share.mul_add(offsets.energy, self.energy);
        for (momentum, offset) in self.momentum.iter_mut().zip(offsets.momentum) {
            *momentum = share.mul_add(offset, *momentum);
        }
        self
    }

    #[inline(always)]
    fn entry(&mut self, index: usize) -> &mut Lanes<S> {
        match index {
            0 => &mut self.density,
            _ if index > V => &mut self.energy,
            _ => &mut self.momentum[index - 1],
        }
    }
}

impl<S: Simd, const V: usize, const N: usize, const M: usize> Stencil<S, V, N, M> {
    /// For the cells from `first` on. Lanes beyond the mesh repeat its last cell.
    #[inline(always)]
    pub(super) fn new(simd: S, mesh: &Mesh, first: usize) -> Self {
        let mut cells = [[0; WIDEST]; M];
        if V == 1 && first >= M / 2 && first + S::F64_LANES + M / 2 <= mesh.cells {
            return Self { simd, cells, run: Some(first - M / 2) };
        }
        for lane in 0..S::F64_LANES {
            let cell = (first + lane).min(mesh.cells - 1);
            if M == 1 {
                cells[0][lane] = cell;
                continue;
            }
            let lines: [[usize; 5]; V] = array(
                #[inline(always)]
                |axis| mesh.line(cell, axis, 2),
            );
            for (k, cells) in cells.iter_mut().enumerate() {
                cells[lane] =
                    (0..V).map(|axis| lines[axis][k / Self::stride(axis) % 5]).sum::<usize>() - (V - 1) * cell;
            }
        }
        Self { simd, cells, run: None }
    }

    #[inline(always)]
    const fn stride(axis: usize) -> usize {
        5usize.pow((V - 1 - axis) as u32)
    }

    /// One of the `entries` that each cell has in `field`, at one place of the stencil.
    #[inline(always)]
    fn gather(&self, place: usize, field: &[f64], entries: usize, entry: usize) -> Lanes<S> {
        let mut values = [0.0; WIDEST];
        if let (1, Some(first)) = (V, self.run) {
            for (lane, value) in values[..S::F64_LANES].iter_mut().enumerate() {
                *value = field[(first + place + lane) * entries + entry];
            }
            return Lanes::load(self.simd, &values);
        }
        for (value, cell) in values[..S::F64_LANES].iter_mut().zip(self.cells[place]) {
            *value = field[cell * entries + entry];
        }
        Lanes::load(self.simd, &values)
    }

    /// The same in the cells themselves.
    #[inline(always)]
    pub(super) fn own(&self, field: &[f64], entries: usize, entry: usize) -> Lanes<S> {
        self.gather(M / 2, field, entries, entry)
    }

    #[inline(always)]
    fn around(&self, field: &[f64], entries: usize, entry: usize) -> [Lanes<S>; M] {
        let mut values = [Lanes::splat(self.simd, 0.0); M];
        if let (1, Some(first)) = (V, self.run) {
            let (mut line, cells) = ([0.0; WIDEST + 4], &field[first * entries + entry..]);
            for (k, value) in line[..S::F64_LANES + M - 1].iter_mut().enumerate() {
                *value = cells[k * entries];
            }
            for (place, value) in values.iter_mut().enumerate() {
                *value = Lanes::load(self.simd, &line[place..]);
            }
            return values;
        }
        for (place, value) in values.iter_mut().enumerate() {
            *value = self.gather(place, field, entries, entry);
        }
        values
    }

    /// The unlimited quartic at the nodes, less the cell average, one axis after another.
    #[inline(always)]
    fn offsets(&self, mut values: [Lanes<S>; M]) -> [Lanes<S>; N] {
        let mean = values[M / 2];
        for value in &mut values {
            *value = *value - mean;
        }
        // Each line of five is replaced by three, which never overwrite a line that is still to come.
        for axis in 0..if M == 1 { 0 } else { V } {
            let inner = Self::stride(axis);
            for outer in 0..node_count(axis) {
                for i in 0..inner {
                    let line: [Lanes<S>; 5] = array(|s| values[(outer * 5 + s) * inner + i]);
                    for (node, offset) in quartic_offsets(line).into_iter().enumerate() {
                        values[(outer * 3 + node) * inner + i] = line[2] + offset;
                    }
                }
            }
        }
        array(|node| values[node])
    }

    /// An entry of `field` at the nodes, with this share of its quartic.
    #[inline(always)]
    pub(super) fn spread(&self, field: &[f64], entries: usize, entry: usize, share: Lanes<S>) -> [Lanes<S>; N] {
        let around = self.around(field, entries, entry);
        let mut values = self.offsets(around);
        for value in &mut values {
            *value = share.mul_add(*value, around[M / 2]);
        }
        values
    }

    /// The nodes, limited where the moments are rough or would turn unphysical, and the share of the quartic that is kept.
    /// `None` if a cell average has no positive density and temperature.
    #[inline(always)]
    pub(super) fn nodes(
        &self,
        (moments, count): (&[f64], usize),
        stretch: &mut Stretch,
        dimension: usize,
    ) -> Option<([Node<S, V>; N], Lanes<S>)> {
        let (zero, one) = (Lanes::splat(self.simd, 0.0), Lanes::splat(self.simd, 1.0));
        let mut mean = Conserved { density: zero, momentum: [zero; V], energy: zero };
        let (mut offsets, mut share) = ([mean; N], one);
        let run = self.run.filter(|_| V == 1);
        if let Some(first) = run {
            stretch.cover(first..first + S::F64_LANES + M - 1, moments, count);
        }
        for entry in 0..V + 2 {
            let around = match run {
                Some(first) => {
                    let line = &stretch.moments[entry][first - stretch.cells.start..][..S::F64_LANES + M - 1];
                    array(
                        #[inline(always)]
                        |place| Lanes::load(self.simd, &line[place..]),
                    )
                }
                None => array(
                    #[inline(always)]
                    |place| self.gather(place, moments, count, entry),
                ),
            };
            *mean.entry(entry) = around[M / 2];
            for (offsets, offset) in offsets.iter_mut().zip(self.offsets(around)) {
                *offsets.entry(entry) = offset;
            }
            for axis in 0..if M > 1 && (entry == 0 || entry > V) { V } else { 0 } {
                let line = array(|s| around[M / 2 + s * Self::stride(axis) - 2 * Self::stride(axis)]);
                share = share.min(smooth_shares(line, around[M / 2]));
            }
        }
        let heat = mean.heat();
        if mean
            .density
            .if_positive(heat.if_positive((one.like(f64::MAX) - heat).if_positive(zero, one), one), one)
            .exceeds(0.0)
        {
            return None;
        }
        loop {
            let mut margin = one;
            for offsets in &offsets {
                let node = mean.moved(share, offsets);
                let warmth =
                    node.heat() * mean.density * mean.density - heat * LEAST_SHARE * node.density * node.density;
                margin = margin.min(node.density - mean.density * LEAST_SHARE).min(warmth);
            }
            if !margin.if_positive(zero, share).exceeds(0.0) {
                break;
            }
            share = margin.if_positive(share, (share - 1e-3).if_positive(share * 0.5, zero));
        }
        let mut nodes = [Node { mass: zero, volume: zero, velocity: [zero; V], temperature: zero }; N];
        for (index, (node, offsets)) in nodes.iter_mut().zip(&offsets).enumerate() {
            let Conserved { density, momentum, energy } = mean.moved(share, offsets);
            (node.mass, node.volume) = (if N == 1 { density } else { density * weight::<V>(index) }, one / density);
            let mut spread = energy * node.volume;
            for (velocity, momentum) in node.velocity.iter_mut().zip(momentum) {
                *velocity = momentum * node.volume;
                spread = spread - *velocity * *velocity;
            }
            node.temperature = spread * (1.0 / dimension as f64);
        }
        Some((nodes, share))
    }
}
