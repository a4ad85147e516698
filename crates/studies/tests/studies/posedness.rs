//! Equations whose waves are not what the study takes them for, and data that only looks rough.

use crate::support::*;

fn study(space: &str, equations: &str, initial: &str) -> String {
    let cells = if space.contains("modes") { "" } else { "cells: 8, " };
    format!(
        "problem: {{model: custom, {space}, variables: [u, v], equations: [{equations}], initial: {{{initial}}}}}
time: {{end: 0.05}}
epsilon: [1, 1e-2, 1e-4, 1e-6]
refinement: {{{cells}steps: 32, levels: 4}}
figures: []
cases: [{{scheme: bdf2, expect: {{order: 2}}}}]
"
    )
}

const WAVE: &str = "u: sin(2*pi*x), v: 0";
const LINE: &str = "domain: [0, 1], modes: 2";

#[test]
fn ill_posed_equations_do_not_pass() {
    for (space, equations, initial, words) in [
        (
            "domain: [0, 1], degree: 2",
            "dt(u) = -dx(v), dt(v) + v/epsilon = dx(u)",
            WAVE,
            "the wave speed 0 ± 1i is not real",
        ),
        (LINE, "dt(u) + dx(v) = -dx(u), dt(v) + v/epsilon - 4*dx(u) = -dx(v)", WAVE, "1 ± 2i"),
        (LINE, "dt(u) = -1e9*dx(v), dt(v) + v/epsilon = 1e-9*dx(u)", WAVE, "0 ± 1i"),
        (LINE, "dt(u) + dx(dx(u))/100 = -dx(v), dt(v) + v/epsilon = -dx(u)", WAVE, "backwards in time"),
        (LINE, "dt(u) = -dx(v), dt(v) + v/epsilon = -dx(u^2/2)", "u: 0.5 + sin(2*pi*x), v: 0", "at x = 0.5"),
        (
            "domain: [[0, 1], [0, 1]], modes: 2",
            "dt(u) = -dx(u) - dy(v), dt(v) + v/epsilon = dy(u)",
            WAVE,
            "is not real",
        ),
        // These lose their real speeds only as u falls below 0.
        (LINE, "dt(u) = -dx(v) - 30, dt(v) + v/epsilon = -dx(u^2/2)", "u: 1 + sin(2*pi*x)/10, v: 0", "and t = 0.05"),
    ] {
        let scratch = Scratch::new();
        scratch.run(&study(space, equations, initial)).exits(1).says("ill-posed").says(words);
        scratch.studies("plot out").says("inconclusive");
    }
}

#[test]
fn growth_with_a_bound_is_not_ill_posed() {
    for equations in [
        "dt(u) - dx(dx(u))/10 = -dx(v), dt(v) - dx(dx(v))/10 + v/epsilon = dx(u)",
        "dt(u) + dx(dx(u))/10 + dx(dx(dx(dx(u))))/100 = -dx(v), dt(v) + v/epsilon = -dx(u)",
        "dt(u) = -dx(u - v) + 5*u, dt(v) + v/epsilon = -dx(u - v)",
        "dt(u) + dx((2 + sin(2*pi*x))*dx(dx(u)))/100 = 0, dt(v) + (v - u)/epsilon = 0",
        "dt(u) - dx(dx(v)) = 0, dt(v) + dx(dx(u)) + v/epsilon = 0",
        "dt(u) + dx(v) = 0, dt(v) + 2*dx(u) + v/epsilon = dx(u)",
    ] {
        let scratch = Scratch::new();
        scratch
            .write("study.yaml", study(LINE, equations, WAVE))
            .studies("check study.yaml")
            .exits(0)
            .never_says("ill-posed");
    }
}

const INFLOW: &str = "\
problem:
  model: custom
  domain: [0, 1]
  degree: 2
  variables: [u]
  equations: [dt(u) + u/epsilon*0.001 = -dx(u^2/2)]
  initial: {u: 0}
  boundary: {left: {u: sin(10*t)^4}, right: outflow}
time: {end: 0.1}
epsilon: [1]
refinement: {cells: 8, steps: 64, levels: 4}
figures: []
cases: [{scheme: bdf2, expect: {order: 2}}]
";

#[test]
fn the_wave_speed_covers_the_inflow() {
    let scratch = Scratch::new();
    scratch.run(INFLOW).exits(0).never_says("`speed");
    scratch.run(&edited(INFLOW, &[("u: sin(10*t)^4", "u: 2*sin(10*t)^4 - u")])).never_says("`speed");
    // The inflow reaches sin(1)⁴ = 0.501.
    scratch.run(&edited(INFLOW, &[("degree: 2", "degree: 2\n  speed: 0.1")])).says("give `speed: 0.526`");
}

#[test]
fn terms_that_cancel_on_the_data_are_not_unresolved() {
    let study = "\
problem:
  model: custom
  domain: [[0, 2*pi], [-8, 8]]
  modes: [1, 24]
  variables: [f]
  equations: [dt(f) - dy(y*f + dy(f))/epsilon = -y*dx(f)]
  initial: {f: (1 + 0.2*sin(x))*exp(-y^2/2)/sqrt(2*pi)}
time: {end: 0.2}
cases: [{scheme: ars222}]
";
    let check =
        |edits: &[(&str, &str)]| Scratch::new().write("study.yaml", edited(study, edits)).studies("check study.yaml");
    check(&[]).exits(0).never_says("warning");
    check(&[("sqrt(2*pi)", "1e-20")]).exits(0).never_says("warning");
    check(&[("[1, 24]", "[1, 6]")]).says("is not resolved");
    check(&[("[1, 24]", "[1, 6]"), ("sqrt(2*pi)", "1e20")]).says("is not resolved");
}
