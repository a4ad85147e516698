//! Colours, markers, dashes and text as marks.

use super::chart::{Look, Point, point};
use super::paint::{Align, Colour, Mark, text_width};
use imex_input::text::printable;

/// The sizes of text.
pub(super) const TITLE: f64 = 20.0;
pub(super) const LABEL: f64 = 17.0;
pub(super) const SMALL: f64 = 15.0;

pub(super) const BLACK: Colour = [0, 0, 0];
pub(super) const WHITE: Colour = [255; 3];
pub(super) const GRID: Colour = [230; 3];
pub(super) const GREY: Colour = [107; 3];
const FAINT: Colour = [190; 3];
const HIGHLIGHT: Colour = [255, 224, 130];
const RED: Colour = [189, 0, 0];
const BAR: Colour = [173, 205, 230];

/// After Okabe and Ito's palette for colour-blind readers, without its yellow.
const COLOURS: [Colour; 7] =
    [[0, 114, 178], [213, 94, 0], [0, 140, 100], [170, 80, 150], [200, 140, 0], [70, 160, 215], [40, 40, 40]];
/// Lengths that are drawn and skipped in turn.
const DASHES: [&[f64]; 6] =
    [&[7.0, 4.0], &[2.0, 3.0], &[10.0, 3.0, 2.0, 3.0], &[15.0, 5.0], &[8.0, 3.0, 2.0, 3.0, 2.0, 3.0], &[4.0, 8.0]];

