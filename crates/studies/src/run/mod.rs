//! Getting the outcome of each run: from the store, or by computing it.

pub(crate) mod outcome;
mod progress;
pub(crate) mod slurm;
pub(crate) mod store;

use crate::definition::case::Comparison;
use crate::fault::{Fault, Result};
use crate::plan::{self, Run};
use outcome::Outcome;
use progress::Progress;
use rayon::prelude::*;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Instant;
use store::Store;

pub(crate) struct Runner {
    /// `None` with `--fresh`.
    pub(crate) store: Option<Store>,
    /// For what may not be kept. Going through files keeps all but the solutions in use out of memory.
    scratch: tempfile::TempDir,
    /// Whether an external solver may be started.
    pub(crate) allows_external: bool,
    computed: AtomicUsize,
}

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

/// How many of these runs fit into memory together, at the worst.
pub(crate) fn fitting(runs: &[Run]) -> usize {
    ((plan::memory_limit() / runs.iter().map(Run::memory).fold(1.0, f64::max)) as usize).max(1)
}

impl Runner {
    pub(crate) fn new(store: Option<&Path>) -> Result<Self> {
        let scratch = tempfile::tempdir().map_err(|cause| Fault::writing(&std::env::temp_dir(), cause))?;
        Ok(Self {
            store: store.map(Store::lasting).transpose()?,
            scratch,
            allows_external: true,
            computed: AtomicUsize::new(0),
        })
    }

    fn with_store<T>(&self, run: &Run, action: impl FnOnce(&Store) -> T) -> T {
        match self.store.as_ref().filter(|_| run.case.model.identity().is_some()) {
            Some(store) => action(store),
            None => action(&Store::scratch(self.scratch.path())),
        }
    }

    /// The runs that the store lacks. With `retry`, those in which an external solver failed count too, since
    /// its next try may go better.
    pub(crate) fn missing<'a>(&self, runs: &[Run<'a>], retry: bool) -> Vec<Run<'a>> {
        let is_missing = |run: &&Run| {
            let stored = self.with_store(run, |store| store.load(run.key()));
            stored.is_none_or(|outcome| retry && outcome.failure.is_some() && run.case.model.external().is_some())
        };
        runs.par_iter().filter(is_missing).copied().collect()
    }

    fn compute(&self, run: &Run) -> Result<Outcome> {
        let (model, start) = (&run.case.model, Instant::now());
        if model.external().is_some() && !self.allows_external {
            return Err(Fault::Input(
                "a run of the external solver has left the store; add --allow-external to repeat it".into(),
            ));
        }
        let attempt = match &run.case.comparison {
            Comparison::Measure(measure) => model.measure(run, &measure.quantity),
            _ => model.run(run),
        };
        let outcome = Outcome { seconds: start.elapsed().as_secs_f64(), ..Outcome::of(attempt) };
        self.with_store(run, |store| store.save(run.key(), &outcome))?;
        self.computed.fetch_add(1, Relaxed);
        Ok(outcome)
    }

    pub(crate) fn outcome(&self, run: &Run) -> Result<Outcome> {
        self.with_store(run, |store| store.load(run.key())).map_or_else(|| self.compute(run), Ok)
    }

    /// Computes and stores these runs, in this order.
    pub(crate) fn compute_all(&self, runs: &[Run], quietly: bool) -> Result<()> {
        let progress = (!quietly).then(|| Progress::new(runs.len(), runs.iter().map(Run::cost).sum()));
        let advance = |run: &Run| progress.iter().for_each(|progress| progress.advance(run.cost()));
        in_order(runs, fitting(runs), |run| self.compute(run).map(|_| advance(run))).map(drop)
    }

    /// How many runs this process has computed.
    pub(crate) fn computed(&self) -> usize {
        self.computed.load(Relaxed)
    }
}
