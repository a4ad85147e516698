//! The premises of a verdict are checked: with probes where a solver is at hand, and from the table where none is.

use crate::support::*;
use approx::assert_abs_diff_eq;
use imex_studies::{Convergence, Failure, Problem, Verdict};
use std::collections::HashMap;

/// The rows of `orders.csv` in `out`, by case.
struct Cases(HashMap<String, Record>);

impl Cases {
    fn of(scratch: &Scratch) -> Self {
        Self(scratch.table("out/orders.csv").into_iter().map(|row| (row["case"].clone(), row)).collect())
    }

    fn of_study(study: &str, code: i32) -> Self {
        let scratch = Scratch::new();
        scratch.run(study).exits(code);
        Self::of(&scratch)
    }

    /// An empty `caution` asks that there be none.
    #[track_caller]
    fn has(&self, case: &str, verdict: &str, caution: &str) -> &Self {
        let row = &self.0[case];
        let is_cautioned_so = row["cautions"].contains(caution) && row["cautions"].is_empty() == caution.is_empty();
        assert!(row["verdict"] == verdict && is_cautioned_so, "{row:?}");
        self
    }

    #[track_caller]
    fn orders(&self, column: &str, orders: &[(&str, f64)]) -> &Self {
        orders
            .iter()
            .for_each(|&(case, order)| assert_abs_diff_eq!(number(&self.0[case], column), order, epsilon = 0.15));
        self
    }

    #[track_caller]
    fn notes(&self, case: &str, words: &str) -> &Self {
        assert!(self.0[case]["note"].contains(words), "{:?}", self.0[case]);
        self
    }
}

fn doubtful(name: &str) -> String {
    text_of(&format!("crates/studies/tests/doubtful/{name}.yaml"))
}

/// ARS(4,4,3) on the two ends of the range, where it has order 3.
fn on_the_ends() -> String {
    edited(LINEAR, &[("bdf2", "ars443"), ("[1, 1e-3, 1e-7]", "[1, 1e-10]"), ("{order: 2}", "{order: 3}")])
}

#[test]
fn a_gap_in_epsilon_is_probed_and_a_short_range_gets_a_caution() {
    let cases = Cases::of_study(&doubtful("epsilon-grid"), 1);
    cases.has("ars443 ends", "fail", "").has("ars443 even decades", "fail", "").has("ars443 full", "fail", "");
    cases.has("ars443 short", "pass", "never reaches Δt").has("ssp3433 short", "pass", "never reaches");
    cases.orders("uniform_order", &[("ars443 ends", 2.0), ("ars443 even decades", 2.0)]);
    cases.orders("fitted_order", &[("ars443 ends", 3.0), ("ars443 even decades", 1.28)]);
    let ends = &cases.0["ars443 ends"];
    assert_eq!((number(ends, "epsilon_from"), number(ends, "epsilon_to")), (1e-10, 1.0));
}

#[test]
fn probes_stay_in_the_range_and_out_of_the_errors() {
    let (audited, plain) = (Scratch::new(), Scratch::new());
    let study = edited(&on_the_ends(), &[("[1, 1e-10]", "[0.1, 2e-9]")]);
    audited.run(&study).exits(1).says("2e-9 to 0.1");
    plain.run(&(study + "audit: false\n")).exits(0).says("the audit is off").says("no ε has a relaxation time near Δt");
    assert_eq!(audited.read("out/errors.csv"), plain.read("out/errors.csv"));
    let probes = audited.table("out/audit.csv");
    assert!(column(&probes, "epsilon").iter().all(|epsilon| (2e-9..=0.1).contains(epsilon)));
    let mut short_runs = probes.iter().filter(|probe| probe["probe"] == "short run");
    let power = short_runs.find_map(|probe| probe["showed"].strip_prefix("the error falls as Δt^")).unwrap();
    assert_close(&[power[..4].parse().unwrap()], &[2.0], 0.0, 0.05);
    assert!(!plain.path("out/audit.csv").exists());
    assert!(audited.read("out/orders.tex").contains(r"from $2\times10^{-9}$ to $0.1$"));
    assert!(audited.read("out/report.html").contains("2e-9 to 0.1"));
}

