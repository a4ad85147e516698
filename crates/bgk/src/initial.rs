//! Cell averages of the initial distribution, and of its free flight.

use crate::closure::dot;
use crate::conserve::match_moments;
use crate::velocity::{self, TINY, Velocities};
use crate::{Boundary, Flow, Gas, Kinetic};
use imex_formula::Formula;
use imex_schemes::Buffer;
use imex_weno::quadrature::{GAUSS_3, GAUSS_5};
use rayon::prelude::*;
use std::f64::consts::TAU;

/// The initial distribution, with the gradients that its O(ε) term needs.
struct Distribution<'a> {
    gas: &'a Gas,
    flow: &'a Flow,
    epsilon: f64,
    /// ∇T, then ∇u for each component.
    gradients: Vec<[Formula; 3]>,
    frequency: Formula,
}

/// The distribution at one point of space.
struct Local {
    density: f64,
    velocity: [f64; 3],
    temperature: f64,
    /// ∇T and the rows of ∇u, each times the time in which its flux relaxes.
    gradients: [[f64; 3]; 4],
    amplitude: f64,
}

impl<'a> Distribution<'a> {
    fn new(gas: &'a Gas, flow: &'a Flow, epsilon: f64) -> Self {
        let fields = [&flow.temperature].into_iter().chain(&flow.velocity).filter(|_| flow.chapman_enskog);
        Self {
            gas,
            flow,
            epsilon,
            frequency: gas.loss_frequency(),
            gradients: fields.map(|field| [0, 1, 2].map(|axis| field.derivative(axis))).collect(),
        }
    }

    fn at(&self, point: [f64; 3]) -> Local {
        let (density, temperature) = (self.flow.density.value(&point), self.flow.temperature.value(&point));
        let mut gradients = [[0.0; 3]; 4];
        for (k, (values, formulas)) in gradients.iter_mut().zip(&self.gradients).enumerate() {
            let (stress_rate, heat_rate) = self.gas.collision.rates();
            let time = self.gas.knudsen.value(&[point[0], point[1], point[2], self.epsilon])
                / self.frequency.value(&[density, temperature]);
            *values = [0, 1, 2]
                .map(|axis| formulas[axis].value(&point) * time / if k == 0 { heat_rate } else { stress_rate });
        }
        let velocity = [0, 1, 2].map(|axis| self.flow.velocity.get(axis).map_or(0.0, |u| u.value(&point)));
        let amplitude = density / (TAU * temperature).sqrt().powi(self.gas.velocity_axes() as i32);
        Local { density, velocity, temperature, gradients, amplitude }
    }

    /// g and h for f = M (1 − (|c|²/2T − (D + 2)/2) c·∇T/T − (c c − |c|² I/D) : ∇u/T).
    fn value(&self, local: &Local, v: [f64; 3]) -> [f64; 2] {
        let c = [0, 1, 2].map(|axis| v[axis] - local.velocity[axis]);
        let maxwellian = local.amplitude * (-dot(c, c) / (2.0 * local.temperature)).exp();
        self.over_maxwellian(local, c).map(|factor| maxwellian * factor)
    }

    /// g and h over the Maxwellian of g, at c = v − u.
    #[inline(always)]
    fn over_maxwellian(&self, local: &Local, c: [f64; 3]) -> [f64; 2] {
        let (t, dimension, hidden) = (local.temperature, self.gas.velocity_dimension as f64, self.gas.hidden() as f64);
        if self.gradients.is_empty() {
            return [1.0, hidden * t];
        }
        let [heat, rows @ ..] = local.gradients;
        let (shear, divergence) = (dot(c, rows.map(|row| dot(row, c))), rows[0][0] + rows[1][1] + rows[2][2]);
        let (coldness, mean_expansion) = (t.recip(), divergence / dimension);
        // Integrating over ξ turns |ξ|² into its mean: hidden·T in g, and (hidden + 2)·T in h.
        let factor = |mean_square: f64| {
            let square = dot(c, c) + mean_square * t;
            1.0 - (0.5 * (square * coldness - dimension - 2.0) * dot(c, heat) + shear - square * mean_expansion)
                * coldness
        };
        [factor(hidden), if hidden > 0.0 { hidden * t * factor(hidden + 2.0) } else { 0.0 }]
    }

    fn conserved(&self, local: &Local) -> impl Iterator<Item = f64> {
        let Local { density, velocity, temperature, .. } = *local;
        let energy = dot(velocity, velocity) + self.gas.velocity_dimension as f64 * temperature;
        [1.0]
            .into_iter()
            .chain(velocity.into_iter().take(self.gas.velocity_axes()))
            .chain([energy])
            .map(move |m| density * m)
    }

