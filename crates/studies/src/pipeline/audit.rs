//! Having the probes run that the audit of each case asks for.

use super::rounds::Rounds;
use crate::definition::case::Case;
use crate::definition::fast_modes;
use crate::interface::identity::Identity;
use crate::interface::model::Later;
use crate::numerical_error::noise;
use crate::numerical_error::row::Entry;
use crate::plan::probes::{self, Pair};
use crate::plan::run::Run;
use imex_input::{Fault, Result};
use imex_orders::audit::{self, Conclusion, Halt, Recording};
use imex_orders::fit::Orders;
use imex_orders::probe::{Answer, Probe, Scope};
use imex_orders::relaxation::{Edge, RelaxationTimes};
use imex_orders::results::CaseInfo;
use imex_orders::row::Row;
use imex_orders::verdict;

const SWITCHED_OFF: &str = "the audit is off, so the order rests on the listed ε and steps alone; switch `audit` on";
const VARYING_INTERVAL: &str = "the interval depends on ε, which the audit cannot follow, so the order rests on the listed ε and \
                                steps alone; check it on a fixed interval too";
const NOT_ALLOWED: &str = "the audit needs more runs of the external solver than the store has; add --allow-external";

/// The audit of one case.
struct Docket<'a> {
    case: &'a Case,
    info: &'a mut CaseInfo,
    scope: Scope,
    rows: Vec<&'a Row>,
    orders: Orders<'a>,
    answers: Vec<Answer>,
    is_open: bool,
}

/// Audits the cases, notes what is found in their `infos`, and gives the rows of the probes.
pub(super) fn probes(rounds: &Rounds, rows: &[Row], infos: &mut [CaseInfo]) -> Result<Vec<Row>> {
    let (rows, mut dockets) = (verdict::by_case(rows)?, Vec::new());
    for (case, info) in rounds.study.cases.iter().zip(infos).filter(|(case, _)| case.measure().is_none()) {
        let rows = rows.get(case.name.as_str()).cloned().unwrap_or_default();
        let (scope, orders) = (probes::scope(case), Orders::fit(&rows)?);
        let mut docket = Docket { case, info, scope, rows, orders, answers: Vec::new(), is_open: true };
        docket.info.relaxation_times = times_along_solution(case, rounds).or(docket.info.relaxation_times.take());
        rounds.archive.budget.begin_audit(case);
        if !case.is_audited {
            docket.give_up(SWITCHED_OFF)?;
        } else if case.is_in_space {
            let conclusion = audit::in_space(docket.info, &docket.rows)?;
            docket.close(conclusion);
        } else if case.ends.vary() {
            docket.give_up(VARYING_INTERVAL)?;
        }
        dockets.push(docket);
    }
    while dockets.iter().any(|docket| docket.is_open) {
        let mut wanted: Vec<(usize, &Case, Probe)> = Vec::new();
        for (place, docket) in dockets.iter_mut().enumerate().filter(|(_, docket)| docket.is_open) {
            let case = docket.case;
            wanted.extend(docket.next_probes(rounds)?.into_iter().map(|probe| (place, case, probe)));
        }
        let archive = rounds.archive;
        let entries = rounds.complete(&wanted, |&(_, case, probe)| {
            let entry = Entry::of_pair(Pair::of_probe(case, probe), probe.origin(), archive)?;
            if matches!(probe, Probe::Noise { .. }) { noise::measured(entry, archive) } else { Ok(entry) }
        })?;
        for ((place, _, probe), entry) in wanted.into_iter().zip(entries) {
            dockets[place].answers.push(Answer { probe, row: Some(Row { work: rounds.count(&entry), ..entry.row }) });
        }
    }
    Ok(dockets.into_iter().flat_map(|docket| docket.answers).filter_map(|answer| answer.row).collect())
}

