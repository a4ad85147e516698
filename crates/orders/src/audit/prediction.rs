//! What short runs predict, and how it weighs against what runs over the whole interval show.

use super::inquiry::Inquiry;
use super::reading::{Levels, Reading};
use crate::estimate::{Course, Estimate, Point};
use crate::row::Row;
use crate::thresholds::{AGREES, FAINT, JUMP, REFUTED, SCATTER};

#[derive(Clone)]
pub(super) struct Prediction<'a> {
    pub(super) order: Estimate,
    /// About the error that this order's term leaves at the end of the study's interval, at one step.
    pub(super) size: Point,
    /// The errors of the short runs, and the row of the last.
    pub(super) points: Vec<Point>,
    pub(super) row: &'a Row,
}

impl Prediction<'_> {
    /// Against what was `seen` in these `levels`. Only the study's own can leave a gap, since probes follow the diagonals.
    pub(super) fn weighed(&self, inquiry: &Inquiry, levels: &Levels, seen: &Reading) -> Estimate {
        match levels.steady.is_none() && inquiry.misses_step() {
            true => weigh_across_gap(self.order, seen.order),
            false => weigh(self.order, self.share_of(seen.finest()), seen.order),
        }
    }

    /// The predicted term, as a multiple of an error that was measured.
    fn share_of(&self, measured: Point) -> f64 {
        self.size.error * (measured.dt / self.size.dt).powf(self.order.value) / measured.error
    }

    /// The step from which the term is the largest, if the `measured` error goes on falling with this order until then.
    pub(super) fn takes_over_at(&self, measured: Point, order: f64) -> f64 {
        measured.dt * self.share_of(measured).min(1.0).powf(1.0 / (order - self.order.value))
    }
}

/// Whether the errors that were `seen` have a settled prediction's order, or have nearly come to it.
pub(super) fn agrees(predicted: Estimate, seen: Estimate) -> bool {
    // Any falling order is open down to the next whole number, so one that is still above must be bound for less than that.
    let leeway = if seen.value < predicted.value { JUMP } else { 1.0 };
    let is_leaving = seen.course == Course::Falling && seen.low < predicted.low - leeway;
    let miss = (seen.value - predicted.value).abs();
    predicted.is_settled() && !is_leaving && (miss <= AGREES || (miss <= JUMP && seen.span().contains(predicted.value)))
}

/// Evidence outranks prediction. A lower order that is predicted stands only while the errors that were `seen` leave room for
/// its term, which makes up this `share` of the finest of them.
pub(super) fn weigh(predicted: Estimate, share: f64, seen: Estimate) -> Estimate {
    let open = |course: Course| Estimate {
        course,
        ..seen.holding(predicted.low).holding(predicted.high.min(seen.high.max(predicted.value)))
    };
    match predicted.course {
        Course::Settled if agrees(predicted, seen) && (seen.value - predicted.low).abs() <= SCATTER / 2.0 => {
            Estimate { value: seen.value, ..predicted }
        }
        Course::Settled if agrees(predicted, seen) => predicted,
        // Nothing lower is predicted than what is seen. An order that has not settled may yet rise to the predicted one.
        Course::Settled if seen.value < predicted.value && !seen.is_settled() => open(seen.course),
        _ if seen.value < predicted.low + AGREES => seen,
        // Short runs that wander, or are still above what is seen, are no sign of a term.
        Course::Unsettled => seen,
        Course::Falling if predicted.value > seen.value - FAINT => seen,
        _ if share > REFUTED && seen.is_settled() => seen,
        // The term should show by now, and does not. It may have decayed, or be absent.
        Course::Settled if share > 1.0 && seen.low > predicted.high + JUMP => open(Course::Falling),
        Course::Falling => open(Course::Falling),
        Course::Settled | Course::Implied => predicted,
    }
}

/// The same for errors that were `seen` only away from the term's diagonal. They cannot refute it however small they are, and
/// short runs that wander under their order are then all that is known there.
fn weigh_across_gap(predicted: Estimate, seen: Estimate) -> Estimate {
    let course = if predicted.course == Course::Unsettled { Course::Falling } else { predicted.course };
    weigh(Estimate { course, ..predicted }, 0.0, seen)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lower_prediction_stands_until_its_term_should_have_shown() {
        let limits = |share: f64| weigh(Estimate::exactly(2.0), share, Estimate::exactly(3.0)).span().ends();
        assert_eq!([1e-3, 5.0, 1e3].map(limits), [[2.0, 2.0], [2.0, 3.0], [3.0, 3.0]]);
    }

    #[test]
    fn errors_from_elsewhere_refute_no_prediction() {
        let limits = |predicted: Estimate| weigh_across_gap(predicted, Estimate::exactly(4.0)).span().ends();
        let wandering = |value: f64| Estimate { value, low: value - 0.5, high: value + 0.5, course: Course::Unsettled };
        assert_eq!(
            [Estimate::exactly(3.0), wandering(2.5), wandering(4.2)].map(limits),
            [[3.0, 3.0], [2.0, 4.0], [4.0, 4.0]]
        );
    }

    #[test]
    fn no_prediction_raises_an_order_that_was_seen() {
        assert_eq!(weigh(Estimate::exactly(3.0), 1.0, Estimate::exactly(2.0)), Estimate::exactly(2.0));
        let rising = Estimate { value: 2.4, low: 2.4, high: 2.7, course: Course::Unsettled };
        assert_eq!(weigh(Estimate::exactly(3.0), 1.0, rising).span().ends(), [2.4, 3.0]);
    }

    #[test]
    fn errors_that_tumble_past_a_prediction_do_not_confirm_it() {
        let tumbling = Estimate { value: 1.04, low: -1.2, high: 1.04, course: Course::Falling };
        assert!(!agrees(Estimate::exactly(1.0), tumbling));
    }

    #[test]
    fn errors_on_their_way_down_confirm_it() {
        let falling = Estimate { value: 2.5, low: 2.0, high: 2.5, course: Course::Falling };
        assert_eq!(weigh(Estimate::exactly(2.0), 2.0, falling), Estimate::exactly(2.0));
    }
}
