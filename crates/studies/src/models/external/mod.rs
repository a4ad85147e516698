//! `model: external`: the user's own program, run once for each scheme, ε and level, with no shell.

mod coordinates;
mod files;
pub(crate) mod function;
mod grid;
mod output;
mod points;
mod process;
pub(crate) mod report;
mod restriction;

use super::kind::{Kind, Settings};
use crate::host::cleanup::TemporaryFolder;
use crate::interface::identity::Identity;
use crate::interface::level::{Resolution, Times};
use crate::interface::model::{self, Grid, Model, Profile, Size, Traits};
use crate::interface::outcome::{Outcome, Warning};
use crate::interface::request::{Attempt, Request};
use crate::interface::variables::{EPSILON, Parameter};
use crate::keys;
use crate::solution::snapshot::{Difference, Snapshot};
use files::{Files, Seen};
use imex_input::encoding::read_bytes;
use imex_input::section::Section;
use imex_input::text::exact;
use imex_input::yaml::Node;
use imex_input::{Fault, Refusal, Result, suggestion};
use imex_schemes::Failure;
use process::Logs;
use report::Report;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;

pub(super) const KIND: Kind = Kind {
    keys: &keys::EXTERNAL,
    brings_own_schemes: true,
    default_times: Some(Times { start: 0.0, end: 1.0 }),
    ..Kind::new("external", read)
};

const PLACEHOLDERS: [&str; 8] = ["scheme", "epsilon", "steps", "dt", "end", "cells", "level", "output"];
const MAX_FILE_BYTES: u64 = 2_000_000_000;
pub(crate) const MAX_CORES: usize = 4096;

struct External {
    command: Vec<String>,
    /// Where the solver runs.
    folder: PathBuf,
    report: Report,
    timeout: f64,
    /// The files under `depends_on`.
    dependencies: Option<Vec<Arc<Seen>>>,
    files: Files,
    cores: Option<usize>,
}

fn read(problem: &Section, settings: &Settings) -> Result<Box<dyn Model>> {
    let node = problem.require("command")?;
    let words = node.list().map_err(|_| {
        node.fault("no shell splits the command; give it as a list, like [python3, solver.py, \"{output}\"]")
    })?;
    let mut command = Vec::new();
    for word in words {
        let text = word.text().map_err(|_| word.fault("put quotes around a placeholder, as in \"{output}\""))?;
        // The user's name for the parameter is another way to write its placeholder.
        let text = &settings
            .parameter
            .name()
            .map_or(text.to_owned(), |name| text.replace(&format!("{{{name}}}"), "{epsilon}"));
        if *settings.parameter == Parameter::Absent && text.contains("{epsilon}") {
            return Err(
                word.fault("the study has `stiffness: none`, so nothing fills {epsilon}; remove one of the two")
            );
        }
        for name in text.split('{').skip(1).filter_map(|rest| Some(rest.split_once('}')?.0)) {
            // Other braces may belong to the program's own language.
            let alone =
                text.len() == name.len() + 2 && !name.is_empty() && name.chars().all(|c| c.is_alphabetic() || c == '_');
            let near = name.len() > 3
                && imex_formula::closest_name(name, PLACEHOLDERS).is_some_and(|near| near != "end")
                && !text.contains(' ');
            if !PLACEHOLDERS.contains(&name) && (alone || near) {
                let known =
                    PLACEHOLDERS.map(|known| settings.parameter.name().filter(|_| known == EPSILON).unwrap_or(known));
                return Err(word.fault(format!("unknown placeholder {{{name}}}; {}", suggestion(name, &known))));
            }
        }
        command.push(text.to_owned());
    }
    if !command.iter().any(|word| word.contains("{output}")) {
        return Err(node.fault("the command does not say where to write; add \"{output}\" to it"));
    }
    let folder = std::path::absolute(settings.surroundings.folder).unwrap_or(settings.surroundings.folder.to_owned());
    let hash = |file: &Node| {
        let path = settings.surroundings.folder.join(file.text()?);
        let missing = || file.fault(format!("{}: cannot be read as a file; check the path", path.display()));
        Seen::new(path.clone()).map(Arc::new).ok_or_else(missing)
    };
    Ok(Box::new(External {
        command,
        files: Files::new(folder.clone()),
        folder,
        cores: problem.optional("cores", |node| node.count(1, MAX_CORES))?,
        report: Report::read(problem, settings)?,
        timeout: problem.optional("timeout", Node::positive)?.unwrap_or(3600.0).min(1e9),
        dependencies: problem.optional("depends_on", |files| files.none_or_many().iter().map(hash).collect())?,
    }))
}

/// Whether a word is this placeholder, or an option such as `--end={end}`.
fn stands_alone(word: &str, placeholder: &str) -> bool {
    word.strip_suffix(placeholder)
        .is_some_and(|before| !before.contains(char::is_whitespace) && (before.is_empty() || before.ends_with('=')))
}

/// Fills in the placeholders in one pass, so that a value is never itself expanded.
///
/// Inside a longer text, `{end}` is left as it is: it may belong to a program that the command holds.
fn fill(word: &str, values: &[String; PLACEHOLDERS.len()]) -> String {
    let mut parts = word.split('{');
    let start = parts.next().unwrap_or_default().to_owned();
    parts.fold(start, |filled, part| {
        let braced = part.split_once('}').filter(|(name, _)| *name != "end" || stands_alone(word, "{end}"));
        let known = braced.and_then(|(name, rest)| Some((PLACEHOLDERS.iter().position(|&known| known == name)?, rest)));
        match known {
            Some((index, rest)) => filled + &values[index] + rest,
            None => filled + "{" + part,
        }
    })
}

