//! Which figures a study gets.

use super::chart::{Figure, PANELS};
use super::page::paginate;
use super::{convergence, league, measures, scaled, work};
use imex_orders::results::{CaseInfo, FigureKind, Provenance};
use imex_orders::verdict::{Judged, worded};

/// The kinds of figure that the study asks for, or else those that suit its cases.
pub fn kinds(provenance: &Provenance) -> Vec<(&'static str, FigureKind)> {
    let fitted: Vec<&CaseInfo> = provenance.cases.iter().filter(|case| case.measure.is_none()).collect();
    let mut schemes: Vec<&String> = fitted.iter().map(|case| &case.scheme).collect();
    schemes.sort();
    schemes.dedup();
    let suits = |kind: &FigureKind| match kind {
        FigureKind::League => fitted.len() >= PANELS,
        FigureKind::ByScheme => false,
        FigureKind::Work => schemes.len() > 1,
        FigureKind::Uniform => fitted.len() > 60,
        FigureKind::Errors | FigureKind::LocalOrder | FigureKind::Scaled => fitted.len() <= 60,
        FigureKind::Measures => true,
    };
    let has_data = |kind: &FigureKind| match kind {
        FigureKind::Measures => fitted.len() < provenance.cases.len(),
        _ => !fitted.is_empty(),
    };
    let is_wanted = |kind: &FigureKind| provenance.figures.as_ref().map_or(suits(kind), |chosen| chosen.contains(kind));
    FigureKind::NAMES.into_iter().filter(|(_, kind)| is_wanted(kind) && has_data(kind)).collect()
}

/// No figure of a study with this many cases has more.
pub fn most_panels(cases: usize) -> usize {
    cases + cases.div_ceil(convergence::MOST_CURVES)
}

pub(crate) fn figures(provenance: &Provenance, cases: &[Judged]) -> Vec<Figure> {
    let fitted: Vec<&Judged> = cases.iter().filter(|case| case.orders().is_some()).collect();
    // A case that is meant to be unstable has a place in the leagues, but no curve worth drawing.
    let is_drawn =
        |case: &&Judged| case.is_sound() || !case.info.expectation.as_ref().is_some_and(|expected| expected.unstable);
    let drawn = Some(Vec::from_iter(fitted.iter().copied().filter(is_drawn))).filter(|drawn| !drawn.is_empty());
    let drawn = drawn.as_ref().unwrap_or(&fitted);
    let figures = |(name, kind): (&str, FigureKind)| {
        let step = &provenance.step_name;
        let panels = match kind {
            FigureKind::League => league::ranking(&fitted),
            FigureKind::ByScheme => league::by_scheme(&fitted),
            FigureKind::Errors => convergence::errors(drawn, step),
            FigureKind::Uniform => convergence::uniform(drawn, step),
            FigureKind::LocalOrder => convergence::local_orders(drawn, step),
            // Unless it is asked for, it is drawn only where there is a loss to explain.
            FigureKind::Scaled => {
                let is_shown = |case: &&Judged| provenance.figures.is_some() || scaled::loses_order(case);
                scaled::errors(&Vec::from_iter(fitted.iter().copied().filter(is_shown)), step)
            }
            FigureKind::Work => work::cheapest(&fitted),
            FigureKind::Measures => measures::trends(cases),
        };
        let pages = paginate(name, &provenance.title, panels).into_iter();
        pages.map(|page| Figure { caption: worded(&page.caption, cases), ..page })
    };
    kinds(provenance).into_iter().flat_map(figures).collect()
}
