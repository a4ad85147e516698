//! The steps and the grid of each level.

use crate::interface::level::{Level, MAX_MODES, MAX_STEPS, Refining, Resolution, Times};
use crate::interface::model::{Grid, Model};
use crate::keys;
use imex_input::Result;
use imex_input::section::Section;
use imex_input::yaml::Node;
use imex_orders::fit::WINDOW;
use imex_schemes::Interval;

pub(super) const MAX_LEVELS: usize = 30;

/// For a study that gives no cells: their number along each axis of a box of one, two or three.
const USUAL_CELLS: [usize; 3] = [64, 16, 8];
/// The first step that is tried is this share of the time that the fastest wave takes to cross a cell.
const FIRST_CFL: f64 = 0.25;
const FEWEST_STEPS: usize = 16;
const USUAL_MOST_LEVELS: usize = 8;

/// A section that gives only the cells and a limit on the levels leaves the steps to the harness.
pub(super) fn gives_steps(section: &Section) -> bool {
    keys::REFINEMENT.names().iter().any(|&key| !["cells", "most_levels"].contains(&key) && section.get(key).is_some())
}

/// How many levels the harness may choose. It never takes fewer than a verdict needs.
pub(super) fn most_levels(section: Option<&Section>) -> Result<usize> {
    let given = section.and_then(|section| section.get("most_levels"));
    given.map_or(Ok(USUAL_MOST_LEVELS), |node| node.count(WINDOW, MAX_LEVELS))
}

/// The coarsest level to try for a study that gives no steps. `problem` is blamed if there is no `section`.
pub(super) fn first_guess(
    section: Option<&Section>,
    problem: &Node,
    model: &dyn Model,
    times: Times,
) -> Result<Vec<Level>> {
    let traits = model.traits();
    let resolution = match (section.filter(|section| section.get("cells").is_some()), traits.grid) {
        _ if !traits.can_refine_time_alone => {
            return Err(problem.fault(
                "the harness can choose the steps only for a command that takes {steps} or {dt}, and no {level}; \
                 give a `refinement` with `steps` and `levels`",
            ));
        }
        (Some(section), grid) => resolution(section, grid)?,
        (None, Grid::Modes(modes)) => Resolution::Modes(modes),
        (None, Grid::Cells(axes)) => Resolution::of_cells(&vec![USUAL_CELLS[axes - 1]; axes]),
        (None, Grid::Own { needs_cells: true, .. }) => Resolution::of_cells(&USUAL_CELLS[..1]),
        (None, Grid::Own { .. }) => Resolution::None,
    };
    let to_cover = |crossing: f64| Interval::steps_to_cover(times.end - times.start, FIRST_CFL * crossing);
    let steps = model.crossing_time(&resolution).map_or(0, to_cover).max(FEWEST_STEPS);
    if steps > MAX_STEPS >> WINDOW {
        return Err(problem.fault(format!(
            "a stable run would be over the limit of {MAX_STEPS} steps; take an earlier `end` or a coarser grid"
        )));
    }
    Ok(vec![Level::coarsest(times, steps, resolution)])
}

pub(super) fn refining(section: &Section) -> Refining {
    if section.get("cfl").is_some() { Refining::TimeAndSpace } else { Refining::Time }
}

fn resolution(section: &Section, grid: Grid) -> Result<Resolution> {
    let cells = |node: &Node, axes: usize| {
        let counts: Vec<usize> =
            node.one_or_many().iter().map(|count| count.count(1, MAX_STEPS)).collect::<Result<_>>()?;
        match (&counts[..], axes) {
            (&[count], axes) => Ok(Resolution::of_cells(&vec![count; axes])),
            (_, axes) if counts.len() == axes => Ok(Resolution::of_cells(&counts)),
            (_, axes) => {
                Err(node.fault(format!("the domain has {axes} axes; give one number of cells, or one for each axis")))
            }
        }
    };
    match (grid, section.get("cells")) {
        (Grid::Modes(modes), None) => Ok(Resolution::Modes(modes)),
        (Grid::Modes(_), Some(node)) => Err(node.fault("this problem is spectral and has `modes`; remove `cells`")),
        (Grid::Cells(axes), Some(node)) => cells(node, axes),
        (Grid::Cells(_), None) => {
            Err(section.node.fault("`cells` is missing here; add it (a custom problem may have `modes` instead)"))
        }
        (Grid::Own { .. }, Some(node)) => cells(node, 1),
        (Grid::Own { needs_cells: true, .. }, None) => {
            Err(section.node.fault("the command takes {cells}; add `cells` here"))
        }
        (Grid::Own { .. }, None) => Ok(Resolution::None),
    }
}

/// The levels of a list of `steps`.
fn listed(
    section: &Section,
    node: &Node,
    model: &dyn Model,
    times: Times,
    resolution: Resolution,
) -> Result<Vec<Level>> {
    let steps: Vec<usize> = node.list()?.iter().map(|steps| steps.count(1, MAX_STEPS / 2)).collect::<Result<_>>()?;
    let agrees = |levels: &Node| levels.number().is_ok_and(|levels| levels == steps.len() as f64);
    if let Some(other) = section.get("modes").or(section.get("levels").filter(|levels| !agrees(levels))) {
        return Err(
            other.fault("a list of `steps` gives the levels already; remove this, or give only the coarsest `steps`")
        );
    } else if steps.len() > MAX_LEVELS {
        return Err(node.fault(format!("this is over the limit of {MAX_LEVELS} levels; list fewer `steps`")));
    } else if !steps.is_sorted_by(|a, b| a < b) {
        return Err(node.fault("list the `steps` in rising order, and each once"));
    } else if !model.traits().can_refine_time_alone && steps.windows(2).any(|pair| pair[1] != 2 * pair[0]) {
        return Err(node.fault("this command takes {level}, or neither {steps} nor {dt}, so each level must have twice the steps of the one before"));
    }
    let level = |(index, steps)| Level { index, ..Level::coarsest(times, steps, resolution) };
    Ok(steps.into_iter().enumerate().map(level).collect())
}

