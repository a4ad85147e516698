//! What is timed.

use imex_schemes::{Buffer, Integration, Interval, Problem, Scheme, Startup};

/// Does the work once, and returns how many cells it updated: grid points times velocities times stages.
/// A study counts as one.
pub type Work = Box<dyn FnMut() -> u64>;

/// A solver with its initial state.
pub struct Model {
    pub(crate) problem: Box<dyn Problem>,
    pub(crate) initial: Buffer,
    pub(crate) dt: f64,
    /// Grid points times velocities, or twice that where a gas has the two fields g and h.
    pub(crate) cells: usize,
}

impl Model {
    /// Runs from t = 0, and returns the cells times the stages.
    pub fn run(&mut self, scheme: &Scheme, startup: &Startup, steps: usize) -> u64 {
        let integration = Integration::new(scheme, Interval::new(0.0, self.dt * steps as f64, steps), startup);
        let solution = integration.run(&mut *self.problem, self.initial.clone(), None).expect("a stable run");
        (solution.work.explicit_evaluations + solution.startup_work.explicit_evaluations) * self.cells as u64
    }
}
