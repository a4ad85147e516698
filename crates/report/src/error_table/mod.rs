//! The table of a paper: steps, errors and orders, for each ε and field. It is cut into pieces that fit a page.

mod caption;
mod columns;
mod piece;
mod setting;

use crate::choice;
use crate::words::Words;
use columns::{ROUND_OFF, level_columns, levels};
use imex_input::lists::even_chunk;
use imex_orders::results::Provenance;
use imex_orders::row::Row;
use imex_orders::verdict::Judged;
use piece::{Band, Piece};
pub(crate) use setting::{latex, markdown};
use std::collections::HashSet;

/// Widths are in digits of LaTeX's `\small`. The text of an `article` holds 70 of them at any of its sizes, in 345 points.
const PAGE_DIGITS: f64 = 70.0;
const PAGE_POINTS: f64 = 345.0;
/// The room between two columns, and an error with its order and their gaps: 1.23×10⁻¹⁰ and −1.23.
const GAP: f64 = 1.8;
const PAIR: f64 = 11.0 + 5.2 + 2.0 * GAP;
/// The lines that a page has room for under a long caption, and those that a band needs besides its levels.
const PAGE_LINES: usize = 33;
const HEAD_LINES: usize = 4;

/// Letters are a little wider than digits.
fn width(text: &str) -> f64 {
    1.15 * text.chars().count() as f64 + GAP
}

/// `names` are those of errors and of orders.
fn bands(case: &Judged, provenance: &Provenance, words: &Words, names: &[String; 2]) -> Vec<Band> {
    let (groups, step, mut bands) = (columns::groups(case, &provenance.plot, words), &provenance.step_name, Vec::new());
    let columns = || groups.iter().flat_map(|(_, columns)| columns);
    let least_pair = (width(&names[0]).max(11.0 + GAP) + width(&names[1])).max(PAIR);
    let pair = columns().map(|column| width(&column.heading)).fold(least_pair, f64::max);
    let page = provenance.plot.print.map_or(PAGE_DIGITS, |print| PAGE_DIGITS * (print.width / PAGE_POINTS).min(1.0));
    for (title, columns) in groups.iter().filter(|(_, columns)| !columns.is_empty()) {
        // A number such as 1.25e-3 is set with a sign and a 10 in the place of its e.
        let of_cell = |cell: &String| cell.len() as f64 + if cell.contains('e') { 3.5 } else { 0.0 } + GAP;
        let of_column =
            |(name, cells): &(String, Vec<String>)| cells.iter().map(of_cell).fold(width(&words.apply(name)), f64::max);
        let room = page - level_columns(&levels(columns), step).iter().map(of_column).sum::<f64>() + GAP;
        for columns in columns.chunks(even_chunk(columns.len(), (room / pair) as usize)) {
            let (levels, headings) =
                (levels(columns), Vec::from_iter(columns.iter().map(|column| column.heading.clone())));
            let named = level_columns(&levels, step);
            let line = |(at, rows): (usize, &Vec<&Row>)| {
                let errors = columns.iter().flat_map(|column| column.cells(rows[0].level_key()));
                Vec::from_iter(named.iter().map(|(_, cells)| cells[at].clone()).chain(errors))
            };
            bands.extend(Vec::from_iter(levels.iter().enumerate().map(line)).chunks(PAGE_LINES - HEAD_LINES).map(
                |lines| Band {
                    title: title.clone(),
                    level_names: named.iter().map(|(name, _)| words.apply(name)).collect(),
                    headings: headings.clone(),
                    lines: lines.to_vec(),
                },
            ));
        }
    }
    bands
}

/// The letters and digits of a name, joined by hyphens.
fn slug(name: &str) -> String {
    let words = name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    Vec::from_iter(words).join("-").to_lowercase()
}

/// All that labels may be given for, in the tables of these cases.
pub(crate) fn vocabulary(provenance: &Provenance, cases: &[Judged]) -> Vec<String> {
    let ours = ["error", "order", "steps", "cells", choice::TOTAL, &provenance.step_name, &provenance.title];
    ours.into_iter().chain(cases.iter().flat_map(choice::fields)).map(str::to_owned).collect()
}

/// The tables of the cases that have errors.
pub(crate) fn pieces(provenance: &Provenance, cases: &[Judged], words: &Words) -> Vec<Piece> {
    let names = ["error", "order"].map(|name| words.apply(name));
    let tables = Vec::from_iter(
        cases.iter().map(|case| (case, bands(case, provenance, words, &names))).filter(|(_, bands)| !bands.is_empty()),
    );
    let study = slug(provenance.file.rsplit_once('.').map_or(&provenance.file, |(stem, _)| stem));
    let first = provenance
        .plot
        .table_label
        .clone()
        .unwrap_or(format!("tab:{}", if study.is_empty() { "errors" } else { &study }));
    let (mut pieces, mut taken, is_single) = (Vec::<Piece>::new(), HashSet::new(), tables.len() == 1);
    for (case, bands) in tables {
        let stem = if is_single { first.clone() } else { format!("{first}-{}", slug(&case.info.name)) };
        let mut labels = [stem.clone()].into_iter().chain((2..).map(|count| format!("{stem}-{count}")));
        let (start, mut lines) = (pieces.len(), PAGE_LINES);
        for band in bands {
            lines += band.lines.len() + HEAD_LINES;
            let is_alike = pieces.last().is_some_and(|piece| piece.bands[0].level_names == band.level_names);
            if lines > PAGE_LINES || !is_alike {
                let label = labels.find(|label| taken.insert(label.clone())).unwrap_or_default();
                let caption = if pieces.len() > start {
                    vec![format!("Errors of {}, continued.", case.info.name)]
                } else {
                    caption::of(case, provenance, words)
                };
                pieces.push(Piece { caption, label, names: names.clone(), bands: Vec::new() });
                lines = band.lines.len() + HEAD_LINES;
            }
            pieces.last_mut().expect("the first band has begun a piece").bands.push(band);
        }
    }
    for piece in &mut pieces {
        let has_round_off =
            piece.bands.iter().flat_map(|band| band.lines.iter().flatten()).any(|cell| cell == ROUND_OFF);
        piece
            .caption
            .extend(has_round_off.then(|| format!("An error with {ROUND_OFF} is at round-off, and has no order.")));
    }
    pieces
}
