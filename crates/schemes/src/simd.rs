//! What the solver crates share to write vector kernels. Not for use outside this workspace.

use crate::Real;
use pulp::{Arch, Simd};
use std::ops::{Add, Deref, DerefMut, Div, Mul, Sub};
use std::sync::OnceLock;

/// The most doubles in a vector of any instruction set. Rows are padded to a multiple of it.
pub const WIDEST: usize = 8;

/// Adding this rounds a double to a whole number, and leaves that in the low bits.
pub const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;

/// Every instruction set that this processor runs, slowest first.
pub fn instruction_sets() -> Vec<(&'static str, Arch)> {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    let vector = [
        pulp::x86::V3::try_new().map(|simd| ("avx2", Arch::V3(simd))),
        pulp::x86::V4::try_new().map(|simd| ("avx512", Arch::V4(simd))),
    ];
    #[cfg(target_arch = "aarch64")]
    let vector = [pulp::aarch64::Neon::try_new().map(|simd| ("neon", Arch::Neon(simd)))];
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64")))]
    let vector = [None];
    std::iter::once(("scalar", Arch::Scalar)).chain(vector.into_iter().flatten()).collect()
}

/// The instruction set that the environment variable `IMEX_SIMD` names, or else the fastest.
#[inline]
pub fn instruction_set() -> (&'static str, Arch) {
    static CHOSEN: OnceLock<(&str, Arch)> = OnceLock::new();
    *CHOSEN.get_or_init(|| {
        let (sets, wanted) = (instruction_sets(), std::env::var("IMEX_SIMD").unwrap_or_default());
        *sets.iter().find(|(name, _)| *name == wanted).unwrap_or(&sets[sets.len() - 1])
    })
}

/// Runs a kernel with an instruction set. pulp would compile the kernel for no instruction set into its caller.
#[inline(always)]
pub fn dispatch<K: pulp::WithSimd>(arch: Arch, kernel: K) -> K::Output {
    #[inline(never)]
    fn plainly<K: pulp::WithSimd>(kernel: K) -> K::Output {
        kernel.with_simd(pulp::Scalar::new())
    }
    if matches!(arch, Arch::Scalar) { plainly(kernel) } else { arch.dispatch(kernel) }
}

/// The doubles in a vector of an instruction set.
pub fn lanes(arch: Arch) -> usize {
    struct Count;

    impl pulp::WithSimd for Count {
        type Output = usize;

        fn with_simd<S: Simd>(self, _: S) -> usize {
            S::F64_LANES
        }
    }
    arch.dispatch(Count)
}

/// Runs plain loops compiled for the chosen instruction set. The closure must be `#[inline(always)]`.
#[inline(always)]
pub fn vectorised<R>(work: impl FnMut() -> R) -> R {
    // pulp would call a closure as `FnOnce`, through a shim that is not inlined and so loses the instruction set.
    struct Work<F>(F);

    impl<R, F: FnMut() -> R> pulp::WithSimd for Work<F> {
        type Output = R;

        #[inline(always)]
        fn with_simd<S: Simd>(mut self, _: S) -> R {
            self.0()
        }
    }
    instruction_set().1.dispatch(Work(work))
}

/// Asks for the memory at this index of `values`, which a sweep will reach soon. The index may be beyond the end.
#[inline(always)]
pub fn prefetch<T>(values: &[T], index: usize) {
    let address = values.as_ptr().wrapping_add(index).cast::<i8>();
    #[cfg(target_arch = "x86_64")]
    if let Some(sse) = pulp::core_arch::x86::Sse::try_new() {
        sse._mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address);
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}

/// A slice that starts on a cache line, so that no vector load straddles two.
#[derive(Debug)]
pub struct Buffer<T = f64> {
    /// The slice is all of it from `start` on.
    storage: Vec<T>,
    start: usize,
}

impl<T: Real> Buffer<T> {
    /// `len` zeros.
    pub fn zeros(len: usize) -> Self {
        Self::staggered(len, 0)
    }

