//! Choosing the levels of a case that leaves them to the harness, within a budget.

use super::run::Run;
use super::{limits, schedule};
use crate::definition::case::Case;
use crate::host::memory;
use crate::interface::level::MAX_STEPS;
use imex_orders::follow_up::NextLevels;

/// How often the first step may be halved in search of a stable one. Where the cost of a run is unknown, less often.
const MOST_MOVES: usize = 10;
const MOST_MOVES_OF_UNKNOWN_COST: usize = 5;
/// About the nanoseconds on one thread that the runs of a case may take.
const MOST_COST: f64 = 6e10;

/// What has been tried for one case.
#[derive(Clone, Copy, Default)]
pub(crate) struct Choice {
    /// How often the first step has been halved, because a run broke.
    moves: usize,
}

impl Choice {
    /// Gives the case its next levels, and tells whether they are new.
    pub(crate) fn advance(&mut self, case: &mut Case, next: NextLevels) -> bool {
        let (steps, count) = (case.levels[0].interval.steps, case.levels.len());
        let fewest = case.scheme.as_ref().map_or(2, |scheme| 2 * scheme.steps());
        let most_moves = if case.traits.has_known_size { MOST_MOVES } else { MOST_MOVES_OF_UNKNOWN_COST };
        let (new_steps, new_count) = match next {
            NextLevels::StartFiner if self.moves < most_moves && can_become_stable(case, most_moves - self.moves) => {
                (2 * steps, count)
            }
            NextLevels::StartCoarser if self.moves == 0 && steps / 2 >= fewest => (steps / 2, count),
            NextLevels::AddOne if Some(count) < case.most_chosen_levels => (steps, count + 1),
            _ => return false,
        };
        self.moves += usize::from(next == NextLevels::StartFiner);
        case.set_levels(new_steps, new_count);
        let fits = new_steps < steps || is_affordable(case);
        if !fits {
            case.set_levels(steps, count);
        }
        fits
    }
}

/// Whether that many halvings would bring the step below the stiffness at which the scheme itself is unstable.
fn can_become_stable(case: &Case, halvings: usize) -> bool {
    let shortest = case.levels[0].interval.dt().0 * 0.5f64.powi(halvings as i32);
    case.unstable_stiffness(shortest, case.epsilons.values[0]).is_none()
}

fn is_affordable(case: &Case) -> bool {
    let runs: Vec<Run> = schedule::of_case(case).collect();
    runs.iter().all(|run| run.level.interval.steps <= MAX_STEPS)
        && runs.iter().map(Run::cost).sum::<f64>() <= MOST_COST
        && limits::peak_memory(case) <= memory::limit().bytes
}
