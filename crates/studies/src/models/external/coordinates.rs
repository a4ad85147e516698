//! Which of a solver's arrays are its grid, by their names `x`, `y` and `z`.

use crate::solution::field::{Field, flat};
use crate::solution::snapshot::Points;
use imex_input::columns::is_named;
use ndarray::Axis;

pub(super) const AXES: [&str; 3] = ["x", "y", "z"];

/// An array of the solver's, with the points along each of its axes as far as they are known.
pub(super) struct Part {
    pub(super) field: Field,
    pub(super) points: Vec<Option<Points>>,
    /// The most significant digits that one of its values has.
    pub(super) digits: usize,
}

impl Part {
    pub(super) fn new(field: Field, digits: usize) -> Self {
        Self { points: vec![None; field.values.ndim()], field, digits }
    }

    /// Gives an axis its points, and puts the values in their order.
    pub(super) fn set(&mut self, axis: usize, points: Points) {
        if !points.places.is_sorted() {
            self.field.values = self.field.values.select(Axis(axis), &points.places);
        }
        self.points[axis] = Some(points);
    }

    fn as_points(&self) -> Points {
        Points::sorted(&self.field.name, &flat(&self.field.values), self.digits)
    }
}

/// The fields, on the grid of as many axes as fits them. An array that is no such axis stays a field, as a solution `y` does.
pub(super) fn placed(mut parts: Vec<Part>) -> Vec<Part> {
    if parts.iter().flat_map(|part| &part.points).any(Option::is_some) {
        return parts;
    }
    let place =
        |name: &&str| parts.iter().position(|part| is_named(&part.field.name, name) && part.field.values.len() > 1);
    let mut named = Vec::from_iter(AXES.iter().map_while(place));
    while !named.is_empty() {
        let axes = Vec::from_iter(named.iter().map(|&at| parts[at].as_points()));
        let are_lines = named.iter().all(|&at| parts[at].field.values.ndim() == 1);
        let lattice = Lattice::of(&axes);
        let mut is_used = false;
        for (_, part) in parts.iter_mut().enumerate().filter(|(at, _)| !named.contains(at)) {
            is_used |= match &lattice {
                Some(lattice) if part.field.values.len() == lattice.rows.len() => lattice.arrange(part),
                _ => are_lines && lay_along(&axes, part),
            };
        }
        if is_used {
            return parts.into_iter().enumerate().filter(|(at, _)| !named.contains(at)).map(|(_, part)| part).collect();
        }
        named.pop();
    }
    parts
}

/// Gives these points to neighbouring axes of their lengths, in this order or else in reverse. Tells whether there are such.
fn lay_along(axes: &[Points], part: &mut Part) -> bool {
    for order in [Vec::from_iter(axes), Vec::from_iter(axes.iter().rev())] {
        let lengths = Vec::from_iter(order.iter().map(|points| points.x.len()));
        if let Some(first) = part.field.values.shape().windows(lengths.len()).position(|window| window == lengths) {
            order.into_iter().zip(first..).for_each(|(points, axis)| part.set(axis, points.clone()));
            return true;
        }
    }
    false
}

/// A box whose points are listed one by one, each with all its coordinates.
struct Lattice {
    axes: Vec<Points>,
    /// The row of each point, with the last axis fastest.
    rows: Vec<usize>,
}

impl Lattice {
    /// `None` unless each combination of coordinates comes exactly once.
    fn of(columns: &[Points]) -> Option<Self> {
        let count = columns[0].x.len();
        if columns.len() < 2 || columns.iter().any(|column| column.x.len() != count) {
            return None;
        }
        let (mut axes, mut places) = (Vec::new(), vec![0usize; count]);
        for column in columns {
            let lines = Vec::from_iter(column.x.chunk_by(|a, b| b - a <= column.rounding));
            let ranks = lines.iter().enumerate().flat_map(|(rank, line)| std::iter::repeat_n(rank, line.len()));
            for (&row, rank) in column.places.iter().zip(ranks) {
                places[row] = places[row].checked_mul(lines.len())?.checked_add(rank)?;
            }
            let x = Vec::from_iter(lines.iter().map(|line| line[0]));
            axes.push(Points {
                places: (0..x.len()).collect(),
                x,
                rounding: column.rounding,
                name: column.name.clone(),
            });
        }
        let size =
            axes.iter().try_fold(1usize, |size, axis| size.checked_mul(axis.x.len()).filter(|_| axis.x.len() > 1))?;
        let mut rows = vec![None; Some(size).filter(|&size| size == count)?];
        places.iter().enumerate().for_each(|(row, &place)| rows[place] = Some(row));
        Some(Self { axes, rows: rows.into_iter().collect::<Option<_>>()? })
    }

    fn arrange(&self, part: &mut Part) -> bool {
        let (listed, shape) = (flat(&part.field.values), Vec::from_iter(self.axes.iter().map(|axis| axis.x.len())));
        part.field = Field::new(&part.field.name, &shape, self.rows.iter().map(|&row| listed[row]).collect());
        part.points = self.axes.iter().cloned().map(Some).collect();
        true
    }
}
