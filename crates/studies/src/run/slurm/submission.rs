//! A job that has been submitted, and what becomes of its tasks.

use super::client::{Job, States, has_ended};
use crate::host::terminal::tell;
use crate::interface::identity::Key;
use imex_input::{Fault, Result};
use std::collections::HashSet;
use std::time::Duration;

/// A job, and what is known of its tasks.
pub(crate) struct Submission {
    pub(crate) job: Job,
    pub(super) states: States,
    pub(super) keys: HashSet<Key>,
    /// Whether it was seen at work by this process, and so has only just ended.
    pub(super) is_recent: bool,
}

impl Submission {
    pub(crate) fn is_active(&self) -> bool {
        self.states.values().any(|state| !has_ended(state))
    }

    /// Waits for the job to end.
    pub(crate) fn wait(&mut self) -> Result<()> {
        let (mut pause, mut refusals, mut reported) = (Duration::from_millis(300), 0, 0);
        self.is_recent = true;
        loop {
            match self.job.states() {
                Ok(now) => {
                    self.states.retain(|_, state| has_ended(state));
                    self.states.extend(now);
                    let ended = self.states.values().filter(|state| has_ended(state)).count();
                    if std::mem::replace(&mut reported, ended) < ended {
                        tell!("  {ended} of {} tasks have ended", self.states.len());
                    }
                    if !self.is_active() {
                        return Ok(());
                    }
                    refusals = 0;
                }
                // A busy controller times out now and then.
                Err(_) if refusals < 8 => refusals += 1,
                Err(fault) => {
                    return Err(Fault::Environment(format!(
                        "{fault}; job {} may still run, so repeat the command later",
                        self.job.number
                    )));
                }
            }
            std::thread::sleep(pause);
            pause = pause.mul_f64(1.2).min(Duration::from_secs(30));
        }
    }

    /// What became of a task that has left its list behind, if it has ended.
    pub(super) fn fate(&self, task: usize) -> Option<String> {
        let fate = match self.states.get(&task).map(String::as_str) {
            None if self.states.is_empty() => "did not finish".into(),
            // Slurm keeps no record of a task that is cancelled while it waits.
            None | Some("CANCELLED") => "was cancelled".into(),
            Some("TIMEOUT" | "DEADLINE") => "ran out of time; pass a longer --time".into(),
            Some("OUT_OF_MEMORY") => "ran out of memory; pass a larger --mem".into(),
            Some(state) if has_ended(state) => format!("ended as {state}"),
            Some(_) => return None,
        };
        Some(format!("task {}_{task} {fate}", self.job.number))
    }

    /// Whether a task may have finished, though its list is still to be seen.
    pub(super) fn may_have_finished(&self, task: usize) -> bool {
        self.states.get(&task).map_or(self.states.is_empty() && self.is_recent, |state| state == "COMPLETED")
    }
}
