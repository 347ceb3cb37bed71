//! The clock that paces the debugger's checkpoints.
//!
//! It stands in for the crate `web-time`, which needs wasm-bindgen. The clock is also all that a
//! running debugger asks of the world, so the engine supplies it, and attends to the page meanwhile.

use std::{cell::Cell, time::Duration};

thread_local! {
    static SOURCE: Cell<fn() -> Duration> = const { Cell::new(|| Duration::ZERO) };
}

/// Makes the clock read `source`, which never goes back. Until then it stands still.
pub fn set_source(source: fn() -> Duration) {
    SOURCE.set(source);
}

/// A reading of the clock.
#[derive(Clone, Copy)]
pub struct Instant(Duration);

impl Instant {
    /// The present.
    pub fn now() -> Self {
        Self(SOURCE.get()())
    }

    /// The time since then.
    pub fn elapsed(&self) -> Duration {
        Self::now().0.saturating_sub(self.0)
    }
}
