//! Small complex matrices, in doubles or double-doubles. `num_complex` cannot take the latter.

use imex_schemes::Real;
use std::ops::{Add, Mul, Sub};

#[derive(Clone, Copy, Debug)]
pub(super) struct Complex<T> {
    pub(super) re: T,
    pub(super) im: T,
}

impl<T: Real> Complex<T> {
    pub(super) const ZERO: Self = Self { re: T::ZERO, im: T::ZERO };

    pub(super) fn real(re: T) -> Self {
        Self { re, im: T::ZERO }
    }

    /// Within a factor of √2 of the modulus.
    pub(super) fn size(self) -> f64 {
        self.re.to_f64().abs() + self.im.to_f64().abs()
    }

    pub(super) fn scaled(self, factor: T) -> Self {
        Self { re: self.re.times(factor), im: self.im.times(factor) }
    }

    fn reciprocal(self) -> Self {
        // The square of a large entry would overflow.
        let scale = T::from(self.size().recip());
        let Self { re, im } = self.scaled(scale);
        Self { re, im: -im }.scaled(scale / (re.times(re) + im.times(im)))
    }
}

impl<T: Real> Add for Complex<T> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl<T: Real> Sub for Complex<T> {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}

impl<T: Real> Mul for Complex<T> {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self {
            re: self.re.times(other.re) - self.im.times(other.im),
            im: self.re.times(other.im) + self.im.times(other.re),
        }
    }
}

/// Inverts matrices of up to one size, which are held by rows. It allocates nothing.
pub(super) struct Inverter<T> {
    matrix: Vec<Complex<T>>,
    right: Vec<Complex<T>>,
    /// One over the largest entry of each row; 0 once the row has been a pivot.
    weights: Vec<f64>,
    /// The pivot row of each column.
    rows: Vec<usize>,
}

impl<T: Real> Inverter<T> {
    pub(super) fn new(size: usize) -> Self {
        let zeros = vec![Complex::ZERO; size * size];
        Self { matrix: zeros.clone(), right: zeros, weights: vec![0.0; size], rows: vec![0; size] }
    }

    /// Gauss-Jordan with complete pivoting on rows of equal scale, since a row may be 1/ε times as large as another.
    /// A singular matrix gives entries that are not finite.
    pub(super) fn invert(&mut self, given: &[Complex<T>], n: usize, inverse: &mut [Complex<T>]) {
        let (matrix, right) = (&mut self.matrix[..n * n], &mut self.right[..n * n]);
        matrix.copy_from_slice(&given[..n * n]);
        right.fill(Complex::ZERO);
        right.iter_mut().step_by(n + 1).for_each(|entry| *entry = Complex::real(1.0.into()));
        for (weight, row) in self.weights.iter_mut().zip(matrix.chunks(n)) {
            *weight = row.iter().map(|entry| entry.size()).fold(f64::MIN_POSITIVE, f64::max).recip();
        }
        for _ in 0..n {
            let (mut best, mut row, mut column) = (0.0, 0, 0);
            for (i, entries) in matrix.chunks(n).enumerate() {
                for (j, entry) in entries.iter().enumerate() {
                    let size = entry.size() * self.weights[i];
                    if size > best {
                        (best, row, column) = (size, i, j);
                    }
                }
            }
            if best == 0.0 {
                return inverse[..n * n].fill(Complex::real(f64::NAN.into()));
            }
            (self.weights[row], self.rows[column]) = (0.0, row);
            let reciprocal = matrix[row * n + column].reciprocal();
            for entry in matrix[row * n..][..n].iter_mut().chain(&mut right[row * n..][..n]) {
                *entry = *entry * reciprocal;
            }
            for i in (0..n).filter(|&i| i != row) {
                let factor = matrix[i * n + column];
                if factor.size() == 0.0 {
                    continue;
                }
                for j in 0..n {
                    matrix[i * n + j] = matrix[i * n + j] - factor * matrix[row * n + j];
                    right[i * n + j] = right[i * n + j] - factor * right[row * n + j];
                }
                matrix[i * n + column] = Complex::ZERO;
            }
        }
        for (inverse, &row) in inverse.chunks_mut(n).zip(&self.rows[..n]) {
            inverse.copy_from_slice(&right[row * n..][..n]);
        }
    }
}

/// Entry (i, j) of the product of two n × n matrices, and the sum of the sizes of its terms.
pub(super) fn product_entry<T: Real>([a, b]: [&[Complex<T>]; 2], n: usize, i: usize, j: usize) -> (Complex<T>, f64) {
    let terms = (0..n).filter(|&k| b[k * n + j].size() != 0.0).map(|k| a[i * n + k] * b[k * n + j]);
    terms.fold((Complex::ZERO, 0.0), |(sum, size), term| (sum + term, size + term.size()))
}
