//! One Runge-Kutta step, in power series, through a relaxation system whose slow manifold is known:
//!
//! u′ = f(u, v),  v′ = F(u, v) + Q/ε,  Q/ε = −k(u, v)·(v − φ(u))/ε + φ′(u)·f − F.
//!
//! v = φ(u) is invariant at every ε. The step starts on it, at u = v = 0, where k = 1. It holds z = Δt/ε fixed.

use super::series::Series;
use crate::Tableau;
use qd::Quad;

/// Entry \[i]\[j] is the coefficient of uⁱvʲ.
struct Polynomial(Vec<Vec<f64>>);

impl Polynomial {
    fn at(&self, u: Series, v: Series) -> Series {
        self.0.iter().rev().fold(Series::ZERO, |sum, row| sum * u + in_one_variable(row, v))
    }
}

fn in_one_variable(coefficients: &[f64], x: Series) -> Series {
    coefficients.iter().rev().fold(Series::ZERO, |sum, &coefficient| sum * x + Series::constant(coefficient))
}

pub(super) struct Model {
    f: Polynomial,
    source: Polynomial,
    k: Polynomial,
    phi: Vec<f64>,
    phi_prime: Vec<f64>,
    /// The errors are right up to this power of Δt.
    powers: usize,
}

/// Numbers of size 1/2 to 1 and either sign, among which no simple relation holds.
pub(super) fn arbitrary(seed: u64) -> impl FnMut() -> f64 {
    let mut state = seed.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    move || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        let centred = (state >> 11) as f64 / (1u64 << 53) as f64 - 0.5;
        centred + 0.5f64.copysign(centred)
    }
}

/// What one step does.
pub(super) struct Step {
    /// Its error in u.
    pub(super) conserved: Series,
    /// How far it leaves v from φ(u).
    pub(super) offset: Series,
    /// The factor R(−z) by which it multiplies an offset that it is given.
    pub(super) damping: f64,
    /// Such an offset adds this many times Δt of itself to u.
    pub(super) feeding: f64,
}

impl Model {
    /// f, F and φ are arbitrary polynomials of this degree, and k of one less. So degree 1 is linear relaxation.
    pub(super) fn arbitrary(degree: usize, powers: usize, seed: u64) -> Self {
        let mut next = arbitrary(seed);
        let mut polynomial =
            |degree: usize| Polynomial((0..=degree).map(|i| (i..=degree).map(|_| next()).collect()).collect());
        let (f, source, mut k) = (polynomial(degree), polynomial(degree), polynomial(degree - 1));
        k.0[0][0] = 1.0;
        let phi: Vec<f64> = (0..=degree).map(|i| if i == 0 { 0.0 } else { next() }).collect();
        let phi_prime = phi.iter().enumerate().skip(1).map(|(i, coefficient)| i as f64 * coefficient).collect();
        Self { f, source, k, phi, phi_prime, powers }
    }

    /// Δt·f, Δt·F and Δt·Q/ε.
    fn rates(&self, z: f64, u: Series, v: Series) -> [Series; 3] {
        let (f, source) = (self.f.at(u, v).times_step(), self.source.at(u, v).times_step());
        let relaxation = self.k.at(u, v) * (in_one_variable(&self.phi, u) - v) * z;
        [f, source, relaxation + in_one_variable(&self.phi_prime, u) * f - source]
    }

    /// The rates at the v that solves v = known + a·Δt·Q/ε. Each iteration settles one more power of Δt.
    fn solved_rates(&self, z: f64, a: f64, u: Series, known: Series) -> [Series; 3] {
        if a == 0.0 {
            return self.rates(z, u, known);
        }
        let improved = |v: Series, _| v + (known + self.rates(z, u, v)[2] * a - v) * (1.0 / (1.0 + a * z));
        let v = (0..self.powers).fold(known, improved);
        let [f, source, _] = self.rates(z, u, v);
        [f, source, (v - known) * a.recip()]
    }

    pub(super) fn step(&self, [explicit, implicit]: [&Tableau; 2], z: f64) -> Step {
        let sum = |rates: &[[Series; 3]], by_explicit: &[Quad], by_implicit: &[Quad]| {
            let terms = rates.iter().zip(by_explicit.iter().zip(by_implicit));
            terms.fold([Series::ZERO; 2], |[u, v], (&[f, source, q], (explicit, implicit))| {
                [u + f * explicit.0, v + source * explicit.0 + q * implicit.0]
            })
        };
        let weighted = |values: &[f64], weights: &[Quad]| values.iter().zip(weights).map(|(y, w)| y * w.0).sum::<f64>();
        // `offsets` are the stage values of the fast mode, (I + zA)⁻¹·1.
        let (mut rates, mut offsets) = (Vec::new(), Vec::new());
        for (i, (by_explicit, by_implicit)) in explicit.a.iter().zip(&implicit.a).enumerate() {
            let ([u, known], a) = (sum(&rates, by_explicit, by_implicit), by_implicit[i].0);
            rates.push(self.solved_rates(z, a, u, known));
            offsets.push((1.0 - z * weighted(&offsets, by_implicit)) / (1.0 + a * z));
        }
        let [u, v] = sum(&rates, &explicit.b, &implicit.b);
        let picard = |u: Series, _| self.f.at(u, in_one_variable(&self.phi, u)).integral();
        Step {
            conserved: u - (0..self.powers).fold(Series::ZERO, picard),
            offset: v - in_one_variable(&self.phi, u),
            damping: 1.0 - z * weighted(&offsets, &implicit.b),
            feeding: self.f.0[0][1] * weighted(&offsets, &explicit.b),
        }
    }
}
