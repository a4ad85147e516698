//! The curve that each column of errors stands for: its name, and the ε in that name.

use super::columns::Columns;
use crate::account::Account;
use crate::names::{Kind, Setting};
use crate::value::Value;
use imex_input::Span;
use std::collections::HashMap;

/// Values of no known kind may be ε if they are spread over this factor.
const SPREAD_OF_EPSILON: f64 = 100.0;

pub(super) struct ErrorColumn {
    pub(super) column: usize,
    /// Empty if it is the only one, or if ε alone tells it from the others.
    pub(super) curve: String,
    /// That which its name gives.
    pub(super) epsilon: Option<f64>,
}

pub(super) fn may_be_epsilons(values: &[f64]) -> bool {
    Span::around(values.iter().copied()).is_some_and(|span| span.low < 1.0 && span.high >= SPREAD_OF_EPSILON * span.low)
}

fn epsilon_in(text: &str) -> Option<f64> {
    Value::of(text).number().filter(|epsilon| (0.0..1e300).contains(epsilon))
}

/// Moves the ε out of the names that have one.
fn take_epsilons(errors: &mut [ErrorColumn], account: &mut Account) {
    let bare: Option<Vec<f64>> = errors.iter().map(|error| epsilon_in(&error.curve)).collect();
    if let Some(epsilons) = bare.filter(|numbers| may_be_epsilons(numbers)) {
        account
            .caution("the numbers in the header are taken for values of ε; confirm that by writing them as `eps=1e-3`");
        for (error, epsilon) in errors.iter_mut().zip(epsilons) {
            (error.epsilon, error.curve) = (Some(epsilon), String::new());
        }
        return;
    }
    let parts = |error: &ErrorColumn| {
        Setting::of_epsilon(&error.curve).and_then(|setting| Some((epsilon_in(&setting.value)?, setting.rest)))
    };
    let parts = Vec::from_iter(errors.iter().map(parts));
    if parts.iter().flatten().count() > 1 {
        for (error, (epsilon, rest)) in errors.iter_mut().zip(parts).filter_map(|(error, parts)| Some((error, parts?)))
        {
            (error.epsilon, error.curve) = (Some(epsilon), rest);
        }
    }
}

pub(super) fn of_columns(columns: &Columns, found: &[usize], account: &mut Account) -> Vec<ErrorColumn> {
    let named = |&column: &usize| ErrorColumn { column, curve: columns.table.names[column].clone(), epsilon: None };
    let mut errors = Vec::from_iter(found.iter().map(named));
    if columns.of_kind(Kind::Epsilon).is_none() && errors.len() > 1 {
        take_epsilons(&mut errors, account);
    }
    let mut uses: HashMap<(String, Option<u64>), usize> = HashMap::new();
    errors
        .iter()
        .for_each(|error| *uses.entry((error.curve.clone(), error.epsilon.map(f64::to_bits))).or_default() += 1);
    let is_one_curve = uses.len() == errors.len() && errors.iter().all(|error| error.curve == errors[0].curve);
    for ErrorColumn { column, curve, epsilon } in &mut errors {
        if is_one_curve {
            curve.clear();
        } else if curve.is_empty() && epsilon.is_none() {
            *curve = format!("column {}", *column + 1);
        } else if uses[&(curve.clone(), epsilon.map(f64::to_bits))] > 1 {
            *curve = format!("{curve} (column {})", *column + 1);
        }
    }
    errors
}
