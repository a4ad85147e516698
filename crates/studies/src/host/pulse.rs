//! A sign of life from work that takes long.

use super::terminal::tell;
use std::sync::OnceLock;
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::time::{Duration, Instant};

/// The first sign comes after this silence. Each later one waits a tenth of the time so far, if that is longer.
const SILENCE: Duration = Duration::from_secs(2);

static SINK: OnceLock<fn(&str)> = OnceLock::new();

/// From now on, signs of life go to this function, and not to standard error.
pub fn show_progress_by(sink: fn(&str)) {
    SINK.set(sink).ok();
}

/// Says what is being done, for as long as it lives.
pub(crate) struct Pulse(Sender<String>);

impl Pulse {
    pub(crate) fn new(doing: impl Into<String>) -> Self {
        let (mut doing, (sender, receiver), start) = (doing.into(), channel(), Instant::now());
        let beat = move || {
            let mut due = SILENCE;
            loop {
                match receiver.recv_timeout(due.saturating_sub(start.elapsed())) {
                    Ok(next) => doing = next,
                    Err(RecvTimeoutError::Disconnected) => return,
                    Err(RecvTimeoutError::Timeout) => {
                        let line = format!("  {} s: {doing}", start.elapsed().as_secs());
                        match SINK.get() {
                            Some(sink) => sink(&line),
                            None => tell!("{line}"),
                        }
                        due = start.elapsed() + SILENCE.max(start.elapsed() / 10);
                    }
                }
            }
        };
        // Without a thread the work goes on in silence.
        std::thread::Builder::new().spawn(beat).ok();
        Self(sender)
    }

    pub(crate) fn now(&self, doing: impl Into<String>) {
        self.0.send(doing.into()).ok();
    }
}
