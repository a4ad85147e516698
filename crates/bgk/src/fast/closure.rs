//! From the moments of the known part to the stress, the heat flux and the Gaussians of the solution, with cells as the lanes.

use super::nodes::{Node, Stencil, Stretch};
use super::terms::{self, Layout, pair};
use super::window::Window;
use crate::cell_data::{OF_HEAT_FLUX, OF_STRESS};
use crate::closure::Closure;
use crate::velocity::{PAIRS, Velocities};
use imex_schemes::simd::{Lanes, ROUNDER, WIDEST, dispatch};
use pulp::{Arch, Simd, WithSimd};
use std::f64::consts::{LOG2_E, TAU};

/// Beyond this many standard deviations a Gaussian is under 5e-19 of its peak, and is left out.
const REACH: f64 = 9.2;
/// Twice the largest exponent at which the recurrence may start, well short of underflow.
const DEEPEST_START: f64 = 1000.0;

type Tensor<S, const V: usize> = [[Lanes<S>; V]; V];

/// What a pass over the cells finds. Each needs those before it in the cells around.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Goal {
    Stress,
    HeatFlux,
    /// The moments that the equilibrium is corrected to have.
    Targets,
    Gaussians,
}

#[derive(Clone, Copy)]
pub(super) struct Pass<'a> {
    pub(super) goal: Goal,
    pub(super) closure: Closure<'a>,
    pub(super) times: &'a [f64],
    pub(super) h: f64,
    pub(super) velocities: &'a Velocities,
    pub(super) layout: Layout,
}

impl Pass<'_> {
    /// The doubles that it writes for a group of cells.
    pub(super) fn group(&self) -> usize {
        match self.goal {
            Goal::Stress => OF_STRESS * WIDEST,
            Goal::HeatFlux => OF_HEAT_FLUX * WIDEST,
            Goal::Targets => self.closure.moments.1 * WIDEST,
            Goal::Gaussians => self.layout.group(),
        }
    }

    /// Fills `out`, from the group `first` on. Gives the blocks that the Gaussians reach, or `None` for an unphysical cell.
    pub(super) fn run(self, arch: Arch, first: usize, out: &mut [f64]) -> Option<Window> {
        match (self.velocities.axes.len(), self.layout.nodes) {
            (1, 1) => dispatch(arch, Groups::<1, 1, 1> { pass: self, first, out }),
            (2, 1) => dispatch(arch, Groups::<2, 1, 1> { pass: self, first, out }),
            (_, 1) => dispatch(arch, Groups::<3, 1, 1> { pass: self, first, out }),
            (1, _) => dispatch(arch, Groups::<1, 3, 5> { pass: self, first, out }),
            (2, _) => dispatch(arch, Groups::<2, 9, 25> { pass: self, first, out }),
            _ => dispatch(arch, Groups::<3, 27, 125> { pass: self, first, out }),
        }
    }
}

struct Groups<'a, const V: usize, const N: usize, const M: usize> {
    pass: Pass<'a>,
    first: usize,
    out: &'a mut [f64],
}

impl<const V: usize, const N: usize, const M: usize> WithSimd for Groups<'_, V, N, M> {
    type Output = Option<Window>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Option<Window> {
        let (pass, Closure { gas, mesh, moments, .. }) = (&self.pass, self.pass.closure);
        let (mut least, mut most) = (Lanes::splat(simd, f64::MAX), Lanes::splat(simd, 0.0));
        let stretch = &mut { Stretch::EMPTY };
        for (group, out) in (self.first..).zip(self.out.chunks_mut(pass.group())) {
            for lane in (0..WIDEST.min(mesh.cells - group * WIDEST)).step_by(S::F64_LANES) {
                let stencil = Stencil::<S, V, N, M>::new(simd, mesh, group * WIDEST + lane);
                let (nodes, share) = stencil.nodes(moments, stretch, gas.velocity_dimension)?;
                let cells = Cells { pass, stencil: &stencil, nodes: &nodes, share };
                match pass.goal {
                    Goal::Stress => cells.stress(&mut out[lane * OF_STRESS..]),
                    Goal::HeatFlux => cells.heat_flux(&mut out[lane * OF_HEAT_FLUX..]),
                    Goal::Targets => cells.targets(&mut out[lane * moments.1..]),
                    Goal::Gaussians => {
                        let [low, high] = cells.gaussians(&mut out[lane..]);
                        (least, most) = (least.min(low), most.max(high));
                    }
                }
            }
        }
        Some(Window { start: terms::block(-(least * -1.0).largest()), end: terms::block(most.largest()) + 1 })
    }
}

