//! A scheme's report card.

use crate::scheme_support::*;
use crate::support::*;

const PROBLEMS: [&str; 4] = ["linear", "ode", "hyperbolic", "bgk"];

/// Those of the card in `out`, a problem after the other.
fn orders(scratch: &Scratch, data: &str, fields: &str) -> Vec<f64> {
    let mut rows = scratch.table("out/orders.csv");
    rows.retain(|row| row["data"] == data && row["fields"] == fields);
    column(&rows, "uniform_order")
}

/// One of the card's studies, with this text in place of its cases.
fn card_study(problem: &str, cases: &str) -> String {
    let study = Scratch::new().studies(&format!("init verify-{problem}")).exits(0).stdout;
    format!("{}{cases}", &study[..study.find("cases:").unwrap()])
}

#[test]
fn bdf3_loses_an_order_with_each_kind_of_data() {
    let scratch = Scratch::new();
    let sentence = "uniform order 3 when started after the initial layer, uniform order 2 from data at equilibrium, and \
                    uniform order 1 from data off equilibrium";
    scratch.studies("verify SBDF3 --expect-order 3 --strict --out out").exits(0).says(sentence);
    for (data, order) in [("after the layer", 3.0), ("at equilibrium", 2.0), ("off equilibrium", 1.0)] {
        for fields in ["all", "conserved"] {
            assert_close(&orders(&scratch, data, fields), &[order; 4], 0.0, 0.2);
        }
    }
    assert!(scratch.read("out/sentence.tex").contains(sentence));
    let page = scratch.read("out/report.html");
    assert!(page.contains(sentence) && page.matches("<figure>").count() == 2);
    for problem in PROBLEMS {
        assert!(page.contains(&format!("{problem}/report.html")));
        scratch.studies(&format!("plot out/{problem}")).exits(0);
    }
}

#[test]
#[ignore = "slow; CI runs it"]
fn the_expected_order_is_that_of_all_fields_after_the_layer() {
    let scratch = Scratch::new();
    scratch
        .studies("verify ssp2222 --expect-order 2 --out out")
        .exits(1)
        .says("uniform order 1 (2 in the conserved fields)");
    assert_close(&orders(&scratch, "after the layer", "all"), &[1.0; 4], 0.0, 0.15);
    assert_close(&orders(&scratch, "after the layer", "conserved"), &[2.0; 4], 0.0, 0.15);
    assert!(scratch.path("out/order-loss.png").exists());
    scratch.studies("verify bdf2 --expect-order 2 --out out").exits(0);
    assert!(!scratch.path("out/order-loss.png").exists());
}

#[test]
#[ignore = "slow; CI runs it"]
fn the_studies_that_init_prints_give_the_errors_of_the_card() {
    let scratch = Scratch::new();
    scratch.studies("verify ars443").exits(0);
    for problem in PROBLEMS {
        scratch.run(&scratch.studies(&format!("init verify-{problem}")).exits(0).stdout).exits(0);
        let errors = |folder: &str| column(&scratch.table(&format!("{folder}/errors.csv")), "error");
        assert_eq!(errors("out"), errors(&format!("results/verify-ars443/{problem}")));
    }
}

#[test]
#[ignore = "slow; CI runs it"]
fn a_layer_that_is_never_damped_leaves_no_order() {
    let scratch = Scratch::new();
    scratch
        .studies("verify cnlf --out out")
        .exits(0)
        .says("no uniform order (1 in the conserved fields) from data off");
    assert_close(&orders(&scratch, "off equilibrium", "all"), &[0.0; 4], 0.0, 0.3);
}

/// Two runs then differ only near ε = Δt², which no listed ε need be near.
#[test]
fn the_audit_follows_a_peak_that_falls_faster_than_the_step() {
    let scratch = Scratch::new();
    let cases = "cases:\n  - {scheme: cnlf, expect: {at_least: 0.8}, problem: {initial: {rho: rho0, m: m0, z: 0.8}}}\n";
    let study = card_study("hyperbolic", cases);
    let grid = "{from: 1e-8, to: 1, per_decade: 2}";
    for epsilons in
        [grid, "{from: 1e-8, to: 1, per_decade: 1}", "[1e-8, 1e-6, 1e-4, 1e-2, 1]", "[1e-9, 1e-5, 1]", "[1e-8, 1]"]
    {
        scratch.run(&edited(&study, &[(grid, epsilons)])).exits(1);
    }
}

