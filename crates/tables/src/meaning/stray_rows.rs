//! Rows that are no runs: comments that look like rows, and footers.

use super::axis::Axis;
use super::columns::Columns;
use crate::account::Account;
use crate::names::{Kind, is_footer, words};
use crate::place::Reading;
use crate::table::Table;
use crate::value::{NOT_COMPUTED, UNCOMPUTED, Value};
use imex_input::delimited::MARKS;
use std::collections::HashSet;

/// The rows to either side in which a case must come again, so that time stays linear in the rows.
const NEARBY: usize = 100;

/// A row that starts with `#` counts if that is part of a name, as in `#1 mine`, and not if it hides a run of another name.
pub(super) fn drop_comments(table: &mut Table, account: &mut Account) {
    let unmarked = || table.records.iter().filter(|record| !record.is_marked).map(|record| record.cells[0].as_str());
    let has_names = Kind::of(&table.names[0]).is_group() || unmarked().all(|cell| !Value::of(cell).is_number());
    let others = HashSet::<String>::from_iter(unmarked().map(String::from));
    let mut is_said = false;
    table.records.retain(|record| {
        if !record.is_marked {
            return true;
        }
        let (name, place) = (&record.cells[0], &record.place);
        let bare = name.trim_start_matches(MARKS);
        let is_new_name = has_names && !others.contains(bare.trim()) && Value::of(bare).number().is_none_or(|number| number.fract() == 0.0);
        let is_run = is_new_name && !bare.starts_with(char::is_whitespace);
        if !is_run {
            account.leave_out(place, record, "as a comment");
        }
        match is_new_name && !std::mem::replace(&mut is_said, true) {
            true if is_run => account.say(format!("`{name:.60}` in {place} is taken for a name; a space after its mark would make it a comment.")),
            true => account.caution(format!("{place} looks like a run of `{name:.60}`, and is left out as a comment; remove the row, or the space after its mark")),
            false => {}
        }
        is_run
    });
}

/// A spreadsheet labels its sums `Total`, `Grand Total` or `BDF2 Total`.
fn is_total(label: &str) -> bool {
    is_footer(label) || words(label).last().is_some_and(|last| last == "total")
}

/// Whether a row that is labelled as a total is one. A case of such a name has a curve: its rows follow each other, or they come
/// again and again at the steps of other cases.
fn is_summary(columns: &Columns, row: usize, step: usize) -> bool {
    let Some(at) =
        columns.places().find(|&at| columns[at].values[row] == Value::Text && is_total(columns.cell(row, at)))
    else {
        return false;
    };
    let label = columns.cell(row, at);
    let neighbour = |other: usize| columns.table.records.get(other).map(|record| record.cells[at].as_str());
    let goes_on = neighbour(row.wrapping_sub(1)) == Some(label)
        || neighbour(row + 1).is_some_and(|next| next == label || next.is_empty());
    let nearby = || row.saturating_sub(NEARBY)..columns.table.records.len().min(row + NEARBY);
    let is_at_step_of_others = || {
        nearby()
            .any(|other| neighbour(other) != Some(label) && columns[step].values[other] == columns[step].values[row])
    };
    let has_curves = || {
        nearby().any(|other| {
            other != row && neighbour(other + 1).is_some_and(|next| next.is_empty() || Some(next) == neighbour(other))
        })
    };
    let comes_again = || nearby().any(|other| other != row && neighbour(other) == Some(label));
    let is_case = goes_on || (comes_again() && is_at_step_of_others());
    !is_case && (has_curves() || row + 1 == columns.table.records.len())
}

/// Leaves out the rows that have no step. What could be a mistyped run is refused.
pub(super) fn drop_footers(columns: &mut Columns, axis: Option<&Axis>, account: &mut Account) -> Reading<()> {
    let numeric = Vec::from_iter(columns.places().filter(|&at| columns[at].is_numeric()));
    let may_be_error = |&&at: &&usize| columns[at].kind != Kind::Rate && !columns[at].is_whole();
    let errors = Vec::from_iter(numeric.iter().filter(may_be_error).copied());
    let mut keeps = Vec::new();
    for (row, record) in columns.table.records.iter().enumerate() {
        let sums_up =
            || columns.places().any(|at| columns[at].values[row] == Value::Text && is_total(&record.cells[at]));
        let is_word =
            |at: usize| columns[at].values[row] == Value::Text && record.cells[at].starts_with(char::is_alphabetic);
        let has_error = || errors.iter().any(|&at| columns[at].values[row].is_number());
        let is_run = match axis.map(|axis| (axis.column, columns[axis.column].values[row])) {
            None => !(sums_up() && numeric.iter().any(|&at| is_word(at))),
            Some((at, _)) if record.cells[at] == UNCOMPUTED && !sums_up() => {
                return Err(record.place.wrong(NOT_COMPUTED));
            }
            Some((at, Value::Number(_))) if sums_up() && is_summary(columns, row, at) => {
                account.leave_out(&record.place, record, "as it sums up other rows");
                keeps.push(false);
                continue;
            }
            // Some codes write a row of zeros before their first step.
            Some((_, Value::Number(_))) => {
                numeric.len() < 2 || numeric.iter().any(|&at| columns[at].values[row] != Value::Number(0.0))
            }
            Some(_) if sums_up() || !has_error() => false,
            Some((at, _)) if is_word(at) && !record.cells[at].contains(|c: char| c.is_ascii_digit()) => {
                account.caution(format!(
                    "{} has `{:.40}` for its step and is left out; give its step if it is a run",
                    record.place, record.cells[at]
                ));
                false
            }
            Some((_, Value::Empty)) => {
                return Err(record.place.wrong("the step is missing; give it, or start the line with `# `"));
            }
            Some((at, _)) => {
                return Err(record.place.wrong(format!(
                    "`{:.40}` is not a number; give the step, or start the line with `# `",
                    record.cells[at]
                )));
            }
        };
        if !is_run && record.cells.iter().any(|cell| !cell.is_empty()) {
            account.leave_out(&record.place, record, "as it has no step");
        }
        keeps.push(is_run);
    }
    if !keeps.contains(&true) {
        return Err(columns.table.place.without_errors("no row has a step; give a positive number in each"));
    }
    columns.keep_rows(&keeps);
    Ok(())
}
