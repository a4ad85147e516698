//! The times in which a problem's fast modes act, over the range of its parameter. They are all that the audit knows of the
//! parameter, so it does not matter in which units that is given, or whether it is a time at all.

use imex_input::Span;
use imex_input::text::significant;
use serde::{Deserialize, Serialize};

/// Which of the times at one value of the parameter.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Edge {
    Shortest = 1,
    Longest = 2,
}

impl Edge {
    pub(crate) const BOTH: [Self; 2] = [Self::Shortest, Self::Longest];
}

/// Samples of the parameter, in rising order, each with its shortest and its longest time. Between and beyond them the times
/// follow a power law.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Vec<[f64; 3]>")]
pub struct RelaxationTimes(Vec<[f64; 3]>);

impl TryFrom<Vec<[f64; 3]>> for RelaxationTimes {
    type Error = &'static str;

    fn try_from(samples: Vec<[f64; 3]>) -> Result<Self, Self::Error> {
        Self::new(samples).ok_or("the relaxation times must be positive")
    }
}

impl RelaxationTimes {
    /// Leaves out the samples that are not positive and finite, and those that their neighbours imply.
    pub fn new(samples: impl IntoIterator<Item = [f64; 3]>) -> Option<Self> {
        let mut kept: Vec<[f64; 3]> = Vec::new();
        for sample in
            samples.into_iter().filter(|sample| sample.iter().all(|&number| number > 0.0 && number.is_finite()))
        {
            if let Some(&[before, middle]) = kept.last_chunk() {
                let implied = |column: usize| along([before, sample], 0, column, middle[0]) / middle[column];
                kept.pop_if(|_| [1, 2].into_iter().all(|column| significant(implied(column), 9) == 1.0));
            }
            kept.push(sample);
        }
        (!kept.is_empty()).then_some(Self(kept))
    }

    /// For a parameter that is itself the one relaxation time.
    pub fn of_parameter_itself() -> Self {
        Self(vec![[1.0; 3], [2.0; 3]])
    }

    pub fn at(&self, parameter: f64, edge: Edge) -> f64 {
        let next = self.0.partition_point(|sample| sample[0] < parameter).max(1).min(self.0.len() - 1);
        significant(along([self.0[next.saturating_sub(1)], self.0[next]], 0, edge as usize, parameter), 12)
    }

    /// The ends of a range of the parameter, and the samples between them.
    fn knots(&self, range: Span) -> Vec<f64> {
        let inner = self.0.iter().map(|sample| sample[0]).filter(|&inner| range.low < inner && inner < range.high);
        [range.low].into_iter().chain(inner).chain([range.high]).collect()
    }

    /// The times that occur in a range of the parameter.
    pub(crate) fn over(&self, range: Span, edges: &[Edge]) -> Span {
        let knots = self.knots(range);
        let times = edges.iter().flat_map(|&edge| knots.iter().map(move |&knot| self.at(knot, edge)));
        Span::around(times).unwrap_or(range)
    }

    /// The value in the range that has this time, or else the one that comes nearest. It has six digits, so that probes which
    /// mean the same value share their runs.
    pub fn parameter_for(&self, time: f64, edge: Edge, range: Span) -> f64 {
        let (knots, miss) = (self.knots(range), |parameter: f64| (self.at(parameter, edge) / time).ln().abs());
        let on_pieces = self.0.windows(2).map(|pair| along([pair[0], pair[1]], edge as usize, 0, time));
        let inside = on_pieces.filter(|&parameter| range.contains(parameter));
        let nearest = inside.chain(knots).min_by(|&a, &b| miss(a).total_cmp(&miss(b))).unwrap_or(range.low);
        if nearest == range.low || nearest == range.high {
            nearest
        } else {
            significant(nearest, 6).clamp(range.low, range.high)
        }
    }
}

/// Column `to` where column `from` has this value, on the power law through two samples.
fn along([first, second]: [[f64; 3]; 2], from: usize, to: usize, value: f64) -> f64 {
    let power = (second[to] / first[to]).ln() / (second[from] / first[from]).ln();
    if power.is_finite() { first[to] * (value / first[from]).powf(power) } else { first[to] }
}

#[cfg(test)]
mod tests {
    use super::*;
    use approx::assert_relative_eq;

    #[test]
    fn any_power_law_needs_two_samples_and_is_inverted_within_the_range() {
        for power in [1.0, 2.0, -1.0, 0.5] {
            let time = |parameter: f64| 3.0 * parameter.powf(power);
            let sample = |k| 10f64.powi(k);
            let times = RelaxationTimes::new((-4..=4).map(sample).map(|p| [p, time(p), 5.0 * time(p)])).unwrap();
            let range = Span { low: 1e-4, high: 1e4 };
            assert_eq!(times.0.len(), 2);
            assert_relative_eq!(times.at(0.3, Edge::Longest), 5.0 * time(0.3), max_relative = 1e-9);
            assert_relative_eq!(times.parameter_for(time(0.3), Edge::Shortest, range), 0.3, max_relative = 1e-6);
            assert_eq!(times.parameter_for(1e-30, Edge::Shortest, range), if power > 0.0 { 1e-4 } else { 1e4 });
        }
    }

    #[test]
    fn the_limit_scheme_has_no_time_and_a_range_from_it_holds_every_short_one() {
        let (times, range) = (RelaxationTimes::of_parameter_itself(), Span { low: 0.0, high: 1.0 });
        assert_eq!(times.over(range, &Edge::BOTH), range);
        assert_eq!(times.parameter_for(1e-20, Edge::Longest, range), 1e-20);
    }
}
