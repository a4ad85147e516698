//! A scheme's report card: running its four studies, and writing their results with the page that sums them up.

pub(crate) mod problems;

use crate::host::files;
use crate::host::ownership::Owned;
use crate::output::folder::{self, Data};
use crate::output::loss_figure;
use crate::run::parallel::side_by_side;
use crate::scheme::entry::Entry;
use crate::scheme::uniform_words::{Computed, Loss};
use crate::{pipeline, provenance};
use imex_input::{Fault, Result};
use imex_orders::results::{Provenance, Results};
use imex_orders::row::Status;
use imex_orders::verdict;
use imex_report::card::{self as page, Card, Problem};
use problems::PROBLEMS;
use rayon::prelude::*;
use std::path::Path;

/// What all fields must show after the layer, on every problem.
#[derive(Clone, Copy, Default)]
pub(crate) struct Demand {
    pub(crate) least_order: Option<f64>,
    /// Whether a caution makes the verdict inconclusive.
    pub(crate) strict: bool,
}

/// The results of a scheme on each problem.
pub(crate) struct Verified {
    pub(crate) entry: Entry,
    pub(crate) results: Vec<Results>,
    analysis: Analysis,
}

/// What follows from the coefficients, in words and for the figure.
struct Analysis {
    remarks: Vec<String>,
    losses: Vec<Loss>,
}

impl Analysis {
    fn of(entry: &Entry) -> Self {
        let computed = Computed::of(&entry.scheme);
        let remarks = computed.explanations().into_iter().chain(entry.namesake.clone()).collect();
        Self { remarks, losses: computed.distinct_losses() }
    }
}

impl Verified {
    /// Runs the studies, and writes the card if there is an `out`. `announce` is told of each problem before it is run.
    pub(crate) fn make(entry: Entry, demand: Demand, out: Option<&Path>, announce: impl Fn(&str)) -> Result<Self> {
        if let Some(part) = entry.scheme.method().lacks() {
            return Err(Fault::Input(format!(
                "{} has no {} half, and the problems of a report card have both parts; add that half, or use `studies scheme`",
                entry.scheme.name(),
                part.name()
            )));
        }
        let study = |problem: &problems::Problem| problems::study(problem, &entry, demand.least_order, &[]);
        // Collected whole, so that the error is that of the first problem, and not of the fastest thread.
        let (studies, analysis): (Vec<Result<_>>, _) =
            rayon::join(|| PROBLEMS.par_iter().map(study).collect(), || Analysis::of(&entry));
        let studies = studies.into_iter().collect::<Result<Vec<_>>>()?;
        if let Some(out) = out {
            check(studies.iter().map(provenance::of_study), out)?;
        }
        PROBLEMS.iter().for_each(|problem| announce(problem.description));
        // The last is the longest, so it starts first.
        let mut results = side_by_side(Vec::from_iter(studies.into_iter().rev()), pipeline::afresh)?;
        results.reverse();
        for (problem, results) in PROBLEMS.iter().zip(&mut results).filter(|(problem, _)| problem.has_more_digits) {
            let short_of_digits = ended_by_round_off(results)?;
            if !short_of_digits.is_empty() {
                announce(&format!("{}, in double-double", problem.description));
                *results = pipeline::afresh(problems::study(problem, &entry, demand.least_order, &short_of_digits)?)?;
            }
        }
        results.iter_mut().for_each(|results| results.provenance.strict = demand.strict);
        let verified = Self { entry, results, analysis };
        out.map(|out| verified.write(out)).transpose()?;
        Ok(verified)
    }

    pub(crate) fn of(entry: Entry, results: Vec<Results>) -> Self {
        Self { analysis: Analysis::of(&entry), entry, results }
    }

    pub(crate) fn card(&self) -> Result<Card<'_>> {
        let problem = |(problems::Problem { key, description, .. }, results): (&problems::Problem, _)| {
            Ok(Problem { key, description, cases: verdict::judge(results)? })
        };
        let (problems, scheme) =
            (PROBLEMS.iter().zip(&self.results).map(problem).collect::<Result<_>>()?, &self.entry.scheme);
        let (remarks, warnings) = (self.analysis.remarks.clone(), self.entry.warnings());
        Ok(Card {
            scheme: scheme.name(),
            order: scheme.analyse().order.max(scheme.order()),
            problems,
            remarks,
            warnings,
        })
    }

    pub(crate) fn write(&self, out: &Path) -> Result<()> {
        check(self.results.iter().map(|results| results.provenance.clone()), out)?;
        let card = self.card()?;
        let publish = |(problem, results): (&Problem, &Results)| {
            folder::publish(results, &problem.cases, &out.join(problem.key), Data::Written).map(drop)
        };
        let (published, written) = rayon::join(
            || card.problems.par_iter().zip(&self.results).try_for_each(publish),
            || card.files(Vec::from_iter(loss_figure::figure(card.scheme, &self.analysis.losses))),
        );
        let written = published.and(written)?;
        let is_stale = |name: &String| written.iter().all(|file| file.name != *name);
        let stale = Vec::from_iter(page::file_names(&[loss_figure::NAME]).filter(is_stale));
        Owned::in_folder(out).replace(written, &Vec::from_iter(&stale), &[])
    }
}

/// Refuses a folder in which the card could replace a file of the user's.
fn check(provenances: impl Iterator<Item = Provenance>, out: &Path) -> Result<()> {
    Owned::in_folder(out).check(page::file_names(&[loss_figure::NAME]))?;
    for (problem, provenance) in PROBLEMS.iter().zip(provenances) {
        folder::check(&provenance, &out.join(problem.key), Data::Written)?;
    }
    files::prepare(out)
}

/// The kinds of data for which an order is in doubt, while some of its errors are round-off.
fn ended_by_round_off(results: &Results) -> Result<Vec<&str>> {
    let meets_round_off = |name: &str| {
        results.rows.iter().chain(&results.probes).any(|row| row.case == name && row.status == Status::Roundoff)
    };
    let cases = verdict::judge(results)?;
    let names = cases.iter().filter(|case| page::is_in_doubt(case)).map(|case| case.info.name.as_str());
    // A case of the conserved fields has the name of its data, and then a comma.
    let mut kinds =
        Vec::from_iter(names.filter(|name| meets_round_off(name)).filter_map(|name| name.split(',').next()));
    kinds.sort_unstable();
    kinds.dedup();
    Ok(kinds)
}
