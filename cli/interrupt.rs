//! Ctrl-C, and the other signals that end a process.

use std::{
    sync::{
        Arc, LazyLock,
        atomic::{AtomicBool, Ordering},
    },
    time::Duration,
};

use crate::failure::Status;

/// Set by Ctrl-C, and cleared by whoever obeys it.
pub static REQUESTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// Makes Ctrl-C set [`REQUESTED`]. If that is not obeyed within `patience`, the process is waiting
/// on a pipe or a terminal, and is ended.
pub fn catch(patience: Option<Duration>) {
    let handler = move || {
        REQUESTED.store(true, Ordering::Relaxed);
        if let Some(patience) = patience {
            std::thread::sleep(patience);
            if is_requested() {
                std::process::exit(Status::Interrupted as i32);
            }
        }
    };
    // Without a handler Ctrl-C still ends the process, only less tidily.
    deferred(|| ctrlc::set_handler(handler)).ok();
}

pub fn is_requested() -> bool {
    REQUESTED.load(Ordering::Relaxed)
}

/// Does some brief work that must not be cut short. A signal to end takes effect after it.
///
/// A signal goes to any thread that does not block it, so every other thread must be started in
/// here. It then inherits the block, and keeps it.
#[cfg(unix)]
pub fn deferred<T>(work: impl FnOnce() -> T) -> T {
    use nix::sys::signal::{SigSet, SigmaskHow};

    let before = SigSet::all().thread_swap_mask(SigmaskHow::SIG_BLOCK);
    let result = work();
    before.and_then(|mask| mask.thread_set_mask()).ok();
    result
}

#[cfg(not(unix))]
pub fn deferred<T>(work: impl FnOnce() -> T) -> T {
    work()
}
