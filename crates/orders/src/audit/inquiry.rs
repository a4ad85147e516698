//! One case under audit: its rows, the probes so far, and what they have shown.

use crate::coverage;
use crate::fit::Orders;
use crate::probe::{Answer, Probe, Scope, Yardstick};
use crate::results::CaseInfo;
use crate::row::Row;
use imex_input::text::significant;
use imex_input::{Fault, Span};
use std::cell::RefCell;

/// An order this near to the one that it should have agrees with it. A grid of ε alone moves a fit by as much.
pub(super) const AGREES: f64 = 0.15;

/// The values of ε/Δt at which the error may peak. They lie far below 1 if the relaxation is slow, or the stages short.
pub(super) const AROUND_STEP: [f64; 7] = [1.0 / 256.0, 1.0 / 64.0, 1.0 / 16.0, 0.25, 1.0, 4.0, 16.0];

/// Why an audit cannot go on.
pub enum Halt {
    /// It starts again when these have been run.
    Wanted(Vec<Probe>),
    Fault(Fault),
}

impl From<Fault> for Halt {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault)
    }
}

/// A value, once the wanted probes have been run.
pub type Asking<T> = Result<T, Halt>;

/// The words that an audit leaves behind.
#[derive(Default)]
pub struct Record {
    /// What each probe showed; a later entry adds to an earlier one.
    pub showed: Vec<(Probe, String)>,
    pub remarks: Vec<String>,
    pub cautions: Vec<String>,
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
    pub(super) epsilons: Span,
    pub(super) answers: &'a [Answer],
    pub(super) record: RefCell<Record>,
}

impl<'a> Inquiry<'a> {
    /// The rows of probes that can be run at once.
    pub(super) fn ask_all(&self, probes: &[Probe]) -> Asking<Vec<&'a Row>> {
        let row = |probe: &Probe| self.answers.iter().find(|answer| answer.probe == *probe).map(|answer| &answer.row);
        let missing = || Halt::Wanted(probes.iter().filter(|probe| row(probe).is_none()).copied().collect());
        probes.iter().map(row).collect::<Option<_>>().ok_or_else(missing)
    }

    pub(super) fn ask(&self, probe: Probe) -> Asking<&'a Row> {
        Ok(self.ask_all(&[probe])?[0])
    }

    pub(super) fn showed(&self, probe: Probe, words: String) {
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

    pub(super) fn finest_level(&self) -> usize {
        self.scope.level_of(self.finest)
    }

    pub(super) fn has_broken_probe(&self) -> bool {
        self.answers.iter().any(|answer| answer.row.status.is_broken())
    }

    /// The nearest ε that a probe may take. It has six digits, so that probes which mean the same ε share their runs.
    pub(super) fn probe_epsilon(&self, wanted: f64) -> f64 {
        significant(wanted, 6).clamp(self.epsilons.low, self.epsilons.high)
    }

    /// Whether a probe can leave out the error in x.
    pub(super) fn can_isolate_time(&self) -> bool {
        self.scope.can_refine_time_alone && self.scope.has_solution
    }

    /// Whether two runs may share an error that the scheme never damps. A mode that each step damps by 1 − c·ε/Δt lasts
    /// to the end in both as ε → 0, so their distance shows it only near ε = Δt²/(c·T).
    pub(super) fn may_hide_layer(&self) -> bool {
        let Scope { damps_fast_mode, yardstick, duration, .. } = *self.scope;
        let is_in_range = self.epsilons.length() > 0.0 && self.epsilons.low < self.finest.dt.powi(2) / duration;
        damps_fast_mode != Some(true) && yardstick != Yardstick::Exact && is_in_range
    }

    /// Whether the range holds an ε near any step of the fit.
    pub(super) fn reaches_step(&self) -> bool {
        self.orders.uniform.window().iter().any(|level| coverage::reaches(self.epsilons, level.dt))
    }

    /// Whether the listed ε leave a gap in which a peak could hide.
    pub(super) fn misses_step(&self) -> bool {
        AROUND_STEP.iter().any(|&ratio| coverage::missed_step(self.rows, &self.orders.uniform, ratio).is_some())
    }
}
