//! What a solution holds at each length scale.

use super::field::{Field, flat};
use super::snapshot::Snapshot;

/// The waves of one field that have `wavenumber` or more periods along one axis. With 0, it is the whole field.
#[derive(Clone, Copy)]
pub(crate) struct Part {
    pub(crate) field: usize,
    pub(crate) axis: usize,
    pub(crate) wavenumber: usize,
}

/// What has grown by this factor may be an instability.
pub(crate) const GROWTH: f64 = 100.0;
/// A shorter axis is taken for a list of unknowns, and not for a grid.
const FEWEST_POINTS: usize = 8;

/// The L² norm of every part of a solution.
pub(crate) struct Content {
    /// By field, axis and wavenumber.
    norms: Vec<Vec<Vec<f64>>>,
    /// The norm of each field when it was largest, as far as that is known.
    peaks: Vec<f64>,
}

impl Content {
    /// `peaks` are the largest entries of the fields along the run, or nothing.
    pub(crate) fn new(snapshot: &Snapshot, peaks: &[f64]) -> Self {
        let along_axes = |(at, field): (usize, &Field)| {
            let volume = snapshot.volume_of(at);
            let whole = field.whole();
            let (values, mut stride) = (flat(&whole), whole.len());
            let along = |&points: &usize| {
                stride /= points.max(1);
                let mut powers = match points {
                    ..FEWEST_POINTS => vec![values.iter().map(|value| value * value).sum()],
                    _ => imex_spectral::power_spectrum(&values, points, stride),
                };
                (1..powers.len()).rev().for_each(|k| powers[k - 1] += powers[k]);
                powers.iter().map(|power| (power * volume).sqrt()).collect()
            };
            snapshot.shape_of(at).iter().map(along).collect()
        };
        let mut norms: Vec<Vec<Vec<f64>>> = snapshot.fields.iter().enumerate().map(along_axes).collect();
        let peak = |k: usize| norms[k][0][0].max(peaks.get(k).unwrap_or(&0.0) * snapshot.unit_norms().l2);
        let peaks: Vec<f64> = (0..norms.len()).map(peak).collect();
        // A field that once dwarfed the whole final solution counts as it was then.
        let at_end = norms.iter().map(|axes| axes[0][0]).fold(0.0, f64::max);
        for (axes, &peak) in norms.iter_mut().zip(&peaks).filter(|&(_, &peak)| peak > 100.0 * at_end) {
            axes.iter_mut().for_each(|norms| norms[0] = peak);
        }
        Self { norms, peaks }
    }

    /// The parts that both solutions resolve.
    pub(crate) fn parts_shared_with<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = Part> + 'a {
        self.norms.iter().zip(&other.norms).enumerate().flat_map(|(field, (ours, theirs))| {
            ours.iter().zip(theirs).enumerate().flat_map(move |(axis, (ours, theirs))| {
                // The shortest waves of the coarser of two grids are damped or aliased.
                let count =
                    if ours.len() == theirs.len() { ours.len() } else { ours.len().min(theirs.len()).div_ceil(2) };
                (0..count).map(move |wavenumber| Part { field, axis, wavenumber })
            })
        })
    }

    /// The norm of a part.
    pub(crate) fn of(&self, part: Part) -> f64 {
        let norms = self.norms.get(part.field).and_then(|axes| axes.get(part.axis));
        norms.and_then(|norms| norms.get(part.wavenumber)).copied().unwrap_or(0.0)
    }

    /// What rounding alone puts into any part of a field.
    pub(crate) fn noise(&self, field: usize) -> f64 {
        8.0 * f64::EPSILON * self.peaks.get(field).unwrap_or(&0.0)
    }

    /// The most of a part that this solution may have held.
    pub(crate) fn at_most(&self, part: Part) -> f64 {
        let known = if part.wavenumber == 0 { self.peaks.get(part.field).copied() } else { None };
        known.unwrap_or(self.of(part)) + self.noise(part.field)
    }

    /// Whether the part outweighs the two waves just longer than it. In a smooth function it does not.
    pub(crate) fn stands_out(&self, part: Part) -> bool {
        let with_longer = Part { wavenumber: part.wavenumber.saturating_sub(2), ..part };
        self.of(with_longer) < std::f64::consts::SQRT_2 * self.of(part)
    }

    /// The norm of the largest field.
    pub(crate) fn size(&self) -> f64 {
        self.peaks.iter().copied().fold(0.0, f64::max)
    }
}
