//! The cautions that need no further run. A caution says what could not be checked, and what to do about it.

use crate::coverage;
use crate::expectation::Expectation;
use crate::fit::Orders;
use crate::results::CaseInfo;
use crate::roundoff;
use crate::row::{Row, Status};
use imex_input::text::short;

/// About an expectation that cannot fail, or cannot hold.
pub(crate) fn of_expectation(info: &CaseInfo) -> Vec<String> {
    let Some(expectation) = &info.expectation else { return Vec::new() };
    let (slopes, Expectation { min, max, .. }) = (expectation.slope_range(), expectation);
    let mut cautions = Vec::new();
    if slopes.is_some_and(|range| range.low > range.high) || min.zip(*max).is_some_and(|(min, max)| min > max) {
        cautions.push("the bounds of the expectation contradict each other, so it cannot hold; correct one".into());
    }
    if let Some(measured) = &info.measure {
        // A run whose density or temperature reaches 0 is unstable, so there that bound does test something.
        if min.is_some_and(|min| min <= 0.0) && max.is_none() && !measured.label.starts_with("least density") {
            cautions.push("this quantity is never negative, so its `min` cannot fail; give a positive bound".into());
        }
        return cautions;
    }
    let highest = info.nominal_order.map_or(12.0, |order| order as f64 + 1.0);
    if slopes.is_some_and(|range| range.low <= 0.0 && range.high >= highest) {
        cautions.push("any scheme that converges meets this expectation; ask for the order that you expect".into());
    } else if let Some(target) = expectation.slope.filter(|target| target.tolerance >= 1.0) {
        cautions.push(format!(
            "a tolerance of {} cannot tell one order from the next; take 0.5 or less",
            short(target.tolerance)
        ));
    }
    if expectation.every_epsilon_at_least.is_some_and(|least| least <= 0.0) {
        cautions.push("any scheme that converges meets this `every_epsilon_at_least`; give a positive order".into());
    }
    cautions
}

/// About the range of ε, which no probe may leave.
pub(crate) fn of_range(rows: &[&Row], orders: &Orders) -> Option<String> {
    let (range, finest) = (coverage::range(rows)?, orders.uniform.usable.last()?);
    let at_finest = || rows.iter().filter(|row| row.level_key() == finest.level_key());
    if at_finest().count() > 1 && at_finest().all(|row| row.status == Status::Ok && row.value == finest.value) {
        return Some(
            "the error is the same at every ε, so nothing stiff was tested; see that ε enters the equations".into(),
        );
    }
    let listed = match range.length() {
        0.0 => format!("ε is {} only", short(range.low)),
        _ => format!("ε runs from {} to {} only", short(range.low), short(range.high)),
    };
    (finest.own_dt.is_none() && !coverage::reaches(range, finest.dt)).then(|| {
        format!(
            "{listed} and never reaches ε ≈ Δt = {}, where many schemes lose order; let the range of ε cover the steps",
            short(finest.dt)
        )
    })
}

/// About errors that are taken for the round-off of single precision, which only their course suggests.
pub(crate) fn of_single_precision(rows: &[&Row]) -> Option<String> {
    let guessed = rows.iter().filter(|row| row.status == Status::Roundoff && row.floor.is_none());
    let floor =
        guessed.filter_map(|row| row.value).reduce(f64::min).filter(|floor| roundoff::SINGLE.contains(floor))?;
    Some(format!(
        "the errors wander near {} and are left out as round-off, which is that high only in single precision or for a \
         large solution; if you have neither, find what stops them",
        short(floor)
    ))
}

/// The doubts that an audit would have settled with probes.
pub(crate) fn of_table(rows: &[&Row], orders: &Orders) -> Vec<String> {
    let uniform = &orders.uniform;
    let Some(fitted) = uniform.order.filter(|_| uniform.is_conclusive()) else { return Vec::new() };
    let has_one_dt = rows.iter().all(|row| row.own_dt.is_none());
    let mut cautions = Vec::from_iter(coverage::missed_step(rows, uniform, 1.0).filter(|_| has_one_dt).map(|dt| {
        format!(
            "no ε lies near Δt = {}, where many schemes lose order; add one or two values of ε in each decade there",
            short(dt)
        )
    }));
    // A dip at one ε is harmless, unless the order is low at a fixed ε/Δt too.
    if let Some(epsilon) = coverage::dip(orders).filter(|_| has_one_dt)
        && let Some(order) = coverage::diagonal_order(rows, uniform, epsilon / uniform.window()[1].dt)
        && order < fitted - 0.6
    {
        cautions.push(format!(
            "near ε = {} the error falls only with order {order:.2} when ε and Δt fall together, so a term of lower \
             order may take over at finer steps; add levels",
            short(epsilon)
        ));
    }
    if let Some(end) = orders.incomplete_end {
        cautions.push(format!(
            "some ε lack the finest steps, down to {}, so the largest error there is unknown; give every ε the same steps",
            short(end.dt)
        ));
    }
    if let Some([before, last]) = uniform.last_jump().filter(|_| uniform.floor().is_none()) {
        cautions.push(format!(
            "the order has not settled: the last two local orders are {before:.2} and {last:.2}; add levels"
        ));
    }
    cautions
}
