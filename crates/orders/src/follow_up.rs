//! The further runs that a verdict needs.
//!
//! Whoever has a solver calls [`wanted`] with the rows so far, gets a row for each run that it names, and repeats that
//! until it names none. The answer depends on the rows alone, so it is the same wherever and whenever the runs are made.

use crate::estimate::Estimate;
use crate::fit::Orders;
use crate::frame::{Column, Frame};
use crate::results::CaseInfo;
use crate::row::{Origin, Row, Status};
use crate::search;
use crate::thresholds::STALLED;
use imex_input::Result;

/// A run whose row is wanted.
#[derive(Clone, Debug, PartialEq)]
pub struct Wanted {
    /// The place of its case in the list of cases.
    pub case: usize,
    pub epsilon: f64,
    /// The steps of one of the case's levels, or in a study in space its cells.
    pub count: u64,
    /// What its row must say.
    pub origin: Origin,
}

/// The runs that are wanted next. None depends on another, so they can be made at once.
pub fn wanted(cases: &[CaseInfo], rows: &[Row]) -> Result<Vec<Wanted>> {
    let searching = |row: &Row| cases.iter().position(|case| case.searches && case.name == row.case);
    let rows: Vec<&Row> = rows.iter().filter(|row| searching(row).is_some()).collect();
    let (by_level, mut wanted) = ([Column::Case, Column::Steps, Column::Cells], Vec::new());
    for level in Frame::new(&rows, &by_level)?.groups(&by_level)? {
        let level = level.rows()?;
        let Some((case, count)) = searching(level[0]).zip(level[0].steps.or(level[0].cells)) else { continue };
        let run = |epsilon: f64| Wanted { case, epsilon, count, origin: Origin::Search };
        wanted.extend(search::next_epsilons(&level).into_iter().map(run));
    }
    Ok(wanted)
}

/// What a case that leaves its levels to the harness should try next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum NextLevels {
    Keep,
    /// Begin a level later, since a run broke.
    StartFiner,
    /// Begin a level earlier, since too few errors are above round-off.
    StartCoarser,
    /// The order has not settled.
    AddOne,
}

pub fn next_levels(rows: &[&Row]) -> Result<NextLevels> {
    // What fails at every ε and every step does not fail because of the step.
    if rows.iter().all(|row| row.status == Status::Failed) && rows.iter().any(|row| row.epsilon != rows[0].epsilon) {
        return Ok(NextLevels::Keep);
    } else if rows.iter().any(|row| row.status.is_broken()) {
        return Ok(NextLevels::StartFiner);
    }
    let uniform = Orders::fit(rows)?.uniform;
    let reaches_roundoff = uniform.usable.len() < uniform.rows.len();
    Ok(match Estimate::of_listed(&uniform.usable).filter(|_| uniform.is_conclusive()) {
        None if reaches_roundoff && !uniform.usable.is_empty() => NextLevels::StartCoarser,
        // No further level gets past a floor.
        Some(order) if !order.is_settled() && !reaches_roundoff && order.value > STALLED => NextLevels::AddOne,
        _ => NextLevels::Keep,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use approx::assert_relative_eq;

    /// Answers the requests for one level from a formula for the error, which is NaN where a run fails.
    fn searched(searches: bool, error: impl Fn(f64) -> f64) -> Vec<Row> {
        let row = |epsilon: f64, origin| Row {
            epsilon: Some(epsilon),
            steps: Some(10),
            value: Some(error(epsilon)).filter(|error| !error.is_nan()),
            status: if error(epsilon).is_nan() { Status::Failed } else { Status::Ok },
            origin,
            ..Row::default()
        };
        let mut rows: Vec<Row> = (-8..=0).map(|power| row(10f64.powi(power), Origin::Grid)).collect();
        loop {
            let runs = wanted(&[CaseInfo { searches, ..CaseInfo::default() }], &rows).unwrap();
            if runs.is_empty() {
                return rows;
            }
            assert!(rows.len() < 40 && runs.iter().all(|run| rows.iter().all(|row| row.epsilon != Some(run.epsilon))));
            rows.extend(runs.iter().map(|run| row(run.epsilon, run.origin)));
        }
    }

    /// Of height 1 at `centre`.
    fn peak(epsilon: f64, centre: f64) -> f64 {
        2.0 / (epsilon / centre + centre / epsilon)
    }

    #[test]
    fn the_higher_of_two_peaks_is_found_though_the_grid_shows_it_lower() {
        let rows = searched(true, |epsilon| peak(epsilon, 1e-6).max(1.3 * peak(epsilon, 3e-2)));
        assert_relative_eq!(rows.iter().filter_map(|row| row.value).fold(0.0, f64::max), 1.3, max_relative = 1e-3);
    }

    #[test]
    fn nothing_is_wanted_unasked_or_on_a_plateau_or_after_a_failure() {
        assert_eq!(searched(false, |epsilon| peak(epsilon, 3e-2)).len(), 9);
        assert_eq!(searched(true, |_| 1.0).len(), 9);
        let fails_between = |epsilon: f64| if (2e-4..9e-4).contains(&epsilon) { f64::NAN } else { peak(epsilon, 1e-3) };
        assert_eq!(searched(true, fails_between).len(), 10);
    }
}
