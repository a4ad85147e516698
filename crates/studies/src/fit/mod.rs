//! Orders and slopes from rows. Nothing here knows of solvers.

pub(crate) mod roundoff;

use crate::definition::measure::Against;
use crate::fault::Result;
use crate::results::{Row, Status};
use polars::prelude::*;

/// An order is fitted to the finest three usable levels, and judged only if there are three.
pub(crate) const WINDOW: usize = 3;

/// The least-squares slope of log y against log x.
pub(crate) fn slope(points: &[[f64; 2]]) -> Option<f64> {
    let centred = |axis: usize| {
        let logs = Float64Chunked::from_vec(PlSmallStr::EMPTY, points.iter().map(|point| point[axis].ln()).collect());
        logs.mean().map(|mean| &logs - mean)
    };
    let (x, y) = (centred(0)?, centred(1)?);
    Some((&x * &y).sum()? / (&x * &x).sum()?).filter(|slope| slope.is_finite())
}

/// The places of the items that share a key, for each key in the order of its first item.
pub(crate) fn groups<T>(items: &[T], key: impl Fn(&T) -> String) -> Result<Vec<Vec<usize>>> {
    if items.is_empty() {
        return Ok(Vec::new());
    }
    let frame = df!("key" => items.iter().map(key).collect::<Vec<_>>(), "place" => (0..items.len() as u64).collect::<Vec<_>>())?;
    let places =
        |part: &DataFrame| Ok(part.column("place")?.u64()?.iter().flatten().map(|place| place as usize).collect());
    frame.partition_by_stable(["key"], false)?.iter().map(places).collect()
}

fn grouped<'a>(rows: &[&'a Row], key: impl Fn(&Row) -> String) -> Result<Vec<Vec<&'a Row>>> {
    Ok(groups(rows, |row| key(row))?.iter().map(|places| places.iter().map(|&place| rows[place]).collect()).collect())
}

/// Steps that agree to nine digits are one level.
pub(crate) fn level_key(row: &Row) -> String {
    format!("{:.8e}", row.dt)
}

/// Errors against Δt.
#[derive(Clone, Debug)]
pub(crate) struct Curve<'a> {
    /// Coarsest first.
    pub(crate) rows: Vec<&'a Row>,
    /// The usable ones among them.
    pub(crate) usable: Vec<&'a Row>,
    pub(crate) order: Option<f64>,
}

impl<'a> Curve<'a> {
    fn new(mut rows: Vec<&'a Row>, complete: impl Fn(&Row) -> bool) -> Self {
        rows.sort_by(|a, b| b.dt.total_cmp(&a.dt));
        let usable = rows.iter().copied().filter(|row| row.status == Status::Ok && complete(row)).collect();
        let mut curve = Self { rows, usable, order: None };
        curve.order =
            slope(&curve.window().iter().map(|row| [row.dt, row.value.unwrap_or(f64::NAN)]).collect::<Vec<_>>());
        curve
    }

    pub(crate) fn window(&self) -> &[&'a Row] {
        &self.usable[self.usable.len().saturating_sub(WINDOW)..]
    }

    pub(crate) fn is_conclusive(&self) -> bool {
        self.usable.len() >= WINDOW && self.order.is_some()
    }

    /// The order between each usable level and the next, with those two.
    pub(crate) fn local_orders(&self) -> Vec<([&'a Row; 2], f64)> {
        self.usable.windows(2).map(|pair| ([pair[0], pair[1]], local_order(pair[0], pair[1]))).collect()
    }

    pub(crate) fn epsilon(&self) -> Option<f64> {
        self.rows.first()?.epsilon
    }
}

pub(crate) fn local_order(coarse: &Row, fine: &Row) -> f64 {
    let log_error = |row: &Row| row.value.unwrap_or(f64::NAN).ln();
    (log_error(coarse) - log_error(fine)) / (coarse.dt.ln() - fine.dt.ln())
}

/// The orders of one case.
#[derive(Clone, Debug)]
pub(crate) struct Orders<'a> {
    /// At each level, the row with the largest error over ε.
    pub(crate) uniform: Curve<'a>,
    /// In falling order of ε.
    pub(crate) by_epsilon: Vec<Curve<'a>>,
}

