//! `studies check`.

use super::shared::{Held, announce};
use crate::definition::case::Case;
use crate::host::terminal::say;
use crate::interface::level::Level;
use crate::plan::run::Run;
use crate::plan::{limits, schedule};
use imex_input::text::{bytes, short, significant};
use imex_report::table::Table;
use std::path::PathBuf;

/// Validate a study and print its plan, running nothing
#[derive(clap::Args)]
#[command(after_help = "Example:\n  studies check study.yaml")]
pub(super) struct Check {
    /// The study file
    file: PathBuf,
}

/// About the bytes that the program takes with no run.
const PROGRAM: f64 = 30e6;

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
        span(&|level| level.interval.steps.to_string()) + if case.chooses_levels() { ", to begin with" } else { "" },
        span(&|level| level.resolution.cells().iter().map(usize::to_string).collect::<Vec<_>>().join("×")),
        span(&|level| level.resolution.modes().map(|modes| modes.to_string()).unwrap_or_default()),
        schedule::of_case(case).count().to_string(),
        if case.traits.has_known_size { bytes(limits::peak_memory(case)) } else { String::new() },
    ]
}

impl Check {
    pub(super) fn execute(self) -> Held {
        let study = limits::read(&self.file)?;
        announce(&study);
        let (runs, header) =
            (schedule::planned(&study), vec!["case", "ε", "steps", "cells", "modes", "runs", "memory"]);
        say!("{}\n{}", study.title, Table::new(header, study.cases.iter().map(row).collect()).trimmed().plain());
        match study.cases.iter().find_map(|case| case.traits.command.as_ref()) {
            Some(command) => say!("{} runs of {:?}, which needs --allow-external", runs.len(), command.words),
            None => say!(
                "{} runs, roughly {} s on one thread; the largest needs {} of memory, beside the program's {}",
                runs.len(),
                short(significant(runs.iter().map(Run::cost).sum::<f64>() / 1e9, 1)),
                bytes(study.cases.iter().map(limits::peak_memory).fold(0.0, f64::max)),
                bytes(PROGRAM)
            ),
        }
        if study.cases.iter().any(|case| case.is_audited && case.measure().is_none()) {
            say!("the audit adds runs of its own, as many as the results call for");
        }
        Ok(true)
    }
}
