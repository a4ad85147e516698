//! How the refined column gives the step.

use super::axis::{Axis, Holds};
use super::columns::Columns;
use super::partition::Partition;
use super::rates::Basis;
use super::{labels, progression};
use crate::account::Account;
use crate::advice::{Flag, Remark};
use crate::choices::Choices;
use crate::names::Kind;
use crate::place::Reading;
use crate::value::{axes_of_grid, looks_grouped};
use imex_input::text::short;

/// A count that grows by more than this from level to level may well be one over several axes.
const ALONG_ONE_AXIS: f64 = 2.6;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Rule {
    Size,
    /// The step is (count + offset)^(−1/dimension).
    Count {
        dimension: u32,
        offset: f64,
    },
    /// The step is ratio^(−level).
    Levels {
        ratio: f64,
    },
}

pub(super) struct Scale {
    /// `None` if the rows of each curve are its levels.
    pub(super) axis: Option<Axis>,
    pub(super) rule: Rule,
    /// What the step is called in figures.
    pub(super) name: String,
}

/// The one value that all have.
fn agreed<T: PartialEq>(mut values: impl Iterator<Item = T>) -> Option<T> {
    values.next().filter(|first| values.all(|other| other == *first))
}

impl Scale {
    pub(super) fn of(
        columns: &mut Columns,
        axis: Option<Axis>,
        rates: &[Basis],
        choices: &Choices,
        account: &mut Account,
    ) -> Reading<Self> {
        let (rule, role) = match (&axis, choices.ratio) {
            (_, Some(ratio)) => {
                (Rule::Levels { ratio }, format!("the levels, whose step falls by {} each time", short(ratio)))
            }
            (Some(Axis { holds: Holds::Size, .. }), _) => (Rule::Size, "the step".into()),
            (Some(Axis { holds: Holds::Count, column }), _) => count(columns, *column, rates, choices, account)?,
            _ => {
                let ratios =
                    rates.iter().filter_map(|basis| if let Basis::Ratio(ratio) = basis { Some(*ratio) } else { None });
                let ratio = agreed(ratios).ok_or_else(|| {
                    let steps = columns.offered(|column| column.is_numeric() && !column.is_counter());
                    let steps = steps.map(|at| vec![columns.as_step(at, columns[at].is_whole())]);
                    let remark = Remark::from("no column gives the step").or("add one", []).or_each("give {}", steps);
                    columns.table.place.lacking(remark.or("give {} if each row halves the step", [Flag::Ratio(2.0)]))
                })?;
                let role = format!("the levels, whose step falls by {} as the table's own rates show", short(ratio));
                (Rule::Levels { ratio }, role)
            }
        };
        let name = match (rule, axis.as_ref().map(|axis| columns[axis.column].kind)) {
            (Rule::Size, Some(Kind::Dt)) => "Δt".into(),
            (Rule::Size, Some(Kind::H)) => "h".into(),
            (Rule::Size, _) => "step".into(),
            (Rule::Count { dimension: 1, .. }, Some(Kind::Steps)) => "1/steps".into(),
            (Rule::Count { dimension: 1, .. }, _) => "1/N".into(),
            (Rule::Count { dimension: 2, .. }, _) => "1/√N".into(),
            (Rule::Count { dimension: 3, .. }, _) => "1/∛N".into(),
            (Rule::Count { dimension, .. }, _) => format!("N^(−1/{dimension})"),
            (Rule::Levels { .. }, _) => "relative step".into(),
        };
        match &axis {
            Some(axis) => columns.assign(axis.column, role),
            None => account
                .say(format!("No column gives the step. The rows of each curve, from coarse to fine, are {role}.")),
        }
        Ok(Self { axis, rule, name })
    }

    /// The value by which each row is refined: a size, a count or a level.
    pub(super) fn levels(&self, columns: &Columns, epsilons: &[Option<f64>]) -> Reading<Vec<f64>> {
        let Some(Axis { column, holds }) = self.axis else { return Ok(positions(columns, epsilons)) };
        let level = |row: usize| {
            let (cell, value) = (columns.cell(row, column), columns[column].values[row]);
            let number = value.number().unwrap_or(f64::NAN);
            // A step that is printed as 0.000 is known from its count.
            let has_count = || {
                [Kind::Steps, Kind::PerAxis, Kind::Total]
                    .into_iter()
                    .any(|kind| columns.of_kind(kind).is_some_and(|at| columns[at].values[row].positive().is_some()))
            };
            let refusal = match holds {
                Holds::Level if number.abs() <= 300.0 => return Ok(number),
                Holds::Level => format!(
                    "`{cell:.40}` is no level; name the column `dt` if it holds sizes, or `steps` if it holds counts"
                ),
                Holds::Count if looks_grouped(cell, ',') || looks_grouped(cell, '.') => {
                    format!(
                        "`{cell}` steps is ambiguous: its mark may be for decimals or thousands; write plain digits"
                    )
                }
                Holds::Count
                    if value.positive().is_some() && number.fract() != 0.0 && columns[column].kind == Kind::Steps =>
                {
                    format!("`{cell}` is no whole number of steps; name the column `dt` if it holds step sizes")
                }
                _ if value.positive().is_some() || (number == 0.0 && holds == Holds::Size && has_count()) => {
                    return Ok(number);
                }
                Holds::Count => format!("the number of steps is `{cell:.40}`; give a positive number"),
                Holds::Size => {
                    format!("the step size is `{cell:.40}`; give a positive number, or start the line with `# `")
                }
            };
            Err(columns.table.records[row].place.wrong(refusal))
        };
        columns.rows().map(level).collect()
    }
}

