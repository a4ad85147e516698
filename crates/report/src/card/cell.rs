//! What one case of a report card has shown.

use imex_input::text::order;
use imex_orders::row::Status;
use imex_orders::verdict::Judged;
use std::fmt::{Display, Formatter};

/// An order this near to a whole number stands for it.
const NEAR: f64 = 0.2;

#[derive(Clone, Copy)]
pub(super) enum Cell {
    /// A run was unstable, or has failed.
    Broken(Status),
    /// No order holds with one constant.
    Refuted,
    /// Too few errors are above round-off.
    Unmeasured,
    Clear(f64),
    /// The order as measured, and the least that the runs leave possible.
    Doubtful {
        measured: f64,
        least: f64,
    },
}

impl Cell {
    pub(super) fn of(case: &Judged) -> Self {
        if let Some(row) = case.rows.iter().find(|row| row.status.is_broken()) {
            return Self::Broken(row.status);
        }
        let estimate = case.info.audit.as_ref().and_then(|audit| audit.order);
        match case.judged_order().zip(estimate) {
            _ if case.has_objection => Self::Refuted,
            None => Self::Unmeasured,
            Some((measured, estimate)) if estimate.is_settled() && case.cautions.is_empty() => Self::Clear(measured),
            Some((measured, estimate)) => Self::Doubtful { measured, least: estimate.low.min(measured) },
        }
    }

    pub(super) fn is_clear(self) -> bool {
        matches!(self, Self::Clear(_))
    }

    /// The whole order that holds, and whether it is surely not higher.
    pub(super) fn whole(self) -> Option<(usize, bool)> {
        let whole = |order: f64| (order + NEAR).floor().max(0.0) as usize;
        match self {
            Self::Broken(Status::Unstable) | Self::Refuted => Some((0, true)),
            Self::Broken(_) | Self::Unmeasured => None,
            Self::Clear(order) => Some((whole(order), order <= whole(order) as f64 + NEAR)),
            Self::Doubtful { least, .. } => Some((whole(least), false)),
        }
    }
}

impl Display for Cell {
    fn fmt(&self, text: &mut Formatter) -> std::fmt::Result {
        match *self {
            Self::Broken(status) => text.write_str(status.name()),
            Self::Refuted => text.write_str("none"),
            Self::Unmeasured => text.write_str("?"),
            Self::Clear(measured) => text.write_str(&order(Some(measured))),
            Self::Doubtful { measured, .. } => write!(text, "{} ?", order(Some(measured))),
        }
    }
}
