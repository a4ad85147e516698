//! The audit follows the rates of a problem, whatever its parameter is called and in whichever units it is written.

use crate::support::*;
use approx::assert_abs_diff_eq;

fn study(name: &str) -> String {
    text_of(&format!("crates/studies/tests/any-units/{name}.yaml"))
}

/// Each case has this verdict and this order, and no caution.
#[track_caller]
fn assert_judged(name: &str, expected: &[(&str, f64)]) -> Scratch {
    let scratch = Scratch::new();
    let ran = scratch.run(&study(name));
    let cases = scratch.table("out/orders.csv");
    assert_eq!(cases.len(), expected.len());
    for (case, &(verdict, order)) in cases.iter().zip(expected) {
        assert!(case["verdict"] == verdict && case["cautions"].is_empty(), "{name}: {}", ran.said);
        assert_abs_diff_eq!(number(case, "uniform_order"), order, epsilon = 0.11);
    }
    scratch
}

#[test]
fn the_peak_is_found_in_any_units() {
    for name in ["epsilon-is-rate", "low-mach", "square-in-short-form"] {
        assert_judged(name, &[("fail", 2.0)]);
    }
    for name in ["microseconds", "refined-out-of-range"] {
        assert_judged(name, &[("fail", 2.0); 2]);
    }
    assert_judged("hours", &[("fail", 2.0), ("pass", 2.0)]);
    assert_judged("false-growth", &[("pass", 2.0); 2]);
    assert_judged("slow-layer", &[("pass", 3.0)]);
    assert_judged("takes-over", &[("pass", 2.0)]);
}

#[test]
fn evidence_outranks_prediction() {
    assert_judged("term-gone-at-end", &[("pass", 3.0)]);
    assert_judged("late-term", &[("fail", 2.0)]);
    assert_judged("one-local-order", &[("fail", 2.0)]);
    assert_judged("shakhov-stall", &[("pass", 3.0); 2]);
}

#[test]
fn an_order_above_the_computed_one_is_a_caution() {
    // At b = 0 the term of order 2 vanishes in u.
    let lucky = edited(
        LINEAR,
        &[("b: 0.6", "b: 0"), ("bdf2", "ars443"), ("error: exact", "fields: [u]"), ("order: 2", "order: 3")],
    );
    Scratch::new().run(&lucky).exits(0).says("is above the 2 that follows from the scheme's coefficients");
}

#[test]
fn the_band_in_which_a_complex_mode_grows_is_found_between_the_listed_values() {
    // |λ| = √26/ε, and the band begins at Δt/ε = 0.225.
    Scratch::new().run(&study("unstable-band")).exits(1).says("inconclusive").says("near 1.14 relaxation times");
    Scratch::new().run(&study("unstable-band").replace("5*", "0.5*")).exits(0);
}

#[test]
fn the_probes_that_overrule_a_slope_are_drawn_and_placed() {
    let scratch = Scratch::new();
    let drawn = |name: &str| scratch.run(&edited(&study(name), &[("figures: []", "figures: [uniform]")])).exits(1);
    drawn("late-term").says("the audit finds 2.0").says(" steps");
    assert!(scratch.read("out/uniform.svg").contains("ars443, probes (2.0"));
    assert_eq!(scratch.read("out/report.html").matches("cannot show a wrong limit").count(), 1);
    let figure = scratch.read("out/uniform.svg");
    scratch.studies("plot out");
    assert_eq!(scratch.read("out/uniform.svg"), figure);
    drawn("epsilon-is-rate").says("near ε = 100 and from 100 steps on");
}

#[test]
fn a_problem_without_its_parameter_is_run_once() {
    let scratch = assert_judged("no-epsilon", &[("pass", 4.0), ("pass", 3.0), ("pass", 4.0)]);
    assert!(scratch.table("out/errors.csv").iter().all(|row| row["epsilon"].is_empty()));
    let errors = scratch.read("out/errors.csv");
    scratch.run(&(study("no-epsilon") + "stiffness: none\n")).exits(0).says("\n0 runs computed").never_says("ε");
    scratch.run(&(study("no-epsilon") + "epsilon: [1, 1e-4]\n")).exits(0).says("it is run once");
    assert_eq!(scratch.read("out/errors.csv"), errors);
    scratch.studies("plot out").exits(0);
    let study = study("no-epsilon") + "refinement: {steps: 256, levels: 3}\n";
    scratch.write("study.yaml", &study).studies("solve study.yaml --case bdf4").exits(0);
}

