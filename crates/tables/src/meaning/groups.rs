//! Which columns and headings tell the cases of a table apart.

use super::axis::{self, Holds};
use super::columns::Columns;
use super::curves::{ErrorColumn, may_be_epsilons};
use super::labels;
use super::partition::Partition;
use crate::account::Account;
use crate::advice::{Flag, Remark};
use crate::names::{Kind, is_among};
use crate::place::Reading;
use crate::value::Value;
use imex_input::encoding::{NOT_UTF8, UNDECODED};
use imex_orders::fit::WINDOW;
use imex_orders::row::Status;
use imex_orders::stored::table::unguarded;

/// Local orders that differ by more than this do not belong to one curve.
const KINK: f64 = 0.3;
const SWITCHES: &str = "true false yes no";
/// No more columns are tried, so that time stays linear in the cells.
const MOST_TRIED: usize = 100;

pub(super) struct Runs<'a> {
    pub(super) levels: &'a [f64],
    pub(super) epsilons: &'a [Option<f64>],
    pub(super) errors: &'a [ErrorColumn],
}

pub(super) struct Cases {
    pub(super) partition: Partition,
    /// That of each group; empty if nothing names it.
    pub(super) names: Vec<String>,
}

/// Where the labels come from, from the surest on.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Source {
    /// The column `case`, or one that the user has chosen.
    Given,
    /// A name such as `solver` or `degree`.
    Named,
    Text,
    Headings,
    Numbers,
    /// A remark or a cost, which counts only if nothing else will do, or if a curve jumps where it changes.
    Aside,
    Blocks,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Seam {
    Smooth,
    /// The slope changes, as it may in one curve too.
    Kink,
    /// The slope across it is unlike those on both sides.
    Jump,
}

/// What has come of trying some labels.
#[derive(PartialEq)]
enum Trial {
    Split,
    NotSplit,
    /// The evidence does not ask for a split, but they still may be cases.
    Doubtful,
}

struct Division<'a> {
    runs: &'a Runs<'a>,
    /// The level of each row. Rounded steps may coincide, so their counts are part of it.
    levels: Partition,
    /// Rows with the same errors.
    outcomes: Partition,
    first_errors: Vec<Option<f64>>,
    cases: Cases,
}

