//! Tableaus, multistep formulas and general linear methods in one form.

use crate::general::{GeneralLinear, Output};
use crate::matrix::{Elimination, Matrix, difference, identity, row_times, scaled, tabulated, times_column, unit};
use crate::real::dot;
use crate::{Method, Tableau};
use qd::Quad;

/// Y = Δt·(Â·F + A·Q/ε) + U·y, and then y ← Δt·(B̂·F + B·Q/ε) + V·y. The last stage is the solution at the end of the step.
///
/// Each pair has the explicit half first.
#[derive(Clone)]
pub(crate) struct Form {
    pub(crate) u: Matrix,
    pub(crate) v: Matrix,
    pub(crate) a: [Matrix; 2],
    pub(crate) b: [Matrix; 2],
    /// The times of the stages. Only the halves of a tableau can differ in them.
    pub(crate) c: [Vec<Quad>; 2],
    /// The stages of the method itself. One more may follow, which only gathers the solution.
    pub(crate) own_stages: usize,
}

impl Form {
    pub(crate) fn of(method: &Method) -> Self {
        match method {
            Method::RungeKutta { explicit, implicit } => Self::of_tableaus([explicit, implicit]),
            Method::Multistep { alpha, explicit, implicit } => Self::of_multistep(alpha, explicit, implicit),
            Method::GeneralLinear(general) => Self::of_general(general),
        }
    }

    /// The one carried value is the solution.
    fn of_tableaus(tableaus: [&Tableau; 2]) -> Self {
        let own_stages = tableaus[0].b.len();
        let form = Self {
            u: vec![vec![Quad::ONE]; own_stages],
            v: identity(1),
            a: tableaus.map(|half| half.a.clone()),
            b: tableaus.map(|half| vec![half.b.clone()]),
            c: tableaus.map(Tableau::nodes),
            own_stages,
        };
        form.ending_with_carried(&[Quad::ONE])
    }

    /// Carried value i is what the steps so far give to the level that is i + 1 steps ahead.
    fn of_multistep(alpha: &[Quad], explicit: &[Quad], implicit: &[Quad]) -> Self {
        let steps = explicit.len();
        let of_stage = |i: usize| -alpha[steps - 1 - i];
        let diagonal = [Quad::ZERO, implicit[steps]];
        let weight = |half: usize, i: usize| {
            [explicit, implicit][half][steps - 1 - i].add_accurate(of_stage(i) * diagonal[half])
        };
        Self {
            u: vec![unit(steps, 0)],
            v: tabulated(steps, steps, |i, j| if j == 0 { of_stage(i) } else { f64::from(j == i + 1).into() }),
            a: diagonal.map(|entry| vec![vec![entry]]),
            b: [0, 1].map(|half| tabulated(steps, 1, |i, _| weight(half, i))),
            c: [vec![Quad::ONE], vec![Quad::ONE]],
            own_stages: 1,
        }
    }

    fn of_general(general: &GeneralLinear) -> Self {
        let general = general.balanced();
        let form = Self {
            a: general.halves().map(|half| half.a.clone()),
            b: general.halves().map(|half| half.b.clone()),
            c: [general.c.clone(), general.c.clone()],
            own_stages: general.c.len(),
            u: general.u,
            v: general.v,
        };
        match general.output {
            Output::Stage(j) => form.ending_with(form.u[j].clone(), form.a.each_ref().map(|a| a[j].clone())),
            Output::StartOf(j) => form.ending_with_carried(&form.u[j]),
            Output::Carried(i) => {
                // It may be the solution in other units.
                let of_constant = form.constant()[i];
                let factor = if of_constant == Quad::ZERO { Quad::ONE } else { of_constant.recip() };
                form.ending_with_carried(&scaled(&unit(form.carried(), i), factor))
            }
        }
    }

    /// The solution is this combination of the new carried values.
    fn ending_with_carried(&self, weights: &[Quad]) -> Self {
        self.ending_with(row_times(weights, &self.v), self.b.each_ref().map(|b| row_times(weights, b)))
    }

    /// The solution has these rows of U, Â and A.
    fn ending_with(&self, of_carried: Vec<Quad>, of_rates: [Vec<Quad>; 2]) -> Self {
        let (last, mut form) = (self.stages() - 1, self.clone());
        let is_same = |row: &[Quad], other: &[Quad]| difference(row, other).iter().all(|&entry| entry == Quad::ZERO);
        if is_same(&self.u[last], &of_carried) && (0..2).all(|half| is_same(&self.a[half][last], &of_rates[half])) {
            return form;
        }
        form.u.push(of_carried);
        for (half, row) in of_rates.into_iter().enumerate() {
            form.a[half].push(row);
            form.a[half].iter_mut().chain(&mut form.b[half]).for_each(|row| row.push(Quad::ZERO));
            form.c[half].push(Quad::ONE);
        }
        form
    }

    pub(crate) fn stages(&self) -> usize {
        self.u.len()
    }

    pub(crate) fn carried(&self) -> usize {
        self.v.len()
    }

    /// The implicit diagonal. A stage with a zero there has no solve.
    pub(crate) fn diagonal(&self) -> impl Iterator<Item = Quad> {
        self.a[1].iter().enumerate().map(|(i, row)| row[i])
    }

    /// The rows of I − V, and then those of U.
    pub(super) fn equations(&self) -> Matrix {
        let unchanged = identity(self.carried()).into_iter().zip(&self.v).map(|(one, row)| difference(&one, row));
        unchanged.chain(self.u.iter().cloned()).collect()
    }

    /// The carried values of the solution 1, before it is known where the solution is read: V·w = w and U·w = 1.
    fn constant(&self) -> Vec<Quad> {
        let (equations, carried) = (self.equations(), self.carried());
        let mut elimination = Elimination::recording(&equations);
        elimination.pivot_among(0..equations.len(), 0.0, carried);
        let right = Vec::from_iter((0..equations.len()).map(|row| Quad::from(f64::from(row >= carried))));
        let value = |column| {
            elimination.pivot_of(column).map_or(Quad::ZERO, |row| dot(&elimination.rows[row][carried..], &right))
        };
        (0..carried).map(value).collect()
    }

    /// A·rates and B·rates of one half.
    pub(crate) fn weighted(&self, half: usize, rates: &[Quad]) -> [Vec<Quad>; 2] {
        [&self.a[half], &self.b[half]].map(|matrix| times_column(matrix, rates))
    }
}
