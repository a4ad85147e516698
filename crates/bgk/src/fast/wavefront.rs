//! A BGK stage on a line in one pass. The moments run a batch ahead and z three cells ahead of the transport,
//! so each row comes from memory once and z lives in a small ring.

use super::maxwellians::{BATCH, Close, Maxwellians, Relax};
use super::transport::{Axis, Stretch};
use super::{Sweep, rows};
use crate::Gas;
use crate::kinetic::CellData;
use imex_schemes::simd::{Lanes, array, vectors, vectors_mut};
use imex_schemes::{Buffer, Stage, State, Update};
use pulp::{Simd, WithSimd};
use std::ops::Range;

/// The rows of z that are held: three at each end, for the stencils that wrap around, and a ring.
const ENDS: usize = 3;
const RING: usize = 8;
const MAX_UPDATES: usize = 4;

pub(super) struct Wavefront {
    z: Buffer,
    /// Where in `z` each cell's row starts.
    places: Vec<usize>,
    faces: Buffer,
    /// ρ, ρu and ∫|v|²f, from two cells before the first.
    moments: [Vec<f64>; 3],
    batches: Vec<Maxwellians>,
}

impl Wavefront {
    pub(super) fn new(cells: usize, row: usize) -> Option<Self> {
        let slot = |cell: usize| match cell {
            _ if cell < ENDS => cell,
            _ if cell + ENDS >= cells => cell + 2 * ENDS - cells,
            _ => 2 * ENDS + cell % RING,
        };
        (cells >= 2 * ENDS).then(|| Self {
            z: Buffer::zeros((2 * ENDS + RING) * row),
            places: (0..cells).map(|cell| slot(cell) * row).collect(),
            faces: Buffer::zeros(row),
            moments: std::array::from_fn(|_| vec![1.0; cells.next_multiple_of(BATCH) + 4]),
            batches: vec![Maxwellians::default(); cells.div_ceil(BATCH)],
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
        let (n, row, solves) = (sweep.mesh.cells, sweep.velocities.row, sweep.stage.solves());
        // The cells at the far end come first, before any register changes.
        let last_batches = (n - ENDS) / BATCH;
        let mut done = n.min(BATCH + 2);
        let tail = done.max((last_batches * BATCH).saturating_sub(2));
        if solves {
            self.take_moments(sweep, cells, state, 0..done);
            self.take_moments(sweep, cells, state, tail..n);
            let (before, after) = (sweep.mesh.line::<2>(0, 0, 2), sweep.mesh.line::<3>(n - 1, 0, 0));
            for (ghost, cell) in [(0, before[0]), (1, before[1]), (n + 2, after[1]), (n + 3, after[2])] {
                self.moments.iter_mut().for_each(|values| values[ghost] = values[cell + 2]);
            }
            [0].into_iter().chain(last_batches..self.batches.len()).for_each(|batch| self.close(sweep, gas, batch));
        }
        (0..ENDS).chain(n - ENDS..n).try_for_each(|cell| self.solve(sweep, gas, cells, state, cell))?;
        if sweep.stage.needs_explicit {
            let line: [usize; 6] = sweep.mesh.line(0, 0, 3);
            sweep.axes[0].face(sweep.arch, array(|k| &self.z[self.places[line[k]]..][..row]), &mut self.faces);
        }
        for cell in 0..n {
            let ahead = cell + ENDS;
            if solves && ahead.is_multiple_of(BATCH) && ahead / BATCH < last_batches {
                let next = tail.min(ahead + BATCH + 2);
                self.take_moments(sweep, cells, state, done..next);
                self.close(sweep, gas, ahead / BATCH);
                done = next;
            }
            if ahead < n - ENDS {
                self.solve(sweep, gas, cells, state, ahead)?;
            }
            self.finish(sweep, state, cell);
        }
        Some(())
    }

    #[inline(always)]
    fn take_moments(&mut self, sweep: Sweep, cells: &mut CellData, state: &State<f64>, range: Range<usize>) {
        for cell in range {
            let out = &mut cells.moments[3 * cell..][..3];
            sweep.arch.dispatch(rows::Moments {
                known: known(sweep, state, cell),
                weights: &sweep.velocities.weights,
                out,
            });
            self.moments
                .iter_mut()
                .zip(&cells.moments[3 * cell..])
                .for_each(|(values, &moment)| values[cell + 2] = moment);
        }
    }

    fn close(&mut self, sweep: Sweep, gas: &Gas, batch: usize) {
        sweep.arch.dispatch(Close {
            moments: array(|k| &self.moments[k][batch * BATCH..]),
            velocities: sweep.velocities,
            velocity_dimension: gas.velocity_dimension,
            out: &mut self.batches[batch],
        });
    }

    #[inline(always)]
    fn solve(&mut self, sweep: Sweep, gas: &Gas, cells: &CellData, state: &State<f64>, cell: usize) -> Option<()> {
        let Sweep { arch, velocities, stage, .. } = sweep;
        let (z, known) = (&mut self.z[self.places[cell]..][..velocities.row], known(sweep, state, cell));
        let (maxwellians, lane, hidden) = (&self.batches[cell / BATCH], cell % BATCH, gas.hidden() as f64);
        if !stage.solves() || !maxwellians.suits(lane) {
            return sweep.solve(cell, known, (&cells.closure(gas, sweep.mesh, 3), &cells.times), z);
        }
        let kept = cells.times[cell] / (cells.times[cell] + stage.h);
        if hidden > 0.0 {
            arch.dispatch(Relax::<true> { maxwellians, lane, velocities, hidden, known, kept, z });
        } else {
            arch.dispatch(Relax::<false> { maxwellians, lane, velocities, hidden, known, kept, z });
        }
        Some(())
    }

    #[inline(always)]
    fn finish(&mut self, sweep: Sweep, state: &mut State<f64>, cell: usize) {
        let (stage, row) = (sweep.stage, sweep.velocities.row);
        let line: [usize; 6] = sweep.mesh.line(cell, 0, 2);
        let z: &[f64] = &self.z;
        let z_of = |k: usize| &z[self.places[line[k]]..][..row];
        let z = [z_of(0), z_of(1), z_of(2), z_of(3), z_of(4), z_of(5)];
        let finish = Finish {
            stage,
            axis: &sweep.axes[0],
            z,
            faces: &mut self.faces,
            state,
            start: cell * row,
            zeros: sweep.zeros,
        };
        match stage.updates.len() {
            0 if stage.advance => state.y[cell * row..][..row].copy_from_slice(z[2]),
            0 => {}
            1 => sweep.arch.dispatch(Counted::<1>(finish)),
            2 => sweep.arch.dispatch(Counted::<2>(finish)),
            3 => sweep.arch.dispatch(Counted::<3>(finish)),
            _ => sweep.arch.dispatch(Counted::<MAX_UPDATES>(finish)),
        }
    }
}

#[inline(always)]
fn known<'a>(sweep: Sweep<'a>, state: &'a State<f64>, cell: usize) -> [&'a [f64]; 2] {
    let row = sweep.velocities.row;
    [
        &state.y[cell * row..][..row],
        sweep.stage.source.map_or(sweep.zeros, |source| &state.registers[source][cell * row..][..row]),
    ]
}

/// Transport and updates in one loop, so that the memory traffic hides behind the arithmetic.
struct Finish<'a> {
    stage: &'a Stage<f64>,
    axis: &'a Axis,
    /// From two cells behind to three ahead.
    z: [&'a [f64]; 6],
    faces: &'a mut [f64],
    state: &'a mut State<f64>,
    start: usize,
    zeros: &'a [f64],
}

/// The same, with the number of updates known to the compiler.
struct Counted<'a, const N: usize>(Finish<'a>);

