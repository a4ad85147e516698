//! Which columns hold errors, and the curve that each of them stands for.

use super::axis::{self, Axis, CHANGE};
use super::columns::Columns;
use crate::account::Account;
use crate::names::{Kind, Setting, words};
use crate::place::Reading;
use crate::value::Value;
use imex_input::Span;
use imex_input::text::short;
use std::collections::HashMap;

/// Bare numbers in a header are taken for ε if they are spread over this factor.
const SPREAD_OF_EPSILON: f64 = 100.0;

pub(super) struct ErrorColumn {
    pub(super) column: usize,
    /// Empty if it is the only one, or if ε alone tells it from the others.
    pub(super) curve: String,
    /// That which its name gives.
    pub(super) epsilon: Option<f64>,
}

pub(super) fn choose(columns: &mut Columns, axis: Option<&Axis>, account: &mut Account) -> Reading<Vec<ErrorColumn>> {
    let open = Vec::from_iter(
        columns.places().filter(|&at| columns[at].is_free() && axis.is_none_or(|axis| axis.column != at)),
    );
    let having = |has: &dyn Fn(usize) -> bool| Vec::from_iter(open.iter().copied().filter(|&at| has(at)));
    let falls = |at: usize| columns[at].is_numeric() && axis::fall(columns, at, axis) > CHANGE;
    let is_named = |at: usize| columns[at].kind == Kind::Error;
    let is_norm = |at: usize| columns[at].kind == Kind::Norm;
    // Beside `u` and `v`, an `e` is one more field.
    let is_only_letter = |at: usize| columns.table.names[at].chars().count() == 1;
    let given = having(&|at| is_named(at) && columns[at].is_chosen);
    let is_given = !given.is_empty();
    let found = match (having(&|at| is_named(at) && columns[at].is_plain), having(&is_named).is_empty()) {
        _ if is_given => given,
        (plain, _) if plain.len() == 1 && axis.is_some_and(|axis| columns[axis.column].is_plain) => plain,
        (_, false) => having(&|at| is_named(at) || (is_norm(at) && falls(at))),
        _ if open.iter().any(|&at| is_norm(at) && !is_only_letter(at)) => having(&is_norm),
        _ => {
            let unknown =
                having(&|at| is_norm(at) || (columns[at].kind == Kind::Unknown && may_be_errors(columns, at, axis)));
            if unknown.iter().any(|&at| is_norm(at) || falls(at)) { unknown } else { Vec::new() }
        }
    };
    if found.is_empty() {
        return Err(columns.table.place.lacking(
            "no header names a column of errors, and no column falls with the step; name one `error`, or give --error",
        ));
    }
    let is_guessed = !found.iter().any(|&at| columns[at].kind.is_error());
    let mut hints = Vec::new();
    for at in
        open.iter().copied().filter(|at| found.binary_search(at).is_err() && columns[*at].is_numeric() && !is_given)
    {
        let (title, argument) = (columns.table.title_of(at), columns.table.argument_of(at));
        let is_unknown = columns[at].kind == Kind::Unknown
            && !columns[at].is_whole()
            && columns[at].distinct().len() * 2 > columns[at].values.len();
        // The norm of the solution stays as it is.
        let is_other_error = is_named(at)
            || (is_norm(at) && !words(&columns.table.names[at]).contains(&"norm".into()))
            || is_norm(at) && falls(at);
        let may_count = is_other_error || (is_guessed && (is_unknown || (falls(at) && !columns[at].kind.is_step())));
        // Beside columns that are named after schemes, any other may be a scheme that has not converged.
        let is_among_curves =
            is_guessed && columns[at].kind == Kind::Unknown && at > found[0] && !columns.table.names[at].is_empty();
        if is_among_curves || (may_count && columns[at].distinct().len() != 1) {
            account.caution(format!(
                "{title} may hold errors too, and is not fitted; give --error for each column that counts"
            ));
        }
        hints.extend(
            (columns[at].kind.is_error() || is_unknown)
                .then(|| (at, format!("not used; --error {argument} would fit it"))),
        );
    }
    let errors = curves(columns, &found, account);
    hints.into_iter().for_each(|(at, hint)| columns.assign(at, hint));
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

fn curves(columns: &Columns, found: &[usize], account: &mut Account) -> Vec<ErrorColumn> {
    let name = |at: usize| &columns.table.names[at];
    let mut errors =
        Vec::from_iter(found.iter().map(|&column| ErrorColumn { column, curve: name(column).clone(), epsilon: None }));
    let bare: Option<Vec<f64>> =
        found.iter().map(|&at| Value::of(name(at)).number().filter(|number| (0.0..1e300).contains(number))).collect();
    let settings = Vec::from_iter(found.iter().map(|&at| Setting::of_epsilon(name(at))));
    let is_spread = |numbers: &Vec<f64>| {
        Span::around(numbers.iter().copied())
            .is_some_and(|span| span.high >= SPREAD_OF_EPSILON * span.low && span.low < 1.0)
    };
    if columns.of_kind(Kind::Epsilon).is_some() || found.len() == 1 {
    } else if let Some(epsilons) = bare.filter(is_spread) {
        account.caution(
            "the numbers in the header are taken for values of ε; confirm that by writing them as `eps=1e-3`".into(),
        );
        errors
            .iter_mut()
            .zip(epsilons)
            .for_each(|(error, epsilon)| (error.epsilon, error.curve) = (Some(epsilon), String::new()));
    } else if settings.iter().flatten().count() > 1 {
        for (error, setting) in errors.iter_mut().zip(settings) {
            let epsilon = setting
                .as_ref()
                .and_then(|setting| Value::of(&setting.value).number())
                .filter(|epsilon| (0.0..1e300).contains(epsilon));
            if let Some(setting) = setting.filter(|_| epsilon.is_some()) {
                (error.epsilon, error.curve) = (epsilon, setting.rest);
            }
        }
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