#[test]
fn probes_are_stored_and_the_same_on_any_number_of_threads() {
    let scratch = Scratch::new();
    scratch.run(&on_the_ends()).exits(1);
    let files = || ["audit.csv", "orders.csv", "orders-by-field.csv"].map(|name| scratch.read(&format!("out/{name}")));
    let first = files();
    scratch.studies("run study.yaml --out out --fresh --threads 1").exits(1);
    assert_eq!(first, files());
    scratch.studies("plot out").exits(0);
    assert_eq!(first, files());
    scratch.run(&edited(&on_the_ends(), &[("order: 3", "order: 2")])).exits(0).says("\n0 runs computed\n");
}

#[test]
fn a_hidden_term_is_found_with_the_step_at_which_it_takes_over() {
    let cases = Cases::of_study(&doubtful("too-coarse"), 1);
    for case in ["bdf3 3 levels", "bdf3 6 levels", "ars443 3 levels", "ars443 7 levels"] {
        cases.has(case, "fail", "").orders("uniform_order", &[(case, 2.0)]);
    }
    // The runs with more levels leave order 3 behind between these steps.
    for (case, steps) in [("bdf3 3 levels", 1e-3..1e-2), ("ars443 3 levels", 5e-5..2e-3)] {
        let takeover: f64 = cases.0[case]["note"].split("takes over at about Δt = ").nth(1).unwrap().parse().unwrap();
        assert!(steps.contains(&takeover), "{case}: {takeover}");
    }
    Cases::of_study(&edited(&doubtful("too-coarse"), &[("{order: 3}", "{order: 2}")]), 0);
}

#[test]
fn an_order_that_is_still_rising_is_followed_to_finer_steps() {
    let cases = Cases::of_study(&doubtful("still-rising"), 0);
    cases.orders("uniform_order", &[("ars222", 2.0)]).notes("ars222", "the slope 1.84, but the audit finds");
    Cases::of_study(&(doubtful("still-rising") + "audit: false\n"), 1).notes("ars222", "still rising");
}

#[test]
fn the_order_in_time_is_judged_where_the_error_in_x_hides_it() {
    let cases = Cases::of_study(&doubtful("space-error"), 1);
    cases
        .has("ars443", "fail", "")
        .has("bdf2", "fail", "")
        .has("ars222", "fail", "")
        .notes("ars222", "error in x hides");
    cases.orders("uniform_order", &[("ars443", 4.08), ("bdf2", 3.29), ("ars222", 3.07)]);
    cases.orders("order_in_time", &[("ars443", 2.0), ("bdf2", 2.0), ("ars222", 2.0)]);
}

#[test]
fn an_error_that_the_grid_puts_a_floor_under_is_not_the_scheme_s() {
    let study = "problem: {model: custom, domain: [0, 1], variables: [u], flux: {u: u}, parameters: {w: sin(2*pi*(x - t))},\n  \
                 relaxation: {u: w - u}, exact: {u: w}}\ntime: {end: 0.5}\nepsilon: {from: 1e-6, to: 1, per_decade: 1}\n\
                 refinement: {cells: 16, steps: 100, levels: 4}\ncases: [{scheme: bdf3, expect: {order: 3}}]\n";
    Cases::of_study(study, 0).has("bdf3", "pass", "come from the grid");
    // With a wrong exact solution no grid helps.
    Cases::of_study(&edited(study, &[("exact: {u: w}", "exact: {u: w*(1 + t)}")]), 1).notes("bdf3", "not converging");
}

#[test]
fn a_constant_that_grows_as_epsilon_falls_does_not_pass() {
    let study = edited(&doubtful("growing-constant"), &[("order: 2, every", "every")]);
    for epsilon in ["{from: 1e-8, to: 1, per_decade: 1}", "[1e-8, 1]"] {
        let cases = Cases::of_study(&edited(&study, &[("{from: 1e-8, to: 1, per_decade: 1}", epsilon)]), 1);
        cases.has("ssp2332", "fail", "").notes("ssp2332", "grows as ε → 0");
    }
    let alone = edited(&study, &[("{from: 1e-8, to: 1, per_decade: 1}", "1e-8")]);
    Cases::of_study(&alone, 1).has("ssp2332", "inconclusive", "never reaches").notes("ssp2332", "exceeds the solution");
}

