//! The uniform order from the coefficients alone, for data on the slow manifold.
//!
//! At a fixed z = Δt/ε the error is a power series in Δt, whose coefficients are rational in z. The uniform order is
//! the first power that does not vanish. Let a step leave v off the manifold by d·Δt^p. Then three terms can come first:
//!
//! - The offset settles at W·Δt^p, with W = d/(1 − R), where R is the damping of the fast mode.
//! - Each step adds to u its own error, and S·Δt times the offset. That piles up, and so loses one power.
//! - If these two cancel, u still misses what the offset would have added while it built up: S·W/(1 − R)·Δt^(p+1).
//!
//! With several carried values, R is the stability matrix, and u may also be read from a stage that is off. The step starts from
//! what the scheme's start gives, so that is checked too. A multistep formula shows none of these terms.

mod model;
mod series;
mod step;

use super::fast_mode::{FastMode, peak};
use crate::rounding::{Scatter, TEN_DIGITS};
use crate::{Method, Scheme};
use model::Model;
use qd::Quad;
use series::HIGHEST_POWER;
use step::{Step, Subject};

/// A rational function of z that vanishes at all of these, which are no simple numbers, is taken for zero.
const STIFFNESSES: [f64; 5] = [0.137, 0.713, 3.71, 19.3, 97.9];
/// A coefficient that grows tenfold from the first of these to the second is unbounded.
const VERY_STIFF: [f64; 2] = [1.37e3, 1.37e5];
/// A smaller coefficient may be the round-off of the series, even where no rounded coefficient moves it.
const ROUND_OFF: f64 = 1e-11;
/// The size of a term is its root mean square over this many arbitrary systems.
const SYSTEMS: u64 = 8;
/// The decades of ε/Δt over which a term is traced, and the points in each.
const DECADES: std::ops::Range<i32> = -3..3;
const PER_DECADE: i32 = 8;

/// The class of systems that an order holds for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Relaxation {
    /// Linear, with constant coefficients.
    Linear,
    /// Any smooth one.
    Nonlinear,
}

/// How a term of the error comes about.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cause {
    /// The stiff field stays off the slow manifold.
    Offset,
    /// The conserved field is read from a stage or a carried value that is off.
    Readout,
    /// Each step adds an error of one power more to the conserved field.
    Drift,
    /// The conserved field keeps a trace of the steps in which the offset builds up.
    Trace,
}

/// A term Δt^`power`·g(ε/Δt) of the error over a whole interval.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Term {
    /// Its origin, which also tells its field.
    pub cause: Cause,
    /// The order that it leaves.
    pub power: usize,
}

/// The orders that hold with one constant for all ε.
#[derive(Clone, Debug, PartialEq)]
pub struct UniformOrder {
    /// In the conserved field.
    pub conserved: usize,
    /// In all fields.
    pub all: usize,
    /// The first term of each field that is below the classical order, the lowest first.
    pub losses: Vec<Term>,
    /// Whether the orders may be higher: a carried value is off in a way that does not reach the solution at once.
    pub is_lower_bound: bool,
}

/// Why the series gives no uniform order.
#[derive(Clone, Debug, PartialEq)]
pub enum Obstacle {
    /// It is no pair.
    Lacks(crate::Part),
    /// The scheme cannot converge at all.
    NotZeroStable,
    /// The fast mode is not damped at every Δt/ε.
    Undamped(FastMode),
    /// The error of a step grows without bound as ε → 0.
    Unbounded,
}

/// The size g of a term over ε/Δt.
#[derive(Clone, Debug)]
pub struct Profile {
    /// Each is ε/Δt, and g as a share of its largest value.
    pub points: Vec<[f64; 2]>,
    /// The ε/Δt at which g is largest: 0 or infinite if it is so in a limit.
    pub peak: f64,
}

impl Relaxation {
    /// A system of this class, whose errors are right up to the power `powers`.
    fn model(self, powers: usize, seed: u64) -> Model {
        Model::arbitrary(if self == Self::Linear { 1 } else { powers.max(2) }, powers, seed)
    }
}

impl Term {
    fn coefficient(self, step: &Step) -> f64 {
        let series = match self.cause {
            Cause::Offset => step.offset,
            Cause::Readout => step.readout,
            Cause::Drift => step.drift,
            Cause::Trace => step.trace,
        };
        series.0[self.power]
    }
}

/// Steps of a scheme at one z.
struct Sample {
    own: Step,
    /// Those of copies whose coefficients are moved by as much as they are rounded.
    copies: Scatter<Step>,
}

impl Sample {
    /// Whether a quantity is larger than rounding can explain.
    fn shows(&self, quantity: impl Fn(&Step) -> f64) -> bool {
        let own = quantity(&self.own);
        own.abs() > self.copies.explains(own, quantity).max(ROUND_OFF)
    }
}

/// How far each coefficient is moved in a copy.
fn moves(scheme: &Scheme) -> Method {
    let roundings = scheme.rounding().entries();
    let least = if scheme.is_rounded() { 0.0 } else { scheme.defect() };
    scheme
        .method()
        .map(|place, entry| Quad::from(roundings[place].0.max(least.max(TEN_DIGITS) * entry.0.abs().max(1.0))))
}

/// The uniform order of a scheme.
pub fn order(scheme: &Scheme, relaxation: Relaxation) -> Result<UniformOrder, Obstacle> {
    if let Some(part) = scheme.method().lacks() {
        return Err(Obstacle::Lacks(part));
    }
    let (analysis, fast_mode) = (scheme.analyse(), scheme.fast_mode());
    match fast_mode {
        _ if !analysis.zero_stable => Err(Obstacle::NotZeroStable),
        FastMode::Damped | FastMode::Kept => {
            let topic = if relaxation == Relaxation::Linear { "linear order" } else { "nonlinear order" };
            scheme.remembered(topic, || by_series(scheme, analysis.order, relaxation, fast_mode))
        }
        _ => Err(Obstacle::Undamped(fast_mode)),
    }
}

