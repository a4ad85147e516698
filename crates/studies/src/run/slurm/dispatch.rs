//! Having runs made on a cluster: one job array for each round.

use super::cluster::Cluster;
use crate::host::terminal::{say, tell, warn};
use crate::plan::run::Run;
use crate::run::archive::Archive;
use crate::run::worker::{Round, Worker};
use imex_input::{Fault, Result};
use std::ffi::OsString;

pub(crate) struct Dispatch<'a> {
    pub(crate) archive: &'a Archive,
    pub(crate) cluster: Cluster,
    /// The size of an array, if the user has chosen it.
    pub(crate) tasks: Option<usize>,
    /// What each task runs.
    pub(crate) command: Vec<OsString>,
    /// For sbatch.
    pub(crate) options: &'a [OsString],
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Mode {
    Wait,
    /// Leave a job to run.
    Detach,
}

impl Worker for Dispatch<'_> {
    fn make(&self, runs: &[Run], round: Round) -> Result<()> {
        self.advance(runs, round, Mode::Wait).map(drop)
    }
}

impl Dispatch<'_> {
    /// Whether the store now holds these runs; if not, a job has been left to run.
    pub(crate) fn advance(&self, runs: &[Run], round: Round, mode: Mode) -> Result<bool> {
        let Self { archive, cluster, .. } = self;
        let mut open = cluster.open_submission()?;
        match (round, archive.missing(runs).len()) {
            (Round::Planned, missing) => tell!("{} runs planned, {} in the store", runs.len(), runs.len() - missing),
            (Round::Further, missing) => tell!("the results so far call for more runs: {missing}"),
        }
        // Each pass takes in one job. A second is needed if the study has grown since the first was submitted.
        loop {
            let mut is_awaited = false;
            let mut submission = match open.take() {
                Some(submission) if !submission.is_active() => submission,
                _ if archive.missing(runs).is_empty() => return Ok(true),
                Some(submission) => {
                    tell!("Slurm job {} is still at work on this study", submission.job.number);
                    is_awaited = true;
                    submission
                }
                None => {
                    is_awaited = true;
                    cluster.submit(&archive.missing(runs), self.tasks, &self.command, self.options)?
                }
            };
            let job = submission.job.number;
            if is_awaited && mode == Mode::Detach {
                say!("left Slurm job {job} to run; repeat the command, or use `studies collect`, when it has ended");
                return Ok(false);
            } else if is_awaited {
                submission.wait()?;
            }
            let (lost, casualties) = (cluster.receive(&submission, archive, runs), cluster.casualties(&submission));
            cluster.close_submission();
            if lost > 0 && (is_awaited || mode == Mode::Detach) {
                return Err(Fault::Environment(format!(
                    "{lost} runs are missing after Slurm job {job}{}\nthe logs are in {}; the same command resubmits only what is missing",
                    casualties.iter().map(|casualty| format!("\n  {casualty}")).collect::<String>(),
                    cluster.folder().display()
                )));
            } else if lost > 0 {
                warn(&casualties);
            }
        }
    }
}
