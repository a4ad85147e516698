//! One case under audit: its rows, the probes so far, and what they have shown.

use crate::coverage;
use crate::estimate::Point;
use crate::fit::Orders;
use crate::probe::{Answer, Probe, Scope, Yardstick};
use crate::relaxation::{Edge, RelaxationTimes};
use crate::results::CaseInfo;
use crate::row::Row;
use crate::thresholds::{AROUND_STEP, HIGHEST_FLOOR};
use imex_input::Fault;
use imex_input::text::short;
use std::cell::RefCell;

/// Why an audit cannot go on.
pub enum Halt {
    /// It starts again when these have been answered.
    Wanted(Vec<Probe>),
    Fault(Fault),
}

impl From<Fault> for Halt {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault)
    }
}

/// A value, once the wanted probes have been answered.
pub type Asking<T> = Result<T, Halt>;

/// The words that an audit leaves behind.
#[derive(Default)]
pub struct Record {
    /// What each probe showed; a later entry adds to an earlier one.
    pub showed: Vec<(Probe, String)>,
    pub remarks: Vec<String>,
    pub cautions: Vec<String>,
}

/// Whose error is looked at.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Subject<'a> {
    /// The fields that the case judges.
    Judged,
    Field(&'a str),
    AllFields,
}

impl Subject<'_> {
    /// The norms of a field are known only where the case has a norm.
    pub(super) fn point(self, row: &Row, info: &CaseInfo) -> Point {
        let (whole, Some(norm)) = (Point::of(row), info.norm.filter(|_| self != Self::Judged)) else {
            return Point::of(row);
        };
        let fields = row
            .fields
            .iter()
            .filter(|field| self == Self::AllFields || matches!(self, Self::Field(name) if name == field.name));
        Point { error: fields.map(|field| field.norms.get(norm)).sum(), ..whole }
    }
}

pub(super) struct Inquiry<'a> {
    pub(super) info: &'a CaseInfo,
    pub(super) scope: &'a Scope,
    pub(super) rows: &'a [&'a Row],
    pub(super) orders: &'a Orders<'a>,
    /// The slope of the study's own errors.
    pub(super) fitted: f64,
    /// The largest error of the finest usable level.
    pub(super) finest: &'a Row,
    /// As stated, or as a scan has found them.
    pub(super) times: Option<RelaxationTimes>,
    pub(super) answers: &'a [Answer],
    pub(super) record: RefCell<Record>,
}

