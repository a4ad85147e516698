//! Panels as pages, and pages as files.

use super::chart::{Figure, PANELS, Panel, Panels};
use super::layout::lay_out;
use super::sheet::Sheet;
use crate::words::Words;
use imex_input::Result;
use imex_orders::stored::table::File;
use imex_orders::style::{Format, Style};
use rayon::prelude::*;

/// A figure in the formats that were asked for.
pub struct Rendered {
    pub caption: String,
    /// For a report, whatever the formats are.
    pub svg: Vec<u8>,
    /// What could not be shown, each with the figure's name.
    pub notes: Vec<String>,
    files: Vec<File>,
}

impl Rendered {
    pub fn files(self) -> Vec<File> {
        self.files
    }
}

pub fn render(figures: Vec<Figure>, style: &Style) -> Result<Vec<Rendered>> {
    let render = |Figure { name, title, caption, panels }: Figure| {
        let drawing = lay_out(&title, &panels, Sheet::of(style.print));
        let svg = drawing.svg()?;
        let file = |format: Format| {
            let bytes = match format {
                Format::Svg => svg.clone(),
                Format::Png => drawing.png()?,
                Format::Pdf => drawing.pdf()?,
            };
            Ok(File::new(format!("{name}.{}", format.extension()), bytes))
        };
        let files = style.formats().into_iter().map(file).collect::<Result<_>>()?;
        let notes = drawing.notes.iter().map(|note| format!("in the figure `{name}`, {note}")).collect();
        Ok(Rendered { caption, svg, notes, files })
    };
    figures.into_par_iter().with_max_len(1).map(render).collect()
}

/// All the files that a figure with this many panels may have.
pub fn file_names(name: &str, panels: usize, style: &Style) -> impl Iterator<Item = String> + use<> {
    let pages = if style.split || style.print.is_some() { panels } else { panels.div_ceil(PANELS) };
    let files = |page: usize| {
        style.formats().into_iter().map(move |format| format!("{}.{}", page_name(name, page), format.extension()))
    };
    Vec::from_iter((0..pages).flat_map(files)).into_iter()
}

/// The name of the figure that a file is a page of, and its format.
pub fn figure_of(file: &str) -> Option<(&str, Format)> {
    let (stem, extension) = file.rsplit_once('.')?;
    let (_, format) = Format::NAMES.into_iter().find(|(name, _)| *name == extension)?;
    let numbered = stem.rsplit_once('-').filter(|(_, page)| page.parse::<usize>().is_ok());
    Some((numbered.map_or(stem, |(name, _)| name), format))
}

fn page_name(name: &str, page: usize) -> String {
    if page == 0 { name.to_owned() } else { format!("{name}-{}", page + 1) }
}

/// Puts the user's words into the panels of a figure, and gives its `title` with them.
pub fn reword(title: &str, panels: &mut [Panel], words: &Words, notes: &mut Vec<String>) -> String {
    panels.iter_mut().flat_map(Panel::texts).for_each(|text| *text = words.in_letters(text, notes));
    words.in_letters(title, notes)
}

/// `name`, `name-2`, …, each with the panels that fit on a page.
pub fn paginate(name: &str, title: &str, Panels { caption, mut panels }: Panels, style: &Style) -> Vec<Figure> {
    let (title, sheet) = (if style.hides_title { "" } else { title }, Sheet::of(style.print));
    // Panels need their headings only to be told apart. Any other would be a title.
    if style.hides_title {
        let is_shared = panels.iter().all(|panel| panel.title == panels[0].title);
        panels
            .iter_mut()
            .filter(|panel| is_shared || panel.title == panel.y.label)
            .for_each(|panel| panel.title.clear());
    }
    let fit = |panels: &[Panel]| sheet.paper.is_none() || sheet.holds(lay_out(title, panels, sheet).height);
    let mut pages = Vec::new();
    while !panels.is_empty() {
        let most = if style.split { 1 } else { PANELS.min(panels.len()) };
        let count = (2..=most).rev().find(|&count| fit(&panels[..count])).unwrap_or(1);
        pages.push(Figure {
            name: page_name(name, pages.len()),
            title: title.into(),
            caption: caption.into(),
            panels: panels.drain(..count).collect(),
        });
    }
    pages
}
