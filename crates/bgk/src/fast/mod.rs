//! A whole stage of any model, with no array for the known part, F or Q:
//!
//! 1. the [`moments`] of known = y + register, which the stage before has usually left;
//! 2. from those, the Gaussians of every cell's equilibrium, in [`closure`];
//! 3. one [`sweep`] over the state, which solves for z, transports it, and updates the registers.
//!
//! # How the work is divided
//!
//! A *plane* is all the cells with one index along the first axis, and a cell has a *row* of values, one for each velocity.
//!
//! ```text
//!                            first axis →
//!               ├──────────── slab of team 0 ───────────┼─── slab of team 1 ───┤
//!               ┌───────┬───────┬───────┬───────┬───────┬──────────────────────┐
//!  s   strip of │       │       │ done  │       │       │                      │
//!  e   member 0 │       │       ├───────┤       │       │                      │
//!  c            │       │       │ TILE  │       │       │                      │
//!  o            ├─ ─ ─ ─│─ ─ ─ ─├───────┤─ ─ ─ ─│─ ─ ─ ─┤                      │
//!  n   strip of │       │       │ TILE  │       │       │                      │
//!  d   member 1 │       │       ├───────┤       │       │                      │
//!  ↓            │       │       │       │       │       │                      │
//!               └───────┴───────┴───────┴───────┴───────┴──────────────────────┘
//!                 done    done    BAND →
//!                         ╰── z is in the ring ──╯
//! ```
//!
//! - A *slab* is the planes of one [team](team) of threads. z in the three planes at each of its ends is solved first, since the
//!   neighbour needs it too.
//! - A *strip* is the part of the second axis that one member of a team takes.
//! - A *band* is four planes, which a team sweeps together. z is solved just ahead of it, into a [ring](planes) of buffers.
//! - A *tile* is up to four cells along each axis. It is transported and updated while its rows are in the cache.
//!
//! On a line, a plane is one cell, a team is one thread, and a band is one tile.

mod closure;
mod gaussian;
mod moments;
mod nodes;
mod planes;
mod separable;
mod slab;
mod solve;
mod sweep;
mod team;
mod terms;
mod transport;
mod updates;
mod window;

use crate::boltzmann::Gain;
use crate::cell_data::{CellData, unphysical};
use crate::closure::Closure;
use crate::mesh::Mesh;
use crate::shares::in_shares;
use crate::velocity::Velocities;
use crate::{Collision, Gas};
use closure::{Goal, Pass};
use imex_schemes::simd::{WIDEST, dispatch, lanes};
use imex_schemes::{Buffer, Failure, Outline, Stage, State};
use moments::Moments;
use planes::{Planes, row_stride};
use pulp::Arch;
use slab::Slab;
use solve::Solver;
use sweep::Sweep;
use team::{Division, Team};
use terms::{Layout, Terms};
use transport::Axis;
use updates::Recipe;
use window::{Widen, Window};

/// Below this many values in a state, sharing a stage among threads costs more than it gains.
const PARALLEL_FROM: usize = 1 << 16;
/// From this many values on, a state and its registers are far beyond the second-level cache.
const PREFETCH_FROM: usize = 1 << 17;
/// A sweep along a line then fetches the state this many cells ahead of itself.
const LOOKAHEAD: usize = 16;
/// A value of the Boltzmann operator costs at least as much as this many of the others.
const BOLTZMANN_COST: usize = 16;

/// The threads that a stage on this many cells is shared among.
pub(crate) fn threads(gas: &Gas, cells: usize) -> usize {
    let cost = if gas.collision == Collision::Boltzmann { BOLTZMANN_COST } else { 1 };
    if cells.saturating_mul(cost * gas.values_per_cell()) >= PARALLEL_FROM { rayon::current_num_threads() } else { 1 }
}

/// What a stage reads, besides the state.
#[derive(Clone, Copy)]
pub(crate) struct Setting<'a> {
    pub(crate) gas: &'a Gas,
    pub(crate) mesh: &'a Mesh,
    pub(crate) velocities: &'a Velocities,
    pub(crate) gain: Option<&'a Gain>,
}

