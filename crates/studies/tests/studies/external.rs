//! Solvers in other languages.

use crate::support::*;

/// Each scheme label is a way to behave. The good ones have the error Δt².
const SOLVER: &str = r#"
import os, struct, sys, time
how, epsilon, steps, cells, output = sys.argv[1], float(sys.argv[2]), int(sys.argv[3]), int(sys.argv[4]), sys.argv[5]
open("calls", "a").write(how + "\n")
if epsilon < 1 and steps == 20:
    print("last words of", how, file=sys.stderr, flush=True)
    if how == "crash": sys.exit(7)
    if how == "hang": time.sleep(60)
    if how == "missing": sys.exit(0)
    if how in ("nan", "ragged", "empty"):
        open(output, "w").write({"nan": "nan\n", "ragged": "1,2\n3\n", "empty": ""}[how]); sys.exit(0)
error = steps ** -2
if how == "nodes":
    open(output, "w").write("x,u\n" + "".join(f"{2*i/cells},{i/cells + error}\n" for i in range(cells)))
elif how == "averages":
    open(output, "w").write("".join(f"{(i + 0.5)/cells + error}\n" for i in range(cells)))
elif how == "npy":
    header = f"{{'descr': '<f8', 'fortran_order': False, 'shape': ({cells}, 2), }}\n".encode()
    values = b"".join(struct.pack("<2d", (i + 0.5)/cells + error, 1) for i in range(cells))
    open(output + ".npy", "wb").write(b"\x93NUMPY\x01\x00" + struct.pack("<H", len(header)) + header + values)
else:
    open(output, "w").write(f"{error}\n")
"#;

const STUDY: &str = r#"
problem:
  model: external
  command: [python3, -S, solver.py, "{scheme}", "{epsilon}", "{steps}", "{cells}", "{output}"]
  output: error
epsilon: [1, 1e-3]
refinement: {cells: 10, cfl: 1, levels: 3}
expect: {order: 2}
figures: [uniform]
cases:
  - scheme: good
"#;

fn run(scratch: &Scratch, study: &str) -> Ran {
    scratch.write("solver.py", SOLVER).write("study.yaml", study).studies("run study.yaml --out out --allow-external")
}

#[test]
fn nothing_runs_without_leave() {
    let scratch = Scratch::new();
    scratch.write("solver.py", SOLVER).run(STUDY).exits(2).says("solver.py").says("--allow-external");
    scratch.studies("check study.yaml").exits(0);
    scratch
        .write("study.yaml", STUDY.replace("output: error", "output: solution"))
        .studies("solve study.yaml --epsilon 1")
        .exits(2);
    assert!(imex_studies::run_study(scratch.path("study.yaml"), scratch.path("out")).is_err());
    assert!(!scratch.path("calls").exists());
}

#[test]
fn a_label_reaches_the_solver_as_one_word() {
    let scratch = Scratch::new();
    run(&scratch, &STUDY.replace("good", "\"$(touch made); a 'b' {steps}\"")).exits(0);
    assert!(scratch.read("calls").starts_with("$(touch made); a 'b' {steps}\n") && !scratch.path("made").exists());
}

#[test]
#[ignore = "slow; CI runs it"]
fn each_way_to_fail_fails_one_run_and_keeps_the_rest() {
    let (scratch, ways) = (Scratch::new(), ["crash", "hang", "missing", "nan", "ragged", "empty"]);
    let study = STUDY.replace("output: error", "output: error\n  timeout: 10")
        + &ways.map(|way| format!("  - scheme: {way}\n")).concat();
    run(&scratch, &study)
        .exits(1)
        .says("exit status: 7")
        .says("timed out")
        .says("wrote no output")
        .says("NaN")
        .says("ragged");
    let rows = scratch.table("out/errors.csv");
    assert_eq!([rows.len(), rows.iter().filter(|row| row["status"] == "failed").count()], [42, 6]);
    assert!(ways.iter().all(|way| scratch.read("out/failures.log").contains(&format!("last words of {way}"))));
    assert_eq!(scratch.table("out/orders.csv").iter().filter(|case| case["verdict"] == "pass").count(), 1);
    run(&scratch, &STUDY.replace("python3", "no-such-solver")).exits(3).says("not found");
}

#[test]
fn solutions_on_refined_grids_are_compared_by_their_layout() {
    let scratch = Scratch::new();
    let study = edited(
        STUDY,
        &[
            ("output: error", "output: solution"),
            ("[1, 1e-3]", "1"),
            ("levels: 3", "levels: 4"),
            ("good", "averages\n  - scheme: npy\n  - scheme: nodes"),
        ],
    );
    run(&scratch, &study).exits(0);
    let coarsest: Vec<f64> = column(&scratch.table("out/errors.csv"), "error").into_iter().step_by(3).collect();
    assert_close(&coarsest, &[0.0075, 0.0075, 0.0075 * 2f64.sqrt()], 1e-12, 0.0);
}

#[test]
#[ignore = "slow; CI runs it"]
fn runs_are_stored_only_if_the_solvers_files_are_listed() {
    let scratch = Scratch::new();
    for _ in 0..2 {
        run(&scratch, STUDY).exits(0).says("6 runs computed");
    }
    scratch.studies("run study.yaml --shard 1/2 --allow-external").exits(2).says("depends_on");
    let listed = STUDY.replace("output: error", "output: error\n  depends_on: [solver.py]");
    run(&scratch, &listed).says("6 runs computed");
    run(&scratch, &listed).says("\n0 runs computed");
    scratch
        .write("solver.py", SOLVER.replace("** -2", "** -1"))
        .studies("run study.yaml --out out --allow-external")
        .exits(1)
        .says("6 runs computed");
}

#[test]
#[ignore = "slow; CI runs it"]
fn the_python_example_passes() {
    let study = repository("examples/python/study.yaml");
    Scratch::new().with(&["run", &study.to_string_lossy(), "--allow-external"]).exits(0).says("pass");
}
