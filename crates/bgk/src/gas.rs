//! What defines a kinetic problem, apart from its cells.

use imex_formula::Formula;
use std::hash::{Hash, Hasher};

/// How the particles collide: the equilibrium that they relax to, or the Boltzmann operator.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Collision {
    /// The Maxwellian.
    Bgk,
    /// Holway's anisotropic Gaussian, with this Prandtl number.
    EsBgk(f64),
    /// Shakhov's skewed Maxwellian, with this Prandtl number.
    Shakhov(f64),
    /// Maxwell molecules with two velocity dimensions, scaled so that the loss term is ρf.
    ///
    /// The implicit part is a BGK term, the [penalty](Gas::penalty). The explicit part holds the operator less that term.
    Boltzmann,
}

impl Collision {
    /// How fast the stress and the heat flux relax, relative to f.
    pub(crate) fn rates(self) -> (f64, f64) {
        match self {
            Self::Bgk => (1.0, 1.0),
            Self::EsBgk(prandtl) => (1.0 / prandtl, 1.0),
            Self::Shakhov(prandtl) => (1.0, prandtl),
            Self::Boltzmann => (0.5, 0.25),
        }
    }

    /// Whether the equilibrium depends on the stress.
    pub(crate) fn needs_stress(self) -> bool {
        matches!(self, Self::EsBgk(_) | Self::Shakhov(_))
    }

    /// Whether it depends on the heat flux.
    pub(crate) fn needs_heat_flux(self) -> bool {
        matches!(self, Self::Shakhov(_))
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
    /// From the dimension of space to 3. It must be 2 for the Boltzmann operator.
    pub velocity_dimension: usize,
    /// The collision model.
    pub collision: Collision,
    /// The collision frequency ν, a formula in density and temperature.
    pub frequency: Formula,
    /// The local Knudsen number, a formula in x, y, z and ε.
    pub knudsen: Formula,
    /// Whether the equilibrium is corrected to have on the velocity grid exactly the moments that the model gives it. With
    /// the Boltzmann operator it always is.
    pub conservative: bool,
    /// For the Boltzmann operator: the frequency of the BGK term, over that of the loss term.
    pub penalty: f64,
    /// For the Boltzmann operator: the even number of angles in its quadrature.
    pub angles: usize,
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
            penalty,
            angles,
        } = self;
        let prandtl = match *collision {
            Collision::Bgk | Collision::Boltzmann => 1.0,
            Collision::EsBgk(prandtl) | Collision::Shakhov(prandtl) => prandtl,
        };
        let numbers = Vec::from_iter(
            domain.iter().flatten().chain([max_velocity, &prandtl, penalty]).map(|number| number.to_bits()),
        );
        (numbers, std::mem::discriminant(collision), boundary, velocity_points, velocity_dimension).hash(state);
        (frequency, knudsen, conservative, angles).hash(state);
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
            penalty: 1.0,
            // With a third as many angles as points, the error in the angle stays under that of the grid.
            angles: (2 * velocity_points.div_ceil(6)).max(8),
        }
    }

    /// The number of axes of the velocity grid: that of space, but for the Boltzmann operator.
    pub fn velocity_axes(&self) -> usize {
        if self.collision == Collision::Boltzmann { self.velocity_dimension } else { self.domain.len() }
    }

    /// The number of velocity dimensions that are integrated out.
    pub(crate) fn hidden(&self) -> usize {
        self.velocity_dimension - self.velocity_axes()
    }

    pub(crate) fn is_conservative(&self) -> bool {
        self.conservative || self.collision == Collision::Boltzmann
    }

    /// Whether the correction covers the stress and the heat flux too. The solve takes their moment equations for exact, so
    /// any defect of the grid in them would be an error that no smaller step removes.
    pub(crate) fn corrects_fluxes(&self) -> bool {
        self.is_conservative() && self.collision.needs_stress()
    }

    /// The frequency of the loss term, in density and temperature.
    pub(crate) fn loss_frequency(&self) -> Formula {
        match self.collision {
            Collision::Boltzmann => &self.frequency * &Formula::variable(0),
            _ => self.frequency.clone(),
        }
    }

    /// That of the term that is solved for.
    pub(crate) fn implicit_frequency(&self) -> Formula {
        self.loss_frequency()
            * &Formula::number(if self.collision == Collision::Boltzmann { self.penalty } else { 1.0 })
    }

    /// Whether the relaxation time varies in space. A state then holds f at the centres of the cells; see [`crate::averages`].
    pub(crate) fn is_sampled_at_centres(&self) -> bool {
        self.loss_frequency().constant().is_none() || (0..self.domain.len()).any(|axis| self.knudsen.depends_on(axis))
    }
}

/// Initial data, as formulas in x, y and z.
#[derive(Clone, Debug, PartialEq, Hash)]
#[non_exhaustive]
pub struct Flow {
    /// ρ.
    pub density: Formula,
    /// One component for each axis of the velocity grid. Those that are left out are 0.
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
