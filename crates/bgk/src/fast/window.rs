//! The part of the velocity grid that matters.
//!
//! Transport keeps a particle's velocity, and collisions bring it only to where the equilibrium is. So the blocks of a row in
//! which the data and every equilibrium so far are negligible, in all cells, can be left as they are.

use crate::velocity::Velocities;
use imex_schemes::simd::{Lanes, vectors};
use pulp::{Simd, WithSimd};
use std::ops::Range;

/// A value under this share of the largest in its row adds less than a rounding to any moment.
const NEGLIGIBLE: f64 = 1e-18;

/// A range of blocks.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Window {
    pub(super) start: usize,
    pub(super) end: usize,
}

impl Window {
    pub(super) const EMPTY: Self = Self { start: usize::MAX, end: 0 };

    pub(super) fn whole(velocities: &Velocities) -> Self {
        Self { start: 0, end: velocities.padded / velocities.block.0 }
    }

    pub(super) fn union(self, other: Self) -> Self {
        Self { start: self.start.min(other.start), end: self.end.max(other.end) }
    }

    /// The places of a row that it covers, in g and in h. Without h the second range is empty.
    pub(super) fn places(self, velocities: &Velocities) -> Places {
        let (length, padded) = (velocities.block.0, velocities.padded);
        let of_g = self.start.min(self.end) * length..self.end * length;
        let of_h = if velocities.row > padded { padded + of_g.start..padded + of_g.end } else { 0..0 };
        [of_g, of_h]
    }
}

pub(super) type Places = [Range<usize>; 2];

/// The vectors in a range of places.
#[inline(always)]
pub(super) fn in_vectors<S: Simd>(places: &Range<usize>) -> Range<usize> {
    places.start / S::F64_LANES..places.end / S::F64_LANES
}

/// Copies what a window covers of a row.
#[inline(always)]
pub(super) fn copy(places: &Places, from: &[f64], to: &mut [f64]) {
    for part in places.iter().filter(|part| !part.is_empty()) {
        to[part.clone()].copy_from_slice(&from[part.clone()]);
    }
}

/// Widens a window to hold the row y + increment.
pub(super) struct Widen<'a> {
    pub(super) window: Window,
    pub(super) velocities: &'a Velocities,
    pub(super) known: [&'a [f64]; 2],
}

impl WithSimd for Widen<'_> {
    type Output = Window;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Window {
        let Self { mut window, velocities, known: [y, increment] } = self;
        let width = velocities.block.0 / S::F64_LANES;
        for (y, increment) in y.chunks(velocities.padded).zip(increment.chunks(velocities.padded)) {
            let (y, increment) = (vectors::<S>(y), vectors::<S>(increment));
            let mut peak = Lanes::splat(simd, 0.0);
            for (&y, &increment) in y.iter().zip(increment) {
                peak = peak.max((Lanes(simd, y) + Lanes(simd, increment)).abs());
            }
            let least = NEGLIGIBLE * peak.largest();
            for outside in [0..window.start.min(window.end) * width, window.end * width..y.len()] {
                for at in outside {
                    if (Lanes(simd, y[at]) + Lanes(simd, increment[at])).abs().exceeds(least) {
                        window = window.union(Window { start: at / width, end: at / width + 1 });
                    }
                }
            }
        }
        window
    }
}
