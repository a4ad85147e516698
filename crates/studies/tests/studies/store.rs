//! Nothing is computed twice or lost.

use crate::support::*;
use std::path::PathBuf;
use std::process::Stdio;

fn entries(scratch: &Scratch) -> Vec<PathBuf> {
    let files = std::fs::read_dir(scratch.path("out/.store")).into_iter().flatten().map(|entry| entry.unwrap().path());
    files.filter(|path| path.extension().is_some_and(|extension| extension == "run")).collect()
}

/// Long enough to be interrupted.
pub fn slow_study() -> String {
    edited(&text_of("crates/studies/tests/fixed-levels/nonlinear.yaml"), &[("cells: 100", "cells: 200")])
        + "figures: [uniform]\n"
}

pub fn undisturbed(study: &str) -> String {
    let scratch = Scratch::new();
    scratch.write("study.yaml", study).studies("run study.yaml --out out --fresh").exits(0);
    assert!(!scratch.path("out/.store").exists());
    scratch.read("out/errors.csv")
}

#[test]
fn only_what_changed_is_computed() {
    let scratch = Scratch::new();
    let study = edited(LINEAR, &[("cases:", "audit: false\ncases:\n  - scheme: {file: mine.yaml}")]);
    scratch
        .write("mine.yaml", "order: 1\nalpha: [-1, 1]\nexplicit: [1]\nimplicit: [0, 1]\n")
        .run(&study)
        .exits(0)
        .says("\n18 runs computed");
    for (old, new, computed) in [
        ("Test", "Another title", 0),
        ("{order: 2}", "{order: 2, tolerance: 0.2}", 0),
        ("error: exact", "error: exact\nnorm: l1", 0),
        ("b: 0.6", "b: 0.60", 0),
        ("1e-3,", "1e-2, 1e-3,", 6),
        ("levels: 3", "levels: 4", 6),
        ("error: exact", "error: exact\nstartup: {scheme: ars443, substeps: 2}", 18),
        ("b: 0.6", "b: 0.6000001", 18),
        ("modes: 12", "modes: 11", 18),
        ("x))}", "x)), v: 0}", 18),
    ] {
        scratch.run(&edited(&study, &[(old, new)])).exits(0).says(&format!("\n{computed} runs computed"));
    }
    scratch
        .write("mine.yaml", "order: 1\nalpha: [-1, 1]\nexplicit: [1]\nimplicit: [0.1, 0.9]\n")
        .run(&study)
        .says("\n9 runs computed");
    scratch.studies("run study.yaml --out out --fresh").says("\n18 runs computed");
    scratch.studies("run study.yaml --out other --store out/.store").says("\n0 runs computed");
}

#[test]
fn another_builds_entries_are_not_used_and_are_cleared_away() {
    let scratch = Scratch::new();
    scratch.run(LINEAR).exits(0);
    let stored = entries(&scratch).len();
    for entry in entries(&scratch) {
        let name = entry.file_name().unwrap().to_string_lossy().into_owned();
        std::fs::rename(&entry, entry.with_file_name("0".repeat(16) + &name[16..])).unwrap();
    }
    scratch.run(LINEAR).says("\n9 runs computed");
    assert_eq!(entries(&scratch).len(), stored);
}

#[test]
fn a_damaged_entry_is_recomputed() {
    let scratch = Scratch::new();
    let study = LINEAR.to_owned() + "audit: false\n";
    let errors = scratch.errors(&study);
    let entries = entries(&scratch);
    let bytes = std::fs::read(&entries[0]).unwrap();
    let mut flipped = bytes.clone();
    flipped[bytes.len() / 2] ^= 1;
    for (entry, damaged) in entries.iter().zip([&flipped[..], &bytes[..100], &[], &bytes]) {
        std::fs::write(entry, damaged).unwrap();
    }
    scratch.run(&study).says("\n4 runs computed");
    assert_eq!(scratch.errors(&study), errors);
}