#[test]
fn a_poor_reference_or_start_up_is_told_and_the_order_is_right() {
    let cases = Cases::of_study(&doubtful("poor-reference"), 0);
    for (case, order) in
        [("bdf1 h1", 1.0), ("bdf1 h2", 1.0), ("bdf2 h1", 2.0), ("bdf4 by ars443", 4.0), ("bdf3 by bdf2", 3.0)]
    {
        cases.has(case, "pass", "reference run").orders("uniform_order", &[(case, order)]);
    }
    cases.has("bdf1 default", "pass", "").has("bdf4 exact", "pass", "");
    let started = |substeps: &str| edited(LINEAR, &[("error: exact", &format!("startup: {substeps}"))]);
    Cases::of_study(&started("{scheme: ars111, substeps: 2}"), 1).has("bdf2", "fail", "that of the start-up");
    Cases::of_study(&started("{scheme: ars443, substeps: 10}"), 0).has("bdf2", "pass", "");
}

#[test]
fn defects_of_the_data_are_cautions_with_their_size() {
    let cases = Cases::of_study(&doubtful("unresolved"), 0);
    cases.has("gaussian 4 modes", "pass", "by up to 0.316").has("gaussian 40 modes", "pass", "");
    cases.has("data beyond modes", "pass", "by up to 1,").has("kink", "pass", "not resolved by 40 modes");
    cases.has("nonperiodic", "pass", "jumps by 0.841").has("nonperiodic v", "pass", "v is not periodic");
    cases.has("nonperiodic sigma", "pass", "sigma is not periodic");
    let check = |study: &str| Scratch::new().write("study.yaml", study).studies("check study.yaml").exits(0);
    check(&doubtful("not-periodic"))
        .says("v is not")
        .says("the flux of u is not")
        .says("density is not periodic: it jumps by 0.2");
    check(&edited(&doubtful("not-periodic"), &[("pi*x/2", "pi*y/2")])).says("density is not periodic");
    check(&edited(&doubtful("not-periodic"), &[("pi*x/2", "12*pi*y")])).says("density is not resolved");
}

#[test]
fn empty_expectations_and_idle_keys_are_cautions() {
    let cases = Cases::of_study(&doubtful("empty-expectations"), 1);
    cases.has("tol 15", "pass", "any scheme").has("at_least -1", "pass", "any scheme").has(
        "min0",
        "pass",
        "cannot fail",
    );
    cases.has("contradictory", "fail", "contradict").has("dup fields", "", "`fields` has no effect");
    cases.has("ignored keys", "pass", "`reference` has no effect").has("energy plain", "pass", "");
    cases.has("ramp rk", "", "`startup` has no effect").has("no relaxation", "pass", "the same at every ε");
    cases.notes("wrong exact at_most", "not converging").has("wrong exact at_most", "fail", "it is run once");
    // A key of the study is idle only if no case uses it.
    let shared = edited(LINEAR, &[("start: 1, end: 2", "end: 1"), ("error: exact", "startup: exact")]);
    Cases::of_study(&(shared.clone() + "  - scheme: ars222\n"), 0).has("ars222", "", "");
    Cases::of_study(&edited(&shared, &[("bdf2", "ars222")]), 0).has("ars222", "pass", "`startup` has no effect");
}

#[test]
fn strict_makes_a_caution_inconclusive() {
    let scratch = Scratch::new();
    scratch.write("study.yaml", LINEAR).studies("run study.yaml --out out --strict").exits(0);
    scratch.run(&edited(LINEAR, &[("[1, 1e-3, 1e-7]", "[1, 0.1]")])).exits(0);
    for command in ["run study.yaml", "collect study.yaml"] {
        scratch.studies(&format!("{command} --out out --strict")).exits(1);
        Cases::of(&scratch).has("bdf2", "inconclusive", "never reaches");
    }
    scratch.studies("plot out").says("inconclusive");
    scratch.studies("fit out/errors.csv --out fitted --expect-order 2").exits(0).says("never reaches");
    scratch.studies("fit out/errors.csv --out fitted --expect-order 2 --strict").exits(1);
}

