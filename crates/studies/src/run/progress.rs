//! A bar on a terminal, and plain lines in a log.

use crate::host::terminal::tell;
use indicatif::{ProgressBar, ProgressStyle};
use std::io::IsTerminal;
use std::sync::{Mutex, PoisonError};

const TICKS: f64 = 1000.0;

pub(super) struct Progress {
    bar: Option<ProgressBar>,
    runs: usize,
    total_cost: f64,
    /// The runs that are done, their cost, and the last tenth that was logged.
    done: Mutex<(usize, f64, u64)>,
}

impl Progress {
    pub(super) fn new(runs: usize, total_cost: f64) -> Self {
        let style = ProgressStyle::with_template("{bar:40} {percent:>3}%  {msg}, {elapsed} gone, about {eta} left");
        let bar = style
            .ok()
            .filter(|_| std::io::stderr().is_terminal())
            .map(|style| ProgressBar::new(TICKS as u64).with_style(style));
        Self { bar, runs, total_cost, done: Mutex::default() }
    }

    pub(super) fn advance(&self, cost: f64) {
        let (runs, done, logged) = &mut *self.done.lock().unwrap_or_else(PoisonError::into_inner);
        (*runs, *done) = (*runs + 1, *done + cost);
        let (share, message) = (*done / self.total_cost, format!("{runs} of {} runs", self.runs));
        if let Some(bar) = &self.bar {
            bar.set_message(message);
            bar.set_position((TICKS * share) as u64);
        } else if (10.0 * share) as u64 > *logged && self.total_cost > 1e9 {
            *logged = (10.0 * share) as u64;
            tell!("  {:3.0}% of the work, {message}", 100.0 * share);
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}
