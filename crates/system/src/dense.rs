//! The small matrices at one point. They are met inside the time loop, so nothing here allocates.

/// The work space for matrices of one size, which are held by rows.
#[derive(Clone)]
pub(crate) struct Dense {
    size: usize,
    first: Vec<f64>,
    second: Vec<f64>,
}

/// The largest sum of a row, which bounds every eigenvalue.
pub(crate) fn row_norm(matrix: &[f64], size: usize) -> f64 {
    let sums = matrix.chunks(size).map(|row| row.iter().map(|entry| entry.abs()).sum::<f64>());
    sums.fold(0.0, |largest, sum| if sum > largest || sum.is_nan() { sum } else { largest })
}

impl Dense {
    pub(crate) fn new(size: usize) -> Self {
        Self { size, first: vec![0.0; size * size], second: vec![0.0; size * size] }
    }

    /// Replaces `right` by the x with (matrix + shift·I) x = right.
    #[inline]
    pub(crate) fn solve(&mut self, matrix: &[f64], shift: f64, right: &mut [f64]) {
        shifted(&mut self.first, matrix, self.size, shift);
        eliminate(&mut self.first, self.size, right);
    }

    /// Whether no eigenvalue of matrix + shift·I has a negative real part, beyond rounding.
    pub(crate) fn damps(&mut self, matrix: &[f64], shift: f64) -> bool {
        let n = self.size;
        let scale = row_norm(matrix, n) + shift;
        let shift = shift + 1e-12 * scale;
        // Gershgorin's discs, by rows and by columns, settle most cases.
        let dominant = |[along, across]: [usize; 2]| {
            (0..n).all(|i| {
                let others = (0..n).filter(|&j| j != i).map(|j| matrix[i * along + j * across].abs());
                matrix[i * (n + 1)] + shift >= others.sum()
            })
        };
        if dominant([n, 1]) || dominant([1, n]) || self.is_dominant_in_some_units(matrix, shift) {
            return true;
        }
        // (A + sI)⁻¹(A − sI) takes the right half-plane into the unit disc. The margin of 1e-12 needs 2⁴⁸ powers.
        shifted(&mut self.first, matrix, n, shift + scale);
        shifted(&mut self.second, matrix, n, shift - scale);
        eliminate(&mut self.first, n, &mut self.second);
        self.bound_by_squaring(1.0, 48) <= 1.0
    }

    /// Whether the unknowns can be scaled so that Gershgorin's discs lie in the right half-plane. That is so if, with a minus sign
    /// on each entry off the diagonal, elimination meets only positive pivots (Berman and Plemmons, 1994, chapter 6).
    fn is_dominant_in_some_units(&mut self, matrix: &[f64], shift: f64) -> bool {
        let (n, signed) = (self.size, &mut self.first);
        for (at, (signed, entry)) in signed.iter_mut().zip(matrix).enumerate() {
            *signed = if at % (n + 1) == 0 { entry + shift } else { -entry.abs() };
        }
        (0..n).all(|k| {
            let (done, rest) = signed.split_at_mut((k + 1) * n);
            let pivot_row = &done[k * n + k..];
            for row in rest.chunks_mut(n).filter(|row| row[k] != 0.0) {
                let factor = row[k] / pivot_row[0];
                row[k..].iter_mut().zip(pivot_row).for_each(|(entry, above)| *entry -= factor * above);
            }
            pivot_row[0] > 0.0
        })
    }

    /// A bound on the spectral radius, by Gelfand's ‖Aᵏ‖^(1/k) with k up to 2^`squarings`.
    /// It is not sharpened once it is at most `enough`.
    pub(crate) fn radius_bound(&mut self, matrix: &[f64], enough: f64, squarings: usize) -> f64 {
        self.second.copy_from_slice(matrix);
        self.bound_by_squaring(enough, squarings)
    }

    /// The same for the matrix in `second`.
    fn bound_by_squaring(&mut self, enough: f64, squarings: usize) -> f64 {
        let (n, mut bound, mut root) = (self.size, 1.0, 1.0);
        for _ in 0..=squarings {
            let norm = row_norm(&self.second, n);
            bound *= norm.powf(root);
            if bound <= enough || !bound.is_finite() {
                break;
            }
            self.first.iter_mut().zip(&self.second).for_each(|(scaled, entry)| *scaled = entry / norm);
            for (row, squared) in self.first.chunks(n).zip(self.second.chunks_mut(n)) {
                squared.fill(0.0);
                for (left, other) in row.iter().zip(self.first.chunks(n)).filter(|(left, _)| **left != 0.0) {
                    squared.iter_mut().zip(other).for_each(|(entry, right)| *entry += left * right);
                }
            }
            root /= 2.0;
        }
        bound
    }
}

#[inline(always)]
fn shifted(out: &mut [f64], matrix: &[f64], size: usize, shift: f64) {
    out.copy_from_slice(matrix);
    out.iter_mut().step_by(size + 1).for_each(|entry| *entry += shift);
}

/// Gauss-Jordan with partial pivoting. `right` has n rows, and is replaced by the solution.
#[inline(always)]
pub(crate) fn eliminate(matrix: &mut [f64], n: usize, right: &mut [f64]) {
    let width = right.len() / n;
    for k in 0..n {
        let pivot =
            (k + 1..n).fold(k, |best, i| if matrix[i * n + k].abs() > matrix[best * n + k].abs() { i } else { best });
        (k..n).for_each(|j| matrix.swap(k * n + j, pivot * n + j));
        (0..width).for_each(|j| right.swap(k * width + j, pivot * width + j));
        let diagonal = matrix[k * n + k];
        matrix[k * n + k..][..n - k].iter_mut().for_each(|entry| *entry /= diagonal);
        right[k * width..][..width].iter_mut().for_each(|entry| *entry /= diagonal);
        for i in (0..n).filter(|&i| i != k) {
            let factor = matrix[i * n + k];
            // Large blocks are mostly sparse.
            if factor == 0.0 {
                continue;
            }
            (k + 1..n).for_each(|j| matrix[i * n + j] -= factor * matrix[k * n + j]);
            (0..width).for_each(|j| right[i * width + j] -= factor * right[k * width + j]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_chain_with_large_couplings_damps_until_it_is_closed_to_a_loop_that_grows() {
        let damps = |closing: f64| Dense::new(3).damps(&[1.0, 0.0, -closing, -5.0, 1.0, 0.0, 0.0, -5.0, 1.0], 0.0);
        // The eigenvalues are 1 − z, for z³ = 25·closing.
        assert_eq!([0.0, 0.039, 0.041, -0.3, -0.33].map(damps), [true, true, false, true, false]);
    }
}
