//! Honest studies, drawn at random, whose uniform order is known. None may pass a false claim or fail a true one.
//!
//! For Runge-Kutta schemes from data on the slow manifold, the truth is that of `reference/uniform-orders.csv`. For BDF
//! of order q from t = 0 it is min(q, consistency + 2).
//!
//! - `plain` draws problems that are scaled like the paper's: the linear and the nonlinear model, two ODEs and BGK.
//! - `wide` draws other units, other powers of the parameter, ODEs with several, varying and complex rates, forcing, diffusive scaling,
//!   Galerkin cells, three kinetic models and an outside solver.
//!
//! CI runs the first 60 of each. This runs both, late starts, outside solvers alone, and each problem in two units:
//!
//! ```sh
//! CORPUS=1000..2000 cargo test --release --test studies -- --ignored --nocapture a_thousand
//! ```

mod dice;
mod plain;
mod record;
mod units;
mod wide;

use crate::support::*;
use dice::{Dice, Drawn};
use std::path::Path;
use std::sync::Mutex;
use units::Units;
use wide::Kind;

type Draw = fn(u64, &[Record]) -> Drawn;

fn known_orders() -> Vec<Record> {
    records(&repository("crates/studies/tests/reference/uniform-orders.csv"))
}

/// A study as it was run, and what came of its true claim and of its false one.
struct Judged {
    study: String,
    printed: String,
    verdicts: [String; 2],
    cautions: String,
    order: Option<f64>,
}

/// An honest user whose runs are unstable takes smaller steps. The audits are recorded in the folder `record`, if one is given.
fn judged(Drawn { text, refinement, .. }: &Drawn, record: Option<&Path>) -> Judged {
    let scratch = Scratch::new();
    for halvings in 0..6 {
        let study = refinement(halvings) + text;
        let mut command = scratch.write("study.yaml", &study).command(&[
            "run",
            "study.yaml",
            "--out=out",
            "--threads=1",
            "--allow-external",
        ]);
        command.envs(record.map(|folder| ("IMEX_RECORD", folder)));
        let ran = Ran::of(&mut command);
        assert!(matches!(ran.code, Some(0 | 1)), "{study}{}", ran.said);
        if !scratch.statuses().iter().any(|status| status == "unstable" || status == "failed") {
            let cases = scratch.table("out/orders.csv");
            let order = ["order_in_time", "uniform_order"].iter().find_map(|name| cases[0][*name].parse::<f64>().ok());
            let verdicts = [0, 1].map(|case| cases[case]["verdict"].clone());
            return Judged { study, printed: ran.stdout, verdicts, cautions: cases[0]["cautions"].clone(), order };
        }
    }
    panic!("no step is stable for:\n{}{text}", refinement(0));
}

/// Takes the seeds on all cores.
fn for_each_seed(seeds: std::ops::Range<u64>, task: impl Fn(u64) + Sync) {
    let seeds = Mutex::new(seeds);
    let next = || seeds.lock().unwrap().next();
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| std::iter::from_fn(next).for_each(&task));
        }
    });
}

fn assert_judged_rightly(name: &str, draw: Draw, seeds: std::ops::Range<u64>) {
    const FLAWS: [&str; 4] =
        ["a wrong verdict", "the true claim inconclusive", "a caution", "an order over 0.15 from the truth"];
    let (known, count, tally) = (known_orders(), seeds.clone().count(), Mutex::new([0; 4]));
    for_each_seed(seeds, |seed| {
        let drawn = draw(seed, &known);
        let Judged { study, printed, verdicts: [of_true, of_false], cautions, order } = judged(&drawn, None);
        let is_off = order.is_none_or(|order| (order - drawn.truth).abs() > 0.15);
        let flaws = [of_true == "fail" || of_false == "pass", of_true == "inconclusive", !cautions.is_empty(), is_off];
        let found = Vec::from_iter((0..4).filter(|&k| flaws[k]));
        found.iter().for_each(|&k| tally.lock().unwrap()[k] += 1);
        if !found.is_empty() {
            let words = Vec::from_iter(found.iter().map(|&k| FLAWS[k])).join(", ");
            println!("== seed {seed}, of order {}, has {words}\n{study}--\n{printed}", drawn.truth);
        }
    });
    let tally = tally.into_inner().unwrap();
    println!(
        "{count} {name} studies: {}",
        Vec::from_iter((0..4).map(|k| format!("{} with {}", tally[k], FLAWS[k]))).join(", ")
    );
    // The shares hold for many studies, and a slice may have two more by chance.
    assert!(tally[0] == 0 && tally[1] <= 2 + count / 20 && tally[2] <= 2 + count / 10);
}

