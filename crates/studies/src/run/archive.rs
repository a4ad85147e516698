//! The outcomes that this process can get at. It makes no run: it says which ones are missing.

use super::budget::Budget;
use super::scratch::Scratch;
use super::store::{Source, Store, Stored};
use crate::host::machine::Machine;
use crate::interface::arrivals::Arrivals;
use crate::interface::identity::Key;
use crate::interface::outcome::{Bearing, Outcome, Warning};
use crate::plan::run::Run;
use imex_input::Result;
use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The runs without which a step cannot go on. The pipeline has them made, and then starts that step again.
pub(crate) struct Missing<'a>(pub(crate) Vec<Run<'a>>);

/// A value, once the missing runs have been made.
pub(crate) type Pending<'a, T> = std::result::Result<T, Missing<'a>>;

pub(crate) struct Archive {
    /// `None` with `--fresh`.
    pub(crate) store: Option<Store>,
    /// For what may not be kept.
    scratch: Scratch,
    /// Whether a run that was made with another instruction set will do, as it must from a cluster.
    pub(crate) takes_any_machine: bool,
    pub(crate) budget: Budget,
    pub(super) arrivals: Arrivals,
    record: Mutex<Record>,
}

/// What this process has learnt from the runs.
#[derive(Default)]
struct Record {
    /// The runs whose stored outcome stands, whatever it is.
    settled: HashSet<Key>,
    /// By topic, and by the case on whose verdict they bear.
    warnings: BTreeMap<(String, Option<String>), Warning>,
    /// The files of external solvers that changed while they ran.
    changed_files: BTreeSet<PathBuf>,
    machines: BTreeSet<Machine>,
    computed: usize,
}

impl Archive {
    pub(crate) fn new(store: Option<&Path>) -> Result<Self> {
        Ok(Self {
            store: store.map(Store::lasting).transpose()?,
            scratch: Scratch::new()?,
            takes_any_machine: false,
            budget: Budget::default(),
            arrivals: Arrivals::default(),
            record: Mutex::default(),
        })
    }

    fn record(&self) -> MutexGuard<'_, Record> {
        self.record.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn lasting_store(&self, run: &Run) -> Option<&Store> {
        self.store.as_ref().filter(|_| run.case.traits.is_storable)
    }

    /// What makes this run, if this process does.
    fn source_here(&self, run: &Run) -> Source {
        match &run.case.traits.command {
            Some(command) => Source::Command { folder: self.store.as_ref().map(|store| store.way_to(&command.folder)) },
            None => Source::ThisProgram(Machine::here().clone()),
        }
    }

    /// The stored run, unless it is worth doing again.
    fn load(&self, run: &Run) -> Option<Stored> {
        let key = run.key();
        let stored = self.scratch.load(key).or_else(|| self.lasting_store(run)?.load(key))?;
        let stands = match &stored.source {
            Source::ThisProgram(machine) => {
                self.takes_any_machine || machine.instruction_set == Machine::here().instruction_set
            }
            // A command's next try may go better, and in another folder it may read other files.
            Source::Command { .. } => stored.outcome.breakdown.is_none() && stored.source == self.source_here(run),
        };
        (stands || self.record().settled.contains(&key)).then_some(stored)
    }

    /// Keeps what this process has just computed. If a file has `changed` under it, it is kept only until the
    /// process ends.
    pub(super) fn keep(&self, run: &Run, outcome: Outcome, changed: Option<PathBuf>) -> Result<()> {
        let (key, stored) = (run.key(), Stored { outcome, source: self.source_here(run) });
        match self.lasting_store(run).filter(|_| changed.is_none()) {
            Some(store) => store.save(key, &stored)?,
            None => self.scratch.save(key, &stored)?,
        }
        self.settle([key]);
        self.record().computed += 1;
        self.record().changed_files.extend(changed);
        Ok(())
    }

    /// Copies the missing runs from the stores in these folders. A failure gives way to a try that went better.
    pub(crate) fn adopt(&self, runs: &[Run], folders: &[impl AsRef<Path>]) -> Result<()> {
        let Some(store) = &self.store else { return Ok(()) };
        for run in self.missing(runs) {
            let found = folders.iter().filter_map(|folder| store.at(folder.as_ref()).load(run.key()));
            let Some(mut stored) = found.min_by_key(|stored| stored.outcome.breakdown.is_some()) else { continue };
            if matches!(stored.source, Source::Command { .. }) {
                stored.source = self.source_here(&run);
            }
            store.save(run.key(), &stored)?;
        }
        Ok(())
    }

    /// From now on, whatever the store holds of these runs stands: they have just been tried.
    pub(crate) fn settle(&self, keys: impl IntoIterator<Item = Key>) {
        self.record().settled.extend(keys);
    }

    /// The runs that still have to be made.
    pub(crate) fn missing<'a>(&self, runs: &[Run<'a>]) -> Vec<Run<'a>> {
        runs.par_iter().filter(|run| self.load(run).is_none()).copied().collect()
    }

    pub(crate) fn outcome<'a>(&self, run: &Run<'a>) -> Pending<'a, Outcome> {
        let Stored { outcome, source } = self.load(run).ok_or_else(|| Missing(vec![*run]))?;
        self.note(run, outcome.warnings.iter().cloned());
        if let Source::ThisProgram(machine) = source {
            self.record().machines.insert(machine);
        }
        Ok(outcome)
    }

    /// Whether the budget allows a run of about this cost that the study does not list. Until that is decided, it is missing.
    pub(crate) fn affords<'a>(&self, run: &Run<'a>, cost: f64) -> Pending<'a, bool> {
        self.budget.bid(run, cost).ok_or_else(|| Missing(vec![*run]))
    }

    /// Keeps the gravest warning on each topic.
    pub(crate) fn note(&self, run: &Run, warnings: impl IntoIterator<Item = Warning>) {
        let kept = &mut self.record().warnings;
        for warning in warnings {
            let warning = Warning { text: run.case.epsilons.parameter.worded(&warning.text), ..warning };
            let key = (warning.topic.clone(), (warning.bearing != Bearing::None).then(|| run.case.name.clone()));
            if kept.get(&key).is_none_or(|other| (other.gravity, &other.text) < (warning.gravity, &warning.text)) {
                kept.insert(key, warning);
            }
        }
    }

    /// The warnings of the outcomes that have been asked for since the last call, each with the case that it bears on.
    pub(crate) fn take_warnings(&self) -> Vec<(Warning, Option<String>)> {
        std::mem::take(&mut self.record().warnings).into_iter().map(|((_, case), warning)| (warning, case)).collect()
    }

    /// A warning for each file that changed while a solver ran.
    pub(crate) fn changes(&self) -> Vec<String> {
        let warning = |file: &PathBuf| {
            format!(
                "{} changed while the study ran, so the runs since then are not stored, and the results may mix two \
                 versions; run the study again, and keep files that the solver writes out of `command` and `depends_on`",
                file.display()
            )
        };
        self.record().changed_files.iter().map(warning).collect()
    }

    /// What computed the outcomes that have been asked for.
    pub(crate) fn machines(&self) -> BTreeSet<Machine> {
        self.record().machines.clone()
    }

    /// How many runs this process has computed.
    pub(crate) fn computed(&self) -> usize {
        self.record().computed
    }
}
