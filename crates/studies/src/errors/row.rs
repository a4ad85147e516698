//! One row of the table: the error of a run, its round-off floor and its status.

use super::CURE;
use super::instability::{self, Finding, Pair};
use super::startup::Tightening;
use crate::definition::case::{Case, Comparison};
use crate::fault::Result;
use crate::plan::Run;
use crate::results::{Row, Status};
use crate::run::Runner;
use crate::run::outcome::Outcome;
use crate::snapshot::{Norm, Snapshot};

/// A row, with the runs behind it.
pub(super) struct Entry<'a> {
    pub(super) row: Row,
    pub(super) run: Run<'a>,
    /// The run that it is compared with, if it is not the exact solution.
    pub(super) finer: Option<Run<'a>>,
    /// The norm of the solution, summed over all its fields; 0 if there is none.
    pub(super) size: f64,
    /// Why the finer run is unstable, if this row has shown it.
    finer_instability: Option<String>,
}

type Broken = (Status, String);

impl Case {
    /// Whether this field counts towards the error.
    pub(super) fn judges(&self, field: &str) -> bool {
        self.fields.is_empty() || self.fields.iter().any(|name| name == field)
    }

    /// The error that the norms of the fields' differences make.
    pub(super) fn error(&self, fields: &[(String, [f64; 3])], norm: Norm) -> f64 {
        fields.iter().filter(|(name, _)| self.judges(name)).map(|(_, norms)| norms[norm as usize]).sum()
    }
}

impl<'a> Entry<'a> {
    pub(super) fn new(run: &Run<'a>, runner: &Runner) -> Result<Self> {
        let finer = match &run.case.comparison {
            Comparison::Finer => run.case.levels.get(run.level.index + 1),
            Comparison::Reference(level, _) => Some(level),
            _ => None,
        };
        let mut entry = Self {
            row: Row::default(),
            run: *run,
            finer: finer.map(|level| run.at(level)),
            size: 0.0,
            finer_instability: None,
        };
        if let Some((status, reason)) = entry.settle(runner)? {
            entry.mark(status, reason);
        }
        Ok(entry)
    }

    fn mark(&mut self, status: Status, reason: String) {
        self.row.note = if status == Status::Unstable { format!("{reason}; {CURE}") } else { reason };
        self.row.status = status;
    }

    /// A run that is unstable as the finer one of the row `before` is so in its own row too.
    pub(super) fn learn_from(&mut self, before: &Self) {
        let is_same_run = before.finer.is_some_and(|finer| finer.level == self.run.level);
        if let Some(reason) = before.finer_instability.as_ref().filter(|_| is_same_run && !self.row.status.is_broken())
        {
            self.mark(Status::Unstable, reason.clone());
        }
    }

    /// Fills in the row, repeating its runs for as long as their start-up shows in the error.
    fn settle(&mut self, runner: &Runner) -> Result<Option<Broken>> {
        let mut tightenings: [Tightening; 2] = Default::default();
        loop {
            let ours = runner.outcome(&self.run)?;
            let finer = self.finer.filter(|_| ours.failure.is_none()).map(|run| runner.outcome(&run)).transpose()?;
            self.row = blank_row(&self.run, &ours);
            if let Err(broken) = self.fill(&ours, finer.as_ref(), runner) {
                return Ok(Some(broken));
            }
            if ours.solution.is_none() {
                return Ok(None);
            }
            let pair = Pair { run: &self.run, ours: &ours, finer: self.finer.as_ref().zip(finer.as_ref()) };
            if let Some(Finding { is_finer, reason }) = instability::find(&pair, &self.row, runner)? {
                self.finer_instability = is_finer.then(|| reason.clone());
                return Ok(Some((
                    Status::Unstable,
                    if is_finer { format!("in the finer run, {reason}") } else { reason },
                )));
            }
            let mut repeats = false;
            let runs = [(&mut self.run, &ours)].into_iter().chain(self.finer.as_mut().zip(finer.as_ref()));
            for ((run, outcome), tightening) in runs.zip(&mut tightenings) {
                repeats |= tightening.repeats(run, outcome, &self.row, runner);
            }
            if !repeats {
                return Ok(None);
            }
        }
    }

    fn fill(&mut self, ours: &Outcome, finer: Option<&Outcome>, runner: &Runner) -> std::result::Result<(), Broken> {
        if let Some(failure) = &ours.failure {
            return Err(failure.clone());
        }
        if let Some((status, reason)) = finer.and_then(|finer| finer.failure.as_ref()) {
            return Err((*status, format!("in the finer run, {reason}")));
        }
        let divisor =
            if let Comparison::Measure(measure) = &self.run.case.comparison { self.run.divisor(measure) } else { 1.0 };
        let (value, floor) = match ours.value {
            Some(value) => (value / divisor, ours.floor.map(|floor| floor / divisor)),
            None => {
                let (error, floor) = self.compare(ours, finer, runner).map_err(|reason| (Status::Failed, reason))?;
                (error, Some(floor))
            }
        };
        if !value.is_finite() {
            return Err((Status::Failed, "the error is not finite".into()));
        }
        (self.row.value, self.row.floor) = (Some(value), floor);
        if floor.map_or(value == 0.0, |floor| value <= floor && (floor > 0.0 || ours.value.is_none())) {
            self.row.status = Status::Roundoff;
        }
        Ok(())
    }

    /// The error and its round-off floor. Fills in the errors of the fields.
    fn compare(
        &mut self,
        outcome: &Outcome,
        finer: Option<&Outcome>,
        runner: &Runner,
    ) -> std::result::Result<(f64, f64), String> {
        let case = self.run.case;
        let theirs = finer.map_or(&outcome.exact, |finer| &finer.solution);
        let (ours, theirs) = outcome.solution.as_ref().zip(theirs.as_ref()).ok_or("there is no solution to compare")?;
        let (fields, doubt) = case.model.difference(ours, theirs)?;
        runner.note(doubt);
        let has = |name: &str| fields.iter().any(|(field, _)| field == name);
        if let Some(name) = case.fields.iter().find(|name| !has(name)) {
            return Err(format!("the solution has no field `{name}`; correct `fields`"));
        }
        let mut sizes = field_sizes(ours, &outcome.peaks);
        sizes.retain(|(name, _)| has(name));
        self.size = sizes.iter().map(|(_, norms)| norms[case.norm as usize]).sum();
        let error = case.error(&fields, case.norm);
        self.row.fields = fields;

        let rounding = outcome.rounding.max(finer.map_or(0.0, |finer| finer.rounding));
        let defect = case.scheme.as_ref().map_or(0.0, |scheme| scheme.consistency_defect());
        Ok((error, case.error(&sizes, case.norm) * (rounding + 10.0 * defect)))
    }
}

/// The norms of each field. One that has decayed still carries the round-off of when it was large.
fn field_sizes(snapshot: &Snapshot, peaks: &[f64]) -> Vec<(String, [f64; 3])> {
    let size = |(index, field): (usize, &crate::snapshot::Field)| {
        let (norms, peak) = (field.norms(snapshot.volume), peaks.get(index).unwrap_or(&0.0));
        (field.name.clone(), [0, 1, 2].map(|norm| norms[norm].max(peak * snapshot.unit_norms()[norm])))
    };
    snapshot.fields.iter().enumerate().map(size).collect()
}

fn blank_row(run: &Run, outcome: &Outcome) -> Row {
    let Run { case, level, .. } = run;
    Row {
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
    }
}
