//! What a container gives up: lines, sheets of lines, or columns.

use crate::place::Place;
use crate::value::UNCOMPUTED;
use imex_input::delimited::Line;
use std::rc::Rc;

/// What a file holds.
pub(crate) enum Content {
    /// `layout` is what lines that are cut into cells already have come from. `raw` is the file as plain text, if that may be a
    /// log too.
    Lines {
        layout: &'static str,
        lines: Vec<Line<'static>>,
        raw: Vec<Line<'static>>,
    },
    Sheets(Vec<Sheet>),
    /// With no doubt about its header. A name may be empty.
    Columns {
        layout: &'static str,
        names: Vec<String>,
        rows: Vec<Vec<String>>,
    },
}

pub(crate) struct Sheet {
    pub(crate) name: Rc<str>,
    pub(crate) lines: Vec<Line<'static>>,
}

impl Content {
    pub(crate) fn first_uncomputed_formula(&self) -> Option<Place> {
        let Self::Sheets(sheets) = self else { return None };
        sheets.iter().find_map(|sheet| {
            let line = sheet.lines.iter().find(|line| line.cells().iter().any(|cell| cell.text == UNCOMPUTED))?;
            Some(Place::InSheet(sheet.name.clone(), line.number))
        })
    }
}
