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

#[cfg(test)]
mod tests {
    use crate::{ExtendedProgram, Formula, Scope};
    use qd::Quad;

    /// The values are from mpmath, at 50 digits.
    #[test]
    fn every_function_has_thirty_digits() {
        let cases = [
            ("sin(x)", "0.001", "0.0009999998333333416666664682539710097"),
            ("sin(x)", "2.5", "0.5984721441039564940518547021861623"),
            ("sin(x)", "-11", "0.9999902065507034570515648990255221"),
            ("cos(x)", "0.7", "0.7648421872844884262558599901918649"),
            ("cos(x)", "4", "-0.6536436208636119146391681830977504"),
            ("tan(x)", "1.2", "2.572151622126318935409994236033364"),
            ("asin(x)", "0.3", "0.3046926540153975079720029612275292"),
            ("asin(x)", "-0.99", "-1.429256853470469400485532334664724"),
            ("acos(x)", "0.9", "0.4510268117962624325446446357943518"),
            ("acos(x)", "-0.4", "1.982313172862384638616059589257087"),
            ("atan(x)", "0.00001", "0.000009999999999666666666686666666665238"),
            ("atan(x)", "-70", "-1.556511584207499988794810078060604"),
            ("sinh(x)", "0.00001", "0.0000100000000001666666666675"),
            ("sinh(x)", "-3", "-10.01787492740990189897459361946583"),
            ("cosh(x)", "2", "3.762195691083631459562213477773746"),
            ("tanh(x)", "0.0001", "0.00009999999966666666799999999460317463"),
            ("tanh(x)", "-1.5", "-0.9051482536448664382423036964564956"),
            ("exp(x)", "-12.3", "0.000004551744463083234763386288945801709"),
            ("exp(x)", "0.1", "1.105170918075647624811707826490247"),
            ("log(x)", "1.0009765625", "0.0009760859730554588959608249080171867"),
            ("log(x)", "0.7", "-0.3566749439387323789126387112411845"),
            ("log(x)", "1e10", "23.02585092994045684017991454684364"),
            ("sqrt(x)", "3", "1.732050807568877293527446341505872"),
            ("abs(x)", "-0.1", "0.1"),
            ("(x)^2.5/e", "0.3", "0.01813462815347943221516544645121951"),
        ];
        let parse = |text: &str| Formula::parse(text, &Scope::new(&["x"])).unwrap();
        let constant = |text: &str| parse(text).extended_constant().unwrap();
        for (formula, x, expected) in cases {
            let mut value = [Quad::ZERO];
            ExtendedProgram::new([&parse(formula)]).evaluate(&|_| constant(x), &mut value);
            let folded = constant(&formula.replace("(x)", &format!("({x})")));
            for value in [value[0], folded] {
                assert!((value / constant(expected) - Quad::ONE).0.abs() < 1e-30, "{formula} at {x}");
            }
        }
    }

    #[test]
    fn what_is_not_finite_is_as_in_doubles() {
        let value = |text: &str| Formula::parse(text, &Scope::default()).map_or(f64::NAN, |formula| formula.value(&[]));
        assert_eq!(
            ["exp(-1000)", "tanh(1000)", "0^0.5", "(-2)^101", "acos(1)"].map(value),
            [0.0, 1.0, 0.0, -(2f64.powi(101)), 0.0]
        );
        assert!(["log(-1)", "asin(2)", "(-2)^0.5"].map(value).iter().all(|value| value.is_nan()));
    }
}
