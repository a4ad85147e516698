//! The steps and the grid of each level.

use crate::fault::Result;
use crate::input::section::Section;
use crate::input::yaml::Node;
use crate::models::{Grid, Model};
use imex_schemes::Interval;

pub(crate) const KEYS: [&str; 5] = ["cells", "cfl", "steps", "levels", "modes"];
pub(crate) const MAX_MODES: usize = 1_000_000;
pub(crate) const MAX_STEPS: usize = 1_000_000_000;
pub(super) const MAX_LEVELS: usize = 30;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Resolution {
    /// The model has no grid that we know of.
    None,
    Modes(usize),
    /// The count along each axis.
    Cells(Vec<usize>),
}

impl Resolution {
    pub(crate) fn cells(&self) -> &[usize] {
        if let Self::Cells(cells) = self { cells } else { &[] }
    }

    pub(crate) fn modes(&self) -> Option<usize> {
        if let Self::Modes(modes) = self { Some(*modes) } else { None }
    }

    /// The number of grid points. It is a double because a plan is sized before it is refused.
    pub(crate) fn points(&self) -> f64 {
        self.modes().map_or(self.cells().iter().map(|&count| count as f64).product(), |modes| 2.0 * modes as f64 + 1.0)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Level {
    /// 0 for the coarsest.
    pub(crate) index: usize,
    pub(crate) interval: Interval,
    pub(crate) resolution: Resolution,
}

impl Level {
    /// The level after halving Δt this often, and with it Δx if `space`.
    pub(crate) fn refined(&self, halvings: usize, space: bool) -> Self {
        let Interval { start, end, steps, .. } = self.interval;
        let resolution = match &self.resolution {
            Resolution::Cells(cells) if space => {
                Resolution::Cells(cells.iter().map(|count| count << halvings).collect())
            }
            same => same.clone(),
        };
        Self { index: self.index + halvings, interval: Interval::new(start, end, steps << halvings), resolution }
    }
}

/// Whether the cells are refined along with the steps.
pub(crate) fn refines_space(levels: &[Level]) -> bool {
    levels.len() > 1 && levels[0].resolution.cells() != levels[1].resolution.cells()
}

fn resolution(section: &Section, model: &dyn Model) -> Result<Resolution> {
    let cells = |node: &Node, axes: Option<usize>| {
        let counts: Vec<usize> =
            node.one_or_many().iter().map(|count| count.count(1, MAX_STEPS)).collect::<Result<_>>()?;
        match (&counts[..], axes.unwrap_or(1)) {
            (&[count], axes) => Ok(Resolution::Cells(vec![count; axes])),
            (_, axes) if counts.len() == axes => Ok(Resolution::Cells(counts)),
            (_, axes) => {
                Err(node.fault(format!("the domain has {axes} axes; give one number of cells, or one for each axis")))
            }
        }
    };
    match (model.grid(), section.get("cells")) {
        (Grid::Modes(modes), None) => Ok(Resolution::Modes(modes)),
        (Grid::Modes(_), Some(node)) => Err(node.fault("this problem is spectral and has `modes`; remove `cells`")),
        (Grid::Cells(axes), Some(node)) => cells(node, Some(axes)),
        (Grid::Cells(_), None) => {
            Err(section.node.fault("`cells` is missing here; add it (a custom problem may have `modes` instead)"))
        }
        (Grid::Unknown, Some(node)) => cells(node, None),
        (Grid::Unknown, None) if model.external().is_some_and(|solver| solver.takes("{cells}")) => {
            Err(section.node.fault("the command takes {cells}; add `cells` here"))
        }
        (Grid::Unknown, None) => Ok(Resolution::None),
    }
}

/// The levels from `start` to `end`, coarsest first.
pub(crate) fn read(section: &Section, model: &dyn Model, [start, end]: [f64; 2]) -> Result<Vec<Level>> {
    let resolution = resolution(section, model)?;
    let steps = match (section.get("steps"), section.get("cfl")) {
        (Some(steps), None) => steps.count(1, MAX_STEPS)?,
        (None, Some(cfl)) => {
            let crossing = model
                .crossing_time(&resolution)
                .map_err(|reason| cfl.fault(format!("{reason}; give `steps` instead")))?;
            Interval::steps_to_cover(end - start, cfl.positive()? * crossing).clamp(1, MAX_STEPS + 1)
        }
        _ => {
            return Err(section
                .place("cfl")
                .fault("give either `steps`, to refine time alone, or `cfl`, to refine space with it"));
        }
    };
    let coarsest = Level { index: 0, interval: Interval::new(start, end, steps), resolution };
    if let Some(node) = section.get("modes") {
        if coarsest.resolution.modes().is_none() || section.get("levels").is_some() || section.get("cfl").is_some() {
            return Err(
                node.fault("a list of `modes` refines a spectral problem at fixed `steps`, and replaces `levels`")
            );
        }
        let modes: Vec<usize> = node.list()?.iter().map(|modes| modes.count(1, MAX_MODES)).collect::<Result<_>>()?;
        if modes.len() > MAX_LEVELS {
            return Err(node.fault(format!("this is over the limit of {MAX_LEVELS} levels; list fewer `modes`")));
        }
        if !modes.is_sorted_by(|a, b| a < b) {
            return Err(node.fault("list the `modes` in rising order"));
        }
        let level = |(index, modes)| Level { index, resolution: Resolution::Modes(modes), ..coarsest.clone() };
        return Ok(modes.into_iter().enumerate().map(level).collect());
    }
    let count = section.require("levels")?.count(1, MAX_LEVELS)?;
    if steps << (count - 1) > MAX_STEPS {
        return Err(section.place("levels").fault(format!(
            "the plan is too large for time and memory: its finest level is over the limit of {MAX_STEPS} steps; take fewer `levels` or a coarser start"
        )));
    }
    Ok((0..count).map(|halvings| coarsest.refined(halvings, section.get("cfl").is_some())).collect())
}
