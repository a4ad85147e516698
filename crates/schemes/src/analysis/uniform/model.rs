//! A relaxation system in power series, whose slow manifold is known:
//!
//! u′ = f(u, v),  v′ = F(u, v) + Q/ε,  Q/ε = −k(u, v)·(v − φ(u))/ε + φ′(u)·f − F.
//!
//! v = φ(u) is invariant at every ε. The solution is on it, and passes u = v = 0 at t = 0, where k = 1. z = Δt/ε is fixed.

use super::series::Series;
use crate::rounding::arbitrary;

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
    /// The solution at t = Δt.
    exact: Series,
    /// The errors are right up to this power of Δt.
    powers: usize,
}

/// u and v, and the rates Δt·f, Δt·F and Δt·Q/ε there.
#[derive(Clone, Copy)]
pub(super) struct Point {
    pub(super) values: [Series; 2],
    pub(super) rates: [Series; 3],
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
        let exact = (0..powers).fold(Series::ZERO, |u, _| f.at(u, in_one_variable(&phi, u)).integral());
        Self { f, source, k, phi, phi_prime, exact, powers }
    }

    /// φ(u).
    pub(super) fn manifold(&self, u: Series) -> Series {
        in_one_variable(&self.phi, u)
    }

    /// The solution after so many steps. Its rates do not depend on z.
    pub(super) fn solution(&self, steps: f64) -> Point {
        let u = self.exact.stretched(steps);
        Point { values: [u, self.manifold(u)], rates: self.rates(0.0, u, self.manifold(u)) }
    }

    /// By how much f changes with u along the manifold, and with the offset from it.
    pub(super) fn slopes(&self) -> [f64; 2] {
        [self.f.0[1][0] + self.f.0[0][1] * self.phi[1], self.f.0[0][1]]
    }

    /// Δt·f, Δt·F and Δt·Q/ε.
    fn rates(&self, z: f64, u: Series, v: Series) -> [Series; 3] {
        let (f, source) = (self.f.at(u, v).times_step(), self.source.at(u, v).times_step());
        let relaxation = self.k.at(u, v) * (in_one_variable(&self.phi, u) - v) * z;
        [f, source, relaxation + in_one_variable(&self.phi_prime, u) * f - source]
    }

    /// The v that solves v = known + a·Δt·Q/ε. Each iteration settles one more power of Δt.
    pub(super) fn solved(&self, z: f64, a: f64, [u, known]: [Series; 2]) -> Point {
        if a == 0.0 {
            return Point { values: [u, known], rates: self.rates(z, u, known) };
        }
        let improved = |v: Series, _| v + (known + self.rates(z, u, v)[2] * a - v) * (1.0 / (1.0 + a * z));
        let v = (0..self.powers).fold(known, improved);
        let [f, source, _] = self.rates(z, u, v);
        Point { values: [u, v], rates: [f, source, (v - known) * a.recip()] }
    }
}
