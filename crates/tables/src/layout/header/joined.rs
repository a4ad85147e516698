//! A header of several lines, and one whose names are values of ε or of the step.

use super::phrases;
use super::signs::{name_cells, suffice};
use crate::layout::aligned::Grid;
use crate::layout::line::{Cell, Line, Sort};
use crate::names::Kind;
use crate::typeset::plain;
use crate::value::Value;
use std::collections::HashSet;

/// The two names of a corner such as `ε \ Δt`: that of the rows, and that of the columns.
pub(super) fn corner(name: &str) -> Option<[String; 2]> {
    // A backslash before a space would be a space in LaTeX, and one before `eps` a command.
    let name = plain(&name.replace(r"\ ", "/").replace(r"\epsilon", r"\ε").replace(r"\eps", r"\ε"));
    let (rows, columns) = name.split_once(['\\', '/'])?;
    let is_axis = |name: &str| Kind::of(name).is_step() || Kind::of(name).is_group() || Kind::of(name) == Kind::Epsilon;
    (is_axis(rows) && is_axis(columns)).then(|| [rows, columns].map(|name| name.trim().to_owned()))
}

fn repeats(names: &[Cell]) -> bool {
    let mut seen = HashSet::new();
    names.iter().any(|name| !name.text.is_empty() && !seen.insert(&name.text))
}

/// Whether a line is part of the header that has these `names` below it, and no title.
pub(super) fn stands_over(line: &Line, names: &[Cell], row: &Line) -> bool {
    let own = name_cells(line, row.delimiter);
    let filled = own.iter().filter(|cell| !cell.text.is_empty()).count();
    let needs_more = repeats(names) || !suffice(names);
    if !row.delimiter.is_space() {
        let is_delimited = row.delimiter.occurs_in(&line.text) && filled > 0;
        return is_delimited && (own[0].text.is_empty() || (filled > 1 && needs_more && own.len() + 1 >= names.len()));
    }
    let is_indented = own.first().is_some_and(|first| first.place.start >= row.cells[0].place.end);
    let is_spread = line.text.trim().contains("  ") || line.sort == Sort::Row;
    let leaves_open =
        repeats(names) || names.len() < row.cells.len() || names.iter().any(|name| name.value.is_number());
    needs_more && leaves_open && (is_indented || is_spread)
}

/// Whether a line names the first columns, which the `names` above it do not. That is how pandas prints an index.
pub(super) fn stands_under(line: &Line, names: &[Cell], row: &Line) -> bool {
    let own = if row.delimiter.is_space() {
        phrases::usual(name_cells(line, row.delimiter))
    } else {
        name_cells(line, row.delimiter)
    };
    let mut filled = own.iter().filter(|cell| !cell.text.is_empty());
    let is_name = |cell: &Cell| Kind::of(&cell.text).is_telling() && !cell.text.contains(|c: char| c.is_ascii_digit());
    !suffice(names) && filled.all(is_name)
}

/// The name of each column, from what each line of the header says over it.
pub(super) fn names(mut layers: Vec<Vec<String>>, grid: &Grid) -> Vec<String> {
    for at in (0..layers.len()).rev() {
        let (upper, lower) = layers.split_at_mut(at + 1);
        let (layer, is_named_below) =
            (&mut upper[at], |column: usize| lower.iter().any(|layer| !layer[column].is_empty()));
        label_numbers(layer, grid, is_named_below);
        lower.last().inspect(|lowest| drop_name_of_axis(layer, lowest));
        // A name spans the columns to its right that have only a name below.
        for column in 1..layer.len() {
            if layer[column].is_empty() && is_named_below(column) && is_named_below(column - 1) {
                layer[column] = format!("{:.100}", layer[column - 1]);
            }
        }
    }
    let name = |column: usize| {
        Vec::from_iter(layers.iter().map(|layer| layer[column].as_str()).filter(|part| !part.is_empty())).join(" ")
    };
    (0..grid.width).map(name).collect()
}

/// pandas prints what the names in a line stand for at its start, over the index that the `lowest` line names.
fn drop_name_of_axis(layer: &mut [String], lowest: &[String]) {
    let index = lowest.iter().take_while(|name| !name.is_empty()).count();
    if lowest[index..].iter().all(String::is_empty) && layer[index..].iter().any(|name| !name.is_empty()) {
        layer[..index].fill(String::new());
    }
}

/// Turns `ε, 1, 0.1` into `ε=1, ε=0.1` where the label speaks of the numbers beside it, and not of the column under it.
fn label_numbers(layer: &mut [String], grid: &Grid, is_named_below: impl Fn(usize) -> bool) {
    let Some(first) = layer.iter().position(|name| Value::of(name).is_number()) else { return };
    // pandas numbers the columns that have no name.
    if layer.len() > first + 1
        && layer[first..].iter().zip(0..).all(|(name, count): (&String, usize)| *name == count.to_string())
        && layer[..first].concat().is_empty()
    {
        return layer.fill(String::new());
    }
    let Some(at) = layer[..first].iter().rposition(|name| !name.is_empty()) else { return };
    let is_over_text = grid.rows.iter().all(|row| !Value::of(&row[at]).is_number());
    let kind = Kind::of(&layer[at]);
    let [own, label] = match corner(&layer[at]) {
        Some(names) => names,
        None if is_named_below(at) || (is_over_text && (kind.is_step() || kind == Kind::Epsilon)) => {
            [String::new(), layer[at].clone()]
        }
        None => return,
    };
    layer[at] = own;
    let label = label.split(['(', '[']).next().unwrap_or_default().trim();
    layer[first..]
        .iter_mut()
        .filter(|name| Value::of(name).is_number())
        .for_each(|name| *name = format!("{label:.40}={name}"));
}
