//! A solution on its grid, and the norms of the difference of two.

use super::field::{Field, flat};
use super::pieces;
use imex_input::Refusal;
use imex_orders::norm::{FieldNorms, Norm, Norms};
use ndarray::{ArrayD, ArrayViewD, Axis, CowArray, IxDyn, Slice, Zip};
use serde::{Deserialize, Serialize};

/// What the values stand for, which says how a fine grid is brought to a coarse one.
#[derive(Clone, Copy, Debug, PartialEq, Hash, Serialize, Deserialize)]
pub(crate) enum Layout {
    /// Cell averages: average the fine cells.
    Averages,
    /// Values at the centres of periodic cells: interpolate, to sixth order.
    Centres,
    /// Values from the left end on: take those that coincide.
    Nodes,
    /// An external solver's that the study does not state.
    Unknown,
    /// Values at the centres of the cells of a line with two ends: interpolate from inside, to sixth order.
    BoundedCentres,
    /// This many values of a polynomial in each cell of a line: compare the polynomials.
    Pieces(usize),
}

/// The points along one axis, in rising order.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Points {
    pub(crate) x: Vec<f64>,
    /// How far the rounding of their digits may have moved them.
    pub(crate) rounding: f64,
    /// Where the solver had put each of them.
    pub(crate) places: Vec<usize>,
    /// What the solver calls them.
    pub(crate) name: String,
}

/// The grids of an outside solver. Each field has its own, as on a staggered grid.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct OwnGrids {
    /// For each field and each of its axes, the points if the solver gives them.
    pub(crate) points: Vec<Vec<Option<Points>>>,
    /// The size of the domain, for a field without points.
    pub(crate) length: f64,
    /// The steps and the cells that the run was asked for. No axis is refined faster than these.
    pub(crate) fineness: [usize; 2],
}

/// The norms of the difference in each field.
pub(crate) type Difference = Vec<FieldNorms>;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Snapshot {
    pub(crate) layout: Layout,
    /// How many axes of each field are those of space.
    pub(crate) dimension: usize,
    /// The volume that one value stands for; with `own` grids, one of the first field.
    pub(crate) volume: f64,
    pub(crate) own: Option<OwnGrids>,
    /// At least one. They are all of one shape, unless they have their `own` grids.
    pub(crate) fields: Vec<Field>,
}

impl Snapshot {
    pub(crate) fn new(layout: Layout, dimension: usize, volume: f64, fields: impl IntoIterator<Item = Field>) -> Self {
        Self { layout, dimension, volume, own: None, fields: fields.into_iter().collect() }
    }

    /// Fields of an outside solver.
    pub(crate) fn on_own_grids(layout: Layout, fields: Vec<Field>, own: OwnGrids) -> Self {
        let snapshot = Self { layout, dimension: fields[0].values.ndim(), volume: 0.0, own: Some(own), fields };
        Self { volume: snapshot.volume_of(0), ..snapshot }
    }

    /// Named fields on a line with this `spacing`.
    pub(crate) fn on_line(
        layout: Layout,
        spacing: f64,
        fields: impl IntoIterator<Item = (impl ToString, Vec<f64>)>,
    ) -> Self {
        Self::new(layout, 1, spacing, fields.into_iter().map(|(name, values)| Field::on_line(name, values)))
    }

    /// The cells or points along each axis of space.
    pub(crate) fn shape(&self) -> &[usize] {
        &self.fields[0].values.shape()[..self.dimension]
    }

    /// The same for one field.
    pub(crate) fn shape_of(&self, field: usize) -> &[usize] {
        if self.own.is_some() { self.fields[field].values.shape() } else { self.shape() }
    }

    /// The points of a field along one axis, if an outside solver has given them.
    pub(crate) fn points_of(&self, field: usize, axis: usize) -> Option<&Points> {
        self.own.as_ref()?.points[field].get(axis)?.as_ref()
    }

