//! The Fourier modes of a real function in a periodic box of one or two axes, and the way to its values and back.

use num_complex::Complex64;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};
use rustfft::{Fft, FftPlanner};
use std::cell::RefCell;
use std::f64::consts::TAU;
use std::sync::Arc;

thread_local!(static PLANNERS: RefCell<(RealFftPlanner<f64>, FftPlanner<f64>)> =
    RefCell::new((RealFftPlanner::new(), FftPlanner::new())));

/// One axis of a box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Period {
    /// Its two ends.
    pub ends: [f64; 2],
    /// The highest mode.
    pub modes: usize,
}

/// The modes of a box. A real function needs only those that are not negative along the last axis.
///
/// A *spectrum* holds the real parts of their amplitudes, and then the imaginary parts. The first axis runs fastest,
/// from 0 up and then through the negative modes. The phases are those at the lower corner.
#[derive(Clone, Debug, PartialEq)]
pub struct Lattice {
    /// One or two.
    pub axes: Vec<Period>,
}

impl Lattice {
    /// The modes along the first of two axes, and along the last.
    fn shape(&self) -> [usize; 2] {
        let outer = if self.axes.len() > 1 { 2 * self.axes[0].modes + 1 } else { 1 };
        [outer, self.axes[self.axes.len() - 1].modes + 1]
    }

    /// The number of amplitudes, which is half the length of a spectrum.
    pub fn count(&self) -> usize {
        self.shape().iter().product()
    }

    /// The length or the area of the box.
    pub fn volume(&self) -> f64 {
        self.axes.iter().map(|axis| axis.ends[1] - axis.ends[0]).product()
    }

    /// The wavenumbers of a mode along x and y.
    pub fn wavenumbers(&self, index: usize) -> [f64; 2] {
        let outer = self.shape()[0];
        let of = |axis: &Period, mode: f64| TAU * mode / (axis.ends[1] - axis.ends[0]);
        let (slot, last) = (index % outer, of(&self.axes[self.axes.len() - 1], (index / outer) as f64));
        let signed = if 2 * slot < outer { slot as f64 } else { slot as f64 - outer as f64 };
        if self.axes.len() > 1 { [of(&self.axes[0], signed), last] } else { [last, 0.0] }
    }

    /// The grid with one point for each real degree of freedom.
    pub fn coarse_grid(&self) -> Vec<usize> {
        self.axes.iter().map(|axis| 2 * axis.modes + 1).collect()
    }

    /// A grid on which products up to cubic ones do not alias onto the modes.
    pub fn fine_grid(&self) -> Vec<usize> {
        // A power of two times 1, 3 or 9 transforms fast. A real transform wants an even size.
        let fast = |least: usize| [2, 6, 18].map(|base| base * least.div_ceil(base).next_power_of_two());
        self.axes.iter().map(|axis| fast(4 * axis.modes + 1).into_iter().fold(usize::MAX, usize::min)).collect()
    }

    /// For each axis, the coordinate of every point of a grid. The last axis runs fastest.
    pub fn coordinates(&self, grid: &[usize]) -> Vec<Vec<f64>> {
        let along = |(axis, Period { ends: [low, high], .. }): (usize, &Period)| {
            let (count, stride) = (grid[axis], grid[axis + 1..].iter().product::<usize>());
            let at = |point: usize| low + (high - low) * (point / stride % count) as f64 / count as f64;
            (0..grid.iter().product()).map(at).collect()
        };
        self.axes.iter().enumerate().map(along).collect()
    }
}

/// Between spectra and the values on one grid. It allocates nothing.
pub struct Transform {
    /// As [`Lattice::shape`].
    shape: [usize; 2],
    /// The points along the first of two axes.
    rows: usize,
    forward: Arc<dyn RealToComplex<f64>>,
    inverse: Arc<dyn ComplexToReal<f64>>,
    /// Forward and inverse along the first of two axes.
    across: Option<[Arc<dyn Fft<f64>>; 2]>,
    /// For each mode of the last axis, its amplitude in each row.
    columns: Vec<Complex64>,
    line: Vec<Complex64>,
    scratch: Vec<Complex64>,
}

impl Transform {
    /// The grid must have more than 2·modes points along each axis.
    pub fn new(lattice: &Lattice, grid: &[usize]) -> Self {
        let (rows, length) = (if grid.len() > 1 { grid[0] } else { 1 }, grid[grid.len() - 1]);
        PLANNERS.with_borrow_mut(|(real, complex)| {
            let (forward, inverse) = (real.plan_fft_forward(length), real.plan_fft_inverse(length));
            let across = (rows > 1).then(|| [complex.plan_fft_forward(rows), complex.plan_fft_inverse(rows)]);
            let scratch = across.iter().flatten().map(|plan| plan.get_inplace_scratch_len());
            let scratch = scratch.fold(forward.get_scratch_len().max(inverse.get_scratch_len()), usize::max);
            let zeros = |count: usize| vec![Complex64::ZERO; count];
            let (shape, line) = (lattice.shape(), zeros(length / 2 + 1));
            Self {
                shape,
                rows,
                forward,
                inverse,
                across,
                columns: zeros(rows * shape[1]),
                line,
                scratch: zeros(scratch),
            }
        })
    }

