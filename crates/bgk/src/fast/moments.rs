//! Taking the moments of rows, and correcting them.

use super::window::{Places, in_vectors};
use crate::conserve::factors;
use crate::velocity::MOST_MOMENTS;
use imex_schemes::Buffer;
use imex_schemes::simd::{Lanes, array, vectors, vectors_mut, within};
use pulp::{Simd, WithSimd};

/// The moments of y + increment in consecutive cells, two at a time.
pub(super) struct Moments<'a> {
    pub(super) y: &'a [f64],
    /// As many rows as `y`, or one for all.
    pub(super) increments: &'a [f64],
    pub(super) weights: &'a [Buffer],
    /// How many of the first moments `out` has already.
    pub(super) taken: usize,
    pub(super) places: &'a Places,
    pub(super) out: &'a mut [f64],
}

impl WithSimd for Moments<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        match self.weights.len() - self.taken {
            1 => self.in_passes::<S, 1>(simd),
            2 | 3 | 6 => self.in_passes::<S, 3>(simd),
            4 | 7 | 11 => self.in_passes::<S, 4>(simd),
            _ => self.in_passes::<S, 5>(simd),
        }
    }
}

impl Moments<'_> {
    /// Takes `K` moments in each pass over a row. The last pass may overlap the one before.
    #[inline(always)]
    fn in_passes<S: Simd, const K: usize>(self, simd: S) {
        let (count, n) = (self.weights.len(), self.weights[0].len() / S::F64_LANES);
        let (y, increments) = (vectors::<S>(self.y), vectors::<S>(self.increments));
        let (cells, stride) = (self.out.len() / count, if increments.len() > n { n } else { 0 });
        for cell in (0..cells).step_by(2) {
            let pair = [cell, (cell + 1).min(cells - 1)];
            let y: [_; 2] = array(|k| &y[pair[k] * n..][..n]);
            let increments: [_; 2] = array(|k| &increments[pair[k] * stride..][..n]);
            for first in (self.taken..count).step_by(K).map(|first| first.min(count - K)) {
                let weights: [_; K] = array(|k| &vectors::<S>(&self.weights[first + k])[..n]);
                let mut sums = [[Lanes::splat(simd, 0.0); K]; 2];
                for part in &self.places[..1 + usize::from(!self.places[1].is_empty())] {
                    for i in in_vectors::<S>(part) {
                        let i = within(i, n);
                        for (sums, (y, increment)) in sums.iter_mut().zip(y.iter().zip(&increments)) {
                            let known = Lanes(simd, y[i]) + Lanes(simd, increment[i]);
                            for (sum, weights) in sums.iter_mut().zip(weights) {
                                *sum = known.mul_add(Lanes(simd, weights[i]), *sum);
                            }
                        }
                    }
                }
                for (cell, sums) in pair.into_iter().zip(sums) {
                    for (out, sum) in self.out[cell * count + first..][..K].iter_mut().zip(sums) {
                        *out = sum.sum();
                    }
                }
            }
        }
    }
}

/// [`match_moments`](crate::conserve::match_moments), within a window.
pub(super) struct MatchMoments<'a> {
    /// One for each entry of the `target`.
    pub(super) weights: &'a [Buffer],
    pub(super) places: &'a Places,
    pub(super) row: &'a mut [f64],
    pub(super) shape: Option<&'a [f64]>,
    pub(super) target: &'a [f64],
}

impl WithSimd for MatchMoments<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        match self.weights.len() {
            3 => self.run::<S, 3>(simd),
            4 => self.run::<S, 4>(simd),
            5 => self.run::<S, 5>(simd),
            7 => self.run::<S, 7>(simd),
            9 => self.run::<S, 9>(simd),
            11 => self.run::<S, 11>(simd),
            _ => self.run::<S, MOST_MOMENTS>(simd),
        }
    }
}

impl MatchMoments<'_> {
    #[inline(always)]
    fn run<S: Simd, const K: usize>(self, simd: S) {
        let (row, zero) = (vectors_mut::<S>(self.row), Lanes::splat(simd, 0.0));
        let n = row.len();
        let weights: [_; K] = array(|k| &vectors::<S>(&self.weights[k])[..n]);
        let shape = self.shape.map(|shape| &vectors::<S>(shape)[..n]);
        let (mut products, mut moments) = ([[zero; K]; K], [zero; K]);
        for part in self.places {
            for i in in_vectors::<S>(part) {
                let i = within(i, n);
                let shape = Lanes(simd, shape.map_or(row[i], |shape| shape[i])).abs();
                for k in 0..K {
                    let weight = Lanes(simd, weights[k][i]);
                    moments[k] = weight.mul_add(Lanes(simd, row[i]), moments[k]);
                    for l in 0..K {
                        if l >= k {
                            products[k][l] = (weight * shape).mul_add(Lanes(simd, weights[l][i]), products[k][l]);
                        }
                    }
                }
            }
        }
        let (mut matrix, mut missing) = ([[0.0; K]; K], [0.0; K]);
        for k in 0..K {
            for l in 0..K {
                matrix[k][l] = if l >= k { products[k][l].sum() } else { 0.0 };
            }
            missing[k] = self.target[k] - moments[k].sum();
        }
        let factors = factors(matrix, missing);
        for part in self.places {
            for i in in_vectors::<S>(part) {
                let (i, mut polynomial) = (within(i, n), zero);
                for k in 0..K {
                    polynomial = Lanes(simd, weights[k][i]).mul_add(zero.like(factors[k]), polynomial);
                }
                let shape = Lanes(simd, shape.map_or(row[i], |shape| shape[i])).abs();
                row[i] = shape.mul_add(polynomial, Lanes(simd, row[i])).1;
            }
        }
    }
}
