//! The slopes of a measured quantity.

use crate::frame::{Column, Direction::Rising, Frame};
use crate::norm::Norm;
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
    /// Empty unless the quantity is a distance that is known field by field.
    pub fields: Vec<FieldTrend>,
}

/// One field's share of a distance.
#[derive(Clone, Debug)]
pub struct FieldTrend {
    pub name: String,
    /// The row of each sample, with this field's value and status.
    pub rows: Vec<Row>,
    /// Over the samples at which it is above round-off.
    pub slope: Option<f64>,
    /// From the sample before to each, if both are above round-off.
    pub local_slopes: Vec<Option<f64>>,
}

impl FieldTrend {
    fn fit(name: &str, samples: &[Sample], variable: Column, norm: Norm) -> Result<Self> {
        // A run that broke has no fields.
        let own = |sample: &Sample| sample.row.of_field(name, norm).unwrap_or_else(|| sample.row.clone());
        let rows = Vec::from_iter(samples.iter().map(own));
        let usable =
            |k: usize| Some((samples[k].x, rows[k].value?)).filter(|(x, _)| *x > 0.0 && rows[k].status == Status::Ok);
        let local = |k: usize| {
            let ((x0, before), (x1, here)) = (usable(k.checked_sub(1)?)?, usable(k)?);
            Some((here / before).ln() / (x1 / x0).ln()).filter(|slope| slope.is_finite())
        };
        let local_slopes = Vec::from_iter((0..rows.len()).map(local));
        let fitted = Vec::from_iter((0..rows.len()).filter(|&k| usable(k).is_some()).map(|k| &rows[k]));
        let slope = Frame::new(&fitted, &[variable, Column::Value])?.slope_against(variable)?;
        Ok(Self { name: name.into(), rows, slope, local_slopes })
    }
}

impl<'a> Trend<'a> {
    pub fn fit(rows: &[&'a Row], against: Against, norm: Norm) -> Result<Vec<Self>> {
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
            let samples = Vec::from_iter(all.iter().map(|&row| Sample { x: x(row), row }));
            let fields = all.iter().map(|row| &row.fields).find(|fields| !fields.is_empty()).into_iter().flatten();
            Ok(Self {
                label: label(all[0], rows, against),
                fields: fields
                    .map(|field| FieldTrend::fit(&field.name, &samples, variable, norm))
                    .collect::<Result<_>>()?,
                samples,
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
        _ => row.epsilon.map_or("all levels".into(), |epsilon| format!("ε = {}", short(epsilon))),
    }
}
