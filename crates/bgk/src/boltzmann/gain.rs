//! The gain term by FFTs.

use super::square::Square;
use crate::Gas;
use imex_schemes::Buffer;
use imex_schemes::simd::{largest, vectorised};
use num_complex::Complex64;
use std::f64::consts::PI;

/// R over the half-width L of the grid. A shorter line misses collisions, and a longer one meets the periodic copies of f.
/// For a Maxwellian the two errors balance between 2/(1 + √2) and the usual 4/(3 + √2).
const CUT: f64 = 0.87;

/// The gain term on one velocity grid.
pub struct Gain {
    pub(super) points: usize,
    /// For each direction, the factors of the modes, with the last axis of velocity slowest. Each direction at an odd place
    /// is perpendicular to the one before it.
    pub(super) filters: Vec<Buffer>,
    square: Square,
}

/// What one thread needs to evaluate it.
pub struct Transforms {
    /// Each holds a complex number for each velocity.
    arrays: [Buffer; 4],
    scratch: Vec<Complex64>,
}

impl Transforms {
    /// Room for this gain term.
    pub fn new(gain: &Gain) -> Self {
        Self { arrays: std::array::from_fn(|_| Buffer::zeros(2 * gain.points.pow(2))), scratch: gain.square.scratch() }
    }
}

impl Gain {
    /// On the gas's velocity grid, with its number of angles.
    pub fn new(gas: &Gas) -> Self {
        let (n, radius, pairs) = (gas.velocity_points, CUT * gas.max_velocity, gas.angles.div_ceil(2).max(1));
        let wavenumber =
            |mode: usize| PI / gas.max_velocity * (mode as f64 - if 2 * mode > n { n as f64 } else { 0.0 });
        let filter = |index: usize| {
            let (sine, cosine) =
                (PI / 2.0 * (((index / 2) as f64 + 0.5) / pairs as f64 + (index % 2) as f64)).sin_cos();
            let factor = |place: usize| match (place % n, place / n) {
                // The shortest wave has no direction of its own.
                (first, second) if 2 * first == n || 2 * second == n => 0.0,
                (first, second) => match radius * (wavenumber(first) * cosine + wavenumber(second) * sine) {
                    0.0 => 2.0 * radius,
                    phase => 2.0 * radius * phase.sin() / phase,
                },
            };
            Buffer::from(&Vec::from_iter((0..n * n).map(|place| factor(place) / (n * n) as f64))[..])
        };
        Self { points: n, filters: (0..2 * pairs).map(filter).collect(), square: Square::new(n) }
    }

    /// The doubles that it holds for a gas, with the room that this many threads need.
    pub(crate) fn doubles(gas: &Gas, threads: usize) -> f64 {
        (gas.angles + 8 * threads) as f64 * (gas.velocity_points as f64).powi(2)
    }

    /// Writes of_gain·(Q⁺(f) − Q⁺(m)) + of_difference·(f − m).
    ///
    /// Q⁺ is a quadratic form, so the difference is the bilinear form of f − m and f + m. It keeps its digits near
    /// equilibrium, and the two real functions pass through the transforms as the parts of one complex one.
    pub fn excess(
        &self,
        f: &[f64],
        m: &[f64],
        work: &mut Transforms,
        [of_gain, of_difference]: [f64; 2],
        out: &mut [f64],
    ) {
        let (used, Transforms { arrays, scratch }) = (self.points.pow(2), work);
        let [spectrum, spare, along, across] =
            arrays.each_mut().map(|array| bytemuck::cast_slice_mut::<_, Complex64>(array));
        let (f, m, (out, padding)) = (&f[..used], &m[..used], out.split_at_mut(used));
        padding.fill(0.0);
        vectorised(
            #[inline(always)]
            || out.iter_mut().zip(f.iter().zip(m)).for_each(|(out, (f, m))| *out = f - m),
        );
        // The two parts are made equally large, or the rounding of one would swamp the other.
        let scale = largest(f) / largest(out);
        if !scale.is_finite() {
            return;
        }
        vectorised(
            #[inline(always)]
            || {
                for ((packed, out), (f, m)) in spare.iter_mut().zip(&mut *out).zip(f.iter().zip(m)) {
                    (*packed, *out) = (Complex64::new(scale * *out, f + m), of_difference * *out);
                }
            },
        );
        self.square.forward(spare, spectrum, scratch);
        let weight = of_gain / (scale * self.filters.len() as f64);
        for pair in self.filters.chunks(2) {
            for (filter, result) in pair.iter().zip([&mut *along, &mut *across]) {
                vectorised(
                    #[inline(always)]
                    || {
                        spare
                            .iter_mut()
                            .zip(spectrum.iter().zip(&filter[..]))
                            .for_each(|(to, (mode, factor))| *to = mode * factor)
                    },
                );
                self.square.backward(spare, result, scratch);
            }
            vectorised(
                #[inline(always)]
                || {
                    for (out, (a, b)) in out.iter_mut().zip(along.iter().zip(&*across)) {
                        *out += weight * (a.re * b.im + a.im * b.re);
                    }
                },
            );
        }
    }

    /// Only the FFTs of one [`excess`](Self::excess), on zeros: what a benchmark compares it with.
    pub fn transforms_alone(&self, work: &mut Transforms) {
        let values = bytemuck::cast_slice_mut(&mut work.arrays[0]);
        (0..2 * (self.filters.len() + 1)).for_each(|_| self.square.rows_backward(values, &mut work.scratch));
    }
}
