//! The `auto` start-up stays under 1% of the error that is measured.

use crate::support::*;

#[test]
#[ignore = "slow; CI runs it"]
fn high_orders_hold_after_an_initial_layer() {
    let study = "\
problem: {model: nonlinear, domain: [0, 1], equilibrium: 0.2*u^2, initial: {u: 0.5*exp(sin(2*pi*x)), v: 0}}
time: {start: 0.02, end: 0.2}
epsilon: [1e-5, 1e-4, 1e-3]
refinement: {cells: 40, steps: 100, levels: 4}
figures: [uniform]
cases: [{scheme: bdf4, expect: {order: 4}}, {scheme: bhr553, expect: {order: 3}}]
";
    let scratch = Scratch::new();
    let careful = scratch.errors(&format!("{study}startup: {{scheme: ars443, substeps: 3000}}\n"));
    assert_close(&scratch.errors(study), &careful, 0.01, 0.0);
    assert_close(&scratch.orders(), &[4.0, 3.06], 0.0, 0.02);
}

/// Q·k at ε is Q at ε/k, so the errors must not depend on k.
#[test]
fn the_layer_may_be_far_thinner_or_wider_than_epsilon() {
    let errors = |k: f64| {
        Scratch::new().errors(&format!(
            "problem: {{model: custom, modes: 0, variables: [u, v], source: {{u: v - u^2}}, \
             relaxation: {{v: {k:e}*(sin(u) - v)}}, initial: {{u: 1, v: 3}}}}\n\
             time: {{start: 0.1, end: 1}}\nepsilon: [{:e}, {:e}]\nrefinement: {{steps: 40, levels: 4}}\n\
             figures: [uniform]\ncases: [{{scheme: bdf4, expect: {{order: 4}}}}]\n",
            1e-3 * k,
            1e-5 * k
        ))
    };
    let plain = errors(1.0);
    for k in [1e6, 1e-4] {
        assert_close(&errors(k), &plain, 0.02, 0.0);
    }
}

#[test]
fn a_late_start_takes_under_a_third_of_the_work_that_ars443_needs() {
    let study = "problem:
  model: custom
  modes: 0
  variables: [u, v]
  equations:
    - dt(u) = 0.63 - 0.33*u + 0.39*v + 0.37*v^2/3 - 0.48*u*(u^2 + v^2)
    - dt(v) + (1 + u^2/2)*(v + 0.78*u + 0.57*u^2)/epsilon = -0.59*u - 0.62*v - 0.43*u*v
  initial: {u: 0.84, v: -0.78*0.84 - 0.57*0.84^2}
time: {start: 0.5, end: 1.5}
epsilon: [1e-7, 1e-6, 1e-5, 1e-2]
refinement: {steps: 10, levels: 4}
audit: false
budget: 1000
cases: [{scheme: kencarp5}]
";
    let startups = ["auto", "{scheme: uark4, substeps: 300}", "{scheme: ars443, substeps: auto}"];
    let [(errors, work), (same_errors, _), (_, more_work)] = startups.map(|startup| {
        let scratch = Scratch::new();
        let errors = scratch.errors(&format!("{study}startup: {startup}\n"));
        (errors, column(&scratch.table("out/errors.csv"), "startup_explicit_evaluations").iter().sum::<f64>())
    });
    assert_close(&errors, &same_errors, 0.01, 0.0);
    assert!(3.0 * work < more_work, "{work} against {more_work}");
}

fn late_start() -> String {
    text_of("benches/studies/late-start.yaml") + "figures: []\n"
}

#[test]
fn the_levels_at_one_epsilon_share_their_way_to_a_late_start() {
    let scratch = Scratch::new();
    scratch.run(&edited(&late_start(), &[("kencarp5", "ars222")])).exits(0);
    let work = column(&scratch.table("out/errors.csv"), "startup_explicit_evaluations");
    // A later level only takes the few steps that tell what is left of the start-up's error.
    assert!(work.chunks(3).all(|levels| levels[0] > 10.0 * (levels[1] + levels[2])), "{work:?}");
}

/// A run may be made alone or in a lane, and may find its arrival at the start or compute it.
#[test]
fn no_result_depends_on_the_threads_or_on_what_was_stored() {
    let study = edited(&late_start(), &[("cases: [", "cases: [{scheme: bdf3}, ")]);
    let tables =
        |scratch: &Scratch| ["errors", "audit", "orders"].map(|table| scratch.read(&format!("out/{table}.csv")));
    let [together, spread, resumed] = [(); 3].map(|()| Scratch::new());
    together.write("study.yaml", &study).studies("run study.yaml --out out --fresh --threads 1").exits(0);
    spread.write("study.yaml", &study).studies("run study.yaml --out out --threads 7").exits(0);
    resumed.run(&edited(&study, &[("{from: 1e-8, to: 1, per_decade: 1}", "[1e-3, 1]"), ("levels: 4", "levels: 3")]));
    resumed.run(&study).exits(0).says("in the store").never_says(" 0 in the store");
    assert!(tables(&together) == tables(&spread) && tables(&together) == tables(&resumed));
}

/// The budget ends while the start-ups are tightened. Two runs that arrived differently would differ by the error of the worse.
#[test]
fn the_two_runs_of_a_row_keep_one_way_to_the_start() {
    let study = "problem:
  model: custom
  modes: 0
  variables: [p, q, r]
  equations:
    - dt(p) = -p*q/7200
    - dt(q) + mu*(q^3 - p/1e5 - r*1e3) = 0
    - dt(r) + 3*mu*(r - q/3e3) = cos(t/1800)/3.6e6
  initial: {p: 1e5, q: 2, r: 1e-3}
time: {start: 900, end: 3600}
stiffness: {mu: {from: 1, to: 1e4}}
refinement: {steps: 16, levels: 4}
audit: false
figures: []
cases: [{scheme: ars443}]
";
    let errors = |budget: u32| Scratch::new().errors(&format!("{study}budget: {budget}\n"));
    let careful = errors(10_000);
    [0, 10, 30].into_iter().for_each(|budget| assert_close(&errors(budget), &careful, 0.01, 0.0));
}
