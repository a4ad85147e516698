//! The equilibrium on the velocity grid.
//!
//! Along the uniform first axis a Gaussian obeys Gⱼ₊₁ = Gⱼ·Rⱼ, Rⱼ₊₁ = Rⱼ·shrink. Starting from the block at its
//! peak and going outwards, only that block needs `exp`, and the rounding grows only where the values are tiny.

use crate::closure::{Closure, Gaussian};
use crate::velocity::{TINY, Velocities};
use imex_schemes::simd::{Lanes, WIDEST, vectors, vectors_mut};
use pulp::{Arch, Simd, WithSimd};

/// Beyond this many standard deviations a Gaussian is under 2e-22 of its peak, and is left out.
pub(super) const REACH: f64 = 10.0;
/// Twice the largest exponent at which the recurrence may start, well short of underflow.
pub(super) const DEEPEST_START: f64 = 1000.0;

/// Writes the cell's average equilibrium. `None` if the cell is unphysical.
#[inline(always)]
pub(super) fn equilibrium<const D: usize>(
    arch: Arch,
    closure: &Closure,
    velocities: &Velocities,
    cell: usize,
    row: &mut [f64],
) -> Option<()> {
    arch.dispatch(Equilibrium::<D> { closure, velocities, cell, row })
}

struct Equilibrium<'a, const D: usize> {
    closure: &'a Closure<'a>,
    velocities: &'a Velocities,
    cell: usize,
    row: &'a mut [f64],
}

impl<const D: usize> WithSimd for Equilibrium<'_, D> {
    type Output = Option<()>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Option<()> {
        let Self { closure, velocities, cell, row } = self;
        let (g, h) = row.split_at_mut(velocities.padded);
        let mut row = Row::<S, D> { simd, velocities, g: vectors_mut::<S>(g), h: vectors_mut::<S>(h), first: true };
        closure.equilibrium::<D>(
            cell,
            #[inline(always)]
            |terms, first| {
                row.first = first;
                let suits = closure.heat_flux.is_empty() && row.suits_recurrence(terms);
                if suits { row.add_by_recurrence(terms) } else { row.add_directly(terms) }
            },
        )
    }
}

struct Row<'a, S: Simd, const D: usize> {
    simd: S,
    velocities: &'a Velocities,
    g: &'a mut [S::f64s],
    /// Empty without hidden dimensions.
    h: &'a mut [S::f64s],
    /// Whether the row holds nothing yet.
    first: bool,
}

