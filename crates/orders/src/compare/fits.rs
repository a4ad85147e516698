//! The orders, slopes and verdicts that differ between two results.

use super::change::Change;
use crate::results::Results;
use crate::row::{Row, Status};
use crate::stored::read::{Record, read_records, records};
use crate::stored::write::fit_files;
use crate::verdict::{self, Judged};
use imex_input::Result;
use imex_input::text::{exact, short};
use std::path::Path;

/// Orders are printed to two decimals.
const PRINTED: f64 = 0.005;

/// Each table of fits, the columns that name a row besides its case, and the columns that are compared.
const TABLES: [(&str, &[&str], &[&str]); 3] = [
    ("orders.csv", &[], &["uniform_order", "worst_order", "verdict", "nonstiff_order", "stiff_order", "nominal_order"]),
    ("orders-by-epsilon.csv", &["epsilon"], &["order"]),
    ("slopes.csv", &["at"], &["slope"]),
];

/// How far round-off and the `tolerance` on these rows can move a slope through them.
/// The noise in a value is about a tenth of its floor.
fn slack<'a>(rows: impl IntoIterator<Item = &'a &'a Row>, tolerance: f64) -> f64 {
    let usable = rows.into_iter().filter(|row| row.status == Status::Ok);
    let noise = usable.filter_map(|row| Some(0.1 * row.floor? / row.value?)).fold(0.0, f64::max);
    PRINTED + 3.0 * (tolerance + noise)
}

/// Holds the fits that each folder has stored against each other, and those that its errors give today.
pub(super) fn changes(folders: [&Path; 2], results: [&Results; 2], tolerance: f64) -> Result<Vec<Change>> {
    let judged = [verdict::judge(results[0])?, verdict::judge(results[1])?];
    let fitted = [fit_files(&judged[0])?, fit_files(&judged[1])?];
    let slack_of = |case: &str, column: &str| {
        let of = |case: &Judged| match case.orders().filter(|_| column == "uniform_order") {
            Some(orders) => slack(orders.uniform.window(), tolerance),
            None => slack(&case.rows, tolerance),
        };
        judged.iter().flatten().filter(|judged| judged.info.name == case).map(of).fold(PRINTED, f64::max)
    };
    let is_audited = |case: &str| {
        let has_audit = |own: &Judged| own.info.name == case && own.info.audit.is_some();
        judged.iter().all(|side| side.iter().any(has_audit))
    };
    let mut changes = Vec::new();
    for (name, keys, columns) in TABLES {
        let [old, new] = fitted.each_ref().map(|files| {
            let file = files.iter().find(|file| file.name == name);
            file.map_or(Ok(Vec::new()), |file| records(&file.bytes, Path::new(name)))
        });
        let mut versions = vec![[old?, new?]];
        if folders.iter().all(|folder| folder.join(name).is_file()) {
            versions.push([read_records(&folders[0].join(name))?, read_records(&folders[1].join(name))?]);
        }
        for version in &versions {
            changes.extend(differences(version, keys, columns, slack_of, is_audited));
        }
    }
    let mut seen = std::collections::HashSet::new();
    changes.retain(|change| seen.insert(change.clone()));
    Ok(changes)
}

fn differences<'a>(
    tables: &'a [Vec<Record>; 2],
    keys: &[&str],
    columns: &[&str],
    slack: impl Fn(&str, &str) -> f64,
    is_audited: impl Fn(&str) -> bool,
) -> Vec<Change> {
    let place = |record: &Record| {
        keys.iter()
            .map(|key| match (*key, record.text(key).parse()) {
                ("epsilon", Ok(epsilon)) => format!(" at ε = {}", exact(epsilon)),
                _ if record.text(key).is_empty() => String::new(),
                _ => format!(" at {}", record.text(key)),
            })
            .collect::<String>()
    };
    let [old, new] = tables.each_ref().map(|table| {
        table
            .iter()
            .map(|record| ((record.text("case").to_owned(), place(record)), record))
            .collect::<std::collections::BTreeMap<_, _>>()
    });
    let mut changes = Vec::new();
    for key @ (case, place) in old.keys().chain(new.keys().filter(|key| !old.contains_key(key))) {
        for column in columns {
            // An audited order is held only against another. A plain fit is held against the fit.
            let cell = |record: &'a Record| match record.text("fitted_order") {
                fitted if *column == "uniform_order" && !fitted.is_empty() && !is_audited(case) => fitted,
                _ => record.text(column),
            };
            let [a, b] = [&old, &new].map(|table| table.get(key).copied().map_or("", cell));
            let shown = match (a.parse::<f64>(), b.parse::<f64>()) {
                _ if a == b => continue,
                (Ok(a), Ok(b)) if (a - b).abs() <= slack(case, column) => continue,
                (Ok(a), Ok(b)) => [a, b].map(|order| format!("{order:.*}", if (a - b).abs() < 0.01 { 3 } else { 2 })),
                _ => [a, b]
                    .map(|cell| cell.parse().map_or(if cell.is_empty() { "none" } else { cell }.to_owned(), short)),
            };
            let [old, new] = shown;
            changes.push(Change { case: case.clone(), what: column.replace('_', " ") + place, old, new });
        }
    }
    changes
}
