//! The equilibrium of a cell on the velocity grid, and the solve.
//!
//! Along the uniform first axis a Gaussian obeys Gⱼ₊₁ = Gⱼ·Rⱼ, Rⱼ₊₁ = Rⱼ·shrink. Starting from its
//! peak and going outwards, only the first block needs an exponential, and the rounding grows only where the values are tiny.

use super::terms::{self, Terms};
use super::window::Window;
use crate::velocity::{TINY, Velocities, block_of_line};
use imex_schemes::simd::{Lanes, WIDEST, array, dispatch, prefetch, vectors, vectors_mut};
use pulp::{Arch, Simd, WithSimd};
use std::f64::consts::LOG2_E;
use std::ops::Range;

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

/// The `k`-th row of y and of the increment, which may have one row for all.
#[inline(always)]
pub(super) fn row_of([y, increments]: [&[f64]; 2], k: usize, row: usize) -> [&[f64]; 2] {
    [&y[k * row..][..row], &increments[if increments.len() > row { k * row } else { 0 }..][..row]]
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

/// A Gaussian where it starts on its way along the first axis.
#[derive(Clone, Copy)]
struct Start<S: Simd> {
    value: Lanes<S>,
    /// The ratio from here to one block further.
    up: Lanes<S>,
    shrink: Lanes<S>,
    hidden_energy: f64,
    skew: Skew<S>,
}

impl<S: Simd> Start<S> {
    /// For the Gaussians whose numbers are `apart` in a `group`, at the velocities `v`. A block is `step` long.
    #[inline(always)]
    fn of_group<const V: usize, const G: usize, const SKEWED: bool>(
        group: &[f64],
        apart: usize,
        v: [Lanes<S>; V],
        step: f64,
    ) -> [Self; G] {
        // Written out, since the compiler would keep the results of a loop in memory.
        let starts = [
            Self::in_logarithms::<V, SKEWED>(group, v, step),
            Self::in_logarithms::<V, SKEWED>(&group[1 % G * apart..], v, step),
            Self::in_logarithms::<V, SKEWED>(&group[2 % G * apart..], v, step),
        ];
        let values = Lanes::exp2_of_each::<G>(array(|k| starts[k].value));
        let ups = Lanes::exp2_of_each::<G>(array(|k| starts[k].up));
        array(
            #[inline(always)]
            |k| Self { value: values[k] * group[k * apart + terms::AMPLITUDE * WIDEST], up: ups[k], ..starts[k] },
        )
    }

    /// One Gaussian of height 1, with the logarithms of `value` and `up` in their place.
    #[inline(always)]
    fn in_logarithms<const V: usize, const SKEWED: bool>(numbers: &[f64], v: [Lanes<S>; V], step: f64) -> Self {
        let (zero, number) = (v[0].like(0.0), |place: usize| numbers[place * WIDEST]);
        let (mut c, mut slope, mut exponent) = (v, zero, zero);
        for (a, c) in c.iter_mut().enumerate() {
            *c = *c - number(terms::MEAN + a);
        }
        for a in (0..V).rev() {
            slope = c[0] * number(terms::precision(V, a, 0));
            for (b, c) in (1..V).zip(&c[1..]) {
                slope = c.mul_add(zero.like(number(terms::precision(V, a, b))), slope);
            }
            let scaled = c[a] * (-0.5 * LOG2_E);
            exponent = if a + 1 == V { slope * scaled } else { slope.mul_add(scaled, exponent) };
        }
        Self {
            value: exponent,
            up: zero.like(number(terms::precision(V, 0, 0))).mul_add(zero.like(0.5 * step), slope) * (-LOG2_E * step),
            shrink: zero.like(number(terms::SHRINK)),
            hidden_energy: number(terms::HIDDEN_ENERGY),
            skew: if SKEWED {
                Skew::new(numbers, c)
            } else {
                Skew { mean: zero, slant: zero, offset: zero, coldness: zero, rest: zero }
            },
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

/// The row of a cell, or g or h of it.
struct Row<'a, S: Simd> {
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

impl<S: Simd> Row<'_, S> {
    /// g, or with an `offset` h.
    #[inline(always)]
    fn part(&mut self, offset: usize) -> Row<'_, S> {
        let n = self.along.len();
        Row {
            y: &self.y[offset..][..n],
            increment: &self.increment[offset..][..n],
            values: &mut self.values[offset..][..n],
            ..*self
        }
    }

    #[inline(always)]
    fn add<const G: usize, const SKEWED: bool>(&mut self, at: usize, terms: &[Start<S>; G]) {
        let simd = self.tiny.0;
        let mut sum = if self.is_empty { self.tiny } else { Lanes(simd, self.values[at]) };
        for Start { value, skew, .. } in terms {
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
            sum = (Lanes(simd, self.y[at]) + Lanes(simd, self.increment[at]) - sum).mul_add(self.kept, sum);
        }
        if self.lookahead > 0 {
            prefetch(self.y, at + self.lookahead);
            prefetch(self.increment, at + self.lookahead);
        }
        self.values[at] = sum.1;
    }

    /// Adds the Gaussians to the vectors in a range that are whole multiples of `width` from the `start`.
    #[inline(always)]
    fn follow<const G: usize, const SKEWED: bool>(
        &mut self,
        terms: [Start<S>; G],
        start: usize,
        range: &Range<usize>,
        width: usize,
    ) {
        let (mut at, mut rising, mut falling) = (start, terms, terms);
        for term in &mut falling {
            term.up = term.shrink / term.up;
        }
        assert!(start < self.along.len());
        while at < range.end.min(self.along.len()) {
            self.add::<G, SKEWED>(at, &rising);
            at += width;
            for term in &mut rising {
                (term.value, term.up) = (term.value * term.up, term.up * term.shrink);
            }
        }
        at = start;
        while at >= range.start + width {
            for term in &mut falling {
                (term.value, term.up) = (term.value * term.up, term.up * term.shrink);
            }
            at -= width;
            self.add::<G, SKEWED>(at, &falling);
        }
    }
}

impl<const V: usize, const G: usize, const SKEWED: bool> WithSimd for Sum<'_, '_, V, G, SKEWED> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        // The rows of a line are short, so the tests of what is wanted would take a good part of the time.
        match (self.0.known, self.0.lookahead) {
            (Some(known), 0) if V == 1 && self.0.velocities.row == self.0.velocities.padded => {
                self.run(simd, Some(known), 0, false)
            }
            (known, lookahead) => {
                let has_h = V < 3 && self.0.velocities.row > self.0.velocities.padded;
                self.run(simd, known, lookahead, has_h);
            }
        }
    }
}

