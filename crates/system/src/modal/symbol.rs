//! What a linear operator with constant coefficients does to one Fourier mode.

use super::complex::Complex;
use super::recipe::{Recipe, Source};
use crate::coupling::islands;
use imex_schemes::{Quad, Real};

/// coefficient·∂ₓᵃ∂ᵧᵇ, from the unknown `column` to the equation `row`.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) row: usize,
    pub(super) column: usize,
    pub(super) orders: [usize; 2],
    pub(super) coefficient: Quad,
}

#[derive(Clone)]
pub(super) struct Symbol(pub(super) Vec<Entry>);

/// Unknowns that no operator couples with any other.
pub(super) struct Island {
    pub(super) members: Vec<usize>,
}

impl Symbol {
    pub(super) fn identity(size: usize) -> Self {
        Self((0..size).map(|k| Entry { row: k, column: k, orders: [0, 0], coefficient: Quad::ONE }).collect())
    }

    /// The terms of a recipe that need no grid.
    pub(super) fn of(recipe: &Recipe) -> Self {
        let terms = recipe.outputs.iter().enumerate().flat_map(|(row, sum)| sum.iter().map(move |term| (row, term)));
        let entries = terms.filter_map(|(row, term)| match term.source {
            Source::Field(column) => Some(Entry { row, column, orders: term.orders, coefficient: term.coefficient }),
            Source::Product(_) => None,
        });
        Self(entries.collect())
    }

    /// The islands of two operators on this many unknowns.
    pub(super) fn islands(operators: [&Self; 2], size: usize) -> Vec<Island> {
        let mut is_entry = vec![false; size * size];
        operators
            .iter()
            .flat_map(|symbol| &symbol.0)
            .for_each(|entry| is_entry[entry.row * size + entry.column] = true);
        islands(size, |i, j| is_entry[i * size + j]).into_iter().map(|members| Island { members }).collect()
    }

    /// The entries on an island, with their places in this symbol. Rows and columns count its members.
    pub(super) fn on(&self, Island { members }: &Island) -> (Self, Vec<usize>) {
        let local = |(place, entry): (usize, &Entry)| {
            let [row, column] = [entry.row, entry.column].map(|k| members.binary_search(&k).ok());
            Some((Entry { row: row?, column: column?, ..*entry }, place))
        };
        let (entries, places) = self.0.iter().enumerate().filter_map(local).unzip();
        (Self(entries), places)
    }

    /// Writes `factor` times the n × n matrix of a mode.
    pub(super) fn write<T: Real>(&self, wavenumbers: [f64; 2], factor: T, n: usize, matrix: &mut [Complex<T>]) {
        matrix[..n * n].fill(Complex::ZERO);
        for entry in &self.0 {
            let mut value = Complex::real(factor.times(T::from_quad(entry.coefficient)));
            for (k, order) in wavenumbers.into_iter().zip(entry.orders) {
                (0..order).for_each(|_| value = Complex { re: -value.im, im: value.re }.scaled(k.into()));
            }
            let sum = &mut matrix[entry.row * n + entry.column];
            *sum = *sum + value;
        }
    }
}
