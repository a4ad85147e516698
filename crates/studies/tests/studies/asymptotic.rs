//! The distance of each field from the limit scheme, and the drift of an integral.

use crate::support::*;

/// One step of ARS(1,1,1) with Δt = 1 gives u = 2, v = 2/(1 + ε) and w = 2/(1 + ε²).
const ONE_STEP: &str = "\
problem:
  model: custom
  modes: 0
  variables: [u, v, w]
  equations: [dt(u) = 1, epsilon*dt(v) + v - u = 0, epsilon^2*dt(w) + w - u = 0]
  initial: {u: 1, v: 0, w: 0}
time: {end: 1}
epsilon: [0, 1e-5, 1e-4, 1e-3]
refinement: {steps: [1]}
measure: {quantity: distance, to: limit-scheme}
cases: [{scheme: ars111}]
";

#[test]
fn each_field_has_its_distance_and_its_slope() {
    let scratch = Scratch::new();
    scratch.run(ONE_STEP).exits(0).says("Δv").says("1.998e-3");
    let rows = scratch.table("out/measurements-by-field.csv");
    assert_close(&column(&rows[..3], "l2"), &[0.0, 2e-3 / 1.001, 2e-6 / 1.000001], 1e-9, 0.0);
    let slopes = scratch.table("out/slopes-by-field.csv");
    assert_eq!((slopes[0]["field"].as_str(), slopes[0]["slope"].as_str()), ("u", ""));
    assert_close(&column(&slopes[1..], "slope"), &[1.0, 2.0], 0.0, 1e-3);

    let documents =
        || ["orders.md", "orders.tex", "slopes-by-field.csv"].map(|file| scratch.read(&format!("out/{file}")));
    let first = documents();
    assert!(first[0].contains("| Δw |") && first[1].contains("$1.998\\times10^{-3}$"));
    scratch.studies("plot out").exits(0);
    assert_eq!(documents(), first);
}

#[test]
fn the_verdict_is_on_the_fields_that_count() {
    let scratch = Scratch::new();
    scratch.run(&format!("{ONE_STEP}expect: {{slope: 2}}\n")).exits(1);
    scratch.run(&format!("{ONE_STEP}expect: {{slope: 2}}\nfields: [w]\n")).exits(0);
    assert_refused(ONE_STEP, &[("ars111", "bpr353", 8, "no limit scheme")]);
    assert_refused(&edited(ONE_STEP, &[("[0, 1e-5", "[1e-5")]), &[("ars111", "bpr353", 10, "no limit scheme")]);
}

const DRIFT: &str = "\
problem: {model: custom, domain: [0, 2*pi], modes: 4, variables: [u], equations: [dt(u) = -dx(u)], initial: {u: sin(2*x)}}
time: {end: 1}
epsilon: 1
refinement: {steps: [100]}
measure: {quantity: conservation, of: u^2}
cases: [{scheme: ars111}]
";

#[test]
fn an_energy_drifts_as_the_scheme_amplifies_it() {
    let scratch = Scratch::new();
    let drift = |edits: &[(&str, &str)]| {
        scratch.run(&edited(DRIFT, edits)).exits(0);
        number(&scratch.table("out/measurements.csv")[0], "value")
    };
    // Either Euler scheme changes the energy by the factor 1 + (2Δt)² in each step.
    let expected = 1.0 - 1.0004f64.powi(-100);
    let implicit = ("dt(u) = -dx(u)", "dt(u) + dx(u) = 0");
    assert_close(&[drift(&[]), drift(&[implicit]), drift(&[("of: u^2", "of: dx(u)^2")])], &[expected; 3], 1e-10, 0.0);
    assert_close(
        &[drift(&[("modes: 4", "degree: 5"), ("steps: [100]", "cells: 8, steps: [100]")])],
        &[expected],
        1e-3,
        0.0,
    );
    assert!(drift(&[(", of: u^2", "")]) < 1e-15 && drift(&[(", of: u^2", ""), implicit]) < 1e-15);
    assert!(drift(&[("of: u^2", "of: u - t"), ("= -dx(u)", "= 1")]) < 1e-14);
}

