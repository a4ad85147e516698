//! Finding the round-off tail of errors whose solution we have not seen.
//!
//! A tail is where convergence collapses for good. It is round-off if it lies as low as that of doubles of size
//! one, or far below the errors that did converge. Any other tail stays in the fit, as not converging.

use crate::fit::local_order;
use crate::frame::{Column, Direction::Falling, Frame};
use crate::row::{Row, Status};
use imex_input::Result;
use std::ops::RangeInclusive;

/// Where round-off in doubles of about size one ends up.
const USUAL: RangeInclusive<f64> = 1e-19..=1e-11;
/// The same in single precision.
pub(crate) const SINGLE: RangeInclusive<f64> = 1e-9..=1e-4;
/// How far errors must have fallen for a tail of any other size than [`USUAL`]. One that wanders like noise needs less,
/// and less again where single precision would put it.
const DEEP_FALL: f64 = 1e9;
const NOISY_FALL: f64 = 1e5;
const SINGLE_FALL: f64 = 100.0;
/// Noise stays within this factor, and an instability does not.
const FLAT: f64 = 20.0;
/// By how much a local order rises before two terms cancel.
const PLUNGE: f64 = 0.7;
/// Errors within this factor of the tail are spoilt by it.
const MARGIN: f64 = 4.0;

/// Marks the tails among the rows that have no floor of their own.
pub fn mark_tails(rows: &mut [Row]) -> Result<()> {
    if rows.iter().all(|row| row.floor.is_some()) {
        return Ok(());
    }
    let (all, mut spoilt) = (Vec::from_iter(rows.iter()), Vec::new());
    let frame = Frame::new(&all, &[Column::Case, Column::Epsilon, Column::Dt])?;
    let open = frame.filter(|row| row.floor.is_none() && row.status == Status::Ok)?;
    for curve in open.sorted(&[(Column::Dt, Falling)])?.groups(&[Column::Case, Column::Epsilon])? {
        spoilt.extend_from_slice(&curve.places()?[tail_start(&curve.rows()?)..]);
    }
    spoilt.into_iter().for_each(|place| rows[place].status = Status::Roundoff);
    Ok(())
}

/// The first row, from coarse to fine, that is spoilt by round-off; or their number.
pub(crate) fn tail_start(rows: &[&Row]) -> usize {
    let (n, errors): (usize, Vec<f64>) = (rows.len(), rows.iter().map(|row| row.value.unwrap_or(0.0)).collect());
    let orders: Vec<f64> = rows.windows(2).map(|pair| local_order(pair[0], pair[1])).collect();
    for first in 1..n {
        // The order that held before the step to `first`; at the very start, any convergence at all.
        let established = if first > 1 { orders[first - 2] } else { 1.0 };
        let collapses = established > 0.5 && orders[first - 1] < 0.5 * established;
        if !collapses
            || local_order(rows[(n - 2).min(first)], rows[n - 1]) >= if first + 1 < n { 0.5 } else { 0.5 * established }
        {
            continue;
        }
        let (tail, later) = (&errors[first..], &orders[first..]);
        let steady = (0..first - 1)
            .rev()
            .take_while(|&i| (0.5..2.0).contains(&(orders[i] / established)))
            .last()
            .unwrap_or(first - 1);
        let (lowest, highest) =
            tail.iter().fold((f64::MAX, 0.0), |(low, high), &error| (error.min(low), error.max(high)));
        let wanders =
            |orders: &[f64]| orders.iter().any(|&order| order > 0.15) && orders.iter().any(|&order| order < -0.15);
        // Where two terms cancel, the errors plunge, and then rise and fall once.
        let has_plunged = first < 3 || established > orders[first - 3] + PLUNGE;
        let (fall, is_within) = (errors[steady] / highest, |range: &RangeInclusive<f64>| {
            range.contains(&lowest) && range.contains(&highest)
        });
        let is_single =
            is_within(&SINGLE) && highest < FLAT * lowest && wanders(&orders[first - usize::from(!has_plunged)..]);
        if is_within(&USUAL)
            || fall > DEEP_FALL
            || (wanders(later) && fall > NOISY_FALL)
            || (is_single && fall > SINGLE_FALL)
        {
            return first - errors[..first].iter().rev().take_while(|&&error| error < MARGIN * tail[0]).count();
        }
    }
    n
}