pub(crate) struct Workspace {
    arch: Arch,
    threads: usize,
    axes: Vec<Axis>,
    terms: Terms,
    window: Window,
    planes: Planes,
    edges: Buffer,
    zeros: Buffer,
    teams: Vec<Team>,
    /// The mark that the last stage left on its state.
    mark: u64,
    /// The stage that `next_moments` were taken for, on that state.
    prepared: Option<Outline>,
    next_moments: Vec<f64>,
}

impl Workspace {
    pub(crate) fn new(Setting { gas, mesh, velocities, gain }: Setting, arch: Arch) -> Self {
        let (row, threads, layout) = (velocities.row, threads(gas, mesh.cells), Layout::new(gas));
        let counts = Vec::from_iter(mesh.axes.iter().map(|cells| cells.count));
        let division = Division::new(&counts, row, threads);
        let planes = Planes::new(mesh, row, &division.slabs, division.buffers());
        Self {
            arch,
            threads,
            axes: mesh
                .axes
                .iter()
                .enumerate()
                .map(|(a, cells)| Axis::new(velocities, a, cells.width(), lanes(arch)))
                .collect(),
            terms: Terms { layout, values: Buffer::zeros(mesh.cells.div_ceil(WIDEST) * layout.group()) },
            window: Window::whole(velocities),
            edges: Buffer::zeros(planes.edges.len() * planes.cells * row_stride(row)),
            zeros: Buffer::zeros(row),
            teams: division.teams(&counts, row, gain),
            planes,
            mark: 1,
            prepared: None,
            next_moments: vec![0.0; mesh.cells * velocities.weights.len()],
        }
    }

    /// The doubles that a workspace holds in rows and in Gaussians, with this many cells along each axis.
    pub(crate) fn doubles(gas: &Gas, counts: &[usize]) -> f64 {
        let cells = counts.iter().fold(1, |cells: usize, &count| cells.saturating_mul(count));
        let rows = Division::new(counts, gas.values_per_cell(), threads(gas, cells)).rows(counts);
        rows * row_stride(gas.values_per_cell()) as f64
            + cells.div_ceil(WIDEST) as f64 * Layout::new(gas).group() as f64
    }

    /// Leaves the tails of the velocity grid alone, for as long as they are negligible.
    pub(crate) fn skip_tails(&mut self) {
        (self.window, self.mark) = (Window::EMPTY, self.mark + 1);
    }

    pub(crate) fn largest_rate(&self) -> f64 {
        self.teams
            .iter()
            .flat_map(|team| &team.members)
            .map(|member| member.collisions.largest_rate)
            .fold(0.0, f64::max)
    }

    pub(crate) fn stage(
        &mut self,
        setting: Setting,
        cells: &mut CellData,
        stage: &Stage<f64>,
        state: &mut State<f64>,
    ) -> Result<(), Failure> {
        let Setting { gas, mesh, velocities, gain } = setting;
        let is_as_left = state.mark == self.mark;
        let prepared = self.prepared.take().filter(|_| is_as_left);
        (self.mark, state.mark) = (self.mark + 1, self.mark + 1);
        if !is_as_left {
            self.widen(velocities, stage.source, state);
        }
        let gain = gain.filter(|_| stage.needs_explicit);
        if stage.outline().relaxes || gain.is_some() {
            if prepared.is_some_and(|outline| outline.source == stage.source) {
                std::mem::swap(&mut cells.moments, &mut self.next_moments);
            } else {
                self.take_moments(velocities, stage.source, state, &mut cells.moments);
            }
            self.close(setting, cells, stage.h)?;
        }

        let Self { arch, window, ref terms, ref planes, ref axes, ref zeros, .. } = *self;
        let (row, places) = (velocities.row, window.places(velocities));
        let prefetches = state.y.len() >= PREFETCH_FROM;
        // A tile of a box is long enough at work to fetch its own rows.
        let lookahead = if prefetches && axes.len() == 1 { LOOKAHEAD * row } else { 0 };
        let solver =
            &Solver { stage, gas, velocities, cells, terms, window, places, gain, prefetches, lookahead, arch };
        let solve_edges = |first: usize, rows: &mut [f64]| {
            for (index, z) in (first..).zip(rows.chunks_mut(row_stride(row))) {
                let cell = planes.edges[index / planes.cells] * planes.cells + index % planes.cells;
                solver.solve(cell, known(state, stage.source, zeros, cell..cell + 1), z, row_stride(row));
            }
        };
        in_shares(&mut self.edges, row_stride(row), self.threads, &solve_edges, |(), ()| ());
        let next = stage.next.filter(|next| next.relaxes || setting.gain.is_some());
        let recipe = &Recipe::new(stage, next, &velocities.weights);
        let (slab, edges, teams) =
            (Slab::whole(state, &mut self.next_moments, mesh.cells), &self.edges[..], &mut self.teams[..]);
        match axes.len() {
            1 => Sweep::<1> { solver, mesh, axes, planes, edges, zeros, recipe, next }.run(slab, teams),
            2 => Sweep::<2> { solver, mesh, axes, planes, edges, zeros, recipe, next }.run(slab, teams),
            _ => Sweep::<3> { solver, mesh, axes, planes, edges, zeros, recipe, next }.run(slab, teams),
        }
        self.prepared = next;
        Ok(())
    }

