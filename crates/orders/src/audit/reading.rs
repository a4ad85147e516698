//! The order that a set of rows shows: by the largest error of each level, or along one track that lies lower.

use super::inquiry::{Inquiry, Subject};
use crate::estimate::{Course, Estimate, Point, plunges_from, telling};
use crate::probe::Yardstick;
use crate::roundoff;
use crate::row::Row;
use crate::thresholds::{AGREES, FAINT, SCATTER, WINDOW};

/// Errors over the whole interval.
#[derive(Clone)]
pub(super) struct Levels<'a> {
    /// The rows of each level, coarsest first.
    pub(super) rows: Vec<Vec<&'a Row>>,
    /// The places in each level of the tracks along which the error is a power of Δt; `None` for the study's own rows.
    pub(super) steady: Option<Vec<usize>>,
    /// What has been measured, beyond the floors of the rows.
    pub(super) noise: f64,
}

/// An order, and the errors that show it.
#[derive(Clone)]
pub(super) struct Reading<'a> {
    pub(super) order: Estimate,
    /// Coarsest first.
    pub(super) points: Vec<Point>,
    /// The row of the last point.
    pub(super) row: &'a Row,
    /// The level of a floor that has ended the errors.
    pub(super) floor: Option<f64>,
}

impl Reading<'_> {
    pub(super) fn finest(&self) -> Point {
        self.points[self.points.len() - 1]
    }
}

impl<'a> Levels<'a> {
    pub(super) fn of_study(inquiry: &Inquiry<'a>) -> Self {
        let at =
            |level: &&Row| inquiry.rows.iter().copied().filter(|row| row.level_key() == level.level_key()).collect();
        Self { rows: inquiry.orders.uniform.usable.iter().map(at).collect(), steady: None, noise: 0.0 }
    }

    /// `None` if too few errors are clear of round-off and of any floor: three of the probes, or two of the study.
    fn read(&self, inquiry: &Inquiry, subject: Subject, rows: Vec<&'a Row>) -> Option<Reading<'a>> {
        let point = |row: &&Row| subject.point(row, inquiry.info).with_noise(self.noise);
        let mut points = Vec::from_iter(rows.iter().map(point).take_while(Point::is_clear));
        // Errors that stall against the exact solution, within the study's own steps, may have the wrong limit.
        let is_excused = |dt: f64| inquiry.yardstick() != Yardstick::Exact || dt < inquiry.finest.dt;
        let tail = roundoff::tails(&points).find(|tail| {
            tail.start + WINDOW <= points.len() && inquiry.may_be_floor(tail.level) && is_excused(points[tail.start].dt)
        });
        points = telling(&tail.map_or(points.clone(), |tail| tail.points_above(&points))).to_vec();
        let order = match self.steady {
            // An order that noise may have unsettled is read from coarser steps.
            Some(_) => Estimate::of(&points, FAINT).filter(|order| {
                points.len() >= WINDOW && (order.is_settled() || points[points.len() - 1].blur() <= SCATTER)
            })?,
            None => Estimate::of(&points, SCATTER)?,
        };
        Some(Reading { order, row: rows[points.len() - 1], points, floor: tail.map(|tail| tail.level) })
    }

    pub(super) fn largest(&self, inquiry: &Inquiry, subject: Subject) -> Option<Reading<'a>> {
        let error = |row: &&Row| subject.point(row, inquiry.info).error;
        let largest =
            self.rows.iter().filter_map(|level| level.iter().copied().max_by(|a, b| error(a).total_cmp(&error(b))));
        self.read(inquiry, subject, largest.collect())
    }

    pub(super) fn along(&self, inquiry: &Inquiry, subject: Subject, place: usize) -> Option<Reading<'a>> {
        self.read(inquiry, subject, self.rows.iter().map(|level| level[place]).collect())
    }

    /// The largest error bounds that along any track, so it comes down to the lowest order among them. An order that is rising
    /// was low only because two terms cancelled, or the solution had decayed.
    pub(super) fn lowest(&self, inquiry: &Inquiry, subject: Subject) -> Option<Reading<'a>> {
        let largest = self.largest(inquiry, subject)?;
        let tracks = || self.steady.iter().flatten().filter_map(|&place| self.along(inquiry, subject, place));
        let is_lower =
            |track: &Reading| track.order.course != Course::Unsettled && track.order.low < largest.order.low - AGREES;
        let Some(track) = tracks().filter(is_lower).min_by(|a, b| a.order.value.total_cmp(&b.order.value)) else {
            let own = largest.order.value.round();
            let is_cancelled = tracks().any(|track| plunges_from(&track.points, own));
            let order = if is_cancelled { largest.order.falling_from(own - 1.0) } else { largest.order };
            return Some(Reading { order, ..largest });
        };
        // Along a diagonal the error is a power series. The waning damping of a solution can hold it at any order for a while.
        let is_limit =
            track.order.is_settled() && (track.order.low == track.order.high || inquiry.scope.has_fast_waves);
        Some(Reading {
            order: if is_limit { track.order } else { track.order.falling_from(largest.order.high) },
            ..track
        })
    }
}
