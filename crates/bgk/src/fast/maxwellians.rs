//! The BGK solve on a line, with the Gauss-point states of eight cells found at once.
//!
//! This is [`Closure::equilibrium`](crate::closure::Closure::equilibrium) and the recurrence of
//! [`gaussian`](super::gaussian) without their branches. A cell that needs one of those is left to them.

use super::gaussian::{DEEPEST_START, REACH};
use crate::closure::LEAST_SHARE;
use crate::velocity::{TINY, Velocities};
use imex_schemes::simd::{Lanes, WIDEST, vectors, vectors_mut};
use imex_weno::quadrature::{GAUSS_3, quartic_offsets, smooth_share};
use pulp::Simd;
use std::f64::consts::TAU;

pub(super) const BATCH: usize = WIDEST;
type PerNode = [[f64; BATCH]; 3];

/// The Maxwellians at the three Gauss points of a batch of cells.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Maxwellians {
    amplitude: PerNode,
    mean: PerNode,
    temperature: PerNode,
    coldness: PerNode,
    shrink: PerNode,
    /// How far from the middle mean any of the three matters; negative if the cell needs the general solve.
    reach: [f64; BATCH],
}

/// Free of branches, so that the compiler makes the cells its lanes.
#[inline(always)]
fn close(moments: &[[f64; BATCH + 4]; 3], (max, step): (f64, f64), per_dimension: f64, out: &mut Maxwellians) {
    for i in 0..BATCH {
        let stencil =
            |k: usize| [moments[k][i], moments[k][i + 1], moments[k][i + 2], moments[k][i + 3], moments[k][i + 4]];
        let (rho, m, e) = (stencil(0), stencil(1), stencil(2));
        let (share_rho, share_e) = (smooth_share(rho, rho[2]), smooth_share(e, e[2]));
        let share = if share_rho < share_e { share_rho } else { share_e };
        let (to_rho, to_m, to_e) = (quartic_offsets(rho), quartic_offsets(m), quartic_offsets(e));
        let heat = rho[2] * e[2] - m[2] * m[2];
        let mut suits = (rho[2] > 0.0) & (heat > 0.0);
        for node in 0..3 {
            let density = rho[2] + share * to_rho[node];
            let volume = 1.0 / density;
            let mean = (m[2] + share * to_m[node]) * volume;
            let spread = (e[2] + share * to_e[node]) * volume - mean * mean;
            suits &= (density > LEAST_SHARE * rho[2]) & (spread * rho[2] * rho[2] > LEAST_SHARE * heat);
            let coldness = 1.0 / (spread * per_dimension);
            out.amplitude[node][i] = GAUSS_3[node].1 * density * (coldness * (1.0 / TAU)).sqrt();
            (out.mean[node][i], out.temperature[node][i]) = (mean, spread * per_dimension);
            (out.coldness[node][i], out.shrink[node][i]) = (coldness, -step * step * coldness);
        }
        let largest = |values: &PerNode| values[0][i].max(values[1][i]).max(values[2][i]);
        let shift = (out.mean[0][i] - out.mean[1][i]).abs() + (out.mean[2][i] - out.mean[1][i]).abs();
        suits &= (out.mean[1][i].abs() < max) & ((2.0 * step + shift).powi(2) * largest(&out.coldness) < DEEPEST_START);
        out.reach[i] = if suits { REACH * largest(&out.temperature).sqrt() + shift } else { -1.0 };
    }
}

impl Maxwellians {
    /// Finds them from ρ, ρu and ∫|v|²f of a batch and of two more cells on each side.
    #[inline(always)]
    pub(super) fn close<S: Simd>(&mut self, simd: S, moments: [&[f64]; 3], velocities: &Velocities, dimension: usize) {
        let mut copies = [[0.0; BATCH + 4]; 3];
        for (copy, values) in copies.iter_mut().zip(moments) {
            copy.copy_from_slice(&values[..BATCH + 4]);
        }
        close(&copies, (velocities.max, velocities.block.1), 1.0 / dimension as f64, self);
        for exponent in vectors_mut::<S>(self.shrink.as_flattened_mut()) {
            *exponent = Lanes(simd, *exponent).exp().1;
        }
    }

    #[inline(always)]
    pub(super) fn suits(&self, lane: usize) -> bool {
        self.reach[lane] >= 0.0
    }

    /// The Maxwellian of one node at the velocities `v`, and its ratio from there to the next block.
    #[inline(always)]
    fn seed<S: Simd>(&self, (node, lane): (usize, usize), v: Lanes<S>, step: f64) -> [Lanes<S>; 2] {
        let (c, coldness) = (v - v.like(self.mean[node][lane]), self.coldness[node][lane]);
        let value = (c * c * v.like(-0.5 * coldness)).exp() * v.like(self.amplitude[node][lane]);
        [value, ((c + v.like(0.5 * step)) * v.like(-step * coldness)).exp()]
    }
}

