//! What is timed.

use std::time::Instant;

/// Does the work once.
pub type Work = Box<dyn FnMut() -> Done>;

/// What one call of some [`Work`] has done.
pub struct Done {
    /// The cells that it has updated: grid points times velocities times stages. A study counts as one.
    pub cells: u64,
    /// The time for those cells, if the call has had a set-up too.
    pub seconds: Option<f64>,
}

/// Work that is timed as a whole, and gives its cells.
pub(crate) fn whole(mut work: impl FnMut() -> u64 + 'static) -> Work {
    Box::new(move || Done { cells: work(), seconds: None })
}

/// The seconds and the cells of this many calls.
pub fn repeated(work: &mut Work, calls: u64) -> (f64, u64) {
    let (begun, mut own_seconds, mut cells) = (Instant::now(), None, 0);
    for _ in 0..calls {
        let done = work();
        own_seconds = done.seconds.map(|seconds| seconds + own_seconds.unwrap_or(0.0));
        cells += done.cells;
    }
    (own_seconds.unwrap_or(begun.elapsed().as_secs_f64()), cells)
}
