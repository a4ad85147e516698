//! Constant coefficients: ũₜ + bũₓ + s wₓ = 0, wₜ + s ũₓ − b wₓ = −σw/ε with s = √(1 − b²). The modes decouple.

use crate::exponential::exp_minus_identity;
use crate::{Basis, Galerkin, fused};
use imex_formula::Formula;
use imex_schemes::simd::vectorised;
use imex_schemes::{Buffer, Decay, Failure, Problem, Quad, Real, Stage, State};

/// The linear system with constant b and σ, in double or double-double precision.
#[derive(Clone, Debug)]
pub struct ConstantSystem<T: Real = f64> {
    basis: Basis,
    s: f64,
    b: f64,
    /// ε/σ
    relaxation_time: f64,
    /// b·k and s·k for each mode, and 0 for the mean and the padding.
    rates: [Vec<T>; 2],
    initial: Buffer<T>,
}

impl<T: Real> ConstantSystem<T> {
    /// The system with |b| < 1 and `relaxation_time` = ε/σ ≥ 0, from formulas in x for u and w at t = 0.
    pub fn new(basis: Basis, b: f64, relaxation_time: f64, [u, w]: [&Formula; 2]) -> Self {
        let s = ((1.0 - b) * (1.0 + b)).sqrt();
        let scaled = basis.project(&basis.values(u)).into_iter().map(|u| s * u);
        let initial: Vec<T> = scaled.chain(basis.project(&basis.values(w))).map(T::from).collect();
        let rates = [b, s].map(|speed| {
            basis
                .wavenumbers()
                .into_iter()
                .chain(std::iter::repeat(0.0))
                .take(basis.sines())
                .map(|k| T::from(speed * k))
                .collect()
        });
        Self { basis, s, b, relaxation_time, rates, initial: Buffer::from(&initial[..]) }
    }

    /// The matrix of one mode, acting on the cosine and sine of ũ and of w.
    fn generator(&self, mode: usize) -> [[Quad; 4]; 4] {
        let (b, s, zero) = (self.rates[0][mode].to_quad(), self.rates[1][mode].to_quad(), Quad::ZERO);
        if self.relaxation_time == 0.0 {
            return [[zero, -b, zero, zero], [b, zero, zero, zero], [zero; 4], [zero; 4]];
        }
        let decay = -Quad::from(self.relaxation_time).recip();
        [[zero, -b, zero, -s], [b, zero, s, zero], [zero, -s, decay, b], [s, zero, -b, decay]]
    }

    /// One mode of the state a time `t` after `y`, computed in the precision `P`.
    fn evolve_mode<P: Real>(&self, mode: usize, t: Quad, y: [T; 4]) -> [T; 4] {
        let (generator, y) = (self.generator(mode), y.map(|entry| P::from_quad(entry.to_quad())));
        let norm = generator.iter().map(|row| row.iter().map(|a| a.0.abs()).sum()).fold(0.0, f64::max);
        let generator = generator.map(|row| row.map(P::from_quad));
        let change = vectorised(
            #[inline(always)]
            || exp_minus_identity(&generator, norm, P::from_quad(t)),
        );
        [0, 1, 2, 3].map(|i| T::from_quad((0..4).fold(y[i], |sum, j| sum + change[i][j] * y[j]).to_quad()))
    }

    /// The state a time `t` after `y`.
    ///
    /// In doubles the phase k·t of a mode is rounded. The modes in which that would show are done in double-double.
    fn evolve_extended(&self, t: Quad, y: &[T]) -> Buffer<T> {
        let (n, half) = (self.basis.sines(), self.basis.size());
        let places = |mode: usize| [mode, n + mode, half + mode, half + n + mode];
        let largest = |values: &[T]| values.iter().map(|value| value.to_f64().abs()).fold(0.0, f64::max);
        let mut result = Buffer::from(y);
        for mode in 0..=self.basis.modes {
            let evolved = self.evolve_mode::<f64>(mode, t, places(mode).map(|place| y[place]));
            places(mode).into_iter().zip(evolved).for_each(|(place, value)| result[place] = value);
        }
        let negligible = 0.1 * T::PRECISION * largest(&result);
        for mode in 0..=self.basis.modes {
            let (start, phase) =
                (places(mode).map(|place| y[place]), largest(&[0, 1].map(|k| self.rates[k][mode])) * t.0.abs());
            if f64::EPSILON * (1.0 + phase) * largest(&start) > negligible {
                let evolved = self.evolve_mode::<Quad>(mode, t, start);
                places(mode).into_iter().zip(evolved).for_each(|(place, value)| result[place] = value);
            }
        }
        if self.relaxation_time == 0.0 && t != Quad::ZERO {
            result[half..].fill(T::ZERO);
        }
        result
    }
}

