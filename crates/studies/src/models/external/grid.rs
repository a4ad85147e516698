//! Comparing two solutions of an outside solver, on whatever grids it uses.

use super::points::{has_moved, is_even, is_one_grid, weights};
use super::restriction::{Restriction, Sides};
use crate::interface::outcome::{Bearing, Warning};
use crate::solution::field::{Field, flat};
use crate::solution::snapshot::{Difference, Layout, OwnGrids, Points, Snapshot};
use imex_input::Refusal;
use imex_input::text::significant;
use imex_orders::norm::{FieldNorms, Norm, Norms};
use imex_schemes::simd::largest;
use ndarray::{ArrayD, Axis, CowArray};

/// Values that were taken for averages are none, if another layout gives an error this many times smaller.
const FAR_BETTER: f64 = 10.0;
/// If it is this many times smaller, a wrong guess may well be what sets an order in space.
const BETTER: f64 = 2.0;

/// Both solutions with their points as a field, if those have moved from one run to the other.
pub(super) fn with_moving_points(ours: &Snapshot, theirs: &Snapshot) -> Option<[Snapshot; 2]> {
    ours.check_same_fields(theirs).ok()?;
    let moves = |&(field, axis): &(usize, usize)| {
        ours.points_of(field, axis).zip(theirs.points_of(field, axis)).is_some_and(|(a, b)| has_moved(a, b))
    };
    let axes = (0..ours.fields.len()).flat_map(|field| (0..ours.shape_of(field).len()).map(move |axis| (field, axis)));
    let moving = Some(Vec::from_iter(axes.filter(moves))).filter(|moving| !moving.is_empty())?;
    let released = |snapshot: &Snapshot| {
        let (mut fields, mut own) = (snapshot.fields.clone(), snapshot.own.clone()?);
        for &(field, axis) in &moving {
            let Points { x, places, name, .. } = own.points[field][axis].take()?;
            // Particles may overtake each other, so each goes back to where the solver had it.
            let mut ranks = vec![0; places.len()];
            places.iter().enumerate().for_each(|(rank, &place)| ranks[place] = rank);
            fields[field].values = fields[field].values.select(Axis(axis), &ranks);
            if fields.iter().all(|field| field.name != name) {
                fields.push(Field::on_line(name, ranks.iter().map(|&rank| x[rank]).collect()));
                own.points.push(vec![None]);
            }
        }
        Some(Snapshot::on_own_grids(snapshot.layout, fields, own))
    };
    Some([released(ours)?, released(theirs)?])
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
    if let Some([ours, theirs]) = with_moving_points(ours, theirs) {
        return of_fields(&ours, &theirs);
    }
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

/// The first column of each solution, if it rises in both and no other column is the grid.
fn rising_first_columns(ours: &Snapshot, theirs: &Snapshot) -> Option<[Points; 2]> {
    let is_table = |snapshot: &Snapshot| {
        (0..snapshot.fields.len())
            .all(|field| snapshot.shape_of(field) == &snapshot.shape()[..1] && snapshot.points_of(field, 0).is_none())
    };
    if !(is_table(ours) && is_table(theirs))
        || ours.fields.len() < 2
        || ours.shape() == theirs.shape()
        || ours.shape()[0] < 3
    {
        return None;
    }
    let points = |snapshot: &Snapshot| {
        let x = flat(&snapshot.fields[0].values);
        // A column that has no name must be exact to count, as far as six digits go.
        let share = if x.iter().all(|&point| significant(point, 7) == point) { 1e-6 } else { 1e-12 };
        (x.len() > 1 && x.is_sorted_by(|a, b| a < b))
            .then(|| Points { rounding: share * largest(&x), ..Points::sorted("x", &x, 0) })
    };
    Some([points(ours)?, points(theirs)?])
}

fn on_first_column(snapshot: &Snapshot, points: Points) -> Snapshot {
    let fields = snapshot.fields[1..].to_vec();
    let own = snapshot.own.as_ref().expect("an outside solver has its own grids");
    let own = OwnGrids { points: vec![vec![Some(points)]; fields.len()], ..*own };
    Snapshot::on_own_grids(snapshot.layout, fields, own)
}

fn of_fields(ours: &Snapshot, theirs: &Snapshot) -> Refusal<(Difference, Option<Warning>)> {
    let pair = Pair::new(ours, theirs)?;
    let has_cells = pair.restrictions.iter().flatten().any(|axis| matches!(axis, Restriction::Cells { .. }));
    if ours.layout != Layout::Unknown || !has_cells {
        return Ok((pair.difference(ours.layout), None));
    }
    // Nothing but the values can tell what they stand for.
    let size = |difference: &Difference| difference.iter().map(|field| field.norms.l2).sum::<f64>();
    let as_averages = pair.difference(Layout::Averages);
    let others = [("centres", Layout::Centres), ("nodes", Layout::Nodes)];
    let (others, error) = (others.map(|(name, layout)| (name, size(&pair.difference(layout)))), size(&as_averages));
    let noise = 100.0 * f64::EPSILON * ours.size(Norm::L2);
    let best = others.into_iter().min_by(|a, b| a.1.total_cmp(&b.1));
    if let Some((name, _)) = best.filter(|&(_, other)| FAR_BETTER * other + noise < error) {
        return Err(format!(
            "the solver's values do not fit as cell averages, which would cap the order; they fit `layout: {name}`, so \
             set that if it is what they are"
        ));
    }
    let text = "the solver's values are taken as cell averages, and the errors depend on that; set `layout` to `averages`, \
                `centres` or `nodes`";
    let matters = others.iter().any(|(_, other)| (other - error).abs() > 0.01 * error + noise);
    let has_same_steps =
        ours.own.as_ref().zip(theirs.own.as_ref()).is_some_and(|(a, b)| a.fineness[0] == b.fineness[0]);
    let is_doubtful = has_same_steps && best.is_some_and(|(_, other)| BETTER * other + noise < error);
    let bearing = if is_doubtful { Bearing::Caution } else { Bearing::None };
    Ok((as_averages, matters.then(|| Warning::new("layout", 0.0, text.into()).with(bearing))))
}

struct Pair<'a> {
    ours: &'a Snapshot,
    theirs: &'a Snapshot,
    /// For each field and each of its axes.
    restrictions: Vec<Vec<Restriction>>,
}