fn by_series(
    scheme: &Scheme,
    classical: usize,
    relaxation: Relaxation,
    fast_mode: FastMode,
) -> Result<UniformOrder, Obstacle> {
    // Only a multistep formula is proved to a higher order than the series reach. Its defects hold only derivatives of the solution.
    let order = classical.min(HIGHEST_POWER - 1);
    let (model, subject) =
        (relaxation.model(order + 1, 0), |method: &Method| Subject::of(method, scheme.order_to_start()));
    let (own, copies) = (subject(scheme.method()), Scatter::of(scheme.method(), &moves(scheme), subject));
    let sample = |z: f64| Sample { own: own.step(&model, z), copies: copies.map(|copy| copy.step(&model, z)) };
    let (samples, [stiff, stiffer]) = (STIFFNESSES.map(sample), VERY_STIFF.map(sample));
    let shows = |quantity: &dyn Fn(&Step) -> f64| samples.iter().any(|sample| sample.shows(quantity));
    // A mode that is not damped piles up its defects, as the conserved field does.
    let is_defective = |power: usize| (0..stiff.own.defects.len()).any(|k| shows(&|step| step.defects[k].0[power]));
    if fast_mode == FastMode::Kept && (1..=order).any(is_defective) {
        return Err(Obstacle::Undamped(fast_mode));
    }
    // A carried Δt·Q/ε may grow with z, as long as the solution does not.
    let grows = |quantity: &dyn Fn(&Step) -> f64| {
        stiffer.shows(quantity) && quantity(&stiffer.own).abs() > 10.0 * quantity(&stiff.own).abs()
    };
    let grows_at = |power: usize| {
        (0..2).any(|k| grows(&|step| step.defects[k].0[power]))
            || (fast_mode == FastMode::Damped && grows(&|step| step.offset.0[power]))
    };
    if (1..=order + 1).any(grows_at) {
        return Err(Obstacle::Unbounded);
    }
    let is_off = |&power: &usize| (0..stiff.own.settled.len()).any(|k| shows(&|step| step.settled[k].0[power]));
    let known = (0..order).find(is_off).map_or(order, |power| power + 1);
    let first = |causes: &[Cause]| {
        let mut terms = (0..known).flat_map(|power| causes.iter().map(move |&cause| Term { cause, power }));
        terms.find(|term| shows(&|step| term.coefficient(step)))
    };
    let offset = first(&[Cause::Offset]);
    let trace = Some(Term { cause: Cause::Trace, power: known }).filter(|_| known < order && offset.is_some());
    let conserved = first(&[Cause::Drift, Cause::Readout]).or(trace);
    let mut losses = Vec::from_iter(conserved.into_iter().chain(offset));
    losses.sort_by_key(|term| term.power);
    let lowest = |term: Option<&Term>| term.map_or(if known < order { known } else { classical }, |term| term.power);
    let is_lower_bound = known < order && losses.is_empty();
    Ok(UniformOrder { conserved: lowest(conserved.as_ref()), all: lowest(losses.first()), losses, is_lower_bound })
}

/// The coefficients of all the terms that could lower this order, at several z.
pub(super) fn coefficients(method: &Method, order: usize) -> Vec<f64> {
    let terms = (1..order).flat_map(|power| [Cause::Offset, Cause::Drift].map(|cause| Term { cause, power }));
    let (models, subject) = (
        [Relaxation::Linear, Relaxation::Nonlinear].map(|relaxation| relaxation.model(order, 0)),
        Subject::of(method, order),
    );
    let steps = models.iter().flat_map(|model| STIFFNESSES.map(|z| subject.step(model, z)));
    steps.flat_map(|step| terms.clone().map(move |term| term.coefficient(&step))).collect()
}

/// The size of one of the losses of a scheme. Its shape depends a little on the system, so this is a mean.
pub fn profile(scheme: &Scheme, relaxation: Relaxation, term: Term) -> Profile {
    let models: Vec<Model> = (0..SYSTEMS).map(|seed| relaxation.model(term.power + 1, seed)).collect();
    let subject = Subject::of(scheme.method(), scheme.order_to_start());
    let size = |decade: f64| {
        let steps = models.iter().map(|model| subject.step(model, 10f64.powf(-decade)));
        steps.map(|step| term.coefficient(&step).powi(2)).sum::<f64>().sqrt()
    };
    let decades = (DECADES.start * PER_DECADE..=DECADES.end * PER_DECADE).map(|k| f64::from(k) / f64::from(PER_DECADE));
    let samples: Vec<[f64; 2]> = decades.map(|decade| [decade, size(decade)]).collect();
    let top = (0..samples.len()).max_by(|&a, &b| samples[a][1].total_cmp(&samples[b][1])).unwrap_or(0);
    let decade = match top {
        // A plateau may have a slight bump, which is no peak to speak of.
        _ if samples[0][1] >= 0.98 * samples[top][1] => f64::NEG_INFINITY,
        _ if top + 1 == samples.len() => f64::INFINITY,
        _ => peak(&size, samples[top - 1][0], samples[top + 1][0]),
    };
    let points = samples.iter().map(|[decade, size]| [10f64.powf(*decade), size / samples[top][1]]).collect();
    Profile { points, peak: 10f64.powf(decade) }
}
