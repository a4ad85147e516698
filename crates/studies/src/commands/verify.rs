//! `studies verify`: the report card of a scheme.

use super::shared::{Held, not_negative};
use crate::card::{Demand, Verified};
use crate::host::terminal::{say, tell, warn};
use crate::scheme::catalogue;
use imex_orders::expectation::DEFAULT_TOLERANCE;
use imex_orders::verdict::Verdict;
use imex_report::card::PAGE;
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
        let demand = Demand { least_order: self.expect_order.map(|order| order - self.tolerance), strict: self.strict };
        entry.assumptions.iter().for_each(|assumption| tell!("note: {assumption}"));
        warn(entry.warnings());
        let verified = Verified::make(entry, demand, Some(&out), |problem| tell!("running {problem}"))?;
        let card = verified.card()?;
        say!("\n{}\nwrote {}\n", card.plain(), out.join(PAGE).display());
        Ok(card.verdict().is_none_or(|verdict| verdict == Verdict::Pass))
    }
}
