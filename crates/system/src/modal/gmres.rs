//! One cycle of GMRES (Saad and Schultz, 1986), without allocating.

use imex_schemes::simd::vectorised;

/// The most vectors of a cycle.
pub(super) const DIMENSION: usize = 80;

pub(super) struct Gmres {
    basis: Vec<f64>,
    /// The columns of the Hessenberg matrix, made triangular by the rotations.
    columns: Vec<[f64; DIMENSION + 1]>,
    /// The cosine and the sine of each.
    rotations: [[f64; 2]; DIMENSION],
}

/// How a cycle has gone.
pub(super) struct Cycle {
    pub(super) iterations: usize,
    pub(super) has_converged: bool,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    // Separate sums can be vectorised.
    let ((a, a_rest), (b, b_rest), mut sums) = (a.as_chunks::<16>(), b.as_chunks::<16>(), [0.0; 16]);
    vectorised(
        #[inline(always)]
        || {
            for (a, b) in a.iter().zip(b) {
                for ((sum, a), b) in sums.iter_mut().zip(a).zip(b) {
                    *sum += a * b;
                }
            }
        },
    );
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

pub(super) fn add_multiple(sum: &mut [f64], factor: f64, values: &[f64]) {
    vectorised(
        #[inline(always)]
        || {
            for (sum, value) in sum.iter_mut().zip(values) {
                *sum += factor * value;
            }
        },
    );
}

impl Gmres {
    pub(super) fn new(length: usize) -> Self {
        Self {
            basis: vec![0.0; (DIMENSION + 1) * length],
            columns: vec![[0.0; DIMENSION + 1]; DIMENSION],
            rotations: [[0.0; 2]; DIMENSION],
        }
    }

    /// Replaces `right`, which is not zero, by an x with operator(x) ≈ right. It stops once the residual has fallen by
    /// the factor `share`, or under `floor`.
    pub(super) fn solve(
        &mut self,
        right: &mut [f64],
        share: f64,
        floor: f64,
        mut operator: impl FnMut(&[f64], &mut [f64]),
    ) -> Cycle {
        let (length, norm, mut rotated) = (right.len(), dot(right, right).sqrt(), [0.0; DIMENSION + 1]);
        self.basis.iter_mut().zip(&*right).for_each(|(first, right)| *first = right / norm);
        rotated[0] = norm;
        let mut cycle = Cycle { iterations: 0, has_converged: false };
        while cycle.iterations < DIMENSION && !cycle.has_converged {
            let (k, column) = (cycle.iterations, &mut self.columns[cycle.iterations]);
            let (before, next) = self.basis[..(k + 2) * length].split_at_mut((k + 1) * length);
            operator(&before[k * length..], next);
            for (entry, vector) in column.iter_mut().zip(before.chunks(length)) {
                *entry = dot(next, vector);
                add_multiple(next, -*entry, vector);
            }
            let below = dot(next, next).sqrt();
            next.iter_mut().for_each(|entry| *entry *= below.recip());
            for (i, [cos, sin]) in self.rotations[..k].iter().enumerate() {
                (column[i], column[i + 1]) =
                    (cos * column[i] + sin * column[i + 1], cos * column[i + 1] - sin * column[i]);
            }
            let diagonal = column[k].hypot(below);
            let [cos, sin] = [column[k] / diagonal, below / diagonal];
            (self.rotations[k], column[k]) = ([cos, sin], diagonal);
            (rotated[k], rotated[k + 1]) = (cos * rotated[k], -sin * rotated[k]);
            cycle = Cycle { iterations: k + 1, has_converged: rotated[k + 1].abs() <= floor.max(share * norm) };
        }
        right.fill(0.0);
        for k in (0..cycle.iterations).rev() {
            let weight = rotated[k] / self.columns[k][k];
            (0..k).for_each(|i| rotated[i] -= weight * self.columns[k][i]);
            add_multiple(right, weight, &self.basis[k * length..][..length]);
        }
        cycle
    }
}
