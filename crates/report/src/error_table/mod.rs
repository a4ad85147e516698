//! The table of a paper: steps, errors and orders, for each ε and field. It is cut into pieces that fit a page.

mod setting;

use crate::choice::{self, Part};
use crate::figures::ticks::typeset_among;
use crate::words::Words;
use imex_input::text::{order, short};
use imex_orders::fit::{Curve, local_order};
use imex_orders::norm::Norm;
use imex_orders::results::Provenance;
use imex_orders::row::{NumberKey, Row, Status};
use imex_orders::style::Epsilons;
use imex_orders::verdict::Judged;
pub(crate) use setting::{latex, markdown};
use std::collections::{BTreeMap, HashSet};

/// Widths are in digits of LaTeX's `\small`. The text of an `article` holds 70 of them at any of its sizes, in 345 points.
const PAGE_DIGITS: f64 = 70.0;
const PAGE_POINTS: f64 = 345.0;
/// The room between two columns, and an error with its order and their gaps: 1.23×10⁻¹⁰ and −1.23.
const GAP: f64 = 1.8;
const PAIR: f64 = 11.0 + 5.2 + 2.0 * GAP;
/// The lines that a page has room for under a long caption, and those that a band needs besides its levels.
const PAGE_LINES: usize = 33;
const HEAD_LINES: usize = 4;
const ROUND_OFF: &str = "†";

/// One float.
pub(crate) struct Piece {
    /// Its sentences. Each is set on its own, so that dollar signs in two of them make no pair.
    caption: Vec<String>,
    label: String,
    /// What errors and orders are called.
    names: [String; 2],
    bands: Vec<Band>,
}

/// Columns that stand side by side, with a line for each level.
struct Band {
    /// What they share; may be empty.
    title: String,
    /// The names of the columns that say which level a line is.
    level_names: Vec<String>,
    /// The heading over each pair of columns.
    headings: Vec<String>,
    lines: Vec<Vec<String>>,
}

/// The errors of one ε and one field, from the coarsest level.
struct Column {
    heading: String,
    rows: Vec<Row>,
}

impl Column {
    /// The error at a level, and its order against the usable level before it.
    fn cells(&self, level: NumberKey) -> [String; 2] {
        let Some(at) = self.rows.iter().position(|row| row.level_key() == level) else { return Default::default() };
        let (row, before) = (&self.rows[at], self.rows[..at].iter().rfind(|row| row.status == Status::Ok));
        let error =
            row.value.map_or(String::new(), |value| if value == 0.0 { "0".into() } else { format!("{value:.2e}") });
        match row.status {
            Status::Ok => {
                [error, order(before.map(|before| local_order(before, row)).filter(|order| order.is_finite()))]
            }
            Status::Roundoff => [error, ROUND_OFF.into()],
            broken => [broken.name().into(), String::new()],
        }
    }
}

/// The name and the cells of each column that says which level a line is: the counts that are refined, or else the step.
fn level_columns(levels: &[Vec<&Row>], step: &str) -> Vec<(String, Vec<String>)> {
    let counts = |name: &str, count: fn(&Row) -> Option<u64>| {
        let shared =
            |rows: &Vec<&Row>| count(rows[0]).filter(|&first| rows.iter().all(|row| count(row) == Some(first)));
        let counts: Vec<u64> = levels.iter().map(shared).collect::<Option<_>>()?;
        let is_refined = counts.len() == 1 || counts.windows(2).any(|pair| pair[0] != pair[1]);
        is_refined.then(|| (name.to_owned(), counts.iter().map(u64::to_string).collect()))
    };
    let counted = Vec::from_iter(counts("steps", |row| row.steps).into_iter().chain(counts("cells", |row| row.cells)));
    let steps = || vec![(step.to_owned(), levels.iter().map(|rows| short(rows[0].dt)).collect())];
    if counted.is_empty() { steps() } else { counted }
}

