//! Which column is refined.

use super::columns::Columns;
use super::partition::Partition;
use super::{labels, progression};
use crate::account::Account;
use crate::advice::Remark;
use crate::choices::Choices;
use crate::names::Kind;

/// Of two columns that are both refined, that of the earlier kind is the step.
const KINDS: [Kind; 7] = [Kind::Dt, Kind::H, Kind::Steps, Kind::PerAxis, Kind::SizeOrCount, Kind::Total, Kind::Level];
/// A first column is believed to be the step if it is refined by no more than this ratio. Errors mostly fall faster.
pub(super) const MODEST_RATIO: f64 = 3.5;

/// A column falls or rises if its [`fall`] is beyond this factor.
pub(super) const CHANGE: f64 = 1.3;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Holds {
    Size,
    Count,
    /// The number of refinements.
    Level,
}

pub(super) struct Axis {
    pub(super) column: usize,
    pub(super) holds: Holds,
}

/// What a column holds, by its name or else by its numbers.
pub(super) fn holds(columns: &Columns, column: usize) -> Holds {
    let column = &columns[column];
    // Such sizes as 8, 4, 2, 1 fall, and end at 1 or go below it.
    let falls_to_one = column.numbers().last() == Some(1.0);
    match column.kind {
        Kind::Dt | Kind::H => Holds::Size,
        Kind::Steps | Kind::PerAxis | Kind::Total => Holds::Count,
        Kind::Level => Holds::Level,
        _ if column.is_counter() => Holds::Level,
        _ if column.is_whole() && !falls_to_one => Holds::Count,
        _ => Holds::Size,
    }
}

/// By what factor a column has fallen from the coarser half of the levels to the finer.
pub(super) fn fall(columns: &Columns, column: usize, axis: Option<&Axis>) -> f64 {
    let fineness = |row: usize| match axis {
        Some(axis) => {
            columns[axis.column].values[row].number().unwrap_or(0.0)
                * if axis.holds == Holds::Size { -1.0 } else { 1.0 }
        }
        None => row as f64,
    };
    let points = Vec::from_iter(
        columns.rows().filter_map(|row| Some((fineness(row), columns[column].values[row].positive()?.ln()))),
    );
    let levels = progression::distinct(points.iter().map(|(level, _)| *level));
    let mean_log = |half: &[f64]| {
        let logs = points
            .iter()
            .filter(|(level, _)| Some(level) >= half.first() && Some(level) <= half.last())
            .map(|(_, log)| log);
        logs.clone().sum::<f64>() / logs.count().max(1) as f64
    };
    (mean_log(&levels[..levels.len() / 2]) - mean_log(&levels[levels.len().div_ceil(2)..])).exp()
}

/// `None` if the table has no such column.
pub(super) fn choose(columns: &Columns, choices: &Choices, account: &mut Account) -> Option<Axis> {
    let axis = refined(columns, choices, account)?;
    let (own, title) = (&columns[axis.column], columns.table.title_of(axis.column));
    let next = columns.places().find(|&at| at > axis.column && columns[at].is_numeric());
    let (holds, taken) = match axis.holds {
        _ if own.is_chosen => return Some(axis),
        // Whole numbers that fall along with the errors are sizes, such as seconds; or else the errors grow.
        Holds::Count if matches!(own.kind, Kind::Unknown | Kind::SizeOrCount) => {
            let falls = |at: usize| fall(columns, at, None) > CHANGE;
            (Holds::Size, (falls(axis.column) && next.is_some_and(falls)).then_some("falls, and is taken for a size"))
        }
        // No method has errors that grow as its mesh gets finer, so such an `h` counts its cells.
        Holds::Size if own.kind == Kind::H && own.is_whole() => {
            let grows = next.is_some_and(|next| fall(columns, next, Some(&axis)) < 1.0 / CHANGE);
            (Holds::Count, grows.then_some("rises as the errors fall, and is taken for a count"))
        }
        _ => return Some(axis),
    };
    let Some(taken) = taken else { return Some(axis) };
    let [chosen, other] = [holds, axis.holds].map(|holds| [columns.as_step(axis.column, holds == Holds::Count)]);
    account.caution(Remark::from(format!("{title} {taken}")).or("confirm that with {}", chosen).or("give {}", other));
    Some(Axis { holds, ..axis })
}

