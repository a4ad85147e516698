//! Judging each case against what was expected of it.

use crate::expectation::Expectation;
use crate::fit::{Curve, Orders, WINDOW};
use crate::frame::{Column, Frame};
use crate::results::{CaseInfo, Results};
use crate::row::{Row, Status};
use crate::trend::Trend;
use imex_input::text::{order, short};
use imex_input::{Result, Span};
use std::collections::HashMap;

/// Whether an expectation holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Verdict {
    /// It holds.
    Pass,
    /// Too few points are usable, or the order has not settled.
    Inconclusive,
    /// It does not hold, or a run is unstable or failed.
    Fail,
}

impl Verdict {
    #[doc(hidden)]
    pub fn name(self) -> &'static str {
        ["pass", "inconclusive", "fail"][self as usize]
    }
}

/// Errors whose finest local order is below this are not converging.
const STALLED: f64 = 0.25;
/// A fitted order passes only if the finest local order is within this of the least order that passes.
const SETTLED: f64 = 0.4;

pub enum Fit<'a> {
    Orders(Orders<'a>),
    Trends(Vec<Trend<'a>>),
}

/// A case with its fit and its verdict.
pub struct Judged<'a> {
    pub info: &'a CaseInfo,
    pub rows: Vec<&'a Row>,
    pub fit: Fit<'a>,
    /// `None` if nothing was expected and no run broke.
    pub verdict: Option<Verdict>,
    pub note: String,
}

impl<'a> Judged<'a> {
    pub fn orders(&self) -> Option<&Orders<'a>> {
        if let Fit::Orders(orders) = &self.fit { Some(orders) } else { None }
    }

    pub fn trends(&self) -> &[Trend<'a>] {
        if let Fit::Trends(trends) = &self.fit { trends } else { &[] }
    }

    pub fn verdict_name(&self) -> &'static str {
        self.verdict.map_or("", Verdict::name)
    }

    pub fn expectation(&self) -> String {
        let slope = if self.orders().is_some() { "order" } else { "slope" };
        self.info.expectation.as_ref().map(|expectation| expectation.describe(slope)).unwrap_or_default()
    }
}

/// The gravest verdict of the cases; `None` if none has one.
pub fn worst(cases: &[Judged]) -> Option<Verdict> {
    cases.iter().filter_map(|case| case.verdict).max()
}

/// Why a case does not pass.
struct Finding {
    verdict: Verdict,
    reason: String,
}

fn fail(reason: String) -> Finding {
    Finding { verdict: Verdict::Fail, reason }
}

fn inconclusive(reason: String) -> Finding {
    Finding { verdict: Verdict::Inconclusive, reason }
}

pub fn judge(results: &Results) -> Result<Vec<Judged<'_>>> {
    let (all, mut by_case) = (Vec::from_iter(&results.rows), HashMap::new());
    for case in Frame::new(&all, &[Column::Case])?.groups(&[Column::Case])? {
        let rows = case.rows()?;
        by_case.insert(&rows[0].case, rows);
    }
    let cases = results.provenance.cases.iter();
    cases.map(|info| judge_case(info, by_case.get(&info.name).cloned().unwrap_or_default())).collect()
}

