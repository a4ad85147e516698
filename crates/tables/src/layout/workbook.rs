//! The rows of the sheets of an `.xlsx` workbook.

use crate::account::Account;
use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};
use imex_input::delimited::{Gap, Line};
use imex_input::text::{bytes as size, exact};
use std::collections::{BTreeMap, BTreeSet};
use std::io::{Cursor, Read};
use std::rc::Rc;

/// For all its parts together, and again for the text of all its cells.
const MAX_UNPACKED: u64 = 100_000_000;
const MAX_SHEETS: usize = 1000;

pub(super) struct Sheet {
    pub(super) name: Rc<str>,
    pub(super) lines: Vec<Line<'static>>,
}

pub(crate) fn is_archive(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

fn unreadable(cause: impl std::fmt::Display) -> String {
    format!("cannot be read as a workbook: {cause}; save it again as .xlsx, or as CSV")
}

/// The bytes that a workbook may still take up.
struct Allowance(u64);

impl Allowance {
    fn spend(&mut self, bytes: u64) -> Result<(), String> {
        let too_large = || {
            format!("unpacks to over the size limit of {}; save the table alone, or as CSV", size(MAX_UNPACKED as f64))
        };
        self.0 = self.0.checked_sub(bytes).ok_or_else(too_large)?;
        Ok(())
    }
}

/// An archive may state any size, so its parts are unpacked and counted.
fn check_size(bytes: &[u8], allowance: &mut Allowance) -> Result<(), String> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
    (0..archive.len()).try_for_each(|index| {
        let part = archive.by_index(index).map_err(unreadable)?;
        allowance.spend(std::io::copy(&mut part.take(allowance.0 + 1), &mut std::io::sink()).map_err(unreadable)?)
    })
}

fn text_of(data: &DataRef) -> String {
    match data {
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => exact(*number),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.clone(),
        DataRef::SharedString(text) => (*text).into(),
        DataRef::Bool(holds) => holds.to_string(),
        // A spreadsheet turns such a step as 1/2 into a date, whose number must not pass for the step.
        DataRef::DateTime(date) => format!("date {}", date.as_f64()),
        DataRef::Error(error) => error.to_string(),
        DataRef::Empty => String::new(),
    }
}

pub(super) fn sheets(bytes: &[u8], account: &mut Account) -> Result<Vec<Sheet>, String> {
    check_size(bytes, &mut Allowance(MAX_UNPACKED))?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let (mut sheets, mut allowance) = (Vec::new(), Allowance(MAX_UNPACKED));
    let listed = workbook.sheets_metadata().to_vec();
    if listed.len() > MAX_SHEETS {
        return Err(format!("is over the limit of {MAX_SHEETS} sheets; split it"));
    }
    for sheet in listed.into_iter().filter(|sheet| sheet.typ == SheetType::WorkSheet) {
        if sheet.visible != SheetVisible::Visible {
            account.say(format!("The sheet `{}` is hidden, and is not read.", sheet.name));
            continue;
        }
        // Cell by cell, since a whole range takes memory for all up to its farthest corner.
        let mut reader = workbook.worksheet_cells_reader(&sheet.name).map_err(unreadable)?;
        let mut rows: BTreeMap<u32, BTreeMap<u32, String>> = BTreeMap::new();
        while let Some(cell) = reader.next_cell().map_err(unreadable)? {
            let (text, (row, column)) = (text_of(cell.get_value()), cell.get_position());
            // Sheets can share their strings and even their whole part. The least that a cell takes there is counted too.
            allowance.spend(text.len() as u64 + "<c><v></v></c>".len() as u64)?;
            if !text.trim().is_empty() {
                rows.entry(row).or_default().insert(column, text.replace(char::is_control, " "));
            }
        }
        sheets.push(Sheet { name: sheet.name.into(), lines: lines(rows, &mut allowance)? });
    }
    Ok(sheets)
}

/// Columns that are empty throughout are left out.
fn lines(rows: BTreeMap<u32, BTreeMap<u32, String>>, allowance: &mut Allowance) -> Result<Vec<Line<'static>>, String> {
    let columns = BTreeSet::from_iter(rows.values().flat_map(BTreeMap::keys).copied());
    allowance.spend(10 * rows.len() as u64 * columns.len() as u64)?;
    let line = |(&row, cells): (&u32, &BTreeMap<u32, String>)| {
        let cells = Vec::from_iter(columns.iter().map(|column| cells.get(column).map_or("", String::as_str)));
        let gap = if rows.contains_key(&row.wrapping_sub(1)) { Gap::None } else { Gap::EmptyLine };
        Line::of_cells(row as usize + 1, &cells, gap)
    };
    Ok(rows.iter().map(line).collect())
}
