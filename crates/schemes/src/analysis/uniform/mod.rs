//! The uniform order from the coefficients alone, for data on the slow manifold.
//!
//! At a fixed z = Δt/ε the error is a power series in Δt, whose coefficients are rational in z. The uniform order is
//! the first power that does not vanish. Let a step leave v off the manifold by d·Δt^p. Then three terms can come first:
//!
//! - The offset settles at W·Δt^p, with W = d/(1 − R), where R is the damping of the fast mode.
//! - Each step adds to u its own error, and S·Δt times the offset. That piles up, and so loses one power.
//! - If these two cancel, u still misses what the offset would have added while it built up: S·W/(1 − R)·Δt^(p+1).
//!
//! A multistep scheme has no such terms. Its truncation error holds only derivatives of the solution, which are
//! bounded on the slow manifold. So it keeps its order if it keeps the fast mode bounded.

mod model;
mod series;

use super::fast_mode::{FastMode, peak};
use crate::scheme::TEN_DIGITS;
use crate::{Method, Scheme, Tableau};
use model::{Model, Step, arbitrary};
use qd::Quad;

/// A rational function of z that vanishes at all of these, which are no simple numbers, is taken for zero.
const STIFFNESSES: [f64; 5] = [0.137, 0.713, 3.71, 19.3, 97.9];
/// A coefficient that grows tenfold from the first of these to the second is unbounded.
const VERY_STIFF: [f64; 2] = [1.37e3, 1.37e5];
/// A coefficient is real if it is this many times its scatter over that many copies of the tableau, rounded anew.
const SIGNIFICANT: f64 = 5.0;
const COPIES: u64 = 6;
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
    /// This is right only if no offset has a lower power than the one that it uses.
    fn coefficient(self, step: &Step) -> f64 {
        let settled = |power: usize| step.offset.0[power] / (1.0 - step.damping);
        match self.cause {
            Cause::Offset => settled(self.power),
            Cause::Drift => step.conserved.0[self.power + 1] + step.feeding * settled(self.power),
            Cause::Trace => step.feeding * settled(self.power - 1) / (1.0 - step.damping),
        }
    }
}

/// Steps of a scheme at one z.
struct Sample {
    own: Step,
    /// Those of copies whose coefficients are moved by as much as they are rounded.
    copies: Vec<Step>,
}

impl Sample {
    /// Whether a quantity is larger than rounding can explain.
    fn shows(&self, quantity: impl Fn(&Step) -> f64) -> bool {
        let own = quantity(&self.own);
        let variance = self.copies.iter().map(|copy| (quantity(copy) - own).powi(2)).sum::<f64>() / COPIES as f64;
        own.abs() > SIGNIFICANT * variance.sqrt()
    }
}

fn rounded_anew(scheme: &Scheme, seed: u64) -> Method {
    let (roundings, mut next) = (scheme.rounding().entries(), arbitrary(seed));
    let least = if scheme.is_rounded() { 0.0 } else { scheme.defect() };
    scheme.method().map(|place, entry| {
        let rounding = roundings[place].0.max(least.max(TEN_DIGITS) * entry.0.abs().max(1.0));
        if entry == Quad::ZERO { entry } else { entry + Quad::from(rounding * 1.3 * next()) }
    })
}

/// The uniform order of a scheme.
pub fn order(scheme: &Scheme, relaxation: Relaxation) -> Result<UniformOrder, Obstacle> {
    if let Some(part) = scheme.method().lacks() {
        return Err(Obstacle::Lacks(part));
    }
    let (analysis, fast_mode) = (scheme.analyse(), scheme.fast_mode());
    let losses = match (scheme.method().tableaus(), fast_mode) {
        _ if !analysis.zero_stable => return Err(Obstacle::NotZeroStable),
        (None, FastMode::Damped | FastMode::Kept) => Vec::new(),
        (Some(tableaus), FastMode::Damped) => losses(scheme, tableaus, analysis.order, relaxation)?,
        (_, fast_mode) => return Err(Obstacle::Undamped(fast_mode)),
    };
    let lowest = |term: Option<&Term>| term.map_or(analysis.order, |term| term.power);
    let conserved = lowest(losses.iter().find(|term| term.cause != Cause::Offset));
    Ok(UniformOrder { conserved, all: lowest(losses.first()), losses })
}

fn losses(scheme: &Scheme, own: [&Tableau; 2], order: usize, relaxation: Relaxation) -> Result<Vec<Term>, Obstacle> {
    let model = relaxation.model(order + 1, 0);
    let copies: Vec<Method> = (1..=COPIES).map(|seed| rounded_anew(scheme, seed)).collect();
    let sample = |z: f64| Sample {
        own: model.step(own, z),
        copies: copies.iter().filter_map(Method::tableaus).map(|copy| model.step(copy, z)).collect(),
    };
    let [stiff, stiffer] = VERY_STIFF.map(sample);
    let grows = |quantity: &dyn Fn(&Step) -> f64| {
        stiffer.shows(quantity) && quantity(&stiffer.own).abs() > 10.0 * quantity(&stiff.own).abs()
    };
    if (1..=order + 1).any(|s| grows(&|step| step.conserved.0[s]) || grows(&|step| step.offset.0[s])) {
        return Err(Obstacle::Unbounded);
    }
    let samples = STIFFNESSES.map(sample);
    let first = |cause: Cause, below: usize| {
        let mut terms = (0..below).map(|power| Term { cause, power });
        terms.find(|term| samples.iter().any(|sample| sample.shows(|step| term.coefficient(step))))
    };
    let offset = first(Cause::Offset, order);
    let trace =
        offset.map(|offset| Term { cause: Cause::Trace, power: offset.power + 1 }).filter(|term| term.power < order);
    let conserved = first(Cause::Drift, trace.map_or(order, |trace| trace.power)).or(trace);
    let mut losses = Vec::from_iter(conserved.into_iter().chain(offset));
    losses.sort_by_key(|term| term.power);
    Ok(losses)
}

/// The coefficients of all the terms that could lower this order, at several z.
pub(super) fn coefficients(tableaus: [&Tableau; 2], order: usize) -> Vec<f64> {
    let terms = (1..order).flat_map(|power| [Cause::Offset, Cause::Drift].map(|cause| Term { cause, power }));
    let models = [Relaxation::Linear, Relaxation::Nonlinear].map(|relaxation| relaxation.model(order, 0));
    let steps = models.iter().flat_map(|model| STIFFNESSES.map(|z| model.step(tableaus, z)));
    steps.flat_map(|step| terms.clone().map(move |term| term.coefficient(&step))).collect()
}

/// The size of one of the losses of a scheme. Its shape depends a little on the system, so this is a mean.
pub fn profile(scheme: &Scheme, relaxation: Relaxation, term: Term) -> Profile {
    let models: Vec<Model> = (0..SYSTEMS).map(|seed| relaxation.model(term.power + 1, seed)).collect();
    let size = |decade: f64| {
        let steps =
            models.iter().filter_map(|model| Some(model.step(scheme.method().tableaus()?, 10f64.powf(-decade))));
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
