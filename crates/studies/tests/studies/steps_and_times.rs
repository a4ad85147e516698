//! A list of `steps`, and a `time` that depends on ε.

use crate::support::*;

#[test]
fn a_list_that_doubles_is_the_same_as_levels() {
    let scratch = Scratch::new();
    for error in ["error: exact", "error: self"] {
        let levels = edited(LINEAR, &[("error: exact", error), ("levels: 3", "levels: 4")]);
        let listed = edited(&levels, &[("400, levels: 4", "[400, 800, 1600, 3200]")]);
        assert_eq!(scratch.errors(&listed), scratch.errors(&levels));
    }
}

#[test]
fn any_other_list_has_a_row_for_each_entry_and_the_right_order() {
    let scratch = Scratch::new();
    for error in ["error: exact", "error: self", "error: reference", "startup: {scheme: ars443, substeps: 20}"] {
        scratch.errors(&edited(LINEAR, &[("error: exact", error), ("400, levels: 3", "[400, 500, 700, 3000]")]));
        assert_eq!(column(&scratch.table("out/errors.csv")[..4], "steps"), [400.0, 500.0, 700.0, 3000.0]);
        assert_close(&scratch.orders(), &[2.0], 0.0, 0.02);
    }
    assert_refused(
        LINEAR,
        &[("400, levels: 3", "[800, 400]", 5, "rising order"), ("400, levels: 3", "[400, 0]", 5, "whole number")],
    );
}

/// In the time t/ε this is the same problem at every ε.
const IN_LAYER: &str = "\
problem: {model: custom, modes: 0, variables: [v], equations: [epsilon*dt(v) + v = 0], initial: {v: 1}}
time: {end: 2*epsilon}
epsilon: [1e-2, 1e-6]
refinement: {steps: 100, levels: 3}
cases: [{scheme: ars111, expect: {order: 1}}]
";

#[test]
fn each_epsilon_has_its_own_interval_and_the_order_is_against_the_steps() {
    let scratch = Scratch::new();
    let of_euler = [100, 200, 400].map(|steps| (1.0 + 2.0 / f64::from(steps)).powi(-steps) - (-2f64).exp());
    assert_close(&scratch.errors(IN_LAYER), &of_euler.repeat(2), 1e-10, 0.0);
    assert_close(&column(&scratch.table("out/errors.csv"), "dt"), &[2e-4, 1e-4, 5e-5, 2e-8, 1e-8, 5e-9], 1e-14, 0.0);
    let first = scratch.read("out/orders.csv");
    assert!(first.contains("the interval depends on ε"));
    scratch.studies("plot out").exits(0);
    assert_eq!(scratch.read("out/orders.csv"), first);
    assert_close(&scratch.solution(IN_LAYER, 0.3, &["v"]), &[1.02f64.powi(-100)], 1e-12, 0.0);
    let later = edited(IN_LAYER, &[("end: 2*epsilon", "start: eps, end: 3*ε")]);
    assert_close(&scratch.errors(&later), &of_euler.map(|error| error / 1f64.exp()).repeat(2), 1e-10, 0.0);
}

#[test]
fn an_interval_must_exist_at_every_epsilon() {
    assert_refused(IN_LAYER, &[("1e-6]", "0]", 2, "at ε = 0"), ("{end:", "{start: 1e-3, end:", 2, "at ε = 1e-6")]);
    Scratch::new().write("study.yaml", IN_LAYER).studies("solve study.yaml --epsilon 0").exits(2).says("at ε = 0");
}
