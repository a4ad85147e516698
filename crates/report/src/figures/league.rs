//! Cases ranked by their uniform order.

use super::chart::{Axis, Look, Panel, Panels, Scale, point};
use super::ticks::typeset;
use imex_input::text::order;
use imex_orders::fit::Orders;
use imex_orders::verdict::Judged;

const ROWS_PER_PAGE: usize = 60;

pub(super) fn ranking(cases: &[&Judged]) -> Panels {
    let mut ranked: Vec<(&Judged, &Orders)> = cases.iter().filter_map(|&case| Some((case, case.orders()?))).collect();
    // A case with a broken run has no uniform order to be ranked by.
    let uniform = |(case, _): &(&Judged, &Orders)| {
        case.judged_order().filter(|_| !case.rows.iter().any(|row| row.status.is_broken()))
    };
    ranked.sort_by_key(|entry| std::cmp::Reverse(uniform(entry).map(|order| (100.0 * order).round() as i64)));
    let page = |ranked: &[(&Judged, &Orders)]| {
        let ends = |orders: &Orders| {
            [orders.by_epsilon.first(), orders.by_epsilon.last()].map(|curve| orders.order_of(curve?))
        };
        let header = ["", "nominal", "non-stiff", "stiff", "uniform", "worst", "at ε"].map(String::from).into();
        let row = |entry @ (case, orders): &(&Judged, &Orders)| {
            let (worst, nominal) = (orders.worst(), case.info.nominal_order.map(|order| order.to_string()));
            let numbers = [ends(orders)[0], ends(orders)[1], uniform(entry), worst.map(|worst| worst.order)]
                .map(|value| order(value).replace('-', "−"));
            let place = worst.and_then(|worst| worst.epsilon).map(|epsilon| typeset(epsilon, 1));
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
                ranked.iter().enumerate().filter_map(|(k, entry)| Some(point(value(entry)?, k as f64))).collect(),
            );
        };
        add("uniform order", Look::Bar, &uniform);
        add("nominal order", Look::Stroke, &|(case, _)| case.info.nominal_order.map(|order| order as f64));
        add("worst order at one ε", Look::Open(1), &|(_, orders)| orders.worst().map(|worst| worst.order));
        panel
    };
    let caption =
        "The cases ranked by uniform order. Non-stiff and stiff are the orders at the largest and the smallest ε.";
    Panels { caption, panels: ranked.chunks(ROWS_PER_PAGE).map(page).collect() }
}
