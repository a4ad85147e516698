//! A whole stage of the constant-coefficient system, a vector of modes at a time.

use imex_schemes::simd::WIDEST;
use imex_schemes::{Decay, Real, Stage, State};

/// The cosine and sine of ũ, and those of w, for a vector of modes.
type Block<T> = [[T; WIDEST]; 4];

#[inline(always)]
fn load<T: Real>(values: &[T], first: usize) -> Block<T> {
    let mut block = [[T::ZERO; WIDEST]; 4];
    for (part, lanes) in block.iter_mut().enumerate() {
        lanes.copy_from_slice(&values[part * (values.len() / 4) + first..][..WIDEST]);
    }
    block
}

#[inline(always)]
fn store<T: Real>(values: &mut [T], first: usize, block: &Block<T>) {
    let quarter = values.len() / 4;
    for (part, lanes) in block.iter().enumerate() {
        values[part * quarter + first..][..WIDEST].copy_from_slice(lanes);
    }
}

/// sum += factor·term
#[inline(always)]
fn add<T: Real>(sum: &mut [[T; WIDEST]], factor: T, term: &[[T; WIDEST]]) {
    for (sum, &term) in sum.as_flattened_mut().iter_mut().zip(term.as_flattened()) {
        *sum = sum.plus(factor.times(term));
    }
}

/// `rates` are b·k and s·k. The solve applies `decay` to the known w, and g is `loss` times the known w.
#[inline(always)]
pub(crate) fn stage<T: Real>(stage: &Stage<T>, state: &mut State<T>, rates: &[Vec<T>; 2], decay: Decay<T>, loss: T) {
    let zero = [[T::ZERO; WIDEST]; 4];
    for (index, (b, s)) in rates[0].as_chunks::<WIDEST>().0.iter().zip(rates[1].as_chunks::<WIDEST>().0).enumerate() {
        let first = index * WIDEST;
        let y = load(&state.y, first);
        let increment = if let Some(source) = stage.source { load(&state.registers[source], first) } else { zero };
        let (mut z, mut f, mut change, mut known_w) = (zero, zero, zero, [[T::ZERO; WIDEST]; 2]);
        for part in 0..4 {
            for k in 0..WIDEST {
                z[part][k] = y[part][k].plus(increment[part][k]);
                if part >= 2 {
                    (known_w[part - 2][k], z[part][k]) = (z[part][k], decay.of(z[part][k]));
                }
                change[part][k] = z[part][k].plus(-y[part][k]);
            }
        }
        for k in 0..WIDEST {
            f[0][k] = -b[k].times(z[1][k]).plus(s[k].times(z[3][k]));
            f[1][k] = b[k].times(z[0][k]).plus(s[k].times(z[2][k]));
            f[2][k] = b[k].times(z[3][k]).plus(-s[k].times(z[1][k]));
            f[3][k] = s[k].times(z[0][k]).plus(-b[k].times(z[2][k]));
        }
        for update in &stage.updates {
            let register = &mut state.registers[update.register];
            let mut sum = if update.keep { load(register, first) } else { zero };
            add(&mut sum, update.explicit, &f);
            if update.change != T::ZERO {
                add(&mut sum, update.change, &change);
            }
            if update.implicit != T::ZERO {
                add(&mut sum[2..], update.implicit.times(loss), &known_w);
            }
            store(register, first, &sum);
        }
        if stage.advance {
            store(&mut state.y, first, &z);
        }
    }
}
