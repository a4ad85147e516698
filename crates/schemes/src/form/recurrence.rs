//! A form in which the new carried values come from the stages' values, so that each stage is a finite sum over earlier ones.
//!
//! A stage shows U·y = Y − Δt·(Â·F + A·Q/ε). Putting that into the update of y gives y ← N·y + P·Y + Δt·(B̂′·F + B′·Q/ε), with
//! N = V − P·U. If no stage sees a high power of N, the sum ends. It has the same eigenvalues as V and otherwise zeros, so it
//! adds no mode of its own. And a stiffly accurate method then never adds its large terms Q/ε to anything.

use super::lowered::Form;
use crate::matrix::{Elimination, Matrix, largest, plus, product, scaled, unit};
use qd::Quad;

/// A stage that shows less than this of a carried value is not solved for it, since that would cost digits.
const FAINT: f64 = 0.03;
/// A power of N under this is zero but for the rounding of double-double.
const ENDED: f64 = 1e-27;

pub(crate) struct Recurrence {
    /// Its `v` is N, and its `b` are B̂′ and B′. It may begin with stages that only read a carried value.
    pub(crate) form: Form,
    /// P.
    pub(crate) of_values: Matrix,
    /// U·Nᵈ for each d at which that is not zero.
    pub(crate) reach: Vec<Matrix>,
}

impl Recurrence {
    /// `constant` holds the carried values of the solution 1.
    pub(crate) fn of(form: &Form, constant: &[Quad]) -> Self {
        let (plain, unseen) = Self::through_stages(form, 0);
        if plain.reach.len() <= form.carried() {
            return plain;
        }
        // Each carried value that no stage shows gets a stage, which holds it as an increment over the solution.
        let mut wider = form.clone();
        for &i in &unseen {
            wider.u.insert(0, plus(&unit(form.carried(), i), Quad::ONE - constant[i], &form.u[form.stages() - 1]));
            for half in 0..2 {
                wider.a[half].iter_mut().chain(&mut wider.b[half]).for_each(|row| row.insert(0, Quad::ZERO));
                wider.a[half].insert(0, vec![Quad::ZERO; wider.u.len()]);
                wider.c[half].insert(0, Quad::ZERO);
            }
        }
        wider.own_stages += unseen.len();
        Self::through_stages(&wider, unseen.len()).0
    }

    /// Also gives the carried values that the stages do not show. The first stages may be `readers`, which are used last.
    fn through_stages(form: &Form, readers: usize) -> (Self, Vec<usize>) {
        let (stages, carried) = (form.stages(), form.carried());
        // The columns belong to y, Y, F and Q/ε. The row of a stage is zero, and so can be added to the others.
        let of_stage =
            |j: usize| [&form.u[j][..], &scaled(&unit(stages, j), -Quad::ONE), &form.a[0][j], &form.a[1][j]].concat();
        let of_carried = |i: usize| [&form.v[i][..], &vec![Quad::ZERO; stages], &form.b[0][i], &form.b[1][i]].concat();
        let mut elimination =
            Elimination::new((0..stages).map(of_stage).chain((0..carried).map(of_carried)).collect(), carried);
        elimination.pivot_among(readers..stages, FAINT, carried);
        elimination.pivot_among(0..readers, 0.0, carried);
        let block = |first: usize, width: usize| {
            Vec::from_iter(elimination.rows[stages..].iter().map(|row| row[first..][..width].to_vec()))
        };
        let rest = block(0, carried);
        let powers = std::iter::successors(Some(form.u.clone()), |power| Some(product(power, &rest)));
        let reach = powers.take(carried + 1).take_while(|power| largest(power.iter().flatten()) > ENDED).collect();
        let b = [1, 2].map(|k| block(carried + k * stages, stages));
        let unseen = (0..carried).filter(|&column| elimination.pivot_of(column).is_none()).collect();
        (Self { of_values: block(carried, stages), reach, form: Form { v: rest, b, ..form.clone() } }, unseen)
    }
}
