//! The nine Maxwellians of a cell in a plane.
//!
//! Each is a product of one factor for each axis of velocity. So a value of their sum takes one multiply-add for each node,
//! where the [recurrence](super::gaussian) takes three operations.

use super::terms::{self, Terms};
use super::window::Places;
use crate::velocity::{TINY, Velocities};
use imex_schemes::simd::{Aligned, Lanes, WIDEST, array, prefetch};
use pulp::{Simd, WithSimd};
use std::f64::consts::LOG2_E;

const NODES: usize = 9;
/// The exponentials of this many nodes are taken in step.
const AT_ONCE: usize = 3;
/// The most points along an axis.
const MOST_POINTS: usize = 64;
/// No factor is taken smaller than 2 to this power, so that no product is subnormal.
const LEAST_EXPONENT: f64 = -290.0;

/// Whether the cells have such Maxwellians, the grid's lines hold a whole vector, and their factors fit the tables.
#[inline(always)]
pub(super) fn suits(terms: &Terms, velocities: &Velocities) -> bool {
    terms.layout.nodes == NODES && terms.layout.is_isotropic && (WIDEST..=MOST_POINTS).contains(&velocities.line.len())
}

/// Writes the equilibrium of a cell.
pub(super) struct Separable<'a> {
    pub(super) terms: &'a Terms,
    pub(super) velocities: &'a Velocities,
    pub(super) places: &'a Places,
    pub(super) cell: usize,
    /// Rows that are fetched into the cache meanwhile.
    pub(super) upcoming: [&'a [f64]; 2],
    pub(super) row: &'a mut [f64],
}

impl WithSimd for Separable<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { terms, velocities, places: [of_g, _], cell, upcoming, row } = self;
        let (numbers, n, tiny) = (terms.of(cell), velocities.line.len(), Lanes::splat(simd, TINY));
        let number = |node: usize, place: usize| numbers[terms.layout.node(node) + place * WIDEST];
        // The last vector of a line overlaps the one before.
        let starts = (0..n).step_by(S::F64_LANES).map(|start| start.min(n - S::F64_LANES));
        let factors = &mut Aligned([[[0.0; MOST_POINTS]; NODES]; 2]).0;
        for (axis, factors) in factors.iter_mut().enumerate() {
            for (first, factors) in (0..).step_by(AT_ONCE).zip(factors.as_chunks_mut::<AT_ONCE>().0) {
                let means: [_; AT_ONCE] = array(|k| number(first + k, terms::MEAN + axis));
                let scales: [_; AT_ONCE] = array(|k| -0.5 * LOG2_E * number(first + k, terms::precision(2, 0, 0)));
                let amplitudes: [_; AT_ONCE] =
                    array(|k| if axis == 0 { number(first + k, terms::AMPLITUDE) } else { 1.0 });
                for start in starts.clone() {
                    let mut exponents = [Lanes::load(simd, &velocities.line[start..]); AT_ONCE];
                    for ((v, mean), scale) in exponents.iter_mut().zip(means).zip(scales) {
                        *v = ((*v - mean) * (*v - mean) * scale).max(v.like(LEAST_EXPONENT));
                    }
                    for ((factors, value), amplitude) in
                        factors.iter_mut().zip(Lanes::exp2_of_each(exponents)).zip(amplitudes)
                    {
                        (value * amplitude).store(&mut factors[start..]);
                    }
                }
            }
        }
        let lines = of_g.start / n..(of_g.end.min(velocities.used) / n).min(MOST_POINTS);
        for (part, values) in row.chunks_mut(velocities.padded).enumerate() {
            values[lines.end * n..of_g.end].fill(TINY);
            let mut fetched = part * velocities.padded + of_g.start;
            for start in starts.clone() {
                let mut inner = [tiny; NODES];
                for (node, inner) in inner.iter_mut().enumerate() {
                    let scale = if part == 0 { 1.0 } else { number(node, terms::HIDDEN_ENERGY) };
                    *inner = Lanes::load(simd, &factors[1][node][start..]) * scale;
                }
                for line in lines.clone() {
                    let mut sums = [tiny; 3];
                    for (node, inner) in inner.iter().enumerate() {
                        sums[node % 3] = inner.mul_add(tiny.like(factors[0][node][line]), sums[node % 3]);
                    }
                    (sums[0] + sums[1] + sums[2]).store(&mut values[line * n + start..]);
                    upcoming.iter().for_each(|row| prefetch(row, fetched));
                    fetched += S::F64_LANES;
                }
            }
        }
    }
}
