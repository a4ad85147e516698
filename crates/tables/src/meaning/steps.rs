//! The step of each row, and the doubts about it.

use super::axis::{self, Axis, Holds};
use super::columns::Columns;
use super::partition::Partition;
use super::progression::{self, distinct};
use super::scale::{Rule, Scale};
use crate::account::Account;
use crate::advice::{Flag, Remark};
use crate::names::Kind;
use crate::value::last_place;
use imex_input::Span;
use imex_input::text::{short, significant};
use imex_orders::fit::WINDOW;
use std::ops::RangeInclusive;

/// Two ways to take the step differ if they move an order by more than this share of it.
const NOTICEABLE: f64 = 0.015;
/// What a count may have more than its intervals: from the inner points alone, to both ends with four ghosts beyond each.
const EXTRA_POINTS: RangeInclusive<i32> = -1..=9;

pub(super) struct Steps {
    pub(super) sizes: Vec<f64>,
    /// The column with the number of steps in time.
    pub(super) counts: Option<usize>,
}

pub(super) fn of_rows(
    columns: &mut Columns,
    scale: &Scale,
    levels: &[f64],
    cases: &Partition,
    epsilons: &[Option<f64>],
    account: &mut Account,
) -> Steps {
    let mut sizes: Vec<f64> = match (scale.rule, &scale.axis) {
        (Rule::Size, _) => levels.to_vec(),
        (Rule::Count { dimension: 1, offset }, _) => levels.iter().map(|count| 1.0 / (count + offset)).collect(),
        (Rule::Count { dimension, .. }, _) => {
            levels.iter().map(|count| count.powf(-1.0 / f64::from(dimension))).collect()
        }
        (Rule::Levels { ratio }, Some(Axis { holds: holds @ (Holds::Size | Holds::Count), .. })) => {
            let all = distinct(levels.iter().copied());
            let rank = |level: &f64| all.partition_point(|other| other < level);
            let from_coarsest = |level| if *holds == Holds::Size { all.len() - 1 - rank(level) } else { rank(level) };
            levels.iter().map(|level| ratio.powf(-(from_coarsest(level) as f64))).collect()
        }
        (Rule::Levels { ratio }, _) => levels.iter().map(|level| ratio.powf(-level)).collect(),
    };
    if let Some(Axis { column, .. }) = scale.axis {
        if scale.rule == Rule::Size {
            restore_digits(columns, column, &mut sizes, cases, account);
        }
        compare_with_others(columns, column, &sizes, &cases.split_by_numbers(epsilons), account);
    }
    let counts = columns
        .of_kind(Kind::Steps)
        .filter(|&at| scale.axis.as_ref().is_none_or(|axis| axis.column != at || axis.holds == Holds::Count));
    Steps { sizes, counts }
}

/// The rows of each of the `curves`, from the finest on.
pub(super) fn curves(sizes: &[f64], curves: &Partition) -> Vec<Vec<usize>> {
    let mut curves = curves.members();
    curves.iter_mut().for_each(|rows| rows.sort_by(|&a, &b| sizes[a].total_cmp(&sizes[b])));
    curves
}

/// The L for which a column holds L/count^(1/dimension) to all its digits, in three rows or more.
pub(super) fn length_over(columns: &Columns, sizes: usize, counts: usize, dimension: u32) -> Option<f64> {
    let pair = |row: usize| {
        let (size, count) = (columns[sizes].values[row].positive()?, columns[counts].values[row].positive()?);
        Some((before_printing(size, columns.cell(row, sizes)), count.powf(1.0 / f64::from(dimension))))
    };
    let (printed, counts): (Vec<Span>, Vec<f64>) = columns.rows().map(pair).collect::<Option<_>>()?;
    common_length(&printed, &counts).filter(|_| counts.len() >= WINDOW)
}

