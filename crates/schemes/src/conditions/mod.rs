//! The coupled order conditions, each in the notation of its scheme.

mod condition;
mod formulas;
pub(crate) mod general;
mod trees;

use crate::Method;
pub(crate) use condition::{Condition, order_met};

/// Up to these orders, all the conditions are checked. Order 7 alone has 4116 trees.
pub(crate) const HIGHEST_BY_TREES: usize = 6;
const HIGHEST_MULTISTEP: usize = 12;

impl Method {
    /// The order of well-shaped coefficients that may each be off by their entry in `rounding`.
    #[doc(hidden)]
    pub fn order_within(&self, rounding: &Self) -> usize {
        order_met(&up_to(self, rounding, usize::MAX))
    }

    /// The order up to which all its conditions are checked.
    #[doc(hidden)]
    pub fn highest_checked_order(&self) -> usize {
        if matches!(self, Self::Multistep { .. }) { HIGHEST_MULTISTEP } else { HIGHEST_BY_TREES }
    }
}

/// The conditions of the orders that are checked in full, up to `order` and lowest first. `rounding` says how far each
/// coefficient may be off.
pub(crate) fn up_to(method: &Method, rounding: &Method, order: usize) -> Vec<Condition> {
    necessary_for(method, rounding, order.min(method.highest_checked_order()))
}

/// The same with some of the conditions of each higher order. A half that the method lacks has none.
pub(crate) fn necessary_for(method: &Method, rounding: &Method, order: usize) -> Vec<Condition> {
    listed(method, rounding, order.min(HIGHEST_BY_TREES), order)
}

/// Every condition up to `order`, however many there are.
pub(crate) fn all_up_to(method: &Method, rounding: &Method, order: usize) -> Vec<Condition> {
    listed(method, rounding, order, order)
}

fn listed(method: &Method, rounding: &Method, in_full: usize, order: usize) -> Vec<Condition> {
    let mut conditions = match method {
        Method::GeneralLinear(given) => general::listed([method, rounding], given.c.len(), in_full, order),
        _ => formulas::listed(method, rounding, in_full, order),
    };
    if let Some(part) = method.lacks() {
        conditions.retain(|condition| !condition.uses[part as usize]);
    }
    conditions
}
