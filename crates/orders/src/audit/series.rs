//! Errors at successive levels, and where their local order is going.

use super::inquiry::Asking;
use crate::fit::{Curve, JUMP, WINDOW, local_order};
use crate::roundoff;
use crate::row::{Row, Status};

/// An error is used if it is this many times its round-off floor.
const MARGIN: f64 = 3.0;
/// Local orders that differ by no more than this have settled.
pub(super) const STEADY: f64 = 0.05;

/// An error over this share of the solution is never taken for a defect of the solver.
const CEILING: f64 = 1e-6;

/// The errors of successive levels, coarsest first; at least three.
pub(super) struct Series<'a>(pub(super) Vec<&'a Row>);

impl<'a> Series<'a> {
    /// The rows up to the first that is not usable.
    pub(super) fn new(rows: impl Iterator<Item = &'a Row>) -> Option<Self> {
        let mut rows: Vec<&Row> = rows.take_while(|row| is_usable(row)).collect();
        rows.truncate(roundoff::tail_start(&rows));
        if let Some(defect) = defect_of_each_step(&rows) {
            rows.retain(|row| row.value > Some(5.0 * defect / row.dt));
        }
        (rows.len() >= WINDOW).then_some(Self(rows))
    }

    pub(super) fn finest(&self) -> &'a Row {
        self.0[self.0.len() - 1]
    }

    /// From the finest to the coarsest.
    pub(super) fn local_orders(&self) -> Vec<f64> {
        self.0.windows(2).rev().map(|pair| local_order(pair[0], pair[1])).collect()
    }

    pub(super) fn order(&self) -> f64 {
        self.local_orders()[0]
    }

    /// The last two changes of the local order, or the only one.
    pub(super) fn changes(&self) -> Vec<f64> {
        self.local_orders().windows(2).take(2).map(|pair| pair[0] - pair[1]).collect()
    }

    pub(super) fn is_falling(&self) -> bool {
        self.changes().iter().all(|&change| change < -STEADY / 2.0)
    }

    /// The slope over all the levels, if the local order jumps up and down, as it does across a kink in time.
    pub(super) fn erratic_order(&self) -> Option<f64> {
        let changes = Vec::from_iter(self.local_orders().windows(2).take(3).map(|pair| pair[0] - pair[1]));
        let is_erratic = changes.iter().any(|&change| change > JUMP) && changes.iter().any(|&change| change < -JUMP);
        is_erratic.then(|| local_order(self.0[0], self.finest()))
    }

    /// The fit of the finest levels, unless that still trails the local order.
    pub(super) fn value(&self) -> Asking<f64> {
        let fitted = Curve::largest_of(&self.0)?.order;
        Ok(fitted.filter(|fitted| (fitted - self.order()).abs() <= STEADY).unwrap_or(self.order()))
    }
}

/// c, if small errors end by growing as c/Δt. The solver then adds a defect in each step, as a velocity grid does whose
/// Maxwellian lacks some mass. That is no error in time.
pub(super) fn defect_of_each_step(rows: &[&Row]) -> Option<f64> {
    let [coarse, fine] = rows.last_chunk()?;
    let error = fine.value.filter(|&error| Some(error / CEILING) < fine.size)?;
    (-1.25..-0.5).contains(&local_order(coarse, fine)).then_some(error * fine.dt)
}

pub(super) fn is_usable(row: &Row) -> bool {
    row.status == Status::Ok && row.value > Some(MARGIN * row.floor.unwrap_or(0.0))
}
