//! −v·∂f/∂x along one axis, with the velocities of a row as the vector lanes.

use crate::velocity::Velocities;
use imex_schemes::Buffer;
use imex_schemes::simd::{Lanes, WIDEST, vectors, vectors_mut};
use imex_weno::kernel::reconstruct;
use pulp::{Arch, Simd, WithSimd};
use std::ops::Range;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Winds {
    Rightward,
    Leftward,
    Mixed,
}

pub(super) struct Axis {
    /// v/Δx at each place of a row.
    pub(super) speeds: Buffer,
    /// Stretches of whole vectors that share a wind.
    pub(super) runs: Vec<(Range<usize>, Winds)>,
}

impl Axis {
    pub(super) fn new(velocities: &Velocities, axis: usize, width: f64) -> Self {
        let speeds: Vec<f64> = (0..velocities.row).map(|place| velocities.wind(axis, place) / width).collect();
        let mut runs: Vec<(Range<usize>, Winds)> = Vec::new();
        for (i, lanes) in speeds.chunks(WIDEST).enumerate() {
            let winds = match (lanes.iter().any(|&v| v > 0.0), lanes.iter().any(|&v| v < 0.0)) {
                (true, true) => Winds::Mixed,
                (false, true) => Winds::Leftward,
                _ => Winds::Rightward,
            };
            match runs.last_mut() {
                Some((range, last)) if *last == winds => range.end += WIDEST,
                _ => runs.push((i * WIDEST..(i + 1) * WIDEST, winds)),
            }
        }
        if runs.len() > 8 {
            // Choosing lane by lane costs less than starting so many short loops.
            runs = vec![(0..speeds.len(), Winds::Mixed)];
        }
        Self { speeds: Buffer::from(&speeds[..]), runs }
    }

    /// Writes the face in the middle of six rows.
    #[inline(always)]
    pub(super) fn face(&self, arch: Arch, rows: [&[f64]; 6], faces: &mut [f64]) {
        arch.dispatch(Faces { axis: self, rows, faces, rate: None });
    }

    /// Replaces the face behind a cell with the one ahead, in the middle of six rows. Their difference goes into
    /// the rate, which it replaces if this is the first axis.
    #[inline(always)]
    pub(super) fn advance(&self, arch: Arch, rows: [&[f64]; 6], faces: &mut [f64], rate: (&mut [f64], bool)) {
        arch.dispatch(Faces { axis: self, rows, faces, rate: Some(rate) });
    }
}

struct Faces<'a> {
    axis: &'a Axis,
    rows: [&'a [f64]; 6],
    faces: &'a mut [f64],
    rate: Option<(&'a mut [f64], bool)>,
}

impl WithSimd for Faces<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        for run in &self.axis.runs {
            let stretch = Stretch::new(simd, self.axis, run, &self.rows);
            let faces = &mut vectors_mut::<S>(&mut self.faces[run.0.clone()])[..stretch.len()];
            let Some((rate, first)) = &mut self.rate else {
                for (i, face) in faces.iter_mut().enumerate() {
                    *face = stretch.face(i).1;
                }
                continue;
            };
            let rate = &mut vectors_mut::<S>(&mut rate[run.0.clone()])[..stretch.len()];
            for i in 0..stretch.len() {
                let along = stretch.advance(i, &mut faces[i]);
                rate[i] = if *first { along.1 } else { (along + Lanes(simd, rate[i])).1 };
            }
        }
    }
}

/// One run of six neighbouring rows, the upwind row first.
pub(super) struct Stretch<'a, S: Simd> {
    simd: S,
    rows: [&'a [S::f64s]; 6],
    speeds: &'a [S::f64s],
    mixed: bool,
}

impl<'a, S: Simd> Stretch<'a, S> {
    #[inline(always)]
    pub(super) fn new(simd: S, axis: &'a Axis, (range, winds): &(Range<usize>, Winds), rows: &[&'a [f64]; 6]) -> Self {
        let speeds = vectors::<S>(&axis.speeds[range.clone()]);
        let [a, b, c, d, e, f] = *rows;
        let [a, b, c, d, e, f] = if *winds == Winds::Leftward { [f, e, d, c, b, a] } else { *rows };
        let cut = |row: &'a [f64]| &vectors::<S>(&row[range.start..])[..speeds.len()];
        Self { simd, rows: [cut(a), cut(b), cut(c), cut(d), cut(e), cut(f)], speeds, mixed: *winds == Winds::Mixed }
    }

    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.speeds.len()
    }

    /// The upwind value in the middle of the six rows.
    #[inline(always)]
    fn face(&self, i: usize) -> Lanes<S> {
        let at = |k: usize| Lanes(self.simd, self.rows[k][i]);
        let mut stencil = [at(0), at(1), at(2), at(3), at(4)];
        if self.mixed {
            let mirrored = [at(5), stencil[4], stencil[3], stencil[2], stencil[1]];
            for k in 0..5 {
                stencil[k] = Lanes(self.simd, self.speeds[i]).if_positive(stencil[k], mirrored[k]);
            }
        }
        reconstruct(stencil)
    }

    /// −v·∂f/∂x, from the face behind, which becomes the face ahead.
    #[inline(always)]
    pub(super) fn advance(&self, i: usize, face: &mut S::f64s) -> Lanes<S> {
        let (behind, ahead) = (Lanes(self.simd, *face), self.face(i));
        *face = ahead.1;
        (behind - ahead) * Lanes(self.simd, self.speeds[i])
    }
}
