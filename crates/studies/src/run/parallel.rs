//! Sharing work among the threads.

use crate::host::memory;
use crate::plan::run::Run;
use imex_input::Result;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Calls `work` on each item in order, on at most `at_once` of the pool's threads, until one call fails.
///
/// A thread takes no second item while it waits inside one; threads with none left help the runs that are large.
pub(crate) fn in_order<I: Sync, T: Send>(
    items: &[I],
    at_once: usize,
    work: impl Fn(&I) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let next = AtomicUsize::new(0);
    let shares = rayon::broadcast(|thread| {
        let mut done = Vec::new();
        while thread.index() < at_once {
            let index = next.fetch_add(1, Relaxed);
            let Some(item) = items.get(index) else { break };
            done.push((index, work(item).inspect_err(|_| next.store(items.len(), Relaxed))?));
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
