//! The one estimator: from errors at falling steps, and the noise in them, to the limit of their order as Δt → 0.

use crate::row::{Row, Status};
use crate::thresholds::{CLEAR, FAINT, JUMP, SCATTER, WINDOW};
use imex_input::Span;
use serde::{Deserialize, Serialize};

/// One error along a track.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Point {
    pub(crate) dt: f64,
    pub(crate) error: f64,
    /// By how much round-off, or whatever else sets a floor, may have changed the error.
    pub(crate) noise: f64,
}

impl Point {
    /// A row without a usable error gives a point that is not clear.
    pub(crate) fn of(row: &Row) -> Self {
        let error = row.value.filter(|_| !row.status.is_broken()).unwrap_or(0.0);
        let floor = row.floor.unwrap_or(if row.status == Status::Roundoff { error } else { 0.0 });
        Self { dt: row.dt, error, noise: floor / CLEAR }
    }

    /// The same, with this much noise at the least.
    pub(crate) fn with_noise(self, noise: f64) -> Self {
        Self { noise: self.noise.max(noise), ..self }
    }

    /// The one rule for round-off and noise.
    pub(crate) fn is_clear(&self) -> bool {
        self.error > CLEAR * self.noise
    }

    /// The local order from this point to a finer one.
    pub(crate) fn order_to(&self, finer: &Self) -> f64 {
        (self.error / finer.error).ln() / (self.dt / finer.dt).ln()
    }

    /// How far its noise may move a local order that ends at it.
    pub(crate) fn blur(&self) -> f64 {
        self.noise / self.error / std::f64::consts::LN_2
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Course {
    Settled,
    /// The finest runs show a lower order with each halving.
    Falling,
    /// They show a higher one, or wander.
    Unsettled,
    /// The order follows from the size of the initial layer, and its term is too small to be measured.
    Implied,
}

/// An order as Δt → 0.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Estimate {
    /// As measured.
    pub value: f64,
    /// The limits that the errors leave possible.
    pub low: f64,
    pub high: f64,
    pub course: Course,
}

impl Estimate {
    /// The errors are given coarsest first, and are read up to the first that is not clear. `scatter` is how far a local order
    /// may be off for no reason that lasts. `None` if there is no local order.
    pub(crate) fn of(points: &[Point], scatter: f64) -> Option<Self> {
        let points = telling(points);
        let orders = Vec::from_iter(points.windows(2).map(|pair| pair[0].order_to(&pair[1])));
        let (&last, blur) = (orders.last()?, points.last()?.blur());
        let Some(&[before, _]) = orders.last_chunk() else {
            return Some(Self { value: last, low: last - 1.0, high: last + 1.0, course: Course::Unsettled });
        };
        let (value, change) = (slope(&points[points.len() - WINDOW..]), last - before);
        let earlier_change = orders.last_chunk().map(|[first, second, _]| second - first);
        // The changes form a geometric series. They halve as a higher term dies out, and double as a lower one emerges.
        let ratio = earlier_change.map_or(0.5, |earlier| (change / earlier).max(0.5));
        let gains_speed = ratio >= 1.0 && change.abs() > blur.max(FAINT / 10.0);
        let rest = if ratio < 1.0 { change * ratio / (1.0 - ratio) } else { change }.clamp(-1.0, 1.0);

        let whole = last.round();
        let (off, may_gain_speed) = ((last - whole).abs(), gains_speed || earlier_change.is_none());
        let departs = may_gain_speed && off > (before - whole).abs() && off > scatter + blur;
        let can_arrive = off <= FAINT + blur + 10.0 * change.abs() && (last + change - whole).abs() <= JUMP;
        let is_calm = earlier_change.is_none_or(|earlier| earlier.abs() <= JUMP);
        let is_whole = (value - whole).abs() <= SCATTER && can_arrive && !departs;
        if is_whole && is_calm {
            return Some(Self { value, low: whole, high: whole, course: Course::Settled });
        }
        // A lower term of the opposite sign makes the order rise before it falls.
        let open = match gains_speed && !is_whole {
            true if change < 0.0 => [(last - SCATTER).ceil() - 1.0, last],
            true if departs && last > whole => [whole - 1.0, last.ceil()],
            true => [last, last.ceil()],
            false => [last; 2],
        };
        let Span { low, high } = Span::around([value, last + rest, last - blur, last + blur].into_iter().chain(open))?;
        let course = match () {
            // An order that turns is steady for a moment, so any other than a whole number must have been so before.
            _ if high - low <= SCATTER
                && earlier_change.is_none_or(|earlier| earlier.abs() <= FAINT + blur)
                && !departs =>
            {
                Course::Settled
            }
            _ if change < -blur => Course::Falling,
            _ => Course::Unsettled,
        };
        Some(Self { value, low, high, course })
    }

