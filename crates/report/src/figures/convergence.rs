//! Errors against ε and against Δt, and the local orders.

use super::chart::{Axis, Look, Map, PANELS, Panel, Panels, Scale, Tile, point};
use super::curves::{add_curve, add_key, add_slopes, error_label, explain_marks};
use super::ticks::typeset;
use imex_input::Span;
use imex_input::text::order;
use imex_orders::fit::Curve;
use imex_orders::row::{Origin, Row};
use imex_orders::trend::Sample;
use imex_orders::verdict::{Judged, worded};

pub(crate) fn has_several_epsilons(case: &Judged) -> bool {
    case.orders().is_some_and(|orders| orders.by_epsilon.len() > 1)
}

/// A panel tells this many curves apart, by their markers.
pub(super) const MOST_CURVES: usize = 8;

pub(super) fn errors(cases: &[&Judged], step: &str) -> Panels {
    let each = cases.iter().filter(|case| has_several_epsilons(case)).map(|case| against_epsilon(case, step));
    let (mut panels, groups) = (Vec::from_iter(each), cases.len().div_ceil(MOST_CURVES));
    let maxima = (0..groups).map(|group| {
        let [first, end] = [group, group + 1].map(|group| group * cases.len() / groups);
        let mut panel = against_step(&cases[first..end], step);
        panel.title.extend((groups > 1).then(|| format!(", cases {} to {end} of {}", first + 1, cases.len())));
        panel
    });
    // The maxima of all the cases stand on the first page, as far as it has room.
    let place = panels.len().min(PANELS.saturating_sub(groups));
    panels.splice(place..place, maxima);
    let caption = "The error against ε, with a curve for each step; and its maximum over ε against the step, with the uniform order in brackets. Any dotted curves are probes of the audit, whose order overrules that slope.";
    Panels { caption, panels }
}

pub(super) fn uniform(cases: &[&Judged], step: &str) -> Panels {
    let size = if cases.len().is_multiple_of(4) { 4 } else { PANELS };
    Panels {
        caption: "The maximum of the error over ε against the step, with the uniform order in brackets. Any dotted curves are probes of the audit, whose order overrules that slope.",
        panels: cases.chunks(size).map(|cases| against_step(cases, step)).collect(),
    }
}

pub(crate) fn against_epsilon(case: &Judged, step: &str) -> Panel {
    let mut panel = Panel::new(
        &case.info.name,
        Axis::new(case.info.symbol(), Scale::LogAndZero),
        Axis::new(error_label(&[case]), Scale::Log),
    );
    for (index, level) in case.orders().iter().flat_map(|orders| &orders.uniform.rows).enumerate() {
        let rows = case.rows.iter().filter(|row| row.level_key() == level.level_key());
        let mut samples: Vec<Sample> = rows.filter_map(|&row| Some(Sample { x: row.epsilon?, row })).collect();
        samples.sort_by(|a, b| a.x.total_cmp(&b.x));
        add_curve(&mut panel, format!("{step} = {}", typeset(level.dt, 3)), index, &samples);
    }
    explain_marks(&mut panel);
    panel
}

/// The name of a case with the slope of its curve, and with the audit's order if that is another.
fn label_with_orders(case: &Judged) -> String {
    let Some(fitted) = case.fitted_order() else { return case.info.name.clone() };
    let differing = |audited: Option<f64>| audited.filter(|audited| (audited - fitted).abs() > 0.1);
    let (in_time, slope) = (differing(case.order_in_time()), order(Some(fitted)));
    let orders = match (in_time, differing(case.uniform_order())) {
        (Some(_), _) if in_time == case.judged_order() => format!("{}; with x {slope}", order(in_time)),
        (Some(_), _) => format!("{slope}; in time {}", order(in_time)),
        // The probes have a curve and a label of their own, except in the results of the first releases.
        (_, audited @ Some(_)) if case.info.audit.as_ref().is_some_and(|audit| audit.evidence.is_empty()) => {
            format!("{slope}; audited {}", order(audited))
        }
        _ => slope,
    };
    format!("{} ({})", case.info.name, orders.replace('-', "−"))
}

