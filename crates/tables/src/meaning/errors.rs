//! Which columns hold errors.

use super::axis::{self, Axis, CHANGE, Holds};
use super::columns::Columns;
use super::curves::{self, ErrorColumn};
use super::{rates, steps};
use crate::account::Account;
use crate::advice::Remark;
use crate::names::{Kind, words};
use crate::place::Reading;
use imex_input::text::short;

/// The columns that have no role yet.
struct Open<'a> {
    columns: &'a Columns,
    axis: Option<&'a Axis>,
}

impl Open<'_> {
    fn having(&self, has: impl Fn(usize) -> bool) -> Vec<usize> {
        let is_open = |at: usize| self.columns[at].is_free() && self.axis.is_none_or(|axis| axis.column != at);
        self.columns.places().filter(|&at| is_open(at) && has(at)).collect()
    }

    fn is(&self, at: usize, kind: Kind) -> bool {
        self.columns[at].kind == kind
    }

    fn falls(&self, at: usize) -> bool {
        self.columns[at].is_numeric() && axis::fall(self.columns, at, self.axis) > CHANGE
    }

    /// By the best evidence that there is: the user's choice, a plain name, other names, and last the numbers.
    fn errors(&self) -> Vec<usize> {
        let (columns, named) = (self.columns, self.having(|at| self.is(at, Kind::Error)));
        let among_named = |has: &dyn Fn(usize) -> bool| Vec::from_iter(named.iter().copied().filter(|&at| has(at)));
        let (chosen, plain) = (among_named(&|at| columns[at].is_chosen), among_named(&|at| columns[at].is_plain));
        let norms = self.having(|at| self.is(at, Kind::Norm));
        if !chosen.is_empty() {
            return chosen;
        } else if plain.len() == 1 && self.axis.is_some_and(|axis| columns[axis.column].is_plain) {
            return plain;
        } else if !named.is_empty() {
            return self.having(|at| self.is(at, Kind::Error) || (self.is(at, Kind::Norm) && self.falls(at)));
        }
        // Beside `u` and `v`, an `e` is one more field.
        if norms.iter().any(|&at| columns.table.names[at].chars().count() > 1) {
            return norms;
        }
        let guessed = self.having(|at| {
            self.is(at, Kind::Norm) || (self.is(at, Kind::Unknown) && may_be_errors(columns, at, self.axis))
        });
        if !norms.is_empty() || guessed.iter().any(|&at| self.falls(at)) { guessed } else { Vec::new() }
    }

    /// Whether it has fractions of no known kind, which change from row to row.
    fn is_measured(&self, at: usize) -> bool {
        let column = &self.columns[at];
        self.is(at, Kind::Unknown) && !column.is_whole() && 2 * column.distinct().len() > column.values.len()
    }

    /// Whether a column that is not fitted may hold errors after all. `first_guess` is the first column that is taken for
    /// errors by its numbers alone.
    fn is_doubtful(&self, at: usize, first_guess: Option<usize>) -> bool {
        let (column, name) = (&self.columns[at], &self.columns.table.names[at]);
        let varies = column.distinct().len() != 1;
        match column.kind {
            Kind::Error => varies,
            // The norm of the solution does not fall.
            Kind::Norm => varies && (self.falls(at) || !words(name).contains(&"norm".into())),
            Kind::Unknown if self.falls(at) && rates::has_own(self.columns, at) => true,
            _ if first_guess.is_none() => false,
            // Beside columns that are named after schemes, any other may be a scheme that has not converged.
            Kind::Unknown if Some(at) > first_guess && !name.is_empty() => true,
            kind => varies && (self.is_measured(at) || (self.falls(at) && !kind.is_step())),
        }
    }
}

