//! Placing a figure's parts. Margins follow from the measured text, and legends stand below their panels,
//! so that no label is clipped or covers data.

use super::chart::{Figure, Look, Map, Panel, Scale};
use super::ink::{BLACK, GRID, Ink, WHITE, fitted, shade};
use super::paint::{Align, Drawing, Mark, Point, text_width};
use super::ticks::{Ruler, round_values};

const PANEL_WIDTH: f64 = 500.0;
const FRAME_HEIGHT: f64 = 290.0;
const LINE: f64 = 21.0;
const TITLE: f64 = 20.0;
const LABEL: f64 = 17.0;
const SMALL: f64 = 15.0;
const MAX_LEGEND: usize = 24;

pub(super) fn lay_out(figure: &Figure) -> Drawing {
    let is_table = figure.panels.iter().any(|panel| matches!(panel.y.scale, Scale::Rows(_)));
    let (columns, panel_width) = match figure.panels.len() {
        _ if is_table => (1, 2.0 * PANEL_WIDTH),
        0 | 1 => (1, 1.3 * PANEL_WIDTH),
        _ => (2, PANEL_WIDTH),
    };
    let (mut ink, width, mut top) = (Ink::default(), columns as f64 * panel_width, 42.0);
    ink.text(fitted(&figure.title, TITLE, width - 20.0), [width / 2.0, 22.0], TITLE, Align::Centre);
    for row in figure.panels.chunks(columns) {
        let indent = (width - row.len() as f64 * panel_width) / 2.0;
        let bottoms = row
            .iter()
            .enumerate()
            .map(|(k, panel)| place(&mut ink, panel, [indent + k as f64 * panel_width, top], panel_width));
        top = bottoms.fold(top, f64::max) + 12.0;
    }
    Drawing { size: [width, top], marks: ink.0 }
}

/// The rectangle that holds the data, with its two rulers.
struct Frame {
    left: f64,
    right: f64,
    top: f64,
    bottom: f64,
    x: Ruler,
    y: Ruler,
}

impl Frame {
    fn across(&self, share: f64) -> f64 {
        self.left + share * (self.right - self.left)
    }

    fn up(&self, share: f64) -> f64 {
        self.bottom + share * (self.top - self.bottom)
    }

    /// `None` for a point that has no place, which must not be clamped to the frame: that would draw a false slope.
    fn point(&self, [x, y]: Point) -> Option<Point> {
        Some([self.across(self.x.share(x)?), self.up(self.y.share(y)?)])
    }
}

fn widest<'a>(texts: impl Iterator<Item = &'a String>) -> f64 {
    texts.map(|text| text_width(text, SMALL)).fold(0.0, f64::max)
}

