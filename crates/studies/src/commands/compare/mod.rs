//! `studies compare`.

mod fits;
mod rows;

use super::Held;
use crate::report::index;
use crate::tables;
use crate::text::{Table, say};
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
    #[arg(long, value_name = "T", default_value_t = 1e-6, value_parser = super::fit::not_negative)]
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
        let (mut before, mut after) = (tables::read(old)?, tables::read(new)?);
        let lacking: Vec<&Path> =
            [old, new].into_iter().filter(|folder| !folder.join(rows::BY_FIELD).is_file()).collect();
        if lacking.is_empty() {
            rows::read_fields(&mut before, old)?;
            rows::read_fields(&mut after, new)?;
        }
        let matches = rows::matches(&before, &after);
        let values: Vec<Vec<String>> = matches.iter().filter_map(|pair| pair.moved_value(self.tolerance)).collect();
        let fits = fits::changes([old, new], [&before, &after], self.tolerance)?;
        let others = fits.into_iter().chain(matches.iter().flat_map(|pair| pair.moved_details(self.tolerance)));
        let (headlines, details): (Vec<Vec<String>>, Vec<_>) =
            others.map(Vec::from).partition(|change| HEADLINES.contains(&change[1].as_str()));
        let count = headlines.len() + details.len();
        if values.is_empty() && count == 0 {
            let unseen = if let [folder] = lacking[..] {
                format!("; {} has no errors by field to compare", folder.display())
            } else {
                String::new()
            };
            say!("{}: all {} values agree to round-off{unseen}", new.display(), after.rows.len());
            return Ok(true);
        }
        say!("{}: {} value(s) moved, and {count} other result(s)", new.display(), values.len());
        show(vec!["case", "run", "old", "new", "change"], values);
        show(vec!["case", "what", "old", "new"], headlines);
        show(vec!["case", "detail", "old", "new"], details);
        Ok(false)
    }
}

fn show(header: Vec<&'static str>, mut rows: Vec<Vec<String>>) {
    let more = rows.split_off(SHOWN.min(rows.len())).len();
    if !rows.is_empty() {
        say!(
            "{}{}\n",
            Table { header, rows }.plain(),
            if more > 0 { format!("\n… and {more} more") } else { String::new() }
        );
    }
}
