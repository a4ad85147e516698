//! Cell averages of formulas, and of nonlinear functions of other cell averages.

use imex_schemes::simd::Lanes;
use pulp::Simd;
use std::ops::{Add, Mul, Sub};

/// The nodes, on a cell of width 1 centred at 0, and weights of five-point Gauss quadrature.
pub const GAUSS_5: [(f64, f64); 5] = [
    (-0.453089922969332, 0.11846344252809454),
    (-0.26923465505284155, 0.23931433524968324),
    (0.0, 0.28444444444444444),
    (0.26923465505284155, 0.23931433524968324),
    (0.453089922969332, 0.11846344252809454),
];

const NODE: f64 = 0.3872983346207417;

/// The same for three points: ±√0.15 and 0.
pub const GAUSS_3: [(f64, f64); 3] = [(-NODE, 5.0 / 18.0), (0.0, 8.0 / 18.0), (NODE, 5.0 / 18.0)];

/// Equal cells on an interval.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cells {
    /// The two ends.
    pub domain: [f64; 2],
    /// The number of cells.
    pub count: usize,
}

impl Cells {
    /// `count` cells between the two ends.
    pub fn new(domain: [f64; 2], count: usize) -> Self {
        Self { domain, count }
    }

    /// Δx.
    pub fn width(&self) -> f64 {
        (self.domain[1] - self.domain[0]) / self.count as f64
    }

    /// The point `offset` cell widths from the centre of a cell.
    pub fn point(&self, cell: usize, offset: f64) -> f64 {
        self.domain[0] + (cell as f64 + 0.5 + offset) * self.width()
    }

    /// The centres.
    pub fn centres(&self) -> Vec<f64> {
        (0..self.count).map(|cell| self.point(cell, 0.0)).collect()
    }

    /// The cell averages of a function, by five Gauss points. A constant is returned to the last bit.
    pub fn averages(&self, function: impl Fn(f64) -> f64) -> Vec<f64> {
        let average = |cell: usize| {
            let values = GAUSS_5.map(|(node, _)| function(self.point(cell, node)));
            values[2] + values.iter().zip(GAUSS_5).map(|(value, (_, weight))| weight * (value - values[2])).sum::<f64>()
        };
        (0..self.count).map(average).collect()
    }
}

/// How far the quartic with these five cell averages lies from the middle average at the three Gauss points.
///
/// The three have a weighted mean of zero, so scaling them all keeps the cell average.
#[inline(always)]
pub fn quartic_offsets<T>([a, b, c, d, e]: [T; 5]) -> [T; 3]
where
    T: Copy + Add<Output = T> + Sub<Output = T> + Mul<f64, Output = T>,
{
    const NEAR_ODD: f64 = NODE * (17.0 / 24.0 - 0.15 / 6.0);
    const FAR_ODD: f64 = NODE * (-5.0 / 48.0 + 0.15 / 12.0);
    let centre = ((b - c) + (d - c)) * (-29.0 / 480.0) + ((a - c) + (e - c)) * (3.0 / 640.0);
    let odd = (d - b) * NEAR_ODD + (e - a) * FAR_ODD;
    [centre * -0.8 - odd, centre, centre * -0.8 + odd]
}

/// The share of the quartic to keep: 1 on smooth data, falling continuously to 0 at a jump.
///
/// The fourth difference is at least the stencil's range at a jump, and a quarter of it on a sine of ten
/// cells. One under a twentieth of `scale` never counts as rough: a weak harmonic on a coarse grid is no jump,
/// and a weak jump does no harm.
#[inline(always)]
pub fn smooth_share([a, b, c, d, e]: [f64; 5], scale: f64) -> f64 {
    // Unlike f64::max these are single instructions.
    let (larger, smaller) = (|x: f64, y: f64| if x > y { x } else { y }, |x: f64, y: f64| if x < y { x } else { y });
    let range = larger(larger(larger(a, b), larger(c, d)), e) - smaller(smaller(smaller(a, b), smaller(c, d)), e);
    let fourth = ((a - c) + (e - c) - 4.0 * ((b - c) + (d - c))).abs();
    smaller(1.0, larger(0.0, 2.0 - 2.0 * fourth / (range + 0.1 * scale + f64::MIN_POSITIVE)))
}

/// [`smooth_share`] in each lane.
#[inline(always)]
pub fn smooth_shares<S: Simd>([a, b, c, d, e]: [Lanes<S>; 5], scale: Lanes<S>) -> Lanes<S> {
    let range = a.max(b).max(c.max(d)).max(e) - a.min(b).min(c.min(d)).min(e);
    let fourth = ((a - c) + (e - c) - ((b - c) + (d - c)) * 4.0).abs();
    (a.like(2.0) - fourth * 2.0 / (range + scale * 0.1 + f64::MIN_POSITIVE)).max(a.like(0.0)).min(a.like(1.0))
}
