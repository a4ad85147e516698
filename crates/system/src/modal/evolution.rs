//! The exact solution of a linear system with constant coefficients: a matrix exponential for each Fourier mode.

use super::complex::{Complex, Inverter, product_entry};
use super::evaluator::{Coarse, Evaluator};
use super::problem::{at_epsilon, mass_symbol};
use super::symbol::Symbol;
use crate::laws::{Laws, VANISHING};
use imex_schemes::simd::largest;
use imex_schemes::{Failure, Quad, Real};
use imex_spectral::{Lattice, Square, exp_minus_identity};

/// At ε = 0, what is faster than this is taken to have died out. A fast wave that is never damped has no other limit.
const INSTANT: f64 = 1e-20;
/// A solution with a greater relative rounding is refused.
const USELESS: f64 = 1e-6;

#[derive(Clone)]
struct Matrix {
    size: usize,
    entries: Vec<Complex<Quad>>,
}

impl Matrix {
    fn from_fn(size: usize, entry: impl Fn(usize, usize) -> Complex<Quad>) -> Self {
        Self { size, entries: (0..size * size).map(|k| entry(k / size, k % size)).collect() }
    }

    fn norm(&self) -> f64 {
        self.entries.chunks(self.size).map(|row| row.iter().map(|entry| entry.size()).sum()).fold(0.0, f64::max)
    }
}

impl Square<Quad> for Matrix {
    fn combine(&self, own: Quad, product: Quad, other: &Self) -> Self {
        let (n, pair) = (self.size, [&self.entries[..], &other.entries[..]]);
        Self::from_fn(n, |i, j| self.entries[i * n + j].scaled(own) + product_entry(pair, n, i, j).0.scaled(product))
    }
}

/// The operators on the unknowns that they couple.
struct Block {
    members: Vec<usize>,
    mass: Symbol,
    rate: Symbol,
}

/// mass·U′ = rate·U + forcing, from given data.
pub struct Evolution {
    lattice: Lattice,
    blocks: Vec<Block>,
    initial: Vec<f64>,
    forcing: Vec<f64>,
    is_limit: bool,
    /// The largest relative rounding of the solutions so far, beyond that of a double.
    pub rounding: f64,
}

impl Evolution {
    /// `initial` holds the values on the coarse grid. The laws must have [exact modes](Laws::has_exact_modes).
    pub fn new(laws: &Laws, lattice: &Lattice, epsilon: f64, initial: &[f64]) -> Self {
        let working = if epsilon == 0.0 { VANISHING } else { epsilon };
        let mut rates = Evaluator::new(&at_epsilon(&laws.rates(), working), &laws.names, lattice);
        let (mass, rate) = (mass_symbol(laws, working), Symbol::of(rates.recipe()));
        let islands = Symbol::islands([&mass, &rate], laws.names.len()).into_iter();
        let blocks =
            islands.map(|island| Block { mass: mass.on(&island).0, rate: rate.on(&island).0, members: island.members });
        let initial = Coarse::new(lattice).spectra(initial);
        let mut forcing = initial.clone();
        rates.evaluate(0.0, &vec![0.0; initial.len()], &mut forcing);
        Self {
            lattice: lattice.clone(),
            blocks: blocks.collect(),
            initial,
            forcing,
            is_limit: epsilon == 0.0,
            rounding: 0.0,
        }
    }

    /// The values on the coarse grid at the time t.
    pub fn on_grid(&mut self, t: f64) -> Result<Vec<f64>, Failure> {
        Ok(Coarse::new(&self.lattice).values(&self.spectra(t)?))
    }

    /// The values at any points of a line.
    pub fn at_points(&mut self, t: f64, x: &[f64]) -> Result<Vec<f64>, Failure> {
        let (spectra, count, left) = (self.spectra(t)?, self.lattice.count(), self.lattice.axes[0].ends[0]);
        let mut values = vec![0.0; spectra.len() / (2 * count) * x.len()];
        for mode in (0..count).filter(|&mode| spectra.chunks(count).any(|part| part[mode] != 0.0)) {
            let (k, weight) = (self.lattice.wavenumbers(mode)[0], if mode == 0 { 1.0 } else { 2.0 });
            let waves = Vec::from_iter(x.iter().map(|x| (k * (x - left)).sin_cos()));
            for (values, spectrum) in values.chunks_mut(x.len()).zip(spectra.chunks(2 * count)) {
                for (value, (sin, cos)) in values.iter_mut().zip(&waves) {
                    *value += weight * (spectrum[mode] * cos - spectrum[count + mode] * sin);
                }
            }
        }
        Ok(values)
    }

