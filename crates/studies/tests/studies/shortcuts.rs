//! What holds on the initial data need not hold later.

use crate::support::*;

/// The exchange of a and b conserves their sum until T has risen, and b burns.
const BURNING: &str = "\
problem:
  model: custom
  modes: 0
  variables: [a, b, T]
  source: {a: sin(3*t), T: 19}
  relaxation: {a: b - a, b: a - b - b*exp(-60/T)}
  initial: {a: 1, b: 1, T: 1}
time: {end: 1}
epsilon: 1e-3
refinement: {steps: 6400, levels: 4}
cases: [{scheme: bdf2}]
";

#[test]
fn a_term_that_wakes_up_late_is_kept() {
    // From SciPy's Radau.
    assert_close(&Scratch::new().solution(BURNING, 1e-3, &["a"]), &[0.012156], 1e-4, 0.0);
}

const BISTABLE: &str = "\
problem: {model: custom, modes: 0, variables: [u, v], source: {u: v - u}, relaxation: {v: v - v^3}, initial: {u: 2, v: 0.3}}
time: {end: 1}
epsilon: [1e-8, 1e-5]
refinement: {steps: 400, levels: 4}
figures: [uniform]
cases: [{scheme: bdf1}]
";

#[test]
fn the_solution_relaxes_to_the_equilibrium_of_its_basin() {
    for scheme in ["bdf1", "ssp2332", "ars443", "bdf3"] {
        for (data, v) in [("v: 0.3}", 1.0), ("v: -0.01}", -1.0)] {
            let study = edited(BISTABLE, &[("bdf1", scheme), ("v: 0.3}", data)]);
            // With v constant, u = v + (2 − v)·exp(−t).
            let u = v + (2.0 - v) * (-1f64).exp();
            assert_close(&Scratch::new().solution(&study, 1e-8, &["u", "v"]), &[u, v], 0.0, 5e-3);
        }
    }
}

#[test]
fn a_relaxation_with_no_stable_equilibrium_fails_its_run() {
    Scratch::new().run(&edited(BISTABLE, &[("v - v^3", "v - 1")])).exits(1).says("stable equilibrium");
}

#[test]
fn waves_that_outrun_the_speed_of_the_data_are_noticed() {
    let study = "\
problem: {model: custom, domain: [0, 1], variables: [u], flux: {u: u^2/2}, source: {u: 10}, initial: {u: 1 + sin(2*pi*x)/10}}
time: {end: 0.2}
epsilon: 1
refinement: {cells: 32, steps: 200, levels: 4}
figures: [uniform]
cases: [{scheme: ars222, expect: {order: 2}}]
";
    let scratch = Scratch::new();
    scratch.run(study).exits(1).says("the waves reach the speed 3.1").says("give `speed");
    scratch.run(&edited(study, &[("source:", "speed: 2, source:")])).says("warning: the waves reach");
    scratch.run(&edited(study, &[("source:", "speed: 3.2, source:")])).exits(0).never_says("warning");
}

#[test]
fn an_exact_solution_must_start_from_the_data_at_every_epsilon() {
    let exact = "exact: {u: 2 + (epsilon < 1e-6), v: 0.3}, initial:";
    Scratch::new().run(&edited(BISTABLE, &[("initial:", exact)])).exits(2).says("off `initial`");
    Scratch::new().run(&edited(BISTABLE, &[("initial:", &exact.replace('<', ">"))])).exits(2).says("off `initial`");
}

/// At a critical point of the data, the error depends on the regulariser.
#[test]
fn the_weno_regulariser_of_a_custom_model_is_the_documented_one() {
    let study = "\
problem: {model: custom, domain: [-1, 1], variables: [u], flux: {u: u}, exact: {u: sin(pi*(x-t) - sin(pi*(x-t))/pi)}}
time: {end: 1e-4}
epsilon: 1
norm: linf
refinement: {cells: 320, cfl: 0.1, levels: 2}
figures: [uniform]
cases: [{scheme: ark548l2sa}]
";
    assert_close(&Scratch::new().errors(study), &[3.19e-11, 3.29e-13], 0.01, 0.0);
}