/// The levels of these columns from the coarsest, each with its rows.
fn levels(columns: &[Column]) -> Vec<Vec<&Row>> {
    let mut levels: BTreeMap<NumberKey, Vec<&Row>> = BTreeMap::new();
    columns.iter().flat_map(|column| &column.rows).for_each(|row| levels.entry(row.level_key()).or_default().push(row));
    levels.into_values().rev().collect()
}

/// Letters are a little wider than digits.
fn width(text: &str) -> f64 {
    1.15 * text.chars().count() as f64 + GAP
}

struct Maker<'a> {
    provenance: &'a Provenance,
    words: &'a Words,
    names: [String; 2],
}

impl Maker<'_> {
    /// The columns of a case in groups, each with its title: the fields of each ε, or all ε of a single field.
    fn groups(&self, case: &Judged) -> Vec<(String, Vec<Column>)> {
        let (Some(orders), style) = (case.orders(), &self.provenance.plot) else { return Vec::new() };
        let (mut parts, fields) = (choice::parts(case, style), choice::fields(case));
        if style.fields.is_empty() && fields.len() > 1 {
            parts.extend(fields.iter().map(|name| Part::Field(name)));
        }
        let (curves, all) =
            (choice::curves(orders, style), Vec::from_iter(orders.by_epsilon.iter().filter_map(Curve::epsilon)));
        let of_curve = |curve: &Curve| {
            let value =
                curve.epsilon().map(|epsilon| format!("{} = {}", case.info.symbol(), typeset_among(epsilon, &all)));
            self.words.apply(&value.unwrap_or_default())
        };
        let of_part = |part: Part| match part {
            Part::Field(name) => self.words.apply(name),
            Part::Total if parts.len() > 1 => self.words.apply("total"),
            Part::Total => String::new(),
        };
        let column = |heading: String, curve: &Curve, part: Part| {
            let rows = curve.rows.iter().filter_map(|row| part.of(row, case.info.norm.unwrap_or(Norm::L2)));
            Column { heading, rows: rows.collect() }
        };
        let has_maximum =
            curves.len() > 1 && parts.contains(&Part::Total) && !matches!(style.epsilons, Epsilons::Listed(_));
        // A level at which some ε has no error has no known maximum, and so no place in the fit.
        let is_known =
            |row: &&Row| row.status != Status::Ok || orders.uniform.usable.iter().any(|own| own.dt == row.dt);
        let maximum = has_maximum.then(|| Column {
            heading: self.words.apply(&case.info.worded("maximum over ε")),
            rows: orders.uniform.rows.iter().copied().filter(is_known).cloned().collect(),
        });
        if let [only] = parts[..] {
            let columns = curves.iter().map(|curve| column(of_curve(curve), curve, only));
            return vec![(of_part(only), columns.chain(maximum).collect())];
        }
        let group =
            |curve: &&Curve| (of_curve(curve), parts.iter().map(|&part| column(of_part(part), curve, part)).collect());
        let maximum =
            maximum.map(|Column { heading, rows }| (heading, vec![Column { heading: of_part(Part::Total), rows }]));
        curves.iter().map(group).chain(maximum).collect()
    }

    fn bands(&self, case: &Judged) -> Vec<Band> {
        let (groups, step, mut bands) = (self.groups(case), &self.provenance.step_name, Vec::new());
        let columns = || groups.iter().flat_map(|(_, columns)| columns);
        let least_pair = (width(&self.names[0]).max(11.0 + GAP) + width(&self.names[1])).max(PAIR);
        let pair = columns().map(|column| width(&column.heading)).fold(least_pair, f64::max);
        let page = self.provenance.plot.print.map_or(PAGE_DIGITS, |print| print.width * PAGE_DIGITS / PAGE_POINTS);
        for (title, columns) in groups.iter().filter(|(_, columns)| !columns.is_empty()) {
            // A number such as 1.25e-3 is set with a sign and a 10 in the place of its e.
            let of_cell = |cell: &String| cell.len() as f64 + if cell.contains('e') { 3.5 } else { 0.0 } + GAP;
            let of_column = |(name, cells): &(String, Vec<String>)| {
                cells.iter().map(of_cell).fold(width(&self.words.apply(name)), f64::max)
            };
            let room = page - level_columns(&levels(columns), step).iter().map(of_column).sum::<f64>() + GAP;
            let count = columns.len().div_ceil(((room / pair) as usize).max(1));
            for columns in columns.chunks(columns.len().div_ceil(count)) {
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
                        level_names: named.iter().map(|(name, _)| self.words.apply(name)).collect(),
                        headings: headings.clone(),
                        lines: lines.to_vec(),
                    },
                ));
            }
        }
        bands
    }

    fn caption(&self, case: &Judged) -> Vec<String> {
        if let Some(caption) = &self.provenance.plot.caption {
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
        let is_study = !self.provenance.study.is_empty();
        let title = self.words.apply(&self.provenance.title);
        let title = is_study.then(|| if title.ends_with(['.', '?', '!']) { title } else { title + "." });
        let name =
            if is_study || self.provenance.cases.len() > 1 { format!(" of {}", case.info.name) } else { String::new() };
        let contents = format!("Errors{name}{norm}{against}, and orders between successive levels.");
        title.into_iter().chain([contents]).chain(judged).collect()
    }
}

