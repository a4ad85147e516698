//! Runs over the whole interval, along a few tracks, at finer levels for as long as the order is in doubt.
//!
//! Where the study refines the grid too, each run is compared with one on its own grid, which leaves the error in time alone.

use super::inquiry::{Asking, Inquiry, Subject};
use super::reading::{Levels, Reading};
use super::tracks::Track;
use crate::estimate::Point;
use crate::probe::{Probe, Yardstick};
use crate::thresholds::{JUMP, NEAR, OF_GRID, SCATTER, WINDOW};
use std::ops::RangeInclusive;

/// Probes that differ only in their level and their track.
#[derive(Clone)]
pub(super) struct Family<'a> {
    inquiry: &'a Inquiry<'a>,
    tracks: Vec<Track>,
    yardstick: Yardstick,
    /// `None` for the grid of each level.
    grid: Option<usize>,
    /// The round-off that has been measured.
    noise: f64,
}

/// What has ended the probes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum End {
    Answered,
    RoundOff,
    Floor(f64),
    Range,
    Budget,
    /// No finer grid can be afforded, or its errors cannot be read.
    Grid,
    Breakdown,
    /// The errors in x and in time both fall slowly.
    Shock,
}

/// What the probes are made for.
pub(super) trait Question {
    /// The errors that the order is read from.
    fn seen<'a>(&self, levels: &Levels<'a>) -> Option<Reading<'a>>;
    /// Whether a further level could not change the outcome.
    fn is_enough(&self, levels: &Levels) -> bool;
}

impl<'a> Family<'a> {
    pub(super) fn new(inquiry: &'a Inquiry<'a>, tracks: Vec<Track>) -> Self {
        Self {
            inquiry,
            tracks,
            yardstick: inquiry.yardstick(),
            grid: (!inquiry.scope.refines_space).then_some(0),
            noise: 0.0,
        }
    }

    pub(super) fn probe(&self, track: Track, level: usize) -> Probe {
        let epsilon = track.at(self.inquiry, level).0;
        Probe::Whole { epsilon, level, grid: self.grid.unwrap_or(level), yardstick: self.yardstick }
    }

