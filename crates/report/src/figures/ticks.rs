//! The range and the ticks of an axis.
//!
//! Logarithms are plotted on linear axes: plotters' own log scale loses its ticks below 2e-16 and hangs on infinity.

use super::chart::{Axis, Scale};
use imex_input::Span;
use imex_input::text::significant;
use std::collections::HashSet;
use std::ops::Range;

pub(super) struct Ruler {
    /// The ends, in plotted units.
    pub(super) range: Span,
    logarithmic: bool,
    /// Where 0 stands on a logarithmic axis that has a place for it.
    zero: Option<f64>,
    pub(super) major: Vec<(f64, String)>,
    pub(super) minor: Vec<f64>,
}

fn superscript(number: impl ToString) -> String {
    let sign = |c: char| c.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize)).unwrap_or('⁻');
    number.to_string().chars().map(sign).collect()
}

fn power_of_ten(exponent: i32) -> String {
    format!("10{}", superscript(exponent))
}

/// What follows a symbol to raise it to this power.
pub fn raised(power: usize) -> String {
    if power == 1 { String::new() } else { superscript(power) }
}

/// The sizes of numbers that are written with no power of ten.
const PLAIN: Range<f64> = 1e-2..1e5;

/// A number as a journal prints it, to at most this many digits.
pub fn typeset(value: f64, digits: usize) -> String {
    typeset_within(value, digits, PLAIN)
}

fn typeset_within(value: f64, digits: usize, plain: Range<f64>) -> String {
    let value = significant(value, digits);
    let text = match format!("{value:e}").split_once('e') {
        Some((mantissa, exponent)) if value != 0.0 && !plain.contains(&value.abs()) => {
            let power = power_of_ten(exponent.parse().unwrap_or(0));
            if mantissa == "1" { power } else { format!("{mantissa}×{power}") }
        }
        _ => format!("{}", value + 0.0),
    };
    text.replace('-', "−")
}

/// Sets the values of a list in one form, with three digits or as many as tell them apart.
pub fn typesetter(all: &[f64]) -> impl Fn(f64) -> String + use<> {
    let distinct =
        |digits: usize| HashSet::<u64>::from_iter(all.iter().map(|&value| significant(value, digits).to_bits())).len();
    let count = distinct(17);
    let digits = (3..17).find(|&digits| distinct(digits) == count).unwrap_or(17);
    let is_plain = all.iter().all(|value| *value == 0.0 || PLAIN.contains(value));
    move |value| typeset_within(value, digits, if is_plain { PLAIN } else { 1.0..100.0 })
}

/// Round values, at most about `most`, with their labels.
pub(super) fn round_values(Span { low, high }: Span, most: f64) -> Vec<(f64, String)> {
    let unit = 10f64.powf(((high - low) / most).log10().floor());
    let step = [1.0, 2.0, 5.0]
        .into_iter()
        .map(|factor| factor * unit)
        .find(|step| (high - low) / step <= most)
        .unwrap_or(10.0 * unit);
    let first = (low / step - 1e-9).ceil();
    let values =
        (0..=most as usize + 1).map(|k| (first + k as f64) * step).filter(|&value| value <= high + 1e-9 * step);
    values.map(|value| (value, typeset(value, 10))).collect()
}

