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
            gradients: fields.map(|field| [0, 1, 2].map(|axis| field.derivative(axis))).collect(),
        }
    }

    fn at(&self, point: [f64; 3]) -> Local {
        let (density, temperature) = (self.flow.density.value(&point), self.flow.temperature.value(&point));
        let mut gradients = [[0.0; 3]; 4];
        for (k, (values, formulas)) in gradients.iter_mut().zip(&self.gradients).enumerate() {
            let (stress_rate, heat_rate) = self.gas.collision.rates();
            let time = self.gas.relaxation_time(point, self.epsilon, density, temperature);
            *values = [0, 1, 2]
                .map(|axis| formulas[axis].value(&point) * time / if k == 0 { heat_rate } else { stress_rate });
        }
        let velocity = [0, 1, 2].map(|axis| self.flow.velocity.get(axis).map_or(0.0, |u| u.value(&point)));
        let amplitude = density / (TAU * temperature).sqrt().powi(self.gas.domain.len() as i32);
        Local { density, velocity, temperature, gradients, amplitude }
    }

    /// g and h for f = M (1 − (|c|²/2T − (D + 2)/2) c·∇T/T − (c c − |c|² I/D) : ∇u/T).
    fn value(&self, local: &Local, v: [f64; 3]) -> [f64; 2] {
        let (t, dimension, hidden) = (local.temperature, self.gas.velocity_dimension as f64, self.gas.hidden() as f64);
        let c = [0, 1, 2].map(|axis| v[axis] - local.velocity[axis]);
        let maxwellian = local.amplitude * (-dot(c, c) / (2.0 * t)).exp();
        let [heat, rows @ ..] = local.gradients;
        let (shear, divergence) = (dot(c, rows.map(|row| dot(row, c))), rows[0][0] + rows[1][1] + rows[2][2]);
        // Integrating over ξ turns |ξ|² into its mean: hidden·T in g, and (hidden + 2)·T in h.
        let factor = |mean_square: f64| {
            let square = dot(c, c) + mean_square * t;
            1.0 - (0.5 * (square / t - dimension - 2.0) * dot(c, heat) + shear - square / dimension * divergence) / t
        };
        [maxwellian * factor(hidden), maxwellian * hidden * t * factor(hidden + 2.0)]
    }

    fn conserved(&self, local: &Local) -> impl Iterator<Item = f64> {
        let Local { density, velocity, temperature, .. } = *local;
        let energy = dot(velocity, velocity) + self.gas.velocity_dimension as f64 * temperature;
        [1.0]
            .into_iter()
            .chain(velocity.into_iter().take(self.gas.domain.len()))
            .chain([energy])
            .map(move |m| density * m)
    }

    fn add_to(&self, row: &mut [f64], velocities: &Velocities, weight: f64, local: &Local) {
        for place in 0..velocities.padded {
            let values = self.value(local, velocities.at(place));
            row.iter_mut()
                .skip(place)
                .step_by(velocities.padded)
                .zip(values)
                .for_each(|(sum, value)| *sum += weight * value);
        }
    }
}

impl Kinetic {
    /// The Gauss points of a cell with their weights: five on a line, and three per axis in a box.
    fn quadrature(&self, cell: usize) -> Vec<([f64; 3], f64)> {
        let d = self.mesh.axes.len();
        let rule: &[(f64, f64)] = if d == 1 { &GAUSS_5 } else { &GAUSS_3 };
        let point = |k: usize| {
            let along = [0, 1, 2].map(|axis| rule[k / rule.len().pow(axis) % rule.len()]);
            (self.mesh.point(cell, along.map(|(node, _)| node)), along[..d].iter().map(|(_, weight)| weight).product())
        };
        (0..rule.len().pow(d as u32)).map(point).collect()
    }

    fn tabulate(&self, fill: impl Fn(usize, &mut [f64]) + Sync) -> Buffer {
        let mut f = Buffer::zeros(self.mesh.cells * self.velocities.row);
        f.par_chunks_mut(self.velocities.row).enumerate().for_each(|(cell, row)| {
            row.fill(TINY);
            fill(cell, row);
        });
        f
    }

    /// The state at t = 0.
    pub fn initial(&self, flow: &Flow) -> Buffer {
        let distribution = Distribution::new(&self.gas, flow, self.epsilon);
        self.tabulate(|cell, row| {
            let mut target = [0.0; 5];
            for (point, weight) in self.quadrature(cell) {
                let local = distribution.at(point);
                distribution.add_to(row, &self.velocities, weight, &local);
                target.iter_mut().zip(distribution.conserved(&local)).for_each(|(sum, value)| *sum += weight * value);
            }
            if self.gas.conservative {
                let shape: Vec<f64> = row.iter().map(|value| value.abs()).collect();
                match_moments(&self.velocities, row, Some(&shape), &target);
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
        self.tabulate(|cell, row| {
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
