//! From the outcomes of runs to the rows of a table.

mod content;
pub(crate) mod instability;
mod noise;
mod row;
mod startup;

use crate::definition::Study;
use crate::definition::case::{Case, Comparison};
use crate::definition::refinement::Level;
use crate::fault::Result;
use crate::plan::{self, Run};
use crate::results::{CaseInfo, Provenance, Results, Row};
use crate::run::{Runner, fitting, in_order};
use crate::{fit, search};
use row::Entry;

pub(crate) const CURE: &str = "start from more `steps` or a smaller `cfl`, or take fewer `modes`";

/// The study's results, with no store and no progress shown.
pub(crate) fn compute_afresh(study: &Study) -> Result<Results> {
    let runner = Runner::new(None)?;
    runner.compute_all(&plan::runs(study), true)?;
    tabulate(study, &runner)
}

/// The study's results. Any run that the store lacks is computed on the way.
pub(crate) fn tabulate(study: &Study, runner: &Runner) -> Result<Results> {
    let at_once = fitting(&plan::runs(study));
    let grid: Vec<Run> = study
        .cases
        .iter()
        .flat_map(|case| case.runs().filter(|run| run.level.index < case.levels_with_rows().len()))
        .collect();
    let mut entries = in_order(&grid, at_once, |run| Entry::new(run, runner))?;
    for index in 1..entries.len() {
        let (before, rest) = entries.split_at_mut(index);
        rest[0].learn_from(&before[index - 1]);
    }
    let curves: Vec<&[Entry]> = entries.chunk_by(|_, next| next.run.level.index > 0).collect();
    let mut rows = in_order(&curves, at_once, |curve| noise::rows_of(curve, runner))?.concat();

    let searching = study.cases.iter().filter(|case| case.epsilons.search);
    let mut searches: Vec<(&Case, &Level)> =
        searching.flat_map(|case| case.levels_with_rows().iter().map(move |level| (case, level))).collect();
    searches.sort_by(|a, b| Run::new(b.0, 1.0, b.1).cost().total_cmp(&Run::new(a.0, 1.0, a.1).cost()));
    let found = in_order(&searches, at_once, |&(case, level)| {
        let steps = Some(level.interval.steps as u64);
        let grid: Vec<&Row> = rows.iter().filter(|row| row.case == case.name && row.steps == steps).collect();
        search::around_peaks(&grid, |epsilon| Ok(Entry::new(&Run::new(case, epsilon, level), runner)?.row))
    })?;
    rows.extend(found.into_iter().flatten());
    let place = |row: &Row| study.cases.iter().position(|case| case.name == row.case);
    rows.sort_by_cached_key(|row| (place(row), std::cmp::Reverse(row.epsilon.map(f64::to_bits)), row.steps, row.modes));
    fit::roundoff::mark_tails(&mut rows)?;

    let mut provenance = study.outlook();
    provenance.warnings.extend(runner.warnings());
    provenance.credit(&runner.machines());
    Ok(Results { provenance, rows })
}

impl Study {
    /// The provenance, as far as it is known before any run.
    pub(crate) fn outlook(&self) -> Provenance {
        Provenance {
            warnings: self.warnings.clone(),
            file: self.source.0.clone(),
            study: self.source.1.clone(),
            figures: self.figures.clone(),
            ..Provenance::here(&self.title, self.cases.iter().map(Case::info).collect())
        }
    }
}

impl Case {
    /// A self-convergence error belongs to the coarser run, so the finest has no row.
    fn levels_with_rows(&self) -> &[Level] {
        &self.levels[..self.levels.len() - usize::from(matches!(self.comparison, Comparison::Finer))]
    }

    fn info(&self) -> CaseInfo {
        CaseInfo {
            name: self.name.clone(),
            scheme: self.label.clone(),
            nominal_order: self.scheme.as_ref().map(|scheme| scheme.order()),
            norm: (self.model.external().is_none() || !self.model.has_exact()).then_some(self.norm),
            measure: if let Comparison::Measure(measure) = &self.comparison {
                Some((measure.label.clone(), measure.against))
            } else {
                None
            },
            expectation: self.expectation.clone(),
            settings: self.resolved.clone(),
        }
    }
}
