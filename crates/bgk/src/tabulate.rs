//! A distribution that is given as a formula, on the velocity grid.

use crate::velocity::{TINY, Velocities, dot};
use crate::{Gas, Kinetic};
use imex_formula::{Formula, Input, Program};
use imex_schemes::Buffer;
use std::ops::Range;

/// Of the variables x, y, z, vx, vy, vz, ε and t.
const VELOCITY: Range<usize> = 3..6;

/// Fills rows from a formula, and integrates it over the hidden dimensions with the grid's own points.
#[derive(Clone)]
struct Sampler<'a> {
    velocities: &'a Velocities,
    dimension: usize,
    /// The formula's terms, if each is a product of one factor for each velocity. Those are then what the `program` has.
    terms: Option<usize>,
    program: Program,
    /// For each velocity, its values at the points where the program is evaluated.
    points: &'a [Vec<f64>],
    values: Vec<f64>,
}

/// The factors of each term in turn, or else the formula itself; and the points of a [`Sampler`].
fn prepare(gas: &Gas, velocities: &Velocities, f: &Formula) -> (Option<Vec<Formula>>, Vec<Vec<f64>>) {
    let (dimension, line) = (gas.velocity_dimension, &velocities.line);
    let factors = f.separated(VELOCITY.start..VELOCITY.start + dimension).map(|terms| terms.concat());
    let along = |axis: usize| {
        let stride = line.len().pow((dimension - 1 - axis) as u32);
        Vec::from_iter((0..line.len().pow(dimension as u32)).map(|place| line[place / stride % line.len()]))
    };
    let points = (0..dimension).map(|axis| if factors.is_some() { line.clone() } else { along(axis) }).collect();
    (factors, points)
}

impl<'a> Sampler<'a> {
    fn new(
        velocities: &'a Velocities,
        f: &Formula,
        (factors, points): &'a (Option<Vec<Formula>>, Vec<Vec<f64>>),
    ) -> Self {
        let (formulas, dimension) = (factors.as_deref().unwrap_or(std::slice::from_ref(f)), points.len());
        let (terms, values) =
            (factors.as_ref().map(|factors| factors.len() / dimension), vec![0.0; formulas.len() * points[0].len()]);
        Self { velocities, dimension, terms, program: Program::new(formulas), points, values }
    }

    /// Adds `weight` times the distribution at a point of space.
    fn add_to(&mut self, row: &mut [f64], weight: f64, point: [f64; 3], epsilon: f64, t: f64) {
        let (points, Velocities { line, padded, used, axes, .. }) = (self.points, self.velocities);
        let input = |index: usize| match index {
            0..3 => Input::All(point[index]),
            3..6 => points.get(index - VELOCITY.start).map_or(Input::All(0.0), |values| Input::Each(values)),
            6 => Input::All(epsilon),
            _ => Input::All(t),
        };
        self.program.evaluate(points[0].len(), input, &mut self.values);
        let (n, spacing, (g, h)) =
            (line.len(), 2.0 * self.velocities.max / line.len() as f64, row.split_at_mut(*padded));
        if self.terms.is_none() {
            let (hidden, weight) =
                (self.values.len() / used, weight * spacing.powi((self.dimension - axes.len()) as i32));
            for (place, value) in self.values.iter().enumerate() {
                g[place / hidden] += weight * value;
                if let Some(h) = h.get_mut(place / hidden) {
                    *h += weight * value * points[axes.len()..].iter().map(|values| values[place].powi(2)).sum::<f64>();
                }
            }
            return;
        }
        for term in self.values.chunks(self.dimension * n) {
            let (on_grid, hidden) = term.split_at(axes.len() * n);
            let (mut mass, mut energy) = (weight, 0.0);
            for factor in hidden.chunks(n) {
                let (sum, squares) =
                    (factor.iter().sum::<f64>(), factor.iter().zip(line).map(|(value, v)| value * v * v).sum::<f64>());
                (mass, energy) = (spacing * mass * sum, spacing * (energy * sum + mass * squares));
            }
            let (outer, inner) = on_grid.split_at(on_grid.len() - n);
            for (values, scale) in [(&mut *g, mass), (&mut *h, energy)] {
                for (index, values) in values.chunks_mut(n).take(used / n).enumerate() {
                    let along = |(axis, factor): (usize, &[f64])| factor[index / n.pow(axis as u32) % n];
                    let scale = scale * outer.chunks(n).rev().enumerate().map(along).product::<f64>();
                    values.iter_mut().zip(inner).for_each(|(value, factor)| *value += scale * factor);
                }
            }
        }
    }
}

impl Kinetic {
    /// The state whose distribution at the time `t` is a formula in x, y, z, vx, vy, vz, ε and t.
    ///
    /// The velocity dimensions that are integrated out must have no mean flow.
    pub fn tabulated(&self, f: &Formula, t: f64) -> Buffer {
        let prepared = prepare(&self.gas, &self.velocities, f);
        self.tabulate(Sampler::new(&self.velocities, f, &prepared), |sampler, cell, row| {
            for (point, weight) in self.quadrature(cell) {
                sampler.add_to(row, weight, point, self.epsilon, t);
            }
            row.iter_mut().filter(|value| value.abs() < TINY).for_each(|value| *value = TINY);
        })
    }
}

/// A distribution at one point of space.
#[doc(hidden)]
pub struct Sample {
    /// The distribution on the grid, or g, without padding.
    pub values: Vec<f64>,
    /// ρ, each component of ρu, and ∫|v|²f.
    pub conserved: Vec<f64>,
    /// The velocity at which it is largest.
    pub peak: [f64; 3],
    /// That of the Maxwellian with the same moments.
    pub temperature: f64,
}

impl Gas {
    /// How many times a formula like that of [`Kinetic::tabulated`] is evaluated for one point of space.
    #[doc(hidden)]
    pub fn evaluations(&self, f: &Formula) -> f64 {
        let is_separable = f.separated(VELOCITY.start..VELOCITY.start + self.velocity_dimension).is_some();
        (self.velocity_points as f64).powi(if is_separable { 1 } else { self.velocity_dimension as i32 })
    }

    /// Such a formula at t = 0, at some points of space.
    #[doc(hidden)]
    pub fn samples(&self, f: &Formula, points: &[[f64; 3]], epsilon: f64, mut take: impl FnMut([f64; 3], Sample)) {
        let velocities = Velocities::new(self);
        let prepared = prepare(self, &velocities, f);
        let mut sampler = Sampler::new(&velocities, f, &prepared);
        for &point in points {
            let mut values = vec![0.0; velocities.row];
            sampler.add_to(&mut values, 1.0, point, epsilon, 0.0);
            let conserved = Vec::from_iter(velocities.conserved().iter().map(|weights| dot(weights, &values)));
            let (density, last) = (conserved[0], conserved.len() - 1);
            let heat =
                conserved[last] / density - conserved[1..last].iter().map(|m| (m / density).powi(2)).sum::<f64>();
            values.truncate(velocities.used);
            let peak = velocities.at((0..values.len()).max_by(|&a, &b| values[a].total_cmp(&values[b])).unwrap_or(0));
            take(point, Sample { values, conserved, peak, temperature: heat / self.velocity_dimension as f64 });
        }
    }
}
