//! No input panics or hangs: seeded mutations of good files.

use crate::plan::{limits, schedule};
use imex_input::{Fault, encoding};
use imex_orders::fit::Orders;
use imex_orders::roundoff;
use imex_tables::choices::Choices;
use imex_tables::reader::{ErrorTable, read_text};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

const STUDIES: [&str; 8] = [
    include_str!("../starters/linear.yaml"),
    include_str!("../starters/nonlinear.yaml"),
    include_str!("../starters/bgk.yaml"),
    include_str!("../starters/custom.yaml"),
    include_str!("../starters/external.yaml"),
    "{problem: {model: linear, domain: [0, 1], modes: 4, b: 0.5, initial: {u: 1}}, time: {end: 1}, epsilon: &e [1, 2], refinement: {steps: 5, modes: [1, 2]}, \
     cases: [{scheme: bdf1, epsilon: *e, measure: {quantity: deviation, at: epsilon, per: modes}, expect: {max: 1}}]}",
    "{problem: {model: bgk, domain: [0, 1], boundary: outflow, velocities: {max: 5, points: 9}, initial: {density: 1, velocity: 0, temperature: 1}}, time: {end: 1}, \
     epsilon: 1, refinement: {cells: 4, cfl: 1, levels: 1}, cases: [{scheme: bdf1, measure: {quantity: distance, to: riemann}}]}",
    "{problem: {model: custom, modes: 0, variables: y, initial: {y: 1}}, time: {end: 1}, epsilon: 1, refinement: {steps: 5, levels: 2}, error: reference, \
     cases: [{scheme: {order: 1, alpha: [-1, 1], explicit: [1], implicit: [0, 1]}}, {name: b, scheme: {order: 1, explicit: {a: [[0]], b: [1]}, implicit: {a: [[1]], b: [1]}}}]}",
];
const TABLE: &str = "title\ncase,eps,steps,error,status\na,1,10,1e-2,ok\na,1,20,2.5e-3,ok\na,1,40,6e-4,ok\na,0,10,1e-13,ok\na,0,20,2e-13,ok\nb,1,10,nan,failed\n";
const WORDS: [&str; 30] = [
    "",
    "0",
    "-1",
    "1e308",
    "1e-320",
    "999999999",
    "nan",
    "1/0",
    "x",
    "[]",
    "{}",
    "[[1]]",
    "*e",
    "&e ",
    "<<: ",
    "\"",
    "\n",
    "\t",
    ",",
    ";",
    ": ",
    "- ",
    "---\n",
    "é",
    "\u{0}",
    "!!set ",
    "? ",
    "|",
    "1,5",
    "0.5",
];

/// The text with some of its words replaced.
fn mutated(text: &str, edits: &[(Index, &str)]) -> String {
    let bare: String = text.lines().map(|line| line.split('#').next().unwrap_or_default().to_owned() + "\n").collect();
    let mut pieces: Vec<&str> = bare
        .split_inclusive([' ', ',', '\n', '[', '{'])
        .flat_map(|piece| {
            let (word, rest) = piece.split_at(piece.trim_end_matches([' ', ',', '\n', ']', '}']).len());
            [word, rest]
        })
        .filter(|piece| !piece.is_empty())
        .collect();
    for (place, word) in edits {
        let words: Vec<usize> = (0..pieces.len()).filter(|&k| pieces[k] != " ").collect();
        pieces[*place.get(&words)] = word;
    }
    pieces.concat()
}

fn edits() -> impl Strategy<Value = Vec<(Index, &'static str)>> {
    prop::collection::vec((any::<Index>(), select(&WORDS[..])), 0..4)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1500, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_study_is_planned_or_refused_with_its_line(text in select(&STUDIES[..]), edits in edits()) {
        match limits::parse(&mutated(text, &edits), "study.yaml".as_ref()) {
            Ok(study) => prop_assert!(schedule::planned(&study).iter().all(|run| run.cost() > 0.0)),
            Err(fault) => prop_assert!(!edits.is_empty() && matches!(&fault, Fault::Input(message) if message.starts_with("study.yaml, line ")), "{fault}"),
        }
    }

    #[test]
    fn a_table_is_fitted_or_refused_with_its_line(edits in edits()) {
        match read_text(&mutated(TABLE, &edits), "table.csv", &Choices::default()) {
            Ok(ErrorTable { mut rows, .. }) => {
                roundoff::mark_tails(&mut rows).unwrap();
                let orders = Orders::fit(&rows.iter().collect::<Vec<_>>()).unwrap();
                prop_assert!(orders.uniform.order.is_none_or(f64::is_finite));
            }
            Err(fault) => prop_assert!(!edits.is_empty() && fault.to_string().starts_with("table.csv, line ")),
        }
    }

    #[test]
    fn any_bytes_are_refused(bytes in prop::collection::vec(any::<u8>(), 0..200)) {
        if let Ok(text) = encoding::decode(&bytes) {
            prop_assert!(limits::parse(&text, "study.yaml".as_ref()).is_err() && read_text(&text, "table.csv", &Choices::default()).is_err());
        }
    }
}
