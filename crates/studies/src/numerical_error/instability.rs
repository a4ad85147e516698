//! The one rule that tells an instability from true growth, for every model.
//!
//! True growth is the same at every Δt. So a run is unstable if a part of its solution has grown a hundredfold,
//! makes up a tenth of the error, and is missing from the runs with other steps.

use crate::definition::case::Comparison;
use crate::interface::level::{Level, Refining};
use crate::interface::outcome::Outcome;
use crate::plan::run::Run;
use crate::run::archive::{Archive, Pending};
use crate::solution::content::{Content, GROWTH, Part};
use imex_orders::norm::Norm;
use imex_orders::row::Row;

const SHARE_OF_ERROR: f64 = 0.1;

/// A run and its outcome.
#[derive(Clone, Copy)]
pub(super) struct Side<'a, 'outcome> {
    pub(super) run: Run<'a>,
    pub(super) outcome: &'outcome Outcome,
}

fn content(outcome: &Outcome) -> Option<Content> {
    Some(Content::new(outcome.solution.as_ref()?, &outcome.peaks))
}

/// A part is missing from a run that holds this many times less of it. An ordinary error of order p falls by 2ᵖ
/// where the steps double, which must not count.
fn contrast(run: &Run) -> f64 {
    let in_time = run.scheme().map_or(5, |scheme| scheme.order());
    let order = if run.case.refines_space() { in_time.max(5) } else { in_time };
    let ratios = run.case.levels.windows(2).map(|pair| pair[1].interval.steps as f64 / pair[0].interval.steps as f64);
    GROWTH.max(16.0 * ratios.fold(2.0, f64::max).powi(order as i32))
}

/// An unstable run of a row.
pub(super) struct Finding {
    pub(super) is_finer: bool,
    pub(super) reason: String,
}

/// Looks at both sides of a row. Without a `finer` run, the other side is the exact solution in the first one's outcome.
pub(super) fn find<'a>(
    first: Side<'a, '_>,
    finer: Option<Side>,
    row: &Row,
    archive: &Archive,
) -> Pending<'a, Option<Finding>> {
    let (run, ours) = (&first.run, first.outcome);
    let exact = || Some(Content::new(ours.exact.as_ref()?, &[]));
    let Some((own, other)) = content(ours).zip(finer.map_or_else(exact, |finer| content(finer.outcome))) else {
        return Ok(None);
    };
    // A field that should be zero still holds the round-off of the others. A blow-up must not raise that allowance.
    let round_off = row.floor.unwrap_or(0.0) * (other.size() / own.size()).min(1.0);
    let least = round_off.max(SHARE_OF_ERROR * run.case.total(&row.fields, Norm::L2));
    let mut parts = grown_parts(run, &own, &other, contrast(run), least);
    if !parts.is_empty() && !matches!(run.case.comparison, Comparison::Finer) {
        // The exact solution lacks ordinary errors too, and so does a far finer run.
        let chain = neighbourhood(run).into_iter().map(|level| Ok(content(&archive.outcome(&run.at(level))?)));
        if let Some(chain) = chain.collect::<Pending<Option<Vec<Content>>>>()? {
            parts.retain(|&part| !chain.windows(2).all(|pair| falls_as_an_error_does(run, &pair[0], &pair[1], part)));
        }
    }
    if !parts.is_empty() && converges_with_grid(first, row, archive)? {
        parts.clear();
    }
    if let Some(&part) = parts.first() {
        return Ok(Some(Finding { is_finer: false, reason: reason(ours, part) }));
    }
    let Some(Side { run: ref finer, outcome }) = finer else { return Ok(None) };
    let mut parts = grown_parts(finer, &other, &own, GROWTH, least);
    if run.case.refines_space() && run.level.index > 0 {
        // With the cells refined too, an instability gains on each level, and a limiter may slow it down.
        let coarsest = content(&archive.outcome(&run.at(run.case.levels[0]))?);
        parts.extend(coarsest.iter().flat_map(|coarsest| grown_parts(finer, &other, coarsest, GROWTH, least)));
    }
    let part = unconfirmed(run, &other, &parts, archive)?;
    Ok(part.map(|part| Finding { is_finer: true, reason: reason(outcome, part) }))
}