/// The letters and digits of a name, joined by hyphens.
fn slug(name: &str) -> String {
    let words = name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    Vec::from_iter(words).join("-").to_lowercase()
}

/// All that labels may be given for, in the tables of these cases.
pub(crate) fn vocabulary(provenance: &Provenance, cases: &[Judged]) -> Vec<String> {
    let ours = ["error", "order", "steps", "cells", "total", &provenance.step_name, &provenance.title];
    ours.into_iter().chain(cases.iter().flat_map(choice::fields)).map(str::to_owned).collect()
}

/// The tables of the cases that have errors.
pub(crate) fn pieces(provenance: &Provenance, cases: &[Judged], words: &Words) -> Vec<Piece> {
    let maker = Maker { provenance, words, names: ["error", "order"].map(|name| words.apply(name)) };
    let tables =
        Vec::from_iter(cases.iter().map(|case| (case, maker.bands(case))).filter(|(_, bands)| !bands.is_empty()));
    let study = slug(provenance.file.rsplit_once('.').map_or(&provenance.file, |(stem, _)| stem));
    let first = provenance
        .plot
        .table_label
        .clone()
        .unwrap_or(format!("tab:{}", if study.is_empty() { "errors" } else { &study }));
    let (mut pieces, mut taken, is_single) = (Vec::<Piece>::new(), HashSet::new(), tables.len() == 1);
    for (case, bands) in tables {
        let stem = if is_single { first.clone() } else { format!("{first}-{}", slug(&case.info.name)) };
        let (start, mut lines) = (pieces.len(), PAGE_LINES);
        for band in bands {
            lines += band.lines.len() + HEAD_LINES;
            let is_alike = pieces.last().is_some_and(|piece| piece.bands[0].level_names == band.level_names);
            if lines > PAGE_LINES || !is_alike {
                let labels = [stem.clone()].into_iter().chain((2..).map(|count| format!("{stem}-{count}")));
                let label = labels.into_iter().find(|label| taken.insert(label.clone())).unwrap_or_default();
                let caption = if pieces.len() > start {
                    vec![format!("Errors of {}, continued.", case.info.name)]
                } else {
                    maker.caption(case)
                };
                pieces.push(Piece { caption, label, names: maker.names.clone(), bands: Vec::new() });
                lines = band.lines.len() + HEAD_LINES;
            }
            pieces.last_mut().into_iter().zip([band]).for_each(|(piece, band)| piece.bands.push(band));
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
