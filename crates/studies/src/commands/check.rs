//! `studies check`.

use super::shared::{Held, announce};
use crate::definition::case::Case;
use crate::host::terminal::say;
use crate::interface::level::Level;
use crate::plan::levels::Choice;
use crate::plan::run::Run;
use crate::plan::{allowance, limits, schedule};
use crate::run::pace;
use imex_input::text::{bytes, short, significant};
use imex_orders::follow_up::NextLevels;
use imex_report::table::Table;
use std::collections::BTreeSet;
use std::path::PathBuf;

/// Validate a study, and print its plan and its cost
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
        match case.has_parameter() {
            true => format!(
                "{} from {} to {}{}",
                epsilons.len(),
                short(epsilons[0]),
                short(epsilons[epsilons.len() - 1]),
                if case.epsilons.search { ", and a search" } else { "" }
            ),
            false => String::new(),
        },
        span(&|level| {
            if case.is_in_space && level.interval.steps == 1 { String::new() } else { level.interval.steps.to_string() }
        }) + if case.chooses_levels() { ", to begin with" } else { "" },
        span(&|level| level.resolution.cells().iter().map(usize::to_string).collect::<Vec<_>>().join("×")),
        span(&|level| level.resolution.modes().map(|modes| modes.to_string()).unwrap_or_default()),
        schedule::of_case(case).count().to_string(),
        if case.traits.has_known_size { bytes(limits::peak_memory(case)) } else { String::new() },
    ]
}

/// With all the levels that the harness may choose, and with all of the budget.
fn most_cost(case: &mut Case) -> f64 {
    let mut choice = Choice::default();
    while case.chooses_levels() && choice.advance(case, NextLevels::AddOne) {}
    allowance::own_cost(case) + allowance::of(case)
}

impl Check {
    pub(super) fn execute(self) -> Held {
        let mut study = limits::read(&self.file)?;
        announce(&study);
        let names = BTreeSet::from_iter(study.cases.iter().map(|case| case.epsilons.parameter.name().unwrap_or("ε")));
        let parameter = Vec::from_iter(names).join(", ");
        let (runs, header) =
            (schedule::planned(&study), vec!["case", &parameter, "steps", "cells", "modes", "runs", "memory"]);
        say!("{}\n{}", study.title, Table::new(header, study.cases.iter().map(row).collect()).trimmed().plain());
        let paces = pace::of(&study.cases);
        let in_seconds = |costs: &[f64]| costs.iter().zip(&paces).map(|(cost, pace)| cost * pace).sum::<f64>();
        let own = Vec::from_iter(study.cases.iter().map(allowance::own_cost));
        // Cases may share runs.
        let share = runs.iter().map(Run::cost).sum::<f64>() / own.iter().sum::<f64>();
        match study.cases.iter().find_map(|case| case.traits.command.as_ref()) {
            Some(command) => say!("{} runs of {:?}, which needs --allow-external", runs.len(), command.words),
            None => say!(
                "{} runs, roughly {} s on one thread; the largest needs {} of memory, beside the program's {}",
                runs.len(),
                short(significant(share * in_seconds(&own), 1)),
                bytes(study.cases.iter().map(limits::peak_memory).fold(0.0, f64::max)),
                bytes(PROGRAM)
            ),
        }
        let chooses = study.cases.iter().any(Case::chooses_levels);
        let rest = in_seconds(&Vec::from_iter(study.cases.iter_mut().map(most_cost))) - in_seconds(&own);
        say!(
            "{}the audit, the start-ups and the checks of round-off may add {}{}",
            if chooses { "further levels, " } else { "" },
            match study.cases.iter().all(|case| case.traits.has_known_size) {
                true => format!("up to about {} s", short(significant(rest, 2))),
                false => format!("up to {} times that work", short(significant(rest / in_seconds(&own), 2))),
            },
            if chooses { ", and more if the first steps are unstable" } else { "" }
        );
        Ok(true)
    }
}