fn judge_case<'a>(info: &'a CaseInfo, rows: Vec<&'a Row>) -> Result<Judged<'a>> {
    let expectation = info.expectation.clone().unwrap_or_default();
    let (fit, findings, remark) = match &info.measure {
        Some(measured) => {
            let trends = Trend::fit(&rows, measured.against)?;
            let findings = of_trends(&trends, &rows, &expectation);
            (Fit::Trends(trends), findings, None)
        }
        None => {
            let orders = Orders::fit(&rows)?;
            let (findings, remark) =
                (of_orders(&orders, &expectation), stall(&orders.uniform).or_else(|| too_few(&orders.uniform)));
            (Fit::Orders(orders), findings, remark)
        }
    };
    let broken: Vec<&&Row> = rows.iter().filter(|row| row.status.is_broken()).collect();
    let (verdict, note) =
        match (broken.first(), findings.into_iter().min_by_key(|finding| std::cmp::Reverse(finding.verdict))) {
            (Some(first), _) => {
                let reason = if first.note.is_empty() { String::new() } else { format!(": {}", first.short_note()) };
                let others = if broken.len() > 1 { format!(" (and {} more)", broken.len() - 1) } else { String::new() };
                (Some(Verdict::Fail), format!("{} at {}{others}{reason}", first.status.name(), first.place()))
            }
            (None, Some(finding)) => (Some(finding.verdict), finding.reason),
            (None, None) => (info.expectation.as_ref().map(|_| Verdict::Pass), remark.unwrap_or_default()),
        };
    Ok(Judged { info, rows, fit, verdict, note })
}

fn finest_local_order(curve: &Curve) -> Option<f64> {
    curve.local_orders().last().map(|local| local.order)
}

fn stall(curve: &Curve) -> Option<String> {
    let finest = finest_local_order(curve).filter(|&finest| finest < STALLED)?;
    Some(format!(
        "not converging: the errors {} (local order {})",
        if finest < -STALLED { "grow" } else { "stall" },
        order(Some(finest))
    ))
}

fn too_few(curve: &Curve) -> Option<String> {
    let cure = match curve.rows.iter().filter(|row| row.status == Status::Ok).count() {
        ok if ok > curve.usable.len() => "give every ε the same steps",
        ok if ok < curve.rows.len() => "the others are at round-off, so start from coarser steps",
        _ => "add levels",
    };
    (!curve.is_conclusive())
        .then(|| format!("{} usable level(s), and an order needs {WINDOW}; {cure}", curve.usable.len()))
}

/// Holds one curve's order against a range; `what` names it.
fn of_curve(curve: &Curve, Span { low, high }: Span, what: &str) -> Option<Finding> {
    if let Some(reason) = too_few(curve) {
        return Some(inconclusive(format!("{what}: {reason}")));
    }
    let (fitted, finest) = (curve.order?, finest_local_order(curve)?);
    // The slack is the rounding of the fit, so that errors made exactly to order meet `at_least`.
    match stall(curve) {
        Some(reason) if low >= STALLED => Some(fail(format!("{what} is {}; {reason}", order(Some(fitted))))),
        _ if fitted < low - 1e-9 => Some(fail(format!("{what} is {fitted:.3}, below {}", short(low)))),
        _ if fitted > high + 1e-9 => Some(fail(format!("{what} is {fitted:.3}, above {}", short(high)))),
        _ if finest < low - SETTLED => {
            Some(inconclusive(format!("{what} has not settled: the finest local order is {finest:.2}; add levels")))
        }
        _ => None,
    }
}

fn of_orders(orders: &Orders, expectation: &Expectation) -> Vec<Finding> {
    let mut findings: Vec<Finding> = expectation
        .slope_range()
        .and_then(|range| of_curve(&orders.uniform, range, "the uniform order"))
        .into_iter()
        .collect();
    if let Some(least) = expectation.every_epsilon_at_least {
        let mut curves: Vec<&Curve> = orders.by_epsilon.iter().collect();
        curves.sort_by(|a, b| a.order.unwrap_or(f64::MAX).total_cmp(&b.order.unwrap_or(f64::MAX)));
        let name = |curve: &Curve| {
            curve.epsilon().map_or("the order".into(), |epsilon| format!("the order at ε = {}", short(epsilon)))
        };
        findings.extend(
            curves
                .into_iter()
                .filter_map(|curve| of_curve(curve, Span { low: least, high: f64::INFINITY }, &name(curve))),
        );
        findings
            .extend(orders.by_epsilon.is_empty().then(|| inconclusive("there is no error to fit; add levels".into())));
    }
    findings
}

fn of_trends(trends: &[Trend], rows: &[&Row], expectation: &Expectation) -> Vec<Finding> {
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
