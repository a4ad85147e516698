//! Sharing work among the threads.

use crate::host::{memory, stop};
use crate::interface::level::Level;
use crate::plan::run::Run;
use imex_input::Result;
use imex_schemes::Interval;
use std::collections::{HashMap, VecDeque};
use std::sync::{Mutex, PoisonError};

/// Calls `work` on each item in order, on at most `at_once` of the pool's threads, until one call fails.
///
/// A thread takes no second item while it waits inside one; threads with none left help the runs that are large.
pub(crate) fn in_order<I: Send, T: Send>(
    items: impl IntoIterator<Item = I>,
    at_once: usize,
    work: impl Fn(I) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let waiting = Mutex::new(VecDeque::from_iter(items.into_iter().enumerate()));
    let waiting = || waiting.lock().unwrap_or_else(PoisonError::into_inner);
    let shares = rayon::broadcast(|thread| {
        let mut done = Vec::new();
        while thread.index() < at_once {
            let Some((index, item)) = waiting().pop_front() else { break };
            done.push((index, work(item).inspect_err(|_| waiting().clear())?));
        }
        Ok(done)
    });
    let mut done: Vec<(usize, T)> = shares.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten().collect();
    done.sort_by_key(|(index, _)| *index);
    Ok(done.into_iter().map(|(_, result)| result).collect())
}

/// How many of these runs fit into memory and onto the cores together, at the worst.
pub(crate) fn fitting(runs: &[Run]) -> usize {
    let in_memory = (memory::limit().bytes / runs.iter().map(Run::memory).fold(1.0, f64::max)) as usize;
    let cores = runs.iter().map(|run| run.case.traits.cores).max().unwrap_or(1);
    in_memory.min(rayon::current_num_threads() / cores).max(1)
}

/// The runs in their order, in groups that a model makes together. No group is so large that some of the `threads` get none.
pub(super) fn batches<'a>(runs: &[Run<'a>], threads: usize) -> Vec<Vec<Run<'a>>> {
    let (mut batches, mut open) = (Vec::<Vec<Run>>::new(), HashMap::new());
    for run in runs {
        let Level { interval: Interval { start, end, steps, .. }, resolution, .. } = run.level;
        let kind = (&run.case.name, run.role.is_reference, [start, end].map(f64::to_bits), steps, resolution);
        let lanes = if run.case.measure().is_some() { 1 } else { run.case.traits.lanes };
        match open.get(&kind).filter(|&&place: &&usize| batches[place].len() < lanes.min(runs.len().div_ceil(threads)))
        {
            Some(&place) => batches[place].push(*run),
            None => {
                open.insert(kind, batches.len());
                batches.push(vec![*run]);
            }
        }
    }
    batches
}

/// Does the `work` on several items at once, each with its share of the pool's threads.
///
/// Much of a small study runs on one thread, so several of them end sooner side by side than one after another.
pub(crate) fn side_by_side<I: Send, T: Send>(items: Vec<I>, work: impl Fn(I) -> Result<T> + Sync) -> Result<Vec<T>> {
    let (threads, flag) = (rayon::current_num_threads(), stop::flag().unwrap_or_default());
    let at_once = threads.min(items.len()).max(1);
    in_order(items, at_once, |item| stop::stoppable(flag.clone(), threads / at_once, || work(item)))
}
