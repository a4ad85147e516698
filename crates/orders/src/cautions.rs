//! The cautions that need no further run. A caution says what could not be checked, and what to do about it.

use crate::coverage;
use crate::expectation::Expectation;
use crate::fit::Orders;
use crate::relaxation::{Edge, RelaxationTimes};
use crate::results::CaseInfo;
use crate::row::{Row, Status};
use crate::thresholds::{JUMP, OF_SINGLES, STALLED};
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

pub(crate) const NO_EFFECT: &str = "the error is the same at every ε, so nothing stiff was tested; see that ε enters the equations, or give `stiffness: none`";

/// About the range of the parameter, which no probe may leave.
pub(crate) fn of_range(rows: &[&Row], orders: &Orders, times: Option<&RelaxationTimes>) -> Option<String> {
    let (range, finest) = (coverage::range(rows)?, orders.uniform.usable.last()?);
    let at_finest = || rows.iter().filter(|row| row.level_key() == finest.level_key());
    if at_finest().count() > 1 && at_finest().all(|row| row.status == Status::Ok && row.value == finest.value) {
        return Some(NO_EFFECT.into());
    }
    let listed = match range.length() {
        0.0 => format!("ε is {} only", short(range.low)),
        _ => format!("ε runs from {} to {} only", short(range.low), short(range.high)),
    };
    (finest.own_dt.is_none() && !coverage::reaches(times?.over(range, &Edge::BOTH), finest.dt)).then(|| {
        format!(
            "{listed}, and the relaxation time never reaches Δt = {}, where many schemes lose order; let the range of ε cover that",
            short(finest.dt)
        )
    })
}

/// About errors that are taken for the round-off of single precision, which only their course suggests.
pub(crate) fn of_single_precision(rows: &[&Row]) -> Option<String> {
    let guessed = rows.iter().filter(|row| row.status == Status::Roundoff && row.floor.is_none());
    let floor = guessed
        .filter_map(|row| row.value)
        .reduce(f64::min)
        .filter(|floor| (OF_SINGLES[0]..=OF_SINGLES[1]).contains(floor))?;
    Some(format!(
        "the errors wander near {} and are left out as round-off, which is that high only in single precision or for a \
         large solution; if you have neither, find what stops them",
        short(floor)
    ))
}

/// About errors at one ε that sum other fields at one level than at the next, and so may jump between the two.
pub fn of_fields(case: &str, rows: &[Row]) -> Option<String> {
    let own = Vec::from_iter(rows.iter().filter(|row| row.case == case && row.status == Status::Ok));
    let pair = own
        .windows(2)
        .find(|pair| pair[0].epsilon == pair[1].epsilon && pair[0].fields.len() != pair[1].fields.len())?;
    Some(format!(
        "the solution has {} field(s) at {} and {} at {}, so their errors may not be comparable; give each field a name, and `x` only to the grid",
        pair[0].fields.len(),
        pair[0].place(),
        pair[1].fields.len(),
        pair[1].place()
    ))
}

/// The doubts that an audit would have settled with probes.
pub(crate) fn of_table(rows: &[&Row], orders: &Orders, times: Option<&RelaxationTimes>) -> Vec<String> {
    let uniform = &orders.uniform;
    let Some(fitted) = uniform.order.filter(|_| uniform.is_conclusive()) else { return Vec::new() };
    let times = times.filter(|_| rows.iter().all(|row| row.own_dt.is_none()));
    let mut cautions = Vec::from_iter(times.and_then(|times| coverage::missed_step(rows, uniform, times, 1.0)).map(|dt| {
        format!(
            "no ε has a relaxation time near Δt = {}, where many schemes lose order; add one or two values in each decade there",
            short(dt)
        )
    }));
    // A dip at one value is harmless, unless the order is low at a fixed ratio of time to step too.
    let is_low = |order: f64| order < fitted - 2.0 * JUMP;
    if let Some((times, epsilon)) =
        times.zip(orders.worst().filter(|worst| is_low(worst.order)).and_then(|worst| worst.epsilon))
        && let Some(order) =
            coverage::diagonal_order(rows, uniform, times, times.at(epsilon, Edge::Shortest) / uniform.window()[1].dt)
        && is_low(order)
    {
        cautions.push(format!(
            "near ε = {} the error falls only with order {order:.2} when the relaxation time and Δt fall together, so a term of \
             lower order may take over at finer steps; add levels",
            short(epsilon)
        ));
    }
    if let Some(end) = orders.incomplete_end {
        cautions.push(format!(
            "some ε lack the finest steps, down to {}, so the largest error there is unknown; give every ε the same steps",
            short(end.dt)
        ));
    }
    if let Some([before, last]) = uniform.local_orders().last_chunk().map(|pair| pair.map(|local| local.order))
        && (last - before).abs() > JUMP
        && last >= STALLED
        && uniform.floor().is_none()
    {
        cautions.push(format!(
            "the order has not settled: the last two local orders are {before:.2} and {last:.2}; add levels"
        ));
    }
    cautions
}
