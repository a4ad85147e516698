//! The first carried values, as sums over accurate samples of the solution.

use super::lowered::Form;
use super::meaning::Meaning;
use crate::matrix::{Matrix, difference, inverse, row_times, scaled, tabulated, times_column};
use crate::real::{power, whole};
use crate::{Method, Part};
use qd::Quad;

/// Samples that lie close together save steps, but their errors and their round-off reach the first stages magnified. They are
/// spread out until that factor is no larger than this, which is some times that of BDF6.
const MOST_GAIN: f64 = 50.0;

/// The factors of y, Δt·F and Δt·Q/ε at one time, in each carried value.
pub(crate) type Sample = [Vec<Quad>; 3];

pub(crate) struct Start {
    /// The samples lie on a grid that has this many points in each step.
    pub(crate) per_step: usize,
    /// The steps that the start takes. Its last sample is at their end.
    pub(crate) steps: usize,
    /// At consecutive points of the grid.
    pub(crate) samples: Vec<Sample>,
}

impl Start {
    pub(crate) fn of(method: &Method, form: &Form, meaning: &Meaning, order: usize) -> Self {
        let at_levels = |samples: Vec<Sample>| Self { per_step: 1, steps: samples.len() - 1, samples };
        match method {
            Method::RungeKutta { .. } => {
                at_levels(vec![[Quad::ONE, Quad::ZERO, Quad::ZERO].map(|factor| vec![factor])])
            }
            Method::Multistep { alpha, explicit, implicit } => {
                let lists = [&scaled(alpha, -Quad::ONE), explicit, implicit];
                let factors = |list: &Vec<Quad>, level: usize| {
                    (0..explicit.len()).map(|i| level.checked_sub(i).map_or(Quad::ZERO, |k| list[k])).collect()
                };
                at_levels((0..explicit.len()).map(|level| lists.map(|list| factors(list, level))).collect())
            }
            Method::GeneralLinear(_) => {
                let factors = taylor_factors(method, form, meaning, order);
                let spread = |steps: usize| Self::interpolating(&factors, steps);
                (1..=order).map(spread).find(|start| start.gain(form) <= MOST_GAIN).unwrap_or_else(|| spread(order + 1))
            }
        }
    }

    /// The point of the grid at which the samples begin.
    pub(crate) fn first_point(&self) -> usize {
        self.steps * self.per_step + 1 - self.samples.len()
    }

    /// The time of a sample in steps, from the last one.
    pub(crate) fn time(&self, sample: usize) -> Quad {
        -whole(self.samples.len() - 1 - sample) / whole(self.per_step)
    }

    /// From the polynomials through y and through F, in so many steps. Q/ε is y′ − F, so nothing is divided by ε.
    ///
    /// The data itself is no sample. A layer far thinner than a step is then over, and does not reach the carried values.
    fn interpolating([of_explicit, of_implicit]: &[Matrix; 2], steps: usize) -> Self {
        let count = of_implicit.len();
        let mut start = Self { per_step: count.div_ceil(steps), steps, samples: vec![Sample::default(); count] };
        let coefficients = inverse(&tabulated(count, count, |sample, k| power(start.time(sample), k)));
        // The term tᵏ of the integral of F is that of tᵏ⁻¹ in F, over k.
        let of_rate = (1..count).map(|k| scaled(&difference(&of_explicit[k], &of_implicit[k]), whole(k).recip()));
        let of_rate = Vec::from_iter(of_rate);
        for (index, sample) in start.samples.iter_mut().enumerate() {
            let polynomial = Vec::from_iter(coefficients.iter().map(|row| row[index]));
            let none = vec![Quad::ZERO; of_implicit[0].len()];
            *sample = [row_times(&polynomial, of_implicit), row_times(&polynomial, &of_rate), none];
        }
        start
    }

    /// By how much errors in the samples of y can grow on their way into a stage.
    fn gain(&self, form: &Form) -> f64 {
        let in_stages = Vec::from_iter(self.samples.iter().map(|[of_y, ..]| times_column(&form.u, of_y)));
        (0..form.stages()).map(|j| in_stages.iter().map(|factors| factors[j].0.abs()).sum()).fold(0.0, f64::max)
    }
}

/// For each half and each power of t, its factors in the carried values. A half that the method lacks follows the other.
pub(crate) fn taylor_factors(method: &Method, form: &Form, meaning: &Meaning, degree: usize) -> [Matrix; 2] {
    Part::BOTH.map(|part| {
        let half = if method.lacks() == Some(part) { part.other() } else { part };
        meaning.powers(form, half as usize, degree).into_iter().map(|term| term.factors).collect()
    })
}
