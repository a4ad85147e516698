//! The label of each row, where a group is named only once or in a heading.

use crate::names::Setting;
use crate::table::Table;
use crate::value::Value;

/// The cells of a column, in which an empty one takes the label of its group. That is the last label above it, unless each
/// run of `levels` has just one label, which a typesetter may put in its middle.
pub(super) fn filled<'a>(table: &'a Table, column: usize, levels: Option<&[f64]>) -> Vec<&'a str> {
    let mut labels = Vec::from_iter(table.records.iter().map(|record| record.cells[column].as_str()));
    let is_label = |label: &&str| !label.is_empty() && !["\"", "''", "〃"].contains(label);
    if let Some(levels) = levels.filter(|levels| levels.len() > 1 && !is_label(&labels[0])) {
        let rises = levels[1] > levels[0];
        let runs = Vec::from_iter(levels.chunk_by(|a, b| a != b && (b > a) == rises).map(<[f64]>::len));
        let mut rest = &labels[..];
        let only_label = |&length: &usize| {
            let mut own = rest.split_off(..length)?.iter().copied().filter(is_label);
            Some(std::iter::repeat_n(own.next().filter(|_| own.next().is_none())?, length))
        };
        if let Some(spread) = runs.iter().map(only_label).collect::<Option<Vec<_>>>() {
            return spread.into_iter().flatten().collect();
        }
    }
    for row in 1..labels.len() {
        if !is_label(&labels[row]) {
            labels[row] = labels[row - 1];
        }
    }
    labels
}

/// The ε in the heading of each section, if there are several and each has one.
pub(super) fn epsilons_in_headings(table: &Table) -> Option<Vec<Option<f64>>> {
    let mut epsilons = vec![None; table.headings.len()];
    for record in &table.records {
        if epsilons[record.section].is_none() {
            let setting = table.headings[record.section].iter().rev().find_map(|line| Setting::of_epsilon(line))?;
            epsilons[record.section] = Value::of(&setting.value).number();
        }
    }
    let first = epsilons.iter().flatten().next()?;
    epsilons.iter().flatten().any(|other| other != first).then_some(epsilons)
}

/// For each section, the lines of its heading that the others do not all share.
pub(super) fn of_sections(table: &Table, without_epsilon: bool) -> Vec<String> {
    let bare = |line: &String| {
        Setting::of_epsilon(line).filter(|_| without_epsilon).map_or(line.clone(), |setting| setting.rest)
    };
    let headings = Vec::from_iter(table.headings.iter().map(|lines| Vec::from_iter(lines.iter().map(bare))));
    let first = &headings[table.records[0].section];
    let is_shared = |line: &&String| table.records.iter().all(|record| headings[record.section].contains(line));
    let shared = Vec::from_iter(first.iter().filter(is_shared));
    let label = |lines: &Vec<String>| {
        Vec::from_iter(lines.iter().filter(|line| !line.is_empty() && !shared.contains(line)).map(String::as_str))
            .join(", ")
    };
    headings.iter().map(label).collect()
}
