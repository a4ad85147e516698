//! What the columns of a table hold, by their names and their numbers.

mod axis;
mod columns;
mod curves;
mod epsilon;
mod errors;
mod finest;
mod groups;
mod labels;
mod partition;
mod progression;
mod proof;
mod rates;
mod reshape;
mod rows;
mod scale;
mod steps;
mod stray_rows;
mod sweeps;
mod tolerances;
mod turned;

use crate::account::Account;
use crate::advice;
use crate::choices::Choices;
use crate::names::Kind;
use crate::place::{Gravity, Obstacle, Place, Reading};
use crate::table::{Record, Table};
use crate::value::Value;
use columns::Columns;
use imex_orders::row::Row;
use std::collections::HashSet;

const MAX_CASES: usize = 1000;
/// The name of the only case of a table that names none.
const UNNAMED: &str = "table";

pub(crate) struct Curves {
    pub(crate) rows: Vec<Row>,
    pub(crate) step_name: String,
}

impl Curves {
    /// Whether any curve has two errors.
    pub(crate) fn has_slope(&self) -> bool {
        let mut seen = HashSet::new();
        self.rows.iter().filter(|row| row.value.is_some()).any(|row| !seen.insert((&row.case, row.epsilon_key())))
    }
}

/// What one table has given.
struct Read {
    curves: Curves,
    /// What tells it from other tables, the best first.
    titles: [String; 2],
    place: Place,
}

pub(crate) fn of_tables(tables: Vec<Table>, choices: &Choices, account: &mut Account) -> Reading<Curves> {
    let mut shaped = Vec::new();
    for mut table in tables {
        stray_rows::drop_comments(&mut table, account);
        shaped.extend(reshape::upright(table, choices, account)?.into_iter().filter(|table| !table.records.is_empty()));
    }
    // Beside a table that names its errors, other numbers in the file are not taken for errors.
    let names_errors = |table: &Table| table.names.iter().any(|name| Kind::of(name).is_error());
    let is_any_named =
        choices.errors.is_empty() && shaped.iter().any(|table| names_errors(table) && table.records.len() > 1);
    let (mut read, mut passed_over): (Vec<Read>, Vec<(Record, usize, Obstacle)>) = (Vec::new(), Vec::new());
    for table in shaped {
        let (first, size, mut own) = (table.records[0].clone(), table.records.len(), Account::default());
        let is_other = is_any_named && table.names.concat().is_empty();
        let place = table.place.clone();
        match proved(table, choices, &mut own) {
            Err(obstacle) if obstacle.gravity == Gravity::NoErrors => passed_over.push((first, size, obstacle)),
            _ if is_other => passed_over.push((first, size, place.lacking("it has no header"))),
            Ok(found) => {
                account.absorb(own);
                read.push(found);
            }
            Err(obstacle) if obstacle.gravity == Gravity::Lacking => passed_over.push((first, size, obstacle)),
            Err(obstacle) => return Err(obstacle),
        }
    }
    let numbers =
        |first: &Record, size: usize| size * first.cells.iter().filter(|cell| Value::of(cell).is_number()).count();
    if read.is_empty() {
        let none = || {
            Place::Line(1)
                .without_errors("no table of numbers is found; give a row for each run, with its step and its error")
        };
        let largest = passed_over.into_iter().rev().max_by_key(|(first, size, _)| numbers(first, *size));
        return Err(largest.map_or_else(none, |(.., obstacle)| obstacle));
    }
    for (first, size, Obstacle { place, remark, gravity, .. }) in passed_over {
        account.leave_out(&first.place, &first, "as the start of a table of something else");
        if gravity != Gravity::NoErrors && numbers(&first, size) > 1 {
            account.caution(remark.after(&format!("the table at {place} is left out: ")));
        }
    }
    joined(read)
}

