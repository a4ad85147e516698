//! Everything that is written about results, in each format.

mod html;
pub(crate) mod index;
mod junit;
mod markup;
pub(crate) mod scheme;
pub(crate) mod summary;
pub(crate) mod tableau;

use crate::fault::{Fault, Result};
use crate::files::File;
use crate::ownership::Owned;
use crate::results::{Provenance, Results};
use crate::verdict::Judged;
use crate::{figures, tables};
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
const DATA_FILES: [&str; 6] =
    ["errors.csv", "errors.parquet", "errors-by-field.csv", "measurements.csv", "timings.csv", "failures.log"];

const PROVENANCE: &str = "provenance.json";

/// Our files in a folder, and the names that its provenance lists.
fn owned(folder: &Path) -> (Owned, Vec<String>) {
    let before = tables::read_provenance(folder).ok().filter(|before| !before.version.is_empty());
    match before.map(|before| before.files) {
        Some(listed) => (Owned::in_folder(folder).trusting(PROVENANCE, listed.clone()), listed),
        None => (Owned::in_folder(folder), Vec::new()),
    }
}

/// Refuses, before any run, a folder in which the results of these cases could replace a file of the user's.
pub(crate) fn check_folder(provenance: &Provenance, folder: &Path, data: Data) -> Result<()> {
    let measured = provenance.cases.iter().filter(|case| case.measure.is_some()).count();
    let always = [
        "errors.csv",
        "errors.parquet",
        "failures.log",
        "orders.csv",
        "orders.md",
        "orders.tex",
        "junit.xml",
        "report.html",
    ];
    let tables = [
        (true, &always[..]),
        (true, &[PROVENANCE]),
        (measured < provenance.cases.len(), &["errors-by-field.csv", "orders-by-epsilon.csv"]),
        (measured > 0, &["measurements.csv", "slopes.csv"]),
        (data == Data::WrittenWithTimings, &["timings.csv"]),
    ];
    let tables = tables
        .into_iter()
        .filter(|(is_written, _)| *is_written)
        .flat_map(|(_, names)| names)
        .map(|name| name.to_string());
    // No figure has more panels than the study has cases.
    let pictures =
        figures::kinds(provenance).into_iter().flat_map(|(name, _)| figures::file_names(name, provenance.cases.len()));
    owned(folder).0.check(tables.chain(pictures))
}

/// Writes the folder of a study, and removes the files of its last run that no longer belong.
pub(crate) fn publish(results: &Results, cases: &[Judged], folder: &Path, data: Data) -> Result<()> {
    let provenance = &results.provenance;
    let tables = || -> Result<Vec<File>> {
        let stored =
            if data == Data::Kept { Vec::new() } else { tables::data_files(cases, data == Data::WrittenWithTimings)? };
        Ok([stored, tables::fit_files(cases)?].concat())
    };
    let (tables, rendered) = rayon::join(tables, || figures::render(figures::of_study(provenance, cases)));
    let (mut files, rendered, summaries) = (tables?, rendered?, summary::tables(cases));
    let failures =
        results.rows.iter().filter(|row| row.status.is_broken() && !row.note.is_empty() && data != Data::Kept);
    let failures: String = failures
        .map(|row| format!("== {}, {}: {}\n{}\n\n", row.case, row.place(), row.status.name(), row.note))
        .collect();
    let texts = [
        ("failures.log", failures),
        ("orders.md", markup::markdown_page(&provenance.title, &summaries)),
        ("orders.tex", markup::latex_tables(&provenance.title, &summaries)),
        ("junit.xml", junit::verdicts(&provenance.title, cases)),
        ("report.html", html::report(provenance, cases, &rendered)),
    ];
    files.extend(
        texts.into_iter().filter(|(_, text)| !text.is_empty()).map(|(name, text)| (name.to_owned(), text.into_bytes())),
    );
    files.extend(rendered.into_iter().flat_map(figures::Rendered::files));

    let mut names: Vec<String> = files.iter().map(|(name, _)| name.clone()).collect();
    let (owned, before) = owned(folder);
    let kept: Vec<&String> =
        before.iter().filter(|name| data == Data::Kept && DATA_FILES.contains(&name.as_str())).collect();
    names.extend(kept.iter().copied().cloned());
    names.sort();
    let json = serde_json::to_string_pretty(&Provenance { files: names.clone(), ..provenance.clone() });
    files.push((PROVENANCE.into(), (json.map_err(|cause| Fault::writing(folder, cause))? + "\n").into_bytes()));
    let stale: Vec<&String> = before.iter().filter(|name| !names.contains(name) && could_be_ours(name)).collect();
    owned.replace(files, &stale, &kept)
}

/// A results folder may come from someone else, so its list of files is no licence to delete just anything.
fn could_be_ours(name: &str) -> bool {
    let stem = name
        .strip_suffix(".svg")
        .or(name.strip_suffix(".png"))
        .map(|stem| stem.trim_end_matches(|c: char| c.is_ascii_digit() || c == '-'));
    let is_figure = figures::FigureKind::NAMES.iter().any(|(figure, _)| Some(*figure) == stem);
    is_figure || DATA_FILES.contains(&name) || ["orders-by-epsilon.csv", "slopes.csv"].contains(&name)
}
