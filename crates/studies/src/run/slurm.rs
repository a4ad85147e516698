//! The missing runs of a study as a Slurm job array.
//!
//! Each task is this program, told by a list in the store which runs are its own. The results come back through
//! the store, so the study, the store and the program must be on a file system that the nodes share.

use crate::fault::{Fault, Result};
use crate::files;
use crate::plan::{self, Run};
use crate::text::tell;
use std::collections::{BTreeMap, HashSet};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

/// Slurm's own default, for when `scontrol` cannot be asked.
const DEFAULT_ARRAY_SIZE: usize = 1001;
/// Below this many nanoseconds of work, a task is not worth its place in the queue.
const WORTHWHILE_COST: f64 = 2e10;
const ENDED: [&str; 9] =
    ["COMPLETED", "CANCELLED", "FAILED", "TIMEOUT", "NODE_FAIL", "PREEMPTED", "BOOT_FAIL", "DEADLINE", "OUT_OF_MEMORY"];

pub(crate) struct Cluster {
    /// For this study's task lists, logs and job number.
    folder: PathBuf,
}

/// The state of each task, by its index.
pub(crate) type States = BTreeMap<String, String>;

fn ask(program: &str, arguments: &[OsString]) -> Result<String> {
    let output = Command::new(program).args(arguments).stdin(Stdio::null()).output().map_err(|cause| {
        Fault::Environment(format!(
            "`{program}` cannot be run: {cause}; use --slurm on a Slurm login node, or --shard elsewhere"
        ))
    })?;
    if !output.status.success() {
        return Err(Fault::Environment(format!(
            "`{program}` refused: {}",
            String::from_utf8_lossy(&output.stderr).trim()
        )));
    }
    Ok(String::from_utf8_lossy(&output.stdout).trim().to_owned())
}

fn array_limit() -> usize {
    let configuration = ask("scontrol", &["show".into(), "config".into()]).unwrap_or_default();
    let value = |name: &str| {
        let after = configuration.split_once(name)?.1.trim_start_matches([' ', '=']);
        after.split(|c: char| !c.is_ascii_digit()).next()?.parse::<usize>().ok()
    };
    value("MaxArraySize").unwrap_or(DEFAULT_ARRAY_SIZE).min(value("max_array_tasks").unwrap_or(usize::MAX))
}

fn quoted(word: &OsString) -> String {
    format!("'{}'", word.to_string_lossy().replace('\'', r"'\''"))
}

/// The states of a job's tasks; none once Slurm has forgotten the job.
fn states(job: &str) -> Result<States> {
    let arguments =
        ["--noheader", "--array", "--states=all", "--format=%K %T", &format!("--jobs={job}")].map(OsString::from);
    match ask("squeue", &arguments) {
        Ok(lines) => Ok(lines
            .lines()
            .filter_map(|line| line.trim().split_once(' '))
            .map(|(task, state)| (task.into(), state.into()))
            .collect()),
        Err(fault) if fault.to_string().contains("Invalid job id") => Ok(States::new()),
        Err(fault) => Err(fault),
    }
}

fn is_active(states: &States) -> bool {
    states.values().any(|state| !ENDED.contains(&state.as_str()))
}

/// The runs that a task's list names.
pub(crate) fn listed<'a>(list: &Path, runs: &[Run<'a>]) -> Result<Vec<Run<'a>>> {
    let text = std::fs::read_to_string(list)
        .map_err(|cause| Fault::Environment(format!("{}: cannot be read: {cause}", list.display())))?;
    let keys: HashSet<&str> = text.lines().collect();
    let own: Vec<Run> = runs.iter().filter(|run| keys.contains(format!("{:x}", run.key()).as_str())).copied().collect();
    if own.len() < keys.len() {
        tell!("warning: the study has changed since it was submitted; only the runs that it still has are computed");
    }
    Ok(own)
}

impl Cluster {
    pub(crate) fn new(store: &Path, study: &Path) -> Self {
        let study = xxhash_rust::xxh3::xxh3_64(study.as_os_str().as_encoded_bytes());
        Self { folder: store.join(format!("slurm-{study:016x}")) }
    }

    pub(crate) fn folder(&self) -> &Path {
        &self.folder
    }

    /// The last job submitted for this study, with the states of its tasks.
    fn last_job(&self) -> Result<Option<(String, States)>> {
        let Ok(job) = std::fs::read_to_string(self.folder.join("job")) else { return Ok(None) };
        states(&job).map(|states| Some((job, states)))
    }

