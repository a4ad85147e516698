//! `studies check`.

use super::{Held, warn};
use crate::definition::Study;
use crate::definition::case::Case;
use crate::definition::refinement::Level;
use crate::plan;
use crate::text::{Table, bytes, say, short};
use std::path::PathBuf;

/// Validate a study and print its plan, running nothing
#[derive(clap::Args)]
#[command(after_help = "Example:\n  studies check study.yaml")]
pub(super) struct Check {
    /// The study file
    file: PathBuf,
}

fn row(case: &Case) -> Vec<String> {
    let span =
        |show: &dyn Fn(&Level) -> String| match (show(&case.levels[0]), show(&case.levels[case.levels.len() - 1])) {
            (first, last) if first == last => first,
            (first, last) => format!("{first} to {last}"),
        };
    let epsilons = &case.epsilons.values;
    vec![
        case.name.clone(),
        format!(
            "{} from {} to {}{}",
            epsilons.len(),
            short(epsilons[0]),
            short(epsilons[epsilons.len() - 1]),
            if case.epsilons.search { ", and a search" } else { "" }
        ),
        span(&|level| level.interval.steps.to_string()),
        span(&|level| level.resolution.cells().iter().map(usize::to_string).collect::<Vec<_>>().join("×")),
        span(&|level| level.resolution.modes().map(|modes| modes.to_string()).unwrap_or_default()),
        case.runs().count().to_string(),
        if case.model.external().is_some() { String::new() } else { bytes(plan::peak_memory(case)) },
    ]
}

impl Check {
    pub(super) fn execute(self) -> Held {
        let study = Study::read(&self.file)?;
        warn(&study.warnings);
        let (runs, header) = (plan::runs(&study), vec!["case", "ε", "steps", "cells", "modes", "runs", "memory"]);
        say!("{}\n{}", study.title, Table { header, rows: study.cases.iter().map(row).collect() }.trimmed().plain());
        match study.cases.iter().find_map(|case| case.model.external()) {
            Some(solver) => say!("{} runs of {:?}, which needs --allow-external", runs.len(), solver.command),
            None => say!(
                "{} runs, roughly {} s on one thread; the largest needs {} of memory",
                runs.len(),
                short(crate::text::significant(runs.iter().map(plan::Run::cost).sum::<f64>() / 1e9, 1)),
                bytes(study.cases.iter().map(plan::peak_memory).fold(0.0, f64::max))
            ),
        }
        Ok(true)
    }
}
