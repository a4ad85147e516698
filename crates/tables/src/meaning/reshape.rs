//! Bringing a table into the usual shape, with one column of steps that runs down.

use super::columns::picked;
use super::{labels, progression, sweeps, turned};
use crate::account::Account;
use crate::choices::Choices;
use crate::names::{Kind, Setting, words};
use crate::place::Reading;
use crate::table::{Record, Room, Table};
use crate::typeset::plain;
use crate::value::Value;

/// The greatest ratio of steps that stand in a header with no word to say so.
const USUAL_RATIO: f64 = 5.0;

pub(super) fn upright(table: Table, choices: &Choices, account: &mut Account) -> Reading<Vec<Table>> {
    let is_step_given = choices.step.iter().chain(&choices.count).any(|name| picked(&table, name, "").is_ok());
    match steps_in_header(&table).filter(|_| (choices.transpose || !is_step_given) && !table.records.is_empty()) {
        Some(steps) => {
            Room::new().take(0, table.records.len(), &table.place)?;
            Ok(vec![transposed(&table, steps, account)])
        }
        None if !table.records.is_empty() && (choices.transpose || (!is_step_given && turned::runs_across(&table))) => {
            Room::new().take(0, table.records.len(), &table.place)?;
            Ok(vec![turned::table(&table)])
        }
        None if is_step_given => Ok(vec![table]),
        None => Ok(side_by_side(table)?.into_iter().flat_map(sweeps::apart).collect()),
    }
}

fn distinct(values: impl Iterator<Item = Value>) -> Vec<f64> {
    progression::distinct(values.filter_map(Value::positive))
}

fn values_of(table: &Table, column: usize) -> Vec<f64> {
    distinct(table.records.iter().map(|record| Value::of(&record.cells[column])))
}

/// The step that each name gives, if the steps run across.
fn steps_in_header(table: &Table) -> Option<Vec<Option<Setting>>> {
    let is_step_column = |at: usize| Kind::of(&table.names[at]).is_step() && values_of(table, at).len() > 1;
    let bare = |name: &String| {
        let (value, unit) = name.split_once(' ').filter(|(_, unit)| Kind::of(unit).is_step()).unwrap_or((name, ""));
        Value::of(value).is_number().then(|| Setting { name: unit.into(), value: value.into(), rest: String::new() })
    };
    // Such as `τ_0 = 0.1, τ_0/2, τ_0/4`.
    let first = table.names.iter().find_map(|name| Setting::find(name, Kind::is_step));
    let divided = |name: &String| {
        let (first, name) = (first.as_ref()?, plain(name));
        let (_, divisor) =
            name.split_once('/').filter(|(base, _)| base.trim_end_matches(['_', '0', ' ']) == first.name)?;
        let step = Value::of(&first.value).positive()? / Value::of(divisor).positive()?;
        Some(Setting { name: first.name.clone(), value: step.to_string(), rest: String::new() })
    };
    let step = |name: &String| bare(name).or_else(|| divided(name)).or_else(|| Setting::find(name, Kind::is_step));
    let steps = Vec::from_iter(table.names.iter().map(step));
    let values = distinct(steps.iter().flatten().map(|step| Value::of(&step.value)));
    if values.len() < 2 || (0..steps.len()).any(|at| steps[at].is_none() && is_step_column(at)) {
        return None;
    }
    let is_said = steps.iter().flatten().all(|step| !step.name.is_empty())
        || table.names.iter().any(|name| Kind::of(name) == Kind::Epsilon);
    let runs_down = steps[0].is_none() && progression::is_regular(&values_of(table, 0), USUAL_RATIO);
    (is_said || (progression::is_regular(&values, 2.0 * USUAL_RATIO) && !runs_down)).then_some(steps)
}

/// Each column with a step becomes a row, and each row a column that is named by its labels.
fn transposed(table: &Table, steps: Vec<Option<Setting>>, account: &mut Account) -> Table {
    let first = steps.iter().position(Option::is_some).unwrap_or(0);
    let labels = Vec::from_iter((0..first).map(|at| (Kind::of(&table.names[at]), labels::filled(table, at, None))));
    let sections = labels::of_sections(table, false);
    let name = |(row, record): (usize, &Record)| {
        let part = |(at, (kind, labels)): (usize, &(Kind, Vec<&str>))| match (Value::of(labels[row]), kind) {
            (Value::Number(_), Kind::Epsilon) => format!("ε={}", labels[row]),
            (Value::Number(_), _) if !table.names[at].is_empty() => {
                format!("{:.40} = {}", table.names[at], labels[row])
            }
            _ => format!("{:.100}", labels[row]),
        };
        let parts = [sections[record.section].clone()].into_iter().chain(labels.iter().enumerate().take(8).map(part));
        Vec::from_iter(parts.filter(|part| !part.is_empty())).join(", ")
    };
    let step_name = steps[first].as_ref().map(|step| step.name.clone()).unwrap_or_default();
    let mut records = Vec::new();
    for (at, step) in steps.into_iter().enumerate().skip(first) {
        match step.filter(|step| Kind::of(&step.rest) != Kind::Rate) {
            Some(Setting { value, rest, .. }) => {
                let cells =
                    [value, rest].into_iter().chain(table.records.iter().map(|record| record.cells[at].clone()));
                records.push(Record::new(table.place.clone(), cells.collect()));
            }
            None => account.leave_out(&table.place, table.title_of(at), "as a column that holds no errors at one step"),
        }
    }
    let names = [step_name, String::new()].into_iter().chain(table.records.iter().enumerate().map(name)).collect();
    let layout = format!("{}, turned so that its steps run down", table.layout);
    Table { headings: vec![table.headings[0].clone()], ..Table::new(table.place.clone(), layout, names, records) }
}

/// A table is cut before each column that repeats the name of its step with other values.
fn side_by_side(table: Table) -> Reading<Vec<Table>> {
    let step_word = |name: &String| Kind::of(name).is_step().then(|| words(name).pop());
    let Some(word) = table.names.iter().find_map(step_word) else { return Ok(vec![table]) };
    let starts =
        Vec::from_iter((0..table.names.len()).filter(|&at| step_word(&table.names[at]).as_ref() == Some(&word)));
    let is_same = |&at: &usize| table.records.iter().all(|record| record.cells[at] == record.cells[starts[0]]);
    let lacks_errors = starts.windows(2).any(|pair| pair[1] == pair[0] + 1);
    if starts.iter().all(is_same) || lacks_errors {
        return Ok(vec![table]);
    }
    Room::new().take(table.records.len() + table.headings.len() + 1, starts.len() * (starts[0] + 1), &table.place)?;
    let part = |(&start, end): (&usize, usize)| {
        let cut = |cells: &[String]| [&cells[..starts[0]], &cells[start..end]].concat();
        let record = |record: &Record| Record { cells: cut(&record.cells), place: record.place.clone(), ..*record };
        let layout = format!("{}, of which these stand from column {} on", table.layout, start + 1);
        let part =
            Table::new(table.place.clone(), layout, cut(&table.names), table.records.iter().map(record).collect());
        Table { headings: table.headings.clone(), ..part }
    };
    Ok(starts.iter().zip(starts[1..].iter().copied().chain([table.names.len()])).map(part).collect())
}