    /// `None` if the budget does not allow these levels.
    pub(super) fn levels(&self, levels: RangeInclusive<usize>) -> Asking<Option<Levels<'a>>> {
        let at = |level: usize| self.tracks.iter().map(move |&track| self.probe(track, level));
        let Some(rows) = self.inquiry.ask_all(&Vec::from_iter(levels.clone().flat_map(at)))? else { return Ok(None) };
        let is_steady = |&place: &usize| levels.clone().all(|level| self.tracks[place].at(self.inquiry, level).1);
        let steady = Some((0..self.tracks.len()).filter(is_steady).collect());
        Ok(Some(Levels {
            rows: rows.chunks(self.tracks.len()).map(<[_]>::to_vec).collect(),
            steady,
            noise: self.noise,
        }))
    }

    /// Adds levels until they are enough, or something ends them. There are no levels if no three of them can be read.
    pub(super) fn follow(mut self, question: &dyn Question) -> Asking<(Option<Levels<'a>>, End)> {
        let (inquiry, scope) = (self.inquiry, self.inquiry.scope);
        let coarsest = self.grid.unwrap_or(0);
        // The finest grid costs more than all the others together, so it is used only in doubt.
        let own = inquiry.finest_level().saturating_sub(usize::from(scope.refines_space));
        let mut last = own.min(scope.last_level).max(coarsest + WINDOW - 1);
        let (mut first, mut found) = (last + 1 - WINDOW, None);
        let (mut explained, mut is_grid_in_doubt) = (inquiry.usual_order(), false);
        let end = loop {
            let Some(levels) = self.levels(first..=last)? else { break End::Budget };
            let is_broken = |place: usize| levels.rows.iter().any(|level| level[place].status.is_broken());
            if (0..self.tracks.len()).any(is_broken) {
                // A track that is broken from the start is left out.
                self.retain(|place| !is_broken(place));
                if found.is_some() || self.tracks.is_empty() {
                    break End::Breakdown;
                }
                continue;
            }
            let Some(largest) = levels.largest(inquiry, Subject::Judged) else {
                if first == coarsest {
                    break End::RoundOff;
                }
                first -= 1;
                continue;
            };
            self.report(first, &levels);
            if let Some(noise) = self.noise_in(&largest)? {
                self.noise = noise;
                continue;
            }
            // Below the whole range every scheme has its nominal order, which says nothing of the loss before.
            let leaves_range =
                scope.range().length() > 0.0 && inquiry.reaches_step() && !inquiry.reaches(scope.dt(last + 1));
            let end = match largest.floor {
                _ if question.is_enough(&levels) => Some(End::Answered),
                Some(level) => Some(End::Floor(level)),
                None if largest.points.len() < levels.rows.len() => Some(End::RoundOff),
                None => leaves_range.then_some(End::Range),
            };
            // A term that is only emerging is too small a share for a finer grid to show, so each further fall is checked.
            let seen = question.seen(&levels).unwrap_or(largest.clone());
            if self.grid.is_some() && Some(seen.order.value + 2.0 * JUMP) < explained {
                explained = Some(seen.order.value + JUMP);
                match self.on_finer_grid(&seen)? {
                    Some(factor) if factor < OF_GRID * OF_GRID => {
                        let (levels, end) = self.without_grid_error().follow(question)?;
                        let end = if levels.is_some() { end } else { End::Grid };
                        return Ok((levels, end));
                    }
                    factor => is_grid_in_doubt = factor.is_none() && self.grid > Some(0),
                }
            }
            self.drop_harmless(&levels, &largest);
            found = Some(levels);
            match end {
                Some(end) => break end,
                None => last += 1,
            }
        };
        Ok((found, if is_grid_in_doubt { End::Grid } else { end }))
    }

    /// The round-off in the finest error, if its order is in doubt and there is more than was foreseen.
    fn noise_in(&self, largest: &Reading) -> Asking<Option<f64>> {
        let (inquiry, error) = (self.inquiry, largest.finest().error);
        if largest.order.is_settled() || !inquiry.scope.may_be_noisy || !inquiry.may_be_floor(error) {
            return Ok(None);
        }
        let (epsilon, level) = (inquiry.parameter_of(largest.row), inquiry.scope.level_of(largest.row));
        let probe = Probe::Noise { epsilon, level, grid: self.grid.unwrap_or(level), yardstick: self.yardstick };
        let noise = inquiry.ask(probe)?.map(|row| Point::of(row).noise).filter(|&noise| noise > largest.finest().noise);
        let words = if noise.is_some() {
            "a few more steps show round-off in this error"
        } else {
            "no more round-off is known than was foreseen"
        };
        inquiry.showed(probe, Subject::Judged, words.into());
        Ok(noise)
    }

    fn retain(&mut self, keeps: impl Fn(usize) -> bool) {
        self.tracks =
            self.tracks.iter().enumerate().filter(|(place, _)| keeps(*place)).map(|(_, &track)| track).collect();
    }

    /// Gives up the tracks whose errors are far from the largest, but for the ends of the range, the diagonal, and those with
    /// the lowest and the highest order.
    fn drop_harmless(&mut self, levels: &Levels<'a>, largest: &Reading) {
        let Some([before, finest]) = levels.rows.last_chunk() else { return };
        let order = |&place: &usize| Point::of(before[place]).order_to(&Point::of(finest[place]));
        let steady = || levels.steady.iter().flatten().copied();
        let by_order = |a: &usize, b: &usize| order(a).total_cmp(&order(b));
        let highest = steady().max_by(by_order).filter(|place| order(place) > largest.order.value + SCATTER);
        let extremes = [steady().min_by(by_order), highest];
        let [least, greatest] = self.inquiry.scope.range.map(Track::Fixed);
        let lasting =
            Vec::from_iter(self.tracks.iter().map(|track| [least, greatest, Track::DIAGONAL].contains(track)));
        // What the error will be after one more level, beside the largest.
        let share = |place: usize| {
            Point::of(finest[place]).error / largest.finest().error * (largest.order.value - order(&place)).exp2()
        };
        self.retain(|place| lasting[place] || extremes.contains(&Some(place)) || share(place) > 1.0 / NEAR);
    }

    fn finer(&self) -> Self {
        Self { grid: self.grid.map(|grid| grid + 1), ..self.clone() }
    }

    /// The factor by which twice the grid changes the finest error, if that can be tried.
    fn on_finer_grid(&self, largest: &Reading) -> Asking<Option<f64>> {
        let (inquiry, row) = (self.inquiry, largest.row);
        let probe = self.finer().probe(Track::Fixed(inquiry.parameter_of(row)), inquiry.scope.level_of(row));
        inquiry.on_finer_grid(largest.finest().error, probe, Subject::Judged)
    }

    fn without_grid_error(&self) -> Self {
        self.inquiry.caution(format!(
            "at fine steps the errors come from the grid, since they fall when it is doubled; the order is that of the error \
             in time without them; take more `{}`",
            self.inquiry.scope.grid_key
        ));
        if self.yardstick == Yardstick::Exact {
            Self { yardstick: Yardstick::HalfStep, ..self.clone() }
        } else {
            self.finer()
        }
    }

    fn report(&self, first: usize, levels: &Levels) {
        for (pair, level) in levels.rows.windows(2).zip(first + 1..) {
            for (place, &track) in self.tracks.iter().enumerate() {
                let [coarse, fine] = [pair[0][place], pair[1][place]].map(Point::of);
                if coarse.is_clear() && fine.is_clear() {
                    let words = format!("the local order {} is {:.2}", track.in_words(), coarse.order_to(&fine));
                    self.inquiry.showed(self.probe(track, level), Subject::Judged, words);
                }
            }
        }
    }
}
