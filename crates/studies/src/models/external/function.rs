//! The user's function as a model. No study file can name it, since only a calling program can supply one.

use super::grid;
use super::report::{self, Report};
use crate::interface::function::{Call, Function, Returned};
use crate::interface::identity::Identity;
use crate::interface::level::{Resolution, Times};
use crate::interface::model::{Grid, Model, Size, Traits};
use crate::interface::outcome::{Outcome, Warning};
use crate::interface::request::{Attempt, Request};
use crate::models::kind::{Kind, Settings};
use crate::solution::snapshot::{Difference, Snapshot};
use imex_input::columns::{Column, Table};
use imex_input::section::Section;
use imex_input::yaml::Node;
use imex_input::{Refusal, Result};
use imex_schemes::Failure;

pub(crate) const KIND: Kind = Kind {
    keys: &["takes", "output", "domain", "layout", "speed"],
    brings_own_schemes: true,
    default_times: Some(Times { start: 0.0, end: 1.0 }),
    ..Kind::new("function", read)
};

struct Called {
    function: Function,
    /// Which of the values of a call it is told.
    takes: Vec<String>,
    report: Report,
}

fn read(problem: &Section, settings: &Settings) -> Result<Box<dyn Model>> {
    Ok(Box::new(Called {
        function: settings.surroundings.function.clone().ok_or_else(|| problem.node.fault("no function is given"))?,
        takes: problem.require("takes")?.one_or_many().iter().map(Node::label).collect::<Result<_>>()?,
        report: Report::read(problem)?,
    }))
}

impl Model for Called {
    fn traits(&self) -> Traits {
        let takes = |name: &str| self.takes.iter().any(|taken| taken == name);
        Traits {
            can_stop_early: takes("end"),
            uses_parameter: takes("epsilon"),
            reports_error: self.report.is_error,
            needs_noise_measured: true,
            is_storable: false,
            has_known_size: false,
            ..Traits::new(Grid::Own { needs_cells: takes("cells") }, Vec::<String>::new())
        }
    }

    fn identity(&self, _request: &Request) -> Identity {
        Identity::of(KIND.name)
    }

    fn crossing_time(&self, resolution: &Resolution) -> Refusal<f64> {
        self.report.crossing_time(resolution)
    }

    fn size(&self, resolution: &Resolution) -> Size {
        report::guessed_size(resolution)
    }

    fn run(&self, request: &Request) -> Attempt<Outcome> {
        let interval = request.level.interval;
        let call = Call {
            scheme: request.scheme_name.into(),
            epsilon: request.epsilon,
            steps: interval.steps,
            dt: interval.dt().0,
            end: interval.end,
            cells: request.level.resolution.cells().first().copied(),
        };
        let columns = match (self.function)(call) {
            Returned::Fields(fields) => {
                fields.into_iter().map(|(name, values)| Column { name, values, digits: 17 }).collect()
            }
            Returned::Failed(reason) => return Err(Failure::Failed(reason)),
            Returned::Stopped => return Err(Failure::Interrupted("the function has stopped the study".into())),
        };
        self.report.outcome(Table { columns, may_start_with_names: false }, request).map_err(Failure::Failed)
    }

    fn initial(&self, _request: &Request) -> Option<Snapshot> {
        None
    }

    fn difference(&self, ours: &Snapshot, theirs: &Snapshot) -> Refusal<(Difference, Option<Warning>)> {
        grid::difference(ours, theirs)
    }

    fn points(&self, snapshot: &Snapshot) -> Vec<f64> {
        self.report.points(snapshot)
    }
}
