//! The picture that explains a loss of order. A term Δt^p·g(ε/Δt) puts every level on the one curve g.

use super::chart::{Axis, Panel, Panels, Scale};
use super::curves::{add_curve, error_label, explain_marks};
use super::ticks::{raised, typeset};
use imex_orders::relaxation::Edge;
use imex_orders::row::{NumberKey, Origin, Row};
use imex_orders::trend::Sample;
use imex_orders::verdict::Judged;
use std::collections::BTreeMap;

/// The most levels in a panel.
const LEVELS: usize = 5;

/// The longest relaxation time, or the parameter itself if that is not known.
fn time(case: &Judged, epsilon: f64) -> f64 {
    case.info.relaxation_times.as_ref().map_or(epsilon, |times| times.at(epsilon, Edge::Longest))
}

/// Whether the case has a higher order where it is not stiff.
pub(super) fn loses_order(case: &Judged) -> bool {
    let nonstiff = || case.orders_at_ends()[0];
    let full = case.info.nominal_order.map(|order| order as f64).or_else(nonstiff);
    case.judged_order().zip(full).is_some_and(|(order, full)| order < full - 0.5)
}

pub(super) fn errors(cases: &[&Judged], step: &str) -> Panels {
    let caption = "The error divided by the step to the power of the uniform order, against the relaxation time over the step. Where \
                   the curves of all steps coincide, the error has that order and no higher one.";
    Panels { caption, panels: cases.iter().filter_map(|case| panel(case, step)).collect() }
}

/// The study's own rows, unless they hold the error in x or the probes show more of ε ≈ Δt.
fn rows_shown<'a>(case: &Judged<'a>) -> Vec<&'a Row> {
    let probes: Vec<&Row> = case.probes.iter().copied().filter(|row| row.origin == Origin::WholeInterval).collect();
    let near_step = |rows: &[&Row]| {
        rows.iter()
            .filter(|row| row.epsilon.is_some_and(|epsilon| (0.2..5.0).contains(&(time(case, epsilon) / row.dt))))
            .count()
    };
    let hides_time = case.order_in_time().zip(case.fitted_order()).is_some_and(|(time, joint)| joint > time + 0.15);
    let has_few = near_step(&case.rows) < case.orders().map_or(0, |orders| orders.uniform.rows.len());
    if near_step(&probes) > 0 && (hides_time || has_few) { probes } else { case.rows.clone() }
}

fn panel(case: &Judged, step: &str) -> Option<Panel> {
    let order = case.judged_order().filter(|_| case.epsilons().is_some_and(|range| range.length() > 0.0))?;
    let is_whole = (order - order.round()).abs() <= 0.2 && order.round() >= 1.0;
    let power = if is_whole { order.round() } else { (10.0 * order).round() / 10.0 };
    let mut levels: BTreeMap<NumberKey, Vec<Row>> = BTreeMap::new();
    for row in rows_shown(case).into_iter().filter(|row| row.epsilon > Some(0.0)) {
        let value = row.value.map(|error| error / row.dt.powf(power));
        levels.entry(row.level_key()).or_default().push(Row { value, ..row.clone() });
    }
    let raised = if is_whole { raised(power as usize) } else { format!("^{power}") };
    let step_in_formula = if step.contains('/') { format!("({step})") } else { step.to_owned() };
    let is_parameter = case
        .rows
        .iter()
        .filter_map(|row| row.epsilon)
        .all(|epsilon| (time(case, epsilon) - epsilon).abs() <= 1e-9 * epsilon);
    let x = Axis::new(
        format!("{} / {step_in_formula}", if is_parameter { case.info.symbol() } else { "relaxation time" }),
        Scale::Log,
    );
    let y = Axis::new(format!("{} / {step_in_formula}{raised}", error_label(&[case])), Scale::Log);
    let mut panel = Panel::new(&case.info.name, x, y);
    for (index, rows) in levels.values().take(LEVELS).rev().enumerate() {
        let mut samples =
            Vec::from_iter(rows.iter().filter_map(|row| Some(Sample { x: time(case, row.epsilon?) / row.dt, row })));
        samples.sort_by(|a, b| a.x.total_cmp(&b.x));
        add_curve(&mut panel, format!("{step} = {}", typeset(rows[0].dt, 3)), index, &samples);
    }
    explain_marks(&mut panel);
    Some(panel)
}
