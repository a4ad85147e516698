//! Figures, from stored tables only: what to show, where to put it, and how to paint it.

mod chart;
mod convergence;
mod ink;
mod layout;
mod measures;
mod paint;
pub(crate) mod profile;
mod ranking;
pub(crate) mod stability;
mod ticks;

use crate::fault::Result;
use crate::files::File;
use crate::results::{CaseInfo, Provenance, Row, Status};
use crate::verdict::Judged;
pub(crate) use chart::Figure;
use chart::{Look, Panel};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

/// The panels that fit on a journal's page.
const PANELS: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum FigureKind {
    League,
    Errors,
    Uniform,
    LocalOrder,
    Work,
    Measures,
}

impl FigureKind {
    pub(crate) const NAMES: [(&str, Self); 6] = [
        ("league", Self::League),
        ("errors", Self::Errors),
        ("uniform", Self::Uniform),
        ("local-order", Self::LocalOrder),
        ("work", Self::Work),
        ("measures", Self::Measures),
    ];
}

/// A figure in both formats.
pub(crate) struct Rendered {
    pub(crate) name: String,
    pub(crate) caption: String,
    pub(crate) svg: Vec<u8>,
    png: Vec<u8>,
}

impl Rendered {
    pub(crate) fn files(self) -> [File; 2] {
        [(format!("{}.svg", self.name), self.svg), (format!("{}.png", self.name), self.png)]
    }
}

pub(crate) fn render(figures: Vec<Figure>) -> Result<Vec<Rendered>> {
    let render = |figure: Figure| {
        let drawing = layout::lay_out(&figure);
        Ok(Rendered { svg: drawing.svg()?, png: drawing.png()?, name: figure.name, caption: figure.caption })
    };
    figures.into_par_iter().with_max_len(1).map(render).collect()
}

/// The kinds of figure that the study asks for, or else those that suit its cases.
pub(crate) fn kinds(provenance: &Provenance) -> Vec<(&'static str, FigureKind)> {
    let fitted: Vec<&CaseInfo> = provenance.cases.iter().filter(|case| case.measure.is_none()).collect();
    let mut schemes: Vec<&String> = fitted.iter().map(|case| &case.scheme).collect();
    schemes.sort();
    schemes.dedup();
    let suits = |kind: &FigureKind| match kind {
        FigureKind::League => fitted.len() >= PANELS,
        FigureKind::Work => schemes.len() > 1,
        FigureKind::Uniform => fitted.len() > 60,
        FigureKind::Errors | FigureKind::LocalOrder => fitted.len() <= 60,
        FigureKind::Measures => true,
    };
    let has_data = |kind: &FigureKind| match kind {
        FigureKind::Measures => fitted.len() < provenance.cases.len(),
        _ => !fitted.is_empty(),
    };
    let is_wanted = |kind: &FigureKind| provenance.figures.as_ref().map_or(suits(kind), |chosen| chosen.contains(kind));
    FigureKind::NAMES.into_iter().filter(|(_, kind)| is_wanted(kind) && has_data(kind)).collect()
}

/// The files of a figure with this many panels.
pub(crate) fn file_names(name: &str, panels: usize) -> impl Iterator<Item = String> {
    (0..panels.div_ceil(PANELS))
        .flat_map(move |page| ["svg", "png"].map(|end| format!("{}.{end}", page_name(name, page))))
}

fn page_name(name: &str, page: usize) -> String {
    if page == 0 { name.to_owned() } else { format!("{name}-{}", page + 1) }
}

pub(crate) fn of_study(provenance: &Provenance, cases: &[Judged]) -> Vec<Figure> {
    let fitted: Vec<&Judged> = cases.iter().filter(|case| case.orders().is_some()).collect();
    let figures = |(name, kind): (&str, FigureKind)| {
        let step = &provenance.step_name;
        let (caption, panels) = match kind {
            FigureKind::League => ranking::league(&fitted),
            FigureKind::Errors => convergence::errors(&fitted, step),
            FigureKind::Uniform => convergence::uniform(&fitted, step),
            FigureKind::LocalOrder => convergence::local_orders(&fitted, step),
            FigureKind::Work => ranking::work(&fitted),
            FigureKind::Measures => measures::trends(cases),
        };
        paginate(name, &provenance.title, caption, panels)
    };
    kinds(provenance).into_iter().flat_map(figures).collect()
}

/// A caption, and the panels that it describes.
type Panels = (&'static str, Vec<Panel>);

/// `name`, `name-2`, …, each with the panels that fit on a page.
fn paginate(name: &str, title: &str, caption: &str, mut panels: Vec<Panel>) -> Vec<Figure> {
    let mut pages = Vec::new();
    while !panels.is_empty() {
        pages.push(Figure {
            name: page_name(name, pages.len()),
            title: title.into(),
            caption: caption.into(),
            panels: panels.drain(..PANELS.min(panels.len())).collect(),
        });
    }
    pages
}

/// Adds rows at their x as one curve. Those at round-off stand apart as open markers, and broken ones as crosses.
fn add_rows(panel: &mut Panel, label: String, index: usize, rows: &[(f64, &Row)]) {
    let points = |wanted: fn(Status) -> bool| -> Vec<[f64; 2]> {
        let value = |row: &Row| row.value.filter(|_| !row.status.is_broken()).unwrap_or(f64::NAN);
        rows.iter().filter(|(_, row)| wanted(row.status)).map(|&(x, row)| [x, value(row)]).collect()
    };
    let (usable, roundoff) = (points(|status| status == Status::Ok), points(|status| status == Status::Roundoff));
    panel.add(if usable.is_empty() { label.as_str() } else { "" }, Look::Open(index), roundoff);
    // A point that is left out breaks the line.
    let gapped = rows.iter().map(|&(x, row)| [x, row.value.filter(|_| row.status == Status::Ok).unwrap_or(f64::NAN)]);
    panel.add(label, Look::Curve(index), gapped.filter(|_| !usable.is_empty()).collect());
    panel.add("", Look::Broken, points(Status::is_broken));
}

/// Ends the legend with the meaning of the open markers and the crosses, if there are any.
fn explain_marks(panel: &mut Panel) {
    let has = |wanted: fn(Look) -> bool| panel.series.iter().any(|series| wanted(series.look));
    let (open, broken) = (has(|look| matches!(look, Look::Open(_))), has(|look| look == Look::Broken));
    let all_zero = panel.series.iter().flat_map(|series| &series.points).all(|point| point[1] == 0.0);
    panel.add(
        if all_zero { "exactly 0: not shown" } else { "open: round-off" },
        Look::OpenKey,
        vec![[f64::NAN; 2]; usize::from(open)],
    );
    panel.add("unstable or failed", Look::Broken, vec![[f64::NAN; 2]; usize::from(broken)]);
}
