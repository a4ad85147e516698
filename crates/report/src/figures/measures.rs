//! Measured quantities, with the slopes and bounds that were expected of them.

use super::chart::{Axis, Look, Panel, Panels, Point, Scale, point};
use super::curves::{add_curve, explain_marks};
use super::ticks::typeset;
use imex_input::Span;
use imex_input::text::order;
use imex_orders::results::{Against, Measured};
use imex_orders::row::Status;
use imex_orders::trend::Sample;
use imex_orders::verdict::Judged;

/// A distance of more fields is drawn as their sum.
const MOST_FIELDS: usize = 6;

pub(super) fn trends(cases: &[Judged]) -> Panels {
    let measured: Vec<&Judged> = cases.iter().filter(|case| case.info.measure.is_some()).collect();
    if measured.len() > 1
        && measured.iter().all(|case| case.rows.len() == 1 && case.info.measure == measured[0].info.measure)
    {
        return Panels { caption: "The measured quantity of each case.", panels: vec![bars(&measured)] };
    }
    // Beside curves, a single value is better read from the table.
    let has_curves = measured.iter().any(|case| case.rows.len() > 1);
    Panels {
        caption: "Each measured quantity, with its fitted slope in brackets where one is expected, and the expectation in grey.",
        panels: measured.into_iter().filter(|case| !has_curves || case.rows.len() > 1).filter_map(panel).collect(),
    }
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
    let quantity = cases[0].info.measure.as_ref().map_or("", |measured| &measured.label);
    let is_count = cases.iter().filter_map(|case| case.rows[0].value).all(|value| value.fract() == 0.0);
    let scale = if is_count { Scale::Count } else { Scale::Linear };
    let mut panel = Panel::new(
        "",
        Axis::new(quantity, scale).holding(vec![0.0]),
        Axis::new("", Scale::Rows { cells: rows, main: 1 }),
    );
    panel.add(
        "",
        Look::Bar,
        cases.iter().enumerate().filter_map(|(k, case)| Some(point(case.rows[0].value?, k as f64))).collect(),
    );
    panel
}

fn panel(case: &Judged) -> Option<Panel> {
    let (Measured { label: quantity, against }, expected) =
        (case.info.measure.as_ref()?, case.info.expectation.clone().unwrap_or_default());
    let x = Axis::new(
        case.info.worded(against.symbol()),
        if *against == Against::Epsilon { Scale::LogAndZero } else { Scale::Log },
    );
    let mut panel = Panel::new(&case.info.name, x, Axis::new(quantity, Scale::Log));
    let sloped = expected.slope_range().is_some() || case.info.expectation.is_none();
    let with_slope = |label: &str, slope: Option<f64>| match slope.filter(|_| sloped) {
        Some(slope) => format!("{label} ({})", order(Some(slope)).replace('-', "−")),
        None => label.to_owned(),
    };
    match case.trends() {
        [only] if (2..=MOST_FIELDS).contains(&only.fields.len()) && expected.min.or(expected.max).is_none() => {
            for (index, field) in only.fields.iter().enumerate() {
                let samples = only.samples.iter().zip(&field.rows).map(|(sample, row)| Sample { x: sample.x, row });
                add_curve(&mut panel, with_slope(&field.name, field.slope), index, &Vec::from_iter(samples));
            }
        }
        trends => {
            for (index, trend) in trends.iter().enumerate() {
                add_curve(&mut panel, with_slope(&trend.label, trend.slope), index, &trend.samples);
            }
        }
    }
    let all = || case.trends().iter().flat_map(|trend| &trend.samples).filter(|sample| sample.x > 0.0);
    let usable = all().filter(|sample| sample.row.status == Status::Ok);
    let usable: Vec<Point> = usable.filter_map(|sample| Some(point(sample.x, sample.row.value?))).collect();
    let slope = expected.slope.map(|slope| slope.value).or(expected.at_least).or(expected.at_most);
    let (across, up) = (Span::around(usable.iter().map(|at| at.x)), Span::around(usable.iter().map(|at| at.y)));
    if let (Some(slope), Some(across), Some(up)) = (slope, across, up) {
        let height = usable.iter().map(|at| at.y / at.x.powf(slope)).fold(f64::MAX, f64::min);
        let gap = (up.high / up.low).powf(0.06).max(1.1);
        let ends = across.ends().map(|x| point(x, height / gap * x.powf(slope)));
        panel.add(format!("slope {}", typeset(slope, 3)), Look::Guide(0), ends.into());
    }
    for (index, (name, bound)) in
        [("least allowed", expected.min), ("most allowed", expected.max)].into_iter().enumerate()
    {
        if let Some((bound, across)) =
            bound.filter(|&bound| bound > 0.0).zip(Span::around(all().map(|sample| sample.x)))
        {
            let ends = if across.length() > 0.0 { across.ends() } else { [across.low / 2.0, 2.0 * across.high] };
            panel.add(name, Look::Guide(index + 1), ends.map(|x| point(x, bound)).into());
        }
    }
    explain_marks(&mut panel);
    Some(panel)
}
