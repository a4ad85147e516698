//! `studies solve`.

use super::shared::Held;
use crate::host::pulse::Pulse;
use crate::host::terminal::{say, tell, warn};
use crate::host::{files, ownership};
use crate::interface::model::Distribution;
use crate::output::profile_figure;
use crate::plan::limits;
use crate::run::alone::run_alone;
use crate::scheme::catalogue;
use imex_input::text::short;
use imex_input::{Fault, Refusal, delimited, npy, suggestion};
use imex_orders::stored::table::numbers_as_csv;
use imex_report::figures::page::{self, Rendered};
use imex_schemes::Failure;
use std::path::PathBuf;

/// Do one run of a study; write and plot its final solution
#[derive(clap::Args)]
#[command(after_help = "Example:\n  studies solve study.yaml --case bdf2 --epsilon 1e-3 --level 2 --out solution.csv")]
pub(super) struct Solve {
    /// The study file
    file: PathBuf,
    /// The name of the case [default: the only one]
    #[arg(long, value_name = "NAME")]
    case: Option<String>,
    /// The value of the stiffness parameter, whatever its name; it need not be one of the study's
    #[arg(long, value_name = "E", value_parser = epsilon, allow_hyphen_values = true)]
    epsilon: Option<f64>,
    /// The level; 0 is the coarsest
    #[arg(long, value_name = "L", default_value_t = 0)]
    level: usize,
    /// The CSV file; the figures go beside it
    #[arg(long, value_name = "F.csv", default_value = "solution.csv")]
    out: PathBuf,
    /// Also write the kinetic distribution f, with the axes of space and then those of velocity
    #[arg(long, value_name = "F.npy")]
    npy: Option<PathBuf>,
    /// Let the study run the command of an external solver
    #[arg(long)]
    allow_external: bool,
}

fn epsilon(text: &str) -> Result<f64, String> {
    let allowed = |&epsilon: &f64| epsilon == 0.0 || (1e-100..=1e100).contains(&epsilon);
    delimited::number(text).filter(allowed).ok_or_else(|| "give a positive number, or 0 for the limit scheme".into())
}

impl Solve {
    pub(super) fn execute(self) -> Held {
        let study = limits::read(&self.file)?;
        let fault = |message: String| Fault::Input(format!("{}: {message}", self.file.display()));
        let names: Vec<&str> = study.cases.iter().map(|case| case.name.as_str()).collect();
        let wanted = self.case.as_deref().or((names.len() == 1).then(|| names[0]));
        let wanted = wanted.ok_or_else(|| fault(format!("give --case, one of {}", names.join(", "))))?;
        let alike: Vec<usize> =
            (0..names.len()).filter(|&k| catalogue::key(names[k]) == catalogue::key(wanted)).collect();
        let index = names.iter().position(|&name| name == wanted).or((alike.len() == 1).then(|| alike[0]));
        let case = &study.cases
            [index.ok_or_else(|| fault(format!("there is no case `{wanted}`; {}", suggestion(wanted, &names))))?];
        let level = case
            .levels
            .get(self.level)
            .ok_or_else(|| fault(format!("there is no level {}; give 0 to {}", self.level, case.levels.len() - 1)))?;
        let missing = || fault(case.epsilons.parameter.worded("give a value of ε with --epsilon"));
        let epsilon =
            if case.has_parameter() { self.epsilon.ok_or_else(missing)? } else { self.epsilon.unwrap_or(1.0) };
        case.check_epsilon(epsilon).map_err(fault)?;
        if case.traits.reports_error {
            return Err(fault("the solver writes an error, and no solution; use `output: solution`".into()));
        }
        if self.npy.is_some() && !case.traits.has_distribution {
            return Err(fault("only a kinetic model has a distribution for --npy; leave it out".into()));
        }
        study.permit_commands(&self.file, self.allow_external)?;
        case.scheme_note.iter().for_each(|note| tell!("note: {note}"));
        warn(case.warnings());
        let name = self.out.file_stem().unwrap_or_default().to_string_lossy();
        let pictures = page::file_names(&name, case.traits.fields.len().max(1));
        let paths: Vec<PathBuf> = [self.out.clone()].into_iter().chain(self.npy.clone()).collect();
        ownership::check(
            &[paths.clone(), pictures.map(|picture| self.out.with_file_name(picture)).collect()].concat(),
        )?;
        paths.iter().try_for_each(|path| files::prepare(files::folder_of(path)))?;

        let _pulse = Pulse::new(format!("a run of {} steps, and its figures", level.interval.steps));
        let (model, request) = (&*case.model, case.request(epsilon, *level));
        // Inside the pool, a large run shares its passes among the threads at no cost.
        let profile = match rayon::scope(|_| run_alone(model, &request, |request| model.profile(request))) {
            Ok(profile) => profile,
            Err(Failure::Interrupted(reason)) => return Err(Fault::Environment(reason)),
            Err(failure) => {
                let unstable = matches!(failure, Failure::Unstable(_));
                tell!(
                    "{}",
                    if unstable {
                        format!("unstable: {failure}; {}", case.cure_for_instability())
                    } else {
                        format!("failed: {failure}")
                    }
                );
                return Ok(false);
            }
        };
        warn(profile.warnings.iter().map(|warning| &warning.text));
        let value = case.has_parameter().then(|| case.epsilons.parameter.worded(&format!(", ε = {}", short(epsilon))));
        let title = format!("{}: {}{}", study.title, case.name, value.unwrap_or_default());
        let pictures =
            page::render(profile_figure::figures(&name, &title, &profile))?.into_iter().flat_map(Rendered::files);
        let mut written: Vec<(PathBuf, Vec<u8>)> =
            pictures.map(|file| (self.out.with_file_name(file.name), file.bytes)).collect();
        let columns = profile.coordinates.iter().chain(&profile.fields);
        let columns =
            Vec::from_iter(columns.map(|field| (field.name.as_str(), field.values.iter().copied().collect())));
        written.push((self.out.clone(), numbers_as_csv(&columns)?));
        if let Some((path, distribution)) = self.npy.zip(profile.distribution) {
            let bytes = as_npy(&distribution).map_err(|cause| Fault::writing(&path, std::io::Error::other(cause)))?;
            written.push((path, bytes));
        }
        ownership::write_all(written)?;
        say!("wrote {} and its figures, after {} steps", self.out.display(), level.interval.steps);
        Ok(true)
    }
}

/// With hidden velocity dimensions, a first axis holds g and then h.
fn as_npy(distribution: &Distribution) -> Refusal<Vec<u8>> {
    match &Vec::from_iter(distribution.fields.iter().map(|field| field.values.view()))[..] {
        [f] => npy::write(f.view()),
        several => npy::write(ndarray::stack(ndarray::Axis(0), several).map_err(|cause| cause.to_string())?.view()),
    }
}
