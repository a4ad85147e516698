//! The scheme's operations as they are written on paper: the plain twin of the fused stage in [`crate::fast`].

use crate::cell_data::unphysical;
use crate::closure::{Gaussian, dot, in_dimension};
use crate::conserve::match_moments;
use crate::{Kinetic, velocity};
use imex_schemes::{Failure, Problem, Stage, State};
use imex_weno::kernel::reconstruct_plain;

impl Gaussian {
    /// g and h at a velocity.
    fn value(&self, d: usize, v: [f64; 3]) -> [f64; 2] {
        let c = [0, 1, 2].map(|axis| v[axis] - self.mean[axis]);
        let gaussian = self.amplitude * (-0.5 * dot(c, self.precision.map(|row| dot(row, c)))).exp();
        let skewed = |shift: usize| gaussian * (1.0 + dot(self.skew, c) * (dot(c, c) * self.coldness - shift as f64));
        [skewed(d + 2), self.hidden_energy * skewed(d)]
    }
}

impl Kinetic {
    /// Writes the equilibrium of the z that solves z = known + h·Q(z)/ε.
    fn plain_equilibrium(&mut self, h: f64, known: &[f64], out: &mut [f64]) -> Result<(), Failure> {
        let Self { gas, mesh, velocities, cells, .. } = self;
        let (d, count) = (mesh.axes.len(), velocities.weights.len());
        for (moments, row) in cells.moments.chunks_mut(count).zip(known.chunks(velocities.row)) {
            moments
                .iter_mut()
                .zip(&velocities.weights)
                .for_each(|(moment, weights)| *moment = velocity::dot(weights, row));
        }
        cells.close(gas, mesh, h, false)?;
        let closure = cells.closure(gas, mesh, count);
        for (cell, row) in out.chunks_mut(velocities.row).enumerate() {
            row.fill(0.0);
            let add = |terms: &[Gaussian; 3], _| {
                for (place, sum) in row.iter_mut().enumerate() {
                    *sum += terms
                        .iter()
                        .map(|term| term.value(d, velocities.at(place))[place / velocities.padded])
                        .sum::<f64>();
                }
            };
            in_dimension!(d, closure.equilibrium(cell, add)).ok_or_else(unphysical)?;
            if gas.conservative {
                match_moments(velocities, row, None, &cells.moments[cell * count..]);
            }
        }
        Ok(())
    }
}

impl Problem for Kinetic {
    fn explicit(&mut self, _t: f64, f: &[f64], out: &mut [f64]) {
        let row = self.velocities.row;
        for (index, out) in out.iter_mut().enumerate() {
            let (cell, place) = (index / row, index % row);
            let along = |axis: usize| {
                let v = self.velocities.wind(axis, place);
                let values = self.mesh.line::<7>(cell, axis, 3).map(|cell| f[cell * row + place]);
                let face = |first: usize| {
                    reconstruct_plain(std::array::from_fn(|k| values[first + if v > 0.0 { k } else { 5 - k }]))
                };
                -v * (face(1) - face(0)) / self.mesh.axes[axis].width()
            };
            *out = (0..self.mesh.axes.len()).map(along).sum();
        }
    }

    fn solve(&mut self, _t: f64, h: f64, known: &[f64], z: &mut [f64]) -> Result<(), Failure> {
        self.plain_equilibrium(h, known, z)?;
        for (index, (z, known)) in z.iter_mut().zip(known).enumerate() {
            let time = self.cells.times[index / self.velocities.row];
            *z = (time * known + h * *z) / (time + h);
        }
        Ok(())
    }

    fn implicit(&mut self, _t: f64, f: &[f64], out: &mut [f64]) -> Result<(), Failure> {
        self.plain_equilibrium(0.0, f, out)?;
        let row = self.velocities.row;
        for ((out, f), time) in out.chunks_mut(row).zip(f.chunks(row)).zip(&self.cells.times) {
            let equilibrium = out.to_vec();
            out.iter_mut().zip(f).for_each(|(out, f)| *out = (*out - f) / time);
            match_moments(&self.velocities, out, Some(&equilibrium), &[0.0; 5]);
        }
        Ok(())
    }

    fn stage(&mut self, stage: &Stage<f64>, state: &mut State<f64>) -> Result<(), Failure> {
        self.workspace.stage(&self.gas, &self.mesh, &self.velocities, &mut self.cells, stage, state)
    }
}
