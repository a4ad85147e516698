//! The scheme's operations as they are written on paper: the plain twin of the fused stage in [`crate::fast`].

use crate::cell_data::{CellData, OF_HEAT_FLUX, OF_STRESS, unphysical};
use crate::closure::{Closure, Gaussian, dot, in_dimension};
use crate::conserve::match_moments;
use crate::fast::{Setting, threads};
use crate::shares::in_shares;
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
        let (d, count) = (velocities.axes.len(), velocities.weights.len());
        for (moments, row) in cells.moments.chunks_mut(count).zip(known.chunks(velocities.row)) {
            moments
                .iter_mut()
                .zip(&velocities.weights)
                .for_each(|(moment, weights)| *moment = velocity::dot(weights, row));
        }
        cells.find_times(gas)?;
        let CellData { moments, times, stress, heat_flux, targets, .. } = cells;
        let closure = Closure { gas, mesh, moments: (moments, count), stress: &[], heat_flux: &[] };
        for (cell, out) in stress.chunks_mut(OF_STRESS).enumerate() {
            in_dimension!(d, closure.solve_stress(cell, (times[cell], h), out)).ok_or_else(unphysical)?;
        }
        let closure = Closure { stress, ..closure };
        for (cell, out) in heat_flux.chunks_mut(OF_HEAT_FLUX).enumerate() {
            in_dimension!(d, closure.solve_heat_flux(cell, (times[cell], h), out)).ok_or_else(unphysical)?;
        }
        let closure = Closure { heat_flux, ..closure };
        for (cell, out) in targets.chunks_mut(count).enumerate() {
            in_dimension!(d, closure.targets(cell, out)).ok_or_else(unphysical)?;
        }
        for (cell, row) in out.chunks_mut(velocities.row).enumerate() {
            row.fill(0.0);
            let add = |term: Gaussian| {
                for (place, sum) in row.iter_mut().enumerate() {
                    *sum += term.value(d, velocities.at(place))[place / velocities.padded];
                }
            };
            in_dimension!(d, closure.equilibrium(cell, add)).ok_or_else(unphysical)?;
        }
        for (cell, row) in out.chunks_mut(velocities.row).enumerate().filter(|_| gas.is_conservative()) {
            match_moments(velocities, row, None, cells.moments_of_equilibrium(cell));
        }
        Ok(())
    }

    /// Adds the Boltzmann operator less its penalty: (Q⁺(f) − Q⁺(M) − ρ(f − M) − penalty·ρ(M − f))/Kn.
    fn add_penalised_collisions(&mut self, f: &[f64], out: &mut [f64]) -> Result<(), Failure> {
        let (row, mut maxwellians) = (self.velocities.row, vec![0.0; f.len()]);
        self.plain_equilibrium(0.0, f, &mut maxwellians)?;
        let (Some(gain), penalty) = (&self.gain, self.gas.penalty) else { return Ok(()) };
        for (cell, ((f, m), out)) in f.chunks(row).zip(maxwellians.chunks(row)).zip(out.chunks_mut(row)).enumerate() {
            let density = self.cells.moments[cell * self.velocities.weights.len()];
            let knudsen = self.cells.times[cell] * penalty * density;
            let mut rate = vec![0.0; row];
            for (k, (of_f, of_m)) in gain.of(f).iter().zip(gain.of(m)).enumerate() {
                rate[k] = (of_f - of_m + (penalty - 1.0) * density * (f[k] - m[k])) / knudsen;
            }
            match_moments(&self.velocities, &mut rate, Some(m), self.velocities.no_moments());
            out.iter_mut().zip(rate).for_each(|(out, rate)| *out += rate);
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
        if self.gain.is_some() && self.add_penalised_collisions(f, out).is_err() {
            // The next solve reports it.
            out.fill(f64::NAN);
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
            match_moments(&self.velocities, out, Some(&equilibrium), self.velocities.no_moments());
        }
        Ok(())
    }

    fn exact(&mut self, t: f64, out: &mut [f64]) -> Result<(), Failure> {
        let exact =
            self.exact.as_ref().ok_or_else(|| Failure::Failed("an exact start-up needs the exact solution".into()))?;
        out.copy_from_slice(&self.tabulated(exact, t));
        Ok(())
    }

    fn in_parts(&self, values: &mut [f64], work: &(dyn Fn(usize, &mut [f64]) + Sync)) {
        in_shares(values, 1, threads(&self.gas, self.mesh.cells), work, |(), ()| ());
    }

    fn stage(&mut self, stage: &Stage<f64>, state: &mut State<f64>) -> Result<(), Failure> {
        let Self { gas, mesh, velocities, gain, cells, workspace, .. } = self;
        workspace.stage(Setting { gas, mesh, velocities, gain: gain.as_ref() }, cells, stage, state)
    }
}
