//! The nine Maxwellians of a cell in a plane.
//!
//! Each is a product of one factor for each axis of velocity. So a value of their sum takes one multiply-add for each node,
//! where the [recurrence](super::gaussian) takes three operations.

use super::gaussian::{Equilibria, row_of};
use super::terms::{self, Terms};
use crate::velocity::{TINY, Velocities};
use imex_schemes::simd::{Aligned, Lanes, WIDEST, array, prefetch};
use pulp::{Simd, WithSimd};
use std::f64::consts::LOG2_E;
use std::ops::Range;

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

/// For each axis and node, the factor at each point of the axis. The first axis has the amplitude.
type Factors = [[[f64; MOST_POINTS]; NODES]; 2];

/// Writes the equilibria, or z.
pub(super) struct Separable<'a>(pub(super) Equilibria<'a>);

impl WithSimd for Separable<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Equilibria { terms, velocities, window, first, cells, rows, stride, known, .. } = self.0;
        let (factors, row) = (&mut Aligned([[[0.0; MOST_POINTS]; NODES]; 2]).0, velocities.row);
        let [of_g, _] = window.places(velocities);
        for (k, values) in rows.chunks_mut(stride).take(cells).enumerate() {
            let (cell, values) = (Cell { simd, numbers: terms.of(first + k), velocities }, &mut values[..row]);
            cell.find(factors);
            // With no known part, nothing is kept of it, and any row will do.
            let (known, kept) = match known {
                Some(known) => (row_of(known, k, row), terms.kept(first + k)),
                None => ([&velocities.weights[0][..]; 2], 0.0),
            };
            cell.write(factors, of_g.clone(), known, kept, values);
        }
    }
}

struct Cell<'a, S: Simd> {
    simd: S,
    numbers: &'a [f64],
    velocities: &'a Velocities,
}

impl<S: Simd> Cell<'_, S> {
    #[inline(always)]
    fn number(&self, node: usize, place: usize) -> f64 {
        self.numbers[(terms::HEAD + node * terms::per_node(2, false) + place) * WIDEST]
    }

    /// Where the vectors of a line start. The last overlaps the one before.
    #[inline(always)]
    fn starts(&self) -> impl Iterator<Item = usize> {
        let n = self.velocities.line.len();
        // This spares the loops most of their bounds checks.
        assert!((WIDEST..=MOST_POINTS).contains(&n));
        (0..n).step_by(S::F64_LANES).map(move |start| start.min(n - S::F64_LANES))
    }

    #[inline(always)]
    fn find(&self, factors: &mut Factors) {
        for (axis, factors) in factors.iter_mut().enumerate() {
            for (first, factors) in (0..).step_by(AT_ONCE).zip(factors.as_chunks_mut::<AT_ONCE>().0) {
                let means: [_; AT_ONCE] = array(|k| self.number(first + k, terms::MEAN + axis));
                let scales: [_; AT_ONCE] = array(|k| -0.5 * LOG2_E * self.number(first + k, terms::precision(2, 0, 0)));
                let amplitudes: [_; AT_ONCE] =
                    array(|k| if axis == 0 { self.number(first + k, terms::AMPLITUDE) } else { 1.0 });
                for start in self.starts() {
                    let mut exponents = [Lanes::load(self.simd, &self.velocities.line[start..]); AT_ONCE];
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
    }

    /// Writes z to these places of g, and likewise to h, and fetches the next cell's `known` rows into the cache.
    #[inline(always)]
    fn write(&self, [outer, inner]: &Factors, of_g: Range<usize>, known: [&[f64]; 2], kept: f64, row: &mut [f64]) {
        let (&Self { simd, velocities, .. }, length) = (self, row.len());
        let (n, tiny) = (velocities.line.len(), Lanes::splat(simd, TINY));
        let (lines, kept) = (of_g.start / n..of_g.end.min(velocities.used) / n, tiny.like(kept));
        for part in (0..length).step_by(velocities.padded) {
            row[part + lines.end * n..part + of_g.end].fill(TINY);
            let scales: [_; NODES] =
                array(|node| if part == 0 { 1.0 } else { self.number(node, terms::HIDDEN_ENERGY) });
            for line in lines.clone() {
                let (first, mut weights) = (part + line * n, [tiny; NODES]);
                for (node, weight) in weights.iter_mut().enumerate() {
                    *weight = tiny.like(outer[node][line]) * scales[node];
                }
                let (values, y, increment) = (&mut row[first..][..n], &known[0][first..][..n], &known[1][first..][..n]);
                for start in self.starts() {
                    let mut sums = [tiny; 2];
                    for (node, (weight, inner)) in weights.iter().zip(inner).enumerate() {
                        sums[node % 2] = weight.mul_add(Lanes::load(simd, &inner[start..]), sums[node % 2]);
                    }
                    let (sum, known) =
                        (sums[0] + sums[1], Lanes::load(simd, &y[start..]) + Lanes::load(simd, &increment[start..]));
                    (known - sum).mul_add(kept, sum).store(&mut values[start..]);
                    prefetch(y, start + length);
                    prefetch(increment, start + length);
                }
            }
        }
    }
}
