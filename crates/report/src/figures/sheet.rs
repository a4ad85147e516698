//! What a figure is laid out for: a screen, or paper of a given width.
//!
//! Both use one unit of length, in which the smallest text has the size `SMALL`. So lines and markers grow with the font.

use super::font::em;
use imex_orders::style::{MILLIMETRE, Print};

pub(super) const SMALL: f64 = 15.0;
/// From one line of text to the next.
pub(super) const LINE: f64 = 21.0;
/// What a journal's page leaves to a figure above its caption. A wider figure, as for a poster, may be higher in proportion.
const PAGE_HEIGHT: f64 = 210.0 * MILLIMETRE;
const PAGE_WIDTH: f64 = 180.0 * MILLIMETRE;

#[derive(Clone, Copy)]
pub(super) struct Sheet {
    /// `None` for a screen, where a figure is as large as it needs to be.
    pub(super) paper: Option<Paper>,
    /// The sizes of the other texts. On paper all have one size.
    pub(super) title: f64,
    pub(super) label: f64,
    pub(super) number: f64,
    /// The empty room at each side of a panel.
    pub(super) margin: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Paper {
    pub(super) width: f64,
    pub(super) most_height: f64,
    /// The points in one unit.
    pub(super) unit: f64,
}

impl Sheet {
    pub(super) fn of(print: Option<Print>) -> Self {
        let Some(Print { width, font_size }) = print else {
            return Self { paper: None, title: 20.0, label: 17.0, number: 13.0, margin: 8.0 };
        };
        let (unit, height) = (font_size / em(SMALL), PAGE_HEIGHT * (width / PAGE_WIDTH).max(1.0));
        let paper = Paper { width: width / unit, most_height: height / unit, unit };
        Self { paper: Some(paper), title: SMALL, label: SMALL, number: SMALL, margin: 0.0 }
    }

    pub(super) fn holds(&self, height: f64) -> bool {
        self.paper.is_none_or(|paper| height <= paper.most_height)
    }

    /// The most rows of a table on one page.
    pub(super) fn rows(&self) -> usize {
        const ON_SCREEN: usize = 60;
        /// The lines that the title, the header, the axis and the legend take.
        const OTHER_LINES: usize = 12;
        let on_paper = |paper: Paper| ((paper.most_height / LINE) as usize).saturating_sub(OTHER_LINES);
        self.paper.map_or(ON_SCREEN, on_paper).clamp(4, ON_SCREEN)
    }
}