impl<'a> Pair<'a> {
    fn new(ours: &'a Snapshot, theirs: &'a Snapshot) -> Refusal<Self> {
        let fields = 0..ours.fields.len();
        let counts = |field: usize| ours.shape_of(field).iter().zip(theirs.shape_of(field)).map(|(&n, &m)| [n, m]);
        let is_staggered = fields.clone().flat_map(counts).any(|[n, m]| m > n && m.is_multiple_of(n));
        let asked = ours.own.iter().zip(&theirs.own).flat_map(|(a, b)| a.fineness.into_iter().zip(b.fineness));
        let refinement = asked.map(|(coarse, fine)| fine as f64 / coarse as f64).fold(1.0, f64::max);
        let of_field = |field: usize| {
            let along = |(axis, counts): (usize, [usize; 2])| {
                let points = ours.points_of(field, axis).zip(theirs.points_of(field, axis)).map(<[_; 2]>::from);
                Sides { counts, points, layout: ours.layout, refinement, is_staggered }.restriction()
            };
            let restrictions = match ours.shape_of(field).len() == theirs.shape_of(field).len() {
                true => counts(field).enumerate().map(along).collect(),
                false => Err("give the same axes in every run"),
            };
            restrictions.map_err(|cure| {
                let [ours, theirs] = [ours, theirs]
                    .map(|side| Vec::from_iter(side.shape_of(field).iter().map(usize::to_string)).join("×"));
                format!("a solution of {ours} points cannot be compared with one of {theirs}: {cure}")
            })
        };
        Ok(Self { ours, theirs, restrictions: fields.map(of_field).collect::<Refusal<_>>()? })
    }

    /// The difference, if values in cells have this `layout`.
    fn difference(&self, layout: Layout) -> Difference {
        let of_field = |(at, ours): (usize, &Field)| {
            let mut theirs = CowArray::from(self.theirs.fields[at].values.view());
            for (axis, restriction) in self.restrictions[at].iter().enumerate() {
                theirs = restriction.apply(theirs.view(), Axis(axis), layout).map_or(theirs, Into::into);
            }
            let (ours_flat, theirs, volumes) = (flat(&ours.values), flat(&theirs), self.volumes(at));
            let volumes = flat(&volumes);
            let distances = ours_flat.iter().zip(theirs.iter()).map(|(a, b)| (a - b).abs()).zip(volumes.iter());
            let [sum, squares, largest] = distances.fold([0.0; 3], |[sum, squares, largest], (distance, volume)| {
                [sum + volume * distance, squares + volume * distance * distance, distance.max(largest)]
            });
            FieldNorms { name: ours.name.clone(), norms: Norms { l1: sum, l2: squares.sqrt(), linf: largest } }
        };
        self.ours.fields.iter().enumerate().map(of_field).collect()
    }

    /// The volume that each of our values in a field stands for.
    fn volumes(&self, field: usize) -> ArrayD<f64> {
        let mut volumes = ArrayD::from_elem(self.ours.shape_of(field), self.ours.volume_of(field));
        for axis in 0..volumes.ndim() {
            let uneven = self.ours.points_of(field, axis).filter(|points| !is_even(points));
            let Some((points, fine)) = uneven.zip(self.theirs.points_of(field, axis)) else { continue };
            for (mut slice, weight) in volumes.axis_iter_mut(Axis(axis)).zip(weights(points, fine)) {
                slice *= weight;
            }
        }
        volumes
    }
}
