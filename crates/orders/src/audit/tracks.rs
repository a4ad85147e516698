//! The values of the parameter at which the whole interval is probed.

use super::inquiry::Inquiry;
use crate::relaxation::Edge;
use crate::thresholds::{AGREES, AROUND_STEP, NEAR, STIFF};
use imex_input::text::{short, significant};

/// How the parameter is chosen at each level.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Track {
    Fixed(f64),
    /// The relaxation time is `factor`·T·(Δt/T)^`power`, for an interval of length T. With the power 1 this is a diagonal, along
    /// which the usual peak stands still.
    Moving {
        edge: Edge,
        factor: f64,
        power: f64,
    },
}

impl Track {
    pub(super) const DIAGONAL: Self = Self::diagonal(Edge::Longest, 1.0);

    const fn diagonal(edge: Edge, factor: f64) -> Self {
        Self::Moving { edge, factor, power: 1.0 }
    }

    /// The parameter, and whether the error is a power of Δt along the track, so that its order is that of a term. A fixed
    /// value must be well resolved for that, and a moving one needs room in the range. And a wave looks the same at every level only where its error in phase stays the same.
    pub(super) fn at(self, inquiry: &Inquiry, level: usize) -> (f64, bool) {
        let (scope, range) = (inquiry.scope, inquiry.scope.range());
        match (self, &inquiry.times) {
            (Self::Moving { edge, factor, power }, Some(times)) => {
                let time = factor * scope.duration * (scope.dt(level) / scope.duration).powf(power);
                let is_in_range = times.over(range, &[edge]).contains(significant(time, 12));
                (times.parameter_for(time, edge, range), is_in_range && (power < 1.0) == scope.has_fast_waves)
            }
            (Self::Fixed(parameter), times) => (
                parameter,
                times.as_ref().is_some_and(|times| times.at(parameter, Edge::Shortest) > NEAR * NEAR * scope.dt(level)),
            ),
            _ => (range.low, false),
        }
    }

    pub(super) fn in_words(self) -> String {
        match self {
            Self::Fixed(_) => "at this ε".into(),
            Self::Moving { factor, power: 1.0, .. } => format!("at a relaxation time of {}·Δt", short(factor)),
            Self::Moving { power, .. } => format!("at a relaxation time that falls as Δt^{power:.2}"),
        }
    }
}

/// The ends of the range, the `worst` value so far, and the tracks along which a peak or a hidden term may lie.
pub(super) fn tracks(inquiry: &Inquiry, worst: f64) -> Vec<Track> {
    let (scope, range, dt) = (inquiry.scope, inquiry.scope.range(), inquiry.finest.dt);
    let mut tracks = vec![Track::Fixed(range.low), Track::Fixed(range.high)];
    // Where the grid is refined too, the largest error may be that in x, and its place tells nothing.
    let worst = Some(worst).filter(|_| !scope.refines_space || !inquiry.can_isolate_time());
    tracks.extend(worst.map(Track::Fixed));
    let Some(times) = inquiry.times.as_ref().filter(|_| range.length() > 0.0) else { return tracks };
    // The steps may come down into a range that lies below them.
    if !inquiry.reaches_step() && times.over(range, &Edge::BOTH).high > dt {
        return tracks;
    }
    tracks.push(Track::DIAGONAL);
    let around = times.parameter_for(dt, Edge::Longest, range);
    let has_several = times.at(around, Edge::Longest) > NEAR * times.at(around, Edge::Shortest);
    tracks.extend(has_several.then_some(Track::diagonal(Edge::Shortest, 1.0)));
    if inquiry.misses_step() || scope.needs_scan {
        let edges = &Edge::BOTH[usize::from(!has_several)..];
        tracks.extend(edges.iter().flat_map(|&edge| AROUND_STEP.map(|factor| Track::diagonal(edge, factor))));
    }
    let through_worst = |power: f64| {
        let ratio = worst
            .map(|worst| times.at(worst, Edge::Longest) / dt)
            .filter(|ratio| (1.0 / STIFF..STIFF).contains(ratio))?;
        Some(Track::Moving { edge: Edge::Longest, factor: ratio * (dt / scope.duration).powf(1.0 - power), power })
    };
    tracks.extend(through_worst(1.0).filter(|_| worst.is_some_and(|worst| times.at(worst, Edge::Longest) < NEAR * dt)));
    tracks.extend(inquiry.may_hide_layer().then_some(Track::Moving { edge: Edge::Shortest, factor: 0.25, power: 2.0 }));
    // A scheme of order p has a fixed error in the phase of a wave along this power. A layer that is only just resolved, or
    // anything else that makes the errors fall more slowly than usual, may peak near it too.
    if let Some(power) = inquiry.nominal_order().map(|order| order / (order + 1.0)) {
        let is_unexplained = Some(inquiry.fitted + AGREES) < inquiry.usual_order();
        tracks.extend(scope.has_fast_waves.then_some(Track::Moving { edge: Edge::Shortest, factor: 0.25, power }));
        tracks.extend(through_worst(power).filter(|_| is_unexplained));
    }
    tracks
}