    fn add_to(&self, row: &mut [f64], velocities: &Velocities, weight: f64, local: &Local) {
        // The Maxwellian has one factor for each axis. An axis that the grid lacks has the one point 0.
        let [first, second, third] = [0, 1, 2].map(|axis| {
            let line = if axis < velocities.axes.len() { &velocities.line[..] } else { &[0.0] };
            let factor = |c: f64| (c, (-c * c / (2.0 * local.temperature)).exp());
            Vec::from_iter(line.iter().map(|v| factor(v - local.velocity[axis])))
        });
        let ((g, h), mut place) = (row.split_at_mut(velocities.padded), 0);
        for (a, b) in first.iter().flat_map(|a| second.iter().map(move |b| (a, b))) {
            for c in &third {
                let maxwellian = weight * local.amplitude * a.1 * b.1 * c.1;
                let [of_g, of_h] = self.over_maxwellian(local, [a.0, b.0, c.0]);
                g[place] += maxwellian * of_g;
                h.get_mut(place).into_iter().for_each(|h| *h += maxwellian * of_h);
                place += 1;
            }
        }
    }
}

impl Kinetic {
    /// The Gauss points of a cell with their weights: five on a line, and three per axis in a box. Or else its centre.
    pub(crate) fn quadrature(&self, cell: usize) -> Vec<([f64; 3], f64)> {
        let d = self.mesh.axes.len();
        let rule: &[(f64, f64)] = match d {
            _ if self.mesh.is_sampled_at_centres => &[(0.0, 1.0)],
            1 => &GAUSS_5,
            _ => &GAUSS_3,
        };
        let point = |k: usize| {
            let along = [0, 1, 2].map(|axis| rule[k / rule.len().pow(axis) % rule.len()]);
            (self.mesh.point(cell, along.map(|(node, _)| node)), along[..d].iter().map(|(_, weight)| weight).product())
        };
        (0..rule.len().pow(d as u32)).map(point).collect()
    }

    /// A state, whose rows `fill` adds to. Each thread has a copy of `tools`.
    pub(crate) fn tabulate<T: Clone + Send>(
        &self,
        tools: T,
        fill: impl Fn(&mut T, usize, &mut [f64]) + Sync,
    ) -> Buffer {
        let mut f = Buffer::zeros(self.mesh.cells * self.velocities.row);
        f.par_chunks_mut(self.velocities.row).enumerate().for_each_with(tools, |tools, (cell, row)| {
            row.fill(TINY);
            fill(tools, cell, row);
        });
        f
    }

    /// The state that has these moments, by the formulas of kinetic theory.
    pub(crate) fn by_formula(&self, flow: &Flow) -> Buffer {
        let distribution = Distribution::new(&self.gas, flow, self.epsilon);
        self.tabulate((), |(), cell, row| {
            let mut target = [0.0; 5];
            for (point, weight) in self.quadrature(cell) {
                let local = distribution.at(point);
                distribution.add_to(row, &self.velocities, weight, &local);
                target.iter_mut().zip(distribution.conserved(&local)).for_each(|(sum, value)| *sum += weight * value);
            }
            if self.gas.is_conservative() {
                match_moments(&self.velocities, row, None, &target[..self.velocities.conserved().len()]);
            }
        })
    }

    /// The exact state after a time `t` without collisions: f(0, x − vt, v).
    pub fn free_flight(&self, flow: &Flow, t: f64) -> Buffer {
        let distribution = Distribution::new(&self.gas, flow, self.epsilon);
        let origin = |x: f64, [low, high]: [f64; 2]| match self.gas.boundary {
            Boundary::Periodic => low + (x - low).rem_euclid(high - low),
            Boundary::Outflow => x.clamp(low, high),
        };
        self.tabulate((), |(), cell, row| {
            for (point, weight) in self.quadrature(cell) {
                for (place, sum) in row.iter_mut().enumerate() {
                    let v = self.velocities.at(place);
                    let start = [0, 1, 2]
                        .map(|a| self.gas.domain.get(a).map_or(0.0, |&ends| origin(point[a] - v[a] * t, ends)));
                    *sum += weight * distribution.value(&distribution.at(start), v)[place / self.velocities.padded];
                }
            }
        })
    }
}

impl Gas {
    /// The largest relative error in the mass, momentum or energy of the grid's Maxwellian at these points.
    pub fn quadrature_defect(&self, flow: &Flow, points: &[[f64; 3]]) -> f64 {
        let (velocities, maxwellian) = (Velocities::new(self), Flow { chapman_enskog: false, ..flow.clone() });
        let distribution = Distribution::new(self, &maxwellian, 0.0);
        let defect = |&point: &[f64; 3]| {
            let (local, mut row) = (distribution.at(point), vec![0.0; velocities.row]);
            distribution.add_to(&mut row, &velocities, 1.0, &local);
            let exact: Vec<f64> = distribution.conserved(&local).collect();
            let (mass, energy) = (exact[0], exact[exact.len() - 1]);
            let scale = |k: usize| if k == 0 || k + 1 == exact.len() { exact[k] } else { (mass * energy).sqrt() };
            let errors =
                velocities.conserved().iter().zip(&exact).map(|(weights, exact)| velocity::dot(weights, &row) - exact);
            errors.enumerate().map(|(k, error)| error.abs() / scale(k)).fold(0.0, f64::max)
        };
        points.iter().map(defect).fold(0.0, f64::max)
    }
}
