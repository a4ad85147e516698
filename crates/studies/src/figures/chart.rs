//! A figure as data: what is shown, with nothing of where.

pub(crate) struct Figure {
    /// The file name, without its extension.
    pub(crate) name: String,
    pub(crate) title: String,
    pub(crate) caption: String,
    pub(crate) panels: Vec<Panel>,
}

pub(crate) struct Panel {
    pub(crate) title: String,
    pub(crate) x: Axis,
    pub(crate) y: Axis,
    pub(crate) series: Vec<Series>,
    pub(crate) map: Option<Map>,
}

impl Panel {
    pub(crate) fn new(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self { title: title.into(), x, y, series: Vec::new(), map: None }
    }

    pub(crate) fn add(&mut self, label: impl Into<String>, look: Look, points: Vec<[f64; 2]>) {
        if !points.is_empty() {
            self.series.push(Series { label: label.into(), look, points });
        }
    }
}

#[derive(Clone)]
pub(crate) struct Axis {
    pub(crate) label: String,
    pub(crate) scale: Scale,
    /// Values that the range must hold, besides the data.
    pub(crate) holding: Vec<f64>,
}

#[derive(Clone, PartialEq)]
pub(crate) enum Scale {
    Linear,
    Log,
    /// Logarithmic, with a place of its own for 0 at the low end.
    LogAndZero,
    /// A header, and then a row for each of the values 0, 1, … from the top. The first cell of each stands on
    /// the left of the frame, and the others on the right.
    Rows(Vec<Vec<String>>),
}

impl Axis {
    pub(crate) fn new(label: impl Into<String>, scale: Scale) -> Self {
        Self { label: label.into(), scale, holding: Vec::new() }
    }

    pub(crate) fn holding(self, holding: Vec<f64>) -> Self {
        Self { holding, ..self }
    }
}

pub(crate) struct Series {
    /// Empty for no entry in the legend.
    pub(crate) label: String,
    pub(crate) look: Look,
    pub(crate) points: Vec<[f64; 2]>,
}

/// Each number picks a colour together with a marker or a dash pattern, so that figures read in grey.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Look {
    /// A line with markers.
    Curve(usize),
    /// A line alone.
    Line(usize),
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
}

/// Coloured rectangles with a colour bar.
pub(crate) struct Map {
    pub(crate) label: String,
    pub(crate) range: [f64; 2],
    /// The two ends in x and in y, and the value.
    pub(crate) tiles: Vec<([f64; 2], [f64; 2], f64)>,
    /// Whether to print the values where they fit.
    pub(crate) numbered: bool,
}
