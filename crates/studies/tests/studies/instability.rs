//! One rule tells instability from true growth, for every model.

use crate::support::*;

const LINEAR_PROBLEM: &str = "{model: linear, domain: [0, 1], modes: 40, b: 0.6, initial: {u: exp(sin(2*pi*x))}}";
const AS_FORMULAS: &str = "{model: custom, domain: [0, 1], modes: 40, variables: [u, v], flux: {u: v, v: u}, \
                           relaxation: {v: 0.6*u - v}, initial: {u: exp(sin(2*pi*x)), v: 0.6*u}}";

#[test]
fn amplified_round_off_is_unstable_in_a_custom_model_as_in_the_built_in_one() {
    let statuses = |problem: &str| {
        let scratch = Scratch::new();
        let rest = "time: {end: 1}\nepsilon: [1, 1e-7]\nrefinement: {steps: 500, levels: 4}\nerror: self\n\
                    figures: [uniform]\ncases: [{scheme: bdf2, expect: {at_least: 2}}]\n";
        scratch.run(&format!("problem: {problem}\n{rest}")).exits(1).says("unstable");
        scratch.statuses()
    };
    assert_eq!(statuses(AS_FORMULAS), statuses(LINEAR_PROBLEM));
}

const GROWING: &str = "\
problem: {model: custom, modes: 0, variables: [y, z], source: {y: 35*z}, relaxation: {z: y - z}, initial: {y: 1, z: 1}}
time: {end: 1}
epsilon: [1e-3, 1e-8]
refinement: {steps: 2000, levels: 4}
figures: [uniform]
cases: [{scheme: bdf2, expect: {order: 2}}]
";

#[test]
fn a_solution_may_grow_by_fifteen_decades() {
    let scratch = Scratch::new();
    scratch.run(GROWING).exits(0);
    assert_close(&scratch.solution(GROWING, 1e-12, &["y"]), &[35f64.exp()], 0.01, 0.0);
}

#[test]
fn the_built_in_model_may_grow_too() {
    // With |f′| > 1 the equations themselves amplify every wave.
    let study = "\
problem: {model: nonlinear, domain: [0, 1], equilibrium: 3*u, initial: {u: sin(2*pi*x)}}
time: {end: 3}
epsilon: 0.25
refinement: {cells: 16, steps: 400, levels: 4}
figures: [uniform]
cases: [{scheme: ars222, expect: {order: 2}}]
";
    Scratch::new().run(study).exits(0);
}

#[test]
fn round_off_in_a_field_that_should_be_zero_is_no_instability() {
    let study = "\
problem:
  model: custom
  domain: [0, 1]
  modes: 8
  variables: [u, w]
  flux: {u: u + w, w: u - sin(2*pi*(x - t)) - 2}
  relaxation: {w: -w}
  exact: {u: 2 + sin(2*pi*(x - t)), w: 0}
time: {end: 0.5}
epsilon: [1, 1e-2]
refinement: {steps: 100, levels: 9}
figures: [uniform]
cases: [{scheme: ark436l2sa}, {scheme: ark548l2sa}]
";
    let scratch = Scratch::new();
    scratch.run(study).exits(0);
    assert!(scratch.statuses().contains(&"roundoff".into()));
}
