//! Errors that were taken against the finest run, whose own error is then printed as 0.
//!
//! If the true errors are C·hᵖ, the table holds C·(hᵖ − h₀ᵖ), whose slope is too high near the finest step h₀. The two errors
//! next to it give p, and so the C·h₀ᵖ that every error lacks.

use super::columns::Columns;
use super::proof::Points;
use crate::account::Account;
use crate::names::Kind;
use crate::value::{Value, last_place};
use imex_input::text::{order, short};
use std::collections::HashSet;

/// The orders among which p is looked for.
const ORDERS: [f64; 2] = [0.05, 30.0];
/// Errors count as true ones if their local orders agree this many times as well as the corrected ones do.
const FAR_BETTER: f64 = 4.0;
/// Errors with a lower slope have stalled, or are round-off. Against the finest run, even those of order 0 fall faster.
const FALLING: f64 = 0.5;

/// A step and its error.
type Point = (f64, f64);

fn slope(fine: Point, coarse: Point) -> f64 {
    (coarse.1 / fine.1).ln() / (coarse.0 / fine.0).ln()
}

/// The p and the error of the run with the step `finest`, if some p explains the two errors next to it.
fn missing(finest: f64, fine: Point, coarse: Point) -> Option<(f64, f64)> {
    let excess = |step: f64, order: f64| (step / finest).powf(order) - 1.0;
    let is_too_high = |order: f64| excess(coarse.0, order) / excess(fine.0, order) > coarse.1 / fine.1;
    let halved = |[low, high]: [f64; 2], _| {
        if is_too_high(0.5 * (low + high)) { [low, 0.5 * (low + high)] } else { [0.5 * (low + high), high] }
    };
    let [order, _] = (0..60).fold(ORDERS, halved);
    (!is_too_high(ORDERS[0]) && is_too_high(ORDERS[1])).then(|| (order, fine.1 / excess(fine.0, order)))
}

/// Corrects the curves that end in 0, and gives the row and the column of each such 0.
pub(super) fn correct(columns: &mut Columns, points: &Points, account: &mut Account) -> HashSet<(usize, usize)> {
    let mut references = HashSet::new();
    // Our own tables have true errors, and say what is round-off.
    let errors = points.errors.iter().filter(|_| columns.of_kind(Kind::Floor).is_none());
    for column in Vec::from_iter(errors.map(|errors| errors.column)) {
        for rows in points.curves.iter().filter(|rows| rows.len() > 2) {
            let point = |&row: &usize| Some((points.sizes[row], columns[column].values[row].positive()?));
            let (finest, typed) = (points.sizes[rows[0]], Vec::from_iter(rows[1..].iter().map_while(point)));
            let &[fine, coarse, ..] = &typed[..] else { continue };
            if columns[column].values[rows[0]] != Value::Number(0.0)
                || slope(fine, coarse) < FALLING
                || finest >= fine.0
            {
                continue;
            }
            // Such as 0.0000 after 0.0001.
            let [unit, unit_before] = [rows[0], rows[1]].map(|row| last_place(columns.cell(row, column)));
            if unit == unit_before && fine.1 * (finest / fine.0).powf(slope(fine, coarse)) < unit {
                continue;
            }
            let (place, title) = (columns.table.records[rows[0]].place.clone(), columns.table.title_of(column));
            let found = missing(finest, fine, coarse);
            let bend = |added: f64| {
                let [a, b, c] = typed.first_chunk()?.map(|(step, error)| (step, error + added));
                Some((slope(a, b) - slope(b, c)).abs())
            };
            let is_straight = |added: f64| {
                bend(0.0).zip(bend(added)).is_some_and(|(typed, corrected)| FAR_BETTER * typed < corrected)
            };
            match found {
                Some((_, added)) if is_straight(added) => account.say(format!(
                    "{title} is 0 in {place}, but the errors before it follow a power as they stand, so that run is not taken for \
                     their reference."
                )),
                Some((power, added)) => {
                    for &row in &rows[1..] {
                        let value = &mut columns.all[column].values[row];
                        *value = value.positive().map_or(*value, |error| Value::Number(error + added));
                    }
                    references.insert((rows[0], column));
                    account.say(format!(
                        "{title} is 0 in {place}, so the errors were taken against that finest run. They are corrected by its own \
                         error, which is {} at the order {} that they show.",
                        short(added),
                        order(Some(power))
                    ));
                }
                None => account.caution(format!(
                    "{title} is 0 in {place}, and if the errors were taken against that finest run, they do not converge; compare \
                     with an exact solution, or with a far finer run"
                )),
            }
        }
    }
    references
}
