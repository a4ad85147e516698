//! What an outside solver hands back, whether it is a program or a function, and the grid that it stands on.

use super::coordinates::{self, AXES, Part};
use crate::interface::level::Resolution;
use crate::interface::model::{Profile, Size};
use crate::interface::outcome::{Outcome, Warning};
use crate::interface::request::Request;
use crate::models::kind::Settings;
use crate::solution::field::Field;
use crate::solution::snapshot::{Layout, OwnGrids, Snapshot};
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
    /// Whether the study refines the grid alone.
    pub(super) is_in_space: bool,
    speed: f64,
}

impl Report {
    pub(super) fn read(problem: &Section, settings: &Settings) -> Result<Self> {
        Ok(Self {
            is_error: problem.require("output")?.choice(&[("error", true), ("solution", false)])?,
            domain: problem.optional("domain", Node::span)?.unwrap_or(Span::UNIT),
            layout: problem.optional("layout", |node| node.choice(&LAYOUTS))?.unwrap_or(Layout::Unknown),
            is_in_space: settings.is_in_space,
            speed: problem.optional("speed", Node::positive)?.unwrap_or(1.0),
        })
    }

    pub(super) fn outcome(&self, parts: Vec<Part>, request: &Request) -> Refusal<Outcome> {
        let values = || parts.iter().flat_map(|part| &part.field.values);
        if parts.is_empty() || parts.iter().any(|part| part.field.values.is_empty()) {
            return Err("the solver's output holds no number".into());
        }
        let points = parts.iter().flat_map(|part| part.points.iter().flatten()).flat_map(|points| &points.x);
        if values().chain(points).any(|value| !value.is_finite()) {
            return Err("the solver's output holds NaN or infinity".into());
        }
        if self.is_error {
            return match Vec::from_iter(values().take(2))[..] {
                [&error] if error >= 0.0 => Ok(Outcome { value: Some(error), ..Outcome::default() }),
                _ => Err("with `output: error` the solver's output must hold one number, not negative".into()),
            };
        }
        let parts = coordinates::placed(parts);
        let (steps, cells) =
            (request.level.interval.steps, request.level.resolution.cells().first().copied().unwrap_or(1));
        // Rounding adds up like a random walk over the steps, in the precision that the solver computes in. A solver that
        // chooses its own steps, or takes none, is taken to round as much as an explicit one for diffusion would.
        let walk = (steps as f64).sqrt().max(if self.is_in_space { cells as f64 } else { 0.0 });
        let printed = 10f64.powi(-(parts.iter().map(|part| part.digits).max().unwrap_or(0).clamp(6, 17) as i32));
        let computed = if is_single(&parts) { f32::EPSILON.into() } else { f64::EPSILON };
        let (fields, points) = parts.into_iter().map(|part| (part.field, part.points)).unzip();
        let own = OwnGrids { points, length: self.domain.length(), fineness: [steps, cells] };
        let solution = Some(Snapshot::on_own_grids(self.layout, fields, own));
        Ok(Outcome { solution, rounding: 8.0 * printed.max(computed * walk), ..Outcome::default() })
    }

    pub(super) fn crossing_time(&self, resolution: &Resolution) -> Refusal<f64> {
        if resolution.cells().is_empty() {
            Err("`cfl` needs `cells`".into())
        } else {
            Ok(self.domain.length() / resolution.points() / self.speed)
        }
    }

    /// Those of the first field, along one axis.
    pub(super) fn points(&self, snapshot: &Snapshot, axis: usize) -> Vec<f64> {
        let (count, offset) = (snapshot.shape()[axis], if snapshot.layout == Layout::Nodes { 0.0 } else { 0.5 });
        let even = |i: usize| self.domain.low + (i as f64 + offset) * (self.domain.length() / count as f64);
        snapshot.points_of(0, axis).map_or_else(|| (0..count).map(even).collect(), |points| points.x.clone())
    }

    /// For fields of one shape, as a program writes them.
    pub(super) fn profile(&self, snapshot: Snapshot, warnings: Vec<Warning>) -> Refusal<Profile> {
        if snapshot.shape().len() > AXES.len() {
            return Err(
                "the solver's output has over three axes; write columns named x, y and z, and one for each field"
                    .into(),
            );
        }
        let along = |(axis, name): (usize, &str)| {
            let points = self.points(&snapshot, axis);
            let values = ndarray::indices(snapshot.shape()).into_iter().map(|index| points[index[axis]]);
            Field::new(name, snapshot.shape(), values.collect())
        };
        let coordinates = AXES.into_iter().take(snapshot.shape().len()).enumerate().map(along).collect();
        Ok(Profile { coordinates, fields: snapshot.fields, distribution: None, warnings })
    }
}

/// Whether the values are single-precision numbers. Short ones, such as 0.5, are no sign of that.
fn is_single(parts: &[Part]) -> bool {
    let values = || parts.iter().flat_map(|part| &part.field.values);
    values().all(|&value| f64::from(value as f32) == value)
        && values().any(|&value| (value as f32).to_bits().trailing_zeros() < 4)
}

/// It serves only to order the runs.
pub(super) fn guessed_size(resolution: &Resolution) -> Size {
    Size { stage_cost: 1e4 * resolution.points(), ..Size::default() }
}
