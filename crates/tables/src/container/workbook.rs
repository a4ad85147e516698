//! The rows of the sheets of an `.xlsx` workbook.

use super::content::Sheet;
use super::hidden_rows::Parts;
use crate::account::Account;
use crate::place::Place;
use crate::value::UNCOMPUTED;
use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};
use imex_input::delimited::{Gap, Line};
use imex_input::encoding::with_plain_spaces;
use imex_input::text::{bytes as size, exact};
use std::collections::{BTreeMap, BTreeSet};
use std::io::{Cursor, Read};

/// For all its parts together, and again for the text of all its cells.
const MAX_UNPACKED: u64 = 100_000_000;
const MAX_SHEETS: usize = 1000;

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
fn check_size(Parts(archive): &mut Parts, allowance: &mut Allowance) -> Result<(), String> {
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

/// The filled cells of each row.
type Rows = BTreeMap<u32, BTreeMap<u32, String>>;

/// `awaits_computing` is what the workbook says of its formulas.
fn cells(
    workbook: &mut Xlsx<Cursor<&[u8]>>,
    name: &str,
    awaits_computing: bool,
    allowance: &mut Allowance,
) -> Result<Rows, String> {
    // Cell by cell, since a whole range takes memory for all up to its farthest corner.
    let mut reader = workbook.worksheet_cells_reader(name).map_err(unreadable)?;
    let (mut rows, mut zero_formulas, mut is_any_computed) = (Rows::new(), Vec::new(), false);
    while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(unreadable)? {
        let (text, (row, column)) = (with_plain_spaces(&text_of(&cell.value)).replace(char::is_control, " "), cell.pos);
        // Sheets can share their strings and even their whole part. The least that a cell takes there is counted too.
        allowance.spend(text.len() as u64 + "<c><v></v></c>".len() as u64)?;
        let text = match (&cell.formula, &cell.value) {
            (Some(_), DataRef::Empty) => UNCOMPUTED.into(),
            _ => Vec::from_iter(text.split_whitespace()).join(" "),
        };
        match &cell.formula {
            Some(_) if text.parse() == Ok(0.0) => zero_formulas.push(cell.pos),
            formula => is_any_computed |= formula.is_some() && text != UNCOMPUTED,
        }
        if !text.is_empty() {
            rows.entry(row).or_default().insert(column, text);
        }
    }
    // Some libraries store 0 for every formula.
    for (row, column) in zero_formulas.into_iter().filter(|_| awaits_computing || !is_any_computed) {
        rows.entry(row).or_default().insert(column, UNCOMPUTED.into());
    }
    Ok(rows)
}

pub(super) fn sheets(bytes: &[u8], account: &mut Account) -> Result<Vec<Sheet>, String> {
    let mut parts = Parts(zip::ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?);
    check_size(&mut parts, &mut Allowance(MAX_UNPACKED))?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let (mut sheets, mut allowance) = (Vec::new(), Allowance(MAX_UNPACKED));
    let (listed, awaits_computing) = (workbook.sheets_metadata().to_vec(), parts.awaits_computing());
    if listed.len() > MAX_SHEETS {
        return Err(format!("is over the limit of {MAX_SHEETS} sheets; split it"));
    }
    let with_parts = listed.into_iter().zip(parts.of_sheets().into_iter().chain(std::iter::repeat(String::new())));
    for (sheet, part) in with_parts.filter(|(sheet, _)| sheet.typ == SheetType::WorkSheet) {
        if sheet.visible != SheetVisible::Visible {
            account.say(format!("The sheet `{}` is hidden, and is not read.", sheet.name));
            continue;
        }
        let rows = cells(&mut workbook, &sheet.name, awaits_computing, &mut allowance)?;
        let (name, hidden) = (sheet.name.into(), parts.hidden_rows(&part));
        let (unseen, lines): (Vec<Line>, _) =
            lines(rows, &mut allowance)?.into_iter().partition(|line| hidden.contains(&(line.number as u32 - 1)));
        let sheet = Sheet { name, lines };
        let place = |line: &Line| Place::InSheet(sheet.name.clone(), line.number);
        unseen.iter().for_each(|line| account.leave_out(&place(line), &line.text, "as it is hidden"));
        if let Some(first) = unseen.first() {
            let others =
                if unseen.len() > 1 { format!(", and so are {} more", unseen.len() - 1) } else { String::new() };
            account.caution(format!(
                "{} is hidden and left out{others}; show the rows that count, and delete the rest",
                place(first)
            ));
        }
        sheets.push(sheet);
    }
    Ok(sheets)
}

/// Columns that are empty throughout are left out.
fn lines(rows: Rows, allowance: &mut Allowance) -> Result<Vec<Line<'static>>, String> {
    let columns = BTreeSet::from_iter(rows.values().flat_map(BTreeMap::keys).copied());
    allowance.spend(10 * rows.len() as u64 * columns.len() as u64)?;
    let line = |(&row, cells): (&u32, &BTreeMap<u32, String>)| {
        let cells = Vec::from_iter(columns.iter().map(|column| cells.get(column).map_or("", String::as_str)));
        let gap = if rows.contains_key(&row.wrapping_sub(1)) { Gap::None } else { Gap::EmptyLine };
        Line::of_cells(row as usize + 1, &cells, gap)
    };
    Ok(rows.iter().map(line).collect())
}
