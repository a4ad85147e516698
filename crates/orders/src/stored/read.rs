//! Reading a results folder back.

use super::table::unguarded;
use crate::norm::{FieldNorms, Norm, Norms};
use crate::results::{CaseInfo, FORMAT, Provenance, Results};
use crate::row::{NumberKey, Origin, Row, Status, Work};
use imex_input::encoding::read_text;
use imex_input::{Fault, Result};
use std::collections::HashMap;
use std::path::Path;
use std::rc::Rc;

pub const BY_FIELD: &str = "errors-by-field.csv";
pub(super) const MEASURED_BY_FIELD: &str = "measurements-by-field.csv";
pub(super) const AUDIT: &str = "audit.csv";
/// What the columns for a row's origin and its note are called, in a study's tables and in that of its audit.
pub(super) const ROW_WORDS: [&str; 2] = ["origin", "note"];
pub(super) const PROBE_WORDS: [&str; 2] = ["probe", "showed"];

pub fn provenance(folder: &Path) -> Result<Provenance> {
    let path = folder.join("provenance.json");
    let fault = |cause: String| {
        Fault::Input(format!("{}: {cause}; give a folder that `studies run` or `studies fit` wrote", path.display()))
    };
    let text = std::fs::read(&path).map_err(|cause| fault(format!("cannot be read: {cause}")))?;
    let provenance: Provenance = serde_json::from_slice(&text).map_err(|cause| fault(cause.to_string()))?;
    match provenance.format {
        FORMAT => Ok(provenance),
        0 => Err(fault("it has no `format`".into())),
        newer => Err(Fault::Input(format!(
            "{}: its format {newer} is newer than this program; upgrade `studies`",
            path.display()
        ))),
    }
}

/// The results that a folder holds.
pub fn results(folder: &Path) -> Result<Results> {
    let provenance = provenance(folder)?;
    let counts_steps = |row: &Row| provenance.cases.iter().any(|case| case.counts_steps && case.name == row.case);
    let errors = read_rows(&folder.join("errors.csv"), "error", ROW_WORDS)?.into_iter();
    let mut rows = Vec::from_iter(errors.map(|row| if counts_steps(&row) { row.by_steps() } else { row }));
    if provenance.cases.iter().any(|case| case.measure.is_some()) {
        rows.extend(read_rows(&folder.join("measurements.csv"), "value", ROW_WORDS)?);
    }
    if let Some(row) = rows.iter().find(|row| provenance.cases.iter().all(|case| case.name != row.case)) {
        return Err(Fault::Input(format!(
            "{}: `provenance.json` has no case `{}`; for an edited table use `studies fit`",
            folder.display(),
            row.case
        )));
    }
    if provenance.files.iter().any(|file| file == MEASURED_BY_FIELD) {
        add_fields(&mut rows, &folder.join(MEASURED_BY_FIELD))?;
    }
    let has_probes = provenance.files.iter().any(|file| file == AUDIT);
    let probes = if has_probes { read_rows(&folder.join(AUDIT), "error", PROBE_WORDS)? } else { Vec::new() };
    Ok(Results { provenance, rows, probes })
}

/// The same for results that are to be judged. A table that has lost rows, as a copy does that was cut short, could pass
/// where the whole one fails.
pub fn whole_results(folder: &Path) -> Result<Results> {
    let results = results(folder)?;
    let (provenance, found) = (&results.provenance, results.lengths());
    let table = |case: &CaseInfo| folder.join(if case.measure.is_some() { "measurements.csv" } else { "errors.csv" });
    let mut on_grid: HashMap<&str, usize> = HashMap::new();
    for row in results.rows.iter().filter(|row| row.origin == Origin::Grid) {
        *on_grid.entry(&row.case).or_default() += 1;
    }
    for case in &provenance.cases {
        let (found, planned) = (on_grid.get(case.name.as_str()).copied().unwrap_or(0), planned_rows(case).unwrap_or(0));
        if found < planned {
            let cause = format!("rows are missing: it has {found} of `{}`, which needs {planned}", case.name);
            return Err(damaged(table(case).display(), cause));
        }
    }
    let changed = |file: &str, found: usize, stored: usize| {
        Err(damaged(folder.join(file).display(), format!("it has {found} rows, and {stored} were stored")))
    };
    match provenance.lengths {
        Some(stored) if stored.rows != found.rows => changed("errors.csv", found.rows, stored.rows),
        Some(stored) if stored.probes != found.probes => changed(AUDIT, found.probes, stored.probes),
        _ => Ok(results),
    }
}

/// Whole results with the errors of their fields, if the folder has those.
pub fn with_fields(folder: &Path) -> Result<Results> {
    let mut results = whole_results(folder)?;
    if results.provenance.files.iter().any(|file| file == BY_FIELD) && folder.join(BY_FIELD).is_file() {
        add_fields(&mut results.rows, &folder.join(BY_FIELD))?;
    }
    Ok(results)
}

/// The rows that a case of a study has for its own ε and levels. A finest level that only serves as the finer run has none.
fn planned_rows(CaseInfo { settings, is_in_space, .. }: &CaseInfo) -> Option<usize> {
    let levels = settings[if *is_in_space { "cells" } else { "steps" }].as_array()?;
    let counts = Vec::from_iter(levels.iter().filter_map(|level| level.as_u64().or(level[0].as_u64())));
    let only_serves =
        settings["error"] == "self" && counts.windows(2).all(|pair| pair[1] / 2 == pair[0] && pair[1] % 2 == 0);
    Some(settings["epsilon"].as_array()?.len() * counts.len().saturating_sub(usize::from(only_serves)))
}

