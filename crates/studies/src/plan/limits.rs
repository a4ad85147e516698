//! Refusing a study whose runs cannot fit, before any is made.

use super::run::Run;
use super::schedule;
use crate::definition::case::Case;
use crate::definition::study::Study;
use crate::host::memory;
use crate::host::pulse::Pulse;
use crate::interface::level::MAX_STEPS;
use imex_input::Result;
use imex_input::encoding::read_text;
use imex_input::text::{bytes, short};
use imex_input::yaml::MAX_BYTES;
use std::path::Path;

/// The study in a file, if it is valid and fits.
pub(crate) fn read(path: &Path) -> Result<Study> {
    parse(&read_text(path, MAX_BYTES)?, path)
}

/// The same from the text of the file.
pub(crate) fn parse(text: &str, path: &Path) -> Result<Study> {
    let _pulse = Pulse::new("checking the study and its data");
    fitting(Study::parse(text, path, None)?)
}

/// The study, if it fits.
pub(crate) fn fitting(study: Study) -> Result<Study> {
    study.cases.iter().try_for_each(check)?;
    Ok(study)
}

/// The demands of a run hardly depend on its ε.
fn at_one_epsilon(case: &Case) -> impl Iterator<Item = Run<'_>> {
    schedule::at_epsilon(case, case.epsilons.values[0])
}

pub(crate) fn peak_memory(case: &Case) -> f64 {
    at_one_epsilon(case).map(|run| run.memory()).fold(0.0, f64::max)
}

fn check(case: &Case) -> Result<()> {
    let Some(written) = &case.written else { return Ok(()) };
    let substeps = at_one_epsilon(case).map(|run| run.request().substeps()).fold(0.0, f64::max);
    if substeps > MAX_STEPS as f64 {
        return Err(written.startup_place.fault(format!(
            "the start-up would take about {} substeps, which is over the limit of {MAX_STEPS}; take an earlier \
             `start`, fewer `substeps` or fewer `levels`",
            short(substeps)
        )));
    }
    let (needed, limit) = (peak_memory(case), memory::limit());
    if needed <= limit.bytes {
        return Ok(());
    }
    Err(written.refinement_place.fault(format!(
        "the plan is too large: its finest run needs {} of memory, and {} {}; take fewer `levels` or a coarser grid, \
         or {}",
        bytes(needed),
        limit.source,
        bytes(limit.bytes),
        limit.cure
    )))
}
