//! Schemes side by side: their orders, and the work that an error costs.

use super::chart::{Axis, Look, Panel, Scale};
use super::convergence::error_label;
use super::ticks::typeset;
use super::{PANELS, Panels, add_rows, explain_marks};
use crate::fit::Orders;
use crate::results::Row;
use crate::text::order;
use crate::verdict::Judged;

const ROWS_PER_PAGE: usize = 60;

pub(super) fn league(cases: &[&Judged]) -> Panels {
    let mut ranked: Vec<(&Judged, &Orders)> = cases.iter().filter_map(|&case| Some((case, case.orders()?))).collect();
    // A case with a broken run has no uniform order to be ranked by.
    let uniform = |(case, orders): &(&Judged, &Orders)| {
        orders.uniform.order.filter(|_| !case.rows.iter().any(|row| row.status.is_broken()))
    };
    ranked.sort_by_key(|entry| std::cmp::Reverse(uniform(entry).map(|order| (100.0 * order).round() as i64)));
    let page = |ranked: &[(&Judged, &Orders)]| {
        let ends = |orders: &Orders| {
            [orders.by_epsilon.first(), orders.by_epsilon.last()].map(|curve| orders.order_of(curve?))
        };
        let header = ["", "nominal", "non-stiff", "stiff", "uniform", "worst", "at ε"].map(String::from).into();
        let row = |entry @ (case, orders): &(&Judged, &Orders)| {
            let (worst, nominal) = (orders.worst(), case.info.nominal_order.map(|order| order.to_string()));
            let numbers = [ends(orders)[0], ends(orders)[1], uniform(entry), worst.map(|worst| worst.0)]
                .map(|value| order(value).replace('-', "−"));
            let place = worst.and_then(|worst| worst.1).map(|epsilon| typeset(epsilon, 1));
            let cells = [case.info.name.clone(), nominal.unwrap_or_default()]
                .into_iter()
                .chain(numbers)
                .chain([place.unwrap_or_default()]);
            cells.map(|cell| if cell.is_empty() { "–".into() } else { cell }).collect()
        };
        let rows = [header].into_iter().chain(ranked.iter().map(row)).collect();
        let mut panel =
            Panel::new("", Axis::new("order", Scale::Linear).holding(vec![0.0, 1.0]), Axis::new("", Scale::Rows(rows)));
        let mut add = |label: &str, look: Look, value: &dyn Fn(&(&Judged, &Orders)) -> Option<f64>| {
            panel.add(
                label,
                look,
                ranked.iter().enumerate().filter_map(|(k, entry)| Some([value(entry)?, k as f64])).collect(),
            );
        };
        add("uniform order", Look::Bar, &uniform);
        add("nominal order", Look::Stroke, &|(case, _)| case.info.nominal_order.map(|order| order as f64));
        add("worst order at one ε", Look::Open(1), &|(_, orders)| orders.worst().map(|worst| worst.0));
        panel
    };
    let caption =
        "The cases ranked by uniform order. Non-stiff and stiff are the orders at the largest and the smallest ε.";
    (caption, ranked.chunks(ROWS_PER_PAGE).map(page).collect())
}

pub(super) fn work(cases: &[&Judged]) -> Panels {
    let points = |case: &Judged| -> Vec<(f64, Row)> {
        let levels = case.orders().into_iter().flat_map(|orders| &orders.uniform.rows);
        levels
            .filter_map(|&row| row.work.map(|[explicit, implicit, ..]| ((explicit + implicit) as f64, row.clone())))
            .collect()
    };
    let mut counted: Vec<&Judged> = cases.iter().copied().filter(|case| !points(case).is_empty()).collect();
    counted.sort_by_key(|case| case.info.nominal_order);
    // All panels share their axes, so that they can be compared.
    let (works, errors): (Vec<f64>, Vec<f64>) = counted
        .iter()
        .flat_map(|case| points(case))
        .filter(|(_, row)| !row.status.is_broken())
        .filter_map(|(work, row)| Some((work, row.value?)))
        .unzip();
    let panel = |cases: &[&Judged]| {
        let x = Axis::new("explicit evaluations + implicit solves", Scale::Log).holding(works.clone());
        let orders = [cases[0], cases[cases.len() - 1]].map(|case| case.info.nominal_order.unwrap_or(0));
        let title = if orders[0] == orders[1] {
            format!("nominal order {}", orders[0])
        } else {
            format!("nominal orders {} to {}", orders[0], orders[1])
        };
        let mut panel = Panel::new(
            title,
            x,
            Axis::new(format!("maximum {} over ε", error_label(cases)), Scale::Log).holding(errors.clone()),
        );
        for (index, case) in cases.iter().enumerate() {
            add_rows(
                &mut panel,
                case.info.name.clone(),
                index,
                &points(case).iter().map(|(work, row)| (*work, row)).collect::<Vec<_>>(),
            );
        }
        explain_marks(&mut panel);
        panel
    };
    (
        "The maximum of the error over ε against the work of a run, its start-up apart.",
        counted.chunks(PANELS).map(panel).collect(),
    )
}
