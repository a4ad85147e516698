//! The frame of a panel: its grid, its axes and its bands.

use super::chart::{Band, Point, point};
use super::font::{fitted, text_width};
use super::ink::Ink;
use super::look::{BLACK, GREY, GRID};
use super::paint::Align;
use super::sheet::SMALL;
use super::ticks::Ruler;

/// The height that the names of bands take, at the top of a frame.
pub(super) const BAND: f64 = 29.0;

/// The rectangle that holds the data, with its two rulers.
pub(super) struct Frame {
    pub(super) left: f64,
    pub(super) right: f64,
    pub(super) top: f64,
    pub(super) bottom: f64,
    pub(super) x: Ruler,
    pub(super) y: Ruler,
}

impl Frame {
    pub(super) fn across(&self, share: f64) -> f64 {
        self.left + share * (self.right - self.left)
    }

    pub(super) fn up(&self, share: f64) -> f64 {
        self.bottom + share * (self.top - self.bottom)
    }

    /// `None` for a point that has no place, which must not be clamped to the frame: that would draw a false slope.
    pub(super) fn place(&self, Point { x, y }: Point) -> Option<Point> {
        Some(point(self.across(self.x.share(x)?), self.up(self.y.share(y)?)))
    }
}

pub(super) fn grid(ink: &mut Ink, frame: &Frame, rows: usize) {
    for (tick, _) in &frame.x.major {
        let x = frame.across(frame.x.share_of_plotted(*tick));
        ink.rule(point(x, frame.top), point(x, frame.bottom), GRID, 0.7);
    }
    for tick in frame.y.major.iter().map(|(tick, _)| *tick).chain((0..rows).map(|row| row as f64)) {
        let y = frame.up(frame.y.share_of_plotted(tick));
        ink.rule(point(frame.left, y), point(frame.right, y), GRID, 0.7);
    }
}

/// Every so many labels, counted from the last, so that none touches the next. Each is a place, a text and half its extent.
fn thinned(labels: Vec<(f64, &String, f64)>, gap: f64) -> impl Iterator<Item = (f64, &String, f64)> {
    let apart = |stride: &usize| {
        let shown = Vec::from_iter(labels.iter().rev().step_by(*stride));
        shown.windows(2).all(|pair| (pair[0].0 - pair[1].0).abs() > pair[0].2 + pair[1].2 + gap)
    };
    let stride = (1..).find(apart).unwrap_or(1);
    labels.into_iter().rev().step_by(stride)
}

/// No label reaches beyond the `edge` on the right.
pub(super) fn axes(ink: &mut Ink, frame: &Frame, edge: f64) {
    let Frame { left, right, top, bottom, .. } = *frame;
    for (from, to) in [
        (point(left, top), point(right, top)),
        (point(left, bottom), point(right, bottom)),
        (point(left, top), point(left, bottom)),
        (point(right, top), point(right, bottom)),
    ] {
        ink.rule(from, to, BLACK, 0.8);
    }
    let ticks = |ruler: &Ruler| -> Vec<(f64, f64)> {
        let all = ruler.major.iter().map(|(tick, _)| (*tick, 5.0)).chain(ruler.minor.iter().map(|&tick| (tick, 2.5)));
        all.map(|(tick, length)| (ruler.share_of_plotted(tick), length)).collect()
    };
    ticks(&frame.x).into_iter().for_each(|(share, length)| {
        ink.rule(point(frame.across(share), bottom), point(frame.across(share), bottom + length), BLACK, 0.7)
    });
    ticks(&frame.y).into_iter().for_each(|(share, length)| {
        ink.rule(point(left - length, frame.up(share)), point(left, frame.up(share)), BLACK, 0.7)
    });
    let below = frame.x.major.iter().map(|(tick, label)| {
        let half = text_width(label, SMALL) / 2.0;
        (frame.across(frame.x.share_of_plotted(*tick)).min(edge - half), label, half)
    });
    for (x, label, _) in thinned(below.collect(), 5.0) {
        ink.text(label, point(x, bottom + 17.0), SMALL, Align::Centre);
    }
    let beside =
        frame.y.major.iter().map(|(tick, label)| (frame.up(frame.y.share_of_plotted(*tick)), label, SMALL / 2.0));
    for (y, label, _) in thinned(beside.collect(), 2.0) {
        ink.text(label, point(left - 8.0, y), SMALL, Align::Right);
    }
}

/// Each band gets a line at both ends, and its name if there is room for all of it.
pub(super) fn bands(ink: &mut Ink, frame: &Frame, bands: &[Band]) {
    for band in bands {
        let [Some(left), Some(right)] = band.x.ends().map(|x| Some(frame.across(frame.x.share(x)?))) else { continue };
        let level = frame.top + 24.0;
        ink.rule(point(left, level), point(right, level), GREY, 1.0);
        [left, right].into_iter().for_each(|x| ink.rule(point(x, frame.top), point(x, frame.top + BAND), GREY, 1.0));
        let label = fitted(&band.label, SMALL, right - left - 6.0);
        if label == band.label {
            ink.text(label, point((left + right) / 2.0, frame.top + 12.0), SMALL, Align::Centre);
        }
    }
}
