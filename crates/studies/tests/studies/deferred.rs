//! Deferred correction as a family, and the registers of a long tableau.

use crate::support::*;
use imex_schemes::{Method, Quad, Scheme, Tableau};

fn family(keys: &str) -> Scheme {
    let scratch = Scratch::new();
    scratch.write("mine.yaml", format!("{{family: deferred-correction, {keys}}}"));
    imex_studies::scheme(scratch.path("mine.yaml").to_str().unwrap()).unwrap()
}

#[test]
fn each_sweep_gains_an_order_up_to_that_of_the_nodes() {
    for (spacing, of_nodes, per_sweep) in [("radau", 5, 3), ("lobatto", 4, 2), ("uniform", 3, 3)] {
        for sweeps in 1..=6 {
            let scheme = family(&format!("nodes: 3, sweeps: {sweeps}, spacing: {spacing}"));
            assert_eq!((scheme.analyse().order, scheme.stages()), (sweeps.min(of_nodes), 1 + per_sweep * sweeps));
            assert!(scheme.defect() < 1e-28 && scheme.divides_by_epsilon() == (spacing == "lobatto" && sweeps > 1));
        }
    }
    assert_eq!(family("nodes: 1, sweeps: 1").method(), imex_studies::scheme("ars111").unwrap().method());
}

#[test]
fn sweeps_are_measured_at_their_order() {
    let study = "\
problem: {model: custom, modes: 0, variables: [u], source: {u: u*cos(t)/3}, relaxation: {u: 2*u*cos(t)/3}, exact: {u: exp(sin(t))}}
time: {end: 1}
epsilon: [1]
precision: double-double
refinement: {steps: 10, levels: 3}
audit: false
cases:
  - {scheme: {family: sdc, nodes: 4, sweeps: 7}}
  - {scheme: {family: sdc, nodes: 5, sweeps: 10, spacing: lobatto}}
";
    let scratch = Scratch::new();
    scratch.errors(study);
    assert_close(&scratch.orders(), &[7.0, 8.0], 0.0, 0.3);
}

#[test]
fn too_many_stages_are_refused() {
    let ran = Scratch::new().write("mine.yaml", "family: sdc\nnodes: 8\nsweeps: 9\n").studies("scheme mine.yaml");
    ran.exits(2).says("line 3").says("make 73 stages");
}

#[test]
fn a_long_tableau_holds_few_arrays() {
    let [some, many] = [10, 15].map(|sweeps| family(&format!("nodes: 5, sweeps: {sweeps}, spacing: lobatto")).arrays());
    assert!(some == many && many <= 14, "{some}, {many}");

    // Ten steps of a pair of four stages, as one step.
    let pair = imex_studies::scheme("ars343").unwrap();
    let Method::RungeKutta { explicit, implicit } = pair.method() else { panic!() };
    let [explicit, implicit] = [explicit, implicit].map(|half| {
        let entry = |i: usize, j: usize| match (i / 4).cmp(&(j / 4)) {
            std::cmp::Ordering::Less => Quad::ZERO,
            std::cmp::Ordering::Equal => half.a[i % 4][j % 4] / Quad::from(10.0),
            std::cmp::Ordering::Greater => half.b[j % 4] / Quad::from(10.0),
        };
        let row = |i: usize| (0..40).map(|j| entry(i, j)).collect();
        Tableau::new((0..40).map(row).collect(), row(40))
    });
    let composed = Scheme::new("ten steps", 3, Method::RungeKutta { explicit, implicit }).unwrap();
    assert!(composed.arrays() <= pair.arrays() + 1, "{}", composed.arrays());
}

#[test]
fn the_examples_of_the_manual_have_the_orders_that_it_gives() {
    let page = text_of("docs/reference/schemes.md");
    let blocks = Vec::from_iter(
        page.split("```yaml file=").skip(1).filter_map(|rest| rest.split_once('\n')?.1.split("```").next()),
    );
    let [_, _, dimsim, peer, sweeps, strang, semi_implicit] = blocks[..] else { panic!() };
    let facts = |text: &str| Scratch::new().write("mine.yaml", text).studies("scheme mine.yaml --json").exits(0).json();
    assert_eq!([dimsim, peer, sweeps, strang].map(|text| facts(text)["order"].clone()), [2, 2, 5, 2]);
    assert_eq!([&facts(sweeps)["stages"], &facts(sweeps)["uniform_order"]["nonlinear"]["all"]], [21, 2]);
    let scratch = Scratch::new();
    scratch.run(semi_implicit).exits(0).says("pass");
    let solution = scratch.solution(&semi_implicit.replace("stiffness: none", "epsilon: [1]"), 1.0, &["y", "z"]);
    assert_close(&solution[..1], &solution[1..], 1e-12, 0.0);
}
