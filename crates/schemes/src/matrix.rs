//! Small matrices of coefficients, in double-double. A matrix is a list of its rows.

use crate::real::{dot, sum, whole};
use qd::Quad;
use std::ops::Range;

pub(crate) type Matrix = Vec<Vec<Quad>>;

/// What double-double leaves of terms that cancel, as a share of their size.
const CANCELLED: f64 = 1e-28;

pub(crate) fn tabulated(rows: usize, columns: usize, entry: impl Fn(usize, usize) -> Quad) -> Matrix {
    (0..rows).map(|i| (0..columns).map(|j| entry(i, j)).collect()).collect()
}

pub(crate) fn unit(length: usize, place: usize) -> Vec<Quad> {
    (0..length).map(|k| whole(usize::from(k == place))).collect()
}

pub(crate) fn identity(size: usize) -> Matrix {
    (0..size).map(|row| unit(size, row)).collect()
}

/// The largest size of an entry.
pub(crate) fn largest<'a>(entries: impl IntoIterator<Item = &'a Quad>) -> f64 {
    entries.into_iter().fold(0.0, |largest, entry| entry.0.abs().max(largest))
}

/// matrix·column
pub(crate) fn times_column(matrix: &[Vec<Quad>], column: &[Quad]) -> Vec<Quad> {
    matrix.iter().map(|row| dot(row, column)).collect()
}

/// row·matrix
pub(crate) fn row_times(row: &[Quad], matrix: &[Vec<Quad>]) -> Vec<Quad> {
    (0..matrix[0].len()).map(|j| sum(row.iter().zip(matrix).map(|(&factor, own)| factor * own[j]))).collect()
}

pub(crate) fn product(left: &[Vec<Quad>], right: &[Vec<Quad>]) -> Matrix {
    left.iter().map(|row| row_times(row, right)).collect()
}

/// row + factor·other, with an exact zero where the two cancel.
pub(crate) fn plus(row: &[Quad], factor: Quad, other: &[Quad]) -> Vec<Quad> {
    let entry = |(&own, &other): (&Quad, &Quad)| {
        let sum = own.add_accurate(factor * other);
        if sum.0.abs() <= CANCELLED * own.0.abs() { Quad::ZERO } else { sum }
    };
    row.iter().zip(other).map(entry).collect()
}

pub(crate) fn difference(row: &[Quad], other: &[Quad]) -> Vec<Quad> {
    plus(row, -Quad::ONE, other)
}

pub(crate) fn scaled(row: &[Quad], factor: Quad) -> Vec<Quad> {
    row.iter().map(|&entry| entry * factor).collect()
}

/// A singular matrix gives entries that are not finite.
pub(crate) fn inverse(matrix: &[Vec<Quad>]) -> Matrix {
    let size = matrix.len();
    let mut elimination = Elimination::recording(matrix);
    elimination.pivot_among(0..size, 0.0, size);
    let of_column = |column: usize| elimination.pivot_of(column).map(|row| elimination.rows[row][size..].to_vec());
    (0..size).map(|column| of_column(column).unwrap_or(vec![Quad::NAN; size])).collect()
}

/// det(ζI − matrix), with the lowest power first, by the recurrence of Faddeev and LeVerrier.
pub(crate) fn characteristic_polynomial(matrix: &[Vec<Quad>]) -> Vec<Quad> {
    let (mut coefficients, mut adjugate) = (vec![Quad::ONE], identity(matrix.len()));
    for k in 1..=matrix.len() {
        adjugate = product(matrix, &adjugate);
        let coefficient = -sum(adjugate.iter().enumerate().map(|(i, row)| row[i])) / whole(k);
        adjugate.iter_mut().enumerate().for_each(|(i, row)| row[i] = row[i].add_accurate(coefficient));
        coefficients.insert(0, coefficient);
    }
    coefficients
}

/// Gauss-Jordan elimination, in which some rows can be preferred to others.
pub(crate) struct Elimination {
    pub(crate) rows: Matrix,
    /// For each of the first columns, the row that has been solved for it. The other columns are only carried along.
    pivots: Vec<Option<usize>>,
}

impl Elimination {
    pub(crate) fn new(rows: Matrix, unknowns: usize) -> Self {
        Self { rows, pivots: vec![None; unknowns] }
    }

    /// Each row is followed by the multiples of the given rows that make it up.
    pub(crate) fn recording(matrix: &[Vec<Quad>]) -> Self {
        let rows = matrix.iter().enumerate().map(|(i, row)| [row.clone(), unit(matrix.len(), i)].concat());
        Self::new(rows.collect(), matrix[0].len())
    }

    pub(crate) fn pivot_of(&self, column: usize) -> Option<usize> {
        self.pivots[column]
    }

    pub(crate) fn is_used(&self, row: usize) -> bool {
        self.pivots.contains(&Some(row))
    }

    /// Takes the `most` largest pivots above `least` in these rows, one after another. Of equal ones it takes the last.
    pub(crate) fn pivot_among(&mut self, rows: Range<usize>, least: f64, most: usize) {
        for _ in 0..most {
            let free = Vec::from_iter((0..self.pivots.len()).filter(|&column| self.pivots[column].is_none()));
            let places =
                rows.clone().filter(|&row| !self.is_used(row)).flat_map(|row| free.iter().map(move |&j| (row, j)));
            let size = |&(row, column): &(usize, usize)| self.rows[row][column].0.abs();
            let Some((row, column)) =
                places.filter(|place| size(place) > least).max_by(|a, b| size(a).total_cmp(&size(b)))
            else {
                return;
            };
            let pivot = scaled(&self.rows[row], self.rows[row][column].recip());
            for other in &mut self.rows {
                *other = plus(other, -other[column], &pivot);
            }
            (self.rows[row], self.pivots[column]) = (pivot, Some(row));
        }
    }
}
