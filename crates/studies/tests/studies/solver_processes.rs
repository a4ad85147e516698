//! An outside solver leaves no process and no folder behind, and its last words are kept.

use crate::solver_files::{STUDY, solver};
use crate::support::*;
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};

/// Starts a child, one that ignores SIGTERM, and one in a session of its own, and notes them all in `pids`.
const FAMILY: &str = "sleep 600 & first=$!\n(trap '' TERM; exec sleep 600) & second=$!\n\
                      third=$(setsid sh -c 'sleep 600 > /dev/null & echo $!')\n\
                      echo $$ $first $second $third > part; mv part pids; wait";

fn command(scratch: &Scratch, body: &str, edits: &[(&str, &str)]) -> Command {
    let study = edited(&STUDY.replace("{COMMAND}", "./solver"), edits);
    scratch.script("solver", body).write("notes.txt", "").write("study.yaml", study);
    std::fs::create_dir_all(scratch.path("tmp")).unwrap();
    let mut command = scratch.command(&["run", "study.yaml", "--out", "out", "--allow-external"]);
    command.env("TMPDIR", scratch.path("tmp"));
    command
}

#[track_caller]
fn assert_nothing_is_left(scratch: &Scratch) {
    let pids = scratch.read("pids");
    let is_alive = |pid: &&str| std::fs::read_to_string(format!("/proc/{pid}/stat")).is_ok_and(|s| !s.contains(") Z "));
    let alive: Vec<&str> = pids.split_whitespace().filter(is_alive).collect();
    if !alive.is_empty() {
        Command::new("sh").args(["-c", &format!("kill -9 {}", alive.join(" "))]).status().unwrap();
    }
    assert_eq!((pids.split_whitespace().count(), alive), (4, vec![]));
    assert_eq!(std::fs::read_dir(scratch.path("tmp")).unwrap().count(), 0);
}

#[test]
fn a_time_out_ends_the_solver_with_all_its_children() {
    let scratch = Scratch::new();
    let edits = [("levels: 3", "levels: 1"), ("output: error", "output: error, timeout: 3")];
    Ran::of(&mut command(&scratch, FAMILY, &edits)).exits(1).says("timed out");
    assert_nothing_is_left(&scratch);
}

#[test]
fn a_signal_does_too() {
    for signal in [2, 15] {
        let scratch = Scratch::new();
        let mut child = command(&scratch, FAMILY, &[("levels: 3", "levels: 1")]).stderr(Stdio::null()).spawn().unwrap();
        while !scratch.path("pids").exists() && child.try_wait().unwrap().is_none() {
            std::thread::sleep(std::time::Duration::from_millis(10));
        }
        Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]).status().unwrap();
        assert_eq!(child.wait().unwrap().signal(), Some(signal));
        assert_nothing_is_left(&scratch);
        assert!(!scratch.path("out/errors.csv").exists());
    }
}

#[test]
fn the_end_of_standard_output_is_kept() {
    let scratch = Scratch::new();
    Ran::of(&mut command(&scratch, "seq 100000; echo the CFL number is 9; exit 1", &[])).exits(1).says("CFL number");
    let log = scratch.read("out/failures.log");
    assert!(log.contains("100000\nthe CFL number is 9") && !log.contains("\n1000\n"));
}

#[test]
fn a_solver_that_is_killed_for_memory_is_a_fault_of_the_environment() {
    for body in ["kill -9 $$", "sh -c 'kill -9 $$'; exit $?", "echo MemoryError >&2; exit 1"] {
        let scratch = Scratch::new();
        Ran::of(&mut command(&scratch, body, &[])).exits(3).says("memory");
        assert!(!scratch.path("out/orders.csv").exists());
    }
}

#[test]
fn a_solver_gets_the_cores_that_it_asks_for() {
    let scratch = Scratch::new();
    // The folder is a lock: of four threads, only one may run a solver with three cores.
    let body = format!("mkdir busy && test $OMP_NUM_THREADS = 3 || exit 1\nsleep 0.2; rmdir busy\n{}", solver(2));
    Ran::of(command(&scratch, &body, &[("output: error", "output: error, cores: 3")]).arg("--threads=4")).exits(0);
}
