//! Rows as a polars frame, which does the grouping, the maximum over ε and the least-squares fits.

use crate::row::{Row, Status};
use imex_input::{Fault, Result};
use polars::prelude::{self as pl, ChunkAgg, ChunkApply, DataFrame, NewChunkedArray, PolarsError};

/// The column that leads from a line of the frame back to its row.
const PLACE: &str = "place";

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Column {
    Case,
    Epsilon,
    Level,
    Dt,
    Steps,
    Cells,
    Modes,
    Value,
    /// What a row counts as in the maximum over ε.
    Weight,
}

impl Column {
    fn name(self) -> &'static str {
        ["case", "epsilon", "level", "dt", "steps", "cells", "modes", "value", "weight"][self as usize]
    }

    pub(crate) fn number(self, row: &Row) -> Option<f64> {
        match self {
            Self::Case => None,
            Self::Epsilon => row.epsilon,
            Self::Level => Some(row.level_key().number()),
            Self::Dt => Some(row.dt),
            Self::Steps => row.steps.map(|count| count as f64),
            Self::Cells => row.cells.map(|count| count as f64),
            Self::Modes => row.modes.map(|count| count as f64),
            Self::Value => Some(row.value.unwrap_or(f64::NAN)),
            Self::Weight => Some(match row.status {
                Status::Ok => row.value.unwrap_or(0.0),
                // Noise may have cancelled some of an error at round-off, which then still is the largest.
                Status::Roundoff => row.value.unwrap_or(0.0) + 0.3 * row.floor.unwrap_or(0.0),
                Status::Unstable | Status::Failed => f64::INFINITY,
            }),
        }
    }

    fn of(self, rows: &[&Row]) -> pl::Column {
        match self {
            Self::Case => pl::Column::new(self.name().into(), Vec::from_iter(rows.iter().map(|row| row.case.as_str()))),
            _ => pl::Column::new(self.name().into(), Vec::from_iter(rows.iter().map(|row| self.number(row)))),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Direction {
    Rising,
    Falling,
}

pub(crate) fn fault(cause: PolarsError) -> Fault {
    Fault::Environment(format!("a table could not be made: {cause}"))
}

/// Some of the rows of a list, in some order.
pub(crate) struct Frame<'list, 'row> {
    list: &'list [&'row Row],
    table: DataFrame,
}

impl<'list, 'row> Frame<'list, 'row> {
    /// All the rows, with the columns that will be used.
    pub(crate) fn new(list: &'list [&'row Row], columns: &[Column]) -> Result<Self> {
        let places = pl::Column::new(PLACE.into(), Vec::from_iter(0..list.len() as u64));
        let columns = columns.iter().map(|column| column.of(list)).chain([places]).collect();
        Ok(Self { list, table: DataFrame::new(list.len(), columns).map_err(fault)? })
    }

    fn with(&self, table: DataFrame) -> Self {
        Self { list: self.list, table }
    }

    /// Where each row stands in the list.
    pub(crate) fn places(&self) -> Result<Vec<usize>> {
        let places = self.table.column(PLACE).and_then(pl::Column::u64).map_err(fault)?;
        Ok(places.iter().flatten().map(|place| place as usize).collect())
    }

    pub(crate) fn rows(&self) -> Result<Vec<&'row Row>> {
        Ok(self.places()?.into_iter().map(|place| self.list[place]).collect())
    }

    pub(crate) fn filter(&self, keeps: impl Fn(&Row) -> bool) -> Result<Self> {
        let mask: Vec<bool> = self.rows()?.into_iter().map(keeps).collect();
        if !mask.contains(&false) {
            return Ok(self.with(self.table.clone()));
        }
        Ok(self.with(self.table.filter_seq(&pl::BooleanChunked::from_slice("".into(), &mask)).map_err(fault)?))
    }

    /// Rows that tie keep their order.
    pub(crate) fn sorted(&self, by: &[(Column, Direction)]) -> Result<Self> {
        let options = pl::SortMultipleOptions::new()
            .with_order_descending_multi(by.iter().map(|&(_, direction)| direction == Direction::Falling))
            .with_maintain_order(true)
            .with_multithreaded(false);
        Ok(self.with(self.table.sort(by.iter().map(|(column, _)| column.name()), options).map_err(fault)?))
    }

    /// The rows that agree in these columns, for each group in the order of its first row.
    pub(crate) fn groups(&self, by: &[Column]) -> Result<Vec<Self>> {
        if self.table.height() == 0 {
            return Ok(Vec::new());
        }
        let parts = self.table.partition_by_stable(by.iter().map(|column| column.name()), false).map_err(fault)?;
        Ok(parts.into_iter().map(|part| self.with(part)).collect())
    }

    /// For each value of `key`, in falling order, the row in which `column` is greatest.
    pub(crate) fn greatest_for_each(&self, key: Column, column: Column) -> Result<Self> {
        let sorted = self.sorted(&[(key, Direction::Falling), (column, Direction::Rising)])?;
        let last = sorted.table.unique_stable(Some(&[key.name().into()]), pl::UniqueKeepStrategy::Last, None);
        Ok(self.with(last.map_err(fault)?))
    }

    pub(crate) fn last(&self, count: usize) -> Self {
        self.with(self.table.tail(Some(count)))
    }

    /// The least-squares slope of log(value) against log(`x`), if it is finite.
    pub(crate) fn slope_against(&self, x: Column) -> Result<Option<f64>> {
        let centred_logs = |column: Column| {
            let values = self.table.column(column.name()).and_then(pl::Column::f64).map_err(fault)?;
            let logs = values.apply_values(f64::ln);
            Ok(logs.mean().map(|mean| &logs - mean))
        };
        let centred = centred_logs(x)?.zip(centred_logs(Column::Value)?);
        Ok(centred.and_then(|(x, y)| Some((&x * &y).sum()? / (&x * &x).sum()?)).filter(|slope| slope.is_finite()))
    }
}
