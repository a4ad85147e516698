//! Comparing two solutions of an external solver, on whatever grids it uses.

use crate::interface::outcome::Warning;
use crate::solution::field::{Field, flat};
use crate::solution::snapshot::{Difference, Layout, Points, Snapshot};
use imex_input::Refusal;
use imex_input::text::significant;
use imex_orders::norm::{FieldNorms, Norm, Norms};
use imex_schemes::simd::largest;

/// Point values are interpolated through this many points, which is of eighth order.
const STENCIL: usize = 8;
/// Values that were taken for averages are none, if another layout gives an error this many times smaller.
const FAR_BETTER: f64 = 10.0;

/// How far apart two points may be and still be the same one.
fn tolerance(grids: &[&Points]) -> f64 {
    let gaps = grids.iter().flat_map(|points| points.x.windows(2)).map(|pair| (pair[1] - pair[0]).abs());
    let least_gap = gaps.filter(|&gap| gap > 0.0).fold(f64::INFINITY, f64::min);
    grids.iter().map(|points| points.rounding).sum::<f64>().min(0.25 * least_gap)
}

pub(super) fn is_even(points: &Points) -> bool {
    let (x, tolerance) = (&points.x, tolerance(&[points]));
    let spacing = (x[x.len() - 1] - x[0]) / (x.len() - 1) as f64;
    x.iter().enumerate().all(|(i, point)| (point - (x[0] + i as f64 * spacing)).abs() <= tolerance)
}

/// Where each coarse point stands among the fine ones, if all do.
fn nested(coarse: &Points, fine: &Points) -> Option<Vec<usize>> {
    let tolerance = tolerance(&[coarse, fine]);
    if coarse.x.len() == fine.x.len() {
        return coarse
            .x
            .iter()
            .zip(&fine.x)
            .all(|(a, b)| (a - b).abs() <= tolerance)
            .then(|| (0..fine.x.len()).collect());
    }
    let place = |&x: &f64| {
        let at = fine.x.partition_point(|&point| point < x - tolerance);
        let matches = |at: usize| fine.x.get(at).is_some_and(|point| (point - x).abs() <= tolerance);
        (matches(at) && !matches(at + 1)).then_some(at)
    };
    coarse.x.iter().map(place).collect()
}

/// Whether both grids are even, and the fine cells fill the coarse ones, with each x at `position` in its cell:
/// 0 is the left end, and 1 the right.
fn cells_fit(coarse: &Points, fine: &Points, position: f64) -> bool {
    let ([n, m], tolerance) = ([coarse.x.len(), fine.x.len()], tolerance(&[coarse, fine]));
    let ends = |x: &[f64]| {
        let spacing = (x[x.len() - 1] - x[0]) / (x.len() - 1) as f64;
        [x[0] - position * spacing, x[x.len() - 1] + (1.0 - position) * spacing]
    };
    let same_ends = ends(&coarse.x).iter().zip(ends(&fine.x)).all(|(a, b)| (a - b).abs() <= tolerance);
    m.is_multiple_of(n) && is_even(coarse) && is_even(fine) && same_ends
}

/// The difference between a solution and a finer one, with a warning if it rests on a guess.
pub(super) fn difference(ours: &Snapshot, theirs: &Snapshot) -> Refusal<(Difference, Option<Warning>)> {
    if ours.shape() == theirs.shape() && ours.fields.len() != theirs.fields.len() {
        return Err(format!(
            "one run writes {} columns and the next {}; write a row for each point, and a column for each field",
            ours.fields.len(),
            theirs.fields.len()
        ));
    }
    ours.check_same_fields(theirs)?;
    let Some([coarse, fine]) = rising_first_columns(ours, theirs) else { return of_fields(ours, theirs) };
    if is_one_grid(&coarse, &fine) {
        return of_fields(&on_first_column(ours, coarse), &on_first_column(theirs, fine));
    }
    let name = &ours.fields[0].name;
    let warning = (name == "1" || name.starts_with(['x', 'X'])).then(|| {
        Warning::new(
            "first column",
            0.0,
            "the first column of the solver's output rises as a grid does, but is taken as a field; write a \
                  header that names it `x` if it is the grid, or else gives it the field's name"
                .into(),
        )
    });
    of_fields(ours, theirs).map(|(difference, other)| (difference, warning.or(other)))
}

