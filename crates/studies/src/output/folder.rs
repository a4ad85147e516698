//! The folder of a study's results.

use crate::host::files;
use crate::host::ownership::Owned;
use imex_input::{Fault, Result};
use imex_orders::results::{FigureKind, Provenance, Results};
use imex_orders::stored::table::File;
use imex_orders::stored::{read, write};
use imex_orders::verdict::Judged;
use imex_report::choice::Remarks;
use imex_report::documents::{self, ERROR_TABLES};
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
    let pictures =
        study::kinds(provenance).into_iter().flat_map(|(name, _)| page::file_names(name, panels, &provenance.plot));
    owned(folder).0.check(tables.chain(pictures))
}

/// Writes the folder of a study, and removes the files of its last run that no longer belong.
pub(crate) fn publish(results: &Results, cases: &[Judged], folder: &Path, data: Data) -> Result<Remarks> {
    let provenance = &results.provenance;
    let data_files = || -> Result<Vec<File>> {
        let tables = write::data_files(cases, data == Data::WrittenWithTimings)?;
        Ok(tables.into_iter().chain(documents::failures(&results.rows)).collect())
    };

    let tables =
        || Ok([if data == Data::Kept { Vec::new() } else { data_files()? }, write::fit_files(cases)?].concat());
    let (tables, documents): (Result<Vec<File>>, _) = rayon::join(tables, || documents::of(provenance, cases));
    let (mut files, (documents, mut remarks)) = (tables?, documents?);
    files.extend(documents);

    let (owned, before) = owned(folder);
    // Many people have a table of that name, and they have not asked for ours.
    for name in ERROR_TABLES.into_iter().filter(|name| owned.check([name]).is_err()) {
        let ours = files.extract_if(.., |file| file.name == name);
        remarks.notes.extend(
            ours.map(|_| format!("{} is yours, and stays as it is; move it to get ours", folder.join(name).display())),
        );
    }
    let mut names: Vec<String> = files.iter().map(|file| file.name.clone()).collect();
    let kept: Vec<&String> =
        before.iter().filter(|name| data == Data::Kept && DATA_FILES.contains(&name.as_str())).collect();
    names.extend(kept.iter().copied().cloned());
    names.sort();
    let stored = Provenance { files: names.clone(), lengths: Some(results.lengths()), ..provenance.clone() };
    let json = serde_json::to_string_pretty(&stored);
    files.push(File::new(PROVENANCE, json.map_err(|cause| Fault::writing(folder, cause))? + "\n"));
    let stale: Vec<&String> = before.iter().filter(|name| !names.contains(name) && could_be_ours(name)).collect();
    owned.replace(files, &stale, &kept)?;
    Ok(remarks)
}

/// Writes figures and tables into a folder that holds no results. Further pages that those figures had before are removed.
pub(crate) fn export(written: Vec<File>, folder: &Path) -> Result<()> {
    if read::provenance(folder).is_ok() {
        let cure = "give --out a folder that holds none, so that these stay as they are";
        return Err(Fault::Input(format!("{}: it holds results; {cure}", folder.display())));
    }
    files::prepare(folder)?;
    let is_stale = |name: &String| {
        let figure = page::figure_of(name);
        let has = |wanted: &dyn Fn(&str) -> bool| written.iter().any(|file| wanted(&file.name));
        figure.is_some() && has(&|other| page::figure_of(other) == figure) && !has(&|other| other == name)
    };
    let present = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let stale = Vec::from_iter(present.filter_map(|entry| entry.file_name().into_string().ok()).filter(is_stale));
    Owned::in_folder(folder).replace(written, &Vec::from_iter(&stale), &[])
}

/// A results folder may come from someone else, so its list of files is no licence to delete just anything.
fn could_be_ours(name: &str) -> bool {
    let stem = page::figure_of(name).map(|(stem, _)| stem);
    FigureKind::NAMES.iter().any(|(figure, _)| Some(*figure) == stem)
        || ERROR_TABLES.contains(&name)
        || DATA_FILES.contains(&name)
        || ["orders-by-epsilon.csv", "orders-by-field.csv", "slopes.csv", "slopes-by-field.csv"].contains(&name)
}