// Not being generic, these two compile the solver in this crate, with this crate's optimisation.
impl ConstantSystem<f64> {
    /// The system behind its trait.
    #[inline(never)]
    pub fn boxed(self) -> Box<dyn Galerkin<f64>> {
        Box::new(self)
    }
}

impl ConstantSystem<Quad> {
    /// The system behind its trait.
    #[inline(never)]
    pub fn boxed(self) -> Box<dyn Galerkin<Quad>> {
        Box::new(self)
    }
}

/// out = −∂ₓ(±a·first + c·second) for one field, where `a` and `c` already hold the wavenumbers.
#[inline(always)]
fn transport<T: Real>(out: &mut [T], (a, first): (&[T], &[T]), (c, second): (&[T], &[T]), negated: bool) {
    let signed = |a: T| if negated { -a } else { a };
    let n = a.len();
    let (cosines, sines) = out[..2 * n].split_at_mut(n);
    let (c, first_cos, first_sin, second_cos, second_sin) =
        (&c[..n], &first[..n], &first[n..2 * n], &second[..n], &second[n..2 * n]);
    for k in 0..n {
        cosines[k] = -(signed(a[k]).times(first_sin[k]) + c[k].times(second_sin[k]));
        sines[k] = signed(a[k]).times(first_cos[k]) + c[k].times(second_cos[k]);
    }
}

impl<T: Real> Problem<T> for ConstantSystem<T> {
    fn explicit(&mut self, _t: f64, y: &[T], out: &mut [T]) {
        let (u, w) = y.split_at(y.len() / 2);
        let (u_rate, w_rate) = out.split_at_mut(u.len());
        let [b, s] = &self.rates;
        vectorised(
            #[inline(always)]
            || {
                transport(u_rate, (b, u), (s, w), false);
                transport(w_rate, (b, w), (s, u), true);
            },
        );
    }

    fn solve(&mut self, _t: f64, h: T, known: &[T], z: &mut [T]) -> Result<(), Failure> {
        let (half, decay) = (known.len() / 2, Decay::new(T::from(self.relaxation_time), h));
        z[..half].copy_from_slice(&known[..half]);
        vectorised(
            #[inline(always)]
            || {
                for (z, &known) in z[half..].iter_mut().zip(&known[half..]) {
                    *z = decay.of(known);
                }
            },
        );
        Ok(())
    }

    fn implicit(&mut self, _t: f64, y: &[T], out: &mut [T]) -> Result<(), Failure> {
        let (half, rate) = (y.len() / 2, T::from(-1.0) / self.relaxation_time.into());
        out[..half].fill(T::ZERO);
        out[half..].iter_mut().zip(&y[half..]).for_each(|(out, &w)| *out = rate * w);
        Ok(())
    }

    /// With the modes as the vector lanes, a stage is one pass.
    fn stage(&mut self, stage: &Stage<T>, state: &mut State<T>) -> Result<(), Failure> {
        let time = T::from(self.relaxation_time);
        let decay = if stage.solves() { Decay::new(time, stage.h) } else { Decay::none() };
        // z − known or Q/ε, as a multiple of the known w.
        let loss = match (stage.solves(), stage.needs_implicit) {
            (true, _) => -stage.h / (time + stage.h),
            (_, true) => T::from(-1.0) / time,
            _ => T::ZERO,
        };
        vectorised(
            #[inline(always)]
            || fused::stage(stage, state, &self.rates, decay, loss),
        );
        Ok(())
    }

    fn exact(&mut self, t: T, out: &mut [T]) -> Result<(), Failure> {
        self.exact_at(t.to_quad(), out)
    }

    fn exact_at(&mut self, t: Quad, out: &mut [T]) -> Result<(), Failure> {
        out.copy_from_slice(&self.evolve_extended(t, &self.initial));
        Ok(())
    }
}

impl<T: Real> Galerkin<T> for ConstantSystem<T> {
    fn initial(&self) -> Buffer<T> {
        self.initial.clone()
    }

    fn evolve(&self, t: T, y: &[T]) -> Buffer<T> {
        self.evolve_extended(t.to_quad(), y)
    }

    fn sample(&self, y: &[f64], points: usize) -> [Vec<f64>; 2] {
        let (scaled, w) = y.split_at(y.len() / 2);
        let u: Vec<f64> = self.basis.sample(scaled, points).into_iter().map(|scaled| scaled / self.s).collect();
        let v = self.basis.sample(w, points).iter().zip(&u).map(|(w, u)| w + self.b * u).collect();
        [u, v]
    }
}
