//! The caption of the table of one case.

use crate::words::Words;
use imex_input::text::order;
use imex_orders::results::Provenance;
use imex_orders::verdict::Judged;

/// Its sentences.
pub(super) fn of(case: &Judged, provenance: &Provenance, words: &Words) -> Vec<String> {
    if let Some(caption) = &provenance.plot.caption {
        return vec![caption.clone()];
    }
    let norm = case.info.norm.map_or(String::new(), |norm| format!(" in the {} norm", norm.symbol()));
    let against = match case.info.settings["error"].as_str() {
        Some("exact") => ", against the exact solution",
        Some("self") => ", against the next finer run",
        Some("reference") => ", against a reference run",
        _ => "",
    };
    // The audit may know better than the orders in the table.
    let is_audited = case.info.audit.is_some() && case.is_sound() && !case.has_objection;
    let is_uniform = case.epsilons().is_some_and(|range| range.length() > 0.0);
    let judged = case.order_in_time().or(case.uniform_order()).filter(|_| is_audited && is_uniform).map(|judged| {
        let alone = if case.order_in_time().is_some() { " in time alone" } else { "" };
        format!("The {}{alone} is {}.", case.info.order_name(), order(Some(judged)))
    });
    // What a fitted table and its only case are called is ours, and no word for a paper.
    let is_study = !provenance.study.is_empty();
    let title = words.apply(&provenance.title);
    let title = is_study.then(|| if title.ends_with(['.', '?', '!']) { title } else { title + "." });
    let name = if is_study || provenance.cases.len() > 1 { format!(" of {}", case.info.name) } else { String::new() };
    let contents = format!("Errors{name}{norm}{against}, and orders between successive levels.");
    title.into_iter().chain([contents]).chain(judged).collect()
}