const VAN_DER_POL: &str = "\
problem:
  model: custom
  modes: 0
  variables: [y, z]
  equations: [dt(y) = z, dt(z) - mu*((1 - y^2)*z - y) = 0]
  initial: {y: 2, z: -2/3}
time: {end: 0.5}
stiffness: {mu: {from: 1, to: 1e8}}
refinement: {steps: 50, levels: 4}
cases: [{scheme: ssp2222, expect: {order: 2}}, {scheme: bdf2}]
";

#[test]
fn the_parameter_has_the_user_s_name_everywhere_but_in_the_column() {
    let scratch = Scratch::new();
    scratch.run(VAN_DER_POL).exits(1).says("range of mu").never_says("ε");
    let files = std::fs::read_dir(scratch.path("out")).unwrap().map(|entry| entry.unwrap().path());
    for file in files.filter(|file| {
        file.extension()
            .is_some_and(|kind| ["svg", "md", "tex", "xml", "csv", "html"].contains(&kind.to_str().unwrap()))
    }) {
        let text = std::fs::read_to_string(&file).unwrap();
        assert!(!text.contains('ε') && !text.contains("varepsilon"), "{file:?}");
    }
    assert!(scratch.read("out/provenance.json").contains(r#""stiffness": "mu""#));
    let case = &scratch.table("out/orders.csv")[0];
    assert_close(
        &["epsilon_to", "nonstiff_order", "stiff_order"].map(|name| number(case, name)),
        &[1e8, 2.0, 1.0],
        0.0,
        0.1,
    );
    scratch.studies("check study.yaml").exits(0).never_says("ε");
    scratch.studies("solve study.yaml --case bdf2").exits(2).says("give a value of mu");

    let fit = "fit out/errors.csv --out fitted --case case";
    scratch.studies(fit).exits(0).says("is taken for the relaxation time").says("never reaches");
    scratch.studies(&format!("{fit} --relaxation-time 1/epsilon")).exits(0).never_says("never reaches");
    scratch.write("table.csv", scratch.read("out/errors.csv").replacen("epsilon", "mu", 1));
    scratch
        .studies("fit table.csv --out fitted --epsilon mu --relaxation-time 1/mu")
        .exits(0)
        .says("range of mu")
        .never_says("never reaches");
    scratch
        .studies("fit table.csv --out fitted --epsilon mu --relaxation-time 1-mu")
        .exits(2)
        .says("table.csv: the relaxation time is 0 at mu = 1");
}

#[test]
fn a_wrong_stiffness_or_budget_is_refused() {
    let key = "stiffness: {mu: {from: 1, to: 1e8}}";
    assert_refused(
        VAN_DER_POL,
        &[
            (key, "stiffness: {mu: 1, nu: 2}", 8, "give one parameter"),
            (key, "stiffness: [1, 10]", 8, "give one parameter"),
            (key, "stiffness: {t: 1}", 8, "cannot name the parameter"),
            (key, "stiffness: {<b>: 1}", 8, "cannot name the parameter"),
            (key, "stiffness: {mu: -1}", 8, "must be positive"),
            (key, "stiffness: {mu: 1}\nepsilon: 1", 8, "give one of the two"),
            (key, "stiffness: none", 5, "mu"),
            ("[y, z]", "[y, mu]", 4, "cannot be a new name"),
            ("time:", "budget: -1\ntime:", 7, "a multiple of the work"),
            ("time:", "relaxation_time: 1/nu\ntime:", 7, "nu"),
        ],
    );
    Scratch::new().run(&format!("{VAN_DER_POL}relaxation_time: 1/mu\n")).says("`relaxation_time` has no effect");
}
