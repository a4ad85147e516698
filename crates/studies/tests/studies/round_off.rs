//! More levels never turn a right order into a wrong one.

use crate::support::*;

const PAPER: &str = "\
problem: {model: linear, domain: [0, 1], modes: 40, b: 0.6, initial: {u: exp(sin(2*pi*x))}}
time: {start: 1, end: 2}
epsilon: [1, 1e-7]
figures: [uniform]
cases:
";

#[test]
fn rows_at_round_off_leave_the_fit() {
    let cases = "  - {scheme: bdf4, refinement: {steps: 800, levels: 7}, expect: {order: 4}}
  - {name: late, scheme: bdf4, time: {start: 100, end: 101}, refinement: {steps: 800, levels: 6}, expect: {order: 4}}
  - {scheme: tvb44, refinement: {steps: 800, levels: 6}, expect: {order: 4}}
  - {scheme: tvb55, refinement: {steps: 800, levels: 4}, expect: {order: 5}}
";
    let scratch = Scratch::new();
    scratch.run(&format!("{PAPER}{cases}")).exits(0);
    assert_close(&scratch.orders(), &[4.0, 4.0, 4.0, 5.0], 0.0, 0.05);
    scratch
        .run(&format!("{PAPER}  - {{scheme: bdf6, refinement: {{steps: 1600, levels: 4}}, expect: {{order: 6}}}}\n"));
    assert_ne!(scratch.table("out/orders.csv")[0]["verdict"], "fail");
}

#[test]
fn the_noise_of_a_long_run_stays_under_its_floor() {
    let study = edited(PAPER, &[("modes: 40", "modes: 8"), ("[1, 1e-7]", "[1, 0.1, 1e-3, 1e-7]")])
        + "  - {scheme: bdf5, refinement: {steps: 25600, levels: 4}}\n";
    let scratch = Scratch::new();
    scratch.run(&study);
    assert_eq!(scratch.statuses(), ["roundoff"; 16]);
}

const VAN_DER_POL: &str = "\
problem:
  model: custom
  modes: 0
  variables: [p, y, z]
  source: {y: z}
  relaxation: {z: (1 - y^2)*z - y}
  initial: {p: 0, y: 2, z: -2/3 + 10/81*epsilon - 292/2187*epsilon^2}
time: {end: 0.5}
epsilon: {from: 1e-8, to: 1, per_decade: 1}
refinement: {steps: 50, levels: 6}
fields: [y, z]
figures: [uniform]
cases: [{scheme: ars443}, {scheme: bdf3}]
";

#[test]
fn a_large_field_that_is_not_judged_changes_nothing() {
    let results = |study: &str| {
        let scratch = Scratch::new();
        (scratch.errors(study), scratch.statuses(), scratch.orders())
    };
    assert_eq!(results(&VAN_DER_POL.replace("p: 0", "p: 1e8")), results(VAN_DER_POL));
}

#[test]
#[ignore = "slow; CI runs it"]
fn round_off_that_the_equations_amplify_is_measured() {
    let lorenz = "\
problem:
  model: custom
  modes: 0
  variables: [a, b, c]
  source: {b: a*(28 - c) - b, c: a*b - 8/3*c}
  relaxation: {a: b - a}
  initial: {a: 1, b: 1, c: 20}
time: {end: 8}
epsilon: 0.1
refinement: {steps: 4000, levels: 8}
figures: [uniform]
cases: [{scheme: ark548l2sa, refinement: {steps: 1000}, expect: {order: 5}}, {scheme: ark436l2sa, expect: {order: 4}}]
";
    let scratch = Scratch::new();
    scratch.run(lorenz).exits(0);
    // Now only the audit's runs meet the round-off.
    scratch.run(&edited(lorenz, &[("levels: 8", "levels: 5")])).exits(0);
}
