//! The one stepper, which runs the compiled stages of any scheme.

use crate::form::program::Program;
use crate::stage::{Stage, State};
use crate::{Buffer, Failure, Problem, Real, Scheme, Work};
use qd::Quad;

/// What follows a step.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Then {
    /// Another of the same size, with no change to the state in between.
    Another,
    /// None that needs more of it than its solution.
    Stop,
}

pub(super) struct Stepper<'a, T> {
    program: &'a Program,
    /// The program's cycle for steps of `dt`.
    stages: Vec<Stage<T>>,
    /// The [joint stage](joint_stage), for a step of 1 and of `dt`.
    joint: Option<(Stage<Quad>, Stage<T>)>,
    /// For each stage of a step and each half, its time after the step's beginning; `None` at its end.
    offsets: Vec<[Option<T>; 2]>,
    /// The place in the cycle at which the coming step begins.
    first: usize,
    /// Whether the joint has done the first stage of the coming step.
    is_begun: bool,
    dt: Quad,
    pub(super) state: State<T>,
}

impl<'a, T: Real> Stepper<'a, T> {
    /// `y` counts as the first sample of the scheme's start, until it is [moved](Self::move_to).
    pub(super) fn new(scheme: &'a Scheme, y: Buffer<T>) -> Self {
        Self::with_state(scheme, State::new(y, scheme.program().registers))
    }

    /// One that has taken no step yet, but whose `state` may have taken in the start.
    pub(super) fn with_state(scheme: &'a Scheme, state: State<T>) -> Self {
        let program = scheme.program();
        Self {
            stages: program.cycle.iter().map(|stage| stage.scaled(Quad::ONE)).collect(),
            joint: joint_stage(program).map(|joint| (joint.clone(), joint.scaled(Quad::ONE))),
            offsets: vec![[None; 2]; program.nodes.len()],
            first: 0,
            is_begun: false,
            dt: Quad::NAN,
            state,
            program,
        }
    }

    /// Makes `value` the sample that is [taken](Self::take) next.
    pub(super) fn move_to<P: Problem<T> + ?Sized>(&mut self, problem: &mut P, sample: usize, value: &[T]) {
        let State { y, registers, mark, .. } = &mut self.state;
        *mark = 0;
        match self.program.starting[sample].source {
            None => problem.in_parts(y, &|first, part| part.copy_from_slice(&value[first..][..part.len()])),
            Some(source) => problem.in_parts(&mut registers[source], &|first, part| {
                for ((increment, &new), &old) in part.iter_mut().zip(&value[first..]).zip(&y[first..]) {
                    *increment = new - old;
                }
            }),
        }
    }

    /// Takes in a sample of the start, for steps of `dt`. The samples must come in order.
    pub(super) fn take<P: Problem<T> + ?Sized>(
        &mut self,
        problem: &mut P,
        sample: usize,
        (t, dt): (T, Quad),
        work: &mut Work,
    ) -> Result<(), Failure> {
        match &self.program.starting[sample] {
            stage if stage.source.is_none() && stage.updates.is_empty() => Ok(()),
            stage => stage.scaled(dt).run([t; 2], problem, &mut self.state, work),
        }
    }

    /// A step on its own, which only a one-step scheme can take.
    pub(super) fn step_alone<P: Problem<T> + ?Sized>(
        &mut self,
        problem: &mut P,
        t: Quad,
        dt: Quad,
        work: &mut Work,
    ) -> Result<(), Failure> {
        let begin = T::from_quad(t);
        self.set_step(dt);
        self.step(problem, [begin, begin + T::from_quad(dt)], Then::Stop, work)
    }

    pub(super) fn set_step(&mut self, dt: Quad) {
        if dt == self.dt {
            return;
        }
        self.dt = dt;
        let joint = self.joint.iter_mut().map(|(unit, stage)| (&*unit, stage));
        self.program.cycle.iter().zip(&mut self.stages).chain(joint).for_each(|(unit, stage)| unit.rescale(dt, stage));
        for (offsets, nodes) in self.offsets.iter_mut().zip(&self.program.nodes) {
            *offsets = nodes.map(T::from_quad).map(|node| (node != T::from(1.0)).then(|| node * T::from_quad(dt)));
        }
    }

    /// A step between two times, which must be the [step that is set](Self::set_step) apart.
    #[inline]
    pub(super) fn step<P: Problem<T> + ?Sized>(
        &mut self,
        problem: &mut P,
        [begin, end]: [T; 2],
        then: Then,
        work: &mut Work,
    ) -> Result<(), Failure> {
        let (count, first) = (self.offsets.len(), self.first);
        self.first = if first + count == self.stages.len() { 0 } else { first + count };
        let stages = &mut self.stages[first..first + count];
        if then == Then::Stop {
            stages.iter_mut().zip(&self.program.passed_on).for_each(|(stage, &count)| stage.drop_updates(count));
        }
        let joint = self.joint.as_mut().filter(|_| then == Then::Another);
        let own = usize::from(self.is_begun)..count - usize::from(joint.is_some());
        let times = |stage: usize| self.offsets[stage].map(|offset| offset.map_or(end, |offset| begin + offset));
        self.is_begun = joint.is_some();
        for index in own {
            stages[index].run(times(index), problem, &mut self.state, work)?;
        }
        joint.map_or(Ok(()), |(_, joint)| joint.run([end, times(count - 1)[1]], problem, &mut self.state, work))
    }
}

/// The last stage of a step and the first of the next as one, which saves a pass over the state. That can be done where the
/// first only evaluates F(y), as in the schemes of type ARS.
fn joint_stage(program: &Program) -> Option<Stage<Quad>> {
    let [first, .., last] = &program.cycle[..] else { return None };
    let only_evaluates = first.source.is_none() && !first.outline().relaxes && program.nodes[0][0] == Quad::ZERO;
    (only_evaluates && !first.advance && last.updates.is_empty() && program.cycle.len() == program.nodes.len()).then(
        || Stage {
            updates: first.updates.clone(),
            needs_explicit: first.needs_explicit,
            next: first.next,
            ..last.clone()
        },
    )
}