/// Draws a panel from its top left corner, and returns where it ends below.
fn place(ink: &mut Ink, panel: &Panel, [left, top]: Point, width: f64) -> f64 {
    let tiles = || panel.map.iter().flat_map(|map| &map.tiles);
    let data = || {
        panel
            .series
            .iter()
            .filter(|series| series.look != Look::OpenKey)
            .flat_map(|series| series.points.iter().copied())
    };
    let margin = if tiles().next().is_some() { 0.0 } else { 0.045 };
    let x = Ruler::new(&panel.x, data().map(|point| point[0]).chain(tiles().flat_map(|tile| tile.0)), margin);
    let y = Ruler::new(
        &panel.y,
        data().map(|point| point[1]).chain(tiles().flat_map(|tile| tile.1)),
        if panel.series.iter().any(|series| series.look == Look::Broken) { 2.0 } else { 1.3 } * margin,
    );
    let rows: &[Vec<String>] = if let Scale::Rows(rows) = &panel.y.scale { rows } else { &[] };
    let column_widths: Vec<f64> = (0..rows.first().map_or(0, Vec::len))
        .map(|k| widest(rows.iter().map(|row| &row[k])).min(300.0) + 18.0)
        .collect();
    let bar_ticks = panel.map.as_ref().map(|map| round_values(map.range, 6.0));
    let (before, after, height) = match (column_widths.split_first(), &bar_ticks) {
        (Some((names, others)), _) => (names + 8.0, others.iter().sum::<f64>() + 16.0, LINE * rows.len() as f64),
        (None, ticks) => {
            let bar = ticks.as_ref().map_or(30.0, |ticks| 66.0 + widest(ticks.iter().map(|(_, label)| label)));
            (42.0 + widest(y.major.iter().map(|(_, label)| label)).max(36.0), bar, FRAME_HEIGHT)
        }
    };
    let frame =
        Frame { left: left + before, right: left + width - after, top: top + 30.0, bottom: top + 30.0 + height, x, y };
    let (middle, room) = (frame.across(0.5), frame.right - frame.left + 2.0 * if rows.is_empty() { 22.0 } else { 0.0 });
    ink.text(fitted(&panel.title, LABEL, room), [middle, top + 14.0], LABEL, Align::Centre);
    ink.text(fitted(&panel.x.label, LABEL, room), [middle, frame.bottom + 39.0], LABEL, Align::Centre);
    ink.text(fitted(&panel.y.label, LABEL, height + 50.0), [left + 17.0, frame.up(0.5)], LABEL, Align::Upright);

    grid(ink, &frame, rows.len().saturating_sub(1));
    if let Some((map, ticks)) = panel.map.as_ref().zip(bar_ticks) {
        colour_map(ink, &frame, map, &ticks, left + width - 16.0);
    }
    axes(ink, &frame);
    for (index, row) in rows.iter().enumerate() {
        let level = if index == 0 { frame.top - 14.0 } else { frame.up(frame.y.share_of_plotted(index as f64 - 1.0)) };
        let mut edge = frame.right;
        for (k, (cell, width)) in row.iter().zip(&column_widths).enumerate() {
            edge += if k > 0 { *width } else { 0.0 };
            ink.text(
                fitted(cell, SMALL, 300.0),
                [if k > 0 { edge } else { frame.left - 8.0 }, level],
                SMALL,
                Align::Right,
            );
        }
    }
    for series in panel.series.iter().filter(|series| series.look != Look::OpenKey) {
        let place = |&point: &Point| match series.look {
            Look::Broken => Some([frame.across(frame.x.share(point[0])?), frame.top + 7.0]),
            _ => frame.point(point),
        };
        for run in series.points.split(|point| place(point).is_none()) {
            let joined: Vec<Point> = match series.look {
                Look::Bar => frame.point([0.0; 2]).into_iter().collect(),
                _ => run.iter().filter(|point| frame.x.joins(point[0])).filter_map(place).collect(),
            };
            ink.series(series.look, &joined, &run.iter().filter_map(place).collect::<Vec<_>>());
        }
    }
    legend(ink, panel, [left + 24.0, frame.bottom + 52.0], width - 36.0)
}

fn grid(ink: &mut Ink, frame: &Frame, rows: usize) {
    for (tick, _) in &frame.x.major {
        let x = frame.across(frame.x.share_of_plotted(*tick));
        ink.rule([x, frame.top], [x, frame.bottom], GRID, 0.7);
    }
    for tick in frame.y.major.iter().map(|(tick, _)| *tick).chain((0..rows).map(|row| row as f64)) {
        let y = frame.up(frame.y.share_of_plotted(tick));
        ink.rule([frame.left, y], [frame.right, y], GRID, 0.7);
    }
}

fn axes(ink: &mut Ink, frame: &Frame) {
    let Frame { left, right, top, bottom, .. } = *frame;
    for (from, to) in [
        ([left, top], [right, top]),
        ([left, bottom], [right, bottom]),
        ([left, top], [left, bottom]),
        ([right, top], [right, bottom]),
    ] {
        ink.rule(from, to, BLACK, 0.8);
    }
    let ticks = |ruler: &Ruler| -> Vec<(f64, f64)> {
        let all = ruler.major.iter().map(|(tick, _)| (*tick, 5.0)).chain(ruler.minor.iter().map(|&tick| (tick, 2.5)));
        all.map(|(tick, length)| (ruler.share_of_plotted(tick), length)).collect()
    };
    ticks(&frame.x).into_iter().for_each(|(share, length)| {
        ink.rule([frame.across(share), bottom], [frame.across(share), bottom + length], BLACK, 0.7)
    });
    ticks(&frame.y)
        .into_iter()
        .for_each(|(share, length)| ink.rule([left - length, frame.up(share)], [left, frame.up(share)], BLACK, 0.7));
    let labels: Vec<(f64, &String)> =
        frame.x.major.iter().map(|(tick, label)| (frame.across(frame.x.share_of_plotted(*tick)), label)).collect();
    let apart = |stride: &usize| {
        let shown: Vec<_> = labels.iter().rev().step_by(*stride).collect();
        shown.windows(2).all(|pair| {
            pair[0].0 - pair[1].0 > (text_width(pair[0].1, SMALL) + text_width(pair[1].1, SMALL)) / 2.0 + 5.0
        })
    };
    for (x, label) in labels.iter().rev().step_by((1..20).find(apart).unwrap_or(20)) {
        ink.text(*label, [x.min(right + 28.0 - text_width(label, SMALL) / 2.0), bottom + 17.0], SMALL, Align::Centre);
    }
    for (tick, label) in &frame.y.major {
        ink.text(label, [left - 8.0, frame.up(frame.y.share_of_plotted(*tick))], SMALL, Align::Right);
    }
}

