//! Newton's method for one block, in each lane on its own.
//!
//! It takes the steps of [`Newton`](crate::newton::Newton), and vouches for a root only where that would keep it at once.

use super::code::{Block, MOST_UNKNOWNS};
use super::mask::Mask;
use crate::dense::{Dense, eliminate};
use crate::newton::{LEAST_SCALE, MAX_ITERATIONS, NEAR, NEARLY_LINEAR, NO_PROGRESS, SHARED_SCALE};
use crate::relaxation::{CONVERGED, STALLED, Solve};
use imex_formula::{Pack, Slots};
use imex_schemes::simd::vectorised;

/// What is kept of one independent unknown during a solve.
#[derive(Clone, Copy)]
struct Unknown<const L: usize> {
    known: Pack<L>,
    scale: Pack<L>,
    step: Pack<L>,
    first_step: Pack<L>,
}

/// An entry of Q′, at the first iterate and at the last.
#[derive(Clone, Copy)]
struct Slope<const L: usize> {
    first: Pack<L>,
    last: Pack<L>,
}

/// The work space of a block.
#[derive(Clone)]
pub(super) struct Room<const L: usize> {
    unknowns: Vec<Unknown<L>>,
    slopes: Vec<Slope<L>>,
    linear: Linear,
}

/// The linear system of one lane.
#[derive(Clone)]
struct Linear {
    matrix: Vec<f64>,
    right: Vec<f64>,
    dense: Dense,
}

/// The numbers of a system.
#[derive(Clone)]
pub(super) struct Memory<const L: usize> {
    pub(super) slots: Slots<L>,
    /// The last solution.
    pub(super) previous: Slots<L, MOST_UNKNOWNS>,
    /// The known part of a stage, and that of the block which is being solved.
    pub(super) known: Slots<L, MOST_UNKNOWNS>,
    known_in_block: Slots<L, MOST_UNKNOWNS>,
    pub(super) epsilon: Pack<L>,
}

impl<const L: usize> Memory<L> {
    pub(super) fn new(epsilon: Pack<L>) -> Self {
        Self { slots: Slots::ZERO, previous: Slots::ZERO, known: Slots::ZERO, known_in_block: Slots::ZERO, epsilon }
    }
}

/// The z with ε(known − z) + h·Q(z) = 0 is sought. The slots come in with the known part, and leave with z.
pub(super) struct Task<'a, const L: usize> {
    pub(super) block: &'a Block,
    pub(super) memory: &'a mut Memory<L>,
    pub(super) h: f64,
}

impl<const L: usize> Room<L> {
    const ZERO: Pack<L> = Pack([0.0; L]);
    const UNKNOWN: Unknown<L> =
        Unknown { known: Self::ZERO, scale: Self::ZERO, step: Self::ZERO, first_step: Self::ZERO };
    const SLOPE: Slope<L> = Slope { first: Self::ZERO, last: Self::ZERO };

    pub(super) fn new(block: &Block) -> Self {
        let r = block.independent.len();
        Self {
            unknowns: vec![Self::UNKNOWN; r],
            slopes: vec![Self::SLOPE; r * r],
            linear: Linear { matrix: vec![0.0; r * r], right: vec![0.0; r], dense: Dense::new(r) },
        }
    }

    /// Gives the lanes whose root is beyond doubt.
    #[inline(always)]
    pub(super) fn solve(&mut self, mut task: Task<L>) -> Mask<L> {
        match task.block.independent.len() {
            // Arrays of known length can stay in registers.
            1 => task.solve(&mut [Self::UNKNOWN], &mut [Self::SLOPE], &mut self.linear),
            _ => self.solve_coupled(task),
        }
    }

    /// Apart, so that its set-up does not slow the usual case.
    #[inline(never)]
    fn solve_coupled(&mut self, mut task: Task<L>) -> Mask<L> {
        vectorised(
            #[inline(always)]
            || task.solve(&mut self.unknowns, &mut self.slopes, &mut self.linear),
        )
    }
}

