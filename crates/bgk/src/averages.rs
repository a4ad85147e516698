//! Cell averages from the values at the centres.
//!
//! Where the relaxation time varies, the average of (G − f)/τ over a cell depends on f in the cells around it, and a solve
//! would no longer be local. So a state then holds f at the centres. The transport takes the same WENO fluxes, as conservative
//! finite differences of fifth order (Shu and Osher, 1989), and the solve stays exact. Only the results are averaged.

use crate::mesh::Mesh;
use imex_weno::quadrature::smooth_share;

/// Replaces each cell's entries in `values` by their averages f + δ²f/24 − 17δ⁴f/5760, along each axis in turn.
///
/// Both terms are differences of fluxes, so a periodic total is kept. Only the last can overshoot, and it is left out
/// where one of the `gauges` jumps.
pub(crate) fn average(mesh: &Mesh, gauges: [&[f64]; 2], values: &mut [f64]) {
    let entries = values.len() / mesh.cells;
    for (axis, count) in mesh.axes.iter().map(|cells| cells.count).enumerate() {
        let share = |cell: usize| {
            let line: [usize; 5] = mesh.line(cell, axis, 2);
            gauges.iter().map(|gauge| smooth_share(line.map(|cell| gauge[cell]), gauge[cell])).fold(1.0, f64::min)
        };
        let mut fluxes = vec![0.0; (count + 1) * entries];
        for first in (0..mesh.cells).filter(|&cell| mesh.index(cell, axis) == 0) {
            let cells = (0..count).map(|index| first + index * mesh.strides[axis]);
            let faces =
                [mesh.line::<4>(first, axis, 2)].into_iter().chain(cells.clone().map(|cell| mesh.line(cell, axis, 1)));
            for (around, fluxes) in faces.zip(fluxes.chunks_mut(entries)) {
                let factor = 17.0 / 5760.0 * share(around[1]).min(share(around[2]));
                let [a, b, c, d] = around.map(|cell| &values[cell * entries..][..entries]);
                for (k, flux) in fluxes.iter_mut().enumerate() {
                    *flux = (c[k] - b[k]) / 24.0 - factor * ((d[k] - a[k]) - 3.0 * (c[k] - b[k]));
                }
            }
            for (cell, fluxes) in cells.zip(fluxes.windows(2 * entries).step_by(entries)) {
                (0..entries).for_each(|k| values[cell * entries + k] += fluxes[entries + k] - fluxes[k]);
            }
        }
    }
}
