//! `imex_studies._native`: the library's functions, with their arguments converted. `_native.pyi` has their types.

mod bridge;
mod results;
mod store;

use bridge::{raised, serve, wait_for};
use imex_studies::Fault;
use imex_studies::embedding::{self, Choices, Converging, Errors, Judging, Source};
use pyo3::prelude::*;
use results::{Card, Findings};
use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;
use store::Store;

pyo3::import_exception!(imex_studies._faults, NotFound);

/// YAML with its name, or else a name or a path.
#[derive(FromPyObject)]
enum GivenSource {
    Written(String, String),
    Named(PathBuf),
}

impl From<GivenSource> for Source {
    fn from(given: GivenSource) -> Self {
        match given {
            GivenSource::Written(text, name) => Self::Written { text, name },
            GivenSource::Named(path) => Self::Named(path),
        }
    }
}

/// Names and rows, or else a path.
#[derive(FromPyObject)]
enum GivenErrors {
    Cells(Vec<String>, Vec<Vec<String>>),
    File(PathBuf),
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct GivenChoices {
    step: Option<String>,
    count: Option<String>,
    dimension: Option<u32>,
    ratio: Option<f64>,
    errors: Vec<String>,
    cases: Vec<String>,
    epsilon: Option<String>,
    lines: Option<String>,
    transpose: bool,
}

fn judging((order, tolerance, strict): (Option<f64>, f64, bool)) -> PyResult<Judging> {
    Judging { order, tolerance, strict }.checked().map_err(raised)
}

#[pyfunction]
fn loaded_from(file: PathBuf, launcher: Vec<OsString>) {
    embedding::loaded_from(&file, launcher);
}

#[pyfunction]
fn command(py: Python, arguments: Vec<OsString>) -> u8 {
    py.detach(|| embedding::command(arguments))
}

#[pyfunction]
fn run(
    py: Python,
    study: GivenSource,
    out: Option<PathBuf>,
    allow_external: bool,
    strict: bool,
    threads: usize,
) -> PyResult<Findings> {
    wait_for(py, threads, move || embedding::run(study.into(), out.as_deref(), allow_external, strict))
        .map(Findings::from)
}

#[pyfunction]
fn converge(
    solve: &Bound<PyAny>,
    study: (String, String),
    search: bool,
    strict: bool,
    warnings: Vec<String>,
    cautions: Vec<String>,
) -> PyResult<Findings> {
    let study = Converging { text: study.0, name: study.1, search, strict, warnings, cautions };
    // An executor hears of the runs beforehand, so the calls can take turns. With one thread they always come in the same order.
    serve(solve.py(), Some(solve), 1, move |function| embedding::converge(study, function)).map(Findings::from)
}

#[pyfunction]
fn fit(
    py: Python,
    table: GivenErrors,
    choices: GivenChoices,
    relaxation_time: Option<String>,
    expected: Option<(String, String)>,
    strict: bool,
) -> PyResult<Findings> {
    let GivenChoices { step, count, dimension, ratio, errors, cases, epsilon, lines, transpose } = choices;
    let refused = |cure: &str| raised(Fault::Input(format!("`lines`: {cure}")));
    let lines = lines.map(|lines| lines.parse().map_err(refused)).transpose()?;
    let choices = Choices { step, count, dimension, ratio, errors, cases, epsilon, lines, transpose };
    let expected = expected.map(|(text, name)| embedding::expectation(&text, &name)).transpose().map_err(raised)?;
    let table = match table {
        GivenErrors::Cells(names, rows) => Errors::Cells { names, rows },
        GivenErrors::File(path) => Errors::File(path),
    };
    wait_for(py, 1, move || embedding::fit(table, &choices, relaxation_time.as_deref(), expected, strict))
        .map(Findings::from)
}

#[pyfunction]
fn scheme(py: Python, scheme: GivenSource) -> PyResult<String> {
    wait_for(py, 0, move || Ok(embedding::scheme(scheme.into())?.to_string()))
}

#[pyfunction]
fn scheme_as(py: Python, scheme: GivenSource, language: String) -> PyResult<String> {
    wait_for(py, 1, move || embedding::scheme_as(scheme.into(), &language))
}

#[pyfunction]
fn design(py: Python, brief: String, out: Option<PathBuf>, threads: usize) -> PyResult<String> {
    let designed = wait_for(py, threads, move || embedding::design(&brief, out.as_deref()))?;
    designed.map(|scheme| scheme.to_string()).map_err(NotFound::new_err)
}

#[pyfunction]
fn verify(
    py: Python,
    scheme: GivenSource,
    judged_by: (Option<f64>, f64, bool),
    out: Option<PathBuf>,
    threads: usize,
) -> PyResult<Card> {
    let judging = judging(judged_by)?;
    wait_for(py, threads, move || embedding::verify(scheme.into(), judging, out.as_deref()))
        .map(|card| Card(Arc::new(card)))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{Card, Findings, Store, command, converge, design, fit, loaded_from, run, scheme, scheme_as, verify};
    #[pymodule_export]
    const DEFAULT_TOLERANCE: f64 = imex_studies::embedding::DEFAULT_TOLERANCE;
    #[pymodule_export]
    const DEFAULT_CHANGE: f64 = imex_studies::embedding::DEFAULT_CHANGE;
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