    /// The volume that one value of a field stands for, on average.
    pub(crate) fn volume_of(&self, field: usize) -> f64 {
        let Some(own) = &self.own else { return self.volume };
        let spacing = |axis: usize| {
            let x = &self.points_of(field, axis)?.x;
            Some((x[x.len() - 1] - x[0]) / (x.len() - 1) as f64).filter(|&spacing| spacing > 0.0)
        };
        let axes = self.shape_of(field).iter().enumerate();
        let length = if axes.clone().any(|(axis, _)| spacing(axis).is_some()) { 1.0 } else { own.length };
        axes.fold(length, |volume, (axis, &count)| spacing(axis).map_or(volume / count as f64, |step| volume * step))
    }

    /// The sum of the fields' norms.
    pub(crate) fn size(&self, norm: Norm) -> f64 {
        self.fields.iter().enumerate().map(|(at, field)| field.norms(self.volume_of(at)).get(norm)).sum()
    }

    /// The norms of the function that is 1 everywhere.
    pub(crate) fn unit_norms(&self) -> Norms {
        let volume = self.volume * self.fields[0].values.len() as f64;
        Norms { l1: volume, l2: volume.sqrt(), linf: 1.0 }
    }

    /// Keeps the fields with these names, unless there is none.
    pub(crate) fn retain_fields(&mut self, is_kept: impl Fn(&String) -> bool) {
        let Some(own) = self.own.as_ref().filter(|_| self.fields.iter().any(|field| is_kept(&field.name))) else {
            return;
        };
        let kept = self.fields.drain(..).zip(&own.points).filter(|(field, _)| is_kept(&field.name));
        let (fields, points) = kept.map(|(field, points)| (field, points.clone())).unzip();
        *self = Self::on_own_grids(self.layout, fields, OwnGrids { points, ..*own });
    }

    pub(crate) fn check_same_fields(&self, other: &Self) -> Refusal<()> {
        let names = |snapshot: &Self| snapshot.fields.iter().map(|field| field.name.clone()).collect::<Vec<_>>();
        if names(self) != names(other) {
            return Err(format!(
                "one run has the fields {:?} and the finer one {:?}; write the same ones",
                names(self),
                names(other)
            ));
        }
        Ok(())
    }

    /// The difference from `other`, which is on this grid or on a refinement of it.
    pub(crate) fn difference(&self, other: &Self) -> Refusal<Difference> {
        self.check_same_fields(other)?;
        let field = |(at, (ours, theirs)): (usize, (&Field, &Field))| {
            let incomparable = || {
                format!(
                    "a solution of {:?} points cannot be compared with one of {:?}; keep the grid or double it",
                    self.shape(),
                    other.shape()
                )
            };
            if let Layout::Pieces(samples) = self.layout {
                let norms =
                    pieces::difference(&flat(&ours.values), &flat(&theirs.values), samples, self.unit_norms().l1);
                return Ok(FieldNorms { name: ours.name.clone(), norms: norms.ok_or_else(incomparable)? });
            }
            let restricted = self.restrict(&theirs.values, at).ok_or_else(incomparable)?;
            let [our_low, their_low] = [ours, theirs].map(|field| field.low.iter().chain(std::iter::repeat(&0.0)));
            let pairs = ours.values.iter().zip(&restricted).zip(our_low.zip(their_low));
            let norms = Norms::of(pairs.map(|((a, b), (a_low, b_low))| (a - b) + (a_low - b_low)), self.volume_of(at));
            Ok(FieldNorms { name: ours.name.clone(), norms })
        };
        self.fields.iter().zip(&other.fields).enumerate().map(field).collect()
    }

    /// The sum over the fields of one norm of the difference.
    pub(crate) fn distance(&self, other: &Self, norm: Norm) -> Refusal<f64> {
        Ok(self.difference(other)?.iter().map(|field| field.norms.get(norm)).sum())
    }

    /// Values on the grid of a field, from those on one that has been doubled along some axes.
    fn restrict<'a>(&self, fine: &'a ArrayD<f64>, field: usize) -> Option<CowArray<'a, f64, IxDyn>> {
        let mut values = CowArray::from(fine.view());
        for (axis, &count) in self.shape_of(field).iter().enumerate().take(fine.ndim()) {
            while values.len_of(Axis(axis)) > count.max(1) {
                values = halved(values.view(), Axis(axis), self.layout)?.into();
            }
        }
        (values.shape() == self.fields[field].values.shape()).then_some(values)
    }
}

