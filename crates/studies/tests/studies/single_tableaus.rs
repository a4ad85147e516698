//! A tableau with no other half, and orders above those that are checked in full.

use crate::support::*;

const RK4: &str = "{a: [[], [1/2], [0, 1/2], [0, 0, 1]], b: [1/6, 1/3, 1/3, 1/6]}";
const SDIRK: &str = "{a: [[1 - 1/sqrt(2)], [1/sqrt(2), 1 - 1/sqrt(2)]], b: [1/sqrt(2), 1 - 1/sqrt(2)]}";

fn analysed(text: &str, flags: &str) -> Ran {
    Scratch::new().write("mine.yaml", text).studies(&format!("scheme mine.yaml{flags}"))
}

#[test]
fn a_single_tableau_is_analysed() {
    for (text, order, lacking) in [
        (format!("explicit: {RK4}"), 4, "implicit"),
        (format!("implicit: {SDIRK}"), 2, "explicit"),
        (RK4.replace("a:", "A:"), 4, "implicit"),
        (SDIRK.into(), 2, "explicit"),
        ("alpha: [1/2, -2, 3/2]\nimplicit: [0, 0, 1]".into(), 2, "explicit"),
        ("alpha: [0, -1, 1]\nexplicit: [-1/2, 3/2]".into(), 2, "implicit"),
    ] {
        let facts = analysed(&text, " --json --out plots").exits(0).never_says("warning:").json();
        assert_eq!(facts["order"], order, "{text}");
        assert!(facts[format!("{lacking}_order")].is_null() && facts["uniform_order"].is_null(), "{facts}");
        let polished = analysed(&text, " --polish").exits(0).stdout;
        assert_eq!(analysed(&polished, " --json").exits(0).json()["order"], order);
    }
    analysed(&format!("order: 4\nexplicit: {}", RK4.replace("0, 0, 1", "0, 1, 0")), "")
        .exits(2)
        .says("claims order 4 but misses");
    assert_eq!(analysed(&format!("implicit: {SDIRK}"), " --json").json()["damping_at_infinity"], 0.0);
}

#[test]
fn it_runs_only_where_the_problem_has_no_other_part() {
    let study = |equation: &str, scheme: String, order: usize| {
        format!(
            "problem: {{model: custom, modes: 0, variables: [u], equations: [{equation}], initial: {{u: 1}}}}
time: {{end: 1}}
epsilon: 1
refinement: {{steps: 16, levels: 4}}
figures: []
cases: [{{scheme: {{{scheme}}}, expect: {{order: {order}}}}}]
"
        )
    };
    let (explicit, implicit) = (format!("explicit: {RK4}"), format!("implicit: {SDIRK}"));
    let scratch = Scratch::new();
    scratch.run(&study("dt(u) = -u^2 + cos(t)", explicit.clone(), 4)).exits(0);
    scratch.run(&study("dt(u) + (u^2 - cos(t))/epsilon = 0", implicit.clone(), 2)).exits(0);
    scratch.run(&study("dt(u) + u/epsilon = cos(t)", explicit.clone(), 4)).exits(2).says("has no implicit half");
    scratch.run(&study("dt(u) + u/epsilon = cos(t)", implicit, 2)).exits(2).says("has no explicit half");
    scratch
        .run(&format!("{LINEAR}startup: {{scheme: {{{explicit}}}, substeps: 9}}\n"))
        .exits(2)
        .says("has no implicit half");
    scratch.write("mine.yaml", explicit).studies("verify mine.yaml").exits(2).says("has no implicit half");
}

#[test]
fn the_stepper_never_leaves_out_a_part_of_a_problem() {
    use imex_schemes::{Integration, Interval, Startup};
    use imex_spectral::{Basis, ConstantSystem, Galerkin};
    let data = imex_formula::Formula::parse("sin(x)", &imex_formula::Scope::new(&["x"])).unwrap();
    for text in [format!("explicit: {RK4}"), format!("implicit: {SDIRK}")] {
        let scratch = Scratch::new();
        let scheme =
            imex_studies::scheme(&scratch.write("mine.yaml", text).path("mine.yaml").to_string_lossy()).unwrap();
        let mut system = ConstantSystem::<f64>::new(Basis::new([0.0, 6.0], 2), 0.3, 1.0, [&data, &data]);
        let (run, initial) = (Integration::new(&scheme, Interval::new(0.0, 0.1, 4), &Startup::Exact), system.initial());
        assert!(run.run(&mut system, initial, None).unwrap_err().to_string().contains("take an IMEX pair"));
    }
}

/// Euler's scheme, extrapolated from 1 to `order` substeps: a tableau of exactly that order.
fn extrapolated(order: usize) -> String {
    let stages = 1 + order * (order - 1) / 2;
    let (mut rows, mut weights) = (vec![vec!["0".to_owned(); stages]], vec!["0".to_owned(); stages]);
    for n in 1..=order {
        let factors = (1..=order).filter(|&m| m != n).map(|m| format!("*{n}/({n} - {m})"));
        let (weight, mut row) = (format!("1/{n}{}", String::from_iter(factors)), rows[0].clone());
        weights[0] += &format!(" + {weight}");
        row[0] = format!("1/{n}");
        for _ in 1..n {
            let stage = rows.len();
            rows.push(row.clone());
            (row[stage], weights[stage]) = (format!("1/{n}"), weight.clone());
        }
    }
    serde_json::json!({"a": rows, "b": weights}).to_string()
}

#[test]
fn an_order_above_those_that_are_checked_is_at_least_six() {
    for order in [7, 9] {
        let text = format!("explicit: {}\n", extrapolated(order));
        analysed(&text, "").exits(0).says("have at least order 6").says("order                      at least 6");
        let claimed =
            analysed(&format!("order: {order}\n{text}"), " --json").exits(0).says("checked up to order 6").json();
        assert!(claimed["claimed_order"] == order && claimed["order_is_lower_bound"] == true);
        analysed(&format!("order: {}\n{text}", order + 1), "")
            .exits(2)
            .says(&format!("misses the order {}", order + 1));
    }
    analysed(&format!("explicit: {}\n", extrapolated(6)), "")
        .exits(0)
        .says("have order 6, since")
        .never_says("at least");
}

#[test]
fn the_limit_of_stages_is_named() {
    let euler = |stages: usize| {
        let row = |i: usize| vec![format!("1/{stages}"); i];
        format!("explicit: {}", serde_json::json!({"a": Vec::from_iter((0..stages).map(row)), "b": row(stages)}))
    };
    analysed(&euler(64), "").exits(0);
    for stages in [65, 120] {
        analysed(&euler(stages), "").exits(2).says(&format!("{stages} stages, which is over the limit of 64 stages"));
    }
}
