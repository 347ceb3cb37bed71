//! Attending to the page during a long request.
//!
//! A busy worker hears no messages. But every loop that may run long reads the clock, and a reading
//! that comes late enough also sends the output so far and looks for a Stop.

use std::{
    cell::Cell,
    sync::{
        Arc, LazyLock,
        atomic::{AtomicBool, Ordering},
    },
    time::Duration,
};

use crate::{host, output};

const PERIOD: Duration = Duration::from_millis(100);

static STOP: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

thread_local! {
    static DUE: Cell<Duration> = const { Cell::new(Duration::ZERO) };
}

/// Starts a request. A Stop that came too late for the last one is forgotten.
pub fn begin() {
    web_time::set_source(now);
    STOP.store(false, Ordering::Relaxed);
    DUE.set(host::now() + PERIOD);
}

fn now() -> Duration {
    let now = host::now();
    if now >= DUE.get() {
        output::flush();
        STOP.fetch_or(host::is_stop_asked(), Ordering::Relaxed);
        DUE.set(host::now() + PERIOD);
    }
    now
}

/// The flag that Stop sets, brought up to date.
pub fn stop_flag() -> Arc<AtomicBool> {
    now();
    Arc::clone(&STOP)
}