/// Whether the cells are refined too, and the level before has the larger error.
///
/// Near an extremum, WENO's weights leave short waves that a finer grid all but lacks. They are no instability: one
/// that comes with the cells would gain on each level, and one that comes with the step would show on the level before.
fn converges_with_grid<'a>(side: Side<'a, '_>, row: &Row, archive: &Archive) -> Pending<'a, bool> {
    let (run, case) = (side.run, side.run.case);
    let Some(before) = run.level.index.checked_sub(1).filter(|_| case.refines_space()) else { return Ok(false) };
    let coarser = archive.outcome(&run.at(case.levels[before]))?;
    let solutions = coarser.solution.as_ref().zip(side.outcome.solution.as_ref());
    let difference = solutions.and_then(|(coarser, own)| case.model.difference(coarser, own).ok());
    Ok(difference.is_some_and(|(fields, _)| Some(case.total(&fields, case.norm) / 2.0) > row.value))
}

/// The parts of a run, of a norm over `least`, of which `other` holds `contrast` times less, and that have grown out of the data.
fn grown_parts(run: &Run, own: &Content, other: &Content, contrast: f64, least: f64) -> Vec<Part> {
    let shared = own.parts_shared_with(other);
    let mut parts: Vec<Part> =
        shared.filter(|&part| own.of(part) > least.max(contrast * other.at_most(part))).collect();
    if parts.is_empty() {
        return parts;
    }
    let data = run.case.model.initial(&run.request()).map(|snapshot| Content::new(&snapshot, &[]));
    parts.retain(|&part| match &data {
        Some(data) if data.of(part) > data.noise(part.field) => own.of(part) > GROWTH * data.of(part),
        // The data is unknown, or has none of this part: then so has an ordinary error, but it stays in proportion.
        _ if part.wavenumber > 0 => own.stands_out(part),
        _ => own.of(part) > GROWTH * other.size().max(data.as_ref().map_or(1e-10, Content::size)),
    });
    parts
}

fn falls_as_an_error_does(run: &Run, coarse: &Content, fine: &Content, part: Part) -> bool {
    coarse.of(part) <= contrast(run) * fine.at_most(part) && fine.of(part) <= 3.0 * coarse.at_most(part)
}

/// The run's level and the next two, since one may happen to blow up as much. The finest goes with the one before it.
fn neighbourhood(run: &Run) -> Vec<Level> {
    match (&run.case.levels[..], run.level.index) {
        ([only], _) => vec![*only, only.refined(1, Refining::Time)],
        (levels, index) => levels[index.min(levels.len() - 2)..].iter().take(3).copied().collect(),
    }
}

/// The first of a finer run's parts that is no true growth. A coarse run may fall far short of a solution that
/// grows fast, but then the two finest levels hold the part as well, and agree on it.
fn unconfirmed<'a>(run: &Run<'a>, own: &Content, parts: &[Part], archive: &Archive) -> Pending<'a, Option<Part>> {
    let ([.., second, finest], false) = (&run.case.levels[..], parts.is_empty()) else {
        return Ok(parts.first().copied());
    };
    let [second, finest] = [archive.outcome(&run.at(*second))?, archive.outcome(&run.at(*finest))?];
    let (Some(second), Some(finest), Some(held)) = (&second.solution, &finest.solution, content(&finest)) else {
        return Ok(parts.first().copied());
    };
    let Ok((difference, _)) = run.case.model.difference(second, finest) else { return Ok(parts.first().copied()) };
    let is_confirmed = |part: Part| {
        let name = finest.fields.get(part.field).map(|field| &field.name);
        let of_field = difference.iter().find(|field| Some(&field.name) == name);
        let gap = of_field.map_or(0.0, |field| field.norms.l2);
        // Two runs that differ in size by a factor are still the same solution; short waves must match.
        let allowed = if part.wavenumber == 0 { 0.9 } else { 0.3 } * held.of(part);
        gap < allowed && own.of(part) <= GROWTH * held.at_most(part)
    };
    Ok(parts.iter().copied().find(|&part| !is_confirmed(part)))
}

fn reason(outcome: &Outcome, part: Part) -> String {
    let name = outcome.solution.as_ref().map_or("", |solution| &solution.fields[part.field].name);
    match part.wavenumber {
        0 => format!("the field `{name}` has grown over a hundredfold, as it does not with other steps"),
        _ => format!(
            "the error is largely data or round-off that the scheme has amplified: short waves have grown in the \
             field `{name}`, as they do not with other steps"
        ),
    }
}
