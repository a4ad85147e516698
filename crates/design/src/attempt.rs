//! From a random start to a pair that meets the conditions, and from there to one with a small error.

use crate::bounds::{MARGIN, bounds};
use crate::conditions::conditions;
use crate::error_terms::error_terms;
use crate::goal::{Goal, TO_THIRTY_DIGITS};
use crate::graph::{Graph, Output, Recorder};
use crate::shape::Shape;
use crate::unknowns::{DIAGONAL, ONE, Unknowns};
use imex_schemes::least_squares::{Residuals, Stop, minimise, norm};
use imex_schemes::{Quad, Real};

/// The first entries are this small, and the first diagonal lies where L-stable schemes have theirs.
const FIRST_ENTRIES: [f64; 2] = [-0.25, 0.25];
const FIRST_DIAGONAL: [f64; 2] = [0.19, 0.3];
/// How strongly the entries are pulled to zero, in each round, while the conditions are being met. Without a pull most starts
/// run off towards solutions at infinity.
const PULLS_TO_ZERO: [f64; 7] = [1e-2, 3e-3, 1e-3, 3e-4, 1e-4, 3e-5, 1e-5];
/// Near a solution the residual falls with the pull. A start whose residual is this many times the pull is near none.
const HOPELESS: f64 = 20.0;
/// The weight of the error against the conditions, in each round. A stronger one can leave the solutions and come back to better
/// ones, but may also fail to come back.
const PULLS_OF_ERROR: [f64; 4] = [0.5, 1.5, 4.5, 13.5];
/// Each round ends by easing its pull in these steps.
const EASING: [f64; 3] = [1.0, 0.2, 0.04];
/// An entry of size 1 costs as much as this share of the error.
const PRICE_OF_SIZE: f64 = 0.05;
/// The weight of the bounds against the conditions. More would make the steps zigzag along them.
const OF_BOUNDS: f64 = 0.2;
/// For the rounds, which need no exact minimum.
const ROUGHLY: Stop = Stop { target: 0.0, steps: 100, patience: (10, 0.985) };
/// From here on, the bounds are met far within their margin.
const NEARLY: Stop = Stop { target: 1e-9, ..TO_THIRTY_DIGITS };

/// All that is asked of the pairs of one shape.
pub(crate) struct Demands {
    pub(crate) unknowns: Unknowns,
    graph: Graph,
    conditions: Vec<Output>,
    bounds: Vec<Output>,
    sizes: Vec<(Output, f64)>,
    errors: Vec<(Output, f64)>,
}

/// Coefficients that meet the conditions to 30 digits, and the bounds.
#[derive(Clone)]
pub(crate) struct Solution {
    pub(crate) point: Vec<Quad>,
    /// The norm of the terms of the leading error.
    pub(crate) error: f64,
}

/// SplitMix64 (Steele, Lea and Flood, 2014).
fn mixed(state: u64) -> u64 {
    let bits = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}

impl Demands {
    pub(crate) fn of(shape: &Shape) -> Self {
        let (unknowns, recorder) = (Unknowns::of(shape), Recorder::default());
        let pair = unknowns.pair(&recorder);
        let (conditions, bounds) = (conditions(&pair), bounds(&pair));
        let mut sizes = Vec::new();
        for row in unknowns.matrices.iter().flatten().chain(&unknowns.bases) {
            let vector = recorder.gather(row);
            sizes.extend((0..row.len()).filter(|&j| row[j] > DIAGONAL).map(|j| (vector.output(j), 1.0)));
        }
        // These come last, since they are the most and are not always evaluated.
        let errors = error_terms(&pair);
        Self { graph: recorder.finish(unknowns.matrices.clone()), unknowns, conditions, bounds, sizes, errors }
    }

