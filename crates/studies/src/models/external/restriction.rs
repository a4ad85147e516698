//! Bringing the values of a finer grid to a coarser one, along one axis.

use super::points::{cells_fit, covers, nested, outruns};
use crate::solution::snapshot::{Layout, Points};
use ndarray::{ArrayD, ArrayViewD, Axis, Zip};

/// Point values are interpolated through this many points, which is of eighth order.
const STENCIL: usize = 8;

const NOT_DOUBLED: &str = "keep the grid or double it, or give its points as `x`";
const NO_LINE: &str =
    "a line grows no faster than its `cells` or `steps`; give a box with its axes, or with its points as `x` and `y`";

/// One axis of a field, in a coarse and a fine solution.
pub(super) struct Sides<'a> {
    pub(super) counts: [usize; 2],
    pub(super) points: Option<[&'a Points; 2]>,
    pub(super) layout: Layout,
    /// By how much the runs were asked to differ.
    pub(super) refinement: f64,
    /// Whether other axes hold cells, so that this one may hold their faces.
    pub(super) is_staggered: bool,
}

pub(super) enum Restriction {
    Same,
    /// Where each coarse point stands among the fine ones.
    Nested(Vec<usize>),
    Interpolated(Vec<Stencil>),
    /// Each of `count` even cells holds `ratio` fine ones. Without points, the values may be nodes too.
    Cells {
        count: usize,
        ratio: usize,
        may_be_nodes: bool,
    },
}

/// The weights of the fine values from the `first` on.
#[derive(Clone)]
pub(super) struct Stencil {
    first: usize,
    weights: Vec<f64>,
}

impl Sides<'_> {
    /// Or else what to do about the grids.
    pub(super) fn restriction(&self) -> Result<Restriction, &'static str> {
        let ([n, m], layout) = (self.counts, self.layout);
        let may_be_faces = self.is_staggered && !m.is_multiple_of(n);
        let cells = Restriction::Cells { count: n, ratio: m / n, may_be_nodes: self.points.is_none() };
        let Some([coarse, fine]) = self.points else {
            return match layout {
                _ if n == m => Ok(Restriction::Same),
                // The ends of a line, and ghost cells, add less than half.
                _ if m as f64 > 1.5 * self.refinement * n as f64 => Err(NO_LINE),
                Layout::Nodes => self.as_nodes(),
                _ if may_be_faces || (layout == Layout::Unknown && m % 2 == 1) => self.as_nodes(),
                _ if m.is_multiple_of(n) => Ok(cells),
                _ => Err(NOT_DOUBLED),
            };
        };
        if coarse.x[0] == coarse.x[n - 1] {
            return Err("the column `x` of the solver's output does not vary; write the grid points, or rename it");
        }
        match (nested(coarse, fine), layout) {
            (Some(_), _) if n == m => Ok(Restriction::Same),
            (Some(_), _) if outruns(&fine.x, &coarse.x) => {
                Err("their `x` cover different intervals; give the points, and not their numbers")
            }
            (Some(places), _) if may_be_faces || layout != Layout::Averages => Ok(Restriction::Nested(places)),
            (_, Layout::Unknown | Layout::Centres) if cells_fit(coarse, fine, 0.5) => Ok(cells),
            (_, Layout::Averages) if [0.5, 0.0, 1.0].iter().any(|&at| cells_fit(coarse, fine, at)) => Ok(cells),
            (_, Layout::Averages) => Err("averages need even cells that cover the same interval"),
            (_, Layout::Unknown) => Err(
                "the finer `x` neither holds these points nor halves these cells; for point values, set `layout: nodes` or `centres`",
            ),
            _ if !fine.x.is_sorted_by(|a, b| a < b) => {
                Err("`x` repeats a value; write each point once, with all its digits")
            }
            _ if !covers(&fine.x, &coarse.x) => Err("their `x` cover different intervals; leave out ghost cells"),
            _ => Ok(Restriction::Interpolated(lagrange(&fine.x, &coarse.x))),
        }
    }

    /// On even grids that hold their left end, both ends, or neither.
    fn as_nodes(&self) -> Result<Restriction, &'static str> {
        let [n, m] = self.counts;
        let places = |(coarse_gaps, fine_gaps, skipped): (usize, usize, usize)| {
            let stride = fine_gaps.checked_div(coarse_gaps).filter(|stride| stride * coarse_gaps == fine_gaps)?;
            (stride.is_power_of_two() && stride as f64 <= self.refinement)
                .then(|| (0..n).map(|i| (i + skipped) * stride - skipped).collect())
        };
        let found = [(n, m, 0), (n - 1, m - 1, 0), (n + 1, m + 1, 1)].into_iter().find_map(places);
        found.map(Restriction::Nested).ok_or(NOT_DOUBLED)
    }
}

impl Restriction {
    /// The values on the coarse grid, where those in cells have this `layout`; `None` if they stay as they are.
    pub(super) fn apply(&self, fine: ArrayViewD<f64>, axis: Axis, layout: Layout) -> Option<ArrayD<f64>> {
        let stencils = match *self {
            Self::Same => return None,
            Self::Nested(ref places) => return Some(fine.select(axis, places)),
            Self::Interpolated(ref stencils) => stencils.clone(),
            Self::Cells { count, ratio, may_be_nodes: true } if layout == Layout::Nodes => {
                return Some(fine.select(axis, &Vec::from_iter((0..count).map(|cell| cell * ratio))));
            }
            Self::Cells { count, ratio, .. } if layout == Layout::Averages => (0..count)
                .map(|cell| Stencil { first: cell * ratio, weights: vec![1.0 / ratio as f64; ratio] })
                .collect(),
            Self::Cells { count, ratio, .. } => {
                let centres =
                    |count: usize, width: usize| Vec::from_iter((0..count).map(|i| (i as f64 + 0.5) * width as f64));
                lagrange(&centres(count * ratio, 1), &centres(count, ratio))
            }
        };
        let mut shape = fine.raw_dim();
        shape[axis.index()] = stencils.len();
        let mut coarse = ArrayD::zeros(shape);
        Zip::from(coarse.lanes_mut(axis)).and(fine.lanes(axis)).for_each(|mut coarse, fine| {
            let fine = fine.to_vec();
            coarse.iter_mut().zip(&stencils).for_each(|(value, stencil)| *value = stencil.of(&fine));
        });
        Some(coarse)
    }
}

impl Stencil {
    /// The weights add up to 1. Summing differences from the middle value keeps a constant exact.
    fn of(&self, values: &[f64]) -> f64 {
        let (values, middle) = (&values[self.first..], values[self.first + self.weights.len() / 2]);
        middle + self.weights.iter().zip(values).map(|(weight, value)| weight * (value - middle)).sum::<f64>()
    }
}

/// Lagrange's polynomial through the nearest points. Near an end it leans inwards, so the data need not be periodic.
fn lagrange(x: &[f64], targets: &[f64]) -> Vec<Stencil> {
    let width = STENCIL.min(x.len());
    let at = |&target: &f64| {
        let first = x.partition_point(|&point| point < target).saturating_sub(width / 2).min(x.len() - width);
        let nearest = first..first + width;
        let weight =
            |i: usize| nearest.clone().filter(|&j| j != i).map(|j| (target - x[j]) / (x[i] - x[j])).product::<f64>();
        Stencil { first, weights: nearest.clone().map(weight).collect() }
    };
    targets.iter().map(at).collect()
}
