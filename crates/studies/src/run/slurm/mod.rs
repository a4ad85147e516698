//! The missing runs of a study as a Slurm job array.
//!
//! Each task is this program, told by a list in the store which runs are its own. The results come back through
//! the store, so the study, the store and the program must be on a file system that the nodes share.

mod client;

use super::Runner;
use crate::fault::{Fault, Result};
use crate::files;
use crate::plan::{self, Key, Run};
use crate::text::tell;
use client::{Job, States, has_ended};
use std::collections::HashSet;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

/// Below this many nanoseconds of work, a task is not worth its place in the queue.
const WORTHWHILE_COST: f64 = 2e10;
const MOST_TASKS: usize = 256;
/// An NFS client may believe for a minute that a file is missing.
const FILE_SYSTEM_DELAY: Duration = Duration::from_secs(75);

/// The number of the job whose end has not been reported yet, and the keys of its runs.
const JOB: &str = "job";
const SUBMITTED: &str = "submitted";

pub(crate) struct Cluster {
    /// For this study's task lists, logs and job number.
    folder: PathBuf,
}

/// A job, and what is known of its tasks.
pub(crate) struct Submission {
    pub(crate) job: Job,
    states: States,
    keys: HashSet<Key>,
    /// Whether it was seen at work by this process, and so has only just ended.
    is_recent: bool,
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
    fn fate(&self, task: usize) -> Option<String> {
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
    fn may_have_finished(&self, task: usize) -> bool {
        self.states.get(&task).map_or(self.states.is_empty() && self.is_recent, |state| state == "COMPLETED")
    }
}

fn quoted(word: &OsString) -> String {
    format!("'{}'", word.to_string_lossy().replace('\'', r"'\''"))
}

fn list_of(runs: &[Run]) -> Vec<u8> {
    runs.iter().flat_map(|run| format!("{:x}\n", run.key()).into_bytes()).collect()
}

fn keys_in(list: &Path) -> std::io::Result<HashSet<Key>> {
    Ok(std::fs::read_to_string(list)?.lines().filter_map(|line| Key::from_str_radix(line, 16).ok()).collect())
}

/// The runs that a task's list names, and whether the study still has them all.
pub(crate) fn listed<'a>(list: &Path, runs: &[Run<'a>]) -> Result<(Vec<Run<'a>>, bool)> {
    let keys =
        keys_in(list).map_err(|cause| Fault::Environment(format!("{}: cannot be read: {cause}", list.display())))?;
    let own: Vec<Run> = runs.iter().filter(|run| keys.contains(&run.key())).copied().collect();
    let is_whole = own.len() == keys.len();
    Ok((own, is_whole))
}

/// The size of the array, unless the user gives it.
fn useful_tasks(runs: &[Run]) -> usize {
    // Nothing is known of an external solver's cost, so each of its runs is taken to be worth a task.
    let (external, own): (Vec<&Run>, Vec<&Run>) = runs.iter().partition(|run| run.case.model.external().is_some());
    let costs = || own.iter().map(|run| run.cost());
    // More tasks than this would all wait for the longest run anyway.
    let for_own = (costs().sum::<f64>() / costs().fold(WORTHWHILE_COST, f64::max)).ceil() as usize;
    (external.len() + for_own).clamp(2, MOST_TASKS)
}

impl Cluster {
    pub(crate) fn new(store: &Path, study: &Path) -> Self {
        let study = xxhash_rust::xxh3::xxh3_64(study.as_os_str().as_encoded_bytes());
        Self { folder: store.join(format!("slurm-{study:016x}")) }
    }

    pub(crate) fn folder(&self) -> &Path {
        &self.folder
    }

    fn task_list(&self, task: usize) -> PathBuf {
        self.folder.join(format!("task-{task}"))
    }

    /// The job that was submitted for this study, unless its end has been reported.
    pub(crate) fn open_submission(&self) -> Result<Option<Submission>> {
        let job = std::fs::read_to_string(self.folder.join(JOB)).ok().and_then(|line| Job::parse(&line));
        let keys = keys_in(&self.folder.join(SUBMITTED)).unwrap_or_default();
        job.map(|job| Ok(Submission { states: job.states()?, job, keys, is_recent: false })).transpose()
    }

    /// Notes that the job's end is being reported. The next command tries its failed runs again.
    pub(crate) fn close_submission(&self) {
        std::fs::remove_file(self.folder.join(JOB)).ok();
    }

