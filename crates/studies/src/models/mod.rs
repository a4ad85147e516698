//! The models of a study file. A new model is one file, and one line in [`KINDS`].

mod consistency;
mod custom;
mod custom_names;
mod custom_speed;
mod data;
pub(crate) mod external;
mod kinetic;
mod kinetic_measures;
mod linear;
mod linear_measures;
mod nonlinear;
mod velocity_grid;

use crate::definition::case::Case;
use crate::definition::measure::Quantity;
use crate::definition::refinement::Resolution;
use crate::fault::Result;
use crate::input::section::Section;
use crate::input::yaml::Node;
use crate::plan::Run;
use crate::run::outcome::{Doubt, Outcome};
use crate::snapshot::{Difference, Snapshot};
use imex_schemes::Failure;
use std::path::{Path, PathBuf};

pub(crate) const KINDS: [&Kind; 5] = [&linear::KIND, &nonlinear::KIND, &kinetic::KIND, &custom::KIND, &external::KIND];

/// A model's entry in the study file.
pub(crate) struct Kind {
    pub(crate) name: &'static str,
    /// The keys of its `problem`, besides `model`.
    pub(crate) keys: &'static [&'static str],
    /// The highest `consistency` that it can derive.
    highest_consistency: usize,
    has_double_double: bool,
    pub(crate) read: fn(&Section, &Settings) -> Result<Box<dyn Model>>,
}

/// The kind that `name` gives; `problem` is blamed if there is none.
pub(crate) fn kind(name: Option<&Node>, problem: &Node) -> Result<&'static Kind> {
    let options = KINDS.map(|kind| (kind.name, kind));
    if let Some(name) = name {
        return name.choice(&options);
    }
    // A misspelt `model` gets its "did you mean".
    problem.section(&KINDS.iter().flat_map(|kind| kind.keys).chain(&["model"]).copied().collect::<Vec<_>>())?;
    Err(problem.fault(format!("`model` is missing here; add one of {}", KINDS.map(|kind| kind.name).join(", "))))
}

/// The settings outside `problem` that shape a model.
pub(crate) struct Settings<'a> {
    consistency: usize,
    /// Where `precision: double-double` stands, if it does.
    double_double: Option<&'a Node>,
    end: f64,
    /// In rising order.
    epsilons: &'a [f64],
    /// The folder of the study file.
    folder: &'a Path,
}

impl<'a> Settings<'a> {
    pub(crate) fn read(
        all: &Section<'a>,
        kind: &Kind,
        (end, epsilons): (f64, &'a [f64]),
        folder: &'a Path,
    ) -> Result<Self> {
        let rule =
            format!("the {} model derives initial data up to `consistency: {}`", kind.name, kind.highest_consistency);
        let derivable = |level: f64| level.fract() == 0.0 && (0.0..=kind.highest_consistency as f64).contains(&level);
        let consistency =
            all.optional("consistency", |node| node.number_that(derivable, &rule))?.unwrap_or(0.0) as usize;
        let extended = all.optional("precision", |node| node.choice(&[("double", false), ("double-double", true)]))?;
        let double_double = all.get("precision").filter(|_| extended == Some(true));
        match double_double {
            Some(node) if !kind.has_double_double => Err(node.fault(linear::ONLY_CONSTANT)),
            _ => Ok(Self { consistency, double_double, end, epsilons, folder }),
        }
    }
}

/// How a model is discretised in space.
#[derive(Clone, Copy)]
pub(crate) enum Grid {
    Modes(usize),
    /// Cells along this many axes.
    Cells(usize),
    Unknown,
}

/// The demands of one run, to order the runs and to refuse those that cannot fit.
pub(crate) struct Size {
    /// The doubles in a state.
    pub(crate) values: f64,
    /// The arrays of that size that the solver holds beside the steppers' own.
    pub(crate) arrays: f64,
    /// Any other memory.
    pub(crate) bytes: f64,
    /// About the nanoseconds of a stage.
    pub(crate) stage_cost: f64,
}

/// The final solution for `studies solve`.
pub(crate) struct Profile {
    /// A column for each axis of space.
    pub(crate) coordinates: Vec<(String, Vec<f64>)>,
    pub(crate) fields: Vec<(String, Vec<f64>)>,
    /// The cells along each axis.
    pub(crate) shape: Vec<usize>,
    /// For a kinetic model: f, the largest velocity, and the points on each velocity axis.
    pub(crate) distribution: Option<(Snapshot, f64, usize)>,
    pub(crate) doubts: Vec<Doubt>,
}

pub(crate) type Attempt<T> = std::result::Result<T, Failure>;
/// Why something is not possible, and what to do instead.
pub(crate) type Refusal<T> = std::result::Result<T, String>;

pub(crate) trait Model: Send + Sync {
    /// Text that differs whenever a run's result may; `None` if that cannot be told.
    fn identity(&self) -> Option<String>;

