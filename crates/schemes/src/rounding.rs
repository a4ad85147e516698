//! How far the rounding of the coefficients can move what is computed from them.

use crate::Method;
use qd::Quad;

/// A unit in the tenth decimal place.
pub(crate) const TEN_DIGITS: f64 = 1e-10;
/// A quantity is real if it is this many times its scatter over that many copies of the coefficients, rounded anew.
const SIGNIFICANT: f64 = 5.0;
const COPIES: u64 = 6;

/// Numbers of size 1/2 to 1 and either sign, among which no simple relation holds.
pub(crate) fn arbitrary(seed: u64) -> impl FnMut() -> f64 {
    let mut state = seed.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    move || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        let centred = (state >> 11) as f64 / (1u64 << 53) as f64 - 0.5;
        centred + 0.5f64.copysign(centred)
    }
}

/// What is computed from each of some copies of a method.
pub(crate) struct Scatter<T>(Vec<T>);

impl<T> Scatter<T> {
    /// Each coefficient of a copy is off by about its entry in `moves`, unless it is zero.
    pub(crate) fn of(method: &Method, moves: &Method, compute: impl Fn(&Method) -> T) -> Self {
        let moves = moves.entries();
        let copy = |seed: u64| {
            let mut next = arbitrary(seed);
            method.map(
                |place, entry| {
                    if entry == Quad::ZERO { entry } else { entry + Quad::from(moves[place].0 * 1.3 * next()) }
                },
            )
        };
        let count = if moves.iter().all(|&entry| entry == Quad::ZERO) { 0 } else { COPIES };
        Self((1..=count).map(|seed| compute(&copy(seed))).collect())
    }

    pub(crate) fn map<U>(&self, compute: impl Fn(&T) -> U) -> Scatter<U> {
        Scatter(self.0.iter().map(compute).collect())
    }

    /// The largest size of a quantity that rounding can explain, if it is `own` for the method itself.
    pub(crate) fn explains(&self, own: f64, quantity: impl Fn(&T) -> f64) -> f64 {
        SIGNIFICANT * (self.0.iter().map(|copy| (quantity(copy) - own).powi(2)).sum::<f64>() / COPIES as f64).sqrt()
    }
}

/// Coefficients that are derived from rounded ones, and how far each may be off. One that may be zero or a simple fraction
/// is taken for that.
///
/// `moves` tell how far each of the `given` may be off. Each also counts as rounded in the last digits of a double.
pub fn derived(given: &[Quad], moves: &[Quad], derive: impl Fn(&[Quad]) -> Option<Method>) -> Option<[Method; 2]> {
    /// A derivative is taken over this step, which double-double can afford.
    const STEP: f64 = 1e-12;
    const OF_DOUBLE: f64 = 8.0 * f64::EPSILON;
    let method = derive(given)?;
    let own = method.entries();
    let (mut roundings, mut noise) = (vec![0.0; own.len()], vec![0.0; own.len()]);
    for place in (0..given.len()).filter(|&place| given[place] != Quad::ZERO) {
        let (mut moved, size) = (given.to_vec(), given[place].0.abs());
        moved[place] += Quad::from(STEP * size);
        for (k, entry) in derive(&moved)?.entries().into_iter().enumerate() {
            let slope = entry.sub_accurate(own[k]).0.abs() / (STEP * size);
            roundings[k] += slope * moves[place].0;
            noise[k] += slope * OF_DOUBLE * size;
        }
    }
    let floor = OF_DOUBLE * OF_DOUBLE.sqrt();
    let meant = |place: usize| simple_fraction(own[place], roundings[place] + noise[place] + floor);
    let rounding = method.map(|place, _| meant(place).map_or(roundings[place].into(), |_| Quad::ZERO));
    Some([method.map(|place, entry| meant(place).unwrap_or(entry)), rounding])
}

/// Zero or a simple fraction, if the value may be that. Fractions lie densely, so only a value with nearly all the digits of a
/// double is taken for one.
fn simple_fraction(value: Quad, doubt: f64) -> Option<Quad> {
    const MOST_DOUBT: f64 = 1e-12;
    const LARGEST_DENOMINATOR: u32 = 1000;
    let nearest = |below: f64| Quad::from((value.0 * below).round()) / Quad::from(below);
    let mut fractions = (1..=LARGEST_DENOMINATOR).map(|below| nearest(below.into()));
    if value.0.abs() <= doubt {
        Some(Quad::ZERO)
    } else {
        fractions.find(|&near| (near - value).0.abs() <= doubt.min(MOST_DOUBT))
    }
}
