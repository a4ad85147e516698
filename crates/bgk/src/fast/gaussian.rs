//! The equilibrium of a cell on the velocity grid, and the solve.
//!
//! Along the uniform first axis a Gaussian obeys Gⱼ₊₁ = Gⱼ·Rⱼ, Rⱼ₊₁ = Rⱼ·shrink. Starting from the block at its
//! peak and going outwards, only that block needs `exp`, and the rounding grows only where the values are tiny.

use super::terms::{self, Terms};
use super::window::Window;
use crate::velocity::{TINY, Velocities};
use imex_schemes::simd::{Aligned, Lanes, WIDEST, array, dispatch, prefetch, vectors, vectors_mut};
use pulp::{Arch, Simd, WithSimd};

/// The most columns whose Gaussians are started before any is followed. Apart, both kinds of loop keep the processor busy.
const STARTS_AT_ONCE: usize = 4;

/// Consecutive cells, whose average equilibria are to be written, or their z.
pub(super) struct Equilibria<'a> {
    pub(super) terms: &'a Terms,
    pub(super) velocities: &'a Velocities,
    pub(super) window: Window,
    pub(super) first: usize,
    pub(super) cells: usize,
    /// A row for each cell, `stride` apart.
    pub(super) rows: &'a mut [f64],
    pub(super) stride: usize,
    /// For z: the cells' rows of y, and those of the increment or one for all.
    pub(super) known: Option<[&'a [f64]; 2]>,
    /// How far beyond those the state is to be fetched into the cache.
    pub(super) lookahead: usize,
}

impl Equilibria<'_> {
    pub(super) fn write(&mut self, arch: Arch) {
        match self.velocities.axes.len() {
            1 => self.with_axes::<1>(arch),
            2 => self.with_axes::<2>(arch),
            _ => self.with_axes::<3>(arch),
        }
    }

    fn with_axes<const V: usize>(&mut self, arch: Arch) {
        match (self.terms.layout.nodes, self.terms.layout.is_skewed) {
            (1, false) => dispatch(arch, Sum::<V, 1, false>(self)),
            (1, true) => dispatch(arch, Sum::<V, 1, true>(self)),
            (_, false) => dispatch(arch, Sum::<V, 3, false>(self)),
            (_, true) => dispatch(arch, Sum::<V, 3, true>(self)),
        }
    }
}

/// Adds up the Gaussians, `G` at a time.
struct Sum<'a, 'b, const V: usize, const G: usize, const SKEWED: bool>(&'b mut Equilibria<'a>);

/// Where a Gaussian starts on its way along a column of the blocks.
#[derive(Clone, Copy)]
struct Start<S: Simd> {
    value: Lanes<S>,
    /// The ratio from here to the next block, and to the one before.
    up: Lanes<S>,
    down: Lanes<S>,
}

/// The vectors of one cell that some of its Gaussians are added to.
#[derive(Clone, Copy, Default)]
struct Column<'a> {
    /// The numbers of those Gaussians.
    numbers: &'a [f64],
    /// Counted from the first of the cells.
    cell: usize,
    /// Whether they are the cell's first Gaussians, and whether its last.
    ends: [bool; 2],
    start: usize,
    /// It has the vectors in this range that are whole blocks from the start.
    from: usize,
    to: usize,
    kept: f64,
}

/// v − mean, for the Gaussian with these `numbers`.
#[inline(always)]
fn peculiar<S: Simd, const V: usize>(simd: S, axes: &[&[S::f64s]; V], at: usize, numbers: &[f64]) -> [Lanes<S>; V] {
    let mut c = [Lanes::splat(simd, 0.0); V];
    for (a, c) in c.iter_mut().enumerate() {
        *c = Lanes(simd, axes[a][at]) - numbers[(terms::MEAN + a) * WIDEST];
    }
    c
}