impl<const N: usize> WithSimd for Counted<'_, N> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Finish { stage, axis, z, faces, state, start, zeros } = self.0;
        let updates = &stage.updates[..N];
        let source = stage.source.filter(|_| updates.iter().any(|update| update.implicit != 0.0));
        let (mut increment, mut registers) = (zeros, std::array::from_fn::<&mut [f64], N, _>(|_| &mut []));
        for (index, register) in state.registers.iter_mut().enumerate() {
            match updates.iter().position(|update| update.register == index) {
                Some(k) => registers[k] = &mut register[start..],
                None if source == Some(index) => increment = &register[start..],
                None => {}
            }
        }
        let (y, advance) = (&mut state.y[start..], stage.advance);
        let factors: [_; N] =
            array(|k| (updates[k].explicit, updates[k].change + updates[k].implicit, updates[k].keep));
        for run in &axis.runs {
            let (stretch, from) = (Stretch::new(simd, axis, run, &z), run.0.start);
            let n = stretch.len();
            let (centre, increment) = (&vectors::<S>(&z[2][from..])[..n], &vectors::<S>(&increment[from..])[..n]);
            let (faces, y) =
                (&mut vectors_mut::<S>(&mut faces[from..])[..n], &mut vectors_mut::<S>(&mut y[from..])[..n]);
            let mut sums: [&mut [S::f64s]; N] = std::array::from_fn(|_| Default::default());
            for (sums, register) in sums.iter_mut().zip(&mut registers) {
                *sums = &mut vectors_mut::<S>(&mut register[from..])[..n];
            }
            for i in 0..n {
                let rate = stretch.advance(i, &mut faces[i]);
                let other = Lanes(simd, centre[i]) - (Lanes(simd, y[i]) + Lanes(simd, increment[i]));
                for k in 0..N {
                    let (by_rate, by_other, keep) = factors[k];
                    let before = if keep { Lanes(simd, sums[k][i]) } else { rate.like(0.0) };
                    sums[k][i] = rate.mul_add(rate.like(by_rate), other.mul_add(rate.like(by_other), before)).1;
                }
                if advance {
                    y[i] = centre[i];
                }
            }
        }
    }
}
