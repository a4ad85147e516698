//! The columns of a table with their values, and what each has been taken for so far.

use super::progression;
use crate::account::Account;
use crate::advice::{Flag, MOST_FLAGS, Remark};
use crate::choices::Choices;
use crate::names::{Kind, is_plain};
use crate::place::Reading;
use crate::table::Table;
use crate::typeset::plain;
use crate::value::{Value, looks_grouped};
use imex_input::encoding::{NOT_UTF8, UNDECODED};
use imex_input::suggestion;
use std::collections::HashSet;

/// The role of the column that gives ε.
pub(super) const EPSILON: &str = "ε";
/// The account names no more columns of one table.
const MOST_DESCRIBED: usize = 40;
const MOST_OFFERED: usize = 4;

pub(super) struct Column {
    /// By its name, unless its numbers or the user say otherwise.
    pub(super) kind: Kind,
    /// Whether its name needs no other evidence.
    pub(super) is_plain: bool,
    /// Whether the user has said what it is.
    pub(super) is_chosen: bool,
    pub(super) values: Vec<Value>,
    /// What it is taken for, in words.
    pub(super) role: Option<Remark>,
}

impl Column {
    pub(super) fn numbers(&self) -> impl Iterator<Item = f64> + Clone {
        self.values.iter().filter_map(|value| value.number())
    }

    /// Whether it holds numbers, and not mostly text.
    pub(super) fn is_numeric(&self) -> bool {
        let numbers = self.numbers().count();
        numbers > 0 && numbers >= self.values.iter().filter(|value| **value == Value::Text).count()
    }

    pub(super) fn is_whole(&self) -> bool {
        self.numbers().all(|number| number.fract() == 0.0)
    }

    /// Its positive values, rising, and each once.
    pub(super) fn distinct(&self) -> Vec<f64> {
        progression::distinct(self.values.iter().filter_map(|value| value.positive()))
    }

    /// Whether it counts rows or refinements: 0, 1, 2, and so on.
    pub(super) fn is_counter(&self) -> bool {
        let distinct = self.distinct();
        let has_zero = self.numbers().any(|number| number == 0.0);
        self.is_whole()
            && distinct.len() + usize::from(has_zero) > 2
            && distinct.windows(2).all(|pair| pair[1] == pair[0] + 1.0)
    }

    pub(super) fn gives_epsilon(&self) -> bool {
        self.role.as_ref().is_some_and(|role| role.text == EPSILON)
    }

    pub(super) fn is_free(&self) -> bool {
        self.role.is_none()
    }
}

pub(super) struct Columns {
    pub(super) table: Table,
    pub(super) all: Vec<Column>,
}

impl std::ops::Index<usize> for Columns {
    type Output = Column;

    fn index(&self, at: usize) -> &Column {
        &self.all[at]
    }
}

/// The columns that have this name, or else the one with this number.
pub(super) fn picked(table: &Table, wanted: &str, flag: &str) -> Reading<Vec<usize>> {
    let loose = |name: &str| plain(name).to_lowercase();
    let having =
        |has: &dyn Fn(&String) -> bool| Vec::from_iter((0..table.names.len()).filter(|&at| has(&table.names[at])));
    let by_number =
        wanted.parse::<usize>().ok().filter(|number| (1..=table.names.len()).contains(number)).map(|number| number - 1);
    let found =
        [having(&|name| name == wanted), having(&|name| loose(name) == loose(wanted)), Vec::from_iter(by_number)];
    found.into_iter().find(|found| !found.is_empty() && !wanted.is_empty()).ok_or_else(|| {
        let names =
            Vec::from_iter(table.names.iter().map(String::as_str).filter(|name| !name.is_empty()).take(MOST_DESCRIBED));
        let by_name = if names.is_empty() { String::new() } else { format!("; {}", suggestion(wanted, &names)) };
        let width = table.names.len();
        table.place.lacking(format!(
            "{flag} names the column `{wanted}`, and there is none; give a name or a number from 1 to {width}{by_name}"
        ))
    })
}

