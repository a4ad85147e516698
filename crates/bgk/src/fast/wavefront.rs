//! A BGK stage on a line in one pass, a batch of cells at a time. The moments run two cells ahead of z, and z
//! three ahead of the transport, so each row comes from memory once and z lives in a small ring.

use super::maxwellians::{BATCH, Maxwellians, Relax};
use super::rows;
use super::sweep::Sweep;
use super::transport::{Axis, Stencil};
use crate::Gas;
use crate::cell_data::CellData;
use imex_schemes::simd::{Lanes, array, prefetch_beyond, vectors, vectors_mut};
use imex_schemes::{Buffer, Stage, State, Update};
use pulp::{Simd, WithSimd};
use std::ops::Range;

/// The rows of z that are held: three at each end, for the stencils that wrap around, and a ring.
const ENDS: usize = 3;
const RING: usize = BATCH + 5;
const MAX_UPDATES: usize = 4;
/// From this many values on, the state and its registers are far beyond the second-level cache.
const PREFETCH_FROM: usize = 1 << 17;

pub(super) struct Wavefront {
    z: Buffer,
    /// Where in `z` the row of each cell starts, from three cells before the first to three after the last.
    places: Vec<usize>,
    faces: Buffer,
    /// ρ, ρu and ∫|v|²f, from two cells before the first.
    moments: [Vec<f64>; 3],
    batch: Maxwellians,
}

impl Wavefront {
    pub(super) fn new(mesh: &crate::mesh::Mesh, row: usize) -> Option<Self> {
        let n = mesh.cells;
        let slot = |cell: usize| match cell {
            _ if cell < ENDS => cell,
            _ if cell + ENDS >= n => cell + 2 * ENDS - n,
            _ => 2 * ENDS + cell % RING,
        };
        let (before, after) = (mesh.line::<3>(0, 0, 3), mesh.line::<4>(n - 1, 0, 0));
        (n >= 2 * ENDS).then(|| Self {
            z: Buffer::zeros((2 * ENDS + RING) * row),
            places: before.into_iter().chain(0..n - 1).chain(after).map(|cell| slot(cell) * row).collect(),
            faces: Buffer::zeros(row),
            moments: std::array::from_fn(|_| vec![1.0; n + BATCH + 4]),
            batch: Maxwellians::default(),
        })
    }

    /// Whether each update is a multiple of F plus one other row, the same for all: z − y or z − known.
    pub(super) fn suits(stage: &Stage<f64>) -> bool {
        let updates = &stage.updates;
        let takes_g = |update: &Update<f64>| update.change == 0.0 && Some(update.register) != stage.source;
        let one_kind = updates.iter().all(takes_g) || updates.iter().all(|update| update.implicit == 0.0);
        one_kind && !stage.needs_implicit && updates.len() <= MAX_UPDATES && stage.needs_explicit != updates.is_empty()
    }

    pub(super) fn run(&mut self, sweep: Sweep, gas: &Gas, cells: &mut CellData, state: &mut State<f64>) -> Option<()> {
        let (n, row) = (sweep.mesh.cells, sweep.velocities.row);
        // Both ends come first, before any register changes.
        let (head, tail) = (ENDS + 2, (ENDS + 2).max(n - ENDS - 2));
        self.solve(sweep, gas, cells, state, 0..head, 0..0)?;
        self.solve(sweep, gas, cells, state, tail..n, 0..0)?;
        let (before, after) = (sweep.mesh.line::<2>(0, 0, 2), sweep.mesh.line::<3>(n - 1, 0, 0));
        for (ghost, cell) in [(0, before[0]), (1, before[1]), (n + 2, after[1]), (n + 3, after[2])] {
            self.moments.iter_mut().for_each(|values| values[ghost] = values[cell + 2]);
        }
        self.solve(sweep, gas, cells, state, 0..0, 0..ENDS)?;
        self.solve(sweep, gas, cells, state, 0..0, n - ENDS..n)?;
        if sweep.stage.needs_explicit {
            sweep.axes[0].face(sweep.arch, array(|k| &self.z[self.places[k]..][..row]), &mut self.faces);
        }
        for first in (0..n).step_by(BATCH) {
            let ahead = |by: usize, end: usize| (first + by).min(end)..(first + by + BATCH).min(end);
            self.solve(sweep, gas, cells, state, ahead(head, tail), ahead(ENDS, n - ENDS))?;
            self.finish(sweep, state, ahead(0, n));
        }
        Some(())
    }

