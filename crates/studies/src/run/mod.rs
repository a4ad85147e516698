//! Getting the outcome of each run: from the store, or by computing it.

pub(crate) mod outcome;
mod progress;
pub(crate) mod slurm;
pub(crate) mod store;

use crate::cleanup::TemporaryFolder;
use crate::definition::case::Comparison;
use crate::errors::instability::run_alone;
use crate::fault::{Fault, Result};
use crate::memory;
use crate::plan::{Key, Run};
use crate::results::Machine;
use crate::text::short;
use imex_schemes::Failure;
use outcome::{Doubt, Outcome};
use progress::Progress;
use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;
use store::Store;

pub(crate) struct Runner {
    /// `None` with `--fresh`.
    pub(crate) store: Option<Store>,
    /// For what may not be kept. Going through files keeps all but the solutions in use out of memory.
    scratch: TemporaryFolder,
    /// Whether an external solver may be started.
    pub(crate) allows_external: bool,
    /// Whether a run that was made with another instruction set will do, as it must from a cluster.
    pub(crate) takes_any_machine: bool,
    computed: AtomicUsize,
    record: Mutex<Record>,
}

/// What this process has learnt from the runs.
#[derive(Default)]
struct Record {
    /// The runs whose stored outcome stands, whatever it is.
    settled: HashSet<Key>,
    /// By topic.
    doubts: BTreeMap<String, Doubt>,
    machines: BTreeSet<Machine>,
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

/// How many of these runs fit into memory and onto the cores together, at the worst.
pub(crate) fn fitting(runs: &[Run]) -> usize {
    let in_memory = (memory::limit().bytes / runs.iter().map(Run::memory).fold(1.0, f64::max)) as usize;
    let cores = runs.iter().map(|run| run.case.model.cores()).max().unwrap_or(1);
    in_memory.min(rayon::current_num_threads() / cores).max(1)
}

impl Runner {
    pub(crate) fn new(store: Option<&Path>) -> Result<Self> {
        Ok(Self {
            store: store.map(Store::lasting).transpose()?,
            scratch: TemporaryFolder::new()?,
            allows_external: true,
            takes_any_machine: false,
            computed: AtomicUsize::new(0),
            record: Mutex::default(),
        })
    }

    fn record(&self) -> MutexGuard<'_, Record> {
        self.record.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn lasting_store(&self, run: &Run) -> Option<&Store> {
        self.store.as_ref().filter(|_| run.case.model.identity().is_some())
    }

    pub(crate) fn solver_folder(&self, run: &Run) -> Option<String> {
        Some(self.store.as_ref()?.way_to(&run.case.model.external()?.folder))
    }

    /// The stored outcome, unless the run is worth doing again.
    fn load(&self, run: &Run) -> Option<Outcome> {
        let key = run.key();
        let outcome = Store::scratch(self.scratch.path()).load(key).or_else(|| self.lasting_store(run)?.load(key))?;
        let stands = match &outcome.machine {
            Some(machine) => self.takes_any_machine || machine.instruction_set == Machine::here().instruction_set,
            // An external solver's next try may go better, and in another folder it may read other files.
            None => outcome.failure.is_none() && outcome.folder == self.solver_folder(run),
        };
        (stands || self.record().settled.contains(&key)).then_some(outcome)
    }

    /// From now on, whatever the store holds of these runs stands: another process has just tried them.
    pub(crate) fn settle(&self, keys: impl IntoIterator<Item = Key>) {
        self.record().settled.extend(keys);
    }

    /// The runs that still have to be computed.
    pub(crate) fn missing<'a>(&self, runs: &[Run<'a>]) -> Vec<Run<'a>> {
        runs.par_iter().filter(|run| self.load(run).is_none()).copied().collect()
    }

    fn compute(&self, run: &Run) -> Result<Outcome> {
        let (model, start, key) = (&run.case.model, Instant::now(), run.key());
        if model.external().is_some() && !self.allows_external {
            return Err(Fault::Input(
                "the results need a run of the external solver that is not in the store; add --allow-external".into(),
            ));
        }
        let attempt = match &run.case.comparison {
            Comparison::Measure(measure) => run_alone(run, |run| model.measure(run, &measure.quantity)),
            _ => model.run(run),
        };
        if let Err(Failure::Interrupted(reason)) = attempt {
            let (name, steps) = (&run.case.name, run.level.interval.steps);
            return Err(Fault::Environment(format!(
                "`{name}` at ε = {} with {steps} steps: {reason}",
                short(run.epsilon)
            )));
        }
        let outcome = Outcome {
            seconds: start.elapsed().as_secs_f64(),
            machine: model.external().is_none().then(|| Machine::here().clone()),
            folder: self.solver_folder(run),
            ..Outcome::of(attempt)
        };
        let changed = model.changed_file(run);
        match self.lasting_store(run).filter(|_| changed.is_none()) {
            Some(store) => store.save(key, &outcome)?,
            None => Store::scratch(self.scratch.path()).save(key, &outcome)?,
        }
        self.note(changed.map(|file| Doubt {
            topic: format!("changed {}", file.display()),
            gravity: 0.0,
            warning: format!(
                "{} changed while the study ran, so the runs since then are not stored, and the results may mix two \
                 versions; run the study again, and keep files that the solver writes out of `command` and `depends_on`",
                file.display()
            ),
        }));
        self.settle([key]);
        self.computed.fetch_add(1, Relaxed);
        Ok(outcome)
    }

    pub(crate) fn outcome(&self, run: &Run) -> Result<Outcome> {
        let outcome = self.load(run).map_or_else(|| self.compute(run), Ok)?;
        self.note(outcome.doubts.iter().cloned());
        self.record().machines.extend(outcome.machine.clone());
        Ok(outcome)
    }

    /// Keeps the gravest doubt on each topic.
    pub(crate) fn note(&self, doubts: impl IntoIterator<Item = Doubt>) {
        let kept = &mut self.record().doubts;
        for doubt in doubts {
            if kept
                .get(&doubt.topic)
                .is_none_or(|other| (other.gravity, &other.warning) < (doubt.gravity, &doubt.warning))
            {
                kept.insert(doubt.topic.clone(), doubt);
            }
        }
    }

    /// The warnings that the runs have given so far.
    pub(crate) fn warnings(&self) -> Vec<String> {
        self.record().doubts.values().map(|doubt| doubt.warning.clone()).collect()
    }

    /// What computed the outcomes that have been asked for.
    pub(crate) fn machines(&self) -> BTreeSet<Machine> {
        self.record().machines.clone()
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
