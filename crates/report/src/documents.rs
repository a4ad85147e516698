//! The figures and documents of one results folder.

use crate::figures::page::{self, Rendered};
use crate::figures::study;
use crate::{html, junit, markup, summary};
use imex_input::Result;
use imex_orders::results::Provenance;
use imex_orders::row::Row;
use imex_orders::stored::table::File;
use imex_orders::verdict::Judged;

/// The documents that every folder has.
pub const NAMES: [&str; 4] = ["orders.md", "orders.tex", "junit.xml", "report.html"];

/// Those documents, and each figure in both formats.
pub fn of(provenance: &Provenance, cases: &[Judged]) -> Result<Vec<File>> {
    let figures = page::render(study::figures(provenance, cases))?;
    let summaries = Vec::from_iter(summary::tables(cases).into_iter().chain(summary::by_field(cases)));
    let cautions = summary::cautions(cases);
    let texts = [
        markup::markdown_page(&provenance.title, &summaries, &cautions),
        markup::latex_tables(&provenance.title, &summaries, &cautions),
        junit::verdicts(&provenance.title, cases),
        html::report(provenance, cases, &figures),
    ];
    let documents = NAMES.into_iter().zip(texts).map(|(name, text)| File::new(name, text));
    Ok(documents.chain(figures.into_iter().flat_map(Rendered::files)).collect())
}

/// The tables of orders and the first figure, for a notebook.
pub fn fragment(provenance: &Provenance, cases: &[Judged]) -> Result<String> {
    let details = if let [only] = cases { summary::details(only).into_iter().next() } else { None };
    let tables = Vec::from_iter(summary::tables(cases).into_iter().chain(summary::by_field(cases)).chain(details));
    let warnings = summary::warnings(provenance, cases).map(|warning| format!("warning: {warning}"));
    let reading = (!provenance.reading.is_empty()).then(|| provenance.reading.join("\n"));
    let paragraphs = summary::cautions(cases).into_iter().chain(warnings).chain(reading);
    html::fragment(&provenance.title, &tables, paragraphs, study::figures(provenance, cases).into_iter().next())
}

/// Why each broken run broke, with what its solver printed; `None` if there is nothing to tell.
pub fn failures(rows: &[Row]) -> Option<File> {
    let broken = rows.iter().filter(|row| row.status.is_broken() && !row.note.is_empty());
    let log: String = broken
        .map(|row| format!("== {}, {}: {}\n{}\n\n", row.case, row.place(), row.status.name(), row.note))
        .collect();
    (!log.is_empty()).then(|| File::new("failures.log", log))
}