impl<S: Simd> Start<S> {
    /// For the Gaussian with these `numbers`, at c = v − mean. Blocks are `step` apart.
    #[inline(always)]
    fn new<const V: usize>(numbers: &[f64], c: [Lanes<S>; V], step: f64) -> Self {
        let (zero, number) = (c[0].like(0.0), |place: usize| numbers[place * WIDEST]);
        let (mut slope, mut exponent) = (zero, zero);
        for a in (0..V).rev() {
            slope = c[0] * number(terms::precision(V, a, 0));
            for (b, c) in (1..V).zip(&c[1..]) {
                slope = c.mul_add(zero.like(number(terms::precision(V, a, b))), slope);
            }
            exponent = if a + 1 == V { slope * (c[a] * -0.5) } else { slope.mul_add(c[a] * -0.5, exponent) };
        }
        let up = (zero.like(number(terms::precision(V, 0, 0))).mul_add(zero.like(0.5 * step), slope) * -step).exp();
        Self { value: exponent.exp() * number(terms::AMPLITUDE), up, down: zero.like(number(terms::SHRINK)) / up }
    }
}

impl<const V: usize, const G: usize, const SKEWED: bool> Sum<'_, '_, V, G, SKEWED> {
    /// The numbers of a column's `k`th Gaussian.
    #[inline(always)]
    fn numbers<'a>(column: &Column<'a>, k: usize) -> &'a [f64] {
        let length = terms::per_node(V, SKEWED) * WIDEST;
        &column.numbers[k * length..][..length - (WIDEST - 1)]
    }

    #[inline(always)]
    fn add<S: Simd>(&mut self, simd: S, columns: &[Column], starts: &mut [[Start<S>; G]; STARTS_AT_ONCE]) {
        let Equilibria { velocities, ref mut rows, stride, known, lookahead, .. } = *self.0;
        let (axes, tiny): ([_; V], _) = (array(|a| vectors::<S>(&velocities.axes[a])), Lanes::splat(simd, TINY));
        for (index, start) in starts.as_flattened_mut()[..G * columns.len()].iter_mut().enumerate() {
            let (column, numbers) = (&columns[index / G], Self::numbers(&columns[index / G], index % G));
            *start = Start::new(numbers, peculiar(simd, &axes, column.start, numbers), velocities.block.1);
        }
        let (width, rows) = (
            if V == 1 { WIDEST } else { velocities.block.0 } / S::F64_LANES,
            Rows::new(simd, velocities, rows, stride, known, lookahead),
        );
        let (mut rows, hidden) = (rows, velocities.row > velocities.padded);
        for (column, starts) in columns.iter().zip(&*starts) {
            let (mut values, mut shrink) = ([tiny; G], [tiny; G]);
            let mut skews = [Skew { mean: tiny, slant: tiny, offset: tiny, coldness: tiny, rest: tiny }; G];
            for k in 0..G {
                let numbers = Self::numbers(column, k);
                (values[k], shrink[k]) = (starts[k].value, tiny.like(numbers[terms::SHRINK * WIDEST]));
                if SKEWED {
                    skews[k] = Skew::new(numbers, peculiar(simd, &axes, column.start, numbers));
                }
            }
            for is_h in (0..1 + usize::from(hidden)).map(|part| part > 0) {
                for k in 0..if is_h { G } else { 0 } {
                    (values[k], skews[k].rest) =
                        (values[k] * Self::numbers(column, k)[terms::HIDDEN_ENERGY * WIDEST], skews[k].rest + 2.0);
                }
                let mut part = rows.part(column.cell, is_h, if V == 1 { [true; 2] } else { column.ends }, column.kept);
                let (mut at, mut rising, mut ratios): (_, _, [_; G]) = (column.start, values, array(|k| starts[k].up));
                while at < column.to.min(part.values.len()) {
                    part.add::<G, SKEWED>(at, &rising, &skews);
                    at += width;
                    for k in 0..G {
                        (rising[k], ratios[k]) = (rising[k] * ratios[k], ratios[k] * shrink[k]);
                    }
                }
                let (mut at, mut falling, mut ratios): (_, _, [_; G]) =
                    (column.start, values, array(|k| starts[k].down));
                while at >= column.from + width {
                    for k in 0..G {
                        (falling[k], ratios[k]) = (falling[k] * ratios[k], ratios[k] * shrink[k]);
                    }
                    at -= width;
                    part.add::<G, SKEWED>(at, &falling, &skews);
                }
            }
        }
    }
}