    /// The number of points of the grid.
    pub fn points(&self) -> usize {
        self.rows * self.forward.len()
    }

    /// Where the amplitude in a slot of the first axis stands in its transform.
    fn row_of(&self, slot: usize) -> usize {
        if 2 * slot < self.shape[0] { slot } else { slot + self.rows - self.shape[0] }
    }

    /// The values of the function with this spectrum.
    pub fn to_values(&mut self, spectrum: &[f64], values: &mut [f64]) {
        let ([outer, inner], (real, imaginary)) = (self.shape, spectrum.split_at(spectrum.len() / 2));
        let amplitudes = real.iter().zip(imaginary).map(|(&re, &im)| Complex64::new(re, im));
        if let Some([_, inverse]) = &self.across {
            self.columns.fill(Complex64::ZERO);
            for (index, amplitude) in amplitudes.clone().enumerate() {
                let row = self.row_of(index % outer);
                self.columns[index / outer * self.rows + row] = amplitude;
            }
            inverse.process_with_scratch(&mut self.columns, &mut self.scratch);
        }
        for (row, values) in values.chunks_exact_mut(self.inverse.len()).enumerate() {
            if self.across.is_some() {
                let column = self.columns[row..].iter().step_by(self.rows);
                self.line.iter_mut().zip(column).for_each(|(to, from)| *to = *from);
            } else {
                self.line.iter_mut().zip(amplitudes.clone()).for_each(|(to, from)| *to = from);
            }
            self.line[inner..].fill(Complex64::ZERO);
            self.line[0].im = 0.0;
            self.inverse
                .process_with_scratch(&mut self.line, values, &mut self.scratch)
                .expect("the sizes are planned");
        }
    }

    /// The spectrum of the function with these values, which are overwritten.
    pub fn to_spectrum(&mut self, values: &mut [f64], spectrum: &mut [f64]) {
        let ([outer, inner], scale) = (self.shape, 1.0 / self.points() as f64);
        let (real, imaginary) = spectrum.split_at_mut(outer * inner);
        for (row, values) in values.chunks_exact_mut(self.forward.len()).enumerate() {
            self.forward
                .process_with_scratch(values, &mut self.line, &mut self.scratch)
                .expect("the sizes are planned");
            if self.across.is_some() {
                self.columns[row..].iter_mut().step_by(self.rows).zip(&self.line).for_each(|(to, from)| *to = *from);
            }
        }
        if let Some([forward, _]) = &self.across {
            forward.process_with_scratch(&mut self.columns, &mut self.scratch);
            for (index, (re, im)) in real.iter_mut().zip(imaginary.iter_mut()).enumerate() {
                let amplitude = self.columns[index / outer * self.rows + self.row_of(index % outer)];
                (*re, *im) = (scale * amplitude.re, scale * amplitude.im);
            }
        } else {
            for ((re, im), amplitude) in real.iter_mut().zip(imaginary.iter_mut()).zip(&self.line) {
                (*re, *im) = (scale * amplitude.re, scale * amplitude.im);
            }
        }
        // Rounding must not seed an imaginary function: no nonlinear term would see it, or hold its growth.
        imaginary[0] = 0.0;
        for slot in 1..=outer / 2 {
            (real[outer - slot], imaginary[outer - slot]) = (real[slot], -imaginary[slot]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use approx::assert_abs_diff_eq;

    #[test]
    fn a_spectrum_gives_the_values_of_its_waves_on_every_grid() {
        let axes = [Period { ends: [-1.0, 2.0], modes: 3 }, Period { ends: [0.5, 1.5], modes: 2 }];
        for lattice in [Lattice { axes: axes[..1].into() }, Lattice { axes: axes.into() }] {
            let sampled = |grid: &[usize]| {
                let at = lattice.coordinates(grid);
                let y = |point: usize| at.get(1).map_or(0.0, |y| y[point]);
                let wave = |(point, x): (usize, &f64)| 1.0 + (TAU * (x - 2.0 * y(point))).sin() + (TAU * x / 3.0).cos();
                Vec::from_iter(at[0].iter().enumerate().map(wave))
            };
            let (coarse, fine, mut spectrum) =
                (lattice.coarse_grid(), lattice.fine_grid(), vec![0.0; 2 * lattice.count()]);
            Transform::new(&lattice, &coarse).to_spectrum(&mut sampled(&coarse), &mut spectrum);
            let mut values = vec![0.0; fine.iter().product()];
            Transform::new(&lattice, &fine).to_values(&spectrum, &mut values);
            assert_abs_diff_eq!(values[..], sampled(&fine)[..], epsilon = 1e-13);
        }
    }
}
