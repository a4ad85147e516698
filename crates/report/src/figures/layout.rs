//! Placing a figure's parts. Margins follow from the measured text, long labels take more lines, and legends stand below
//! their panels, so that no label is clipped or covers data.

use super::chart::{Look, Panel, Point, point};
use super::font::{self, ELLIPSIS, text_width, wrapped};
use super::frame::{self, Frame};
use super::ink::Ink;
use super::paint::{Align, Drawing, Mark};
use super::rows::{LEAST_FRAME, Rows};
use super::sheet::{LINE, SMALL, Sheet};
use super::ticks::{Ruler, round_values};
use super::{colour_map, legend};
use imex_input::lists::even_chunk;
use std::collections::BTreeSet;

/// The width of a panel on a screen, and the height of its frame.
const SCREEN_PANEL: f64 = 500.0;
const SCREEN_FRAME: f64 = 290.0;
/// On paper, panels stand side by side if each gets this width. A map needs more, for its colour bar.
const LEAST_PANEL: f64 = 270.0;
const LEAST_MAP: f64 = 350.0;
/// On paper, the height of a frame over the width of its panel. The second serves where the first would overfill the page.
const ASPECTS: [f64; 2] = [0.56, 0.4];
/// The room above a frame that has no heading, and between two rows of panels.
const GAP: f64 = 9.0;

/// How the panels share a page.
#[derive(Clone, Copy)]
struct Arrangement {
    columns: usize,
    panel_width: f64,
    frame_height: f64,
}

pub(super) fn lay_out(title: &str, panels: &[Panel], sheet: Sheet) -> Drawing {
    let table_width = |panel: &Panel| {
        let rows = Rows::of(panel, f64::INFINITY, &mut Vec::new())?;
        Some((rows.before() + 2.0 * LEAST_FRAME + rows.after()).ceil())
    };
    let is_large = panels.iter().any(|panel| panel.is_large);
    let is_wide = is_large || panels.iter().any(|panel| table_width(panel).is_some());
    let Some(paper) = sheet.paper else {
        let (columns, panel_width) = match panels.len() {
            _ if is_wide => (1, panels.iter().filter_map(table_width).fold(2.0 * SCREEN_PANEL, f64::max)),
            0 | 1 => (1, 1.3 * SCREEN_PANEL),
            _ => (2, SCREEN_PANEL),
        };
        let frame_height = if is_large { 1.6 } else { 1.0 } * SCREEN_FRAME;
        return arranged(title, panels, sheet, Arrangement { columns, panel_width, frame_height });
    };
    let least = if panels.iter().any(|panel| panel.map.is_some()) { LEAST_MAP } else { LEAST_PANEL };
    let most_columns = if is_wide { 1 } else { (paper.width / least) as usize };
    let columns = even_chunk(panels.len(), most_columns);
    let panel_width = paper.width / columns as f64;
    let at = |aspect: f64| {
        let frame_height = (aspect * panel_width).max(LEAST_FRAME);
        arranged(title, panels, sheet, Arrangement { columns, panel_width, frame_height })
    };
    Some(at(ASPECTS[0])).filter(|drawing| sheet.holds(drawing.height)).unwrap_or_else(|| at(ASPECTS[1]))
}

