//! One difference between two results, in words.

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Change {
    pub case: String,
    /// What differs.
    pub what: String,
    pub old: String,
    pub new: String,
}

/// An error or a measured value that differs.
pub struct MovedValue {
    pub change: Change,
    /// new/old, if both are numbers.
    pub ratio: Option<f64>,
}
