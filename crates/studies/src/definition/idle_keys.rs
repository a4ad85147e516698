//! Keys that are given, but have no effect on a case. Whoever wrote one believes in something that is not so.

use super::case::{Case, IdleKey};
use crate::interface::quantity::Quantity;
use imex_input::section::Section;

/// `all` holds the study's keys with the case's `own` in their place.
pub(super) fn of(case: &Case, all: &Section, own: &Section) -> Vec<IdleKey> {
    let (measure, reports_error) = (case.measure(), case.traits.reports_error);
    let (measured, reported) = ("on a measured quantity", "on a solver that reports its own error");
    let schemes = || case.scheme.iter().chain(case.reference_scheme());
    let starts_itself = case.levels[0].interval.start == 0.0 && schemes().all(|scheme| scheme.steps() == 1);
    let is_compared =
        all.get("error").and_then(|node| node.text().ok()).is_some_and(|text| !text.eq_ignore_ascii_case("exact"));
    let repeats_field = case.fields.iter().enumerate().any(|(k, name)| case.fields[..k].contains(name));
    let candidates = [
        ("error", measure.is_some(), measured),
        ("reference", measure.is_some(), measured),
        ("audit", measure.is_some(), measured),
        ("norm", measure.is_some_and(|measure| !matches!(measure.quantity, Quantity::Distance(_))), "on this quantity"),
        ("error", reports_error && is_compared, reported),
        ("reference", reports_error, reported),
        ("norm", reports_error, reported),
        ("fields", reports_error, reported),
        ("relaxation_time", case.traits.states_rates, "on a built-in model, which knows its own rates"),
        ("relaxation_time", !case.traits.states_rates && !case.has_parameter(), "without a stiffness parameter"),
        ("relaxation_time", case.is_in_space, "on a study in space"),
        ("fields", repeats_field, "where it names a field a second time"),
        ("startup", case.scheme.is_none(), "on an external solver"),
        ("startup", case.scheme.is_some() && starts_itself, "on a one-step scheme that starts at t = 0"),
    ];
    let idle = candidates.into_iter().filter(|(key, is_idle, _)| *is_idle && all.get(key).is_some());
    idle.map(|(key, _, reason)| IdleKey { key, reason, is_own: own.get(key).is_some() }).collect()
}

/// The cautions of each case.
pub(super) fn cautions(cases: &[Case]) -> Vec<Vec<String>> {
    let idle_in = |case: &Case| case.written.as_ref().map(|written| written.idle_keys.clone()).unwrap_or_default();
    let all: Vec<Vec<IdleKey>> = cases.iter().map(idle_in).collect();
    let serves_none = |key: &str| all.iter().all(|keys| keys.iter().any(|idle| idle.key == key));
    let caution = |idle: &IdleKey| {
        (idle.is_own || serves_none(idle.key))
            .then(|| format!("`{}` has no effect {}; remove it", idle.key, idle.reason))
    };
    all.iter().map(|keys| keys.iter().filter_map(caution).collect()).collect()
}
