//! Restoring the digits of a rounded scheme: the nearest one that meets the same conditions in double precision.

use super::damping::terms_at_infinity;
use super::uniform;
use crate::form::lowered::Form;
use crate::form::meaning::Meaning;
use crate::least_squares::{Residuals, Stop, minimise};
use crate::{Method, Scheme, conditions};
use qd::Quad;

/// More would take minutes.
const MOST_UNKNOWNS: usize = 200;
/// Nearly dependent conditions yield only as the damping falls, which takes some steps.
const STOP: Stop = Stop { target: EXACT / 2.0, steps: 40, patience: (6, 0.9) };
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
        // What counts as met in forming the conditions must not change with the steps of the difference quotients.
        let rounding = self.rounding().map(|_, rounding| rounding + Quad::from(STEP));
        let of_order = |method: &Method| {
            Vec::from_iter(conditions::up_to(method, &rounding, order).iter().map(|condition| condition.difference))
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
    let form = Form::of(method);
    match method {
        Method::RungeKutta { explicit, implicit } => {
            let nodes = explicit.nodes().into_iter().zip(implicit.nodes()).map(|(a, b)| (a - b).0).collect();
            let of_stages = [explicit, implicit].map(|tableau| tableau.stage_residuals(2)).concat();
            [nodes, of_stages, terms_at_infinity(&form), uniform::coefficients(method, order)].concat()
        }
        Method::Multistep { .. } => Vec::new(),
        Method::GeneralLinear(_) => {
            let meaning = Meaning::of(&form);
            let terms = [0, 1].map(|half| meaning.powers(&form, half, order)).into_iter().flatten();
            terms.flat_map(|term| term.stage_defects.into_iter().take(form.own_stages)).map(|defect| defect.0).collect()
        }
    }
}

/// Some of the quantities, as functions of the moves of the unknowns. Each move is scaled by the unknown's rounding, as a
/// share of the `coarsest`, so that the shortest step spares those with more digits.
struct Chosen<'a> {
    unknowns: &'a [Unknown],
    coarsest: f64,
    quantities: Quantities<'a>,
    /// Each is the index of a quantity, and its weight.
    rows: Vec<(usize, f64)>,
}

impl Residuals for Chosen<'_> {
    type Point = Method;

    fn at(&self, method: &Method) -> Vec<f64> {
        let values = (self.quantities)(method);
        self.rows.iter().map(|&(row, weight)| weight * values[row]).collect()
    }

    fn gradients(&self, method: &Method) -> Vec<Vec<f64>> {
        let column = |unknown: &Unknown| {
            let moved = |by: f64| {
                method.map(|place, entry| entry + Quad::from(by * f64::from(unknown.places.contains(&place))))
            };
            let scale = unknown.rounding / self.coarsest / (2.0 * STEP);
            Vec::from_iter(
                self.at(&moved(STEP)).iter().zip(self.at(&moved(-STEP))).map(|(above, below)| (above - below) * scale),
            )
        };
        let columns = Vec::from_iter(self.unknowns.iter().map(column));
        (0..self.rows.len()).map(|row| columns.iter().map(|column| column[row]).collect()).collect()
    }

    fn moved(&self, method: &Method, step: &[f64]) -> Method {
        method.map(|place, entry| {
            let own = self.unknowns.iter().zip(step).find(|(unknown, _)| unknown.places.contains(&place));
            own.map_or(entry, |(unknown, step)| entry + Quad::from(step * unknown.rounding / self.coarsest))
        })
    }
}

/// Makes zero those `quantities` that are so within the rounding.
fn nearest(method: &Method, unknowns: &[Unknown], quantities: Quantities) -> Option<Method> {
    let (values, coarsest) = (quantities(method), unknowns.iter().map(|unknown| unknown.rounding).reduce(f64::max)?);
    let all = Chosen { unknowns, coarsest, quantities, rows: (0..values.len()).map(|row| (row, 1.0)).collect() };
    let reaches =
        all.gradients(method).into_iter().map(|gradient| gradient.iter().map(|slope| slope.abs()).sum::<f64>());
    let within_reach =
        reaches.enumerate().filter(|&(row, reach)| values[row].abs() <= 2.0 * coarsest * reach && reach > 1e-5);
    let chosen = Chosen { rows: within_reach.map(|(row, reach)| (row, 1.0 / reach.max(0.01))).collect(), ..all };
    let (polished, left) = minimise(&chosen, method.clone(), STOP);
    let (before, after) = (method.entries(), polished.entries());
    let is_near =
        |unknown: &Unknown| (after[unknown.places[0]] - before[unknown.places[0]]).0.abs() <= 10.0 * unknown.rounding;
    (left < 10.0 * EXACT && unknowns.iter().all(is_near)).then_some(polished)
}