/// The local orders begin at 1.7 and at 2.7, and rise by under 0.05 with each level.
#[test]
fn an_order_that_creeps_up_is_not_taken_as_settled() {
    let scratch = Scratch::new();
    let cases = "fields: [y]\ncases:\n  - {scheme: ssp2322, expect: {order: 2}, problem: {initial: {y: 2, z: 0}}}\n  \
                 - {scheme: ark324l2sa, expect: {order: 3}, time: {start: 0.1}}\n";
    scratch.run(&card_study("ode", cases)).exits(0);
}

/// The error peaks near ε = 8Δt, where the layer has not quite gone, and meets round-off before its order is 6.
#[test]
fn a_peak_far_above_the_step_is_no_evidence_of_a_lost_order() {
    let scratch = Scratch::new();
    let cases = "cases:\n  - {scheme: bdf6, expect: {at_least: 5.85}, time: {start: 0.2}}\n";
    scratch.run(&card_study("hyperbolic", cases));
    assert_ne!(scratch.table("out/orders.csv")[0]["verdict"], "fail");
}

#[test]
#[ignore = "slow; CI runs it"]
fn an_order_that_round_off_hides_is_no_failure() {
    let scratch = Scratch::new();
    scratch.studies("verify bdf6 --expect-order 6 --out out");
    let verdicts = Vec::from_iter(scratch.table("out/orders.csv").into_iter().map(|row| row["verdict"].clone()));
    assert!(verdicts[0] == "pass" && !verdicts.contains(&"fail".into()), "{verdicts:?}");
}

#[test]
fn the_manual_shows_the_card_as_it_is_printed() {
    let printed = Scratch::new().studies("verify ARS(3,4,3)").exits(0).stdout;
    let orders = |text: &str| {
        let rows = text.lines().filter(|line| PROBLEMS.iter().any(|problem| line.starts_with(&format!("{problem}  "))));
        Vec::from_iter(rows.flat_map(str::split_whitespace).filter_map(|word| word.parse::<f64>().ok()))
    };
    for page in ["README.md", "docs/guides/judge-a-scheme.md"] {
        assert_close(&orders(&text_of(page)), &orders(&printed), 0.0, 0.011);
    }
}

#[test]
fn the_name_of_a_scheme_stays_text() {
    let scratch = Scratch::new();
    let file = edited(ARS443, &[("name: typed", r#"name: "../<b>R&D</b>: 100% $x_1 \\input #1""#)]);
    scratch.write("mine.yaml", file).studies("verify mine.yaml").exits(0);
    let folders =
        Vec::from_iter(std::fs::read_dir(scratch.path("results")).unwrap().map(|entry| entry.unwrap().path()));
    let [page, sentence] =
        ["report.html", "sentence.tex"].map(|name| std::fs::read_to_string(folders[0].join(name)).unwrap());
    assert!(page.contains("&lt;b&gt;R&amp;D") && !page.contains("<b>R"));
    assert!(sentence.contains(r"R\&D") && sentence.contains(r"100\%") && !sentence.contains(r"\input"), "{sentence}");
}

#[test]
fn bad_input_stops_before_any_run() {
    let scratch = Scratch::new();
    scratch.write("wrong.yaml", edited(ARS443, &[("11/18, 1/18", "10/18, 2/18")])).write("out/report.html", "mine");
    scratch.studies("verify wrong.yaml").exits(2).says("wrong.yaml, line 2");
    scratch.studies("verify ars434").exits(2).says("did you mean");
    scratch.studies("verify bdf2 --expect-order nan").exits(2).says("--expect-order");
    scratch.studies("verify bdf2 --out out").exits(2).says("report.html");
    assert!(!scratch.path("results").exists() && scratch.read("out/report.html") == "mine");
}
