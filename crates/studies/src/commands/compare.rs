//! `studies compare`.

use super::Held;
use crate::fault::Result;
use crate::fit::level_key;
use crate::report::index;
use crate::results::{Results, Row};
use crate::text::{Table, order, say};
use crate::verdict::Judged;
use crate::{tables, verdict};
use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

const SHOWN: usize = 40;
/// A search ends this close to its peak, and rounding may send it there by other values of ε.
const SEARCH_TOLERANCE: f64 = 2e-3;

/// Show which errors and orders moved between two results; exits 1 if any did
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
        let (before, after) = (tables::read(old)?, tables::read(new)?);
        let (rows, cases) = (self.moved_rows(&before, &after), self.moved_cases(&before, &after)?);
        let verdicts_moved = cases.iter().any(|case| case[1] == "verdict");
        if rows.is_empty() && !verdicts_moved {
            say!("{}: all {} values agree to round-off", new.display(), after.rows.len());
            return Ok(true);
        }
        say!("{}: {} value(s) moved", new.display(), rows.len());
        for (header, mut rows) in
            [(vec!["case", "run", "old", "new", "change"], rows), (vec!["case", "what", "old", "new"], cases)]
        {
            let more = rows.split_off(SHOWN.min(rows.len())).len();
            if !rows.is_empty() {
                say!(
                    "{}{}\n",
                    Table { header, rows }.plain(),
                    if more > 0 { format!("\n… and {more} more") } else { String::new() }
                );
            }
        }
        Ok(false)
    }

    /// The rows of the grid, and of a search its peak, that differ by more than round-off allows.
    fn moved_rows(&self, before: &Results, after: &Results) -> Vec<Vec<String>> {
        let (old, new) = (keyed(before), keyed(after));
        let mut moved = Vec::new();
        for key in old.keys().chain(new.keys()).collect::<BTreeSet<_>>() {
            let (a, b) = (old.get(key), new.get(key));
            let tolerance = if key.1.is_none() { self.tolerance.max(SEARCH_TOLERANCE) } else { self.tolerance };
            let agree = a.zip(b).is_some_and(|(a, b)| match (a.value, b.value) {
                _ if a.status.is_broken() || b.status.is_broken() => a.status == b.status,
                (Some(x), Some(y)) => {
                    (x - y).abs() <= tolerance * x.max(y) + a.floor.unwrap_or(0.0).max(b.floor.unwrap_or(0.0))
                }
                _ => false,
            });
            if let Some(row) = a.or(b).filter(|_| !agree) {
                let show = |row: Option<&&Row>| match row {
                    Some(Row { value: Some(value), status, .. }) if !status.is_broken() => format!("{value:.6e}"),
                    other => other.map_or("absent", |row| row.status.name()).into(),
                };
                let ratio = a
                    .and_then(|a| a.value)
                    .zip(b.and_then(|b| b.value))
                    .map(|(x, y)| y / x)
                    .filter(|ratio| ratio.is_finite());
                let change = ratio.map(|ratio| format!("{}%", crate::text::short(100.0 * (ratio - 1.0))));
                moved.push(vec![row.case.clone(), row.place(), show(a), show(b), change.unwrap_or_default()]);
            }
        }
        moved
    }

    fn moved_cases(&self, before: &Results, after: &Results) -> Result<Vec<Vec<String>>> {
        let facts = |case: &Judged| {
            let slopes: Vec<String> = case.trends().iter().map(|trend| order(trend.slope)).collect();
            let (uniform, worst) = case
                .orders()
                .map_or((None, None), |orders| (orders.uniform.order, orders.worst().map(|worst| worst.0)));
            [
                ("uniform order", order(uniform)),
                ("worst order", order(worst)),
                ("slope", slopes.join(", ")),
                ("verdict", case.verdict_name().into()),
            ]
        };
        let (old, new, mut moved) = (verdict::judge(before)?, verdict::judge(after)?, Vec::new());
        for (a, b) in old.iter().filter_map(|a| Some((a, new.iter().find(|b| b.info.name == a.info.name)?))) {
            let changed = facts(a).into_iter().zip(facts(b)).filter(|(a, b)| a != b);
            moved.extend(changed.map(|((what, old), (_, new))| vec![a.info.name.clone(), what.into(), old, new]));
        }
        Ok(moved)
    }
}

/// The case, ε, the level and the grid. A level that was searched also has its largest error, with no ε.
type RowKey<'a> = (&'a str, Option<Option<u64>>, String, [Option<u64>; 2]);

fn keyed(results: &Results) -> HashMap<RowKey<'_>, &Row> {
    fn key(row: &Row, epsilon: Option<Option<u64>>) -> RowKey<'_> {
        (&row.case, epsilon, level_key(row), [row.cells, row.modes])
    }
    let mut rows: HashMap<RowKey, &Row> = results
        .rows
        .iter()
        .map(|row| (key(row, (!row.searched).then(|| row.epsilon.map(f64::to_bits))), row))
        .collect();
    for row in &results.rows {
        rows.entry(key(row, None)).and_modify(|peak| *peak = if row.value > peak.value { row } else { peak });
    }
    rows
}
