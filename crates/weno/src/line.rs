//! Upwind face values along one line of cells.

use crate::kernel::reconstruct;
use imex_schemes::simd::{Lanes, WIDEST, array, instruction_set, vectors, vectors_mut};
use pulp::{Arch, Simd, WithSimd};

const GHOSTS: usize = 3;

/// The direction in which a quantity travels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wind {
    /// Towards larger x.
    Rightward,
    /// Towards smaller x.
    Leftward,
}

/// The work space to reconstruct one quantity.
#[derive(Clone, Debug)]
pub struct Line {
    cells: usize,
    padded: Vec<f64>,
    faces: Vec<f64>,
    arch: Arch,
    is_periodic: bool,
}

impl Line {
    /// A periodic line of this many cells.
    pub fn new(cells: usize) -> Self {
        Self::with_instructions(cells, instruction_set().1)
    }

    #[doc(hidden)]
    pub fn with_instructions(cells: usize, arch: Arch) -> Self {
        let faces = (cells + 1).next_multiple_of(WIDEST);
        Self { cells, padded: vec![0.0; faces + 2 * GHOSTS], faces: vec![0.0; faces], arch, is_periodic: true }
    }

    /// The same line with outflow at its ends: the cells outside repeat the last one inside.
    #[doc(hidden)]
    pub fn with_outflow(self) -> Self {
        Self { is_periodic: false, ..self }
    }

    /// The cell values, to be filled before [`faces`](Self::faces).
    pub fn cells_mut(&mut self) -> &mut [f64] {
        &mut self.padded[GHOSTS..][..self.cells]
    }

    /// The cell values with `ghosts` ≤ 3 more on each side.
    pub(crate) fn wrapped(&mut self, ghosts: usize) -> &[f64] {
        let n = self.cells;
        for ghost in 0..ghosts {
            let [left, right] = if self.is_periodic { [n - 1 - ghost % n, ghost % n] } else { [0, n - 1] };
            self.padded[GHOSTS - 1 - ghost] = self.padded[GHOSTS + left];
            self.padded[GHOSTS + n + ghost] = self.padded[GHOSTS + right];
        }
        &self.padded[GHOSTS - ghosts..GHOSTS + n + ghosts]
    }

    /// The upwind value at each face. Face i is the left one of cell i. On a periodic line the last repeats the first.
    pub fn faces(&mut self, wind: Wind) -> &[f64] {
        self.wrapped(GHOSTS);
        let offsets = if wind == Wind::Rightward { [0, 1, 2, 3, 4] } else { [5, 4, 3, 2, 1] };
        let stencil = offsets.map(|offset| &self.padded[offset..][..self.faces.len()]);
        self.arch.dispatch(Sweep { stencil, faces: &mut self.faces });
        &self.faces[..=self.cells]
    }
}

struct Sweep<'a> {
    stencil: [&'a [f64]; 5],
    faces: &'a mut [f64],
}

impl WithSimd for Sweep<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let faces = vectors_mut::<S>(self.faces);
        let [a, b, c, d, e] = array(|k| &vectors::<S>(self.stencil[k])[..faces.len()]);
        for (i, face) in faces.iter_mut().enumerate() {
            let stencil =
                [Lanes(simd, a[i]), Lanes(simd, b[i]), Lanes(simd, c[i]), Lanes(simd, d[i]), Lanes(simd, e[i])];
            *face = reconstruct::<S, 1>(&stencil)[0].1;
        }
    }
}
