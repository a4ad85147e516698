//! What an outside program wrote, as arrays.

use super::coordinates::Part;
use super::points::is_even;
use crate::interface::outcome::Warning;
use crate::solution::field::Field;
use crate::solution::snapshot::Points;
use imex_input::columns::{self, Column, Table};
use imex_input::{Refusal, npy};

/// The arrays of a file, and what is doubtful about them.
///
/// In a study in space, an array without names is one field. Only two runs could tell which of its axes are those of the grid.
pub(super) fn read(bytes: &[u8], is_in_space: bool) -> Refusal<(Vec<Part>, Vec<Warning>)> {
    if is_in_space && npy::is_npy(bytes) {
        let stored = npy::read(bytes)?;
        let shape = if stored.array.ndim() == 0 { &[1] } else { stored.array.shape() };
        let field = Field::new("1", shape, stored.array.iter().copied().collect());
        return Ok((vec![Part::new(field, stored.digits())], Vec::new()));
    }
    let Table { columns, may_start_with_names, has_names } = columns::read(bytes)?;
    let warnings = if may_start_with_names { numbered_header(&columns)? } else { Vec::new() };
    if let [first, _, ..] = &columns[..]
        && is_in_space
        && !has_names
    {
        let rows = (0..first.values.len()).flat_map(|row| columns.iter().map(move |column| column.values[row]));
        let field = Field::new("1", &[first.values.len(), columns.len()], rows.collect());
        let digits = columns.iter().map(|column| column.digits).max().unwrap_or(0);
        return Ok((vec![Part::new(field, digits)], warnings));
    }
    let part = |Column { name, values, digits }| Part::new(Field::on_line(name, values), digits);
    Ok((columns.into_iter().map(part).collect(), warnings))
}

/// A first row 0, 1, … is data only if it fits the rows below.
fn numbered_header(columns: &[Column]) -> Refusal<Vec<Warning>> {
    let cure = "if it is the header that pandas writes, name the columns or pass header=False";
    match columns {
        [_] => Ok(vec![Warning::new(
            "numbered header",
            0.0,
            format!(
                "the solver's output starts with the line `0`, which is read as a value; {cure}, and if not, add a header"
            ),
        )]),
        [first, ..] if first.values.len() > 2 && is_even(&as_written(first)) => Ok(Vec::new()),
        _ => Err(format!(
            "the solver's output starts with the line 0, 1, …, which may be names or values; {cure}, and if not, add a header"
        )),
    }
}

fn as_written(column: &Column) -> Points {
    Points { x: column.values.clone(), ..Points::sorted(&column.name, &column.values, column.digits) }
}
