//! Restoring the digits of a rounded scheme: the nearest one that meets the same conditions in double precision.

use super::damping::terms_at_infinity;
use super::uniform;
use crate::{Method, Scheme, conditions};
use faer::Mat;
use faer::linalg::solvers::Solve;
use qd::Quad;

/// More would take minutes.
const MOST_UNKNOWNS: usize = 200;
const ITERATIONS: usize = 8;
/// The step of the difference quotients.
const STEP: f64 = 1e-7;
/// What double precision leaves of a residual.
const EXACT: f64 = 1e-14;

/// Functions of the coefficients that may be meant to be zero.
type Quantities<'a> = &'a dyn Fn(&Method) -> Vec<f64>;

/// Coefficients that are equal, and stay so: a repeated diagonal, or weights that are a row.
struct Unknown {
    places: Vec<usize>,
    rounding: f64,
}

impl Scheme {
    /// The nearest scheme that meets the order conditions in double precision, if rounding alone separates it from this.
    ///
    /// Only rounded coefficients move. It also keeps what else holds up to their rounding, if it can: equal nodes, stage
    /// order 2, the damping at infinity, and the uniform order.
    #[doc(hidden)]
    pub fn polished(&self) -> Option<Self> {
        let order = self.order_within_rounding();
        let of_order = |method: &Method| {
            Vec::from_iter(
                conditions::up_to(method, self.rounding(), order).iter().map(|condition| condition.difference),
            )
        };
        let with_structure = |method: &Method| [of_order(method), structure(method, order)].concat();
        let attempts: [Quantities; 2] = [&with_structure, &of_order];
        let unknowns = Some(unknowns(self)).filter(|unknowns| unknowns.len() <= MOST_UNKNOWNS)?;
        attempts.into_iter().find_map(|quantities| {
            let polished = Self::new(self.name(), order, nearest(self.method(), &unknowns, quantities)?).ok()?;
            (polished.defect() <= EXACT).then_some(polished)
        })
    }
}

fn unknowns(scheme: &Scheme) -> Vec<Unknown> {
    let (entries, mut unknowns) = (scheme.method().entries(), Vec::<Unknown>::new());
    for (place, rounding) in
        scheme.rounding().entries().into_iter().enumerate().filter(|(_, rounding)| rounding.0 > 0.0)
    {
        match unknowns.iter_mut().find(|unknown| (entries[unknown.places[0]] - entries[place]).0.abs() < 1e-20) {
            Some(unknown) => unknown.places.push(place),
            None => unknowns.push(Unknown { places: vec![place], rounding: rounding.0 }),
        }
    }
    unknowns
}

/// What a designer may have made zero, besides the order conditions.
fn structure(method: &Method, order: usize) -> Vec<f64> {
    let Some(tableaus @ [explicit, implicit]) = method.tableaus() else { return Vec::new() };
    let nodes = explicit.nodes().into_iter().zip(implicit.nodes()).map(|(a, b)| (a - b).0).collect();
    let of_stages = tableaus.map(|tableau| tableau.stage_residuals(2)).concat();
    [nodes, of_stages, terms_at_infinity(implicit), uniform::coefficients(tableaus, order)].concat()
}

/// Makes zero those `quantities` that are so within the rounding, by the Levenberg-Marquardt method. Its steps are the
/// shortest that do so, and it does not mind that most conditions follow from others.
fn nearest(method: &Method, unknowns: &[Unknown], quantities: Quantities) -> Option<Method> {
    let (count, largest) = (unknowns.len(), unknowns.iter().map(|unknown| unknown.rounding).reduce(f64::max)?);
    let moved = |shifts: &[f64]| {
        let shift = |place: usize| Some(shifts[unknowns.iter().position(|unknown| unknown.places.contains(&place))?]);
        method.map(|place, entry| shift(place).map_or(entry, |shift| entry + Quad::from(shift)))
    };
    // Column k is the change for a move of unknown k by its rounding, over the largest rounding.
    let jacobian = |shifts: &[f64]| -> Vec<Vec<f64>> {
        let column = |k: usize| {
            let at = |step: f64| {
                quantities(&moved(&Vec::from_iter((0..count).map(|j| shifts[j] + step * f64::from(j == k)))))
            };
            let scale = unknowns[k].rounding / largest / (2.0 * STEP);
            at(STEP).iter().zip(at(-STEP)).map(|(above, below)| (above - below) * scale).collect()
        };
        (0..count).map(column).collect()
    };
    let mut shifts = vec![0.0; count];
    let (mut columns, mut values) = (jacobian(&shifts), quantities(method));
    let reach = |row: usize| columns.iter().map(|column| column[row].abs()).sum::<f64>();
    let rows: Vec<(usize, f64)> = (0..values.len())
        .filter(|&row| values[row].abs() <= 2.0 * largest * reach(row) && reach(row) > 1e-5)
        .map(|row| (row, 1.0 / reach(row).max(0.01)))
        .collect();
    for _ in 0..ITERATIONS {
        let dot =
            |a: &[f64], b: &[f64]| rows.iter().map(|&(row, weight)| a[row] * b[row] * weight * weight).sum::<f64>();
        let residual = dot(&values, &values).sqrt();
        let damping = (1e-3 * residual).max(1e-12);
        let normal = Mat::from_fn(count, count, |i, j| dot(&columns[i], &columns[j]) + damping * f64::from(i == j));
        let step = normal.partial_piv_lu().solve(Mat::from_fn(count, 1, |i, _| -dot(&columns[i], &values)));
        (0..count).for_each(|k| shifts[k] += step[(k, 0)] * unknowns[k].rounding / largest);
        if residual < 10.0 * EXACT {
            let is_near = shifts.iter().zip(unknowns).all(|(shift, unknown)| shift.abs() <= 10.0 * unknown.rounding);
            return is_near.then(|| moved(&shifts));
        }
        (columns, values) = (jacobian(&shifts), quantities(&moved(&shifts)));
    }
    None
}