impl Ruler {
    /// A ruler for these values, with `margin` as the share of the range that is added at each end.
    pub(super) fn new(axis: &Axis, values: impl Iterator<Item = f64>, margin: f64) -> Self {
        if let Scale::Rows { cells: rows, .. } = &axis.scale {
            return Self {
                // The first row is at the top.
                range: Span { low: rows.len() as f64 - 1.4, high: -0.6 },
                logarithmic: false,
                zero: None,
                major: vec![],
                minor: vec![],
            };
        }
        let values: Vec<f64> = values.chain(axis.holding.iter().copied()).collect();
        let mut ruler = Self {
            range: Span::UNIT,
            logarithmic: matches!(axis.scale, Scale::Log | Scale::LogAndZero),
            zero: None,
            major: vec![],
            minor: vec![],
        };
        let plotted = values.iter().filter_map(|&value| ruler.plotted(value));
        let Span { mut low, mut high } = Span::around(plotted).unwrap_or(Span { low: 0.0, high: 0.0 });
        let least_span = if ruler.logarithmic {
            0.1
        } else {
            (1e-4 * low.abs().max(high.abs())).max(if low == high { 0.2 } else { 1e-300 })
        };
        let shortfall = (least_span - (high - low)).max(0.0) / 2.0;
        (low, high) = (low - shortfall, high + shortfall);
        let pad = margin * (high - low);
        ruler.range = Span { low: low - pad, high: high + pad };
        if ruler.logarithmic {
            ruler.mark_logarithmic();
        } else {
            ruler.major = round_values(ruler.range, 7.0);
            ruler.major.retain(|(tick, _)| axis.scale != Scale::Count || (tick - tick.round()).abs() < 1e-9);
        }
        if axis.scale == Scale::LogAndZero && values.contains(&0.0) {
            let zero = low - pad - 0.1 * (high - low);
            (ruler.zero, ruler.range.low) = (Some(zero), zero - 0.05 * (high - low));
            ruler.major.insert(0, (zero, "0".into()));
        }
        ruler
    }

    fn mark_logarithmic(&mut self) {
        let Span { low, high } = self.range;
        let decades = || low.floor() as i32..=high.ceil() as i32;
        let multiples = |factors: &[f64]| -> Vec<f64> {
            let all = decades().flat_map(|decade| factors.iter().map(move |factor| f64::from(decade) + factor.log10()));
            all.filter(|tick| (low..=high).contains(tick)).collect()
        };
        let labelled = |tick: f64| (tick, typeset(10f64.powf(tick), 1));
        if high - low < 9.0 {
            self.minor = multiples(&[1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0]);
        }
        self.major = if multiples(&[1.0]).len() > 1 {
            let stride = ((high - low) / 9.0).ceil() as i32;
            let shown = decades().filter(|&decade| decade % stride == 0 && (low..=high).contains(&f64::from(decade)));
            shown
                .map(|decade| (f64::from(decade), if decade == 0 { "1".into() } else { power_of_ten(decade) }))
                .collect()
        } else if multiples(&[1.0, 2.0, 5.0]).len() > 1 {
            multiples(&[1.0, 2.0, 5.0]).into_iter().map(labelled).collect()
        } else {
            round_values(Span { low: 10f64.powf(low), high: 10f64.powf(high) }, 4.5)
                .into_iter()
                .map(|(value, label)| (value.log10(), label))
                .collect()
        };
    }

    /// The value in plotted units; `None` if it has no place on this axis.
    fn plotted(&self, value: f64) -> Option<f64> {
        match value {
            0.0 if self.logarithmic => self.zero,
            _ => Some(if self.logarithmic { value.log10() } else { value }).filter(|plotted| plotted.abs() < 1e300),
        }
    }

    /// How far along the axis a plotted value lies, from 0 to 1.
    pub(super) fn share_of_plotted(&self, plotted: f64) -> f64 {
        self.range.share(plotted)
    }

    pub(super) fn share(&self, value: f64) -> Option<f64> {
        self.plotted(value).map(|plotted| self.share_of_plotted(plotted))
    }

    /// Whether a line may pass through this value: the place of 0 is apart from the scale.
    pub(super) fn joins(&self, value: f64) -> bool {
        !(self.logarithmic && value == 0.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_in_a_list_look_alike_and_differ() {
        let shown = |all: &[f64]| Vec::from_iter(all.iter().copied().map(typesetter(all)));
        assert_eq!(shown(&[1.0, 0.01, 1e-4, 0.0]), ["1", "10⁻²", "10⁻⁴", "0"]);
        assert_eq!(shown(&[0.5, 0.50001, 0.01]), ["0.5", "0.50001", "0.01"]);
    }

    #[test]
    fn a_count_has_no_tick_between_whole_numbers() {
        let ruler = Ruler::new(&Axis::new("", Scale::Count), [0.0, 3.0].into_iter(), 0.05);
        assert_eq!(Vec::from_iter(ruler.major.iter().map(|(_, label)| label.as_str())), ["0", "1", "2", "3"]);
    }
}