    /// The last job, if it is still queued or running.
    pub(crate) fn active_job(&self) -> Result<Option<String>> {
        Ok(self.last_job()?.filter(|(_, states)| is_active(states)).map(|(job, _)| job))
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
    fn casualties(&self, job: &str, states: &States) -> Vec<String> {
        let fate = |task: usize| match states.get(&task.to_string()).map(String::as_str) {
            None if states.is_empty() => Some("did not finish".into()),
            // Slurm keeps no record of a task that is cancelled while it waits.
            None | Some("CANCELLED") => Some("was cancelled".into()),
            Some("TIMEOUT" | "DEADLINE") => Some("ran out of time; pass a longer --time".into()),
            Some("OUT_OF_MEMORY") => Some("ran out of memory; pass a larger --mem".into()),
            Some(state) => ENDED.contains(&state).then(|| format!("ended as {state}")),
        };
        self.unfinished().into_iter().filter_map(|task| Some(format!("task {job}_{task} {}", fate(task)?))).collect()
    }

    /// What became of the tasks of the last job that ended unfinished.
    pub(crate) fn last_casualties(&self) -> Vec<String> {
        self.last_job().ok().flatten().map(|(job, states)| self.casualties(&job, &states)).unwrap_or_default()
    }

    /// Submits the runs and returns the job's number. `command` runs the study, and gets a task's list added.
    pub(crate) fn submit(
        &self,
        runs: &[Run],
        tasks: Option<usize>,
        command: &[OsString],
        options: &[OsString],
    ) -> Result<String> {
        let limit = Some(array_limit()).filter(|&limit| limit > 0);
        let limit = limit.ok_or_else(|| {
            Fault::Environment("this cluster allows no job arrays; submit jobs with --shard instead".into())
        })?;
        let (total, longest) = (runs.iter().map(Run::cost).sum::<f64>(), runs.first().map_or(0.0, Run::cost));
        // More tasks than this would all wait for the longest run anyway.
        let useful = (total / longest.max(WORTHWHILE_COST)).ceil().clamp(2.0, 256.0) as usize;
        let shares = plan::shares(runs, tasks.unwrap_or(useful).min(limit));

        let list =
            |share: &Vec<Run>| share.iter().map(|run| format!("{:x}\n", run.key())).collect::<String>().into_bytes();
        let mut written: Vec<files::File> =
            shares.iter().enumerate().map(|(task, share)| (format!("task-{task}"), list(share))).collect();
        let script = format!(
            "#!/bin/sh\nexec {} --threads \"${{SLURM_CPUS_PER_TASK:-1}}\" --task-list {}\"$SLURM_ARRAY_TASK_ID\"\n",
            command.iter().map(quoted).collect::<Vec<_>>().join(" "),
            quoted(&self.folder.join("task-").into())
        );
        written.push(("task.sh".into(), script.into_bytes()));
        self.unfinished().iter().for_each(|task| drop(std::fs::remove_file(self.folder.join(format!("task-{task}")))));
        files::write_into(&self.folder, written)?;

        // The user's options come after our defaults and before what must hold.
        let log = format!("--output={}/log-%A-%a", self.folder.display().to_string().replace('%', "%%"));
        let fixed =
            ["--parsable".into(), format!("--array=0-{}", shares.len() - 1).into(), self.folder.join("task.sh").into()];
        let answer = ask("sbatch", &[&["--job-name=imex-studies".into(), log.into()], options, &fixed].concat())?;
        let job =
            answer.lines().last().and_then(|line| line.split(';').next()).filter(|job| job.parse::<u64>().is_ok());
        let job = job
            .ok_or_else(|| Fault::Environment(format!("`sbatch` gave no job number: `{answer}`; check its options")))?;
        files::write_into(&self.folder, vec![("job".into(), job.into())])?;
        tell!("submitted {} runs as Slurm job {job}, in {} tasks", runs.len(), shares.len());
        Ok(job.to_owned())
    }

    /// Waits for the job to end, and says what became of the tasks that did not complete.
    pub(crate) fn wait(&self, job: &str) -> Result<Vec<String>> {
        let (mut seen, mut pause, mut refusals, mut reported) = (States::new(), Duration::from_millis(300), 0, 0);
        loop {
            match states(job) {
                Ok(now) => {
                    let active = is_active(&now);
                    seen.retain(|_, state| ENDED.contains(&state.as_str()));
                    seen.extend(now);
                    let ended = seen.values().filter(|state| ENDED.contains(&state.as_str())).count();
                    if std::mem::replace(&mut reported, ended) < ended {
                        tell!("  {ended} of {} tasks have ended", seen.len());
                    }
                    if !active {
                        return Ok(self.casualties(job, &seen));
                    }
                    refusals = 0;
                }
                // A busy controller times out now and then.
                Err(_) if refusals < 8 => refusals += 1,
                Err(fault) => {
                    return Err(Fault::Environment(format!(
                        "{fault}; job {job} may still run, so repeat the command later"
                    )));
                }
            }
            std::thread::sleep(pause);
            pause = pause.mul_f64(1.2).min(Duration::from_secs(30));
        }
    }
}
