//! How fast this machine is beside the foreseen costs, so that `studies check` can give them in seconds.

use crate::definition::case::Case;
use crate::plan::run::Run;
use crate::plan::schedule;
use imex_orders::row::Work;
use imex_schemes::adaptive::Care;
use std::time::Instant;

/// About the nanoseconds that the samples of all cases may take together.
const COST_OF_SAMPLES: f64 = 3e7;
/// The start-up of a sample is stopped at this many times the work that is foreseen for it.
const SLACK: f64 = 16.0;

/// The seconds that one unit of each case's cost takes here. A sample is small and stays in the cache, so it may only raise them.
pub(crate) fn of(cases: &[Case]) -> Vec<f64> {
    let most_cost = COST_OF_SAMPLES / cases.len() as f64;
    cases.iter().map(|case| sampled(case, most_cost).unwrap_or(1.0).max(1.0) / 1e9).collect()
}

/// The time of the longest run under `most_cost`, over its cost. A solver of the user's is never started.
fn sampled(case: &Case, most_cost: f64) -> Option<f64> {
    let is_ours = case.traits.has_known_size && case.traits.command.is_none() && case.measure().is_none();
    let short_runs = schedule::of_case(case).filter(|run| is_ours && run.cost() <= most_cost);
    let run = short_runs.max_by(|a, b| a.cost().total_cmp(&b.cost()))?;
    let most_stages = (SLACK * run.startup_stages_with(run.care, Work::default())) as u64;
    let request = Run { care: Care { most_stages, ..run.care }, ..run }.request();
    let timed = || {
        let start = Instant::now();
        let work = case.model.run(&request).ok()?.work?;
        Some(start.elapsed().as_nanos() as f64 / run.cost_of(work))
    };
    // The first run also fills the caches.
    Some(timed()?.min(timed()?))
}