impl Division<'_> {
    fn curves(&self, cases: &Partition) -> Partition {
        cases.split_by_numbers(self.runs.epsilons)
    }

    /// How many rows have another error than one before them, at the same level of the same curve.
    fn clashes(&self, cases: &Partition) -> usize {
        let places = self.curves(cases).split(&self.levels.groups);
        places.split(&self.outcomes.groups).count - places.count
    }

    /// The worst that happens to a curve where it passes from one of the `finer` cases to the next.
    fn seam(&self, finer: &Partition) -> Seam {
        let levels = self.runs.levels;
        let log_error = |row: usize| self.first_errors[row].map_or(0.0, f64::ln);
        let slope =
            |pair: &[usize]| (log_error(pair[0]) - log_error(pair[1])) / (levels[pair[0]] / levels[pair[1]]).ln();
        let of_curve = |mut rows: Vec<usize>| {
            rows.retain(|&row| self.first_errors[row].is_some() && levels[row] > 0.0);
            rows.sort_by(|&a, &b| levels[a].total_cmp(&levels[b]));
            let slopes = Vec::from_iter(rows.windows(2).map(slope));
            let at_seam = |at: usize| {
                let around =
                    [at.wrapping_sub(1), at + 1].into_iter().filter_map(|other| Some(slopes[at] - slopes.get(other)?));
                let changes = Vec::from_iter(around.filter(|change| change.abs() > KINK));
                match changes[..] {
                    [] => Seam::Smooth,
                    [before, after] if before * after > 0.0 => Seam::Jump,
                    _ => Seam::Kink,
                }
            };
            (0..slopes.len()).filter(|&at| finer.groups[rows[at]] != finer.groups[rows[at + 1]]).map(at_seam).max()
        };
        self.curves(&self.cases.partition).members().into_iter().filter_map(of_curve).max().unwrap_or(Seam::Smooth)
    }

    /// Splits the cases by these labels if the evidence asks for it.
    fn try_split(&mut self, source: Source, labels: &[&str], name: impl Fn(&str) -> String) -> Trial {
        let (before, finer) = (&self.cases.partition, self.cases.partition.split(labels));
        if source != Source::Given && finer.count == before.count {
            return Trial::NotSplit;
        }
        let levels = finer.variety(&self.levels.groups);
        let (fewest, most) = (levels.iter().copied().min().unwrap_or(0), levels.iter().copied().max().unwrap_or(0));
        let has_curves = levels.iter().sum::<usize>() >= 2 * levels.len();
        let cuts_curves = self.curves(&finer).count > self.curves(before).count;
        let is_needed = || has_curves && self.clashes(&finer) < self.clashes(before);
        let is_seam = || self.seam(&finer) > Seam::Smooth;
        let is_broken = || fewest >= WINDOW && self.seam(&finer) == Seam::Jump;
        let is_taken = match source {
            Source::Given => true,
            Source::Named => has_curves,
            Source::Text => {
                is_needed() || (cuts_curves && (fewest >= WINDOW || ((fewest > 1 || most >= WINDOW) && is_seam())))
            }
            Source::Headings => is_needed() || is_broken() || (fewest >= WINDOW && !labels.contains(&"") && is_seam()),
            Source::Numbers => fewest > 1 && (is_needed() || (fewest >= WINDOW && is_seam())),
            Source::Aside | Source::Blocks => (fewest > 1 && is_needed() && self.clashes(&finer) == 0) || is_broken(),
        };
        if !is_taken {
            let may_be_cases = source == Source::Text && has_curves && (!cuts_curves || is_seam());
            return if may_be_cases { Trial::Doubtful } else { Trial::NotSplit };
        }
        let name = |rows: Vec<usize>| {
            let parts = [self.cases.names[before.groups[rows[0]]].clone(), name(labels[rows[0]])];
            Vec::from_iter(parts.into_iter().filter(|part| !part.is_empty())).join(", ")
        };
        self.cases = Cases { names: finer.members().into_iter().map(name).collect(), partition: finer };
        Trial::Split
    }

    fn try_column(
        &mut self,
        columns: &mut Columns,
        column: usize,
        source: Source,
        account: &mut Account,
    ) -> Reading<()> {
        let table = &columns.table;
        let labels = labels::filled(table, column, Some(self.runs.levels));
        // `2` says little, and `degree = 2` does.
        let is_bare = source != Source::Given || !columns[column].is_plain;
        let name = |label: &str| match (Value::of(label), table.names[column].as_str()) {
            (Value::Number(_), name) if is_bare && !name.is_empty() => format!("{name:.60} = {label}"),
            _ if is_bare && is_among(&label.to_lowercase(), SWITCHES) => {
                format!("{:.60} = {label}", table.names[column])
            }
            _ => unguarded(label).to_owned(),
        };
        let (title, argument) = (table.title_of(column), table.argument_of(column));
        let as_case = [Flag::Case(argument.clone())];
        match self.try_split(source, &labels, name) {
            Trial::NotSplit => return Ok(()),
            Trial::Doubtful => {
                account.caution(
                    Remark::from(format!("{title} may tell cases apart, and is not used"))
                        .or("give {} if it does", as_case),
                );
                return Ok(());
            }
            Trial::Split => {}
        }
        if let Some(row) = labels
            .iter()
            .position(|label| label.is_empty() || label.contains(UNDECODED))
            .filter(|&row| source == Source::Given || !labels[row].is_empty())
        {
            let message = if labels[row].is_empty() {
                "the case is missing; name it in the first row of each case"
            } else {
                NOT_UTF8
            };
            return Err(table.records[row].place.wrong(message));
        }
        let may_be_epsilon = may_be_epsilons(&columns[column].distinct());
        if source >= Source::Numbers && may_be_epsilon && self.runs.epsilons[0].is_none() {
            let remark =
                Remark::from(format!("each value of {title} is a case of its own")).or("confirm that with {}", as_case);
            account.caution(remark.or("give {} if it is ε", [Flag::Epsilon(argument)]));
        } else if source == Source::Numbers && columns[column].kind.is_step() {
            let remark = Remark::from(format!("{title} is refined too, and each of its values is a case"));
            let as_step = [columns.as_step(column, axis::holds(columns, column) == Holds::Count)];
            account.caution(remark.or("confirm that with {}", as_case).or("make it the step with {}", as_step));
        }
        columns.assign(column, "the case");
        Ok(())
    }
}

