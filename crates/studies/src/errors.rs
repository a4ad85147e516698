//! From the outcomes of runs to the rows of a table.

use crate::definition::Study;
use crate::definition::case::{Case, Comparison};
use crate::definition::refinement::Level;
use crate::fault::Result;
use crate::plan::{self, Run};
use crate::results::{CaseInfo, Provenance, Results, Row, Status};
use crate::run::outcome::Outcome;
use crate::run::{Runner, fitting, in_order};
use crate::snapshot::Norm;
use crate::{fit, search};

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
    let mut rows = in_order(&grid, at_once, |run| row(run, runner))?;

    let searching = study.cases.iter().filter(|case| case.epsilons.search);
    let mut searches: Vec<(&Case, &Level)> =
        searching.flat_map(|case| case.levels_with_rows().iter().map(move |level| (case, level))).collect();
    searches.sort_by(|a, b| Run::new(b.0, 1.0, b.1).cost().total_cmp(&Run::new(a.0, 1.0, a.1).cost()));
    let found = in_order(&searches, at_once, |&(case, level)| {
        let steps = Some(level.interval.steps as u64);
        let grid: Vec<&Row> = rows.iter().filter(|row| row.case == case.name && row.steps == steps).collect();
        search::around_peaks(&grid, |epsilon| row(&Run::new(case, epsilon, level), runner))
    })?;
    rows.extend(found.into_iter().flatten());
    let place = |row: &Row| study.cases.iter().position(|case| case.name == row.case);
    rows.sort_by_cached_key(|row| (place(row), std::cmp::Reverse(row.epsilon.map(f64::to_bits)), row.steps, row.modes));
    fit::roundoff::mark_tails(&mut rows)?;

    let provenance = Provenance {
        warnings: study.warnings.clone(),
        file: study.source.0.clone(),
        study: study.source.1.clone(),
        figures: study.figures.clone(),
        ..Provenance::here(&study.title, study.cases.iter().map(Case::info).collect())
    };
    Ok(Results { provenance, rows })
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

type Broken = (Status, String);

fn row(run: &Run, runner: &Runner) -> Result<Row> {
    let (case, level, outcome) = (run.case, run.level, runner.outcome(run)?);
    let finer = match &case.comparison {
        _ if outcome.failure.is_some() => None,
        Comparison::Finer => case.levels.get(level.index + 1),
        Comparison::Reference(level, _) => Some(level),
        _ => None,
    };
    let finer = finer.map(|level| runner.outcome(&Run::new(case, run.epsilon, level))).transpose()?;
    let mut row = Row {
        case: case.name.clone(),
        scheme: case.label.clone(),
        epsilon: Some(run.epsilon),
        steps: Some(level.interval.steps as u64),
        dt: level.interval.dt().0,
        cells: level.resolution.cells().iter().max().map(|&cells| cells as u64),
        modes: level.resolution.modes().map(|modes| modes as u64),
        work: outcome.work,
        seconds: outcome.seconds,
        ..Row::default()
    };
    if let Err((status, reason)) = fill(&mut row, run, &outcome, finer.as_ref()) {
        (row.status, row.note) =
            (status, if status == Status::Unstable { format!("{reason}; {CURE}") } else { reason });
    }
    Ok(row)
}

fn fill(row: &mut Row, run: &Run, outcome: &Outcome, finer: Option<&Outcome>) -> std::result::Result<(), Broken> {
    if let Some(failure) = &outcome.failure {
        return Err(failure.clone());
    }
    if let Some((status, reason)) = finer.and_then(|finer| finer.failure.as_ref()) {
        return Err((*status, format!("in the finer run, {reason}")));
    }
    let divisor = if let Comparison::Measure(measure) = &run.case.comparison { run.divisor(measure) } else { 1.0 };
    let (value, floor) = match outcome.value {
        Some(value) => (value / divisor, outcome.floor.map(|floor| floor / divisor)),
        None => compare(row, run, outcome, finer).map(|(error, floor)| (error, Some(floor)))?,
    };
    if !value.is_finite() {
        return Err((Status::Failed, "the error is not finite".into()));
    }
    (row.value, row.floor) = (Some(value), floor);
    if floor.map_or(value == 0.0, |floor| value <= floor && (floor > 0.0 || outcome.value.is_none())) {
        row.status = Status::Roundoff;
    } else if outcome.amplified.max(finer.map_or(0.0, |finer| finer.amplified)) > 0.1 * value {
        return Err((Status::Unstable, "the error is largely round-off that the scheme has amplified".into()));
    }
    Ok(())
}

/// The error and its round-off floor. Fills in the errors of the fields.
fn compare(
    row: &mut Row,
    run: &Run,
    outcome: &Outcome,
    finer: Option<&Outcome>,
) -> std::result::Result<(f64, f64), Broken> {
    let (case, failed) = (run.case, |reason: String| (Status::Failed, reason));
    let theirs = finer.map_or(&outcome.exact, |finer| &finer.solution);
    let (ours, theirs) = outcome
        .solution
        .as_ref()
        .zip(theirs.as_ref())
        .ok_or_else(|| failed("there is no solution to compare".into()))?;
    row.fields = ours.difference(theirs).map_err(failed)?;
    if let Some(name) = case.fields.iter().find(|name| row.fields.iter().all(|(field, _)| field != *name)) {
        return Err(failed(format!("the solution has no field `{name}`; correct `fields`")));
    }
    let counted = row.fields.iter().filter(|(name, _)| case.fields.is_empty() || case.fields.contains(name));
    let error = counted.map(|(_, norms)| norms[case.norm as usize]).sum();

    let peaks = [(outcome, ours), (finer.unwrap_or(outcome), theirs)]
        .map(|(run, snapshot)| run.magnitude.max(snapshot.size(Norm::Linf)));
    if finer.is_some() && peaks[0].max(peaks[1]) > 100.0 * peaks[0].min(peaks[1]) && peaks[0].min(peaks[1]) > 1e-10 {
        return Err((Status::Unstable, "this run and the finer one differ over a hundredfold in size".into()));
    }
    // A solution that has decayed still carries the round-off of when it was large.
    let volume = ours.volume * ours.fields.first().map_or(0, |field| field.values.len()) as f64;
    let size = ours.size(case.norm).max(outcome.magnitude * [volume, volume.sqrt(), 1.0][case.norm as usize]);
    let defect = case.scheme.as_ref().map_or(0.0, |scheme| scheme.consistency_defect());
    Ok((error, size * (outcome.rounding.max(finer.map_or(0.0, |finer| finer.rounding)) + 10.0 * defect)))
}
