//! Placing a figure's parts. Margins follow from the measured text, and legends stand below their panels,
//! so that no label is clipped or covers data.

use super::chart::{Figure, Look, Panel, Point, Scale, point};
use super::colour_map;
use super::frame::{self, Frame};
use super::ink::{Ink, LABEL, SMALL, TITLE, fitted};
use super::paint::{Align, Drawing, text_width};
use super::ticks::{Ruler, round_values};

const PANEL_WIDTH: f64 = 500.0;
const FRAME_HEIGHT: f64 = 290.0;
/// The page grows rather than let a table leave less than this to its frame.
const LEAST_FRAME_WIDTH: f64 = 240.0;
const LINE: f64 = 21.0;
const MAX_LEGEND: usize = 24;

pub(super) fn lay_out(figure: &Figure) -> Drawing {
    let is_wide = figure.panels.iter().any(|panel| panel.is_large || matches!(panel.y.scale, Scale::Rows(_)));
    let (columns, panel_width) = match figure.panels.len() {
        _ if is_wide => (1, figure.panels.iter().map(width_with_table).fold(2.0 * PANEL_WIDTH, f64::max)),
        0 | 1 => (1, 1.3 * PANEL_WIDTH),
        _ => (2, PANEL_WIDTH),
    };
    let (mut ink, width, mut top) = (Ink::default(), columns as f64 * panel_width, 42.0);
    ink.text(fitted(&figure.title, TITLE, width - 20.0), point(width / 2.0, 22.0), TITLE, Align::Centre);
    for row in figure.panels.chunks(columns) {
        let indent = (width - row.len() as f64 * panel_width) / 2.0;
        let bottoms = row
            .iter()
            .enumerate()
            .map(|(k, panel)| place(&mut ink, panel, point(indent + k as f64 * panel_width, top), panel_width));
        top = bottoms.fold(top, f64::max) + 12.0;
    }
    Drawing { width, height: top, marks: ink.0 }
}

fn widest<'a>(texts: impl Iterator<Item = &'a String>) -> f64 {
    texts.map(|text| text_width(text, SMALL)).fold(0.0, f64::max)
}

fn table(panel: &Panel) -> &[Vec<String>] {
    if let Scale::Rows(rows) = &panel.y.scale { rows } else { &[] }
}

/// The lines of a cell in this row of a table. Only a heading may have several.
fn lines(row: usize, cell: &str) -> Vec<String> {
    if row == 0 { cell.lines().map(String::from).collect() } else { vec![cell.into()] }
}

fn column_widths(rows: &[Vec<String>]) -> Vec<f64> {
    let width = |k: usize| {
        let texts = Vec::from_iter(rows.iter().enumerate().flat_map(|(index, row)| lines(index, &row[k])));
        widest(texts.iter()).min(300.0) + 18.0
    };
    (0..rows.first().map_or(0, Vec::len)).map(width).collect()
}

fn width_with_table(panel: &Panel) -> f64 {
    (column_widths(table(panel)).iter().sum::<f64>() + LEAST_FRAME_WIDTH).ceil()
}

/// Draws a panel from its top left corner, and returns where it ends below.
fn place(ink: &mut Ink, panel: &Panel, Point { x: left, y: top }: Point, width: f64) -> f64 {
    let tiles = || panel.map.iter().flat_map(|map| &map.tiles);
    let data = || {
        panel
            .series
            .iter()
            .filter(|series| series.look != Look::OpenKey)
            .flat_map(|series| series.points.iter().copied())
    };
    let margin = if tiles().next().is_some() { 0.0 } else { 0.045 };
    let x = Ruler::new(&panel.x, data().map(|at| at.x).chain(tiles().flat_map(|tile| tile.x.ends())), margin);
    let mut y = Ruler::new(
        &panel.y,
        data().map(|at| at.y).chain(tiles().flat_map(|tile| tile.y.ends())),
        if panel.series.iter().any(|series| series.look == Look::Broken) { 2.0 } else { 1.3 } * margin,
    );
    if !panel.bands.is_empty() {
        // Room for their names.
        y.range.high += 0.1 * y.range.length();
    }
    let (rows, column_widths) = (table(panel), column_widths(table(panel)));
    let heading_lines = rows.iter().take(1).flatten().map(|cell| cell.lines().count()).fold(1, usize::max);
    let top = top + LINE * (heading_lines - 1) as f64;
    let bar_ticks = panel.map.as_ref().map(|map| round_values(map.range, 6.0));
    let (before, after, height) = match (column_widths.split_first(), &bar_ticks) {
        (Some((names, others)), _) => (names + 8.0, others.iter().sum::<f64>() + 16.0, LINE * rows.len() as f64),
        (None, ticks) => {
            let bar = ticks.as_ref().map_or(30.0, |ticks| 66.0 + widest(ticks.iter().map(|(_, label)| label)));
            (
                42.0 + widest(y.major.iter().map(|(_, label)| label)).max(36.0),
                bar,
                if panel.is_large { 1.6 } else { 1.0 } * FRAME_HEIGHT,
            )
        }
    };
    let frame =
        Frame { left: left + before, right: left + width - after, top: top + 30.0, bottom: top + 30.0 + height, x, y };
    let (middle, room) = (frame.across(0.5), frame.right - frame.left + 2.0 * if rows.is_empty() { 22.0 } else { 0.0 });
    ink.text(fitted(&panel.title, LABEL, room), point(middle, top + 14.0), LABEL, Align::Centre);
    ink.text(fitted(&panel.x.label, LABEL, room), point(middle, frame.bottom + 39.0), LABEL, Align::Centre);
    ink.text(fitted(&panel.y.label, LABEL, height + 50.0), point(left + 17.0, frame.up(0.5)), LABEL, Align::Upright);

    frame::grid(ink, &frame, rows.len().saturating_sub(1));
    if let Some((map, ticks)) = panel.map.as_ref().zip(bar_ticks) {
        colour_map::draw(ink, &frame, map, &ticks, left + width - 16.0);
    }
    frame::axes(ink, &frame);
    frame::bands(ink, &frame, &panel.bands);
    for (index, row) in rows.iter().enumerate() {
        let level = if index == 0 { frame.top - 14.0 } else { frame.up(frame.y.share_of_plotted(index as f64 - 1.0)) };
        let mut edge = frame.right;
        for (k, (cell, width)) in row.iter().zip(&column_widths).enumerate() {
            edge += if k > 0 { *width } else { 0.0 };
            for (above, line) in lines(index, cell).iter().rev().enumerate() {
                let at = point(if k > 0 { edge } else { frame.left - 8.0 }, level - LINE * above as f64);
                ink.text(fitted(line, SMALL, 300.0), at, SMALL, Align::Right);
            }
        }
    }
    for series in panel.series.iter().filter(|series| series.look != Look::OpenKey) {
        let place = |&at: &Point| match series.look {
            Look::Broken => Some(point(frame.across(frame.x.share(at.x)?), frame.top + 7.0)),
            _ => frame.place(at),
        };
        for run in series.points.split(|at| place(at).is_none()) {
            let joined: Vec<Point> = match series.look {
                Look::Bar => frame.place(point(0.0, 0.0)).into_iter().collect(),
                _ => run.iter().filter(|at| frame.x.joins(at.x)).filter_map(place).collect(),
            };
            ink.series(series.look, &joined, &run.iter().filter_map(place).collect::<Vec<_>>());
        }
    }
    legend(ink, panel, point(left + 24.0, frame.bottom + 52.0), width - 36.0)
}

