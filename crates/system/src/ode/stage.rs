//! `L` systems of ODEs with the same code, as one problem. A state holds all lanes of one unknown, and then those of the next.

use super::code::{Code, MOST_UNKNOWNS, T, X};
use super::mask::Mask;
use super::solve::{Memory, Room, Task};
use crate::blocks::Blocks;
use crate::equations::Equations;
use crate::newton::BLOWN_UP;
use crate::relaxation::Solve;
use imex_formula::Pack;
use imex_schemes::simd::vectorised;
use imex_schemes::{Buffer, Failure, Problem, Stage, State, Update};

#[derive(Clone)]
pub(crate) struct Ode<const L: usize> {
    code: Code,
    memory: Box<Memory<L>>,
    /// What the updates of a stage take from each unknown.
    terms: Vec<Terms<L>>,
    rooms: Vec<Room<L>>,
    /// For each lane, the plain solver that decides a root in doubt.
    plain: Vec<Blocks>,
    /// The known part, the last solution and the root, in such a lane.
    in_doubt: [Vec<f64>; 3],
    largest_rate: Pack<L>,
}

/// z − y, F and g, as an [`Update`] has them.
#[derive(Clone, Copy)]
struct Terms<const L: usize> {
    change: Pack<L>,
    explicit: Pack<L>,
    implicit: Pack<L>,
}

impl Ode<1> {
    /// `None` for a system that is too large.
    pub(crate) fn new(equations: &Equations, x: f64, epsilon: f64, initial: &[f64]) -> Option<Self> {
        let plain = Blocks::new(&equations.relaxation, initial, Vec::new());
        let (code, slots) = Code::new(&equations.source, &plain, x)?;
        let mut memory = Box::new(Memory::new(Pack([epsilon])));
        Self::load(&mut memory.slots.0, &slots);
        Self::load(&mut memory.previous.0, initial);
        Some(Self::with(code, memory, vec![plain]))
    }

    pub(crate) fn has_code_of(&self, other: &Self) -> bool {
        self.code == other.code
    }
}

impl<const L: usize> Ode<L> {
    fn with(code: Code, memory: Box<Memory<L>>, plain: Vec<Blocks>) -> Self {
        let zero = Pack::splat(0.0);
        Self {
            memory,
            terms: vec![Terms { change: zero, explicit: zero, implicit: zero }; code.unknowns],
            rooms: code.blocks.iter().map(Room::new).collect(),
            plain,
            in_doubt: std::array::from_fn(|_| vec![0.0; code.unknowns]),
            largest_rate: zero,
            code,
        }
    }

    /// Systems with the same code, each as far as it has come.
    pub(crate) fn of(lanes: [&Ode<1>; L]) -> Self {
        let merged = |own: &dyn Fn(&Ode<1>) -> Pack<1>| Pack(lanes.map(|lane| own(lane).0[0]));
        let mut memory = Box::new(Memory::new(merged(&|lane| lane.memory.epsilon)));
        memory.slots.0 = std::array::from_fn(|k| merged(&|lane| lane.memory.slots[k]));
        memory.previous.0 = std::array::from_fn::<_, MOST_UNKNOWNS, _>(|k| merged(&|lane| lane.memory.previous[k]));
        let plain = lanes.map(|lane| lane.plain[0].clone());
        Self {
            largest_rate: merged(&|lane| lane.largest_rate),
            ..Self::with(lanes[0].code.clone(), memory, plain.into())
        }
    }

    /// As [`System::largest_rate`](crate::System::largest_rate).
    pub(crate) fn largest_rate(&self, lane: usize) -> f64 {
        self.largest_rate.0[lane]
    }

    /// As [`System::solve_noise`](crate::System::solve_noise).
    pub(crate) fn solve_noise(&self, lane: usize) -> f64 {
        self.plain[lane].squared_noise().sqrt()
    }

    fn load(packs: &mut [Pack<L>], values: &[f64]) {
        packs.iter_mut().zip(values.as_chunks().0).for_each(|(pack, values)| pack.0 = *values);
    }

