//! The values of ε at which the whole interval is probed.

use super::inquiry::{AGREES, AROUND_STEP, Inquiry};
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
    /// This multiple of Δt^(p/(p + 1)). A wave of frequency 1/ε has a fixed error in phase along it, for a scheme of order p.
    Phase {
        factor: f64,
        power: f64,
    },
}

impl Track {
    pub(super) fn epsilon(self, inquiry: &Inquiry, level: usize) -> f64 {
        let dt = inquiry.scope.dt(level);
        match self {
            Self::Fixed(epsilon) => epsilon,
            Self::Diagonal(ratio) => inquiry.probe_epsilon(ratio * dt),
            Self::Parabola(ratio) => inquiry.probe_epsilon(ratio * dt * dt),
            Self::Phase { factor, power } => inquiry.probe_epsilon(factor * dt.powf(power)),
        }
    }

    pub(super) fn in_words(self) -> String {
        match self {
            Self::Fixed(_) => "at this ε".into(),
            Self::Diagonal(ratio) => format!("along ε = {}·Δt", short(ratio)),
            Self::Parabola(ratio) => format!("along ε = {}·Δt²", short(ratio)),
            Self::Phase { factor, power } => format!("along ε = {}·Δt^{power:.2}", short(factor)),
        }
    }
}

/// The least ε and the greatest, the worst ε, and the diagonals along which a peak or a hidden term may lie.
/// `short_order` is what the short runs have found, if there are any.
pub(super) fn tracks(inquiry: &Inquiry, short_order: Option<f64>) -> Vec<Track> {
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
    let dip = coverage::dip(inquiry.orders).filter(|_| short_order.is_none());
    let inner = worst.into_iter().chain(dip).filter(|&epsilon| range.low < epsilon && epsilon < range.high);
    let ratios = inner.map(|epsilon| epsilon / finest.dt).filter(|ratio| *ratio < 1e3 && ratio.ln().abs() > 0.5);
    tracks.extend(ratios.map(Track::Diagonal));
    tracks.extend(inquiry.may_hide_layer().then_some(Track::Parabola(0.25 / inquiry.scope.duration)));
    // Errors of a lower order than any near ε = Δt may have a peak that falls behind every diagonal.
    let is_unexplained = short_order.or(inquiry.nominal_order()).is_some_and(|order| inquiry.fitted < order - AGREES);
    let peak = worst.filter(|&epsilon| is_unexplained && finest.dt / 3.0 < epsilon && epsilon < range.high);
    tracks.extend(inquiry.nominal_order().and_then(|order| {
        let power = order / (order + 1.0);
        // Along this one, a wave of frequency 1/ε is lost by the end of the interval.
        let loses_wave = inquiry.scope.has_fast_waves.then(|| 0.25 * inquiry.scope.duration.powf(1.0 - power));
        Some(Track::Phase { factor: peak.map(|epsilon| epsilon / finest.dt.powf(power)).or(loses_wave)?, power })
    }));
    tracks
}
