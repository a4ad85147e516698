//! Slurm's own commands, and what they answer.

use imex_input::{Fault, Result};
use std::collections::BTreeMap;
use std::ffi::OsString;
use std::process::{Command, Stdio};

/// Slurm's own default, for when `scontrol` cannot be asked.
const DEFAULT_ARRAY_SIZE: usize = 1001;
const ENDED: [&str; 9] =
    ["COMPLETED", "CANCELLED", "FAILED", "TIMEOUT", "NODE_FAIL", "PREEMPTED", "BOOT_FAIL", "DEADLINE", "OUT_OF_MEMORY"];

/// The state of each task, by its index.
pub(super) type States = BTreeMap<usize, String>;

pub(super) fn has_ended(state: &str) -> bool {
    ENDED.contains(&state)
}

fn ask(program: &str, arguments: &[OsString]) -> Result<String> {
    let mut command = Command::new(program);
    if program == "squeue" {
        // These are the user's filters for their own view of the queue, and would hide a live job.
        for (name, _) in std::env::vars_os().filter(|(name, _)| name.as_encoded_bytes().starts_with(b"SQUEUE_")) {
            command.env_remove(name);
        }
    }
    let output = command.args(arguments).stdin(Stdio::null()).output().map_err(|cause| {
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

/// The most tasks that an array may have.
pub(super) fn array_limit() -> usize {
    let configuration = ask("scontrol", &["show".into(), "config".into()]).unwrap_or_default();
    let value = |name: &str| {
        let after = configuration.split_once(name)?.1.trim_start_matches([' ', '=']);
        after.split(|c: char| !c.is_ascii_digit()).next()?.parse::<usize>().ok()
    };
    value("MaxArraySize").unwrap_or(DEFAULT_ARRAY_SIZE).min(value("max_array_tasks").unwrap_or(usize::MAX))
}

/// A job's number means something only on its own cluster.
pub(crate) struct Job {
    pub(crate) number: u64,
    cluster: Option<String>,
}

impl Job {
    /// Reads `number` or `number;cluster`, as `sbatch --parsable` prints it.
    pub(super) fn parse(line: &str) -> Option<Self> {
        let mut parts = line.trim().splitn(2, ';');
        let number = parts.next()?.parse().ok()?;
        Some(Self { number, cluster: parts.next().filter(|name| !name.is_empty()).map(str::to_owned) })
    }

    pub(super) fn parsable(&self) -> String {
        self.cluster.as_ref().map_or(self.number.to_string(), |cluster| format!("{};{cluster}", self.number))
    }

    /// `arguments` must hold `--parsable`.
    pub(super) fn submit(arguments: &[OsString]) -> Result<Self> {
        let answer = ask("sbatch", arguments)?;
        let job = answer.lines().rev().find_map(Self::parse);
        job.ok_or_else(|| Fault::Environment(format!("`sbatch` gave no job number: `{answer}`; check its options")))
    }

    /// The states of its tasks; none once Slurm has forgotten the job.
    pub(super) fn states(&self) -> Result<States> {
        // Without --all, a job in a hidden partition is left out.
        let fixed = ["--noheader", "--array", "--all", "--states=all", "--format=%K %T"].map(String::from);
        let cluster = self.cluster.iter().map(|name| format!("--clusters={name}"));
        let arguments = fixed.into_iter().chain(cluster).chain([format!("--jobs={}", self.number)]);
        // With --clusters, a line `CLUSTER: name` comes first.
        let task =
            |line: &str| line.trim().split_once(' ').and_then(|(task, state)| Some((task.parse().ok()?, state.into())));
        match ask("squeue", &arguments.map(OsString::from).collect::<Vec<_>>()) {
            Ok(lines) => Ok(lines.lines().filter_map(task).collect()),
            Err(fault) if fault.to_string().contains("Invalid job id") => Ok(States::new()),
            Err(fault) => Err(fault),
        }
    }
}