fn arranged(title: &str, panels: &[Panel], sheet: Sheet, arrangement: Arrangement) -> Drawing {
    let Arrangement { columns, panel_width, .. } = arrangement;
    let (mut ink, width) = (Ink::on(sheet), columns as f64 * panel_width);
    let title = wrapped(title, sheet.title, width - 2.0 * sheet.margin - 4.0);
    let middle = sheet.margin + 0.7 * sheet.title;
    ink.lines(&title, point(width / 2.0, middle), sheet.title, Align::Centre);
    let mut top = if title.is_empty() { 0.0 } else { middle + LINE * (title.len() - 1) as f64 + sheet.title };
    for row in panels.chunks(columns) {
        let indent = (width - row.len() as f64 * panel_width) / 2.0;
        let row = Vec::from_iter(row.iter().map(|panel| Measured::new(panel, arrangement, &mut ink)));
        let frame_top = top + row.iter().map(Measured::above).fold(0.0, f64::max);
        let draw = |(k, panel): (usize, Measured)| panel.draw(&mut ink, indent + k as f64 * panel_width, frame_top);
        top = row.into_iter().enumerate().map(draw).fold(top, f64::max) + GAP;
    }
    let texts =
        || ink.marks.iter().filter_map(|mark| if let Mark::Text { text, .. } = mark { Some(text) } else { None });
    let lacking =
        String::from_iter(BTreeSet::from_iter(texts().flat_map(|text| text.chars()).filter(|&c| !font::has(c))));
    let is_cut = texts().any(|text| text.ends_with(ELLIPSIS));
    let mut notes = ink.notes;
    notes.extend(is_cut.then(|| "a label is cut short".to_owned()));
    notes.dedup();
    notes.iter_mut().for_each(|note| *note += "; give a greater width, or shorter labels");
    notes.extend((!lacking.is_empty()).then(|| format!("the font has no `{lacking}`; give other labels")));
    Drawing {
        width,
        height: top - GAP + sheet.margin + 2.0,
        marks: ink.marks,
        unit: sheet.paper.map(|paper| paper.unit),
        notes,
    }
}

fn widest(ticks: &[(f64, String)]) -> f64 {
    ticks.iter().map(|(_, label)| text_width(label, SMALL)).fold(0.0, f64::max)
}

fn rulers(panel: &Panel) -> (Ruler, Ruler) {
    let tiles = || panel.map.iter().flat_map(|map| &map.tiles);
    let data = || panel.series.iter().filter(|series| series.look != Look::OpenKey).flat_map(|series| &series.points);
    let margin = if tiles().next().is_some() { 0.0 } else { 0.045 };
    let x = Ruler::new(&panel.x, data().map(|at| at.x).chain(tiles().flat_map(|tile| tile.x.ends())), margin);
    let y = Ruler::new(
        &panel.y,
        data().map(|at| at.y).chain(tiles().flat_map(|tile| tile.y.ends())),
        if panel.series.iter().any(|series| series.look == Look::Broken) { 2.0 } else { 1.3 } * margin,
    );
    (x, y)
}

/// A panel whose margins are known.
struct Measured<'a> {
    panel: &'a Panel,
    width: f64,
    /// From the panel's left edge, and from the frame's top.
    frame: Frame,
    rows: Option<Rows<'a>>,
    bar_ticks: Vec<(f64, String)>,
    /// The lines of each label.
    heading: Vec<String>,
    below: Vec<String>,
    beside: Vec<String>,
    beside_bar: Vec<String>,
}

impl<'a> Measured<'a> {
    fn new(panel: &'a Panel, Arrangement { panel_width: width, frame_height, .. }: Arrangement, ink: &mut Ink) -> Self {
        let (Sheet { label, margin, .. }, (x, mut y)) = (ink.sheet, rulers(panel));
        let rows = Rows::of(panel, width, &mut ink.notes);
        let height = rows.as_ref().map_or(frame_height, |rows| LINE * (rows.count() + 1) as f64);
        if !panel.bands.is_empty() {
            // Room for their names.
            y.range.high += y.range.length() * frame::BAND / (height - frame::BAND);
        }
        let upright = |text: &str| wrapped(text, label, height + 2.0 * GAP);
        let (beside, beside_bar) = (upright(&panel.y.label), upright(panel.map.as_ref().map_or("", |map| &map.label)));
        let bar_ticks = panel.map.as_ref().map_or(Vec::new(), |map| round_values(map.range, (height / 25.0).min(6.0)));
        let (before, after) = match (&rows, &panel.map) {
            (Some(rows), _) => (rows.before(), rows.after()),
            (None, map) => (
                margin + LINE * beside.len() as f64 + widest(&y.major).max(36.0) + 11.0,
                margin
                    + map
                        .as_ref()
                        .map_or(margin + 12.0, |_| 37.0 + widest(&bar_ticks) + LINE * beside_bar.len() as f64),
            ),
        };
        if before + after > width - LINE {
            ink.notes.push("the labels leave no room for the data".into());
        }
        let frame = Frame { left: before, right: (width - after).max(before + LINE), top: 0.0, bottom: height, x, y };
        // A centred label may reach the nearer edge of the panel.
        let room = 2.0 * frame.across(0.5).min(width - frame.across(0.5)) - 8.0;
        let [heading, below] = [&panel.title, &panel.x.label].map(|text| wrapped(text, label, room));
        Self { panel, width, frame, rows, bar_ticks, heading, below, beside, beside_bar }
    }

