//! The steppers' view of a problem.

use crate::Real;
use crate::simd::vectorised;
use crate::stage::{Stage, State, add, add_compensated, scratch_for};
use qd::Quad;

/// Why a run stopped.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Failure {
    /// The solution blew up or left its physical range.
    #[error("{0}")]
    Unstable(String),
    /// A step could not be taken, for example because a solve did not converge.
    #[error("{0}")]
    Failed(String),
    /// Something outside stopped the run, such as a lack of memory. It says nothing of the scheme.
    #[error("{0}")]
    Interrupted(String),
}

/// y′ = F(t, y) + Q(t, y)/ε, at one ε and on one grid.
///
/// Output slices arrive holding old values: write every entry.
pub trait Problem<T: Real = f64> {
    /// Writes F(t, y).
    fn explicit(&mut self, t: f64, y: &[T], out: &mut [T]);

    /// Solves z = known + h·Q(t, z)/ε, for h > 0. Only a scheme with a negative diagonal entry asks for h < 0.
    ///
    /// To keep every digit at small ε, multiply through by ε first: z = (ε·known + h·equilibrium)/(ε + h).
    fn solve(&mut self, t: f64, h: T, known: &[T], z: &mut [T]) -> Result<(), Failure>;

    /// Writes Q(t, y)/ε. Only the schemes for which [`Scheme::divides_by_epsilon`](crate::Scheme::divides_by_epsilon)
    /// holds call it.
    fn implicit(&mut self, _t: f64, _y: &[T], _out: &mut [T]) -> Result<(), Failure> {
        Err(Failure::Failed("this scheme evaluates Q(y)/ε outside a solve; implement `Problem::implicit`".into()))
    }

    /// Writes the exact solution at time `t`. Only [`Startup::Exact`](crate::Startup::Exact) calls it.
    fn exact(&mut self, _t: T, _out: &mut [T]) -> Result<(), Failure> {
        Err(Failure::Failed("an exact start-up needs the exact solution; implement `Problem::exact`".into()))
    }

    /// The same at a time that is not rounded, which matters long after t = 0.
    #[doc(hidden)]
    fn exact_at(&mut self, t: Quad, out: &mut [T]) -> Result<(), Failure> {
        self.exact(T::from_quad(t), out)
    }

    /// Says that the next solve continues `y`, and not the last solution: the start-up goes back to repeat steps.
    /// Only a solver that starts each solve from its last result needs this.
    fn resume_from(&mut self, _y: &[T]) {}

    /// Whether a Runge-Kutta step may give a fast unknown only to first order, while the next solve forgets it. That is
    /// so where F holds a term of size 1/ε, and for a pressure.
    #[doc(hidden)]
    fn has_lagging_unknown(&self) -> bool {
        false
    }

    /// Calls `work` with parts of an array, each with the index at which it starts. A solver that has threads shares them out.
    #[doc(hidden)]
    fn in_parts(&self, values: &mut [T], work: &(dyn Fn(usize, &mut [T]) + Sync)) {
        work(0, values);
    }

    /// Runs one stage. A solver overrides this to do in one pass what the default does in several.
    #[doc(hidden)]
    fn stage(&mut self, stage: &Stage<T>, state: &mut State<T>) -> Result<(), Failure> {
        stage.run_in_passes(self, state)
    }
}

impl<T: Real> Stage<T> {
    /// Runs the stage through the problem's separate operations: the plain twin of every fused stage.
    pub fn run_in_passes<P: Problem<T> + ?Sized>(&self, problem: &mut P, state: &mut State<T>) -> Result<(), Failure> {
        let State { y, registers, scratch, .. } = state;
        let [known, z, f, q, carry, carried] = scratch_for(scratch, y.len());
        let sum: &mut [T] = if self.solves() { known } else { z };
        match self.source {
            None => sum.copy_from_slice(y),
            Some(source) if self.advance => vectorised(
                #[inline(always)]
                || add_compensated(sum, y, &registers[source], carry, carried),
            ),
            Some(source) => vectorised(
                #[inline(always)]
                || add(sum, y, &registers[source]),
            ),
        }
        if self.solves() {
            problem.solve(self.implicit_time.to_f64(), self.h, known, z)?;
        }
        if self.needs_explicit {
            problem.explicit(self.explicit_time.to_f64(), z, f);
        }
        if self.needs_implicit {
            problem.implicit(self.implicit_time.to_f64(), z, q)?;
        }
        vectorised(
            #[inline(always)]
            || {
                for update in &self.updates {
                    let register = &mut registers[update.register];
                    if self.solves() {
                        update.apply::<true>(register, y, z, carried, f, known);
                    } else {
                        update.apply::<false>(register, y, z, carried, f, q);
                    }
                }
            },
        );
        if self.advance {
            std::mem::swap(y, z);
        }
        Ok(())
    }
}

/// A problem whose stages take the separate operations, whatever it has fused: the twin that tests compare with.
#[doc(hidden)]
pub struct InPasses<P>(pub P);

impl<T: Real, P: Problem<T>> Problem<T> for InPasses<P> {
    fn explicit(&mut self, t: f64, y: &[T], out: &mut [T]) {
        self.0.explicit(t, y, out);
    }

    fn solve(&mut self, t: f64, h: T, known: &[T], z: &mut [T]) -> Result<(), Failure> {
        self.0.solve(t, h, known, z)
    }

    fn implicit(&mut self, t: f64, y: &[T], out: &mut [T]) -> Result<(), Failure> {
        self.0.implicit(t, y, out)
    }

    fn exact(&mut self, t: T, out: &mut [T]) -> Result<(), Failure> {
        self.0.exact(t, out)
    }

    fn exact_at(&mut self, t: Quad, out: &mut [T]) -> Result<(), Failure> {
        self.0.exact_at(t, out)
    }

    fn resume_from(&mut self, y: &[T]) {
        self.0.resume_from(y);
    }

    fn has_lagging_unknown(&self) -> bool {
        self.0.has_lagging_unknown()
    }
}