/// A reading that fails its proof gives way to another that passes.
fn proved(table: Table, choices: &Choices, account: &mut Account) -> Reading<Read> {
    let mut read = |table: Table, flags: &[advice::Flag]| {
        let mut own = Account::default();
        let read = of_table(table, &choices.with(flags), choices, &mut own)?;
        account.absorb(own);
        Ok(read)
    };
    let obstacle: Obstacle = match read(table.clone(), &[]) {
        Ok(read) => return Ok(read),
        Err(obstacle) => obstacle,
    };
    let retried =
        obstacle.retries.iter().find_map(|flags| Some((read(table.clone(), flags).ok()?, advice::typed(flags))));
    let Some((read, flags)) = retried else { return Err(obstacle) };
    account.say(format!("It is read as with {flags}, since otherwise {}.", obstacle.remark.text));
    Ok(read)
}

/// `given` are those of the `choices` that the user has made.
fn of_table(table: Table, choices: &Choices, given: &Choices, account: &mut Account) -> Reading<Read> {
    let mut columns = Columns::new(table, choices)?;
    let axis = axis::choose(&columns, choices, account);
    stray_rows::drop_footers(&mut columns, axis.as_ref(), account)?;
    tolerances::check(&columns, axis.as_ref())?;
    let rates = rates::find(&mut columns, axis.as_ref(), account);
    let errors = errors::choose(&mut columns, axis.as_ref(), account)?;
    let scale = scale::Scale::of(&mut columns, axis, &rates, choices, account)?;
    rows::check_decimal_marks(&columns, &scale, &errors)?;
    let epsilons = epsilon::of_rows(&mut columns, account)?;
    let levels = scale.levels(&columns, &epsilons)?;
    let cases =
        groups::cases(&mut columns, &groups::Runs { levels: &levels, epsilons: &epsilons, errors: &errors }, account)?;
    let steps = steps::of_rows(&mut columns, &scale, &levels, &cases.partition, &epsilons, account);
    let curves = steps::curves(&steps.sizes, &cases.partition.split_by_numbers(&epsilons));
    let points = proof::Points { errors: &errors, sizes: &steps.sizes, curves: &curves };
    proof::check(&columns, &scale, &points, given, account)?;
    let references = finest::correct(&mut columns, &points, account);
    let parts =
        rows::Parts { errors: &errors, steps: &steps, cases: &cases, epsilons: &epsilons, references: &references };
    let rows = rows::build(&columns, &parts, account)?;
    columns.describe(account);
    let Table { place, names, headings, .. } = columns.table;
    let titles = [headings[0].join(", "), names[errors[0].column].clone()];
    Ok(Read { curves: Curves { rows, step_name: scale.name }, titles, place })
}

/// The cases of several tables keep apart by a title.
fn joined(read: Vec<Read>) -> Reading<Curves> {
    let is_telling = |&which: &usize| {
        let titles = HashSet::<&String>::from_iter(read.iter().map(|table| &table.titles[which]));
        titles.len() == read.len() && !titles.contains(&String::new())
    };
    let (which, is_alone) = ((0..2).find(is_telling), read.len() == 1);
    let has_one_step = read.iter().all(|table| table.curves.step_name == read[0].curves.step_name);
    let step_name = if has_one_step { read[0].curves.step_name.clone() } else { "step".into() };
    let (mut rows, mut cases) = (Vec::new(), HashSet::new());
    for (Read { curves, titles, place }, number) in read.into_iter().zip(1..) {
        let title = which.map_or(format!("{UNNAMED} {number}"), |which| titles[which].clone());
        for mut row in curves.rows {
            row.case = match (is_alone, row.case.as_str()) {
                (true, "") => UNNAMED.into(),
                (true, _) => row.case,
                (false, "") => title.clone(),
                (false, case) => format!("{title}, {case}"),
            };
            if !cases.contains(&row.case) && cases.insert(row.case.clone()) && cases.len() > MAX_CASES {
                return Err(place.wrong(format!("the table is over the limit of {MAX_CASES} cases; split it")));
            }
            rows.push(row);
        }
    }
    Ok(Curves { rows, step_name })
}
