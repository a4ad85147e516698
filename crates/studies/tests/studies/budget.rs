//! All that a study does not list is done within one budget, which is counted in work.

use crate::support::*;

/// A solver of order 3, with a term of order 2 near Re·Δt = 1000. It logs the steps that it is asked for.
const LOGGED: &str = r#"
problem:
  model: external
  output: error
  depends_on: []
  command: [awk, 'BEGIN { n = ARGV[2]; z = ARGV[1]/1000/n; print n >> "steps.log"; printf "%.17g", (1/n + z/(1 + z)^2)/n^2 > ARGV[3] }',
            '{Re}', '{steps}', '{output}']
stiffness: {Re: [1, 1e12]}
refinement: {steps: 16, levels: 4}
figures: []
cases: [{scheme: mine, expect: {order: 3}}]
"#;

fn run_logged(scratch: &Scratch, keys: &str) -> (Ran, f64) {
    let ran = scratch
        .write("steps.log", "")
        .write("study.yaml", format!("{LOGGED}{keys}"))
        .studies("run study.yaml --out out --allow-external --threads 1");
    (ran, scratch.read("steps.log").lines().map(|steps| steps.parse::<f64>().unwrap()).sum())
}

#[test]
fn a_solver_is_asked_for_no_more_than_its_budget() {
    let own = 2.0 * (16.0 + 32.0 + 64.0 + 128.0);
    for (keys, budget, verdict) in
        [("", 20.0, "fail"), ("budget: 5\nrelaxation_time: 1000/Re", 5.0, "fail"), ("budget: 0", 0.0, "pass")]
    {
        let scratch = Scratch::new();
        let (ran, steps) = run_logged(&scratch, keys);
        assert!(own <= steps && steps <= (1.0 + budget) * own, "{steps}");
        assert_eq!(scratch.table("out/orders.csv")[0]["verdict"], verdict, "{}", ran.said);
        assert_eq!(ran.said.contains("budget is spent"), budget == 0.0, "{}", ran.said);
    }
}

#[test]
fn runs_in_the_store_count_as_if_they_were_computed() {
    let (fresh, stored) = (Scratch::new(), Scratch::new());
    run_logged(&stored, "budget: 100");
    for scratch in [&fresh, &stored] {
        run_logged(scratch, "budget: 2");
    }
    assert_eq!(fresh.read("out/audit.csv"), stored.read("out/audit.csv"));
    assert_eq!(fresh.read("out/orders.csv"), stored.read("out/orders.csv"));
}

/// The velocity grid is too coarse for this gas, so no start-up can reach its tolerance.
const COLD_GAS: &str = "\
problem: {model: bgk, domain: [0, 1], velocities: {max: 8, points: 32}, initial: {density: 1 + 0.1*sin(2*pi*x), velocity: 0, temperature: 0.05}}
time: {end: 0.05}
epsilon: [1, 1e-2, 1e-6]
refinement: {cells: 16, steps: 32, levels: 4}
audit: false
figures: []
cases: [{scheme: bdf2, expect: {order: 2}}]
";

#[test]
fn a_hopeless_start_up_stops_and_the_likely_cause_is_named() {
    let scratch = Scratch::new();
    let runs = |keys: &str, threads: &str| {
        scratch.write("study.yaml", format!("{COLD_GAS}{keys}"));
        let ran = scratch.with(&["run", "study.yaml", "--out", "out", "--fresh", "--threads", threads]).exits(1);
        let ran = ran.says("cannot bring its error under 1%").says("velocity grid").never_says("add levels");
        let count = ran.said.lines().find_map(|line| line.strip_suffix(" runs computed")).unwrap();
        (count.parse::<usize>().unwrap(), scratch.read("out/errors.csv"))
    };
    assert_eq!(runs("budget: 0", "1").0, 12);
    let repeated = runs("budget: 50", "1");
    assert!((13..24).contains(&repeated.0), "{}", repeated.0);
    assert_eq!(runs("budget: 50", "3"), repeated);
}

#[test]
fn check_names_the_most_that_the_rest_may_cost() {
    let check = |study: &str| Scratch::new().write("study.yaml", study).studies("check study.yaml").exits(0);
    check(LINEAR).says("may add up to about ");
    check(LOGGED).says("may add up to 20 times that work");
}

#[test]
fn long_work_shows_progress() {
    let slow =
        edited(LOGGED, &[("BEGIN { n", r#"BEGIN { if (ARGV[2] == 256) system("sleep 2.5"); n"#), ("[1, 1e12]", "1")]);
    Scratch::new()
        .write("study.yaml", slow)
        .studies("run study.yaml --out out --allow-external")
        .says(" further runs, with ");
}

/// A tolerance of the solver leaves an error of 1e-8 in every run.
#[test]
fn a_floor_that_ends_the_probes_is_named_with_its_cause() {
    let study = edited(LOGGED, &[("(1/n + z/(1 + z)^2)/n^2", "1/n^3 + 3/n^4*(1 + 100/n) + 1e-8"), ("[1, 1e12]", "1")]);
    let ran = Scratch::new()
        .write("study.yaml", study + "budget: 1000\n")
        .studies("run study.yaml --out out --allow-external");
    ran.says("meet a floor of about 1e-8").says("a tolerance of the solver").never_says("add levels");
}

/// The errors have order 2 at every value, but their constant has no bound.
#[test]
fn an_error_that_grows_to_an_end_of_a_scan_does_not_pass() {
    let edits = [("(1/n + z/(1 + z)^2)/n^2", "(1 + ARGV[1]/1e6)*1e-9/n^2"), ("order: 3", "order: 2")];
    let scratch = Scratch::new();
    let ran = scratch.write("study.yaml", edited(LOGGED, &edits)).studies("run study.yaml --out out --allow-external");
    ran.says("grows steadily towards Re = 1e12");
    assert_eq!(scratch.table("out/orders.csv")[0]["verdict"], "inconclusive");
}