    fn goal<T: Real>(&self) -> Goal<'_, T> {
        Goal::new(&self.graph, DIAGONAL)
    }

    fn requirements(&self) -> Goal<'_, f64> {
        self.goal().zero(&self.conditions).at_most_zero(&self.bounds, OF_BOUNDS)
    }

    fn error(&self, point: &Vec<f64>) -> f64 {
        norm(&self.goal().small(&self.errors, 1.0).at(point))
    }

    /// The random point of one start of a seed.
    pub(crate) fn start(&self, seed: u64, index: usize) -> Vec<f64> {
        let stream = mixed(mixed(seed) ^ index as u64);
        let entry = |place: usize| {
            let [low, high] = match place {
                ..=ONE => [place as f64; 2],
                DIAGONAL => FIRST_DIAGONAL,
                _ if self.unknowns.nodes.contains(&place) => [0.0, 1.0],
                _ => FIRST_ENTRIES,
            };
            low + (high - low) * (mixed(stream ^ mixed(place as u64)) as f64 / u64::MAX as f64)
        };
        (0..self.unknowns.count).map(entry).collect()
    }

    /// A solution, or else the norm of what is left of the conditions and the bounds.
    pub(crate) fn solved(&self, mut point: Vec<f64>) -> Result<Solution, f64> {
        for pull in PULLS_TO_ZERO {
            point = minimise(&self.requirements().small(&self.sizes, pull), point, ROUGHLY).0;
            let left = norm(&self.requirements().at(&point));
            if left > HOPELESS * pull || left.is_nan() {
                return Err(left);
            }
        }
        self.polished(point)
    }

    fn polished(&self, point: Vec<f64>) -> Result<Solution, f64> {
        let (near, left) = minimise(&self.requirements(), point, NEARLY);
        let extended = near.iter().map(|&entry| entry.into()).collect();
        let point = (left <= NEARLY.target).then(|| self.goal().zero(&self.conditions).met_from(extended)).flatten();
        let is_within = |point: &Vec<Quad>| norm(&self.goal().at_most_zero(&self.bounds, 1.0).at(point)) < MARGIN / 2.0;
        let cleared = |entry: Quad| if entry.0.abs() < TO_THIRTY_DIGITS.target { Quad::ZERO } else { entry };
        let point = point.filter(is_within).ok_or(left)?.into_iter().map(cleared).collect();
        Ok(Solution { point, error: self.error(&near) })
    }

    /// The solution with the least error that can be reached from this one.
    pub(crate) fn improved(&self, solution: Solution) -> Solution {
        PULLS_OF_ERROR.into_iter().fold(solution, |best, pull| {
            let eased = |point: Vec<f64>, share: f64| {
                let price = share * pull * PRICE_OF_SIZE * self.error(&point);
                let goal = self.requirements().small(&self.sizes, price).small(&self.errors, share * pull);
                minimise(&goal, point, ROUGHLY).0
            };
            let point = EASING.into_iter().fold(best.point.iter().map(|entry| entry.0).collect(), eased);
            self.polished(point).ok().filter(|new| new.error < best.error).unwrap_or(best)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Kind;

    #[test]
    fn every_gradient_is_that_of_a_difference_quotient() {
        for kind in Kind::ALL {
            let demands = Demands::of(&Shape::least(kind, 3).unwrap());
            let goal = demands.goal().zero(&demands.conditions).zero(&demands.bounds).small(&demands.errors, 1.0);
            let point = demands.start(1, 0);
            let direction = demands.start(1, 1).split_off(DIAGONAL);
            let at = |by: f64| goal.at(&goal.moved(&point, &Vec::from_iter(direction.iter().map(|entry| by * entry))));
            for ((gradient, above), below) in goal.gradients(&point).iter().zip(at(1e-6)).zip(at(-1e-6)) {
                let slope: f64 = gradient.iter().zip(&direction).map(|(a, b)| a * b).sum();
                assert!(((above - below) / 2e-6 - slope).abs() < 1e-6 * (1.0 + slope.abs()), "{kind:?}");
            }
        }
    }
}
