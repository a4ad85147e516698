//! −v·∂f/∂x along one axis, in a few consecutive cells. The velocities of a row are the lanes.

use super::planes::BAND;
use super::window::{Places, in_vectors};
use crate::velocity::Velocities;
use imex_schemes::Buffer;
use imex_schemes::simd::{Lanes, WIDEST, array, prefetch, vectors, vectors_mut, within};
use imex_weno::kernel::reconstruct;
use pulp::{Simd, WithSimd};

/// The rows of z that the faces of [`BAND`] cells depend on, from three cells before the first.
pub(super) type Rows<'a> = [&'a [f64]; BAND + 6];

#[derive(Clone, Copy, PartialEq)]
enum Winds {
    Rightward,
    Leftward,
    Mixed,
}

pub(super) struct Axis {
    /// v/Δx at each place of a row.
    speeds: Buffer,
    /// Those in each vector of a row.
    winds: Vec<Winds>,
}

impl Axis {
    pub(super) fn new(velocities: &Velocities, axis: usize, width: f64, lanes: usize) -> Self {
        let speeds: Vec<f64> = (0..velocities.row).map(|place| velocities.wind(axis, place) / width).collect();
        let winds = |speeds: &[f64]| match (speeds.iter().any(|&v| v > 0.0), speeds.iter().any(|&v| v < 0.0)) {
            (true, true) => Winds::Mixed,
            (false, true) => Winds::Leftward,
            _ => Winds::Rightward,
        };
        Self { speeds: Buffer::from(&speeds[..]), winds: speeds.chunks(lanes).map(winds).collect() }
    }
}

/// The upwind values at the faces ahead of `N` cells, at one vector of the rows.
#[inline(always)]
fn faces<S: Simd, const N: usize>(z: &[&[S::f64s]], at: usize, speed: Lanes<S>, winds: Winds) -> [Lanes<S>; N] {
    // Each wind gets code of its own.
    match winds {
        Winds::Rightward => faces_in(z, at, speed, Winds::Rightward),
        Winds::Leftward => faces_in(z, at, speed, Winds::Leftward),
        Winds::Mixed => faces_in(z, at, speed, Winds::Mixed),
    }
}

#[inline(always)]
fn faces_in<S: Simd, const N: usize>(z: &[&[S::f64s]], at: usize, speed: Lanes<S>, winds: Winds) -> [Lanes<S>; N] {
    let mut upwind = [speed; BAND + 4];
    for (k, value) in upwind[..N + 4].iter_mut().enumerate() {
        *value = along(speed, winds, Lanes(speed.0, z[k][at]), Lanes(speed.0, z[N + 4 - k][at]));
    }
    let found = reconstruct::<S, N>(&upwind);
    let mut faces = found;
    for (k, face) in faces.iter_mut().enumerate() {
        *face = along(speed, winds, found[k], found[N - 1 - k]);
    }
    faces
}

#[inline(always)]
fn along<S: Simd>(speed: Lanes<S>, winds: Winds, rightward: Lanes<S>, leftward: Lanes<S>) -> Lanes<S> {
    match winds {
        Winds::Rightward => rightward,
        Winds::Leftward => leftward,
        Winds::Mixed => speed.if_positive(rightward, leftward),
    }
}

/// Writes the face in the middle of the first six rows.
pub(super) struct Face<'a> {
    pub(super) axis: &'a Axis,
    pub(super) places: &'a Places,
    pub(super) z: &'a [&'a [f64]],
    pub(super) out: &'a mut [f64],
}

impl WithSimd for Face<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let speeds = vectors::<S>(&self.axis.speeds);
        let z: [_; 6] = array(|k| &vectors::<S>(self.z[k])[..speeds.len()]);
        let out = &mut vectors_mut::<S>(self.out)[..speeds.len()];
        for part in self.places {
            for at in in_vectors::<S>(part) {
                out[at] = faces::<S, 1>(&z, at, Lanes(simd, speeds[at]), self.axis.winds[at])[0].1;
            }
        }
    }
}

/// Writes the transport along one axis in `N` cells, or adds it to that along the other axes.
pub(super) struct Segment<'a, const N: usize> {
    pub(super) axis: &'a Axis,
    pub(super) places: &'a Places,
    /// From two cells before the first to three after the last.
    pub(super) z: &'a [&'a [f64]],
    /// Comes in as the face behind the cells, and leaves as the one ahead.
    pub(super) face: &'a mut [f64],
    /// From the first cell's row on. The next cell's is `stride` further.
    pub(super) rates: &'a mut [f64],
    pub(super) stride: usize,
    pub(super) adds: bool,
    /// The first `N` rows of each of these are fetched into the cache, behind the arithmetic.
    pub(super) upcoming: &'a [&'a [f64]],
}

impl<const N: usize> WithSimd for Segment<'_, N> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let speeds = vectors::<S>(&self.axis.speeds);
        let (n, mut rest) = (speeds.len(), self.rates);
        let mut rates: [&mut [S::f64s]; N] = std::array::from_fn(|_| Default::default());
        for rates in &mut rates {
            let (row, later) = rest.split_at_mut(self.stride.min(rest.len()));
            (*rates, rest) = (&mut vectors_mut::<S>(row)[..n], later);
        }
        let z: [_; BAND + 5] = array(|k| &vectors::<S>(self.z[k.min(N + 4)])[..n]);
        let face = &mut vectors_mut::<S>(self.face)[..n];
        let winds = &self.axis.winds[..n];
        for part in self.places {
            for at in in_vectors::<S>(part) {
                let at = within(at, n);
                if !self.upcoming.is_empty() && (at * S::F64_LANES).is_multiple_of(WIDEST) {
                    for rows in self.upcoming {
                        (0..N).for_each(|k| prefetch(rows, (k * n + at) * S::F64_LANES));
                    }
                }
                let speed = Lanes(simd, speeds[at]);
                let (mut found, mut behind) = (faces::<S, N>(&z, at, speed, winds[at]), Lanes(simd, face[at]));
                for rate in &mut found {
                    (*rate, behind) = ((behind - *rate) * speed, *rate);
                }
                face[at] = behind.1;
                if self.adds {
                    for (rate, row) in found.iter_mut().zip(&rates) {
                        *rate = *rate + Lanes(simd, row[at]);
                    }
                }
                for (rate, row) in found.iter().zip(&mut rates) {
                    row[at] = rate.1;
                }
            }
        }
    }
}
