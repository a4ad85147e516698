//! Holding a measured quantity against its expectation.

use super::finding::{Finding, fail, inconclusive};
use crate::expectation::Expectation;
use crate::fit::WINDOW;
use crate::row::Row;
use crate::trend::Trend;
use imex_input::text::short;

pub(super) fn findings(trends: &[Trend], rows: &[&Row], expectation: &Expectation) -> Vec<Finding> {
    let mut findings = Vec::new();
    for (trend, range) in trends.iter().filter_map(|trend| Some((trend, expectation.slope_range()?))) {
        match trend.slope.filter(|_| trend.usable >= WINDOW) {
            Some(slope) if range.contains(slope) => {}
            Some(slope) => findings.push(fail(format!("at {} the slope is {slope:.3}", trend.label))),
            None => findings
                .push(inconclusive(format!("at {} a slope needs {WINDOW} usable points; add some", trend.label))),
        }
    }
    let bounds = expectation.min.unwrap_or(f64::NEG_INFINITY)..=expectation.max.unwrap_or(f64::INFINITY);
    for (row, value) in rows.iter().filter_map(|row| Some((row, row.value?))) {
        if !bounds.contains(&value) {
            findings.push(fail(format!("at {} the value is {}", row.place(), short(value))));
        }
    }
    findings.extend(rows.is_empty().then(|| inconclusive("nothing was measured".into())));
    findings
}
