//! `studies compare`.

use super::shared::{Held, not_negative};
use crate::host::terminal::say;
use crate::output::index;
use imex_orders::compare;
use imex_orders::stored::read;
use imex_report::comparison;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

/// Show which errors, orders, verdicts and work counts moved between two results; exits 1 if any did
#[derive(clap::Args)]
#[command(after_help = "Example:\n  studies compare results/linear new/linear")]
pub(super) struct Compare {
    /// A results folder, or a folder of them
    old: PathBuf,
    /// The same, made later
    new: PathBuf,
    /// The relative change that is allowed, besides each error's round-off floor
    #[arg(long, value_name = "T", default_value_t = compare::DEFAULT_CHANGE, value_parser = not_negative)]
    tolerance: f64,
    /// Show only errors that grew, runs that broke or are gone, and orders and verdicts that fell
    #[arg(long)]
    only_worse: bool,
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
                same &= self.only_worse && !old.contains(name);
            }
        }
        Ok(same)
    }

    fn studies(&self, old: &Path, new: &Path) -> Held {
        let found = match self.only_worse {
            true => compare::worse(&read::with_fields(old)?, &read::with_fields(new)?, self.tolerance)?,
            false => compare::folders(old, new, self.tolerance)?,
        };
        let changes = comparison::plain(&found, if self.only_worse { "got worse" } else { "moved" });
        let words = match (&changes, &found.without_fields[..]) {
            (Some(changes), _) => changes.clone(),
            (None, _) if self.only_worse => format!("none of {} values is worse", found.rows),
            (None, [folder]) => format!(
                "all {} values agree to round-off; {} has no errors by field to compare",
                found.rows,
                folder.display()
            ),
            (None, _) => format!("all {} values agree to round-off", found.rows),
        };
        say!("{}: {words}", new.display());
        Ok(changes.is_none())
    }
}
