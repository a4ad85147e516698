//! Judging each case against what was expected of it.

mod earlier;
mod finding;
mod of_orders;
mod of_trends;

use crate::audited::Standing;
use crate::expectation::Expectation;
use crate::fit::Orders;
use crate::frame::{Column, Frame};
use crate::norm::Norm;
use crate::relaxation::{Edge, RelaxationTimes};
use crate::results::{CaseInfo, Provenance, Results, renamed};
use crate::row::{Row, Status};
use crate::trend::Trend;
use crate::{cautions, coverage};
pub use finding::Verdict;
use finding::{Finding, fail, inconclusive};
use imex_input::{Result, Span};
use of_orders::Evidence;
use std::collections::{BTreeSet, HashMap};

#[derive(Clone)]
pub enum Fit<'a> {
    Orders(Orders<'a>),
    Trends(Vec<Trend<'a>>),
}

/// A case with its fit and its verdict.
#[derive(Clone)]
pub struct Judged<'a> {
    pub info: &'a CaseInfo,
    pub rows: Vec<&'a Row>,
    pub probes: Vec<&'a Row>,
    pub fit: Fit<'a>,
    /// `None` if nothing was expected and no run broke.
    pub verdict: Option<Verdict>,
    /// Why it is no pass, or what is wrong with the errors.
    pub reason: Option<String>,
    /// That, and the remarks on the case.
    pub note: String,
    /// Whether no order can be believed, whatever the slope of the errors is.
    pub has_objection: bool,
    pub cautions: Vec<String>,
}

impl<'a> Judged<'a> {
    pub fn orders(&self) -> Option<&Orders<'a>> {
        if let Fit::Orders(orders) = &self.fit { Some(orders) } else { None }
    }

    pub fn trends(&self) -> &[Trend<'a>] {
        if let Fit::Trends(trends) = &self.fit { trends } else { &[] }
    }

    fn audited(&self, standing: Standing) -> Option<f64> {
        Some(self.info.audit.as_ref().filter(|audit| audit.standing == standing)?.order?.value)
    }

    /// The slope of the study's own errors.
    pub fn fitted_order(&self) -> Option<f64> {
        self.orders()?.uniform.order
    }

    /// That slope, unless the audit has corrected it.
    pub fn uniform_order(&self) -> Option<f64> {
        self.audited(Standing::Corrects).or(self.fitted_order())
    }

    /// Whether no run broke, and enough levels are usable for its orders to mean something.
    pub fn is_sound(&self) -> bool {
        let is_fitted = self.orders().is_some_and(|orders| orders.uniform.is_conclusive());
        let has_order = is_fitted || self.info.audit.as_ref().is_some_and(|audit| audit.order.is_some());
        has_order && !self.rows.iter().any(|row| row.status.is_broken())
    }

    /// The uniform order of the error in time alone, where the study refines the grid too.
    pub fn order_in_time(&self) -> Option<f64> {
        self.audited(Standing::InTime).or(self.audited(Standing::InTimeAboveSpace))
    }

    /// The order that the verdict is about. Where the grid is refined too, it is that in time; but an error in x that falls
    /// more slowly may meet the expectation itself.
    pub fn judged_order(&self) -> Option<f64> {
        let expected = self.info.expectation.as_ref().and_then(Expectation::slope_range);
        let is_met = self.fitted_order().zip(expected).is_some_and(|(fitted, range)| range.contains(fitted));
        let in_time = self.order_in_time().filter(|_| !is_met || self.audited(Standing::InTimeAboveSpace).is_none());
        in_time.or(self.uniform_order())
    }

    /// The least order of the fields that do not relax, if all that were measured have one.
    pub fn conserved_order(&self) -> Option<f64> {
        let order = |name: &String| self.info.field_orders.iter().find(|own| own.field == *name).map(|own| own.order);
        let fields = || self.rows.iter().flat_map(|row| &row.fields);
        // A results folder may have been passed on without its errors by field.
        let is_measured = |name: &&String| fields().next().is_none() || fields().any(|field| field.name == **name);
        let orders: Option<Vec<f64>> = self.info.conserved_fields.iter().filter(is_measured).map(order).collect();
        orders?.into_iter().reduce(f64::min)
    }

    /// The range of ε that the verdict speaks for.
    pub fn epsilons(&self) -> Option<Span> {
        coverage::range(&self.rows)
    }

    /// The orders at the two ends of that range: where it is least stiff, and where it is stiffest.
    pub fn orders_at_ends(&self) -> [Option<f64>; 2] {
        let (Some(orders), Some(range)) = (self.orders(), self.epsilons()) else { return [None; 2] };
        let times =
            self.info.relaxation_times.as_ref().map(|times| range.ends().map(|end| times.at(end, Edge::Shortest)));
        let [at_greatest, at_least] =
            [orders.by_epsilon.first(), orders.by_epsilon.last()].map(|curve| orders.order_of(curve?));
        if times.is_some_and(|[first, second]| first > second) {
            [at_least, at_greatest]
        } else {
            [at_greatest, at_least]
        }
    }

    pub fn verdict_name(&self) -> &'static str {
        self.verdict.map_or("", Verdict::name)
    }

    pub fn expectation(&self) -> String {
        let slope = match self.orders() {
            Some(_) if self.info.is_in_space => self.info.order_name(),
            Some(_) => "order",
            None => "slope",
        };
        self.info
            .expectation
            .as_ref()
            .map(|expectation| self.info.worded(&expectation.describe(slope)))
            .unwrap_or_default()
    }
}

