//! The values, the errors of single fields and the work counts that differ between two results.

use super::fits::Change;
use crate::fault::Result;
use crate::fit::level_key;
use crate::results::{Results, Row};
use crate::tables::{self, WORK};
use crate::text::short;
use std::collections::{BTreeSet, HashMap};
use std::path::Path;

/// A search ends this close to its peak, and rounding may send it there by other values of ε.
const SEARCH_TOLERANCE: f64 = 2e-3;
pub(super) const BY_FIELD: &str = "errors-by-field.csv";
const NORMS: [&str; 3] = ["l1", "l2", "linf"];

/// The case, ε, the level and the grid. The rows of a search have no ε of their own, and stand for their peak.
type RowKey<'a> = (&'a str, Option<Option<u64>>, String, [Option<u64>; 2]);

fn key(row: &Row, epsilon: Option<Option<u64>>) -> RowKey<'_> {
    (&row.case, epsilon, level_key(row), [row.cells, row.modes])
}

fn keyed(results: &Results) -> HashMap<RowKey<'_>, &Row> {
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

/// A row as it was and as it is. One of the two may be absent.
pub(super) struct Match<'a> {
    old: Option<&'a Row>,
    new: Option<&'a Row>,
    is_peak: bool,
}

pub(super) fn matches<'a>(before: &'a Results, after: &'a Results) -> Vec<Match<'a>> {
    let (old, new) = (keyed(before), keyed(after));
    let keys: BTreeSet<&RowKey> = old.keys().chain(new.keys()).collect();
    keys.into_iter()
        .map(|key| Match { old: old.get(key).copied(), new: new.get(key).copied(), is_peak: key.1.is_none() })
        .collect()
}

impl Match<'_> {
    fn floor(&self) -> f64 {
        self.old.iter().chain(&self.new).filter_map(|row| row.floor).fold(0.0, f64::max)
    }

    /// The case, the run, both values and the change, if they differ by more than round-off allows.
    pub(super) fn moved_value(&self, tolerance: f64) -> Option<Vec<String>> {
        let tolerance = if self.is_peak { tolerance.max(SEARCH_TOLERANCE) } else { tolerance };
        let agree = self.old.zip(self.new).is_some_and(|(a, b)| match (a.value, b.value) {
            _ if a.status.is_broken() || b.status.is_broken() => a.status == b.status,
            (Some(x), Some(y)) => (x - y).abs() <= tolerance * x.max(y) + self.floor(),
            _ => false,
        });
        let row = self.old.or(self.new).filter(|_| !agree)?;
        let show = |row: Option<&Row>| match row {
            Some(Row { value: Some(value), status, .. }) if !status.is_broken() => format!("{value:.6e}"),
            other => other.map_or("absent", |row| row.status.name()).into(),
        };
        let values = self.old.and_then(|row| row.value).zip(self.new.and_then(|row| row.value));
        let ratio = values.map(|(x, y)| y / x).filter(|ratio| ratio.is_finite());
        let change = ratio.map(|ratio| format!("{}%", short(100.0 * (ratio - 1.0))));
        Some(vec![row.case.clone(), row.place(), show(self.old), show(self.new), change.unwrap_or_default()])
    }

    /// The work counts and the errors of fields that differ. The peak of a search may lie at another ε, and has none.
    pub(super) fn moved_details(&self, tolerance: f64) -> Vec<Change> {
        let Some((old, new)) =
            self.old.zip(self.new).filter(|(a, b)| !(self.is_peak || a.status.is_broken() || b.status.is_broken()))
        else {
            return Vec::new();
        };
        let change = |what: String, [a, b]: [Option<String>; 2]| {
            [
                old.case.clone(),
                format!("{what} at {}", old.place()),
                a.unwrap_or("none".into()),
                b.unwrap_or("none".into()),
            ]
        };
        let mut changes = Vec::new();
        for (k, name) in WORK.iter().enumerate() {
            let counts = [old, new].map(|row| Some(row.work?[k].to_string()));
            changes.extend((counts[0] != counts[1]).then(|| change(name.replace('_', " "), counts)));
        }
        for field in old.fields.iter().chain(&new.fields).map(|(name, _)| name).collect::<BTreeSet<_>>() {
            for (k, norm) in NORMS.iter().enumerate() {
                let errors = [old, new].map(|row| Some(row.fields.iter().find(|(name, _)| name == field)?.1[k]));
                // The floor is in the case's norm, and another norm may be larger.
                let agree = errors[0].zip(errors[1]).is_some_and(|(x, y)| {
                    (x - y).abs()
                        <= tolerance * x.max(y) + self.floor() * (x.min(y) / old.value.unwrap_or(0.0)).max(1.0)
                });
                let shown = errors.map(|error| error.map(|error| format!("{error:.6e}")));
                changes.extend((!agree).then(|| change(format!("{norm} error of field {field}"), shown)));
            }
        }
        changes
    }
}

/// Adds to the rows the errors of their fields, which the folder keeps in a table of their own.
pub(super) fn read_fields(results: &mut Results, folder: &Path) -> Result<()> {
    let run = |case: &str, epsilon: Option<f64>, steps: Option<f64>| {
        (case.to_owned(), epsilon.map(f64::to_bits), steps.map(f64::to_bits))
    };
    let mut rows: HashMap<_, &mut Row> = results
        .rows
        .iter_mut()
        .map(|row| (run(&row.case, row.epsilon, row.steps.map(|steps| steps as f64)), row))
        .collect();
    for record in tables::read_records(&folder.join(BY_FIELD))? {
        let norms = [record.required(NORMS[0])?, record.required(NORMS[1])?, record.required(NORMS[2])?];
        if let Some(row) = rows.get_mut(&run(record.text("case"), record.number("epsilon")?, record.number("steps")?)) {
            row.fields.push((record.text("field").to_owned(), norms));
        }
    }
    Ok(())
}
