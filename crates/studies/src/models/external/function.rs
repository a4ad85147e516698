//! The user's function as a model. No study file can name it, since only a calling program can supply one.

use super::coordinates::Part;
use super::grid;
use super::report::{self, Report};
use crate::interface::function::{Array, Call, Function, Returned};
use crate::interface::identity::Identity;
use crate::interface::level::{Resolution, Times};
use crate::interface::model::{Exact, Grid, Model, Size, Traits};
use crate::interface::outcome::{Outcome, Warning};
use crate::interface::request::{Attempt, Request};
use crate::keys;
use crate::models::kind::{Kind, Settings};
use crate::solution::field::Field;
use crate::solution::snapshot::{Difference, Points, Snapshot};
use imex_input::section::Section;
use imex_input::yaml::Node;
use imex_input::{Refusal, Result};
use imex_schemes::Failure;

pub(crate) const KIND: Kind = Kind {
    keys: &keys::FUNCTION,
    brings_own_schemes: true,
    default_times: Some(Times { start: 0.0, end: 1.0 }),
    ..Kind::new("function", read)
};

/// Those of a double.
const DIGITS: usize = 17;

struct Called {
    function: Function,
    case: usize,
    /// Which of the values of a call it is told.
    takes: Vec<String>,
    /// Whether it gives the exact solution too.
    has_exact: bool,
    /// The fields that count towards the error; empty for all.
    fields: Vec<String>,
    report: Report,
}

fn read(problem: &Section, settings: &Settings) -> Result<Box<dyn Model>> {
    Ok(Box::new(Called {
        function: settings.surroundings.function.clone().ok_or_else(|| problem.node.fault("no function is given"))?,
        case: problem.require("case")?.count(0, usize::MAX)?,
        takes: problem.require("takes")?.one_or_many().iter().map(Node::label).collect::<Result<_>>()?,
        has_exact: problem.require("exact")?.flag()?,
        fields: settings.fields.iter().map(Node::label).collect::<Result<_>>()?,
        report: Report::read(problem, settings)?,
    }))
}

fn part(array: &Array, values: &[f64]) -> Part {
    let mut part = Part::new(Field::new(&array.name, &array.shape, values.to_vec()), DIGITS);
    for (axis, (name, points)) in
        array.axes.iter().enumerate().filter_map(|(axis, given)| Some((axis, given.as_ref()?)))
    {
        part.set(axis, Points::sorted(name, points, DIGITS));
    }
    part
}

impl Called {
    fn call_for(&self, request: &Request) -> Call {
        let interval = request.level.interval;
        Call {
            case: self.case,
            epsilon: request.epsilon,
            steps: interval.steps,
            dt: interval.dt().0,
            end: interval.end,
            cells: request.level.resolution.cells().first().copied(),
        }
    }

    fn outcome(&self, arrays: &[Array], request: &Request) -> Refusal<Outcome> {
        let mut outcome =
            self.report.outcome(arrays.iter().map(|array| part(array, &array.values)).collect(), request)?;
        let Some(solution) = outcome.solution.as_mut().filter(|_| self.has_exact) else { return Ok(outcome) };
        // The exact solution may leave out the grid, and the fields that do not count.
        let is_known = |name: &String| arrays.iter().any(|array| array.name == *name && array.exact.is_some());
        let counts = |name: &&String| self.fields.is_empty() || self.fields.contains(name);
        if let Some(name) = solution.fields.iter().map(|field| &field.name).filter(counts).find(|name| !is_known(name))
        {
            return Err(format!("`exact` gives no field `{name}`; add it, or name the others in `fields`"));
        }
        let parts = arrays.iter().map(|array| part(array, array.exact.as_ref().unwrap_or(&array.values)));
        let exact = self.report.outcome(parts.collect(), request);
        outcome.exact = exact.map_err(|_| "`exact` gives NaN or infinity")?.solution;
        for snapshot in [solution].into_iter().chain(&mut outcome.exact) {
            snapshot.retain_fields(is_known);
        }
        Ok(outcome)
    }
}

impl Model for Called {
    fn traits(&self) -> Traits {
        let takes = |name: &str| self.takes.iter().any(|taken| taken == name);
        Traits {
            can_stop_early: takes("end"),
            uses_parameter: takes("epsilon"),
            reports_error: self.report.is_error,
            needs_noise_measured: true,
            exact: if self.has_exact { Exact::OfEquations } else { Exact::Unknown },
            is_storable: false,
            has_known_size: false,
            ..Traits::new(
                Grid::Own { needs_cells: takes("cells"), needs_steps: takes("steps") || takes("dt") },
                Vec::<String>::new(),
            )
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

    fn expect(&self, requests: &[Request]) {
        self.function.expect(requests.iter().map(|request| self.call_for(request)).collect());
    }

    fn run(&self, request: &Request) -> Attempt<Outcome> {
        match self.function.call(self.call_for(request)) {
            Returned::Arrays(arrays) => self.outcome(&arrays, request).map_err(Failure::Failed),
            Returned::Failed(reason) => Err(Failure::Failed(reason)),
            Returned::Stopped => Err(Failure::Interrupted("the function has stopped the study".into())),
        }
    }

    fn initial(&self, _request: &Request) -> Option<Snapshot> {
        None
    }

    fn aligned(&self, ours: &Snapshot, theirs: &Snapshot) -> Option<[Snapshot; 2]> {
        grid::with_moving_points(ours, theirs)
    }

    fn difference(&self, ours: &Snapshot, theirs: &Snapshot) -> Refusal<(Difference, Option<Warning>)> {
        grid::difference(ours, theirs)
    }

    fn points(&self, snapshot: &Snapshot) -> Vec<f64> {
        self.report.points(snapshot, 0)
    }
}
