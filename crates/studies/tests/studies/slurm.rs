//! Against a real Slurm, which `.ci/run` starts. Without one, only the first test runs.

use crate::store::{slow_study, undisturbed};
use crate::support::*;
use std::process::Command;

#[test]
fn without_slurm_the_fault_is_the_environments() {
    let scratch = Scratch::new();
    let output = scratch
        .write("study.yaml", LINEAR)
        .command(&["run", "study.yaml", "--slurm"])
        .env("PATH", "")
        .output()
        .unwrap();
    assert!(output.status.code() == Some(3) && String::from_utf8_lossy(&output.stderr).contains("sbatch"));
}

fn job_of(ran: &Ran) -> String {
    ran.said.split("Slurm job ").nth(1).unwrap().chars().take_while(char::is_ascii_digit).collect()
}

#[test]
#[ignore = "needs Slurm"]
fn an_array_gives_the_tables_of_a_local_run() {
    let (scratch, study, out) = (Scratch::new(), slow_study(), "it's $HOME; 100%");
    // The test cluster's arrays hold at most four tasks.
    let arguments = ["run", "study.yaml", "--out", out, "--slurm", "--tasks", "9", "--", "--time=5"];
    scratch
        .write("study.yaml", &study)
        .with(&arguments)
        .exits(0)
        .says("submitted 64 runs")
        .says("in 4 tasks")
        .says("\n0 runs computed");
    assert_eq!(scratch.read(&format!("{out}/errors.csv")), undisturbed(&study));
    assert!(!scratch.with(&arguments).exits(0).said.contains("submitted"));
    scratch
        .write("study.yaml", study.replace("from: 1e-7", "from: 1e-8"))
        .with(&arguments)
        .exits(0)
        .says("submitted 8 runs");
    scratch.studies("run study.yaml --slurm -- --partition=nowhere").exits(3).says("partition");
}

#[test]
#[ignore = "needs Slurm"]
fn a_cancelled_task_is_reported_and_only_its_runs_are_resubmitted() {
    let scratch = Scratch::new();
    let job = job_of(
        &scratch
            .write("study.yaml", LINEAR)
            .studies("run study.yaml --out out --slurm --tasks 3 --detach -- --hold")
            .exits(0),
    );
    scratch.studies("run study.yaml --out out --slurm --detach").exits(0).says(&format!("job {job} is still at work"));
    scratch.studies("collect study.yaml --out out").exits(1);
    std::thread::scope(|scope| {
        let waiting = scope.spawn(|| scratch.studies("run study.yaml --out out --slurm"));
        std::thread::sleep(std::time::Duration::from_secs(3));
        assert!(Command::new("scancel").arg(format!("{job}_1")).status().unwrap().success());
        Command::new("scontrol").args(["release", &job]).status().unwrap();
        waiting.join().unwrap().exits(3).says("3 runs are missing").says(&format!("task {job}_1 was cancelled"));
    });
    scratch.studies("run study.yaml --out out --slurm").exits(0).says("submitted 3 runs");
    assert_eq!(scratch.read("out/errors.csv"), undisturbed(LINEAR));
}

#[test]
#[ignore = "needs Slurm"]
fn a_task_that_runs_out_of_time_is_reported() {
    let study = "problem: {model: external, command: [sh, -c, sleep 600, \"{output}\"], output: error, depends_on: [study.yaml]}\n\
                 epsilon: 1\nrefinement: {steps: 1, levels: 1}\ncases: [{scheme: slow}]\n";
    Scratch::new()
        .write("study.yaml", study)
        .studies("run study.yaml --allow-external --slurm -- --time=1")
        .exits(3)
        .says("ran out of time");
}
