//! `studies solve`.

mod reference;
mod run;

use super::look::{self, Look};
use super::shared::Held;
use crate::definition::study::Study;
use crate::host::pulse::Pulse;
use crate::host::terminal::{say, tell, warn};
use crate::host::{files, ownership};
use crate::interface::model::Distribution;
use crate::output::profile_figure::{self, MOST_OVERLAID, Solved};
use crate::plan::limits;
use imex_input::{Fault, Refusal, Result, npy};
use imex_orders::stored::table::{Solution, numbers_as_csv, solutions_as_csv};
use imex_orders::style::Style;
use imex_report::figures::chart::{Panel, Panels};
use imex_report::figures::page::{self, Rendered};
use imex_report::figures::ticks::typesetter;
use imex_report::words::Words;
use reference::Reference;
use run::Run;
use std::path::PathBuf;

/// Do one run of a study, or a few; write and plot the final solutions
#[derive(clap::Args)]
#[command(after_help = "Examples:
  studies solve study.yaml --case bdf2 --epsilon 1e-3 --level 2 --out solution.csv
  studies solve study.yaml --case bdf2 --case bdf3 --epsilon 1e-3 --reference --format pdf --width 84mm")]
pub(super) struct Solve {
    /// The study file
    file: PathBuf,
    /// The name of the case; several are drawn in one plot [default: the only one]
    #[arg(long, value_name = "NAME")]
    case: Vec<String>,
    /// The value of the stiffness parameter, whatever its name; it need not be one of the study's. Several are drawn in one plot
    #[arg(long, value_name = "E", allow_hyphen_values = true)]
    epsilon: Vec<String>,
    /// The level; 0 is the coarsest
    #[arg(long, value_name = "L", default_value_t = 0)]
    level: usize,
    /// Draw over the exact solution, or else the study's finest run; or over the columns of this file
    #[arg(long, value_name = "FILE")]
    reference: Option<Option<PathBuf>>,
    /// The CSV file; the figures go beside it
    #[arg(long, value_name = "F.csv", default_value = "solution.csv")]
    out: PathBuf,
    /// Also write the kinetic distribution f, with the axes of space and then those of velocity
    #[arg(long, value_name = "F.npy")]
    npy: Option<PathBuf>,
    /// Let the study run the command of an external solver
    #[arg(long)]
    allow_external: bool,
    #[command(flatten)]
    look: Look,
}

/// What is said of each run in the legend, and what all share for the title.
fn descriptions(runs: &[Run], words: &Words) -> (Vec<String>, String) {
    let typeset = typesetter(&Vec::from_iter(runs.iter().filter_map(Run::parameter)));
    let facts = |run: &Run| {
        let value = run.parameter().map(|value| format!("ε = {}", typeset(value)));
        [words.case_name(&run.case.name).to_owned(), run.case.epsilons.parameter.worded(&value.unwrap_or_default())]
    };
    let facts = Vec::from_iter(runs.iter().map(facts));
    let is_shared = [0, 1].map(|k| facts.iter().all(|own| own[k] == facts[0][k]));
    let joined = |own: &[String; 2], shared: bool| {
        Vec::from_iter((0..2).filter(|&k| is_shared[k] == shared && !own[k].is_empty()).map(|k| own[k].as_str()))
            .join(", ")
    };
    let label = |own: &[String; 2]| if runs.len() > 1 { joined(own, false) } else { own[0].clone() };
    (facts.iter().map(label).collect(), joined(&facts[0], true))
}

