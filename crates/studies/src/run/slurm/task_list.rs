//! How a task learns its runs, which need not be in the study's plan.
//!
//! A line has the key of a run, and then what the task needs to form that run from the study, as JSON.

use crate::definition::case::Case;
use crate::definition::study::Study;
use crate::interface::identity::Key;
use crate::interface::level::{Level, Resolution};
use crate::plan::run::{Role, Run};
use imex_input::{Fault, Result};
use imex_schemes::Interval;
use imex_schemes::adaptive::Care;
use serde::{Deserialize, Serialize};
use std::collections::HashSet;
use std::path::Path;

#[derive(Serialize, Deserialize)]
struct Ticket {
    case: String,
    epsilon: f64,
    level: usize,
    start: f64,
    end: f64,
    steps: usize,
    resolution: Resolution,
    digits: i32,
    halvings: i32,
    most_stages: u64,
    role: Role,
}

impl Ticket {
    fn of(run: &Run) -> Self {
        let Run { case, epsilon, level, care: Care { digits, halvings, most_stages }, role } = *run;
        let (Level { index, resolution, .. }, Interval { start, end, steps, .. }) = (level, level.interval);
        Self {
            case: case.name.clone(),
            epsilon,
            level: index,
            start,
            end,
            steps,
            resolution,
            digits,
            halvings,
            most_stages,
            role,
        }
    }

    fn run_of<'a>(&self, case: &'a Case) -> Run<'a> {
        let Self { epsilon, level: index, start, end, steps, resolution, digits, halvings, most_stages, role, case: _ } =
            *self;
        let level = Level { index, interval: Interval::new(start, end, steps), resolution };
        Run { case, epsilon, level, care: Care { digits, halvings, most_stages }, role }
    }
}

pub(super) fn list_of(runs: &[Run]) -> Vec<u8> {
    runs.iter().flat_map(|run| format!("{} {}\n", run.key(), serde_json::json!(Ticket::of(run))).into_bytes()).collect()
}

pub(super) fn keys_in(list: &Path) -> std::io::Result<HashSet<Key>> {
    Ok(std::fs::read_to_string(list)?.lines().filter_map(|line| Key::parse(line.split(' ').next()?)).collect())
}

/// The run of each line of a list; `None` where the study no longer gives a run with that key.
pub(crate) fn read<'a>(list: &Path, study: &'a Study) -> Result<Vec<Option<Run<'a>>>> {
    let text = std::fs::read_to_string(list)
        .map_err(|cause| Fault::Environment(format!("{}: cannot be read: {cause}", list.display())))?;
    let run = |line: &str| {
        let (key, ticket) = line.split_once(' ')?;
        let (key, ticket): (Key, Ticket) = (Key::parse(key)?, serde_json::from_str(ticket).ok()?);
        // The case may have been renamed while the job waited.
        let cases = study.cases.iter().filter(|case| case.name == ticket.case).chain(&study.cases);
        cases.map(|case| ticket.run_of(case)).find(|run| run.key() == key)
    };
    Ok(text.lines().map(run).collect())
}