impl<const V: usize, const G: usize, const SKEWED: bool> WithSimd for Sum<'_, '_, V, G, SKEWED> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        let (Equilibria { terms, velocities, window, first, cells, .. }, zero) = (&*self.0, Lanes::splat(simd, 0.0));
        let (terms, velocities, window, first, cells) = (*terms, *velocities, *window, *first, *cells);
        let width = if V == 1 { WIDEST } else { velocities.block.0 } / S::F64_LANES;
        let (mut columns, mut waiting) = ([Column::default(); STARTS_AT_ONCE], 0);
        let room = &mut Aligned([[Start { value: zero, up: zero, down: zero }; G]; STARTS_AT_ONCE]).0;
        for cell in 0..cells {
            let numbers = terms.of(first + cell);
            let (head, nodes) = (&numbers[..terms.layout.node(0)], if V == 1 { G } else { terms.layout.nodes });
            let (block, kept) = (|place: usize| head[place * WIDEST] as u32 as usize, head[terms::KEPT * WIDEST]);
            let (from, to) =
                (block(terms::LOW).max(window.start) * width, (block(terms::HIGH) + 1).min(window.end) * width);
            if to - from < (window.end - window.start) * width {
                let Equilibria { ref mut rows, stride, known, lookahead, .. } = *self.0;
                let mut rows = Rows::new(simd, velocities, rows, stride, known, lookahead);
                for is_h in (0..velocities.row / velocities.padded).map(|part| part > 0) {
                    let mut part = rows.part(cell, is_h, [true; 2], kept);
                    for tail in [window.start * width..from, to..window.end * width] {
                        for at in tail {
                            part.add::<0, false>(at, &[], &[]);
                        }
                    }
                }
            }
            let (suits, peak) = (head[terms::SUITS * WIDEST] > 0.0, block(terms::PEAK) * width);
            let starts = if suits { peak..peak + width } else { from..to };
            for node in (0..nodes).step_by(G) {
                let (numbers, ends) = (&numbers[terms.layout.node(node)..], [node == 0, node + G == nodes]);
                for start in starts.clone() {
                    // Where the recurrence does not suit, every vector is a column of its own.
                    let (from, to) = if suits { (from, to) } else { (start, start + 1) };
                    (columns[waiting], waiting) = (Column { numbers, cell, ends, start, from, to, kept }, waiting + 1);
                    if waiting == STARTS_AT_ONCE || (cell + 1 == cells && ends[1] && start + 1 == starts.end) {
                        self.add(simd, &columns[..waiting], room);
                        waiting = 0;
                    }
                }
            }
        }
    }
}

/// Shakhov's factor is 1 + (slant·c + offset)(coldness·c² + rest), with c the first velocity less `mean`.
#[derive(Clone, Copy)]
struct Skew<S: Simd> {
    mean: Lanes<S>,
    slant: Lanes<S>,
    offset: Lanes<S>,
    coldness: Lanes<S>,
    rest: Lanes<S>,
}

impl<S: Simd> Skew<S> {
    /// That of g, for the Gaussian with these `numbers`, at c = v − mean.
    #[inline(always)]
    fn new<const V: usize>(numbers: &[f64], c: [Lanes<S>; V]) -> Self {
        let (zero, number) = (c[0].like(0.0), |place: usize| numbers[place * WIDEST]);
        let (coldness, mut offset, mut rest) =
            (zero.like(number(terms::precision(V, 0, 0))), zero, zero.like(-2.0 - V as f64));
        for (a, &c) in (1..V).zip(&c[1..]) {
            (offset, rest) = (c.mul_add(zero.like(number(terms::skew(V, a))), offset), (c * c).mul_add(coldness, rest));
        }
        Self {
            mean: zero.like(number(terms::MEAN)),
            slant: zero.like(number(terms::skew(V, 0))),
            offset,
            coldness,
            rest,
        }
    }
}

