//! Finding the tables among the lines of a file, and cutting them into cells under names.

mod aligned;
mod finder;
mod header;
mod line;
mod lists;
mod log;
mod pairs;

use crate::account::Account;
use crate::choices::Lines;
use crate::container::Content;
use crate::names::Kind;
use crate::place::{Place, Reading};
use crate::table::{Record, Room, Table};
use finder::Finder;
use imex_input::delimited::Line;
use imex_input::encoding::with_plain_spaces;

/// One way to see the tables of a file, with what was decided on the way.
pub(crate) type Sight = (Reading<Vec<Table>>, Account);

fn has(table: &Table, wanted: fn(Kind) -> bool) -> bool {
    table.names.iter().any(|name| wanted(Kind::of(name)))
}

/// Whether the lines were read to their end, and the tables until then.
fn found(lines: &[Line], layout: &str) -> (Reading<()>, Vec<Table>, Account) {
    let (mut finder, mut account) = (Finder::new(), Account::default());
    let read = finder.read(lines.iter().flat_map(lists::unfolded), Place::Line, layout, &mut account);
    (read, finder.tables(), account)
}

/// The ways to see these lines, the likeliest first.
fn of_lines(lines: &[Line], layout: &str) -> Vec<Sight> {
    let (read, tables, account) = found(lines, layout);
    let is_named = |table: &Table| table.records.len() > 1 && has(table, Kind::is_error) && has(table, Kind::is_step);
    if tables.iter().any(is_named) {
        return vec![(read.map(|()| tables), account)];
    }
    let has_no_names = tables.iter().all(|table| table.names.concat().is_empty());
    let as_log = log::table(lines);
    let is_log = matches!(&as_log, Ok(Some((table, _))) if is_named(table));
    let mut sights = vec![match as_log {
        Ok(Some((table, of_log))) if has(&table, Kind::is_step) || has_no_names => (Ok(vec![table]), of_log),
        Ok(_) => (read.map(|()| tables), account),
        Err(obstacle) => (Err(obstacle), account),
    }];
    if let Some(line) = lists::formula(lines).filter(|_| !is_log) {
        let obstacle = Place::Line(line).wrong("this list is part of a formula; print its values, and give those");
        return vec![(Err(obstacle), Account::default())];
    } else if let Some(lists) = lists::as_columns(lines) {
        // An assignment of a list can be nothing else. A name before some numbers can also be a row.
        let place = if lists.are_assigned { 0 } else { 1 };
        let (read, tables, account) = found(&lists.lines, "lists under their names");
        sights.insert(place, (read.map(|()| tables), account));
    }
    sights
}

fn of_columns(
    layout: &str,
    names: Vec<String>,
    rows: impl Iterator<Item = (Vec<String>, usize)>,
) -> Reading<Vec<Table>> {
    let (mut room, plain) =
        (Room::new(), |cells: Vec<String>| cells.iter().map(|cell| with_plain_spaces(cell).trim().into()).collect());
    let record = |(cells, number): (Vec<String>, usize)| {
        room.take(1, names.len(), &Place::Row(0))?;
        match cells.len() == names.len() {
            true => Ok(Record::new(Place::Row(number), plain(cells))),
            false => Err(Place::Row(number).wrong(format!(
                "it has {} cells, and there are {} columns; fill each",
                cells.len(),
                names.len()
            ))),
        }
    };
    let records: Vec<Record> = rows.map(record).collect::<Reading<_>>()?;
    let has_cells = !records.is_empty() && !names.is_empty();
    Ok(Vec::from_iter(has_cells.then(|| Table::new(Place::Row(0), layout, plain(names), records))))
}

/// The ways to see the `wanted` lines of a file, the likeliest first. There is at least one.
pub(crate) fn sights(content: Content, wanted: Option<&Lines>) -> Vec<Sight> {
    let is_wanted = |number: usize| wanted.is_none_or(|wanted| wanted.contains(number));
    let only_wanted =
        |lines: Vec<Line<'static>>| Vec::from_iter(lines.into_iter().filter(|line| is_wanted(line.number)));
    match content {
        Content::Lines { layout, lines, raw } => {
            let as_log =
                log::table(&only_wanted(raw)).ok().flatten().map(|(table, account)| (Ok(vec![table]), account));
            of_lines(&only_wanted(lines), layout).into_iter().chain(as_log).collect()
        }
        Content::Sheets(sheets) => {
            let (mut finder, mut account) = (Finder::new(), Account::default());
            let read = sheets.into_iter().try_for_each(|sheet| {
                finder.start_sheet(&sheet.name);
                let (lines, place) = (only_wanted(sheet.lines), |row| Place::InSheet(sheet.name.clone(), row));
                finder.read(lines.iter().flat_map(lists::unfolded), place, "a workbook", &mut account)
            });
            vec![(read.map(|()| finder.tables()), account)]
        }
        Content::Columns { layout, names, rows } => {
            vec![(
                of_columns(layout, names, rows.into_iter().zip(1..).filter(|(_, number)| is_wanted(*number))),
                Account::default(),
            )]
        }
    }
}
