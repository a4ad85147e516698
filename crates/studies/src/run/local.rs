//! Making runs on this machine.

use super::alone::run_alone;
use super::archive::Archive;
use super::parallel::{batches, fitting, in_order};
use super::progress::Progress;
use super::worker::{Round, Worker};
use crate::host::stop;
use crate::host::terminal::tell;
use crate::interface::outcome::Outcome;
use crate::interface::request::{Goal, Request};
use crate::plan::run::Run;
use imex_input::text::short;
use imex_input::{Fault, Result};
use imex_schemes::Failure;
use std::time::Instant;

pub(crate) struct Local<'a> {
    pub(crate) archive: &'a Archive,
    /// Whether a model may start its command.
    pub(crate) allows_commands: bool,
    /// Whether to tell how many runs are planned, and draw a bar on a terminal.
    pub(crate) shows_progress: bool,
}

impl Worker for Local<'_> {
    fn make(&self, runs: &[Run], round: Round) -> Result<()> {
        let (missing, is_shown) = (self.archive.missing(runs), self.shows_progress && round == Round::Planned);
        if is_shown {
            tell!("{} runs planned, {} in the store", runs.len(), runs.len() - missing.len());
        }
        let progress = (round == Round::Planned)
            .then(|| Progress::new(missing.len(), missing.iter().map(Run::cost).sum(), is_shown));
        for runs in missing.chunk_by(|a, b| std::ptr::eq(a.case, b.case)).filter(|runs| runs[0].case.scheme.is_none()) {
            runs[0].case.model.expect(&Vec::from_iter(runs.iter().map(Run::request)));
        }
        let advance = |run: &Run| progress.iter().for_each(|progress| progress.advance(run.cost()));
        let at_once = fitting(&missing);
        let compute = |runs: &Vec<Run>| self.compute(runs).map(|()| runs.iter().for_each(advance));
        in_order(&batches(&missing, at_once), at_once, compute).map(drop)
    }

    fn allows_commands(&self) -> bool {
        self.allows_commands
    }
}

impl Local<'_> {
    /// Makes one of the [`batches`].
    fn compute(&self, runs: &[Run]) -> Result<()> {
        let (case, start) = (runs[0].case, Instant::now());
        if case.traits.command.is_some() && !self.allows_commands {
            return Err(Fault::Input(
                "the results need a run of the external solver that is not in the store; add --allow-external".into(),
            ));
        }
        let arrivals = Some(&self.archive.arrivals);
        let requests = Vec::from_iter(runs.iter().map(|run| Request { arrivals, ..run.request() }));
        let attempts = match requests[0].goal {
            Goal::Measure(quantity, norm) => {
                let measure = |request: &Request| case.model.measure(request, quantity, norm);
                requests.iter().map(|request| run_alone(&*case.model, request, measure)).collect()
            }
            Goal::Solution | Goal::SolutionAndExact => case.model.run_together(&requests),
        };
        // A run that was cut short must not be kept.
        stop::check()?;
        let seconds = start.elapsed().as_secs_f64() / runs.len() as f64;
        for ((run, request), attempt) in runs.iter().zip(&requests).zip(attempts) {
            if let Err(Failure::Interrupted(reason)) = attempt {
                return Err(Fault::Environment(format!("{}: {reason}", described(run))));
            }
            self.archive.keep(run, Outcome { seconds, ..Outcome::of(attempt) }, case.model.changed_file(request))?;
        }
        Ok(())
    }
}

fn described(Run { case, epsilon, level, .. }: &Run) -> String {
    let place = case.has_parameter().then(|| case.epsilons.parameter.worded(&format!(" at ε = {}", short(*epsilon))));
    format!("`{}`{} with {} steps", case.name, place.unwrap_or_default(), level.interval.steps)
}
