//! Holding the error of an `auto` start-up under 1% of the error that is measured.

use crate::interface::outcome::{Bearing, Outcome, Warning};
use crate::plan::run::Run;
use crate::run::archive::{Archive, Pending};
use crate::solution::field::flat;
use imex_input::text::short;
use imex_orders::norm::Norm;
use imex_orders::row::{Origin, Row};
use imex_schemes::adaptive::{Care, EXHAUSTED};

/// A start-up reports its distance from a twin with substeps twice as long. At second order or more its own error
/// is under a third of that, so the two runs of a row stay under 1% together.
const SHARE: f64 = 0.01;
/// A short run is read for its slope alone, and only where its error is some times its floor.
const SHARE_IN_SHORT_RUN: f64 = 0.1;
/// A smaller share of the error moves an order by under 0.07, and so is a warning and no caution.
const SHARE_THAT_MOVES_ORDER: f64 = 0.1;
/// More digits would be round-off.
const MOST_CARE: Care = Care { digits: 13, halvings: 8, ..Care::USUAL };
const MOST_CARE_IN_DOUBLE_DOUBLE: Care = Care { digits: 22, ..MOST_CARE };

/// More care about halves the error at the least, so a try that leaves this share of it was in vain.
const LEAST_GAIN: f64 = 0.75;
/// One try may have tightened the wrong thing, but not this many in a row.
const MOST_VAIN_TRIES: usize = 2;
/// The work that a try may take, as a multiple of what is foreseen for it. It gets more each time that it runs out. One that
/// needs more than the last is chasing an error which no substep removes.
const SLACKS: [f64; 3] = [4.0, 16.0, 64.0];

/// Why a start-up gets no more care.
#[derive(Clone, Copy)]
enum Obstacle {
    Budget,
    /// More care does not help.
    Floor,
}

/// The search for the care that one run of a row needs, or both if they share their way to the start.
pub(super) struct Tightening {
    origin: Origin,
    /// How often in a row more care has not lowered the error.
    vain_tries: usize,
    /// The last care that was tried, and the error that it left.
    last: Option<(Care, f64)>,
    has_given_up: bool,
}

impl Tightening {
    pub(super) fn new(origin: Origin) -> Self {
        Self { origin, vain_tries: 0, last: None, has_given_up: false }
    }

    /// Raises the care of the `runs`, which is the same for all, if a start-up shows in the row. Tells whether it has changed.
    pub(super) fn repeats<'a>(
        &mut self,
        runs: &mut [(&mut Run<'a>, &Outcome)],
        row: &mut Row,
        archive: &Archive,
    ) -> Pending<'a, bool> {
        let estimates = runs.iter().filter_map(|(run, outcome)| Some((estimate(run, outcome)?, **run, *outcome)));
        let worst = estimates.max_by(|a, b| a.0.error.total_cmp(&b.0.error));
        let Some((Estimate { error, size }, ref run, outcome)) = worst else { return Ok(false) };
        let (value, floor) = (row.value.unwrap_or(0.0), row.floor.unwrap_or(0.0));
        let allowed = if self.origin == Origin::ShortRun {
            (SHARE_IN_SHORT_RUN * value).max(0.3 * floor)
        } else {
            (SHARE * value).max(0.25 * floor)
        };
        if error <= allowed {
            return Ok(false);
        }
        // More substeps do harm where each solve adds an error of its own, as on too coarse a velocity grid.
        // With very few substeps, an estimate may just have been small by chance.
        let did_harm = |&(care, before): &(Care, f64)| error > 2.0 * before && care.halvings >= 0;
        if let Some((care, _)) = self.last.filter(|last| did_harm(last) && !self.has_given_up) {
            runs.iter_mut().for_each(|(run, _)| run.care = care);
            self.has_given_up = true;
            return Ok(true);
        }
        let is_vain = self.last.is_some_and(|(care, before)| error > LEAST_GAIN * before && care.halvings >= 0);
        self.vain_tries = if is_vain { self.vain_tries + 1 } else { 0 };
        let most = if run.case.traits.steps_in_double_double { MOST_CARE_IN_DOUBLE_DOUBLE } else { MOST_CARE };
        let (excess, Care { digits, halvings, .. }) = (error / allowed, run.care);
        let care = if excess < 4.0 || digits == most.digits || halvings < 0 {
            // Halving every substep gains a factor of 4 or more.
            Care { digits: digits + 1, halvings: halvings + (excess.log2() / 2.0).ceil().min(3.0) as i32, ..run.care }
        } else {
            // A large excess comes from a few fast stretches. At second order, an error goes with the local one to
            // the power 2/3. If that has not helped, each local error must lie under what the whole may be.
            let by_local = outcome.startup_errors[0].local / (2.0 * excess).powf(1.5);
            let tolerance = if self.last.is_none() { by_local } else { by_local.min(allowed / size) };
            Care { digits: (-tolerance.log10().floor() as i32).max(digits + 1), ..run.care }
        };
        let care = Care { digits: care.digits.min(most.digits), halvings: care.halvings.min(most.halvings), ..care };
        let is_futile = self.has_given_up || self.vain_tries >= MOST_VAIN_TRIES || halvings >= most.halvings;
        let next = if is_futile { Err(Obstacle::Floor) } else { affordable(runs, care, archive)? };
        let obstacle = match next {
            Ok(care) => {
                self.last = Some((run.care, error));
                runs.iter_mut().for_each(|(run, _)| run.care = care);
                return Ok(true);
            }
            Err(obstacle) => obstacle,
        };
        match self.origin {
            Origin::Grid | Origin::Search => archive.note(run, [shortfall(run, row, excess, obstacle)]),
            // A probe is read only as far as it is clear of its floor.
            _ => row.floor = Some(floor.max(3.0 * error)),
        }
        Ok(false)
    }
}

