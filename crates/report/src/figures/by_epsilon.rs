//! What happens at each ε: its error over Δt, and its order.

use super::chart::{Axis, Look, Panel, Panels, Scale, point};
use super::convergence::{MOST_CURVES, has_several_epsilons};
use super::curves::{add_curve, add_slopes, error_label, explain_marks, namer};
use crate::choice::{self, Part};
use imex_input::lists::{distinct, even_chunk};
use imex_input::{Result, Span};
use imex_orders::fit::{Curve, Orders};
use imex_orders::style::{Epsilons, Style};
use imex_orders::trend::Sample;
use imex_orders::verdict::{Judged, worded};

const THINNED: &str =
    "the figure `steps` shows a few values of ε, among them that of the worst order; choose yours with --epsilon";

/// Gives `draw` the orders of a part of the case's error.
fn with_orders<T>(case: &Judged, part: Part, draw: impl FnOnce(&Orders) -> T) -> Result<T> {
    if let (Part::Total, Some(orders)) = (part, case.orders()) {
        return Ok(draw(orders));
    }
    let rows = Vec::from_iter(case.rows.iter().filter_map(|row| part.of(row, case)));
    Ok(draw(&Orders::fit(&Vec::from_iter(&rows))?))
}

fn with_field(name: &str, part: Part) -> String {
    if let Part::Field(field) = part { format!("{name} in {field}") } else { name.to_owned() }
}

fn is_broken(curve: &Curve) -> bool {
    curve.rows.iter().any(|row| row.status.is_broken())
}

/// A curve that passes from one order to another would only be misread beside a slope of either.
fn has_whole_order(curve: &Curve) -> bool {
    curve.order.is_some_and(|order| (order - order.round()).abs() <= 0.25)
}

/// A few curves over the whole range, at powers of ten if there are such. After them come the two that must not be
/// missed: that of the worst order, and the first with a broken run.
fn spread<'a, 'row>(orders: &'a Orders<'row>) -> Vec<&'a Curve<'row>> {
    let all = Vec::from_iter(&orders.by_epsilon);
    let is_decade =
        |curve: &&Curve| curve.epsilon().is_some_and(|value| (value.log10() - value.log10().round()).abs() < 1e-9);
    let decades = Vec::from_iter(all.iter().copied().filter(is_decade));
    let among = if decades.len() > 2 { &decades } else { &all };
    let even = among.iter().copied().step_by((among.len() - 1).div_ceil(MOST_CURVES - 4));
    let inner = even.skip(1).take(MOST_CURVES - 4);
    let worst = orders.worst().and_then(|worst| all.iter().find(|curve| curve.epsilon() == worst.epsilon));
    let telling = worst.into_iter().chain(all.iter().find(|curve| is_broken(curve))).copied();
    let mut chosen: Vec<&Curve> = Vec::new();
    for curve in [all[0]].into_iter().chain(inner).chain([all[all.len() - 1]]).chain(telling) {
        if chosen.iter().all(|other| other.epsilon() != curve.epsilon()) {
            chosen.push(curve);
        }
    }
    chosen
}

pub(super) fn steps(cases: &[&Judged], step: &str, style: &Style, notes: &mut Vec<String>) -> Result<Panels> {
    let mut panels = Vec::new();
    for &case in cases {
        for part in choice::parts(case, style) {
            with_orders(case, part, |orders| {
                let count = orders.by_epsilon.iter().filter_map(Curve::epsilon).count();
                let is_thinned = style.epsilons == Epsilons::Usual && count > MOST_CURVES;
                let curves = if is_thinned { spread(orders) } else { choice::curves(orders, style) };
                notes.extend(is_thinned.then(|| case.info.worded(THINNED)));
                let (groups, name) = (curves.chunks(even_chunk(curves.len(), MOST_CURVES)), namer(case));
                panels.extend(groups.map(|group| steps_panel(case, part, group, step, &name)));
            })?;
        }
    }
    Ok(Panels {
        caption: "The error against the step, with a curve for each ε that is shown, and reference slopes in grey.",
        panels,
    })
}

fn steps_panel(case: &Judged, part: Part, curves: &[&Curve], step: &str, name: impl Fn(&Curve) -> String) -> Panel {
    let y = Axis::new(with_field(&error_label(&[case]), part), Scale::Log);
    let mut panel = Panel::new(&case.info.name, Axis::new(step, Scale::Log), y);
    // The marker follows the order of choice, so that it means the same in every panel; the legend follows ε.
    let mut listed = Vec::from_iter(curves.iter().enumerate());
    listed.sort_by_key(|(_, curve)| std::cmp::Reverse(curve.rows[0].epsilon_key()));
    for (index, curve) in listed {
        let samples = Vec::from_iter(curve.rows.iter().map(|&row| Sample { x: row.dt, row }));
        add_curve(&mut panel, name(curve), index, &samples);
    }
    let whole = Vec::from_iter(curves.iter().copied().filter(|curve| has_whole_order(curve)));
    add_slopes(&mut panel, if whole.is_empty() { curves } else { &whole }.iter().copied());
    explain_marks(&mut panel);
    panel
}

pub(super) fn order(cases: &[&Judged], style: &Style) -> Result<Panels> {
    let cases = Vec::from_iter(cases.iter().copied().filter(|case| has_several_epsilons(case)));
    let mut panels = Vec::new();
    for part in distinct(cases.iter().flat_map(|case| choice::parts(case, style))) {
        let having = Vec::from_iter(cases.iter().copied().filter(|case| choice::parts(case, style).contains(&part)));
        for group in having.chunks(even_chunk(having.len(), MOST_CURVES)) {
            panels.push(order_panel(group, part)?);
        }
    }
    let caption =
        "The order at each ε, fitted to its finest three usable levels. A gap has too few levels above round-off.";
    Ok(Panels { caption, panels })
}

fn order_panel(cases: &[&Judged], part: Part) -> Result<Panel> {
    let named = |text: &str| worded(text, cases.iter().copied());
    let (x, y) = (Axis::new(named("ε"), Scale::LogAndZero), Axis::new(with_field("order", part), Scale::Linear));
    let mut panel = Panel::new("", x, y);
    for (index, case) in cases.iter().enumerate() {
        with_orders(case, part, |orders| {
            let at = |curve: &Curve| Some(point(curve.epsilon()?, orders.order_of(curve).unwrap_or(f64::NAN)));
            let curves = || orders.by_epsilon.iter().rev();
            panel.add(&case.info.name, Look::Curve(index), curves().filter_map(at).collect());
            panel.add("", Look::Broken, curves().filter(|curve| is_broken(curve)).filter_map(at).collect());
        })?;
    }
    // The axis spans at least one whole order, or the scatter of a constant order would look like a loss.
    let values = panel.series.iter().flat_map(|series| &series.points).map(|at| at.y).filter(|order| order.is_finite());
    if let Some(Span { low, high }) = Span::around(values) {
        panel.y.holding = vec![low.round().min(high.round() - 1.0), high.round()];
    }
    explain_marks(&mut panel);
    Ok(panel)
}
