//! Reading an order from a ladder, at ever smaller steps until it is clear.

use super::ladder::Ladder;
use crate::audit::inquiry::{AGREES, Asking};
use crate::audited::{Course, Estimate, SCATTER, whole_number};
use imex_input::text::short;

/// An order this near to the expected one leaves a lower term no more than this share of the error.
const CLOSE: f64 = 0.04;
/// A slope or an order below this is that of noise.
const NOISE: f64 = 0.5;
/// How often the steps are made coarser to get away from noise, or the grid finer.
const RETREATS: usize = 3;

/// What the short runs have shown.
#[derive(Clone, Copy)]
pub(crate) enum Lowest {
    /// No term of a lower order than was expected. The order is at least this.
    AsExpected(f64),
    Term(Term),
}

#[derive(Clone, Copy)]
pub(crate) struct Term {
    pub(crate) order: Estimate,
    /// The term is about `coefficient`·Δt^order at the end of the study's interval.
    pub(crate) coefficient: f64,
}

impl Lowest {
    pub(crate) fn order(&self) -> f64 {
        match self {
            Self::AsExpected(order) => *order,
            Self::Term(term) => term.order.value,
        }
    }
}

/// The slopes of the error at one level.
#[derive(Clone, Copy)]
struct Reading {
    level: usize,
    in_dt: f64,
    in_steps: f64,
    /// How far round-off may have moved the order.
    noise: f64,
}

impl Reading {
    fn order(&self) -> f64 {
        self.in_dt - self.in_steps
    }

    fn is_noise(&self) -> bool {
        self.in_dt.min(self.order()) < NOISE
    }

    fn is_fading(&self) -> bool {
        self.in_steps < -AGREES
    }
}

pub(super) enum Outcome {
    Found(Lowest),
    /// The error falls with the number of steps, at this slope.
    Fading(f64),
    /// More steps are needed to tell whether this term lasts, or whether it piles up.
    Doubtful(Term),
    Noise {
        level: usize,
    },
    OfGrid {
        level: usize,
    },
    Nothing,
}

