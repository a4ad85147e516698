//! The velocity grid, and the layout of one cell's values: its row.
//!
//! A row is g on the tensor grid, the first axis slowest, and then h if there are hidden dimensions. The first
//! axis is padded so that the row splits into blocks: whole planes that are also whole vectors. The padding has
//! no weight and is not transported, and it is the same for every instruction set.

use crate::Gas;
use imex_schemes::Buffer;
use imex_schemes::simd::WIDEST;

/// The pairs of axes of a symmetric tensor; d dimensions use the first d(d + 1)/2.
pub(crate) const PAIRS: [(usize, usize); 6] = [(0, 0), (0, 1), (1, 1), (0, 2), (1, 2), (2, 2)];

/// The moments of Shakhov's model in a box: 5 conserved ones, 6 of the stress and 3 of the heat flux.
pub(crate) const MOST_MOMENTS: usize = 14;

/// Stands for zero in the tails of f, so that no product of differences is ever subnormal.
pub(crate) const TINY: f64 = 1e-100;

#[derive(Clone, Debug)]
pub(crate) struct Velocities {
    pub(crate) max: f64,
    /// The points along any one axis.
    pub(crate) line: Vec<f64>,
    /// The grid points, without padding.
    pub(crate) used: usize,
    /// The length of g, with padding.
    pub(crate) padded: usize,
    /// The length of a row.
    pub(crate) row: usize,
    /// The length of a block, and the step in the first velocity from one block to the next.
    pub(crate) block: (usize, f64),
    /// For each axis, the velocity at each place of g.
    pub(crate) axes: Vec<Buffer>,
    /// The weights that give each moment of a row: ρ, ρu, ∫|v|²f; then, as the collision model needs them,
    /// ∫v v f by [`PAIRS`] and ∫v|v|²f.
    pub(crate) weights: Vec<Buffer>,
}

/// The planes in a block, and the length of g with padding.
fn padding(gas: &Gas) -> (usize, usize) {
    let plane = gas.velocity_points.pow(gas.velocity_axes() as u32 - 1);
    let planes = WIDEST >> plane.trailing_zeros().min(WIDEST.ilog2());
    (planes, gas.velocity_points.next_multiple_of(planes) * plane)
}

/// The length of a block on a line. A Gaussian's recurrence takes a step for each, and shorter steps would pile up more rounding.
#[inline(always)]
pub(crate) fn block_of_line(lanes: usize) -> usize {
    lanes.max(4)
}

impl Gas {
    /// The number of doubles that a state holds for each cell.
    pub fn values_per_cell(&self) -> usize {
        padding(self).1 * if self.hidden() > 0 { 2 } else { 1 }
    }
}

impl Velocities {
    pub(crate) fn new(gas: &Gas) -> Self {
        let (d, n) = (gas.velocity_axes(), gas.velocity_points);
        let (spacing, used) = (2.0 * gas.max_velocity / n as f64, n.pow(d as u32));
        let (planes, padded) = padding(gas);
        let row = gas.values_per_cell();
        let velocity = |axis: usize, place: usize| {
            let index = place / n.pow((d - 1 - axis) as u32);
            // Counted from the middle, so that the rounding error is small where f is large.
            ((if axis == 0 { index } else { index % n }) as f64 - (n - 1) as f64 / 2.0) * spacing
        };
        let tabulate =
            |length: usize, value: &dyn Fn(usize) -> f64| Buffer::from(&(0..length).map(value).collect::<Vec<_>>()[..]);
        let volume = spacing.powi(d as i32);
        let moment = |of_g: &dyn Fn(usize) -> f64, of_h: &dyn Fn(usize) -> f64| {
            tabulate(row, &|place| match place {
                _ if place % padded >= used => 0.0,
                _ if place < padded => volume * of_g(place),
                _ => volume * of_h(place - padded),
            })
        };
        let square = |place: usize| (0..d).map(|axis| velocity(axis, place).powi(2)).sum::<f64>();
        let mut weights = vec![moment(&|_| 1.0, &|_| 0.0)];
        weights.extend((0..d).map(|a| moment(&|j| velocity(a, j), &|_| 0.0)));
        weights.push(moment(&square, &|_| 1.0));
        if gas.collision.needs_stress() {
            let pairs = PAIRS[..d * (d + 1) / 2].iter();
            weights.extend(pairs.map(|&(a, b)| moment(&|j| velocity(a, j) * velocity(b, j), &|_| 0.0)));
        }
        if gas.collision.needs_heat_flux() {
            weights.extend((0..d).map(|a| moment(&|j| velocity(a, j) * square(j), &|j| velocity(a, j))));
        }
        Self {
            max: gas.max_velocity,
            line: (0..n).map(|place| velocity(d - 1, place)).collect(),
            used,
            padded,
            row,
            block: (planes * used / n, planes as f64 * spacing),
            axes: (0..d).map(|axis| tabulate(padded, &|place| velocity(axis, place))).collect(),
            weights,
        }
    }

    /// The same with blocks as short as vectors of this many `lanes` allow, so that less of a row is needed.
    pub(crate) fn for_lanes(mut self, lanes: usize) -> Self {
        if self.axes.len() == 1 {
            let ((length, step), shorter) = (self.block, block_of_line(lanes));
            self.block = (shorter, step * (shorter as f64 / length as f64));
        }
        self
    }

    /// The weights of mass, momentum and energy.
    pub(crate) fn conserved(&self) -> &[Buffer] {
        &self.weights[..self.axes.len() + 2]
    }

    /// The mass, momentum and energy of a collision term.
    pub(crate) fn no_moments(&self) -> &'static [f64] {
        &[0.0; 5][..self.conserved().len()]
    }

    /// The velocity at a place of g or h.
    pub(crate) fn at(&self, place: usize) -> [f64; 3] {
        std::array::from_fn(|axis| self.axes.get(axis).map_or(0.0, |values| values[place % self.padded]))
    }

    /// The velocity along an axis at which each place of a row is transported.
    pub(crate) fn wind(&self, axis: usize, place: usize) -> f64 {
        if place % self.padded < self.used { self.axes[axis][place % self.padded] } else { 0.0 }
    }
}

/// A moment of a row.
pub(crate) fn dot(weights: &[f64], row: &[f64]) -> f64 {
    weights.iter().zip(row).map(|(weight, value)| weight * value).sum()
}