    /// Takes the moments of some cells, and then finds z in at most a batch of cells.
    fn solve(
        &mut self,
        sweep: Sweep,
        gas: &Gas,
        cells: &mut CellData,
        state: &State<f64>,
        moments: Range<usize>,
        solved: Range<usize>,
    ) -> Option<()> {
        let all_suit = sweep.stage.solves()
            && sweep.arch.dispatch(Solve { front: self, sweep, gas, cells, state, moments, solved: solved.clone() });
        for (lane, cell) in solved.enumerate().filter(|_| !all_suit) {
            if !sweep.stage.solves() || !self.batch.suits(lane) {
                let z = &mut self.z[self.places[cell + 3]..][..sweep.velocities.row];
                sweep.solve(cell, known(&sweep, state, cell), (&cells.closure(gas, sweep.mesh, 3), &cells.times), z)?;
            }
        }
        Some(())
    }

    fn finish(&mut self, sweep: Sweep, state: &mut State<f64>, cells: Range<usize>) {
        let (stage, row) = (sweep.stage, sweep.velocities.row);
        if stage.updates.is_empty() {
            for cell in cells.filter(|_| stage.advance) {
                if state.y.len() >= PREFETCH_FROM {
                    known(&sweep, state, cell).iter().flat_map(|row| row.iter().step_by(8)).for_each(prefetch_beyond);
                }
                state.y[cell * row..][..row].copy_from_slice(&self.z[self.places[cell + 3]..][..row]);
            }
            return;
        }
        let finish = Finish { front: self, stage, axis: &sweep.axes[0], state, cells, zeros: sweep.zeros };
        match stage.updates.len() {
            1 => sweep.arch.dispatch(Counted::<1>(finish)),
            2 => sweep.arch.dispatch(Counted::<2>(finish)),
            3 => sweep.arch.dispatch(Counted::<3>(finish)),
            _ => sweep.arch.dispatch(Counted::<MAX_UPDATES>(finish)),
        }
    }
}

/// Gives whether the batch suited every cell; the others are left as they were.
struct Solve<'a> {
    front: &'a mut Wavefront,
    sweep: Sweep<'a>,
    gas: &'a Gas,
    cells: &'a mut CellData,
    state: &'a State<f64>,
    moments: Range<usize>,
    solved: Range<usize>,
}

impl WithSimd for Solve<'_> {
    type Output = bool;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> bool {
        let Self { front, sweep, gas, cells, state, .. } = self;
        let (velocities, hidden) = (sweep.velocities, gas.hidden() as f64);
        for cell in self.moments {
            let moments = rows::three_moments(simd, known(&sweep, state, cell), &velocities.weights[..3]);
            cells.moments[3 * cell..][..3].copy_from_slice(&moments);
            for (values, moment) in front.moments.iter_mut().zip(moments) {
                values[cell + 2] = moment;
            }
        }
        if self.solved.is_empty() {
            return true;
        }
        front.batch.close(simd, array(|k| &front.moments[k][self.solved.start..]), velocities, gas.velocity_dimension);
        let mut all_suit = true;
        for (lane, cell) in self.solved.enumerate() {
            let (maxwellians, known) = (&front.batch, known(&sweep, state, cell));
            let (kept, z) =
                (cells.times[cell] / (cells.times[cell] + sweep.stage.h), &mut front.z[front.places[cell + 3]..]);
            let relax = Relax { maxwellians, lane, velocities, hidden, known, kept, z };
            match (maxwellians.suits(lane), hidden > 0.0) {
                (false, _) => all_suit = false,
                (true, true) => relax.run::<S, true>(simd),
                (true, false) => relax.run::<S, false>(simd),
            }
        }
        all_suit
    }
}

