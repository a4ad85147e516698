//! Lines, markers and text as marks.

use super::chart::{Look, Point, point};
use super::look::{BAR, BLACK, Colour, GREY, Marker, Pen, RED, Shape, WHITE};
use super::paint::{Align, Mark};
use super::sheet::{LINE, Sheet};

pub(super) struct Ink {
    pub(super) sheet: Sheet,
    pub(super) marks: Vec<Mark>,
    /// What had to be left out.
    pub(super) notes: Vec<String>,
}

impl Ink {
    pub(super) fn on(sheet: Sheet) -> Self {
        Self { sheet, marks: Vec::new(), notes: Vec::new() }
    }

    pub(super) fn text(&mut self, text: impl Into<String>, at: Point, size: f64, align: Align) {
        let text = text.into();
        self.marks.extend((!text.is_empty()).then_some(Mark::Text { text, at, size, align, colour: BLACK }));
    }

    /// Lines of text, of which the first stands `at`.
    pub(super) fn lines(&mut self, lines: &[String], at: Point, size: f64, align: Align) {
        for (index, line) in lines.iter().enumerate() {
            let shift = LINE * index as f64;
            let at = if align == Align::Upright { point(at.x + shift, at.y) } else { point(at.x, at.y + shift) };
            self.text(line, at, size, align);
        }
    }

    pub(super) fn rectangle(&mut self, corner: Point, opposite: Point, colour: Colour) {
        self.marks.push(Mark::Rectangle(corner, opposite, colour));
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
                    self.marks.push(Mark::Line(std::mem::replace(&mut run, vec![last]), colour, width))
                }
                _ => {}
            }
            run.push(next);
        }
        if run.len() > 1 {
            self.marks.push(Mark::Line(run, colour, width));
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

    fn shape(&mut self, centre: Point, shape: Shape, radius: f64, colour: Colour) {
        // Corners, the angle of the first, the size, and how far every other corner is pulled in.
        let (corners, first, size, inner): (u32, f64, f64, f64) = match shape {
            Shape::Disc => return self.marks.push(Mark::Disc(centre, radius, colour)),
            Shape::Square => (4, 45.0, 1.25, 1.0),
            Shape::Up => (3, -90.0, 1.4, 1.0),
            Shape::Diamond => (4, 0.0, 1.3, 1.0),
            Shape::Down => (3, 90.0, 1.4, 1.0),
            Shape::Star => (10, -90.0, 1.55, 0.5),
            Shape::Left => (3, 180.0, 1.4, 1.0),
            Shape::Right => (3, 0.0, 1.4, 1.0),
        };
        let corner = |k: u32| {
            let (sin, cos) = (first + 360.0 * f64::from(k) / f64::from(corners)).to_radians().sin_cos();
            let reach = radius * size * if k % 2 == 1 { inner } else { 1.0 };
            point(centre.x + reach * cos, centre.y + reach * sin)
        };
        self.marks.push(Mark::Polygon((0..corners).map(corner).collect(), colour));
    }

    /// Draws a line through `joined`, and markers at `all`, as the look asks.
    pub(super) fn series(&mut self, look: Look, joined: &[Point], all: &[Point]) {
        match look.pen() {
            Some(Pen { colour, width, dashes: [] }) => self.line(joined, colour, width),
            Some(Pen { colour, width, dashes }) => self.dashed(joined, dashes, colour, width),
            None => {}
        }
        for &at @ Point { x, y } in all {
            if let Some(Marker { shape, colour, radius, hole }) = look.marker(all.len()) {
                self.shape(at, shape, radius, colour);
                if hole > 0.0 {
                    self.shape(at, shape, hole, WHITE);
                }
            }
            match look {
                Look::Broken => [1.0, -1.0].into_iter().for_each(|slope| {
                    self.line(&[point(x - 4.0, y - 4.0 * slope), point(x + 4.0, y + 4.0 * slope)], RED, 1.7)
                }),
                Look::Stroke => self.rule(point(x, y - 7.0), point(x, y + 7.0), BLACK, 2.0),
                Look::Bar => self.rectangle(point(joined[0].x, y - 6.0), point(x, y + 6.0), BAR),
                Look::BlankKey => [(7.0, GREY), (6.0, WHITE)].into_iter().for_each(|(half, colour)| {
                    self.rectangle(point(x - half, y - half), point(x + half, y + half), colour)
                }),
                _ => {}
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