    /// For rows whose values of the parameter are listed, and so may miss the peak of the error.
    pub(crate) fn of_listed(rows: &[&Row]) -> Option<Self> {
        Self::of(&Vec::from_iter(rows.iter().map(|row| Point::of(row))), SCATTER)
    }

    pub(crate) fn exactly(order: f64) -> Self {
        Self { value: order, low: order, high: order, course: Course::Settled }
    }

    pub fn is_settled(&self) -> bool {
        self.course == Course::Settled
    }

    /// The same, with this order possible too.
    pub(crate) fn holding(self, order: f64) -> Self {
        Self { low: self.low.min(order), high: self.high.max(order), ..self }
    }

    /// The same, as an order that may be falling between here and `other`.
    pub(crate) fn falling_from(self, other: f64) -> Self {
        Self { course: Course::Falling, ..self.holding(other) }
    }

    pub(crate) fn span(&self) -> Span {
        Span { low: self.low, high: self.high }
    }
}

/// The points up to the first that is not clear, without finest ones that noise blurs, if enough remain.
pub(crate) fn telling(points: &[Point]) -> &[Point] {
    let mut count = points.iter().take_while(|point| point.is_clear()).count();
    while count > WINDOW && points[count - 1].blur() > SCATTER {
        count -= 1;
    }
    &points[..count]
}

/// Whether errors of this `order` have begun to fall ever faster, as they do before a lower term of the opposite sign takes over.
pub(crate) fn plunges_from(points: &[Point], order: f64) -> bool {
    let Some(points) = points.last_chunk::<4>() else { return false };
    let [first, second, third] = [0, 1, 2].map(|k| points[k].order_to(&points[k + 1]) - order);
    // The share of such a term doubles with each level.
    first < 2.0 * JUMP && first > 0.0 && second > 2.0 * first && third > (2.0 * second).max(JUMP)
}

/// The least-squares slope of log(error) against log(Δt).
fn slope(points: &[Point]) -> f64 {
    let centre = points.iter().map(|point| point.dt.ln()).sum::<f64>() / points.len() as f64;
    let moment =
        |of: &dyn Fn(&Point) -> f64| points.iter().map(|point| (point.dt.ln() - centre) * of(point)).sum::<f64>();
    moment(&|point| (point.error / points[0].error).ln()) / moment(&|point| point.dt.ln() - centre)
}

/// Errors at `count` steps that halve from `first`.
#[cfg(test)]
pub(crate) fn points(first: f64, count: i32, error: impl Fn(f64) -> f64) -> Vec<Point> {
    (0..count).map(|k| first * 0.5f64.powi(k)).map(|dt| Point { dt, error: error(dt), noise: 0.0 }).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of_orders(orders: &[f64]) -> Estimate {
        let error = |dt: f64| (-orders[..(-dt.log2()).round() as usize].iter().sum::<f64>()).exp2();
        Estimate::of(&points(1.0, orders.len() as i32 + 1, error), FAINT).unwrap()
    }

    #[test]
    fn one_local_order_is_a_wide_interval() {
        let estimate = of_orders(&[3.0]);
        assert!(!estimate.is_settled() && estimate.low <= 2.0 && estimate.high >= 4.0);
        assert!(Estimate::of(&points(1.0, 1, |dt| dt), FAINT).is_none());
    }

    #[test]
    fn a_dying_higher_term_leaves_the_whole_number() {
        for orders in [&[1.8, 1.9, 1.95][..], &[2.22, 2.05, 2.01], &[1.96, 1.98], &[2.0, 2.0, 2.0]] {
            assert_eq!(of_orders(orders).span(), Span { low: 2.0, high: 2.0 }, "{orders:?}");
        }
    }

    #[test]
    fn an_emerging_term_of_either_sign_opens_the_interval_downwards() {
        for orders in [&[3.03, 3.02, 2.91][..], &[2.99, 2.98, 2.96], &[3.02, 3.04, 3.09], &[2.91, 2.8, 2.64]] {
            let estimate = of_orders(orders);
            assert!(!estimate.is_settled() && estimate.low <= 2.0, "{orders:?}: {estimate:?}");
        }
    }

    #[test]
    fn errors_plunge_only_before_a_lower_term_cancels_theirs() {
        let plunges = |error: fn(f64) -> f64| plunges_from(&points(1.0, 4, error), 2.0);
        assert!(plunges(|dt| dt * dt - 0.1 * dt));
        assert!(!plunges(|dt| dt * dt + 0.1 * dt) && !plunges(|dt| dt * dt - 0.5 * dt.powi(3)));
        assert!(!plunges(|dt| dt.powi(3) - 0.1 * dt * dt));
    }

    #[test]
    fn a_steady_fraction_stays_one_and_a_creeping_order_has_not_settled() {
        for order in [2.0 / 3.0, 1.5, 1.95] {
            let estimate = of_orders(&[order; 3]);
            assert!(
                estimate.is_settled() && (estimate.low - order).abs() < 1e-9 && estimate.high - estimate.low < 1e-9
            );
        }
        assert!(!of_orders(&[2.6, 2.62, 2.64]).is_settled() && !of_orders(&[3.56, 3.27, 3.27]).is_settled());
        assert!(!of_orders(&[1.75, 3.09]).is_settled() && !of_orders(&[1.0, 3.0, 3.01]).is_settled());
    }

    /// Whatever the weights of three powers are, a settled order is that of the term which makes up nearly all the error.
    #[test]
    fn a_settled_order_is_that_of_the_largest_term() {
        let weights = Vec::from_iter((-24..=24).flat_map(|k| [1.0, -1.0].map(|sign| sign * 1.5f64.powi(k))));
        let mut settled = 0;
        for (&lower, &higher) in weights.iter().flat_map(|lower| weights.iter().map(move |higher| (lower, higher))) {
            let terms = |dt: f64| [lower * dt.powi(2), dt.powi(3), higher * dt.powi(4)];
            let errors = points(8.0, 5, |dt| terms(dt).iter().sum::<f64>().abs());
            let Some(estimate) = Estimate::of(&errors, FAINT).filter(Estimate::is_settled) else { continue };
            let largest = (0..3).max_by(|&a, &b| terms(0.5)[a].abs().total_cmp(&terms(0.5)[b].abs())).unwrap();
            assert_eq!(estimate.value.round(), 2.0 + largest as f64, "{lower}, {higher}: {estimate:?}");
            settled += 1;
        }
        assert!(settled > 5000);
    }

    #[test]
    fn units_do_not_matter_and_noise_ends_the_track() {
        let errors = points(0.1, 9, |dt| dt.powi(3) + 1e-9);
        let noisy = Vec::from_iter(errors.iter().map(|&point| Point { noise: 1e-9, ..point }));
        let rescaled =
            noisy.iter().map(|point| Point { dt: 3600.0 * point.dt, error: 1e20 * point.error, noise: 1e11 });
        for points in [noisy.clone(), rescaled.collect()] {
            assert_eq!(Estimate::of(&points, FAINT).unwrap().span(), Span { low: 3.0, high: 3.0 });
        }
        assert!(!Estimate::of(&errors, FAINT).unwrap().is_settled());
    }
}
