//! Real trigonometric polynomials, orthonormal in L².

use imex_formula::Formula;
use imex_schemes::simd::WIDEST;
use num_complex::Complex64;
use rustfft::{Fft, FftDirection, FftPlanner};
use std::cell::RefCell;
use std::f64::consts::TAU;
use std::sync::Arc;

/// The functions of degree up to N on an interval.
///
/// Coefficients are stored as the cosines of modes 1 to N and the mean, then as many sines, of which the last is
/// zero. Zeros pad both halves to whole vectors.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Basis {
    pub(crate) domain: [f64; 2],
    pub(crate) modes: usize,
}

thread_local!(static PLANNER: RefCell<FftPlanner<f64>> = RefCell::new(FftPlanner::new()));

/// The transform of this length. Other crates take it from here, so that rustfft's kernels are compiled once.
pub fn plan(length: usize, direction: FftDirection) -> Arc<dyn Fft<f64>> {
    PLANNER.with_borrow_mut(|planner| planner.plan_fft(length, direction))
}

fn transform(values: &mut [Complex64], direction: FftDirection) {
    plan(values.len(), direction).process(values);
}

/// How the sum of the squares of an array is spread over the wavenumbers 0 to n/2 of one axis.
/// That axis has `n` points, which lie `stride` entries apart.
pub fn power_spectrum(values: &[f64], n: usize, stride: usize) -> Vec<f64> {
    let (mut powers, mut lines) = (vec![0.0; n / 2 + 1], vec![Complex64::ZERO; n * stride.min(64)]);
    let plan = plan(n, FftDirection::Forward);
    for (block, first) in values.chunks(n * stride).flat_map(|block| (0..stride).step_by(64).map(move |k| (block, k))) {
        let lines = &mut lines[..n * (stride - first).min(64)];
        for (offset, line) in lines.chunks_mut(n).enumerate() {
            line.iter_mut()
                .zip(block[first + offset..].iter().step_by(stride))
                .for_each(|(to, from)| *to = from.into());
        }
        plan.process(lines);
        for (k, amplitude) in lines.chunks(n).flat_map(|line| line.iter().enumerate()) {
            powers[k.min(n - k)] += amplitude.norm_sqr() / n as f64;
        }
    }
    powers
}

impl Basis {
    /// The basis with |k| ≤ `modes`.
    pub fn new(domain: [f64; 2], modes: usize) -> Self {
        Self { domain, modes }
    }

    /// The number of stored coefficients.
    pub fn size(&self) -> usize {
        2 * self.sines()
    }

    /// Where the sines start. The mean stands at N, as a cosine of wavenumber 0.
    pub(crate) fn sines(&self) -> usize {
        (self.modes + 1).next_multiple_of(WIDEST)
    }

    /// The places that are no padding.
    pub(crate) fn places(&self) -> Vec<usize> {
        (0..=self.modes).chain(self.sines()..self.sines() + self.modes).collect()
    }

    /// The amplitude of a mode from 1 to N.
    pub fn amplitude(&self, coefficients: &[f64], mode: usize) -> f64 {
        coefficients[mode - 1].hypot(coefficients[self.sines() + mode - 1])
    }

    fn length(&self) -> f64 {
        self.domain[1] - self.domain[0]
    }

    /// The wavenumbers of modes 1 to N.
    pub fn wavenumbers(&self) -> Vec<f64> {
        (1..=self.modes).map(|mode| TAU * mode as f64 / self.length()).collect()
    }

    /// Equally spaced points from the left end on.
    pub fn grid(&self, points: usize) -> Vec<f64> {
        (0..points).map(|i| self.domain[0] + self.length() * i as f64 / points as f64).collect()
    }

    /// The points on which integrals are taken: enough that no smooth coefficient aliases onto the modes.
    pub fn quadrature_points(&self) -> usize {
        (8 * self.modes).next_power_of_two().max(1024)
    }

    /// The values of a formula in x on the quadrature grid.
    pub(crate) fn values(&self, formula: &Formula) -> Vec<f64> {
        self.grid(self.quadrature_points()).into_iter().map(|x| formula.value(&[x])).collect()
    }

    /// The projection of the function with these values on a [`grid`](Self::grid).
    pub fn project(&self, values: &[f64]) -> Vec<f64> {
        let mut spectrum: Vec<Complex64> = values.iter().map(Complex64::from).collect();
        transform(&mut spectrum, FftDirection::Forward);
        let (n, scale) = (self.modes, self.length().sqrt() / values.len() as f64);
        let mut coefficients = vec![0.0; self.size()];
        coefficients[n] = scale * spectrum[0].re;
        for (k, amplitude) in spectrum[1..=n].iter().enumerate() {
            coefficients[k] = scale * 2f64.sqrt() * amplitude.re;
            coefficients[self.sines() + k] = -scale * 2f64.sqrt() * amplitude.im;
        }
        coefficients
    }

    /// The values on a [`grid`](Self::grid) of more than 2N points.
    pub fn sample(&self, coefficients: &[f64], points: usize) -> Vec<f64> {
        let n = self.modes;
        let mut spectrum = vec![Complex64::ZERO; points];
        spectrum[0] = coefficients[n].into();
        for k in 0..n {
            spectrum[k + 1] = Complex64::new(coefficients[k], -coefficients[self.sines() + k]) * 2f64.sqrt();
        }
        transform(&mut spectrum, FftDirection::Inverse);
        spectrum.iter().map(|value| value.re / self.length().sqrt()).collect()
    }

    /// The value at one point.
    pub fn value(&self, coefficients: &[f64], x: f64) -> f64 {
        let waves = self.wavenumbers().into_iter().enumerate().map(|(i, k)| {
            let (sin, cos) = (k * (x - self.domain[0])).sin_cos();
            coefficients[i] * cos + coefficients[self.sines() + i] * sin
        });
        (coefficients[self.modes] + 2f64.sqrt() * waves.sum::<f64>()) / self.length().sqrt()
    }

    /// The coefficients of the x derivative.
    pub(crate) fn differentiate(&self, coefficients: &[f64]) -> Vec<f64> {
        let (n, mut slope) = (self.sines(), vec![0.0; self.size()]);
        for (i, k) in self.wavenumbers().into_iter().enumerate() {
            (slope[i], slope[n + i]) = (k * coefficients[n + i], -k * coefficients[i]);
        }
        slope
    }

    /// The L² norm of those modes of a state `(ũ, w)` that have grown a hundredfold since `initial`.
    ///
    /// With constant coefficients no mode of the exact solution grows, so this is what an instability has added.
    pub fn grown_part(&self, initial: &[f64], y: &[f64]) -> f64 {
        let (n, size) = (self.sines(), self.size());
        let energy = |y: &[f64], k: usize| [k, n + k, size + k, size + n + k].iter().map(|&i| y[i] * y[i]).sum::<f64>();
        (0..self.modes).filter(|&k| energy(y, k) > 1e4 * energy(initial, k)).map(|k| energy(y, k)).sum::<f64>().sqrt()
    }
}