/// Whether the steps in a column may have been halved exactly, and then printed with too few digits.
pub(super) fn may_be_halved(columns: &Columns, column: usize) -> bool {
    let printed = |row: usize| {
        let size = columns[column].values[row].positive()?;
        Some((size, before_printing(size, columns.cell(row, column))))
    };
    let (sizes, printed): (Vec<f64>, Vec<Span>) = columns.rows().filter_map(printed).unzip();
    is_rounded_halving(&columns[column].distinct(), &sizes, &printed)
}

/// The values that may have been printed so, by rounding or by cutting digits off.
fn before_printing(value: f64, cell: &str) -> Span {
    Span { low: value - 0.5000001 * last_place(cell), high: value + last_place(cell) }
}

/// The shortest decimal L for which each step is L/count, as far as its digits tell.
fn common_length(printed: &[Span], counts: &[f64]) -> Option<f64> {
    let low = printed.iter().zip(counts).map(|(step, count)| step.low * count).fold(0.0, f64::max);
    let high = printed.iter().zip(counts).map(|(step, count)| step.high * count).fold(f64::MAX, f64::min);
    (1..=17)
        .map(|digits| significant(0.5 * (low + high), digits))
        .find(|length| *length > 0.0 && (low..=high).contains(length))
}

/// Where steps are printed with few digits beside an exact count, they are taken from the count.
fn restore_digits(columns: &mut Columns, column: usize, sizes: &mut [f64], cases: &Partition, account: &mut Account) {
    let partners: &[(Kind, u32)] = match columns[column].kind {
        _ if columns[column].is_chosen => return,
        Kind::H => &[(Kind::PerAxis, 1), (Kind::Total, 1), (Kind::Total, 2), (Kind::Total, 3), (Kind::Steps, 1)],
        _ => &[(Kind::Steps, 1), (Kind::PerAxis, 1)],
    };
    let partners =
        Vec::from_iter(partners.iter().filter_map(|&(kind, dimension)| Some((columns.of_kind(kind)?, dimension))));
    for rows in cases.members() {
        let (own, printed): (Vec<f64>, Vec<Span>) =
            rows.iter().map(|&row| (sizes[row], before_printing(sizes[row], columns.cell(row, column)))).unzip();
        let values = distinct(own.iter().copied());
        let restored = partners.iter().find_map(|&(partner, dimension)| {
            let count = |&row: &usize| Some(columns[partner].values[row].positive()?.powf(1.0 / f64::from(dimension)));
            let counts = rows.iter().map(count).collect::<Option<Vec<f64>>>()?;
            let lengths =
                |extra: f64| Span::around(own.iter().zip(&counts).map(|(size, count)| size * (count - extra)));
            let is_one = |lengths: Span| lengths.high < lengths.low * (1.0 + 1e-9);
            // Two levels would fit some such number by chance.
            let mut extras = if values.len() >= WINDOW { EXTRA_POINTS } else { 0..=0 };
            if extras.any(|extra| lengths(extra.into()).is_some_and(is_one)) {
                return Some(None);
            }
            let lengths = lengths(0.0)?;
            // The steps may be exact, and the last one shortened to end on time.
            let is_shortened = own.iter().zip(&counts).all(|(size, count)| size * (count - 1.0) < lengths.low);
            let is_short = values.iter().all(|&value| significant(value, 1) == value) || are_round(&values);
            let is_chosen = progression::is_geometric(&values)
                || (is_short && !progression::is_geometric(&distinct(counts.iter().copied())));
            // An `N` beside Δt may as well count cells.
            let may_be_apart = columns[column].kind != Kind::H && columns[partner].kind == Kind::PerAxis;
            let is_exact = (is_shortened && is_chosen) || (may_be_apart && (is_chosen || are_round(&values)));
            let has_more_levels = distinct(counts.iter().copied()).len() > values.len();
            let length = common_length(&printed, &counts).filter(|_| !is_exact || has_more_levels)?;
            Some(Some((partner, Vec::from_iter(counts.iter().map(|count| length / count)))))
        });
        match restored {
            Some(Some((partner, exact))) => {
                rows.iter().zip(exact).for_each(|(&row, size)| sizes[row] = size);
                columns.assign(
                    column,
                    format!("the step, which is rounded; its digits are restored from column {}", partner + 1),
                );
                columns.assign(partner, "the exact count of that step");
            }
            None if is_rounded_halving(&values, &own, &printed) => {
                let doubt = format!(
                    "{} looks like halved steps with too few digits, which moves the order",
                    columns.table.title_of(column)
                );
                account.caution(Remark::from(doubt).or("print more digits", []).or("give {}", [Flag::Ratio(2.0)]));
            }
            _ => {}
        }
    }
}

