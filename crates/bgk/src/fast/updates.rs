//! A stage's updates of the registers, and its advance of y, in a few consecutive cells.

use super::slab::Slab;
use super::window::{Places, copy, in_vectors};
use imex_schemes::simd::{Lanes, array, dispatch, vectors, vectors_mut};
use imex_schemes::{Stage, Update};
use pulp::{Arch, Simd, WithSimd};

/// The most registers that are updated in one loop.
const MOST_AT_ONCE: usize = 4;

pub(super) struct Updates<'a, 'b> {
    pub(super) stage: &'a Stage<f64>,
    pub(super) places: &'a Places,
    /// A row for each cell.
    pub(super) z: &'a [&'a [f64]],
    /// Their rows of F, one after another.
    pub(super) rates: &'a [f64],
    /// Likewise for g, if there is no solve; or else room for it.
    pub(super) relaxed: &'a mut [f64],
    pub(super) slab: &'a mut Slab<'b>,
    /// Where the first cell's row starts in the slab.
    pub(super) start: usize,
}

impl Updates<'_, '_> {
    #[inline(always)]
    pub(super) fn apply(mut self, arch: Arch) {
        let count = self.stage.updates.len();
        if count == 0 && self.stage.advance {
            for (y, z) in self.slab.y[self.start..].chunks_mut(self.z[0].len()).zip(self.z) {
                copy(self.places, z, y);
            }
        }
        for first in (0..count).step_by(MOST_AT_ONCE) {
            let cells = &mut self;
            match count - first {
                1 => dispatch(arch, Pass::<1> { cells, first }),
                2 => dispatch(arch, Pass::<2> { cells, first }),
                3 => dispatch(arch, Pass::<3> { cells, first }),
                _ => dispatch(arch, Pass::<MOST_AT_ONCE> { cells, first }),
            }
        }
    }
}

/// Makes `U` of the updates, from the `first` on. The last pass advances y.
struct Pass<'a, 'b, 'c, const U: usize> {
    cells: &'c mut Updates<'a, 'b>,
    first: usize,
}