/// The place of each row among those with its labels.
fn positions(columns: &Columns, epsilons: &[Option<f64>]) -> Vec<f64> {
    let (records, mut curves) = (&columns.table.records, Partition::whole(epsilons.len()).split_by_numbers(epsilons));
    let is_label = |&at: &usize| columns[at].is_free() && (!columns[at].is_numeric() || columns[at].kind.is_group());
    let by_labels = columns
        .places()
        .filter(is_label)
        .map(|at| Partition::whole(records.len()).split(labels::filled(&columns.table, at, None)).groups);
    let by_blocks =
        [records.iter().map(|record| record.section).collect(), records.iter().map(|record| record.block).collect()];
    for keys in by_labels.chain(by_blocks) {
        let finer = curves.split(keys);
        curves = if 2 * finer.count <= records.len() { finer } else { curves };
    }
    let mut counts = vec![-1.0; curves.count];
    let next = |&curve: &usize| {
        counts[curve] += 1.0;
        counts[curve]
    };
    curves.groups.iter().map(next).collect()
}

/// The rule for a count, with its role in words.
fn count(
    columns: &Columns,
    column: usize,
    rates: &[Basis],
    choices: &Choices,
    account: &mut Account,
) -> Reading<(Rule, String)> {
    let (table, kind, counts) = (&columns.table, columns[column].kind, columns[column].distinct());
    let (title, flags) =
        (table.title_of(column), |dimension| [columns.as_step(column, true), Flag::Dimension(dimension)]);
    let growth = counts
        .last()
        .zip(counts.first())
        .map_or(1.0, |(last, first)| (last / first).powf(1.0 / (counts.len().max(2) - 1) as f64));
    let by_rates = agreed(
        rates.iter().filter_map(|basis| if let Basis::Slope { dimension } = basis { Some(*dimension) } else { None }),
    );
    let of_grid = agreed(columns.cells(column).map(axes_of_grid)).flatten().filter(|axes| (2..=3).contains(axes));
    let is_square = |count: &f64| count.sqrt().fract() == 0.0 || count.cbrt().round().powi(3) == *count;
    let (dimension, reason) = match (choices.dimension, of_grid, by_rates) {
        (Some(dimension), ..) => (dimension, String::new()),
        (_, Some(axes), _) => (axes, String::new()),
        _ if kind == Kind::Steps => (1, String::new()),
        _ if kind == Kind::Total && by_rates.is_none() && growth > ALONG_ONE_AXIS => {
            let doubt = format!(
                "{title} grows by about {} from level to level, so the order depends on the dimension",
                short(growth)
            );
            let remark =
                Remark::from(doubt).or("give {} for a mesh in the plane", flags(2)).or("{} for one in space", flags(3));
            return Err(table
                .place
                .wrong(remark.or("{} for a count along one axis", flags(1)).or("add a column `h`", [])));
        }
        (.., Some(dimension)) if dimension > 1 || kind == Kind::Total => {
            (dimension, ", as the table's own rates show".into())
        }
        _ => {
            if kind == Kind::Total
                || (by_rates.is_none()
                    && growth > ALONG_ONE_AXIS
                    && (counts.iter().all(is_square) || kind != Kind::PerAxis && growth < 9.0))
            {
                let remark = Remark::from(format!("{title} is taken for a count along one axis"))
                    .or("confirm that with {}", flags(1));
                account.caution(remark.or("give the dimension of the mesh", []));
            }
            (1, String::new())
        }
    };
    // The points of a grid are one more or one fewer than its intervals.
    let shifted = |offset: f64| Vec::from_iter(counts.iter().map(|count| count + offset));
    let may_be_points = dimension == 1 && kind != Kind::Steps && choices.count.is_none() && counts.first() > Some(&1.0);
    let offset = [-1.0, 1.0]
        .into_iter()
        .find(|&offset| may_be_points && progression::is_geometric(&shifted(offset)))
        .unwrap_or(0.0);
    let step = match (dimension, offset) {
        (1, 0.0) => "1/count".into(),
        (1, offset) => format!("1/(count {} 1), since that is refined regularly", if offset < 0.0 { "−" } else { "+" }),
        _ => format!("count^(−1/{dimension})"),
    };
    Ok((Rule::Count { dimension, offset }, format!("a count, so the step is {step}{reason}")))
}
