//! Which case reaches each tolerance with the least work.

use super::chart::{Axis, Band, Look, Panel, Panels, Point, Scale, point};
use super::curves::{add_key, error_label};
use imex_input::Span;
use imex_orders::row::Row;
use imex_orders::verdict::{Judged, worded};
use std::collections::BTreeSet;

/// Up to this many cases all get a name and a colour.
const FEW: usize = 7;
/// The tolerances at which the cases are compared, over the whole axis.
const SAMPLES: u32 = 2000;
/// Runs whose work is within this factor cost the same. Multistep schemes differ by the few steps of their start-up.
const SAME_WORK: f64 = 1.02;

/// What accuracy costs with one case.
struct Cost<'a> {
    name: &'a str,
    nominal_order: Option<usize>,
    /// The largest error over ε and the work, of each usable level from the coarsest.
    levels: Vec<Point>,
}

impl<'a> Cost<'a> {
    fn of(case: &Judged<'a>) -> Option<Self> {
        let level = |row: &&Row| {
            let work = row.work.map(|work| work.explicit_evaluations + work.implicit_solves)?;
            Some(point(row.value?, work as f64)).filter(|level| level.x > 0.0 && level.y > 0.0)
        };
        let levels: Vec<Point> = case.orders()?.uniform.usable.iter().filter_map(level).collect();
        (!levels.is_empty()).then_some(Self { name: &case.info.name, nominal_order: case.info.nominal_order, levels })
    }

    /// The error and the work of the cheapest run that meets the tolerance. Between two levels it is interpolated.
    /// Beyond them nothing is assumed: a coarser run may be unstable, and a finer one may lose order.
    fn to_reach(&self, tolerance: f64) -> Option<Point> {
        let first = self.levels.iter().position(|level| level.x <= tolerance)?;
        let fine = self.levels[first];
        let Some(coarse) = first.checked_sub(1).map(|before| self.levels[before]) else { return Some(fine) };
        let share = (tolerance / coarse.x).ln() / (fine.x / coarse.x).ln();
        Some(point(tolerance, coarse.y * (fine.y / coarse.y).powf(share)))
    }
}

/// The cheapest case at one tolerance.
#[derive(Clone, Copy)]
struct Winner<'a> {
    name: &'a str,
    tolerance: f64,
    work: f64,
}

/// From the least error to the greatest. Of two runs that cost the same, the more accurate one wins.
fn winners<'a>(costs: &[&Cost<'a>]) -> Vec<Winner<'a>> {
    let Some(errors) = Span::around(costs.iter().flat_map(|cost| &cost.levels).map(|level| level.x)) else {
        return Vec::new();
    };
    let winner = |k: u32| {
        let tolerance = errors.low * (errors.high / errors.low).powf(f64::from(k) / f64::from(SAMPLES));
        let runs = costs.iter().filter_map(|cost| Some((cost.name, cost.to_reach(tolerance)?)));
        let least = runs.clone().map(|(_, run)| run.y).reduce(f64::min)?;
        let cheapest = runs.filter(|(_, run)| run.y <= SAME_WORK * least);
        let (name, run) = cheapest.min_by(|(_, a), (_, b)| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)))?;
        Some(Winner { name, tolerance, work: run.y })
    };
    (0..=SAMPLES).filter_map(winner).collect()
}

pub(super) fn cheapest(cases: &[&Judged]) -> Panels {
    let caption = "The work that each tolerance costs, without the start-up. The names at the top say which case is \
                   cheapest there, within the steps that were run. Of two that cost the same to 2%, the more \
                   accurate one is named. If there are many cases, the legend names those that are cheapest \
                   somewhere among the schemes of their nominal order.";
    let mut costs: Vec<Cost> = cases.iter().filter_map(|case| Cost::of(case)).collect();
    costs.sort_by_key(|cost| cost.nominal_order);
    let all: Vec<&Cost> = costs.iter().collect();
    let best = winners(&all);
    let best_of_order = all.chunk_by(|a, b| a.nominal_order == b.nominal_order).flat_map(winners);
    let leaders: BTreeSet<&str> = best_of_order.chain(best.iter().copied()).map(|winner| winner.name).collect();
    // A key for one other case would take the room of its name.
    let names_all = all.len() <= FEW.max(leaders.len() + 1);
    let (named, others): (Vec<&Cost>, Vec<&Cost>) =
        all.iter().partition(|cost| names_all || leaders.contains(cost.name));

    let x = Axis::new(
        match cases.iter().any(|case| case.epsilons().is_some()) {
            true => worded(&format!("tolerance for the maximum {} over ε", error_label(cases)), cases.iter().copied()),
            false => format!("tolerance for the {}", error_label(cases)),
        },
        Scale::Log,
    );
    let y = Axis::new("explicit evaluations + implicit solves", Scale::Log);
    let mut panel = Panel { is_large: all.len() > FEW, ..Panel::new("the cheapest at each tolerance", x, y) };
    for stretch in best.chunk_by(|a, b| a.name == b.name) {
        let x = Span { low: stretch[0].tolerance, high: stretch[stretch.len() - 1].tolerance };
        panel.bands.push(Band { x, label: stretch[0].name.to_owned() });
        panel.add(
            "least work",
            Look::Highlight,
            stretch.iter().map(|winner| point(winner.tolerance, winner.work)).collect(),
        );
    }
    others.iter().for_each(|cost| panel.add("", Look::Faint, cost.levels.clone()));
    named.iter().enumerate().for_each(|(index, cost)| panel.add(cost.name, Look::Curve(index), cost.levels.clone()));
    if !others.is_empty() {
        add_key(&mut panel, &format!("{} others", others.len()), Look::Faint);
    }
    Panels { caption, panels: (!costs.is_empty()).then_some(panel).into_iter().collect() }
}

#[cfg(test)]
mod tests {
    use super::*;
    use approx::assert_relative_eq;

    /// Four levels from 100 units of work, at which the error is `error`.
    fn cost(name: &str, order: i32, error: f64) -> Cost<'_> {
        let level = |k: i32| point(error * 0.5f64.powi(order * k), 100.0 * 2f64.powi(k));
        Cost { name, nominal_order: None, levels: (0..4).map(level).collect() }
    }

    #[test]
    fn the_lead_changes_where_the_curves_cross() {
        // 1e-3·(100/w) = 4e-3·(100/w)³ at w = 200.
        let (first, third) = (cost("first", 1, 1e-3), cost("third", 3, 4e-3));
        let best = winners(&[&first, &third]);
        let stretches: Vec<&[Winner]> = best.chunk_by(|a, b| a.name == b.name).collect();
        assert_eq!(Vec::from_iter(stretches.iter().map(|stretch| stretch[0].name)), ["third", "first"]);
        assert_relative_eq!(stretches[1][0].tolerance, 5e-4, max_relative = 0.01);
        assert_relative_eq!(stretches[1][0].work, 200.0, max_relative = 0.01);
    }

    #[test]
    fn a_step_less_does_not_beat_a_far_smaller_error() {
        let (accurate, mut rough) = (cost("accurate", 4, 1e-8), cost("rough", 2, 1e-3));
        rough.levels.iter_mut().for_each(|level| level.y -= 1.0);
        assert!(winners(&[&rough, &accurate]).iter().all(|winner| winner.name == "accurate"));
    }

    #[test]
    fn nothing_is_extrapolated() {
        let second = cost("second", 2, 1e-3);
        assert_eq!((second.to_reach(1.0), second.to_reach(1e-9)), (Some(point(1e-3, 100.0)), None));
    }
}
