//! A solver that another program has handed us as a function.

use std::sync::Arc;

/// Makes one run.
pub type Function = Arc<dyn Fn(Call) -> Returned + Send + Sync>;

/// One run.
pub struct Call {
    /// The name that the case has for it.
    pub scheme: String,
    /// The relaxation time.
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

/// What has come of a [`Call`].
pub enum Returned {
    /// Named fields, of which `x` is the grid; or the error as the one value of one field.
    Fields(Vec<(String, Vec<f64>)>),
    /// Why the run has failed. Later lines hold the details.
    Failed(String),
    /// The whole study is to end.
    Stopped,
}