#[test]
fn a_killed_run_resumes_and_leaves_the_old_results_whole() {
    let (scratch, study) = (Scratch::new(), slow_study());
    scratch.run(LINEAR).exits(0);
    let (before, stored) = (scratch.read("out/errors.csv"), entries(&scratch).len());
    scratch.write("study.yaml", &study);
    let mut child = scratch
        .command(&["run", "study.yaml", "--out", "out", "--threads", "1"])
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    while entries(&scratch).len() == stored && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(2));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(scratch.read("out/errors.csv"), before);
    let left = 64 + stored - entries(&scratch).len();
    scratch.run(&study).exits(0).says(&format!("\n{left} runs computed"));
    assert!(left < 64 && scratch.read("out/errors.csv") == undisturbed(&study));
}

#[cfg(unix)]
#[test]
fn a_full_disk_leaves_the_old_results_whole() {
    let scratch = Scratch::new();
    scratch.run(LINEAR).exits(0);
    let (before, changed) = (scratch.read("out/errors.csv"), edited(LINEAR, &[("b: 0.6", "b: 0.5")]));
    scratch.write("study.yaml", &changed);
    // A limit on the size of a file fails writes as a full disk does: first the store's, then only the figures'.
    for blocks in [1, 20] {
        let script = format!("trap '' XFSZ; ulimit -f {blocks}; exec \"$0\" run study.yaml --out out");
        let output = std::process::Command::new("sh")
            .args(["-c", &script, env!("CARGO_BIN_EXE_studies")])
            .current_dir(scratch.path(""))
            .output()
            .unwrap();
        assert_eq!((output.status.code(), scratch.read("out/errors.csv")), (Some(3), before.clone()));
    }
    scratch.run(&changed).exits(0).says("\n0 runs computed");
    assert_eq!(scratch.read("out/errors.csv"), undisturbed(&changed));
}

#[test]
fn two_processes_share_a_store() {
    let (scratch, study) = (Scratch::new(), slow_study());
    scratch.write("study.yaml", &study);
    std::thread::scope(|scope| {
        for out in ["a", "b"] {
            let scratch = &scratch;
            scope.spawn(move || scratch.studies(&format!("run study.yaml --store shared --out {out}")).exits(0));
        }
    });
    assert_eq!(
        [scratch.read("a/errors.csv"), scratch.read("b/errors.csv")],
        [undisturbed(&study), undisturbed(&study)]
    );
}

#[test]
fn shards_collect_to_the_tables_of_one_run() {
    let (scratch, study) =
        (Scratch::new(), edited(LINEAR, &[("[1, 1e-3, 1e-7]", "{from: 1e-4, to: 1, per_decade: 1, search: true}")]));
    scratch.write("study.yaml", &study).studies("run study.yaml --out out --shard 1/3").exits(0);
    scratch.studies("collect study.yaml --out out").exits(1).says("of 15 runs are missing");
    assert!(!scratch.path("out/errors.csv").exists());
    scratch.studies("run study.yaml --out second --shard 2/3").exits(0);
    scratch.studies("run study.yaml --store third --shard 3/3").exits(0);
    scratch.studies("collect study.yaml --out out --from second --from third").exits(0);
    assert_eq!(scratch.read("out/errors.csv"), undisturbed(&study));
    scratch.studies("run study.yaml --shard 4/3").exits(2);
}

#[test]
fn a_resume_removes_the_partial_files_that_have_no_writer() {
    let scratch = Scratch::new();
    scratch.run(LINEAR).exits(0);
    let (left, kept) = (
        ["out/.partial-aB3xZ9", "out/.store/.partial-000000"],
        ["out/.partial-notes.txt", "out/.store/.partial-living"],
    );
    left.iter().chain(&kept).for_each(|name| _ = scratch.write(name, "half"));
    let writer = std::fs::File::options().write(true).open(scratch.path(kept[1])).unwrap();
    writer.lock().unwrap();
    scratch.run(LINEAR).exits(0);
    assert!(
        left.iter().all(|name| !scratch.path(name).exists()) && kept.iter().all(|name| scratch.path(name).exists())
    );
}