impl<const V: usize, const G: usize, const SKEWED: bool> Sum<'_, '_, V, G, SKEWED> {
    #[inline(always)]
    fn run<S: Simd>(self, simd: S, known: Option<[&[f64]; 2]>, lookahead: usize, has_h: bool) {
        let Equilibria { terms, velocities, window, first, cells, ref mut rows, stride, .. } = *self.0;
        let (n, tiny) = (velocities.padded / S::F64_LANES, Lanes::splat(simd, TINY));
        let (axes, length): ([_; V], _) =
            (array(|a| &vectors::<S>(&velocities.axes[a])[..n]), if has_h { 2 * n } else { n });
        let width = if V == 1 { block_of_line(S::F64_LANES) } else { velocities.block.0 } / S::F64_LANES;
        let (nodes, per_node) = (if V == 1 { G } else { terms.layout.nodes }, terms::per_node(V, SKEWED) * WIDEST);
        // With no known part, any row will do.
        let [y, increments] = known.unwrap_or([&velocities.weights[0]; 2]).map(vectors::<S>);
        let [to_next_y, to_next_increment] = [y, increments].map(|rows| if rows.len() > length { length } else { 0 });
        let (values, whole) = (vectors_mut::<S>(rows), window.start * width..window.end * width);
        let (groups, stored) = (&terms.values[..], terms::HEAD * WIDEST + nodes * per_node);
        let step = velocities.block.1;
        for cell in 0..cells {
            let numbers = &groups[terms::start(first + cell, stored)..][..stored - (WIDEST - 1)];
            let vector = |place: usize| terms::block(numbers[place * WIDEST]) * width;
            let (reached, peak) =
                (vector(terms::LOW).max(whole.start)..whole.end.min(vector(terms::HIGH) + width), vector(terms::PEAK));
            let mut row = Row {
                values: &mut values[cell * (stride / S::F64_LANES)..][..length],
                y: &y[cell * to_next_y..][..length],
                increment: &increments[cell * to_next_increment..][..length],
                along: axes[0],
                tiny,
                is_empty: true,
                relaxes: known.is_some(),
                kept: tiny.like(numbers[terms::KEPT * WIDEST]),
                lookahead: lookahead / S::F64_LANES,
            };
            for index in 0..if reached == whole { 0 } else { 1 + usize::from(has_h) } {
                let mut part = row.part(index * n);
                for tail in [whole.start..reached.start, reached.end..whole.end] {
                    for at in tail {
                        part.add::<0, false>(at, &[]);
                    }
                }
            }
            let suits = numbers[terms::SUITS * WIDEST] > 0.0;
            for node in (0..nodes).step_by(G) {
                (row.is_empty, row.relaxes) = (node == 0, known.is_some() && node + G == nodes);
                let group = &numbers[terms::HEAD * WIDEST + node * per_node..][..G * per_node - (WIDEST - 1)];
                for start in if suits { peak..peak + width } else { reached.clone() } {
                    // Where the recurrence does not suit, every vector is a column of its own.
                    let (column, mut v) = (if suits { reached.clone() } else { start..start + 1 }, [tiny; V]);
                    for (v, axis) in v.iter_mut().zip(axes) {
                        *v = Lanes(simd, axis[start]);
                    }
                    let mut starts = Start::of_group::<V, G, SKEWED>(group, per_node, v, step);
                    row.part(0).follow::<G, SKEWED>(starts, start, &column, width);
                    if has_h {
                        for term in &mut starts {
                            (term.value, term.skew.rest) = (term.value * term.hidden_energy, term.skew.rest + 2.0);
                        }
                        row.part(n).follow::<G, SKEWED>(starts, start, &column, width);
                    }
                }
            }
        }
    }
}
