//! Against stand-ins for Slurm's commands, for what a one-node cluster cannot show.

use crate::solver_files::{STUDY, solver};
use crate::support::*;

/// Notes its arguments, and queues job 7 on the cluster `north`.
const SBATCH: &str = r#"echo "$@" >> submissions
for word; do case $word in --array=0-*) echo "${word#*-*-*-}" > last-task;; esac; done
echo "$word" > script; echo PENDING > state; echo "7;north""#;

/// Knows the job only on its cluster, and hides it behind any filter.
const SQUEUE: &str = r#"case "$*" in *--clusters=north*) ;; *) echo "Invalid job id specified" >&2; exit 1;; esac
echo "CLUSTER: north"; env | grep -q ^SQUEUE_ && exit 0
for task in $(seq 0 "$(cat last-task)"); do echo "$task $(cat state)"; done"#;

const WORK: &str = r#"for task in $(seq 0 "$(cat last-task)"); do SLURM_ARRAY_TASK_ID=$task sh "$(cat script)"; done
echo COMPLETED > state"#;

struct Cluster(Scratch);

impl Cluster {
    fn new(study: &str, body: &str) -> Self {
        let scratch = Scratch::new();
        scratch.script("bin/sbatch", SBATCH).script("bin/squeue", SQUEUE).script("bin/scontrol", "exit 1");
        scratch
            .script("solver", body)
            .write("notes.txt", "")
            .write("study.yaml", study.replace("{COMMAND}", "./solver"));
        Self(scratch)
    }

    fn detach(&self) -> Ran {
        let path = format!("{}:{}", self.0.path("bin").display(), std::env::var("PATH").unwrap());
        let mut command =
            self.0.command(&["run", "study.yaml", "--out=out", "--allow-external", "--slurm", "--detach"]);
        Ran::of(command.env("PATH", path).env("SQUEUE_PARTITION", "other").env("SQUEUE_USERS", "other"))
    }

    /// Runs the tasks of the job.
    fn work(&self) {
        Ran::of(std::process::Command::new("sh").args(["-c", WORK]).current_dir(self.0.path(""))).exits(0);
    }

    fn submissions(&self) -> usize {
        self.0.read("submissions").lines().count()
    }
}

#[test]
fn a_live_job_is_found_on_its_own_cluster_and_behind_filters() {
    let cluster = Cluster::new(LINEAR, "");
    cluster.detach().exits(0).says("left Slurm job 7");
    cluster.detach().exits(0).says("job 7 is still at work");
    cluster.work();
    cluster.detach().exits(0).says("pass");
    assert_eq!(cluster.submissions(), 1);
}

#[test]
fn a_run_that_always_fails_gives_a_verdict_and_no_second_job() {
    let cluster = Cluster::new(STUDY, &format!("test $1 = 20 && exit 1\n{}", solver(2)));
    cluster.detach().exits(0);
    cluster.work();
    cluster.detach().exits(1).says("exit status: 1");
    assert_eq!((cluster.submissions(), cluster.0.statuses()), (1, ["ok", "failed", "ok"].map(String::from).into()));
}

#[test]
fn a_solver_that_is_killed_on_a_node_is_a_fault_of_the_environment() {
    let cluster = Cluster::new(STUDY, &format!("test $1 = 20 && kill -9 $$\n{}", solver(2)));
    cluster.detach().exits(0);
    cluster.work();
    cluster.0.write("state", "OUT_OF_MEMORY");
    cluster.detach().exits(3).says("1 runs are missing").says("--mem");
    cluster.detach().exits(0).says("submitted 1 runs");
}

#[test]
fn a_run_that_the_file_system_shows_late_is_waited_for() {
    let cluster = Cluster::new(LINEAR, "");
    cluster.detach().exits(0);
    cluster.work();
    let mut entries = std::fs::read_dir(cluster.0.path("out/.store")).unwrap().map(|entry| entry.unwrap().path());
    let (entry, hidden) = (entries.find(|path| path.is_file()).unwrap(), cluster.0.path("hidden"));
    std::fs::rename(&entry, &hidden).unwrap();
    std::thread::scope(|scope| {
        let waiting = scope.spawn(|| cluster.detach());
        std::thread::sleep(std::time::Duration::from_secs(3));
        std::fs::rename(&hidden, &entry).unwrap();
        waiting.join().unwrap().exits(0).says("pass");
    });
    assert_eq!(cluster.submissions(), 1);
}

#[test]
fn each_run_of_an_outside_solver_gets_a_task_with_its_cores() {
    let study = edited(
        STUDY,
        &[("epsilon: 1", "epsilon: [1, 0.1, 0.01, 0.001]"), ("\"{output}\"]", "\"{output}\", \"{epsilon}\"]")],
    );
    Cluster::new(&study, "").detach().exits(0).says("in 12 tasks");
    let cluster = Cluster::new(&study.replace("output: error", "output: error, cores: 8"), "");
    cluster.detach().exits(0);
    assert!(cluster.0.read("submissions").contains("--cpus-per-task=8"));
}
