//! Typed-in ODEs in double-double.

use crate::support::*;

/// Its solution is known at every ε. Both parts depend on the time, which is far from 0, and a third of Q goes to `w`.
const FORCED: &str = "\
problem:
  model: custom
  modes: 0
  variables: [u, v, w]
  parameters: {q: exp(sin(t)) - exp(v)}
  source: {u: v*cos(t)*u, v: cos(t), w: 1/(1 + t^2)}
  relaxation: {v: q, w: -q/3}
  exact: {u: exp(sin(t)^2/2), v: sin(t), w: atan(t)}
time: {start: 100, end: 101}
startup: exact
epsilon: [1e-8, 1]
precision: double-double
refinement: {steps: 1000, levels: 3}
audit: false
figures: []
cases: [{scheme: bdf6}, {scheme: uark5}]
";

#[test]
fn high_orders_go_on_far_below_the_round_off_of_a_double() {
    let scratch = Scratch::new();
    let errors = scratch.errors(FORCED);
    assert!(errors[..6].iter().all(|&error| error < 1e-16) && scratch.statuses().iter().all(|status| status == "ok"));
    assert_close(&scratch.orders(), &[6.0, 5.0], 0.0, 0.1);
}

#[test]
fn large_errors_are_those_in_doubles() {
    let study = edited(
        FORCED,
        &[("steps: 1000", "steps: 20"), ("[1e-8,", "[0, 1e-3,"), ("bdf6}, {scheme: uark5", "peer-3}, {scheme: ars443")],
    );
    let in_doubles = Scratch::new().errors(&study.replace("double-double", "double"));
    assert_close(&Scratch::new().errors(&study), &in_doubles, 0.0, 1e-12);
}

#[test]
fn a_linear_system_brings_its_exact_solution() {
    let study = "\
problem: {model: custom, modes: 0, variables: [u, v], equations: [dt(u) = v + 1/3, dt(v) + (v + 0.7*u)/epsilon = u], initial: {u: 1, v: 0.1}}
time: {start: 1, end: 2}
epsilon: [1e-6, 1e-3]
precision: double-double
refinement: {steps: 1000, levels: 3}
error: exact
cases: [{scheme: bdf6, expect: {order: 6}}]
";
    assert!(Scratch::new().errors(study).iter().all(|&error| error < 1e-18));
}

#[test]
fn other_problems_are_refused() {
    let cases = [
        ("modes: 0", "modes: 2\n  domain: [0, 1]", 13, "typed-in ODEs (`modes: 0`); use `double`"),
        ("audit: false", "measure: {quantity: norm, of: u}", 14, "use `double` for this quantity"),
    ];
    assert_refused(FORCED, &cases);
}

#[test]
#[ignore = "slow; CI runs it"]
fn the_card_settles_its_ode_and_takes_more_digits_only_for_that() {
    for (name, order, extended) in [("bdf6", 6.0, 2), ("uark5", 5.0, 2), ("uark4", 4.0, 2), ("dimsim-3", 3.0, 0)] {
        let scratch = Scratch::new();
        scratch.studies(&format!("verify {name} --out card")).never_says("ode, after the layer");
        assert_close(&column(&scratch.table("card/ode/orders.csv"), "uniform_order")[..1], &[order], 0.0, 0.1);
        assert_eq!(scratch.read("card/ode/provenance.json").matches("\"double-double\"").count(), extended, "{name}");
    }
}
