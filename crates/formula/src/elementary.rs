//! The elementary functions in double-double, to a few units of its last place at the size of the argument or of the result.
//!
//! `qd` has `exp` and `ln`, but its `ln` loses digits near 1, and it has no others.

use qd::Quad;

const ONE: Quad = Quad::ONE;
/// Beyond this, double-double no longer tells the phase of an angle as well as a double's own `sin` does.
const LARGEST_ANGLE: f64 = 1e15;

fn halved(x: Quad) -> Quad {
    x * Quad::from(0.5)
}

/// first·(1 + x/divisor(1)·(1 + x/divisor(2)·(…))), for |x| < 1 and divisors that grow.
fn series(first: Quad, x: Quad, divisor: impl Fn(f64) -> f64) -> Quad {
    let (mut sum, mut term, mut k) = (first, first, 1.0);
    while term.0.abs() > 1e-34 * sum.0.abs() {
        term = term * x / Quad::from(divisor(k));
        (sum, k) = (sum.add_accurate(term), k + 1.0);
    }
    sum
}

/// x less the nearest multiple of `period`, and that multiple.
fn reduced(x: Quad, period: Quad) -> (Quad, f64) {
    let count = (x.0 / period.0).round();
    (x.sub_accurate(period * Quad::from(count)), count)
}

pub(crate) fn sin_cos(x: Quad) -> [Quad; 2] {
    if x.0.abs() > LARGEST_ANGLE {
        return [x.0.sin().into(), x.0.cos().into()];
    }
    let (rest, quarters) = reduced(x, halved(Quad::PI));
    let sin = series(rest, -(rest * rest), |k| 2.0 * k * (2.0 * k + 1.0));
    let cos = (ONE - sin * sin).sqrt();
    [[sin, cos], [cos, -sin], [-sin, -cos], [-cos, sin]][quarters.rem_euclid(4.0) as usize]
}

pub(crate) fn exp(x: Quad) -> Quad {
    let (rest, doublings) = reduced(x, Quad::LN_2);
    if doublings.abs() > 1000.0 { x.0.exp().into() } else { series(ONE, rest, |k| k) * Quad::from(doublings.exp2()) }
}

/// eˣ − 1.
fn exp_less_one(x: Quad) -> Quad {
    if x.0.abs() < 0.5 { series(x, x, |k| k + 1.0) } else { exp(x) - ONE }
}

/// One step of Halley's method from the logarithm in doubles.
pub(crate) fn log(x: Quad) -> Quad {
    let guess = Quad::from(x.0.ln() + x.1 / x.0);
    let power = exp(guess);
    let missed =
        if guess.0.abs() < 0.5 { x.sub_accurate(ONE).sub_accurate(exp_less_one(guess)) } else { x.sub_accurate(power) };
    guess.add_accurate(missed / halved(x + power))
}

pub(crate) fn power(base: Quad, exponent: Quad) -> Quad {
    // The sign, or NaN, is that of the power of −1.
    exp(exponent * log(base.abs())) * Quad::from(base.0.signum().powf(exponent.0))
}

/// The angle of the point (x, y): that in doubles, and the tangent of what it misses.
fn angle(y: Quad, x: Quad) -> Quad {
    let guess = Quad::from(y.0.atan2(x.0));
    let [sin, cos] = sin_cos(guess);
    guess.add_accurate((y * cos).sub_accurate(x * sin) / (x * cos + y * sin))
}

/// √(1 − x²).
fn complement(x: Quad) -> Quad {
    (ONE.sub_accurate(x) * ONE.add_accurate(x)).sqrt()
}

pub(crate) fn asin(x: Quad) -> Quad {
    angle(x, complement(x))
}

pub(crate) fn acos(x: Quad) -> Quad {
    angle(complement(x), x)
}

pub(crate) fn atan(x: Quad) -> Quad {
    angle(x, ONE)
}

pub(crate) fn sinh(x: Quad) -> Quad {
    halved(exp_less_one(x) - exp_less_one(-x))
}

pub(crate) fn cosh(x: Quad) -> Quad {
    halved(exp(x) + exp(-x))
}

pub(crate) fn tanh(x: Quad) -> Quad {
    let decay = exp_less_one(x.abs() * Quad::from(-2.0));
    decay / (decay + Quad::from(2.0)) * Quad::from(-x.0.signum())
}
