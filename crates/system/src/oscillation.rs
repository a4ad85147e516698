//! Whether a system has fast modes that oscillate and do not decay, as sound does.

use crate::linearised::Linearised;

/// Small enough to set the fast modes apart, and large enough to keep rounding out of the slow ones.
const STIFF: f64 = 1e-8;
/// At that ε a fast mode is this many times as fast as any at ε = 1. It is undamped if it decays this many times slower.
const APART: f64 = 1e3;

/// About this `state`, at t = 0 and at a `place` that gives x, and y in a box.
pub fn has_undamped_fast_mode(laws: &Linearised, state: &[f64], place: &[f64], wavenumbers: [f64; 2]) -> bool {
    let modes = |epsilon: f64| laws.at(state, place, 0.0, epsilon).modes(wavenumbers).into_iter().map(|(rate, _)| rate);
    let fast = APART * modes(1.0).map(|mode| mode.norm()).fold(0.0, f64::max);
    modes(STIFF).any(|mode| mode.im.abs() > fast.max(APART * mode.re.abs()))
}