pub(super) fn cases(columns: &mut Columns, runs: &Runs, account: &mut Account) -> Reading<Cases> {
    let whole = Partition::whole(runs.levels.len());
    let by_level = whole.split(runs.levels.iter().map(|level| level.to_bits()));
    let mut division = Division {
        runs,
        levels: columns.of_kind(Kind::Steps).map_or(by_level.clone(), |at| by_level.split(columns.cells(at))),
        outcomes: runs.errors.iter().fold(whole.clone(), |same, error| same.split(columns.cells(error.column))),
        first_errors: columns[runs.errors[0].column].values.iter().map(|value| value.positive()).collect(),
        cases: Cases { partition: whole, names: vec![String::new()] },
    };
    let is_chosen = columns.all.iter().any(|column| column.kind == Kind::Case && column.is_chosen);
    let main = columns
        .of_kind(Kind::Case)
        .or(columns.of_kind(Kind::Scheme))
        .filter(|&at| columns.cells(at).any(|cell| !cell.is_empty()));
    let source = |at: usize| match columns[at].kind {
        Kind::Case if columns[at].is_chosen => Some(Source::Given),
        _ if is_chosen || !columns[at].is_free() && columns[at].kind != Kind::Unknown => None,
        _ if runs.errors.binary_search_by_key(&at, |error| error.column).is_ok() || columns[at].gives_epsilon() => None,
        _ if Some(at) == main => Some(Source::Given),
        Kind::Status if columns.cells(at).all(|cell| Status::from_name(cell).is_none()) => Some(Source::Aside),
        Kind::Status | Kind::Origin | Kind::Floor | Kind::Error | Kind::Norm => None,
        kind if kind.is_group() => Some(Source::Named),
        Kind::Aside | Kind::Rate => Some(Source::Aside),
        _ if columns.cells(at).all(|cell| is_among(&cell.to_lowercase(), SWITCHES)) => Some(Source::Aside),
        _ => Some(if columns[at].is_numeric() { Source::Numbers } else { Source::Text }),
    };
    let of_columns = columns.places().filter_map(|at| Some((source(at)?, at))).take(MOST_TRIED);
    let mut sources = Vec::from_iter(of_columns.chain([(Source::Headings, 0), (Source::Blocks, 0)]));
    sources.sort();
    for (source, column) in sources {
        let records = &columns.table.records;
        let (names, of_rows): (Vec<String>, Vec<usize>) = match source {
            Source::Headings => {
                let has_epsilon =
                    columns.all.iter().all(|column| !column.gives_epsilon()) && runs.epsilons[0].is_some();
                (
                    labels::of_sections(&columns.table, has_epsilon),
                    records.iter().map(|record| record.section).collect(),
                )
            }
            Source::Blocks => {
                let blocks = Partition::whole(records.len()).split(records.iter().map(|record| record.block));
                ((1..=blocks.count).map(|number| format!("block {number}")).collect(), blocks.groups)
            }
            _ => {
                division.try_column(columns, column, source, account)?;
                continue;
            }
        };
        let labels = Vec::from_iter(of_rows.into_iter().map(|at| names[at].as_str()));
        if division.try_split(source, &labels, str::to_owned) == Trial::Split {
            account.say(format!(
                "Each {} is a case of its own.",
                if source == Source::Blocks { "block of rows" } else { "heading" }
            ));
        }
    }
    Ok(division.cases)
}
