//! The columns of numbers in a solver's output, as NumPy, pandas, R, C and Fortran write them.

use crate::delimited::{self, Line, number};
use crate::encoding::decode;
use crate::fault::Refusal;
use crate::npy;
use std::borrow::Cow;

pub struct Column {
    /// From the header, or else the column's number.
    pub name: String,
    pub values: Vec<f64>,
    /// The most significant digits that one of the values has.
    pub digits: usize,
}

pub struct Table {
    pub columns: Vec<Column>,
    /// Whether the first row is 0, 1, 2, …, which is also how pandas names columns.
    pub may_start_with_names: bool,
    /// Whether a header names the columns.
    pub has_names: bool,
}

/// Whether a column has the name of this axis, also with a unit, as in `x [m]`.
pub fn is_named(name: &str, axis: &str) -> bool {
    name.split(['[', '(', '/']).next().unwrap_or_default().trim_matches([' ', '$']).eq_ignore_ascii_case(axis)
}

fn is_x(name: &str) -> bool {
    is_named(name, "x")
}

pub fn read(bytes: &[u8]) -> Refusal<Table> {
    let mut table = if npy::is_npy(bytes) { from_npy(npy::read(bytes)?)? } else { from_text(bytes)? };
    let has_x = table.columns.iter().any(|column| is_x(&column.name));
    if let Some(index) = table.columns.first_mut().filter(|column| !has_x && is_grid_as_index(column)) {
        index.name = "x".into();
    }
    while let Some(at) = row_numbers_among(&table.columns) {
        table.columns.remove(at);
        table.may_start_with_names = false;
    }
    Ok(table)
}

/// The place of a column that numbers the rows. pandas and R leave it first, with no name; other programs name it.
fn row_numbers_among(columns: &[Column]) -> Option<usize> {
    let is_row_number = |(at, Column { name, values, .. }): (usize, &Column)| {
        let counts_from = |first: usize| values.iter().zip(first..).all(|(&value, count)| value == count as f64);
        (at == 0 && name.is_empty()) || (!is_x(name) && values.len() > 2 && (counts_from(0) || counts_from(1)))
    };
    columns.iter().enumerate().position(is_row_number).filter(|_| columns.len() > 1)
}

/// A pandas index has no name either, and may hold the grid.
fn is_grid_as_index(Column { name, values, .. }: &Column) -> bool {
    name.is_empty() && values.iter().any(|value| value.fract() != 0.0)
}

/// The longer axis is the points, and the other the fields.
fn from_npy(stored: npy::Stored) -> Refusal<Table> {
    let (digits, array) = (stored.digits(), stored.array);
    let fields: Vec<Vec<f64>> = match *array.shape() {
        [] | [_] => vec![array.iter().copied().collect()],
        // Its other axis may have any length.
        [_, _] if array.is_empty() => Vec::new(),
        [rows, columns] => {
            let points = ndarray::Axis(usize::from(rows < columns));
            array.lanes(points).into_iter().map(|field| field.to_vec()).collect()
        }
        _ => return Err("the .npy file has over two axes; save it as points × fields".into()),
    };
    let column = |(number, values): (usize, Vec<f64>)| Column { name: number.to_string(), values, digits };
    Ok(Table { columns: (1..).zip(fields).map(column).collect(), may_start_with_names: false, has_names: false })
}

/// The cells of a line of data. One delimiter may close it.
fn split<'a>(line: &'a Line) -> Vec<Cow<'a, str>> {
    let mut cells = Vec::from_iter(line.cells().into_iter().map(|cell| cell.text));
    cells.pop_if(|cell| cell.is_empty());
    cells
}

/// The names from the lines above the data: a header, or a comment as NumPy writes it.
fn header(above: &[Line], first_row: &[Cow<str>]) -> Refusal<Vec<String>> {
    let count = first_row.len();
    let lists_x = |line: &str| {
        let mut words = line.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty());
        words.next().is_some_and(is_x) && !line.contains(|c: char| c.is_ascii_digit())
    };
    let mut readings = above.iter().rev().filter_map(|line| line.names(count));
    let with_x = readings.clone().find(|names| names.iter().any(|name| is_x(name)));
    let nearest = above.last().and_then(|line| line.names(count));
    match above.iter().rfind(|line| !line.is_comment()) {
        Some(line @ Line { number: at, .. }) => {
            // R's write.table and a printed data frame leave the row numbers without a name.
            let after_row_number = || Some([vec![String::new()], line.names(count - 1)?].concat());
            let names =
                line.names(count).or_else(|| after_row_number().filter(|_| ["0", "1"].contains(&&*first_row[0])));
            names.ok_or(format!(
                "the solver's output is ragged: its header in line {at} does not name its {count} columns"
            ))
        }
        None => match above.last() {
            Some(Line { number: at, text, .. }) if with_x.is_none() && count > 1 && lists_x(text) => Err(format!(
                "line {at} of the solver's output names x, but not each of its {count} columns; write one name for each"
            )),
            // Prose may have as many words as there are columns, and then differs from run to run.
            _ => {
                let are_names =
                    |names: &Vec<String>| names.iter().all(|name| !name.contains('=') && number(name).is_none());
                Ok(with_x
                    .or(nearest.and_then(|_| readings.next()).filter(are_names))
                    .unwrap_or_else(|| (1..=count).map(|k| k.to_string()).collect()))
            }
        },
    }
}

fn from_text(bytes: &[u8]) -> Refusal<Table> {
    let text = decode(bytes).map_err(|cause| format!("the solver's output {cause}"))?;
    let (mut lines, mut above) = (delimited::lines(&text), Vec::<Line>::new());
    let first = loop {
        let Some(line) = lines.next() else {
            return Ok(Table { columns: Vec::new(), may_start_with_names: false, has_names: false });
        };
        let is_header = || {
            let top = split(&line);
            top.first().is_some_and(|name| name.is_empty()) || top.iter().all(|cell| number(cell).is_none())
        };
        let is_above_data = line.is_comment() || (is_header() && above.iter().all(Line::is_comment));
        if !is_above_data {
            break line;
        }
        above.push(line);
    };
    let first_row = split(&first);
    let blank = |name: String| Column { name, values: Vec::new(), digits: 0 };
    let mut columns: Vec<Column> = header(&above, &first_row)?.into_iter().map(blank).collect();
    for line in [first.clone()].into_iter().chain(lines.filter(|line| !line.is_comment())) {
        let (at, row) = (line.number, split(&line));
        if row.len() != columns.len() {
            return Err(format!(
                "the solver's output is ragged: line {at} has {} values, not {}",
                row.len(),
                columns.len()
            ));
        }
        for (column, cell) in columns.iter_mut().zip(&row) {
            // The labels of the rows may be any text.
            let value = number(cell).or(column.name.is_empty().then_some(0.0));
            column.values.push(
                value.ok_or_else(|| {
                    format!("line {at} of the solver's output holds `{cell:.40}`, which is no number")
                })?,
            );
            let mantissa = cell.split(['e', 'E', 'd', 'D']).next().unwrap_or_default();
            let digits = mantissa.trim_start_matches(['-', '+', '0', '.']).matches(|c: char| c.is_ascii_digit());
            column.digits = column.digits.max(digits.count());
        }
    }
    let counts = first_row.iter().enumerate().all(|(k, cell)| *cell == k.to_string());
    let has_names = columns.iter().zip(1..).any(|(column, number): (_, usize)| column.name != number.to_string());
    Ok(Table { may_start_with_names: above.is_empty() && counts && columns[0].values.len() > 1, has_names, columns })
}
