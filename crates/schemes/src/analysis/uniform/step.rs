//! One step of any scheme through a [`Model`], and what its defects become over many steps.

use super::model::{Model, Point};
use super::series::Series;
use crate::Method;
use crate::form::lowered::Form;
use crate::form::meaning::Meaning;
use crate::form::start::Start;
use crate::matrix::{Matrix, difference, identity, inverse, plus, product, row_times, scaled, unit};
use qd::Quad;

/// A scheme as the series needs it.
pub(super) struct Subject {
    form: Form,
    start: Start,
    /// π.
    principal: Vec<Quad>,
    /// What a defect in each step, outside the principal component, makes of the carried values in the long run.
    settling: Matrix,
}

/// Each series holds one kind of term of the error over a whole interval. It is right up to the first power in `settled`.
pub(super) struct Step {
    /// What the one step gets wrong: u in the principal component, the offset of the solution, and those of the carried values.
    pub(super) defects: Vec<Series>,
    /// The errors at which the carried values settle, outside the principal component of u.
    pub(super) settled: Vec<Series>,
    pub(super) offset: Series,
    pub(super) readout: Series,
    pub(super) drift: Series,
    pub(super) trace: Series,
}

impl Subject {
    pub(super) fn of(method: &Method, order: usize) -> Self {
        let form = Form::of(method);
        let meaning = Meaning::of(&form);
        let (principal, count) = (meaning.principal().to_vec(), form.carried());
        let outside = Vec::from_iter((0..count).map(|i| plus(&unit(count, i), -meaning.constant[i], &principal)));
        let none = vec![Quad::ZERO; form.stages()];
        let solved = Vec::from_iter((0..count).map(|i| meaning.term(&unit(count, i), &none).factors));
        let solved = Vec::from_iter((0..count).map(|i| solved.iter().map(|column| column[i]).collect()));
        let settling = product(&product(&outside, &solved), &outside);
        Self { start: Start::of(method, &form, &meaning, order), form, principal, settling }
    }

    /// The carried u and v that the start gives at the end of so many steps.
    fn started(&self, model: &Model, steps: f64) -> Vec<[Series; 2]> {
        let samples =
            Vec::from_iter((0..self.start.samples.len()).map(|k| model.solution(steps + self.start.time(k).0)));
        let carried = |i: usize| {
            let [of_values, of_explicit, of_implicit] =
                [0, 1, 2].map(|k| Vec::from_iter(self.start.samples.iter().map(|sample| sample[k][i])));
            sum(&of_values, samples.iter().map(|sample| sample.values), [&of_explicit, &of_implicit], &samples)
        };
        (0..self.form.carried()).map(carried).collect()
    }

    /// The stages of the fast mode as rows over the carried values, (I + zA)⁻¹·U, and the stability matrix M(−z).
    fn fast_mode(&self, z: f64) -> [Matrix; 2] {
        let (form, z, mut stages) = (&self.form, Quad::from(z), Matrix::new());
        let known = |given: &[Quad], weights: &[Quad], stages: &Matrix| {
            weights.iter().zip(stages).fold(given.to_vec(), |sum, (&weight, stage)| plus(&sum, -z * weight, stage))
        };
        for (j, diagonal) in form.diagonal().enumerate() {
            stages.push(scaled(&known(&form.u[j], &form.a[1][j], &stages), (Quad::ONE + z * diagonal).recip()));
        }
        let step = form.v.iter().zip(&form.b[1]).map(|(given, weights)| known(given, weights, &stages)).collect();
        [stages, step]
    }

    pub(super) fn step(&self, model: &Model, z: f64) -> Step {
        let (form, before, mut stages) = (&self.form, self.started(model, 0.0), Vec::<Point>::new());
        for (j, diagonal) in form.diagonal().enumerate() {
            let known = sum(&form.u[j], before.iter().copied(), [&form.a[0][j], &form.a[1][j]], &stages);
            stages.push(model.solved(z, diagonal.0, known));
        }
        // The error in u, and how much further v is off than that explains.
        let end = model.solution(1.0).values;
        let error = |[u, v]: [Series; 2], [right_u, right_v]: [Series; 2]| {
            (u - right_u, (v - right_v) - (model.manifold(end[0] + (u - right_u)) - end[1]))
        };
        let after = (0..form.carried())
            .map(|i| sum(&form.v[i], before.iter().copied(), [&form.b[0][i], &form.b[1][i]], &stages));
        let (in_u, offsets): (Vec<Series>, Vec<Series>) =
            after.zip(self.started(model, 1.0)).map(|(got, right)| error(got, right)).unzip();
        let (last, (last_in_u, last_offset)) = (form.stages() - 1, error(stages[form.stages() - 1].values, end));

        let [of_stages, of_step] = self.fast_mode(z);
        let in_long_run = inverse(&Vec::from_iter(
            identity(form.carried()).iter().zip(&of_step).map(|(one, row)| difference(one, row)),
        ));
        let under = |matrix: &Matrix, column: &[Series]| Vec::from_iter(matrix.iter().map(|row| along(row, column)));
        let (settled_u, settled_offsets) = (under(&self.settling, &in_u), under(&in_long_run, &offsets));
        // What errors in the carried values add to the principal component in a step, over Δt.
        let (weights, [by_u, by_offset]) = (row_times(&self.principal, &form.b[0]), model.slopes());
        let fed_by_offsets = |offsets: &[Series]| along(&row_times(&weights, &of_stages), offsets) * by_offset;
        let principal = along(&self.principal, &in_u);
        Step {
            offset: last_offset + along(&of_stages[last], &settled_offsets),
            readout: last_in_u - principal + along(&form.u[last], &settled_u),
            drift: principal.over_step()
                + fed_by_offsets(&settled_offsets)
                + along(&row_times(&weights, &form.u), &settled_u) * by_u,
            trace: fed_by_offsets(&under(&in_long_run, &settled_offsets)).times_step(),
            defects: [vec![principal, last_offset], offsets].concat(),
            settled: [settled_u, settled_offsets].concat(),
        }
    }
}

fn along(row: &[Quad], column: &[Series]) -> Series {
    Series::combined(row, column.iter().copied())
}

/// The u and v of Σ of_values·values + Σ of_rates·rates, with the explicit weights first.
fn sum(
    of_values: &[Quad],
    values: impl Iterator<Item = [Series; 2]> + Clone,
    of_rates: [&[Quad]; 2],
    points: &[Point],
) -> [Series; 2] {
    let [u, v] = [0, 1].map(|k| Series::combined(of_values, values.clone().map(|value| value[k])));
    let [f, source, q] = [(0, 0), (1, 0), (2, 1)]
        .map(|(k, half)| Series::combined(of_rates[half], points.iter().map(|point| point.rates[k])));
    [u + f, v + source + q]
}
