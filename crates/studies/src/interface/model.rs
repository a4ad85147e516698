//! A source of runs: a built-in model, a problem written in Rust, or an outside function or program.

use super::identity::Identity;
use super::level::Resolution;
use super::outcome::{Outcome, Warning};
use super::quantity::Quantity;
use super::request::{Attempt, Goal, Request};
use crate::solution::field::{Field, flat};
use crate::solution::snapshot::{Difference, Snapshot};
use imex_formula::{Expression, Vocabulary};
use imex_input::{Refusal, Result, Span};
use imex_orders::norm::Norm;
use imex_schemes::uniform::Relaxation;
use imex_schemes::{Failure, Part};
use num_complex::Complex64;
use std::path::PathBuf;

const ONLY_ERRORS: &str = "this model cannot measure that, or any quantity but the error; remove `measure`";

/// What sets a model apart. The pipeline reads these values, and never asks which model it has.
pub(crate) struct Traits {
    pub(crate) grid: Grid,
    /// The names of the fields; empty if only a run can tell.
    pub(crate) fields: Vec<String>,
    /// Those on which the relaxation does not act, as far as that is known.
    pub(crate) conserved_fields: Vec<String>,
    /// The class whose computed uniform order applies; `None` if the equations depend on the time, or are of neither.
    pub(crate) relaxation: Option<Relaxation>,
    /// The parts that its equations do not have.
    pub(crate) lacks: Vec<Part>,
    pub(crate) exact: Exact,
    /// Whether a run gives its error as a number, and no solution.
    pub(crate) reports_error: bool,
    /// Whether its profile has a distribution over the velocities.
    pub(crate) has_distribution: bool,
    /// Whether round-off may exceed the floor of a run, and so has to be measured with a few more steps.
    pub(crate) needs_noise_measured: bool,
    /// Whether it can be told to take other steps on the same grid.
    pub(crate) can_refine_time_alone: bool,
    /// Whether it can be told another final time.
    pub(crate) can_stop_early: bool,
    /// If its order in Δx would hide a higher one in Δt.
    pub(crate) order_in_space: Option<OrderInSpace>,
    /// Whether an explicit term is divided by ε.
    pub(crate) has_stiff_explicit_term: bool,
    /// The implicit part of a fast mode, as a multiple of its rate. The explicit part makes up the difference.
    pub(crate) penalty: f64,
    /// Whether it states its [rates](Model::rates).
    pub(crate) states_rates: bool,
    /// Whether anything in it depends on the parameter.
    pub(crate) uses_parameter: bool,
    /// Why no order of it can be believed, if that is known before any run.
    pub(crate) objection: Option<String>,
    /// What is likely to put a floor under its errors, and what to do about it.
    pub(crate) cause_of_floor: &'static str,
    /// Whether it gives a distance for each of its fields.
    pub(crate) measures_by_field: bool,
    /// Whether a start-up that takes steps must reach more digits than a double has.
    pub(crate) steps_in_double_double: bool,
    /// The names that a formula for it to measure may use, if it takes one.
    pub(crate) vocabulary: Option<Vocabulary>,
    /// Whether its identity covers all that a result depends on. Only then are its runs stored.
    pub(crate) is_storable: bool,
    /// Whether its `size` is known, or only a guess by which to order the runs.
    pub(crate) has_known_size: bool,
    /// How many runs that differ only in ε it can make [together](Model::run_together), in less time than one by one.
    pub(crate) lanes: usize,
    /// How many of the threads one run stands for.
    pub(crate) cores: usize,
    /// What a run starts on the user's machine, which needs the user's leave.
    pub(crate) command: Option<Command>,
}

