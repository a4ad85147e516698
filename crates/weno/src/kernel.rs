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

/// The same with one division, written in differences so that a constant is returned to the last bit.
#[inline(always)]
pub fn reconstruct<S: Simd>([a, b, c, d, e]: [Lanes<S>; 5]) -> Lanes<S> {
    let (d1, d2, d3, d4) = (b - a, c - b, d - c, e - d);
    let (square2, square3) = (d2 * d2, d3 * d3);
    let squares = square2 + square3;
    // Where the smoothness is lost in the rounding of the regulariser, the weights are the linear ones.
    // That holds over most of a velocity grid.
    if !d1.mul_add(d1, d4.mul_add(d4, squares)).exceeds(REGULARISER * f64::EPSILON / 4.0) {
        let outer = d1.mul_add(c.like(-2.0 / 60.0), d4 * c.like(-3.0 / 60.0));
        return c + d2.mul_add(c.like(11.0 / 60.0), d3.mul_add(c.like(24.0 / 60.0), outer));
    }
    // 3/4 of regulariser + smoothness, as quadratic forms in the differences.
    let floor = c.like(0.75 * REGULARISER);
    let left = d1.mul_add(d2.mul_add(c.like(-2.75), d1), square2.mul_add(c.like(2.5), floor));
    let middle = (d2 * d3).mul_add(c.like(-1.25), squares + floor);
    let right = d4.mul_add(d3.mul_add(c.like(-2.75), d4), square3.mul_add(c.like(2.5), floor));
    // Multiplied through by (left·middle·right)², the weights are w0 : 6 w1 : 3 w2.
    let (p0, p1, p2) = (middle * right, left * right, left * middle);
    let (w0, w1, w2) = (p0 * p0, p1 * p1, p2 * p2);
    let total = (w1 + w1 + w2).mul_add(c.like(3.0), w0);
    // The outer candidates differ from the central one by third differences.
    let curvature = d3 - d2;
    let (third_left, third_right) = (d2 - d1 - curvature, curvature - (d4 - d3));
    let correction = (w2 * third_right).mul_add(c.like(3.0), w0 * (third_left + third_left)) / total;
    (d2 + d3 + d3 + correction).mul_add(c.like(1.0 / 6.0), c)
}
