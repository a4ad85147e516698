//! Which figures a study gets.

use super::chart::{Figure, PANELS, Panel, Panels};
use super::page::{paginate, reword};
use super::sheet::Sheet;
use super::{by_epsilon, convergence, league, measures, scaled, work};
use crate::choice::Remarks;
use crate::words::Words;
use imex_input::Result;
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
        FigureKind::ByScheme | FigureKind::Steps | FigureKind::Order => false,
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

/// No figure of a study with this many cases has more, unless it shows single fields or all ε.
pub fn most_panels(cases: usize) -> usize {
    cases + cases.div_ceil(convergence::MOST_CURVES)
}

/// The panels of one kind of figure, in our words.
pub(crate) fn panels(
    kind: FigureKind,
    provenance: &Provenance,
    cases: &[Judged],
    notes: &mut Vec<String>,
) -> Result<Panels> {
    let fitted: Vec<&Judged> = cases.iter().filter(|case| case.orders().is_some()).collect();
    let (step, style) = (&provenance.step_name, &provenance.plot);
    // A case that is meant to be unstable has a place in the leagues, but no curve worth drawing unless it is asked for.
    let is_drawn = |case: &&Judged| {
        case.is_sound()
            || !style.cases.is_empty()
            || !case.info.expectation.as_ref().is_some_and(|expected| expected.unstable)
    };
    let drawn = Some(Vec::from_iter(fitted.iter().copied().filter(is_drawn))).filter(|drawn| !drawn.is_empty());
    let (drawn, rows) = (drawn.as_ref().unwrap_or(&fitted), Sheet::of(style.print).rows());
    Ok(match kind {
        FigureKind::League => league::ranking(&fitted, rows),
        FigureKind::ByScheme => league::by_scheme(&fitted, rows),
        FigureKind::Errors => convergence::errors(drawn, step),
        FigureKind::Uniform => convergence::uniform(drawn, step),
        FigureKind::Steps => by_epsilon::steps(drawn, step, style, notes)?,
        FigureKind::Order => by_epsilon::order(drawn, style)?,
        FigureKind::LocalOrder => convergence::local_orders(drawn, step),
        // Unless it is asked for, it is drawn only where there is a loss to explain.
        FigureKind::Scaled => {
            let is_shown = |case: &&Judged| provenance.figures.is_some() || scaled::loses_order(case);
            scaled::errors(&Vec::from_iter(fitted.iter().copied().filter(is_shown)), step)
        }
        FigureKind::Work => work::cheapest(&fitted),
        FigureKind::Measures => measures::trends(cases),
    })
}

/// The panels that are `wanted`, each by its number or its heading.
pub(crate) fn picked(
    figure: &str,
    panels: Vec<Panel>,
    wanted: &[String],
    words: &Words,
    remarks: &mut Remarks,
) -> Vec<Panel> {
    let is_meant = |index: usize, panel: &Panel, name: &String| {
        name.parse() == Ok(index + 1) || *name == panel.title || words.case_name(name) == panel.title
    };
    let is_found = |name: &&String| panels.iter().enumerate().any(|(index, panel)| is_meant(index, panel, name));
    if let Some(name) = wanted.iter().find(|name| !is_found(name)).filter(|_| !panels.is_empty()) {
        let listed =
            panels.iter().zip(1..).map(|(panel, number)| format!("{number} {}", panel.title).trim().to_owned());
        let listed = Vec::from_iter(listed).join("; ");
        remarks.unmet.push(format!(
            "the figure `{figure}` has no panel `{name}`; give the number or the heading of one: {listed}"
        ));
        return panels;
    }
    let is_wanted =
        |index: usize, panel: &Panel| wanted.is_empty() || wanted.iter().any(|name| is_meant(index, panel, name));
    panels.into_iter().enumerate().filter(|(index, panel)| is_wanted(*index, panel)).map(|(_, panel)| panel).collect()
}

/// The figures of these kinds, as the study's style has them.
pub(crate) fn figures(
    kinds: &[(&str, FigureKind)],
    provenance: &Provenance,
    cases: &[Judged],
    words: &Words,
    remarks: &mut Remarks,
) -> Result<Vec<Figure>> {
    let (style, mut figures) = (&provenance.plot, Vec::new());
    for &(name, kind) in kinds {
        let Panels { caption, panels } = panels(kind, provenance, cases, &mut remarks.notes)?;
        let mut panels = picked(name, panels, &style.panels, words, remarks);
        let title = reword(&provenance.title, &mut panels, words, &mut remarks.notes);
        let pages = paginate(name, &title, Panels { caption, panels }, style).into_iter();
        figures.extend(pages.map(|page| Figure { caption: worded(&page.caption, cases), ..page }));
    }
    Ok(figures)
}
