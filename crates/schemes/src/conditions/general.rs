//! The order conditions of a general linear method: one for each tree, on what its carried values stand for.

use super::condition::{Condition, TOLERANCE, order_met};
use super::trees::{self, Tree};
use crate::form::lowered::Form;
use crate::form::meaning::{Meaning, Term};
use crate::form::start::taylor_factors;
use crate::matrix::{difference, plus, scaled, times_column};
use crate::real::{dot, power, whole};
use crate::rounding::{Scatter, TEN_DIGITS};
use crate::{Method, Part};
use qd::Quad;

/// No rounding explains a residual over this share of its term. Where the copies scatter more, they tell nothing.
const MOST_EXPLAINED: f64 = 0.1;

/// Coefficients, and how far each may be off.
pub(crate) type Rounded<'a> = [&'a Method; 2];

/// What should be zero, before its value is known.
struct Demand {
    order: usize,
    text: String,
    scale: f64,
    uses: [bool; 2],
    symmetry: usize,
}

impl Demand {
    fn new(order: usize, text: String, uses: [bool; 2]) -> Self {
        Self { order, text, scale: 1.0, uses, symmetry: 1 }
    }

    fn of_tree(trees: &[Tree], tree: &Tree, order: usize) -> Self {
        let text = format!("of the term {}", trees::differential(trees, tree));
        Self { order, text, scale: 1.0 / tree.density as f64, uses: tree.uses, symmetry: tree.symmetry }
    }
}

/// The values that belong to each demand. Of several, the largest counts.
type Values<'a> = &'a dyn Fn(&Method, &Form, &Meaning) -> Vec<Vec<Quad>>;

/// A linear solve stands between the coefficients and these values. So what rounding can explain is measured on copies.
fn judged([method, rounding]: Rounded, demands: Vec<Demand>, values: Values) -> Vec<Condition> {
    let of = |method: &Method| {
        let form = Form::of(method);
        let largest = |values: Vec<Quad>| values.iter().map(|value| value.0).max_by(|a, b| a.abs().total_cmp(&b.abs()));
        Vec::from_iter(
            values(method, &form, &Meaning::of(&form)).into_iter().map(|values| largest(values).unwrap_or(0.0)),
        )
    };
    let own = of(method);
    let [typed, rounded] = [&method.map(|_, entry| entry.abs() * Quad::from(TEN_DIGITS)), rounding]
        .map(|moves| Scatter::of(method, moves, of));
    let condition = |(k, Demand { order, text, scale, uses, symmetry }): (usize, Demand)| Condition {
        as_typed: typed.explains(own[k], |copy| copy[k]).max(TOLERANCE).min(MOST_EXPLAINED * scale),
        as_rounded: rounded.explains(own[k], |copy| copy[k]).min(MOST_EXPLAINED * scale),
        difference: own[k],
        symmetry: symmetry as f64,
        order,
        text,
        scale,
        uses,
    };
    demands.into_iter().enumerate().map(condition).collect()
}

fn only(part: Part) -> [bool; 2] {
    Part::BOTH.map(|other| other == part)
}

/// Those of all trees up to the order `in_full`, and from there up to `order` those of quadrature. They come lowest first.
pub(super) fn listed(rounded: Rounded, stages: usize, in_full: usize, order: usize) -> Vec<Condition> {
    let trees = trees::up_to(in_full);
    let (pruned, exact_up_to) = (trees::pruned(&trees), stage_order(rounded, in_full));
    let of_stages = || (0..stages).flat_map(|j| Part::BOTH.map(|part| (j, part)));
    let higher = || (in_full + 1..=order).flat_map(|k| Part::BOTH.map(|part| (k, part)));
    let mut demands = vec![Demand::new(0, "V·w = w, for the w with U·w = 1".into(), [false; 2])];
    demands.extend(
        (1..=stages).map(|j| Demand::new(0, format!("U·w = 1 in row {j}, for the w with V·w = w"), [false; 2])),
    );
    demands.push(Demand::new(0, "that a stage with c = 1, or a carried value, is the solution".into(), [false; 2]));
    demands.extend(trees.iter().map(|tree| Demand::of_tree(&trees, tree, tree.order)));
    demands.extend(of_stages().map(|(j, part)| {
        Demand::new(1, format!("that the {} half takes stage {} to the time in `c`", part.name(), j + 1), only(part))
    }));
    demands.extend(
        higher().map(|(k, part)| {
            Demand::new(k, format!("that the {} half integrates t^{}", part.name(), k - 1), only(part))
        }),
    );
    let values = |_: &Method, form: &Form, meaning: &Meaning| {
        let powers = [0, 1].map(|half| meaning.powers(form, half, order.max(1)));
        let mut values = vec![powers[0][0].errors.clone()];
        values.extend(powers[0][0].stage_defects[..stages].iter().map(|&defect| vec![defect]));
        values.push(powers[0][0].stage_defects[stages..].to_vec());
        values.extend(terms((&trees, &pruned), exact_up_to, form, meaning).into_iter().map(|term| term.errors));
        values.extend(of_stages().map(|(j, part)| vec![powers[part as usize][1].stage_defects[j]]));
        values.extend(higher().map(|(k, part)| powers[part as usize][k].errors.clone()));
        values
    };
    let mut conditions = judged(rounded, demands, &values);
    conditions.sort_by_key(|condition| condition.order);
    conditions
}