    /// Turns the unknowns in the slots from the `known` part into z. Only the lanes of `is_sure` may be solved the quick way.
    #[inline(always)]
    fn relax(&mut self, t: f64, h: f64, mut is_sure: Mask<L>) -> Result<(), Failure> {
        self.memory.slots[T] = Pack::splat(t);
        for (block, room) in self.code.blocks.iter().zip(&mut self.rooms) {
            is_sure = is_sure & room.solve(Task { block, memory: &mut self.memory, h });
        }
        if (!is_sure).any() {
            self.relax_plainly(t, h, !is_sure)?;
        }
        for block in &self.code.blocks {
            block.independent.iter().for_each(|&i| self.memory.previous[i] = self.memory.slots[i]);
        }
        Ok(())
    }

    #[cold]
    #[inline(never)]
    fn relax_plainly(&mut self, t: f64, h: f64, lanes: Mask<L>) -> Result<(), Failure> {
        let [known, previous, z] = &mut self.in_doubt;
        for (lane, plain) in self.plain.iter_mut().enumerate().filter(|(lane, _)| lanes.has(*lane)) {
            for k in 0..z.len() {
                (known[k], previous[k]) = (self.memory.known[k].0[lane], self.memory.previous[k].0[lane]);
            }
            let x = self.memory.slots[X].0[lane];
            plain.resume_from(previous);
            plain.solve(&[x], Solve { t, epsilon: self.memory.epsilon.0[lane], h }, known, z)?;
            self.memory.slots.0.iter_mut().zip(&*z).for_each(|(slot, z)| slot.0[lane] = *z);
        }
        Ok(())
    }

    /// Computes F of the unknowns in the slots.
    #[inline(always)]
    fn run_explicit(&mut self, t: f64) {
        self.memory.slots[T] = Pack::splat(t);
        self.code.explicit.run(&mut self.memory.slots);
    }

    /// Writes Q/ε of the unknowns in the slots to the terms, with the conserved sums exactly conserved.
    #[inline(always)]
    fn find_implicit(&mut self, t: f64) {
        self.memory.slots[T] = Pack::splat(t);
        self.terms.iter_mut().for_each(|terms| terms.implicit = Pack::splat(0.0));
        for block in &self.code.blocks {
            block.routine.run(&mut self.memory.slots);
            let mut largest = Pack::splat(0.0);
            for (&i, &q) in block.independent.iter().zip(&block.routine.results) {
                self.terms[i].implicit = self.memory.slots[q] / self.memory.epsilon;
                largest = largest.raised_to(self.terms[i].implicit.abs());
            }
            for (k, factors) in &block.dependent {
                let mut rate = Pack::splat(0.0);
                for (&factor, &q) in factors.iter().zip(&block.routine.results) {
                    rate = rate + self.memory.slots[q] * factor / self.memory.epsilon;
                }
                self.terms[*k].implicit = self.terms[*k].implicit + rate;
                self.largest_rate = self.largest_rate.raised_to(largest).raised_to(rate.abs());
            }
        }
    }

    /// [`Stage::run_in_passes`], in one pass.
    #[inline(always)]
    fn fused(&mut self, stage: &Stage<f64>, state: &mut State<f64>) -> Result<(), Failure> {
        let (y, registers, [carry, carried]) = state.with_carry();
        let [y, carry, carried] = [y.as_chunks_mut().0, carry.as_chunks_mut().0, carried.as_chunks_mut().0];
        let is_bounded = with_length::<L, _>(
            y.len(),
            #[inline(always)]
            |n| self.start(stage, &y[..n], registers, [&mut carry[..n], &mut carried[..n]]),
        );
        if stage.solves() {
            self.relax(stage.implicit_time, stage.h, is_bounded)?;
        }
        if stage.needs_explicit {
            self.run_explicit(stage.explicit_time);
        }
        if stage.needs_implicit {
            self.find_implicit(stage.implicit_time);
        }
        with_length::<L, _>(
            y.len(),
            #[inline(always)]
            |n| self.update(stage, &mut y[..n], registers, &carried[..n]),
        );
        Ok(())
    }

