//! The data that `consistency` derives for a custom model, against expansions that are worked out on paper.

use crate::support::*;

/// The state after a step so short that it changes nothing.
fn study(problem: &str, consistency: &str) -> String {
    format!(
        "problem: {{model: custom, domain: [0, 2*pi], modes: 24, {problem}}}\ntime: {{end: 1e-20}}\nepsilon: 1e-2\n\
         refinement: {{steps: [1]}}\ncases: [{{scheme: ars111}}]\n{consistency}\n"
    )
}

#[track_caller]
fn assert_derives(system: &str, given: &str, order: usize, whole: &str) {
    let data = |initial: &str, consistency: &str| {
        let rows = Scratch::new().profile(&study(&format!("{system}, initial: {{{initial}}}"), consistency), 1e-2);
        let names = std::collections::BTreeSet::from_iter(rows[0].keys());
        Vec::from_iter(names.into_iter().flat_map(|name| column(&rows, name)))
    };
    assert_close(&data(given, &format!("consistency: {order}")), &data(whole, ""), 0.0, 1e-12);
}

#[test]
fn a_relaxation_gets_its_chapman_enskog_terms() {
    let system = "variables: [u, v], flux: {u: v, v: u}, relaxation: {v: (2 + cos(x))*(u^2/5 - v)}";
    let first = "u: sin(x), v: u^2/5 - epsilon*(1 - 4*u^2/25)*cos(x)/(2 + cos(x))";
    assert_derives(system, "u: sin(x)", 0, "u: sin(x), v: u^2/5");
    assert_derives(system, "u: sin(x)", 1, first);
    assert_derives(system, "u: sin(x), v: 7", 1, first);
}

#[test]
fn an_equilibrium_need_not_be_a_formula_and_may_move_in_time() {
    let implicit = "variables: [u, v], equations: [dt(u) = 1, epsilon*dt(v) + v + v^3 - u - 2*t = 0]";
    let u = "u: sin(x) + sin(x)^3";
    assert_derives(implicit, u, 0, &format!("{u}, v: sin(x)"));
    assert_derives(implicit, u, 1, &format!("{u}, v: sin(x) - 3*epsilon/(1 + 3*sin(x)^2)^2"));
}

#[test]
fn an_equilibrium_may_hold_derivatives() {
    let diffusive = "variables: [u, v], equations: [dt(u) + dx(v) = 0, epsilon*dt(v) + dx(u) + v = 0]";
    assert_derives(diffusive, "u: sin(2*x)", 1, "u: sin(2*x), v: -dx(u) + epsilon*dx(dx(dx(u)))");
    let kdv =
        "variables: [u, v, w], equations: [dt(u) + dx(w) = 0, eps*dt(v) - dx(v) + w = 0, eps*dt(w) + dx(u) - v = 0]";
    assert_derives(kdv, "u: sin(2*x)", 0, "u: sin(2*x), v: 2*cos(2*x), w: -4*sin(2*x)");
    assert_derives(kdv, "u: sin(2*x)", 1, "u: sin(2*x), v: (2 - 32*eps)*cos(2*x), w: (-4 + 80*eps)*sin(2*x)");
}

#[test]
fn the_root_of_epsilon_allows_equilibrium_data_only() {
    let system =
        "variables: [u, v], equations: [dt(u) + dx(v)/sqrt(eps) = 0, dt(v) + dx(u)/eps^0.5 + (v - u^2)/eps = 0]";
    assert_derives(system, "u: sin(x)", 0, "u: sin(x), v: u^2");
    let base = study(&format!("{system}, initial: {{u: sin(x)}}"), "consistency: 0");
    assert_refused(&base, &[("consistency: 0", "consistency: 1", 6, "no series in whole powers of ε")]);
}

#[test]
fn what_the_relaxation_conserves_stays_as_it_is_given() {
    let system = "variables: [f, g], flux: {f: f, g: -g}, relaxation: {f: g - f, g: f - g}";
    assert_derives(system, "f: 2*sin(x), g: 0", 1, "f: sin(x) - epsilon*cos(x)/2, g: sin(x) + epsilon*cos(x)/2");
}

#[test]
fn what_is_assumed_about_the_data_is_said() {
    let check = |problem: &str, consistency: &str| {
        Scratch::new().write("study.yaml", study(problem, consistency)).studies("check study.yaml")
    };
    let long =
        "variables: [u, v], equations: [dt(u) = -dx(v), dt(v) + (v - u/2)/epsilon = -dx(u)], initial: {u: sin(x)}";
    check(long, "").exits(0).says("leaves out v, taken in equilibrium");
    check(long, "consistency: 0").exits(0).never_says("warning");
    check("variables: [u, v], relaxation: {v: u - v}, initial: {u: 1}", "").exits(0).says("leaves out v, taken as 0");
    let given = edited(long, &[("sin(x)}", "sin(x), v: 1e3}")]);
    check(&edited(&given, &[("1e3", "u/2")]), "consistency: 0").exits(0).never_says("warning");
    check(&given, "consistency: 0").exits(0).says("is off it by");
    check(&given, "consistency: 1").exits(0).says("replaces what `initial` gives for v");
}

#[test]
fn data_is_refused_where_the_equilibrium_is_not_unique_or_not_at_each_point() {
    let base = study("variables: [u, v], relaxation: {v: u - v}, initial: {u: 1}", "consistency: 0");
    assert_refused(
        &base,
        &[
            ("u - v", "v - v^3", 6, "v has several equilibria"),
            ("u - v", "1 + v^2", 6, "no finite, stable equilibrium"),
            ("u - v", "u - v + dx(dx(v))", 6, "solves a differential equation"),
            ("consistency: 0", "consistency: 2", 6, "up to `consistency: 1`"),
        ],
    );
}
