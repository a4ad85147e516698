//! The files through which a study's jobs are submitted and their runs come back.

use super::client::{self, Job, States};
use super::submission::Submission;
use super::task_list::{keys_in, list_of};
use crate::host::files;
use crate::host::terminal::tell;
use crate::interface::identity::Key;
use crate::plan::run::Run;
use crate::plan::schedule;
use crate::run::archive::Archive;
use imex_input::{Fault, Result};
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

fn quoted(word: &OsString) -> String {
    format!("'{}'", word.to_string_lossy().replace('\'', r"'\''"))
}

/// The size of the array, unless the user gives it.
fn useful_tasks(runs: &[Run]) -> usize {
    // A run whose cost is not known is taken to be worth a task.
    let (known, unknown): (Vec<&Run>, Vec<&Run>) = runs.iter().partition(|run| run.case.traits.has_known_size);
    let costs = || known.iter().map(|run| run.cost());
    // More tasks than this would all wait for the longest run anyway.
    let for_known = (costs().sum::<f64>() / costs().fold(WORTHWHILE_COST, f64::max)).ceil() as usize;
    (unknown.len() + for_known).clamp(2, MOST_TASKS)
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
    pub(crate) fn receive(&self, submission: &Submission, archive: &Archive, runs: &[Run]) -> usize {
        let mut missing: Vec<Run> = runs.iter().filter(|run| submission.keys.contains(&run.key())).copied().collect();
        archive.settle(submission.keys.iter().copied());
        let (start, mut has_told) = (Instant::now(), false);
        loop {
            archive.store.iter().for_each(|store| store.refresh());
            missing = archive.missing(&missing);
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
        let shares = schedule::shares(runs, tasks.unwrap_or_else(|| useful_tasks(runs)).min(limit));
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
        let cores = runs.iter().map(|run| run.case.traits.cores).max().filter(|&cores| cores > 1);
        defaults.extend(cores.map(|cores| format!("--cpus-per-task={cores}").into()));
        let fixed = ["--parsable".into(), format!("--array=0-{}", shares.len() - 1).into(), script_path.into()];
        let job = Job::submit(&[&defaults, options, &fixed].concat())?;
        files::write_all([(self.folder.join(JOB), job.parsable().into_bytes())])?;
        tell!("submitted {} runs as Slurm job {}, in {} tasks", runs.len(), job.number, shares.len());
        Ok(Submission { job, states: States::new(), keys: runs.iter().map(Run::key).collect(), is_recent: true })
    }
}
