//! A part of the table that fits a page, as text.

/// One float.
pub(crate) struct Piece {
    /// Its sentences. Each is set on its own, so that dollar signs in two of them make no pair.
    pub(super) caption: Vec<String>,
    pub(super) label: String,
    /// What errors and orders are called.
    pub(super) names: [String; 2],
    pub(super) bands: Vec<Band>,
}

/// Columns that stand side by side, with a line for each level.
pub(super) struct Band {
    /// What they share; may be empty.
    pub(super) title: String,
    /// The names of the columns that say which level a line is.
    pub(super) level_names: Vec<String>,
    /// The heading over each pair of columns.
    pub(super) headings: Vec<String>,
    pub(super) lines: Vec<Vec<String>>,
}
