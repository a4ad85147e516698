//! The innermost loops, alone.

use crate::work::{Work, whole};
use imex_formula::{Formula, Input, Program, Scope};
use imex_schemes::simd::{Lanes, instruction_set, vectors_mut};
use imex_weno::{Line, Wind};
use pulp::{Simd, WithSimd};
use std::hint::black_box;

const POINTS: usize = 1024;

fn wave() -> Vec<f64> {
    (0..POINTS).map(|i| (0.05 * i as f64).sin()).collect()
}

pub(crate) fn weno() -> Work {
    let mut line = Line::new(POINTS);
    line.cells_mut().copy_from_slice(&wave());
    whole(move || black_box(line.faces(Wind::Rightward)).len() as u64)
}

pub(crate) fn formula() -> Work {
    let formula = Formula::parse("(rho^2 + m^2)/2 - rho*z", &Scope::new(&["rho", "m", "z"])).expect("a valid formula");
    let (mut program, values, mut out) = (Program::new([&formula]), wave(), wave());
    whole(move || {
        program.evaluate(POINTS, |_| Input::Each(&values), &mut out);
        black_box(&out).len() as u64
    })
}

struct Exp<'a>(&'a mut [f64]);

impl WithSimd for Exp<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        for x in vectors_mut::<S>(self.0) {
            *x = (Lanes::splat(simd, 0.0) - Lanes(simd, *x)).exp2().1;
        }
    }
}

pub(crate) fn exp() -> Work {
    let mut values = wave();
    whole(move || {
        instruction_set().1.dispatch(Exp(black_box(&mut values)));
        POINTS as u64
    })
}

/// Independent multiply-adds and additions on registers, which fill both kinds of arithmetic unit.
struct Peak;

impl WithSimd for Peak {
    type Output = u64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> u64 {
        const ROUNDS: usize = 100_000;
        const CHAINS: usize = 7;
        let start = black_box([Lanes::splat(simd, 1.0); CHAINS]);
        let (mut products, mut sums, half) = (start, start, black_box(Lanes::splat(simd, 0.5)));
        for _ in 0..ROUNDS {
            for k in 0..CHAINS {
                (products[k], sums[k]) = (products[k].mul_add(half, half), sums[k] + half);
            }
        }
        black_box((products, sums));
        (2 * CHAINS * ROUNDS * S::F64_LANES) as u64
    }
}

/// Counts operations on one double each, a multiply-add as one.
pub(crate) fn peak() -> Work {
    whole(|| instruction_set().1.dispatch(Peak))
}
