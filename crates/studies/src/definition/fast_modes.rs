//! What follows from the fast rates of a case: its relaxation times, how long a layer lasts, and where the scheme is unstable.

use super::epsilon::Epsilons;
use crate::interface::model::{Later, Model};
use crate::interface::variables::EPSILON;
use imex_formula::Expression;
use imex_input::text::{short, significant};
use imex_input::{Refusal, Span};
use imex_orders::relaxation::{Edge, RelaxationTimes};
use imex_orders::thresholds::STIFFNESS_OF_SHORT_RUN;
use imex_schemes::{Scheme, amplification};
use num_complex::Complex64;

/// A rate is fast if it goes with at least this power of the parameter. The others are resolved as Δt → 0, like any slow term.
const LEAST_POWER: f64 = 0.2;
/// A fast mode is a wave if it decays this many times more slowly than it turns.
const UNDAMPED: f64 = 1e3;
/// The most intervals at which the rates are sampled, one in each decade.
const MOST_INTERVALS: f64 = 24.0;
/// Of the layer, a short run leaves this share. That is below the trace of the layer at any step above round-off.
const LEFT_OF_LAYER: f64 = 1e-10;
/// The steps of a short run: at the least, where the scheme is unknown, and at the most.
const STEPS_OF_LAYER: [usize; 3] = [24, 48, 192];

#[derive(Clone, Default)]
pub(crate) struct FastModes {
    /// At t = 0. `None` if nothing is stiff, or nobody says what is.
    pub(crate) times: Option<RelaxationTimes>,
    /// The rates where the longest relaxation time is near the step, as multiples of the slowest.
    shape: Vec<Complex64>,
}

/// The ends of the range and one value in each decade. A range from 0 is sampled from a value that is stiff for any step.
fn sampled(epsilons: &Epsilons) -> Vec<f64> {
    let Span { low, high } = epsilons.span();
    let high = if high > 0.0 { high } else { 1.0 };
    let low = if low > 0.0 { low } else { 1e-12 * high };
    // A single value still needs a neighbour, to tell which way is stiffer.
    let high = high.max(2.0 * low);
    let count = (high / low).log10().ceil().min(MOST_INTERVALS);
    (0..=count as usize).map(|k| significant(low * (high / low).powf(k as f64 / count), 12)).collect()
}

fn fast_rates(model: &dyn Model, epsilon: f64, later: Option<Later>) -> Vec<Complex64> {
    let pairs = model.rates(epsilon, later).into_iter().zip(model.rates(2.0 * epsilon, later));
    let is_fast = |(rate, next): &(Complex64, Complex64)| {
        (LEAST_POWER..f64::INFINITY).contains(&(next.norm() / rate.norm()).log2().abs())
    };
    pairs.filter(is_fast).map(|(rate, _)| rate).collect()
}

/// The relaxation times of a model at the start, and if it is given, at a `later` state too.
pub(crate) fn times_of(model: &dyn Model, epsilons: &Epsilons, later: Option<Later>) -> Option<RelaxationTimes> {
    let sample = |epsilon: f64| {
        let rates = [None].into_iter().chain(later.map(Some)).flat_map(|state| fast_rates(model, epsilon, state));
        let times = Span::around(rates.map(|rate| rate.norm().recip()))?;
        Some([epsilon, times.low, times.high])
    };
    RelaxationTimes::new(sampled(epsilons).into_iter().filter_map(sample))
}

/// Those that a user states, as a formula in the parameter.
pub(crate) fn stated_times(formula: &Expression, epsilons: &Epsilons) -> Refusal<RelaxationTimes> {
    let samples =
        Vec::from_iter(sampled(epsilons).into_iter().map(|epsilon| (epsilon, formula.value(&[(EPSILON, epsilon)]))));
    let wrong =
        samples.iter().find(|(epsilon, time)| epsilons.span().contains(*epsilon) && !(*time > 0.0 && time.is_finite()));
    let times =
        RelaxationTimes::new(samples.iter().map(|&(epsilon, time)| [epsilon, time, time])).filter(|_| wrong.is_none());
    times.ok_or_else(|| {
        let (epsilon, time) = wrong.unwrap_or(&samples[0]);
        epsilons.parameter.worded(&format!(
            "the relaxation time is {} at ε = {}; give one that is positive",
            short(*time),
            short(*epsilon)
        ))
    })
}

