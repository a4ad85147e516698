//! The values of ε at which the whole interval is probed.

use super::inquiry::{AROUND_STEP, Inquiry};
use crate::coverage;
use imex_input::text::short;

/// How ε is chosen at each level.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Track {
    Fixed(f64),
    /// This multiple of Δt.
    Diagonal(f64),
    /// This multiple of Δt².
    Parabola(f64),
}

impl Track {
    pub(super) fn epsilon(self, inquiry: &Inquiry, level: usize) -> f64 {
        let dt = inquiry.scope.dt(level);
        match self {
            Self::Fixed(epsilon) => epsilon,
            Self::Diagonal(ratio) => inquiry.probe_epsilon(ratio * dt),
            Self::Parabola(ratio) => inquiry.probe_epsilon(ratio * dt * dt),
        }
    }

    pub(super) fn in_words(self) -> String {
        match self {
            Self::Fixed(_) => "at this ε".into(),
            Self::Diagonal(ratio) => format!("along ε = {}·Δt", short(ratio)),
            Self::Parabola(ratio) => format!("along ε = {}·Δt²", short(ratio)),
        }
    }
}

/// The least ε and the greatest, the worst ε, and the diagonals along which a peak or a hidden term may lie.
pub(super) fn tracks(inquiry: &Inquiry, has_short_runs: bool) -> Vec<Track> {
    let (range, finest) = (inquiry.epsilons, inquiry.finest);
    let mut tracks = vec![Track::Fixed(range.low), Track::Fixed(range.high)];
    // Where the grid is refined too, the largest error may be that in x, and its ε tells nothing.
    let worst = finest.epsilon.filter(|_| !inquiry.scope.refines_space || !inquiry.can_isolate_time());
    tracks.extend(worst.map(Track::Fixed));
    // The steps may come down into a range that lies below them.
    if inquiry.reaches_step() || range.high < finest.dt {
        let ratios: &[f64] = if inquiry.misses_step() { &AROUND_STEP } else { &[1.0] };
        tracks.extend(ratios.iter().copied().map(Track::Diagonal));
    }
    // In other units of time, a peak may lie at any ε/Δt.
    let dip = coverage::dip(inquiry.orders).filter(|_| !has_short_runs);
    let inner = worst.into_iter().chain(dip).filter(|&epsilon| range.low < epsilon && epsilon < range.high);
    let ratios = inner.map(|epsilon| epsilon / finest.dt).filter(|ratio| *ratio < 1e3 && ratio.ln().abs() > 0.5);
    tracks.extend(ratios.map(Track::Diagonal));
    tracks.extend(inquiry.may_hide_layer().then_some(Track::Parabola(0.25 / inquiry.scope.duration)));
    tracks
}
