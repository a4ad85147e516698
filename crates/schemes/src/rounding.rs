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
        Self::of_entries(&method.entries(), &moves.entries(), |entries| compute(&method.map(|place, _| entries[place])))
    }

    fn of_entries(entries: &[Quad], moves: &[Quad], compute: impl Fn(&[Quad]) -> T) -> Self {
        let copy = |seed: u64| {
            let mut next = arbitrary(seed);
            let moved = |(&entry, by): (&Quad, &Quad)| {
                if entry == Quad::ZERO { entry } else { entry + Quad::from(by.0 * 1.3 * next()) }
            };
            Vec::from_iter(entries.iter().zip(moves).map(moved))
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
    /// What double-double leaves where large terms cancel.
    const CANCELLED: f64 = 1e-22;
    let method = derive(given)?;
    let own = method.entries();
    let shifts = |entries: &[Quad]| {
        let copy = derive(entries).map_or(own.clone(), |copy| copy.entries());
        Vec::from_iter(copy.iter().zip(&own).map(|(&moved, &own)| moved.sub_accurate(own).0))
    };
    let of_doubles = Vec::from_iter(given.iter().map(|entry| Quad::from(2.0 * f64::EPSILON * entry.0)));
    let [as_rounded, as_doubles] = [moves, &of_doubles].map(|moves| Scatter::of_entries(given, moves, shifts));
    let doubt = |scatter: &Scatter<Vec<f64>>, place: usize| scatter.explains(0.0, |shifts| shifts[place]);
    let meant =
        Vec::from_iter((0..own.len()).map(|place| {
            simple_fraction(own[place], doubt(&as_rounded, place) + doubt(&as_doubles, place) + CANCELLED)
        }));
    // A rounding is a bound, and half of what a scatter can explain is about that.
    let rounding = method.map(|place, _| meant[place].map_or((doubt(&as_rounded, place) / 2.0).into(), |_| Quad::ZERO));
    Some([method.map(|place, entry| meant[place].unwrap_or(entry)), rounding])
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
