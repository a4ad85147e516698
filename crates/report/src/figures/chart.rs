//! A figure as data: what is shown, with nothing of where.

use imex_input::Span;

/// The panels that fit on a journal's page.
pub(crate) const PANELS: usize = 6;

/// A place in a panel's own units, or on the page.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

pub fn point(x: f64, y: f64) -> Point {
    Point { x, y }
}

/// Panels, and the caption that describes them.
pub struct Panels {
    pub caption: &'static str,
    pub panels: Vec<Panel>,
}

pub struct Figure {
    /// The file name, without its extension.
    pub name: String,
    /// Empty for none.
    pub title: String,
    pub caption: String,
    pub panels: Vec<Panel>,
}

pub struct Panel {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Series>,
    pub map: Option<Map>,
    pub bands: Vec<Band>,
    /// Whether it takes the whole width of the page, and more height.
    pub is_large: bool,
}

impl Panel {
    pub fn new(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self { title: title.into(), x, y, series: Vec::new(), map: None, bands: Vec::new(), is_large: false }
    }

    pub fn add(&mut self, label: impl Into<String>, look: Look, points: Vec<Point>) {
        if !points.is_empty() {
            self.series.push(Series { label: label.into(), look, points });
        }
    }

    /// All its words, but not the numbers on its axes.
    pub fn texts(&mut self) -> impl Iterator<Item = &mut String> {
        let rows = if let Scale::Rows { cells, .. } = &mut self.y.scale { &mut cells[..] } else { &mut [] };
        [&mut self.title, &mut self.x.label, &mut self.y.label]
            .into_iter()
            .chain(self.series.iter_mut().map(|series| &mut series.label))
            .chain(self.map.iter_mut().map(|map| &mut map.label))
            .chain(self.bands.iter_mut().map(|band| &mut band.label))
            .chain(rows.iter_mut().flatten())
    }
}

#[derive(Clone)]
pub struct Axis {
    pub label: String,
    pub scale: Scale,
    /// Values that the range must hold, besides the data.
    pub holding: Vec<f64>,
}

#[derive(Clone, PartialEq)]
pub enum Scale {
    Linear,
    /// Linear, with ticks at whole numbers only.
    Count,
    Log,
    /// Logarithmic, with a place of its own for 0 at the low end.
    LogAndZero,
    /// A header, and then a row for each of the values 0, 1, … from the top. The first cell of each stands on
    /// the left of the frame, and the others on the right. A heading may have several lines. A narrow figure keeps the
    /// columns that are nearest to the `main` one.
    Rows {
        cells: Vec<Vec<String>>,
        main: usize,
    },
}

impl Axis {
    pub fn new(label: impl Into<String>, scale: Scale) -> Self {
        Self { label: label.into(), scale, holding: Vec::new() }
    }

    pub fn holding(self, holding: Vec<f64>) -> Self {
        Self { holding, ..self }
    }
}

pub struct Series {
    /// Empty for no entry in the legend.
    pub label: String,
    pub look: Look,
    pub points: Vec<Point>,
}

/// Each number picks a colour together with a marker or a dash pattern, so that figures read in grey.
#[derive(Clone, Copy, PartialEq)]
pub enum Look {
    /// A line with markers.
    Curve(usize),
    /// A line alone.
    Line(usize),
    /// A dotted line with small open markers.
    Probes(usize),
    /// Open markers alone.
    Open(usize),
    /// A grey reference line, labelled in the legend.
    Guide(usize),
    /// A grey open circle that stands in the legend for all the open markers.
    OpenKey,
    /// A cross at the top of the frame, for a run with no value.
    Broken,
    /// A bar from 0.
    Bar,
    /// A vertical stroke.
    Stroke,
    /// A thin grey line, for a curve that is not named.
    Faint,
    /// A broad pale line, for the curves to lie on.
    Highlight,
    /// A broad grey line, likewise.
    Reference,
    /// A square that stands in the legend for the tiles that have no value.
    BlankKey,
}

/// Coloured rectangles with a colour bar.
pub struct Map {
    pub label: String,
    pub range: Span,
    pub tiles: Vec<Tile>,
    /// Whether to print some of the values.
    pub numbered: bool,
}

#[derive(Clone, Copy)]
pub struct Tile {
    pub x: Span,
    pub y: Span,
    /// `None` leaves the tile blank.
    pub value: Option<f64>,
}

/// A stretch of the x axis, with its name at the top of the frame.
pub struct Band {
    pub x: Span,
    pub label: String,
}
