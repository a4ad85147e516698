//! What the Python package builds on: the commands as functions that print nothing. It may change with that package.

use crate::card::{Demand, Verified, problems::PROBLEMS};
use crate::definition::{expectation, study::Study};
use crate::interface::identity::Identity;
use crate::output::code::code;
use crate::output::folder::{self, Data, STORE};
use crate::output::tableau;
use crate::plan::limits;
use crate::run::archive::Archive;
use crate::run::local::Local;
use crate::run::store::Store;
use crate::scheme::design::Brief;
use crate::scheme::entry::Entry;
use crate::scheme::{catalogue, facts};
use crate::{commands, fitted, host, pipeline, provenance};
use imex_input::yaml::Node;
use imex_input::{Fault, Result};
use imex_orders::expectation::Expectation;
use imex_orders::verdict::Verdict;
use imex_tables::reader;
use serde_json::{Value, json};
use std::ffi::OsString;
use std::io::Write;
use std::path::{Path, PathBuf};

pub use crate::findings::Findings;
pub use crate::host::program::loaded_from;
pub use crate::host::pulse::show_progress_by;
pub use crate::host::stop::stoppable;
pub use crate::interface::function::{Array, Call, Function, Returned, Solver};
pub use imex_orders::compare::DEFAULT_CHANGE;
pub use imex_orders::expectation::DEFAULT_TOLERANCE;
pub use imex_tables::choices::Choices;

/// A study or a scheme.
pub enum Source {
    /// A file, or the name of a built-in scheme.
    Named(PathBuf),
    /// YAML, and what it is called in messages.
    Written { text: String, name: String },
}

pub enum Errors {
    File(PathBuf),
    Cells { names: Vec<String>, rows: Vec<Vec<String>> },
}

/// How results are to be judged.
#[derive(Clone, Copy)]
pub struct Judging {
    pub order: Option<f64>,
    pub tolerance: f64,
    pub strict: bool,
}

impl Judging {
    pub fn checked(self) -> Result<Self> {
        match [self.order.unwrap_or(0.0), self.tolerance].iter().all(|number| (0.0..1e6).contains(number)) {
            true => Ok(self),
            false => Err(Fault::Input("give an order and a tolerance that are numbers, 0 or more".into())),
        }
    }
}

/// Runs the `studies` command, and gives its exit code.
pub fn command(arguments: Vec<OsString>) -> u8 {
    let code = commands::exit_code_of(["studies".into()].into_iter().chain(arguments));
    // Only a program in Rust does this by itself when it ends.
    std::io::stdout().flush().ok();
    code
}

/// What `studies run` does. With no `out`, nothing is written or stored.
pub fn run(source: Source, out: Option<&Path>, allow_external: bool, strict: bool) -> Result<Findings> {
    let (study, path) = match source {
        Source::Named(path) => (limits::read(&path)?, path),
        Source::Written { text, name } => (limits::parse(&text, name.as_ref())?, name.into()),
    };
    study.permit_commands(&path, allow_external)?;
    if let Some(out) = out {
        folder::check(&provenance::of_study(&study), out, Data::Written)?;
        host::files::prepare(out)?;
    }
    let archive = Archive::new(out.map(|out| out.join(STORE)).as_deref())?;
    let worker = Local { archive: &archive, allows_commands: allow_external, shows_progress: false };
    let mut results = pipeline::results(study, &archive, &worker)?.results;
    results.provenance.strict = strict;
    let findings = Findings::of(results);
    out.map(|out| findings.write(out)).transpose()?;
    archive.store.iter().for_each(|store| store.prune());
    Ok(findings)
}

/// A study whose model is a function.
pub struct Converging {
    /// YAML, and what it is called in messages.
    pub text: String,
    pub name: String,
    /// Whether to look between the values of ε, even if they are a list.
    pub search: bool,
    pub strict: bool,
    /// What the caller has had to assume.
    pub warnings: Vec<String>,
    /// What it has had to guess, and can change the verdict of any case.
    pub cautions: Vec<String>,
}

pub fn converge(
    Converging { text, name, search, strict, warnings, cautions }: Converging,
    function: Function,
) -> Result<Findings> {
    let mut study = limits::fitting(Study::parse(&text, name.as_ref(), Some(function))?)?;
    for case in &mut study.cases {
        case.epsilons.search |= search;
        case.cautions.extend(cautions.iter().cloned());
    }
    study.warnings.extend(warnings);
    let mut results = pipeline::afresh(study)?;
    results.provenance.strict = strict;
    Ok(Findings::of(results))
}

/// What a function has returned, in a folder. Each entry is found by a text that holds all that determines it.
pub struct KeptRuns(Store);

impl KeptRuns {
    pub fn open(folder: &Path) -> Result<Self> {
        host::files::prepare(folder)?;
        host::files::sweep(folder);
        Ok(Self(Store::scratch(&std::path::absolute(folder).map_err(|cause| Fault::writing(folder, cause))?)))
    }

    pub fn load(&self, run: &str) -> Option<Vec<u8>> {
        self.0.load_bytes(Identity::of(run).key())
    }