    fn spectra(&mut self, t: f64) -> Result<Vec<f64>, Failure> {
        let (count, mut spectra, mut doubt) = (self.lattice.count(), vec![0.0; self.initial.len()], 0.0_f64);
        // Most modes of smooth data hold nothing but the rounding of its transform.
        let noises =
            [&self.initial, &self.forcing].map(|all| all.chunks(2 * count).map(|field| f64::EPSILON * largest(field)));
        let noises = noises.map(Vec::from_iter);
        for (block, mode) in self.blocks.iter().flat_map(|block| (0..count).map(move |mode| (block, mode))) {
            let is_held = |(all, noise): (&Vec<f64>, &Vec<f64>)| {
                block.members.iter().any(|&k| self.amplitude(all, k, mode).size() > noise[k])
            };
            if ![&self.initial, &self.forcing].into_iter().zip(&noises).any(is_held) {
                continue;
            }
            let (solution, norm) = self.evolved(block, mode, t, 1.0);
            // Large entries that cancel may have cost digits. In other units they are rounded otherwise.
            if norm * t * Quad::PRECISION > f64::EPSILON {
                let other = self.evolved(block, mode, t, 3.0).0;
                doubt += solution.iter().zip(other).map(|(&a, b)| (a - b).size()).sum::<f64>();
            }
            for (&k, amplitude) in block.members.iter().zip(solution) {
                (spectra[2 * k * count + mode], spectra[(2 * k + 1) * count + mode]) = (amplitude.re.0, amplitude.im.0);
            }
        }
        let size = largest(&spectra);
        let rounding = doubt / size.max(largest(&self.initial)).max(f64::MIN_POSITIVE);
        if size.is_finite() && rounding <= USELESS {
            self.rounding = self.rounding.max(rounding);
            return Ok(spectra);
        }
        Err(Failure::Failed(format!(
            "the exact solution at t = {t} overflows, or its stiff terms cancel beyond 31 digits; check the signs, take \
             a larger ε, or use `error: self`"
        )))
    }

    fn amplitude(&self, spectra: &[f64], field: usize, mode: usize) -> Complex<Quad> {
        let count = self.lattice.count();
        Complex { re: spectra[2 * field * count + mode].into(), im: spectra[(2 * field + 1) * count + mode].into() }
    }

    /// The amplitudes of one block and mode at the time t, and the norm of its matrix. Time is measured in a `unit`.
    fn evolved(&self, block: &Block, mode: usize, t: f64, unit: f64) -> (Vec<Complex<Quad>>, f64) {
        let (n, wavenumbers) = (block.members.len(), self.lattice.wavenumbers(mode));
        let [mut mass, mut rate, mut inverse] = [0; 3].map(|_| vec![Complex::ZERO; n * n]);
        block.mass.write(wavenumbers, Quad::ONE / Quad::from(unit), n, &mut mass);
        block.rate.write(wavenumbers, Quad::ONE, n, &mut rate);
        if self.is_limit {
            // This turns each eigenvalue λ into λ/(1 − δλ).
            let delta = Quad::from(INSTANT * t / unit);
            mass.iter_mut().zip(&rate).for_each(|(mass, rate)| *mass = *mass - rate.scaled(delta));
        }
        Inverter::new(n).invert(&mass, n, &mut inverse);
        // A forcing is a last unknown, which stays 1.
        let forcing = Vec::from_iter(block.members.iter().map(|&k| self.amplitude(&self.forcing, k, mode)));
        let is_forced = forcing.iter().any(|amplitude| amplitude.size() > 0.0);
        let matrix = Matrix::from_fn(n + usize::from(is_forced), |i, j| match () {
            _ if i == n => Complex::ZERO,
            _ if j == n => (0..n).fold(Complex::ZERO, |sum, k| sum + inverse[i * n + k] * forcing[k]),
            _ => product_entry([&inverse, &rate], n, i, j).0,
        });
        let change = exp_minus_identity(&matrix, matrix.norm(), Quad::from(t) / Quad::from(unit));
        let data =
            block.members.iter().map(|&k| self.amplitude(&self.initial, k, mode)).chain([Complex::real(Quad::ONE)]);
        let evolved = |(row, own): (&[Complex<Quad>], Complex<Quad>)| {
            row.iter().zip(data.clone()).fold(own, |sum, (&entry, amplitude)| sum + entry * amplitude)
        };
        (change.entries.chunks(change.size).zip(data.clone()).take(n).map(evolved).collect(), matrix.norm())
    }
}
