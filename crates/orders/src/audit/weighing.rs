//! When the evidence for an order suffices, and what it leaves open.

use super::inquiry::{Inquiry, Subject};
use super::prediction::{Prediction, agrees, weigh};
use super::reading::{Levels, Reading};
use super::whole::{End, Question};
use crate::estimate::{Course, Estimate};
use crate::thresholds::{AGREES, JUMP, STALLED, WINDOW};

/// A case, with what its short runs predict.
pub(super) struct Weighing<'a> {
    pub(super) inquiry: &'a Inquiry<'a>,
    pub(super) prediction: Option<&'a Prediction<'a>>,
}

/// Whether errors that were `seen` have come well on their way down to a predicted order.
pub(super) fn is_emerging(seen: Estimate, predicted: Estimate) -> bool {
    seen.course == Course::Falling && seen.value < predicted.value + 2.0 * JUMP
}

impl Weighing<'_> {
    fn is_above_usual(&self, order: Estimate) -> bool {
        self.inquiry.usual_order().is_some_and(|usual| order.value > usual + JUMP)
    }

    /// Whether the study's own errors have the predicted order, and leave no place in which a lower one could hide.
    pub(super) fn is_confirmed_by(&self, listed: &Levels) -> bool {
        let (inquiry, scope) = (self.inquiry, self.inquiry.scope);
        let Some(seen) = listed.largest(inquiry, Subject::Judged) else { return false };
        // Where nothing is stiff, the scheme's coefficients predict the order.
        let is_plain = inquiry.times.is_none() && !scope.needs_scan && !scope.refines_space;
        let nominal = inquiry.nominal_order().filter(|_| is_plain && seen.order.is_settled()).map(Estimate::exactly);
        let Some(predicted) = self.prediction.map(|term| term.order).or(nominal) else { return false };
        let has_order = agrees(predicted, seen.order) && (seen.order.value - predicted.low).abs() <= AGREES;
        let has_gap = inquiry.misses_step() || (scope.damps_fast_mode == Some(false) && inquiry.may_hide_layer());
        has_order && !has_gap && seen.points.len() >= WINDOW && seen.floor.is_none() && !self.is_above_usual(predicted)
    }

    /// Widens an order by what the probes could not rule out, and tells what has kept them from it.
    pub(super) fn with_doubts(&self, mut order: Estimate, end: End) -> (Estimate, End) {
        let (inquiry, scope) = (self.inquiry, self.inquiry.scope);
        // An order that has not settled may be passing through a dip, on its way to the usual one.
        let is_within_reach = |usual: &f64| !order.is_settled() && (order.high..order.value + 1.0).contains(usual);
        let of_any_scheme = (order.high > STALLED).then_some(1.0);
        order =
            inquiry.usual_order().or(of_any_scheme).filter(is_within_reach).map_or(order, |usual| order.holding(usual));
        // Only finer cells could tell a term that the study's errors hide from one that the averages of the data leave.
        let usual = inquiry.usual_order().unwrap_or(inquiry.fitted);
        let may_be_of_cells = scope.has_cells && scope.last_grid == 0 && order.value < usual.min(inquiry.fitted) - JUMP;
        if end != End::Grid && !may_be_of_cells {
            return (order, end);
        }
        let is_higher = |predicted: &Estimate| predicted.is_settled() && predicted.value > order.value + JUMP;
        let on_finer_grid = self.prediction.map(|term| term.order).filter(is_higher);
        (on_finer_grid.unwrap_or(order.falling_from(usual)), End::Grid)
    }
}

impl Question for Weighing<'_> {
    /// Single tracks are read where a lower order than that of the largest error is predicted, or not ruled out.
    fn seen<'a>(&self, levels: &Levels<'a>) -> Option<Reading<'a>> {
        let (inquiry, largest) = (self.inquiry, levels.largest(self.inquiry, Subject::Judged)?);
        let at_most = largest.order.value.min(inquiry.nominal_order().unwrap_or(f64::INFINITY));
        let at_least = self.prediction.map(|term| term.order.low.min(inquiry.usual_order().unwrap_or(f64::INFINITY)));
        let is_ruled_out = at_least.is_some_and(|at_least| at_least > at_most - JUMP);
        if is_ruled_out { Some(largest) } else { levels.lowest(inquiry, Subject::Judged) }
    }

    fn is_enough(&self, levels: &Levels) -> bool {
        let (Some(seen), scope) = (self.seen(levels), self.inquiry.scope) else { return false };
        let order = self.prediction.map_or(seen.order, |term| weigh(term.order, 0.0, seen.order));
        let is_usual = !self.is_above_usual(order);
        match self.prediction.filter(|term| term.order.course != Course::Unsettled) {
            Some(term) if agrees(term.order, seen.order) => is_usual,
            // The runs go to where a predicted term takes over, if the budget lets them.
            Some(term) if term.order.value < seen.order.value - AGREES => {
                let is_out_of_reach = term.takes_over_at(seen.finest(), seen.order.value) < scope.dt(scope.last_level);
                (is_out_of_reach && is_usual) || (order.is_settled() && is_emerging(seen.order, order))
            }
            // With nothing to confirm it, an order must have been steady over one more level.
            _ => (order.is_settled() || order.high < STALLED) && seen.points.len() > WINDOW && is_usual,
        }
    }
}
