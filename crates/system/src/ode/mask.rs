//! Conditions on the lanes of a [`Pack`].

use imex_formula::Pack;
use std::ops::{BitAnd, BitOr, Not};

/// Whether something holds, for each lane. Whole words of ones make it a vector like a [`Pack`].
#[derive(Clone, Copy)]
pub(super) struct Mask<const L: usize>([u64; L]);

impl<const L: usize> Mask<L> {
    pub(super) const ALL: Self = Self([u64::MAX; L]);

    #[inline(always)]
    pub(super) fn from_fn(mut holds: impl FnMut(usize) -> bool) -> Self {
        let mut words = [0; L];
        for (lane, word) in words.iter_mut().enumerate() {
            *word = if holds(lane) { u64::MAX } else { 0 };
        }
        Self(words)
    }

    #[inline(always)]
    pub(super) fn at_most(a: Pack<L>, b: Pack<L>) -> Self {
        Self::from_fn(|lane| a.0[lane] <= b.0[lane])
    }

    #[inline(always)]
    pub(super) fn below(a: Pack<L>, b: Pack<L>) -> Self {
        Self::from_fn(|lane| a.0[lane] < b.0[lane])
    }

    #[inline(always)]
    pub(super) fn has(self, lane: usize) -> bool {
        self.0[lane] != 0
    }

    #[inline(always)]
    pub(super) fn any(self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) != 0
    }

    /// Writes `new` to the lanes that it has. With one lane, that must be among them.
    #[inline(always)]
    pub(super) fn assign(self, old: &mut Pack<L>, new: Pack<L>) {
        let blend = |lane: usize| (new.0[lane].to_bits() & self.0[lane]) | (old.0[lane].to_bits() & !self.0[lane]);
        *old = if L == 1 { new } else { Pack::from_fn(|lane| f64::from_bits(blend(lane))) };
    }
}

impl<const L: usize> BitAnd for Mask<L> {
    type Output = Self;

    #[inline(always)]
    fn bitand(mut self, other: Self) -> Self {
        self.0.iter_mut().zip(other.0).for_each(|(word, other)| *word &= other);
        self
    }
}

impl<const L: usize> BitOr for Mask<L> {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        !(!self & !other)
    }
}

impl<const L: usize> Not for Mask<L> {
    type Output = Self;

    #[inline(always)]
    fn not(mut self) -> Self {
        self.0.iter_mut().for_each(|word| *word = !*word);
        self
    }
}
