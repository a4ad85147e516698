//! Fourier transforms of a square array. Each transposes it once, so a spectrum has its axes in the other order.

use imex_schemes::simd::{array, vectorised};
use num_complex::Complex64;
use rustfft::{Fft, FftDirection};
use std::sync::Arc;

pub(super) struct Square {
    forward: Arc<dyn Fft<f64>>,
    backward: Arc<dyn Fft<f64>>,
}

impl Square {
    pub(super) fn new(side: usize) -> Self {
        let [forward, backward] =
            [FftDirection::Forward, FftDirection::Inverse].map(|way| imex_spectral::plan(side, way));
        Self { forward, backward }
    }

    pub(super) fn scratch(&self) -> Vec<Complex64> {
        vec![Complex64::ZERO; self.forward.get_inplace_scratch_len().max(self.backward.get_inplace_scratch_len())]
    }

    /// Spoils `values`.
    pub(super) fn forward(&self, values: &mut [Complex64], spectrum: &mut [Complex64], scratch: &mut [Complex64]) {
        transform(&*self.forward, values, spectrum, scratch);
    }

    /// Spoils `spectrum`, and does not divide by the number of values.
    pub(super) fn backward(&self, spectrum: &mut [Complex64], values: &mut [Complex64], scratch: &mut [Complex64]) {
        transform(&*self.backward, spectrum, values, scratch);
    }

    /// Half of a backward transform.
    pub(super) fn rows_backward(&self, values: &mut [Complex64], scratch: &mut [Complex64]) {
        self.backward.process_with_scratch(values, scratch);
    }
}

fn transform(rows: &dyn Fft<f64>, from: &mut [Complex64], to: &mut [Complex64], scratch: &mut [Complex64]) {
    rows.process_with_scratch(from, scratch);
    vectorised(
        #[inline(always)]
        || transpose(from, to, rows.len()),
    );
    rows.process_with_scratch(to, scratch);
}

/// Four rows at a time, which fill a cache line in each column. The last four may overlap those before.
#[inline(always)]
fn transpose(from: &[Complex64], to: &mut [Complex64], n: usize) {
    let Some(last) = n.checked_sub(4) else {
        return (0..n * n).for_each(|place| to[place] = from[place % n * n + place / n]);
    };
    for row in (0..n).step_by(4).map(|row| row.min(last)) {
        let [a, b, c, d] = array(|k| &from[(row + k) * n..][..n]);
        for (column, line) in (0..n).zip(to.chunks_exact_mut(n)) {
            line[row..][..4].copy_from_slice(&[a[column], b[column], c[column], d[column]]);
        }
    }
}