/// The same from the text of the formula.
pub(crate) fn parsed_times(text: &str, epsilons: &Epsilons) -> Refusal<RelaxationTimes> {
    let formula = epsilons
        .parameter
        .vocabulary(&[])
        .parse(text)
        .map_err(|error| format!("in the relaxation time `{text:.80}`: {error}"))?;
    stated_times(&formula, epsilons)
}

impl FastModes {
    pub(crate) fn stated(times: Option<RelaxationTimes>) -> Self {
        Self { times, shape: Vec::new() }
    }

    pub(crate) fn of_model(model: &dyn Model, epsilons: &Epsilons, dt: f64) -> Self {
        let Some(times) = times_of(model, epsilons, None) else { return Self::default() };
        let values = sampled(epsilons);
        let epsilon = times.parameter_for(dt, Edge::Longest, Span { low: values[0], high: values[values.len() - 1] });
        let rates = fast_rates(model, epsilon, None);
        let slowest = rates.iter().map(|rate| rate.norm()).fold(f64::INFINITY, f64::min);
        // A mode that grows in the equations may grow in the scheme too.
        let decaying = rates.into_iter().filter(|rate| rate.re <= rate.norm() / UNDAMPED);
        let mut shape = Vec::from_iter(decaying.map(|rate| Complex64::new(rate.re.min(0.0), rate.im.abs()) / slowest));
        shape.sort_by(|a, b| a.norm().total_cmp(&b.norm()));
        Self { times: Some(times), shape }
    }

    /// The width of the thinnest initial layer, as far as that is known.
    pub(crate) fn layer(&self, epsilon: f64) -> f64 {
        self.times.as_ref().map_or(0.0, |times| times.at(epsilon, Edge::Shortest))
    }

    /// The least |λ|·Δt at which the scheme makes a fast mode grow, if it does anywhere. Unknown modes are taken to be real.
    pub(crate) fn unstable_from(&self, scheme: &Scheme) -> Option<f64> {
        let mut angles =
            Vec::from_iter(self.shape.iter().map(|rate| (100.0 * rate.im.atan2(-rate.re)).floor() / 100.0));
        angles.extend(angles.is_empty().then_some(0.0));
        angles.sort_by(f64::total_cmp);
        angles.dedup();
        angles.into_iter().filter_map(|angle| scheme.grows_along(angle)).reduce(f64::min)
    }

    /// The steps after which a short run has left the initial layer behind.
    pub(crate) fn steps_of_layer(&self, scheme: Option<&Scheme>, penalty: f64) -> usize {
        let [least, if_unknown, most] = STEPS_OF_LAYER;
        let Some(scheme) = scheme.filter(|_| !self.shape.is_empty()) else { return if_unknown };
        let rates = self.shape.iter().map(|rate| rate * STIFFNESS_OF_SHORT_RUN);
        let kept = rates.map(|rate| amplification(scheme, (1.0 - penalty) * rate, penalty * rate));
        match kept.fold(0.0, f64::max) {
            kept if kept < 1.0 => ((LEFT_OF_LAYER.ln() / kept.ln()) as usize).clamp(least, most).next_multiple_of(8),
            _ => most,
        }
    }
}

/// Whether the fast modes at the stiff end of the range hold a wave, and if so, whether that end has the least parameter.
pub(crate) fn wave_at_stiff_end(model: &dyn Model, epsilons: &Epsilons) -> Option<bool> {
    let values = sampled(epsilons);
    let ends = [values[0], values[values.len() - 1]].map(|epsilon| fast_rates(model, epsilon, None));
    let [at_least, at_greatest] = ends.each_ref().map(|rates| rates.iter().map(|rate| rate.norm()).fold(0.0, f64::max));
    let stiff = &ends[usize::from(at_greatest > at_least)];
    stiff.iter().any(|rate| rate.im.abs() > UNDAMPED * rate.re.abs()).then_some(at_least >= at_greatest)
}
