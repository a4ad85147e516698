//! The signs by which a line is known to hold names.

use crate::layout::line::{Cell, Line, Sort, cells};
use crate::names::{Kind, is_among};
use crate::value::Value;
use imex_input::delimited::Delimiter;

/// Words that show a sentence.
const PROSE: &str = "against vs versus function for with at were was is are has have the";
/// What stands under the names of a printed data frame.
const TYPES: &str = "f32 f64 i32 i64 u32 u64 str cat bool null float32 float64 float64? int32 int64 string symbol any <dbl> <int> <chr> <fct>";

/// The cells of a line of names over rows with this delimiter.
pub(super) fn name_cells(line: &Line, delimiter: Delimiter) -> Vec<Cell> {
    let mut marks = [delimiter].into_iter().chain(Delimiter::ALL).filter(|mark| !mark.is_space());
    let is_own = |mark: &Delimiter| {
        mark.occurs_in(&line.text) && (*mark == delimiter || line.is_comment) && mark.split(&line.text).len() > 1
    };
    cells(&line.text, marks.find(is_own).unwrap_or(Delimiter::Space))
}

pub(super) fn kinds(cells: &[Cell]) -> Vec<Kind> {
    cells.iter().map(|cell| Kind::of(&cell.text)).collect()
}

/// Whether the names give a step and an error, and so need no other line.
pub(super) fn suffice(cells: &[Cell]) -> bool {
    let kinds = kinds(cells);
    kinds.iter().any(|kind| kind.is_step()) && kinds.iter().any(|kind| kind.is_error())
}

pub(super) fn is_prose(line: &Line) -> bool {
    let is_tight = !line.text.trim().contains("  ") && !line.text.contains('\t');
    is_tight && line.text.split_whitespace().any(|word| is_among(&word.to_lowercase(), PROSE))
}

/// Whether the line names columns like those of this row, by words that we know.
pub(super) fn is_telling(line: &Line, row: &Line) -> bool {
    let (names, width) = (name_cells(line, row.delimiter), row.cells.len());
    let known = kinds(&names).into_iter().filter(|kind| kind.is_telling()).count();
    if line.sort == Sort::Row && !line.is_comment {
        return true;
    } else if !row.delimiter.is_space() && row.delimiter.occurs_in(&line.text) && names.len() > 1 {
        let filled = names.iter().filter(|name| !name.text.is_empty()).count();
        return known > 1 || (known == 1 && names.len() + 1 >= width && (filled > 1 || names[0].text.is_empty()));
    }
    let phrases = cells(&line.text, Delimiter::WideSpace).len();
    let fits = [names.len(), phrases]
        .into_iter()
        .any(|count| count == width || (count + 1 == width && line.text.starts_with("  ")));
    !is_prose(line) && ((known > 1 && 2 * known >= names.len().min(2 * phrases + 2)) || (known == 1 && fits))
}

/// Whether the line has a name for each cell of this row, whatever they are.
pub(super) fn has_as_many_names(line: &Line, row: &Line) -> bool {
    let counts = [name_cells(line, row.delimiter).len(), cells(&line.text, Delimiter::WideSpace).len()];
    let width = row.cells.len();
    let is_like_row = row.delimiter.is_space() || row.delimiter.occurs_in(&line.text) || line.is_comment;
    is_like_row
        && !is_prose(line)
        && counts
            .into_iter()
            .any(|count| count == width || (count > 1 && !line.is_comment && count.abs_diff(width) == 1))
}

/// Whether a line holds only units or types, as some programs print them under the names.
pub(super) fn is_units(line: &Line, delimiter: Delimiter) -> bool {
    let is_unit = |cell: &Cell| {
        cell.value == Value::Empty || cell.text.starts_with(['[', '(']) || is_among(&cell.text.to_lowercase(), TYPES)
    };
    name_cells(line, delimiter).iter().all(is_unit)
}
