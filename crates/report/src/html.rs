//! One self-contained page for a study.

use crate::figures::chart::Figure;
use crate::figures::page::{Rendered, render};
use crate::markup::xml;
use crate::summary;
use crate::table::Table;
use base64::Engine;
use imex_input::Result;
use imex_orders::results::Provenance;
use imex_orders::style::Style;
use imex_orders::verdict::{self, Judged, Verdict};

pub(crate) fn page(title: &str, body: &str) -> String {
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{0}</title>\n<style>\n{1}</style>\n</head>\n<body>\n<h1>{0}</h1>\n{body}</body>\n</html>\n",
        xml(title),
        include_str!("style.css")
    )
}

/// The verdict comes second and the notes below, so that both are in view on a phone.
pub(crate) fn table(table: &Table) -> String {
    let mut columns: Vec<usize> = (0..table.header.len()).filter(|&k| table.header[k] != "note").collect();
    let noted = table
        .rows
        .iter()
        .filter(|row| table.header.last().is_some_and(|name| name == "note") && !row[row.len() - 1].is_empty());
    let notes: String =
        noted.map(|row| format!("<p><strong>{}</strong>: {}</p>\n", xml(&row[0]), xml(&row[row.len() - 1]))).collect();
    columns.sort_by_key(|&k| (k > 0, table.header[k] != "verdict"));
    let head: String = columns.iter().map(|&k| format!("<th>{}</th>", xml(&table.header[k]))).collect();
    let cell = |k: usize, text: &str| match table.header[k].as_str() {
        "verdict" => format!("<td class=\"{0}\">{0}</td>", xml(text)),
        _ => format!("<td>{}</td>", xml(text)),
    };
    let rows: String = table
        .rows
        .iter()
        .map(|row| format!("<tr>{}</tr>\n", columns.iter().map(|&k| cell(k, &row[k])).collect::<String>()))
        .collect();
    let title = if table.title.is_empty() { String::new() } else { format!("<p>{}</p>\n", xml(&table.title)) };
    format!("{title}<div class=\"scroll\"><table>\n<tr>{head}</tr>\n{rows}</table></div>\n{notes}")
}

pub(crate) fn cautions(cases: &[Judged]) -> String {
    summary::cautions(cases).iter().map(|caution| format!("<p class=\"warning\">{}</p>\n", xml(caution))).collect()
}

/// The worst verdict, and how many cases have each.
pub(crate) fn tally(cases: &[Judged]) -> (&'static str, String) {
    let count = |verdict: Option<Verdict>| {
        let count = cases.iter().filter(|case| case.verdict == verdict).count();
        (count > 0).then(|| format!("{count} {}", verdict.map_or("not judged", Verdict::name)))
    };
    let counts: Vec<String> = [Some(Verdict::Fail), Some(Verdict::Inconclusive), Some(Verdict::Pass), None]
        .into_iter()
        .filter_map(count)
        .collect();
    (verdict::worst(cases).map_or("", Verdict::name), counts.join(", "))
}

fn figure(figure: &Rendered) -> String {
    let (data, caption) = (base64::engine::general_purpose::STANDARD.encode(&figure.svg), xml(&figure.caption));
    format!(
        "<figure><img alt=\"{caption}\" src=\"data:image/svg+xml;base64,{data}\"><figcaption>{caption}</figcaption></figure>\n"
    )
}

pub(crate) fn figures(figures: &[Rendered]) -> String {
    let heading = (!figures.is_empty()).then(|| "<h2>Figures</h2>\n".to_owned());
    heading.into_iter().chain(figures.iter().map(figure)).collect()
}

/// A part of someone else's page, and so with no style of its own. The classes keep a notebook from reading `$` as mathematics.
pub(crate) fn fragment(
    title: &str,
    tables: &[Table],
    paragraphs: impl Iterator<Item = String>,
    shown: Option<Figure>,
) -> Result<String> {
    let mut body = format!("<p><strong>{}</strong></p>\n", xml(title));
    body.extend(tables.iter().map(table));
    body.extend(paragraphs.map(|text| format!("<p style=\"white-space: pre-wrap\">{}</p>\n", xml(&text))));
    body.extend(render(Vec::from_iter(shown), &Style::default())?.iter().map(figure));
    Ok(format!("<div class=\"tex2jax_ignore mathjax_ignore\">\n{body}</div>\n"))
}

pub(crate) fn report(provenance: &Provenance, cases: &[Judged], figures: &[Rendered]) -> String {
    let (worst, counts) = tally(cases);
    let mut body = format!("<h2>Verdicts</h2>\n<p class=\"{worst}\">{counts}</p>\n");
    body.extend(summary::tables(cases).iter().chain(&summary::by_field(cases)).map(table));
    if cases.iter().any(|case| case.info.computed_order.is_some()) {
        body += "<p>The <em>computed</em> order follows from the scheme's coefficients, for smooth data with no initial layer.</p>\n";
    }
    if cases.iter().any(|case| case.order_in_time().is_some()) {
        let text = "<p>Where the cells are refined with the steps, the slope <em>with x</em> holds the error in x too, and so do the orders at each ε.</p>\n";
        body += &text.replace('ε', &xml(&verdict::worded("ε", cases)));
    }
    if cases
        .iter()
        .any(|case| case.orders().is_some() && case.info.norm.is_some() && case.info.settings["error"] != "exact")
    {
        body += "<p>These errors are distances between runs. They cannot show a wrong limit: a solver that converges to the \
                 solution of other equations keeps its order. Only an exact solution shows that.</p>\n";
    }
    body += &cautions(cases);
    body.extend(
        summary::warnings(provenance, cases)
            .map(|warning| format!("<p class=\"warning\">Warning: {}</p>\n", xml(warning))),
    );
    body.extend(provenance.notes.iter().map(|note| format!("<p>Note: {}</p>\n", xml(note))));
    body += &self::figures(figures);
    for (k, (case, orders)) in cases.iter().filter_map(|case| Some((case, case.orders()?))).enumerate() {
        let (heading, open) = if k == 0 { ("<h2>Orders</h2>\n", " open") } else { ("", "") };
        let mut tables = table(&summary::levels(&orders.uniform, case.info))
            + &table(&summary::by_epsilon(&orders.by_epsilon, case.info));
        if !case.probes.is_empty() {
            tables += &format!("<p>The audit's probes:</p>\n{}", table(&summary::probes(&case.probes, case.info)));
        }
        body += &format!("{heading}<details{open}><summary>{}</summary>\n{tables}</details>\n", xml(&case.info.name));
    }
    if !provenance.study.is_empty() {
        body += &format!("<h2>The study as run</h2>\n<pre>{}</pre>\n", xml(&provenance.study));
    }
    if !provenance.reading.is_empty() {
        let heading =
            if provenance.study.is_empty() { "How the table was read" } else { "What the function was given" };
        body += &format!("<h2>{heading}</h2>\n<pre>{}</pre>\n", xml(&provenance.reading.join("\n")));
    }
    let Provenance { file, version, commit, compiler, cpu, instruction_set, .. } = provenance;
    let facts = [
        ("file", file),
        ("version", version),
        ("commit", commit),
        ("compiler", compiler),
        ("CPU", cpu),
        ("instructions", instruction_set),
    ];
    body += &format!(
        "<h2>Provenance</h2>\n<dl>\n{}</dl>\n",
        facts.map(|(name, value)| format!("<dt>{name}</dt><dd>{}</dd>\n", xml(value))).concat()
    );
    page(&provenance.title, &body)
}