    /// Zeros that start a few cache lines further on for each `index`.
    ///
    /// Large allocations all start at the same place in a page, and a processor takes a load for dependent on
    /// an earlier store if their addresses agree within the page.
    pub(crate) fn staggered(len: usize, index: usize) -> Self {
        let shift = if len < 512 { 0 } else { index * 9 * WIDEST % 512 };
        let mut storage = vec![T::ZERO; len + WIDEST + shift];
        let start = storage.as_ptr().align_offset(64).min(WIDEST) + shift;
        storage.truncate(start + len);
        Self { storage, start }
    }
}

impl<T: Real> From<&[T]> for Buffer<T> {
    fn from(values: &[T]) -> Self {
        let mut buffer = Self::zeros(values.len());
        buffer.copy_from_slice(values);
        buffer
    }
}

impl<T: Real> Clone for Buffer<T> {
    fn clone(&self) -> Self {
        Self::from(&self[..])
    }
}

impl<T> Deref for Buffer<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.storage[self.start..]
    }
}

impl<T> DerefMut for Buffer<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.storage[self.start..]
    }
}

/// Like `std::array::from_fn`, but always inlined, so that it keeps its caller's instruction set.
#[inline(always)]
pub fn array<T: Copy, const N: usize>(mut entry: impl FnMut(usize) -> T) -> [T; N] {
    let mut entries = [entry(0); N];
    for (k, slot) in entries.iter_mut().enumerate().skip(1) {
        *slot = entry(k);
    }
    entries
}

/// A vector of doubles with operators, so that kernels read like their formulas.
#[derive(Clone, Copy)]
pub struct Lanes<S: Simd>(pub S, pub S::f64s);

/// Vectors on the stack, none of which straddles two cache lines.
#[repr(align(64))]
pub struct Aligned<T>(pub T);

/// An `index` that is known to be below `length`.
///
/// In a loop over many rows this replaces their bounds checks. It also keeps the compiler from giving each row a pointer of its
/// own to advance, which can take more instructions than the arithmetic.
#[inline(always)]
pub fn within(index: usize, length: usize) -> usize {
    debug_assert!(index < length);
    index.min(length.checked_sub(1).expect("a row is not empty"))
}

/// The whole vectors in `values`.
#[inline(always)]
pub fn vectors<S: Simd>(values: &[f64]) -> &[S::f64s] {
    S::as_simd_f64s(values).0
}

/// The whole vectors in `values`, to write to.
#[inline(always)]
pub fn vectors_mut<S: Simd>(values: &mut [f64]) -> &mut [S::f64s] {
    S::as_mut_simd_f64s(values).0
}

impl<S: Simd> Lanes<S> {
    /// `value` in every lane.
    #[inline(always)]
    pub fn splat(simd: S, value: f64) -> Self {
        Self(simd, simd.splat_f64s(value))
    }

    /// The first of `values`, as many as there are lanes.
    #[inline(always)]
    pub fn load(simd: S, values: &[f64]) -> Self {
        Self(simd, vectors::<S>(&values[..S::F64_LANES])[0])
    }

    /// Writes the lanes to the start of `values`.
    #[inline(always)]
    pub fn store(self, values: &mut [f64]) {
        vectors_mut::<S>(&mut values[..S::F64_LANES])[0] = self.1;
    }

    /// `value` in every lane of a vector like this one.
    #[inline(always)]
    pub fn like(self, value: f64) -> Self {
        Self::splat(self.0, value)
    }

    /// self·factor + term, fused where the processor can.
    #[inline(always)]
    pub fn mul_add(self, factor: Self, term: Self) -> Self {
        Self(self.0, self.0.mul_add_e_f64s(self.1, factor.1, term.1))
    }

    /// `then` in the lanes where self > 0, and `otherwise` in the rest.
    #[inline(always)]
    pub fn if_positive(self, then: Self, otherwise: Self) -> Self {
        Self(self.0, self.0.select_f64s(self.0.greater_than_f64s(self.1, self.like(0.0).1), then.1, otherwise.1))
    }

