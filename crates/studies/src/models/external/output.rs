//! What an external solver wrote: one number, or a solution on its grid.

use super::grid::is_even;
use crate::interface::outcome::{Outcome, Warning};
use crate::solution::snapshot::{Layout, Points, Snapshot};
use imex_input::columns::{Column, Table, is_x};
use imex_input::{Refusal, Span};
use imex_schemes::simd::largest;

pub(super) fn error(table: &Table) -> Refusal<Outcome> {
    match &table.columns[..] {
        [Column { values, .. }] if values.len() == 1 && values[0] >= 0.0 => {
            Ok(Outcome { value: Some(values[0]), ..Outcome::default() })
        }
        _ => Err("with `output: error` the solver's output must hold one number, not negative".into()),
    }
}

/// A column named `x` gives the grid, and is no field. The solver has taken this many `steps`.
pub(super) fn solution(table: Table, domain: Span, layout: Layout, steps: usize) -> Refusal<Outcome> {
    let Table { mut columns, may_start_with_names } = table;
    let warnings = if may_start_with_names { numbered_header(&columns)? } else { Vec::new() };
    let x = columns
        .iter()
        .position(|column| is_x(&column.name))
        .filter(|_| columns.len() > 1 && columns[0].values.len() > 1);
    let x = x.map(|at| columns.remove(at)).map(|x| sort_by(x, &mut columns));
    let count = columns[0].values.len();
    let spacing = x
        .as_ref()
        .map_or(domain.length() / count as f64, |points| (points.x[count - 1] - points.x[0]) / (count - 1) as f64);
    if spacing == 0.0 {
        return Err("the column `x` of the solver's output does not vary; write the grid points, or rename it".into());
    }
    // Rounding adds up like a random walk over the steps, in the precision that the solver computes in.
    let printed = 10f64.powi(-(columns.iter().map(|column| column.digits).max().unwrap_or(0).clamp(6, 17) as i32));
    let computed = if is_single(&columns) { f32::EPSILON.into() } else { f64::EPSILON };
    let rounding = 8.0 * printed.max(computed * (steps as f64).sqrt());
    let fields = columns.into_iter().map(|column| (column.name, column.values));
    let snapshot = Snapshot { points: x, ..Snapshot::on_line(layout, spacing, fields) };
    Ok(Outcome { solution: Some(snapshot), rounding, warnings, ..Outcome::default() })
}

/// Whether the values are single-precision numbers. Short ones, such as 0.5, are no sign of that.
fn is_single(columns: &[Column]) -> bool {
    let values = || columns.iter().flat_map(|column| &column.values);
    values().all(|&value| f64::from(value as f32) == value)
        && values().any(|&value| (value as f32).to_bits().trailing_zeros() < 4)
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
        [first, ..] if first.values.len() > 2 && is_even(&points_of(first)) => Ok(Vec::new()),
        _ => Err(format!(
            "the solver's output starts with the line 0, 1, …, which may be names or values; {cure}, and if not, add a header"
        )),
    }
}

fn points_of(column: &Column) -> Points {
    // Grids are often built in single precision, or by adding up their spacing.
    let relative = 10f64.powi(1 - column.digits.min(17) as i32).max(2.0 * f64::from(f32::EPSILON));
    Points { x: column.values.clone(), rounding: relative * largest(&column.values) }
}

/// Puts the rows in rising order of `x`, as a parallel solver may not.
fn sort_by(mut x: Column, fields: &mut [Column]) -> Points {
    let mut order: Vec<usize> = (0..x.values.len()).collect();
    order.sort_by(|&a, &b| x.values[a].total_cmp(&x.values[b]));
    for column in fields.iter_mut().chain([&mut x]) {
        column.values = order.iter().map(|&row| column.values[row]).collect();
    }
    points_of(&x)
}
