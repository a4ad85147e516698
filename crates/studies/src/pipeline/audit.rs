//! Having the probes run that the audit of each case asks for.

use super::rounds::Rounds;
use crate::definition::case::Case;
use crate::numerical_error::row::Entry;
use crate::plan::probes::{self, Pair};
use imex_input::Result;
use imex_orders::audit::{self, Conclusion, Halt};
use imex_orders::probe::{Answer, Probe, Scope};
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
    answers: Vec<Answer>,
    is_open: bool,
}

/// Audits the cases, notes what is found in their `infos`, and gives the rows of the probes.
pub(super) fn probes(rounds: &Rounds, rows: &[Row], infos: &mut [CaseInfo]) -> Result<Vec<Row>> {
    let (rows, mut dockets) = (verdict::by_case(rows)?, Vec::new());
    for (case, info) in rounds.study.cases.iter().zip(infos).filter(|(case, _)| case.measure().is_none()) {
        let rows = rows.get(case.name.as_str()).cloned().unwrap_or_default();
        let mut docket = Docket { case, info, scope: probes::scope(case), rows, answers: Vec::new(), is_open: true };
        if !case.is_audited {
            docket.give_up(SWITCHED_OFF)?;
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
            Entry::of_pair(Pair::of_probe(case, probe), probe.origin(), archive)
        })?;
        for ((place, _, probe), entry) in wanted.into_iter().zip(entries) {
            dockets[place].answers.push(Answer { probe, row: Row { work: rounds.count(&entry), ..entry.row } });
        }
    }
    Ok(dockets.into_iter().flat_map(|docket| docket.answers).map(|answer| answer.row).collect())
}

impl Docket<'_> {
    /// The distinct probes that are wanted next. If there are none, the audit is closed.
    fn next_probes(&mut self, rounds: &Rounds) -> Result<Vec<Probe>> {
        let mut wanted = match audit::examine(self.info, &self.scope, &self.rows, &self.answers) {
            Ok(conclusion) => {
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
        let is_missing =
            |&probe: &Probe| Entry::of_pair(Pair::of_probe(self.case, probe), probe.origin(), rounds.archive).is_err();
        if self.case.traits.command.is_some() && !rounds.worker.allows_commands() && wanted.iter().any(is_missing) {
            return self.give_up(NOT_ALLOWED).map(|()| Vec::new());
        }
        Ok(wanted)
    }

    fn close(&mut self, Conclusion { audit, field_orders, record }: Conclusion) {
        for Answer { probe, row } in self.answers.iter_mut().filter(|answer| !answer.row.status.is_broken()) {
            let showed = record.showed.iter().filter(|(other, _)| other == probe).map(|(_, words)| words.as_str());
            row.note = Vec::from_iter(showed).join("; ");
        }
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