impl Traits {
    /// Those of a model that runs in this program, on one core, with no exact solution.
    pub(crate) fn new(grid: Grid, fields: impl IntoIterator<Item = impl ToString>) -> Self {
        Self {
            grid,
            fields: fields.into_iter().map(|name| name.to_string()).collect(),
            conserved_fields: Vec::new(),
            relaxation: Some(Relaxation::Nonlinear),
            lacks: Vec::new(),
            exact: Exact::Unknown,
            reports_error: false,
            has_distribution: false,
            needs_noise_measured: false,
            can_refine_time_alone: true,
            can_stop_early: true,
            order_in_space: None,
            has_stiff_explicit_term: false,
            penalty: 1.0,
            states_rates: !matches!(grid, Grid::Own { .. }),
            uses_parameter: true,
            objection: None,
            cause_of_floor: match grid {
                Grid::Own { .. } => {
                    "the likely cause is a tolerance of the solver, or its error in x, so tighten that, or start from coarser steps"
                }
                _ => {
                    "the likely cause is rounding in the solves, or the error in x, so start from coarser steps, or take a finer grid"
                }
            },
            measures_by_field: false,
            steps_in_double_double: false,
            vocabulary: None,
            is_storable: true,
            has_known_size: true,
            lanes: 1,
            cores: 1,
            command: None,
        }
    }
}

/// How a model is discretised in space.
#[derive(Clone, Copy)]
pub(crate) enum Grid {
    Modes(usize),
    /// Cells along this many axes.
    Cells(usize),
    /// The solver has a grid of its own, and may have to be told a number of cells, or of steps.
    Own {
        needs_cells: bool,
        needs_steps: bool,
    },
}

/// What is known of the exact solution.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Exact {
    Unknown,
    /// It solves the equations, and so differs from a run by the error in x too.
    OfEquations,
    /// It solves the system that is left after discretising x, so `startup: auto` may take it.
    OfDiscreteSystem,
}

pub(crate) struct OrderInSpace {
    pub(crate) order: usize,
    pub(crate) reason: &'static str,
}

pub(crate) struct Command {
    /// With its placeholders.
    pub(crate) words: Vec<String>,
    /// Where it runs.
    pub(crate) folder: PathBuf,
}

/// The formulas in x, y and z that a model takes for periodic, and for smooth on its grid.
pub(crate) struct PeriodicData {
    pub(crate) domain: Vec<Span>,
    /// Each with what it is called in a message.
    pub(crate) formulas: Vec<(String, Expression)>,
    /// Along each axis, how many times as many waves the grid holds as its `cells` or `modes` say.
    pub(crate) fineness: [f64; 3],
}

impl PeriodicData {
    pub(crate) fn new(domain: Vec<Span>, formulas: Vec<(String, Expression)>) -> Self {
        Self { domain, formulas, fineness: [1.0; 3] }
    }
}

/// The demands of one run, to order the runs and to refuse those that cannot fit.
#[derive(Default)]
pub(crate) struct Size {
    /// The doubles in a state.
    pub(crate) values: f64,
    /// The arrays of that size that the solver holds beside the steppers' own.
    pub(crate) arrays: f64,
    /// Those that it holds while it makes its data, before the steppers have any.
    pub(crate) arrays_for_data: f64,
    /// Any other memory.
    pub(crate) bytes: f64,
    /// About the nanoseconds of a stage.
    pub(crate) stage_cost: f64,
    /// Those that a run takes whatever its steps are.
    pub(crate) setup_cost: f64,
}

/// A state that a run has reached.
#[derive(Clone, Copy)]
pub(crate) struct Later<'a> {
    pub(crate) t: f64,
    pub(crate) resolution: Resolution,
    pub(crate) solution: &'a Snapshot,
}

/// The final solution for `studies solve`. All its arrays have the shape of the grid.
pub(crate) struct Profile {
    /// The position of each value, along each axis of space.
    pub(crate) coordinates: Vec<Field>,
    pub(crate) fields: Vec<Field>,
    pub(crate) distribution: Option<Distribution>,
    pub(crate) warnings: Vec<Warning>,
}

/// Functions of space and velocity, at the midpoints of [−`max_velocity`, `max_velocity`] along each axis of velocity.
pub(crate) struct Distribution {
    pub(crate) fields: Vec<Field>,
    pub(crate) max_velocity: f64,
}

pub(crate) trait Model: Send + Sync {
    fn traits(&self) -> Traits;

