//! From the moments of the known part to the equilibrium of the solution.
//!
//! The cell average of the equilibrium takes three Gauss points per axis on the quartic through five cell
//! averages of the moments. The stress and then the heat flux of the *solution* follow from their own moment
//! equations, which are linear, so that ES-BGK and Shakhov need no iteration either.
//!
//! If the state holds the centres of the cells, every Gauss point stands for the centre.

use crate::mesh::Mesh;
use crate::velocity::PAIRS;
use crate::{Collision, Gas};
use imex_schemes::simd::array;
use imex_weno::quadrature::{GAUSS_3, quartic_offsets, smooth_share};
use std::f64::consts::TAU;

/// At a Gauss point, density and temperature may fall to this share of the cell's before they are limited.
pub(crate) const LEAST_SHARE: f64 = 0.1;

/// Values at the 3ᴰ Gauss points of a cell.
type AtNodes = [f64; 27];
type Tensor = [[f64; 3]; 3];

/// amplitude·exp(−½ cᵀ·precision·c)·(1 + skew·c (|c|²·coldness − d − 2)), with c = v − mean.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Gaussian {
    pub(crate) amplitude: f64,
    pub(crate) mean: [f64; 3],
    pub(crate) precision: Tensor,
    /// h/g, but for the skew term, in which h has |c|²·coldness − d.
    pub(crate) hidden_energy: f64,
    pub(crate) skew: [f64; 3],
    /// 1/T.
    pub(crate) coldness: f64,
}

#[derive(Clone, Copy, Default)]
struct Node {
    density: f64,
    velocity: [f64; 3],
    temperature: f64,
}

/// The fluid state at the Gauss points of a cell.
pub(crate) struct Nodes {
    moments: [AtNodes; 5],
    /// The share of the quartic that is kept.
    share: f64,
}

/// A view of what is known in every cell.
#[derive(Clone, Copy)]
pub(crate) struct Closure<'a> {
    pub(crate) gas: &'a Gas,
    pub(crate) mesh: &'a Mesh,
    /// The moments of the known part, and how many each cell has.
    pub(crate) moments: (&'a [f64], usize),
    /// Six entries for each cell, by [`PAIRS`]; empty until solved, and unless the equilibrium depends on it.
    pub(crate) stress: &'a [f64],
    /// Three entries for each cell; empty until solved, and unless Shakhov.
    pub(crate) heat_flux: &'a [f64],
}

#[inline(always)]
pub(crate) const fn node_count(d: usize) -> usize {
    3usize.pow(d as u32)
}

#[inline(always)]
pub(crate) fn weight<const D: usize>(node: usize) -> f64 {
    (0..D).map(|axis| GAUSS_3[node / node_count(axis) % 3].1).product()
}