fn colour_map(ink: &mut Ink, frame: &Frame, map: &Map, ticks: &[(f64, String)], label_at: f64) {
    const STEPS: u32 = 48;
    let share = |value: f64| (value - map.range[0]) / (map.range[1] - map.range[0]);
    for &(x, y, value) in &map.tiles {
        let Some((a, b)) = frame.point([x[0], y[0]]).zip(frame.point([x[1], y[1]])) else { continue };
        // Tiles overlap a little, or a browser draws seams between them.
        ink.0.push(Mark::Rectangle([[a[0] - 0.3, a[1] + 0.3], [b[0] + 0.3, b[1] - 0.3]], shade(share(value))));
    }
    // Where tiles are narrow, only every other one or so is numbered.
    let mut numbered: Vec<Point> = Vec::new();
    for &(x, y, value) in map.tiles.iter().filter(|_| map.numbered) {
        let Some((a, b)) = frame.point([x[0], y[0]]).zip(frame.point([x[1], y[1]])) else { continue };
        let (text, size) = (format!("{value:.1}").replace('-', "−"), 12.0);
        let (at, room) = ([(a[0] + b[0]) / 2.0, (a[1] + b[1]) / 2.0], text_width(&text, size) + 2.0);
        let is_clear = numbered.iter().all(|other| (other[0] - at[0]).abs() > room || (other[1] - at[1]).abs() > size);
        if is_clear && size < a[1] - b[1] && at[0] - room / 2.0 > frame.left && at[0] + room / 2.0 < frame.right {
            let colour = if share(value) > 0.55 { BLACK } else { WHITE };
            numbered.push(at);
            ink.0.push(Mark::Text { text, at, size, align: Align::Centre, colour });
        }
    }
    let (left, right) = (frame.right + 12.0, frame.right + 26.0);
    for step in 0..STEPS {
        let [low, high] = [step, step + 1].map(|step| f64::from(step) / f64::from(STEPS));
        ink.0.push(Mark::Rectangle([[left, frame.up(low)], [right, frame.up(high)]], shade((low + high) / 2.0)));
    }
    for (value, label) in ticks {
        ink.rule([right, frame.up(share(*value))], [right + 3.0, frame.up(share(*value))], BLACK, 0.7);
        ink.text(label, [right + 6.0, frame.up(share(*value))], SMALL, Align::Left);
    }
    ink.text(fitted(&map.label, LABEL, FRAME_HEIGHT), [label_at, frame.up(0.5)], LABEL, Align::Upright);
}

/// Draws the legend in as many columns as fit, and returns where it ends below.
fn legend(ink: &mut Ink, panel: &Panel, [left, top]: Point, room: f64) -> f64 {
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
        let [x, y] = [left + (k % columns) as f64 * width, top + LINE * ((k / columns) as f64 + 0.5)];
        ink.series(
            *look,
            &[[x, y], [x + SAMPLE, y]],
            &[[x + if *look == Look::Bar { SAMPLE } else { SAMPLE / 2.0 }, y]],
        );
        ink.text(label, [x + SAMPLE + 6.0, y], SMALL, Align::Left);
    }
    top + LINE * entries.len().div_ceil(columns) as f64
}

#[cfg(test)]
mod tests {
    use super::super::chart::Axis;
    use super::*;

    fn boxes(drawing: &Drawing) -> Vec<(&str, [f64; 4])> {
        let of = |text: &str, [x, y]: Point, size: f64, align: Align| {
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
                (0..9).for_each(|k| panel.add(&long[..k * k * 3 + 1], Look::Curve(k), vec![[low, high], [high, low]]));
                panel
            };
            let panels = [Scale::Log, Scale::Linear, Scale::LogAndZero].iter().map(panel).collect();
            let drawing = lay_out(&Figure { name: String::new(), title: long.clone(), caption: String::new(), panels });
            let boxes = boxes(&drawing);
            for (k, (text, a)) in boxes.iter().enumerate() {
                assert!(
                    a[0] >= 0.0 && a[1] <= drawing.size[0] && a[2] >= 0.0 && a[3] <= drawing.size[1],
                    "{text} is clipped"
                );
                for (other, b) in &boxes[..k] {
                    assert!(a[1] <= b[0] || b[1] <= a[0] || a[3] <= b[2] || b[3] <= a[2], "{text} overlaps {other}");
                }
            }
        }
    }
}
