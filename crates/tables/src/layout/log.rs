//! A log in which each value stands behind its name, as in `h = 0.1, error = 3e-3`.

use super::line::Line;
use super::pairs::{self, Pair};
use crate::account::Account;
use crate::names::{Kind, is_footer};
use crate::place::{Place, Reading};
use crate::table::{Record, Room, Table};
use crate::value::Value;
use imex_input::delimited;

const MAX_NAMES: usize = 200;
/// Longer lines are no part of a report.
const LONGEST: usize = 2000;

struct Named {
    name: String,
    kind: Kind,
    /// Whether it first came before any error, and so belongs to the errors that follow it.
    leads: bool,
    value: String,
    /// Whether the open row has given it.
    is_fresh: bool,
}

/// The rows as they are gathered. A leading value holds until it is given again.
struct Rows {
    columns: Vec<Named>,
    records: Vec<Record>,
    headings: Vec<Vec<String>>,
    /// That of the open row's last error, or else of its step.
    place: Option<(Place, usize)>,
}

impl Rows {
    fn has_fresh(&self, wanted: fn(Kind) -> bool) -> bool {
        self.columns.iter().any(|column| column.is_fresh && wanted(column.kind))
    }

    /// Those of a line's values that belong into the table.
    fn wanted(&self, line: &delimited::Line) -> Vec<Pair> {
        let mut found = pairs::of_line(&line.uncommented());
        let has = |wanted: fn(Kind) -> bool| found.iter().any(|pair| wanted(Kind::of(&pair.name)));
        if (is_footer(&line.text) && !has(Kind::is_step)) || self.columns.len() + found.len() > MAX_NAMES {
            return Vec::new();
        } else if !has(Kind::is_telling) {
            // A value of an unknown name may tell runs apart, if it was first given before any error.
            let has_error = self.columns.iter().any(|column| column.kind.is_error());
            let is_known = |pair: &Pair| self.columns.iter().any(|column| column.name == pair.name);
            found.retain(|pair| Kind::of(&pair.name) != Kind::Aside && (!has_error || is_known(pair)));
        }
        found
    }

    fn close(&mut self) {
        if let Some((place, section)) = self.place.take() {
            let cells = self.columns.iter().map(|column| column.value.clone()).collect();
            self.records.push(Record { section, block: section, ..Record::new(place, cells) });
        }
        for column in &mut self.columns {
            column.is_fresh = false;
            if !column.leads || column.kind.is_error() {
                column.value.clear();
            }
        }
    }

    fn add(&mut self, pairs: Vec<Pair>, place: &Place) {
        let has_error = self.has_fresh(Kind::is_error);
        let starts_row = |pair: &Pair| {
            self.columns.iter().find(|column| column.name == pair.name).is_some_and(|column| match has_error {
                true => column.is_fresh || (column.leads && !column.kind.is_error()),
                // A run that has given no error.
                false => {
                    column.is_fresh && column.kind.is_step() && column.value != pair.value && !self.records.is_empty()
                }
            })
        };
        if pairs.iter().any(starts_row) {
            self.close();
        }
        let leads = !self.columns.iter().any(|column| column.kind.is_error());
        for Pair { name, value } in pairs {
            let kind = Kind::of(&name);
            let at = self.columns.iter().position(|column| column.name == name).unwrap_or(self.columns.len());
            if at == self.columns.len() {
                self.columns.push(Named {
                    name,
                    kind,
                    leads: leads && kind != Kind::Rate,
                    value: String::new(),
                    is_fresh: false,
                });
            }
            (self.columns[at].value, self.columns[at].is_fresh) = (value, true);
            if kind.is_error() || (kind.is_step() && self.place.is_none()) {
                self.place = Some((place.clone(), self.headings.len() - 1));
            }
        }
    }
}

/// `None` unless at least two lines name an error.
pub(super) fn table(lines: &[delimited::Line]) -> Reading<Option<(Table, Account)>> {
    let mut rows = Rows { columns: Vec::new(), records: Vec::new(), headings: vec![Vec::new()], place: None };
    let (mut account, mut room, mut with_errors) = (Account::default(), Room::new(), 0);
    for line in lines.iter().filter(|line| line.delimiter != delimited::Delimiter::Given) {
        let place = Place::Line(line.number);
        let has_words = line.text.len() <= LONGEST && line.text.contains(char::is_alphabetic);
        let found = if has_words { rows.wanted(line) } else { Vec::new() };
        if found.is_empty() {
            account.leave_out(&place, &line.text, "as text that names no error and no step");
            let is_within_run = rows.has_fresh(Kind::is_step) && !rows.has_fresh(Kind::is_error);
            if has_words && !is_within_run && !is_footer(&line.text) && !line.text.contains('=') {
                rows.headings.push(vec![Line::new(line, place).heading()]);
            }
            continue;
        }
        let is_error = |pair: &Pair| Kind::of(&pair.name).is_error() && Value::of(&pair.value).is_number();
        with_errors += usize::from(found.iter().any(is_error));
        room.take(1, rows.columns.len(), &place)?;
        rows.add(found, &place);
    }
    rows.close();
    let Rows { columns, mut records, headings, .. } = rows;
    let Some(first) = records.first().map(|first| first.place.clone()).filter(|_| with_errors > 1) else {
        return Ok(None);
    };
    Room::new().take(records.len(), columns.len(), &first)?;
    records.iter_mut().for_each(|record| record.cells.resize(columns.len(), String::new()));
    let names = columns.into_iter().map(|column| column.name).collect();
    Ok(Some((Table { headings, ..Table::new(first, "a log with named values", names, records) }, account)))
}
