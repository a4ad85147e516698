//! Every discretisation in space.

use crate::nodal::gauss;
use crate::space::Space;
use imex_formula::Expression;
use imex_spectral::{Lattice, Period};
use imex_weno::Cells;

/// What lies beyond the two ends of a line.
#[derive(Clone, Debug, PartialEq, Hash)]
pub enum Boundary {
    /// The other end.
    Periodic,
    /// For the left and the right end, each unknown outside, as a formula in x, t, ε and the unknowns inside.
    /// WENO takes all from inside.
    Open([Vec<Expression>; 2]),
}

/// Equal cells on a line.
#[derive(Clone, Debug)]
pub struct CellMesh {
    /// The cells.
    pub cells: Cells,
    /// The fastest wave speed, with which the flux is split.
    pub speed: f64,
    /// That of discontinuous Galerkin; `None` for WENO5.
    pub degree: Option<usize>,
    /// The two ends.
    pub boundary: Boundary,
}

impl CellMesh {
    /// These places of the reference cell [−1, 1], in each cell in turn.
    pub fn points_at(&self, nodes: &[f64]) -> Vec<f64> {
        (0..self.cells.count)
            .flat_map(|cell| nodes.iter().map(move |node| self.cells.point(cell, node / 2.0)))
            .collect()
    }

    /// Where the unknowns are held in the reference cell, and the weights that integrate over it.
    pub fn nodes(&self) -> (Vec<f64>, Vec<f64>) {
        self.degree.map_or((vec![0.0], vec![2.0]), |degree| gauss(degree + 1))
    }
}

/// A discretisation.
#[derive(Clone, Debug)]
pub enum Mesh {
    /// Spectral. With no mode but the mean, it is a system of ordinary differential equations.
    Modes(Lattice),
    /// WENO5 or discontinuous Galerkin.
    Cells(CellMesh),
}

impl Mesh {
    pub(crate) fn of_space(domain: [f64; 2], space: Space) -> Self {
        match space {
            Space::Modes(modes) => Self::Modes(Lattice { axes: vec![Period { ends: domain, modes }] }),
            Space::Cells { count, speed } => Self::Cells(CellMesh {
                cells: Cells::new(domain, count),
                speed,
                degree: None,
                boundary: Boundary::Periodic,
            }),
        }
    }

    /// For each axis, the coordinate of every point at which the unknowns are given.
    pub fn coordinates(&self) -> Vec<Vec<f64>> {
        match self {
            Self::Modes(lattice) => lattice.coordinates(&lattice.coarse_grid()),
            Self::Cells(mesh) => vec![mesh.points_at(&mesh.nodes().0)],
        }
    }
}
