//! `studies compare`.

use super::shared::{Held, not_negative};
use crate::host::terminal::say;
use crate::output::index;
use imex_input::text::short;
use imex_orders::compare::{self, Change, Comparison, MovedValue};
use imex_report::table::Table;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

const SHOWN: usize = 40;
/// These are listed apart from the details.
const HEADLINES: [&str; 3] = ["uniform order", "worst order", "verdict"];

/// Show which errors, orders, verdicts and work counts moved between two results; exits 1 if any did
#[derive(clap::Args)]
#[command(after_help = "Example:\n  studies compare results/linear new/linear")]
pub(super) struct Compare {
    /// A results folder, or a folder of them
    old: PathBuf,
    /// The same, made later
    new: PathBuf,
    /// The relative change that is allowed, besides each error's round-off floor
    #[arg(long, value_name = "T", default_value_t = 1e-6, value_parser = not_negative)]
    tolerance: f64,
}

impl Compare {
    pub(super) fn execute(self) -> Held {
        if [&self.old, &self.new].iter().any(|folder| folder.join("provenance.json").is_file()) {
            return self.studies(&self.old, &self.new);
        }
        let [old, new] = [index::studies_in(&self.old)?, index::studies_in(&self.new)?];
        let mut same = true;
        for name in old.iter().chain(&new).collect::<BTreeSet<_>>() {
            if old.contains(name) && new.contains(name) {
                same &= self.studies(&self.old.join(name), &self.new.join(name))?;
            } else {
                say!("{name}: only in {}", if old.contains(name) { &self.old } else { &self.new }.display());
                same = false;
            }
        }
        Ok(same)
    }

    fn studies(&self, old: &Path, new: &Path) -> Held {
        let Comparison { rows, values, others, without_fields } = compare::folders(old, new, self.tolerance)?;
        let cells = |Change { case, what, old, new }| vec![case, what, old, new];
        let with_ratio = |MovedValue { change, ratio }| {
            [cells(change), vec![ratio.map(|ratio| format!("{}%", short(100.0 * (ratio - 1.0)))).unwrap_or_default()]]
                .concat()
        };
        let values: Vec<Vec<String>> = values.into_iter().map(with_ratio).collect();
        let (headlines, details): (Vec<Change>, Vec<Change>) =
            others.into_iter().partition(|change| HEADLINES.contains(&change.what.as_str()));
        let count = headlines.len() + details.len();
        if values.is_empty() && count == 0 {
            let unseen = if let [folder] = &without_fields[..] {
                format!("; {} has no errors by field to compare", folder.display())
            } else {
                String::new()
            };
            say!("{}: all {rows} values agree to round-off{unseen}", new.display());
            return Ok(true);
        }
        say!("{}: {} value(s) moved, and {count} other result(s)", new.display(), values.len());
        show(vec!["case", "run", "old", "new", "change"], values);
        show(vec!["case", "what", "old", "new"], headlines.into_iter().map(cells).collect());
        show(vec!["case", "detail", "old", "new"], details.into_iter().map(cells).collect());
        Ok(false)
    }
}

fn show(header: Vec<&'static str>, mut rows: Vec<Vec<String>>) {
    let more = rows.split_off(SHOWN.min(rows.len())).len();
    if !rows.is_empty() {
        say!(
            "{}{}\n",
            Table::new(header, rows).plain(),
            if more > 0 { format!("\n… and {more} more") } else { String::new() }
        );
    }
}
