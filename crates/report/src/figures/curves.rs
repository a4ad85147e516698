//! Rows as curves in a panel.

use super::chart::{Look, Panel, Point, point};
use super::ticks::typesetter;
use imex_orders::fit::Curve;
use imex_orders::row::{Row, Status};
use imex_orders::trend::Sample;
use imex_orders::verdict::Judged;

pub(super) fn error_label(cases: &[&Judged]) -> String {
    let norm = cases.first().and_then(|case| case.info.norm);
    match norm.filter(|&norm| cases.iter().all(|case| case.info.norm == Some(norm))) {
        Some(norm) => format!("{} error", norm.symbol()),
        None => "error".into(),
    }
}

/// What calls each of a case's curves by its ε; a curve with none has no name.
pub(crate) fn namer<'a>(case: &'a Judged) -> impl Fn(&Curve) -> String + 'a {
    let curves = case.orders().into_iter().flat_map(|orders| &orders.by_epsilon);
    let typeset = typesetter(&Vec::from_iter(curves.filter_map(Curve::epsilon)));
    move |curve| curve.epsilon().map(|value| format!("{} = {}", case.info.symbol(), typeset(value))).unwrap_or_default()
}

/// Adds the samples as one curve. Those at round-off stand apart as open markers, and broken ones as crosses.
pub(super) fn add_curve(panel: &mut Panel, label: String, index: usize, samples: &[Sample]) {
    let points = |wanted: fn(Status) -> bool| -> Vec<Point> {
        let value = |row: &Row| row.value.filter(|_| !row.status.is_broken()).unwrap_or(f64::NAN);
        samples
            .iter()
            .filter(|sample| wanted(sample.row.status))
            .map(|sample| point(sample.x, value(sample.row)))
            .collect()
    };
    let (usable, roundoff) = (points(|status| status == Status::Ok), points(|status| status == Status::Roundoff));
    panel.add(if usable.is_empty() { label.as_str() } else { "" }, Look::Open(index), roundoff);
    // A point that is left out breaks the line.
    let gapped = samples
        .iter()
        .map(|&Sample { x, row }| point(x, row.value.filter(|_| row.status == Status::Ok).unwrap_or(f64::NAN)));
    panel.add(label, Look::Curve(index), gapped.filter(|_| !usable.is_empty()).collect());
    panel.add("", Look::Broken, points(Status::is_broken));
}

/// One reference slope for each whole order of these curves over Δt, a little below the lowest curve that has it.
pub(super) fn add_slopes<'a, 'row: 'a>(panel: &mut Panel, curves: impl Iterator<Item = &'a Curve<'row>>) {
    let mut guides: Vec<(f64, &Curve)> =
        curves.filter_map(|curve| Some((curve.order?.round(), curve))).filter(|(slope, _)| *slope >= 1.0).collect();
    let height = |(slope, curve): &(f64, &Curve)| {
        curve.window().iter().map(|row| row.value.unwrap_or(0.0) / row.dt.powf(*slope)).fold(f64::MAX, f64::min)
    };
    guides.sort_by(|a, b| a.0.total_cmp(&b.0).then(height(a).total_cmp(&height(b))));
    guides.dedup_by_key(|(slope, _)| *slope as i64);
    for (index, guide) in guides.iter().enumerate() {
        let (slope, window) = (guide.0, guide.1.window());
        let ends =
            [window[0].dt, window[window.len() - 1].dt].map(|dt| point(dt, 0.4 * height(guide) * dt.powf(slope)));
        panel.add(format!("slope {slope}"), Look::Guide(index), ends.into());
    }
}

/// Adds an entry to the legend, and nothing to the frame.
pub(super) fn add_key(panel: &mut Panel, label: &str, look: Look) {
    panel.add(label, look, vec![point(f64::NAN, f64::NAN)]);
}

/// Ends the legend with the meaning of the open markers and the crosses, if there are any.
pub(super) fn explain_marks(panel: &mut Panel) {
    let has = |wanted: fn(Look) -> bool| panel.series.iter().any(|series| wanted(series.look));
    let (open, broken) = (has(|look| matches!(look, Look::Open(_))), has(|look| look == Look::Broken));
    let all_zero = panel.series.iter().flat_map(|series| &series.points).all(|point| point.y == 0.0);
    if open {
        add_key(panel, if all_zero { "exactly 0: not shown" } else { "open: round-off" }, Look::OpenKey);
    }
    if broken {
        add_key(panel, "unstable or failed", Look::Broken);
    }
}