/// The values on a grid with twice the spacing along one axis.
fn halved(values: ArrayViewD<f64>, axis: Axis, layout: Layout) -> Option<ArrayD<f64>> {
    let count = values.len_of(axis);
    let every_other = |first: isize| values.slice_axis(axis, Slice::new(first, None, 2));
    let mean = |a: ArrayViewD<f64>, b: ArrayViewD<f64>| Zip::from(a).and(b).map_collect(|a, b| 0.5 * (a + b));
    match layout {
        Layout::Nodes => Some(every_other(0).to_owned()),
        _ if count % 2 == 1 => None,
        Layout::Averages | Layout::Unknown => Some(mean(every_other(0), every_other(1))),
        Layout::Pieces(_) => None,
        Layout::BoundedCentres => {
            let (fine, width) = (flat(&values), count.min(6));
            let stencil = Vec::from_iter((0..width).map(|cell| cell as f64));
            let between = |left: usize| {
                let first = left.saturating_sub(2).min(count - width);
                imex_system::nodal::resampled(&fine[first..][..width], &stencil, &[(left - first) as f64 + 0.5])
            };
            Some(ndarray::Array1::from_iter((0..count).step_by(2).flat_map(between)).into_dyn())
        }
        Layout::Centres => {
            let shifted =
                |by: usize| values.select(axis, &Vec::from_iter((0..count).step_by(2).map(|cell| (cell + by) % count)));
            // The mean of the two fine values that lie k + ½ cells to either side of a coarse centre.
            let [near, middle, far] = [0, 1, 2].map(|k| mean(shifted(count - k).view(), shifted(1 + k).view()));
            let sixth_order =
                |near: &f64, middle: &f64, far: &f64| near + (3.0 * (far - near) - 25.0 * (middle - near)) / 128.0;
            Some(Zip::from(&near).and(&middle).and(&far).map_collect(sixth_order))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use approx::assert_abs_diff_eq;
    use std::f64::consts::TAU;

    #[test]
    fn averages_are_restricted_along_every_axis_of_space_and_none_of_velocity() {
        // The average of a linear function is its value at the centre.
        let snapshot = |nx: usize, ny: usize| {
            let centre = |i: usize, count: usize| (i as f64 + 0.5) / count as f64;
            let values =
                ndarray::Array3::from_shape_fn((nx, ny, 3), |(i, j, v)| centre(i, nx) + 5.0 * centre(j, ny) + v as f64);
            Snapshot::new(Layout::Averages, 2, 1.0, [Field::new("f", &[nx, ny, 3], values.into_iter().collect())])
        };
        assert_abs_diff_eq!(snapshot(2, 3).distance(&snapshot(8, 6), Norm::Linf).unwrap(), 0.0, epsilon = 1e-14);
        assert!(snapshot(2, 3).difference(&snapshot(6, 6)).is_err());
    }

    #[test]
    fn between_two_ends_the_restriction_is_exact_up_to_degree_five() {
        let quintic = |count: usize| {
            let values = (0..count).map(|i| ((i as f64 + 0.5) / count as f64).powi(5)).collect();
            Snapshot::on_line(Layout::BoundedCentres, 1.0 / count as f64, [("u", values)])
        };
        assert_abs_diff_eq!(quintic(5).distance(&quintic(20), Norm::Linf).unwrap(), 0.0, epsilon = 1e-14);
    }

    #[test]
    fn values_at_centres_are_restricted_to_sixth_order() {
        let wave = |count: usize| {
            let values = (0..count).map(|i| (TAU * (i as f64 + 0.5) / count as f64).sin()).collect();
            Snapshot::on_line(Layout::Centres, 1.0 / count as f64, [("u", values)])
        };
        let [coarse, fine] = [16, 32].map(|count| wave(count).distance(&wave(2 * count), Norm::L2).unwrap());
        assert_abs_diff_eq!((coarse / fine).log2(), 6.0, epsilon = 0.05);
    }
}
