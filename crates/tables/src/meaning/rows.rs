//! A row of the results for each error in the table.

use super::columns::Columns;
use super::curves::ErrorColumn;
use super::groups::Cases;
use super::labels;
use super::scale::{Rule, Scale};
use super::steps::Steps;
use crate::account::Account;
use crate::advice::{Flag, Remark};
use crate::names::Kind;
use crate::place::{Place, Reading};
use crate::value::{NOT_COMPUTED, UNCOMPUTED, Value, looks_grouped};
use imex_input::text::printable;
use imex_orders::row::{NumberKey, Origin, Row, Status};
use imex_orders::stored::table::unguarded;
use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};

/// As many as the largest text file can hold.
const MAX_ERRORS: usize = 2_000_000;
const LONGEST_NAME: usize = 500;

/// What has been found out about the rows.
pub(super) struct Parts<'a> {
    pub(super) errors: &'a [ErrorColumn],
    pub(super) steps: &'a Steps,
    pub(super) cases: &'a Cases,
    pub(super) epsilons: &'a [Option<f64>],
    /// The row and the column of each run that the others were compared with.
    pub(super) references: &'a HashSet<(usize, usize)>,
}

pub(super) fn check_decimal_marks(columns: &Columns, scale: &Scale, errors: &[ErrorColumn]) -> Reading<()> {
    let size = scale.axis.as_ref().filter(|_| scale.rule == Rule::Size).map(|axis| axis.column);
    let decimal = Vec::from_iter(
        size.into_iter().chain(errors.iter().map(|error| error.column)).chain(columns.of_kind(Kind::Epsilon)),
    );
    let with = |mark: char| {
        let cells = columns.rows().flat_map(|row| decimal.iter().map(move |&at| (row, at)));
        let marked =
            cells.filter(move |&(row, at)| columns.cell(row, at).contains(mark) && columns[at].values[row].is_number());
        marked.map(|(row, at)| (&columns.table.records[row].place, columns.cell(row, at)))
    };
    match (with(',').next(), with('.').next()) {
        (Some((place, cell)), Some((other, _))) => Err(place.wrong(format!(
            "`{cell}` has a comma, but {other} has a decimal point; use one decimal mark and no thousands mark"
        ))),
        (Some((place, cell)), _) if with(',').all(|(_, cell)| looks_grouped(cell, ',')) => Err(place
            .wrong(format!("`{cell}` is ambiguous: its comma may mark decimals or thousands; use a decimal point"))),
        _ => Ok(()),
    }
}

/// The error and the status of one run; `None` if its cell is empty.
fn outcome(value: Value, cell: &str, stated: Option<Status>) -> Result<Option<(Option<f64>, Status)>, String> {
    let error = match value {
        Value::Empty if cell == UNCOMPUTED => return Err(NOT_COMPUTED.into()),
        Value::Empty if stated.is_some_and(Status::is_broken) => f64::NAN,
        Value::Empty => return Ok(None),
        Value::Text => {
            return Err(format!("`{cell:.40}` is not a number; give the error, or start the line with `# `"));
        }
        Value::Number(error) if error < 0.0 => {
            return Err("the error is negative; give its absolute value, not its logarithm".into());
        }
        Value::Number(error) => error,
    };
    let status = match stated {
        Some(status) if status.is_broken() => status,
        _ if error.is_nan() => Status::Failed,
        _ if error.is_infinite() => Status::Unstable,
        _ if error == 0.0 => Status::Roundoff,
        _ => stated.unwrap_or(Status::Ok),
    };
    Ok(Some((Some(error).filter(|error| error.is_finite()), status)))
}

