//! What solutions are drawn over.

use super::run::Run;
use crate::definition::case::Comparison;
use crate::host::terminal::tell;
use crate::interface::model::{Exact, Grid, Profile};
use crate::interface::request::{Attempt, Goal, Request};
use crate::output::profile_figure::Solved;
use crate::solution::field::Field;
use imex_input::{Fault, Refusal, Result, columns};
use imex_schemes::Failure;
use std::path::{Path, PathBuf};

pub(super) enum Reference<'a> {
    /// At the points of this run.
    Exact(Run<'a>),
    Finer(Run<'a>),
    File(PathBuf, Profile),
}

impl<'a> Reference<'a> {
    /// One for each problem and each ε among the runs.
    pub(super) fn of_study(runs: &[Run<'a>]) -> Refusal<Vec<Self>> {
        let problem = |run: &Run<'a>| {
            let written = run.case.written.as_ref().map(|written| (&written.problem, &written.consistency));
            (written, run.parameter(), run.case.ends.at(run.epsilon).end)
        };
        let is_first = |&(at, run): &(usize, &Run<'a>)| runs[..at].iter().all(|other| problem(other) != problem(run));
        runs.iter().enumerate().filter(is_first).map(|(_, run)| Self::of_run(*run)).collect()
    }

    fn of_run(run @ Run { case, .. }: Run<'a>) -> Refusal<Self> {
        let finest = Run { level: case.levels[case.levels.len() - 1], ..run };
        // The exact solution of a gas is f, and not the moments that are drawn.
        let is_exact = case.traits.exact != Exact::Unknown
            && !case.traits.has_distribution
            && !matches!(case.traits.grid, Grid::Own { .. });
        match case.comparison {
            _ if is_exact => Ok(Self::Exact(finest)),
            Comparison::Reference(level, _) => Ok(Self::Finer(Run { level, ..run })),
            _ if finest.level != run.level => Ok(Self::Finer(finest)),
            _ => Err(format!(
                "`{}` has no finer run to be the reference; give a lower --level, or give --reference a file",
                case.name
            )),
        }
    }

    /// Columns with names, of which one is x.
    pub(super) fn read(file: &Path) -> Result<Self> {
        let cure = "give a table with a column x and one for each field, as `studies solve` writes for one run";
        let fault = |cause: String| Fault::Input(format!("{}: {cause}; {cure}", file.display()));
        let bytes = std::fs::read(file).map_err(|cause| fault(format!("cannot be read: {cause}")))?;
        let columns = columns::read(&bytes).map_err(fault)?.columns.into_iter();
        let (coordinates, fields): (Vec<Field>, _) = columns
            .map(|column| Field::on_line(column.name, column.values))
            .partition(|field| columns::is_named(&field.name, "x"));
        let [x] = &coordinates[..] else { return Err(fault("it has no single column x".into())) };
        if !(x.values.iter().is_sorted() || x.values.iter().is_sorted_by(|a, b| a >= b))
            || x.values.first() == x.values.last()
        {
            return Err(fault("its x does not run along one line".into()));
        }
        let coordinates = vec![Field { name: "x".into(), ..x.clone() }];
        Ok(Self::File(file.to_owned(), Profile { coordinates, fields, distribution: None, warnings: Vec::new() }))
    }

    /// Refuses a file that has nothing to do with this solution.
    pub(super) fn check(&self, solution: &Profile) -> Result<()> {
        let Self::File(file, profile) = self else { return Ok(()) };
        let names = Vec::from_iter(solution.fields.iter().map(|field| field.name.as_str()));
        match profile.fields.iter().any(|field| names.contains(&field.name.as_str())) {
            true => Ok(()),
            false => Err(Fault::Input(format!(
                "{}: no column is named as a field; call them {}",
                file.display(),
                names.join(", ")
            ))),
        }
    }

    /// `None` if its run broke.
    pub(super) fn solve(self) -> Result<Option<Solved>> {
        let (name, epsilon, profile) = match self {
            Self::File(_, profile) => ("reference", None, Some(profile)),
            Self::Exact(run) => ("exact", run.parameter(), run.attempt(|request| exact(&run, request))?),
            Self::Finer(run @ Run { case, level, .. }) => {
                let scheme = case.reference_scheme().or(case.scheme.as_ref());
                let name = case.reference_scheme().map_or(case.name.as_str(), |scheme| scheme.name());
                let cells =
                    level.resolution.cells().iter().map(usize::to_string).reduce(|all, own| format!("{all} × {own}"));
                let cells = cells.map_or(String::new(), |cells| format!(" on {cells} cells"));
                tell!("note: the reference is {name} with {} steps{cells}", level.interval.steps);
                (
                    "reference",
                    run.parameter(),
                    run.attempt(|request| case.model.profile(&Request { scheme, ..request.clone() }))?,
                )
            }
        };
        Ok(profile.map(|profile| Solved {
            label: name.into(),
            case: name.into(),
            epsilon,
            profile,
            is_reference: true,
        }))
    }
}

fn exact(Run { case, .. }: &Run, request: &Request) -> Attempt<Profile> {
    let exact = case.model.run(&Request { goal: Goal::SolutionAndExact, ..request.clone() })?.exact;
    case.model.profile_of(request, exact.ok_or_else(|| Failure::Failed("the model gives no exact solution".into()))?)
}
