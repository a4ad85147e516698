//! The orders of convergence of one case: at each ε, and of the largest error over ε.

use crate::estimate::Point;
use crate::frame::{Column, Direction::Falling, Frame};
use crate::roundoff;
use crate::row::{NumberKey, Origin, Row, Status};
use crate::thresholds::{JUMP, SCATTER, STALLED};
use imex_input::Result;
use std::collections::HashSet;

pub use crate::thresholds::WINDOW;

/// The order between two levels.
#[derive(Clone, Copy, Debug)]
pub struct LocalOrder<'a> {
    pub coarse: &'a Row,
    pub fine: &'a Row,
    pub order: f64,
}

pub fn local_order(coarse: &Row, fine: &Row) -> f64 {
    let log_error = |row: &Row| row.value.unwrap_or(f64::NAN).ln();
    (log_error(coarse) - log_error(fine)) / (coarse.dt.ln() - fine.dt.ln())
}

/// Errors against Δt.
#[derive(Clone, Debug)]
pub struct Curve<'a> {
    /// Coarsest first.
    pub rows: Vec<&'a Row>,
    /// The usable ones among them.
    pub usable: Vec<&'a Row>,
    pub order: Option<f64>,
}

impl<'a> Curve<'a> {
    /// `levels` has the coarsest first.
    fn new(levels: &Frame<'_, 'a>, is_complete: impl Fn(&Row) -> bool) -> Result<Self> {
        let usable = levels.filter(|row| row.status == Status::Ok && is_complete(row))?;
        Ok(Self { rows: levels.rows()?, usable: usable.rows()?, order: usable.last(WINDOW).slope_against(Column::Dt)? })
    }

    /// The rows that the order is fitted to.
    pub fn window(&self) -> &[&'a Row] {
        &self.usable[self.usable.len().saturating_sub(WINDOW)..]
    }

    pub fn is_conclusive(&self) -> bool {
        self.usable.len() >= WINDOW && self.order.is_some()
    }

    /// The order between each usable level and the next.
    pub fn local_orders(&self) -> Vec<LocalOrder<'a>> {
        let between = |coarse, fine| LocalOrder { coarse, fine, order: local_order(coarse, fine) };
        self.usable.windows(2).map(|pair| between(pair[0], pair[1])).collect()
    }

    /// The order between the two finest usable levels.
    pub fn finest_local_order(&self) -> Option<f64> {
        self.local_orders().last().map(|local| local.order)
    }

    /// How much higher that is than the local order before it.
    pub fn last_change(&self) -> Option<f64> {
        self.local_orders().last_chunk().map(|[before, last]| last.order - before.order)
    }

    /// The level at which the errors end, if they converge first, and their order above it.
    pub(crate) fn floor(&self) -> Option<(f64, f64)> {
        let points = Vec::from_iter(self.usable.iter().map(|row| Point::of(row)));
        let is_flat = self.finest_local_order()?.abs() < 2.0 * STALLED;
        let tail = roundoff::tails(&points).find(|tail| is_flat && tail.start > 1)?;
        // A floor can only lower a local order, so of the last few that are clear of it the highest is the best.
        let clear = tail.points_above(&points).iter().take_while(|point| point.is_clear()).count().max(2);
        let before = points[..clear].windows(2).rev().take(WINDOW).map(|pair| pair[0].order_to(&pair[1]));
        let (order, [previous, last]) = (before.reduce(f64::max)?, points.last_chunk()?);
        // What still falls from one level to the next does so with that order.
        Some((last.error - (previous.error - last.error).max(0.0) / ((previous.dt / last.dt).powf(order) - 1.0), order))
    }

    /// Whether the `other` curve, which has finer levels too, ends well above where this one leads.
    fn is_overtaken_by(&self, other: &Self) -> bool {
        let ends = self.usable.last().zip(other.usable.last()).filter(|(own, finest)| finest.dt < own.dt);
        let bound = self.order.filter(|_| self.is_conclusive()).map(|order| order - SCATTER);
        ends.is_some_and(|(own, finest)| Some(local_order(own, finest)) < bound && other.order < bound)
    }

    pub fn epsilon(&self) -> Option<f64> {
        self.rows.first()?.epsilon
    }
}