impl Closure<'_> {
    /// The unlimited quartic of one quantity at the Gauss points, less its cell average, one axis after another.
    fn offsets<const D: usize>(&self, cell: usize, value: impl Fn(usize) -> f64) -> AtNodes {
        if self.mesh.is_sampled_at_centres {
            return [0.0; 27];
        }
        let (mut from, mut to) = ([0.0; 125], [0.0; 125]);
        let lines: [[usize; 5]; D] = array(|axis| self.mesh.line(cell, axis, 2));
        let mean = value(cell);
        for (k, entry) in from[..5usize.pow(D as u32)].iter_mut().enumerate() {
            let moved = (0..D).map(|axis| lines[axis][k / 5usize.pow((D - 1 - axis) as u32) % 5]).sum::<usize>();
            *entry = value(moved - (D - 1) * cell) - mean;
        }
        for axis in 0..D {
            let inner = 5usize.pow((D - 1 - axis) as u32);
            for outer in 0..node_count(axis) {
                for i in 0..inner {
                    let stencil: [f64; 5] = array(|s| from[(outer * 5 + s) * inner + i]);
                    for (node, offset) in quartic_offsets(stencil).into_iter().enumerate() {
                        to[(outer * 3 + node) * inner + i] = stencil[2] + offset;
                    }
                }
            }
            let filled = node_count(axis + 1) * inner;
            from[..filled].copy_from_slice(&to[..filled]);
        }
        array(|node| from[node])
    }

    fn moment(&self, cell: usize, entry: usize) -> f64 {
        self.moments.0[cell * self.moments.1 + entry]
    }

    /// The moments at the Gauss points, limited where they are rough or would turn unphysical.
    /// `None` if the cell average itself has no positive density and temperature.
    pub(crate) fn nodes<const D: usize>(&self, cell: usize) -> Option<Nodes> {
        let mut mean = [0.0; 5];
        let mut nodes = Nodes { moments: [[0.0; 27]; 5], share: 1.0 };
        for (entry, mean) in mean[..D + 2].iter_mut().enumerate() {
            *mean = self.moment(cell, entry);
            nodes.moments[entry] = self.offsets::<D>(cell, |cell| self.moment(cell, entry));
        }
        // ρ∫|v|²f − |ρu|², which is ρ² times the velocity dimension times T.
        let heat = |m: [f64; 5]| m[0] * m[D + 1] - m[1..=D].iter().map(|m| m * m).sum::<f64>();
        if !(mean[0] > 0.0 && heat(mean) > 0.0 && heat(mean) < f64::MAX) {
            return None;
        }
        for axis in 0..self.mesh.axes.len() {
            let line: [usize; 5] = self.mesh.line(cell, axis, 2);
            for entry in [0, D + 1] {
                let stencil = array(|s| self.moment(line[s], entry));
                nodes.share = nodes.share.min(smooth_share(stencil, mean[entry]));
            }
        }
        let at = |offsets: &[AtNodes; 5], share: f64, node: usize| -> [f64; 5] {
            array(|entry| if entry < D + 2 { mean[entry] + share * offsets[entry][node] } else { 0.0 })
        };
        let physical = |m: [f64; 5]| {
            m[0] > LEAST_SHARE * mean[0] && heat(m) * mean[0] * mean[0] > LEAST_SHARE * heat(mean) * m[0] * m[0]
        };
        while nodes.share > 0.0 && !(0..node_count(D)).all(|node| physical(at(&nodes.moments, nodes.share, node))) {
            nodes.share = if nodes.share > 1e-3 { nodes.share / 2.0 } else { 0.0 };
        }
        for node in 0..node_count(D) {
            let values = at(&nodes.moments, nodes.share, node);
            (0..D + 2).for_each(|entry| nodes.moments[entry][node] = values[entry]);
        }
        Some(nodes)
    }

    fn state<const D: usize>(&self, nodes: &Nodes, node: usize) -> Node {
        let (density, mut velocity) = (nodes.moments[0][node], [0.0; 3]);
        let volume = 1.0 / density;
        let mut heat = nodes.moments[D + 1][node] * volume;
        for (axis, u) in velocity[..D].iter_mut().enumerate() {
            *u = nodes.moments[1 + axis][node] * volume;
            heat -= *u * *u;
        }
        Node { density, velocity, temperature: heat * [0.0, 1.0, 0.5, 1.0 / 3.0][self.gas.velocity_dimension] }
    }

    /// The first `used` of the `N` entries that each cell has in `field`, at the Gauss points.
    fn spread<const D: usize, const N: usize>(
        &self,
        field: &[f64],
        used: usize,
        cell: usize,
        nodes: &Nodes,
    ) -> [AtNodes; N] {
        std::array::from_fn(|entry| {
            if entry >= used {
                return [0.0; 27];
            }
            self.offsets::<D>(cell, |cell| field[cell * N + entry])
                .map(|offset| field[cell * N + entry] + nodes.share * offset)
        })
    }

    /// The cell average of the Maxwellian's ∫vₐv_b f.
    fn momentum_flux<const D: usize>(&self, nodes: &Nodes, a: usize, b: usize) -> f64 {
        let at = |node: usize| {
            let Node { density, velocity, temperature } = self.state::<D>(nodes, node);
            weight::<D>(node) * density * (velocity[a] * velocity[b] + f64::from(a == b) * temperature)
        };
        (0..node_count(D)).map(at).sum()
    }

    /// The cell average of the Maxwellian's ∫vₐ|v|²f.
    fn energy_flux<const D: usize>(&self, nodes: &Nodes, a: usize) -> f64 {
        let at = |node: usize| {
            let Node { density, velocity, temperature } = self.state::<D>(nodes, node);
            let enthalpy = (self.gas.velocity_dimension + 2) as f64 * temperature + dot(velocity, velocity);
            weight::<D>(node) * density * velocity[a] * enthalpy
        };
        (0..node_count(D)).map(at).sum()
    }

    /// The moments of the cell's equilibrium: those of the Maxwellian, and the part of the stress and of the heat flux that
    /// does not relax at the rate of f.
    pub(crate) fn targets<const D: usize>(&self, cell: usize, out: &mut [f64]) -> Option<()> {
        let (nodes, (stress_rate, heat_rate)) = (self.nodes::<D>(cell)?, self.gas.collision.rates());
        let conserved = (0..D + 2).map(|entry| self.moment(cell, entry));
        let of_momentum = PAIRS[..D * (D + 1) / 2].iter().enumerate().map(|(pair, &(a, b))| {
            self.momentum_flux::<D>(&nodes, a, b) + (1.0 - stress_rate) * self.stress[cell * 6 + pair]
        });
        let of_energy = (0..if self.heat_flux.is_empty() { 0 } else { D })
            .map(|a| self.energy_flux::<D>(&nodes, a) + 2.0 * (1.0 - heat_rate) * self.heat_flux[cell * 3 + a]);
        out.iter_mut().zip(conserved.chain(of_momentum).chain(of_energy)).for_each(|(out, moment)| *out = moment);
        Some(())
    }

    /// The cell average of the solution's stress. Its part of the equilibrium decays with it: S(τ + h·rate) = τ·S_known.
    pub(crate) fn solve_stress<const D: usize>(
        &self,
        cell: usize,
        (time, h): (f64, f64),
        out: &mut [f64],
    ) -> Option<()> {
        let nodes = self.nodes::<D>(cell)?;
        let kept = time / (time + h * self.gas.collision.rates().0);
        for (pair, &(a, b)) in PAIRS[..D * (D + 1) / 2].iter().enumerate() {
            out[pair] = kept * (self.moment(cell, D + 2 + pair) - self.momentum_flux::<D>(&nodes, a, b));
        }
        Some(())
    }

    /// The cell average of the solution's heat flux q, from ∫v|v|²f = (its Maxwellian value) + 2S·u + 2q.
    pub(crate) fn solve_heat_flux<const D: usize>(
        &self,
        cell: usize,
        (time, h): (f64, f64),
        out: &mut [f64],
    ) -> Option<()> {
        let (nodes, pairs) = (self.nodes::<D>(cell)?, D * (D + 1) / 2);
        let stress = self.spread::<D, 6>(self.stress, pairs, cell, &nodes);
        for (a, out) in out[..D].iter_mut().enumerate() {
            let excess = self.moment(cell, D + 2 + pairs + a) - self.energy_flux::<D>(&nodes, a);
            let work = |node: usize| dot(tensor(&stress, node)[a], self.state::<D>(&nodes, node).velocity);
            let carried: f64 = (0..node_count(D)).map(|node| weight::<D>(node) * 2.0 * work(node)).sum();
            *out = 0.5 * (time * excess - (time + h) * carried) / (time + h * self.gas.collision.rates().1);
        }
        Some(())
    }

    /// Passes on the terms of the cell's average equilibrium.
    pub(crate) fn equilibrium<const D: usize>(&self, cell: usize, mut add: impl FnMut(Gaussian)) -> Option<()> {
        let (nodes, (stress_rate, heat_rate)) = (self.nodes::<D>(cell)?, self.gas.collision.rates());
        let used = |field: &[f64], entries: usize| if field.is_empty() { 0 } else { entries };
        let stress = self.spread::<D, 6>(self.stress, used(self.stress, D * (D + 1) / 2), cell, &nodes);
        let heat_flux = self.spread::<D, 3>(self.heat_flux, used(self.heat_flux, D), cell, &nodes);
        for node in 0..node_count(D) {
            let (state, weight) = (self.state::<D>(&nodes, node), weight::<D>(node));
            add(match self.gas.collision {
                Collision::EsBgk(_) => self.anisotropic::<D>(state, weight, tensor(&stress, node), 1.0 - stress_rate),
                Collision::Shakhov(_) => {
                    let scale = (self.gas.velocity_dimension + 2) as f64 * state.density * state.temperature.powi(2);
                    let skew = heat_flux.each_ref().map(|flux| (1.0 - heat_rate) * flux[node] / scale);
                    Gaussian { skew, ..self.maxwellian::<D>(state, weight) }
                }
                Collision::Bgk | Collision::Boltzmann => self.maxwellian::<D>(state, weight),
            });
        }
        Some(())
    }

    fn maxwellian<const D: usize>(&self, state: Node, weight: f64) -> Gaussian {
        let coldness = 1.0 / state.temperature;
        Gaussian {
            amplitude: weight * state.density * (coldness * (1.0 / TAU)).sqrt().powi(D as i32),
            mean: state.velocity,
            precision: [[coldness, 0.0, 0.0], [0.0, coldness, 0.0], [0.0, 0.0, coldness]],
            hidden_energy: (self.gas.velocity_dimension - D) as f64 * state.temperature,
            skew: [0.0; 3],
            coldness,
        }
    }

    /// The Gaussian with covariance T·I + share·S/ρ. The share is cut where that is not positive definite.
    fn anisotropic<const D: usize>(&self, state: Node, weight: f64, stress: Tensor, mut share: f64) -> Gaussian {
        let (maxwellian, t) = (self.maxwellian::<D>(state, weight), state.temperature);
        for _ in 0..30 {
            let c: Tensor =
                [0, 1, 2].map(|a| [0, 1, 2].map(|b| f64::from(a == b) * t + share * stress[a][b] / state.density));
            let cofactor = |a: usize, b: usize| {
                let ([a1, a2], [b1, b2]) = ([(a + 1) % 3, (a + 2) % 3], [(b + 1) % 3, (b + 2) % 3]);
                c[a1][b1] * c[a2][b2] - c[a1][b2] * c[a2][b1]
            };
            let determinant: f64 = (0..3).map(|b| c[0][b] * cofactor(0, b)).sum();
            // The stress has no trace, so the hidden dimensions hold what the others lack.
            let hidden_energy = maxwellian.hidden_energy - (0..D).map(|a| c[a][a] - t).sum::<f64>();
            if c[0][0] > 0.0
                && cofactor(2, 2) > 0.0
                && determinant > 0.0
                && (hidden_energy > 0.0 || self.gas.hidden() == 0)
            {
                return Gaussian {
                    amplitude: maxwellian.amplitude * (t.powi(3) / determinant).sqrt(),
                    precision: [0, 1, 2].map(|a| [0, 1, 2].map(|b| cofactor(a, b) / determinant)),
                    hidden_energy,
                    ..maxwellian
                };
            }
            share /= 2.0;
        }
        maxwellian
    }
}

fn tensor(entries: &[AtNodes; 6], node: usize) -> Tensor {
    let mut tensor = [[0.0; 3]; 3];
    for (values, (a, b)) in entries.iter().zip(PAIRS) {
        (tensor[a][b], tensor[b][a]) = (values[node], values[node]);
    }
    tensor
}

pub(crate) fn dot(a: [f64; 3], b: [f64; 3]) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// Calls a function with the number of velocity axes as a constant.
macro_rules! in_dimension {
    ($d:expr, $($function:ident).+ ($($argument:expr),*)) => {
        match $d {
            1 => $($function).+::<1>($($argument),*),
            2 => $($function).+::<2>($($argument),*),
            _ => $($function).+::<3>($($argument),*),
        }
    };
}
pub(crate) use in_dimension;
