//! Smooth periodic flow by Fourier collocation and the classical Runge-Kutta method.

use crate::{Flow, Fluid, Gas};
use imex_formula::{Formula, Input, Program};
use imex_schemes::Failure;
use imex_spectral::{Basis, Collocation};
use imex_weno::Cells;

const MAX_STEPS: f64 = 1e6;

/// The cell averages at time `end` of the Navier-Stokes-Fourier equations of the gas at this ε, or with `None`
/// of the Euler equations.
///
/// With τ = ε/ν and D velocity dimensions, the viscosity is pτ (ES-BGK: times Pr) and the conductivity
/// (D + 2)/2·pτ (Shakhov: over Pr). For the Boltzmann operator τ = ε/(νρ), and they are 2pτ and 8pτ.
pub fn navier_stokes(gas: &Gas, flow: &Flow, epsilon: Option<f64>, cells: usize, end: f64) -> Result<Fluid, Failure> {
    let at = |&x: &f64| {
        let value = |field: &Formula| field.value(&[x, 0.0, 0.0]);
        let (density, temperature) = (value(&flow.density), value(&flow.temperature));
        let velocity = Vec::from_iter((0..gas.velocity_axes()).map(|axis| flow.velocity.get(axis).map_or(0.0, value)));
        let energy = 0.5 * (velocity.iter().map(|u| u * u).sum::<f64>() + gas.velocity_dimension as f64 * temperature);
        [1.0].iter().chain(&velocity).chain([&energy]).map(|specific| density * specific).collect()
    };
    navier_stokes_from(gas, &|x| x.iter().map(at).collect(), epsilon, cells, end)
}

/// For each of some points x: ρ, each component of ρu, and the energy.
pub type Conserved<'a> = &'a dyn Fn(&[f64]) -> Vec<Vec<f64>>;

/// The same from any `initial` moments.
pub fn navier_stokes_from(
    gas: &Gas,
    initial: Conserved,
    epsilon: Option<f64>,
    cells: usize,
    end: f64,
) -> Result<Fluid, Failure> {
    for modes in [31, 67, 121, 337] {
        let basis = Basis::new(gas.domain[0], modes);
        let state = Solver::new(gas, basis, modes, epsilon).run(initial, end)?;
        let spectra: Vec<Vec<f64>> = state.chunks(2 * modes + 1).map(|values| basis.project(values)).collect();
        let size = spectra.iter().flatten().fold(0.0, |size: f64, entry| size.max(entry.abs()));
        let mut tail = (3 * modes / 4..=modes).flat_map(|k| spectra.iter().map(move |c| basis.amplitude(c, k)));
        if tail.all(|amplitude| amplitude <= 1e-12 * size) {
            let averages =
                |spectrum: &Vec<f64>| Cells::new(gas.domain[0], cells).averages(|x| basis.value(spectrum, x));
            return Ok(Fluid {
                conserved: spectra.iter().map(averages).collect(),
                velocity_dimension: gas.velocity_dimension,
            });
        }
    }
    Err(Failure::Failed("the fluid solution is not smooth enough for its spectral reference; end earlier".into()))
}

struct Solver<'a> {
    gas: &'a Gas,
    x: Vec<f64>,
    knudsen: Vec<f64>,
    frequency: Program,
    grid: Collocation,
    wavenumber: f64,
}

impl<'a> Solver<'a> {
    fn new(gas: &'a Gas, basis: Basis, modes: usize, epsilon: Option<f64>) -> Self {
        let x = basis.grid(2 * modes + 1);
        let knudsen =
            x.iter().map(|&x| epsilon.map_or(0.0, |epsilon| gas.knudsen.value(&[x, 0.0, 0.0, epsilon]))).collect();
        let grid = Collocation::new(gas.domain[0][1] - gas.domain[0][0], modes);
        Self {
            gas,
            x,
            knudsen,
            frequency: Program::new([&gas.loss_frequency()]),
            grid,
            wavenumber: basis.wavenumbers()[modes - 1],
        }
    }

