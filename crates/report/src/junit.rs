//! Verdicts as JUnit XML, which CI systems display.

use crate::markup::xml;
use imex_orders::verdict::{Judged, Verdict};

/// Some systems show the text of a failure and not its `message`, so the text says it all.
fn explanation(case: &Judged) -> String {
    let expected = Some(case.expectation()).filter(|expected| !expected.is_empty());
    expected.map_or(case.note.clone(), |expected| format!("{}\nexpected: {expected}", case.note))
}

/// An inconclusive case is a failure, as it is for the exit code; one with no expectation is skipped.
pub(crate) fn verdicts(title: &str, cases: &[Judged]) -> String {
    let case = |case: &Judged| {
        let body = match case.verdict {
            Some(Verdict::Pass) => String::new(),
            Some(verdict) => format!(
                "<failure type=\"{}\" message=\"{}\">{}</failure>",
                verdict.name(),
                xml(&case.note),
                xml(&explanation(case))
            ),
            // One of the schemas of Jenkins allows no attribute here.
            None => "<skipped>nothing is expected</skipped>".into(),
        };
        let cautions: String = case.cautions.iter().map(|caution| format!("caution: {}\n", xml(caution))).collect();
        let body = if cautions.is_empty() { body } else { format!("{body}<system-out>{cautions}</system-out>") };
        format!("    <testcase classname=\"{}\" name=\"{}\">{body}</testcase>\n", xml(title), xml(&case.info.name))
    };
    let failures = cases.iter().filter(|case| case.verdict.is_some_and(|verdict| verdict != Verdict::Pass)).count();
    let skipped = cases.iter().filter(|case| case.verdict.is_none()).count();
    let counts = format!("name=\"{}\" tests=\"{}\" failures=\"{failures}\" errors=\"0\"", xml(title), cases.len());
    // The schema of Jenkins has `skipped` on a suite only.
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {counts}>\n  <testsuite {counts} skipped=\"{skipped}\">\n{}  </testsuite>\n</testsuites>\n",
        cases.iter().map(case).collect::<String>()
    )
}