/// Draws the legend in as many columns as fit, and returns where it ends below.
fn legend(ink: &mut Ink, panel: &Panel, Point { x: left, y: top }: Point, room: f64) -> f64 {
    const SAMPLE: f64 = 28.0;
    let mut entries: Vec<(Look, String)> = Vec::new();
    for series in panel.series.iter().filter(|series| !series.label.is_empty()) {
        let entry = (series.look, fitted(&series.label, SMALL, room - SAMPLE - 20.0));
        if !entries.contains(&entry) && entries.len() < MAX_LEGEND {
            entries.push(entry);
        }
    }
    let width = SAMPLE + 20.0 + widest(entries.iter().map(|(_, label)| label));
    let columns = ((room / width) as usize).clamp(1, entries.len().max(1));
    let left = left + (room - columns as f64 * width) / 2.0 + 8.0;
    for (k, (look, label)) in entries.iter().enumerate() {
        let (x, y) = (left + (k % columns) as f64 * width, top + LINE * ((k / columns) as f64 + 0.5));
        ink.series(
            *look,
            &[point(x, y), point(x + SAMPLE, y)],
            &[point(x + if *look == Look::Bar { SAMPLE } else { SAMPLE / 2.0 }, y)],
        );
        ink.text(label, point(x + SAMPLE + 6.0, y), SMALL, Align::Left);
    }
    top + LINE * entries.len().div_ceil(columns) as f64
}

#[cfg(test)]
mod tests {
    use super::super::chart::Axis;
    use super::super::paint::Mark;
    use super::*;

    fn boxes(drawing: &Drawing) -> Vec<(&str, [f64; 4])> {
        let of = |text: &str, Point { x, y }: Point, size: f64, align: Align| {
            let (width, height) = (text_width(text, size), 0.8 * size);
            match align {
                Align::Left => [x, x + width, y - height / 2.0, y + height / 2.0],
                Align::Right => [x - width, x, y - height / 2.0, y + height / 2.0],
                Align::Centre => [x - width / 2.0, x + width / 2.0, y - height / 2.0, y + height / 2.0],
                Align::Upright => [x - height / 2.0, x + height / 2.0, y - width / 2.0, y + width / 2.0],
            }
        };
        let texts = drawing.marks.iter().filter_map(|mark| match mark {
            Mark::Text { text, at, size, align, .. } if !text.is_empty() => {
                Some((text.as_str(), of(text, *at, *size, *align)))
            }
            _ => None,
        });
        texts.collect()
    }

    #[test]
    fn no_label_is_clipped_or_overlaps_whatever_the_data() {
        let long = "a very long name ".repeat(15);
        for [low, high] in
            [[1e-300, 1e300], [1.0, 1.0], [3.1e-7, 3.2e-7], [0.0, 1.0], [1e-30, 1e-17], [f64::NAN, f64::INFINITY]]
        {
            let panel = |scale: &Scale| {
                let mut panel = Panel::new(&long, Axis::new(&long, scale.clone()), Axis::new(&long, scale.clone()));
                (0..9).for_each(|k| {
                    panel.add(&long[..k * k * 3 + 1], Look::Curve(k), vec![point(low, high), point(high, low)])
                });
                panel
            };
            let panels = [Scale::Log, Scale::Linear, Scale::LogAndZero].iter().map(panel).collect();
            let drawing = lay_out(&Figure { name: String::new(), title: long.clone(), caption: String::new(), panels });
            let boxes = boxes(&drawing);
            for (k, (text, a)) in boxes.iter().enumerate() {
                assert!(
                    a[0] >= 0.0 && a[1] <= drawing.width && a[2] >= 0.0 && a[3] <= drawing.height,
                    "{text} is clipped"
                );
                for (other, b) in &boxes[..k] {
                    assert!(a[1] <= b[0] || b[1] <= a[0] || a[3] <= b[2] || b[3] <= a[2], "{text} overlaps {other}");
                }
            }
        }
    }
}
