//! The folder of a study's results.

use crate::host::ownership::Owned;
use imex_input::{Fault, Result};
use imex_orders::results::{FigureKind, Provenance, Results};
use imex_orders::stored::table::File;
use imex_orders::stored::{read, write};
use imex_orders::verdict::Judged;
use imex_report::documents;
use imex_report::figures::{page, study};
use std::path::Path;

/// What to write besides fits, figures and reports.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Data {
    /// Nothing: the folder's tables are what is being drawn.
    Kept,
    Written,
    WrittenWithTimings,
}

/// Files that hold data, and so outlast a redrawing.
const DATA_FILES: [&str; 8] = [
    "audit.csv",
    "errors.csv",
    "errors.parquet",
    "errors-by-field.csv",
    "measurements.csv",
    "measurements-by-field.csv",
    "timings.csv",
    "failures.log",
];

/// The folder in it that keeps finished runs.
pub(crate) const STORE: &str = ".store";
const PROVENANCE: &str = "provenance.json";

/// Our files in a folder, and the names that its provenance lists.
fn owned(folder: &Path) -> (Owned, Vec<String>) {
    let before = read::provenance(folder).ok().filter(|before| !before.version.is_empty());
    match before.map(|before| before.files) {
        Some(listed) => (Owned::in_folder(folder).trusting(PROVENANCE, listed.clone()), listed),
        None => (Owned::in_folder(folder), Vec::new()),
    }
}

/// Refuses, before any run, a folder in which the results of these cases could replace a file of the user's.
pub(crate) fn check(provenance: &Provenance, folder: &Path, data: Data) -> Result<()> {
    let measured = provenance.cases.iter().filter(|case| case.measure.is_some()).count();
    let tables = [
        (true, &["errors.csv", "errors.parquet", "failures.log", "orders.csv", PROVENANCE][..]),
        (true, &documents::NAMES),
        (measured < provenance.cases.len(), &["errors-by-field.csv", "orders-by-epsilon.csv"]),
        (measured < provenance.cases.len() && !provenance.study.is_empty(), &["audit.csv", "orders-by-field.csv"]),
        (measured > 0, &["measurements.csv", "measurements-by-field.csv", "slopes.csv", "slopes-by-field.csv"]),
        (data == Data::WrittenWithTimings, &["timings.csv"]),
    ];
    let tables = tables
        .into_iter()
        .filter(|(is_written, _)| *is_written)
        .flat_map(|(_, names)| names)
        .map(|name| name.to_string());
    let panels = study::most_panels(provenance.cases.len());
    let pictures = study::kinds(provenance).into_iter().flat_map(|(name, _)| page::file_names(name, panels));
    owned(folder).0.check(tables.chain(pictures))
}

/// Writes the folder of a study, and removes the files of its last run that no longer belong.
pub(crate) fn publish(results: &Results, cases: &[Judged], folder: &Path, data: Data) -> Result<()> {
    let provenance = &results.provenance;
    let data_files = || -> Result<Vec<File>> {
        let tables = write::data_files(cases, data == Data::WrittenWithTimings)?;
        Ok(tables.into_iter().chain(documents::failures(&results.rows)).collect())
    };

    let tables =
        || Ok([if data == Data::Kept { Vec::new() } else { data_files()? }, write::fit_files(cases)?].concat());
    let (tables, documents): (Result<Vec<File>>, _) = rayon::join(tables, || documents::of(provenance, cases));
    let mut files = tables?;
    files.extend(documents?);

    let mut names: Vec<String> = files.iter().map(|file| file.name.clone()).collect();
    let (owned, before) = owned(folder);
    let kept: Vec<&String> =
        before.iter().filter(|name| data == Data::Kept && DATA_FILES.contains(&name.as_str())).collect();
    names.extend(kept.iter().copied().cloned());
    names.sort();
    let stored = Provenance { files: names.clone(), lengths: Some(results.lengths()), ..provenance.clone() };
    let json = serde_json::to_string_pretty(&stored);
    files.push(File::new(PROVENANCE, json.map_err(|cause| Fault::writing(folder, cause))? + "\n"));
    let stale: Vec<&String> = before.iter().filter(|name| !names.contains(name) && could_be_ours(name)).collect();
    owned.replace(files, &stale, &kept)
}

/// A results folder may come from someone else, so its list of files is no licence to delete just anything.
fn could_be_ours(name: &str) -> bool {
    let stem = name
        .strip_suffix(".svg")
        .or(name.strip_suffix(".png"))
        .map(|stem| stem.trim_end_matches(|c: char| c.is_ascii_digit() || c == '-'));
    let is_figure = FigureKind::NAMES.iter().any(|(figure, _)| Some(*figure) == stem);
    is_figure
        || DATA_FILES.contains(&name)
        || ["orders-by-epsilon.csv", "orders-by-field.csv", "slopes.csv", "slopes-by-field.csv"].contains(&name)
}
