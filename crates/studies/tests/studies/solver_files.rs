//! The store gives back a run only if the same solver would do the same again.

use crate::support::*;

/// A solver whose error is steps^(−order), written to its last argument.
pub fn solver(order: usize) -> String {
    format!("for output; do :; done\nawk \"BEGIN {{ print $1 ^ -{order} }}\" > \"$output\"")
}

/// `{COMMAND}` stands for the words before the steps and the output.
pub const STUDY: &str = r#"
problem: {model: external, output: error, depends_on: [notes.txt], command: [{COMMAND}, "{steps}", "{output}"]}
epsilon: 1
refinement: {steps: 10, levels: 3}
figures: [uniform]
cases: [{scheme: mine, expect: {order: 2}}]
"#;

fn run(scratch: &Scratch, study: &str) -> Ran {
    scratch.write("notes.txt", "").write("study.yaml", study).studies("run study.yaml --out out --allow-external")
}

#[test]
fn a_rebuilt_program_is_run_again() {
    for command in ["./solver", "sh, solver", "env, A=1, ./solver", r#"sh, -c, './solver "$0" "$1"'"#] {
        let (scratch, study) = (Scratch::new(), STUDY.replace("{COMMAND}", command));
        run(scratch.script("solver", &solver(2)), &study).exits(0).says("\n3 runs computed");
        run(scratch.script("solver", &solver(2)), &study).exits(0).says("\n0 runs computed");
        run(scratch.script("solver", &solver(1)), &study).exits(1).says("\n3 runs computed");
    }
}

#[test]
fn a_study_of_the_same_name_in_another_folder_has_its_own_runs() {
    let scratch = Scratch::new();
    for (folder, order, code) in [("a", 2, 0), ("b", 1, 1)] {
        scratch.script(&format!("{folder}/solver"), &solver(order)).write(&format!("{folder}/notes.txt"), "");
        scratch.write(&format!("{folder}/study.yaml"), STUDY.replace("{COMMAND}", "./solver"));
        scratch.studies(&format!("run {folder}/study.yaml --allow-external")).exits(code).says("\n3 runs computed");
    }
}

#[test]
fn so_has_one_that_differs_only_in_a_file_that_nobody_lists() {
    let scratch = Scratch::new();
    for (folder, order, code) in [("a", 2, 0), ("b", 1, 1)] {
        scratch.script(&format!("{folder}/solver"), ". ./library").write(&format!("{folder}/library"), solver(order));
        scratch.write(&format!("{folder}/study.yaml"), STUDY.replace("{COMMAND}", "./solver"));
        scratch.write(&format!("{folder}/notes.txt"), "");
        scratch.studies(&format!("run {folder}/study.yaml --allow-external")).exits(code).says("\n3 runs computed");
    }
    scratch.studies("run b/study.yaml --allow-external --out b/out").exits(1);
    std::fs::rename(scratch.path("b"), scratch.path("moved")).unwrap();
    scratch.studies("run a/../moved/study.yaml --allow-external --out moved/out").says("\n0 runs computed");
}

#[test]
fn a_run_whose_files_changed_under_it_is_not_stored() {
    let (scratch, study) = (Scratch::new(), STUDY.replace("{COMMAND}", "./solver"));
    scratch.script("solver", &format!("echo changed > notes.txt\n{}", solver(2)));
    for _ in 0..2 {
        run(&scratch, &study).says("notes.txt changed while the study ran").says("\n3 runs computed");
    }
}

#[test]
fn a_failed_run_of_the_search_is_tried_again() {
    let scratch = Scratch::new();
    let body = "case $1 in 1|0.1|0.01) ;; *) test -e mended || exit 1;; esac\n\
                awk \"BEGIN { print $2 ^ -2 / (1 + log($1/0.07)^2) }\" > \"$3\"";
    let edits = [
        ("{COMMAND}", "./solver, \"{epsilon}\""),
        ("epsilon: 1", "epsilon: {from: 1e-2, to: 1, per_decade: 1, search: true}"),
    ];
    run(scratch.script("solver", body), &edited(STUDY, &edits)).exits(1);
    run(scratch.write("mended", ""), &edited(STUDY, &edits)).exits(0);
}

#[test]
fn the_provenance_names_the_instructions_that_made_the_runs() {
    let scratch = Scratch::new();
    let with = |instructions: &str, arguments: &str| {
        let ran = Ran::of(scratch.command(&Vec::from_iter(arguments.split(' '))).env("IMEX_SIMD", instructions));
        let provenance: serde_json::Value = serde_json::from_str(&scratch.read("out/provenance.json")).unwrap();
        (ran.exits(0), provenance["instruction_set"].as_str().unwrap().to_owned())
    };
    scratch.write("study.yaml", LINEAR);
    let (_, best) = with("", "run study.yaml --out out --fresh");
    let (_, scalar) = with("scalar", "run study.yaml --out out");
    assert_eq!(with("", "collect study.yaml --out out").1, scalar);
    let (ran, named) = with("", "run study.yaml --out out");
    ran.says(if best == scalar { "\n0 runs computed" } else { "\n9 runs computed" });
    assert_eq!(named, best);
}

#[test]
fn a_program_with_a_dot_in_its_name_is_never_taken_for_another() {
    let study = |program: &str| {
        format!(
            "problem: {{model: external, command: [{program}, '{{output}}', '{{dt}}'], output: error}}
epsilon: 1
refinement: {{steps: 4, levels: 3}}
cases: [{{scheme: mine, expect: {{order: 1}}}}]
"
        )
    };
    let scratch = Scratch::new();
    scratch.script("first/solver", "echo 1 > $1").script("second/solver.12", "echo $2 > $1");
    let run = |program: &str| {
        let mut command =
            scratch.write("study.yaml", study(program)).command(&["run", "study.yaml", "--allow-external"]);
        Ran::of(
            command.env("PATH", std::env::join_paths(["first", "second"].map(|folder| scratch.path(folder))).unwrap()),
        )
    };
    run("solver.12").exits(0);
    run("first/solver.new").exits(3).says("is not found");
}
