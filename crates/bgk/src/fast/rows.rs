//! The vector kernels that combine rows.

use imex_schemes::simd::{Lanes, array, vectors, vectors_mut};
use imex_schemes::{Buffer, Stage};
use pulp::{Simd, WithSimd};

/// The moments of y + increment.
pub(super) struct Moments<'a> {
    pub(super) known: [&'a [f64]; 2],
    pub(super) weights: &'a [Buffer],
    pub(super) out: &'a mut [f64],
}

impl WithSimd for Moments<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        // The last three may overlap those before.
        for first in (0..self.out.len()).step_by(3) {
            let first = first.min(self.out.len() - 3);
            self.out[first..first + 3].copy_from_slice(&three_moments(simd, self.known, &self.weights[first..]));
        }
    }
}

/// The first three of these moments of y + increment, in one pass over the row.
#[inline(always)]
pub(super) fn three_moments<S: Simd>(simd: S, known: [&[f64]; 2], weights: &[Buffer]) -> [f64; 3] {
    let y = vectors::<S>(known[0]);
    let increment = &vectors::<S>(known[1])[..y.len()];
    let [a, b, c] = array(|k| &vectors::<S>(&weights[k])[..y.len()]);
    let mut sums = [Lanes::splat(simd, 0.0); 3];
    for i in 0..y.len() {
        let known = Lanes(simd, y[i]) + Lanes(simd, increment[i]);
        sums[0] = known.mul_add(Lanes(simd, a[i]), sums[0]);
        sums[1] = known.mul_add(Lanes(simd, b[i]), sums[1]);
        sums[2] = known.mul_add(Lanes(simd, c[i]), sums[2]);
    }
    [sums[0].sum(), sums[1].sum(), sums[2].sum()]
}

/// z ← z + kept·(known − z), where z comes in as the equilibrium; with no solve, z ← known.
pub(super) struct Relax<'a> {
    pub(super) known: [&'a [f64]; 2],
    pub(super) kept: Option<f64>,
    pub(super) z: &'a mut [f64],
}

impl WithSimd for Relax<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let rows =
            vectors_mut::<S>(self.z).iter_mut().zip(vectors::<S>(self.known[0])).zip(vectors::<S>(self.known[1]));
        for ((z, &y), &increment) in rows {
            let (known, equilibrium) = (Lanes(simd, y) + Lanes(simd, increment), Lanes(simd, *z));
            *z = match self.kept {
                Some(kept) => (known - equilibrium).mul_add(known.like(kept), equilibrium).1,
                None => known.1,
            };
        }
    }
}

/// The stage's updates of one cell's registers, and its advance of y.
pub(super) struct Updates<'a, 'b> {
    pub(super) stage: &'a Stage<f64>,
    pub(super) z: &'a [f64],
    pub(super) y: &'a mut [f64],
    pub(super) registers: &'a mut [&'b mut [f64]],
    /// Where the cell's row starts in each register.
    pub(super) start: usize,
    pub(super) zeros: &'a [f64],
    /// F; space for z − y; and Q/ε or space for z − known.
    pub(super) rows: &'a mut [Buffer; 3],
}

impl WithSimd for Updates<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let (stage, z) = (self.stage, vectors::<S>(self.z));
        let n = z.len();
        let [rate, change, g] = self.rows;
        let (rate, change, g) = (vectors::<S>(rate), &mut vectors_mut::<S>(change)[..n], &mut vectors_mut::<S>(g)[..n]);
        let y = &mut vectors_mut::<S>(self.y)[..n];
        if stage.solves() && stage.updates.iter().any(|update| update.implicit != 0.0) {
            let increment = stage.source.map_or(self.zeros, |source| &self.registers[source][self.start..]);
            let increment = &vectors::<S>(increment)[..n];
            for i in 0..n {
                g[i] = (Lanes(simd, z[i]) - (Lanes(simd, y[i]) + Lanes(simd, increment[i]))).1;
            }
        }
        if stage.advance {
            for i in 0..n {
                change[i] = (Lanes(simd, z[i]) - Lanes(simd, y[i])).1;
                y[i] = z[i];
            }
        }
        for update in &stage.updates {
            let register = &mut vectors_mut::<S>(&mut self.registers[update.register][self.start..])[..n];
            let (by_rate, by_change, by_g) =
                ((update.explicit, rate), (update.change, &*change), (update.implicit, &*g));
            match (update.change != 0.0, update.implicit != 0.0) {
                (false, false) => accumulate(simd, register, update.keep, [by_rate]),
                (true, false) => accumulate(simd, register, update.keep, [by_rate, by_change]),
                (false, true) => accumulate(simd, register, update.keep, [by_rate, by_g]),
                (true, true) => accumulate(simd, register, update.keep, [by_rate, by_change, by_g]),
            }
        }
    }
}

#[inline(always)]
fn accumulate<S: Simd, const N: usize>(simd: S, register: &mut [S::f64s], keep: bool, terms: [(f64, &[S::f64s]); N]) {
    let terms: [_; N] = array(|k| (Lanes::splat(simd, terms[k].0), &terms[k].1[..register.len()]));
    for (i, entry) in register.iter_mut().enumerate() {
        let mut sum = if keep { Lanes(simd, *entry) } else { Lanes::splat(simd, 0.0) };
        for (factor, row) in terms {
            sum = Lanes(simd, row[i]).mul_add(factor, sum);
        }
        *entry = sum.1;
    }
}