    /// The larger value in each lane.
    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        Self(self.0, self.0.max_f64s(self.1, other.1))
    }

    /// The smaller value in each lane.
    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        Self(self.0, self.0.min_f64s(self.1, other.1))
    }

    /// The absolute values.
    #[inline(always)]
    pub fn abs(self) -> Self {
        // pulp's own is not inlined.
        self.max(self.like(0.0) - self)
    }

    /// The square roots.
    #[inline(always)]
    pub fn sqrt(self) -> Self {
        Self(self.0, self.0.sqrt_f64s(self.1))
    }

    /// The largest lane.
    #[inline(always)]
    pub fn largest(self) -> f64 {
        self.0.reduce_max_f64s(self.1)
    }

    /// Whether any lane is above `limit`.
    #[inline(always)]
    pub fn exceeds(self, limit: f64) -> bool {
        // With no early exit this becomes one test of a mask. pulp's search for the first such lane takes a branch for each.
        let lanes: &[f64] = bytemuck::cast_slice(std::slice::from_ref(&self.1));
        lanes.iter().fold(false, |any, &lane| any | (lane > limit))
    }

    /// The sum of the lanes.
    #[inline(always)]
    pub fn sum(self) -> f64 {
        self.0.reduce_sum_f64s(self.1)
    }

    /// 2ˣ to two ulps, with x clamped to ±1000 so that no subnormal arises.
    #[inline(always)]
    pub fn exp2(self) -> Self {
        Self::exp2_of_each([self])[0]
    }

    /// The same of several vectors in step, which hides the latency of each.
    #[inline(always)]
    pub fn exp2_of_each<const N: usize>(exponents: [Self; N]) -> [Self; N] {
        /// (2ʳ − 1)/r for |r| ≤ ½, the lowest power first. It is interpolated at Chebyshev points, to 1.3e-17.
        const QUOTIENT: [f64; 11] = [
            std::f64::consts::LN_2,
            2.4022650695910097e-1,
            5.55041086648216e-2,
            9.618129107606888e-3,
            1.3333558146416936e-3,
            1.540353044173605e-4,
            1.525273382983612e-5,
            1.321544258792169e-6,
            1.0178062445845774e-7,
            7.072585949269223e-9,
            4.4549605981865186e-10,
        ];
        let like = |value: f64| exponents[0].like(value);
        let (mut rounded, mut rests) = (exponents, exponents);
        for (rounded, r) in rounded.iter_mut().zip(&mut rests) {
            let x = r.max(like(-1000.0)).min(like(1000.0));
            *rounded = x + ROUNDER;
            *r = x - (*rounded - ROUNDER);
        }
        // Odd and even terms as two chains halve the latency.
        let mut chains = [[like(QUOTIENT[9]), like(QUOTIENT[10])]; N];
        for k in [7, 5, 3, 1] {
            for ([odd, even], &r) in chains.iter_mut().zip(&rests) {
                (*odd, *even) = (odd.mul_add(r * r, like(QUOTIENT[k])), even.mul_add(r * r, like(QUOTIENT[k + 1])));
            }
        }
        let mut powers = rests;
        for ((power, [odd, even]), rounded) in powers.iter_mut().zip(chains).zip(&rounded) {
            let r = *power;
            *power = even.mul_add(r, odd).mul_add(r * r, r.mul_add(like(QUOTIENT[0]), like(1.0)));
            let wholes: &[u64] = bytemuck::cast_slice(std::slice::from_ref(&rounded.1));
            let lanes: &mut [u64] = bytemuck::cast_slice_mut(std::slice::from_mut(&mut power.1));
            for (bits, whole) in lanes.iter_mut().zip(wholes) {
                *bits = bits.wrapping_add(whole << 52);
            }
        }
        powers
    }
}

macro_rules! operators {
    ($($name:ident $method:ident $instruction:ident),*) => {$(
        impl<S: Simd> $name for Lanes<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0, self.0.$instruction(self.1, other.1))
            }
        }

        impl<S: Simd> $name<f64> for Lanes<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(self.like(other))
            }
        }
    )*};
}

operators!(Add add add_f64s, Sub sub sub_f64s, Mul mul mul_f64s, Div div div_f64s);

/// The largest absolute value, or NaN if there is one.
#[inline(never)]
pub fn largest(values: &[f64]) -> f64 {
    // The bits of non-negative doubles order like the doubles, and an integer maximum vectorises.
    f64::from_bits(vectorised(
        #[inline(always)]
        || values.iter().map(|value| value.abs().to_bits()).fold(0, u64::max),
    ))
}