#[test]
fn a_table_gets_the_cautions_that_it_supports() {
    let fit = |study: &str, order: u32| {
        let scratch = Scratch::new();
        scratch.run(study);
        scratch.studies(&format!("fit out/errors.csv --out fitted --expect-order {order}"))
    };
    fit(&on_the_ends(), 3).exits(0).says("no ε has a relaxation time near Δt");
    fit(&doubtful("too-coarse"), 3).says("caution for bdf3 3 levels: near ε");
    fit(&doubtful("growing-constant"), 2).exits(1).says("ssp2332: the error grows as ε → 0");
    fit(&doubtful("still-rising"), 2).exits(1).says("still rising");
    for study in ["linear", "nonlinear", "worst-epsilon", "after-the-layer"] {
        let table = repository(&format!("results/{study}/errors.csv"));
        Scratch::new().with(&["fit", &table.to_string_lossy()]).exits(0).never_says("caution");
    }
}

#[test]
fn the_size_of_the_error_is_bounded_between_the_listed_epsilon_too() {
    let scratch = Scratch::new();
    let bounded = |bound: f64| edited(&on_the_ends(), &[("{order: 3}", &format!("{{error_at_most: {bound:e}}}"))]);
    scratch.run(&bounded(1.0)).exits(0);
    let finest = scratch.table("out/errors.csv").into_iter().filter(|row| row["steps"] == "1600");
    let listed = finest.map(|row| number(&row, "error")).fold(0.0, f64::max);
    scratch.run(&bounded(2.0 * listed)).exits(1).says("1600 steps, above");
    scratch.run(&(bounded(2.0 * listed) + "audit: false\n")).exits(0);
    scratch.run(&(bounded(0.9 * listed) + "audit: false\n")).exits(1);
}

#[test]
fn each_field_gets_its_own_order() {
    let scratch = Scratch::new();
    for (scheme, orders) in [("ssp3433", [2.0, 1.0]), ("ars343", [3.0, 2.0]), ("bhr553", [3.0, 3.0])] {
        scratch.run(&edited(&on_the_ends(), &[("ars443", scheme)])).says("by field");
        assert_close(&column(&scratch.table("out/orders-by-field.csv"), "uniform_order"), &orders, 0.0, 0.2);
    }
}

#[test]
fn a_loss_of_order_is_drawn_unasked() {
    for (scheme, is_drawn) in [("ars443", true), ("bhr553", false)] {
        let scratch = Scratch::new();
        scratch.run(&edited(&on_the_ends(), &[("ars443", scheme), ("figures: [uniform]\n", "")]));
        assert_eq!(scratch.path("out/scaled.png").exists(), is_drawn);
        assert!(!is_drawn || scratch.read("out/scaled.svg").contains("error / Δt²"));
    }
}

#[test]
#[ignore = "slow; CI runs it"]
fn the_harness_finds_stable_steps_and_refines_until_the_order_settles() {
    // Explicit Euler needs far smaller steps on these modes than the first that is tried.
    let study = "problem: {model: linear, domain: [0, 1], modes: 40, b: 0.6, initial: {u: exp(sin(2*pi*x))}}\n\
                 time: {start: 1, end: 2}\nfigures: [uniform]\ncases:\n\
                 - {scheme: bdf1, expect: {order: 1}}\n- {scheme: bdf6, expect: {order: 6}, precision: double-double}\n\
                 - {scheme: ars443, expect: {order: 2}, error: reference}\n";
    let cases = Cases::of_study(study, 0);
    for (case, order) in [("bdf1", 1.0), ("bdf6", 6.0), ("ars443", 2.0)] {
        cases.has(case, "pass", "").orders("fitted_order", &[(case, order)]).notes(case, "the harness chose");
        assert_eq!((number(&cases.0[case], "epsilon_from"), number(&cases.0[case], "epsilon_to")), (1e-8, 1.0));
    }
    let never_stable = "problem: {model: custom, modes: 0, variables: [u], source: {u: u^2}, initial: {u: 1}}\n\
                        time: {end: 2}\nepsilon: 1\ncases: [{scheme: bdf2}]\n";
    Cases::of_study(never_stable, 1).has("bdf2", "fail", "");
    let measured = edited(study, &[("figures: [uniform]", "measure: {quantity: energy}")]);
    Scratch::new().run(&measured).exits(2).says("`epsilon` is missing");
}