/// This care, with a limit on its work under which the runs have ended. Each comes with its last outcome.
fn affordable<'a>(
    runs: &[(&mut Run<'a>, &Outcome)],
    care: Care,
    archive: &Archive,
) -> Pending<'a, Result<Care, Obstacle>> {
    let stages = runs.iter().map(|(run, before)| run.startup_stages_with(care, before.work.unwrap_or_default()));
    let foreseen = stages.fold(0.0, f64::max);
    'slacks: for slack in SLACKS {
        let care = Care { most_stages: (slack * foreseen) as u64, ..care };
        // One after the other, so that the second finds the way to the start taken.
        for limited in runs.iter().map(|(run, _)| Run { care, ..**run }) {
            if !archive.affords(&limited, limited.most_cost())? {
                return Ok(Err(Obstacle::Budget));
            }
            let outcome = archive.outcome(&limited)?;
            archive.budget.settle(&limited, limited.key(), &outcome);
            if outcome.breakdown.is_some_and(|breakdown| breakdown.reason.contains(EXHAUSTED)) {
                continue 'slacks;
            }
        }
        return Ok(Ok(care));
    }
    Ok(Err(Obstacle::Floor))
}

fn shortfall(run: &Run, row: &Row, excess: f64, obstacle: Obstacle) -> Warning {
    let (limit, cure) = match obstacle {
        Obstacle::Floor => ("", format!("{}; or give a `startup` with `substeps`", run.case.traits.cause_of_floor)),
        Obstacle::Budget => (
            " within the budget",
            "raise `budget`, take an earlier `start`, or give a `startup` with `substeps`".into(),
        ),
    };
    let text = format!(
        "the `auto` start-up of `{}` cannot bring its error under 1% of the one that is measured{limit}, and may make up {}% at {}; \
         {cure}",
        run.case.name,
        short(excess.min(100.0)),
        row.place()
    );
    Warning::new("start-up", excess, text).with(if excess * SHARE < SHARE_THAT_MOVES_ORDER {
        Bearing::None
    } else {
        Bearing::Caution
    })
}

/// Both numbers are in the case's norm.
struct Estimate {
    /// What the start-up's error may add to the row.
    error: f64,
    /// The size of the judged fields.
    size: f64,
}

fn estimate(run: &Run, outcome: &Outcome) -> Option<Estimate> {
    let (case, solution, whole) = (run.case, outcome.solution.as_ref()?, outcome.startup_errors.first()?);
    let fields =
        || solution.fields.iter().enumerate().map(|(k, field)| (field, outcome.startup_errors.get(k).unwrap_or(whole)));
    let judged = || fields().filter(|(field, _)| case.judges(&field.name));
    let at_start = judged().map(|(_, error)| error.size).fold(f64::MIN_POSITIVE, f64::max);
    let at_end = judged().map(|(field, _)| imex_schemes::simd::largest(&flat(&field.values))).fold(at_start, f64::max);
    // A field that is not judged feeds those that are. If it is far larger, it does so in its own units.
    let errors = fields().map(|(_, error)| {
        let value = if case.norm == Norm::Linf { error.largest } else { error.root_mean_square };
        value / error.size.max(at_start)
    });
    // An error grows as the solution does.
    let size = at_end * solution.unit_norms().get(case.norm);
    Some(Estimate { error: errors.sum::<f64>() * size, size })
}