/// Whether the steps are such as 0.1, 0.05, 0.02, which are meant as they stand.
fn are_round(values: &[f64]) -> bool {
    let digits = |value: f64| significant(value / 10f64.powf((value * 1.000001).log10().floor()), 9);
    values.iter().all(|&value| [1.0, 2.0, 2.5, 5.0].contains(&digits(value)))
}

/// `values` are the distinct `sizes`, rising.
fn is_rounded_halving(values: &[f64], sizes: &[f64], printed: &[Span]) -> bool {
    if values.len() < WINDOW || values.len() > 60 {
        return false;
    }
    let counts =
        Vec::from_iter(sizes.iter().map(|size| 0.5f64.powi(values.partition_point(|other| other < size) as i32)));
    let halvings = (values[WINDOW - 1] / values[0]).log2() / (WINDOW - 1) as f64;
    (halvings - 1.0).abs() > NOTICEABLE && !are_round(values) && common_length(printed, &counts).is_some()
}

/// Says what other named columns are refined too, and whether they would give another order.
fn compare_with_others(columns: &mut Columns, column: usize, sizes: &[f64], curves: &Partition, account: &mut Account) {
    let curves = self::curves(sizes, curves);
    for other in columns.places() {
        let is_comparable =
            matches!(columns[other].kind, Kind::Dt | Kind::H | Kind::Steps | Kind::PerAxis | Kind::SizeOrCount);
        if !columns[other].is_free() || !is_comparable || axis::holds(columns, other) == Holds::Level {
            continue;
        }
        // How many times as fast the other is refined, over the finest levels of each curve.
        let pace = |rows: &Vec<usize>| {
            let [fine, coarse] = [rows[0], rows[rows.len().min(WINDOW) - 1]];
            let value = |row: usize| columns[other].values[row].positive();
            // Ghost cells add the same to each count, and so leave its differences as they are.
            if let &[fine, middle, coarse, ..] = &rows[..] {
                let growth = |[a, b, c]: [f64; 3]| (a - b) / (b - c);
                let [theirs, ours] = [
                    [value(fine)?, value(middle)?, value(coarse)?],
                    [fine, middle, coarse].map(|row| 1.0 / sizes[row]),
                ];
                if columns[other].is_whole() && (growth(theirs) / growth(ours) - 1.0).abs() < 1e-9 {
                    return Some(1.0);
                }
            }
            let change = (value(coarse)? / value(fine)?).ln().abs();
            Some(change / (sizes[coarse] / sizes[fine]).ln()).filter(|pace| pace.is_finite() && *pace > 0.0)
        };
        let Some(pace) = curves.iter().filter_map(pace).max_by(|a, b| a.ln().abs().total_cmp(&b.ln().abs())) else {
            continue;
        };
        let table = &columns.table;
        let flag = |at: usize| [columns.as_step(at, axis::holds(columns, at) != Holds::Size)];
        if (pace - 1.0).abs() > NOTICEABLE && !columns[column].is_chosen {
            let doubt = format!(
                "both {} and {} are refined, and against the second the order would be {} times as large",
                table.title_of(column),
                table.title_of(other),
                short(1.0 / pace)
            );
            account.caution(
                Remark::from(doubt)
                    .or("confirm the first with {}", flag(column))
                    .or("take the second with {}", flag(other)),
            );
        }
        let pace = if (pace - 1.0).abs() > NOTICEABLE { "at another pace" } else { "at the same pace" };
        let role = Remark::from(format!("refined too, {pace}")).or("{} would take it for the step", flag(other));
        columns.assign(other, role);
    }
}
