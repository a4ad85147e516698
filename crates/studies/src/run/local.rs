//! Making runs on this machine.

use super::alone::run_alone;
use super::archive::Archive;
use super::parallel::{fitting, in_order};
use super::progress::Progress;
use super::worker::{Round, Worker};
use crate::host::stop;
use crate::host::terminal::tell;
use crate::interface::outcome::Outcome;
use crate::interface::request::Goal;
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
        in_order(&missing, fitting(&missing), |run| self.compute(run).map(|()| advance(run))).map(drop)
    }

    fn allows_commands(&self) -> bool {
        self.allows_commands
    }
}

impl Local<'_> {
    fn compute(&self, run: &Run) -> Result<()> {
        let (model, request, start) = (&*run.case.model, run.request(), Instant::now());
        if run.case.traits.command.is_some() && !self.allows_commands {
            return Err(Fault::Input(
                "the results need a run of the external solver that is not in the store; add --allow-external".into(),
            ));
        }
        let attempt = match request.goal {
            Goal::Measure(quantity, norm) => {
                run_alone(model, &request, |request| model.measure(request, quantity, norm))
            }
            Goal::Solution | Goal::SolutionAndExact => model.run(&request),
        };
        // A run that was cut short must not be kept.
        stop::check()?;
        if let Err(Failure::Interrupted(reason)) = attempt {
            let (name, steps) = (&run.case.name, run.level.interval.steps);
            return Err(Fault::Environment(format!(
                "`{name}`{} with {steps} steps: {reason}",
                if run.case.has_parameter() {
                    run.case.epsilons.parameter.worded(&format!(" at ε = {}", short(run.epsilon)))
                } else {
                    String::new()
                }
            )));
        }
        let outcome = Outcome { seconds: start.elapsed().as_secs_f64(), ..Outcome::of(attempt) };
        self.archive.keep(run, outcome, model.changed_file(&request))
    }
}
