//! Errors against ε and against Δt, and the local orders.

use super::chart::{Axis, Look, Map, Panel, Scale};
use super::ticks::typeset;
use super::{PANELS, Panels, add_rows, explain_marks};
use crate::fit::{Curve, level_key};
use crate::results::Row;
use crate::text::order;
use crate::verdict::Judged;

pub(super) fn error_label(cases: &[&Judged]) -> String {
    match cases
        .first()
        .and_then(|case| case.info.norm)
        .filter(|&norm| cases.iter().all(|case| case.info.norm == Some(norm)))
    {
        Some(norm) => format!("{} error", norm.symbol()),
        None => "error".into(),
    }
}

fn has_several_epsilons(case: &Judged) -> bool {
    case.orders().is_some_and(|orders| orders.by_epsilon.len() > 1)
}

pub(super) fn errors(cases: &[&Judged], step: &str) -> Panels {
    let page = |cases: &[&Judged]| -> Vec<Panel> {
        let each = cases.iter().filter(|case| has_several_epsilons(case)).map(|case| against_epsilon(case, step));
        each.chain([against_step(cases, step)]).collect()
    };
    let caption = "The error against ε, with a curve for each step; and its maximum over ε against the step, with the uniform order in brackets.";
    (caption, cases.chunks(PANELS - 1).flat_map(page).collect())
}

pub(super) fn uniform(cases: &[&Judged], step: &str) -> Panels {
    let size = if cases.len().is_multiple_of(4) { 4 } else { PANELS };
    (
        "The maximum of the error over ε against the step, with the uniform order in brackets.",
        cases.chunks(size).map(|cases| against_step(cases, step)).collect(),
    )
}

fn against_epsilon(case: &Judged, step: &str) -> Panel {
    let mut panel =
        Panel::new(&case.info.name, Axis::new("ε", Scale::LogAndZero), Axis::new(error_label(&[case]), Scale::Log));
    for (index, level) in case.orders().iter().flat_map(|orders| &orders.uniform.rows).enumerate() {
        let key = level_key(level);
        let mut rows: Vec<(f64, &Row)> =
            case.rows.iter().filter(|row| level_key(row) == key).filter_map(|&row| Some((row.epsilon?, row))).collect();
        rows.sort_by(|a, b| a.0.total_cmp(&b.0));
        add_rows(&mut panel, format!("{step} = {}", typeset(level.dt, 3)), index, &rows);
    }
    explain_marks(&mut panel);
    panel
}

fn against_step(cases: &[&Judged], step: &str) -> Panel {
    let title = if cases.iter().any(|case| has_several_epsilons(case)) { "maximum over ε" } else { "convergence" };
    let mut panel = Panel::new(title, Axis::new(step, Scale::Log), Axis::new(error_label(cases), Scale::Log));
    let curves: Vec<(&Judged, &Curve)> =
        cases.iter().filter_map(|&case| Some((case, &case.orders()?.uniform))).collect();
    for (index, (case, curve)) in curves.iter().enumerate() {
        let label = curve.order.map_or(case.info.name.clone(), |fitted| {
            format!("{} ({})", case.info.name, order(Some(fitted)).replace('-', "−"))
        });
        add_rows(&mut panel, label, index, &curve.rows.iter().map(|&row| (row.dt, row)).collect::<Vec<_>>());
    }
    // One guide for each whole order, a little below the lowest curve that has it.
    let mut guides: Vec<(f64, &Curve)> = curves
        .iter()
        .filter_map(|(_, curve)| Some((curve.order?.round(), *curve)))
        .filter(|(slope, _)| *slope >= 1.0)
        .collect();
    let height = |(slope, curve): &(f64, &Curve)| {
        curve.window().iter().map(|row| row.value.unwrap_or(0.0) / row.dt.powf(*slope)).fold(f64::MAX, f64::min)
    };
    guides.sort_by(|a, b| a.0.total_cmp(&b.0).then(height(a).total_cmp(&height(b))));
    guides.dedup_by_key(|(slope, _)| *slope as i64);
    for (index, guide) in guides.iter().enumerate() {
        let (slope, window) = (guide.0, guide.1.window());
        let ends = [window[0].dt, window[window.len() - 1].dt].map(|dt| [dt, 0.4 * height(guide) * dt.powf(slope)]);
        panel.add(format!("slope {slope}"), Look::Guide(index), ends.into());
    }
    explain_marks(&mut panel);
    panel
}

pub(super) fn local_orders(cases: &[&Judged], step: &str) -> Panels {
    let panel = |case: &&Judged| {
        let mut curves: Vec<(f64, &Curve)> = case
            .orders()?
            .by_epsilon
            .iter()
            .filter_map(|curve| Some((curve.epsilon().filter(|&epsilon| epsilon > 0.0)?, curve)))
            .collect();
        curves.reverse();
        let mut tiles = Vec::new();
        for (i, &(epsilon, curve)) in curves.iter().enumerate().filter(|_| curves.len() > 1) {
            // A tile reaches halfway to each neighbour, and as far on a side that has none.
            let towards = |other: Option<&(f64, &Curve)>| other.map(|(other, _)| (other / epsilon).sqrt());
            let (down, up) = (towards(i.checked_sub(1).map(|i| &curves[i])), towards(curves.get(i + 1)));
            let across = [epsilon * down.or(up.map(f64::recip))?, epsilon * up.or(down.map(f64::recip))?];
            tiles.extend(
                curve.local_orders().into_iter().map(|([coarse, fine], order)| (across, [fine.dt, coarse.dt], order)),
            );
        }
        let (least, greatest) =
            tiles.iter().map(|tile| (tile.2, tile.2)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))?;
        let centre = case.info.nominal_order.map_or(greatest.round(), |order| order as f64);
        let range = [(centre - 1.0).min(least).max(centre - 5.0), (centre + 0.5).max(greatest).min(centre + 3.0)];
        let map = Map { label: "local order".into(), range, tiles, numbered: true };
        Some(Panel {
            map: Some(map),
            ..Panel::new(&case.info.name, Axis::new("ε", Scale::Log), Axis::new(step, Scale::Log))
        })
    };
    (
        "The order between successive steps at each ε. White is where a point is left out of the fit.",
        cases.iter().filter_map(panel).collect(),
    )
}
