//! The figures and documents of one results folder.

use crate::choice::{self, Remarks};
use crate::figures::chart::Panel;
use crate::figures::page::{self, Rendered};
use crate::figures::{export, study};
use crate::words::Words;
use crate::{error_table, html, junit, markup, summary};
use imex_input::{Result, suggestion};
use imex_orders::results::{CaseInfo, FigureKind, Provenance};
use imex_orders::row::Row;
use imex_orders::stored::table::File;
use imex_orders::verdict::Judged;
use serde_json::Value;

/// The documents that every folder has.
pub const NAMES: [&str; 4] = ["orders.md", "orders.tex", "junit.xml", "report.html"];
/// The table of errors, if there are any.
pub const ERROR_TABLES: [&str; 2] = ["errors.md", "errors.tex"];

/// Gives `make` the cases that the style asks for, under the user's names, and the user's other words.
fn with_shown<T>(
    provenance: &Provenance,
    cases: &[Judged],
    make: impl FnOnce(&[Judged], &Words, &mut Remarks) -> Result<T>,
) -> Result<(T, Remarks)> {
    let (style, mut remarks) = (&provenance.plot, Remarks::default());
    let names = Vec::from_iter(cases.iter().map(|case| case.info.name.as_str()));
    let symbols = Vec::from_iter(cases.iter().map(|case| case.info.symbol()));
    let words = Words::new(style, &names, &symbols, &provenance.step_name);
    let chosen = choice::cases(cases, style, &mut remarks.unmet);
    let renamed = |&&Judged { info, .. }: &&Judged| {
        let [name, scheme] = [&info.name, &info.scheme].map(|name| words.case_name(name).to_owned());
        CaseInfo { name, scheme, ..info.clone() }
    };
    let infos = Vec::from_iter(chosen.iter().map(renamed));
    let shown = Vec::from_iter(chosen.iter().zip(&infos).map(|(&case, info)| Judged { info, ..case.clone() }));
    for (at, info) in infos.iter().enumerate().filter(|_| !style.labels.is_empty()) {
        let is_taken = infos[..at].iter().any(|other| other.name == info.name);
        remarks
            .unmet
            .extend(is_taken.then(|| format!("two cases are labelled `{}`; give each its own label", info.name)));
    }

    let mut texts = error_table::vocabulary(provenance, cases);
    for (_, kind) in FigureKind::NAMES {
        if !words.unused(&texts).is_empty() {
            let mut panels = study::panels(kind, provenance, &shown, &mut Vec::new())?.panels;
            texts.extend(panels.iter_mut().flat_map(Panel::texts).map(std::mem::take));
        }
    }
    for label in words.unused(&texts) {
        let known = [&names[..], &["epsilon", "dt", "error", "order"]].concat();
        remarks
            .unmet
            .push(format!("no case, figure or table has `{label}` to be labelled; {}", suggestion(&label, &known)));
    }
    Ok((make(&shown, &words, &mut remarks)?, remarks.distinct()))
}

struct Illustrations {
    figures: Vec<Rendered>,
    tables: Vec<File>,
}

/// The figures of these `kinds`, and the table of errors.
fn illustrations(
    kinds: &[(&str, FigureKind)],
    provenance: &Provenance,
    cases: &[Judged],
) -> Result<(Illustrations, Remarks)> {
    with_shown(provenance, cases, |shown, words, remarks| {
        let figures = page::render(study::figures(kinds, provenance, shown, words, remarks)?, &provenance.plot)?;
        remarks.notes.extend(figures.iter().flat_map(|figure| figure.notes.clone()));
        let (pieces, cautions) = (error_table::pieces(provenance, shown, words), summary::cautions(shown));
        let texts =
            [error_table::markdown, error_table::latex].map(|set| set(&pieces, &cautions, provenance.plot.math));
        let tables = ERROR_TABLES.into_iter().zip(texts).map(|(name, text)| File::new(name, text));
        Ok(Illustrations { figures, tables: tables.filter(|_| !pieces.is_empty()).collect() })
    })
}

