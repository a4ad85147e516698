//! Finding the tables in a file, and cutting them into cells under names.

mod aligned;
mod finder;
mod header;
mod latex;
mod line;
mod log;
mod pairs;
mod workbook;

use crate::account::Account;
use crate::names::Kind;
use crate::place::{Place, Reading};
use crate::table::Table;
use finder::Finder;
use imex_input::delimited;
pub(crate) use workbook::is_archive;

/// A log that was copied from a terminal may hold such codes as ESC [ 31 m.
fn without_colours(text: &str) -> String {
    let mut parts = text.split("\u{1b}[");
    let first = parts.next().unwrap_or_default();
    let after_code = |part| {
        str::trim_start_matches(part, |c: char| c.is_ascii_digit() || c == ';').strip_prefix('m').unwrap_or(part)
    };
    [first].into_iter().chain(parts.map(after_code)).collect()
}

/// Rows of numbers in brackets, as Python prints arrays and as pgfplots takes coordinates, become bare rows.
fn without_brackets(text: &str) -> String {
    let is_bracket = |c: char| "[]()".contains(c);
    let bare = |line: &str| {
        let is_row = line.trim_start().starts_with(['[', '('])
            && line.chars().all(|c| c.is_ascii_digit() || c.is_whitespace() || "[]()eE.,+-".contains(c));
        if is_row {
            line.replace(is_bracket, " ").trim_end_matches([' ', ',']).to_owned() + "\n"
        } else {
            line.to_owned() + "\n"
        }
    };
    text.lines().map(bare).collect()
}

pub(crate) fn of_text(text: &str, account: &mut Account) -> Reading<Vec<Table>> {
    let text = &without_colours(text);
    let (mut finder, mut own) = (Finder::new(), Account::default());
    if latex::is_tabular(text) {
        finder.read(latex::lines(text), Place::Line, Some("a LaTeX table"), account)?;
        return Ok(finder.tables());
    }
    let read = finder.read(delimited::lines(&without_brackets(text)), Place::Line, None, &mut own);
    let tables = finder.tables();
    let has = |table: &Table, wanted: fn(Kind) -> bool| table.names.iter().any(|name| wanted(Kind::of(name)));
    let is_named = |table: &Table| table.records.len() > 1 && has(table, Kind::is_error) && has(table, Kind::is_step);
    if !tables.iter().any(is_named)
        && let Some((table, of_log)) = log::table(text)?
        && (has(&table, Kind::is_step) || tables.iter().all(|table| table.names.concat().is_empty()))
    {
        account.absorb(of_log);
        return Ok(vec![table]);
    }
    account.absorb(own);
    read.map(|()| tables)
}

pub(crate) fn of_workbook(bytes: &[u8], account: &mut Account) -> Result<Reading<Vec<Table>>, String> {
    let mut finder = Finder::new();
    let read = workbook::sheets(bytes, account)?.into_iter().try_for_each(|sheet| {
        finder.start_sheet(&sheet.name);
        finder.read(sheet.lines, |row| Place::InSheet(sheet.name.clone(), row), Some("a workbook"), account)
    });
    Ok(read.map(|()| finder.tables()))
}