/// A text of ours, with what these cases call their parameter in the place of ε.
pub fn worded<'a, 'case: 'a>(text: &str, cases: impl IntoIterator<Item = &'a Judged<'case>>) -> String {
    let names =
        BTreeSet::from_iter(cases.into_iter().filter(|case| case.epsilons().is_some()).map(|case| case.info.symbol()));
    if names.is_empty() { text.into() } else { renamed(text, &Vec::from_iter(names).join(" or ")) }
}

/// The gravest verdict of the cases; `None` if none has one.
pub fn worst(cases: &[Judged]) -> Option<Verdict> {
    cases.iter().filter_map(|case| case.verdict).max()
}

/// The rows of each case, by its name.
pub fn by_case(rows: &[Row]) -> Result<HashMap<&str, Vec<&Row>>> {
    let all = Vec::from_iter(rows);
    let groups = Frame::new(&all, &[Column::Case])?.groups(&[Column::Case])?;
    groups.iter().map(|case| case.rows().map(|rows| (rows[0].case.as_str(), rows))).collect()
}

pub fn judge(results: &Results) -> Result<Vec<Judged<'_>>> {
    let (rows, probes) = (by_case(&results.rows)?, by_case(&results.probes)?);
    let case =
        |info: &'_ CaseInfo| [&rows, &probes].map(|all| all.get(info.name.as_str()).cloned().unwrap_or_default());
    let cases = results.provenance.cases.iter();
    cases.map(|info| judge_case(info, case(info), &results.provenance)).collect()
}

fn judge_case<'a>(
    info: &'a CaseInfo,
    [rows, probes]: [Vec<&'a Row>; 2],
    provenance: &Provenance,
) -> Result<Judged<'a>> {
    let expectation = info.expectation.clone().unwrap_or_default();
    let mut cautions = [cautions::of_expectation(info), info.cautions.clone()].concat();
    let (fit, mut findings, remark, has_objection) = match &info.measure {
        Some(measured) => {
            let mut trends = Trend::fit(&rows, measured.against, info.norm.unwrap_or(Norm::L2))?;
            trends.iter_mut().for_each(|trend| trend.label = info.worded(&trend.label));
            let findings = of_trends::findings(&trends, &rows, &expectation);
            (Fit::Trends(trends), findings, None, false)
        }
        None => {
            let orders = Orders::fit(&rows)?;
            let is_earlier = provenance.rules == 0;
            let assumed = is_earlier.then(RelaxationTimes::of_parameter_itself);
            let times = info.relaxation_times.as_ref().or(assumed.as_ref());
            let evidence = Evidence { info, orders: &orders, rows: &rows, probes: &probes, times, is_earlier };
            let findings = info.expectation.iter().flat_map(|expectation| evidence.findings(expectation)).collect();
            let (remark, has_objection) = (evidence.remark(), evidence.objection().is_some());
            if !rows.iter().any(|row| row.status.is_broken()) {
                cautions.extend(cautions::of_range(&rows, &orders, times));
                cautions.extend(cautions::of_single_precision(&rows));
                if info.audit.as_ref().is_none_or(|audit| audit.order.is_none()) {
                    cautions.extend(cautions::of_table(&rows, &orders, times));
                }
            }
            (Fit::Orders(orders), findings, remark, has_objection)
        }
    };
    let (remark, has_objection) = (info.objection.clone().or(remark), has_objection || info.objection.is_some());
    findings.splice(..0, info.objection.clone().filter(|_| info.expectation.is_some()).map(inconclusive));
    findings
        .extend((provenance.strict && !cautions.is_empty()).then(|| inconclusive("--strict allows no caution".into())));
    let gravest = match expectation.unstable {
        true => Some(expected_instability(&rows)),
        false => breakdown(&rows).or(findings.into_iter().min_by_key(|finding| std::cmp::Reverse(finding.verdict))),
    };
    let (verdict, reason) = match gravest {
        Some(Finding { verdict, reason }) => (Some(verdict), Some(reason)),
        None => (info.expectation.as_ref().map(|_| Verdict::Pass), remark),
    };
    let note = info.worded(&Vec::from_iter(reason.iter().chain(&info.remarks).map(String::as_str)).join("; "));
    let reason = reason.map(|reason| info.worded(&reason));
    // The audit and the rows may both have found one.
    let mut seen = BTreeSet::new();
    let cautions =
        cautions.iter().filter(|caution| seen.insert(*caution)).map(|caution| info.worded(caution)).collect();
    Ok(Judged { info, rows, probes, fit, verdict, reason, note, has_objection, cautions })
}

/// A run that has failed in another way shows nothing about stability.
fn expected_instability(rows: &[&Row]) -> Finding {
    let with = |status: Status| Vec::from_iter(rows.iter().copied().filter(|row| row.status == status));
    match with(Status::Unstable).first() {
        Some(row) if with(Status::Failed).is_empty() => {
            Finding { verdict: Verdict::Pass, reason: format!("unstable at {}, as expected", row.place()) }
        }
        _ => breakdown(&with(Status::Failed)).unwrap_or_else(|| fail("no run is unstable".into())),
    }
}

/// A run that is unstable or has failed fails its case, whatever order was expected.
fn breakdown(rows: &[&Row]) -> Option<Finding> {
    let broken: Vec<&&Row> = rows.iter().filter(|row| row.status.is_broken()).collect();
    let first = broken.first()?;
    let reason = if first.note.is_empty() { String::new() } else { format!(": {}", first.short_note()) };
    let others = if broken.len() > 1 { format!(" (and {} more)", broken.len() - 1) } else { String::new() };
    Some(fail(format!("{} at {}{others}{reason}", first.status.name(), first.place())))
}
