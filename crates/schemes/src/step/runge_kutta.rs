//! The additive Runge-Kutta stepper.

use crate::stage::{Stage, State, Update};
use crate::{Buffer, Failure, Problem, Real, Tableau, Work};
use qd::Quad;

pub(super) struct RungeKutta<T> {
    /// Those of a step, and then the [joint](joint_stage) if there is one.
    unit_stages: Vec<Stage<Quad>>,
    stages: Vec<Stage<T>>,
    /// The explicit and implicit node of each stage of a step.
    nodes: Vec<[f64; 2]>,
    /// Whether the joint has done the first stage of the coming step.
    is_begun: bool,
    dt: Quad,
    pub(super) state: State<T>,
}

impl<T: Real> RungeKutta<T> {
    /// Stage i: Yᵢ = y + Δt Σⱼ (âᵢⱼ Fⱼ + aᵢⱼ Qⱼ/ε). The step ends with Yₛ + Δt Σⱼ ((b̂ⱼ − âₛⱼ) Fⱼ + (bⱼ − aₛⱼ) Qⱼ/ε),
    /// so that a stiffly accurate scheme never adds its large terms Qⱼ/ε to the solution.
    pub(super) fn new(explicit: &Tableau, implicit: &Tableau, y: Buffer<T>) -> Self {
        let count = explicit.b.len();
        let rows = |tableau: &Tableau| {
            let closing = tableau.b.iter().zip(&tableau.a[count - 1]).map(|(&b, &a)| b.sub_accurate(a)).collect();
            [&tableau.a[..], &[closing]].concat()
        };
        let (explicit_rows, implicit_rows) = (rows(explicit), rows(implicit));
        let mut register_of: Vec<Option<usize>> = vec![None; count + 1];
        let mut registers = 0;
        let mut unit_stages = Vec::new();
        for j in 0..count {
            let mut updates = Vec::new();
            for i in j + 1..=count {
                let (explicit, implicit) = (explicit_rows[i][j], implicit_rows[i][j]);
                if [explicit, implicit] != [Quad::ZERO; 2] {
                    let keep = register_of[i].is_some();
                    let register = *register_of[i].get_or_insert(registers);
                    registers += usize::from(!keep);
                    updates.push(Update { register, keep, change: Quad::ZERO, explicit, implicit });
                }
            }
            // A fused stage goes on best from the update of the next stage's register.
            updates.reverse();
            unit_stages.push(Stage::new(register_of[j], implicit.a[j][j], j + 1 == count, updates));
        }
        if register_of[count].is_some() {
            unit_stages.push(Stage::new(register_of[count], Quad::ZERO, true, Vec::new()));
        }
        Stage::link(&mut unit_stages);
        let nodes =
            explicit.nodes().into_iter().zip(implicit.nodes()).map(|(explicit, implicit)| [explicit.0, implicit.0]);
        let nodes = nodes.chain([[1.0; 2]]).take(unit_stages.len()).collect();
        unit_stages.extend(joint_stage(&unit_stages));
        Self {
            stages: unit_stages.iter().map(|stage| stage.scaled(Quad::ONE)).collect(),
            unit_stages,
            nodes,
            is_begun: false,
            dt: Quad::ONE,
            state: State::new(y, registers),
        }
    }

    /// A step on its own.
    pub(super) fn step<P: Problem<T> + ?Sized>(
        &mut self,
        problem: &mut P,
        t: f64,
        dt: Quad,
        work: &mut Work,
    ) -> Result<(), Failure> {
        self.step_in_series(problem, (t, dt), None, work)
    }

    /// The same, where a step of the same size follows from the time `next`, with no change to the state in between.
    pub(super) fn step_in_series<P: Problem<T> + ?Sized>(
        &mut self,
        problem: &mut P,
        (t, dt): (f64, Quad),
        next: Option<f64>,
        work: &mut Work,
    ) -> Result<(), Failure> {
        if dt != self.dt {
            self.dt = dt;
            self.unit_stages.iter().zip(&mut self.stages).for_each(|(unit, stage)| unit.rescale(dt, stage));
        }
        let ((stages, joint), last) = (self.stages.split_at_mut(self.nodes.len()), self.nodes.len() - 1);
        let (joint, times) = (joint.first_mut().zip(next), |t, stage: usize| self.nodes[stage].map(|c| t + c * dt.0));
        for (index, stage) in stages[..last].iter_mut().enumerate().skip(usize::from(self.is_begun)) {
            stage.run(times(t, index), problem, &mut self.state, work)?;
        }
        self.is_begun = joint.is_some();
        match joint {
            Some((joint, next)) => joint.run([times(next, 0)[0], times(t, last)[1]], problem, &mut self.state, work),
            None => stages[last].run(times(t, last), problem, &mut self.state, work),
        }
    }
}

/// The last stage of a step and the first of the next as one, which saves a pass over the state. That can be done where the
/// first only evaluates F(y), as in the schemes of type ARS.
fn joint_stage(stages: &[Stage<Quad>]) -> Option<Stage<Quad>> {
    let [first, .., last] = stages else { return None };
    (!first.outline().relaxes && !first.advance && last.updates.is_empty()).then(|| Stage {
        updates: first.updates.clone(),
        needs_explicit: first.needs_explicit,
        next: first.next,
        ..last.clone()
    })
}
