//! `studies solve`.

use super::{Held, warn};
use crate::definition::Study;
use crate::errors::instability::run_alone;
use crate::fault::{Fault, suggestion};
use crate::input::{delimited, npy};
use crate::plan::Run;
use crate::text::{say, short, tell};
use crate::{catalogue, figures, files, ownership, tables};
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
    /// The relaxation time, which need not be one of the study's
    #[arg(long, value_name = "E", value_parser = epsilon, allow_hyphen_values = true)]
    epsilon: f64,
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
        let study = Study::read(&self.file)?;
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
        case.check_limit(self.epsilon).map_err(fault)?;
        if case.model.external().is_some() && case.model.has_exact() {
            return Err(fault("the solver writes an error, and no solution; use `output: solution`".into()));
        }
        if self.npy.is_some() && !case.model.is_kinetic() {
            return Err(fault("only a kinetic model has a distribution for --npy; leave it out".into()));
        }
        study.permit_external(&self.file, self.allow_external)?;
        warn(&case.warnings());
        let name = self.out.file_stem().unwrap_or_default().to_string_lossy();
        let pictures = figures::file_names(&name, case.model.fields().len().max(1));
        let paths: Vec<PathBuf> = [self.out.clone()].into_iter().chain(self.npy.clone()).collect();
        ownership::check(
            &[paths.clone(), pictures.map(|picture| self.out.with_file_name(picture)).collect()].concat(),
        )?;
        paths.iter().try_for_each(|path| files::prepare(files::folder_of(path)))?;

        // Inside the pool, a large run shares its passes among the threads at no cost.
        let profile =
            match rayon::scope(|_| run_alone(&Run::new(case, self.epsilon, level), |run| case.model.profile(run))) {
                Ok(profile) => profile,
                Err(Failure::Interrupted(reason)) => return Err(Fault::Environment(reason)),
                Err(failure) => {
                    let unstable = matches!(failure, Failure::Unstable(_));
                    tell!(
                        "{}",
                        if unstable {
                            format!("unstable: {failure}; {}", crate::errors::CURE)
                        } else {
                            format!("failed: {failure}")
                        }
                    );
                    return Ok(false);
                }
            };
        warn(&profile.doubts.iter().map(|doubt| doubt.warning.clone()).collect::<Vec<_>>());
        let title = format!("{}: {}, ε = {}", study.title, case.name, short(self.epsilon));
        let pictures = figures::render(figures::profile::figures(&name, &title, &profile))?
            .into_iter()
            .flat_map(figures::Rendered::files);
        let mut written: Vec<(PathBuf, Vec<u8>)> =
            pictures.map(|(name, bytes)| (self.out.with_file_name(name), bytes)).collect();
        written.push((
            self.out.clone(),
            tables::columns_csv(&profile.coordinates.iter().chain(&profile.fields).collect::<Vec<_>>())?,
        ));
        if let Some((path, (snapshot, _, points))) = self.npy.zip(profile.distribution) {
            // With hidden velocity dimensions, a first axis holds g and then h.
            let pair = (snapshot.fields.len() > 1).then_some(snapshot.fields.len());
            let shape: Vec<usize> =
                pair.into_iter().chain(profile.shape.clone()).chain(vec![points; profile.shape.len()]).collect();
            written.push((path, npy::write(&shape, snapshot.fields.into_iter().flat_map(|field| field.values))));
        }
        ownership::write_all(written)?;
        say!("wrote {} and its figures, after {} steps", self.out.display(), level.interval.steps);
        Ok(true)
    }
}
