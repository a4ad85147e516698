//! Rows that are no runs: comments that look like rows, and footers.

use super::axis::Axis;
use super::columns::Columns;
use crate::account::Account;
use crate::names::{Kind, is_footer};
use crate::place::Reading;
use crate::table::Table;
use crate::value::Value;
use imex_input::delimited::MARKS;
use std::collections::HashSet;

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

/// Leaves out the rows that have no step. What could be a mistyped run is refused.
pub(super) fn drop_footers(columns: &mut Columns, axis: Option<&Axis>, account: &mut Account) -> Reading<()> {
    let numeric = Vec::from_iter(columns.places().filter(|&at| columns[at].is_numeric()));
    let may_be_error = |&&at: &&usize| columns[at].kind != Kind::Rate && !columns[at].is_whole();
    let errors = Vec::from_iter(numeric.iter().filter(may_be_error).copied());
    let mut keeps = Vec::new();
    for (row, record) in columns.table.records.iter().enumerate() {
        let sums_up =
            || columns.places().any(|at| columns[at].values[row] == Value::Text && is_footer(&record.cells[at]));
        let is_word =
            |at: usize| columns[at].values[row] == Value::Text && record.cells[at].starts_with(char::is_alphabetic);
        let has_error = || errors.iter().any(|&at| columns[at].values[row].is_number());
        let is_run = match axis.map(|axis| (axis.column, columns[axis.column].values[row])) {
            None => !(sums_up() && numeric.iter().any(|&at| is_word(at))),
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
                return Err(record.place.wrong("the step is missing; give it, or start the line with `# `. A formula in a workbook has a value only once a spreadsheet has saved it"));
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
        return Err(columns.table.place.lacking("no row has a step; give a positive number in each"));
    }
    columns.keep_rows(&keeps);
    Ok(())
}