    pub fn save(&self, run: &str, returned: &[u8]) -> Result<()> {
        self.0.save_bytes(Identity::of(run).key(), returned)
    }
}

/// The `expect` of a study, from YAML and what that is called in messages.
pub fn expectation(text: &str, name: &str) -> Result<Expectation> {
    expectation::read(&Node::parse(text, name)?, false)
}

/// What `studies fit` does.
pub fn fit(
    errors: Errors,
    choices: &Choices,
    relaxation_time: Option<&str>,
    expectation: Option<Expectation>,
    strict: bool,
) -> Result<Findings> {
    const UNNAMED: &str = "the table";
    let (table, file) = match errors {
        Errors::File(path) => (reader::read_file(&path, choices)?, Some(std::path::absolute(&path).unwrap_or(path))),
        Errors::Cells { names, rows } => (reader::read_cells(names, rows, UNNAMED, choices)?, None),
    };
    let name = file.as_deref().and_then(Path::file_name).map_or(UNNAMED.into(), |name| name.to_string_lossy());
    let results = fitted::results(
        table,
        &name,
        fitted::Terms { expectation, strict, parameter: choices.epsilon.as_deref(), relaxation_time },
    )?;
    Ok(Findings::of_table(results, file))
}

fn entry(source: Source) -> Result<Entry> {
    match source {
        Source::Named(name) => catalogue::find(&name.to_string_lossy()),
        Source::Written { text, name } => catalogue::in_study(&Node::parse(&text, &name)?, Path::new("")),
    }
}

/// What `studies scheme` prints in each of its forms, and the scheme as a study would hold it.
pub fn scheme(source: Source) -> Result<Value> {
    let entry = entry(source)?;
    let latex = tableau::latex(&entry.scheme);
    Ok(json!({"facts": facts::json(&entry), "text": facts::plain(&entry), "latex": latex, "definition": entry.typed}))
}

/// What `studies scheme --as` prints.
pub fn scheme_as(source: Source, language: &str) -> Result<String> {
    let unknown =
        || Fault::Input(format!("no code is known as `{language}`; give arkode, petsc, julia, numpy or fortran"));
    code(&entry(source)?, clap::ValueEnum::from_str(language, true).map_err(|_| unknown())?)
}

/// What `studies design` does, with its options as JSON. It gives the pair as [`scheme`] does, or says that there is none.
pub fn design(brief: &str, out: Option<&Path>) -> Result<std::result::Result<Value, String>> {
    let brief: Brief =
        serde_json::from_str(brief).map_err(|cause| Fault::Input(format!("the options of the search: {cause}")))?;
    match brief.design(out)? {
        Ok(designed) => scheme(Source::Written { text: designed.text, name: "the pair".into() }).map(Ok),
        Err(miss) => Ok(Err(miss)),
    }
}

/// A scheme's report card.
pub struct Card(Verified);

/// What `studies verify` does.
pub fn verify(source: Source, Judging { order, tolerance, strict }: Judging, out: Option<&Path>) -> Result<Card> {
    let demand = Demand { least_order: order.map(|order| order - tolerance), strict };
    Verified::make(entry(source)?, demand, out, |_| ()).map(Card)
}

fn unreadable(cause: serde_json::Error) -> Fault {
    Fault::Input(format!("these results cannot be pickled or unpickled: {cause}; keep them with `write`"))
}

impl Findings {
    /// As text, from which [`unpacked`](Self::unpacked) makes them again.
    pub fn packed(&self) -> Result<String> {
        serde_json::to_string(self).map_err(unreadable)
    }

    pub fn unpacked(text: &str) -> Result<Self> {
        serde_json::from_str(text).map_err(unreadable)
    }
}

impl Card {
    pub fn packed(&self) -> Result<String> {
        serde_json::to_string(&(&self.0.entry.typed, &self.0.entry.namesake, &self.0.results)).map_err(unreadable)
    }

    pub fn unpacked(text: &str) -> Result<Self> {
        let (scheme, namesake, results): (Value, _, _) = serde_json::from_str(text).map_err(unreadable)?;
        let entry = entry(Source::Written { text: scheme.to_string(), name: "the scheme".into() })?;
        Ok(Self(Verified::of(Entry { namesake, ..entry }, results)))
    }

    pub fn summary(&self) -> Result<Value> {
        let card = self.0.card()?;
        let verdict = card.verdict().map(Verdict::name);
        Ok(
            json!({"verdict": verdict, "text": card.plain(), "warnings": card.warnings, "orders": card.orders().json()?}),
        )
    }

    /// The results on each problem, by its name.
    pub fn studies(&self) -> Vec<(&'static str, Findings)> {
        PROBLEMS
            .iter()
            .zip(&self.0.results)
            .map(|(problem, results)| (problem.key, Findings::of(results.clone())))
            .collect()
    }

    /// For a notebook.
    pub fn html(&self) -> Result<String> {
        self.0.card()?.fragment()
    }

    pub fn write(&self, out: &Path) -> Result<()> {
        self.0.write(out)
    }
}
