//! The linear multistep stepper.
//!
//! With dᵢ = α₀ + … + αᵢ₋₁, a step of a k-step scheme is
//! yⁿ⁺ᵏ = yⁿ⁺ᵏ⁻¹ + Σᵢ (dᵢ (yⁿ⁺ⁱ − yⁿ⁺ⁱ⁻¹) + Δt γᵢ Fⁿ⁺ⁱ + Δt βᵢ Qⁿ⁺ⁱ/ε) + Δt βₖ Qⁿ⁺ᵏ/ε, for i < k.
//! Register m mod k collects that sum for level m.

use crate::real::sum;
use crate::stage::{Stage, State, Update};
use crate::{Buffer, Failure, Problem, Real, Work};
use qd::Quad;

pub(super) struct Multistep<T> {
    /// Take in the k given levels.
    starting: Vec<Stage<T>>,
    /// Entry m mod k computes level m.
    running: Vec<Stage<T>>,
    pub(super) state: State<T>,
}

impl<T: Real> Multistep<T> {
    pub(super) fn new([alpha, explicit, implicit]: [&[Quad]; 3], dt: Quad, size: usize) -> Self {
        let k = explicit.len();
        let stage = |level: usize| {
            let updates = (0..k.min(level + 1)).map(|i| Update {
                register: (level + k - i) % k,
                keep: i > 0,
                change: sum(alpha[..i].iter().copied()),
                explicit: explicit[i],
                implicit: implicit[i],
            });
            let h = if level < k { Quad::ZERO } else { implicit[k] };
            Stage::new((level > 0).then_some(level % k), h, true, updates.collect()).scaled(dt)
        };
        let mut running: Vec<Stage<T>> = (k..2 * k).map(stage).collect();
        Stage::link(&mut running);
        Self { starting: (0..k).map(stage).collect(), running, state: State::new(Buffer::zeros(size), k) }
    }

    /// Takes in a starting value. Levels 0 to k − 1 must come in order.
    pub(super) fn start<P: Problem<T> + ?Sized>(
        &mut self,
        problem: &mut P,
        (level, t): (usize, f64),
        value: &[T],
        work: &mut Work,
    ) -> Result<(), Failure> {
        let State { y, registers, mark, .. } = &mut self.state;
        *mark = 0;
        if level == 0 {
            problem.in_parts(y, &|first, part| part.copy_from_slice(&value[first..][..part.len()]));
        } else {
            problem.in_parts(&mut registers[level], &|first, part| {
                for ((increment, &new), &old) in part.iter_mut().zip(&value[first..]).zip(&y[first..]) {
                    *increment = new - old;
                }
            });
        }
        self.starting[level].run([t; 2], problem, &mut self.state, work)
    }

    /// Computes a level from k on. The `last` feeds no later one, so its F is not evaluated.
    #[inline]
    pub(super) fn step<P: Problem<T> + ?Sized>(
        &mut self,
        problem: &mut P,
        (level, t): (usize, f64),
        last: bool,
        work: &mut Work,
    ) -> Result<(), Failure> {
        let k = self.running.len();
        let stage = &mut self.running[level % k];
        if last {
            stage.updates.clear();
            (stage.needs_explicit, stage.needs_implicit) = (false, false);
        }
        stage.run([t; 2], problem, &mut self.state, work)
    }
}
