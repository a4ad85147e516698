//! Counting what a run costs.

use crate::{Failure, Problem, Real, Stage, State};

/// Exact counts of the two costly operations.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Work {
    /// Evaluations of F.
    pub explicit_evaluations: u64,
    /// Implicit solves.
    pub implicit_solves: u64,
}

impl<T: Real> Stage<T> {
    /// Runs the stage at the given times, and counts its work.
    #[inline]
    pub(crate) fn run<P: Problem<T> + ?Sized>(
        &mut self,
        times: [T; 2],
        problem: &mut P,
        state: &mut State<T>,
        work: &mut Work,
    ) -> Result<(), Failure> {
        [self.explicit_time, self.implicit_time] = times;
        work.explicit_evaluations += u64::from(self.needs_explicit);
        work.implicit_solves += u64::from(self.solves());
        problem.stage(self, state)
    }
}
