//! What a stage does in each cell once the Gaussians are known: the solve, and the collision terms outside it.

use super::gaussian::{Equilibria, row_of};
use super::moments::MatchMoments;
use super::planes::BAND;
use super::separable::{self, Separable};
use super::terms::Terms;
use super::window::{Places, Window, copy, in_vectors};
use crate::Gas;
use crate::boltzmann::{Gain, Transforms};
use crate::cell_data::CellData;
use crate::velocity::Velocities;
use imex_schemes::simd::{Lanes, dispatch, largest, vectorised, vectors, vectors_mut};
use imex_schemes::{Buffer, Stage};
use pulp::{Arch, Simd, WithSimd};
use std::ops::Range;

/// What stays fixed while the cells are swept.
pub(super) struct Solver<'a> {
    pub(super) stage: &'a Stage<f64>,
    pub(super) gas: &'a Gas,
    pub(super) velocities: &'a Velocities,
    pub(super) cells: &'a CellData,
    pub(super) terms: &'a Terms,
    pub(super) window: Window,
    pub(super) places: Places,
    /// Set if the stage evaluates the Boltzmann operator.
    pub(super) gain: Option<&'a Gain>,
    /// Whether the state is fetched into the cache before it is needed, and how far ahead of the sweep.
    pub(super) prefetches: bool,
    pub(super) lookahead: usize,
    pub(super) arch: Arch,
}

/// What one thread needs for the collision terms outside a solve.
pub(super) struct Collisions {
    equilibrium: Buffer,
    transforms: Option<Transforms>,
    /// The largest of those terms so far.
    pub(super) largest_rate: f64,
}

impl Collisions {
    pub(super) fn new(row: usize, gain: Option<&Gain>) -> Self {
        Self { equilibrium: Buffer::zeros(row), transforms: gain.map(Transforms::new), largest_rate: 0.0 }
    }
}

impl Solver<'_> {
    fn match_moments(&self, row: &mut [f64], shape: Option<&[f64]>, target: &[f64]) {
        dispatch(
            self.arch,
            MatchMoments {
                weights: &self.velocities.weights[..target.len()],
                places: &self.places,
                row,
                shape,
                target,
            },
        );
    }

    fn moments(&self, cell: usize) -> &[f64] {
        &self.cells.moments[cell * self.velocities.weights.len()..]
    }

    /// Writes the equilibria of consecutive cells to rows that are `stride` apart, or with their `known` part z.
    #[inline(always)]
    fn write(&self, cells: Range<usize>, known: Option<[&[f64]; 2]>, rows: &mut [f64], stride: usize) {
        let Self { terms, velocities, window, arch, .. } = *self;
        let (first, cells, lookahead) = (cells.start, cells.len(), known.map_or(0, |_| self.lookahead));
        let mut equilibria = Equilibria { terms, velocities, window, first, cells, rows, stride, known, lookahead };
        if separable::suits(terms, velocities) { dispatch(arch, Separable(equilibria)) } else { equilibria.write(arch) }
    }

    /// Writes the equilibria of consecutive cells to rows that are `stride` apart.
    fn equilibria(&self, cells: Range<usize>, rows: &mut [f64], stride: usize) {
        self.write(cells.clone(), None, rows, stride);
        if self.gas.is_conservative() {
            for (cell, row) in cells.zip(rows.chunks_mut(stride)) {
                self.match_moments(&mut row[..self.velocities.row], None, self.cells.moments_of_equilibrium(cell));
            }
        }
    }

    /// Writes z of consecutive cells to rows that are `stride` apart. `known` has their rows of y, and those of the increment
    /// or one for all.
    #[inline(always)]
    pub(super) fn solve(&self, first: usize, known: [&[f64]; 2], rows: &mut [f64], stride: usize) {
        let (arch, row) = (self.arch, self.velocities.row);
        if self.stage.solves() && !self.gas.is_conservative() {
            return self.write(first..first + known[0].len() / row, Some(known), rows, stride);
        }
        if !self.stage.solves() && self.stage.source.is_none() {
            return known[0].chunks(row).zip(rows.chunks_mut(stride)).for_each(|(y, z)| copy(&self.places, y, z));
        }
        // A few cells at a time stay in the cache, and their small solves overlap.
        for (start, rows) in (0..).step_by(BAND).zip(rows.chunks_mut(BAND * stride)) {
            if self.stage.solves() {
                self.equilibria(first + start..first + start + rows.len().div_ceil(stride), rows, stride);
            }
            for (k, z) in (start..).zip(rows.chunks_mut(stride)) {
                let (known, kept) = (row_of(known, k, row), self.stage.solves().then(|| self.terms.kept(first + k)));
                dispatch(arch, Relax { known, kept, places: &self.places, z: &mut z[..row] });
            }
        }
    }

    /// Whether the stage has collision terms outside its solve.
    pub(super) fn has_collisions(&self) -> bool {
        self.stage.needs_implicit || self.gain.is_some()
    }

    /// Adds the explicit one of those terms to F in `rate`, and writes Q/ε to `relaxed`.
    pub(super) fn collide(&self, cell: usize, z: &[f64], rate: &mut [f64], relaxed: &mut [f64], work: &mut Collisions) {
        let (Collisions { equilibrium, transforms, largest_rate }, per_time) = (work, self.cells.times[cell].recip());
        self.equilibria(cell..cell + 1, equilibrium, self.velocities.row);
        let mut finish = |term: &mut [f64]| {
            // Round-off in the moments of the term would be divided by ε; take it out.
            self.match_moments(term, Some(equilibrium), self.velocities.no_moments());
            *largest_rate = self.places.iter().map(|part| largest(&term[part.clone()])).fold(*largest_rate, f64::max);
        };
        if let Some((gain, transforms)) = self.gain.zip(transforms.as_mut()) {
            let (penalty, density) = (self.gas.penalty, self.moments(cell)[0]);
            let factors = [per_time / (penalty * density), per_time * (1.0 - 1.0 / penalty)];
            gain.excess(z, equilibrium, transforms, factors, relaxed);
            finish(relaxed);
            vectorised(
                #[inline(always)]
                || rate.iter_mut().zip(&*relaxed).for_each(|(rate, term)| *rate += term),
            );
        }
        if self.stage.needs_implicit {
            for part in &self.places {
                let known = equilibrium[part.clone()].iter().zip(&z[part.clone()]);
                relaxed[part.clone()]
                    .iter_mut()
                    .zip(known)
                    .for_each(|(term, (equilibrium, z))| *term = (equilibrium - z) * per_time);
            }
            finish(relaxed);
        }
    }
}

/// z ← z + kept·(known − z), where z comes in as the equilibrium; with no solve, z ← known.
struct Relax<'a> {
    known: [&'a [f64]; 2],
    kept: Option<f64>,
    places: &'a Places,
    z: &'a mut [f64],
}

impl WithSimd for Relax<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        for part in self.places {
            let part = in_vectors::<S>(part);
            let known =
                vectors::<S>(self.known[0])[part.clone()].iter().zip(&vectors::<S>(self.known[1])[part.clone()]);
            for (z, (&y, &increment)) in vectors_mut::<S>(self.z)[part].iter_mut().zip(known) {
                let (known, equilibrium) = (Lanes(simd, y) + Lanes(simd, increment), Lanes(simd, *z));
                *z = match self.kept {
                    Some(kept) => (known - equilibrium).mul_add(known.like(kept), equilibrium).1,
                    None => known.1,
                };
            }
        }
    }
}
