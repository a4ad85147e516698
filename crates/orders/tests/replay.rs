//! The judging, replayed with no run on what the probes answered for the shipped studies and for a part of the corpus.
//!
//! `cargo test --release --test studies -- --ignored record_the_audits` records them anew.

use imex_orders::Verdict;
use imex_orders::audit::{Conclusion, Halt, Recording, examine};
use imex_orders::expectation::Expectation;
use imex_orders::results::{CaseInfo, Provenance, RULES, Results};
use imex_orders::verdict::judge;
use std::io::BufRead;

#[derive(serde::Deserialize)]
struct Line {
    name: String,
    /// The true order of a study of the corpus. A shipped one must pass as it stands, with no caution.
    truth: Option<f64>,
    recording: Recording,
}

/// What is wrong with the judging of one case.
fn flaw(Line { truth, recording: Recording { info, scope, rows, answers }, .. }: &Line) -> Option<String> {
    let own = Vec::from_iter(rows);
    let orders = imex_orders::fit::Orders::fit(&own).unwrap();
    let Conclusion { audit, times, record, .. } = match examine(info, scope, (&own, &orders), answers) {
        Ok(conclusion) => conclusion,
        Err(Halt::Wanted(probes)) => return Some(format!("{:?} is not recorded", probes[0])),
        Err(Halt::Fault(fault)) => return Some(fault.to_string()),
    };
    let judged = |expectation: Option<Expectation>| {
        let info = CaseInfo {
            expectation,
            audit: Some(audit.clone()),
            relaxation_times: times.clone(),
            cautions: record.cautions.clone(),
            ..info.clone()
        };
        let provenance = Provenance { rules: RULES, cases: vec![info], ..Provenance::default() };
        let results = Results {
            provenance,
            rows: rows.clone(),
            probes: answers.iter().filter_map(|answer| answer.row.clone()).collect(),
        };
        let case = judge(&results).unwrap().remove(0);
        (case.verdict.unwrap(), case.cautions, case.note)
    };
    let at_least = |order: f64| Some(Expectation { at_least: Some(order), ..Expectation::default() });
    let is_right = match truth {
        Some(truth) => {
            judged(at_least(truth - 0.3)).0 != Verdict::Fail && judged(at_least(truth + 0.7)).0 != Verdict::Pass
        }
        None => matches!(judged(info.expectation.clone()), (Verdict::Pass, cautions, _) if cautions.is_empty()),
    };
    (!is_right).then(|| format!("{:?}, {:?}", audit.order, judged(info.expectation.clone())))
}

#[test]
fn every_recorded_case_is_judged_rightly() {
    let packed = flate2::read::GzDecoder::new(&include_bytes!("recorded.jsonl.gz")[..]);
    let lines = Vec::from_iter(std::io::BufReader::new(packed).lines().map(Result::unwrap));
    let flaws_of = |lines: &[String]| {
        let parsed = lines.iter().map(|line| serde_json::from_str::<Line>(line).unwrap());
        Vec::from_iter(parsed.filter_map(|line| Some(format!("{}: {}", line.name, flaw(&line)?))))
    };
    let flaws: Vec<String> = std::thread::scope(|scope| {
        let parts = Vec::from_iter(lines.chunks(32).map(|part| scope.spawn(move || flaws_of(part))));
        parts.into_iter().flat_map(|part| part.join().unwrap()).collect()
    });
    assert!(lines.len() > 500 && flaws.is_empty(), "{}", flaws.join("\n"));
}