fn refined(columns: &Columns, choices: &Choices, account: &mut Account) -> Option<Axis> {
    let axis = |column: usize| Axis { column, holds: holds(columns, column) };
    if let Some(column) = columns.places().find(|&at| columns[at].is_chosen && columns[at].kind.is_step()) {
        return Some(Axis { column, holds: if choices.step.is_some() { Holds::Size } else { Holds::Count } });
    }
    let is_named_group = |&at: &usize| columns[at].kind.is_group() || columns[at].kind == Kind::Epsilon;
    let whole = Partition::whole(columns.table.records.len());
    let by_name = columns.places().filter(is_named_group).fold(whole.clone(), |curves, at| {
        let finer = curves.split(labels::filled(&columns.table, at, None));
        // A value for each row, such as an ε that follows the step, makes no curves.
        if finer.count < columns.table.records.len() { finer } else { curves }
    });
    let is_refined = |&at: &usize| {
        let values = columns[at].values.iter().map(|value| value.number().map(f64::to_bits));
        let gaps = by_name.variety(values.clone().map(|value| value.is_none()));
        by_name.variety(values).into_iter().zip(gaps).any(|(values, gaps)| values > gaps)
    };
    let mut named = Vec::from_iter(columns.places().filter(|&at| columns[at].kind.is_step()));
    named.sort_by_key(|&at| (!columns[at].is_plain, KINDS.iter().position(|kind| *kind == columns[at].kind)));
    let refined = named.iter().copied().find(is_refined).map(axis);
    if refined.as_ref().is_some_and(|axis| axis.holds != Holds::Level) || (choices.ratio.is_some() && named.is_empty())
    {
        return refined.or_else(|| counter(columns).map(axis));
    }
    let found = by_numbers(columns, named.is_empty(), is_refined, account).map(axis);
    found.or(refined).or(named.first().copied().map(axis))
}

/// A first column with no name that counts the levels, again and again if there are several curves.
fn counter(columns: &Columns) -> Option<usize> {
    let starts_again = columns[0].distinct().len() + 1 < columns.table.records.len();
    (columns[0].kind == Kind::Unknown && columns[0].is_counter() && starts_again).then_some(0)
}

/// A step falls or a count rises regularly. So may an error, so the column further left is preferred.
fn by_numbers(
    columns: &Columns,
    takes_any: bool,
    is_refined: impl Fn(&usize) -> bool,
    account: &mut Account,
) -> Option<usize> {
    // Where rates stand behind their errors, what a rate follows is no step.
    let is_rate = |at: usize| columns.all.get(at).is_some_and(|column| column.kind == Kind::Rate);
    let has_rates = |at: usize| is_rate(at + 1) && is_rate(columns.all.len() - 1);
    let may_be_step = |at: &usize| {
        let column = &columns[*at];
        let is_positive =
            column.values.iter().filter(|value| value.is_number()).all(|value| value.positive().is_some());
        // Under such a name as `a = 0.1` or `BDF2` stand errors.
        let is_labelled = !column.is_whole() && columns.table.names[*at].contains(|c: char| c.is_ascii_digit());
        column.kind == Kind::Unknown
            && !is_labelled
            && !has_rates(*at)
            && column.is_numeric()
            && is_positive
            && !column.is_counter()
            && is_refined(at)
    };
    let candidates = Vec::from_iter(columns.places().filter(may_be_step).take(10));
    let has_errors = columns.all.iter().any(|column| column.kind.is_error());
    let first = *candidates
        .first()
        .filter(|&&first| has_errors || columns.places().any(|at| at > first && columns[at].is_numeric()))?;
    // To the right of the first error, a column that nobody has named is a rate or another error.
    if columns.all[..first].iter().any(|column| column.kind.is_error()) && columns.table.names[first].is_empty() {
        return None;
    }
    let is_regular = |at: usize, most: f64| progression::is_regular(&columns[at].distinct(), most);
    let halves = |&at: &usize| {
        let values = columns[at].distinct();
        values.len() > 2 && progression::ratios(&values).is_some_and(|ratios| ratios.low > 1.999 && ratios.high < 2.001)
    };
    if is_regular(first, MODEST_RATIO) {
        return Some(first);
    }
    // A first column that repeats its values is a parameter. One of fractions that falls fast may be the error.
    let is_parameter = 2 * columns[first].distinct().len() <= columns.table.records.len();
    let may_be_other = is_parameter || !columns[first].is_whole();
    let later = || candidates[1..].iter().copied();
    let other = later()
        .find(|at| may_be_other && halves(at))
        .or_else(|| later().find(|&at| is_parameter && is_regular(at, MODEST_RATIO)));
    let chosen = other.or((takes_any || is_regular(first, f64::MAX)).then_some(first))?;
    if chosen != first || !is_regular(first, f64::MAX) {
        let doubt =
            format!("no name says which column is the step, and {} is taken for it", columns.table.title_of(chosen));
        let flag = columns.as_step(chosen, holds(columns, chosen) == Holds::Count);
        account.caution(Remark::from(doubt).or("confirm that with {}", [flag]).or("name the columns", []));
    }
    Some(chosen)
}