    fn run(&mut self, initial: Conserved, end: f64) -> Result<Vec<f64>, Failure> {
        let initial = initial(&self.x);
        let mut y: Vec<f64> = (0..initial[0].len()).flat_map(|k| initial.iter().map(move |point| point[k])).collect();
        let steps = (end * self.rate(&y).1).ceil().max(200.0);
        if steps > MAX_STEPS {
            return Err(Failure::Failed("the fluid reference needs over a million steps; take a smaller ε".into()));
        }
        let dt = end / steps;
        let moved =
            |y: &[f64], by: f64, rate: &[f64]| y.iter().zip(rate).map(|(y, rate)| y + by * rate).collect::<Vec<_>>();
        for _ in 0..steps as usize {
            let (mut rate, mut next) = (vec![0.0; y.len()], y.clone());
            for (node, weight) in [(0.0, 1.0), (0.5, 2.0), (0.5, 2.0), (1.0, 1.0)] {
                rate = self.rate(&moved(&y, node * dt, &rate)).0;
                next = moved(&next, weight * dt / 6.0, &rate);
            }
            y = next;
        }
        Ok(y)
    }

    /// The time derivative, and the steps per unit time that keep it stable and accurate.
    fn rate(&mut self, y: &[f64]) -> (Vec<f64>, f64) {
        let (n, d) = (self.x.len(), self.gas.velocity_dimension as f64);
        let (density, energy, has_shear) = (&y[..n], &y[y.len() - n..], y.len() > 3 * n);
        // w is the velocity across the line, which only the Boltzmann operator's grid holds.
        let u: Vec<f64> = (0..n).map(|i| y[n + i] / density[i]).collect();
        let w: Vec<f64> = (0..n).map(|i| if has_shear { y[2 * n + i] / density[i] } else { 0.0 }).collect();
        let t: Vec<f64> = (0..n).map(|i| (2.0 * energy[i] / density[i] - u[i] * u[i] - w[i] * w[i]) / d).collect();
        let (mut u_x, mut w_x, mut t_x, mut frequency) = (u.clone(), w.clone(), t.clone(), vec![0.0; n]);
        self.grid.differentiate(&mut u_x);
        self.grid.differentiate(&mut t_x);
        if has_shear {
            self.grid.differentiate(&mut w_x);
        }
        self.frequency.evaluate(n, |index| Input::Each([density, &t][index]), &mut frequency);
        let (stress_rate, heat_rate) = self.gas.collision.rates();
        let (mut rate, mut stiffness) = (vec![0.0; y.len()], 0.0);
        for i in 0..n {
            let (pressure, time) = (density[i] * t[i], self.knudsen[i] / frequency[i]);
            let normal_stress = pressure - 2.0 * (1.0 - 1.0 / d) * pressure * time / stress_rate * u_x[i];
            let heat_flux = -0.5 * (d + 2.0) * pressure * time / heat_rate * t_x[i];
            rate[i] = -y[n + i];
            rate[n + i] = -(y[n + i] * u[i] + normal_stress);
            let shear_stress = -pressure * time / stress_rate * w_x[i];
            if has_shear {
                rate[2 * n + i] = -(y[n + i] * w[i] + shear_stress);
            }
            rate[y.len() - n + i] = -((energy[i] + normal_stress) * u[i] + shear_stress * w[i] + heat_flux);
            let (speed, diffusion) = (u[i].abs() + (3.0 * t[i]).sqrt(), 3.0 * t[i] * time / stress_rate.min(heat_rate));
            stiffness = (self.wavenumber * (5.0 * speed + diffusion * self.wavenumber)).max(stiffness);
        }
        rate.chunks_mut(n).for_each(|flux| self.grid.differentiate(flux));
        (rate, stiffness)
    }
}
