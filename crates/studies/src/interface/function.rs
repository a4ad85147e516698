//! A solver that another program has handed us as a function.

use std::sync::Arc;

/// Makes the runs.
pub type Function = Arc<dyn Solver>;

/// The caller's side of a function.
pub trait Solver: Send + Sync {
    /// These will be asked for next, in this order, and may be started at once.
    fn expect(&self, calls: Vec<Call>);

    /// Makes one run, or waits for it.
    fn call(&self, call: Call) -> Returned;
}

/// One run.
pub struct Call {
    /// The number that its case has in the study's text.
    pub case: usize,
    /// The stiffness parameter.
    pub epsilon: f64,
    /// From t = 0 to the end.
    pub steps: usize,
    /// The size of each step.
    pub dt: f64,
    /// The final time.
    pub end: f64,
    /// If the study gives a grid.
    pub cells: Option<usize>,
}

/// A field, or a coordinate of the grid.
pub struct Array {
    /// `x`, `y` and `z` may be coordinates.
    pub name: String,
    /// At least one axis.
    pub shape: Vec<usize>,
    /// With the last axis fastest.
    pub values: Vec<f64>,
    /// For each axis, the name of its coordinate and its points, if the array has them.
    pub axes: Vec<Option<(String, Vec<f64>)>>,
    /// What the values should be.
    pub exact: Option<Vec<f64>>,
}

/// What has come of a [`Call`].
pub enum Returned {
    /// The solution; or the error, as the one value of one array.
    Arrays(Vec<Array>),
    /// Why the run has failed. Later lines hold the details.
    Failed(String),
    /// The whole study is to end.
    Stopped,
}