/// All the documents and figures of a results folder.
pub fn of(provenance: &Provenance, cases: &[Judged]) -> Result<(Vec<File>, Remarks)> {
    let (Illustrations { figures, tables }, remarks) = illustrations(&study::kinds(provenance), provenance, cases)?;
    let summaries = Vec::from_iter(summary::tables(cases).into_iter().chain(summary::by_field(cases)));
    let cautions = summary::cautions(cases);
    let texts = [
        markup::markdown_page(&provenance.title, &summaries, &cautions),
        markup::latex_tables(&provenance.title, &summaries, &cautions),
        junit::verdicts(&provenance.title, cases),
        html::report(provenance, cases, &figures),
    ];
    let documents = NAMES.into_iter().zip(texts).map(|(name, text)| File::new(name, text));
    Ok((documents.chain(tables).chain(figures.into_iter().flat_map(Rendered::files)).collect(), remarks))
}

/// The figures and the table of errors alone. If no figure is named, a paper's two come on top of the study's usual ones.
pub fn for_paper(provenance: &Provenance, cases: &[Judged]) -> Result<(Vec<File>, Remarks)> {
    let usual = study::kinds(provenance);
    let is_wanted = |named @ (_, kind): &(&str, FigureKind)| match &provenance.figures {
        Some(chosen) => chosen.contains(kind),
        None => usual.contains(named) || matches!(kind, FigureKind::Steps | FigureKind::Order),
    };
    let kinds = Vec::from_iter(FigureKind::NAMES.into_iter().filter(is_wanted));
    let (Illustrations { figures, tables }, remarks) = illustrations(&kinds, provenance, cases)?;
    Ok((figures.into_iter().flat_map(Rendered::files).chain(tables).collect(), remarks))
}

/// Why a figure has no panel.
pub fn lack((name, kind): (&str, FigureKind)) -> String {
    let need = match kind {
        FigureKind::Measures => "a case with a `measure`",
        FigureKind::Order | FigureKind::LocalOrder | FigureKind::Scaled => "errors at several values of the stiffness",
        FigureKind::Work => "errors with counts of work",
        _ => "errors",
    };
    format!("the figure `{name}` needs {need}, which these cases lack; choose another")
}

/// The panels of one figure as data, with any mathematics as it was typed; `None` if they are not made of curves.
pub fn curves(
    (name, kind): (&str, FigureKind),
    provenance: &Provenance,
    cases: &[Judged],
) -> Result<(Option<Vec<Value>>, Remarks)> {
    with_shown(provenance, cases, |shown, words, remarks| {
        let panels = study::panels(kind, provenance, shown, &mut remarks.notes)?.panels;
        let mut panels = study::picked(name, panels, &provenance.plot.panels, words, remarks);
        panels.iter_mut().flat_map(Panel::texts).for_each(|text| *text = words.apply(text));
        Ok(panels.iter().map(export::json).collect())
    })
}

/// The tables of orders and the first figure, for a notebook.
pub fn fragment(provenance: &Provenance, cases: &[Judged]) -> Result<String> {
    let details = if let [only] = cases { summary::details(only).into_iter().next() } else { None };
    let tables = Vec::from_iter(summary::tables(cases).into_iter().chain(summary::by_field(cases)).chain(details));
    let warnings = summary::warnings(provenance, cases).map(|warning| format!("warning: {warning}"));
    let reading = (!provenance.reading.is_empty()).then(|| provenance.reading.join("\n"));
    let paragraphs = summary::cautions(cases).into_iter().chain(warnings).chain(reading);
    let (figures, _) = with_shown(provenance, cases, |shown, words, remarks| {
        study::figures(&study::kinds(provenance), provenance, shown, words, remarks)
    })?;
    html::fragment(&provenance.title, &tables, paragraphs, figures.into_iter().next())
}

/// Why each broken run broke, with what its solver printed; `None` if there is nothing to tell.
pub fn failures(rows: &[Row]) -> Option<File> {
    let broken = rows.iter().filter(|row| row.status.is_broken() && !row.note.is_empty());
    let log: String = broken
        .map(|row| format!("== {}, {}: {}\n{}\n\n", row.case, row.place(), row.status.name(), row.note))
        .collect();
    (!log.is_empty()).then(|| File::new("failures.log", log))
}
