//! The equations on a grid, as a problem for the steppers.

use crate::blocks::Blocks;
use crate::laws::Laws;
use crate::mesh::Mesh;
use crate::relaxation::Solve;
use crate::transport::Transport;
use crate::{Equations, Space};
use imex_formula::Formula;
use imex_schemes::{Failure, Problem, Stage, State};

/// Equations on a grid at one ε. A state holds the point values of one unknown after another.
pub struct System {
    x: Vec<f64>,
    epsilon: f64,
    transport: Transport,
    newton: Blocks,
    exact: Option<Vec<Formula>>,
}

impl System {
    /// The system for a run from the state `initial` at t = 0. The final time has no effect on it.
    pub fn new(
        equations: &Equations,
        (domain, space): ([f64; 2], Space),
        epsilon: f64,
        initial: &[f64],
        _end: f64,
    ) -> Self {
        let mesh = Mesh::of_space(domain, space);
        Self::on(&mesh, equations, Transport::of_balance_law(equations, &mesh, None), epsilon, initial)
    }

    /// The same for laws whose implicit part has no derivative.
    pub(crate) fn of_laws(laws: &Laws, mesh: &Mesh, epsilon: f64, initial: &[f64]) -> Self {
        let equations = laws.equations(epsilon);
        Self::on(mesh, &equations, Transport::new(laws, &equations, mesh, epsilon), epsilon, initial)
    }

    fn on(mesh: &Mesh, equations: &Equations, transport: Transport, epsilon: f64, initial: &[f64]) -> Self {
        let mut coordinates = mesh.coordinates().into_iter();
        let [x, y] = [0, 1].map(|_| coordinates.next().unwrap_or_default());
        Self { x, epsilon, transport, newton: Blocks::new(&equations.relaxation, initial, y), exact: None }
    }

    /// The largest |Q/ε| outside a solve whose rounding, times Δt, reaches what the relaxation conserves.
    pub fn largest_rate(&self) -> f64 {
        self.newton.largest_rate()
    }

    /// The noise that ill-conditioned solves have left, relative to the size of the unknowns.
    #[doc(hidden)]
    pub fn solve_noise(&self) -> f64 {
        self.newton.squared_noise().sqrt()
    }

    /// Adds the exact solution: a formula in x and t for each unknown.
    pub fn with_exact(self, exact: Option<Vec<Formula>>) -> Self {
        Self { exact, ..self }
    }
}

impl Problem for System {
    fn explicit(&mut self, t: f64, y: &[f64], out: &mut [f64]) {
        self.transport.rate(&self.x, t, y, out);
    }

    fn solve(&mut self, t: f64, h: f64, known: &[f64], z: &mut [f64]) -> Result<(), Failure> {
        self.newton.solve(&self.x, Solve { t, epsilon: self.epsilon, h }, known, z)
    }

    fn resume_from(&mut self, y: &[f64]) {
        self.newton.resume_from(y);
    }

    // Naming the default here compiles it in this crate, with this crate's optimisation.
    fn stage(&mut self, stage: &Stage<f64>, state: &mut State<f64>) -> Result<(), Failure> {
        stage.run_in_passes(self, state)
    }

    fn implicit(&mut self, t: f64, y: &[f64], out: &mut [f64]) -> Result<(), Failure> {
        self.newton.rate(&self.x, t, self.epsilon, y, out);
        Ok(())
    }

    fn exact(&mut self, t: f64, out: &mut [f64]) -> Result<(), Failure> {
        let exact = self.exact.as_ref().ok_or_else(|| Failure::Failed("no `exact` formulas are given".into()))?;
        for (formula, values) in exact.iter().zip(out.chunks_mut(self.x.len())) {
            values.iter_mut().zip(&self.x).for_each(|(value, &x)| *value = formula.value(&[x, t]));
        }
        if out.iter().all(|value| value.is_finite()) {
            return Ok(());
        }
        Err(Failure::Failed(format!("the `exact` formulas are not finite at t = {t}; correct them")))
    }
}
