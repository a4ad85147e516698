//! Finding the relaxation time of a black box from its errors.
//!
//! Over the parameter, the errors of two levels have the same shape wherever the step is far from the relaxation time. Where it
//! is near, the curve moves from one level to the next, and the local order changes.

use super::inquiry::{Asking, Inquiry};
use super::short::level_above_noise;
use super::tracks::Track;
use super::whole::Family;
use crate::cautions::NO_EFFECT;
use crate::estimate::Point;
use crate::probe::Probe;
use crate::relaxation::{Edge, RelaxationTimes};
use crate::thresholds::{FAINT, JUMP, NEAR, SCATTER, STIFF};
use imex_input::Span;
use imex_input::text::{short, significant};

/// A scan has one value in each decade, but this many intervals at the least and at the most.
const INTERVALS: [f64; 2] = [8.0, 24.0];

/// The powers of a parameter, or of its inverse, that a relaxation time is taken to go with.
const USUAL_POWERS: [f64; 5] = [1.0 / 3.0, 0.5, 1.0, 2.0, 3.0];

/// The errors of two levels at one value of the parameter.
#[derive(Clone, Copy)]
struct Sample {
    log_parameter: f64,
    errors: [Point; 2],
}

impl Sample {
    fn order(&self) -> f64 {
        self.errors[0].order_to(&self.errors[1])
    }

    fn log_error(&self) -> f64 {
        self.errors.iter().map(|point| point.error.ln()).sum::<f64>() / 2.0
    }
}

/// In the logarithm.
fn varies_by(samples: &[Sample]) -> f64 {
    Span::around(samples.iter().map(Sample::log_error)).map_or(f64::INFINITY, Span::length)
}

pub(super) struct Scanned {
    pub(super) times: Option<RelaxationTimes>,
    /// The value with the largest error.
    pub(super) worst: Option<f64>,
    pub(super) objection: Option<String>,
}

pub(super) fn scan<'a>(inquiry: &'a Inquiry<'a>) -> Asking<Scanned> {
    let (scope, range) = (inquiry.scope, inquiry.scope.range());
    let low = if range.low > 0.0 { range.low } else { range.high * 0.1f64.powf(INTERVALS[0]) };
    let count = (range.high / low).log10().round().clamp(INTERVALS[0], INTERVALS[1]);
    let inner = (1..count as usize).map(|k| significant(low * (range.high / low).powf(k as f64 / count), 6));
    let values = Vec::from_iter([low].into_iter().chain(inner).chain([range.high]).filter(|_| range.length() > 0.0));
    let samples_of = |probe: &dyn Fn(f64, usize) -> Probe| -> Asking<Vec<Sample>> {
        let rows =
            inquiry.ask_all(&Vec::from_iter(values.iter().flat_map(|&value| [0, 1].map(|k| probe(value, k)))))?;
        let sample = |(value, rows): (&f64, &[_])| Sample {
            log_parameter: value.ln(),
            errors: [rows[0], rows[1]].map(Point::of),
        };
        let samples = values.iter().zip(rows.as_deref().unwrap_or_default().chunks(2)).map(sample);
        Ok(samples
            .filter(|sample| sample.errors.iter().all(|point| point.is_clear() && point.blur() < FAINT))
            .collect())
    };
    // It takes the finest levels that leave most of the budget.
    let own = inquiry.finest_level().saturating_sub(usize::from(scope.refines_space));
    let coarse = own.min(scope.last_level.saturating_sub(count.log2() as usize)).saturating_sub(1);
    let whole = Family::new(inquiry, Vec::new());
    let samples = samples_of(&|value, k| whole.probe(Track::Fixed(value), coarse + k))?;
    let mut times = transition(&samples);
    if times.is_none() && scope.can_stop_early {
        // A faint term stands out over a short interval.
        let level =
            level_above_noise(inquiry, Point::of(inquiry.finest), inquiry.fitted.max(1.0), STIFF * STIFF) as usize;
        let short = |epsilon: f64, k: usize| Probe::Short {
            epsilon,
            level: level + k,
            grid: 0,
            steps: scope.steps_of_layer << k,
        };
        if scope.steps_of_layer as f64 * scope.dt(level) < scope.duration / NEAR {
            times = transition(&samples_of(&short)?);
        }
    }
    let growth = growth(&samples, inquiry.info.stiffness.is_none()).filter(|_| times.is_none());
    explain(inquiry, &samples, times.as_ref(), growth.is_some_and(|growth| growth.is_harmless));
    let worst = samples.iter().max_by(|a, b| a.errors[1].error.total_cmp(&b.errors[1].error));
    let place = |sample: &Sample| values.iter().copied().find(|value| value.ln() == sample.log_parameter);
    let objection = growth.filter(|growth| !growth.is_harmless).and_then(|growth| place(&growth.end)).map(|end| {
        format!(
            "the error grows steadily towards ε = {}, so perhaps no one constant bounds it; give `relaxation_time`, which tells \
             whether that is the stiff end",
            short(end)
        )
    });
    Ok(Scanned { times, worst: worst.and_then(place), objection })
}

