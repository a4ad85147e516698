//! A bar on a terminal, and plain lines in a log.

use crate::host::pulse::Pulse;
use indicatif::{ProgressBar, ProgressStyle};
use std::io::IsTerminal;
use std::sync::{Mutex, PoisonError};

const TICKS: f64 = 1000.0;

pub(super) struct Progress {
    bar: Option<ProgressBar>,
    pulse: Option<Pulse>,
    runs: usize,
    total_cost: f64,
    /// The runs that are done, and their cost.
    done: Mutex<(usize, f64)>,
}

impl Progress {
    pub(super) fn new(runs: usize, total_cost: f64, may_draw: bool) -> Self {
        let style = ProgressStyle::with_template("{bar:40} {percent:>3}%  {msg}, {elapsed} gone, about {eta} left");
        let bar = style
            .ok()
            .filter(|_| may_draw && std::io::stderr().is_terminal())
            .map(|style| ProgressBar::new(TICKS as u64).with_style(style));
        bar.iter().for_each(|bar| bar.enable_steady_tick(std::time::Duration::from_secs(1)));
        let pulse = bar.is_none().then(|| Pulse::new(format!("0 of {runs} planned runs")));
        Self { bar, pulse, runs, total_cost, done: Mutex::default() }
    }

    pub(super) fn advance(&self, cost: f64) {
        let (runs, done) = &mut *self.done.lock().unwrap_or_else(PoisonError::into_inner);
        (*runs, *done) = (*runs + 1, *done + cost);
        let (share, message) = (*done / self.total_cost, format!("{runs} of {} planned runs", self.runs));
        self.pulse.iter().for_each(|pulse| pulse.now(format!("{message}, {:.0}% of their work", 100.0 * share)));
        if let Some(bar) = &self.bar {
            bar.set_message(message);
            bar.set_position((TICKS * share) as u64);
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}