/// The least order at a single ε.
#[derive(Clone, Copy, Debug)]
pub struct WorstOrder {
    pub order: f64,
    pub epsilon: Option<f64>,
}

/// The orders of one case.
#[derive(Clone, Debug)]
pub struct Orders<'a> {
    /// At each level, the row with the largest error over ε.
    pub uniform: Curve<'a>,
    /// In falling order of ε.
    pub by_epsilon: Vec<Curve<'a>>,
    /// The largest known error at the finest level, if some ε lack that level.
    pub(crate) incomplete_end: Option<&'a Row>,
}

impl<'a> Orders<'a> {
    pub fn fit(rows: &[&'a Row]) -> Result<Self> {
        let all = Frame::new(rows, &[Column::Epsilon, Column::Level, Column::Dt, Column::Value, Column::Weight])?;
        let grid = all.filter(|row| row.origin == Origin::Grid)?;
        let curves = grid.sorted(&[(Column::Epsilon, Falling), (Column::Dt, Falling)])?.groups(&[Column::Epsilon])?;
        let by_epsilon: Vec<Curve> = curves.iter().map(|curve| Curve::new(curve, |_| true)).collect::<Result<_>>()?;

        // A level that lacks an ε has no known maximum. An ε at one level only is not asked of the others.
        let regular: HashSet<Option<NumberKey>> =
            by_epsilon.iter().filter(|curve| curve.rows.len() > 1).map(|curve| curve.rows[0].epsilon_key()).collect();
        let mut complete = HashSet::new();
        for level in grid.filter(|row| regular.contains(&row.epsilon_key()))?.groups(&[Column::Level])? {
            let level = level.rows()?;
            complete.extend((level.len() >= regular.len()).then(|| level[0].level_key()));
        }
        let largest = all.greatest_for_each(Column::Level, Column::Weight)?;
        let is_complete = |row: &Row| regular.is_empty() || complete.contains(&row.level_key());
        let uniform = Curve::new(&largest, is_complete)?;
        let Some(finest) = uniform.usable.last().filter(|_| !uniform.rows.iter().all(|row| is_complete(row))) else {
            return Ok(Self { uniform, by_epsilon, incomplete_end: None });
        };
        // What is known at the finer levels is still a lower bound of the maximum, and so can show a loss of order.
        let bounded = Curve::new(&largest, |row| is_complete(row) || row.dt < finest.dt)?;
        let incomplete_end = bounded.usable.last().copied().filter(|end| end.dt < finest.dt);
        Ok(Self {
            uniform: if uniform.is_overtaken_by(&bounded) { bounded } else { uniform },
            by_epsilon,
            incomplete_end,
        })
    }

    /// The ε that has the largest known error beyond the levels of the fit, if its order there is far lower.
    pub(crate) fn loss_beyond_fit(&self) -> Option<WorstOrder> {
        let end = self.incomplete_end.filter(|end| self.uniform.usable.last().is_some_and(|last| end.dt < last.dt))?;
        let order = self.by_epsilon.iter().find(|curve| curve.epsilon() == end.epsilon)?.finest_local_order()?;
        (order + JUMP < self.uniform.order?).then_some(WorstOrder { order, epsilon: end.epsilon })
    }

    /// The order at one ε, unless it rests on fewer levels than the uniform order.
    pub fn order_of(&self, curve: &Curve) -> Option<f64> {
        curve.order.filter(|_| curve.window().len() >= self.uniform.window().len())
    }

    pub fn worst(&self) -> Option<WorstOrder> {
        let of = |curve: &Curve| Some(WorstOrder { order: self.order_of(curve)?, epsilon: curve.epsilon() });
        self.by_epsilon.iter().filter_map(of).min_by(|a, b| a.order.total_cmp(&b.order))
    }
}
