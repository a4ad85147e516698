//! The ε of each row, from a column or from the heading of its section.

use super::columns::{Columns, EPSILON};
use super::labels;
use crate::account::Account;
use crate::advice::{Flag, Remark};
use crate::names::{Kind, Setting};
use crate::place::Reading;
use crate::value::Value;

/// A column of labels such as `eps = 1e-3`.
fn is_labelled(columns: &Columns, column: usize) -> bool {
    let mut cells = columns.cells(column).filter(|cell| !cell.is_empty()).peekable();
    let is_epsilon = |cell: &str| Setting::of_epsilon(cell).is_some_and(|setting| setting.rest.is_empty());
    !columns[column].is_plain && !columns[column].is_chosen && cells.peek().is_some() && cells.all(is_epsilon)
}

pub(super) fn of_rows(columns: &mut Columns, account: &mut Account) -> Reading<Vec<Option<f64>>> {
    let named = columns.of_kind(Kind::Epsilon).filter(|&at| columns.cells(at).any(|cell| !cell.is_empty()));
    let Some(column) = named.or_else(|| columns.places().find(|&at| is_labelled(columns, at))) else {
        let in_headings = labels::epsilons_in_headings(&columns.table);
        if in_headings.is_some() {
            account.say("The heading of each section gives its ε.");
        }
        let epsilon = |row: usize| {
            checked(in_headings.as_ref().and_then(|all| all[columns.table.records[row].section]), columns, row)
        };
        return columns.rows().map(epsilon).collect();
    };
    let is_second = |&at: &usize| {
        at != column && columns[at].kind == Kind::Epsilon && columns[at].is_plain && !columns[column].is_chosen
    };
    if let Some(second) = columns.places().find(is_second).filter(|&at| columns[at].values != columns[column].values) {
        let flags = [column, second].map(|at| vec![Flag::Epsilon(columns.table.argument_of(at))]);
        let [first, second] = [column, second].map(|at| columns.table.title_of(at));
        let remark = Remark::from(format!("{first} and {second} name the same column")).or("rename one", []);
        return Err(columns.table.place.wrong(remark.or_each("choose with {}", flags)));
    }
    columns.assign(column, EPSILON);
    // Our own tables leave it empty where there is no ε.
    let is_ours = columns.of_kind(Kind::Origin).is_some();
    let steps = columns.all.iter().find(|other| other.kind.is_step() && !other.is_free());
    let levels = steps.map(|steps| Vec::from_iter(steps.values.iter().map(|value| value.number().unwrap_or(0.0))));
    let cells = if is_ours {
        columns.cells(column).collect()
    } else {
        labels::filled(&columns.table, column, levels.as_deref())
    };
    let epsilon = |(row, cell): (usize, &str)| {
        let number = Value::of(cell).number().or_else(|| Value::of(&Setting::of_epsilon(cell)?.value).number());
        match number {
            None if !(is_ours && cell.is_empty()) => Err(columns.table.records[row]
                .place
                .wrong(format!("`{cell:.40}` is not a number; give ε, or start the line with `# `"))),
            number => checked(number, columns, row),
        }
    };
    cells.into_iter().enumerate().map(epsilon).collect()
}

fn checked(epsilon: Option<f64>, columns: &Columns, row: usize) -> Reading<Option<f64>> {
    match epsilon {
        Some(epsilon) if !(0.0..1e300).contains(&epsilon) => {
            Err(columns.table.records[row].place.wrong("ε is negative or not finite; give a positive number"))
        }
        // This turns −0 into 0.
        _ => Ok(epsilon.map(|epsilon| epsilon + 0.0)),
    }
}