/// An error that is far larger at one end of the range than at the other, and has not levelled off there.
#[derive(Clone, Copy)]
struct Growth {
    end: Sample,
    /// Whether it rather vanishes towards the stiff end, as where the relaxation pins the solution to a known curve.
    is_harmless: bool,
}

/// A pure power of the parameter does not tell which end is stiff. Then a parameter that `is_epsilon` is taken to be small there.
fn growth(samples: &[Sample], is_epsilon: bool) -> Option<Growth> {
    let (&[first, second], &[next_to_last, last]) = (samples.first_chunk()?, samples.last_chunk()?);
    let rise = |from: Sample, to: Sample| to.log_error() - from.log_error();
    let towards = |[end, next, next_to_other, other]: [Sample; 4]| {
        let (at_end, at_other) = (rise(next, end), rise(other, next_to_other));
        let is_other_stiff =
            at_end < (1.0 - SCATTER) * at_other || (is_epsilon && other.log_parameter < end.log_parameter);
        (rise(other, end) > STIFF.ln() && at_end > JUMP)
            .then_some(Growth { end, is_harmless: at_other > JUMP && is_other_stiff })
    };
    [[first, second, next_to_last, last], [last, next_to_last, second, first]].into_iter().find_map(towards)
}

/// The relaxation time as a power of the parameter, if the curve moves anywhere.
fn transition(samples: &[Sample]) -> Option<RelaxationTimes> {
    let greatest =
        Span::around(samples.iter().map(Sample::order)).map(Span::length).filter(|&greatest| greatest > SCATTER)?;
    // A curve that moves to the left has a lower order where it is steeper. So where it bends up, the order falls.
    let motion = |near: &[Sample]| {
        let slope = |a: &Sample, b: &Sample| (b.log_error() - a.log_error()) / (b.log_parameter - a.log_parameter);
        (slope(&near[1], &near[2]) - slope(&near[0], &near[1])) * (near[2].order() - near[0].order())
    };
    let is_stiff_on_left = samples.windows(3).map(motion).sum::<f64>() <= 0.0;
    let mut from_slow_end = samples.to_vec();
    if is_stiff_on_left {
        from_slow_end.reverse();
    }
    // A faint change says little of its direction, which must then lead to errors that level off.
    if greatest < 2.0 * JUMP && varies_by(from_slow_end.last_chunk::<2>()?) > FAINT {
        return None;
    }
    // The order first departs from that of the slow end where the relaxation time is about one step.
    let departure = |sample: &Sample| (sample.order() - from_slow_end[0].order()).abs() - greatest / NEAR;
    let place = from_slow_end.iter().position(|sample| departure(sample) >= 0.0)?;
    let (before, after) = (from_slow_end[place - 1], from_slow_end[place]);
    let share = departure(&before) / (departure(&before) - departure(&after));
    let at_edge = before.log_parameter + share * (after.log_parameter - before.log_parameter);
    let power = power_of_parameter(&from_slow_end[place..]).unwrap_or(1.0) * if is_stiff_on_left { 1.0 } else { -1.0 };
    let at = |log_parameter: f64| {
        let time = after.errors[0].dt * (power * (log_parameter - at_edge)).exp();
        [log_parameter.exp(), time, time]
    };
    RelaxationTimes::new([at(at_edge), at(at_edge + 1.0)])
}

