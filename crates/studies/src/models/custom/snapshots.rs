//! The solutions of a custom model on the points where they are compared and shown.

use crate::models::data::sample_points;
use crate::solution::field::Field;
use crate::solution::pieces;
use crate::solution::snapshot::{Layout, Snapshot};
use imex_spectral::{Basis, Lattice, Transform};
use imex_system::Mesh;
use imex_system::nodal::{midpoints, resampled};

/// The L¹ and L∞ norms need more points than the L² norm.
fn grid(lattice: &Lattice) -> Vec<usize> {
    match &lattice.axes[..] {
        [line] if line.modes == 0 => vec![1],
        [line] => vec![sample_points(line.modes)],
        axes => axes.iter().map(|axis| (4 * axis.modes).next_power_of_two().max(32)).collect(),
    }
}

/// Where a snapshot has its values in the reference cell.
fn places(degree: Option<usize>) -> Vec<f64> {
    midpoints(degree.map_or(1, pieces::samples))
}

/// How many values a field of a snapshot has.
pub(super) fn points(mesh: &Mesh) -> f64 {
    match mesh {
        Mesh::Modes(lattice) => grid(lattice).iter().map(|&count| count as f64).product(),
        Mesh::Cells(cells) => cells.cells.count as f64 * places(cells.degree).len() as f64,
    }
}

/// For each axis, the coordinate of every point of a snapshot.
pub(super) fn coordinates(mesh: &Mesh) -> Vec<Vec<f64>> {
    match mesh {
        Mesh::Modes(lattice) => lattice.coordinates(&grid(lattice)),
        Mesh::Cells(cells) => vec![cells.points_at(&places(cells.degree))],
    }
}

/// From the values at those points, one field after another.
pub(super) fn of_samples(mesh: &Mesh, names: &[String], values: &[f64]) -> Snapshot {
    let points = values.len() / names.len();
    let (layout, shape, volume) = match mesh {
        Mesh::Modes(lattice) => (Layout::Nodes, grid(lattice), lattice.volume() / points as f64),
        Mesh::Cells(mesh) => {
            let layout = match (mesh.degree, &mesh.boundary) {
                (Some(degree), _) => Layout::Pieces(pieces::samples(degree)),
                (None, imex_system::Boundary::Periodic) => Layout::Centres,
                (None, _) => Layout::BoundedCentres,
            };
            (layout, vec![points], mesh.cells.width() / (points / mesh.cells.count) as f64)
        }
    };
    let fields =
        names.iter().zip(values.chunks(points)).map(|(name, values)| Field::new(name, &shape, values.to_vec()));
    Snapshot::new(layout, shape.len(), volume, fields)
}

/// From the values at the points of the mesh.
pub(super) fn of_values(mesh: &Mesh, names: &[String], values: &[f64]) -> Snapshot {
    let field = |values: &[f64]| match mesh {
        Mesh::Modes(lattice) if lattice.axes.len() > 1 => {
            let (mut fine, mut spectrum) = (Transform::new(lattice, &grid(lattice)), vec![0.0; 2 * lattice.count()]);
            Transform::new(lattice, &lattice.coarse_grid()).to_spectrum(&mut values.to_vec(), &mut spectrum);
            let mut samples = vec![0.0; fine.points()];
            fine.to_values(&spectrum, &mut samples);
            samples
        }
        Mesh::Modes(lattice) if values.len() > 1 => {
            let basis = Basis::new(lattice.axes[0].ends, lattice.axes[0].modes);
            basis.sample(&basis.project(values), grid(lattice)[0])
        }
        Mesh::Cells(cells) if cells.degree.is_some() => resampled(values, &cells.nodes().0, &places(cells.degree)),
        _ => values.to_vec(),
    };
    of_samples(mesh, names, &Vec::from_iter(values.chunks(values.len() / names.len()).flat_map(field)))
}
