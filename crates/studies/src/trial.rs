//! One run of a study, made as `studies run` makes it, for the benchmarks.

use crate::definition::study::Study;
use crate::plan::limits;
use crate::plan::run::Run;
use crate::solution::field::flat;
use imex_input::{Fault, Result};
use std::path::Path;

/// A study whose runs can be made one by one.
pub struct Trial(Study);

/// The time of one part of a run, without any set-up.
#[derive(Clone, Copy)]
pub struct Part {
    /// The wall time.
    pub seconds: f64,
    /// The evaluations of F.
    pub stages: u64,
}

/// What a run has taken and given.
pub struct Timed {
    /// The start-up.
    pub startup: Part,
    /// The steps of the scheme itself.
    pub steps: Part,
    /// The values of each field at the end.
    pub fields: Vec<Vec<f64>>,
}

impl Trial {
    /// From the text of a study file.
    pub fn new(text: &str) -> Result<Self> {
        limits::parse(text, Path::new("trial.yaml")).map(Self)
    }

    /// Makes the run of the case at this place, at one of its levels.
    pub fn run(&self, case: usize, epsilon: f64, level: usize) -> Result<Timed> {
        let case = &self.0.cases[case];
        let attempt = case.model.run(&Run::new(case, epsilon, case.levels[level]).request());
        let outcome = attempt.map_err(|failure| Fault::Input(failure.to_string()))?;
        let (work, [of_startup, of_steps]) = (outcome.work.unwrap_or_default(), outcome.seconds_of_stepping);
        let fields = outcome.solution.iter().flat_map(|solution| &solution.fields);
        Ok(Timed {
            startup: Part { seconds: of_startup, stages: work.startup_explicit_evaluations },
            steps: Part { seconds: of_steps, stages: work.explicit_evaluations },
            fields: fields.map(|field| flat(&field.values).into_owned()).collect(),
        })
    }
}
