//! The slopes of a measured quantity.

use crate::frame::{Column, Direction::Rising, Frame};
use crate::results::Against;
use crate::row::{Row, Status};
use imex_input::Result;
use imex_input::text::short;

/// A row, and where it stands along an axis.
#[derive(Clone, Copy, Debug)]
pub struct Sample<'a> {
    pub x: f64,
    pub row: &'a Row,
}

/// A measured quantity against its variable, at one value of the other variable.
#[derive(Clone, Debug)]
pub struct Trend<'a> {
    /// What is held fixed.
    pub label: String,
    /// In rising order of the variable.
    pub samples: Vec<Sample<'a>>,
    /// Over all the usable samples.
    pub slope: Option<f64>,
    pub usable: usize,
}

impl<'a> Trend<'a> {
    pub fn fit(rows: &[&'a Row], against: Against) -> Result<Vec<Self>> {
        let (variable, fixed): (Column, &[Column]) = match against {
            Against::Epsilon => (Column::Epsilon, &[Column::Steps, Column::Modes]),
            Against::Dt => (Column::Dt, &[Column::Epsilon]),
            Against::Cells => (Column::Cells, &[Column::Epsilon]),
            Against::Modes => (Column::Modes, &[Column::Epsilon]),
        };
        let x = |row: &Row| variable.number(row).unwrap_or(0.0);
        let trend = |group: &Frame<'_, 'a>| {
            let sorted = group.sorted(&[(variable, Rising)])?;
            let usable = sorted.filter(|row| x(row) > 0.0 && row.status == Status::Ok && row.value.is_some())?;
            let (all, fitted) = (sorted.rows()?, usable.rows()?);
            let varies = fitted.first().zip(fitted.last()).is_some_and(|(first, last)| x(first) < x(last));
            Ok(Self {
                label: label(all[0], rows, against),
                samples: all.into_iter().map(|row| Sample { x: x(row), row }).collect(),
                slope: usable.slope_against(variable)?.filter(|_| varies),
                usable: fitted.len(),
            })
        };
        Frame::new(rows, &[fixed, &[variable, Column::Value]].concat())?.groups(fixed)?.iter().map(trend).collect()
    }
}

/// What sets the trend of this row apart from the other `rows` of its case.
fn label(row: &Row, rows: &[&Row], against: Against) -> String {
    match (against, row.modes, row.cells) {
        (Against::Epsilon, Some(modes), _) if rows.iter().any(|other| other.modes != row.modes) => {
            format!("{modes} modes")
        }
        (Against::Epsilon, ..) if row.steps == Some(1) => "all ε".into(),
        (Against::Epsilon, _, Some(cells)) => format!("{cells} cells, {} steps", row.steps.unwrap_or(0)),
        (Against::Epsilon, ..) => format!("{} steps", row.steps.unwrap_or(0)),
        _ => format!("ε = {}", short(row.epsilon.unwrap_or(0.0))),
    }
}
