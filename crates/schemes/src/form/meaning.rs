//! What the carried values stand for.
//!
//! Let them hold each term of the solution's Taylor series with the factors ξ. A step must give the same ξ at the next time, so
//! (I − V)·ξ is known from the lower terms. That leaves free a multiple of the carried values of a constant, and asking the last
//! stage to be exact fixes it. I − V is singular, and what is left of its equations is the method's error in that term.
//!
//! Nothing here asks the other stages to be exact. So the order of a superconvergent or error-inhibiting method comes out as well.

use super::lowered::Form;
use crate::matrix::{Elimination, Matrix, difference, largest, plus, scaled, times_column};
use crate::real::{dot, power, whole};
use qd::Quad;

/// A pivot of I − V under this share of its largest entry is taken for 0, which makes the eigenvalue 1 a multiple one.
const SINGULAR: f64 = 1e-7;

/// Each row is a linear function of the right sides: those of (I − V)·ξ, and then those of U·ξ.
pub(crate) struct Meaning {
    factors: Matrix,
    /// The first is that of the principal component. There are more only if the eigenvalue 1 is multiple.
    errors: Matrix,
    stage_defects: Matrix,
    /// The carried values of the solution 1.
    pub(crate) constant: Vec<Quad>,
}

/// How the method treats one term.
pub(crate) struct Term {
    /// ξ.
    pub(crate) factors: Vec<Quad>,
    /// What a step gets wrong.
    pub(crate) errors: Vec<Quad>,
    /// What each stage lacks of its exact value.
    pub(crate) stage_defects: Vec<Quad>,
}

impl Meaning {
    pub(crate) fn of(form: &Form) -> Self {
        let (equations, carried) = (form.equations(), form.carried());
        let (count, mut elimination) = (equations.len(), Elimination::recording(&equations));
        let least = SINGULAR * largest(form.v.iter().flatten()).max(1.0);
        elimination.pivot_among(0..carried, least, carried - 1);
        elimination.pivot_among(count - 1..count, SINGULAR, 1);
        elimination.pivot_among(carried..count, SINGULAR, carried);
        let (zero, record) = (vec![Quad::ZERO; count], |row: usize| elimination.rows[row][carried..].to_vec());
        let factors =
            Vec::from_iter((0..carried).map(|column| elimination.pivot_of(column).map_or(zero.clone(), record)));
        let left_of = |row: usize| if elimination.is_used(row) { zero.clone() } else { record(row) };
        let constant = times_column(&factors, &[vec![Quad::ZERO; carried], vec![Quad::ONE; form.stages()]].concat());
        // An error of 1 is to mean that the solution is off by 1.
        let share = |row: &Vec<Quad>| dot(row, &constant);
        let mut errors = Vec::from_iter((0..carried).filter(|&row| !elimination.is_used(row)).map(record));
        errors.sort_by(|a, b| share(b).0.abs().total_cmp(&share(a).0.abs()));
        if share(&errors[0]).0.abs() > SINGULAR * SINGULAR {
            errors[0] = scaled(&errors[0], share(&errors[0]).recip());
        }
        Self { factors, errors, stage_defects: (carried..count).map(left_of).collect(), constant }
    }

    /// The left eigenvector π of V. Of any change in the carried values, π·change stays in the solution for good.
    pub(crate) fn principal(&self) -> &[Quad] {
        &self.errors[0][..self.constant.len()]
    }

    /// The term with (I − V)·ξ = `of_step` and U·ξ = `of_stages`, as far as that can be.
    pub(crate) fn term(&self, of_step: &[Quad], of_stages: &[Quad]) -> Term {
        let right = [of_step, of_stages].concat();
        let [factors, errors, stage_defects] =
            [&self.factors, &self.errors, &self.stage_defects].map(|rows| times_column(rows, &right));
        Term { factors, errors, stage_defects }
    }

    /// The terms 1, t, …, t^degree, for a rate that depends only on t and is taken by this half.
    pub(crate) fn powers(&self, form: &Form, half: usize, degree: usize) -> Vec<Term> {
        let (nodes, mut terms) = (&form.c[half], Vec::<Term>::new());
        for k in 0..=degree {
            let rates = Vec::from_iter(nodes.iter().map(|&c| whole(k) * power(c, k.saturating_sub(1))));
            let [in_stages, mut of_step] = form.weighted(half, &rates);
            // One step later, tᵏ is Σ C(k, j)·tʲ.
            let mut binomial = Quad::ONE;
            for (j, lower) in terms.iter().enumerate() {
                of_step = plus(&of_step, -binomial, &lower.factors);
                binomial = binomial * whole(k - j) / whole(j + 1);
            }
            let exact = Vec::from_iter(nodes.iter().map(|&c| power(c, k)));
            terms.push(self.term(&of_step, &difference(&exact, &in_stages)));
        }
        terms
    }

    /// The Taylor coefficients at 0 of the eigenvalue ζ(z) by which one half multiplies a solution of y′ = λy, with z = λ·Δt.
    pub(crate) fn principal_root(&self, form: &Form, half: usize, degree: usize) -> Vec<Quad> {
        let (mut root, mut vectors) = (vec![Quad::ONE], vec![self.constant.clone()]);
        let (mut stages, none) = (vec![Quad::ONE; form.stages()], vec![Quad::ZERO; form.stages()]);
        // ζ·ξ = V·ξ + z·B·Y and Y = U·ξ + z·A·Y, power by power.
        for k in 1..=degree {
            let [in_stages, in_step] = form.weighted(half, &stages);
            let of_step = (1..k).fold(in_step, |rest, j| plus(&rest, -root[j], &vectors[k - j]));
            root.push(dot(self.principal(), &of_step));
            vectors.push(self.term(&plus(&of_step, -root[k], &self.constant), &none).factors);
            stages = plus(&in_stages, Quad::ONE, &times_column(&form.u, &vectors[k]));
        }
        root
    }
}