impl Columns {
    pub(super) fn new(table: Table, choices: &Choices) -> Reading<Self> {
        if table.names.iter().any(|name| name.contains(UNDECODED)) {
            return Err(table.place.wrong(NOT_UTF8));
        }
        let column = |(at, name): (usize, &String)| Column {
            kind: Kind::of(name),
            is_plain: is_plain(name),
            is_chosen: false,
            values: table.records.iter().map(|record| Value::of(&record.cells[at])).collect(),
            role: None,
        };
        let mut columns = Self { all: table.names.iter().enumerate().map(column).collect(), table };
        columns.read_thousands();
        columns.read_multiples();
        columns.check_kinds();
        columns.obey(choices)?;
        Ok(columns)
    }

    pub(super) fn places(&self) -> std::ops::Range<usize> {
        0..self.all.len()
    }

    pub(super) fn rows(&self) -> std::ops::Range<usize> {
        0..self.table.records.len()
    }

    pub(super) fn cell(&self, row: usize, column: usize) -> &str {
        &self.table.records[row].cells[column]
    }

    pub(super) fn cells(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.table.records.iter().map(move |record| record.cells[column].as_str())
    }

    /// The first column of this kind; one with a plain name goes before the others.
    pub(super) fn of_kind(&self, kind: Kind) -> Option<usize> {
        self.places().filter(|&at| self[at].kind == kind).min_by_key(|&at| (!self[at].is_chosen, !self[at].is_plain))
    }

    pub(super) fn assign(&mut self, column: usize, role: impl Into<Remark>) {
        self.all[column].role = Some(role.into());
    }

    pub(super) fn keep_rows(&mut self, keeps: &[bool]) {
        fn keep<T>(items: &mut Vec<T>, keeps: &[bool]) {
            let mut keeps = keeps.iter();
            items.retain(|_| keeps.next() == Some(&true));
        }
        keep(&mut self.table.records, keeps);
        self.all.iter_mut().for_each(|column| keep(&mut column.values, keeps));
    }

    /// In a table with decimal points, a column of whole numbers may mark its thousands with commas.
    fn read_thousands(&mut self) {
        let has_point = |at: usize| self[at].is_numeric() && self.cells(at).any(|cell| cell.contains('.'));
        if !self.places().any(has_point) {
            return;
        }
        for at in self.places() {
            let is_count = |cell: &str| looks_grouped(cell, ',') || !cell.contains([',', '.']);
            let may_count = !matches!(
                self[at].kind,
                Kind::Dt | Kind::H | Kind::Epsilon | Kind::Error | Kind::Norm | Kind::Case | Kind::Scheme
            );
            if may_count && self.cells(at).all(is_count) {
                let records = self.table.records.iter_mut().zip(&mut self.all[at].values);
                for (record, value) in records.filter(|(record, _)| looks_grouped(&record.cells[at], ',')) {
                    record.cells[at].retain(|c| c != ',');
                    *value = Value::of(&record.cells[at]);
                }
            }
        }
    }

    /// Steps such as `h₀`, `h₀/2`, `h₀/4` or `N`, `2N`, `4N` are given in units of their symbol.
    fn read_multiples(&mut self) {
        let multiple = |cell: &str| {
            let text = plain(cell).replace(' ', "");
            let (above, below) = text.split_once('/').unwrap_or((&text, "1"));
            let (factor, symbol) = above.split_at(above.find(char::is_alphabetic)?);
            let factor = factor.trim_end_matches(['*', '×']);
            let factor = if factor.is_empty() { 1.0 } else { Value::of(factor).positive()? };
            let is_step = Kind::of(symbol.trim_end_matches(['_', '0'])).is_step();
            Some((symbol.to_owned(), factor / Value::of(below).positive()?)).filter(|_| is_step)
        };
        for at in self.places().filter(|&at| !self[at].is_numeric()).collect::<Vec<_>>() {
            let Some(multiples) = self.cells(at).map(multiple).collect::<Option<Vec<_>>>() else { continue };
            if multiples.iter().all(|(symbol, _)| *symbol == multiples[0].0)
                && multiples.iter().any(|(_, size)| *size != 1.0)
            {
                self.all[at].values = multiples.iter().map(|(_, size)| Value::Number(*size)).collect();
            }
        }
    }

    /// The flag that takes a column for the step, as a size or as a count.
    pub(super) fn as_step(&self, column: usize, is_count: bool) -> Flag {
        (if is_count { Flag::Count } else { Flag::Step })(self.table.argument_of(column))
    }

