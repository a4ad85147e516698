//! Kinetic data from formulas, the Boltzmann operator, and relaxation times that vary.

use crate::support::*;

const BEAMS: &str = "maxwellian(0.6 + 0.2*sin(pi*x), 0.9, 0.6) + maxwellian(0.4, -1, 0.7)";
const FLOW: &str = "{density: 1 + 0.2*sin(pi*x), velocity: 0.3*cos(pi*x), temperature: 1 - 0.1*sin(pi*x)}";

/// One run of BDF2 for each ε, with this `problem` on the line [0, 2], and these further lines.
fn study(problem: &str, rest: &str) -> String {
    format!(
        "problem: {{model: bgk, domain: [0, 2], {problem}}}\ntime: {{end: 0.1}}\nepsilon: [0.1]\n\
         refinement: {{cells: 8, steps: 20, levels: 3}}\nfigures: [uniform]\ncases: [{{scheme: bdf2}}]\n{rest}\n"
    )
}

fn with_f(velocities: &str, f: &str) -> String {
    study(&format!("velocities: {{{velocities}}}, initial: {{f: '{f}'}}"), "")
}

fn boltzmann(velocities: &str, more: &str) -> String {
    study(&format!("collision: boltzmann, velocities: {{{velocities}}}, initial: {FLOW}{more}"), "")
}

fn checked(text: &str) -> Ran {
    Scratch::new().write("study.yaml", text).studies("check study.yaml")
}

fn solved(text: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch
        .write("study.yaml", text)
        .studies("solve study.yaml --epsilon 0.1 --npy f.npy")
        .exits(0)
        .never_says("warning");
    scratch
}

#[test]
fn a_formula_of_two_maxwellians_is_their_list() {
    let list = "[{density: 0.6 + 0.2*sin(pi*x), velocity: 0.9, temperature: 0.6}, {density: 0.4, velocity: -1, temperature: 0.7}]";
    for more in ["}", ", dimension: 3}, collision: es-bgk, frequency: density"] {
        let [formula, list] = [&format!("{{f: '{BEAMS}'}}"), list].map(|initial| {
            let table = solved(&study(&format!("velocities: {{max: 11, points: 44{more}, initial: {initial}"), ""))
                .table("solution.csv");
            ["density", "velocity", "temperature"].map(|name| column(&table, name)).concat()
        });
        assert_close(&formula, &list, 0.0, 1e-12);
    }
}

#[test]
fn the_array_of_the_boltzmann_operator_has_both_axes_of_velocity() {
    let text = edited(&boltzmann("max: 8.5, points: 26", ""), &[("velocity: 0.3*cos(pi*x)", "velocity: [0, 0.25]")]);
    let scratch = solved(&text);
    assert!(String::from_utf8_lossy(&std::fs::read(scratch.path("f.npy")).unwrap()[..128]).contains("(8, 26, 26"));
    assert_close(&column(&scratch.table("solution.csv"), "velocity_y"), &[0.25; 8], 0.0, 1e-5);
}

#[test]
fn any_data_has_its_free_flight_and_its_euler_limit() {
    let text = edited(
        &with_f("max: 11, points: 44", BEAMS),
        &[("cells: 8, steps: 20, levels: 3", "cells: 64, steps: 400, levels: 1"), ("bdf2", "ssp3433")],
    );
    for (epsilons, measure) in [
        ("[1e9]", "to: free-transport}\nexpect: {max: 1e-5}"),
        ("[2.5e-4, 5e-4, 1e-3]", "to: euler}\nexpect: {slope: 1, tolerance: 0.05}"),
    ] {
        let text = format!("{}measure: {{quantity: distance, {measure}\n", edited(&text, &[("[0.1]", epsilons)]));
        Scratch::new().run(&text).exits(0).says("pass");
    }
}

#[test]
fn bdf3_keeps_its_order_when_the_cells_of_an_ordinary_gas_are_refined() {
    let problem = format!(
        "velocities: {{max: 9, points: 32, dimension: 3}}, frequency: density*sqrt(temperature), initial: {FLOW}"
    );
    let edits = [
        ("cells: 8, steps: 20, levels: 3", "cells: 16, cfl: 0.3, levels: 5"),
        ("[0.1]", "[1e-6, 1e-2, 0.1, 1]"),
        ("bdf2", "bdf3"),
    ];
    let text = edited(&study(&problem, "consistency: 1\nexpect: {at_least: 2.85}"), &edits);
    Scratch::new().run(&text).exits(0).never_says("warning");
}

/// The averages of a Maxwellian over eight cells are a little off the discrete equilibrium, which leaves a term of order 1.
#[test]
fn a_term_that_only_finer_cells_could_explain_is_no_failure() {
    let text = study(&format!("velocities: {{max: 9, points: 400}}, initial: {FLOW}"), "expect: {order: 2}");
    let scratch = Scratch::new();
    scratch.run(&edited(&text, &[("[0.1]", "[1e-6, 1e-4, 1e-2, 1]"), ("levels: 3", "levels: 4")])).exits(0);
    // This memory holds the study's own runs, and none with twice the cells.
    let limited =
        Ran::of(scratch.command(&["run", "study.yaml", "--fresh", "--out", "out"]).env("IMEX_MEMORY_GB", "0.0005"));
    limited.exits(1).says("inconclusive").says("finer cells are too costly");
}

