//! Sharing a pass over an array among threads.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

/// A thread that is done stays awake this long for the other, since waking it can take a good part of a stage.
const PATIENCE: Duration = Duration::from_millis(2);

/// [`rayon::join`], for two halves of a pass that another pass follows at once.
pub(crate) fn side_by_side<R: Send>(left: impl FnOnce() -> R + Send, right: impl FnOnce() -> R + Send) -> (R, R) {
    fn run<R>(running: &AtomicUsize, work: impl FnOnce() -> R) -> R {
        running.fetch_add(1, Relaxed);
        let (result, done) = (work(), Instant::now());
        running.fetch_sub(1, Relaxed);
        while running.load(Relaxed) > 0 && done.elapsed() < PATIENCE {
            std::thread::yield_now();
        }
        result
    }
    let running = AtomicUsize::new(0);
    rayon::join(|| run(&running, left), || run(&running, right))
}

/// Calls `work` with each of these numbers, side by side.
pub(crate) fn on_each(threads: Range<usize>, work: &(dyn Fn(usize) + Sync)) {
    if threads.len() == 1 {
        return work(threads.start);
    }
    let middle = threads.start.midpoint(threads.end);
    side_by_side(|| on_each(threads.start..middle, work), || on_each(middle..threads.end, work));
}

/// Holds the lock only while it does `work`.
pub(crate) fn locked<T, R>(shared: &Mutex<T>, work: impl FnOnce(&mut T) -> R) -> R {
    work(&mut shared.lock().unwrap_or_else(PoisonError::into_inner))
}

/// Cuts `values` into at most `shares` parts of whole `unit`s, and calls `work` with each part and the index of its first
/// unit. The parts go to the threads of the current pool.
pub(crate) fn in_shares<R: Send>(
    values: &mut [f64],
    unit: usize,
    shares: usize,
    work: &(dyn Fn(usize, &mut [f64]) -> R + Sync),
    merge: fn(R, R) -> R,
) -> R {
    let (left_shares, units) = (shares / 2, values.len().div_ceil(unit));
    let middle = units * left_shares / shares;
    if middle == 0 {
        return work(0, values);
    }
    let (left, right) = values.split_at_mut(middle * unit);
    let (left, right) = side_by_side(
        || in_shares(left, unit, left_shares, work, merge),
        || in_shares(right, unit, shares - left_shares, &|first, part| work(middle + first, part), merge),
    );
    merge(left, right)
}
