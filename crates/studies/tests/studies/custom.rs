//! Equations as formulas, and problems in Rust.

use crate::support::*;
use approx::assert_abs_diff_eq;
use imex_studies::{Convergence, Failure, Problem, Verdict};

#[test]
fn the_linear_system_as_formulas_has_the_built_in_errors() {
    let scratch = Scratch::new();
    let built_in = edited(
        LINEAR,
        &[
            ("start: 1, end: 2", "end: 0.5"),
            ("modes: 12", "modes: 20"),
            ("error: exact", "error: self"),
            ("levels: 3", "levels: 4"),
        ],
    );
    let problem =
        "model: custom, variables: [u, v], flux: {u: v, v: u}, relaxation: {v: b*u - v}, parameters: {b: 0.6}";
    let custom =
        edited(&built_in, &[("b: 0.6, ", ""), ("model: linear", problem), ("x))}", "x)), v: b*exp(sin(2*pi*x))}")]);
    assert_close(&scratch.errors(&custom), &scratch.errors(&built_in), 1e-4, 0.0);
}

const ODE: &str = "\
problem: {model: custom, modes: 0, variables: [y], source: {y: -sin(t)}, relaxation: {y: cos(t) - y}, initial: {y: 1}}
time: {end: 1}
epsilon: [1, 1e-6]
refinement: {steps: 20, levels: 4}
cases: [{scheme: bdf2, expect: {order: 2}}]
";

#[test]
fn a_solve_that_does_not_converge_fails_its_run() {
    let scratch = Scratch::new();
    scratch.run(ODE).exits(0);
    scratch.run(&edited(ODE, &[("cos(t) - y", "(0.5 - t) - y^2")])).exits(1).says("Newton's method did not converge");
    assert!(scratch.table("out/errors.csv").iter().any(|row| row["status"] == "failed" && row["error"].is_empty()));
}

#[test]
fn true_growth_is_no_instability_and_false_growth_is() {
    Scratch::new().run(&edited(ODE, &[("-sin(t)", "12*y"), ("cos(t) - y", "0"), ("steps: 20", "steps: 400")])).exits(0);
    Scratch::new().run(&edited(ODE, &[("-sin(t)", "-45*y"), ("cos(t) - y", "0")])).exits(1).says("unstable");
}

#[test]
fn weno_converges_to_exact_formulas_and_to_itself_at_fifth_order() {
    let study = "\
problem: {model: custom, domain: [0, 1], variables: [u], flux: {u: -2*u}, exact: {u: 1e-5*sin(2*pi*(x + 2*t))}}
time: {end: 0.25}
epsilon: 1
refinement: {cells: 20, cfl: 1/2, levels: 4}
expect: {order: 5}
cases: [{scheme: ark548l2sa, name: exact}, {scheme: ark548l2sa, error: self}]
";
    let scratch = Scratch::new();
    scratch.run(study).exits(0);
    assert_eq!(scratch.table("out/errors.csv")[0]["steps"], "20");
}

/// y′ = −sin t + (cos t − y)/ε, with no `implicit`.
struct ProtheroRobinson(f64);

impl Problem for ProtheroRobinson {
    fn explicit(&mut self, t: f64, _y: &[f64], out: &mut [f64]) {
        out[0] = -t.sin();
    }

    fn solve(&mut self, t: f64, h: f64, known: &[f64], z: &mut [f64]) -> Result<(), Failure> {
        z[0] = (self.0 * known[0] + h * t.cos()) / (self.0 + h);
        Ok(())
    }
}

#[test]
fn a_problem_in_rust_is_judged_like_any_other() {
    let study = |name: &str| Convergence::new(imex_studies::scheme(name).unwrap(), 1.0, 20).epsilons([1.0, 1e-2]);
    let run = |study: Convergence| study.run(|epsilon| (ProtheroRobinson(epsilon), vec![1.0]));
    let orders = run(study("bdf2")).unwrap();
    assert_eq!(
        (orders.verdict(2.0, 0.1), orders.verdict(3.0, 0.1), orders.verdict(f64::NAN, 0.1)),
        (Verdict::Pass, Verdict::Fail, Verdict::Inconclusive)
    );
    assert!(std::panic::catch_unwind(|| orders.assert_uniform_order(3.0, 0.1)).is_err());
    assert_abs_diff_eq!(orders.worst_order().unwrap().0, 2.0, epsilon = 0.1);
    let scratch = Scratch::new();
    orders.write(scratch.path("out")).unwrap();
    assert_eq!(column(&scratch.table("out/orders.csv"), "uniform_order"), [orders.uniform_order().unwrap()]);

    let needs_implicit = run(study("cnab2")).unwrap();
    assert_eq!((needs_implicit.uniform_order(), needs_implicit.verdict(2.0, 0.1)), (None, Verdict::Fail));
    assert_eq!(run(study("bdf2").levels(2)).unwrap().verdict(2.0, 0.1), Verdict::Inconclusive);
    assert!(run(study("bdf2").epsilons([-1.0])).is_err());
}