    /// The tasks whose lists are still there: a task removes its own when it is done.
    fn unfinished(&self) -> Vec<usize> {
        let names = std::fs::read_dir(&self.folder).into_iter().flatten().flatten().map(|entry| entry.file_name());
        let mut tasks: Vec<usize> =
            names.filter_map(|name| name.to_str()?.strip_prefix("task-")?.parse().ok()).collect();
        tasks.sort_unstable();
        tasks
    }

    /// What became of the tasks that ended unfinished.
    pub(crate) fn casualties(&self, submission: &Submission) -> Vec<String> {
        self.unfinished().into_iter().filter_map(|task| submission.fate(task)).collect()
    }

    /// Takes in the runs of a job that has ended, failed ones included, and gives the number that it did not deliver.
    /// Those of finished tasks are waited for, in case the file system is slow to show them.
    pub(crate) fn receive(&self, submission: &Submission, runner: &Runner, runs: &[Run]) -> usize {
        let mut missing: Vec<Run> = runs.iter().filter(|run| submission.keys.contains(&run.key())).copied().collect();
        runner.settle(submission.keys.iter().copied());
        let (start, mut has_told) = (Instant::now(), false);
        loop {
            runner.store.iter().for_each(|store| store.refresh());
            missing = runner.missing(&missing);
            let dead = self.unfinished().into_iter().filter(|&task| !submission.may_have_finished(task));
            let lost: HashSet<Key> = dead.flat_map(|task| keys_in(&self.task_list(task)).unwrap_or_default()).collect();
            if missing.iter().all(|run| lost.contains(&run.key())) || start.elapsed() > FILE_SYSTEM_DELAY {
                return missing.len();
            }
            if !std::mem::replace(&mut has_told, true) {
                tell!(
                    "  waiting up to {} s for the file system to show {} runs",
                    FILE_SYSTEM_DELAY.as_secs(),
                    missing.len()
                );
            }
            std::thread::sleep(Duration::from_secs(1));
        }
    }

    /// Submits the runs. `command` runs the study, and gets a task's list added.
    pub(crate) fn submit(
        &self,
        runs: &[Run],
        tasks: Option<usize>,
        command: &[OsString],
        options: &[OsString],
    ) -> Result<Submission> {
        let limit = Some(client::array_limit()).filter(|&limit| limit > 0);
        let limit = limit.ok_or_else(|| {
            Fault::Environment("this cluster allows no job arrays; submit jobs with --shard instead".into())
        })?;
        let shares = plan::shares(runs, tasks.unwrap_or_else(|| useful_tasks(runs)).min(limit));
        let script = format!(
            "#!/bin/sh\nexec {} --threads \"${{SLURM_CPUS_PER_TASK:-1}}\" --task-list {}\"$SLURM_ARRAY_TASK_ID\"\n",
            command.iter().map(quoted).collect::<Vec<_>>().join(" "),
            quoted(&self.folder.join("task-").into())
        );
        self.unfinished().into_iter().for_each(|task| drop(std::fs::remove_file(self.task_list(task))));
        let lists = shares.iter().enumerate().map(|(task, share)| (self.task_list(task), list_of(share)));
        let (script_path, submitted) = (self.folder.join("task.sh"), self.folder.join(SUBMITTED));
        files::write_all(lists.chain([(script_path.clone(), script.into_bytes()), (submitted, list_of(runs))]))?;

        // The user's options come after our defaults and before what must hold.
        let log = format!("--output={}/log-%A-%a", self.folder.display().to_string().replace('%', "%%"));
        let mut defaults: Vec<OsString> = vec!["--job-name=imex-studies".into(), log.into()];
        let cores = runs.iter().map(|run| run.case.model.cores()).max().filter(|&cores| cores > 1);
        defaults.extend(cores.map(|cores| format!("--cpus-per-task={cores}").into()));
        let fixed = ["--parsable".into(), format!("--array=0-{}", shares.len() - 1).into(), script_path.into()];
        let job = Job::submit(&[&defaults, options, &fixed].concat())?;
        files::write_all([(self.folder.join(JOB), job.parsable().into_bytes())])?;
        tell!("submitted {} runs as Slurm job {}, in {} tasks", runs.len(), job.number, shares.len());
        Ok(Submission { job, states: States::new(), keys: runs.iter().map(Run::key).collect(), is_recent: true })
    }
}