/// Whether the `cells` of an outside solver are a list of grids, which makes a study of the order in space.
pub(super) fn lists_grids(section: &Section) -> bool {
    section.get("cells").is_some_and(|cells| cells.one_or_many().len() > 1)
}

/// The levels of such a study, and what is doubtful about them.
pub(super) fn in_space(section: &Section, model: &dyn Model, times: Times) -> Result<(Vec<Level>, Option<String>)> {
    let (node, traits) = (section.require("cells")?, model.traits());
    let cells: Vec<usize> = node.list()?.iter().map(|cells| cells.count(1, MAX_STEPS / 2)).collect::<Result<_>>()?;
    let agrees = |levels: &Node| levels.number().is_ok_and(|levels| levels == cells.len() as f64);
    let others = [
        section.get("cfl"),
        section.get("modes"),
        section.get("most_levels"),
        section.get("levels").filter(|levels| !agrees(levels)),
    ];
    if let Some(other) = others.into_iter().flatten().next() {
        return Err(other.fault(
            "a list of `cells` gives the levels of a study in space; remove this, or give only the coarsest `cells`",
        ));
    } else if cells.len() > MAX_LEVELS {
        return Err(node.fault(format!("this is over the limit of {MAX_LEVELS} levels; list fewer `cells`")));
    } else if !cells.is_sorted_by(|a, b| a < b) {
        return Err(
            node.fault("list the `cells` of each level in rising order, and each once; in a box, those along one axis")
        );
    }
    let steps = match (traits.grid, section.get("steps")) {
        (Grid::Own { needs_cells: false, .. }, _) => {
            return Err(node.fault("the solver is not told its cells; add \"{cells}\" to its command"));
        }
        (Grid::Own { needs_steps: true, .. }, None) => {
            return Err(node.fault(
                "the solver takes its steps too; give one number of `steps`, so many that the error in time is small",
            ));
        }
        (_, Some(steps)) if steps.list().is_ok() => {
            return Err(steps.fault("a study in space takes the same `steps` on every grid; give one number"));
        }
        (_, steps) => steps.map_or(Ok(1), |steps| steps.count(1, MAX_STEPS))?,
    };
    let doubles_with = |ends: isize| {
        cells.len() >= WINDOW && cells.windows(2).all(|pair| pair[1] as isize + ends == 2 * (pair[0] as isize + ends))
    };
    let caution = (doubles_with(-1) || doubles_with(1)).then(|| {
        "these `cells` look like the points of a grid that is halved, and the order is off if they are; give the number of intervals, such as 8, 16, 32".into()
    });
    let level = |(index, &cells)| Level { index, ..Level::coarsest(times, steps, Resolution::of_cells(&[cells])) };
    Ok((cells.iter().enumerate().map(level).collect(), caution))
}

/// The levels, coarsest first.
pub(crate) fn read(section: &Section, model: &dyn Model, times: Times) -> Result<Vec<Level>> {
    let resolution = resolution(section, model.traits().grid)?;
    let steps = match (section.get("steps"), section.get("cfl")) {
        (Some(steps), None) if steps.list().is_ok() => return listed(section, steps, model, times, resolution),
        (Some(steps), None) => steps.count(1, MAX_STEPS)?,
        (None, Some(cfl)) => {
            let crossing = model
                .crossing_time(&resolution)
                .map_err(|reason| cfl.fault(format!("{reason}; give `steps` instead")))?;
            Interval::steps_to_cover(times.end - times.start, cfl.positive()? * crossing).clamp(1, MAX_STEPS + 1)
        }
        _ => {
            return Err(section
                .place("cfl")
                .fault("give either `steps`, to refine time alone, or `cfl`, to refine space with it"));
        }
    };
    let coarsest = Level::coarsest(times, steps, resolution);
    if let Some(node) = section.get("modes") {
        if coarsest.resolution.modes().is_none() || section.get("levels").is_some() || section.get("cfl").is_some() {
            return Err(
                node.fault("a list of `modes` gives the levels of a spectral problem, all with the same `steps`; it cannot go with `levels`, `cfl` or `cells`")
            );
        }
        let modes: Vec<usize> = node.list()?.iter().map(|modes| modes.count(1, MAX_MODES)).collect::<Result<_>>()?;
        if modes.len() > MAX_LEVELS {
            return Err(node.fault(format!("this is over the limit of {MAX_LEVELS} levels; list fewer `modes`")));
        }
        if !modes.is_sorted_by(|a, b| a < b) {
            return Err(node.fault("list the `modes` in rising order"));
        }
        let level = |(index, modes)| Level { index, resolution: Resolution::Modes(modes), ..coarsest };
        return Ok(modes.into_iter().enumerate().map(level).collect());
    }
    let count = section.require("levels")?.count(1, MAX_LEVELS)?;
    if steps << (count - 1) > MAX_STEPS {
        return Err(section.place("levels").fault(format!(
            "the plan is too large for time and memory: its finest level is over the limit of {MAX_STEPS} steps; take fewer `levels` or a coarser start"
        )));
    }
    Ok((0..count).map(|halvings| coarsest.refined(halvings, refining(section))).collect())
}
