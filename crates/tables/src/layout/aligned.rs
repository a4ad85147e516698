//! Rows between spaces, where only the place of a cell tells which ones are missing.

use super::line::{Cell, Line};
use crate::place::Reading;
use crate::table::Room;
use std::ops::Range;

/// Rows of equal length.
pub(super) struct Grid {
    pub(super) rows: Vec<Vec<String>>,
    pub(super) width: usize,
    /// The characters that each column takes up, if they line up.
    pub(super) extents: Option<Vec<Range<usize>>>,
}

impl Grid {
    pub(super) fn of(lines: &[Line], least_width: usize, room: &mut Room) -> Reading<Self> {
        let first = &lines[0];
        let longest = lines.iter().map(|line| line.cells.len()).max().unwrap_or(0);
        let starts_with_text = |line: &Line| line.cells[0].is_text();
        let is_full = |line: &Line| line.cells.len() == longest && starts_with_text(line) == starts_with_text(first);
        let is_even = lines.iter().all(is_full);
        let extents = first.delimiter.is_space().then(|| extents(lines)).flatten();
        let extents = extents.filter(|extents| !is_even || extents.len() == longest);
        // A name that only the first row of its group has.
        let is_shifted = |line: &Line| first.delimiter.is_space() && starts_with_text(first) && !starts_with_text(line);
        let width = match &extents {
            Some(extents) => extents.len(),
            None => {
                lines.iter().map(|line| line.cells.len() + usize::from(is_shifted(line))).fold(least_width, usize::max)
            }
        };
        room.take(lines.len(), width, &first.place)?;
        let row = |line: &Line| {
            let mut row = vec![String::new(); width];
            for (at, cell) in line.cells.iter().enumerate() {
                let by_place = |extents: &Vec<Range<usize>>| column_at(&cell.place, extents);
                let own = &mut row[extents.as_ref().map_or(at + usize::from(is_shifted(line)), by_place)];
                own.extend((!own.is_empty()).then_some(' '));
                own.push_str(&cell.text);
            }
            row
        };
        Ok(Self { rows: lines.iter().map(row).collect(), width, extents })
    }

    /// Whether the first column numbers the rows, as in a data frame.
    pub(super) fn starts_with_row_numbers(&self) -> bool {
        let counts_from = |first: usize| self.rows.iter().zip(first..).all(|(row, count)| row[0].parse() == Ok(count));
        self.rows.len() > 1 && (counts_from(0) || counts_from(1))
    }
}

/// The stretches between the gaps that run through all the lines; `None` if one of them holds two numbers of a line.
fn extents(lines: &[Line]) -> Option<Vec<Range<usize>>> {
    let mut extents = Vec::from_iter(lines.iter().flat_map(|line| &line.cells).map(|cell| cell.place.clone()));
    extents.sort_by_key(|extent| extent.start);
    extents.dedup_by(|next, before| {
        let overlaps = next.start < before.end;
        before.end = if overlaps { before.end.max(next.end) } else { before.end };
        overlaps
    });
    let column = |cell: &Cell| column_at(&cell.place, &extents);
    // Among names, `ARS 222` is one.
    let has_names = lines.iter().all(|line| line.cells[0].is_text() || column(&line.cells[0]) > 0);
    let are_apart = |pair: &[Cell]| column(&pair[0]) != column(&pair[1]) || (has_names && column(&pair[0]) == 0);
    let is_apart = |line: &Line| line.cells.windows(2).all(are_apart);
    // Cells that do not line up can also make columns that hardly any row fills.
    let longest = lines.iter().map(|line| line.cells.len()).max()?;
    (lines.iter().all(is_apart) && extents.len() <= 2 * longest).then_some(extents)
}

/// The column in which these characters start, or else the next one.
fn column_at(characters: &Range<usize>, extents: &[Range<usize>]) -> usize {
    extents.partition_point(|extent| extent.end <= characters.start)
}

/// The column that a name stands over, or else the nearest one.
pub(super) fn column_under(name: &Range<usize>, extents: &[Range<usize>]) -> usize {
    let next = column_at(name, extents);
    let overlap =
        |&column: &usize| extents[column].end.min(name.end) as isize - extents[column].start.max(name.start) as isize;
    (next.saturating_sub(1)..extents.len().min(next + 3)).rev().max_by_key(overlap).unwrap_or(0)
}
