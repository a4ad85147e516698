//! One run of a case.

use crate::definition::case::Case;
use crate::host::pulse::Pulse;
use crate::host::terminal::{tell, warn};
use crate::interface::level::Level;
use crate::interface::model::Profile;
use crate::interface::request::{Attempt, Request};
use crate::run::alone::run_alone;
use imex_input::text::short;
use imex_input::{Fault, Result};
use imex_schemes::Failure;

#[derive(Clone, Copy)]
pub(super) struct Run<'a> {
    pub(super) case: &'a Case,
    pub(super) epsilon: f64,
    pub(super) level: Level,
}

impl Run<'_> {
    /// `None` if the case has no such parameter.
    pub(super) fn parameter(&self) -> Option<f64> {
        self.case.has_parameter().then_some(self.epsilon)
    }

    /// The result of an attempt, or `None` once it has said why that broke.
    pub(super) fn attempt(&self, attempt: impl Fn(&Request) -> Attempt<Profile> + Sync) -> Result<Option<Profile>> {
        let _pulse = Pulse::new(format!("a run of {} steps", self.level.interval.steps));
        let (model, request) = (&*self.case.model, self.case.request(self.epsilon, self.level));
        let value =
            self.parameter().map(|value| self.case.epsilons.parameter.worded(&format!(", ε = {}", short(value))));
        let place = format!("{}{}", self.case.name, value.unwrap_or_default());
        // Inside the pool, a large run shares its passes among the threads at no cost.
        match rayon::scope(|_| run_alone(model, &request, &attempt)) {
            Ok(profile) => {
                warn(profile.warnings.iter().map(|warning| &warning.text));
                return Ok(Some(profile));
            }
            Err(Failure::Interrupted(reason)) => return Err(Fault::Environment(reason)),
            Err(failure @ Failure::Unstable(_)) => {
                tell!("unstable: {failure}; {} ({place})", self.case.cure_for_instability())
            }
            Err(failure) => tell!("failed: {failure} ({place})"),
        }
        Ok(None)
    }
}
