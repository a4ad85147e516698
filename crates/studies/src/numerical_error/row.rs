//! One row of the table: the error of a run, its round-off floor and its status.

use super::instability::{self, Finding, Side};
use super::startup::Tightening;
use crate::interface::identity::Key;
use crate::interface::outcome::{Breakdown, Outcome};
use crate::plan::probes::Pair;
use crate::plan::run::Run;
use crate::run::archive::{Archive, Missing, Pending};
use crate::solution::field::Field;
use crate::solution::snapshot::Snapshot;
use imex_input::Refusal;
use imex_input::text::short;
use imex_orders::norm::{FieldNorms, Norms};
use imex_orders::row::{Origin, Row, Status, Work};

/// A row, with the runs behind it.
pub(crate) struct Entry<'a> {
    pub(crate) row: Row,
    pub(crate) run: Run<'a>,
    /// The run that it is compared with, if it is not the exact solution.
    pub(super) finer: Option<Run<'a>>,
    /// The norm of the solution, summed over all its fields; 0 if there is none.
    pub(super) size: f64,
    /// Why the finer run is unstable, if this row has shown it.
    finer_instability: Option<String>,
    /// The work of each run behind the row, those with a looser start-up included.
    pub(crate) made: Vec<(Key, Work)>,
    /// The way to the start that its run shares with others, and the work of that.
    pub(crate) arrival: Option<(Key, Work)>,
}

/// The error of a run, and the size under which it may be round-off.
struct Compared {
    error: f64,
    floor: f64,
}

