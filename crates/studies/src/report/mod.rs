//! Everything that is written about results, in each format.

mod html;
pub(crate) mod index;
mod junit;
mod markup;
pub(crate) mod scheme;
pub(crate) mod summary;

use crate::fault::{Fault, Result};
use crate::files::{self, File};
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
    let before = tables::read_provenance(folder).map(|before| before.files).unwrap_or_default();
    names.extend(before.iter().filter(|name| data == Data::Kept && DATA_FILES.contains(&name.as_str())).cloned());
    names.sort();
    let json = serde_json::to_string_pretty(&Provenance { files: names.clone(), ..provenance.clone() });
    files.push(("provenance.json".into(), (json.map_err(|cause| Fault::writing(folder, cause))? + "\n").into_bytes()));
    files::write_into(folder, files)?;
    for stale in before.iter().filter(|name| !names.contains(name) && could_be_ours(name)) {
        std::fs::remove_file(folder.join(stale)).ok();
    }
    Ok(())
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
