//! `model: external`: the user's own program, run once for each scheme, ε and level, with no shell.

use super::{Attempt, Grid, Kind, Model, Refusal, Settings, Size, data, external_output};
use crate::definition::refinement::Resolution;
use crate::fault::{Fault, Result};
use crate::input::encoding::read_bytes;
use crate::input::section::Section;
use crate::input::yaml::Node;
use crate::plan::Run;
use crate::run::outcome::Outcome;
use crate::snapshot::{Layout, Snapshot};
use crate::text::exact;
use imex_schemes::Failure;
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;
use wait_timeout::ChildExt;

pub(super) const KIND: Kind = Kind {
    name: "external",
    keys: &["command", "output", "timeout", "depends_on", "domain", "layout", "speed"],
    highest_consistency: 0,
    has_double_double: false,
    read,
};

const PLACEHOLDERS: [&str; 7] = ["scheme", "epsilon", "steps", "dt", "cells", "level", "output"];
const MAX_FILE_BYTES: u64 = 2_000_000_000;
/// How much of the end of standard error a failed run keeps.
const KEPT_BYTES: u64 = 64_000;

pub(crate) struct External {
    pub(crate) command: Vec<String>,
    folder: PathBuf,
    reports_error: bool,
    timeout: f64,
    /// The hash of each file that the solver depends on.
    dependencies: Option<Vec<u128>>,
    domain: Option<[f64; 2]>,
    layout: Option<Layout>,
    speed: f64,
}

fn read(problem: &Section, settings: &Settings) -> Result<Box<dyn Model>> {
    let node = problem.require("command")?;
    let words = node.list().map_err(|_| {
        node.fault("no shell splits the command; give it as a list, like [python3, solver.py, \"{output}\"]")
    })?;
    let mut command = Vec::new();
    for word in words {
        let text = word.text().map_err(|_| word.fault("put quotes around a placeholder, as in \"{output}\""))?;
        for name in text.split('{').skip(1).filter_map(|rest| Some(rest.split_once('}')?.0)) {
            // Other braces may belong to the program's own language.
            let alone =
                text.len() == name.len() + 2 && !name.is_empty() && name.chars().all(|c| c.is_alphabetic() || c == '_');
            let near =
                name.len() > 3 && imex_formula::closest_name(name, PLACEHOLDERS).is_some() && !text.contains(' ');
            if !PLACEHOLDERS.contains(&name) && (alone || near) {
                return Err(word.fault(format!(
                    "unknown placeholder {{{name}}}; {}",
                    crate::fault::suggestion(name, &PLACEHOLDERS)
                )));
            }
        }
        command.push(text.to_owned());
    }
    if !command.iter().any(|word| word.contains("{output}")) {
        return Err(node.fault("the command does not say where to write; add \"{output}\" to it"));
    }
    let hash = |file: &Node| {
        let bytes =
            read_bytes(&settings.folder.join(file.text()?), MAX_FILE_BYTES).map_err(|fault| file.fault(fault))?;
        Ok(xxhash_rust::xxh3::xxh3_128(&bytes))
    };
    Ok(Box::new(External {
        command,
        folder: std::path::absolute(settings.folder).unwrap_or(settings.folder.to_owned()),
        reports_error: problem.require("output")?.choice(&[("error", true), ("solution", false)])?,
        timeout: problem.optional("timeout", Node::positive)?.unwrap_or(3600.0).min(1e9),
        dependencies: problem.optional("depends_on", |files| files.one_or_many().iter().map(hash).collect())?,
        domain: problem.optional("domain", data::interval)?,
        layout: problem
            .optional("layout", |node| node.choice(&[("averages", Layout::Averages), ("nodes", Layout::Nodes)]))?,
        speed: problem.optional("speed", Node::positive)?.unwrap_or(1.0),
    }))
}

/// Fills in the placeholders in one pass, so that a value is never itself expanded.
fn fill(word: &str, values: &[String; 7]) -> String {
    let mut parts = word.split('{');
    let start = parts.next().unwrap_or_default().to_owned();
    parts.fold(start, |filled, part| {
        let known = part
            .split_once('}')
            .and_then(|(name, rest)| Some((PLACEHOLDERS.iter().position(|&known| known == name)?, rest)));
        match known {
            Some((index, rest)) => filled + &values[index] + rest,
            None => filled + "{" + part,
        }
    })
}

impl External {
    pub(crate) fn uses_cells(&self) -> bool {
        self.command.iter().any(|word| word.contains("{cells}"))
    }

    fn program(&self, word: &str) -> PathBuf {
        if Path::new(word).components().count() > 1 { self.folder.join(word) } else { word.into() }
    }