impl<const L: usize> Task<'_, L> {
    #[inline(always)]
    fn solve(&mut self, unknowns: &mut [Unknown<L>], slopes: &mut [Slope<L>], linear: &mut Linear) -> Mask<L> {
        let (r, block) = (unknowns.len(), self.block);
        let (independent, (of_q, of_slopes)) =
            (&block.independent[..r], block.routine.results[..r + r * r].split_at(r));
        self.guess(unknowns);
        let tolerance = Pack::splat(if block.affine && r == 1 { NEAR } else { CONVERGED });
        let (mut open, mut converged, mut last_size) = (Mask::ALL, !Mask::ALL, Pack::splat(f64::INFINITY));
        for iteration in 0..MAX_ITERATIONS {
            block.routine.run(&mut self.memory.slots);
            for (slope, &slot) in slopes.iter_mut().zip(of_slopes) {
                open.assign(&mut slope.last, self.memory.slots[slot]);
            }
            for ((unknown, &q), &i) in unknowns.iter_mut().zip(of_q).zip(independent) {
                unknown.step =
                    self.memory.slots[q] * self.h - self.memory.epsilon * (self.memory.slots[i] - unknown.known);
            }
            match unknowns {
                [unknown] => unknown.step = unknown.step / (self.memory.epsilon - slopes[0].last * self.h),
                _ => linear.solve(unknowns, slopes, self.memory.epsilon, self.h, open),
            }
            for (unknown, &i) in unknowns.iter().zip(independent) {
                let moved = self.memory.slots[i] + unknown.step;
                open.assign(&mut self.memory.slots[i], moved);
            }
            self.conserve(unknowns);
            if iteration == 0 {
                unknowns.iter_mut().for_each(|unknown| unknown.first_step = unknown.step);
                slopes.iter_mut().for_each(|slope| slope.first = slope.last);
            }
            let size = relative(unknowns, |row| unknowns[row].step);
            let is_small = Mask::at_most(size, tolerance);
            let stalls = Mask::at_most(size, Pack::splat(STALLED)) & Mask::at_most(last_size * NO_PROGRESS, size);
            (converged, open, last_size) = (converged | (open & is_small), open & !(is_small | stalls), size);
            if !open.any() {
                break;
            }
        }
        let is_near = if block.affine { converged } else { converged & self.continues(unknowns, slopes) };
        match slopes {
            [slope] => is_near & Mask::below(slope.last * self.h, self.memory.epsilon),
            _ => linear.damps(slopes, self.memory.epsilon, self.h, is_near),
        }
    }

    /// Starts z from the last solution, and takes the scales from it.
    #[inline(always)]
    fn guess(&mut self, unknowns: &mut [Unknown<L>]) {
        let Block { independent, dependent, arguments, .. } = self.block;
        for (unknown, &i) in unknowns.iter_mut().zip(independent) {
            unknown.known = std::mem::replace(&mut self.memory.slots[i], self.memory.previous[i]);
        }
        for &(k, _) in dependent {
            self.memory.known_in_block[k] = self.memory.slots[k];
        }
        self.conserve(unknowns);
        let mut overall = Pack::splat(LEAST_SCALE);
        for &k in arguments {
            overall = overall.raised_to(self.memory.slots[k].abs());
        }
        for (unknown, &i) in unknowns.iter_mut().zip(independent) {
            unknown.scale = self.memory.previous[i].abs() + overall * SHARED_SCALE;
        }
    }

    /// Moves the dependent unknowns in step with the independent ones.
    #[inline(always)]
    fn conserve(&mut self, unknowns: &[Unknown<L>]) {
        for (k, factors) in &self.block.dependent {
            let mut moved = Pack::splat(-0.0);
            for ((unknown, &i), &factor) in unknowns.iter().zip(&self.block.independent).zip(factors) {
                moved = moved + (self.memory.slots[i] - unknown.known) * factor;
            }
            self.memory.slots[*k] = self.memory.known_in_block[*k] + moved;
        }
    }

    /// Where no other root can lie between the last solution and z.
    #[inline(always)]
    fn continues(&self, unknowns: &[Unknown<L>], slopes: &[Slope<L>]) -> Mask<L> {
        let (r, independent) = (unknowns.len(), &self.block.independent[..unknowns.len()]);
        let moved = |row: usize| self.memory.slots[independent[row]] - self.memory.previous[independent[row]];
        let distance = relative(unknowns, moved);
        let beyond_first_step = relative(unknowns, |row| moved(row) - unknowns[row].first_step);
        let mut is_nearly_linear =
            Mask::at_most(distance, Pack::splat(NEAR)) & Mask::at_most(beyond_first_step, distance * NEARLY_LINEAR);
        for row in 0..r {
            let (mut change, mut size) = (Pack::splat(-0.0), Pack::splat(-0.0));
            for (column, (slope, unknown)) in slopes[row * r..].iter().zip(unknowns).enumerate() {
                let entry = slope.last * -self.h;
                change = change + ((slope.last - slope.first) * self.h).abs() * unknown.scale;
                size = size + if column == row { entry + self.memory.epsilon } else { entry }.abs() * unknown.scale;
            }
            is_nearly_linear = is_nearly_linear & Mask::at_most(change, size * NEARLY_LINEAR);
        }
        Mask::at_most(distance, Pack::splat(STALLED)) | is_nearly_linear
    }
}

