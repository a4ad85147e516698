//! The search for the ε with the largest error at one level. A grid of ε misses a peak that moves with Δt.

use crate::row::{Origin, Row, Status};
use imex_input::Span;
use imex_input::text::significant;

/// The search ends when the peak is known to this many decades, which is about 0.05% of a typical peak's height.
const WIDTH: f64 = 0.04;
const GOLDEN: f64 = 0.381966;

#[derive(Clone, Copy)]
struct Point {
    log_epsilon: f64,
    error: f64,
    status: Status,
}

/// For each peak among the rows of one level that is not yet known well enough, the next ε to try.
pub(crate) fn next_epsilons(rows: &[&Row]) -> Vec<f64> {
    if rows.iter().any(|row| row.status.is_broken()) {
        return Vec::new();
    }
    let point = |row: &&Row| {
        let log_epsilon = row.epsilon.filter(|&epsilon| epsilon > 0.0 && row.origin == Origin::Grid)?.log10();
        Some(Point { log_epsilon, error: row.value?, status: row.status })
    };
    let mut grid: Vec<Point> = rows.iter().filter_map(point).collect();
    grid.sort_by(|a, b| a.log_epsilon.total_cmp(&b.log_epsilon));
    let highest = grid.iter().map(|point| point.error).fold(0.0, f64::max);
    let mut next = Vec::new();
    for (i, &top) in grid.iter().enumerate() {
        let (before, after) = (grid[i.saturating_sub(1)], grid[(i + 1).min(grid.len() - 1)]);
        // A lower point of the grid may hide the higher peak; a plateau hides none.
        let is_peak = top.error >= before.error.max(after.error) && top.error > 1.001 * before.error.min(after.error);
        if top.status == Status::Ok && is_peak && top.error >= highest / 4.0 {
            let bracket = Span { low: before.log_epsilon, high: after.log_epsilon };
            next.extend(first_unknown(top, bracket, rows).filter(|epsilon| !next.contains(epsilon)));
        }
    }
    next
}

/// Retraces a golden-section search in log ε, up to the first ε that has no row yet.
fn first_unknown(mut top: Point, mut bracket: Span, rows: &[&Row]) -> Option<f64> {
    while bracket.length() > WIDTH {
        let (above, below) = (bracket.high - top.log_epsilon, top.log_epsilon - bracket.low);
        let goes_up = above > below + 1e-6;
        let log_epsilon = top.log_epsilon + GOLDEN * if goes_up { above } else { -below };
        let epsilon = significant(10f64.powf(log_epsilon), 4);
        let Some(row) = rows.iter().find(|row| row.epsilon == Some(epsilon)) else { return Some(epsilon) };
        let error = row.value?;
        if error > top.error {
            *(if goes_up { &mut bracket.low } else { &mut bracket.high }) = top.log_epsilon;
            top = Point { log_epsilon, error, ..top };
        } else {
            *(if goes_up { &mut bracket.high } else { &mut bracket.low }) = log_epsilon;
        }
    }
    None
}