    /// All that the result of a request depends on, besides the request.
    fn identity(&self, request: &Request) -> Identity;

    /// A file that the result depends on, and that is no longer as the identity says.
    fn changed_file(&self, _request: &Request) -> Option<PathBuf> {
        None
    }

    /// Refuses once, and not in every run, if this machine lacks something.
    fn check_machine(&self) -> Result<()> {
        Ok(())
    }

    /// Δx over the fastest speed.
    fn crossing_time(&self, resolution: &Resolution) -> Refusal<f64>;

    fn size(&self, resolution: &Resolution) -> Size;

    /// These runs will be asked for next, in this order.
    fn expect(&self, _requests: &[Request]) {}

    /// The solution at the final time, with the exact one if the request wants it.
    fn run(&self, request: &Request) -> Attempt<Outcome>;

    /// The same for requests that have one scheme and one level. Each outcome is that of the run alone.
    fn run_together(&self, requests: &[Request]) -> Vec<Attempt<Outcome>> {
        requests.iter().map(|request| self.run(request)).collect()
    }

    /// The rates λ of the modes exp(λt) of its implicit part, on the data or on a `later` state. They come in the same order at
    /// every ε.
    fn rates(&self, _epsilon: f64, _later: Option<Later>) -> Vec<Complex64> {
        Vec::new()
    }

    /// Whether the solution is known to hold no fast wave. The range is stiffest at its least ε, or else at its greatest.
    fn is_free_of_waves(&self, _is_stiff_at_least: bool) -> bool {
        false
    }

    /// The solution at t = 0, if it is known.
    fn initial(&self, request: &Request) -> Option<Snapshot>;

    /// Two solutions as they are to be compared, if only both together show what their fields are.
    fn aligned(&self, _ours: &Snapshot, _theirs: &Snapshot) -> Option<[Snapshot; 2]> {
        None
    }

    /// The difference between two solutions, of which the second may be on a finer grid.
    fn difference(&self, ours: &Snapshot, theirs: &Snapshot) -> Refusal<(Difference, Option<Warning>)> {
        Ok((ours.difference(theirs)?, None))
    }

    /// The points of a solution on a line.
    fn points(&self, snapshot: &Snapshot) -> Vec<f64>;

    /// What is doubtful before any run. `stiffest` is the request with the least ε.
    fn warnings(&self, _stiffest: &Request) -> Vec<String> {
        Vec::new()
    }

    /// The initial data at this ε, and the coefficients.
    fn periodic_data(&self, _epsilon: f64) -> Option<PeriodicData> {
        None
    }

    fn can_measure(&self, _quantity: &Quantity, _stiffest: &Request) -> Refusal<()> {
        Err(ONLY_ERRORS.into())
    }

    /// Only called with what [`can_measure`](Self::can_measure) accepts.
    fn measure(&self, _request: &Request, _quantity: &Quantity, _norm: Norm) -> Attempt<Outcome> {
        Err(Failure::Failed(ONLY_ERRORS.into()))
    }

    fn profile(&self, request: &Request) -> Attempt<Profile> {
        let Outcome { solution, warnings, .. } = self.run(&Request { goal: Goal::Solution, ..request.clone() })?;
        let snapshot = solution.ok_or_else(|| Failure::Failed("the solver gives no solution".into()))?;
        Ok(Profile { warnings, ..self.profile_of(request, snapshot)? })
    }

    /// A solution of this request, with its points.
    fn profile_of(&self, _request: &Request, snapshot: Snapshot) -> Attempt<Profile> {
        let rounded = |field: &Field| Field::on_line(&field.name, flat(&field.whole()).into_owned());
        Ok(Profile {
            coordinates: vec![Field::on_line("x", self.points(&snapshot))],
            fields: snapshot.fields.iter().map(rounded).collect(),
            distribution: None,
            warnings: Vec::new(),
        })
    }
}

/// Refuses a quantity, and names those that the model has.
pub(crate) fn not_measurable(offered: &str) -> String {
    format!("this model cannot measure that; it can measure {offered}")
}
