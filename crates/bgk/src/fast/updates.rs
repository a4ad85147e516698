//! A stage's updates of the registers, and its advance of y, in a few consecutive cells.
//!
//! These wait for memory, so the first moments of the next stage's known part are taken along the way.

use super::slab::Slab;
use super::window::{Places, copy, in_vectors};
use imex_schemes::simd::{Lanes, array, dispatch, vectors, vectors_mut};
use imex_schemes::{Buffer, Outline, Stage, Update};
use pulp::{Arch, Simd, WithSimd};

/// The most registers that are updated in one loop.
const MOST_AT_ONCE: usize = 4;

/// What the updates of a stage involve.
#[derive(Clone, Copy, PartialEq)]
struct Kind {
    takes_change: bool,
    takes_g: bool,
    solves: bool,
    advances: bool,
}

/// How a stage's updates are made, which is the same in all cells.
pub(super) struct Recipe<'a> {
    updates: &'a [Update<f64>],
    kind: Kind,
    source: Option<usize>,
    /// After a solve g is z − (y + increment). An increment that an update replaces must be copied first.
    replaces_source: bool,
    /// The weights of the moments that are taken along the way: none, three or four.
    pub(super) weights: &'a [Buffer],
}

impl<'a> Recipe<'a> {
    /// `next` is the next stage, if the moments with these `weights` are wanted for it.
    pub(super) fn new(stage: &'a Stage<f64>, next: Option<Outline>, weights: &'a [Buffer]) -> Self {
        let updates = &stage.updates[..];
        let ends_with_next = updates.last().zip(next).is_some_and(|(last, next)| next.source == Some(last.register));
        Self {
            updates,
            kind: Kind {
                takes_change: updates.iter().any(|update| update.change != 0.0),
                takes_g: updates.iter().any(|update| update.implicit != 0.0),
                solves: stage.solves(),
                advances: stage.advance,
            },
            source: stage.source,
            replaces_source: updates.iter().any(|update| Some(update.register) == stage.source),
            weights: &weights[..if ends_with_next { weights.len().min(4) } else { 0 }],
        }
    }
}

pub(super) struct Updates<'a, 'b> {
    pub(super) recipe: &'a Recipe<'a>,
    pub(super) places: &'a Places,
    /// A row for each cell.
    pub(super) z: &'a [&'a [f64]],
    /// Their rows of F, one after another.
    pub(super) rates: &'a [f64],
    /// Likewise for g, if there is no solve; or else room for it.
    pub(super) relaxed: &'a mut [f64],
    pub(super) slab: &'a mut Slab<'b>,
    /// The first cell's place in the slab.
    pub(super) cell: usize,
    /// The moments that a cell has there.
    pub(super) moment_count: usize,
}

impl Updates<'_, '_> {
    #[inline(always)]
    pub(super) fn apply(mut self, arch: Arch) {
        let (&Recipe { updates, kind, source, replaces_source, weights }, row) = (self.recipe, self.z[0].len());
        let (start, span) = (self.cell * row, self.z.len() * row);
        if updates.is_empty() {
            for (y, z) in self.slab.y[start..].chunks_mut(row).zip(self.z).filter(|_| kind.advances) {
                copy(self.places, z, y);
            }
            return;
        }
        let mut source = source.filter(|_| kind.takes_g && kind.solves);
        match source {
            Some(register) if replaces_source => {
                self.relaxed[..span].copy_from_slice(&self.slab.registers[register][start..][..span]);
                source = None;
            }
            None if kind.takes_g && kind.solves => self.relaxed[..span].fill(0.0),
            _ => {}
        }
        let (mut rest, cells) = (updates, &mut self);
        while rest.len() > MOST_AT_ONCE {
            let updates;
            (updates, rest) = rest.split_at(MOST_AT_ONCE);
            let kind = Kind { advances: false, ..kind };
            dispatch(arch, Pass::<MOST_AT_ONCE, 0> { cells, updates, kind, source });
        }
        match weights.len() {
            0 => cells.finish::<0>(arch, rest, source),
            3 => cells.finish::<3>(arch, rest, source),
            _ => cells.finish::<4>(arch, rest, source),
        }
    }

    #[inline(always)]
    fn finish<const K: usize>(&mut self, arch: Arch, updates: &[Update<f64>], source: Option<usize>) {
        let (kind, cells) = (self.recipe.kind, self);
        match updates.len() {
            1 => dispatch(arch, Pass::<1, K> { cells, updates, kind, source }),
            2 => dispatch(arch, Pass::<2, K> { cells, updates, kind, source }),
            3 => dispatch(arch, Pass::<3, K> { cells, updates, kind, source }),
            _ => dispatch(arch, Pass::<MOST_AT_ONCE, K> { cells, updates, kind, source }),
        }
    }
}

/// Makes `U` updates, and takes `K` moments of y plus the last register.
struct Pass<'a, 'b, 'c, const U: usize, const K: usize> {
    cells: &'c mut Updates<'a, 'b>,
    updates: &'c [Update<f64>],
    kind: Kind,
    /// The register with the increment that g needs, unless that is in `relaxed`.
    source: Option<usize>,
}

impl<const U: usize, const K: usize> Pass<'_, '_, '_, U, K> {
    const ALL_BUT_FIRST: [bool; U] = {
        let mut keeps = [true; U];
        keeps[0] = false;
        keeps
    };
}

