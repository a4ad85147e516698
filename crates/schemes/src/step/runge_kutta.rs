//! The additive Runge-Kutta stepper.

use crate::stage::{Stage, State, Update};
use crate::{Buffer, Failure, Problem, Real, Tableau, Work};
use qd::Quad;

pub(super) struct RungeKutta<T> {
    unit_stages: Vec<Stage<Quad>>,
    stages: Vec<Stage<T>>,
    /// The explicit and implicit node of each stage.
    nodes: Vec<[f64; 2]>,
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
            unit_stages.push(Stage::new(register_of[j], implicit.a[j][j], j + 1 == count, updates));
        }
        if register_of[count].is_some() {
            unit_stages.push(Stage::new(register_of[count], Quad::ZERO, true, Vec::new()));
        }
        Stage::link(&mut unit_stages);
        let nodes =
            explicit.nodes().into_iter().zip(implicit.nodes()).map(|(explicit, implicit)| [explicit.0, implicit.0]);
        Self {
            stages: unit_stages.iter().map(|stage| stage.scaled(Quad::ONE)).collect(),
            unit_stages,
            nodes: nodes.chain([[1.0; 2]]).collect(),
            dt: Quad::ONE,
            state: State::new(y, registers),
        }
    }

    pub(super) fn step<P: Problem<T> + ?Sized>(
        &mut self,
        problem: &mut P,
        t: f64,
        dt: Quad,
        work: &mut Work,
    ) -> Result<(), Failure> {
        if dt != self.dt {
            self.dt = dt;
            self.unit_stages.iter().zip(&mut self.stages).for_each(|(unit, stage)| unit.rescale(dt, stage));
        }
        for (stage, nodes) in self.stages.iter_mut().zip(&self.nodes) {
            stage.run(nodes.map(|node| t + node * dt.0), problem, &mut self.state, work)?;
        }
        Ok(())
    }
}