    /// Writes the known part of a stage, and gives the lanes in which that has not blown up.
    #[inline(always)]
    fn start(
        &mut self,
        stage: &Stage<f64>,
        y: &[[f64; L]],
        registers: &[Buffer],
        carries: [&mut [[f64; L]]; 2],
    ) -> Mask<L> {
        let (n, [carry, carried], mut is_bounded) = (y.len(), carries, Mask::ALL);
        let increment = stage.source.map(|source| &registers[source].as_chunks::<L>().0[..n]);
        let (slots, known) = (&mut self.memory.slots, &mut self.memory.known);
        for k in 0..n {
            let sum = match increment {
                None => Pack(y[k]),
                Some(increment) if stage.advance => {
                    let small = Pack(increment[k]) + Pack(carry[k]);
                    let sum = Pack(y[k]) + small;
                    let lost = small - (sum - Pack(y[k]));
                    (carried[k], carry[k]) = ((lost - Pack(carry[k])).0, lost.0);
                    sum
                }
                Some(increment) => Pack(y[k]) + Pack(increment[k]),
            };
            (slots[k], known[k]) = (sum, sum);
            is_bounded = is_bounded & Mask::below(sum.abs(), Pack::splat(BLOWN_UP));
        }
        is_bounded
    }

    /// Adds the results of a stage to the registers.
    #[inline(always)]
    fn update(&mut self, stage: &Stage<f64>, y: &mut [[f64; L]], registers: &mut [Buffer], carried: &[[f64; L]]) {
        let (n, zero) = (y.len(), Pack::splat(0.0));
        let (terms, z, known, of_f) =
            (&mut self.terms[..n], &self.memory.slots, &self.memory.known, &self.code.explicit.results[..n]);
        for k in 0..n {
            // A term that is not needed has the factor 0, which would not remove what a run that blew up has left there.
            terms[k] = Terms {
                change: (z[k] - Pack(y[k])) + Pack(carried[k]),
                explicit: if stage.needs_explicit { self.memory.slots[of_f[k]] } else { zero },
                implicit: if stage.needs_implicit { terms[k].implicit } else { z[k] - known[k] },
            };
            if stage.advance {
                y[k] = z[k].0;
            }
        }
        for &Update { register, keep, change, explicit, implicit } in &stage.updates {
            for (sum, terms) in registers[register].as_chunks_mut::<L>().0[..n].iter_mut().zip(&*terms) {
                let increment = terms.change * change + terms.explicit * explicit + terms.implicit * implicit;
                *sum = if keep { Pack(*sum) + increment } else { increment }.0;
            }
        }
    }
}

/// Does the `work` on this many unknowns. With one lane, a short loop costs more than its arithmetic unless its length is known.
#[inline(always)]
fn with_length<const L: usize, R>(unknowns: usize, mut work: impl FnMut(usize) -> R) -> R {
    match (L, unknowns) {
        (1, 2) => work(2),
        (1, 3) => work(3),
        (1, 4) => work(4),
        _ => work(unknowns),
    }
}

impl<const L: usize> Problem for Ode<L> {
    fn explicit(&mut self, t: f64, y: &[f64], out: &mut [f64]) {
        Self::load(&mut self.memory.slots.0, y);
        self.run_explicit(t);
        out.as_chunks_mut()
            .0
            .iter_mut()
            .zip(&self.code.explicit.results)
            .for_each(|(out, &f)| *out = self.memory.slots[f].0);
    }

    fn solve(&mut self, t: f64, h: f64, known: &[f64], z: &mut [f64]) -> Result<(), Failure> {
        Self::load(&mut self.memory.slots.0, known);
        Self::load(&mut self.memory.known.0, known);
        // Outside a stage, speed does not matter.
        self.relax(t, h, !Mask::ALL)?;
        z.as_chunks_mut().0.iter_mut().zip(&self.memory.slots.0).for_each(|(z, slot)| *z = slot.0);
        Ok(())
    }

    fn implicit(&mut self, t: f64, y: &[f64], out: &mut [f64]) -> Result<(), Failure> {
        Self::load(&mut self.memory.slots.0, y);
        self.find_implicit(t);
        out.as_chunks_mut().0.iter_mut().zip(&self.terms).for_each(|(out, terms)| *out = terms.implicit.0);
        Ok(())
    }

    fn resume_from(&mut self, y: &[f64]) {
        Self::load(&mut self.memory.previous.0, y);
    }

    fn stage(&mut self, stage: &Stage<f64>, state: &mut State<f64>) -> Result<(), Failure> {
        if L == 1 {
            return self.fused(stage, state);
        }
        vectorised(
            #[inline(always)]
            || self.fused(stage, state),
        )
    }
}