impl Ladder<'_> {
    /// Starts again wherever noise or the grid has spoilt the reading.
    pub(super) fn descend_undisturbed(mut self) -> Asking<Outcome> {
        let last_in_range = self.last_level;
        for _ in 0..=RETREATS {
            match self.descend()? {
                Outcome::Noise { level } => {
                    self.least_error = 100.0 * self.error(level)?.unwrap_or(0.0);
                    self.last_level = level.saturating_sub(1);
                }
                Outcome::OfGrid { level } => {
                    // Coarser steps leave such a term behind too, if there is room for them.
                    let finer = |by: usize| (self.grid + by).min(self.inquiry.scope.last_grid);
                    let has_room = level >= Self { grid: finer(1), ..self }.first_level() + 3;
                    (self.grid, self.last_level) = if has_room { (finer(1), level - 2) } else { (finer(2), level + 1) };
                    (self.last_level, self.has_met_grid) = (self.last_level.min(last_in_range), true);
                }
                outcome => return Ok(outcome),
            }
        }
        Ok(Outcome::Nothing)
    }

    /// The factor by which twice the steps change the error.
    fn growth(&self, level: usize) -> Asking<f64> {
        let longer = Self { steps: 2 * self.steps, ..*self }.probe(level);
        let [own, twice] = [self.inquiry.ask(self.probe(level))?, self.inquiry.ask(longer)?].map(|row| self.value(row));
        let factor = twice.zip(own).map_or(0.0, |(twice, own)| twice / own);
        self.showed(longer, format!("twice the steps give {factor:.2} times the error"));
        Ok(factor)
    }

    fn reading(&self, level: usize, in_dt: f64) -> Asking<Reading> {
        let (factor, own) = (self.growth(level)?, self.error(level)?);
        // For a + b·N the first is the slope at N itself. The second covers a faster growth.
        let given = self.inquiry.scope.starting_steps as f64;
        let piled = (2.0 * self.steps as f64 - given) / (self.steps as f64 - given);
        let in_steps = if factor <= piled { (factor - 1.0) / (piled - 1.0) } else { factor.log(piled) };
        let noise = self.inquiry.ask(self.probe(level))?.floor.zip(own).map_or(0.0, |(floor, own)| 0.2 * floor / own);
        Ok(Reading { level, in_dt, in_steps, noise })
    }

    /// Lowers Δt until the order is clear.
    fn descend(&self) -> Asking<Outcome> {
        let Some((mut level, mut slope)) = self.first_slope()? else { return Ok(Outcome::Nothing) };
        if (NOISE..self.expected() - 0.5).contains(&slope) && self.is_of_grid(level)? {
            return Ok(Outcome::OfGrid { level });
        }
        let mut before: Option<Reading> = None;
        loop {
            // A field that only another one feeds errs as N², so there a high slope alone proves nothing.
            let may_pile_twice = !self.takes_whole_error() && slope <= self.expected() + 1.5;
            if slope >= self.expected() + 1.0 - SCATTER && !(may_pile_twice && self.growth(level)? > 3.0) {
                // A slope that is far too high comes from two terms that cancel.
                let deeper = if slope > self.expected() + 1.5 || self.should_look_deeper(level, true)? {
                    self.next_slope(level)?
                } else {
                    None
                };
                let Some(next) = deeper else { return Ok(Outcome::Found(Lowest::AsExpected(slope - 1.0))) };
                (level, slope) = next;
                continue;
            }
            let now = self.reading(level, slope)?;
            if let Some(outcome) = self.conclusion(now, before)? {
                return Ok(outcome);
            }
            let Some(next) = self.next_slope(level)? else { return self.at_bottom(now, before) };
            (before, (level, slope)) = (Some(now), next);
        }
    }

    /// `None` if a finer level would tell more. At coarse steps, two terms of opposite sign can look like anything, but
    /// not at two levels.
    fn conclusion(&self, now: Reading, before: Option<Reading>) -> Asking<Option<Outcome>> {
        let order = now.order();
        if now.is_fading() {
            return self.fading(now);
        } else if now.is_noise() {
            return Ok(before.filter(Reading::is_noise).map(|_| Outcome::Noise { level: now.level }));
        }
        let change = before.map_or(f64::INFINITY, |before| (order - before.order()).abs());
        let is_mixed = whole_number(now.in_dt).is_some() && (SCATTER..1.0 - SCATTER).contains(&now.in_steps);
        Ok(Some(match whole_number(order) {
            _ if order >= self.expected() - CLOSE => {
                if self.should_look_deeper(now.level, now.in_steps > SCATTER)? {
                    return Ok(None);
                }
                Outcome::Found(Lowest::AsExpected(order))
            }
            // This may be the first sign of a term. Its share of the error is about what the order lacks.
            _ if order >= self.expected() - AGREES => {
                let lacking = self.expected() - order;
                if self.is_high_order()
                    || self.on_finer_grid(now.level)?.is_none_or(|factor| factor > 1.0 - lacking / 2.0)
                {
                    return Ok(None);
                }
                Outcome::Found(Lowest::AsExpected(order))
            }
            Some(_) if change <= SCATTER || (order - self.inquiry.fitted).abs() <= AGREES => {
                self.found(now, Estimate::settled(order, order))?
            }
            None if change <= 0.03 && is_mixed => Outcome::Doubtful(self.term(now, falling(order, self.expected()))),
            None if change <= 0.02 && whole_number(now.in_steps).is_some() => {
                self.found(now, Estimate::settled(order, order))?
            }
            _ => return Ok(None),
        }))
    }

    /// A layer fades in the same number of steps at every level. If the solution itself decays, or two terms cancel, the
    /// error fades less with each halving, and this gives `None`.
    fn fading(&self, now: Reading) -> Asking<Option<Outcome>> {
        if self.fading_before.is_some_and(|before| (now.in_steps - before).abs() < SCATTER && before > -0.8) {
            // It fades as it did in a run 16 times as short. No run outlasts a whole range of relaxation times.
            return Ok(Some(Outcome::Nothing));
        }
        let [own, coarser] = [self.growth(now.level)?, self.growth(now.level - 1)?];
        let is_layer = coarser < 1.0 - AGREES && (own < 0.05 || own.ln() < 0.75 * coarser.ln());
        if !is_layer {
            return Ok(None);
        }
        let beneath = Self { steps: 2 * self.steps, ..*self }.order_beneath_layer(now.level)?;
        Ok(Some(beneath.map_or(Outcome::Fading(now.in_steps), |order| Outcome::Found(Lowest::AsExpected(order)))))
    }

    /// The runs that have shown a layer to fade may have outlasted it. If they leave only the ordinary error, at a level too near
    /// round-off for a finer one, still longer runs could show nothing more.
    fn order_beneath_layer(&self, level: usize) -> Asking<Option<f64>> {
        let [fine, coarse] = [self.inquiry.ask(self.probe(level))?, self.inquiry.ask(self.probe(level - 1))?];
        let (Some(own), Some(coarser), Some(floor)) = (self.value(fine), self.value(coarse), fine.floor) else {
            return Ok(None);
        };
        // The floor is some ten times the noise, which is taken to have flattered the slope.
        let slope = (coarser / (own + 0.1 * floor)).log2();
        let is_ordinary = (1.0 - SCATTER..1.0 + SCATTER).contains(&(slope - self.expected()));
        if !is_ordinary || !self.takes_whole_error() || self.should_look_deeper(level, true)? {
            return Ok(None);
        }
        self.showed(self.probe(level), format!("beneath the layer the error falls as Δt^{slope:.2}"));
        Ok(Some(slope - 1.0))
    }

    /// Whether a finer level is worth its runs, though this one shows no lower term. The study's errors tell only
    /// roughly where round-off begins. A term that piles up masks a lower one more than a term that does not.
    fn should_look_deeper(&self, level: usize, piles_up: bool) -> Asking<bool> {
        Ok(self.is_high_order() || self.room(level)? >= if piles_up { 2.0 } else { 4.0 })
    }

    /// No finer level is usable, so a coarser one must tell where the order is going.
    fn at_bottom(&self, now: Reading, mut before: Option<Reading>) -> Asking<Outcome> {
        let (order, expected) = (now.order(), self.expected());
        match () {
            _ if now.is_fading() => return Ok(Outcome::Nothing),
            _ if now.is_noise() => return Ok(Outcome::Noise { level: now.level }),
            _ if order >= expected - AGREES - now.noise => return Ok(Outcome::Found(Lowest::AsExpected(order))),
            _ => {}
        }
        if before.is_none_or(|before| before.level + 1 != now.level)
            && let Some(slope) = self.slope(now.level - 1)?
        {
            before = Some(self.reading(now.level - 1, slope)?);
            if let Some(outcome) = self.conclusion(now, before)? {
                return Ok(outcome);
            }
        }
        // The next term is one power higher, so what is left of the way equals the last change.
        let change = before.map_or(f64::INFINITY, |before| order - before.order());
        let limit = whole_number(order + change).filter(|limit| (order - limit).abs() <= 2.0 * SCATTER);
        let lasting = whole_number(now.in_dt).filter(|_| now.in_steps.abs() <= SCATTER);
        match limit.or(lasting) {
            Some(limit) if limit >= expected - AGREES => Ok(Outcome::Found(Lowest::AsExpected(limit))),
            Some(limit) => self.found(now, Estimate::settled(order, limit)),
            None if change < -0.03 - now.noise => self.found(now, falling(order, expected)),
            // A lower term would make the order fall. It rises where the shortest waves are only just resolved in time.
            None if change.is_finite() && change > SCATTER && order + change > expected - 0.5 => {
                Ok(Outcome::Found(Lowest::AsExpected(order)))
            }
            None => Ok(Outcome::Nothing),
        }
    }

    fn found(&self, reading: Reading, order: Estimate) -> Asking<Outcome> {
        let is_lost = self.inquiry.nominal_order().is_some_and(|nominal| order.value < nominal - AGREES);
        if is_lost && self.has_met_grid && self.on_finer_grid(reading.level)?.is_none() {
            return Ok(Outcome::Nothing);
        } else if is_lost && self.is_of_grid(reading.level)? {
            return Ok(Outcome::OfGrid { level: reading.level });
        }
        let term = self.term(reading, order);
        // Only finer cells could tell a term that the study's errors hide from one that the cell averages leave.
        let may_be_of_grid =
            is_lost && self.inquiry.scope.lacks_finer_cells && order.value < self.inquiry.fitted - AGREES;
        if may_be_of_grid {
            self.inquiry.caution(
                "a term of low order may come from the cell averages of the data, and finer cells are too costly to try; \
                 try the study with fewer cells or dimensions, or `start` after the initial layer"
                    .into(),
            );
        }
        Ok(if may_be_of_grid || (self.is_too_large(&term) && !self.lasts(reading)?) {
            Outcome::Doubtful(Term {
                order: Estimate { high: self.expected(), course: Course::Falling, ..order },
                ..term
            })
        } else {
            Outcome::Found(Lowest::Term(term))
        })
    }

    /// Whether the study's own errors should have shown the term. Either they miss its ε, or the solution decays, or
    /// the term is part of a layer that is far slower than ε.
    fn is_too_large(&self, term: &Term) -> bool {
        let (order, finest) = (term.order.value, self.inquiry.finest);
        order < self.inquiry.fitted - AGREES && Some(term.coefficient * finest.dt.powf(order) / 3.0) > finest.value
    }

    /// Whether the error goes on as the reading says over 16 times the steps, or as many as fit into the interval.
    fn lasts(&self, reading: Reading) -> Asking<bool> {
        let scope = self.inquiry.scope;
        let times = (scope.duration / (self.steps as f64 * scope.dt(reading.level))).min(16.0).floor();
        let longer = Self { steps: times as usize * self.steps, ..*self }.probe(reading.level);
        let errors = self.value(self.inquiry.ask(longer)?).zip(self.error(reading.level)?);
        let factor = errors.map_or(0.0, |(longer, own)| longer / own);
        self.showed(longer, format!("{times} times the steps give {} times the error", short(factor)));
        Ok(factor >= times.powf(reading.in_steps.round() - 0.4))
    }

    fn term(&self, reading: Reading, order: Estimate) -> Term {
        let (scope, error) = (self.inquiry.scope, self.error(reading.level).ok().flatten().unwrap_or(0.0));
        let dt = scope.dt(reading.level);
        let piling = (scope.duration / (self.steps as f64 * dt)).powf(reading.in_steps.max(0.0).round());
        Term { order, coefficient: error * piling / dt.powf(order.value) }
    }
}

/// An order on its way down from the `expected` one to the next whole number.
fn falling(order: f64, expected: f64) -> Estimate {
    let low = (order + SCATTER).floor().min((expected - 1.0).ceil()).min(order);
    Estimate { value: order, low, high: order.ceil(), course: Course::Falling }
}