pub(super) fn build(columns: &Columns, parts: &Parts, account: &mut Account) -> Reading<Vec<Row>> {
    let (table, Parts { errors, steps, cases, epsilons, references }) = (&columns.table, parts);
    if table.records.len() * errors.len() > MAX_ERRORS {
        return Err(table.place.wrong(format!("the table is over the limit of {MAX_ERRORS} errors; split it")));
    }
    let [status, origin, floor] = [Kind::Status, Kind::Origin, Kind::Floor].map(|kind| columns.of_kind(kind));
    let schemes = columns.of_kind(Kind::Scheme).map(|at| labels::filled(table, at, None));
    let (mut rows, mut seen, mut gaps) = (Vec::<Row>::new(), HashMap::<_, (&Place, usize)>::new(), Vec::new());
    for ErrorColumn { column, curve, epsilon } in *errors {
        for (at, record) in table.records.iter().enumerate() {
            if references.contains(&(at, *column)) {
                account.leave_out(&record.place, record, "as the run that the others are compared with");
                continue;
            }
            let group = cases.partition.groups[at];
            let stated = status.and_then(|status| Status::from_name(&record.cells[status]));
            let wrong = |remark: Remark| match errors.len() {
                1 => record.place.wrong(remark),
                _ => record.place.wrong(remark.after(&format!("under {}, ", table.title_of(*column)))),
            };
            let Some((value, status)) = outcome(columns[*column].values[at], &record.cells[*column], stated)
                .map_err(|reason| wrong(reason.into()))?
            else {
                account.leave_out(
                    &record.place,
                    record,
                    if errors.len() == 1 { "as its error is empty" } else { "where an error is empty" },
                );
                gaps.push((at, group));
                continue;
            };
            if !(1e-300..1e300).contains(&steps.sizes[at]) {
                return Err(record
                    .place
                    .wrong("the step is 0 or out of range; give a positive number, with more digits"));
            }
            let name = Vec::from_iter(
                [&cases.names[group], curve].into_iter().filter(|part| !part.is_empty()).map(String::as_str),
            );
            let row = Row {
                case: printable(&name.join(", ")),
                scheme: printable(schemes.as_ref().map_or("", |schemes| unguarded(schemes[at]))),
                epsilon: epsilon.or(epsilons[at]),
                steps: steps
                    .counts
                    .and_then(|counts| columns[counts].values[at].positive())
                    .filter(|count| count.fract() == 0.0)
                    .map(|count| count as u64),
                dt: steps.sizes[at],
                value,
                status,
                origin: if origin.is_some_and(|origin| record.cells[origin] == Origin::Search.name()) {
                    Origin::Search
                } else {
                    Origin::Grid
                },
                floor: floor.and_then(|floor| columns[floor].values[at].number()),
                ..Row::default()
            };
            if row.case.len().max(row.scheme.len()) > LONGEST_NAME {
                return Err(record
                    .place
                    .wrong(format!("this case's name is over the limit of {LONGEST_NAME} letters; shorten it")));
            }
            match seen.entry((row.case.clone(), row.epsilon_key(), NumberKey::of(row.dt))) {
                Entry::Occupied(earlier) if rows[earlier.get().1] == row => {
                    account.leave_out(&record.place, record, "as it repeats an earlier row")
                }
                Entry::Occupied(earlier) => {
                    let first = earlier.get().0;
                    let remark = Remark::from(format!("{first} has another error at this step"));
                    let others = columns.offered(|_| true).map(|at| vec![Flag::Case(table.argument_of(at))]);
                    let remark = remark.or("tell them apart with a `case` or `epsilon` column", []);
                    return Err(wrong(remark.or_each("give {}", others)));
                }
                Entry::Vacant(free) => {
                    free.insert((&record.place, rows.len()));
                    rows.push(row);
                }
            }
        }
    }
    if rows.is_empty() {
        return Err(table.records[0]
            .place
            .wrong("the error is missing, here and in every other row; give it, or write NaN for a failed run"));
    }
    // A self-convergence study has no error at its coarsest level, and that does no harm.
    let coarsest = Vec::from_iter(
        cases.partition.members().into_iter().map(|rows| rows.iter().map(|&at| steps.sizes[at]).fold(0.0, f64::max)),
    );
    if let Some((at, _)) = gaps.iter().find(|(at, group)| steps.sizes[*at] < coarsest[*group]) {
        let others = if gaps.len() > 1 { format!(", and so are {} more", gaps.len() - 1) } else { String::new() };
        account.caution(format!(
            "an error in {} is empty and left out{others}; write NaN if that run failed, or else remove the row",
            table.records[*at].place
        ));
    }
    Ok(rows)
}
