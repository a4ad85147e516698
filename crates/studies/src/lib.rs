//! Does this IMEX time integrator keep its order for every relaxation time ε?
//!
//! The `studies` program answers that for a YAML file. This library answers it for a problem that you write in
//! Rust: implement [`Problem`], and assert the order in a test.
//!
#![doc = concat!("```\n", include_str!("../examples/kaps.rs"), "```")]

mod card;
mod commands;
mod convergence;
mod definition;
#[doc(hidden)]
pub mod embedding;
mod findings;
mod fitted;
mod host;
mod interface;
mod keys;
mod models;
#[cfg(test)]
mod mutated_input;
mod numerical_error;
mod output;
mod pipeline;
mod plan;
mod provenance;
mod run;
mod scheme;
mod solution;
#[doc(hidden)]
pub mod trial;

#[doc(hidden)]
pub use commands::main;
pub use convergence::{Convergence, Orders};
pub use imex_input::Fault;
pub use imex_orders::Verdict;
use imex_orders::verdict;
pub use imex_schemes::{Failure, Problem, Scheme};
use output::folder::{self, Data};
use std::path::Path;

/// Runs a study file afresh on the current rayon pool, writes its results into `out`, and gives the worst of
/// its verdicts; `None` if it expects nothing. It prints nothing: the study's warnings are in the report.
///
/// ```
/// let folder = tempfile::tempdir()?;
/// let study = "
/// problem: {model: linear, domain: [0, 1], modes: 2, b: 0.6, initial: {u: sin(2*pi*x)}}
/// time: {start: 1, end: 2}
/// cases: [{scheme: bdf2, expect: {order: 2}}]";
/// std::fs::write(folder.path().join("study.yaml"), study)?;
///
/// let verdict = imex_studies::run_study(folder.path().join("study.yaml"), folder.path().join("out"))?;
/// assert_eq!(verdict, Some(imex_studies::Verdict::Pass));
/// assert!(folder.path().join("out/report.html").exists());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the study is bad or has an external solver, or `out` cannot be written or holds a file of yours that
/// would be replaced.
pub fn run_study(file: impl AsRef<Path>, out: impl AsRef<Path>) -> Result<Option<Verdict>, Fault> {
    let study = plan::limits::read(file.as_ref())?;
    study.permit_commands(file.as_ref(), false)?;
    folder::check(&provenance::of_study(&study), out.as_ref(), Data::Written)?;
    let results = pipeline::afresh(study)?;
    let cases = verdict::judge(&results)?;
    folder::publish(&results, &cases, out.as_ref(), Data::Written)?;
    Ok(verdict::worst(&cases))
}

/// What `studies verify` does, without printing, for the benchmarks. `least_order` is what must hold after the layer.
#[doc(hidden)]
pub fn verify(name_or_file: &str, least_order: f64, out: &Path) -> Result<Option<Verdict>, Fault> {
    let demand = card::Demand { least_order: Some(least_order), strict: false };
    Ok(card::Verified::make(scheme::catalogue::find(name_or_file)?, demand, Some(out), |_| ())?.card()?.verdict())
}

/// A built-in scheme by its name, or else a scheme file by its path.
///
/// ```
/// assert_eq!(imex_studies::scheme("ARS(4,4,3)")?.order(), 3);
/// # Ok::<(), imex_studies::Fault>(())
/// ```
///
/// # Errors
/// If there is no such scheme, or the file misses its claimed order.
pub fn scheme(name_or_file: &str) -> Result<Scheme, Fault> {
    Ok(scheme::catalogue::find(name_or_file)?.scheme)
}