impl<'a> Orders<'a> {
    pub(crate) fn fit(rows: &[&'a Row]) -> Result<Self> {
        let on_grid: Vec<&Row> = rows.iter().copied().filter(|row| !row.searched).collect();
        let mut by_epsilon: Vec<Curve> = grouped(&on_grid, |row| format!("{:?}", row.epsilon))?
            .into_iter()
            .map(|rows| Curve::new(rows, |_| true))
            .collect();
        by_epsilon.sort_by(|a, b| b.epsilon().unwrap_or(0.0).total_cmp(&a.epsilon().unwrap_or(0.0)));
        // A level that lacks an ε has no known maximum. An ε at one level only is a probe, and not asked of the others.
        let regular: std::collections::HashSet<Option<u64>> = by_epsilon
            .iter()
            .filter(|curve| curve.rows.len() > 1)
            .map(|curve| curve.epsilon().map(f64::to_bits))
            .collect();
        let (mut worst, mut complete) = (Vec::new(), std::collections::HashSet::new());
        for level in grouped(rows, level_key)? {
            if level.iter().filter(|row| !row.searched && regular.contains(&row.epsilon.map(f64::to_bits))).count()
                >= regular.len()
            {
                complete.insert(level_key(level[0]));
            }
            // Noise may have cancelled some of an error at round-off, which then still is the largest.
            let badness = |row: &&Row| match row.status {
                Status::Ok => row.value.unwrap_or(0.0),
                Status::Roundoff => row.value.unwrap_or(0.0) + 0.3 * row.floor.unwrap_or(0.0),
                Status::Unstable | Status::Failed => f64::INFINITY,
            };
            worst.extend(level.into_iter().max_by(|a, b| badness(a).total_cmp(&badness(b))));
        }
        Ok(Self { uniform: Curve::new(worst, |row| complete.contains(&level_key(row))), by_epsilon })
    }

    /// The order at one ε, unless it rests on fewer levels than the uniform order.
    pub(crate) fn order_of(&self, curve: &Curve) -> Option<f64> {
        curve.order.filter(|_| curve.window().len() >= self.uniform.window().len())
    }

    /// The least order at a single ε, and that ε.
    pub(crate) fn worst(&self) -> Option<(f64, Option<f64>)> {
        self.by_epsilon
            .iter()
            .filter_map(|curve| Some((self.order_of(curve)?, curve.epsilon())))
            .min_by(|a, b| a.0.total_cmp(&b.0))
    }
}

/// A measured quantity against its variable, at one value of the other variable.
#[derive(Clone, Debug)]
pub(crate) struct Trend<'a> {
    /// What is held fixed.
    pub(crate) label: String,
    /// In rising order of the variable, which comes first.
    pub(crate) points: Vec<(f64, &'a Row)>,
    /// Over all the usable points.
    pub(crate) slope: Option<f64>,
    pub(crate) usable: usize,
}

impl<'a> Trend<'a> {
    pub(crate) fn fit(rows: &[&'a Row], against: Against) -> Result<Vec<Self>> {
        let variable = |row: &Row| match against {
            Against::Epsilon => row.epsilon.unwrap_or(0.0),
            Against::Dt => row.dt,
            Against::Cells => row.cells.unwrap_or(0) as f64,
            Against::Modes => row.modes.unwrap_or(0) as f64,
        };
        let label = |row: &Row| match (against, row.modes, row.cells) {
            (Against::Epsilon, Some(modes), _) if rows.iter().any(|other| other.modes != row.modes) => {
                format!("{modes} modes")
            }
            (Against::Epsilon, ..) if row.steps == Some(1) => "all ε".into(),
            (Against::Epsilon, _, Some(cells)) => format!("{cells} cells, {} steps", row.steps.unwrap_or(0)),
            (Against::Epsilon, ..) => format!("{} steps", row.steps.unwrap_or(0)),
            _ => format!("ε = {}", crate::text::short(row.epsilon.unwrap_or(0.0))),
        };
        let fixed = |row: &Row| {
            if against == Against::Epsilon {
                format!("{:?}", (row.steps, row.modes))
            } else {
                format!("{:?}", row.epsilon)
            }
        };
        let trend = |rows: Vec<&'a Row>| {
            let mut points: Vec<(f64, &Row)> = rows.iter().map(|&row| (variable(row), row)).collect();
            points.sort_by(|a, b| a.0.total_cmp(&b.0));
            let usable: Vec<[f64; 2]> = points
                .iter()
                .filter(|(x, row)| *x > 0.0 && row.status == Status::Ok)
                .filter_map(|(x, row)| Some([*x, row.value?]))
                .collect();
            let varies = usable.first().zip(usable.last()).is_some_and(|(first, last)| first[0] < last[0]);
            Self { label: label(rows[0]), points, slope: slope(&usable).filter(|_| varies), usable: usable.len() }
        };
        Ok(grouped(rows, fixed)?.into_iter().map(trend).collect())
    }
}
