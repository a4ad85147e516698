//! Numbers in lanes, and arrays of them that need no check of an index.

use std::ops::{Add, Div, Index, IndexMut, Mul, Neg, Sub};

/// One number in each of `L` lanes.
#[derive(Clone, Copy, Debug)]
pub struct Pack<const L: usize>(pub [f64; L]);

impl<const L: usize> Pack<L> {
    /// `value` in every lane.
    #[inline(always)]
    pub fn splat(value: f64) -> Self {
        Self([value; L])
    }

    /// What `lane` gives for each. Unlike `std::array::from_fn`, it keeps its caller's instruction set.
    #[inline(always)]
    pub fn from_fn(mut lane: impl FnMut(usize) -> f64) -> Self {
        let mut values = [0.0; L];
        for (index, value) in values.iter_mut().enumerate() {
            *value = lane(index);
        }
        Self(values)
    }

    /// The absolute values.
    #[inline(always)]
    pub fn abs(self) -> Self {
        Self::from_fn(|lane| self.0[lane].abs())
    }

    /// The larger value in each lane. A NaN in `other` is passed over.
    #[inline(always)]
    pub fn raised_to(self, other: Self) -> Self {
        Self::from_fn(|lane| if other.0[lane] > self.0[lane] { other.0[lane] } else { self.0[lane] })
    }
}

macro_rules! operators {
    ($($name:ident $method:ident),*) => {$(
        impl<const L: usize> $name for Pack<L> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self::from_fn(|lane| self.0[lane].$method(other.0[lane]))
            }
        }

        impl<const L: usize> $name<f64> for Pack<L> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(Self::splat(other))
            }
        }
    )*};
}

operators!(Add add, Sub sub, Mul mul, Div div);

impl<const L: usize> Neg for Pack<L> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self::from_fn(|lane| -self.0[lane])
    }
}

/// The most values that routines may hold. A larger system spends its time in linear algebra anyway.
pub const MOST_SLOTS: usize = 1024;

/// `N` packs, for a power of two. An index is taken modulo `N`, which costs less than checking it.
#[derive(Clone)]
#[repr(align(64))]
pub struct Slots<const L: usize, const N: usize = MOST_SLOTS>(pub [Pack<L>; N]);

impl<const L: usize, const N: usize> Slots<L, N> {
    /// All 0.
    pub const ZERO: Self = Self([Pack([0.0; L]); N]);
}

impl<const L: usize, const N: usize> Index<usize> for Slots<L, N> {
    type Output = Pack<L>;

    #[inline(always)]
    fn index(&self, slot: usize) -> &Pack<L> {
        &self.0[slot % N]
    }
}

impl<const L: usize, const N: usize> IndexMut<usize> for Slots<L, N> {
    #[inline(always)]
    fn index_mut(&mut self, slot: usize) -> &mut Pack<L> {
        &mut self.0[slot % N]
    }
}
