//! Stopping a study that another program has started, and that must end without ending the process.

use imex_input::{Fault, Result};
use std::cell::OnceCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// That of a main thread, on which the command reads its input.
const STACK_BYTES: usize = 8 << 20;

thread_local! {
    static FLAG: OnceCell<Arc<AtomicBool>> = const { OnceCell::new() };
}

/// Does the work on threads of its own, whose runs end once `flag` is set. With 0 `threads` there is one for each core.
pub fn stoppable<T: Send>(flag: Arc<AtomicBool>, threads: usize, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    let adopt = move |_| FLAG.with(|own| drop(own.set(flag.clone())));
    let pool =
        rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES).start_handler(adopt).build();
    pool.map_err(|cause| Fault::Environment(format!("the threads cannot be started: {cause}; ask for fewer")))?
        .install(work)
}

/// The one that this thread obeys.
pub(crate) fn flag() -> Option<Arc<AtomicBool>> {
    FLAG.with(|own| own.get().cloned())
}

pub(crate) fn check() -> Result<()> {
    match flag().is_some_and(|flag| flag.load(Relaxed)) {
        true => Err(Fault::Environment("the study was stopped".into())),
        false => Ok(()),
    }
}