impl<const U: usize, const K: usize> WithSimd for Pass<'_, '_, '_, U, K> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Updates { recipe, places, z, rates, ref relaxed, ref mut slab, cell, moment_count } = *self.cells;
        let (updates, row, zero) = (&self.updates[..U], z[0].len(), Lanes::splat(simd, 0.0));
        let (start, span) = (cell * row, z.len() * row);
        let mut factors = [[zero; 3]; U];
        for (factors, &Update { change, explicit, implicit, .. }) in factors.iter_mut().zip(updates) {
            *factors = [zero.like(change), zero.like(explicit), zero.like(implicit)];
        }
        let y = vectors_mut::<S>(&mut slab.y[start..][..span]);
        let increments = self.source.map(|source| std::mem::take(&mut slab.registers[source]));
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
        let mut weights = [&[][..]; K];
        for (weights, all) in weights.iter_mut().zip(&recipe.weights[..K]) {
            *weights = vectors::<S>(&all[..row]);
        }
        let moments = &mut slab.moments[cell * moment_count..];
        let mut rows = Rows { simd, y, rates, for_g, sums, factors, weights, moments, moment_count };
        // The usual kinds of stage get loops of their own.
        const MULTISTEP: Kind = Kind { takes_change: true, takes_g: false, solves: true, advances: true };
        const RUNGE_KUTTA: Kind = Kind { takes_change: false, takes_g: true, solves: true, advances: false };
        const JOINT: Kind = Kind { takes_change: false, takes_g: false, solves: true, advances: true };
        let keeps: [_; U] = array(|u| updates[u].keep);
        match self.kind {
            MULTISTEP if K > 0 && keeps == Self::ALL_BUT_FIRST => {
                rows.update((MULTISTEP, Self::ALL_BUT_FIRST), z, places);
            }
            RUNGE_KUTTA if K > 0 && keeps == [true; U] => rows.update((RUNGE_KUTTA, [true; U]), z, places),
            JOINT if K > 0 && keeps == [false; U] => rows.update((JOINT, [false; U]), z, places),
            kind => rows.update((kind, keeps), z, places),
        }
        if let Some((source, increments)) = self.source.zip(increments) {
            slab.registers[source] = increments;
        }
    }
}

/// Those of all the cells, one after another.
struct Rows<'a, S: Simd, const U: usize, const K: usize> {
    simd: S,
    y: &'a mut [S::f64s],
    rates: &'a [S::f64s],
    /// The increment after a solve, and else g itself.
    for_g: &'a [S::f64s],
    sums: [&'a mut [S::f64s]; U],
    /// For each register: the factors of z − y, F and g.
    factors: [[Lanes<S>; 3]; U],
    weights: [&'a [S::f64s]; K],
    moments: &'a mut [f64],
    moment_count: usize,
}

impl<S: Simd, const U: usize, const K: usize> Rows<'_, S, U, K> {
    /// With the `kind` comes whether each register keeps what it holds.
    #[inline(always)]
    fn update(&mut self, kind: (Kind, [bool; U]), z: &[&[f64]], places: &Places) {
        let n = z[0].len() / S::F64_LANES;
        for (k, z) in z.iter().enumerate() {
            let mut moments = [Lanes::splat(self.simd, 0.0); K];
            for part in &places[..1 + usize::from(!places[1].is_empty())] {
                let part = in_vectors::<S>(part);
                self.update_part(kind, k * n, part.start, &vectors::<S>(z)[part], &mut moments);
            }
            for (out, moment) in self.moments[k * self.moment_count..][..K].iter_mut().zip(moments) {
                *out = moment.sum();
            }
        }
    }

    /// Updates as many vectors as `z` has, from the `first` of a `row` on, and adds to that row's `moments`.
    #[inline(always)]
    fn update_part(
        &mut self,
        (kind, keeps): (Kind, [bool; U]),
        row: usize,
        first: usize,
        z: &[S::f64s],
        moments: &mut [Lanes<S>; K],
    ) {
        let (simd, zero, n, start) = (self.simd, Lanes::splat(self.simd, 0.0), z.len(), row + first);
        let (y, rates, for_g) = (&mut self.y[start..][..n], &self.rates[start..][..n], &self.for_g[start..][..n]);
        let mut sums: [&mut [S::f64s]; U] = std::array::from_fn(|_| Default::default());
        for (sums, rows) in sums.iter_mut().zip(&mut self.sums) {
            *sums = &mut rows[start..][..n];
        }
        let mut weights = self.weights;
        for weights in &mut weights {
            *weights = &weights[first..][..n];
        }
        for at in 0..n {
            let (z, old, rate, for_g) =
                (Lanes(simd, z[at]), Lanes(simd, y[at]), Lanes(simd, rates[at]), Lanes(simd, for_g[at]));
            let mut sum = zero;
            for (u, sums) in sums.iter_mut().enumerate() {
                let [by_change, by_rate, by_g] = self.factors[u];
                sum = if keeps[u] { rate.mul_add(by_rate, Lanes(simd, sums[at])) } else { rate * by_rate };
                if kind.takes_change {
                    sum = (z - old).mul_add(by_change, sum);
                }
                if kind.takes_g {
                    sum = if kind.solves { z - (old + for_g) } else { for_g }.mul_add(by_g, sum);
                }
                sums[at] = sum.1;
            }
            if kind.advances {
                y[at] = z.1;
            }
            let known = sum + if kind.advances { z } else { old };
            for (moment, weights) in moments.iter_mut().zip(weights) {
                *moment = known.mul_add(Lanes(simd, weights[at]), *moment);
            }
        }
    }
}
