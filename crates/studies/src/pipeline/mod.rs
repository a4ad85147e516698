//! From a study to its results. Study files, problems in Rust, functions and outside programs all pass through here.
//!
//! The planned runs are made first. Each later step reads outcomes, and may ask for more runs; the worker makes those
//! of a whole round at once. So the results are the same whoever the worker is.

mod audit;
mod rounds;

use crate::definition::study::Study;
use crate::host::pulse::Pulse;
use crate::plan::levels::Choice;
use crate::plan::schedule;
use crate::provenance;
use crate::run::archive::Archive;
use crate::run::local::Local;
use crate::run::worker::{Round, Worker};
use imex_input::Result;
use imex_orders::results::Results;
use imex_orders::row::Row;
use imex_orders::{cautions, follow_up, roundoff, verdict};
use rounds::Rounds;

/// The results, made on this machine with no store and no word of the plan.
pub(crate) fn afresh(study: Study) -> Result<Results> {
    let archive = Archive::new(None)?;
    let worker = Local { archive: &archive, allows_commands: false, shows_progress: false };
    Ok(results(study, &archive, &worker)?.results)
}

/// The results, and how many runs this process has computed before the audit and for it.
pub(crate) struct Made {
    pub(crate) results: Results,
    pub(crate) own_runs: usize,
    pub(crate) audit_runs: usize,
}

/// The `worker` must put its runs into the `archive`.
pub(crate) fn results(mut study: Study, archive: &Archive, worker: &dyn Worker) -> Result<Made> {
    worker.make(&schedule::planned(&study), Round::Planned)?;
    let pulse = Pulse::new("finding the errors");
    choose_levels(&mut study, archive, worker, &pulse)?;
    let rounds = Rounds::new(&study, archive, worker, &pulse);
    let (mut provenance, mut rows) = (provenance::of_study(&study), rounds.rows_on_grid(|_| true)?);
    loop {
        let wanted = follow_up::wanted(&provenance.cases, &rows)?;
        if wanted.is_empty() {
            break;
        }
        rows.extend(rounds.rows_wanted(&wanted)?);
    }
    let place = |row: &Row| study.cases.iter().position(|case| case.name == row.case);
    rows.sort_by_cached_key(|row| (place(row), std::cmp::Reverse(row.epsilon_key()), row.steps, row.modes, row.cells));
    roundoff::mark_tails(&mut rows)?;
    // The warnings of the probes are left out, since they are about runs that the study does not have.
    for (warning, case) in archive.take_warnings() {
        provenance::add_warning(&mut provenance, warning, case.as_deref());
    }
    provenance.cases.iter_mut().for_each(|info| info.cautions.extend(cautions::of_fields(&info.name, &rows)));
    provenance.work = rounds.work();
    let own_runs = archive.computed();
    let probes = audit::probes(&rounds, &rows, &mut provenance.cases)?;
    provenance.warnings.extend(archive.changes());
    provenance::credit(&mut provenance, &archive.machines());
    Ok(Made { results: Results { provenance, rows, probes }, own_runs, audit_runs: archive.computed() - own_runs })
}

/// Moves and adds the levels of the cases that give none, until their runs are stable and their order has settled.
fn choose_levels(study: &mut Study, archive: &Archive, worker: &dyn Worker, pulse: &Pulse) -> Result<()> {
    let mut open: Vec<Option<Choice>> =
        study.cases.iter().map(|case| case.chooses_levels().then(Choice::default)).collect();
    while open.iter().any(Option::is_some) {
        let mut rows = Rounds::new(study, archive, worker, pulse).rows_on_grid(|case| open[case].is_some())?;
        roundoff::mark_tails(&mut rows)?;
        let rows = verdict::by_case(&rows)?;
        for (case, place) in study.cases.iter_mut().zip(&mut open) {
            let Some((choice, rows)) = place.as_mut().zip(rows.get(case.name.as_str())) else { continue };
            if !choice.advance(case, follow_up::next_levels(rows)?) {
                *place = None;
            }
        }
    }
    // These may be about levels that have been given up.
    archive.take_warnings();
    Ok(())
}