/// The cells in the lanes.
struct Cells<'a, S: Simd, const V: usize, const N: usize, const M: usize> {
    pass: &'a Pass<'a>,
    stencil: &'a Stencil<S, V, N, M>,
    nodes: &'a [Node<S, V>; N],
    /// The share of the quartic that is kept.
    share: Lanes<S>,
}

/// The shape of a Gaussian.
struct Spread<S: Simd, const V: usize> {
    precision: Tensor<S, V>,
    /// That of the precision.
    determinant: Lanes<S>,
    /// Along the first axis.
    variance: Lanes<S>,
    hidden_energy: Lanes<S>,
}

/// Writes one of the `entries` of each cell that `field` has room for.
#[inline(always)]
fn scatter<S: Simd>(values: Lanes<S>, field: &mut [f64], entries: usize, entry: usize) {
    let mut lanes = [0.0; WIDEST];
    values.store(&mut lanes);
    field.chunks_mut(entries).zip(&lanes[..S::F64_LANES]).for_each(|(cell, &value)| cell[entry] = value);
}

impl<S: Simd, const V: usize, const N: usize, const M: usize> Cells<'_, S, V, N, M> {
    const PAIR_COUNT: usize = V * (V + 1) / 2;

    #[inline(always)]
    fn moment(&self, entry: usize) -> Lanes<S> {
        let (moments, count) = self.pass.closure.moments;
        self.stencil.own(moments, count, entry)
    }

    /// The first `count` entries of `field` at the nodes.
    #[inline(always)]
    fn at_nodes<const ENTRIES: usize>(&self, field: &[f64], count: usize) -> [[Lanes<S>; N]; ENTRIES] {
        let mut values = [[self.share.like(0.0); N]; ENTRIES];
        for (entry, values) in values[..count].iter_mut().enumerate() {
            *values = self.stencil.spread(field, ENTRIES, entry, self.share);
        }
        values
    }

    /// The cell average of the Maxwellian's ∫vₐv_b f.
    #[inline(always)]
    fn momentum_flux(&self, a: usize, b: usize) -> Lanes<S> {
        let mut flux = self.share.like(0.0);
        for Node { mass, velocity, temperature, .. } in self.nodes {
            flux = mass.mul_add(velocity[a].mul_add(velocity[b], *temperature * f64::from(a == b)), flux);
        }
        flux
    }

    /// `start` less the cell average of the Maxwellian's ∫vₐ|v|²f.
    #[inline(always)]
    fn less_energy_flux(&self, mut start: Lanes<S>, a: usize) -> Lanes<S> {
        for Node { mass, velocity, temperature, .. } in self.nodes {
            let mut enthalpy = *temperature * (self.pass.closure.gas.velocity_dimension + 2) as f64;
            for &u in velocity {
                enthalpy = u.mul_add(u, enthalpy);
            }
            start = start - *mass * velocity[a] * enthalpy;
        }
        start
    }

    /// [`Closure::targets`].
    #[inline(always)]
    fn targets(&self, out: &mut [f64]) {
        let Closure { gas, moments: (_, count), stress, heat_flux, .. } = self.pass.closure;
        let (stress_rate, heat_rate) = gas.collision.rates();
        for entry in 0..V + 2 {
            scatter(self.moment(entry), out, count, entry);
        }
        for (pair, &(a, b)) in PAIRS[..Self::PAIR_COUNT].iter().enumerate() {
            let lasting = self.stencil.own(stress, OF_STRESS, pair) * (1.0 - stress_rate);
            scatter(self.momentum_flux(a, b) + lasting, out, count, V + 2 + pair);
        }
        for a in 0..if heat_flux.is_empty() { 0 } else { V } {
            let lasting = self.stencil.own(heat_flux, OF_HEAT_FLUX, a) * (2.0 * (1.0 - heat_rate));
            scatter(self.less_energy_flux(lasting * -1.0, a) * -1.0, out, count, V + 2 + Self::PAIR_COUNT + a);
        }
    }

    /// [`Closure::solve_stress`].
    #[inline(always)]
    fn stress(&self, out: &mut [f64]) {
        let time = self.stencil.own(self.pass.times, 1, 0);
        let kept = time / (time + self.pass.h * self.pass.closure.gas.collision.rates().0);
        for (entry, &(a, b)) in PAIRS[..Self::PAIR_COUNT].iter().enumerate() {
            scatter(kept * (self.moment(V + 2 + entry) - self.momentum_flux(a, b)), out, OF_STRESS, entry);
        }
    }

    /// [`Closure::solve_heat_flux`].
    #[inline(always)]
    fn heat_flux(&self, out: &mut [f64]) {
        let (Pass { closure, h, .. }, time) = (*self.pass, self.stencil.own(self.pass.times, 1, 0));
        let stress = self.at_nodes::<OF_STRESS>(closure.stress, Self::PAIR_COUNT);
        for a in 0..V {
            let excess = self.less_energy_flux(self.moment(V + 2 + Self::PAIR_COUNT + a), a);
            let mut carried = time.like(0.0);
            for (index, Node { mass, volume, velocity, .. }) in self.nodes.iter().enumerate() {
                let mut work = time.like(0.0);
                for (b, &u) in velocity.iter().enumerate() {
                    work = u.mul_add(stress[pair(a, b)][index], work);
                }
                carried = (*mass * *volume).mul_add(work, carried);
            }
            let flux = (time * excess * 0.5 - (time + h) * carried) / (time + h * closure.gas.collision.rates().1);
            scatter(flux, out, OF_HEAT_FLUX, a);
        }
    }

    /// Writes the cells' [`terms`], and gives the first and the last block that they reach.
    #[inline(always)]
    fn gaussians(&self, out: &mut [f64]) -> [Lanes<S>; 2] {
        let (Pass { closure, velocities, layout, .. }, zero) = (*self.pass, self.share.like(0.0));
        let (max, step, (_, heat_rate)) = (velocities.max, velocities.block.1, closure.gas.collision.rates());
        let stress = if closure.stress.is_empty() || layout.is_skewed {
            None
        } else {
            Some(self.at_nodes::<OF_STRESS>(closure.stress, Self::PAIR_COUNT))
        };
        let heat_flux = if layout.is_skewed { Some(self.at_nodes::<OF_HEAT_FLUX>(closure.heat_flux, V)) } else { None };
        let centre = self.nodes[N / 2].velocity[0];
        let (mut variance, mut shift, mut depth, mut depth_at_ends) = (zero, zero, zero, zero);
        for (index, node) in self.nodes.iter().enumerate() {
            let spread = match &stress {
                Some(stress) => self.anisotropic(node, stress, index),
                None => self.isotropic(node),
            };
            let out = &mut out[layout.node(index)..];
            let (apart, coldness) = ((node.velocity[0] - centre).abs(), spread.precision[0][0]);
            (node.mass * (spread.determinant * TAU.powi(-(V as i32))).sqrt())
                .store(&mut out[terms::AMPLITUDE * WIDEST..]);
            spread.hidden_energy.store(&mut out[terms::HIDDEN_ENERGY * WIDEST..]);
            (coldness * (-LOG2_E * step * step)).exp2().store(&mut out[terms::SHRINK * WIDEST..]);
            // At a distance d from the mean, twice the exponent is at most d²·steepest.
            let (mut aside, mut steepest) = (zero, zero);
            for a in 0..V {
                node.velocity[a].store(&mut out[(terms::MEAN + a) * WIDEST..]);
                let mut sum = zero;
                for b in 0..V {
                    spread.precision[a][b].store(&mut out[terms::precision(V, a, b) * WIDEST..]);
                    sum = sum + spread.precision[a][b].abs();
                }
                let across = if a > 0 { node.velocity[a].abs() + max } else { zero };
                (aside, steepest) = (across.mul_add(across, aside), steepest.max(sum));
                if let Some(heat_flux) = &heat_flux {
                    let factor = (1.0 - heat_rate) / (closure.gas.velocity_dimension + 2) as f64;
                    let skew = heat_flux[a][index] * node.volume * coldness * coldness * factor;
                    skew.store(&mut out[terms::skew(V, a) * WIDEST..]);
                }
            }
            let (near, far) = (apart + 2.0 * step, node.velocity[0].abs() + (max + 2.0 * step));
            (variance, shift) = (variance.max(spread.variance), shift.max(apart));
            depth = depth.max(near.mul_add(near, aside) * steepest);
            depth_at_ends = depth_at_ends.max(far.mul_add(far, aside) * steepest);
        }
        let (reach, last) = (variance.sqrt() * REACH + shift, (Window::whole(velocities).end - 1) as f64);
        let mut blocks = [centre - reach, centre, centre + reach];
        for block in &mut blocks {
            *block = ((*block + max) * (1.0 / step) - 0.5).max(zero).min(zero.like(last)) + ROUNDER;
        }
        // Where nothing underflows, going on to the ends of the window costs less than a loop for the tails.
        let slack = zero.like(DEEPEST_START) - depth_at_ends;
        slack.if_positive(zero.like(ROUNDER), blocks[0]).store(&mut out[terms::LOW * WIDEST..]);
        blocks[1].store(&mut out[terms::PEAK * WIDEST..]);
        slack.if_positive(zero.like(ROUNDER + last), blocks[2]).store(&mut out[terms::HIGH * WIDEST..]);
        let margin = (zero.like(max) - centre.abs()).min(zero.like(DEEPEST_START) - depth);
        margin.if_positive(zero.like(1.0), zero).store(&mut out[terms::SUITS * WIDEST..]);
        let time = self.stencil.own(self.pass.times, 1, 0);
        (time / (time + self.pass.h)).store(&mut out[terms::KEPT * WIDEST..]);
        [blocks[0], blocks[2]]
    }

    #[inline(always)]
    fn isotropic(&self, node: &Node<S, V>) -> Spread<S, V> {
        let t = node.temperature;
        let (coldness, mut precision, mut determinant) = (t.like(1.0) / t, [[t.like(0.0); V]; V], t.like(1.0));
        for (a, row) in precision.iter_mut().enumerate() {
            (row[a], determinant) = (coldness, determinant * coldness);
        }
        Spread { precision, determinant, variance: t, hidden_energy: t * self.pass.closure.gas.hidden() as f64 }
    }

    /// The covariance is T·I + share·S/ρ. The share is cut where that is not positive definite.
    #[inline(always)]
    fn anisotropic(&self, node: &Node<S, V>, stress: &[[Lanes<S>; N]; OF_STRESS], index: usize) -> Spread<S, V> {
        let (gas, t) = (self.pass.closure.gas, node.temperature);
        let (zero, one) = (t.like(0.0), t.like(1.0));
        let (mut share, mut cuts) = (node.volume * (1.0 - gas.collision.rates().0), 0);
        loop {
            // The stress has no trace, so the hidden dimensions hold what the others lack.
            let (mut covariance, mut hidden_energy) = ([[zero; V]; V], t * gas.hidden() as f64);
            for (a, row) in covariance.iter_mut().enumerate() {
                for (b, entry) in row.iter_mut().enumerate() {
                    *entry = share * stress[pair(a, b)][index];
                }
                (hidden_energy, row[a]) = (hidden_energy - row[a], row[a] + t);
            }
            let (mut precision, mut determinant) = (cofactors(&covariance), zero);
            for (entry, cofactor) in covariance[0].iter().zip(precision[0]) {
                determinant = entry.mul_add(cofactor, determinant);
            }
            let margin = covariance[0][0].min(precision[V - 1][V - 1]).min(determinant);
            let margin = if gas.hidden() > 0 { margin.min(hidden_energy) } else { margin };
            if cuts == 30 || !margin.if_positive(zero, one).exceeds(0.0) {
                let determinant = one / determinant;
                for entry in precision.as_flattened_mut() {
                    *entry = *entry * determinant;
                }
                return Spread { precision, determinant, variance: covariance[0][0], hidden_energy };
            }
            cuts += 1;
            share = margin.if_positive(share, if cuts < 30 { share * 0.5 } else { zero });
        }
    }
}

#[inline(always)]
fn cofactors<S: Simd, const V: usize>(matrix: &Tensor<S, V>) -> Tensor<S, V> {
    let mut cofactors = *matrix;
    for (a, row) in cofactors.iter_mut().enumerate() {
        for (b, cofactor) in row.iter_mut().enumerate() {
            let ([a1, a2], [b1, b2]) = ([(a + 1) % V, (a + 2) % V], [(b + 1) % V, (b + 2) % V]);
            *cofactor = match V {
                1 => cofactor.like(1.0),
                2 => matrix[a1][b1] * if a == b { 1.0 } else { -1.0 },
                _ => matrix[a1][b1] * matrix[a2][b2] - matrix[a1][b2] * matrix[a2][b1],
            };
        }
    }
    cofactors
}
