//! Many starts on all threads, with a result that does not depend on their number.

use crate::attempt::{Demands, Solution};
use crate::check::checked;
use crate::embedded;
use crate::shape::Shape;
use imex_schemes::{Quad, Scheme};
use rayon::prelude::*;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

/// What to look for, and how hard.
#[derive(Clone, Debug)]
pub struct Search {
    /// The family of pairs.
    pub shape: Shape,
    /// It decides all the random starts.
    pub seed: u64,
    /// The first starts that reach a solution are improved and compared, up to this many.
    pub solutions: usize,
    /// The most starts.
    pub starts: usize,
}

/// How far a search has come.
#[derive(Clone, Copy, Debug)]
pub enum Progress {
    /// It looks for solutions.
    Solving {
        /// The starts that have been begun.
        starts: usize,
        /// Those that have reached a solution.
        solutions: usize,
    },
    /// It lowers their errors.
    Improving {
        /// The solutions that are done.
        done: usize,
        /// All of them.
        solutions: usize,
    },
}

/// The best pair of a search.
#[derive(Clone, Debug)]
pub struct Found {
    /// It has no name.
    pub scheme: Scheme,
    /// The embedded weights of the explicit and of the implicit half.
    pub embedded: [Vec<Quad>; 2],
    /// The norm of the terms of its leading error, which the search has minimised.
    pub error: f64,
    /// The starts that it took.
    pub starts: usize,
    /// The solutions that were compared.
    pub solutions: usize,
}

/// Why a search has found no pair.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Miss {
    /// No start has met the conditions and the bounds. This is the least norm of what was left of them.
    Residual(f64),
    /// The separate check has refused every solution. The best one lacks this.
    Lacks(&'static str),
    /// The caller has stopped it.
    Stopped,
}

impl Search {
    /// `goes_on` is told of each step, from any thread, and stops the search by returning `false`.
    pub fn run(&self, goes_on: &(dyn Fn(Progress) -> bool + Sync)) -> Result<Found, Miss> {
        let demands = Demands::of(&self.shape);
        let (solved, starts) = self.first_solutions(&demands, goes_on)?;
        let (done, solutions) = (AtomicUsize::new(0), solved.len());
        let improve = |solution: Solution| {
            let improved =
                goes_on(Progress::Improving { done: done.load(SeqCst), solutions }).then(|| demands.improved(solution));
            done.fetch_add(1, SeqCst);
            improved.ok_or(Miss::Stopped)
        };
        let mut improved = solved.into_par_iter().with_max_len(1).map(improve).collect::<Result<Vec<_>, _>>()?;
        improved.sort_by(|a, b| a.error.total_cmp(&b.error));
        let mut miss = None;
        for solution @ &Solution { ref point, error } in &improved {
            let finished =
                embedded::weights(&demands.unknowns, solution).ok_or("embedded weights").and_then(|embedded| {
                    let scheme = checked(self.shape.order, demands.unknowns.method(point), &embedded)?;
                    Ok(Found { scheme, embedded, error, starts, solutions })
                });
            match finished {
                Ok(found) => return Ok(found),
                Err(lacking) => miss = miss.or(Some(Miss::Lacks(lacking))),
            }
        }
        Err(miss.unwrap_or(Miss::Stopped))
    }

    /// The solutions of the lowest starts that have one, and the starts up to the last of those.
    ///
    /// Starts are handed out in order and each is finished, so these are the same however the threads take turns.
    fn first_solutions(
        &self,
        demands: &Demands,
        goes_on: &(dyn Fn(Progress) -> bool + Sync),
    ) -> Result<(Vec<Solution>, usize), Miss> {
        let (next, solved) = (AtomicUsize::new(0), AtomicUsize::new(0));
        let work = |_| {
            let mut outcomes = Vec::new();
            while solved.load(SeqCst) < self.solutions {
                let index = next.fetch_add(1, SeqCst);
                if index >= self.starts {
                    break;
                } else if !goes_on(Progress::Solving { starts: index + 1, solutions: solved.load(SeqCst) }) {
                    return Err(Miss::Stopped);
                }
                let outcome = demands.solved(demands.start(self.seed, index));
                solved.fetch_add(usize::from(outcome.is_ok()), SeqCst);
                outcomes.push((index, outcome));
            }
            Ok(outcomes)
        };
        let of_threads = (0..rayon::current_num_threads()).into_par_iter().with_max_len(1).map(work);
        let mut outcomes = of_threads.collect::<Result<Vec<_>, _>>()?.concat();
        outcomes.sort_by_key(|(index, _)| *index);
        let least =
            outcomes.iter().filter_map(|(_, outcome)| outcome.as_ref().err().copied()).fold(f64::INFINITY, f64::min);
        let first = outcomes.into_iter().filter_map(|(index, outcome)| Some((index + 1, outcome.ok()?)));
        let (starts, solutions): (Vec<usize>, Vec<Solution>) = first.take(self.solutions).unzip();
        let last = *starts.last().ok_or(Miss::Residual(least))?;
        Ok((solutions, if starts.len() == self.solutions { last } else { self.starts }))
    }
}