/// The rows of y and of its increment.
#[inline(always)]
fn known<'a>(sweep: &Sweep<'a>, state: &'a State<f64>, cell: usize) -> [&'a [f64]; 2] {
    let row = sweep.velocities.row;
    let increment =
        if let Some(source) = sweep.stage.source { &state.registers[source][cell * row..] } else { sweep.zeros };
    [&state.y[cell * row..][..row], &increment[..row]]
}

/// Transport and updates in one loop, so that the memory traffic hides behind the arithmetic.
struct Finish<'a> {
    front: &'a mut Wavefront,
    stage: &'a Stage<f64>,
    axis: &'a Axis,
    state: &'a mut State<f64>,
    cells: Range<usize>,
    zeros: &'a [f64],
}

/// The same, with the number of updates known to the compiler.
struct Counted<'a, const N: usize>(Finish<'a>);

impl<const N: usize> WithSimd for Counted<'_, N> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Finish { front, stage, axis, state, cells, zeros } = self.0;
        let (updates, row) = (&stage.updates[..N], zeros.len());
        let source = stage.source.filter(|_| updates.iter().any(|update| update.implicit != 0.0));
        let (mut increments, mut registers) = (None, std::array::from_fn::<&mut [f64], N, _>(|_| &mut []));
        for (index, register) in state.registers.iter_mut().enumerate() {
            match updates.iter().position(|update| update.register == index) {
                Some(k) => registers[k] = register,
                None if source == Some(index) => increments = Some(&register[..]),
                None => {}
            }
        }
        let is_large = state.y.len() >= PREFETCH_FROM;
        let mut factors = [[Lanes::splat(simd, 0.0); 3]; N];
        for (factors, update) in factors.iter_mut().zip(updates) {
            *factors = [
                Lanes::splat(simd, update.explicit),
                Lanes::splat(simd, update.change + update.implicit),
                Lanes::splat(simd, f64::from(update.keep)),
            ];
        }
        for cell in cells {
            let (places, start) = (&front.places[cell + 1..][..6], cell * row);
            let stencil = Stencil::new(simd, axis, array(|k| &front.z[places[k]..]));
            let n = stencil.len();
            let increment =
                &vectors::<S>(if let Some(increments) = increments { &increments[start..] } else { zeros })[..n];
            let (faces, y) =
                (&mut vectors_mut::<S>(&mut front.faces)[..n], &mut vectors_mut::<S>(&mut state.y[start..])[..n]);
            let mut sums: [&mut [S::f64s]; N] = std::array::from_fn(|_| Default::default());
            for (sums, register) in sums.iter_mut().zip(&mut registers) {
                *sums = &mut vectors_mut::<S>(&mut register[start..])[..n];
            }
            stencil.advance(
                faces,
                #[inline(always)]
                |i, rate| {
                    if is_large {
                        prefetch_beyond(&y[i]);
                        prefetch_beyond(&increment[i]);
                        sums.iter().for_each(|sums| prefetch_beyond(&sums[i]));
                    }
                    let other = stencil.centre(i) - (Lanes(simd, y[i]) + Lanes(simd, increment[i]));
                    for k in 0..N {
                        let [by_rate, by_other, kept] = factors[k];
                        sums[k][i] = rate
                            .mul_add(by_rate, other.mul_add(by_other, kept.if_positive(Lanes(simd, sums[k][i]), kept)))
                            .1;
                    }
                },
            );
            if stage.advance {
                for (i, y) in y.iter_mut().enumerate() {
                    *y = stencil.centre(i).1;
                }
            }
        }
    }
}
