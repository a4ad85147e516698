//! The search for the ε with the largest error at one level. A grid misses a peak that moves with Δt.

use crate::fault::Result;
use crate::results::{Row, Status};
use crate::text::significant;

/// The search ends when the peak is known to this many decades, which is about 0.05% of a typical peak's height.
const WIDTH: f64 = 0.04;
const GOLDEN: f64 = 0.381966;

/// The rows that a golden-section search in log ε adds around each high point of the `grid`.
pub(crate) fn around_peaks(grid: &[&Row], evaluate: impl Fn(f64) -> Result<Row>) -> Result<Vec<Row>> {
    let mut added: Vec<Row> = Vec::new();
    if grid.iter().any(|row| row.status.is_broken()) {
        return Ok(added);
    }
    let point = |row: &&Row| Some((row.epsilon.filter(|&epsilon| epsilon > 0.0)?.log10(), row.value?, row.status));
    let mut points: Vec<(f64, f64, Status)> = grid.iter().filter_map(point).collect();
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    let highest = points.iter().map(|point| point.1).fold(0.0, f64::max);
    for (i, &(mut middle, mut height, status)) in points.iter().enumerate() {
        let (before, after) = (points[i.saturating_sub(1)], points[(i + 1).min(points.len() - 1)]);
        // A lower point of the grid may hide the higher peak; a plateau hides none.
        let is_peak = height >= before.1.max(after.1) && height > 1.001 * before.1.min(after.1);
        if status != Status::Ok || !is_peak || height < highest / 4.0 {
            continue;
        }
        let (mut low, mut high) = (before.0, after.0);
        while high - low > WIDTH {
            let probe = if high - middle > middle - low + 1e-6 {
                middle + GOLDEN * (high - middle)
            } else {
                middle - GOLDEN * (middle - low)
            };
            let row = Row { searched: true, ..evaluate(significant(10f64.powf(probe), 4))? };
            let value = row.value.filter(|_| !row.status.is_broken());
            if grid.iter().copied().chain(&added).all(|other| other.epsilon != row.epsilon) {
                added.push(row);
            }
            match value {
                None => return Ok(added),
                Some(value) if value > height => {
                    *(if probe > middle { &mut low } else { &mut high }) = middle;
                    (middle, height) = (probe, value);
                }
                Some(_) => *(if probe > middle { &mut high } else { &mut low }) = probe,
            }
        }
    }
    Ok(added)
}