impl Solve {
    /// Each case at each ε.
    fn runs<'a>(&self, study: &'a Study, names: &[&str], epsilons: &[f64]) -> Refusal<Vec<Run<'a>>> {
        let places = match look::cases(&self.case, names)? {
            none if none.is_empty() && names.len() > 1 => {
                return Err(format!("give --case, one of {}", names.join(", ")));
            }
            none if none.is_empty() => vec![0],
            places => places,
        };
        let mut runs = Vec::new();
        for case in places.into_iter().map(|place| &study.cases[place]) {
            let level = case.levels.get(self.level);
            let level = *level
                .ok_or_else(|| format!("there is no level {}; give 0 to {}", self.level, case.levels.len() - 1))?;
            let epsilons = match epsilons {
                [] if case.has_parameter() => {
                    return Err(case.epsilons.parameter.worded("give a value of ε with --epsilon"));
                }
                [] => &[1.0],
                all if case.has_parameter() => all,
                all => &all[..1],
            };
            epsilons.iter().try_for_each(|&epsilon| case.check_epsilon(epsilon))?;
            if case.traits.reports_error {
                return Err("the solver writes an error, and no solution; use `output: solution`".into());
            }
            if self.npy.is_some() && !case.traits.has_distribution {
                return Err("only a kinetic model has a distribution for --npy; leave it out".into());
            }
            runs.extend(epsilons.iter().map(|&epsilon| Run { case, epsilon, level }));
        }
        match runs.len() {
            2.. if self.npy.is_some() => Err("--npy holds one run; give one case and one value of --epsilon".into()),
            count if count > MOST_OVERLAID => {
                Err(format!("a plot tells {MOST_OVERLAID} solutions apart, and these are {count}; give fewer"))
            }
            _ => Ok(runs),
        }
    }

    pub(super) fn execute(self) -> Held {
        let (epsilons, study) = (look::epsilons(&self.epsilon)?, limits::read(&self.file)?);
        let fault = |message: String| Fault::Input(format!("{}: {message}", self.file.display()));
        let names = Vec::from_iter(study.cases.iter().map(|case| case.name.as_str()));
        let runs = self.runs(&study, &names, &epsilons).map_err(fault)?;
        let style = self.look.over(&study.style, &names)?;
        let references = match &self.reference {
            None => Vec::new(),
            Some(None) => Reference::of_study(&runs).map_err(fault)?,
            Some(Some(file)) => vec![Reference::read(file)?],
        };
        study.permit_commands(&self.file, self.allow_external)?;
        for case in runs.chunk_by(|a, b| a.case.name == b.case.name).map(|runs| runs[0].case) {
            case.scheme_note.iter().for_each(|note| tell!("note: {note}"));
            warn(case.warnings());
        }
        let name = self.out.file_stem().unwrap_or_default().to_string_lossy();
        let pictures = page::file_names(&name, runs[0].case.traits.fields.len().max(1), &style);
        let paths: Vec<PathBuf> = [self.out.clone()].into_iter().chain(self.npy.clone()).collect();
        ownership::check(
            &[paths.clone(), pictures.map(|picture| self.out.with_file_name(picture)).collect()].concat(),
        )?;
        paths.iter().try_for_each(|path| files::prepare(files::folder_of(path)))?;

        let symbols = Vec::from_iter(runs.iter().map(|run| run.case.epsilons.parameter.worded("ε")));
        let words = Words::new(&style, &names, &Vec::from_iter(symbols.iter().map(String::as_str)), "Δt");
        let ((labels, shared), mut solved) = (descriptions(&runs, &words), Vec::new());
        for (run, label) in runs.iter().zip(labels) {
            let Some(profile) = run.attempt(|request| run.case.model.profile(request))? else { return Ok(false) };
            references.iter().try_for_each(|reference| reference.check(&profile))?;
            solved.push(Solved {
                label,
                case: run.case.name.clone(),
                epsilon: run.parameter(),
                profile,
                is_reference: false,
            });
        }
        for reference in references {
            let Some(reference) = reference.solve()? else { return Ok(false) };
            solved.push(reference);
        }

        let _pulse = Pulse::new("writing the solution and its figures");
        let title = if shared.is_empty() { study.title.clone() } else { format!("{}: {shared}", study.title) };
        let mut written = self.pictures(&title, profile_figure::panels(&solved), &words, &style, &study.style)?;
        written.push((self.out.clone(), as_csv(&solved)?));
        if let Some((path, distribution)) = self.npy.as_ref().zip(solved[0].profile.distribution.as_ref()) {
            let bytes = as_npy(distribution).map_err(|cause| Fault::writing(path, std::io::Error::other(cause)))?;
            written.push((path.clone(), bytes));
        }
        ownership::write_all(written)?;
        say!("wrote {} and its figures, after {} steps", self.out.display(), runs[0].level.interval.steps);
        Ok(true)
    }

    /// The files of the figure. A label in the study's `own` style may well be meant for its other figures.
    fn pictures(
        &self,
        title: &str,
        mut drawn: Panels,
        words: &Words,
        style: &Style,
        own: &Style,
    ) -> Result<Vec<(PathBuf, Vec<u8>)>> {
        let texts = Vec::from_iter(
            drawn.panels.iter_mut().flat_map(Panel::texts).map(|text| text.clone()).chain([title.into()]),
        );
        let unused = words.unused(&texts).into_iter().filter(|label| own.labels.iter().all(|(old, _)| old != label));
        warn(unused.map(|label| format!("the figure has no `{label}` to be labelled")));
        let mut notes = Vec::new();
        let title = page::reword(title, &mut drawn.panels, words, &mut notes);
        let name = self.out.file_stem().unwrap_or_default().to_string_lossy();
        let pages = page::render(page::paginate(&name, &title, drawn, style), style)?;
        notes.iter().chain(pages.iter().flat_map(|page| &page.notes)).for_each(|note| tell!("note: {note}"));
        let files = pages.into_iter().flat_map(Rendered::files);
        Ok(files.map(|file| (self.out.with_file_name(file.name), file.bytes)).collect())
    }
}

/// Several solutions stand one below the other, after two columns that tell them apart.
fn as_csv(solved: &[Solved]) -> Result<Vec<u8>> {
    let solutions = Vec::from_iter(solved.iter().map(|Solved { case, epsilon, profile, .. }| {
        let columns = profile.coordinates.iter().chain(&profile.fields);
        let columns = columns.map(|field| (field.name.as_str(), field.values.iter().copied().collect()));
        Solution { case, epsilon: *epsilon, columns: columns.collect() }
    }));
    if let [only] = &solutions[..] { numbers_as_csv(&only.columns) } else { solutions_as_csv(&solutions) }
}

/// With hidden velocity dimensions, a first axis holds g and then h.
fn as_npy(distribution: &Distribution) -> Refusal<Vec<u8>> {
    match &Vec::from_iter(distribution.fields.iter().map(|field| field.values.view()))[..] {
        [f] => npy::write(f.view()),
        several => npy::write(ndarray::stack(ndarray::Axis(0), several).map_err(|cause| cause.to_string())?.view()),
    }
}