/// On the stiff side the error is a power series in the relaxation time. So the differences of its values shrink by the same
/// factor as that time does.
fn power_of_parameter(stiff: &[Sample]) -> Option<f64> {
    let power = |near: &[Sample], level: usize| {
        let [first, second, third] = [0, 1, 2].map(|k| near[k].errors[level]);
        let ratio = (second.error - first.error) / (third.error - second.error);
        let is_clear = (third.error - second.error).abs() > third.noise.max(f64::EPSILON.sqrt() * third.error);
        (is_clear && ratio > 1.0).then(|| ratio.ln() / (near[1].log_parameter - near[0].log_parameter).abs())
    };
    // The first few are still near the peak, and a change of sign spoils some others.
    let mut powers = Vec::from_iter(stiff.windows(3).flat_map(|near| [0, 1].map(|level| power(near, level))).flatten());
    powers.sort_by(f64::total_cmp);
    let median = *powers.get(powers.len() / 2)?;
    USUAL_POWERS.into_iter().min_by(|a, b| (a / median).ln().abs().total_cmp(&(b / median).ln().abs()))
}

fn explain(inquiry: &Inquiry, samples: &[Sample], times: Option<&RelaxationTimes>, vanishes: bool) {
    let levels_off =
        samples.first_chunk::<3>().into_iter().chain(samples.last_chunk()).any(|end| varies_by(end) < FAINT);
    let (dt, range) = (inquiry.finest.dt, inquiry.scope.range());
    match times {
        Some(times) => inquiry.remark(format!(
            "a scan puts the relaxation time at Δt = {} for about ε = {}",
            short(dt),
            short(significant(times.parameter_for(dt, Edge::Longest, range), 1))
        )),
        None if varies_by(samples) < FAINT * FAINT => inquiry.caution(NO_EFFECT.into()),
        None if vanishes => inquiry.remark("a scan over ε shows no stiff transition, and the end at which the error vanishes is taken for the stiff one".into()),
        None if levels_off => inquiry.remark("a scan over ε shows no stiff transition; `relaxation_time` would tell whether the range holds one".into()),
        None => inquiry.caution(
            "no scan over ε has found the stiff transition, so the relaxation time perhaps never reaches Δt, where many schemes \
             lose order; widen the range of ε, or give `relaxation_time`"
                .into(),
        ),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_time_is_found_for_any_factor_power_and_direction() {
        let errors: [fn(f64, f64) -> f64; 3] = [
            |dt, z| dt.powi(3) + dt * dt * z / (1.0 + z).powi(2),
            |dt, z| dt.powi(3) + 0.01 * dt * dt * z / (1.0 + z).powi(2),
            |dt, z| dt * dt + dt * z / (1.0 + z),
        ];
        for (error, factor, power) in errors
            .into_iter()
            .flat_map(|error| [(1e3, 1.0), (0.2, 2.0), (1.0, -1.0), (7.0, -0.5)].map(|(a, b)| (error, a, b)))
        {
            let parameter = |time: f64| (time / factor).powf(1.0 / power);
            let sample = |time: f64| Sample {
                log_parameter: parameter(time).ln(),
                errors: [0.01, 0.005].map(|dt| Point { dt, error: error(dt, dt / time), noise: 0.0 }),
            };
            let mut samples = Vec::from_iter((-9..=0).map(|k| sample(10f64.powi(k))));
            samples.sort_by(|a, b| a.log_parameter.total_cmp(&b.log_parameter));
            let times = transition(&samples).unwrap();
            for time in [1e-2, 1e-5] {
                let miss = times.at(parameter(time), Edge::Longest) / time;
                assert!((0.2..5.0).contains(&miss), "{factor}, {power}: {miss}");
            }
        }
    }
}
