//! One run of a case: its key, and what it costs.

use crate::definition::case::{Case, Comparison};
use crate::definition::measure::Measure;
use crate::interface::identity::Key;
use crate::interface::level::Level;
use crate::interface::quantity::{Quantity, Target};
use crate::interface::request::Request;
use imex_orders::row::Work;
use imex_schemes::adaptive::Care;
use imex_schemes::{Scheme, Startup};
use serde::{Deserialize, Serialize};

/// One case at one ε and one level.
#[derive(Clone, Copy)]
pub(crate) struct Run<'a> {
    pub(crate) case: &'a Case,
    pub(crate) epsilon: f64,
    pub(crate) level: Level,
    /// How accurate an `auto` start-up is.
    pub(crate) care: Care,
    pub(crate) role: Role,
}

/// How a run departs from the case's own settings.
#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Role {
    /// It takes the scheme of the reference run.
    pub(crate) is_reference: bool,
    /// It takes the `auto` start-up.
    pub(crate) has_auto_startup: bool,
}

/// A helper that the study has chosen is tried with substeps as long as a step. They are cut if its error shows.
const CARE_OF_CHOSEN_HELPER: Care = Care { halvings: -3, ..Care::USUAL };

/// What the start-up adds to a run.
#[derive(Default)]
struct StartupDemands {
    arrays: usize,
    stages: f64,
}

fn stages_of_startup(work: Work) -> f64 {
    work.startup_explicit_evaluations.max(work.startup_implicit_solves) as f64
}

impl<'a> Run<'a> {
    pub(crate) fn new(case: &'a Case, epsilon: f64, level: Level) -> Self {
        let has_chosen_helper = matches!(case.startup, Some(Startup::Graded(..)));
        let care = if has_chosen_helper { CARE_OF_CHOSEN_HELPER } else { case.startup_care() };
        Self { case, epsilon, level: case.level_at(epsilon, level), care, role: Role::default() }
    }

    /// The same run at another level.
    pub(crate) fn at(&self, level: Level) -> Self {
        Self { level: self.case.level_at(self.epsilon, level), ..*self }
    }

    /// The same run with half the step, which in a study in space is that of the grid. Its index is that of the next level only if that is the same run.
    pub(crate) fn with_half_step(&self) -> Self {
        let index = self.level.index + if self.case.doubles() { 1 } else { self.case.levels.len() };
        self.at(match self.case.is_in_space {
            true => Level { index, resolution: self.level.resolution.doubled(1), ..self.level },
            false => Level { index, ..self.level.with_steps(2 * self.level.interval.steps) },
        })
    }

    /// The reference run that goes with this one, if the case has any.
    pub(crate) fn reference(&self) -> Option<Self> {
        let Comparison::Reference(level, _) = &self.case.comparison else { return None };
        Some(Self { role: Role { is_reference: true, ..self.role }, ..self.at(*level) })
    }

    pub(crate) fn scheme(&self) -> Option<&'a Scheme> {
        self.case.reference_scheme().filter(|_| self.role.is_reference).or(self.case.scheme.as_ref())
    }

    pub(crate) fn request(&self) -> Request<'a> {
        let own = self.case.request(self.epsilon, self.level);
        let startup = if self.role.has_auto_startup { self.case.auto_startup(self.epsilon) } else { own.startup };
        Request { scheme: self.scheme(), care: self.care, startup, ..own }
    }

    pub(crate) fn key(&self) -> Key {
        let (case, request) = (self.case, self.request());
        // A model that cannot state all that it depends on shares no run with another case.
        let owner = (!case.traits.is_storable).then_some(&case.name);
        request.identify(case.model.identity(&request)).with(owner).key()
    }

    /// That of its way to the start, if it shares that.
    pub(crate) fn key_of_arrival(&self) -> Option<Key> {
        let request = self.request();
        request.key_of_arrival(|| self.case.model.identity(&request))
    }

    fn startup_demands(&self) -> StartupDemands {
        let request = self.request();
        let substeps = request.substeps();
        let by = |helper: &Scheme, substeps: f64, spare: usize| StartupDemands {
            arrays: helper.arrays() + spare,
            stages: substeps * helper.stages() as f64,
        };
        match &request.startup {
            Startup::Ramp => StartupDemands { arrays: 2 * self.scheme().map_or(0, Scheme::steps), stages: 0.0 },
            Startup::Substeps(helper, _) if substeps > 0.0 => by(helper, substeps, 0),
            Startup::Graded(helper, _) if substeps > 0.0 => {
                by(helper, substeps * 2f64.powi(self.case.startup_care().halvings), 3)
            }
            _ => StartupDemands::default(),
        }
    }

    /// About the nanoseconds that the run takes on one thread.
    pub(crate) fn cost(&self) -> f64 {
        self.cost_of_stages(self.own_stages() + self.startup_demands().stages)
    }

    /// The same from the work that it has taken. Only that of a start-up is not known before.
    pub(crate) fn cost_of(&self, work: Work) -> f64 {
        self.cost_of_stages(self.own_stages() + stages_of_startup(work))
    }

    /// That of some work of its start-up alone.
    pub(crate) fn cost_of_startup(&self, work: Work) -> f64 {
        self.cost_of_stages(stages_of_startup(work))
    }

    /// About the stages that its start-up would take with another `care`, if it has taken this `work` with its own.
    pub(crate) fn startup_stages_with(&self, care: Care, work: Work) -> f64 {
        let even =
            |care: Care| self.startup_demands().stages * 2f64.powi(care.halvings - self.case.startup_care().halvings);
        // The substeps that follow the local error go with its fourth root.
        even(care)
            + (stages_of_startup(work) - even(self.care)).max(0.0)
                * 10f64.powf(f64::from(care.digits - self.care.digits) / 4.0)
    }

    /// Its cost if the start-up takes all the stages that it may.
    pub(crate) fn most_cost(&self) -> f64 {
        self.cost_of_stages(self.own_stages() + self.care.most_stages as f64)
    }

    fn own_stages(&self) -> f64 {
        self.scheme().map_or(1, Scheme::stages) as f64 * self.level.interval.steps as f64
    }

    fn cost_of_stages(&self, stages: f64) -> f64 {
        let to_limit = |measure: &Measure| measure.quantity == Quantity::Distance(Target::LimitScheme);
        let solutions = if self.case.measure().is_some_and(to_limit) { 2.0 } else { 1.0 };
        let size = self.case.model.size(&self.level.resolution);
        solutions * (stages * size.stage_cost + size.setup_cost)
    }

    /// The bytes that the run needs at its peak.
    pub(crate) fn memory(&self) -> f64 {
        let size = self.case.model.size(&self.level.resolution);
        let (own, of_startup) = (self.scheme().map_or(0, Scheme::arrays), self.startup_demands().arrays);
        // A one-step scheme begins only when its start-up is done.
        let steppers =
            if self.scheme().is_some_and(|scheme| scheme.steps() > 1) { own + of_startup } else { own.max(of_startup) };
        // Once they are done, the solution is copied twice on its way to the store.
        8.0 * size.values * (size.arrays + steppers as f64).max(3.0).max(size.arrays_for_data) + size.bytes
    }
}
