//! The fifth-order WENO reconstruction of Jiang and Shu (1996), with power 2.

use imex_schemes::simd::Lanes;
use pulp::Simd;

/// Keeps the weights finite where the data is flat.
pub const REGULARISER: f64 = 1e-6;

/// The value at the face between `c` and `d`, from five cell averages in the direction of the wind.
/// The plain twin of [`reconstruct`].
pub fn reconstruct_plain([a, b, c, d, e]: [f64; 5]) -> f64 {
    let smoothness = [
        13.0 / 12.0 * (a - 2.0 * b + c).powi(2) + 0.25 * (a - 4.0 * b + 3.0 * c).powi(2),
        13.0 / 12.0 * (b - 2.0 * c + d).powi(2) + 0.25 * (b - d).powi(2),
        13.0 / 12.0 * (c - 2.0 * d + e).powi(2) + 0.25 * (3.0 * c - 4.0 * d + e).powi(2),
    ];
    let candidates = [2.0 * a - 7.0 * b + 11.0 * c, -b + 5.0 * c + 2.0 * d, 2.0 * c + 5.0 * d - e];
    let weights = [0, 1, 2].map(|k| [0.1, 0.6, 0.3][k] / (REGULARISER + smoothness[k]).powi(2));
    (0..3).map(|k| weights[k] * candidates[k] / 6.0).sum::<f64>() / weights.iter().sum::<f64>()
}

/// The most faces that [`reconstruct`] finds at once.
pub const MOST_FACES: usize = 4;

/// The same at `N` faces in a row, from the first `N` + 4 `cells`. The faces share their differences, and each takes one
/// division. A constant is returned to the last bit, and no bit of a face depends on `N`.
///
/// Sums stand for products where they can, since many processors add and multiply side by side.
#[inline(always)]
pub fn reconstruct<S: Simd, const N: usize>(cells: &[Lanes<S>]) -> [Lanes<S>; N] {
    let zero = cells[0].like(0.0);
    let (mut first, mut second) = ([zero; MOST_FACES + 3], [zero; MOST_FACES + 2]);
    for k in 0..N + 3 {
        first[k] = cells[k + 1] - cells[k];
    }
    for k in 0..N + 2 {
        second[k] = first[k + 1] - first[k];
    }
    let mut faces = [zero; N];
    if is_flat(&first[..N + 3]) {
        let linear = Weights::new([zero.like(FLOOR); 3]);
        for (k, face) in faces.iter_mut().enumerate() {
            *face = linear.face(cells[k + 2], &first[k..], &second[k..]);
        }
        return faces;
    }
    let mut curvatures = [zero; MOST_FACES + 2];
    for k in 0..N + 2 {
        curvatures[k] = (second[k] * (13.0 / 3.0)).mul_add(second[k], zero.like(FLOOR));
    }
    for (k, face) in faces.iter_mut().enumerate() {
        let d = &first[k..];
        let (left, middle, right) = (second[k] + (d[1] + d[1]), d[1] + d[2], second[k + 2] - (d[2] + d[2]));
        let smoothness = [
            left.mul_add(left, curvatures[k]),
            middle.mul_add(middle, curvatures[k + 1]),
            right.mul_add(right, curvatures[k + 2]),
        ];
        *face = Weights::new(smoothness).face(cells[k + 2], d, &second[k..]);
    }
    faces
}

/// The smoothness is taken four times as large, and so is the regulariser.
const FLOOR: f64 = 4.0 * REGULARISER;

/// Whether the smoothness is lost in the rounding of the regulariser, so that the weights are constants. That is so over
/// much of a velocity grid. Elsewhere one of the `differences` mostly settles it.
#[inline(always)]
fn is_flat<S: Simd>(differences: &[Lanes<S>]) -> bool {
    const LOST: f64 = FLOOR * f64::EPSILON / 64.0;
    let first = differences[0] * differences[0];
    if first.exceeds(LOST) {
        return false;
    }
    let mut sums = [first, differences[1] * differences[1]];
    for (k, &difference) in differences.iter().enumerate().skip(2) {
        sums[k % 2] = difference.mul_add(difference, sums[k % 2]);
    }
    !(sums[0] + sums[1]).exceeds(LOST)
}

/// The outer candidates differ from the central one by third differences. These are their factors, times `scale`/6.
struct Weights<S: Simd> {
    left: Lanes<S>,
    right: Lanes<S>,
    scale: Lanes<S>,
}

impl<S: Simd> Weights<S> {
    /// From the three values of regulariser + smoothness.
    #[inline(always)]
    fn new([left, middle, right]: [Lanes<S>; 3]) -> Self {
        // With a, b and c for their squares, the weights are 1/a : 6/b : 3/c, or bc : 6ac : 3ab.
        let (a, b, c) = (left * left, middle * middle, right * right);
        let (twice_c, thrice_a) = (c + c, a + a + a);
        Self { left: twice_c, right: thrice_a, scale: b / b.mul_add(c + thrice_a, twice_c * thrice_a) }
    }

    /// From the upwind cell, and the first and second differences of its stencil.
    #[inline(always)]
    fn face(&self, cell: Lanes<S>, first: &[Lanes<S>], second: &[Lanes<S>]) -> Lanes<S> {
        let correction = self.right.mul_add(second[1] - second[2], self.left * (second[0] - second[1]));
        let central = first[1] + first[2] + first[2];
        correction.mul_add(self.scale, central).mul_add(cell.like(1.0 / 6.0), cell)
    }
}
