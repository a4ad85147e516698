//! A table of errors from any code.

use crate::row::{NumberKey, Origin, Row, Status};
use crate::stored::table::unguarded;
use imex_input::delimited::{DELIMITERS, cells, is_blank, is_comment, number};
use imex_input::encoding::{NOT_UTF8, UNDECODED};
use imex_input::text::printable;
use imex_input::{Fault, Refusal, Result};
use std::collections::HashMap;

pub const MAX_BYTES: u64 = 20_000_000;
const MAX_CASES: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Column {
    Error,
    Dt,
    H,
    Steps,
    Epsilon,
    Case,
    Scheme,
    Status,
    Origin,
    Floor,
}

fn column(name: &str) -> Option<Column> {
    let without_unit = name.split(['(', '[']).next().unwrap_or(name).to_lowercase();
    Some(match without_unit.replace([' ', '_', '-', '\\', '$', '\''], "").as_str() {
        "error" | "errors" | "err" => Column::Error,
        "dt" | "δt" | "∆t" | "deltat" | "timestep" => Column::Dt,
        "h" => Column::H,
        "steps" | "nsteps" => Column::Steps,
        "epsilon" | "eps" | "ε" | "ϵ" | "varepsilon" => Column::Epsilon,
        "case" => Column::Case,
        "scheme" | "method" => Column::Scheme,
        "status" => Column::Status,
        "origin" => Column::Origin,
        "floor" => Column::Floor,
        _ => return None,
    })
}

struct Header {
    delimiter: char,
    names: Vec<String>,
}

impl Header {
    /// The line as a header, which may be commented out as NumPy writes it.
    fn of(line: &str) -> Option<Self> {
        let line = line.trim_start_matches(['#', '%', '!', ' ']);
        let mut headers = DELIMITERS.into_iter().map(|delimiter| Self { delimiter, names: cells(line, delimiter) });
        headers.find(|header| header.find(Column::Error).is_some() && header.step_column().is_some())
    }

    fn find(&self, wanted: Column) -> Option<usize> {
        self.names.iter().position(|name| column(name) == Some(wanted))
    }

    fn step_column(&self) -> Option<Column> {
        [Column::Dt, Column::H, Column::Steps].into_iter().find(|&step| self.find(step).is_some())
    }

    fn check(&self) -> Refusal<()> {
        for (at, name) in self.names.iter().enumerate() {
            if name.contains(UNDECODED) {
                return Err(NOT_UTF8.into());
            }
            if let Some(first) = column(name).and_then(|column| self.find(column)).filter(|&first| first != at) {
                return Err(format!("`{}` and `{name}` name the same column; rename one", self.names[first]));
            }
        }
        Ok(())
    }
}

/// Whether a cell could be a whole number with its thousands marked, like 1,600.
fn looks_grouped(cell: &str, mark: char) -> bool {
    let digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    let mut parts = cell.split(mark);
    let first =
        parts.next().is_some_and(|first| (1..=3).contains(&first.len()) && digits(first) && !first.starts_with('0'));
    first && cell.contains(mark) && parts.all(|part| part.len() == 3 && digits(part))
}

pub struct ErrorTable {
    /// In the order of the file.
    pub rows: Vec<Row>,
    /// What their step is called.
    pub step_name: &'static str,
}

/// `file` names the table in messages.
pub fn parse(text: &str, file: &str) -> Result<ErrorTable> {
    let fault = |line: usize, message: String| Fault::Input(format!("{file}, line {line}: {message}"));
    let lines: Vec<(usize, &str)> = (1..).zip(text.lines()).filter(|(_, line)| !is_blank(line)).collect();
    // A title can read like a header; the true one is the last before the first number.
    let has_number = |line: &str, header: &Header| {
        cells(line, header.delimiter).iter().any(|cell| number(&cell.replace(',', ".")).is_some())
    };
    let mut found: Option<(usize, Header)> = None;
    for (at, &(_, line)) in lines.iter().enumerate().take(1000) {
        match (Header::of(line), &found) {
            (Some(_), Some((before, _))) if is_comment(line) && !is_comment(lines[*before].1) => {}
            (Some(header), _) => found = Some((at, header)),
            (None, Some((_, header))) if !is_comment(line) && has_number(line, header) => break,
            _ => {}
        }
    }
    let (start, header) = found.ok_or_else(|| {
        fault(1, "no header names the columns; add a line with `error` and one of `dt`, `h` or `steps`".into())
    })?;
    header.check().map_err(|message| fault(lines[start].0, message))?;
    let body = lines[start + 1..].iter().filter(|(_, line)| !is_comment(line));
    let body: Vec<(usize, Vec<String>)> = body
        .map(|&(at, line)| (at, cells(line, header.delimiter)))
        .filter(|(_, cells)| *cells != header.names)
        .collect();
    check_decimal_marks(&header, &body).map_err(|(line, message)| fault(line, message))?;

    let (mut rows, mut seen, mut cases) = (Vec::<Row>::new(), HashMap::new(), std::collections::HashSet::new());
    for (line, cells) in &body {
        let row = read_row(&header, cells).map_err(|message| fault(*line, message))?;
        cases.insert(row.case.clone());
        if cases.len() > MAX_CASES {
            return Err(fault(*line, format!("the table is over the limit of {MAX_CASES} cases; split it")));
        }
        let key = (row.case.clone(), row.epsilon_key(), NumberKey::of(row.dt));
        match seen.get(&key) {
            Some(&(_, earlier)) if rows[earlier] == row => {}
            Some((first, _)) => {
                let message = format!(
                    "line {first} has another error at this step; tell them apart with a `case` or `epsilon` column"
                );
                return Err(fault(*line, message));
            }
            None => {
                seen.insert(key, (*line, rows.len()));
                rows.push(row);
            }
        }
    }
    match header.step_column() {
        _ if rows.is_empty() => Err(fault(lines[start].0, "no rows follow the header; add one for each run".into())),
        Some(Column::H) => Ok(ErrorTable { rows, step_name: "h" }),
        Some(Column::Steps) => Ok(ErrorTable { rows, step_name: "1/steps" }),
        _ => Ok(ErrorTable { rows, step_name: "Δt" }),
    }
}