impl<'a> Entry<'a> {
    /// The row of a run that the study lists, or that a search adds.
    pub(crate) fn new(run: &Run<'a>, archive: &Archive) -> Pending<'a, Self> {
        Self::of_pair(Pair::listed(*run), Origin::Grid, archive)
    }

    pub(crate) fn of_pair(Pair { run, finer }: Pair<'a>, origin: Origin, archive: &Archive) -> Pending<'a, Self> {
        let mut entry = Self {
            row: Row::default(),
            run,
            finer,
            size: 0.0,
            finer_instability: None,
            made: Vec::new(),
            arrival: None,
        };
        if let Some(breakdown) = entry.settle(origin, archive)? {
            entry.mark(breakdown);
        }
        entry.row.origin = origin;
        Ok(entry)
    }

    fn mark(&mut self, Breakdown { status, reason }: Breakdown) {
        let Run { case, epsilon, .. } = self.run;
        self.row.note = match case.unstable_stiffness(self.row.true_dt(), epsilon) {
            Some(stiffness) => format!(
                "{reason}; the scheme makes a fast mode grow where Δt is near {} relaxation times, so keep the relaxation time \
                 well above Δt, or take another scheme",
                short(stiffness)
            ),
            None if status == Status::Unstable => format!("{reason}; {}", case.cure_for_instability()),
            None => reason,
        };
        self.row.status = status;
    }

    /// A run that is unstable as the finer one of the row `before` is so in its own row too.
    pub(crate) fn learn_from(&mut self, before: &Self) {
        let is_same_run = before.finer.is_some_and(|finer| finer.level == self.run.level);
        if let Some(reason) = before.finer_instability.as_ref().filter(|_| is_same_run && !self.row.status.is_broken())
        {
            self.mark(Breakdown::unstable(reason.clone()));
        }
    }

    /// Fills in the row, repeating its runs for as long as their start-up shows in the error.
    fn settle(&mut self, origin: Origin, archive: &Archive) -> Pending<'a, Option<Breakdown>> {
        let mut tightenings = [Tightening::new(origin), Tightening::new(origin)];
        loop {
            // Asking for both runs at once saves a round.
            let with_finer = |Missing(runs): Missing<'a>| Missing(runs.into_iter().chain(self.finer).collect());
            let ours = archive.outcome(&self.run).map_err(with_finer)?;
            let finer = self.finer.filter(|_| ours.breakdown.is_none()).map(|run| archive.outcome(&run)).transpose()?;
            self.row = blank_row(&self.run, &ours);
            let outcomes = [(self.run, &ours)].into_iter().chain(self.finer.zip(finer.as_ref()));
            for (key, run, outcome) in outcomes.map(|(run, outcome)| (run.key(), run, outcome)) {
                archive.budget.settle(&run, key, outcome);
                self.made.extend(outcome.work.map(|work| (key, work - outcome.shared_work)));
                self.made.extend(arrival_of(&run, outcome));
            }
            self.arrival = arrival_of(&self.run, &ours);
            if let Err(breakdown) = self.fill(&ours, finer.as_ref(), archive) {
                return Ok(Some(breakdown));
            }
            if ours.solution.is_none() {
                return Ok(None);
            }
            let other = self.finer.zip(finer.as_ref()).map(|(run, outcome)| Side { run, outcome });
            // Telling a mild instability from true growth takes the levels around a run, which a probe lacks.
            // In space there is no other step to hold a run against, and a blow-up shows as errors that do not converge.
            if origin == Origin::Grid
                && !self.run.case.is_in_space
                && let Some(Finding { is_finer, reason }) =
                    instability::find(Side { run: self.run, outcome: &ours }, other, &self.row, archive)?
            {
                self.finer_instability = is_finer.then(|| reason.clone());
                return Ok(Some(Breakdown::unstable(if is_finer {
                    format!("in the finer run, {reason}")
                } else {
                    reason
                })));
            }
            // Runs that share their way to the start go on doing so. Most of its error then cancels between them.
            let of_finer = self.finer.zip(finer.as_ref()).and_then(|(run, outcome)| arrival_of(&run, outcome));
            let alike = if self.arrival.is_some() && self.arrival == of_finer { 2 } else { 1 };
            let mut runs =
                Vec::from_iter([(&mut self.run, &ours)].into_iter().chain(self.finer.as_mut().zip(finer.as_ref())));
            let (mut repeats, mut undecided) = (false, Vec::new());
            for (runs, tightening) in runs.chunks_mut(alike).zip(&mut tightenings) {
                match tightening.repeats(runs, &mut self.row, archive) {
                    Ok(has_changed) => repeats |= has_changed,
                    Err(Missing(runs)) => undecided.extend(runs),
                }
            }
            if !undecided.is_empty() {
                return Err(Missing(undecided));
            }
            if !repeats {
                return Ok(None);
            }
        }
    }

    fn fill(&mut self, ours: &Outcome, finer: Option<&Outcome>, archive: &Archive) -> Result<(), Breakdown> {
        if let Some(breakdown) = &ours.breakdown {
            return Err(breakdown.clone());
        }
        if let Some(Breakdown { status, reason }) = finer.and_then(|finer| finer.breakdown.as_ref()) {
            return Err(Breakdown { status: *status, reason: format!("in the finer run, {reason}") });
        }
        let divisor = self.run.case.measure().map_or(1.0, |measure| measure.divisor(self.run.epsilon, &self.run.level));
        let (value, floor) = match ours.value {
            Some(value) => {
                let divided = |field: &FieldNorms| FieldNorms {
                    name: field.name.clone(),
                    norms: Norms::from_fn(|norm| field.norms.get(norm) / divisor),
                };
                self.row.fields = ours.fields.iter().map(divided).collect();
                let value =
                    if ours.fields.is_empty() { value } else { self.run.case.total(&ours.fields, self.run.case.norm) };
                (value / divisor, ours.floor.map(|floor| floor / divisor))
            }
            None => {
                let Compared { error, floor } = self.compare(ours, finer, archive).map_err(Breakdown::failed)?;
                (error, Some(floor))
            }
        };
        if !value.is_finite() {
            self.row.fields.clear();
            return Err(Breakdown::failed("the error is not finite"));
        }
        (self.row.value, self.row.floor) = (Some(value), floor);
        if floor.map_or(value == 0.0, |floor| value <= floor && (floor > 0.0 || ours.value.is_none())) {
            self.row.status = Status::Roundoff;
        }
        Ok(())
    }

    /// Also fills in the errors of the fields.
    fn compare(&mut self, outcome: &Outcome, finer: Option<&Outcome>, archive: &Archive) -> Refusal<Compared> {
        let case = self.run.case;
        let theirs = finer.map_or(&outcome.exact, |finer| &finer.solution);
        let (ours, theirs) = outcome.solution.as_ref().zip(theirs.as_ref()).ok_or("there is no solution to compare")?;
        let aligned = case.model.aligned(ours, theirs);
        let [ours, theirs] = aligned.as_ref().map_or([ours, theirs], <[_; 2]>::each_ref);
        let (fields, warning) = case.model.difference(ours, theirs)?;
        archive.note(&self.run, warning);
        let has = |name: &str| fields.iter().any(|field| field.name == name);
        if let Some(name) = case.fields.iter().find(|name| !has(name)) {
            return Err(format!("the solution has no field `{name}`; correct `fields`"));
        }
        let mut sizes = field_sizes(ours, &outcome.peaks);
        sizes.retain(|field| has(&field.name));
        self.size = sizes.iter().map(|field| field.norms.get(case.norm)).sum();
        let error = case.total(&fields, case.norm);
        self.row.fields = fields;
        // A solution that has decayed is measured by what it was.
        let size = theirs.size(case.norm);
        let at_start = || case.model.initial(&self.run.request()).map(|data| data.size(case.norm));
        self.row.size = Some(if error > size { at_start().map_or(size, |at_start| size.max(at_start)) } else { size });

        let rounding = outcome.rounding.max(finer.map_or(0.0, |finer| finer.rounding));
        let defect = case.scheme.as_ref().map_or(0.0, |scheme| scheme.consistency_defect());
        Ok(Compared { error, floor: case.total(&sizes, case.norm) * (rounding + 10.0 * defect) })
    }
}

fn arrival_of(run: &Run, outcome: &Outcome) -> Option<(Key, Work)> {
    (outcome.shared_work != Work::default()).then(|| Some((run.key_of_arrival()?, outcome.shared_work)))?
}

/// The norms of each field. One that has decayed still carries the round-off of when it was large.
fn field_sizes(snapshot: &Snapshot, peaks: &[f64]) -> Vec<FieldNorms> {
    let size = |(index, field): (usize, &Field)| {
        let (norms, peak) = (field.norms(snapshot.volume_of(index)), peaks.get(index).unwrap_or(&0.0));
        let norms = Norms::from_fn(|norm| norms.get(norm).max(peak * snapshot.unit_norms().get(norm)));
        FieldNorms { name: field.name.clone(), norms }
    };
    snapshot.fields.iter().enumerate().map(size).collect()
}

fn blank_row(run: &Run, outcome: &Outcome) -> Row {
    let Run { case, level, .. } = run;
    let row = Row {
        case: case.name.clone(),
        scheme: case.label.clone(),
        epsilon: case.has_parameter().then_some(run.epsilon),
        steps: Some(level.interval.steps as u64),
        dt: level.interval.dt().0,
        cells: level.resolution.cells().iter().max().map(|&cells| cells as u64),
        modes: level.resolution.modes().map(|modes| modes as u64),
        work: outcome.work,
        seconds: outcome.seconds,
        ..Row::default()
    };
    match case.spacing(level) {
        Some(spacing) => Row { steps: None, dt: spacing, ..row },
        None if case.counts_steps() => row.by_steps(),
        None => row,
    }
}
