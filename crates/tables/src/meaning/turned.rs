//! A table whose levels run across, and that has no steps in its header to say so.

use super::axis::MODEST_RATIO;
use super::progression;
use super::rates::{RATIOS, leeway};
use crate::names::Kind;
use crate::table::{Record, Table};
use crate::value::Value;

/// The columns before the first that holds a number.
fn label_count(table: &Table) -> usize {
    let has_number = |at: &usize| table.records.iter().any(|record| Value::of(&record.cells[*at]).is_number());
    (0..table.names.len()).find(has_number).unwrap_or(0)
}

/// For each level, its column of errors and that of its rates, if the rates prove that the levels run across. Each is the slope
/// of the errors on both its sides, or of the two before it.
fn levels_by_rates(table: &Table) -> Option<Vec<(usize, Option<usize>)>> {
    let (first, width) = (label_count(table), table.names.len());
    let value = |record: &Record, at: usize| Value::of(&record.cells[at]);
    let is_proved = |levels: &Vec<(usize, Option<usize>)>, ratio: f64| {
        let agrees = |record: &Record, pair: &[(usize, Option<usize>)]| {
            let slope = (value(record, pair[0].0).positive()? / value(record, pair[1].0).positive()?).log(ratio);
            Some((value(record, pair[1].1?).number()? - slope).abs() <= leeway(slope))
        };
        let all =
            table.records.iter().flat_map(|record| levels.windows(2).filter_map(move |pair| agrees(record, pair)));
        all.clone().nth(1).is_some() && { all }.all(|agrees| agrees)
    };
    let later = (first + 1..width.saturating_sub(1)).step_by(2);
    let shapes = [[1, 0], [0, 1]].map(|[errors, rates]| {
        Vec::from_iter([(first, None)].into_iter().chain(later.clone().map(|at| (at + errors, Some(at + rates)))))
    });
    let has_shape = first > 0 && (width - first) % 2 == 1;
    shapes.into_iter().find(|levels| has_shape && RATIOS.iter().any(|&ratio| is_proved(levels, ratio)))
}

/// Whether the rates prove that the levels run across, or the first row of bare numbers is refined as no column is.
pub(super) fn runs_across(table: &Table) -> bool {
    let is_refined = |cells: &mut dyn Iterator<Item = &String>| {
        let values: Option<Vec<f64>> = cells.map(|cell| Value::of(cell).positive()).collect();
        let is_monotone =
            |values: &Vec<f64>| values.len() > 2 && (values.is_sorted() || values.iter().rev().is_sorted());
        values
            .filter(is_monotone)
            .is_some_and(|values| progression::is_regular(&progression::distinct(values.into_iter()), MODEST_RATIO))
    };
    let (records, first) = (&table.records, label_count(table));
    let is_bare = table.names.concat().is_empty() && records.len() > 1 && table.names.len() - first > records.len();
    let has_steps_across = is_bare
        && is_refined(&mut records[0].cells[first..].iter())
        && !is_refined(&mut records.iter().map(|record| &record.cells[first]));
    has_steps_across || levels_by_rates(table).is_some()
}

/// Each row becomes a column that is named by its labels, and so does a header of numbers.
pub(super) fn table(table: &Table) -> Table {
    let (first, by_rates) = (label_count(table), levels_by_rates(table));
    let header = Record::new(table.place.clone(), table.names.clone());
    let has_numbers = by_rates.is_none() && table.names[first..].iter().all(|name| Value::of(name).is_number());
    let rows = Vec::from_iter(has_numbers.then_some(&header).into_iter().chain(&table.records));
    let levels = by_rates.clone().unwrap_or_else(|| (first..table.names.len()).map(|at| (at, None)).collect());
    let (mut names, mut records) = (Vec::new(), vec![Record::new(table.place.clone(), Vec::new()); levels.len()]);
    let sections = super::labels::of_sections(table, false);
    for row in rows {
        let labels = [&sections[row.section]].into_iter().chain(&row.cells[..first]).filter(|label| !label.is_empty());
        let name = Vec::from_iter(labels.map(|label| label.trim_end_matches([':', '=', ' ']))).join(", ");
        records.iter_mut().zip(&levels).for_each(|(record, (errors, _))| record.cells.push(row.cells[*errors].clone()));
        if by_rates.is_none() {
            names.push(name);
            continue;
        }
        // The rates show that each row holds errors, whatever else its label could mean.
        let is_mistakable = !matches!(Kind::of(&name), Kind::Unknown | Kind::Error);
        names.extend([if is_mistakable { format!("{name} error") } else { name }, "rate".into()]);
        for (record, (_, rates)) in records.iter_mut().zip(&levels) {
            record.cells.push(rates.map(|at| row.cells[at].clone()).unwrap_or_default());
        }
    }
    let layout = format!("{}, turned so that its levels run down", table.layout);
    Table { headings: vec![table.headings[0].clone()], ..Table::new(table.place.clone(), layout, names, records) }
}
