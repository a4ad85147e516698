//! Which runs a study has, and in what order and shares they are made.

use super::run::Run;
use crate::definition::case::Case;
use crate::definition::study::Study;
use std::collections::HashSet;

/// The runs at one ε, coarsest first, and then those that they are compared with.
pub(super) fn at_epsilon(case: &Case, epsilon: f64) -> impl Iterator<Item = Run<'_>> {
    let own = case.levels.iter().map(move |&level| Run::new(case, epsilon, level));
    let twins = own.clone().filter(|_| case.needs_twins()).map(|run| run.with_half_step());
    own.chain(twins).chain(Run::new(case, epsilon, case.levels[0]).reference())
}

/// The runs on the grid of ε and levels, the reference runs included.
pub(crate) fn of_case(case: &Case) -> impl Iterator<Item = Run<'_>> {
    case.epsilons.values.iter().flat_map(move |&epsilon| at_epsilon(case, epsilon))
}

/// The runs that are known before any is made.
pub(crate) fn planned(study: &Study) -> Vec<Run<'_>> {
    longest_first(study.cases.iter().flat_map(of_case))
}

/// Each distinct run once.
pub(crate) fn longest_first<'a>(runs: impl IntoIterator<Item = Run<'a>>) -> Vec<Run<'a>> {
    let mut seen = HashSet::new();
    let distinct = runs.into_iter().filter(|run| seen.insert(run.key()));
    let mut costed: Vec<(f64, Run)> = distinct.map(|run| (run.cost(), run)).collect();
    costed.sort_by(|a, b| b.0.total_cmp(&a.0));
    costed.into_iter().map(|(_, run)| run).collect()
}

/// Deals runs that are sorted longest first into shares of about equal cost.
pub(crate) fn shares<'a>(runs: &[Run<'a>], count: usize) -> Vec<Vec<Run<'a>>> {
    let mut shares: Vec<(f64, Vec<Run>)> = vec![(0.0, Vec::new()); count.min(runs.len())];
    for run in runs {
        if let Some((load, share)) = shares.iter_mut().min_by(|a, b| a.0.total_cmp(&b.0)) {
            *load += run.cost();
            share.push(*run);
        }
    }
    shares.into_iter().map(|(_, share)| share).collect()
}