/// One line of a stored table.
pub(crate) struct Record {
    header: Rc<Header>,
    cells: csv::StringRecord,
}

struct Header {
    file: String,
    names: csv::StringRecord,
}

impl Header {
    fn place_of(&self, column: &str) -> Option<usize> {
        self.names.iter().position(|name| name == column)
    }
}

fn damaged(file: impl std::fmt::Display, cause: impl std::fmt::Display) -> Fault {
    Fault::Input(format!(
        "{file}: {cause}; run the study again into a new folder, or use `studies fit` on an edited table"
    ))
}

impl Record {
    /// Empty if there is no such column.
    pub(crate) fn text(&self, column: &str) -> &str {
        self.header.place_of(column).and_then(|at| self.cells.get(at)).map_or("", unguarded)
    }

    fn wrong(&self, column: &str) -> Fault {
        let (file, line) = (&self.header.file, self.cells.position().map_or(0, csv::Position::line));
        match self.header.place_of(column) {
            Some(_) => damaged(file, format!("line {line} has `{}` for `{column}`", self.text(column))),
            None => damaged(file, format!("the column `{column}` is missing")),
        }
    }

    /// A number that is not negative, or nothing.
    fn number(&self, column: &str) -> Result<Option<f64>> {
        let parse = |cell: &str| cell.parse().ok().filter(|number: &f64| number.is_finite() && *number >= 0.0);
        Some(self.text(column))
            .filter(|cell| !cell.is_empty())
            .map(|cell| parse(cell).ok_or_else(|| self.wrong(column)))
            .transpose()
    }

    fn required(&self, column: &str) -> Result<f64> {
        self.number(column)?.ok_or_else(|| self.wrong(column))
    }
}

/// The lines of a CSV table that has a column `case`. `path` names it in messages.
pub(crate) fn records(bytes: &[u8], path: &Path) -> Result<Vec<Record>> {
    // Some editors drop the empty cells at the end of a line.
    let mut reader = csv::ReaderBuilder::new().flexible(true).from_reader(bytes);
    let names = reader.headers().map_err(|cause| damaged(path.display(), cause))?.clone();
    let header = Rc::new(Header { file: path.display().to_string(), names });
    if header.place_of("case").is_none() {
        return Err(damaged(path.display(), "the column `case` is missing"));
    }
    let record = |cells: csv::Result<csv::StringRecord>| {
        let cells = cells.map_err(|cause| damaged(path.display(), cause))?;
        if let Some(position) = cells.position().filter(|_| cells.len() > header.names.len()) {
            return Err(damaged(path.display(), format!("line {} has more cells than the header", position.line())));
        }
        Ok(Record { header: header.clone(), cells })
    };
    reader.into_records().map(record).collect()
}

pub(crate) fn read_records(path: &Path) -> Result<Vec<Record>> {
    records(read_text(path, 1 << 30)?.as_bytes(), path)
}

fn read_rows(path: &Path, value: &str, [origin, note]: [&str; 2]) -> Result<Vec<Row>> {
    let row = |record: &Record| {
        let count = |name: &str| Ok::<_, Fault>(record.number(name)?.map(|count| count as u64));
        let work = match Work::COUNTERS.iter().map(|(name, _)| count(name)).collect::<Result<Vec<_>>>()?[..] {
            [
                Some(explicit_evaluations),
                Some(implicit_solves),
                Some(startup_explicit_evaluations),
                Some(startup_implicit_solves),
            ] => Some(Work {
                explicit_evaluations,
                implicit_solves,
                startup_explicit_evaluations,
                startup_implicit_solves,
            }),
            _ => None,
        };
        let status = Status::from_name(record.text("status")).ok_or_else(|| record.wrong("status"))?;
        Ok(Row {
            case: record.text("case").into(),
            scheme: record.text("scheme").into(),
            epsilon: record.number("epsilon")?,
            steps: count("steps")?,
            dt: record.number("dt")?.filter(|&dt| dt > 0.0).ok_or_else(|| record.wrong("dt"))?,
            cells: count("cells")?,
            modes: count("modes")?,
            value: if status.is_broken() { record.number(value)? } else { Some(record.required(value)?) },
            status,
            origin: Origin::from_name(record.text(origin)),
            floor: record.number("floor")?,
            work,
            note: record.text(note).into(),
            ..Row::default()
        })
    };
    read_records(path)?.iter().map(row).collect()
}

/// Adds to the rows the norms of their fields, which a folder keeps in a table of their own.
pub(crate) fn add_fields(rows: &mut [Row], table: &Path) -> Result<()> {
    let records = read_records(table)?;
    // Only the levels of a measured quantity can differ in their modes alone.
    let has_modes = records.first().is_some_and(|record| record.header.place_of("modes").is_some());
    let run =
        |row: &Row| (row.case.clone(), row.epsilon_key(), row.steps.or(row.cells), row.modes.filter(|_| has_modes));
    let mut rows: HashMap<_, &mut Row> = rows.iter_mut().map(|row| (run(row), row)).collect();
    for record in records {
        let [l1, l2, linf] = Norm::ALL.map(|norm| record.required(norm.name()));
        let field =
            FieldNorms { name: record.text("field").to_owned(), norms: Norms { l1: l1?, l2: l2?, linf: linf? } };
        let [steps, modes] = [record.number("steps")?.or(record.number("cells")?), record.number("modes")?]
            .map(|count| count.map(|count| count as u64));
        let run = (record.text("case").to_owned(), record.number("epsilon")?.map(NumberKey::of), steps, modes);
        if let Some(row) = rows.get_mut(&run) {
            row.fields.push(field);
        }
    }
    Ok(())
}
