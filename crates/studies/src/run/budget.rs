//! The one budget for all the runs of a case that its study does not list: probes, repeats of a start-up, and measurements of
//! round-off.
//!
//! It counts work and not time, and a run counts whether it is computed or found in the store. So what it allows is the same on
//! every machine and in every repeat. Steps that are taken in parallel only bid for runs; the bids are decided between rounds.

use crate::definition::case::Case;
use crate::interface::identity::Key;
use crate::interface::outcome::Outcome;
use crate::plan::run::Run;
use crate::plan::{allowance, schedule};
use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The share of the budget that the rows of a study may use, so that some is left for its audit.
const SHARE_OF_ROWS: f64 = 0.75;

#[derive(Default)]
struct Account {
    /// The cost of each run that was allowed: as foreseen, and once it is known, as it was.
    spent: Vec<f64>,
    /// That of each way to a late start which those runs have taken. It counts once, however many share it.
    arrivals: BTreeMap<Key, f64>,
    places: HashMap<Key, usize>,
    refused: HashSet<Key>,
    bids: HashMap<Key, f64>,
    is_auditing: bool,
}

impl Account {
    fn limit(&self, case: &Case) -> f64 {
        allowance::of(case) * if self.is_auditing { 1.0 } else { SHARE_OF_ROWS }
    }

    fn has_room(&self, limit: f64, cost: f64) -> bool {
        self.total() + cost <= limit
    }

    fn total(&self) -> f64 {
        self.spent.iter().chain(self.arrivals.values()).sum()
    }

    fn grant(&mut self, key: Key, cost: f64) {
        self.places.insert(key, self.spent.len());
        self.spent.push(cost);
    }
}

/// By the name of the case.
#[derive(Default)]
pub(crate) struct Budget(Mutex<HashMap<String, Account>>);

impl Budget {
    fn accounts(&self) -> MutexGuard<'_, HashMap<String, Account>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn with<T>(&self, case: &Case, task: impl FnOnce(&mut Account) -> T) -> T {
        task(self.accounts().entry(case.name.clone()).or_default())
    }

    /// Whether a run of about this cost is allowed; `None` until its bid has been decided.
    pub(crate) fn bid(&self, run: &Run, cost: f64) -> Option<bool> {
        let key = run.key();
        self.with(run.case, |account| {
            if account.places.contains_key(&key) || account.refused.contains(&key) {
                return Some(!account.refused.contains(&key));
            }
            account.bids.entry(key).and_modify(|bid| *bid = bid.max(cost)).or_insert(cost);
            None
        })
    }

    /// Allows the cheapest bids first. The others wait for a later round, since those may cost less than they have bid, and are
    /// refused once none is allowed. Gives the keys of the runs that are not to be made now.
    pub(crate) fn decide(&self, cases: &[Case]) -> HashSet<Key> {
        let (mut allowed, mut held_back) = (HashSet::new(), HashSet::new());
        for case in cases {
            self.with(case, |account| {
                let mut bids = Vec::from_iter(account.bids.drain());
                bids.sort_by(|a, b| a.1.total_cmp(&b.1).then_with(|| a.0.to_string().cmp(&b.0.to_string())));
                let (before, allowance) = (account.spent.len(), account.limit(case));
                for (key, cost) in bids {
                    if account.has_room(allowance, cost) {
                        account.grant(key, cost);
                        allowed.insert(key);
                    } else {
                        account.refused.extend((account.spent.len() == before).then_some(key));
                        held_back.insert(key);
                    }
                }
            });
        }
        &held_back - &allowed
    }

    /// Opens the audit of a case, to which the runs of its study are free.
    pub(crate) fn begin_audit(&self, case: &Case) {
        let own = Vec::from_iter(schedule::of_case(case).map(|run| run.key()));
        self.with(case, |account| {
            account.is_auditing = true;
            for key in own {
                account.places.entry(key).or_insert(usize::MAX);
            }
        });
    }

    /// Allows all these runs of an audit, or none.
    pub(crate) fn admits(&self, case: &Case, runs: &[Run]) -> bool {
        let costed = Vec::from_iter(runs.iter().map(|run| (run.key(), run.cost())));
        self.with(case, |account| {
            let mut seen = HashSet::new();
            let new = Vec::from_iter(
                costed.into_iter().filter(|(key, _)| !account.places.contains_key(key) && seen.insert(*key)),
            );
            let is_allowed =
                new.is_empty() || account.has_room(account.limit(case), new.iter().map(|(_, cost)| cost).sum());
            new.into_iter().filter(|_| is_allowed).for_each(|(key, cost)| account.grant(key, cost));
            is_allowed
        })
    }

    /// Replaces the foreseen cost of a run by that of the work that it has taken.
    pub(crate) fn settle(&self, run: &Run, key: Key, outcome: &Outcome) {
        let Some(work) = outcome.work else { return };
        let own = run.cost_of(work - outcome.shared_work);
        let arrival = run.key_of_arrival().map(|key| (key, run.cost_of_startup(outcome.shared_work)));
        self.with(run.case, |account| {
            if let Some(spent) = account.places.get(&key).and_then(|&place| account.spent.get_mut(place)) {
                *spent = own;
                account.arrivals.extend(arrival);
            }
        });
    }

    /// How much of the budgets of these cases has been used.
    pub(crate) fn share_spent(&self, cases: &[Case]) -> f64 {
        let spent = cases.iter().map(|case| self.with(case, |account| account.total())).sum::<f64>();
        spent / cases.iter().map(allowance::of).sum::<f64>().max(f64::MIN_POSITIVE)
    }
}
