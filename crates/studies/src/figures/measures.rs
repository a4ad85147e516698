//! Measured quantities, with the slopes and bounds that were expected of them.

use super::chart::{Axis, Look, Panel, Scale};
use super::ticks::typeset;
use super::{Panels, add_rows, explain_marks};
use crate::definition::measure::Against;
use crate::results::Status;
use crate::text::order;
use crate::verdict::Judged;

pub(super) fn trends(cases: &[Judged]) -> Panels {
    let measured: Vec<&Judged> = cases.iter().filter(|case| case.info.measure.is_some()).collect();
    if measured.len() > 1
        && measured.iter().all(|case| case.rows.len() == 1 && case.info.measure == measured[0].info.measure)
    {
        return ("The measured quantity of each case.", vec![bars(&measured)]);
    }
    (
        "Each measured quantity, with its fitted slope in brackets where one is expected, and the expectation in grey.",
        cases.iter().filter_map(panel).collect(),
    )
}

/// Cases with one value each.
fn bars(cases: &[&Judged]) -> Panel {
    let row = |case: &&Judged| {
        vec![
            case.info.name.clone(),
            case.rows[0].value.map_or("–".into(), |value| typeset(value, 3)),
            case.expectation(),
        ]
    };
    let rows = [["", "value", "expected"].map(String::from).into()].into_iter().chain(cases.iter().map(row)).collect();
    let quantity = cases[0].info.measure.as_ref().map_or("", |(quantity, _)| quantity);
    let mut panel =
        Panel::new("", Axis::new(quantity, Scale::Linear).holding(vec![0.0]), Axis::new("", Scale::Rows(rows)));
    panel.add(
        "",
        Look::Bar,
        cases.iter().enumerate().filter_map(|(k, case)| Some([case.rows[0].value?, k as f64])).collect(),
    );
    panel
}

fn panel(case: &Judged) -> Option<Panel> {
    let ((quantity, against), expected) =
        (case.info.measure.as_ref()?, case.info.expectation.clone().unwrap_or_default());
    let x = match against {
        Against::Epsilon => Axis::new("ε", Scale::LogAndZero),
        Against::Dt => Axis::new("Δt", Scale::Log),
        other => Axis::new(other.name(), Scale::Log),
    };
    let mut panel = Panel::new(&case.info.name, x, Axis::new(quantity, Scale::Log));
    let sloped = expected.slope_range().is_some() || case.info.expectation.is_none();
    for (index, trend) in case.trends().iter().enumerate() {
        let slope = trend.slope.filter(|_| sloped).map(|slope| format!(" ({})", order(Some(slope)).replace('-', "−")));
        add_rows(&mut panel, format!("{}{}", trend.label, slope.unwrap_or_default()), index, &trend.points);
    }
    let all = || case.trends().iter().flat_map(|trend| &trend.points).filter(|(x, _)| *x > 0.0);
    let usable: Vec<[f64; 2]> =
        all().filter(|(_, row)| row.status == Status::Ok).filter_map(|(x, row)| Some([*x, row.value?])).collect();
    let span = |xs: Vec<f64>| {
        xs.iter().copied().reduce(f64::min).zip(xs.iter().copied().reduce(f64::max)).map(|(low, high)| [low, high])
    };
    if let Some((slope, ends)) = expected
        .slope
        .map(|(slope, _)| slope)
        .or(expected.at_least)
        .or(expected.at_most)
        .zip(span(usable.iter().map(|point| point[0]).collect()))
    {
        let height = usable.iter().map(|[x, y]| y / x.powf(slope)).fold(f64::MAX, f64::min);
        let (low, high) =
            usable.iter().fold((f64::MAX, 0.0), |(low, high), point| (point[1].min(low), point[1].max(high)));
        let gap = (high / low).powf(0.06).max(1.1);
        panel.add(
            format!("slope {}", typeset(slope, 3)),
            Look::Guide(0),
            ends.map(|x| [x, height / gap * x.powf(slope)]).into(),
        );
    }
    for (index, (name, bound)) in
        [("least allowed", expected.min), ("most allowed", expected.max)].into_iter().enumerate()
    {
        if let Some((bound, ends)) = bound.filter(|&bound| bound > 0.0).zip(span(all().map(|(x, _)| *x).collect())) {
            panel.add(name, Look::Guide(index + 1), ends.map(|x| [x, bound]).into());
        }
    }
    explain_marks(&mut panel);
    Some(panel)
}
