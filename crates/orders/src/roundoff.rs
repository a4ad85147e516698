//! Floors that no run has stated: where errors stop falling for good, and whether that is round-off.

use crate::estimate::Point;
use crate::frame::{Column, Direction::Falling, Frame};
use crate::row::{Row, Status};
use crate::thresholds::{AGREES, CLEAR, FALLS, JUMP, OF_DOUBLES, OF_SINGLES, STALLED, WINDOW};
use imex_input::{Result, Span};

/// Errors that have stopped falling.
#[derive(Clone, Copy)]
pub(crate) struct Tail {
    /// The place of the first of them.
    pub(crate) start: usize,
    pub(crate) level: f64,
}

impl Tail {
    /// The errors before it, with its level as their noise.
    pub(crate) fn points_above(self, points: &[Point]) -> Vec<Point> {
        points[..self.start].iter().map(|point| point.with_noise(self.level)).collect()
    }
}

fn local_orders(points: &[Point]) -> Vec<f64> {
    points.windows(2).map(|pair| pair[0].order_to(&pair[1])).collect()
}

/// Each place at which the order falls under half of what it was, and does not recover.
pub(crate) fn tails(points: &[Point]) -> impl Iterator<Item = Tail> {
    let (orders, last) = (local_orders(points), points.len().saturating_sub(1));
    let collapses = move |&start: &usize| {
        // A floor is approached over a few levels. At the very start, any convergence at all is taken to have held.
        let recent = orders[..start - 1].iter().rev().take(if start < last { WINDOW } else { 1 });
        let established = recent.copied().reduce(f64::max).unwrap_or(1.0);
        let stays_flat = start == last || points[start].order_to(&points[last]) < 2.0 * STALLED;
        established > 2.0 * STALLED && orders[start - 1] < established / 2.0 && stays_flat
    };
    (1..points.len()).filter(collapses).map(|start| Tail { start, level: points[start].error })
}

/// Whether a tail lies as low as the round-off of doubles of size one, or far below the errors that did converge.
fn is_roundoff(points: &[Point], Tail { start, .. }: Tail) -> bool {
    let orders = local_orders(points);
    let established = start.checked_sub(2).map_or(1.0, |before| orders[before]);
    let steady = (0..start - 1).rev().take_while(|&k| (0.5..2.0).contains(&(orders[k] / established))).last();
    let Some(Span { low, high }) = Span::around(points[start..].iter().map(|point| point.error)) else { return false };
    let fall = points[steady.unwrap_or(start - 1)].error / high;
    let is_within = |[least, most]: [f64; 2]| least <= low && high <= most;
    let wanders =
        |orders: &[f64]| orders.iter().any(|&order| order > AGREES) && orders.iter().any(|&order| order < -AGREES);
    // Where two terms cancel, the errors plunge, and then rise and fall once. Noise stays flat, and an instability does not.
    let has_plunged = start < WINDOW || established > orders[start - WINDOW] + 2.0 * JUMP;
    let is_single =
        is_within(OF_SINGLES) && high < CLEAR * CLEAR * low && wanders(&orders[start - usize::from(!has_plunged)..]);
    let kinds = [true, wanders(&orders[start..]), is_single];
    is_within(OF_DOUBLES) || kinds.into_iter().zip(FALLS).any(|(is_kind, needed)| is_kind && fall > needed)
}

/// Marks the round-off among the rows that have no floor of their own. Any other tail stays in the fit, as not converging.
pub fn mark_tails(rows: &mut [Row]) -> Result<()> {
    if rows.iter().all(|row| row.floor.is_some()) {
        return Ok(());
    }
    let (all, mut spoilt) = (Vec::from_iter(rows.iter()), Vec::new());
    let frame = Frame::new(&all, &[Column::Case, Column::Epsilon, Column::Dt])?;
    let open = frame.filter(|row| row.floor.is_none() && row.status == Status::Ok)?;
    for curve in open.sorted(&[(Column::Dt, Falling)])?.groups(&[Column::Case, Column::Epsilon])? {
        let points = Vec::from_iter(curve.rows()?.into_iter().map(Point::of));
        if let Some(tail) = tails(&points).find(|&tail| is_roundoff(&points, tail)) {
            let clear = tail.points_above(&points).iter().rposition(Point::is_clear).map_or(0, |last| last + 1);
            spoilt.extend_from_slice(&curve.places()?[clear..]);
        }
    }
    spoilt.into_iter().for_each(|place| rows[place].status = Status::Roundoff);
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::estimate::points;

    #[test]
    fn a_floor_is_found_however_it_is_approached_and_a_lower_order_is_none() {
        let level = |error: fn(f64) -> f64| tails(&points(1.0, 14, error)).next().map(|tail| tail.level);
        for error in [|dt| dt + 1e-2, |dt| 1e2 * dt * dt + 1e-2, |dt| dt.powi(3).max(2e-3 / dt)] as [fn(f64) -> f64; 3]
        {
            assert!((1e-2..3e-2).contains(&level(error).unwrap()));
        }
        assert!(level(|dt| dt.powi(3) + 1e-4 * dt).is_none());
        assert!(level(|dt| (dt * dt - 0.03 * dt).abs()).is_none());
    }
}