/// g or h of a cell.
struct Part<'a, S: Simd> {
    values: &'a mut [S::f64s],
    y: &'a [S::f64s],
    increment: &'a [S::f64s],
    /// The first component of the velocity.
    along: &'a [S::f64s],
    tiny: Lanes<S>,
    /// Whether it holds nothing yet.
    is_empty: bool,
    /// Whether the sum is complete, and z = sum + kept·(y + increment − sum) is wanted.
    relaxes: bool,
    kept: Lanes<S>,
    lookahead: usize,
}

/// The rows of [`Equilibria`], in vectors.
struct Rows<'a, S: Simd> {
    tiny: Lanes<S>,
    /// Of the result, y and the increment, each with the distance between two cells.
    values: (&'a mut [S::f64s], usize),
    y: (&'a [S::f64s], usize),
    increment: (&'a [S::f64s], usize),
    along: &'a [S::f64s],
    relaxes: bool,
    lookahead: usize,
}

impl<'a, S: Simd> Rows<'a, S> {
    #[inline(always)]
    fn new(
        simd: S,
        velocities: &'a Velocities,
        rows: &'a mut [f64],
        stride: usize,
        known: Option<[&'a [f64]; 2]>,
        lookahead: usize,
    ) -> Self {
        // With no known part, any row will do.
        let [y, increment] = known.unwrap_or([&velocities.weights[0]; 2]);
        let with_stride = |rows: &'a [f64]| {
            (vectors::<S>(rows), if rows.len() > velocities.row { velocities.row / S::F64_LANES } else { 0 })
        };
        Self {
            tiny: Lanes::splat(simd, TINY),
            values: (vectors_mut::<S>(rows), stride / S::F64_LANES),
            y: with_stride(y),
            increment: with_stride(increment),
            along: vectors::<S>(&velocities.axes[0]),
            relaxes: known.is_some(),
            lookahead: lookahead / S::F64_LANES,
        }
    }

    #[inline(always)]
    fn part(&mut self, cell: usize, is_h: bool, [is_empty, is_last]: [bool; 2], kept: f64) -> Part<'_, S> {
        let (n, offset) = (self.along.len(), if is_h { self.along.len() } else { 0 });
        Part {
            values: &mut self.values.0[cell * self.values.1 + offset..][..n],
            y: &self.y.0[cell * self.y.1 + offset..][..n],
            increment: &self.increment.0[cell * self.increment.1 + offset..][..n],
            along: self.along,
            tiny: self.tiny,
            is_empty,
            relaxes: is_last && self.relaxes,
            kept: self.tiny.like(kept),
            lookahead: self.lookahead,
        }
    }
}

impl<S: Simd> Part<'_, S> {
    #[inline(always)]
    fn add<const G: usize, const SKEWED: bool>(&mut self, at: usize, values: &[Lanes<S>; G], skews: &[Skew<S>; G]) {
        let simd = self.tiny.0;
        let mut sum = if self.is_empty { self.tiny } else { Lanes(simd, self.values[at]) };
        for (value, skew) in values.iter().zip(skews) {
            sum = if SKEWED {
                let c = Lanes(simd, self.along[at]) - skew.mean;
                value.mul_add(
                    c.mul_add(skew.slant, skew.offset).mul_add((c * c).mul_add(skew.coldness, skew.rest), c.like(1.0)),
                    sum,
                )
            } else {
                sum + *value
            };
        }
        if self.relaxes {
            prefetch(self.y, at + self.lookahead);
            prefetch(self.increment, at + self.lookahead);
            sum = (Lanes(simd, self.y[at]) + Lanes(simd, self.increment[at]) - sum).mul_add(self.kept, sum);
        }
        self.values[at] = sum.1;
    }
}