/// A solver whose error is Δt³ + `weight`·Δt²·g(ε/Δt), with a peak of g at 1. The first part piles up over the interval.
fn with_solver(weight: f64, takes_end: bool, epsilon: &str) -> String {
    let program = format!(
        "BEGIN {{ T = ARGC > 4 ? ARGV[4] : 1; h = T/ARGV[2]; r = ARGV[1]/h; \
         printf \"%.17g\", T*h^3 + {weight:e}*h^2*r/(1 + r)^2 > ARGV[3] }}"
    );
    format!(
        "problem: {{model: external, output: error, depends_on: study.yaml, \
         command: [awk, '{program}', '{{epsilon}}', '{{steps}}', '{{output}}'{}]}}\n\
         epsilon: {epsilon}\nrefinement: {{steps: 50, levels: 3}}\nfigures: [uniform]\n\
         cases: [{{scheme: mine, expect: {{order: 3}}}}]\n",
        if takes_end { ", '{end}'" } else { "" }
    )
}

#[test]
fn an_outside_solver_is_audited_too() {
    let scratch = Scratch::new();
    let run = |study: String| scratch.write("study.yaml", study).studies("run study.yaml --out out --allow-external");
    for takes_end in [false, true] {
        run(with_solver(0.0, takes_end, "[1, 1e-10]"));
        assert_eq!(Cases::of(&scratch).0["mine"]["verdict"], "pass");
        run(with_solver(1.0, takes_end, "[1, 1e-10]")).exits(1);
        Cases::of(&scratch).has("mine", "fail", "").orders("uniform_order", &[("mine", 2.0)]);
    }
    // Only short runs reach a term this small.
    run(with_solver(1e-4, true, "{from: 1e-9, to: 1}")).exits(1).says("takes over at about Δt = ");

    // Collecting needs no leave to run the solver, but then says what it could not do.
    scratch.studies("run study.yaml --out shard --allow-external --shard 1/1").exits(0);
    scratch.studies("collect study.yaml --out shard").exits(0).says("add --allow-external");
    scratch.studies("collect study.yaml --out shard --allow-external").exits(1).never_says("caution");
    scratch.studies("collect study.yaml --out shard").exits(1).never_says("caution");
    assert_eq!(scratch.read("shard/audit.csv"), scratch.read("out/audit.csv"));
}

/// u′ = −v, v′ = u + (sin u − v)/ε, with each solve rounded to a multiple of `tolerance`.
struct Oscillator {
    epsilon: f64,
    tolerance: f64,
}

impl Problem for Oscillator {
    fn explicit(&mut self, _t: f64, y: &[f64], out: &mut [f64]) {
        out.copy_from_slice(&[-y[1], y[0]]);
    }

    fn solve(&mut self, _t: f64, h: f64, known: &[f64], z: &mut [f64]) -> Result<(), Failure> {
        let v = (self.epsilon * known[1] + h * known[0].sin()) / (self.epsilon + h);
        z.copy_from_slice(&[known[0], (v / self.tolerance).round() * self.tolerance]);
        Ok(())
    }
}

#[test]
fn a_problem_in_rust_is_audited_and_a_loose_solve_is_no_term() {
    for tolerance in [2f64.powi(-60), 1e-13, 1e-11] {
        let run = |scheme: &str, audit: bool| {
            let study =
                Convergence::new(imex_studies::scheme(scheme).unwrap(), 1.0, 50).levels(4).epsilons([1.0, 1e-10]);
            study.audit(audit).run(move |epsilon| (Oscillator { epsilon, tolerance }, vec![1.0, 1f64.sin()])).unwrap()
        };
        for scheme in ["ars443", "bdf3", "bdf2"] {
            let orders = run(scheme, true);
            assert_eq!(
                (orders.verdict(3.0, 0.15), orders.verdict(2.0, 0.15)),
                (Verdict::Fail, Verdict::Pass),
                "{orders}"
            );
            assert_abs_diff_eq!(orders.uniform_order().unwrap(), 2.0, epsilon = 0.15);
            assert!(orders.cautions().is_empty(), "{orders}");
        }
        let unaudited = run("ars443", false);
        assert!(unaudited.verdict(3.0, 0.15) == Verdict::Pass && !unaudited.cautions().is_empty());
    }
}