fn check_decimal_marks(header: &Header, body: &[(usize, Vec<String>)]) -> std::result::Result<(), (usize, String)> {
    let columns =
        [header.step_column().filter(|&step| step != Column::Steps), Some(Column::Error), Some(Column::Epsilon)];
    let places: Vec<usize> = columns.into_iter().flatten().filter_map(|column| header.find(column)).collect();
    let with = |mark: char| -> Vec<(usize, &String)> {
        let all = body.iter().flat_map(|(line, cells)| places.iter().filter_map(|&at| Some((*line, cells.get(at)?))));
        all.filter(|(_, cell)| cell.contains(mark)).collect()
    };
    match (&with(',')[..], &with('.')[..]) {
        ([(line, cell), ..], [(other, _), ..]) => Err((
            *line,
            format!(
                "`{cell}` has a comma, but line {other} has a decimal point; use one decimal mark and no thousands mark"
            ),
        )),
        (commas @ [(line, cell), ..], _) if commas.iter().all(|(_, cell)| looks_grouped(cell, ',')) => Err((
            *line,
            format!("`{cell}` is ambiguous: its comma may mark decimals or thousands; use a decimal point"),
        )),
        _ => Ok(()),
    }
}

fn read_row(header: &Header, cells: &[String]) -> Refusal<Row> {
    let width = header.names.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1);
    let needed = header.names.iter().rposition(|name| column(name).is_some()).map_or(0, |last| last + 1);
    if cells.len() < needed || cells.iter().skip(width).any(|cell| !cell.is_empty()) {
        return Err(format!(
            "this row has {} cells and the header {width}; fill every column, start a remark with `#`, and with decimal \
             commas separate the cells by semicolons",
            cells.len()
        ));
    }
    let cell = |column: Column| header.find(column).map(|at| cells[at].as_str());
    let value = |text: &str, what: &str| {
        number(&text.replace(',', "."))
            .ok_or_else(|| format!("`{text}` is not a number; give {what}, or start the line with `#`"))
    };
    let positive = |text: &str, what: &str| {
        Some(value(text, what)?)
            .filter(|value| (1e-300..1e300).contains(value))
            .ok_or_else(|| format!("{what} is `{text}`; give a positive number"))
    };
    let step_column = header.step_column().unwrap_or(Column::Dt);
    let step = cell(step_column).unwrap_or_default();
    let (dt, steps) = if step_column == Column::Steps {
        if looks_grouped(step, ',') || looks_grouped(step, '.') {
            return Err(format!(
                "`{step}` steps is ambiguous: its mark may be for decimals or thousands; write plain digits"
            ));
        }
        let steps = positive(&step.replace([' ', '\'', '’', '_'], ""), "the number of steps")?;
        if steps.fract() != 0.0 {
            return Err(format!("`{step}` is no whole number of steps; name the column `dt` if it holds step sizes"));
        }
        (1.0 / steps, Some(steps as u64))
    } else {
        (positive(step, "the step size")?, cell(Column::Steps).and_then(|steps| steps.parse().ok()))
    };
    let epsilon = match cell(Column::Epsilon) {
        // Our own tables leave it empty where there is no ε.
        Some("") if header.find(Column::Origin).is_some() => None,
        text => text.map(|text| value(text, "ε").map(|epsilon| epsilon + 0.0)).transpose()?,
    };
    if epsilon.is_some_and(|epsilon| !(0.0..1e300).contains(&epsilon)) {
        return Err("ε is negative or not finite; give a positive number".into());
    }
    let stated = cell(Column::Status).and_then(Status::from_name);
    let error = match cell(Column::Error).unwrap_or_default() {
        "" if stated.is_some_and(Status::is_broken) => f64::NAN,
        "" => return Err("the error is missing; give it, write NaN for a failed run, or remove the row".into()),
        text => value(text, "the error")?,
    };
    if error < 0.0 {
        return Err("the error is negative; give its absolute value, not its logarithm".into());
    }
    let status = match stated {
        Some(status) if status.is_broken() => status,
        _ if error.is_nan() => Status::Failed,
        _ if error.is_infinite() => Status::Unstable,
        _ if error == 0.0 => Status::Roundoff,
        _ => stated.unwrap_or(Status::Ok),
    };
    let name = |column: Column| cell(column).map(unguarded);
    let case = name(Column::Case).or(name(Column::Scheme)).unwrap_or("table");
    if case.is_empty() || case.contains(UNDECODED) {
        return Err(if case.is_empty() { "the case is missing; repeat its name in every row" } else { NOT_UTF8 }.into());
    }
    Ok(Row {
        case: printable(case),
        scheme: printable(name(Column::Scheme).unwrap_or_default()),
        epsilon,
        steps,
        dt,
        value: Some(error).filter(|error| error.is_finite()),
        status,
        origin: if cell(Column::Origin) == Some(Origin::Search.name()) { Origin::Search } else { Origin::Grid },
        floor: cell(Column::Floor).and_then(number),
        ..Row::default()
    })
}
