//! A tableau or a multistep formula that is written as a general linear method, in any basis.

use crate::general::GeneralLinear;
use crate::matrix::{characteristic_polynomial, difference, largest, row_times};
use crate::real::{dot, sum};
use crate::rounding::{TEN_DIGITS, derived};
use crate::{Method, Tableau};
use qd::Quad;

/// The coefficients in each plainer notation that they may have, each with its rounding.
pub(crate) fn plainer(method: &Method, rounding: &Method) -> Vec<[Method; 2]> {
    let Method::GeneralLinear(general) = method else { return Vec::new() };
    let (given, moves) = (method.entries(), rounding.entries());
    let through = |convert: fn(&GeneralLinear) -> Method| {
        derived(&given, &moves, |entries| match method.map(|place, _| entries[place]) {
            Method::GeneralLinear(general) => Some(convert(&general)),
            _ => None,
        })
    };
    let slack = 100.0 * largest(&moves).max(TEN_DIGITS);
    let is_multistep = general.c == [Quad::ONE] || general.c == [Quad::ZERO];
    let formula = is_multistep.then(|| through(as_multistep)).flatten().map(without_idle_steps);
    let tableaus = is_tableau(general, slack).then(|| through(as_tableaus)).flatten();
    // With one stage at the start of the step, the one carried value is the later solution.
    Vec::from_iter(
        if general.c == [Quad::ONE] { [formula, tableaus] } else { [tableaus, formula] }.into_iter().flatten(),
    )
}

/// Whether every stage starts from one value, which a step leaves alone but for the rates, and `c` is the row sums of a half.
fn is_tableau(general: &GeneralLinear, slack: f64) -> bool {
    let GeneralLinear { c, u, v, .. } = general;
    let is_near = |row: &[Quad], other: &[Quad]| largest(&difference(row, other)) <= slack * largest(other).max(1.0);
    let has_one_start = u.iter().chain([&row_times(&u[0], v)]).all(|row| is_near(row, &u[0]));
    let sums = general.halves().map(|half| Vec::from_iter(half.a.iter().map(|row| sum(row.iter().copied()))));
    has_one_start && sums.iter().any(|sums| is_near(sums, c))
}

fn as_tableaus(general: &GeneralLinear) -> Method {
    let [explicit, implicit] =
        general.halves().map(|half| Tableau::new(half.a.clone(), row_times(&general.u[0], &half.b)));
    Method::RungeKutta { explicit, implicit }
}

/// The characteristic polynomial α of V cancels the carried values from r + 1 values of the one stage, by Cayley and Hamilton.
fn as_multistep(general: &GeneralLinear) -> Method {
    let (alpha, steps) = (characteristic_polynomial(&general.v), general.v.len());
    let [mut explicit, implicit] = general.halves().map(|half| {
        // What a rate adds to the stage in its own step, and in each later one.
        let (weights, rows) = (Vec::from_iter(half.b.iter().map(|row| row[0])), Some(general.u[0].clone()));
        let later = std::iter::successors(rows, |row| Some(row_times(row, &general.v))).map(|row| dot(&row, &weights));
        let response = Vec::from_iter([half.a[0][0]].into_iter().chain(later.take(steps)));
        Vec::from_iter((0..=steps).map(|level| dot(&alpha[level..], &response)))
    });
    explicit.pop();
    Method::Multistep { alpha, explicit, implicit }
}

/// Without the oldest steps, if nothing of them is used.
fn without_idle_steps(mut formulas: [Method; 2]) -> [Method; 2] {
    let Method::Multistep { alpha, explicit, implicit } = &formulas[0] else { return formulas };
    let idle = (1..explicit.len())
        .take_while(|k| [alpha, explicit, implicit].iter().all(|list| list[k - 1] == Quad::ZERO))
        .count();
    for formula in &mut formulas {
        if let Method::Multistep { alpha, explicit, implicit } = formula {
            [alpha, explicit, implicit].into_iter().for_each(|list| drop(list.drain(..idle)));
        }
    }
    formulas
}
