//! Columns of rates: each is the slope of a column of errors to its left, or the ratio of its neighbouring errors.

use super::axis::{self, Axis, Holds};
use super::columns::Columns;
use crate::account::Account;
use crate::advice::Remark;
use crate::names::{Kind, is_only_rate};
use crate::value::Value;

/// The ratios of steps for which a table's rates may have been computed.
pub(super) const RATIOS: [f64; 6] = [2.0, 3.0, 4.0, 10.0, 1.5, std::f64::consts::SQRT_2];
/// A rate stands no further from its errors.
const FARTHEST: usize = 8;
/// The share of the rows in which a rate must be right. The first row of each curve has none.
pub(super) const AGREEMENT: f64 = 0.6;
/// That of errors of order 1 over three halved steps is 4.
const FALL_OF_ERRORS: f64 = 1.9;
const MOST_ROWS: usize = 200;

/// How a rate was computed.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Basis {
    /// It is one error over the next.
    Quotient,
    /// It is a slope against the refined column, or against its root of this degree.
    Slope { dimension: u32 },
    /// It is a slope against steps that fall by this ratio.
    Ratio(f64),
}

/// By how much a printed rate may miss the one that we compute: its first decimal may be its last, and its errors are rounded.
pub(super) fn leeway(rate: f64) -> f64 {
    0.055 + 0.02 * rate.abs()
}

/// The columns of rates that stand behind a column of errors, before the next one.
fn behind(columns: &Columns, errors: usize) -> impl Iterator<Item = usize> {
    let numeric = (errors + 1..columns.all.len()).filter(|&at| columns[at].is_numeric());
    numeric.take_while(|&at| columns[at].kind == Kind::Rate)
}

pub(super) fn has_own(columns: &Columns, errors: usize) -> bool {
    behind(columns, errors).next().is_some()
}

/// Whether the rates of a column of errors are its slopes against the column `steps`.
pub(super) fn are_against(columns: &Columns, errors: usize, steps: usize) -> bool {
    let (basis, steps) = (Basis::Slope { dimension: 1 }, Some(&columns[steps].values[..]));
    behind(columns, errors).any(|at| follows(&columns[at].values, &columns[errors].values, steps, basis, 2))
}

/// Whether the `rates` follow from the `errors`. A rate may stand beside the finer of its two rows, or the coarser.
fn follows(rates: &[Value], errors: &[Value], steps: Option<&[Value]>, basis: Basis, fewest: usize) -> bool {
    let quotient = |values: &[Value], row: usize| Some(values[row - 1].positive()? / values[row].positive()?);
    let expected = |row: usize| {
        let fall = quotient(errors, row)?;
        let rate = match basis {
            Basis::Quotient => return Some(fall).filter(|fall| fall.ln().abs() > 0.3),
            Basis::Slope { dimension } => f64::from(dimension) * fall.ln() / quotient(steps?, row)?.ln(),
            Basis::Ratio(ratio) => fall.ln() / ratio.ln(),
        };
        Some(rate.abs()).filter(|rate| (0.3..1e3).contains(rate))
    };
    [0, 1].into_iter().any(|shift| {
        let pairs = (1..rates.len().min(MOST_ROWS))
            .filter_map(|row| Some((rates[row - shift].number()?.abs(), expected(row)?)));
        let is_right = |(rate, expected): &(f64, f64)| (rate - expected).abs() <= leeway(*expected);
        let (all, right) = (pairs.clone().count(), pairs.filter(is_right).count());
        right >= fewest && right as f64 >= AGREEMENT * all as f64
    })
}

/// Gives the columns of rates their role, and says how those were computed that can be traced to their errors.
pub(super) fn find(columns: &mut Columns, axis: Option<&Axis>, account: &mut Account) -> Vec<Basis> {
    let stepped = axis.filter(|axis| axis.holds != Holds::Level);
    let dimensions = stepped.map_or(0, |axis| if axis.holds == Holds::Count { 3 } else { 1 });
    let slopes = (1..=dimensions).map(|dimension| Basis::Slope { dimension });
    let bases = Vec::from_iter([Basis::Quotient].into_iter().chain(slopes).chain(RATIOS.map(Basis::Ratio)));
    let (mut found, mut sources) = (Vec::new(), Vec::<usize>::new());
    for at in columns.places() {
        let column = &columns[at];
        let may_be_error = matches!(column.kind, Kind::Error | Kind::Norm | Kind::Unknown) && column.is_numeric();
        if axis.is_some_and(|axis| axis.column == at) || !(may_be_error || column.kind == Kind::Rate) {
            continue;
        }
        // A name that spans an error and its rates may stand over one of those.
        let has_gap = [column.values.first(), column.values.last()].contains(&Some(&Value::Empty));
        let may_be_rate = !column.is_chosen && (!column.kind.is_error() || has_gap);
        let traced = sources.iter().rev().take(FARTHEST).filter(|_| may_be_rate).find_map(|&source| {
            let steps = stepped.map(|axis| &columns[axis.column].values[..]);
            let fewest = if column.kind == Kind::Rate || has_gap && column.values.len() == 2 { 1 } else { 2 };
            let basis =
                bases.iter().find(|&&basis| follows(&column.values, &columns[source].values, steps, basis, fewest))?;
            Some((source, *basis))
        });
        match traced {
            Some((source, basis)) => {
                // Beside a scheme of order 2, one that does not converge may have errors near 2.
                let are_schemes = [at, source]
                    .iter()
                    .all(|&own| columns[own].kind == Kind::Unknown && !columns.table.names[own].is_empty());
                if are_schemes && columns[at].values[0].positive().is_some() && !has_gap {
                    let title = columns.table.title_of(at);
                    let flags = columns.as_errors(sources.iter().copied().chain([at]));
                    account.caution(
                        Remark::from(format!("{title} is taken for rates")).or("give {} if it holds errors", flags),
                    );
                }
                if columns[at].kind.is_error() && columns.table.names[source].is_empty() {
                    columns.all[source].kind = columns[at].kind;
                    columns.table.names.swap(source, at);
                }
                columns.all[at].kind = Kind::Rate;
                columns.assign(at, format!("rates of column {}, which are computed again", source + 1));
                found.push(basis);
            }
            None if may_be_error => sources.push(at),
            None if columns[at].is_whole() => {}
            // Rates mostly settle, and its name may be that of a scheme such as `order 2`, or of a field such as `r`.
            None if column.is_numeric()
                && !is_only_rate(&columns.table.names[at])
                && axis::fall(columns, at, axis) > FALL_OF_ERRORS =>
            {
                columns.all[at].kind = Kind::Unknown;
                sources.push(at);
            }
            None => columns.assign(at, "rates, which are computed again"),
        }
    }
    found
}
