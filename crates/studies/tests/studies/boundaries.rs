//! Discontinuous Galerkin, and lines with two ends.

use crate::support::*;

fn study(problem: &str, refinement: &str, rest: &str) -> String {
    format!(
        "problem: {{model: custom, domain: [0, 1], {problem}}}\ntime: {{end: 0.5}}\nepsilon: 1\nrefinement: {{{refinement}}}\n\
         cases: [{{scheme: ark436l2sa}}]\n{rest}\n"
    )
}

const TO_EXACT: &str = "measure: {quantity: distance, to: exact, against: cells}";

fn slope(study: &str) -> f64 {
    let scratch = Scratch::new();
    scratch.run(study).exits(0);
    number(&scratch.table("out/slopes.csv")[0], "slope")
}

#[test]
fn a_periodic_linear_system_has_the_order_degree_plus_one_against_its_free_solution() {
    for degree in 1..=5 {
        let problem = format!(
            "degree: {degree}, variables: [u, v], flux: {{u: v, v: u}}, relaxation: {{v: u/2 - v}}, initial: {{u: sin(2*pi*x), v: 0}}"
        );
        assert_close(
            &[slope(&study(&problem, "cells: 8, cfl: 1/40, levels: 3", TO_EXACT))],
            &[-1.0 - f64::from(degree)],
            0.0,
            0.1,
        );
    }
}

#[test]
fn the_error_of_a_cell_is_that_of_its_polynomial() {
    // Nothing moves, so the error is that of interpolating x² at two Gauss points: (x − ½)² − 1/12.
    let problem = "degree: 1, variables: [u], speed: 1e-100, boundary: outflow, exact: {u: x^2}";
    let scratch = Scratch::new();
    scratch.run(&study(problem, "cells: 1, steps: [1]", TO_EXACT)).exits(0);
    let row = &scratch.table("out/measurements-by-field.csv")[0];
    assert_close(&[number(row, "l2"), number(row, "linf")], &[180f64.sqrt().recip(), 1.0 / 6.0], 1e-12, 0.0);
    assert_close(&[number(row, "l1")], &[3f64.sqrt() / 27.0], 1e-2, 0.0);
}

#[test]
fn an_inflow_enters_and_a_wave_leaves_at_either_end() {
    for (flux, boundary, exact) in [
        ("u", "{left: {u: sin(-t)}, right: outflow}", "sin(x - t)"),
        ("-u", "{left: outflow, right: {u: sin(x + t)}}", "sin(x + t)"),
        ("u^2/2", "{left: {u: 1/(1 + t)}, right: outflow}", "(1 + x)/(1 + t)"),
    ] {
        let problem =
            format!("degree: 5, variables: [u], flux: {{u: {flux}}}, boundary: {boundary}, exact: {{u: {exact}}}");
        let measure = format!("{TO_EXACT}\nexpect: {{max: 1e-8}}");
        Scratch::new().run(&study(&problem, "cells: 4, steps: [1000]", &measure)).exits(0).never_says("warning");
    }
}

#[test]
fn a_state_outside_may_mirror_that_inside_or_take_a_variable_from_there() {
    let wave =
        "degree: 3, variables: [u, v], flux: {u: v, v: u}, exact: {u: cos(pi*x)*cos(pi*t), v: sin(pi*x)*sin(pi*t)}";
    for end in ["{v: -v}", "{v: 0}"] {
        let problem = format!("{wave}, boundary: {{left: {end}, right: {end}}}");
        assert_close(&[slope(&study(&problem, "cells: 8, cfl: 1/20, levels: 3", TO_EXACT))], &[-4.0], 0.0, 0.15);
    }
}

#[test]
fn weno_lets_a_pulse_out() {
    let problem = "variables: [u], flux: {u: 2*u}, boundary: outflow, initial: {u: 1 + exp(-(12*x - 6)^2)}";
    let left = column(&Scratch::new().profile(&study(problem, "cells: 100, cfl: 1/2, levels: 1", ""), 1.0), "u");
    assert_close(&left, &[1.0; 100], 0.0, 1e-5);
}

#[test]
fn a_coarse_galerkin_run_is_compared_with_a_fine_one_as_a_polynomial() {
    let scratch = Scratch::new();
    let problem = "degree: 2, variables: [u], flux: {u: u}, boundary: {left: {u: exp(-t)}, right: outflow}, exact: {u: exp(x - t)}";
    let errors =
        |error: &str| scratch.errors(&study(problem, "cells: 4, cfl: 1/100, levels: 3", &format!("error: {error}")));
    // The reference run has 1/512 of the error of the finest level.
    assert_close(&errors("reference"), &errors("exact"), 1.0 / 400.0, 0.0);
}

#[test]
fn doubtful_ends_and_rough_data_are_pointed_out() {
    let check = |problem: &str| {
        Scratch::new()
            .write("study.yaml", study(problem, "cells: 16, steps: 400, levels: 3", ""))
            .studies("check study.yaml")
    };
    let open = "degree: 3, variables: [u], flux: {u: u}, boundary: outflow, initial: {u: exp(3*x)}";
    check(open).exits(0).says("a wave enters at the left end,").never_says("not resolved");
    check(&edited(open, &[("exp(3*x)", "step(x - 0.4)")])).exits(0).says("not resolved by 16 cells");
    check(&edited(open, &[("outflow", "periodic")])).exits(0).says("not periodic");
}