fn chosen_seeds() -> std::ops::Range<u64> {
    let seeds = std::env::var("CORPUS").unwrap_or("0..1000".into());
    let (first, end) = seeds.split_once("..").unwrap();
    first.parse().unwrap()..end.parse().unwrap()
}

#[test]
#[ignore = "slow; CI runs it"]
fn a_slice_is_judged_rightly() {
    assert_judged_rightly("plain", plain::draw, 0..60);
    assert_judged_rightly("wide", wide::draw, 0..60);
    assert_judged_rightly("late", late_start, 0..60);
}

/// In these, the lowest order that the runs show is that of the cell averages of the data.
#[test]
#[ignore = "slow; CI runs it"]
fn an_error_of_the_grid_fails_no_true_claim() {
    for seed in [50022, 50248, 50719] {
        assert_judged_rightly("plain", plain::draw, seed..seed + 1);
    }
}

#[test]
#[ignore = "takes minutes; CORPUS=FIRST..END chooses other seeds"]
fn a_thousand_plain_studies_are_judged_rightly() {
    assert_judged_rightly("plain", plain::draw, chosen_seeds());
}

#[test]
#[ignore = "takes minutes; CORPUS=FIRST..END chooses other seeds"]
fn a_thousand_wide_studies_are_judged_rightly() {
    assert_judged_rightly("wide", wide::draw, chosen_seeds());
}

#[test]
#[ignore = "takes minutes; CORPUS=FIRST..END chooses other seeds"]
fn a_thousand_outside_solvers_are_judged_rightly() {
    let draw: Draw = |seed, known| wide::draw_of(Kind::Outside, Units::draw(&mut Dice(!seed)), seed, known);
    assert_judged_rightly("outside", draw, chosen_seeds());
}

fn late_start(seed: u64, known: &[Record]) -> Drawn {
    wide::draw_of(Kind::LateOdes, Units::draw(&mut Dice(!seed)), seed, known)
}

/// Its short runs use up the budget on their ways to the start, and its two values of ε show order 4 where the truth is 3.
#[test]
fn a_gap_that_the_budget_leaves_open_passes_no_false_claim() {
    let Judged { verdicts, cautions, .. } = judged(&late_start(60291, &known_orders()), None);
    assert_eq!(verdicts[1], "inconclusive");
    assert!(cautions.contains("raise `budget`"), "{cautions}");
}

#[test]
#[ignore = "takes minutes; CORPUS=FIRST..END chooses other seeds"]
fn a_thousand_late_starts_are_judged_rightly() {
    assert_judged_rightly("late", late_start, chosen_seeds());
}

fn assert_units_do_not_matter(seeds: std::ops::Range<u64>) {
    let known = known_orders();
    for_each_seed(seeds, |seed| {
        let kind = [Kind::Odes, Kind::Linear, Kind::Outside][seed as usize % 3];
        let units = Units::draw(&mut Dice(!seed));
        let [plain, scaled] =
            [Units::PLAIN, units].map(|units| judged(&wide::draw_of(kind, units, seed, &known), None));
        // Numbers and the name of the parameter are in the study's units.
        let kind_of = |cautions: &str| {
            Vec::from_iter(cautions.split(" | ").map(|caution| String::from_iter(caution.chars().take(20))))
        };
        let is_same = plain.verdicts == scaled.verdicts
            && kind_of(&plain.cautions) == kind_of(&scaled.cautions)
            && (plain.order.unwrap() - scaled.order.unwrap()).abs() <= 0.1;
        assert!(is_same, "seed {seed}:\n{}{}{}{}", plain.study, plain.printed, scaled.study, scaled.printed);
    });
}

#[test]
fn units_change_neither_the_verdict_nor_the_cautions_nor_the_order() {
    assert_units_do_not_matter(0..18);
}

#[test]
#[ignore = "takes minutes; CORPUS=FIRST..END chooses other seeds"]
fn a_thousand_studies_are_judged_alike_in_other_units() {
    assert_units_do_not_matter(chosen_seeds());
}
