//! The coefficients of the leading error, in Δt^q, of a pair that meets the conditions of order q.
//!
//! A defect τₖ/(k − 1)! reaches the power q through q − k further operations, and so gives a *source* h. The conserved field
//! then gains b·h in each unit of time. The stiff field stays off its manifold by W = b·M·h / b·M·1, with M = (I + zA)⁻¹ and
//! z = Δt/ε. If the explicit weights differ, the conserved field also gains b̂·M·(h − W).

use crate::graph::{Output, Vector};
use crate::shape::Kind;
use crate::unknowns::{Pair, factorial};
use imex_schemes::Part;

/// Values of z that span the passage from the classical terms to the stiff limit.
const STIFFNESSES: [f64; 4] = [2.0, 8.0, 32.0, 1000.0];
/// A gain piles up, and an offset does not. They are compared after one period of a wave.
const PERIOD: f64 = std::f64::consts::TAU;
/// The explicit half's leading terms can be made so small that the next would rule at any practical step. So those count too, as
/// they do when a step advances the phase by this much.
const PHASE_OF_STEP: f64 = 0.25;

/// The terms, each with its weight in the sum of squares.
pub(crate) fn error_terms(pair: &Pair) -> Vec<(Output, f64)> {
    let (order, [of_explicit, of_implicit]) = (pair.shape.order, pair.weights);
    let mut terms = Vec::new();
    let mut gains = |weights: Vector, power: usize, sources: &[Vector], weight: f64| {
        let quadrature = weights.dot(pair.nodes.power(power)).plus(-1.0 / (power + 1) as f64, pair.ones);
        terms.push((quadrature.output(0), weight / factorial(power)));
        terms.extend(sources.iter().map(|&h| (weights.dot(h).output(0), weight)));
    };
    let classical = Growth { parts: &Part::BOTH, has_products: true }
        .sources(pair, order, |h| vec![h.under(Part::Explicit), h.under(Part::Implicit), h * pair.nodes]);
    pair.distinct_weights().iter().for_each(|&weights| gains(weights, order, &classical, PERIOD));
    let next = Growth { parts: &[Part::Explicit], has_products: false }
        .sources(pair, order + 1, |h| vec![h.under(Part::Explicit), h * pair.nodes]);
    gains(of_explicit, order + 1, &next, PHASE_OF_STEP * PERIOD);

    let share = (STIFFNESSES.len() as f64).sqrt().recip();
    for z in STIFFNESSES {
        let damped = |h| Vector::resolved(h, 1.0 / z) * (1.0 / z);
        // An error goes on through F from a conserved or a stiff field, or through a rate that changes with time.
        let stiff = Growth { parts: &Part::BOTH, has_products: false }.sources(pair, order, |h| {
            let in_stiff = damped(h);
            vec![h.under(Part::Explicit), in_stiff.under(Part::Explicit), in_stiff * pair.nodes]
        });
        let mode = damped(pair.ones);
        let decay = of_implicit.dot(mode);
        for h in stiff {
            let in_stiff = damped(h);
            let offset = of_implicit.dot(in_stiff) / decay;
            terms.extend([(offset.output(0), share), (of_explicit.dot(h).output(0), PERIOD * share)]);
            if pair.shape.kind == Kind::Ars {
                terms.push((of_explicit.dot(in_stiff - offset * mode).output(0), PERIOD * share));
            }
        }
    }
    terms
}

/// Where sources come from.
struct Growth<'a> {
    /// The halves whose defects count.
    parts: &'a [Part],
    /// Whether the product of two sources is one, as in a nonlinear problem.
    has_products: bool,
}

impl Growth<'_> {
    /// The sources at a `power`, if `next` gives what one source becomes at the next power.
    fn sources<'a>(
        &self,
        pair: &Pair<'a>,
        power: usize,
        next: impl Fn(Vector<'a>) -> Vec<Vector<'a>>,
    ) -> Vec<Vector<'a>> {
        let mut by_power: Vec<Vec<Vector>> = vec![Vec::new()];
        for k in 1..=power {
            let has_defect = |&&part: &&Part| k > 1 || (part == Part::Implicit && pair.shape.kind == Kind::A);
            let defects = self.parts.iter().filter(has_defect).map(|&part| pair.defect(part, k) * factorial(k).recip());
            let mut own = Vec::from_iter(defects.chain(by_power[k - 1].iter().flat_map(|&h| next(h))));
            for i in (1..=k / 2).filter(|_| self.has_products) {
                own.extend(by_power[i].iter().flat_map(|&a| by_power[k - i].iter().map(move |&b| a * b)));
            }
            by_power.push(own);
        }
        by_power.pop().unwrap_or_default()
    }
}