#[test]
fn an_instability_can_be_expected() {
    let text = edited(
        &boltzmann("max: 7.5, points: 20", ""),
        &[("[0.1]", "[1e-6]"), ("levels: 3", "levels: 2"), ("cells: 8", "cells: 4")],
    );
    let expecting = format!("{text}expect: {{unstable: true}}\n");
    Scratch::new().run(&edited(&expecting, &[("bdf2", "ars343")])).exits(0).says("as expected");
    Scratch::new().run(&expecting).exits(1).says("no run is unstable");
    checked(&edited(&expecting, &[("true", "true, order: 2")])).exits(2).says("give `unstable` alone");
}

#[test]
fn a_scheme_that_the_penalty_leaves_undamped_gets_a_warning() {
    for (scheme, penalty, warns) in [("ars222", 1, true), ("ars222", 2, false), ("bdf3", 4, true), ("bdf2", 1, false)] {
        let text = edited(
            &boltzmann("max: 8, points: 24", &format!(", penalty: {penalty}")),
            &[("[0.1]", "[1e-8]"), ("bdf2", scheme)],
        );
        assert_eq!(checked(&text).exits(0).said.contains("does not damp"), warns, "{scheme}, {penalty}");
    }
}

#[test]
fn what_the_grid_cannot_hold_gets_a_warning() {
    let far_apart = "initial: {f: 'maxwellian(1, 2, 0.5) + maxwellian(1, -2, 0.5)'}";
    for (text, warning) in [
        (boltzmann("max: 5, points: 32", ""), "the velocity box is too small"),
        (boltzmann("max: 12, points: 20", ""), "the velocity grid is too coarse for the Boltzmann"),
        (
            study(&format!("collision: boltzmann, angles: 6, velocities: {{max: 13, points: 56}}, {far_apart}"), ""),
            "too few angles",
        ),
        (with_f("max: 10, points: 48", "1/(1 + v^4)"), "too narrow or too coarse for f"),
        (with_f("max: 10, points: 48", "(1 + v^3/20)*maxwellian(1, 0, 2)"), "f is negative"),
        (with_f("max: 10, points: 48", "maxwellian(1 + x, 0, 1)"), "is not periodic"),
        // Each beam fits, but not the hot gas that they make.
        (with_f("max: 7, points: 60", "maxwellian(1, 2, 0.2) + maxwellian(1, -2, 0.2)"), "its Maxwellian misses"),
    ] {
        checked(&text).exits(0).says(warning);
    }
    checked(&boltzmann("max: 8, points: 24", "")).exits(0).never_says("warning");
}

#[test]
fn bad_kinetic_input_is_refused_with_its_cure() {
    let (line, space) = ("max: 9, points: 32", "max: 9, points: 32, dimension: 3");
    for (text, cure) in [
        (with_f(line, "maxwellian(1, 0, 0, 1)"), "takes 3 arguments, not 4"),
        (with_f(line, "maxwelian(1, 0, 1)"), "did you mean `maxwellian`"),
        (with_f(line, "maxwellian(1, 0, sin(pi*x))"), "not finite at x = 1.0"),
        (with_f(line, "maxwellian(cos(pi*x), 0, 1)"), "no positive density"),
        (with_f(line, "exp(-vx^2 - vy^2)"), "unknown name `vy`"),
        (with_f(space, "exp(-vx^2)"), "does not depend on vy"),
        (with_f(space, "maxwellian(1, 0, 0.5, 1)"), "mean flow along vy"),
        (with_f(space, "exp(-vx^2 - vy^2 - vz^2 - vx*vz)"), "mean flow along vz"),
        (with_f("max: 9, points: 100, dimension: 3", "1/cosh(vx^2 + vy^2 + vz^2)"), "at most 64 `points`"),
        (with_f(line, BEAMS).replace('\'', ""), "quote"),
        (with_f(line, BEAMS) + "consistency: 1\n", "set it to 0"),
        (study(&format!("velocities: {{{line}}}, initial: {{f: exp(-v^2), density: 1}}"), ""), "give it alone"),
        (
            study(&format!("velocities: {{{line}}}, penalty: 2, initial: {FLOW}"), ""),
            "goes with `collision: boltzmann`",
        ),
        (boltzmann(space, ""), "two velocity dimensions"),
        (boltzmann(line, ", frequency: density"), "with `penalty`"),
        (boltzmann(line, ", conservative: false"), "always conservative"),
        (boltzmann(line, ", angles: 7"), "an even number"),
        (edited(&boltzmann(line, ""), &[("[0.1]", "[0, 0.1]")]), "small positive ε"),
        (edited(&boltzmann(line, ""), &[("[0, 2]", "[[0, 2], [0, 2], [0, 2]]")]), "a line or a plane"),
    ] {
        checked(&text).exits(2).says("study.yaml, line").says(cure);
    }
}

#[test]
fn a_corrected_equilibrium_keeps_order_three_on_a_narrow_grid() {
    for (collision, dimension) in [("bgk", 1), ("es-bgk", 3), ("shakhov", 3), ("shakhov", 1)] {
        let study = format!(
            "problem:
  model: bgk
  collision: {collision}
  domain: [0, 2]
  velocities: {{max: 6, points: 24, dimension: {dimension}}}
  conservative: true
  initial: {{density: 1 + 0.2*sin(pi*x), velocity: 1, temperature: 1/(1 + 0.2*sin(pi*x))}}
time: {{end: 0.1}}
consistency: 1
figures: []
cases: [{{scheme: bdf3, expect: {{order: 3}}}}]
"
        );
        Scratch::new().run(&study).exits(0).never_says("caution");
    }
}