/// From dark to light, so that it reads in grey; the anchors are those of viridis.
pub(super) fn shade(share: f64) -> Colour {
    const ANCHORS: [Colour; 5] = [[68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [253, 231, 37]];
    let place = if share > 0.0 { share.min(1.0) * 4.0 } else { 0.0 };
    let low = (place as usize).min(3);
    [0, 1, 2].map(|k| {
        (f64::from(ANCHORS[low][k])
            + (place - low as f64) * (f64::from(ANCHORS[low + 1][k]) - f64::from(ANCHORS[low][k]))) as u8
    })
}

/// The text, cut short with an ellipsis if it is wider than `room`.
pub(super) fn fitted(text: &str, size: f64, room: f64) -> String {
    let mut kept: Vec<char> = printable(text).replace('\n', " ").chars().take(400).collect();
    let mut shown: String = kept.iter().collect();
    while text_width(&shown, size) > room && kept.pop().is_some() {
        shown = kept.iter().chain(&['…']).collect();
    }
    shown
}

#[derive(Default)]
pub(super) struct Ink(pub(super) Vec<Mark>);

impl Ink {
    pub(super) fn text(&mut self, text: impl Into<String>, at: Point, size: f64, align: Align) {
        self.0.push(Mark::Text { text: text.into(), at, size, align, colour: BLACK });
    }

    pub(super) fn rectangle(&mut self, corner: Point, opposite: Point, colour: Colour) {
        self.0.push(Mark::Rectangle(corner, opposite, colour));
    }

    /// A level or upright line with square ends.
    pub(super) fn rule(&mut self, from: Point, to: Point, colour: Colour, width: f64) {
        let half = width / 2.0;
        let corner = point(from.x.min(to.x) - half, from.y.min(to.y) - half);
        self.rectangle(corner, point(from.x.max(to.x) + half, from.y.max(to.y) + half), colour);
    }

    fn line(&mut self, points: &[Point], colour: Colour, width: f64) {
        // plotters draws spikes at sharp corners and between points that coincide, so break the line there.
        let mut run: Vec<Point> = Vec::new();
        for &next in points {
            match run[..] {
                [.., last] if distance(last, next) < 1.0 => continue,
                [.., before, last] if turn(before, last, next) > 0.6 => {
                    self.0.push(Mark::Line(std::mem::replace(&mut run, vec![last]), colour, width))
                }
                _ => {}
            }
            run.push(next);
        }
        if run.len() > 1 {
            self.0.push(Mark::Line(run, colour, width));
        }
    }

    fn dashed(&mut self, points: &[Point], pattern: &[f64], colour: Colour, width: f64) {
        let (mut index, mut left) = (0, pattern[0]);
        let mut dash: Vec<Point> = points.iter().take(1).copied().collect();
        for pair in points.windows(2) {
            let (length, mut done) = (distance(pair[0], pair[1]), 0.0);
            while length - done > left {
                done += left;
                let along = |from: f64, to: f64| from + (to - from) * done / length;
                let cut = point(along(pair[0].x, pair[1].x), along(pair[0].y, pair[1].y));
                dash.push(cut);
                if index % 2 == 0 {
                    self.line(&dash, colour, width);
                }
                (dash, index, left) = (vec![cut], index + 1, pattern[(index + 1) % pattern.len()]);
            }
            left -= length - done;
            dash.push(pair[1]);
        }
        if index % 2 == 0 {
            self.line(&dash, colour, width);
        }
    }

    fn marker(&mut self, centre: Point, shape: usize, radius: f64, colour: Colour) {
        // Corners, the angle of the first, the size, and how far every other corner is pulled in.
        let (corners, first, size, inner): (u32, f64, f64, f64) = match shape % 8 {
            0 => return self.0.push(Mark::Disc(centre, radius, colour)),
            1 => (4, 45.0, 1.25, 1.0),
            2 => (3, -90.0, 1.4, 1.0),
            3 => (4, 0.0, 1.3, 1.0),
            4 => (3, 90.0, 1.4, 1.0),
            5 => (10, -90.0, 1.55, 0.5),
            6 => (3, 180.0, 1.4, 1.0),
            _ => (3, 0.0, 1.4, 1.0),
        };
        let corner = |k: u32| {
            let (sin, cos) = (first + 360.0 * f64::from(k) / f64::from(corners)).to_radians().sin_cos();
            let reach = radius * size * if k % 2 == 1 { inner } else { 1.0 };
            point(centre.x + reach * cos, centre.y + reach * sin)
        };
        self.0.push(Mark::Polygon((0..corners).map(corner).collect(), colour));
    }

    /// Draws a line through `joined`, and markers at `all`, as the look asks.
    pub(super) fn series(&mut self, look: Look, joined: &[Point], all: &[Point]) {
        let colour = |index: usize| COLOURS[index % COLOURS.len()];
        match look {
            Look::Curve(index) => self.line(joined, colour(index), 1.4),
            Look::Line(0) => self.line(joined, colour(0), 1.7),
            Look::Line(index) => self.dashed(joined, DASHES[(index - 1) % DASHES.len()], colour(index), 1.7),
            Look::Guide(index) => self.dashed(joined, DASHES[index % DASHES.len()], GREY, 1.1),
            Look::Probes(index) => self.dashed(joined, &[1.5, 2.5], colour(index), 1.4),
            Look::Faint => self.line(joined, FAINT, 1.0),
            Look::Highlight => self.line(joined, HIGHLIGHT, 8.0),
            _ => {}
        }
        for &at @ Point { x, y } in all {
            match look {
                Look::Curve(index) => self.marker(at, index, if all.len() > 40 { 2.4 } else { 3.3 }, colour(index)),
                Look::Open(_) | Look::OpenKey => {
                    let (shape, colour) = if let Look::Open(index) = look { (index, colour(index)) } else { (0, GREY) };
                    self.marker(at, shape, 4.0, colour);
                    self.marker(at, shape, 2.5, WHITE);
                }
                Look::Probes(index) => {
                    self.marker(at, index, 3.0, colour(index));
                    self.marker(at, index, 1.2, WHITE);
                }
                Look::Broken => [1.0, -1.0].into_iter().for_each(|slope| {
                    self.line(&[point(x - 4.0, y - 4.0 * slope), point(x + 4.0, y + 4.0 * slope)], RED, 1.7)
                }),
                Look::Stroke => self.rule(point(x, y - 7.0), point(x, y + 7.0), BLACK, 2.0),
                Look::Bar => self.rectangle(point(joined[0].x, y - 6.0), point(x, y + 6.0), BAR),
                Look::BlankKey => [(7.0, GREY), (6.0, WHITE)].into_iter().for_each(|(half, colour)| {
                    self.rectangle(point(x - half, y - half), point(x + half, y + half), colour)
                }),
                Look::Line(_) | Look::Guide(_) | Look::Faint | Look::Highlight => {}
            }
        }
    }
}

fn distance(a: Point, b: Point) -> f64 {
    (b.x - a.x).hypot(b.y - a.y)
}

/// The angle by which a path turns at its middle point.
fn turn(a: Point, b: Point, c: Point) -> f64 {
    let (u, v) = (point(b.x - a.x, b.y - a.y), point(c.x - b.x, c.y - b.y));
    (u.x * v.y - u.y * v.x).atan2(u.x * v.x + u.y * v.y).abs()
}
