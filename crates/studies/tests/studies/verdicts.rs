//! The harness fails when it should.

use crate::support::*;

fn verdict(study: &str, code: i32, words: &str) -> (String, Vec<Record>) {
    let scratch = Scratch::new();
    scratch.run(study).exits(code).says(words);
    (scratch.table("out/orders.csv")[0]["verdict"].clone(), scratch.table("out/errors.csv"))
}

#[test]
fn order_three_expected_of_bdf2_fails() {
    assert_eq!(verdict(&edited(LINEAR, &[("{order: 2}", "{order: 3}")]), 1, "below 2.85").0, "fail");
    assert_eq!(verdict(&edited(LINEAR, &[("{order: 2}", "{order: 1}")]), 1, "above 1.15").0, "fail");
    assert_eq!(verdict(&edited(LINEAR, &[("{order: 2}", "{at_least: 1}")]), 0, "pass").0, "pass");
    assert_eq!(verdict(&edited(LINEAR, &[("    expect: {order: 2}\n", "")]), 0, "2.00").0, "");
}

#[test]
fn bdf3_from_equilibrium_data_fails() {
    let study = edited(
        &text_of("crates/studies/tests/fixed-levels/nonlinear.yaml"),
        &[("consistency: 1", "consistency: 0"), ("per_decade: 1", "per_decade: 2")],
    );
    let scratch = Scratch::new();
    scratch.run(&study).exits(1).says("bdf3: the uniform order is");
    assert_close(&column(&scratch.table("out/orders.csv"), "uniform_order"), &[2.0, 2.0], 0.0, 0.15);
}

#[test]
fn a_dip_at_one_epsilon_fails_only_what_asks_about_it() {
    let study = edited(
        LINEAR,
        &[("bdf2", "ars443"), ("[1, 1e-3, 1e-7]", "[1, 1e-4]"), ("{order: 2}", "{every_epsilon_at_least: 2.5}")],
    );
    assert_eq!(verdict(&study, 1, "the order at ε = 1e-4").0, "fail");
}

#[test]
fn too_few_steps_are_unstable_though_finer_levels_converge() {
    let study = edited(LINEAR, &[("modes: 12", "modes: 40"), ("steps: 400, levels: 3", "steps: 100, levels: 7")]);
    let (verdict, rows) = verdict(&study, 1, "start from more `steps`");
    assert_eq!((verdict.as_str(), rows[0]["status"].as_str(), rows[6]["status"].as_str()), ("fail", "unstable", "ok"));
}

#[test]
fn amplified_round_off_is_unstable_before_it_blows_up() {
    let edits =
        [("modes: 12", "modes: 40"), ("bdf2", "bdf1"), ("steps: 400", "steps: 850"), ("{order: 2}", "{at_least: 1}")];
    verdict(&edited(LINEAR, &edits), 1, "round-off that the scheme has amplified");
}

#[test]
fn an_unstable_run_fails_a_case_that_expects_nothing() {
    let study = edited(
        &text_of("crates/studies/tests/fixed-levels/bgk.yaml"),
        &[("steps: 40", "steps: 4"), ("end: 0.1", "end: 2"), ("expect", "# expect")],
    );
    assert_eq!(verdict(&study, 1, "unstable").0, "fail");
}

#[test]
fn one_or_two_errors_are_inconclusive_unless_the_audit_adds_the_third() {
    let study = |levels: &str| edited(LINEAR, &[("levels: 3", levels), ("error: exact", "error: self")]);
    for study in [study("levels: 1"), study("levels: 2"), study("levels: 3") + "audit: false\n"] {
        assert_eq!(verdict(&study, 1, "add levels").0, "inconclusive");
    }
    assert_eq!(verdict(&edited(LINEAR, &[("levels: 3", "levels: 2")]), 1, "add levels").0, "inconclusive");
    assert_eq!(verdict(&study("levels: 3"), 0, "for the audit").0, "pass");
}

#[test]
fn constant_data_is_round_off_and_never_nan() {
    let starter = |model: &str| text_of(&format!("crates/studies/tests/fixed-levels/{model}.yaml"));
    let studies = [
        edited(LINEAR, &[("exp(sin(2*pi*x))", "0.7")]),
        edited(LINEAR, &[("exp(sin(2*pi*x))", "0")]),
        edited(&starter("nonlinear"), &[("0.5*exp(sin(2*pi*x))", "0.7")]),
        edited(&starter("bgk"), &[("0.2*sin(pi*x)", "0.1")]),
        edited(&starter("custom"), &[("0.2*sin(2*pi*x)", "0.1")]),
    ];
    for study in studies {
        let (verdict, rows) = verdict(&study, 1, "round-off");
        assert!(
            verdict == "inconclusive"
                && rows.iter().all(|row| row["status"] == "roundoff" && number(row, "error") < 1e-12),
            "{study}"
        );
    }
}

#[test]
fn round_off_leaves_the_fit_and_the_rest_is_judged() {
    let study = edited(LINEAR, &[("bdf2", "bdf5"), ("{order: 2}", "{order: 5}"), ("levels: 3", "levels: 8")]);
    let (verdict, rows) = verdict(&study, 0, "pass");
    assert_eq!((verdict.as_str(), rows[7]["status"].as_str()), ("pass", "roundoff"));
}

#[test]
fn a_measured_quantity_can_miss_its_slope_or_its_bound() {
    let study = edited(&text_of("studies/limits.yaml"), &[("slope: 2,", "slope: 1,"), ("max: 1e-13", "max: 1e-20")]);
    Scratch::new().run(&study).exits(1).says("the slope is 1.99").says("steps the value is");
    // Leapfrog has no damping of its own, and rings behind a jump.
    let edits = [
        ("bdf2", "cnlf"),
        ("[0, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2]", "1e-7"),
        ("levels: 2", "levels: 1"),
        ("end: 0.5", "end: 0.02"),
    ];
    Scratch::new()
        .run(&edited(&text_of("studies/burgers.yaml"), &edits))
        .exits(1)
        .says("hide no wiggle: at ε = 1e-7, 16 steps the value is");
}

#[test]
fn doubtful_set_ups_get_a_warning() {
    let check = |model: &str, edits: &[(&str, &str)], words: &str| {
        let study = edited(&text_of(&format!("crates/studies/tests/fixed-levels/{model}.yaml")), edits);
        Scratch::new().write("study.yaml", study).studies("check study.yaml").exits(0).says("warning").says(words);
    };
    check("bgk", &[("max: 10", "max: 4")], "defect of 3.");
    check("bgk", &[("points: 48", "points: 10")], "too coarse");
    check("nonlinear", &[("0.2*u^2", "u^2")], "subcharacteristic");
    check("custom", &[("b: 0.2", "b: 0.6")], "subcharacteristic");
    check("custom", &[("    v: b*u^2\n", "")], "leaves out v");
    check("linear", &[("exp(sin(2*pi*x))", "x")], "not periodic");
}