/// The probes by which the audit has overruled the slope of a case.
fn add_evidence(panel: &mut Panel, case: &Judged, index: usize) {
    let Some((audit, found)) = case.info.audit.as_ref().and_then(|audit| Some((audit, audit.order?))) else { return };
    let is_short = |&[dt, error]: &[f64; 2]| {
        case.probes.iter().any(|probe| probe.origin == Origin::ShortRun && probe.dt == dt && probe.value == Some(error))
    };
    let kind = if audit.evidence.iter().any(is_short) { "short runs" } else { "probes" };
    let points = audit.evidence.iter().map(|&[dt, error]| point(dt, error)).collect();
    panel.add(
        format!("{}, {kind} ({})", case.info.name, order(Some(found.value)).replace('-', "−")),
        Look::Probes(index),
        points,
    );
}

pub(crate) fn against_step(cases: &[&Judged], step: &str) -> Panel {
    let title = match () {
        _ if cases.iter().any(|case| has_several_epsilons(case)) => "maximum over ε",
        _ if cases.iter().all(|case| case.info.is_in_space) => "convergence in space",
        _ => "convergence",
    };
    let mut panel = Panel::new(
        worded(title, cases.iter().copied()),
        Axis::new(step, Scale::Log),
        Axis::new(error_label(cases), Scale::Log),
    );
    let curves: Vec<(&Judged, &Curve)> =
        cases.iter().filter_map(|&case| Some((case, &case.orders()?.uniform))).collect();
    for (index, (case, curve)) in curves.iter().enumerate() {
        let label = label_with_orders(case);
        add_curve(
            &mut panel,
            label,
            index,
            &curve.rows.iter().map(|&row| Sample { x: row.dt, row }).collect::<Vec<_>>(),
        );
    }
    cases.iter().enumerate().for_each(|(index, case)| add_evidence(&mut panel, case, index));
    add_slopes(&mut panel, curves.iter().map(|(_, curve)| *curve));
    explain_marks(&mut panel);
    panel
}

pub(super) fn local_orders(cases: &[&Judged], step: &str) -> Panels {
    Panels {
        caption: "The order between successive steps at each ε. The numbers give the least, the greatest and each change.",
        panels: cases.iter().filter_map(|case| local_order_map(case, step)).collect(),
    }
}

fn local_order_map(case: &Judged, step: &str) -> Option<Panel> {
    let curves = case.orders()?.by_epsilon.iter().rev();
    let curves: Vec<(f64, &Curve)> =
        curves.filter_map(|curve| Some((curve.epsilon().filter(|&epsilon| epsilon > 0.0)?, curve))).collect();
    let mut tiles = Vec::new();
    for (i, &(epsilon, curve)) in curves.iter().enumerate().filter(|_| curves.len() > 1) {
        // A tile reaches halfway to each neighbour, and as far on a side that has none.
        let towards = |other: Option<&(f64, &Curve)>| other.map(|(other, _)| (other / epsilon).sqrt());
        let (down, up) = (towards(i.checked_sub(1).map(|i| &curves[i])), towards(curves.get(i + 1)));
        let x = Span { low: epsilon * down.or(up.map(f64::recip))?, high: epsilon * up.or(down.map(f64::recip))? };
        let tile = |coarse: &Row, fine: &Row, value| Tile { x, y: Span { low: fine.dt, high: coarse.dt }, value };
        tiles.extend(curve.local_orders().into_iter().map(|local| tile(local.coarse, local.fine, Some(local.order))));
        let covered = Span::around(curve.usable.iter().map(|row| row.dt));
        let is_left_out =
            |pair: &&[&Row]| covered.is_none_or(|covered| pair.iter().any(|row| !covered.contains(row.dt)));
        tiles.extend(curve.rows.windows(2).filter(is_left_out).map(|pair| tile(pair[0], pair[1], None)));
    }
    let orders = Span::around(tiles.iter().filter_map(|tile| tile.value))?;
    let centre = case.info.nominal_order.map_or(orders.high.round(), |order| order as f64);
    let range = Span {
        low: (centre - 1.0).min(orders.low).max(centre - 5.0),
        high: (centre + 0.5).max(orders.high).min(centre + 3.0),
    };
    let mut panel = Panel::new(&case.info.name, Axis::new(case.info.symbol(), Scale::Log), Axis::new(step, Scale::Log));
    if tiles.iter().any(|tile| tile.value.is_none()) {
        let is_broken = case.rows.iter().any(|row| row.status.is_broken());
        add_key(
            &mut panel,
            if is_broken { "no order: unstable, failed or round-off" } else { "no order: round-off" },
            Look::BlankKey,
        );
    }
    Some(Panel { map: Some(Map { label: "local order".into(), range, tiles, numbered: true }), ..panel })
}
