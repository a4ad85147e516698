//! The gain term as it is written on paper, by sums over the modes: the plain twin of [`Gain::excess`].

use super::gain::Gain;
use num_complex::Complex64;
use std::f64::consts::TAU;

impl Gain {
    /// Q⁺(f), without the padding of a row.
    pub(crate) fn of(&self, f: &[f64]) -> Vec<f64> {
        let n = self.points;
        let roots = Vec::from_iter((0..n).map(|k| Complex64::cis(TAU * k as f64 / n as f64)));
        // Σⱼ values[i][j]·exp(2πi·sign·jk/n), at the place [k][i].
        let along_rows = |values: Vec<Complex64>, sign: usize| {
            let sum = |i: usize, k: usize| (0..n).map(|j| values[i * n + j] * roots[sign * j * k % n]).sum();
            Vec::from_iter((0..n * n).map(|place| sum(place % n, place / n)))
        };
        let transform = |values: Vec<Complex64>, sign: usize| along_rows(along_rows(values, sign), sign);
        let spectrum = transform(f[..n * n].iter().map(Complex64::from).collect(), n - 1);
        let integrated = |filter: &[f64]| {
            transform((0..n * n).map(|place| spectrum[place] * filter[place % n * n + place / n]).collect(), 1)
        };
        let mut gain = vec![0.0; n * n];
        for pair in self.filters.chunks(2) {
            for (gain, (along, across)) in gain.iter_mut().zip(integrated(&pair[0]).iter().zip(integrated(&pair[1]))) {
                *gain += along.re * across.re / (self.filters.len() / 2) as f64;
            }
        }
        gain
    }
}