impl External {
    /// Whether the command has this placeholder.
    fn takes(&self, placeholder: &str) -> bool {
        self.command.iter().any(|word| word.contains(placeholder))
    }

    /// Whether it has it as a word, or as the value of an option.
    fn takes_word(&self, placeholder: &str) -> bool {
        self.command.iter().any(|word| stands_alone(word, placeholder))
    }

    /// The command for one run.
    fn words(&self, request: &Request, output: &Path) -> Vec<String> {
        let level = request.level;
        let values = [
            request.scheme_name.to_owned(),
            exact(request.epsilon),
            level.interval.steps.to_string(),
            exact(level.interval.dt().0),
            exact(level.interval.end),
            level.resolution.cells().first().map(usize::to_string).unwrap_or_default(),
            level.index.to_string(),
            output.display().to_string(),
        ];
        self.command.iter().map(|word| fill(word, &values)).collect()
    }

    /// The files that a run's result depends on; none if runs are not stored.
    fn files_of(&self, request: &Request) -> Vec<Arc<Seen>> {
        let with_command = |listed: &Vec<Arc<Seen>>| {
            [listed.clone(), self.files.named_in(&self.words(request, Path::new("")))].concat()
        };
        self.dependencies.as_ref().map(with_command).unwrap_or_default()
    }

    fn read_output(&self, request: &Request, output: &Path) -> Refusal<Outcome> {
        // NumPy adds its extension to any name that lacks it.
        let written = [output.to_owned(), output.with_extension("npy")].into_iter().find(|path| path.is_file());
        let written = written.ok_or("the solver wrote no output; write to the path given as {output}")?;
        let bytes =
            read_bytes(&written, MAX_FILE_BYTES).map_err(|_| "the solver's output is unreadable, or over 2 GB")?;
        let (parts, warnings) = output::read(&bytes, self.report.is_in_space)?;
        let outcome = self.report.outcome(parts, request)?;
        Ok(if self.report.is_error { outcome } else { Outcome { warnings, ..outcome } })
    }
}

impl Model for External {
    fn traits(&self) -> Traits {
        let takes_steps = self.takes("{steps}") || self.takes("{dt}");
        // A solver may derive anything from its level.
        let is_told_all = takes_steps && !self.takes("{level}");
        Traits {
            can_refine_time_alone: is_told_all,
            can_stop_early: is_told_all && self.takes_word("{end}"),
            uses_parameter: self.takes("{epsilon}"),
            reports_error: self.report.is_error,
            // That takes a few more steps, which only such a command can be told to do.
            needs_noise_measured: takes_steps,
            is_storable: self.dependencies.is_some(),
            has_known_size: false,
            cores: self.cores.unwrap_or(1),
            command: Some(model::Command { words: self.command.clone(), folder: self.folder.clone() }),
            ..Traits::new(
                Grid::Own { needs_cells: self.takes("{cells}"), needs_steps: takes_steps },
                Vec::<String>::new(),
            )
        }
    }

    fn identity(&self, request: &Request) -> Identity {
        // The speed only sets the steps, a time-out changes no result, and the store keeps the folder with each run.
        let Self { command, report: Report { is_error, domain, layout, is_in_space, .. }, cores, .. } = self;
        let versions = Vec::from_iter(self.files_of(request).iter().map(|file| file.version));
        Identity::of(KIND.name).with_numbers(domain.ends()).with((
            command,
            is_error,
            layout,
            is_in_space,
            cores,
            versions,
        ))
    }

    fn changed_file(&self, request: &Request) -> Option<PathBuf> {
        self.files_of(request).iter().find(|file| file.has_changed()).map(|file| file.path.clone())
    }

    fn check_machine(&self) -> Result<()> {
        if self.command[0].contains('{') || self.files.program(&self.command[0]).is_some() {
            return Ok(());
        }
        Err(Fault::Environment(format!(
            "the solver `{0}` is not found; install it, or write ./{0} for a program in the study's folder",
            self.command[0]
        )))
    }

    fn crossing_time(&self, resolution: &Resolution) -> Refusal<f64> {
        self.report.crossing_time(resolution)
    }

    fn size(&self, resolution: &Resolution) -> Size {
        report::guessed_size(resolution)
    }

    fn run(&self, request: &Request) -> Attempt<Outcome> {
        let scratch = TemporaryFolder::new().map_err(|fault| Failure::Interrupted(fault.to_string()))?;
        let (logs, output) = (Logs::new()?, scratch.path().join("output"));
        let words = self.words(request, &output);
        let mut command = Command::new(self.files.program(&words[0]).unwrap_or(words[0].clone().into()));
        command.args(&words[1..]).current_dir(&self.folder);
        command.envs(self.cores.map(|cores| ("OMP_NUM_THREADS", cores.to_string())));
        process::execute(&mut command, &scratch, &logs, self.timeout)?;
        self.read_output(request, &output).map_err(|reason| Failure::Failed(logs.after(reason)))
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

    fn profile(&self, request: &Request) -> Attempt<Profile> {
        let Outcome { solution, warnings, .. } = self.run(request)?;
        let snapshot = solution.ok_or_else(|| Failure::Failed("the solver gives no solution".into()))?;
        self.report.profile(snapshot, warnings).map_err(Failure::Failed)
    }
}
