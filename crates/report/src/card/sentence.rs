//! A report card as one sentence for a paper.

use super::cell::Cell;
use super::problem::{DATA, Problem};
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

/// What the problems have shown together, in one set of fields and from one kind of data.
struct Finding<'a> {
    /// The least whole order, and whether it is surely not higher.
    least: Option<(usize, bool)>,
    /// The problems on which no order holds.
    without: Vec<&'a str>,
    unmeasured: Vec<&'a str>,
}

impl<'a> Finding<'a> {
    fn of(problems: &'a [Problem], fields: usize, data: usize) -> Self {
        let whole = |problem: &Problem| Cell::of(problem.case(fields, data)).whole();
        let named = |is_meant: fn(Option<(usize, bool)>) -> bool| {
            problems.iter().filter(|problem| is_meant(whole(problem))).map(|problem| problem.description).collect()
        };
        // A doubt that reaches down to order 0 has shown neither an order nor that there is none.
        let orders = problems.iter().filter_map(whole).filter(|&order| order != (0, false));
        Self {
            least: orders.min_by_key(|&(order, is_sharp)| (order, !is_sharp)),
            without: named(|order| order == Some((0, true))),
            unmeasured: named(|order| matches!(order, None | Some((0, false)))),
        }
    }

    fn order(&self) -> Option<String> {
        let (order, is_sharp) = self.least.filter(|_| self.without.is_empty())?;
        Some(if is_sharp { order.to_string() } else { format!("at least {order}") })
    }
}

fn clause(problems: &[Problem], data: usize) -> String {
    let [all, conserved] = [0, 1].map(|fields| Finding::of(problems, fields, data));
    let main = match all.order() {
        Some(order) => format!("uniform order {order}"),
        None if all.without.is_empty() => return format!("no measurable order {}", FROM[data]),
        None if all.without.len() == problems.len() => "no uniform order".into(),
        None => format!("no uniform order on {}", listed(&all.without)),
    };
    // The conserved fields are among all the fields, so only a higher order in them is news.
    let [of_all, of_conserved] = [&all, &conserved].map(|finding| finding.least.map(|(order, _)| order));
    let is_news = of_conserved > of_all && conserved.unmeasured.iter().all(|name| all.unmeasured.contains(name));
    let higher = conserved.order().filter(|_| is_news).map(|order| format!("{order} in the conserved fields"));
    let gap = (!all.unmeasured.is_empty()).then(|| format!("not measurable on {}", listed(&all.unmeasured)));
    let asides = Vec::from_iter(higher.into_iter().chain(gap)).join("; ");
    format!("{main}{} {}", if asides.is_empty() { asides } else { format!(" ({asides})") }, FROM[data])
}

pub(super) fn of(scheme: &str, classical_order: usize, problems: &[Problem]) -> String {
    let names = Vec::from_iter(problems.iter().map(|problem| problem.description));
    let range = problems.iter().find_map(|problem| problem.judged().epsilons());
    let range = range.map(|range| format!(", for {} ≤ ε ≤ {}", typeset(range.low, 3), typeset(range.high, 3)));
    let clauses = Vec::from_iter((0..DATA.len()).map(|data| clause(problems, data)));
    format!(
        "In tests on {}{}, the scheme {scheme} of classical order {classical_order} showed {}, {}, and {}.",
        listed(&names),
        range.unwrap_or_default(),
        clauses[0],
        clauses[1],
        clauses[2]
    )
}
