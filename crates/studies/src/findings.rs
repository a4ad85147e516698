//! Results that a program holds, and may judge, show or write later.

use crate::definition::style;
use crate::fitted;
use crate::keys;
use crate::output::folder::{self, Data};
use imex_input::yaml::Node;
use imex_input::{Fault, Result, suggestion};
use imex_orders::compare;
use imex_orders::expectation::Expectation;
use imex_orders::results::{FigureKind, Provenance, Results};
use imex_orders::row::{Origin, Row};
use imex_orders::stored::{read, write};
use imex_orders::verdict::{self, Judged, Verdict};
use imex_report::{comparison, documents, summary};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

/// The results of a study or of a fit.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub struct Findings {
    results: Results,
    /// The user's table of errors, if they come from a file.
    table: Option<PathBuf>,
}

impl Findings {
    pub(crate) fn of(results: Results) -> Self {
        Self { results, table: None }
    }

    pub(crate) fn of_table(results: Results, table: Option<PathBuf>) -> Self {
        Self { results, table }
    }

    fn cases(&self) -> Result<Vec<Judged<'_>>> {
        verdict::judge(&self.results)
    }

    /// Those of one case.
    pub fn case(&self, name: &str) -> Result<Self> {
        let Results { provenance, rows, probes } = &self.results;
        let mut provenance = provenance.clone();
        let names = Vec::from_iter(self.results.provenance.cases.iter().map(|case| case.name.as_str()));
        provenance.cases.retain(|case| case.name == name);
        if provenance.cases.is_empty() {
            return Err(Fault::Input(format!("there is no case `{name}`; {}", suggestion(name, &names))));
        }
        let own = |rows: &[Row]| rows.iter().filter(|row| row.case == name).cloned().collect();
        Ok(Self { results: Results { provenance, rows: own(rows), probes: own(probes) }, table: self.table.clone() })
    }

    /// The worst verdict of the cases with errors, if each is expected to have this uniform order, and its reasons.
    pub fn hold_to(&self, order: f64, tolerance: f64, strict: bool) -> Result<(Verdict, String)> {
        if !(order + tolerance).is_finite() {
            return Ok((Verdict::Inconclusive, "the expected order is not finite".into()));
        }
        self.hold_to_all(&Expectation::order(order, tolerance), strict)
    }

    /// The same for any expectation.
    pub fn hold_to_all(&self, expectation: &Expectation, strict: bool) -> Result<(Verdict, String)> {
        let mut results = self.results.clone();
        results.provenance.strict |= strict;
        results.provenance.cases.retain(|case| case.measure.is_none());
        results.provenance.cases.iter_mut().for_each(|case| case.expectation = Some(expectation.clone()));
        let cases = verdict::judge(&results)?;
        let Some(worst) = verdict::worst(&cases) else {
            return Ok((Verdict::Inconclusive, "no case measures errors, so none has an order".into()));
        };
        let reason = |case: &Judged| {
            if cases.len() > 1 { format!("{}: {}", case.info.name, case.note) } else { case.note.clone() }
        };
        let told = cases.iter().filter(|case| case.verdict != Some(Verdict::Pass));
        Ok((worst, Vec::from_iter(told.map(reason)).join("; ")))
    }

    /// Those that a folder holds.
    pub fn kept(folder: &Path) -> Result<Self> {
        read::with_fields(folder).map(Self::of)
    }

    /// What is worse than in the `kept` results, by more than this relative `tolerance`; `None` if nothing is.
    pub fn worse_than(&self, kept: &Self, tolerance: f64) -> Result<Option<String>> {
        Ok(comparison::plain(&compare::worse(&kept.results, &self.results, tolerance)?, "got worse"))
    }

    /// The same, with these lines on how they came about.
    pub fn with_reading(&self, lines: Vec<String>) -> Self {
        let mut findings = self.clone();
        findings.results.provenance.reading = lines;
        findings
    }

    /// The verdict, the least uniform order of the cases if each has a sound one, and all that is said about them.
    pub fn summary(&self) -> Result<Value> {
        let (cases, provenance) = (self.cases()?, &self.results.provenance);
        let fitted = cases.iter().filter(|case| case.orders().is_some());
        let orders: Option<Vec<f64>> = fitted.map(|case| case.uniform_order().filter(|_| case.is_sound())).collect();
        let warnings = Vec::from_iter(summary::warnings(provenance, &cases));
        let details = cases.iter().flat_map(summary::details).map(|table| table.plain());
        let closing = [summary::closing(&provenance.title, &cases)].into_iter();
        Ok(json!({
            "cases": Vec::from_iter(cases.iter().map(|case| &case.info.name)),
            "verdict": verdict::worst(&cases).map(Verdict::name),
            "uniform_order": orders.and_then(|orders| orders.into_iter().reduce(f64::min)),
            "order_name": cases.iter().map(|case| case.info.order_name()).max(),
            "cautions": if let [only] = &cases[..] { only.cautions.clone() } else { summary::cautions(&cases) },
            "warnings": warnings,
            "reading": provenance.reading.join("\n"),
            "closing": Vec::from_iter(closing.chain(warnings.iter().map(|warning| format!("warning: {warning}")))).join("\n"),
            "details": Vec::from_iter(details).join("\n"),
        }))
    }

    /// The tables of a results folder, by the names of their files.
    pub fn tables(&self) -> Result<Value> {
        let cases = self.cases()?;
        let tables = write::data_tables(&cases, false).into_iter().chain(write::fit_tables(&cases));
        tables.map(|table| Ok((table.name.clone(), table.json()?))).collect()
    }

    /// The panels of a figure as data. `settings` is a study's `plot` as YAML, with one figure, and
    /// `name` is what it is called in messages.
    pub fn curves(&self, settings: &str, name: &str) -> Result<Value> {
        let (root, cases) = (Node::parse(settings, name)?, self.cases()?);
        let section = root.section(&keys::PLOT.names())?;
        let figure = section.require("figures")?;
        let kind = figure.choice(&FigureKind::NAMES.map(|named| (named.0, named)))?;
        let names = Vec::from_iter(cases.iter().map(|case| case.info.name.as_str()));
        let values = Vec::from_iter(
            self.results.rows.iter().filter(|row| row.origin == Origin::Grid).filter_map(|row| row.epsilon),
        );
        let plot = style::read(&section, &names, &values)?;
        let provenance = Provenance { figures: Some(vec![kind.1]), plot, ..self.results.provenance.clone() };
        let (panels, remarks) = documents::curves(kind, &provenance, &cases)?;
        match (panels, remarks.unmet.first()) {
            (_, Some(unmet)) => Err(Fault::Input(unmet.clone())),
            (None, _) => {
                Err(figure.fault("this figure is not made of curves; `write` the results, and use `studies plot`"))
            }
            (Some(panels), _) if panels.is_empty() => Err(figure.fault(documents::lack(kind))),
            (Some(panels), _) => Ok(panels.into()),
        }
    }

    /// For a notebook.
    pub fn html(&self) -> Result<String> {
        documents::fragment(&self.results.provenance, &self.cases()?)
    }

    /// Writes the folder that the command would.
    pub fn write(&self, out: &Path) -> Result<()> {
        let is_fit = self.results.provenance.study.is_empty() && !self.results.provenance.reading.is_empty();
        let data = if is_fit { fitted::data_for(self.table.as_deref(), out)? } else { Data::Written };
        folder::publish(&self.results, &self.cases()?, out, data).map(drop)
    }
}
