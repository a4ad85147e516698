//! What defines a kinetic problem, apart from its cells.

use imex_formula::Formula;
use std::hash::{Hash, Hasher};

/// The equilibrium that collisions relax to.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Collision {
    /// The Maxwellian.
    Bgk,
    /// Holway's anisotropic Gaussian, with this Prandtl number.
    EsBgk(f64),
    /// Shakhov's skewed Maxwellian, with this Prandtl number.
    Shakhov(f64),
}

impl Collision {
    /// How fast the stress and the heat flux relax, relative to f.
    pub(crate) fn rates(self) -> (f64, f64) {
        match self {
            Self::Bgk => (1.0, 1.0),
            Self::EsBgk(prandtl) => (1.0 / prandtl, 1.0),
            Self::Shakhov(prandtl) => (1.0, prandtl),
        }
    }
}

/// What lies beyond the domain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Boundary {
    /// The other end.
    Periodic,
    /// Copies of the last cell.
    Outflow,
}

/// A gas in a box.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Gas {
    /// The ends of each of the one to three axes.
    pub domain: Vec<[f64; 2]>,
    /// The same on every side.
    pub boundary: Boundary,
    /// Each velocity axis covers [−max, max].
    pub max_velocity: f64,
    /// The number of midpoints on each velocity axis.
    pub velocity_points: usize,
    /// From the dimension of space to 3.
    pub velocity_dimension: usize,
    /// The collision model.
    pub collision: Collision,
    /// The collision frequency ν, a formula in density and temperature.
    pub frequency: Formula,
    /// The local Knudsen number, a formula in x, y, z and ε.
    pub knudsen: Formula,
    /// Whether the equilibrium is corrected to have exactly the discrete moments of f.
    pub conservative: bool,
}

impl Hash for Gas {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let Self {
            domain,
            boundary,
            max_velocity,
            velocity_points,
            velocity_dimension,
            collision,
            frequency,
            knudsen,
            conservative,
        } = self;
        let prandtl = match *collision {
            Collision::Bgk => 1.0,
            Collision::EsBgk(prandtl) | Collision::Shakhov(prandtl) => prandtl,
        };
        let numbers =
            Vec::from_iter(domain.iter().flatten().chain([max_velocity, &prandtl]).map(|number| number.to_bits()));
        (numbers, std::mem::discriminant(collision), boundary, velocity_points, velocity_dimension).hash(state);
        (frequency, knudsen, conservative).hash(state);
    }
}

impl Gas {
    /// A periodic BGK gas with ν = 1 and as many velocity dimensions as `domain` has axes.
    pub fn new(domain: Vec<[f64; 2]>, max_velocity: f64, velocity_points: usize) -> Self {
        Self {
            velocity_dimension: domain.len(),
            domain,
            boundary: Boundary::Periodic,
            max_velocity,
            velocity_points,
            collision: Collision::Bgk,
            frequency: Formula::number(1.0),
            knudsen: Formula::variable(3),
            conservative: false,
        }
    }

    /// The number of velocity dimensions that are integrated out.
    pub(crate) fn hidden(&self) -> usize {
        self.velocity_dimension - self.domain.len()
    }

    /// The relaxation time at a point: the Knudsen number over the frequency.
    pub(crate) fn relaxation_time(&self, [x, y, z]: [f64; 3], epsilon: f64, density: f64, temperature: f64) -> f64 {
        self.knudsen.value(&[x, y, z, epsilon]) / self.frequency.value(&[density, temperature])
    }
}

/// Initial data, as formulas in x, y and z.
#[derive(Clone, Debug, PartialEq, Hash)]
#[non_exhaustive]
pub struct Flow {
    /// ρ.
    pub density: Formula,
    /// One component for each axis of space.
    pub velocity: Vec<Formula>,
    /// T.
    pub temperature: Formula,
    /// Whether f has the O(ε) term of the Chapman-Enskog expansion, or is the Maxwellian.
    pub chapman_enskog: bool,
}

impl Flow {
    /// The Maxwellian with these moments.
    pub fn new(density: Formula, velocity: Vec<Formula>, temperature: Formula) -> Self {
        Self { density, velocity, temperature, chapman_enskog: false }
    }
}