fn of_fields(ours: &Snapshot, theirs: &Snapshot) -> Refusal<(Difference, Option<Warning>)> {
    let (pair, layout) = (Pair { ours, theirs }, ours.layout);
    let [n, m] = [ours.shape()[0], theirs.shape()[0]];
    let Some((coarse, fine)) = ours.points.as_ref().zip(theirs.points.as_ref()) else {
        return match layout {
            _ if n == m || layout == Layout::Nodes => Ok((pair.as_nodes()?, None)),
            Layout::Unknown if m % 2 == 1 => Ok((pair.as_nodes()?, None)),
            _ if m.is_multiple_of(n) => pair.as_cells(),
            _ => Err(pair.incomparable("keep the grid or double it, or write a column `x`")),
        };
    };
    match (nested(coarse, fine), layout) {
        (Some(places), _) if n == m || layout != Layout::Averages => {
            Ok((pair.against(|values| places.iter().map(|&place| values[place]).collect()), None))
        }
        (_, Layout::Unknown | Layout::Centres) if cells_fit(coarse, fine, 0.5) => pair.as_cells(),
        (_, Layout::Averages) if [0.5, 0.0, 1.0].iter().any(|&at| cells_fit(coarse, fine, at)) => pair.as_cells(),
        (_, Layout::Averages) => Err(pair.incomparable("averages need even cells that cover the same interval")),
        (_, Layout::Unknown) => Err(pair.incomparable(
            "the finer `x` neither holds these points nor halves these cells; for point values, set `layout: nodes` or `centres`",
        )),
        _ if !fine.x.is_sorted_by(|a, b| a < b) => Err(pair.incomparable("`x` repeats a value; write each point once, with all its digits")),
        _ if !covers(&fine.x, &coarse.x) => Err(pair.incomparable("their `x` cover different intervals; leave out ghost cells")),
        _ => Ok((pair.against(|values| interpolate(&fine.x, values, &coarse.x)), None)),
    }
}

fn covers(fine: &[f64], coarse: &[f64]) -> bool {
    let [last, end] = [fine.len() - 1, coarse.len() - 1];
    let near_left = (2.0 * coarse[0] - coarse[1]..=coarse[0] + 0.5 * (fine[1] - fine[0])).contains(&fine[0]);
    near_left
        && (coarse[end] - 0.5 * (fine[last] - fine[last - 1])..=2.0 * coarse[end] - coarse[end - 1])
            .contains(&fine[last])
}

/// The first column of each solution, if it rises in both and no other column is the grid.
fn rising_first_columns(ours: &Snapshot, theirs: &Snapshot) -> Option<[Points; 2]> {
    if ours.points.is_some() || ours.fields.len() < 2 || ours.shape() == theirs.shape() || ours.shape()[0] < 3 {
        return None;
    }
    let points = |snapshot: &Snapshot| {
        let x = flat(&snapshot.fields[0].values).into_owned();
        // A column that has no name must be exact to count, as far as six digits go.
        let digits = if x.iter().all(|&point| significant(point, 7) == point) { 1e-6 } else { 1e-12 };
        (x.len() > 1 && x.is_sorted_by(|a, b| a < b)).then(|| Points { rounding: digits * largest(&x), x })
    };
    Some([points(ours)?, points(theirs)?])
}

/// Whether these are two refinements of a grid. A field would differ between the two by its error.
fn is_one_grid(coarse: &Points, fine: &Points) -> bool {
    let same_ends = [[0, 0], [coarse.x.len() - 1, fine.x.len() - 1]]
        .iter()
        .all(|&[i, j]| (coarse.x[i] - fine.x[j]).abs() <= tolerance(&[coarse, fine]));
    nested(coarse, fine).is_some() || cells_fit(coarse, fine, 0.5) || (same_ends && is_even(coarse) && is_even(fine))
}

fn on_first_column(snapshot: &Snapshot, points: Points) -> Snapshot {
    Snapshot {
        volume: (points.x[points.x.len() - 1] - points.x[0]) / (points.x.len() - 1) as f64,
        points: Some(points),
        fields: snapshot.fields[1..].to_vec(),
        ..snapshot.clone()
    }
}

struct Pair<'a> {
    ours: &'a Snapshot,
    theirs: &'a Snapshot,
}

