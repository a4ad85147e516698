//! Moving values between two periodic grids through their Fourier modes.

use num_complex::Complex64;
use rustfft::{Fft, FftPlanner};
use std::f64::consts::TAU;
use std::sync::Arc;

/// A grid of 2N + 1 points, and a finer one on which products up to cubic ones do not alias onto |k| ≤ N.
pub struct Collocation {
    modes: usize,
    fundamental: f64,
    /// Forward and inverse, for the coarse and the fine grid.
    plans: [[Arc<dyn Fft<f64>>; 2]; 2],
    spectra: [Vec<Complex64>; 2],
    scratch: Vec<Complex64>,
}

impl Collocation {
    /// The grids for |k| ≤ `modes` on a period of this length.
    pub fn new(length: f64, modes: usize) -> Self {
        // A power of two times 1, 3 or 9 transforms fast.
        let fast_sizes = [1, 3, 9].map(|odd| odd * (4 * modes + 1).div_ceil(odd).next_power_of_two());
        let sizes = [2 * modes + 1, fast_sizes.into_iter().fold(usize::MAX, usize::min)];
        let mut planner = FftPlanner::new();
        let plans = sizes.map(|size| [planner.plan_fft_forward(size), planner.plan_fft_inverse(size)]);
        let scratch = plans.iter().flatten().map(|plan| plan.get_inplace_scratch_len()).max().unwrap_or(0);
        Self {
            modes,
            fundamental: TAU / length,
            plans,
            spectra: sizes.map(|size| vec![Complex64::ZERO; size]),
            scratch: vec![Complex64::ZERO; scratch],
        }
    }

    /// The number of points of the fine grid.
    pub fn fine_points(&self) -> usize {
        self.spectra[1].len()
    }

    /// Interpolates from the coarse grid to the fine one.
    pub fn refine(&mut self, coarse: &[f64], fine: &mut [f64]) {
        self.load(coarse);
        let [from, to] = &mut self.spectra;
        to.fill(Complex64::ZERO);
        // Only the real part is kept, so the negative modes are folded onto the positive ones.
        for k in 0..=self.modes {
            to[k] = from[k] * (if k == 0 { 1.0 } else { 2.0 } / coarse.len() as f64);
        }
        self.unload(1, fine);
    }

    /// Writes P[source] − ∂ₓP[flux] on the coarse grid, from values on the fine one.
    pub fn balance(&mut self, flux: &[f64], source: &[f64], coarse: &mut [f64]) {
        // One transform takes both: flux + i·source has the spectrum F + iS, and conj at −k gives F − iS.
        for ((value, &flux), &source) in self.spectra[1].iter_mut().zip(flux).zip(source) {
            *value = Complex64::new(flux, source);
        }
        self.plans[1][0].process_with_scratch(&mut self.spectra[1], &mut self.scratch);
        let [out, both] = &mut self.spectra;
        let (points, fine_points) = (out.len(), both.len());
        for k in 0..=self.modes {
            let (plus, minus) = (both[k], both[(fine_points - k) % fine_points].conj());
            let rate = (plus - minus) + (plus + minus) * (self.fundamental * k as f64);
            out[k] = rate * Complex64::new(0.0, -0.5 / fine_points as f64);
            out[(points - k) % points] = out[k].conj();
        }
        self.unload(0, coarse);
    }

    /// Differentiates values on the coarse grid in place.
    pub fn differentiate(&mut self, values: &mut [f64]) {
        self.load(values);
        for (k, entry) in self.spectra[0].iter_mut().enumerate() {
            let wavenumber = if k <= self.modes { self.fundamental * k as f64 } else { 0.0 };
            *entry *= Complex64::new(0.0, 2.0 * wavenumber / values.len() as f64);
        }
        self.unload(0, values);
    }

    fn load(&mut self, coarse: &[f64]) {
        self.spectra[0].iter_mut().zip(coarse).for_each(|(entry, &value)| *entry = value.into());
        self.plans[0][0].process_with_scratch(&mut self.spectra[0], &mut self.scratch);
    }

    fn unload(&mut self, grid: usize, values: &mut [f64]) {
        self.plans[grid][1].process_with_scratch(&mut self.spectra[grid], &mut self.scratch);
        values.iter_mut().zip(&self.spectra[grid]).for_each(|(value, entry)| *value = entry.re);
    }
}