impl<'a> Inquiry<'a> {
    /// The rows of probes that can be run at once; `None` if the budget does not allow them.
    pub(super) fn ask_all(&self, probes: &[Probe]) -> Asking<Option<Vec<&'a Row>>> {
        let answer = |probe: &Probe| self.answers.iter().find(|answer| answer.probe == *probe);
        let missing = Vec::from_iter(probes.iter().filter(|probe| answer(probe).is_none()).copied());
        match missing.is_empty() {
            true => Ok(probes.iter().map(|probe| answer(probe)?.row.as_ref()).collect()),
            false => Err(Halt::Wanted(missing)),
        }
    }

    /// `None` also if a run breaks.
    pub(super) fn ask(&self, probe: Probe) -> Asking<Option<&'a Row>> {
        Ok(self.ask_all(&[probe])?.map(|rows| rows[0]).filter(|row| !row.status.is_broken()))
    }

    pub(super) fn showed(&self, probe: Probe, subject: Subject, words: String) {
        let words = if let Subject::Field(name) = subject { format!("in `{name}`, {words}") } else { words };
        let (showed, entry) = (&mut self.record.borrow_mut().showed, (probe, words));
        if !showed.contains(&entry) {
            showed.push(entry);
        }
    }

    pub(super) fn remark(&self, words: String) {
        self.record.borrow_mut().remarks.push(words);
    }

    pub(super) fn caution(&self, words: String) {
        let cautions = &mut self.record.borrow_mut().cautions;
        if !cautions.contains(&words) {
            cautions.push(words);
        }
    }

    pub(super) fn nominal_order(&self) -> Option<f64> {
        self.info.nominal_order.map(|order| order as f64)
    }

    /// The order that the scheme's coefficients lead one to expect over this range.
    pub(super) fn usual_order(&self) -> Option<f64> {
        self.scope.usual_order.filter(|_| self.reaches_step()).or(self.nominal_order())
    }

    pub(super) fn finest_level(&self) -> usize {
        self.scope.level_of(self.finest)
    }

    /// The parameter of a row, as a probe takes it.
    pub(super) fn parameter_of(&self, row: &Row) -> f64 {
        row.epsilon.unwrap_or(self.scope.range().low)
    }

    /// Whether a probe can leave out the error in x.
    pub(super) fn can_isolate_time(&self) -> bool {
        self.scope.can_refine_time_alone && self.scope.has_solution
    }

    /// What probes over the whole interval are compared with: a run on their own grid, unless the exact solution is at hand.
    pub(super) fn yardstick(&self) -> Yardstick {
        match self.scope.yardstick {
            _ if self.scope.refines_space && self.can_isolate_time() => Yardstick::HalfStep,
            Yardstick::Reference if self.scope.refines_space => Yardstick::NextLevel,
            Yardstick::Reference => Yardstick::HalfStep,
            own => own,
        }
    }

    /// The factor by which the `finer` probe, on twice the grid, changes this error. `None` if it cannot be made.
    pub(super) fn on_finer_grid(&self, error: f64, finer: Probe, subject: Subject) -> Asking<Option<f64>> {
        let (Probe::Whole { grid, .. } | Probe::Short { grid, .. }) = finer else { return Ok(None) };
        let row = if grid <= self.scope.last_grid { self.ask(finer)? } else { None };
        let Some(factor) = row.map(|row| subject.point(row, self.info).error / error) else { return Ok(None) };
        self.showed(finer, subject, format!("twice the grid gives {} times the error", short(factor)));
        Ok(Some(factor))
    }

    /// Whether errors of this size may be a floor, and no failure to converge.
    pub(super) fn may_be_floor(&self, error: f64) -> bool {
        let coarsest = self.orders.uniform.usable[0].value;
        self.finest.size.map_or(Some(error) < coarsest, |size| error < HIGHEST_FLOOR * size)
    }

    /// Whether two runs may share an error that the scheme never damps. A mode that each step damps by 1 − c·τ/Δt lasts
    /// to the end in both as τ → 0, so their distance shows it only near τ = Δt²/(c·T).
    pub(super) fn may_hide_layer(&self) -> bool {
        let Scope { damps_fast_mode, yardstick, duration, .. } = *self.scope;
        let times = self.times.as_ref().map(|times| times.over(self.scope.range(), &[Edge::Shortest]));
        let is_in_range =
            times.is_some_and(|times| times.length() > 0.0 && times.low < self.finest.dt.powi(2) / duration);
        damps_fast_mode != Some(true) && yardstick != Yardstick::Exact && is_in_range
    }

    /// Whether the range holds a relaxation time near this step.
    pub(super) fn reaches(&self, dt: f64) -> bool {
        self.times.as_ref().is_some_and(|times| coverage::reaches(times.over(self.scope.range(), &Edge::BOTH), dt))
    }

    pub(super) fn reaches_step(&self) -> bool {
        self.orders.uniform.window().iter().any(|level| self.reaches(level.dt))
    }

    /// Whether the listed values leave a gap in which a peak could hide.
    pub(super) fn misses_step(&self) -> bool {
        let is_missed =
            |&ratio: &f64| coverage::missed_step(self.rows, &self.orders.uniform, self.times.as_ref()?, ratio);
        AROUND_STEP.iter().find_map(is_missed).is_some()
    }
}
