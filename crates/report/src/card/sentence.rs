//! A report card as one sentence for a paper.

use super::cell::Cell;
use super::{Card, DATA};
use crate::figures::ticks::typeset;

const FROM: [&str; DATA.len()] =
    ["when started after the initial layer", "from data at equilibrium", "from data off equilibrium"];

/// "a, b and c"
fn listed(items: &[&str]) -> String {
    match items {
        [most @ .., last] if !most.is_empty() => format!("{} and {last}", most.join(", ")),
        _ => items.concat(),
    }
}

/// The order that holds on every problem; `Err` with the problems that have shown none.
fn on_all<'a>(card: &'a Card, fields: usize, data: usize) -> Result<String, Vec<&'a str>> {
    let orders =
        card.problems.iter().map(|problem| (problem.description, Cell::of(problem.case(fields, data)).whole()));
    let without = Vec::from_iter(
        orders.clone().filter(|(_, order)| order.is_none_or(|(order, _)| order == 0)).map(|(name, _)| name),
    );
    match orders.filter_map(|(_, order)| order).min_by_key(|&(order, is_sharp)| (order, !is_sharp)) {
        Some((order, true)) if without.is_empty() => Ok(order.to_string()),
        Some((order, false)) if without.is_empty() => Ok(format!("at least {order}")),
        _ => Err(without),
    }
}

fn clause(card: &Card, data: usize) -> String {
    let on = |problems: &[&str]| {
        if problems.len() == card.problems.len() { String::new() } else { format!(" on {}", listed(problems)) }
    };
    match [0, 1].map(|fields| on_all(card, fields, data)) {
        [Ok(all), Ok(conserved)] if all != conserved => {
            format!("uniform order {all} ({conserved} in the conserved fields) {}", FROM[data])
        }
        [Ok(all), _] => format!("uniform order {all} {}", FROM[data]),
        [Err(without), Ok(conserved)] => {
            format!("no uniform order{} ({conserved} in the conserved fields) {}", on(&without), FROM[data])
        }
        [Err(without), Err(_)] => format!("no uniform order{} {}", on(&without), FROM[data]),
    }
}

pub(super) fn of(card: &Card) -> String {
    let problems = Vec::from_iter(card.problems.iter().map(|problem| problem.description));
    let range = card.problems.iter().find_map(|problem| problem.judged().epsilons());
    let range = range.map(|range| format!(", for {} ≤ ε ≤ {}", typeset(range.low, 3), typeset(range.high, 3)));
    let clauses = Vec::from_iter((0..DATA.len()).map(|data| clause(card, data)));
    format!(
        "In tests on {}{}, the scheme {} of classical order {} showed {}, {}, and {}.",
        listed(&problems),
        range.unwrap_or_default(),
        card.scheme,
        card.order,
        clauses[0],
        clauses[1],
        clauses[2]
    )
}
