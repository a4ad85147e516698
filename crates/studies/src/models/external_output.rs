//! What an external solver wrote: one number, or a solution as CSV or `.npy`.

use super::Refusal;
use crate::input::delimited::{DELIMITERS, cells, is_blank, is_comment, number};
use crate::input::encoding::decode;
use crate::input::npy;
use crate::run::outcome::Outcome;
use crate::snapshot::{Layout, Snapshot};

/// Named columns, and the precision of their numbers.
type Columns = (Vec<(String, Vec<f64>)>, f64);

fn columns(bytes: &[u8]) -> Refusal<Columns> {
    let (columns, precision) =
        if bytes.starts_with(npy::MAGIC) { from_npy(npy::read(bytes)?) } else { from_text(bytes)? };
    if columns.is_empty() || columns[0].1.is_empty() {
        return Err("the solver's output holds no number".into());
    }
    if columns.iter().flat_map(|(_, values)| values).any(|value| !value.is_finite()) {
        return Err("the solver's output holds NaN or infinity".into());
    }
    Ok((columns, precision))
}

/// The longer axis is the points, and the other the fields.
fn from_npy(array: npy::Array) -> Columns {
    let (fields, by_field) = match array.shape[..] {
        [rows, columns] if rows < columns => (rows, true),
        [_, columns] => (columns, false),
        _ => (1, true),
    };
    let points = array.values.len() / fields.max(1);
    let field =
        |k: usize| (0..points).map(|i| array.values[if by_field { k * points + i } else { i * fields + k }]).collect();
    ((0..fields).map(|k| ((k + 1).to_string(), field(k))).collect(), array.precision)
}

fn from_text(bytes: &[u8]) -> Refusal<Columns> {
    let text = decode(bytes).map_err(|cause| format!("the solver's output {cause}"))?;
    let lines: Vec<(usize, &str)> = (1..).zip(text.lines()).filter(|(_, line)| !is_blank(line)).collect();
    let Some(first) = lines.iter().position(|(_, line)| !is_comment(line)) else { return Ok((Vec::new(), 0.0)) };
    let delimiter = DELIMITERS.into_iter().find(|&delimiter| lines[first].1.contains(delimiter)).unwrap_or(' ');
    let top = cells(lines[first].1, delimiter);
    let has_header = top.iter().all(|cell| number(cell).is_none());
    // NumPy writes its header as a comment.
    let commented = first.checked_sub(1).map(|at| cells(lines[at].1.trim_start_matches(['#', ' ']), delimiter));
    let names = match commented {
        _ if has_header => top,
        Some(names) if names.len() == top.len() => names,
        _ => (1..=top.len()).map(|k| k.to_string()).collect(),
    };
    let (mut columns, mut digits): (Vec<_>, usize) = (names.into_iter().map(|name| (name, Vec::new())).collect(), 0);
    for (at, line) in lines[first + usize::from(has_header)..].iter().filter(|(_, line)| !is_comment(line)) {
        let row = cells(line, delimiter);
        if row.len() != columns.len() {
            return Err(format!(
                "the solver's output is ragged: line {at} has {} values, not {}",
                row.len(),
                columns.len()
            ));
        }
        for ((_, values), cell) in columns.iter_mut().zip(&row) {
            values.push(
                number(cell).ok_or_else(|| {
                    format!("line {at} of the solver's output holds `{cell:.40}`, which is no number")
                })?,
            );
            let mantissa = cell.split(['e', 'E', 'd', 'D']).next().unwrap_or_default();
            digits = digits
                .max(mantissa.trim_start_matches(['-', '+', '0', '.']).matches(|c: char| c.is_ascii_digit()).count());
        }
    }
    Ok((columns, 10f64.powi(-(digits.clamp(6, 16) as i32)).max(f64::EPSILON)))
}

pub(super) fn error(bytes: &[u8]) -> Refusal<Outcome> {
    match &columns(bytes)?.0[..] {
        [(_, values)] if values.len() == 1 && values[0] >= 0.0 => {
            Ok(Outcome { value: Some(values[0]), ..Outcome::default() })
        }
        _ => Err("with `output: error` the solver's output must hold one number, not negative".into()),
    }
}

/// A column named `x` gives the spacing, and is no field.
pub(super) fn solution(bytes: &[u8], domain: Option<[f64; 2]>, layout: Option<Layout>) -> Refusal<Outcome> {
    let (mut fields, precision) = columns(bytes)?;
    let x = fields
        .iter()
        .position(|(name, _)| name.eq_ignore_ascii_case("x"))
        .filter(|_| fields.len() > 1)
        .map(|at| fields.remove(at).1);
    let (points, [low, high]) = (fields[0].1.len(), domain.unwrap_or([0.0, 1.0]));
    let spacing = match &x {
        Some(x) if points > 1 => (x[points - 1] - x[0]).abs() / (points - 1) as f64,
        _ => (high - low) / points as f64,
    };
    if spacing == 0.0 {
        return Err("the column `x` of the solver's output does not vary; write the grid points, or rename it".into());
    }
    let mut snapshot = Snapshot::new(layout.unwrap_or(Layout::Unknown), &[points], spacing, fields);
    snapshot.first_point = x.map(|x| x[0]);
    Ok(Outcome { solution: Some(snapshot), rounding: 8.0 * precision, ..Outcome::default() })
}
