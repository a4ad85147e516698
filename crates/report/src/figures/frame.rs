//! The frame of a panel: its grid, its axes and its bands.

use super::chart::{Band, Point, point};
use super::ink::{BLACK, GREY, GRID, Ink, SMALL, fitted};
use super::paint::{Align, text_width};
use super::ticks::Ruler;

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

pub(super) fn axes(ink: &mut Ink, frame: &Frame) {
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
    let labels: Vec<(f64, &String)> =
        frame.x.major.iter().map(|(tick, label)| (frame.across(frame.x.share_of_plotted(*tick)), label)).collect();
    let apart = |stride: &usize| {
        let shown: Vec<_> = labels.iter().rev().step_by(*stride).collect();
        shown.windows(2).all(|pair| {
            pair[0].0 - pair[1].0 > (text_width(pair[0].1, SMALL) + text_width(pair[1].1, SMALL)) / 2.0 + 5.0
        })
    };
    for (x, label) in labels.iter().rev().step_by((1..20).find(apart).unwrap_or(20)) {
        ink.text(
            *label,
            point(x.min(right + 28.0 - text_width(label, SMALL) / 2.0), bottom + 17.0),
            SMALL,
            Align::Centre,
        );
    }
    for (tick, label) in &frame.y.major {
        ink.text(label, point(left - 8.0, frame.up(frame.y.share_of_plotted(*tick))), SMALL, Align::Right);
    }
}

/// Each band gets a line at both ends, and its name if there is room for a few letters.
pub(super) fn bands(ink: &mut Ink, frame: &Frame, bands: &[Band]) {
    for band in bands {
        let [Some(left), Some(right)] = band.x.ends().map(|x| Some(frame.across(frame.x.share(x)?))) else { continue };
        let level = frame.top + 24.0;
        ink.rule(point(left, level), point(right, level), GREY, 1.0);
        [left, right].into_iter().for_each(|x| ink.rule(point(x, frame.top), point(x, level + 5.0), GREY, 1.0));
        if right - left > 30.0 {
            let label = fitted(&band.label, SMALL, right - left - 6.0);
            ink.text(label, point((left + right) / 2.0, frame.top + 12.0), SMALL, Align::Centre);
        }
    }
}
