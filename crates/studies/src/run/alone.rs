//! A run that is compared with no other: one that measures a quantity, or that of `studies solve`.

use crate::interface::level::Refining;
use crate::interface::model::Model;
use crate::interface::request::{Attempt, Request};
use crate::solution::content::{Content, GROWTH};
use imex_schemes::Failure;
use imex_schemes::adaptive::Care;

/// Makes the `attempt`. If the solution grows a hundredfold, a run with half the Δt must do the same.
pub(crate) fn run_alone<T>(
    model: &dyn Model,
    request: &Request,
    attempt: impl Fn(&Request) -> Attempt<T>,
) -> Attempt<T> {
    // There is no error to hold a long start-up against, so it takes great care.
    let care = if request.level.interval.start > 0.0 { Care { digits: 10, ..request.care } } else { request.care };
    let request = Request { care, ..request.clone() };
    let size = |request: &Request| {
        let outcome = model.run(request).ok()?;
        Some(Content::new(&outcome.solution?, &outcome.peaks).size())
    };
    let grows_truly = || {
        let finer = Request { level: request.level.refined(1, Refining::Time), ..request.clone() };
        size(&request).zip(size(&finer)).is_some_and(|(own, finer)| own <= 2.0 * finer && finer <= GROWTH * own)
    };
    match attempt(&Request { growth_limit: Some(GROWTH), ..request.clone() }) {
        Err(Failure::Unstable(_)) if grows_truly() => attempt(&request),
        attempt => attempt,
    }
}
