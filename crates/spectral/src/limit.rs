//! The limit equations of the constant-coefficient system.

use crate::Basis;
use imex_formula::Formula;
use imex_schemes::{Buffer, Failure, Problem};

/// uₜ + b uₓ = ν uₓₓ, wholly explicit. A state is the coefficients of u in a [`Basis`].
#[derive(Clone, Debug)]
pub struct ConvectionDiffusion {
    wavenumbers: Vec<f64>,
    b: f64,
    diffusion: f64,
    initial: Vec<f64>,
}

impl ConvectionDiffusion {
    /// The equation with ν = `diffusion`, from a formula in x for u at t = 0.
    pub fn new(basis: Basis, b: f64, diffusion: f64, u: &Formula) -> Self {
        Self { wavenumbers: basis.wavenumbers(), b, diffusion, initial: basis.project(&basis.values(u)) }
    }

    /// The exact solution at time `t`.
    pub fn solution(&self, t: f64) -> Buffer {
        let (n, mut y) = (self.initial.len() / 2, Buffer::from(&self.initial[..]));
        for (i, &k) in self.wavenumbers.iter().enumerate() {
            let (decay, (sin, cos)) = ((-self.diffusion * k * k * t).exp(), (self.b * k * t).sin_cos());
            (y[i], y[n + i]) = (decay * (cos * y[i] - sin * y[n + i]), decay * (sin * y[i] + cos * y[n + i]));
        }
        y
    }
}

impl Problem for ConvectionDiffusion {
    fn explicit(&mut self, _t: f64, y: &[f64], out: &mut [f64]) {
        let n = y.len() / 2;
        out.fill(0.0);
        for (i, &k) in self.wavenumbers.iter().enumerate() {
            out[i] = -k * (self.b * y[n + i] + self.diffusion * k * y[i]);
            out[n + i] = k * (self.b * y[i] - self.diffusion * k * y[n + i]);
        }
    }

    fn solve(&mut self, _t: f64, _h: f64, known: &[f64], z: &mut [f64]) -> Result<(), Failure> {
        z.copy_from_slice(known);
        Ok(())
    }

    fn implicit(&mut self, _t: f64, _y: &[f64], out: &mut [f64]) -> Result<(), Failure> {
        out.fill(0.0);
        Ok(())
    }

    fn exact(&mut self, t: f64, out: &mut [f64]) -> Result<(), Failure> {
        out.copy_from_slice(&self.solution(t));
        Ok(())
    }
}
