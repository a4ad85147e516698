//! The uniform order that follows from the coefficients.

use crate::scheme_support::*;
use crate::support::*;

#[test]
fn the_computed_orders_are_the_reference_values() {
    let reference = records(&repository("crates/studies/tests/reference/uniform-orders.csv"));
    // The starred ARS(4,4,3) has no row there, and `namesakes.rs` holds it to its measured orders. `design.rs` does so for the
    // five designed pairs.
    assert_eq!(reference.len() + 1 + 5, listed("--family rk").len());
    for row in reference {
        let computed = &facts_of(&row["scheme"])["uniform_order"];
        for (relaxation, fields) in
            ["linear", "nonlinear"].into_iter().flat_map(|kind| [(kind, "conserved"), (kind, "all")])
        {
            let column = format!("{relaxation}_{fields}");
            assert_eq!(computed[relaxation][fields].to_string(), row[&column], "{column} of {}", row["scheme"]);
        }
    }
}

/// On the report card's own problems, after the layer.
#[test]
#[ignore = "slow; CI runs it"]
fn runs_measure_the_computed_order_of_every_scheme() {
    for (problem, relaxation, conserved) in [("linear", "linear", "u"), ("hyperbolic", "nonlinear", "rho, m")] {
        let (scratch, schemes) = (Scratch::new(), listed(""));
        let study = scratch.studies(&format!("init verify-{problem}")).exits(0).stdout;
        let start = study.lines().find(|line| line.contains("time: {start")).unwrap().trim();
        let (mut cases, mut computed) = (String::new(), Vec::new());
        // The designed pairs meet round-off too soon in doubles, so `design.rs` has their nonlinear problem.
        for facts in schemes.iter().filter(|facts| problem == "linear" || !is_designed(facts)) {
            for (fields, keys) in [("all", String::new()), ("conserved", format!(", fields: [{conserved}]"))] {
                let name = facts["name"].as_str().unwrap();
                cases += &format!("  - {{name: \"{name} {fields}\", scheme: \"{name}\", {start}{keys}}}\n");
                computed.push(facts["uniform_order"][relaxation][fields].as_f64().unwrap());
            }
        }
        scratch.run(&format!("{}cases:\n{cases}", &study[..study.find("figures:").unwrap()])).exits(0);
        assert_close(&scratch.orders(), &computed, 0.0, 0.25);
        assert_eq!(column(&scratch.table("out/orders.csv"), "computed_order"), computed);
    }
}

/// This scheme is of second order and globally stiffly accurate, and yet has uniform order 1.
#[test]
#[ignore = "slow; CI runs it"]
fn runs_confirm_the_computed_order_of_a_scheme_outside_the_catalogue() {
    let file = "γ: 2\nexplicit: {a: [0 0 0 0; 0 0 0 0; 0 1 0 0; 0 1/2 1/2 0]}\n\
                implicit: {a: [γ 0 0 0; -γ γ 0 0; 0 1-γ γ 0; 0 1/2 1/2-γ γ]}\n";
    let scratch = Scratch::new();
    scratch.write("mine.yaml", file).studies("verify mine.yaml --out out").exits(0).says("classical order 2");
    assert_eq!(column(&scratch.table("out/orders.csv"), "computed_order"), [1.0; 24]);
    assert_close(&scratch.orders(), &[1.0; 24], 0.0, 0.15);
}

#[test]
fn a_loss_is_explained_by_its_field_its_power_and_its_peak() {
    let losses = facts_of("ars443")["order_losses"].clone();
    let conserved = losses.as_array().unwrap().iter().find(|loss| loss["field"] == "conserved").unwrap();
    // The runs of `studies/worst-epsilon.yaml` have their peak at 0.7 to 0.9, on its way up as Δt falls.
    assert!(conserved["power"] == 2 && (0.7..1.0).contains(&conserved["peak_epsilon_over_dt"].as_f64().unwrap()));
    assert_eq!(facts_of("bdf3")["order_losses"].to_string(), "[]");
    let scratch = Scratch::new();
    scratch.studies("scheme ars443 --out plots").exits(0).says("conserved field has an error term in Δt²");
    assert!(scratch.read("plots/order-loss.svg").contains("ε / Δt"));
}

#[test]
fn a_fast_mode_that_is_not_damped_is_said() {
    let midpoint = "explicit: {a: [[0, 0], [1/2, 0]], b: [0, 1]}\nimplicit: {a: [[0, 0], [0, 1/2]], b: [0, 1]}\n";
    assert!(analysed(midpoint).exits(0).says("does not damp the fast mode").json()["uniform_order"].is_null());
    // R(z) = (1 - 3z/4)/(1 + z/4) is -1 at z = 4.
    let weak = "explicit: {a: [[0]], b: [1]}\nimplicit: {a: [[1/4]], b: [1]}\n";
    assert!(analysed(weak).exits(0).says("starts to grow at Δt/ε = 4").json()["uniform_order"].is_null());
    for name in ["cnab2", "cnlf"] {
        assert!(facts_of(name)["uniform_order_note"].as_str().unwrap().contains("no initial layer"));
    }
}

#[test]
fn the_catalogue_is_filtered_by_uniform_order_and_global_stiff_accuracy() {
    let names =
        |filters: &str| Vec::from_iter(listed(filters).iter().map(|facts| facts["name"].as_str().unwrap().to_owned()));
    assert_eq!(names("--family rk --uniform-order 3"), ["BHR(5,5,3)", "BHR(5,5,3)*", "UARK3", "UARS3"]);
    assert_eq!(names("--family rk --globally-stiffly-accurate --order 3"), ["ARS(4,4,3)", "BPR(3,5,3)", "UARS3"]);
}

#[test]
fn a_run_sets_the_computed_order_beside_the_measured_one() {
    let scratch = Scratch::new();
    let cases = "  - {name: all, scheme: ssp2222}\n  - {name: u, scheme: ssp2222, fields: [u]}\n";
    scratch.run(&edited(LINEAR, &[("  - scheme: bdf2\n    expect: {order: 2}\n", cases)])).exits(0).says("computed");
    assert_eq!(column(&scratch.table("out/orders.csv"), "computed_order"), [1.0, 2.0]);
    assert!(scratch.read("out/report.html").contains("computed"));
}

#[test]
fn the_league_shows_the_computed_orders() {
    let league = records(&repository("results/league/orders.csv"));
    assert_close(&column(&league, "uniform_order"), &column(&league, "computed_order"), 0.0, 0.15);
}