    /// Makes the window hold the known part of a state that no stage of ours has left.
    fn widen(&mut self, velocities: &Velocities, source: Option<usize>, state: &State<f64>) {
        let (arch, window, zeros, count) = (self.arch, self.window, &self.zeros, velocities.weights.len());
        if window == Window::whole(velocities) {
            return;
        }
        let over_cells = |first: usize, moments: &mut [f64]| {
            (first..first + moments.len() / count).fold(window, |window, cell| {
                dispatch(arch, Widen { window, velocities, known: known(state, source, zeros, cell..cell + 1) })
            })
        };
        self.window = in_shares(&mut self.next_moments, count, self.threads, &over_cells, Window::union);
    }

    fn take_moments(&self, velocities: &Velocities, source: Option<usize>, state: &State<f64>, moments: &mut [f64]) {
        let (arch, zeros, weights) = (self.arch, &self.zeros, &velocities.weights[..]);
        let places = &self.window.places(velocities);
        let take = |first: usize, out: &mut [f64]| {
            let [y, increments] = known(state, source, zeros, first..first + out.len() / weights.len());
            dispatch(arch, Moments { y, increments, weights, taken: 0, places, out });
        };
        in_shares(moments, weights.len(), self.threads, &take, |(), ()| ());
    }

    /// From the moments to the Gaussians, which the window is widened to hold.
    fn close(&mut self, setting: Setting, cells: &mut CellData, h: f64) -> Result<(), Failure> {
        let Setting { gas, mesh, velocities, .. } = setting;
        let Self { arch, terms: Terms { layout, .. }, threads, .. } = *self;
        cells.find_times(gas)?;
        let (moments, times) = ((&cells.moments[..], velocities.weights.len()), &cells.times[..]);
        let find = |goal: Goal, stress: &[f64], heat_flux: &[f64], out: &mut [f64]| {
            let pass =
                Pass { goal, closure: Closure { gas, mesh, moments, stress, heat_flux }, times, h, velocities, layout };
            let merge = |a: Option<Window>, b: Option<Window>| Some(a?.union(b?));
            in_shares(out, pass.group(), threads, &|first, out| pass.run(arch, first, out), merge)
                .ok_or_else(unphysical)
        };
        if !cells.stress.is_empty() {
            find(Goal::Stress, &[], &[], &mut cells.stress)?;
        }
        if !cells.heat_flux.is_empty() {
            find(Goal::HeatFlux, &cells.stress, &[], &mut cells.heat_flux)?;
        }
        if !cells.targets.is_empty() {
            find(Goal::Targets, &cells.stress, &cells.heat_flux, &mut cells.targets)?;
        }
        self.window =
            self.window.union(find(Goal::Gaussians, &cells.stress, &cells.heat_flux, &mut self.terms.values)?);
        Ok(())
    }
}

/// The rows of y in some cells, and those of its increment, or else one row of `zeros`.
fn known<'a>(
    state: &'a State<f64>,
    source: Option<usize>,
    zeros: &'a [f64],
    cells: std::ops::Range<usize>,
) -> [&'a [f64]; 2] {
    let rows = cells.start * zeros.len()..cells.end * zeros.len();
    [&state.y[rows.clone()], source.map_or(zeros, |source| &state.registers[source][rows])]
}
