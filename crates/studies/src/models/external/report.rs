//! What an outside solver hands back, whether it is a program or a function, and the grid that it stands on.

use super::output;
use crate::interface::level::Resolution;
use crate::interface::model::Size;
use crate::interface::outcome::Outcome;
use crate::interface::request::Request;
use crate::solution::snapshot::{Layout, Snapshot};
use imex_input::columns::Table;
use imex_input::section::Section;
use imex_input::yaml::Node;
use imex_input::{Refusal, Result, Span};

pub(crate) const LAYOUTS: [(&str, Layout); 4] = [
    ("averages", Layout::Averages),
    ("nodes", Layout::Nodes),
    ("centres", Layout::Centres),
    ("centers", Layout::Centres),
];

pub(super) struct Report {
    /// Whether it is the error, and not the solution.
    pub(super) is_error: bool,
    pub(super) domain: Span,
    pub(super) layout: Layout,
    speed: f64,
}

impl Report {
    pub(super) fn read(problem: &Section) -> Result<Self> {
        Ok(Self {
            is_error: problem.require("output")?.choice(&[("error", true), ("solution", false)])?,
            domain: problem.optional("domain", Node::span)?.unwrap_or(Span::UNIT),
            layout: problem.optional("layout", |node| node.choice(&LAYOUTS))?.unwrap_or(Layout::Unknown),
            speed: problem.optional("speed", Node::positive)?.unwrap_or(1.0),
        })
    }

    pub(super) fn outcome(&self, table: Table, request: &Request) -> Refusal<Outcome> {
        table.check()?;
        if self.is_error {
            output::error(&table)
        } else {
            output::solution(table, self.domain, self.layout, request.level.interval.steps)
        }
    }

    pub(super) fn crossing_time(&self, resolution: &Resolution) -> Refusal<f64> {
        if resolution.cells().is_empty() {
            Err("`cfl` needs `cells`".into())
        } else {
            Ok(self.domain.length() / resolution.points() / self.speed)
        }
    }

    pub(super) fn points(&self, snapshot: &Snapshot) -> Vec<f64> {
        let (low, offset) = (self.domain.low, if snapshot.layout == Layout::Nodes { 0.0 } else { 0.5 });
        let even = || (0..snapshot.shape()[0]).map(|i| low + (i as f64 + offset) * snapshot.volume).collect();
        snapshot.points.as_ref().map_or_else(even, |points| points.x.clone())
    }
}

/// It serves only to order the runs.
pub(super) fn guessed_size(resolution: &Resolution) -> Size {
    Size { stage_cost: 1e4 * resolution.points(), ..Size::default() }
}