impl<const U: usize> WithSimd for Pass<'_, '_, '_, U> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Updates { stage, places, z, rates, ref mut relaxed, ref mut slab, start } = *self.cells;
        let (updates, row, zero) = (&stage.updates[self.first..][..U], z[0].len(), Lanes::splat(simd, 0.0));
        let advances = stage.advance && self.first + U == stage.updates.len();
        let takes_g = stage.updates.iter().any(|update| update.implicit != 0.0);
        let takes_change = updates.iter().any(|update| update.change != 0.0);
        let mut factors = [[zero; 4]; U];
        for (factors, &Update { keep, change, explicit, implicit, .. }) in factors.iter_mut().zip(updates) {
            *factors = [zero.like(f64::from(keep)), zero.like(change), zero.like(explicit), zero.like(implicit)];
        }
        let span = z.len() * row;
        let (y, solves) = (vectors_mut::<S>(&mut slab.y[start..][..span]), stage.solves());
        // After a solve g is z − (y + increment). An increment that an update replaces is copied first.
        let is_updated = |source: &usize| stage.updates.iter().any(|update| update.register == *source);
        let source = stage.source.filter(|source| takes_g && solves && !is_updated(source));
        if takes_g && solves && source.is_none() && self.first == 0 {
            match stage.source {
                Some(source) => relaxed[..span].copy_from_slice(&slab.registers[source][start..][..span]),
                None => relaxed[..span].fill(0.0),
            }
        }
        let increments = source.map(|source| std::mem::take(&mut slab.registers[source]));
        let for_g = vectors::<S>(&increments.as_ref().map_or(&relaxed[..], |increments| &increments[start..])[..span]);
        let Ok(mut registers) =
            slab.registers.get_disjoint_mut(std::array::from_fn::<_, U, _>(|u| updates[u].register))
        else {
            unreachable!("a stage updates no register twice")
        };
        let (mut sums, rates): ([&mut [S::f64s]; U], _) =
            (std::array::from_fn(|_| Default::default()), vectors::<S>(&rates[..span]));
        for (sums, register) in sums.iter_mut().zip(&mut registers) {
            *sums = vectors_mut::<S>(&mut register[start..][..span]);
        }
        let mut rows = Rows { simd, y, rates, for_g, sums, factors };
        // The usual kinds of stage get loops of their own.
        const MULTISTEP: Kind = Kind { takes_change: true, takes_g: false, solves: true, advances: true };
        const RUNGE_KUTTA: Kind = Kind { takes_change: false, takes_g: true, solves: true, advances: false };
        const EXPLICIT: Kind = Kind { takes_change: false, takes_g: false, solves: false, advances: false };
        match (Kind { takes_change, takes_g, solves, advances }) {
            MULTISTEP => rows.update(MULTISTEP, z, places),
            RUNGE_KUTTA => rows.update(RUNGE_KUTTA, z, places),
            EXPLICIT => rows.update(EXPLICIT, z, places),
            kind => rows.update(kind, z, places),
        }
        if let Some((source, increments)) = source.zip(increments) {
            slab.registers[source] = increments;
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
struct Kind {
    takes_change: bool,
    takes_g: bool,
    solves: bool,
    advances: bool,
}

/// Those of all the cells, one after another.
struct Rows<'a, S: Simd, const U: usize> {
    simd: S,
    y: &'a mut [S::f64s],
    rates: &'a [S::f64s],
    /// The increment after a solve, and else g itself.
    for_g: &'a [S::f64s],
    sums: [&'a mut [S::f64s]; U],
    /// For each register: whether it is kept, and the factors of z − y, F and g.
    factors: [[Lanes<S>; 4]; U],
}

impl<S: Simd, const U: usize> Rows<'_, S, U> {
    #[inline(always)]
    fn update(&mut self, kind: Kind, z: &[&[f64]], places: &Places) {
        for part in places.iter().filter(|part| !part.is_empty()) {
            for (k, z) in z.iter().enumerate() {
                let first = (k * z.len() + part.start) / S::F64_LANES;
                // Two vectors at a time halve the cost of the loop itself.
                let (pairs, rest) = vectors::<S>(z)[in_vectors::<S>(part)].as_chunks::<2>();
                self.update_from(kind, first, pairs);
                if !rest.is_empty() {
                    self.update_from(kind, first + 2 * pairs.len(), rest.as_chunks::<1>().0);
                }
            }
        }
    }

    /// Updates as many vectors as `z` has, from the `first` on.
    #[inline(always)]
    fn update_from<const W: usize>(&mut self, kind: Kind, first: usize, z: &[[S::f64s; W]]) {
        let (simd, zero, n, places) = (self.simd, Lanes::splat(self.simd, 0.0), z.len(), first..first + W * z.len());
        let y = &mut self.y[places.clone()].as_chunks_mut::<W>().0[..n];
        let [rates, for_g] = array(|k| &[self.rates, self.for_g][k][places.clone()].as_chunks::<W>().0[..n]);
        let mut sums: [&mut [[S::f64s; W]]; U] = std::array::from_fn(|_| Default::default());
        for (sums, rows) in sums.iter_mut().zip(&mut self.sums) {
            *sums = &mut rows[places.clone()].as_chunks_mut::<W>().0[..n];
        }
        for at in 0..n {
            for w in 0..W {
                let (z, old, rate, for_g) = (
                    Lanes(simd, z[at][w]),
                    Lanes(simd, y[at][w]),
                    Lanes(simd, rates[at][w]),
                    Lanes(simd, for_g[at][w]),
                );
                for (sums, [kept, by_change, by_rate, by_g]) in sums.iter_mut().zip(self.factors) {
                    let mut sum = rate.mul_add(by_rate, kept.if_positive(Lanes(simd, sums[at][w]), zero));
                    if kind.takes_change {
                        sum = (z - old).mul_add(by_change, sum);
                    }
                    if kind.takes_g {
                        sum = if kind.solves { z - (old + for_g) } else { for_g }.mul_add(by_g, sum);
                    }
                    sums[at][w] = sum.1;
                }
                if kind.advances {
                    y[at][w] = z.1;
                }
            }
        }
    }
}