impl Pair<'_> {
    fn incomparable(&self, cure: &str) -> String {
        format!(
            "a solution of {} points cannot be compared with one of {}: {cure}",
            self.ours.shape()[0],
            self.theirs.shape()[0]
        )
    }

    /// The length that each of our values stands for.
    fn weights(&self) -> Vec<f64> {
        let n = self.ours.shape()[0];
        let uneven = self.ours.points.as_ref().filter(|points| !is_even(points));
        let Some((Points { x, .. }, fine)) = uneven.zip(self.theirs.points.as_ref()) else {
            return vec![self.ours.volume; n];
        };
        // The trapezoidal rule. A finer grid that reaches further out shows that the interval goes on, twice as far.
        let mut weights: Vec<f64> = (0..n).map(|i| 0.5 * (x[(i + 1).min(n - 1)] - x[i.saturating_sub(1)])).collect();
        weights[0] += 2.0 * (x[0] - fine.x[0]).max(0.0);
        weights[n - 1] += 2.0 * (fine.x[fine.x.len() - 1] - x[n - 1]).max(0.0);
        weights
    }

    /// The difference, where `restrict` brings a fine field to our grid.
    fn against(&self, restrict: impl Fn(&[f64]) -> Vec<f64>) -> Difference {
        let weights = self.weights();
        let norms = |ours: &[f64], theirs: Vec<f64>| {
            let distances = ours.iter().zip(theirs).map(|(a, b)| (a - b).abs()).zip(&weights);
            let [sum, squares, largest] = distances.fold([0.0; 3], |[sum, squares, largest], (distance, weight)| {
                [sum + weight * distance, squares + weight * distance * distance, distance.max(largest)]
            });
            Norms { l1: sum, l2: squares.sqrt(), linf: largest }
        };
        let field = |(ours, theirs): (&Field, &Field)| FieldNorms {
            name: ours.name.clone(),
            norms: norms(&flat(&ours.values), restrict(&flat(&theirs.values))),
        };
        self.ours.fields.iter().zip(&self.theirs.fields).map(field).collect()
    }

    /// On even grids that start at the same point, and hold the right end or not.
    fn as_nodes(&self) -> Refusal<Difference> {
        let [n, m] = [self.ours.shape()[0], self.theirs.shape()[0]];
        let stride = [(m, n), (m - 1, n - 1)].into_iter().find_map(|(fine, coarse)| {
            (coarse > 0 && fine.is_multiple_of(coarse) && (fine / coarse).is_power_of_two()).then(|| fine / coarse)
        });
        let stride = stride.ok_or_else(|| self.incomparable("keep the grid or double it, or write a column `x`"))?;
        Ok(self.against(|values| values.iter().step_by(stride).copied().collect()))
    }

    /// On even cells, each of which the finer grid divides.
    fn as_cells(&self) -> Refusal<(Difference, Option<Warning>)> {
        let [n, m] = [self.ours.shape()[0], self.theirs.shape()[0]];
        let centres = |count: usize| (0..count).map(|i| (i as f64 + 0.5) * (m / count) as f64).collect::<Vec<_>>();
        let as_centres = || self.against(|values| interpolate(&centres(m), values, &centres(n)));
        let as_averages = self.against(|values| {
            values.chunks(m / n).map(|cells| cells.iter().sum::<f64>() / cells.len() as f64).collect()
        });
        match self.ours.layout {
            Layout::Centres => return Ok((as_centres(), None)),
            Layout::Averages => return Ok((as_averages, None)),
            _ => {}
        }
        // Nothing but the values can tell what they stand for.
        let size = |difference: &Difference| difference.iter().map(|field| field.norms.l2).sum::<f64>();
        let as_nodes = self.as_nodes().ok().filter(|_| self.ours.points.is_none()).map(|nodes| ("nodes", size(&nodes)));
        let (others, error) = ([("centres", size(&as_centres()))].into_iter().chain(as_nodes), size(&as_averages));
        let noise = 100.0 * f64::EPSILON * self.ours.size(Norm::L2);
        let best = others.clone().min_by(|a, b| a.1.total_cmp(&b.1));
        if let Some((name, _)) = best.filter(|&(_, other)| FAR_BETTER * other + noise < error) {
            return Err(format!(
                "the solver's values do not fit as cell averages, which would cap the order; they fit `layout: {name}`, so \
                 set that if it is what they are"
            ));
        }
        let warning = others.clone().any(|(_, other)| (other - error).abs() > 0.01 * error + noise).then(|| {
            Warning::new(
                "layout",
                0.0,
                "the solver's values are taken as cell averages, and the errors depend on that; set `layout` to \
                      `averages`, `centres` or `nodes`"
                    .into(),
            )
        });
        Ok((as_averages, warning))
    }
}

/// Lagrange's polynomial through the nearest points. Near an end it leans inwards, so the data need not be periodic.
fn interpolate(x: &[f64], values: &[f64], targets: &[f64]) -> Vec<f64> {
    let width = STENCIL.min(x.len());
    let at = |&target: &f64| {
        let first = x.partition_point(|&point| point < target).saturating_sub(width / 2).min(x.len() - width);
        let (stencil, middle) = (first..first + width, values[first + width / 2]);
        let weight =
            |i: usize| stencil.clone().filter(|&j| j != i).map(|j| (target - x[j]) / (x[i] - x[j])).product::<f64>();
        middle + stencil.clone().map(|i| weight(i) * (values[i] - middle)).sum::<f64>()
    };
    targets.iter().map(at).collect()
}
