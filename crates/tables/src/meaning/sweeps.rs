//! Several studies in one table, each of which refines another column while the rest stay as they are.

use crate::names::Kind;
use crate::table::{Record, Table};
use imex_orders::fit::WINDOW;

/// A table for each sweep, under the names of what it refines; or else the table as it is.
pub(super) fn apart(table: Table) -> Vec<Table> {
    let is_step = |&at: &usize| Kind::of(&table.names[at]).is_step() && Kind::of(&table.names[at]) != Kind::Level;
    let steps = Vec::from_iter((0..table.names.len()).filter(is_step));
    let changed =
        |pair: &[Record]| Vec::from_iter(steps.iter().copied().filter(|&at| pair[0].cells[at] != pair[1].cells[at]));
    let changes = Vec::from_iter(table.records.windows(2).filter(|_| steps.len() > 1).map(changed));
    // Each sweep has the columns that it refines, and its rows. The change from one sweep to the next belongs to neither.
    let (mut sweeps, mut start) = (Vec::<(&Vec<usize>, Vec<Record>)>::new(), 0);
    while start < table.records.len() {
        let Some(refined) = changes.get(start).filter(|refined| !refined.is_empty()) else { return vec![table] };
        let rows = &table.records[start..=start + changes[start..].iter().take_while(|own| *own == refined).count()];
        let overlaps = |(known, _): &(&Vec<usize>, _)| *known != refined && known.iter().any(|at| refined.contains(at));
        if rows.len() < WINDOW || sweeps.iter().any(overlaps) {
            return vec![table];
        }
        match sweeps.iter_mut().find(|(known, _)| *known == refined) {
            Some((_, earlier)) => earlier.extend_from_slice(rows),
            None => sweeps.push((refined, rows.to_vec())),
        }
        start += rows.len();
    }
    if sweeps.len() < 2 {
        return vec![table];
    }
    let part = |(refined, records): (&Vec<usize>, Vec<Record>)| {
        let title = Vec::from_iter(refined.iter().map(|&at| table.names[at].as_str())).join(" and ");
        let headings = table.headings.iter().map(|lines| [&lines[..], std::slice::from_ref(&title)].concat()).collect();
        let layout = format!("{}, of which these refine {title}", table.layout);
        Table { headings, ..Table::new(records[0].place.clone(), layout, table.names.clone(), records) }
    };
    sweeps.into_iter().map(part).collect()
}