    /// The room that it needs above its frame.
    fn above(&self) -> f64 {
        GAP + LINE * self.heading.len().max(self.rows.as_ref().map_or(0, Rows::heading_lines)) as f64
    }

    /// Draws it from its `left` edge and the `top` of its frame, and returns where it ends below.
    fn draw(self, ink: &mut Ink, left: f64, top: f64) -> f64 {
        let Self { panel, width, frame: own, .. } = self;
        let Sheet { label, margin, .. } = ink.sheet;
        let frame = Frame { left: left + own.left, right: left + own.right, top, bottom: top + own.bottom, ..own };
        let (middle, level, right) = (frame.across(0.5), frame.up(0.5), left + width);
        let extent = |lines: &[String]| LINE * lines.len() as f64;
        ink.lines(&self.heading, point(middle, top + 5.0 - extent(&self.heading)), label, Align::Centre);
        ink.lines(&self.below, point(middle, frame.bottom + 39.0), label, Align::Centre);
        ink.lines(&self.beside, point(left + margin + 9.0, level), label, Align::Upright);
        ink.lines(
            &self.beside_bar,
            point(right - margin + 12.0 - extent(&self.beside_bar), level),
            label,
            Align::Upright,
        );

        frame::grid(ink, &frame, self.rows.as_ref().map_or(0, Rows::count));
        panel.map.iter().for_each(|map| colour_map::draw(ink, &frame, map, &self.bar_ticks));
        frame::axes(ink, &frame, right - 2.0);
        frame::bands(ink, &frame, &panel.bands);
        self.rows.iter().for_each(|rows| rows.draw(ink, &frame));
        curves(ink, panel, &frame);
        let corner = point(left + 2.0 * margin, frame.bottom + 31.0 + extent(&self.below));
        legend::draw(ink, panel, corner, width - 3.0 * margin)
    }
}

fn curves(ink: &mut Ink, panel: &Panel, frame: &Frame) {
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
}

#[cfg(test)]
mod tests {
    use super::super::chart::{Axis, Scale};
    use super::*;
    use imex_orders::style::{MILLIMETRE, Print};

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
            let panels = Vec::from_iter([Scale::Log, Scale::Linear, Scale::LogAndZero].iter().map(panel));
            for width in [None, Some(84.0), Some(120.0), Some(190.0)] {
                let print = width.map(|width| Print { width: width * MILLIMETRE, font_size: 8.0 });
                let drawing = lay_out(&long, &panels, Sheet::of(print));
                let boxes = boxes(&drawing);
                for (k, (text, a)) in boxes.iter().enumerate() {
                    assert!(
                        a[0] >= 0.0 && a[1] <= drawing.width && a[2] >= 0.0 && a[3] <= drawing.height,
                        "{text} is clipped"
                    );
                    for (other, b) in &boxes[..k] {
                        assert!(
                            a[1] <= b[0] || b[1] <= a[0] || a[3] <= b[2] || b[3] <= a[2],
                            "{text} overlaps {other}"
                        );
                    }
                }
            }
        }
    }
}
