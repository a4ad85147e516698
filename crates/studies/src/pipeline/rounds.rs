//! Making rows, in rounds: a step names the runs that it lacks, the worker makes them all, and the step is taken again.

use crate::definition::study::Study;
use crate::host::pulse::Pulse;
use crate::interface::identity::Key;
use crate::numerical_error::noise;
use crate::numerical_error::row::Entry;
use crate::plan::run::Run;
use crate::plan::schedule;
use crate::run::archive::{Archive, Missing, Pending};
use crate::run::parallel::{fitting, in_order};
use crate::run::worker::{Round, Worker};
use imex_input::{Fault, Result};
use imex_orders::follow_up::Wanted;
use imex_orders::row::{Row, Work};
use std::cell::RefCell;
use std::collections::{HashMap, HashSet};

pub(super) struct Rounds<'a> {
    pub(super) study: &'a Study,
    pub(super) archive: &'a Archive,
    pub(super) worker: &'a dyn Worker,
    pulse: &'a Pulse,
    /// How many rows may be worked on at a time.
    at_once: usize,
    /// The work of each run that a row has used, whether it was computed now or found in the store.
    counted: RefCell<HashMap<Key, Work>>,
}

impl<'a> Rounds<'a> {
    pub(super) fn new(study: &'a Study, archive: &'a Archive, worker: &'a dyn Worker, pulse: &'a Pulse) -> Self {
        Self { study, archive, worker, pulse, at_once: fitting(&schedule::planned(study)), counted: RefCell::default() }
    }

    /// The rows at the ε and the levels that the study lists, for the cases with these places.
    pub(super) fn rows_on_grid(&self, is_wanted: impl Fn(usize) -> bool) -> Result<Vec<Row>> {
        let archive = self.archive;
        let cases = self.study.cases.iter().enumerate().filter(|(place, _)| is_wanted(*place));
        let runs = cases.flat_map(|(_, case)| schedule::of_case(case));
        let runs: Vec<Run> = runs.filter(|run| run.level.index < run.case.levels_with_rows().len()).collect();
        let mut entries = self.complete(&runs, |run| Entry::new(run, archive))?;
        let mut arrivals = HashSet::new();
        for index in 0..entries.len() {
            let (before, rest) = entries.split_at_mut(index);
            before.last().inspect(|before| rest[0].learn_from(before));
            self.count(&rest[0]);
            // A shared way to the start stands in the first row of a case that takes it.
            let Entry { row, run, arrival, .. } = &mut rest[0];
            if let Some((_, shared)) = arrival.filter(|(key, _)| !arrivals.insert((&run.case.name, *key))) {
                row.work = row.work.map(|work| work - shared);
            }
        }
        let curves: Vec<&[Entry]> = entries.chunk_by(|_, next| next.run.level.index > 0).collect();
        Ok(self.complete(&curves, |curve| noise::rows_of(curve, archive))?.concat())
    }

    /// The rows that the judging step has asked for.
    pub(super) fn rows_wanted(&self, wanted: &[Wanted]) -> Result<Vec<Row>> {
        let (cases, archive) = (&self.study.cases, self.archive);
        let entries = self.complete(wanted, |&Wanted { case, epsilon, count, .. }| {
            Entry::new(&Run::new(&cases[case], epsilon, cases[case].level_with(count)), archive)
        })?;
        let row = |(entry, wanted): (Entry, &Wanted)| {
            self.count(&entry);
            Row { origin: wanted.origin, ..entry.row }
        };
        Ok(entries.into_iter().zip(wanted).map(row).collect())
    }

    /// The work of those runs behind a row that no earlier row has used; `None` if the solver counts none.
    pub(super) fn count(&self, entry: &Entry) -> Option<Work> {
        let counted = &mut self.counted.borrow_mut();
        let new = entry.made.iter().filter(|(key, work)| counted.insert(*key, *work).is_none());
        Some(new.fold(Work::default(), |sum, (_, work)| sum + *work)).filter(|_| !entry.made.is_empty())
    }

    /// The work of all the rows so far.
    pub(super) fn work(&self) -> Option<u64> {
        self.counted.borrow().values().map(Work::total).reduce(|a, b| a + b)
    }

    /// Takes a `step` on each item. Where runs are missing, it has them made and takes that step again.
    pub(super) fn complete<I: Sync, T: Send>(
        &self,
        items: &[I],
        step: impl Fn(&I) -> Pending<'a, T> + Sync,
    ) -> Result<Vec<T>> {
        let mut done: Vec<Option<T>> = items.iter().map(|_| None).collect();
        loop {
            let open: Vec<usize> = (0..items.len()).filter(|&k| done[k].is_none()).collect();
            let mut asked = Vec::new();
            for (&k, tried) in open.iter().zip(in_order(&open, self.at_once, |&k| Ok(step(&items[k])))?) {
                match tried {
                    Ok(value) => done[k] = Some(value),
                    Err(Missing(runs)) => asked.extend(runs),
                }
            }
            if asked.is_empty() {
                return Ok(done.into_iter().flatten().collect());
            }
            let (budget, cases) = (&self.archive.budget, &self.study.cases);
            let held_back = budget.decide(cases);
            asked.retain(|run| held_back.is_empty() || !held_back.contains(&run.key()));
            let asked = self.archive.missing(&schedule::longest_first(asked));
            if asked.is_empty() {
                continue;
            }
            self.pulse.now(format!(
                "{} further runs, with {:.0}% of the budget taken",
                asked.len(),
                100.0 * budget.share_spent(cases)
            ));
            self.worker.make(&asked, Round::Further)?;
            if !self.archive.missing(&asked).is_empty() {
                return Err(Fault::Environment(
                    "a run that has just been stored cannot be read back; see that nothing clears the store or the \
                     temporary folder while a study runs, and repeat the command"
                        .into(),
                ));
            }
        }
    }
}
