//! A scheme's report card: running its four studies, and writing their results with the page that sums them up.

pub(crate) mod problems;

use crate::host::files;
use crate::host::ownership::Owned;
use crate::output::folder::{self, Data};
use crate::output::loss_figure;
use crate::scheme::entry::Entry;
use crate::scheme::uniform_words::Computed;
use crate::{pipeline, provenance};
use imex_input::Result;
use imex_orders::results::Results;
use imex_orders::verdict::{self, Verdict};
use imex_report::card::{self as page, Card, Problem};
use problems::PROBLEMS;
use std::path::Path;

/// What all fields must show after the layer, on every problem.
#[derive(Clone, Copy, Default)]
pub(crate) struct Demand {
    pub(crate) least_order: Option<f64>,
    /// Whether a caution makes the verdict inconclusive.
    pub(crate) strict: bool,
}

pub(crate) struct Summary {
    /// The card as text for the terminal.
    pub(crate) text: String,
    pub(crate) verdict: Option<Verdict>,
}

/// Writes the card into `out`. `announce` is told of each problem before it is run.
pub(crate) fn make(entry: &Entry, demand: Demand, out: &Path, announce: impl Fn(&str)) -> Result<Summary> {
    let studies = PROBLEMS.iter().map(|problem| problems::study(problem, entry, demand.least_order));
    let studies = studies.collect::<Result<Vec<_>>>()?;
    let owned = Owned::in_folder(out);
    owned.check(page::file_names(&[loss_figure::NAME]))?;
    for (problem, study) in PROBLEMS.iter().zip(&studies) {
        folder::check(&provenance::of_study(study), &out.join(problem.key), Data::Written)?;
    }
    files::prepare(out)?;

    let mut results: Vec<Results> = Vec::new();
    for (problem, study) in PROBLEMS.iter().zip(studies) {
        announce(problem.description);
        results.push(pipeline::afresh(study)?);
    }
    results.iter_mut().for_each(|results| results.provenance.strict = demand.strict);
    let mut problems = Vec::new();
    for (problems::Problem { key, description, .. }, results) in PROBLEMS.iter().zip(&results) {
        let cases = verdict::judge(results)?;
        folder::publish(results, &cases, &out.join(key), Data::Written)?;
        problems.push(Problem { key, description, cases });
    }

    let (scheme, computed) = (&entry.scheme, Computed::of(&entry.scheme));
    let (remarks, warnings) = (computed.explanations(), entry.warnings());
    let card = Card { scheme: scheme.name(), order: scheme.analyse().order, problems, remarks, warnings };
    let written = card.files(Vec::from_iter(loss_figure::figure(scheme.name(), &computed.distinct_losses())))?;
    let is_stale = |name: &String| written.iter().all(|file| file.name != *name);
    let stale = Vec::from_iter(page::file_names(&[loss_figure::NAME]).filter(is_stale));
    owned.replace(written, &Vec::from_iter(&stale), &[])?;
    Ok(Summary { text: card.plain(), verdict: card.verdict() })
}