/// The relaxation times on the data and on the final solution, which is that of the run whose time is nearest to the step.
fn times_along_solution(case: &Case, rounds: &Rounds) -> Option<RelaxationTimes> {
    let (times, level) = (case.fast_modes.times.as_ref().filter(|_| case.traits.states_rates)?, case.levels[0]);
    let miss = |epsilon: &&f64| (times.at(**epsilon, Edge::Longest) / level.interval.dt().0).ln().abs();
    let run = Run::new(case, *case.epsilons.values.iter().min_by(|a, b| miss(a).total_cmp(&miss(b)))?, level);
    let solution = rounds.archive.outcome(&run).ok()?.solution?;
    let later = Later { t: run.level.interval.end, resolution: level.resolution, solution: &solution };
    fast_modes::times_of(&*case.model, &case.epsilons, Some(later))
}

impl Docket<'_> {
    /// The distinct probes that are wanted next. There are none if the audit has closed, or the budget has refused them.
    fn next_probes(&mut self, rounds: &Rounds) -> Result<Vec<Probe>> {
        let mut wanted = match audit::examine(self.info, &self.scope, (&self.rows, &self.orders), &self.answers) {
            Ok(conclusion) => {
                self.record()?;
                self.close(conclusion);
                Vec::new()
            }
            Err(Halt::Wanted(probes)) => probes,
            Err(Halt::Fault(fault)) => return Err(fault),
        };
        let mut seen = Vec::new();
        wanted.retain(|probe| {
            !seen.contains(probe) && {
                seen.push(*probe);
                true
            }
        });
        let pairs = wanted.iter().map(|&probe| Pair::of_probe(self.case, probe));
        let runs = Vec::from_iter(pairs.flat_map(|Pair { run, finer }| [run].into_iter().chain(finer)));
        if !(runs.iter().all(probes::fits) && rounds.archive.budget.admits(self.case, &runs)) {
            self.answers.extend(wanted.into_iter().map(|probe| Answer { probe, row: None }));
            return Ok(Vec::new());
        }
        if self.case.traits.command.is_some()
            && !rounds.worker.allows_commands()
            && !rounds.archive.missing(&runs).is_empty()
        {
            return self.give_up(NOT_ALLOWED).map(|()| Vec::new());
        }
        Ok(wanted)
    }

    /// Keeps what the audit was given in the folder that `IMEX_RECORD` names, for the tests that replay it.
    fn record(&self) -> Result<()> {
        let Some(folder) = std::env::var_os("IMEX_RECORD") else { return Ok(()) };
        let rows = self.rows.iter().copied().cloned().collect();
        let recording =
            Recording { info: self.info.clone(), scope: self.scope.clone(), rows, answers: self.answers.clone() };
        let path = std::path::Path::new(&folder).join(format!("{}.json", Identity::of(&self.case.name).key()));
        std::fs::write(&path, serde_json::json!(recording).to_string()).map_err(|cause| Fault::writing(&path, cause))
    }

    fn close(&mut self, Conclusion { audit, field_orders, times, record }: Conclusion) {
        for (probe, row) in self.answers.iter_mut().filter_map(|answer| Some((answer.probe, answer.row.as_mut()?))) {
            let showed = record.showed.iter().filter(|(other, _)| *other == probe).map(|(_, words)| words.as_str());
            if !row.status.is_broken() {
                row.note = self.info.worded(&Vec::from_iter(showed).join("; "));
            }
        }
        self.info.relaxation_times = times;
        (self.info.audit, self.info.field_orders, self.is_open) = (Some(audit), field_orders, false);
        self.info.remarks.extend(record.remarks);
        self.info.cautions.extend(record.cautions);
    }

    fn give_up(&mut self, caution: &str) -> Result<()> {
        self.info.field_orders = audit::field_orders(self.info, &self.rows)?;
        self.info.cautions.push(caution.into());
        (self.answers, self.is_open) = (Vec::new(), false);
        Ok(())
    }
}