    /// The flags that take these columns for the errors.
    /// Cut short where they are too many to be suggested.
    pub(super) fn as_errors(&self, columns: impl IntoIterator<Item = usize>) -> Vec<Flag> {
        columns.into_iter().take(MOST_FLAGS + 1).map(|at| Flag::Error(self.table.argument_of(at))).collect()
    }

    /// The first few that have no role yet, and that a message may offer for one.
    pub(super) fn offered(&self, suits: impl Fn(&Column) -> bool) -> impl Iterator<Item = usize> {
        self.places().filter(move |&at| self[at].is_free() && suits(&self[at])).take(MOST_OFFERED)
    }

    /// Corrects the kinds that the numbers contradict.
    fn check_kinds(&mut self) {
        for at in self.places() {
            let column = &self[at];
            let repeats =
                || HashSet::<u64>::from_iter(column.numbers().map(f64::to_bits)).len() * 2 <= column.values.len();
            let is_contradicted = match column.kind {
                _ if column.is_plain => false,
                Kind::Group => column.is_numeric() && !repeats(),
                Kind::Rate => column.values.iter().all(|value| *value == Value::Text),
                Kind::Epsilon => {
                    column.distinct().len() + usize::from(column.numbers().any(|number| number == 0.0)) < 2
                }
                Kind::Level => !column.is_numeric() || !column.is_whole(),
                kind => (kind.is_step() || kind.is_error()) && !column.is_numeric(),
            };
            if is_contradicted {
                self.all[at].kind = Kind::Unknown;
            }
            // deal.II writes `n cells` over both the number of the cycle and the count.
            let is_spanning = matches!(self[at].kind, Kind::PerAxis | Kind::Total)
                && self[at].is_counter()
                && self[at].numbers().any(|first| first <= 1.0);
            if is_spanning {
                let kind = std::mem::replace(&mut self.all[at].kind, Kind::Level);
                if self.table.names.get(at + 1).is_some_and(String::is_empty) {
                    self.all[at + 1].kind = kind;
                    self.table.names.swap(at, at + 1);
                }
            }
        }
    }

    /// A column that the user has chosen is of that kind, and no other column is.
    fn obey(&mut self, choices: &Choices) -> Reading<()> {
        let given = [
            ("--step", choices.step.as_slice(), Kind::SizeOrCount),
            ("--count", choices.count.as_slice(), Kind::SizeOrCount),
            ("--epsilon", choices.epsilon.as_slice(), Kind::Epsilon),
            ("--error", &choices.errors, Kind::Error),
            ("--case", &choices.cases, Kind::Case),
        ];
        for (flag, names, kind) in given {
            for name in names {
                let found = picked(&self.table, name, flag)?;
                for &at in found.iter().take(if kind == Kind::Error { usize::MAX } else { 1 }) {
                    let column = &mut self.all[at];
                    if column.is_chosen && (column.kind != kind || kind == Kind::SizeOrCount) {
                        return Err(self
                            .table
                            .place
                            .wrong(format!("{flag} and another flag both name `{name}`; give each its own column")));
                    }
                    let keeps_kind = kind == Kind::SizeOrCount && column.kind.is_step();
                    (column.kind, column.is_chosen) = (if keeps_kind { column.kind } else { kind }, true);
                }
            }
        }
        Ok(())
    }

    /// Says which column is which.
    pub(super) fn describe(&self, account: &mut Account) {
        let table = &self.table;
        account.say(format!(
            "The table at {} is read as {}, with {} rows:",
            table.place,
            table.layout,
            table.records.len()
        ));
        let is_filled = |&at: &usize| !table.names[at].is_empty() || self.cells(at).any(|cell| !cell.is_empty());
        let filled = Vec::from_iter(self.places().filter(is_filled));
        for &at in filled.iter().take(MOST_DESCRIBED) {
            let name = if table.names[at].is_empty() { String::new() } else { format!(", {}", table.title_of(at)) };
            account
                .say(self[at].role.clone().unwrap_or("not used".into()).after(&format!("  column {}{name}: ", at + 1)));
        }
        if filled.len() > MOST_DESCRIBED {
            let unused = filled[MOST_DESCRIBED..].iter().filter(|&&at| self[at].is_free()).count();
            account
                .say(format!("  and {} more columns, of which {unused} are not used", filled.len() - MOST_DESCRIBED));
        }
    }
}