/// The first of several columns that no name calls errors, if it is the step again: it repeats the step, the rates of the next
/// column are slopes against it, or it is a length over the count.
fn step_among(columns: &Columns, axis: &Axis, found: &[usize], account: &mut Account) -> Option<usize> {
    let &[first, next, ..] = found else { return None };
    if columns[first].kind != Kind::Unknown || rates::has_own(columns, first) {
        return None;
    } else if axis.holds != Holds::Count {
        let is_repeated = columns.table.names[first].is_empty() && columns[first].values == columns[axis.column].values;
        return is_repeated.then_some(first);
    } else if rates::are_against(columns, next, first) {
        return Some(first);
    }
    let length = (1..=3).find_map(|dimension| steps::length_over(columns, first, axis.column, dimension))?;
    let is_nameless = columns.table.names[first].is_empty();
    // First-order errors that are made up, or have few digits, look the same.
    if is_nameless && length != 1.0 {
        let doubt =
            format!("{} is {} over the count, and is taken for the step", columns.table.title_of(first), short(length));
        let remark = Remark::from(doubt).or("confirm that with {}", columns.as_errors(found[1..].to_vec()));
        account.caution(remark.or("give {} if it holds errors", columns.as_errors(found.to_vec())));
    }
    is_nameless.then_some(first)
}

pub(super) fn choose(columns: &mut Columns, axis: Option<&Axis>, account: &mut Account) -> Reading<Vec<ErrorColumn>> {
    let mut found = Open { columns, axis }.errors();
    if let Some(step) = axis.and_then(|axis| step_among(columns, axis, &found, account)) {
        found.remove(0);
        columns.assign(step, "the size of the same step");
    }
    let open = Open { columns, axis };
    let first = *found.first().ok_or_else(|| {
        let offered = open.having(|at| columns[at].is_numeric() && !columns[at].is_whole()).into_iter().take(4);
        let remark = Remark::from("no header names a column of errors, and no column falls with the step");
        let remark = remark.or("name one `error`", []).or_each("give {}", offered.map(|at| columns.as_errors([at])));
        columns.table.place.without_errors(remark)
    })?;
    let is_guessed = !found.iter().any(|&at| columns[at].kind.is_error());
    let others =
        open.having(|at| !columns[first].is_chosen && found.binary_search(&at).is_err() && columns[at].is_numeric());
    for &at in others.iter().filter(|&&at| open.is_doubtful(at, is_guessed.then_some(first))) {
        let title = columns.table.title_of(at);
        let flags = columns.as_errors(found.iter().copied().chain([at]));
        let remark = Remark::from(format!("{title} may hold errors too, and is not fitted"));
        account.caution(
            remark.or("give {} to fit it", flags).or("give {} to leave it out", columns.as_errors(found.clone())),
        );
    }
    let fittable = Vec::from_iter(others.into_iter().filter(|&at| columns[at].kind.is_error() || open.is_measured(at)));
    for at in fittable {
        columns.assign(at, Remark::from("not used").or("{} would fit it", columns.as_errors([at])));
    }
    let errors = curves::of_columns(columns, &found, account);
    for ErrorColumn { column, epsilon, .. } in &errors {
        let at_epsilon = epsilon.map(|epsilon| format!(" at ε = {}", short(epsilon))).unwrap_or_default();
        columns.assign(*column, format!("errors{at_epsilon}{}", if is_guessed { ", by their numbers" } else { "" }));
    }
    Ok(errors)
}

/// Errors need not fall, or a scheme that does not converge would be overlooked. But they are no counts and no parameters, and
/// what rises under no name is mostly a run time.
fn may_be_errors(columns: &Columns, column: usize, axis: Option<&Axis>) -> bool {
    let (own, fall) = (&columns[column], axis::fall(columns, column, axis));
    let is_named = columns.table.names[column].chars().count() > 1;
    let is_broken = own.numbers().any(|number| !number.is_finite());
    let is_left_of_step = axis.is_some_and(|axis| column < axis.column);
    let is_parameter = own.distinct().len() * 2 <= own.numbers().count() && (fall < CHANGE || is_left_of_step);
    let is_count = own.is_whole() && !columns.cells(column).any(|cell| cell.contains(['e', 'E', '×']));
    (own.is_numeric() || !own.is_whole())
        && own.numbers().all(|number| number >= 0.0 || number.is_nan())
        && (is_broken || fall > CHANGE || !is_count)
        && (is_broken || !is_parameter || (is_named && !is_left_of_step))
        && (is_named || fall > 1.0 / CHANGE)
}
