//! Tables of runs in which the solver chose its own steps, to meet a tolerance.

use super::axis::{Axis, Holds};
use super::columns::Columns;
use super::progression;
use crate::advice::{Flag, Remark};
use crate::names::is_tolerance;
use crate::place::Reading;
use imex_orders::fit::WINDOW;
use std::collections::{HashMap, HashSet};

/// Refuses a step that merely follows from a tolerance. Such steps are uneven and scatter, so a slope against them is no order.
///
/// Steps that somebody chose form a geometric series, or come with several tolerances each.
pub(super) fn check(columns: &Columns, axis: Option<&Axis>) -> Reading<()> {
    let Some(&Axis { column, holds }) =
        axis.filter(|axis| !columns[axis.column].is_chosen && axis.holds != Holds::Level)
    else {
        return Ok(());
    };
    let is_swept = |&at: &usize| {
        is_tolerance(&columns.table.names[at]) && !columns[at].is_chosen && columns[at].distinct().len() >= WINDOW
    };
    let Some(tolerance) = columns.places().find(is_swept) else { return Ok(()) };
    let mut tolerances_of: HashMap<u64, HashSet<u64>> = HashMap::new();
    for (step, tolerance) in columns[column].values.iter().zip(&columns[tolerance].values) {
        if let Some((step, tolerance)) = step.number().zip(tolerance.number()) {
            tolerances_of.entry(step.to_bits()).or_default().insert(tolerance.to_bits());
        }
    }
    let steps = columns[column].distinct();
    if (steps.len() >= WINDOW && progression::is_geometric(&steps))
        || (steps.len() > 1 && tolerances_of.values().all(|tolerances| tolerances.len() > 1))
    {
        return Ok(());
    }
    let doubt = format!(
        "the runs follow the tolerance in {}, and a slope against {} would be no order",
        columns.table.title_of(tolerance),
        columns.table.title_of(column)
    );
    Err(columns.table.place.lacking(
        Remark::from(doubt)
            .or("make runs with fixed steps", [])
            .or("give {} to fit the errors against the tolerance", [Flag::Step(columns.table.argument_of(tolerance))])
            .or("give {} if you chose those steps", [columns.as_step(column, holds == Holds::Count)]),
    ))
}