#[test]
fn the_layer_limits_a_high_order_whose_term_is_below_round_off() {
    let study = "problem: {model: custom, modes: 0, variables: [u, v], source: {u: v*cos(u) - 2*u}, \
                 relaxation: {v: 5*(u - v) + epsilon*(v*cos(u) - 2*u)}, initial: {u: 1, v: u + (epsilon/5)^3/2}}\n\
                 time: {end: 0.5}\nepsilon: [0.1, 1e-4, 1e-8]\nrefinement: {steps: 12, levels: 5}\n\
                 cases: [{scheme: bdf5, expect: {order: 5}}]\n";
    Cases::of_study(study, 1)
        .has("bdf5", "inconclusive", "layer of size τ^3")
        .orders("uniform_order", &[("bdf5", 4.0)]);
    Cases::of_study(&edited(study, &[(" + (epsilon/5)^3/2", "")]), 0).has("bdf5", "pass", "");
    // With no slow unknown, even a layer of size 1 leaves nothing behind.
    let all_fast = "problem: {model: custom, modes: 0, variables: [u], source: {u: -sin(t)}, \
                    relaxation: {u: cos(t) - u}, initial: {u: 2}}\ntime: {end: 2}\nepsilon: {from: 1e-8, to: 1e-2}\n\
                    refinement: {steps: 50, levels: 4}\ncases: [{scheme: bdf4, expect: {at_least: 3.8}}]\n";
    Cases::of_study(all_fast, 0);
}

#[test]
fn the_kinks_of_weno_are_no_instability() {
    let study = "problem: {model: nonlinear, domain: [0, 1], equilibrium: 0.194*u^2, initial: {u: 1 + 0.3*sin(2*pi*x)}}\n\
                 time: {end: 0.2}\nconsistency: 2\nepsilon: 1e-7\nfields: [u]\nrefinement: {cells: 32, cfl: 1/8, levels: 5}\n\
                 audit: false\ncases: [{scheme: 'ARK4(3)6L[2]SA'}]\n";
    Scratch::new().run(study).exits(0);
}

#[test]
fn finer_steps_do_not_escape_a_loss_that_lies_in_the_range() {
    let to_the_steps =
        edited(&on_the_ends(), &[("[1, 1e-10]", "[1e-3, 1]"), ("steps: 400, levels: 3", "steps: 200, levels: 4")]);
    Cases::of_study(&to_the_steps, 1);
    // Here the relaxation time is 1000·ε.
    let in_other_units = "problem: {model: custom, modes: 0, variables: [u, v], source: {u: -v/1000, v: u/1000}, \
                          relaxation: {v: (sin(u) - v)/1000}, initial: {u: 1.3, v: sin(u)}}\n\
                          time: {end: 3000}\ncases: [{scheme: ars443, expect: {order: 3}}]\n";
    Cases::of_study(in_other_units, 1).orders("uniform_order", &[("ars443", 2.0)]);
}

#[test]
#[ignore = "slow; CI runs it"]
fn what_happens_after_the_start_is_not_overruled_by_short_runs() {
    let shock = "problem: {model: nonlinear, domain: [0, 1], equilibrium: 0.2*u^2, initial: {u: 0.5*exp(sin(2*pi*x))}}\n\
                 time: {end: 1.2}\nepsilon: {from: 1e-7, to: 1, per_decade: 1}\nrefinement: {cells: 50, cfl: 1/4, levels: 5}\n\
                 norm: l1\ncases:\n- {name: one, scheme: bdf2, expect: {order: 1, tolerance: 0.3}}\n\
                 - {name: two, scheme: bdf2, expect: {at_least: 1.8}}\n- {name: any, scheme: bdf2, expect: {at_least: 0.9}}\n";
    // The local orders are 0.78, 1.07 and 1.21, so they may yet pass 1.3.
    Cases::of_study(shock, 1)
        .has("one", "inconclusive", "shock")
        .has("two", "inconclusive", "shock")
        .has("any", "pass", "shock");
    // A kink in the forcing leaves order 2, with a constant that depends on where it falls in its step.
    for kink in [0.7113, 0.3271, 1.1421, 0.5851] {
        let study = format!(
            "problem: {{model: custom, modes: 0, variables: [u, v], source: {{u: v + abs(t - {kink})}}, \
             relaxation: {{v: -u - v}}, initial: {{u: 1, v: -1 - (1 - {kink})*epsilon}}}}\n\
             time: {{end: 1.5}}\ncases: [{{scheme: bhr553, expect: {{at_least: 2.7}}}}]\n"
        );
        Cases::of_study(&study, 1);
    }
}
