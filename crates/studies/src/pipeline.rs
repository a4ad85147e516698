//! From a study to its results. Study files, problems written in Rust and outside solvers all pass through here.
//!
//! The planned runs are made first. Each later step reads outcomes, and may ask for more runs; the worker makes those
//! of a whole round at once. So the results are the same whoever the worker is.

use crate::definition::study::Study;
use crate::numerical_error::noise;
use crate::numerical_error::row::Entry;
use crate::plan::run::Run;
use crate::plan::schedule;
use crate::provenance;
use crate::run::archive::{Archive, Missing, Pending};
use crate::run::local::Local;
use crate::run::parallel::{fitting, in_order};
use crate::run::worker::{Round, Worker};
use imex_input::{Fault, Result};
use imex_orders::follow_up::{self, Wanted};
use imex_orders::results::Results;
use imex_orders::roundoff;
use imex_orders::row::Row;

/// The results, made on this machine with no store and no progress shown.
pub(crate) fn afresh(study: &Study) -> Result<Results> {
    let archive = Archive::new(None)?;
    results(study, &archive, &Local { archive: &archive, allows_commands: false, shows_progress: false })
}

/// The `worker` must put its runs into the `archive`.
pub(crate) fn results(study: &Study, archive: &Archive, worker: &dyn Worker) -> Result<Results> {
    let planned = schedule::planned(study);
    worker.make(&planned, Round::Planned)?;
    let pipeline = Pipeline { study, archive, worker, at_once: fitting(&planned) };
    let (mut provenance, mut rows) = (provenance::of_study(study), pipeline.rows_on_grid()?);
    loop {
        let wanted = follow_up::wanted(&provenance.cases, &rows)?;
        if wanted.is_empty() {
            break;
        }
        rows.extend(pipeline.rows_wanted(&wanted)?);
    }
    let place = |row: &Row| study.cases.iter().position(|case| case.name == row.case);
    rows.sort_by_cached_key(|row| (place(row), std::cmp::Reverse(row.epsilon_key()), row.steps, row.modes));
    roundoff::mark_tails(&mut rows)?;
    provenance.warnings.extend(archive.warnings());
    provenance::credit(&mut provenance, &archive.machines());
    Ok(Results { provenance, rows })
}

struct Pipeline<'a> {
    study: &'a Study,
    archive: &'a Archive,
    worker: &'a dyn Worker,
    /// How many rows may be worked on at a time.
    at_once: usize,
}

impl<'a> Pipeline<'a> {
    /// The rows at the ε and the levels that the study lists.
    fn rows_on_grid(&self) -> Result<Vec<Row>> {
        let archive = self.archive;
        let runs = self.study.cases.iter().flat_map(schedule::of_case);
        let runs: Vec<Run> = runs.filter(|run| run.level.index < run.case.levels_with_rows().len()).collect();
        let mut entries = self.complete(&runs, |run| Entry::new(run, archive))?;
        for index in 1..entries.len() {
            let (before, rest) = entries.split_at_mut(index);
            rest[0].learn_from(&before[index - 1]);
        }
        let curves: Vec<&[Entry]> = entries.chunk_by(|_, next| next.run.level.index > 0).collect();
        Ok(self.complete(&curves, |curve| noise::rows_of(curve, archive))?.concat())
    }

    /// The rows that the judging step has asked for.
    fn rows_wanted(&self, wanted: &[Wanted]) -> Result<Vec<Row>> {
        let (cases, archive) = (&self.study.cases, self.archive);
        self.complete(wanted, |&Wanted { case, epsilon, steps, origin }| {
            let level = cases[case].levels.iter().find(|level| level.interval.steps as u64 == steps);
            let run = Run::new(&cases[case], epsilon, *level.expect("a wanted run has the steps of a level"));
            Ok(Row { origin, ..Entry::new(&run, archive)?.row })
        })
    }

    /// Takes a `step` on each item. Where runs are missing, it has them made and takes that step again.
    fn complete<I: Sync, T: Send>(&self, items: &[I], step: impl Fn(&I) -> Pending<'a, T> + Sync) -> Result<Vec<T>> {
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
            let asked = schedule::longest_first(asked);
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