#[test]
fn what_cannot_be_integrated_is_refused() {
    assert_refused(DRIFT, &[("of: u^2", "of: x", 5, "holds no unknown"), ("of: u^2", "of: u_x^2", 5, "`dx(u)`")]);
    assert_refused(&edited(DRIFT, &[(", of: u^2", "")]), &[("-dx(u)", "-u", 5, "say with `of`")]);
    assert_refused(LINEAR, &[("error: exact", "measure: {quantity: conservation, of: u}", 6, "only a custom model")]);
}

/// The limit has v = dx(u), and the scheme keeps no such thing unless its step ends with a solve.
const CONSTRAINED: &str = "\
problem:
  model: custom
  domain: [0, 2*pi]
  modes: 8
  variables: [u, v]
  equations: [dt(u) = -dx(u^2/2) + dx(v)/10, epsilon*dt(v) - dx(u) + v = 0]
  initial: {u: sin(x)/2, v: dx(u)}
time: {end: 0.5}
epsilon: [1e-6, 1e-8, 1e-10]
refinement: {steps: [50]}
measure: {quantity: distance, to: limit-scheme}
figures: []
cases: [{scheme: ssp2222, expect: {slope: 1}}]
";

#[test]
fn a_limit_that_misses_its_constraint_is_a_caution_with_the_defect() {
    let scratch = Scratch::new();
    let norm = edited(CONSTRAINED, &[("distance, to: limit-scheme", "norm, of: v - dx(u)"), ("slope: 1", "slope: 0")]);
    scratch.run(&norm).exits(0).says("norm of v - dx(u)");
    let defect = number(&scratch.table("out/measurements.csv")[2], "value");
    scratch.run(CONSTRAINED).exits(0).says("caution for ssp2222: the run at ε = 0 misses the limit's constraint");
    let caution = &scratch.table("out/orders.csv")[0]["cautions"];
    let said: f64 = caution.split("a defect of ").nth(1).unwrap().split(' ').next().unwrap().parse().unwrap();
    assert_close(&[said], &[defect], 0.05, 0.0);
    scratch.studies("run study.yaml --out out --strict").exits(1);

    let on_cells = [("modes: 8", "degree: 2"), ("steps: [50]", "cells: 8, steps: [200]"), ("- dx(u) + v", "- u^2 + v")];
    scratch.run(&edited(CONSTRAINED, &on_cells)).exits(0).says("misses the limit's constraint");
    for scheme in ["ars222", "bdf2"] {
        for study in [CONSTRAINED.to_owned(), edited(CONSTRAINED, &on_cells)] {
            scratch.run(&edited(&study, &[("ssp2222", scheme)])).exits(0).never_says("caution");
        }
    }
}

#[test]
fn the_norm_of_a_formula_is_taken_at_the_final_time() {
    let scratch = Scratch::new();
    let norm = |of: &str, edits: &[(&str, &str)]| {
        let study = edited(DRIFT, &[("conservation, of: u^2", &format!("norm, of: {of}")), ("ars111", "ark436")]);
        scratch.run(&edited(&study, edits)).exits(0);
        number(&scratch.table("out/measurements.csv")[0], "value")
    };
    // u = sin(2(x − t)), whose L² norm is √π.
    let root = std::f64::consts::PI.sqrt();
    assert_close(
        &[norm("u", &[]), norm("dx(dx(u))", &[]), norm("u*t - sin(2*(x - t))", &[])],
        &[root, 4.0 * root, 0.0],
        0.0,
        1e-6,
    );
    assert_close(&[norm("u", &[("time:", "norm: linf\ntime:")])], &[1.0], 0.0, 1e-2);
    for cells in ["degree: 4", "speed: 1"] {
        let edits = [("modes: 4", cells), ("steps: [100]", "cells: 64, steps: [400]")];
        assert_close(&[norm("3*u + dx(u)", &edits)], &[13f64.sqrt() * root], 1e-3, 0.0);
    }
    let on_cells =
        edited(DRIFT, &[("modes: 4", "degree: 2"), ("steps:", "cells: 8, steps:"), ("conservation", "norm")]);
    assert_refused(
        &on_cells,
        &[("u^2", "u*dx(u)", 5, "only first derivatives"), (", of: u^2", "", 5, "`of` is missing")],
    );
}