    /// What one run depends on besides that.
    fn run_identity(&self, _run: &Run) -> String {
        String::new()
    }

    /// A file that the run depends on, and that is no longer as its identity says.
    fn changed_file(&self, _run: &Run) -> Option<PathBuf> {
        None
    }

    /// How many of the threads one run stands for.
    fn cores(&self) -> usize {
        1
    }

    fn grid(&self) -> Grid;

    /// The names of the fields; empty if only a run can tell.
    fn fields(&self) -> Vec<String>;

    /// Δx over the fastest speed.
    fn crossing_time(&self, resolution: &Resolution) -> Refusal<f64>;

    fn size(&self, resolution: &Resolution) -> Size;

    /// The solution at the final time, with the exact one if the run wants it.
    fn run(&self, run: &Run) -> Attempt<Outcome>;

    /// The solution at t = 0, if it is known.
    fn initial(&self, run: &Run) -> Option<Snapshot>;

    /// The difference between two solutions, of which the second may be on a finer grid.
    fn difference(&self, ours: &Snapshot, theirs: &Snapshot) -> Refusal<(Difference, Option<Doubt>)> {
        Ok((ours.difference(theirs)?, None))
    }

    /// Whether the equations may amplify round-off beyond the floor of a run, so that it has to be measured.
    fn needs_noise_measured(&self) -> bool {
        false
    }

    /// The points of a solution on a line.
    fn points(&self, snapshot: &Snapshot) -> Vec<f64>;

    fn has_exact(&self) -> bool {
        false
    }

    /// Whether `startup: auto` may take the exact solution, because it is that of the discrete system.
    fn starts_exactly(&self) -> bool {
        false
    }

    fn is_kinetic(&self) -> bool {
        false
    }

    fn external(&self) -> Option<&external::External> {
        None
    }

    fn warnings(&self, _case: &Case) -> Vec<String> {
        Vec::new()
    }

    fn can_measure(&self, _quantity: &Quantity, _case: &Case) -> Refusal<()> {
        Err(not_measurable("nothing but errors"))
    }

    /// Only called with what [`can_measure`](Self::can_measure) accepts.
    fn measure(&self, _run: &Run, _quantity: &Quantity) -> Attempt<Outcome> {
        Err(Failure::Failed(not_measurable("nothing but errors")))
    }

    fn profile(&self, run: &Run) -> Attempt<Profile> {
        let Outcome { solution, doubts, .. } = self.run(run)?;
        let snapshot = solution.ok_or_else(|| Failure::Failed("the solver gives no solution".into()))?;
        let coordinates = vec![("x".to_owned(), self.points(&snapshot))];
        Ok(Profile {
            coordinates,
            shape: snapshot.shape,
            fields: snapshot.fields.iter().map(|field| (field.name.clone(), field.whole().into_owned())).collect(),
            distribution: None,
            doubts,
        })
    }
}

fn not_measurable(offered: &str) -> String {
    format!("this problem cannot measure that; it offers {offered}")
}