/// z = equilibrium + kept·(y + increment − equilibrium) for the cell in one lane of a batch.
pub(super) struct Relax<'a> {
    pub(super) maxwellians: &'a Maxwellians,
    pub(super) lane: usize,
    pub(super) velocities: &'a Velocities,
    /// The number of hidden velocity dimensions.
    pub(super) hidden: f64,
    pub(super) known: [&'a [f64]; 2],
    pub(super) kept: f64,
    pub(super) z: &'a mut [f64],
}

impl Relax<'_> {
    #[inline(always)]
    pub(super) fn run<S: Simd, const HIDDEN: bool>(self, simd: S) {
        let Self { maxwellians: m, velocities, .. } = self;
        let (lane, step, width) = (self.lane % BATCH, velocities.block.1, WIDEST / S::F64_LANES);
        let (v, tiny) = (vectors::<S>(&velocities.axes[0]), Lanes::splat(simd, TINY));
        let (n, per_step) = (v.len(), 1.0 / step);
        let block_of = |v: f64| (((v + velocities.max) * per_step) as u32 as usize).min(n / width - 1);
        let (centre, reach) = (m.mean[1][lane], m.reach[lane]);
        let (low, peak, high) = (block_of(centre - reach), block_of(centre), block_of(centre + reach));
        let length = if HIDDEN { 2 * n } else { n };
        let (y, increment) = (&vectors::<S>(self.known[0])[..length], &vectors::<S>(self.known[1])[..length]);
        let z = &mut vectors_mut::<S>(self.z)[..length];
        let of_nodes = |values: &PerNode, factor: f64| {
            [
                tiny.like(factor * values[0][lane]),
                tiny.like(factor * values[1][lane]),
                tiny.like(factor * values[2][lane]),
            ]
        };
        let (shrink, hidden_energy, kept) =
            (of_nodes(&m.shrink, 1.0), of_nodes(&m.temperature, self.hidden), tiny.like(self.kept));
        let mut row = Row::<S, HIDDEN> { y, increment, z, kept, hidden_energy, tiny };
        for column in 0..width {
            let v = Lanes(simd, v[peak * width + column]);
            let (a, b, c) = (m.seed((0, lane), v, step), m.seed((1, lane), v, step), m.seed((2, lane), v, step));
            let (mut above, mut up) = ([a[0], b[0], c[0]], [a[1], b[1], c[1]]);
            let (mut below, mut down) = (above, [shrink[0] / a[1], shrink[1] / b[1], shrink[2] / c[1]]);
            for block in peak..high + 1 {
                row.relax(block * width + column, above);
                for k in 0..3 {
                    (above[k], up[k]) = (above[k] * up[k], up[k] * shrink[k]);
                }
            }
            for block in (low..peak).rev() {
                for k in 0..3 {
                    (below[k], down[k]) = (below[k] * down[k], down[k] * shrink[k]);
                }
                row.relax(block * width + column, below);
            }
        }
        for at in 0..low * width {
            row.relax(at, [tiny.like(0.0); 3]);
        }
        for at in (high + 1) * width..n {
            row.relax(at, [tiny.like(0.0); 3]);
        }
    }
}

struct Row<'a, S: Simd, const HIDDEN: bool> {
    y: &'a [S::f64s],
    increment: &'a [S::f64s],
    z: &'a mut [S::f64s],
    kept: Lanes<S>,
    hidden_energy: [Lanes<S>; 3],
    tiny: Lanes<S>,
}

impl<S: Simd, const HIDDEN: bool> Row<'_, S, HIDDEN> {
    /// Relaxes one vector of g, and of h, to the sum of the three terms.
    #[inline(always)]
    fn relax(&mut self, at: usize, [a, b, c]: [Lanes<S>; 3]) {
        self.write(at, (a + c) + (b + self.tiny));
        if HIDDEN {
            let [of_a, of_b, of_c] = self.hidden_energy;
            self.write(self.z.len() / 2 + at, a.mul_add(of_a, c.mul_add(of_c, b.mul_add(of_b, self.tiny))));
        }
    }

    #[inline(always)]
    fn write(&mut self, at: usize, equilibrium: Lanes<S>) {
        let known = Lanes(equilibrium.0, self.y[at]) + Lanes(equilibrium.0, self.increment[at]);
        self.z[at] = (known - equilibrium).mul_add(self.kept, equilibrium).1;
    }
}