/// The size of a move of the independent unknowns.
#[inline(always)]
fn relative<const L: usize>(unknowns: &[Unknown<L>], moved: impl Fn(usize) -> Pack<L>) -> Pack<L> {
    let mut size = Pack::splat(-0.0);
    for (row, unknown) in unknowns.iter().enumerate() {
        size = size + moved(row).abs() / unknown.scale;
    }
    size
}

#[inline(always)]
fn solve_lane<const L: usize>(
    unknowns: &mut [Unknown<L>],
    slopes: &[Slope<L>],
    solve: Solve,
    lane: usize,
    matrix: &mut [f64],
    right: &mut [f64],
) {
    let (r, unknowns) = (right.len(), &mut unknowns[..right.len()]);
    solve.matrix(slopes[..r * r].iter().map(|slope| &slope.last.0[lane]), r, matrix);
    right.iter_mut().zip(&*unknowns).for_each(|(right, unknown)| *right = unknown.step.0[lane]);
    eliminate(matrix, r, right);
    unknowns.iter_mut().zip(&*right).for_each(|(unknown, step)| unknown.step.0[lane] = *step);
}

impl Linear {
    /// Turns each `step` from a residual into a Newton step, in these `lanes`.
    #[inline(never)]
    fn solve<const L: usize>(
        &mut self,
        unknowns: &mut [Unknown<L>],
        slopes: &[Slope<L>],
        epsilon: Pack<L>,
        h: f64,
        lanes: Mask<L>,
    ) {
        let Self { matrix, right, .. } = self;
        for lane in (0..L).filter(|&lane| lanes.has(lane)) {
            let solve = Solve { t: 0.0, epsilon: epsilon.0[lane], h };
            // Loops of known length take a third of the time.
            match unknowns.len() {
                2 => solve_lane(unknowns, slopes, solve, lane, &mut [0.0; 4], &mut [0.0; 2]),
                3 => solve_lane(unknowns, slopes, solve, lane, &mut [0.0; 9], &mut [0.0; 3]),
                _ => solve_lane(unknowns, slopes, solve, lane, matrix, right),
            }
        }
    }

    /// Those of the `lanes` whose root is stable.
    #[inline(never)]
    fn damps<const L: usize>(&mut self, slopes: &[Slope<L>], epsilon: Pack<L>, h: f64, lanes: Mask<L>) -> Mask<L> {
        Mask::from_fn(|lane| {
            let solve = Solve { t: 0.0, epsilon: epsilon.0[lane], h };
            solve.matrix(slopes.iter().map(|slope| &slope.last.0[lane]), self.right.len(), &mut self.matrix);
            lanes.has(lane) && self.dense.damps(&self.matrix, 0.0)
        })
    }
}