    /// Refuses a program that is not there, once and not in every run.
    pub(crate) fn check_program(&self) -> Result<()> {
        let program = self.program(&self.command[0]);
        let folders = std::env::var_os("PATH").unwrap_or_default();
        let exists = |path: PathBuf| path.is_file() || path.with_extension(std::env::consts::EXE_EXTENSION).is_file();
        if self.command[0].contains('{') || std::env::split_paths(&folders).any(|folder| exists(folder.join(&program)))
        {
            return Ok(());
        }
        Err(Fault::Environment(format!(
            "the solver `{0}` is not found; install it, or write ./{0} for a program in the study's folder",
            self.command[0]
        )))
    }

    fn execute(&self, run: &Run, output: &Path, stderr: std::fs::File) -> std::result::Result<Outcome, String> {
        let level = run.level;
        let values = [
            run.case.label.clone(),
            exact(run.epsilon),
            level.interval.steps.to_string(),
            exact(level.interval.dt().0),
            level.resolution.cells().first().map(usize::to_string).unwrap_or_default(),
            level.index.to_string(),
            output.display().to_string(),
        ];
        let words: Vec<String> = self.command.iter().map(|word| fill(word, &values)).collect();
        let mut command = Command::new(self.program(&words[0]));
        command.args(&words[1..]).current_dir(&self.folder).stdin(Stdio::null()).stdout(Stdio::null()).stderr(stderr);
        let mut child = command.spawn().map_err(|cause| format!("`{}` could not be started: {cause}", words[0]))?;
        match child.wait_timeout(Duration::from_secs_f64(self.timeout)) {
            Ok(Some(status)) if status.success() => {}
            Ok(Some(status)) => return Err(format!("the solver ended with {status}")),
            _ => {
                child.kill().and_then(|()| child.wait()).ok();
                return Err(format!(
                    "the solver timed out after {} s; raise `timeout` if it needs longer",
                    self.timeout
                ));
            }
        }
        // NumPy adds its extension to any name that lacks it.
        let written = [output.to_owned(), output.with_extension("npy")].into_iter().find(|path| path.is_file());
        let written = written.ok_or("the solver wrote no output; write to the path given as {output}")?;
        let bytes =
            read_bytes(&written, MAX_FILE_BYTES).map_err(|_| "the solver's output is unreadable, or over 2 GB")?;
        if self.reports_error {
            external_output::error(&bytes)
        } else {
            external_output::solution(&bytes, self.domain, self.layout)
        }
    }
}

impl Model for External {
    fn identity(&self) -> Option<String> {
        let dependencies = self.dependencies.as_ref()?;
        Some(format!("external {:?}", (&self.command, self.reports_error, dependencies, self.domain, self.layout)))
    }

    fn grid(&self) -> Grid {
        Grid::Unknown
    }

    fn fields(&self) -> Vec<String> {
        Vec::new()
    }

    fn crossing_time(&self, resolution: &Resolution) -> Refusal<f64> {
        let [low, high] = self.domain.unwrap_or([0.0, 1.0]);
        if resolution.cells().is_empty() {
            Err("`cfl` needs `cells`".into())
        } else {
            Ok((high - low) / resolution.points() / self.speed)
        }
    }

    fn size(&self, resolution: &Resolution) -> Size {
        Size { values: 0.0, arrays: 0.0, bytes: 0.0, stage_cost: 1e4 * resolution.points() }
    }

    fn run(&self, run: &Run) -> Attempt<Outcome> {
        let no_scratch =
            |cause: std::io::Error| Failure::Failed(format!("no temporary folder for the solver's output: {cause}"));
        let scratch = tempfile::tempdir().map_err(no_scratch)?;
        let mut stderr = tempfile::tempfile().map_err(no_scratch)?;
        self.execute(run, &scratch.path().join("output"), stderr.try_clone().map_err(no_scratch)?).map_err(|reason| {
            let (length, mut tail) = (stderr.metadata().map_or(0, |data| data.len()), Vec::new());
            stderr
                .seek(SeekFrom::Start(length.saturating_sub(KEPT_BYTES)))
                .and_then(|_| stderr.take(KEPT_BYTES).read_to_end(&mut tail))
                .ok();
            Failure::Failed(format!("{reason}\n{}", String::from_utf8_lossy(&tail)).trim_end().to_owned())
        })
    }

    fn points(&self, snapshot: &Snapshot) -> Vec<f64> {
        let (low, offset) =
            (self.domain.map_or(0.0, |[low, _]| low), if snapshot.layout == Layout::Nodes { 0.0 } else { 0.5 });
        (0..snapshot.shape[0])
            .map(|i| snapshot.first_point.unwrap_or(low + offset * snapshot.volume) + i as f64 * snapshot.volume)
            .collect()
    }

    fn has_exact(&self) -> bool {
        self.reports_error
    }

    fn external(&self) -> Option<&External> {
        Some(self)
    }
}
