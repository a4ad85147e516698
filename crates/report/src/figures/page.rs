//! Panels as pages, and pages as files.

use super::chart::{Figure, PANELS, Panels};
use super::layout;
use imex_input::Result;
use imex_orders::stored::table::File;
use rayon::prelude::*;

/// A figure in both formats.
pub struct Rendered {
    pub name: String,
    pub caption: String,
    pub svg: Vec<u8>,
    png: Vec<u8>,
}

impl Rendered {
    pub fn files(self) -> [File; 2] {
        [File::new(format!("{}.svg", self.name), self.svg), File::new(format!("{}.png", self.name), self.png)]
    }
}

pub fn render(figures: Vec<Figure>) -> Result<Vec<Rendered>> {
    let render = |figure: Figure| {
        let drawing = layout::lay_out(&figure);
        Ok(Rendered { svg: drawing.svg()?, png: drawing.png()?, name: figure.name, caption: figure.caption })
    };
    figures.into_par_iter().with_max_len(1).map(render).collect()
}

/// The files of a figure with this many panels.
pub fn file_names(name: &str, panels: usize) -> impl Iterator<Item = String> {
    (0..panels.div_ceil(PANELS))
        .flat_map(move |page| ["svg", "png"].map(|end| format!("{}.{end}", page_name(name, page))))
}

fn page_name(name: &str, page: usize) -> String {
    if page == 0 { name.to_owned() } else { format!("{name}-{}", page + 1) }
}

/// `name`, `name-2`, …, each with the panels that fit on a page.
pub fn paginate(name: &str, title: &str, Panels { caption, mut panels }: Panels) -> Vec<Figure> {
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
