//! `studies verify`: the report card of a scheme.

use super::shared::{Held, not_negative};
use crate::card::{self, PROBLEMS};
use crate::host::files;
use crate::host::ownership::Owned;
use crate::host::terminal::{say, tell, warn};
use crate::output::folder::{self, Data};
use crate::output::loss_figure;
use crate::scheme::catalogue;
use crate::scheme::uniform_words::Computed;
use crate::{pipeline, provenance};
use imex_input::Result;
use imex_orders::expectation::DEFAULT_TOLERANCE;
use imex_orders::results::Results;
use imex_orders::verdict::{self, Verdict};
use imex_report::card::{self as page, Card, Problem};
use std::path::{Path, PathBuf};

/// Find the uniform order of a scheme on four problems, from three kinds of data
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  studies verify 'ARS(4,4,3)'
  studies verify mine.yaml --expect-order 2 --out card
  studies init verify-bgk              print one of its four studies")]
pub(super) struct Verify {
    /// A built-in scheme, or a scheme file
    name_or_file: String,
    /// The folder for the results [default: results/verify-<the scheme's name>]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Fail unless all fields have at least this uniform order after the layer, on every problem
    #[arg(long, value_name = "Q", value_parser = not_negative)]
    expect_order: Option<f64>,
    /// How far below it an order may be
    #[arg(long, value_name = "T", value_parser = not_negative, default_value_t = DEFAULT_TOLERANCE, requires = "expect_order")]
    tolerance: f64,
    /// Make a verdict inconclusive if it has a caution
    #[arg(long, requires = "expect_order")]
    strict: bool,
}

impl Verify {
    pub(super) fn execute(self) -> Held {
        let entry = catalogue::find(&self.name_or_file)?;
        let scheme = &entry.scheme;
        let default_name = || format!("verify-{}", catalogue::key(scheme.name()).chars().take(50).collect::<String>());
        let out = self.out.unwrap_or_else(|| Path::new("results").join(default_name()));
        let least = self.expect_order.map(|order| order - self.tolerance);
        let studies = PROBLEMS.iter().map(|problem| card::study(problem, &entry, least)).collect::<Result<Vec<_>>>()?;
        let owned = Owned::in_folder(&out);
        owned.check(page::file_names(&[loss_figure::NAME]))?;
        for (problem, study) in PROBLEMS.iter().zip(&studies) {
            folder::check(&provenance::of_study(study), &out.join(problem.key), Data::Written)?;
        }
        files::prepare(&out)?;
        entry.assumptions.iter().for_each(|assumption| tell!("note: {assumption}"));
        let warnings = entry.warnings();
        warn(&warnings);

        let mut results: Vec<Results> = Vec::new();
        for (problem, study) in PROBLEMS.iter().zip(studies) {
            tell!("running {}", problem.description);
            results.push(pipeline::afresh(study)?);
        }
        results.iter_mut().for_each(|results| results.provenance.strict = self.strict);
        let mut problems = Vec::new();
        for (card::Problem { key, description, .. }, results) in PROBLEMS.iter().zip(&results) {
            let cases = verdict::judge(results)?;
            folder::publish(results, &cases, &out.join(key), Data::Written)?;
            problems.push(Problem { key, description, cases });
        }

        let computed = Computed::of(scheme);
        let remarks = computed.explanations();
        let card = Card { scheme: scheme.name(), order: scheme.analyse().order, problems, remarks, warnings };
        say!("\n{}", card.plain());
        let written = card.files(Vec::from_iter(loss_figure::figure(scheme.name(), &computed.distinct_losses())))?;
        let is_stale = |name: &String| written.iter().all(|file| file.name != *name);
        let stale = Vec::from_iter(page::file_names(&[loss_figure::NAME]).filter(is_stale));
        owned.replace(written, &Vec::from_iter(&stale), &[])?;
        say!("wrote {}\n", out.join(page::PAGE).display());
        Ok(card.verdict().is_none_or(|verdict| verdict == Verdict::Pass))
    }
}