/// That every stage of this half is exact for polynomials, up to this degree.
pub(crate) fn of_stage_order(rounded: Rounded, part: Part, degree: usize) -> Vec<Condition> {
    let demands = (1..=degree).map(|k| Demand::new(k, String::new(), only(part))).collect();
    judged(rounded, demands, &|_, form, meaning| {
        meaning.powers(form, part as usize, degree).into_iter().skip(1).map(|term| term.stage_defects).collect()
    })
}

/// That a start from the derivatives of y and F keeps each order up to `highest`.
///
/// A term of order k that it lacks in the principal component stays in the solution. Any other feeds it at the order k + 1.
pub(crate) fn of_start(rounded: Rounded, highest: usize) -> Vec<Condition> {
    let trees = trees::up_to(highest - 1);
    let (pruned, exact_up_to) = (trees::pruned(&trees), stage_order(rounded, highest));
    let demands =
        trees.iter().flat_map(|tree| [1, 2].map(|more| Demand::of_tree(&trees, tree, tree.order + more))).collect();
    let values = |method: &Method, form: &Form, meaning: &Meaning| {
        let given = taylor_factors(method, form, meaning, highest);
        let lacking = trees.iter().zip(terms((&trees, &pruned), exact_up_to, form, meaning)).map(|(tree, term)| {
            plus(&term.factors, -whole(tree.density).recip(), &given[tree.root as usize][tree.order])
        });
        lacking
            .flat_map(|lacking| [vec![dot(meaning.principal(), &lacking)], times_column(&form.u, &lacking)])
            .collect()
    };
    let mut conditions = judged(rounded, demands, &values);
    conditions.retain(|condition| rounded[0].lacks().is_none_or(|part| !condition.uses[part as usize]));
    conditions.sort_by_key(|condition| condition.order);
    conditions
}

/// That of both halves, up to `highest`.
fn stage_order(rounded: Rounded, highest: usize) -> usize {
    let halves = Part::BOTH.into_iter().filter(|&part| rounded[0].lacks() != Some(part));
    halves.map(|part| order_met(&of_stage_order(rounded, part, highest))).min().unwrap_or(0)
}

/// The term of each tree, by the algebra of B-series.
///
/// The stages count as exact up to the stage order. Otherwise each order would multiply their rounding by the size of B.
fn terms((trees, pruned): (&[Tree], &[Vec<usize>]), stage_order: usize, form: &Form, meaning: &Meaning) -> Vec<Term> {
    let (mut terms, mut in_stages) = (Vec::new(), Vec::<Vec<Quad>>::new());
    // Entry k of a tree is its factor in the k-th time derivative of the carried values, over k!. Their sum is that of a step later.
    let mut derivatives = Vec::<Vec<Vec<Quad>>>::new();
    for (tree, pruned) in trees.iter().zip(pruned) {
        let of_children =
            |j: usize| tree.children.iter().fold(Quad::ONE, |product, &child| product * in_stages[child][j]);
        let [by_rates, of_step] =
            form.weighted(tree.root as usize, &Vec::from_iter((0..form.stages()).map(of_children)));
        let derivative = |k: usize| {
            let first = scaled(&meaning.constant, whole(usize::from(tree.order == 1)));
            let sum = pruned.iter().fold(first, |sum, &smaller| plus(&sum, Quad::ONE, &derivatives[smaller][k - 1]));
            scaled(&sum, whole(k).recip())
        };
        let own = Vec::from_iter((1..=tree.order).map(derivative));
        let exact = Vec::from_iter(form.c[0].iter().map(|&c| power(c, tree.order) / whole(tree.density)));
        let term = meaning
            .term(&own.iter().fold(of_step, |rest, lower| difference(&rest, lower)), &difference(&exact, &by_rates));
        in_stages.push(if tree.order <= stage_order { exact } else { difference(&exact, &term.stage_defects) });
        derivatives.push([vec![term.factors.clone()], own].concat());
        terms.push(term);
    }
    terms
}