impl<S: Simd, const D: usize> Row<'_, S, D> {
    /// c = v − mean at a vector of the row; the first component of precision·c; and the Gaussian there.
    #[inline(always)]
    fn evaluate(&self, term: &Gaussian, at: usize) -> ([Lanes<S>; D], Lanes<S>, Lanes<S>) {
        let zero = Lanes::splat(self.simd, 0.0);
        let (mut c, mut slope, mut form) = ([zero; D], zero, zero);
        for (axis, c) in c.iter_mut().enumerate() {
            *c = Lanes(self.simd, vectors::<S>(&self.velocities.axes[axis])[at]) - zero.like(term.mean[axis]);
        }
        for a in (0..D).rev() {
            slope = c[0] * zero.like(term.precision[a][0]);
            for (c, &entry) in c.iter().zip(&term.precision[a]).skip(1) {
                slope = c.mul_add(zero.like(entry), slope);
            }
            form = slope.mul_add(c[a], form);
        }
        (c, slope, (form * zero.like(-0.5)).exp() * zero.like(term.amplitude))
    }

    /// The Gaussian at a vector of the row, and its ratio from there to the next block.
    #[inline(always)]
    fn seed(&self, term: &Gaussian, at: usize) -> (Lanes<S>, Lanes<S>) {
        let ((_, slope, value), step) = (self.evaluate(term, at), self.velocities.block.1);
        (value, slope.mul_add(slope.like(-step), slope.like(-0.5 * step * step * term.precision[0][0])).exp())
    }

    #[inline(always)]
    fn before(&self, values: &[S::f64s], at: usize) -> Lanes<S> {
        if self.first { Lanes::splat(self.simd, TINY) } else { Lanes(self.simd, values[at]) }
    }

    #[inline(always)]
    fn add_directly(&mut self, terms: &[Gaussian; 3]) {
        let one = Lanes::splat(self.simd, 1.0);
        for at in 0..self.g.len() {
            let mut g = self.before(self.g, at);
            let mut h = if self.h.is_empty() { g } else { self.before(self.h, at) };
            for term in terms {
                let (c, _, gaussian) = self.evaluate(term, at);
                let (mut skew, mut square) = (one.like(0.0), one.like(0.0));
                for (c, &factor) in c.iter().zip(&term.skew) {
                    (skew, square) = (c.mul_add(one.like(factor), skew), c.mul_add(*c, square));
                }
                let of_h = skew.mul_add(square.mul_add(one.like(term.coldness), one.like(-(D as f64))), one);
                g = gaussian.mul_add(of_h - skew - skew, g);
                h = (gaussian * one.like(term.hidden_energy)).mul_add(of_h, h);
            }
            self.g[at] = g.1;
            if !self.h.is_empty() {
                self.h[at] = h.1;
            }
        }
    }

    /// Whether the peak is on the grid and no value in or next to its block underflows.
    #[inline(always)]
    fn suits_recurrence(&self, terms: &[Gaussian; 3]) -> bool {
        let (max, step) = (self.velocities.max, self.velocities.block.1);
        let mut suits = terms[1].mean[0].abs() < max;
        for term in terms {
            let (mut square, mut precision) = ((2.0 * step + (term.mean[0] - terms[1].mean[0]).abs()).powi(2), 0.0);
            for axis in 0..D {
                square += if axis > 0 { (max + term.mean[axis].abs()).powi(2) } else { 0.0 };
                precision = term.precision[axis][..D].iter().map(|entry| entry.abs()).sum::<f64>().max(precision);
            }
            suits &= square * precision < DEEPEST_START;
        }
        suits
    }

    #[inline(always)]
    fn add_by_recurrence(&mut self, terms: &[Gaussian; 3]) {
        let Velocities { max, block: (length, step), padded, .. } = *self.velocities;
        let (width, per_step) = (length / S::F64_LANES, 1.0 / step);
        let last = padded / length - 1;
        let block_of = |v: f64| (((v + max) * per_step) as u32 as usize).min(last);
        let mut variance: f64 = 0.0;
        let mut shift: f64 = 0.0;
        let mut exponents = [0.0; WIDEST];
        for (term, exponent) in terms.iter().zip(&mut exponents) {
            (variance, shift) = (variance.max(term.variance), shift.max((term.mean[0] - terms[1].mean[0]).abs()));
            *exponent = -step * step * term.precision[0][0];
        }
        for exponent in vectors_mut::<S>(&mut exponents).iter_mut().take(3usize.div_ceil(S::F64_LANES)) {
            *exponent = Lanes(self.simd, *exponent).exp().1;
        }
        let (centre, reach) = (terms[1].mean[0], REACH * variance.sqrt() + shift);
        let (low, peak, high) = (block_of(centre - reach), block_of(centre), block_of(centre + reach));
        let tiny = Lanes::splat(self.simd, TINY);
        if self.first {
            for values in [&mut *self.g, &mut *self.h].into_iter().filter(|values| !values.is_empty()) {
                values[..low * width].fill(tiny.1);
                values[(high + 1) * width..].fill(tiny.1);
            }
        }
        let shrink = [tiny.like(exponents[0]), tiny.like(exponents[1]), tiny.like(exponents[2])];
        for column in 0..width {
            let at = peak * width + column;
            let (a, b, c) = (self.seed(&terms[0], at), self.seed(&terms[1], at), self.seed(&terms[2], at));
            let (start, mut up) = ([a.0, b.0, c.0], [a.1, b.1, c.1]);
            let mut down = [shrink[0] / a.1, shrink[1] / b.1, shrink[2] / c.1];
            self.add(terms, peak * width + column, start);
            let (mut above, mut below) = (start, start);
            for block in peak + 1..high + 1 {
                for k in 0..3 {
                    (above[k], up[k]) = (above[k] * up[k], up[k] * shrink[k]);
                }
                self.add(terms, block * width + column, above);
            }
            for block in (low..peak).rev() {
                for k in 0..3 {
                    (below[k], down[k]) = (below[k] * down[k], down[k] * shrink[k]);
                }
                self.add(terms, block * width + column, below);
            }
        }
    }

    #[inline(always)]
    fn add(&mut self, terms: &[Gaussian; 3], at: usize, values: [Lanes<S>; 3]) {
        self.g[at] = ((values[0] + values[2]) + (values[1] + self.before(self.g, at))).1;
        if !self.h.is_empty() {
            let mut h = self.before(self.h, at);
            for (value, term) in values.iter().zip(terms) {
                h = value.mul_add(h.like(term.hidden_energy), h);
            }
            self.h[at] = h.1;
        }
    }
}
