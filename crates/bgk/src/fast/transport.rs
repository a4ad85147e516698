//! −v·∂f/∂x along one axis, with the velocities of a row as the vector lanes.

use crate::velocity::Velocities;
use imex_schemes::Buffer;
use imex_schemes::simd::{Lanes, WIDEST, vectors, vectors_mut};
use imex_weno::kernel::reconstruct;
use pulp::{Arch, Simd, WithSimd};
use std::ops::Range;

#[derive(Clone, Copy, PartialEq)]
enum Winds {
    Rightward,
    Leftward,
    Mixed,
}

pub(super) struct Axis {
    /// v/Δx at each place of a row.
    speeds: Buffer,
    /// Stretches of whole vectors that share a wind.
    runs: Vec<(Range<usize>, Winds)>,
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
    fn with_simd<S: Simd>(self, simd: S) {
        let stencil = Stencil::new(simd, self.axis, self.rows);
        let faces = &mut vectors_mut::<S>(self.faces)[..stencil.len()];
        let Some((rate, first)) = self.rate else {
            for (i, face) in faces.iter_mut().enumerate() {
                *face = stencil.face(i, Winds::Mixed).1;
            }
            return;
        };
        let rate = &mut vectors_mut::<S>(rate)[..stencil.len()];
        stencil.advance(
            faces,
            #[inline(always)]
            |i, along| rate[i] = if first { along.1 } else { (along + Lanes(simd, rate[i])).1 },
        );
    }
}

/// Six neighbouring rows, from two cells behind a cell to three ahead.
pub(super) struct Stencil<'a, S: Simd> {
    simd: S,
    rows: [&'a [S::f64s]; 6],
    speeds: &'a [S::f64s],
    runs: &'a [(Range<usize>, Winds)],
}

impl<'a, S: Simd> Stencil<'a, S> {
    #[inline(always)]
    pub(super) fn new(simd: S, axis: &'a Axis, [a, b, c, d, e, f]: [&'a [f64]; 6]) -> Self {
        let speeds = vectors::<S>(&axis.speeds);
        let cut = |row: &'a [f64]| &vectors::<S>(row)[..speeds.len()];
        Self { simd, rows: [cut(a), cut(b), cut(c), cut(d), cut(e), cut(f)], speeds, runs: &axis.runs }
    }

    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.speeds.len()
    }

    /// The value in the cell itself.
    #[inline(always)]
    pub(super) fn centre(&self, i: usize) -> Lanes<S> {
        Lanes(self.simd, self.rows[2][i])
    }

    /// The upwind value in the middle of the six rows.
    #[inline(always)]
    fn face(&self, i: usize, winds: Winds) -> Lanes<S> {
        let mut upwind = [self.centre(i); 5];
        for (k, value) in upwind.iter_mut().enumerate() {
            let (forward, backward) = (Lanes(self.simd, self.rows[k][i]), Lanes(self.simd, self.rows[5 - k][i]));
            *value = match winds {
                Winds::Rightward => forward,
                Winds::Leftward => backward,
                Winds::Mixed => Lanes(self.simd, self.speeds[i]).if_positive(forward, backward),
            };
        }
        reconstruct(upwind)
    }

    /// Passes on −v·∂f/∂x for each vector. `faces` come in as those behind the cell, and leave as those ahead.
    #[inline(always)]
    pub(super) fn advance(&self, faces: &mut [S::f64s], mut take: impl FnMut(usize, Lanes<S>)) {
        for (range, winds) in self.runs {
            let range = range.start / S::F64_LANES..(range.end / S::F64_LANES).min(self.len());
            // Each wind gets a loop of its own.
            match winds {
                Winds::Rightward => self.run(range, Winds::Rightward, faces, &mut take),
                Winds::Leftward => self.run(range, Winds::Leftward, faces, &mut take),
                Winds::Mixed => self.run(range, Winds::Mixed, faces, &mut take),
            }
        }
    }

    #[inline(always)]
    fn run(&self, range: Range<usize>, winds: Winds, faces: &mut [S::f64s], take: &mut impl FnMut(usize, Lanes<S>)) {
        for i in range {
            let (behind, ahead) = (Lanes(self.simd, faces[i]), self.face(i, winds));
            faces[i] = ahead.1;
            take(i, (behind - ahead) * Lanes(self.simd, self.speeds[i]));
        }
    }
}
